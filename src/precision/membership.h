/* Decides paths that rounded weights leave too near a limit to tell, from the weights as typed. */
#ifndef NP_PRECISION_MEMBERSHIP_H
#define NP_PRECISION_MEMBERSHIP_H

#include "engines/ranking/ranking.h"

/* Only an inexact weight, such as a logarithm, leaves a path undecided. */
typedef enum np_membership { NP_FAILS, NP_MEETS, NP_UNDECIDED } np_membership;

typedef struct np_typed_limits {
    bool known; /* the limits are exact; each one that is present has a value below */
    bool has_min, has_max;
    size_t weight;
    mpq_t min, max;
} np_typed_limits;

/* One that is zeroed passes every path. */
typedef struct np_limit_check {
    const np_problem *problem; /* NULL if every path within the problem's limits qualifies */
    np_typed_limits limits[NP_MAX_CRITERIA];
} np_limit_check;

/* Starts a zeroed judge for the query's problem. Release it whatever the status. */
nearpath_status np_limit_check_start(np_limit_check *judge, const nearpath_query *query,
                                     const np_problem *problem, np_run *run);
void np_limit_check_release(np_limit_check *judge);

/* For a path within the problem's limits. Several threads may call it at once. */
np_membership np_limit_check_route(const np_limit_check *judge, np_route route);

/* The ranking's next path that does not fail. */
nearpath_status np_limit_check_next(const np_limit_check *judge, np_ranking *ranking, np_run *run,
                                    np_route *route);

#endif
