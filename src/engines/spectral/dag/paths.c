/* The generating function of the paths of a DAG, and the spectral engines on it. */
#include "engines/spectral/dag/paths.h"

#include "base/parts.h"
#include "engines/tilt/rates.h"

/* A long curve on a large graph takes many tilts, whose passes no thread can share. It is counted
 * in parts, at the price of about one more tilt for each. */
enum { CURVE_PARTS = 4, LEAST_PARTED_POINTS = 16, LEAST_PARTED_EDGES = 50000 };

/* Ample for one part. */
static const size_t part_bytes = (size_t)64 << 20, part_bytes_an_edge = 160;

/* The rate grows as the slack falls, and the tilt's error with rate * longest. So at a point of a
 * curve far under the longest path, the edges that are over the slack by themselves go first. */
static nearpath_status drop_heavy_edges(np_dag_function *self) {
    np_problem *view = &self->base.problem;
    np_run *run = self->base.run;
    np_length slack = view->criteria[0].slack;
    if (self->by_edge || slack >= (view->criteria[0].longest >> 20) / view->depth) {
        return NEARPATH_OK;
    }
    bool *keep = np_run_array(run, view->edge_count, sizeof *keep);
    if (!keep) {
        return np_run_refused(run);
    }
    for (uint32_t edge = 0; edge < view->edge_count; edge++) {
        keep[edge] = np_problem_weight(view, 0, edge) <= slack;
    }
    np_problem light = {0};
    nearpath_status status = np_problem_keep(view, keep, run, &light);
    np_run_free(run, keep);
    if (status || light.vertex_count == 0) {
        np_problem_release(&light, run);
        return status;
    }
    np_problem_release(&self->light, run);
    light.criteria[0].longest = slack * light.depth;
    *view = self->light = light;
    return NEARPATH_OK;
}

static nearpath_status saddle_point(np_generating *base, np_moments *moments) {
    np_dag_function *self = (np_dag_function *)base;
    nearpath_status status = drop_heavy_edges(self);
    return status ? status : np_tilt_at_saddle(&base->problem, base->run, moments, &self->tilt);
}

static nearpath_status tilt(np_generating *base, const double *rates, double budget,
                            np_partition *partition) {
    np_dag_function *self = (np_dag_function *)base;
    np_tilt *made = &self->tilt;
    nearpath_status status = NEARPATH_OK;
    if (!made->factor || made->rates[0] != rates[0]) {
        np_tilt_release(made, base->run);
        status = np_tilt_make(&base->problem, rates, base->run, made);
    }
    if (!status) {
        *partition =
            (np_partition){made->sum_lower, made->sum_upper, .chernoff = np_tilt_upper(made)};
        status = np_tilt_prune(&base->problem, made, budget, base->run, &self->pruned);
        partition->lost = self->pruned.lost;
    }
    np_tilt_release(made, base->run);
    return status;
}

static nearpath_status bound(np_generating *base, const double *rates, np_bound *upper) {
    return np_tilt_sum(&((np_dag_function *)base)->pruned.part, rates, base->run, upper);
}

static nearpath_status compile(np_generating *base, const np_length *periods) {
    np_dag_function *self = (np_dag_function *)base;
    nearpath_status status = np_transform_new(&self->pruned.part, &self->pruned.part_tilt, periods,
                                              base->run, &self->transform);
    self->period = periods[0];
    if (!self->by_edge) {
        np_pruned_release(&self->pruned, base->run);
    }
    return status;
}

static nearpath_status evaluate(np_generating *base, const np_block *blocks, size_t count,
                                np_phasors *phasors) {
    return np_transform_evaluate(((np_dag_function *)base)->transform, base->run, blocks, count,
                                 phasors);
}

static void reset(np_generating *base) {
    np_dag_function *self = (np_dag_function *)base;
    np_pruned_release(&self->pruned, base->run);
    np_transform_free(self->transform, base->run);
    self->transform = NULL;
}

np_dag_function np_dag_function_of(const np_problem *problem, np_run *run) {
    return (np_dag_function){.base = {.problem = *problem,
                                      .run = run,
                                      .saddle_point = saddle_point,
                                      .tilt = tilt,
                                      .bound = bound,
                                      .compile = compile,
                                      .evaluate = evaluate,
                                      .reset = reset}};
}

static nearpath_status count_curve(const np_problem *problem, np_run *run, np_curve curve) {
    np_dag_function function = np_dag_function_of(problem, run);
    nearpath_status status = np_invert_curve(&function.base, curve);
    np_problem_release(&function.light, run);
    return status;
}

typedef struct parted_curve {
    const np_problem *problem;
    np_curve curve;
} parted_curve;

/* The tightest limits need the most tilts, so they start first. */
static nearpath_status count_part(void *context, size_t index, np_run *run) {
    const parted_curve *whole = context;
    np_curve curve = whole->curve;
    size_t begin = curve.count * index / CURVE_PARTS;
    size_t end = curve.count * (index + 1) / CURVE_PARTS;
    return count_curve(whole->problem, run,
                       (np_curve){end - begin, curve.limits + begin, curve.intervals + begin});
}

/* Limits that lie close together share one tilt. */
nearpath_status np_spectral_curve(const np_problem *problem, np_run *run, np_curve curve) {
    if (curve.count < LEAST_PARTED_POINTS || problem->edge_count < LEAST_PARTED_EDGES ||
        curve.limits[0] > curve.limits[curve.count - 1] / 2) {
        return count_curve(problem, run, curve);
    }
    return np_run_parts(run, CURVE_PARTS, part_bytes + part_bytes_an_edge * problem->edge_count,
                        count_part, &(parted_curve){problem, curve});
}

nearpath_status np_spectral_pair(const np_problem *problem, np_run *run, np_interval *interval) {
    np_dag_function function = np_dag_function_of(problem, run);
    np_problem *view = &function.base.problem;
    size_t first = problem->criteria[1].slack > problem->criteria[0].slack;
    view->criteria[0] = problem->criteria[first];
    view->criteria[1] = problem->criteria[1 - first];
    np_covariance covariance;
    nearpath_status status = np_rates_choose(view, NP_POSITIVE_RATES, run, &covariance);
    return status ? status : np_invert_pair(&function.base, &covariance, interval);
}
