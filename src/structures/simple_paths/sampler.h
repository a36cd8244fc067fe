/* Draws simple paths from a table of walks, by rejection. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_SAMPLER_H
#define NP_STRUCTURES_SIMPLE_PATHS_SAMPLER_H

#include "engines/engine.h"
#include "structures/simple_paths/refinement.h"

/* Takes over the table and the arrays of its corridor, unless it fails. NEARPATH_GAVE_UP if too few
 * walks succeed within the budget to bound the sampler's bias. */
nearpath_status np_walk_sampler(np_refinement *refinement, np_corridor *corridor, double budget,
                                np_run *run, np_sampler **sampler);

#endif
