/* From the states of a search to the DAG of a diagram. */
#ifndef NP_STRUCTURES_DIAGRAM_REDUCE_H
#define NP_STRUCTURES_DIAGRAM_REDUCE_H

#include "structures/diagram/rule.h"

/* Where a state leads if its step's edge is left, and if it is taken: to NP_DEAD, to NP_COMPLETE,
 * or to NP_OPEN plus the index of a state of the next step. */
typedef struct np_branch {
    uint32_t to[2];
} np_branch;

/* The states before one step. */
typedef struct np_layer {
    np_branch *branches;
    uint32_t count;
} np_layer;

/* Takes a layer for each step, and frees the branches of those that it is done with. `lead` is the
 * label of the arc with which all paths start. Release the DAG whatever the status. */
nearpath_status np_reduce_layers(np_layer *layers, const np_steps *steps, uint32_t lead,
                                 np_run *run, np_problem *dag);

#endif
