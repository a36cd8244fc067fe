/* Vector arithmetic for kernels that are built once for each instruction set. The file that
 * includes this first defines LANES, the doubles in a vector: 8 for AVX-512, 4 for AVX2, or 2.
 *
 * With one rounding or two, FUSED(a, b, c) = a b + c, FUSED_MINUS = a b - c and
 * MINUS_FUSED = c - a b. TARGET is the attribute that enables the instructions. */
#ifndef NP_ENGINES_SPECTRAL_VECTORS_H
#define NP_ENGINES_SPECTRAL_VECTORS_H

#include <math.h>
#include <stdint.h>

#if LANES == 8
#include <immintrin.h>
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define FUSED _mm512_fmadd_pd
#define FUSED_MINUS _mm512_fmsub_pd
#define MINUS_FUSED _mm512_fnmadd_pd
#elif LANES == 4
#include <immintrin.h>
#define TARGET __attribute__((target("avx2,fma")))
#define FUSED _mm256_fmadd_pd
#define FUSED_MINUS _mm256_fmsub_pd
#define MINUS_FUSED _mm256_fnmadd_pd
#else
#define TARGET
#ifdef __aarch64__
#include <arm_neon.h>
#define FUSED(a, b, c) ((vector)vfmaq_f64((float64x2_t)(c), (float64x2_t)(a), (float64x2_t)(b)))
#else
#define FUSED(a, b, c) ((a) * (b) + (c))
#endif
#define FUSED_MINUS(a, b, c) FUSED(a, b, -(c))
#define MINUS_FUSED(a, b, c) FUSED(-(a), b, c)
#endif

typedef double vector __attribute__((vector_size(8 * LANES)));
typedef uint64_t turns __attribute__((vector_size(8 * LANES)));

typedef struct phasor {
    vector real, imaginary;
} phasor;

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 4")

INLINE vector splat(double value) { return value - (vector){0}; }

/* size * e^(2 pi i turn), each part within 16 roundings of size. The turn is reduced, exactly, to
 * within a quarter of 0, where the Taylor series leave out less than 2^-59. */
INLINE phasor phasor_of(turns turn, vector size) {
    static const double sines[] = {1.0 / 51090942171709440000.0,
                                   -1.0 / 121645100408832000.0,
                                   1.0 / 355687428096000.0,
                                   -1.0 / 1307674368000.0,
                                   1.0 / 6227020800.0,
                                   -1.0 / 39916800.0,
                                   1.0 / 362880.0,
                                   -1.0 / 5040.0,
                                   1.0 / 120.0,
                                   -1.0 / 6.0,
                                   1.0};
    static const double cosines[] = {1.0 / 2432902008176640000.0,
                                     -1.0 / 6402373705728000.0,
                                     1.0 / 20922789888000.0,
                                     -1.0 / 87178291200.0,
                                     1.0 / 479001600.0,
                                     -1.0 / 3628800.0,
                                     1.0 / 40320.0,
                                     -1.0 / 720.0,
                                     1.0 / 24.0,
                                     -1.0 / 2.0,
                                     1.0};
    turns shifted = turn + (((uint64_t)1 << 62) + ((uint64_t)1 << 10));
    size = (vector)((turns)size ^ (shifted & (uint64_t)1 << 63));
    vector angle = ((vector)(shifted << 1 >> 12 | (uint64_t)1023 << 52) - 1.5) * M_PI;
    vector square = angle * angle;
    vector sine = splat(sines[0]);
    vector cosine = splat(cosines[0]);
#pragma GCC unroll 10
    for (int i = 1; i < 11; i++) {
        sine = FUSED(sine, square, splat(sines[i]));
        cosine = FUSED(cosine, square, splat(cosines[i]));
    }
    return (phasor){cosine * size, sine * angle * size};
}

INLINE phasor product(phasor a, phasor b) {
    return (phasor){FUSED_MINUS(a.real, b.real, a.imaginary * b.imaginary),
                    FUSED(a.real, b.imaginary, a.imaginary * b.real)};
}

#endif
