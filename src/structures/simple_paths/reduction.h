/* Makes a corridor: reduces the weights of a network, and drops what is beyond the limits. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_REDUCTION_H
#define NP_STRUCTURES_SIMPLE_PATHS_REDUCTION_H

#include "structures/simple_paths/corridor.h"

/* The problem's arrays must outlive the corridor. Release it whatever the status. */
nearpath_status np_corridor_make(const np_problem *problem, np_run *run, np_corridor *corridor);

#endif
