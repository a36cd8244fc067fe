/* Breaks the cycles of weight 0 among the efficient edges, at as little loss as it can. */
#ifndef NP_GRAPH_ZERO_CYCLES_H
#define NP_GRAPH_ZERO_CYCLES_H

#include "graph/layout.h"

/* What an edge does to the distance from its tail to the targets. */
typedef enum np_step {
    NP_NO_STEP,     /* it leads no closer, at a cost; or it is closed */
    NP_ZERO_STEP,   /* it weighs 0, and its head is as far as its tail */
    NP_DIRECT_STEP, /* it leads closer by all of its weight */
    NP_DETOUR_STEP  /* it leads closer by less than its weight */
} np_step;

typedef struct np_steps {
    const nearpath_graph *graph;
    const uint8_t *flags;
    const uint32_t *first_in, *in;
    uint8_t *of_edge;    /* an np_step */
    const bool *is_exit; /* of each vertex: a shortest path ends there, or takes a direct step */
} np_steps;

/* Makes NP_NO_STEP of some zero steps that lie on cycles of such, so that no cycle is left and
 * every vertex still has a shortest path. */
nearpath_status np_break_zero_cycles(const np_steps *steps, np_run *run);

#endif
