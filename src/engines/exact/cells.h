/* Exact masses. A cell is a whole number in a fixed count of limbs, and all cells of a table share
 * one power of ten: the least that any of its paths has, so that an edge multiplies by a whole
 * number. */
#ifndef NP_ENGINES_EXACT_CELLS_H
#define NP_ENGINES_EXACT_CELLS_H

#include "base/costs.h"
#include "graph/problem.h"

typedef struct np_cell_format {
    size_t width;     /* limbs a cell */
    size_t bits;      /* every cell is below 2^bits */
    int64_t exponent; /* of ten */
} np_cell_format;

#define NP_UNIT_FORMAT ((np_cell_format){1, 1, 0})

static inline size_t np_bit_length(uint64_t value) {
    return value ? 64 - (size_t)__builtin_clzll(value) : 0;
}

static inline size_t np_limbs_for(size_t bits) { return (bits + 63) / 64; }

/* The format of a sum grows from NP_EMPTY_FORMAT: admit each source, with the mass of its edge,
 * then close it, given the most terms that one cell can get. */
#define NP_EMPTY_FORMAT ((np_cell_format){0, 0, INT64_MAX})
void np_cell_format_admit(np_cell_format *sum, const np_cell_format *source,
                          const np_problem *problem, uint32_t edge);
void np_cell_format_close(np_cell_format *sum, size_t terms);

/* Lowers `bits` to what the cells really take. */
void np_cell_format_tighten(np_cell_format *format, const mp_limb_t *cells, size_t count);

/* Takes cells along an edge, from one format to another. */
typedef struct np_carrier {
    const mp_limb_t *factor;
    size_t factor_size;
    size_t from_width, from_used, to_width;
    bool plain;  /* the factor is 1 and the widths are equal */
    double work; /* a cell, taken one by one */
    mp_limb_t small[2];
    mpz_t large;
} np_carrier;

void np_carrier_init(np_carrier *carrier);
void np_carrier_clear(np_carrier *carrier);
nearpath_status np_carrier_set(np_carrier *carrier, const np_cell_format *from,
                               const np_cell_format *to, const np_problem *problem, uint32_t edge,
                               np_run *run);

/* sum += a * b, where the result is known to fit. */
void np_add_product(mp_limb_t *sum, size_t width, const mp_limb_t *a, size_t a_size,
                    const mp_limb_t *b, size_t b_size);

static inline void np_add_cell(mp_limb_t *sum, const mp_limb_t *a, const mp_limb_t *b,
                               size_t width) {
    if (width == 1) {
        sum[0] = a[0] + b[0];
    } else if (width == 2) {
        mp_limb_t low = a[0] + b[0];
        sum[1] = a[1] + b[1] + (low < b[0]);
        sum[0] = low;
    } else {
        (void)mpn_add_n(sum, a, b, (mp_size_t)width);
    }
}

static inline void np_carry_cell(const np_carrier *carrier, mp_limb_t *to, const mp_limb_t *from) {
    if (carrier->plain) {
        np_add_cell(to, to, from, carrier->to_width);
    } else {
        np_add_product(to, carrier->to_width, from, carrier->from_used, carrier->factor,
                       carrier->factor_size);
    }
}

/* Adds `count` neighbouring cells to as many, or, if `gather`, all to one. Books the work. */
nearpath_status np_carry_cells(const np_carrier *carrier, mp_limb_t *to, const mp_limb_t *from,
                               size_t count, bool gather, np_run *run);

/* A sum of decimals of any size. */
typedef struct np_cell_total {
    mpz_t digits, term, power;
    int64_t exponent;
} np_cell_total;

void np_cell_total_init(np_cell_total *accumulator);
void np_cell_total_clear(np_cell_total *accumulator);

/* Adds cell * mass * 10^exponent. */
nearpath_status np_cell_total_add(np_cell_total *accumulator, const mp_limb_t *cell, size_t width,
                                  int64_t exponent, nearpath_number mass, np_run *run);

/* Makes the interval exact, with equal counts written alike, and empties the accumulator. */
nearpath_status np_cell_total_finish(np_cell_total *accumulator, np_run *run,
                                     np_interval *interval);

#endif
