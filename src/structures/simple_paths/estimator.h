/* Bounds on the count from walks through a finished table. */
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

/* A lower bound on the mean weight of a walk, which is the chance that rejection accepts one. It is
 * within a small factor, or 0 if the budget is too short, and takes little of the run's risk. */
nearpath_status np_bound_acceptance(const np_refinement *refinement, double budget, np_run *run,
                                    double *lower);

#endif
