/* The kernel in 128-bit vectors, which every supported processor has. */
#define LANES 2
#define TOGETHER 2
#define TARGET
#ifdef __aarch64__
#include <arm_neon.h>
#define FUSED(a, b, c) ((vector)vfmaq_f64((float64x2_t)(c), (float64x2_t)(a), (float64x2_t)(b)))
#else
#define FUSED(a, b, c) ((a) * (b) + (c))
#endif
#define FUSED_MINUS(a, b, c) FUSED(a, b, -(c))
#define MINUS_FUSED(a, b, c) FUSED(-(a), b, c)

#include "engines/spectral/dag/kernel.h"

np_kernel np_kernel_portable(void) { return (np_kernel){"portable", LANES, tabulate, run_pass}; }
