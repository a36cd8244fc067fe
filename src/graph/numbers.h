/* A growing array of decimals that takes 8 bytes each while they are 64-bit integers. */
#ifndef NP_GRAPH_NUMBERS_H
#define NP_GRAPH_NUMBERS_H

#include "number/decimal.h"

/* Starts as {0}. */
typedef struct np_numbers {
    np_column digits;
    int16_t *scales; /* 2 * exponent + inexact; NULL while all are 0 */
    size_t count, capacity;
} np_numbers;

/* Sets any index; those skipped are 0. False if memory is short. */
bool np_numbers_set(np_numbers *numbers, size_t index, const nearpath_number *number);
size_t np_numbers_bytes(const np_numbers *numbers);
void np_numbers_release(np_numbers *numbers);

/* The same for the next index, if the number has 64-bit digits and a modest exponent, and there is
 * room for it as the array stands. Otherwise it does nothing, and is false. */
static inline bool np_numbers_append_small(np_numbers *numbers, size_t index,
                                           const nearpath_number *number) {
    int32_t exponent = number->exponent;
    if (index != numbers->count || index >= numbers->capacity || numbers->digits.wide ||
        number->high || number->low >> 63 || number->inexact ||
        (exponent && (!numbers->scales || exponent < -NP_MAX_DIGITS || exponent > NP_MAX_DIGITS))) {
        return false;
    }
    if (numbers->scales) {
        numbers->scales[index] = (int16_t)(2 * exponent);
    }
    np_column_set(numbers->digits, numbers->count++, np_number_digits(*number));
    return true;
}

/* 0 past the end. */
static inline nearpath_number np_numbers_get(const np_numbers *numbers, size_t index) {
    if (index >= numbers->count) {
        return np_number_make(0, 0, false);
    }
    int scale = numbers->scales ? numbers->scales[index] : 0;
    int inexact = scale & 1;
    return np_number_make(np_column_get(numbers->digits, index), (scale - inexact) / 2, inexact);
}

#endif
