/* The kernel for x86-64 processors with AVX2. */
#include "engines/spectral/dag/program.h"

#ifdef __x86_64__
#define LANES 4
#define TOGETHER 2

#include "engines/spectral/dag/kernel.h"

np_kernel np_kernel_avx2(void) {
    return (np_kernel){"avx2", LANES, tabulate, run_pass, run_edge_pass};
}
#endif
