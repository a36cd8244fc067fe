/* The states of walks that avoid the vertices they remember. A state is a node of the corridor and
 * a set of remembered vertices. Each simple path is exactly one walk through the states. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_STATES_H
#define NP_STRUCTURES_SIMPLE_PATHS_STATES_H

#include "structures/simple_paths/memory.h"
#include "structures/simple_paths/surrogate.h"

typedef struct np_walk_state {
    uint64_t remembered;
    uint32_t node;
    uint32_t spent;        /* the fewest cells in which a walk gets here */
    uint32_t first, count; /* its transitions */
} np_walk_state;

typedef struct np_state_transition {
    uint32_t next, arc;
} np_state_transition;

/* An arc costs weight >> shift cells, and a walk has budget >> shift. State 0 is the source. */
typedef struct np_walk_states {
    const np_corridor *corridor;
    const np_walk_limit *surrogate;
    unsigned shift;
    size_t most; /* transitions */
    np_walk_state *states;
    np_state_transition *transitions;
    size_t count, transition_count;
    uint32_t *order; /* all states; a transition that costs no cell leads to an earlier one */
} np_walk_states;

/* Fills in the states, given the first four members. Adds to the memory until no cycle of states is
 * free. NEARPATH_GAVE_UP if that fails, or takes too many transitions. Release the states whatever
 * the status. */
nearpath_status np_walk_states_make(np_walk_states *states, np_walk_memory *memory, np_run *run);
void np_walk_states_release(np_walk_states *states, np_run *run);

static inline uint32_t np_cells_of(const np_walk_states *states, uint32_t arc) {
    return states->surrogate->weight[arc] >> states->shift;
}

#endif
