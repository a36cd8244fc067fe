/* The search for the least length that admits an amount of paths. It serves any structure: it asks
 * only np_plan_total, np_plan_curve, np_ranking_new and np_estimate_log_count, which may give up.
 */
#ifndef NP_PLANNING_BRACKET_H
#define NP_PLANNING_BRACKET_H

#include "graph/problem.h"

/* With N(l) the mass of the paths no longer than l:  N(low) < amount <= N(high). While no length is
 * known to admit the amount, `high` is one above the slack. */
typedef struct np_bracket {
    np_length low, high;
    /* N is within eps of the amount from near_low to near_high. */
    np_length near_low, near_high;
    double log_low, log_high; /* estimates of ln N at the ends */
    bool sampled;             /* some of this rests on sampling */
} np_bracket;

/* Starts from what is known at once: `total` is N(slack), and at least the amount. */
np_bracket np_bracket_start(const np_problem *problem, const np_interval *total);

/* Whether every length strictly between the ends admits the amount to within eps. */
static inline bool np_bracket_converged(const np_bracket *bracket) {
    return bracket->near_low <= bracket->low + 1 && bracket->near_high >= bracket->high - 1;
}

/* Narrows the bracket until it has converged, or is as narrow as rounded weights allow, and then
 * closes it if that is cheap. The contract is an engine's. */
nearpath_status np_bracket_narrow(np_bracket *bracket, const np_problem *problem,
                                  const np_interval *amount, np_run *run);

/* Whether the count is surely below the amount (-1), surely reaches it (1), or neither (0). */
int np_weigh(const np_interval *count, const np_interval *amount);

#endif
