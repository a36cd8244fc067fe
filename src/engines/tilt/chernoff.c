#include "engines/tilt/chernoff.h"

void np_narrow_count(const np_problem *problem, np_bound lower, np_bound upper,
                     nearpath_method method, np_interval *interval) {
    nearpath_method before = interval->method;
    bool plain = method == NEARPATH_METHOD_AUTO;
    np_interval_narrow(interval, lower, upper, plain ? NEARPATH_METHOD_EXACT : method);
    interval->method = plain ? before : interval->method;
    if (problem->whole_masses) {
        np_interval_make_whole(interval);
    }
}

nearpath_status np_chernoff_bounds(const np_problem *problem, np_run *run, np_covariance *tilted,
                                   np_interval *interval) {
    np_tilt tilt = {0};
    np_feasibility feasibility;
    nearpath_status status = np_rates_choose(problem, NP_LEAST_SUM, run, tilted);
    if (!status) {
        status = np_rates_feasibility(problem, tilted->rates, run, &feasibility);
    }
    if (!status) {
        status = np_anchored_tilt(problem, tilted->rates, run, &tilt);
    }
    if (!status) {
        np_bound upper = feasibility.empty ? np_bound_make(0, 0) : np_tilt_upper(&tilt);
        np_narrow_count(problem, feasibility.witness, upper, NEARPATH_METHOD_AUTO, interval);
    }
    np_tilt_release(&tilt, run);
    return status;
}
