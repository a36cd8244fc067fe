/* The tasks of counting: under one limit, in a window, and under several limits. */
#include "base/attempt.h"
#include "base/error.h"
#include "engines/laplacian/laplacian.h"
#include "planning/curve.h"
#include "structures/trees/costs.h"
#include "structures/trees/extremes.h"
#include "structures/trees/listing.h"
#include "structures/trees/plan.h"

/* Under a window or several limits the curve has one point, at the slack. */
typedef struct count_task {
    np_tree_task base;
    np_curve curve;
    double eps; /* 0 if only exact counts will do */
} count_task;

static bool is_settled(const count_task *self, size_t point) {
    const np_interval *interval = &self->curve.intervals[point];
    return self->eps > 0 ? np_interval_converged(interval, self->eps)
                         : interval->guarantee == NEARPATH_EXACT;
}

/* The points from the first that is not settled to the last. */
static np_curve open_points(const count_task *self) {
    size_t first = 0;
    size_t end = self->curve.count;
    while (first < end && is_settled(self, first)) {
        first++;
    }
    while (first < end && is_settled(self, end - 1)) {
        end--;
    }
    return (np_curve){end - first, self->curve.limits + first, self->curve.intervals + first};
}

static np_problem view_for(const count_task *self, np_curve curve) {
    np_problem view = *self->base.problem;
    view.criteria[0].slack = curve.limits[curve.count - 1];
    return view;
}

/* If the last points are out of reach the first may not be, and they are the ones that defeat the
 * other methods. */
static nearpath_status count_by_listing(np_tree_task *task) {
    const count_task *self = (count_task *)task;
    np_run *run = task->run;
    np_curve open = open_points(self);
    if (open.count <= 1) {
        return np_trees_listed_curve(task->problem, run, open);
    }
    np_attempt all = np_attempt_within(run, (run->work_limit - run->work) / 2);
    nearpath_status status = NP_ATTEMPT(&all, np_trees_listed_curve(task->problem, run, open));
    if (status != NEARPATH_GAVE_UP) {
        return status;
    }
    status = NEARPATH_OK;
    while (!status && (open = open_points(self)).count > 0) {
        open.count = 1;
        status = np_trees_listed_curve(task->problem, run, open);
    }
    return status;
}

