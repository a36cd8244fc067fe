/* What the walks through a finished table give: bounds on the count, and a sampler. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_ESTIMATOR_H
#define NP_STRUCTURES_SIMPLE_PATHS_ESTIMATOR_H

#include "engines/engine.h"
#include "structures/simple_paths/refinement.h"

/* The goal of a count at the run's eps. */
np_walk_goal np_count_goal(const np_run *run, double risk);

enum { NP_MOST_SHARING = 32 };

/* Narrows the intervals by fresh walks, on all threads and ranks, until they have converged or the
 * walks have had about `budget` work. Stopping for that reason is no failure. The last limit is the
 * corridor's, and up to NP_MOST_SHARING points share the walks. Those far below it may stay open.
 * Each point's bounds are wrong with the goal's risk at most. The table's total is positive. */
nearpath_status np_count_by_walks(const np_refinement *refinement, np_walk_goal goal, double budget,
                                  np_run *run, np_curve curve);

/* Takes over the table and the arrays of its corridor. NEARPATH_GAVE_UP, and takes nothing, if too
 * few walks succeed within the budget to bound the sampler's bias. */
nearpath_status np_walk_sampler(np_refinement *refinement, np_corridor *corridor, double budget,
                                np_run *run, np_sampler **sampler);

#endif
