/* The elimination kernel for x86-64 processors with AVX2. */
#include "engines/laplacian/elimination.h"

#ifdef __x86_64__
#define LANES 4
#define ROWS 1

#include "engines/laplacian/kernel/forward.h"
#include "engines/laplacian/kernel/reverse.h"

np_eliminator np_eliminator_avx2(void) { return (np_eliminator){LANES, forward, reverse, weigh}; }
#endif
