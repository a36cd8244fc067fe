/* Where a forward pass keeps a value for each vertex. It needs the value only until the vertex's
 * last edge out, so on a deep graph a short ring, which stays in the cache, holds them all. */
#ifndef NP_GRAPH_RING_H
#define NP_GRAPH_RING_H

#include "graph/problem.h"

/* Vertex v has the place v & mask of `size`, which no vertex takes before v's last head. */
typedef struct np_ring {
    uint32_t mask, size;
} np_ring;

np_ring np_ring_of(const np_problem *problem);

/* The threads for a pass over so many edges that needs no order. Memory limits what more can gain.
 */
static inline int np_pass_threads(const np_run *run, size_t edges) {
    return edges < 100000 ? 1 : run->options.threads < 4 ? run->options.threads : 4;
}

/* Runs `call(..., degree)` with a constant for the smallest degrees, whose loops then unroll. */
#define NP_BY_DEGREE(degree, call, ...)                                                            \
    ((degree) == 2   ? call(__VA_ARGS__, 2)                                                        \
     : (degree) == 1 ? call(__VA_ARGS__, 1)                                                        \
                     : call(__VA_ARGS__, degree))

#define NP_SPECIALISED static inline __attribute__((always_inline))

#endif
