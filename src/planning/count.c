/* From any problem to the planner that fits it, allowing for rounded weights. */
#include "base/attempt.h"
#include "base/error.h"
#include "graph/family.h"
#include "planning/curve.h"

static nearpath_method named_or_exact(const np_run *run) {
    return run->options.method == NEARPATH_METHOD_AUTO ? NEARPATH_METHOD_EXACT
                                                       : run->options.method;
}

static void count_nothing(const np_run *run, np_interval *interval) {
    np_interval_cap(interval, np_bound_make(0, 0));
    interval->method = named_or_exact(run);
}

nearpath_status np_cap_by_total(const np_problem *problem, np_run *run, np_interval *intervals,
                                size_t count) {
    if (count == 0 || isfinite(intervals->upper.mantissa)) {
        return NEARPATH_OK;
    }
    np_interval total;
    np_interval_init(&total);
    nearpath_status status = np_problem_total(problem, run, &total);
    for (size_t i = 0; i < count; i++) {
        np_interval_cap(&intervals[i], total.upper);
    }
    np_interval_clear(&total);
    return status;
}

nearpath_status np_plan_total(const np_problem *problem, np_run *run, np_interval *interval) {
    if (problem->family) {
        return problem->family->total(problem, run, interval);
    }
    nearpath_status status = np_problem_total(problem, run, interval);
    if (problem->whole_masses) {
        np_interval_make_whole(interval);
    }
    interval->method = named_or_exact(run);
    bool converged = np_interval_converged(interval, run->options.eps);
    if (status || interval->guarantee == NEARPATH_EXACT ||
        (converged && interval->method != NEARPATH_METHOD_EXACT)) {
        return status;
    }
    bool optional = converged && run->options.method == NEARPATH_METHOD_AUTO;
    np_attempt attempt = np_attempt_within(run, optional ? NP_WORK_TOTAL : INFINITY);
    status = NP_ATTEMPT(&attempt, np_exact_total(problem, run, interval));
    return optional ? np_optional(run, status) : status;
}

nearpath_status np_plan_one(const np_problem *problem, np_run *run, np_interval *interval) {
    const np_criterion *only = &problem->criteria[0];
    return only->floor > 0 ? np_plan_window(problem, run, interval)
                           : np_plan_curve(problem, run, (np_curve){1, &only->slack, interval});
}

/* By the floors and slacks as they stand. */
static nearpath_status count_stored(const np_problem *problem, np_run *run, np_interval *interval) {
    np_problem view = *problem;
    view.criterion_count = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        if (criterion->slack < criterion->floor) {
            count_nothing(run, interval);
            return NEARPATH_OK;
        }
        if (criterion->floor > 0 || criterion->slack < criterion->longest) {
            view.criteria[view.criterion_count++] = *criterion;
        }
    }
    if (view.criterion_count == 0) {
        return np_plan_total(problem, run, interval);
    }
    if (view.family && (view.criterion_count > 1 || view.criteria[0].floor > 0)) {
        return view.family->count(&view, run, interval);
    }
    return (view.criterion_count > 1 ? np_plan_several : np_plan_one)(&view, run, interval);
}

enum { SURE, POSSIBLE };

/* Counts the paths that surely qualify, and those that possibly do. */
static nearpath_status count_both(const np_problem *problem, np_run *run, np_interval counts[2]) {
    const np_criterion *only = &problem->criteria[0];
    if (problem->criterion_count == 1 && only->sure_floor == 0 && only->sure_slack >= 0) {
        np_length limits[2] = {only->sure_slack, only->slack};
        return np_plan_curve(problem, run, (np_curve){2, limits, counts});
    }
    np_problem sure = np_sure_view(problem);
    nearpath_status status = count_stored(problem, run, &counts[POSSIBLE]);
    if (status && status != NEARPATH_GAVE_UP) {
        return status;
    }
    nearpath_status other = count_stored(&sure, run, &counts[SURE]);
    return other ? other : status;
}

static void merge(const np_interval counts[2], np_interval *interval) {
    const np_interval *sure = &counts[SURE];
    const np_interval *possible = &counts[POSSIBLE];
    if (np_same_exact_count(sure, possible)) {
        np_interval_copy(interval, possible);
        return;
    }
    bool sampled =
        sure->guarantee == NEARPATH_PROBABILISTIC || possible->guarantee == NEARPATH_PROBABILISTIC;
    np_interval_narrow(interval, sure->lower, possible->upper,
                       sampled ? NEARPATH_METHOD_SAMPLING : possible->method);
}

/* The two counts are nearly always equal, but their intervals may lean different ways, so each
 * round asks for less of eps. Once the counts provably differ by more, no round can help. */
static nearpath_status count_rounded(const np_problem *problem, np_run *run,
                                     np_interval *interval) {
    static const double eps_shares[] = {0.95, 0.4, 0.1};
    enum { ROUNDS = sizeof eps_shares / sizeof *eps_shares };
    double eps = run->options.eps;
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.confidence = np_shared_confidence(run->options.confidence, 2 * ROUNDS);
    np_interval counts[2];
    np_interval_init(&counts[SURE]);
    np_interval_init(&counts[POSSIBLE]);
    nearpath_status status = NEARPATH_OK;
    for (int round = 0; !status && round < ROUNDS; round++) {
        attempt.options.eps = eps * eps_shares[round];
        status = NP_ATTEMPT(&attempt, count_both(problem, run, counts));
        merge(counts, interval);
        np_bound reachable = np_bound_scale(counts[SURE].upper, 1 + eps, NP_UP);
        if (np_interval_converged(interval, eps) ||
            np_bound_compare(counts[POSSIBLE].lower, reachable) > 0) {
            break;
        }
    }
    np_interval_clear(&counts[SURE]);
    np_interval_clear(&counts[POSSIBLE]);
    if (!status && !np_interval_converged(interval, eps)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                       "many paths lie nearer to the limit than their weights are known");
    }
    return status;
}

nearpath_status np_plan_count(const np_problem *problem, np_run *run, np_interval *interval) {
    if (problem->vertex_count == 0) {
        count_nothing(run, interval);
        return NEARPATH_OK;
    }
    bool rounded = false;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        rounded |=
            criterion->sure_floor > criterion->floor || criterion->sure_slack < criterion->slack;
    }
    nearpath_status status =
        rounded ? count_rounded(problem, run, interval) : count_stored(problem, run, interval);
    np_problem_allow_for_masses(problem, interval);
    return status;
}
