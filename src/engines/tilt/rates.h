/* A tilt for any limits, and the choice of its rates.
 *
 * A rate above 0 presses paths under the slack, and one below 0 lifts them over the floor. That
 * limit is the criterion's anchor. With y = anchor - length, rate * y >= 0 on every qualifying
 * path, so M bounds the count and g = e^(-rates.y) is at most 1, whatever the signs. */
#ifndef NP_ENGINES_TILT_RATES_H
#define NP_ENGINES_TILT_RATES_H

#include "engines/tilt/tilt.h"

/* The tilted distribution of the lengths. Estimates only. */
typedef struct np_covariance {
    double rates[NP_MAX_CRITERIA], mean[NP_MAX_CRITERIA];
    double covariance[NP_MAX_CRITERIA][NP_MAX_CRITERIA];
    double log_sum; /* ln M */
} np_covariance;

static inline np_length np_anchor(const np_criterion *criterion, double rate) {
    return rate < 0 ? criterion->floor : criterion->slack;
}

/* np_tilt_make, with the sums taken about the anchors. */
nearpath_status np_anchored_tilt(const np_problem *problem, const double *rates, np_run *run,
                                 np_tilt *tilt);

/* Fills in the rest of the moments from their rates. */
nearpath_status np_covariance_measure(const np_problem *problem, np_run *run,
                                      np_covariance *tilted);

typedef enum np_rate_goal {
    NP_LEAST_SUM,      /* the least M: the best bound, and the most draws accepted */
    NP_POSITIVE_RATES, /* the least M over the product of the rates, for a problem with no floors */
} np_rate_goal;

/* As np_covariance_measure, for other objects than paths. */
typedef nearpath_status np_covariance_function(void *context, np_covariance *tilted);

/* Any rates are valid, so this is not rigorous. Where no mixture of objects meets the limits, the
 * rates grow until they show it. It reads the problem's limits, masses and depth. */
nearpath_status np_rates_search(np_covariance_function *measure, void *context,
                                const np_problem *problem, np_rate_goal goal, np_run *run,
                                np_covariance *tilted);

/* np_rates_search for the paths of a DAG. */
nearpath_status np_rates_choose(const np_problem *problem, np_rate_goal goal, np_run *run,
                                np_covariance *tilted);

/* At most the logarithm of the mass of any one object. */
double np_log_least_mass(const np_problem *problem);

/* What the shortest path by the weighted sum rates.lengths shows. */
typedef struct np_feasibility {
    bool empty;       /* no path qualifies */
    np_bound witness; /* at most the mass of that path if it qualifies, else 0 */
} np_feasibility;

nearpath_status np_rates_feasibility(const np_problem *problem, const double *rates, np_run *run,
                                     np_feasibility *feasibility);

#endif
