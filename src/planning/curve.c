#include "planning/curve.h"

#include <math.h>
#include <stdlib.h>

#include "base/attempt.h"
#include "graph/family.h"

np_interval *np_intervals_new(np_run *run, size_t count) {
    np_interval *intervals = np_run_array(run, count, sizeof *intervals);
    for (size_t i = 0; intervals && i < count; i++) {
        np_interval_init(&intervals[i]);
    }
    return intervals;
}

void np_intervals_free(np_run *run, np_interval *intervals, size_t count) {
    for (size_t i = 0; intervals && i < count; i++) {
        np_interval_clear(&intervals[i]);
    }
    np_run_free(run, intervals);
}

nearpath_status np_plan_curve_at(const np_problem *problem, double eps, np_run *run,
                                 np_curve curve) {
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = *problem;
    view.criteria[0].floor = 0;
    view.criteria[0].slack = curve.limits[curve.count - 1];
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.eps = eps;
    return NP_ATTEMPT(&attempt, np_plan_curve(&view, run, curve));
}

static int compare_lengths(const void *a, const void *b) {
    np_length first = *(const np_length *)a;
    np_length second = *(const np_length *)b;
    return (first > second) - (first < second);
}

size_t np_tidy_limits(np_length *limits, size_t count, np_length least, np_length most) {
    qsort(limits, count, sizeof *limits, compare_lengths);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (limits[i] >= least && limits[i] <= most) {
            limits[kept++] = limits[i];
            least = limits[i] + 1;
        }
    }
    return kept;
}

/* NULL for a limit below 0. */
static const np_interval *interval_at(np_curve curve, np_length limit) {
    const np_length *found =
        bsearch(&limit, curve.limits, curve.count, sizeof limit, compare_lengths);
    return found ? &curve.intervals[found - curve.limits] : NULL;
}

bool np_same_exact_count(const np_interval *a, const np_interval *b) {
    return a->guarantee == NEARPATH_EXACT && b->guarantee == NEARPATH_EXACT &&
           a->exponent == b->exponent && mpz_cmp(a->digits, b->digits) == 0;
}

/* The count lies between those at the inner and the outer limit. */
static void enclose(np_interval *interval, const np_interval *inner, const np_interval *outer) {
    np_bound zero = np_bound_make(0, 0);
    if (!outer) {
        np_interval_narrow(interval, zero, zero, NEARPATH_METHOD_EXACT);
    } else if (inner && (inner == outer || np_same_exact_count(inner, outer))) {
        np_interval_copy(interval, outer);
    } else {
        bool sampled = inner && inner->guarantee == NEARPATH_PROBABILISTIC;
        np_interval_narrow(interval, inner ? inner->lower : zero, outer->upper,
                           sampled ? NEARPATH_METHOD_SAMPLING : outer->method);
    }
}

nearpath_status np_plan_blurred(const np_problem *problem, double eps, np_run *run,
                                const np_blurred_limit *limits, size_t count,
                                np_interval *intervals) {
    np_length *ends = np_run_array(run, count, 2 * sizeof *ends);
    if (!ends) {
        return np_run_refused(run);
    }
    bool blurred = false;
    for (size_t i = 0; i < count; i++) {
        ends[2 * i] = limits[i].inner;
        ends[2 * i + 1] = limits[i].outer;
        blurred = blurred || limits[i].inner != limits[i].outer;
    }
    np_curve curve = {np_tidy_limits(ends, 2 * count, 0, NP_LENGTH_FAR), ends, NULL};
    curve.intervals = np_intervals_new(run, curve.count);
    /* Two intervals that meet end to end must still be within eps together. */
    nearpath_status status =
        curve.intervals ? np_plan_curve_at(problem, blurred ? sqrt(1 + eps) - 1 : eps, run, curve)
                        : np_run_refused(run);
    for (size_t i = 0; curve.intervals && i < count; i++) {
        enclose(&intervals[i], interval_at(curve, limits[i].inner),
                interval_at(curve, limits[i].outer));
        np_problem_allow_for_masses(problem, &intervals[i]);
    }
    np_intervals_free(run, curve.intervals, curve.count);
    np_run_free(run, ends);
    return status;
}

nearpath_status np_estimate_log_count(const np_problem *problem, np_length limit, np_run *run,
                                      np_moments *moments, double *log_count) {
    np_problem view = *problem;
    view.criteria[0].floor = 0;
    view.criteria[0].slack = limit;
    if (view.family) {
        return view.family->estimate ? view.family->estimate(&view, run, log_count, &moments->rate)
                                     : NEARPATH_GAVE_UP;
    }
    nearpath_status status = np_tilt_choose(&view, run, moments);
    *log_count = np_saddle_log_count(moments, limit);
    return status;
}

double np_interval_log_middle(const np_interval *interval) {
    return (np_bound_log(interval->lower) + np_bound_log(interval->upper)) / 2;
}

double np_shared_confidence(double confidence, double parts) {
    return fmin(1 - (1 - confidence) / parts, 1 - NP_ROUNDOFF);
}

np_length np_length_part(np_length span, size_t step, size_t steps) {
    np_length parts = (np_length)steps;
    return span / parts * (np_length)step + span % parts * (np_length)step / parts;
}
