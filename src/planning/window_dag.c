/* The planner for a window on the paths of a DAG. */
#include "base/attempt.h"
#include "planning/curve.h"

/* Turns a copy of a problem into its mirror image: the same paths, measured down from the longest.
 * `*weights` is the array that it then needs, or NULL. */
static nearpath_status reflect(np_problem *mirror, np_run *run, void **weights) {
    np_length *longest = np_run_array(run, mirror->vertex_count, sizeof *longest);
    if (!longest) {
        return np_run_refused(run);
    }
    np_problem_distances(mirror, 0, NP_FROM_SOURCE, true, longest);
    np_length top = longest[mirror->vertex_count - 1];
    np_criterion *criterion = &mirror->criteria[0];
    const np_criterion old = *criterion;
    bool wide = top > INT64_MAX / 4;
    *weights = np_run_array(run, mirror->edge_count, np_column_item_size(wide));
    criterion->weight = (np_column){*weights, wide};
    for (uint32_t v = 1; *weights && v < mirror->vertex_count; v++) {
        for (uint32_t e = mirror->first[v]; e < mirror->first[v + 1]; e++) {
            np_column_set(criterion->weight, e,
                          longest[v] - longest[mirror->tail[e]] - np_column_get(old.weight, e));
        }
    }
    criterion->floor = top - old.slack;
    criterion->slack = top - old.floor;
    criterion->longest = top;
    np_run_free(run, longest);
    return *weights ? NEARPATH_OK : np_run_refused(run);
}

/* Counts from the end at which fewer paths lie beyond the window, since those cancel. */
static nearpath_status subtract_counts(const np_problem *problem, np_count_engine *exact,
                                       np_run *run, np_interval *interval) {
    np_problem mirror = *problem;
    void *weights = NULL;
    nearpath_status status = reflect(&mirror, run, &weights);
    const np_problem *views[2] = {problem, &mirror};
    double log_counts[2] = {0, -INFINITY};
    for (size_t i = 0; !status && mirror.criteria[0].slack >= 0 && i < 2; i++) {
        np_moments moments = {0};
        status = np_estimate_log_count(views[i], views[i]->criteria[0].slack, run, &moments,
                                       &log_counts[i]);
    }
    const np_problem *counted = views[!status && log_counts[1] < log_counts[0]];
    if (!np_optional(run, status)) {
        status = np_window_from_ends(problem, counted, exact, run, interval);
    }
    np_run_free(run, weights);
    return status;
}

nearpath_status np_plan_window(const np_problem *problem, np_run *run, np_interval *interval) {
    nearpath_method method = run->options.method;
    if (method == NEARPATH_METHOD_EXACT || method == NEARPATH_METHOD_SAMPLING) {
        return (method == NEARPATH_METHOD_EXACT ? np_exact_count : np_sampling_count)(problem, run,
                                                                                      interval);
    }
    np_count_engine *exact = method == NEARPATH_METHOD_AUTO ? np_exact_count : NULL;
    double work = INFINITY;
    nearpath_status status =
        exact ? np_exact_cost(problem, problem->criteria[0].slack, run, &work) : NEARPATH_OK;
    /* The allowance for each edge is about what the first passes of a difference would take. */
    if (!status && work <= NP_WORK_CHEAP_WINDOW + 100.0 * problem->edge_count) {
        np_attempt attempt = np_attempt_within(run, 4 * work + NP_WORK_CHEAP_WINDOW);
        status = NP_ATTEMPT(&attempt, np_exact_count(problem, run, interval));
    }
    status = np_optional(run, status);
    return status || np_interval_converged(interval, run->options.eps)
               ? status
               : subtract_counts(problem, exact, run, interval);
}
