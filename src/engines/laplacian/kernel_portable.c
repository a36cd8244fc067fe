/* The elimination kernel in 128-bit vectors, which every supported processor has. */
#define LANES 2
#define ROWS 2

#include "engines/laplacian/forward.h"
#include "engines/laplacian/reverse.h"

np_eliminator np_eliminator_portable(void) { return (np_eliminator){LANES, forward, reverse}; }
