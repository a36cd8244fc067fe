/* The elimination kernel for x86-64 processors with AVX-512. */
#include "engines/laplacian/elimination.h"

#ifdef __x86_64__
#define LANES 8
#define ROWS 4

#include "engines/laplacian/forward.h"
#include "engines/laplacian/reverse.h"

np_eliminator np_eliminator_avx512(void) { return (np_eliminator){LANES, forward, reverse}; }
#endif
