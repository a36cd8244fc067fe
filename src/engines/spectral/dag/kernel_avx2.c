/* The kernel for x86-64 processors with AVX2. */
#include "engines/spectral/dag/program.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TOGETHER 2
#define TARGET __attribute__((target("avx2,fma")))
#define FUSED _mm256_fmadd_pd
#define FUSED_MINUS _mm256_fmsub_pd
#define MINUS_FUSED _mm256_fnmadd_pd

#include "engines/spectral/dag/kernel.h"

np_kernel np_kernel_avx2(void) { return (np_kernel){"avx2", LANES, tabulate, run_pass}; }
#endif
