/* Counts at several limits along one criterion, and arithmetic that planners share. */
#ifndef NP_PLANNING_CURVE_H
#define NP_PLANNING_CURVE_H

#include "engines/tilt/tilt.h"
#include "planning/planner.h"

/* Initialised intervals; NULL if refused. */
np_interval *np_intervals_new(np_run *run, size_t count);
void np_intervals_free(np_run *run, np_interval *intervals, size_t count);

/* np_plan_curve at another eps, on a view that ends at the last limit. */
nearpath_status np_plan_curve_at(const np_problem *problem, double eps, np_run *run,
                                 np_curve curve);

/* A limit that rounded weights have blurred: paths up to `inner` surely meet it, and those beyond
 * `outer` surely do not. Either may be below 0, and neither is above the slack. */
typedef struct np_blurred_limit {
    np_length inner, outer;
} np_blurred_limit;

/* Narrows an interval for each limit, allowing for inexact masses too. */
nearpath_status np_plan_blurred(const np_problem *problem, double eps, np_run *run,
                                const np_blurred_limit *limits, size_t count,
                                np_interval *intervals);

/* The saddle-point estimate of ln N(limit). `moments` is as for np_tilt_choose. */
nearpath_status np_estimate_log_count(const np_problem *problem, np_length limit, np_run *run,
                                      np_moments *moments, double *log_count);

/* Whether both are exact, and written alike. */
bool np_same_exact_count(const np_interval *a, const np_interval *b);

/* The logarithm of the geometric mean of the bounds. */
double np_interval_log_middle(const np_interval *interval);

/* The confidence that each of `parts` intervals needs for all to hold with the one given. */
double np_shared_confidence(double confidence, double parts);

/* span * step / steps, rounded down, for step <= steps. */
np_length np_length_part(np_length span, size_t step, size_t steps);

/* Sorts the limits, drops repeats and those outside [least, most], and returns how many remain. */
size_t np_tidy_limits(np_length *limits, size_t count, np_length least, np_length most);

#endif
