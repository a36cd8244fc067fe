/* For each edge of a problem, the share of the qualifying mass that uses it. */
#ifndef NP_PLANNING_SHARES_H
#define NP_PLANNING_SHARES_H

#include "precision/membership.h"

/* The caller gives the arrays. An upper bound of 0 means that no qualifying path uses the edge. */
typedef struct np_shares {
    double *share, *lower, *upper;
    nearpath_guarantee guarantee;
} np_shares;

/* Exactly if that is no dearer than sampling, as run->options.method allows. Whenever work stops,
 * the bounds are true; NEARPATH_OK does not promise that they are within eps. */
nearpath_status np_plan_shares(const np_problem *problem, const np_limit_check *judge, np_run *run,
                               np_shares *shares);

#endif
