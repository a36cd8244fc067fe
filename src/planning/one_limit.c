/* The planner for one limit. It runs the engine with the lowest estimate under a budget set by the
 * runner-up, and corrects the estimate whenever an engine gives up. Budgets grow geometrically, so
 * the total stays within a small factor of the best engine's. */
#include <math.h>

#include "base/error.h"
#include "planning/budget.h"
#include "queries/curve.h"

enum { EXACT, SPECTRAL, STAIRCASE, ENGINE_COUNT };

static np_curve_engine *const engines[ENGINE_COUNT] = {np_exact_curve, np_spectral_curve,
                                                       np_staircase_curve};

/* Work that nobody notices, and that is well spent on an exact answer. */
static const double unnoticed = 2e6;

typedef struct plan {
    const np_problem *problem;
    np_run *run;
    np_curve curve;
    double cost[ENGINE_COUNT];
    double exact_tried;      /* the largest budget that the exact engine has had */
    nearpath_status refusal; /* why the last engine was given up for good */
} plan;

static bool has_converged(np_curve curve, double eps) {
    for (size_t i = 0; i < curve.count; i++) {
        if (!np_interval_converged(&curve.intervals[i], eps)) {
            return false;
        }
    }
    return true;
}

/* Some passes over the graph, and about 60 / eps frequencies over the edges before they fade. */
static double spectral_cost(const np_problem *problem, const np_run *run, size_t points) {
    double edges = problem->edge_count;
    double terms =
        fmin(60 / run->options.eps, np_length_to_double(problem->criteria[0].slack) + 128);
    double each = 2e5 + 150 * edges + 0.3 * terms * (fmin(edges, 1e4) + 100);
    return each * sqrt((double)points);
}

/* NEARPATH_OK both when the engine converged and when another may be tried. */
static nearpath_status attempt(plan *work, int engine, double budget) {
    np_run *run = work->run;
    double began = run->work;
    double outer = np_budget_begin(run, budget);
    run->work_wanted = 0;
    nearpath_status status = engines[engine](work->problem, run, work->curve);
    bool cut_short = status == NEARPATH_GAVE_UP && run->work_wanted > 0;
    run->work_limit = outer;
    if (engine == EXACT) {
        work->exact_tried = budget;
    }
    if (cut_short && began + budget < outer) {
        work->cost[engine] = fmax(work->cost[engine], fmax(run->work_wanted - began, 2 * budget));
        return NEARPATH_OK;
    }
    /* One rank that ran short of memory cannot change engines on its own. */
    bool another_may_fit = status == NEARPATH_MEMORY_LIMIT && run->options.ranks == 1;
    if (status && status != NEARPATH_GAVE_UP && !another_may_fit) {
        return status;
    }
    work->cost[engine] = INFINITY;
    work->exact_tried = engine == EXACT ? INFINITY : work->exact_tried;
    work->refusal = work->refusal == NEARPATH_MEMORY_LIMIT ? work->refusal : status;
    return NEARPATH_OK;
}

static nearpath_status take_turn(plan *work, bool first_turn) {
    const double *cost = work->cost;
    int best = cost[SPECTRAL] <= cost[STAIRCASE] ? SPECTRAL : STAIRCASE;
    int other = best == SPECTRAL ? STAIRCASE : SPECTRAL;
    if (isfinite(cost[EXACT]) && cost[EXACT] <= 1.5 * cost[best] + unnoticed) {
        return attempt(work, EXACT, fmax(2 * cost[EXACT], cost[best]) + unnoticed);
    }
    /* Ties can make the exact engine far cheaper than its estimate, and they are just what defeats
     * the spectral one. */
    if (!first_turn && cost[best] / 16 > 2 * work->exact_tried) {
        return attempt(work, EXACT, cost[best] / 16);
    }
    double runner_up = fmin(cost[other], cost[EXACT]);
    /* The staircase always gets there, so it is left to finish unless another is in reach. */
    double budget = best == STAIRCASE ? fmax(4 * cost[best], runner_up)
                                      : fmax(2 * cost[best], fmin(runner_up, 64 * cost[best]));
    return attempt(work, best, budget);
}

static bool is_open(const plan *work) {
    return isfinite(work->cost[SPECTRAL]) || isfinite(work->cost[STAIRCASE]) ||
           isfinite(work->exact_tried);
}

static nearpath_status estimate(plan *work) {
    np_length tightest = work->curve.limits[0];
    nearpath_status status = np_exact_cost(work->problem, tightest, work->run, &work->cost[EXACT]);
    if (!status) {
        status = np_staircase_cost(work->problem, tightest, work->run, &work->cost[STAIRCASE]);
    }
    work->cost[STAIRCASE] = fmin(work->cost[STAIRCASE], 1e30);
    return status;
}

static nearpath_status choose(const np_problem *problem, np_run *run, np_curve curve) {
    plan work = {problem, run, curve, {[SPECTRAL] = spectral_cost(problem, run, curve.count)},
                 0,       0};
    double eps = run->options.eps;
    nearpath_status status = NEARPATH_OK;
    /* On a large graph with many lengths, estimating the others costs much of a spectral answer. */
    bool large = problem->edge_count > 20000 && problem->criteria[0].slack > 20000 &&
                 work.cost[SPECTRAL] < 2000.0 * problem->edge_count;
    if (large) {
        status = attempt(&work, SPECTRAL, 4 * work.cost[SPECTRAL]);
    }
    if (!status && !has_converged(curve, eps)) {
        status = estimate(&work);
    }
    for (bool first = !large; !status && !has_converged(curve, eps); first = false) {
        if (!is_open(&work)) {
            return work.refusal == NEARPATH_MEMORY_LIMIT
                       ? NP_FAIL(run->error, work.refusal, "stopped at the memory limit")
                       : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                                 "no method can reach this precision");
        }
        status = take_turn(&work, first);
    }
    return status;
}

/* The points share the allowed chance of failure. */
static nearpath_status sample_points(const np_problem *problem, np_run *run, np_curve curve) {
    np_problem view = *problem;
    double confidence = run->options.confidence;
    run->options.confidence = np_shared_confidence(confidence, (double)curve.count);
    view.criteria[0].floor = 0;
    nearpath_status result = NEARPATH_OK;
    for (size_t i = 0; i < curve.count && (!result || result == NEARPATH_GAVE_UP); i++) {
        view.criteria[0].slack = curve.limits[i];
        if (!np_interval_converged(&curve.intervals[i], run->options.eps)) {
            nearpath_status status = np_sampling_count(&view, run, &curve.intervals[i]);
            result = status ? status : result;
        }
    }
    run->options.confidence = confidence;
    return result;
}

nearpath_status np_plan_curve(const np_problem *problem, np_run *run, np_curve curve) {
    nearpath_status status = np_cap_by_total(problem, run, curve.intervals, curve.count);
    if (status) {
        return status;
    }
    switch (run->options.method) {
    case NEARPATH_METHOD_EXACT:
        return np_exact_curve(problem, run, curve);
    case NEARPATH_METHOD_STAIRCASE:
        return np_staircase_curve(problem, run, curve);
    case NEARPATH_METHOD_SPECTRAL:
        return np_spectral_curve(problem, run, curve);
    case NEARPATH_METHOD_SAMPLING:
        return sample_points(problem, run, curve);
    default:
        return choose(problem, run, curve);
    }
}
