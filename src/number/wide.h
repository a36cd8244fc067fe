/* Positive floating-point numbers with a 64-bit exponent, rounded to nearest, for hot loops. Their
 * users count the roundings and turn the result into an np_bound. */
#ifndef NP_NUMBER_WIDE_H
#define NP_NUMBER_WIDE_H

#include <stdint.h>
#include <string.h>

typedef struct np_wide {
    double mantissa;
    int64_t exponent;
} np_wide;

/* The start of a sum. */
#define NP_WIDE_ZERO ((np_wide){0, INT64_MIN / 2})

/* 2^power for power <= 1023, but never below 2^-900: far less than a roundoff beside 1. */
static inline double np_power_of_two(int64_t power) {
    uint64_t bits = (uint64_t)((power < -900 ? -900 : power) + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Exactly the same number, with a mantissa in [1, 2). The given one is a normal double. */
static inline np_wide np_wide_normal(np_wide number) {
    uint64_t bits;
    memcpy(&bits, &number.mantissa, sizeof bits);
    number.exponent += (int64_t)(bits >> 52) - 1023;
    bits = (bits & (((uint64_t)1 << 52) - 1)) | (uint64_t)1023 << 52;
    memcpy(&number.mantissa, &bits, sizeof bits);
    return number;
}

/* One rounding. */
static inline np_wide np_wide_multiply(np_wide a, np_wide b) {
    return (np_wide){a.mantissa * b.mantissa, a.exponent + b.exponent};
}

/* One rounding, for mantissas within 2^+-100. */
static inline np_wide np_wide_add(np_wide a, np_wide b) {
    int64_t top = a.exponent > b.exponent ? a.exponent : b.exponent;
    return (np_wide){a.mantissa * np_power_of_two(a.exponent - top) +
                         b.mantissa * np_power_of_two(b.exponent - top),
                     top};
}

#endif
