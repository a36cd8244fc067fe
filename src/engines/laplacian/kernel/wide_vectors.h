/* Vectors of numbers with wide exponents, for the kernels. Define LANES first. */
#ifndef NP_ENGINES_LAPLACIAN_KERNEL_WIDE_VECTORS_H
#define NP_ENGINES_LAPLACIAN_KERNEL_WIDE_VECTORS_H

#include <string.h>

#include "engines/laplacian/elimination.h"
#include "engines/spectral/vectors.h"

typedef int64_t powers __attribute__((vector_size(8 * LANES)));

/* A complex conductance. The majorant is the entry of a real graph that has, beside the edges, one
 * for the size of each rounding error of the complex elimination. */
typedef struct entry_lanes {
    phasor value;
    vector majorant;
} entry_lanes;

INLINE vector load(const double *from) {
    vector value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE powers load_powers(const int64_t *from) {
    powers value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(double *to, vector value) { memcpy(to, &value, sizeof value); }
INLINE void store_powers(int64_t *to, powers value) { memcpy(to, &value, sizeof value); }

/* A mask has all bits set in the lanes for which a comparison holds. */
INLINE powers choose(powers mask, powers yes, powers no) { return (yes & mask) | (no & ~mask); }
INLINE vector masked(powers mask, vector value) { return (vector)((powers)value & mask); }

/* The mask of the first `count` lanes. */
INLINE powers first_lanes(int64_t count) {
    static const int64_t index[NP_MOST_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load_powers(index) < count;
}

/* For powers within +-1022. */
INLINE vector powers_of_two(powers power) { return (vector)(((turns)power + 1023) << 52); }

/* np_scale_of in each lane. */
INLINE vector scales_of(powers power) { return masked(power >= -600, powers_of_two(power)); }

/* Real sums along a row are taken in eight parts, whatever the lanes, so that all kernels agree. */
enum { PARTS = NP_MOST_LANES / LANES };

INLINE double sum_parts(const vector parts[PARTS]) {
    double lanes[NP_MOST_LANES];
    memcpy(lanes, parts, sizeof lanes);
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
           ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

/* The exponents of positive doubles. */
INLINE powers exponents_of(vector value) { return (powers)((turns)value >> 52) - 1023; }

/* Keeps `most` where `value` is not a number. */
INLINE vector larger(vector most, vector value) {
    return (vector)choose(value > most, (powers)value, (powers)most);
}

INLINE vector norm(phasor value) {
    return FUSED(value.real, value.real, value.imaginary * value.imaginary);
}

/* At least the modulus. */
INLINE vector size_of(phasor value) {
    return (vector)((powers)value.real & INT64_MAX) + (vector)((powers)value.imaginary & INT64_MAX);
}

INLINE phasor scaled(phasor value, double factor) {
    return (phasor){value.real * factor, value.imaginary * factor};
}

/* sum + a * b */
INLINE phasor add_product(phasor sum, phasor a, phasor b) {
    return (phasor){MINUS_FUSED(a.imaginary, b.imaginary, FUSED(a.real, b.real, sum.real)),
                    FUSED(a.imaginary, b.real, FUSED(a.real, b.imaginary, sum.imaginary))};
}

/* a * keep + b * scale */
INLINE phasor combined(phasor a, double keep, phasor b, double scale) {
    return (phasor){FUSED(a.real, splat(keep), b.real * scale),
                    FUSED(a.imaginary, splat(keep), b.imaginary * scale)};
}

#endif
