/* The kernel for x86-64 processors with AVX-512. */
#include "engines/spectral/dag/program.h"

#ifdef __x86_64__
#define LANES 8
#define TOGETHER 4

#include "engines/spectral/dag/kernel.h"

np_kernel np_kernel_avx512(void) {
    return (np_kernel){"avx512", LANES, tabulate, run_pass, run_edge_pass};
}
#endif
