/* Chooses among the instruction sets that kernels are built for. */
#ifndef NP_ENGINES_SPECTRAL_LANES_H
#define NP_ENGINES_SPECTRAL_LANES_H

#include <stddef.h>

enum { NP_MOST_LANES = 8 };

/* The doubles in the vectors that this processor has, widest first; 2 for any later index. */
static inline size_t np_lanes_at(size_t index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && index-- == 0) {
        return 8;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index == 0) {
        return 4;
    }
#endif
    (void)index;
    return 2;
}

#endif
