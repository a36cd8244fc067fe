/* Certain bounds from a few passes, and what the engines for several limits have in common. */
#ifndef NP_ENGINES_TILT_CHERNOFF_H
#define NP_ENGINES_TILT_CHERNOFF_H

#include "base/costs.h"
#include "engines/tilt/rates.h"

/* Narrows the interval by M at the best rates, which it leaves in `tilted`, and by what
 * np_rates_feasibility shows.
 */
nearpath_status np_chernoff_bounds(const np_problem *problem, np_run *run, np_covariance *tilted,
                                   np_interval *interval);

/* np_interval_narrow, then inward to whole numbers if the count is one. NEARPATH_METHOD_AUTO gives
 * certain bounds for which no engine takes the credit. */
void np_narrow_count(const np_problem *problem, np_bound lower, np_bound upper,
                     nearpath_method method, np_interval *interval);

/* More than the work that fits in the user's time limit, which permits a long search; 0 if there
 * is none. It leaves out the threads, since answers must not depend on them. */
static inline double np_timed_work(const np_run *run) {
    return NP_RATE_TIMED * run->options.seconds;
}

#endif
