/* What a search needs to know as it decides each edge. A vertex holds one slot of the state for as
 * long as it is on the frontier, and a free slot holds 0. */
#ifndef NP_STRUCTURES_DIAGRAM_STEPS_H
#define NP_STRUCTURES_DIAGRAM_STEPS_H

#include "structures/diagram/edge_order.h"

enum { NP_MOST_SLOTS = 256 };

typedef struct np_step_end {
    uint8_t slot;
    /* A path or a matching must touch it, or an arborescence must enter it. */
    bool required;
    bool is_new; /* this is its first edge */
    /* What its later edges allow. */
    bool stays, can_enter, can_exit, can_pass;
} np_step_end;

typedef struct np_step {
    uint32_t edge;
    np_step_end ends[2]; /* the tail and the head */
    bool two_way, is_last;
    bool required_ahead;     /* a required vertex has yet to reach the frontier */
    uint64_t required_slots; /* among the first 64, before the ends leave */
} np_step;

typedef struct np_steps {
    np_step *steps;
    uint32_t count, width;
    bool hopeless; /* plainly no solution: say, a vertex that each must touch has no edge */
} np_steps;

/* The order's width must not exceed NP_MOST_SLOTS. The ends of simple paths get slots 0 and 1.
 * Release `steps->steps` with np_run_free. */
nearpath_status np_steps_make(const np_problem *network, const np_arc_pairs *pairs,
                              const np_edge_order *order, np_run *run, np_steps *steps);

#endif