static nearpath_status count_by_frontier(np_tree_task *task) {
    np_curve open = open_points((count_task *)task);
    if (open.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = view_for((count_task *)task, open);
    const np_diagram *diagram = NULL;
    nearpath_status status = np_trees_diagram(&view, task->run, &diagram);
    if (status) {
        return status;
    }
    return view.criterion_count > 1 || view.criteria[0].floor > 0
               ? np_diagram_count(diagram, &view, task->run, open.intervals)
               : np_diagram_curve(diagram, &view, task->run, open);
}

static nearpath_status count_by_spectrum(np_tree_task *task) {
    np_curve open = open_points((count_task *)task);
    if (open.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = view_for((count_task *)task, open);
    return np_laplacian_curve(&view, task->run, open);
}

static nearpath_status count_by_sampling(np_tree_task *task) {
    const count_task *self = (count_task *)task;
    np_run *run = task->run;
    np_curve open = open_points(self);
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.confidence =
        np_shared_confidence(run->options.confidence, fmax((double)open.count, 1));
    nearpath_status result = NEARPATH_OK;
    for (size_t i = 0; i < open.count && (!result || result == NEARPATH_GAVE_UP); i++) {
        np_problem view = view_for(self, (np_curve){1, &open.limits[i], NULL});
        if (!np_interval_converged(&open.intervals[i], run->options.eps)) {
            nearpath_status status =
                NP_ATTEMPT(&attempt, np_laplacian_sampling_count(&view, run, &open.intervals[i]));
            result = status ? status : result;
        }
    }
    return result;
}

static count_task task_for(const np_problem *problem, np_run *run, np_curve curve, double first) {
    return (count_task){
        .base = {problem, run,
                 .by = {count_by_listing, count_by_frontier, count_by_spectrum, count_by_sampling},
                 first, NP_WORK_TREES_EXACT, NP_WORK_TREES_LAST},
        .curve = curve,
        .eps = run->options.method == NEARPATH_METHOD_EXACT ? 0 : run->options.eps};
}

static nearpath_status cap_by_degrees(const np_problem *problem, np_run *run, np_curve curve) {
    if (isfinite(curve.intervals->upper.mantissa)) {
        return NEARPATH_OK;
    }
    np_interval total;
    np_interval_init(&total);
    nearpath_status status = np_trees_bound_by_degrees(problem, run, &total);
    for (size_t i = 0; i < curve.count; i++) {
        np_interval_cap(&curve.intervals[i], total.upper);
    }
    np_interval_clear(&total);
    return status;
}

/* ---- One limit ---- */

static nearpath_status count_both_ends(const count_task *self) {
    const np_problem *problem = self->base.problem;
    np_run *run = self->base.run;
    np_curve curve = self->curve;
    size_t last = curve.count - 1;
    nearpath_method method = run->options.method;
    nearpath_status status = NEARPATH_OK;
    if (curve.limits[0] == 0 && !is_settled(self, 0) &&
        (method == NEARPATH_METHOD_AUTO || method == NEARPATH_METHOD_EXACT)) {
        status = np_optional(run, np_trees_best_count(problem, run, &curve.intervals[0]));
    }
    if (!status && curve.limits[last] >= problem->criteria[0].longest && !is_settled(self, last)) {
        status = np_optional(run, np_trees_total(problem, run, &curve.intervals[last]));
    }
    return status;
}

nearpath_status np_trees_curve(const np_problem *problem, np_run *run, np_curve curve) {
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = *problem;
    view.criterion_count = 1;
    view.criteria[0].floor = 0;
    count_task task = task_for(&view, run, curve, NP_WORK_CHEAP_COUNT);
    nearpath_status status = cap_by_degrees(&view, run, curve);
    status = status ? status : count_both_ends(&task);
    return status || open_points(&task).count == 0 ? status : np_plan_tree_task(&task.base);
}

/* ---- Windows and several limits ---- */

/* Turns a copy of a problem into its mirror image: the same trees, measured down from the longest.
 */
static nearpath_status reflect(np_problem *mirror, np_scratch *scratch) {
    np_criterion *criterion = &mirror->criteria[0];
    const np_criterion old = *criterion;
    np_length greatest = 0;
    void *weights =
        np_scratch_array(scratch, mirror->edge_count, np_column_item_size(old.weight.wide));
    nearpath_status status = weights ? np_trees_greatest(mirror, 0, scratch->run, &greatest)
                                     : np_run_refused(scratch->run);
    criterion->weight.items = weights;
    for (uint32_t edge = 0; !status && edge < mirror->edge_count; edge++) {
        np_column_set(criterion->weight, edge, -np_column_get(old.weight, edge));
    }
    criterion->base = -greatest;
    criterion->longest = greatest - old.base;
    criterion->floor = criterion->longest - old.slack;
    criterion->slack = criterion->longest - old.floor;
    return status;
}

/* Counts from the end at which fewer trees lie beyond the window, since those cancel. */
static nearpath_status count_by_difference(np_tree_task *task) {
    np_run *run = task->run;
    np_scratch scratch = {.run = run};
    np_problem mirror = *task->problem;
    nearpath_status status = reflect(&mirror, &scratch);
    const np_problem *views[2] = {task->problem, &mirror};
    double log_counts[2] = {0, -INFINITY};
    for (size_t i = 0; !status && mirror.criteria[0].slack >= 0 && i < 2; i++) {
        np_moments moments = {0};
        status = np_estimate_log_count(views[i], views[i]->criteria[0].slack, run, &moments,
                                       &log_counts[i]);
    }
    const np_problem *counted = views[!status && log_counts[1] < log_counts[0]];
    if (!np_optional(run, status)) {
        np_attempt attempt = np_attempt_within(run, INFINITY);
        attempt.options.method = NEARPATH_METHOD_SPECTRAL;
        status = NP_ATTEMPT(&attempt, np_window_from_ends(task->problem, counted, NULL, run,
                                                          ((count_task *)task)->curve.intervals));
    }
    np_scratch_release(&scratch);
    return status;
}

nearpath_status np_trees_count(const np_problem *problem, np_run *run, np_interval *interval) {
    np_curve point = {1, &problem->criteria[0].slack, interval};
    bool several = problem->criterion_count > 1;
    if (!several && problem->criteria[0].floor <= 0) {
        return np_trees_curve(problem, run, point);
    }
    if (several && run->options.method == NEARPATH_METHOD_SPECTRAL) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the spectral method counts trees under a limit on one weight only; use the "
                       "method auto, exact or sampling");
    }
    count_task task =
        task_for(problem, run, point, several ? NP_WORK_CHEAP_SEVERAL : NP_WORK_CHEAP_WINDOW);
    task.base.by[NP_BY_SPECTRUM] = several ? NULL : count_by_difference;
    task.base.before_sampling = several ? NP_WORK_SPECULATIVE : NP_WORK_TREES_EXACT;
    nearpath_status status = cap_by_degrees(problem, run, point);
    return status ? status : np_plan_tree_task(&task.base);
}
