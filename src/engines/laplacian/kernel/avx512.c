/* The elimination kernel for x86-64 processors with AVX-512. */
#include "engines/laplacian/elimination.h"

#ifdef __x86_64__
#define LANES 8
#define ROWS 3

#include "engines/laplacian/kernel/forward.h"
#include "engines/laplacian/kernel/reverse.h"

np_eliminator np_eliminator_avx512(void) { return (np_eliminator){LANES, forward, reverse, weigh}; }
#endif
