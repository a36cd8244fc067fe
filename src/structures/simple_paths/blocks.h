/* Finds edges that no simple path can use, whatever the weights. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_BLOCKS_H
#define NP_STRUCTURES_SIMPLE_PATHS_BLOCKS_H

#include "graph/problem.h"

/* Among the edges with keep[edge], clears those that lie on no walk between the ends, those in dead
 * ends behind a cut vertex, and those into the only source or out of the only target. */
nearpath_status np_drop_dead_ends(const np_problem *problem, np_run *run, bool *keep);

#endif
