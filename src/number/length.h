/* Lengths: 128-bit integers, and arrays that store them in 64 bits while they fit. */
#ifndef NP_NUMBER_LENGTH_H
#define NP_NUMBER_LENGTH_H

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

__extension__ typedef __int128 np_length;
__extension__ typedef unsigned __int128 np_uint128;

/* Beyond the length of any path, and small enough that a few can be added. */
#define NP_LENGTH_FAR ((np_length)1 << 124)

typedef struct np_column {
    void *items; /* np_length if wide, else int64_t */
    bool wide;
} np_column;

static inline size_t np_column_item_size(bool wide) {
    return wide ? sizeof(np_length) : sizeof(int64_t);
}

static inline np_length np_column_get(np_column column, size_t index) {
    return column.wide ? ((const np_length *)column.items)[index]
                       : ((const int64_t *)column.items)[index];
}

/* The value must fit the column. */
static inline void np_column_set(np_column column, size_t index, np_length value) {
    if (column.wide) {
        ((np_length *)column.items)[index] = value;
    } else {
        ((int64_t *)column.items)[index] = (int64_t)value;
    }
}

static inline np_length np_length_min(np_length a, np_length b) { return a < b ? a : b; }
static inline np_length np_length_max(np_length a, np_length b) { return a > b ? a : b; }

/* Rounded to nearest; avoids the slow 128-bit conversion where it can. */
static inline double np_length_to_double(np_length value) {
    return value == (int64_t)value ? (double)(int64_t)value : (double)value;
}

void np_length_to_mpz(mpz_t result, np_length value);
/* For a value of at most 127 bits. */
np_length np_length_from_mpz_exact(const mpz_t value);
/* Clamped to +-NP_LENGTH_FAR. */
np_length np_length_from_mpz(const mpz_t value);

#endif
