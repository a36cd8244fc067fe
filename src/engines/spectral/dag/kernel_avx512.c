/* The kernel for x86-64 processors with AVX-512. */
#include "engines/spectral/dag/program.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TOGETHER 4
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define FUSED _mm512_fmadd_pd
#define FUSED_MINUS _mm512_fmsub_pd
#define MINUS_FUSED _mm512_fnmadd_pd

#include "engines/spectral/dag/kernel.h"

np_kernel np_kernel_avx512(void) { return (np_kernel){"avx512", LANES, tabulate, run_pass}; }
#endif
