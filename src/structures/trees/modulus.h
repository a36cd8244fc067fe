/* Arithmetic modulo a prime of 58 bits, in Montgomery's form: x is stored as x * 2^64. */
#ifndef NP_STRUCTURES_TREES_MODULUS_H
#define NP_STRUCTURES_TREES_MODULUS_H

#include "number/length.h"

/* Primes follow 2^NP_PRIME_BITS. A sum of NP_MOST_PRODUCTS products needs only one reduction. */
enum { NP_PRIME_BITS = 57, NP_MOST_PRODUCTS = 64 };

typedef struct np_modulus {
    uint64_t prime;
    uint64_t inverse;    /* of the prime, modulo 2^64 */
    uint64_t one, radix; /* 1 and 2^64 */
} np_modulus;

static inline np_modulus np_modulus_of(uint64_t prime) {
    np_modulus modulus = {.prime = prime, .inverse = prime, .one = (0 - prime) % prime};
    for (int bits = 3; bits < 64; bits *= 2) {
        modulus.inverse *= 2 - prime * modulus.inverse;
    }
    modulus.radix = (uint64_t)((np_uint128)modulus.one * modulus.one % prime);
    return modulus;
}

static inline uint64_t np_modular_subtract(const np_modulus *modulus, uint64_t a, uint64_t b) {
    return a - b + (a < b ? modulus->prime : 0);
}

static inline uint64_t np_modular_add(const np_modulus *modulus, uint64_t a, uint64_t b) {
    return np_modular_subtract(modulus, a, modulus->prime - b);
}

/* Divides by 2^64 a value under prime * 2^64. That also turns a stored number into a plain one. */
static inline uint64_t np_modular_reduce(const np_modulus *modulus, np_uint128 value) {
    uint64_t multiple = (uint64_t)value * modulus->inverse;
    return np_modular_subtract(modulus, (uint64_t)(value >> 64),
                               (uint64_t)((np_uint128)multiple * modulus->prime >> 64));
}

static inline uint64_t np_modular_multiply(const np_modulus *modulus, uint64_t a, uint64_t b) {
    return np_modular_reduce(modulus, (np_uint128)a * b);
}

/* The stored form of a plain number. */
static inline uint64_t np_modular_store(const np_modulus *modulus, uint64_t plain) {
    return np_modular_multiply(modulus, plain, modulus->radix);
}

static inline uint64_t np_modular_power(const np_modulus *modulus, uint64_t base, uint64_t power) {
    uint64_t result = modulus->one;
    for (; power != 0; power >>= 1) {
        result = power & 1 ? np_modular_multiply(modulus, result, base) : result;
        base = np_modular_multiply(modulus, base, base);
    }
    return result;
}

/* By Fermat's theorem. 0 if there is no inverse, so that nothing rests on a test of primality. */
static inline uint64_t np_modular_invert(const np_modulus *modulus, uint64_t value) {
    uint64_t inverse = np_modular_power(modulus, value, modulus->prime - 2);
    return np_modular_multiply(modulus, inverse, value) == modulus->one ? inverse : 0;
}

#endif
