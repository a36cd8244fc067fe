/* The elimination kernel in 128-bit vectors, which every supported processor has. */
#define LANES 2
#define ROWS 1

#include "engines/laplacian/kernel/forward.h"
#include "engines/laplacian/kernel/reverse.h"

np_eliminator np_eliminator_portable(void) {
    return (np_eliminator){LANES, forward, reverse, weigh};
}
