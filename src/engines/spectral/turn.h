/* Angles as 64-bit fractions of a turn. They add and multiply by integers without error, so a phase
 * never drifts, whatever the frequency or the depth. */
#ifndef NP_ENGINES_SPECTRAL_TURN_H
#define NP_ENGINES_SPECTRAL_TURN_H

#include "number/length.h"

/* Bounds the error of np_turn_of, in radians. */
#define NP_TURN_ERROR 0x1p-56

typedef struct np_period {
    np_length length;
    int shift;             /* brings the length below 2^62 */
    np_uint128 reciprocal; /* 2^128 / (length >> shift), within 1 */
} np_period;

static inline np_period np_period_make(np_length length) {
    int shift = 0;
    while (length >> shift >> 62) {
        shift++;
    }
    return (np_period){length, shift, ~(np_uint128)0 / (np_uint128)(length >> shift)};
}

/* value / period, for value >= 0, modulo 1. The shift errs by 2^-61 of a turn, the rest by 2^-63.
 */
static inline uint64_t np_turn_of(const np_period *period, np_length value) {
    np_length rest = value < period->length ? value : value % period->length;
    return (uint64_t)((uint64_t)(rest >> period->shift) * period->reciprocal >> 64);
}

#endif
