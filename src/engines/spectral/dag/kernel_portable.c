/* The kernel in 128-bit vectors, which every supported processor has. */
#define LANES 2
#define TOGETHER 2

#include "engines/spectral/dag/kernel.h"

np_kernel np_kernel_portable(void) {
    return (np_kernel){"portable", LANES, tabulate, run_pass, run_edge_pass};
}
