/* Decides paths that rounded weights leave too near a limit to tell, from the weights as typed. */
#ifndef NP_PRECISION_MEMBERSHIP_H
#define NP_PRECISION_MEMBERSHIP_H

#include "engines/ranking/ranking.h"
#include "precision/route.h"

/* Only an inexact weight, such as a logarithm, leaves a path undecided. */
typedef enum np_membership { NP_FAILS, NP_MEETS, NP_UNDECIDED } np_membership;

/* Whether rounding leaves some stored lengths too near a limit to tell. */
static inline bool np_is_blurred(const np_criterion *criterion) {
    return criterion->sure_floor != criterion->floor || criterion->sure_slack != criterion->slack;
}

/* One that is zeroed passes every path. */
typedef struct np_limit_check {
    const np_problem *problem; /* NULL if every path within the problem's limits qualifies */
    size_t weights[NP_MAX_CRITERIA];
    np_summary typed; /* the limits of the blurred criteria */
} np_limit_check;

/* Starts a zeroed check for the query's problem. Release it whatever the status. */
nearpath_status np_limit_check_start(np_limit_check *check, const nearpath_query *query,
                                     const np_problem *problem, np_run *run);
void np_limit_check_release(np_limit_check *check);

/* For a path within the problem's limits. Several threads may call it at once. */
np_membership np_limit_check_route(const np_limit_check *check, np_route route);

/* The ranking's next path that does not fail. */
nearpath_status np_limit_check_next(const np_limit_check *check, np_ranking *ranking, np_run *run,
                                    np_route *route);

#endif
