/* For each edge of a problem, the share of the qualifying mass that uses it. */
#ifndef NP_PLANNING_SHARES_H
#define NP_PLANNING_SHARES_H

#include "planning/draws.h"

/* The caller gives the arrays. An upper bound of 0 means that no qualifying path uses the edge. */
typedef struct np_shares {
    double *share, *lower, *upper;
    nearpath_guarantee guarantee;
} np_shares;

/* Exactly if that is cheap, else certified or by sampling, as run->options.method allows. Whenever
 * work stops, the bounds are true; NEARPATH_OK does not promise that they are within eps. */
nearpath_status np_plan_shares(const np_problem *problem, const np_limit_check *check, np_run *run,
                               np_shares *shares);

/* By sampling alone, for any structure that np_draws_start serves. The contract is the same. */
nearpath_status np_sampled_shares(const np_problem *problem, const np_limit_check *check,
                                  np_run *run, np_shares *shares);

/* The same from draws that have been started, and how many paths that takes. */
nearpath_status np_shares_from_draws(np_draws *draws, np_run *run, np_shares *shares);
double np_shares_paths_needed(const np_problem *problem, const np_run *run);

/* Sets the bounds that hold whatever the paths are. */
void np_shares_reset(np_shares *shares, const np_problem *problem);

/* Allows for a part `doubt` of the mass that may not qualify after all, for inexact masses, and for
 * a total variation distance of `bias`. */
void np_shares_widen(np_shares *shares, const np_problem *problem, double doubt, double bias);

#endif
