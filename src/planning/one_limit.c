/* The planner for one limit. It runs the engine with the lowest estimate under a budget set by the
 * runner-up, and corrects the estimate whenever an engine gives up. Budgets grow geometrically, so
 * the total stays within a small factor of the best engine's. */
#include "engines/staircase/plain_table.h"
#include "engines/sweep/sweep.h"
#include "graph/family.h"
#include "planning/curve.h"
#include "planning/portfolio.h"

/* Of edges, or of possible lengths. */
enum { LARGE = 20000 };

typedef struct plan {
    np_portfolio engines;
    const np_problem *problem;
    np_curve curve;
    double exact_tried;   /* the last budget of the exact engine; INFINITY once it is dropped */
    bool tried;           /* any engine */
    bool staircase_known; /* until then its cost is only the least that it can be */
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
static nearpath_status try_engine(plan *self, int engine, double budget) {
    static np_curve_engine *const engines[] = {np_exact_curve, np_spectral_curve,
                                               np_staircase_curve};
    np_run *run = self->engines.run;
    np_attempt attempt = np_attempt_within(run, budget);
    /* An engine that has had all the work that is left cannot be given more. */
    bool last = run->work + budget >= run->work_limit;
    nearpath_status status = NP_ATTEMPT(&attempt, engines[engine](self->problem, run, self->curve));
    self->tried = true;
    attempt.wanted = last ? 0 : attempt.wanted;
    if (engine == NP_EXACT) {
        self->exact_tried = attempt.wanted > 0 ? budget : INFINITY;
    }
    return np_portfolio_learn(&self->engines, engine, &attempt, status);
}

static nearpath_status estimate_staircase(plan *self) {
    double *cost = &self->engines.cost[NP_STAIRCASE];
    self->staircase_known = true;
    nearpath_status status =
        np_staircase_cost(self->problem, self->curve.limits[0], self->engines.run, cost);
    /* INFINITY would drop the one engine that is sure to converge. */
    *cost = fmin(*cost, 1e30);
    return status;
}

/* On a large graph the staircase is estimated only once the choice depends on it. */
static nearpath_status take_turn(plan *self) {
    const double *cost = self->engines.cost;
    int best = cost[NP_SPECTRAL] <= cost[NP_STAIRCASE] ? NP_SPECTRAL : NP_STAIRCASE;
    int other = best == NP_SPECTRAL ? NP_STAIRCASE : NP_SPECTRAL;
    /* An exact answer is worth half as much work again, and any work that nobody notices. */
    bool exact =
        isfinite(cost[NP_EXACT]) && cost[NP_EXACT] <= 1.5 * cost[best] + NP_WORK_CHEAP_COUNT;
    bool small = self->problem->edge_count <= LARGE;
    if (!self->staircase_known && (self->tried || (!exact && (small || best == NP_STAIRCASE)))) {
        return estimate_staircase(self);
    }
    if (exact) {
        return try_engine(self, NP_EXACT,
                          fmax(2 * cost[NP_EXACT], cost[best]) + NP_WORK_CHEAP_COUNT);
    }
    if (!self->tried && np_plain_table_cost(self->problem, self->curve) < cost[best]) {
        self->tried = true;
        return np_portfolio_excuse(&self->engines,
                                   np_plain_table(self->problem, self->engines.run, self->curve));
    }
    /* Ties can make the exact engine far cheaper than its estimate, and they are just what defeats
     * the spectral one. */
    if (self->tried && cost[best] / 16 > 2 * self->exact_tried) {
        return try_engine(self, NP_EXACT, cost[best] / 16);
    }
    /* Its dense tables are the exact engine's, with narrower cells. */
    double other_cost = self->staircase_known ? cost[other] : fmax(cost[other], cost[NP_EXACT] / 8);
    double runner_up = fmin(other_cost, cost[NP_EXACT]);
    /* The staircase always gets there, so it is left to finish unless another is in reach. */
    double budget = best == NP_STAIRCASE ? fmax(4 * cost[best], runner_up)
                                         : fmax(2 * cost[best], fmin(runner_up, 64 * cost[best]));
    return try_engine(self, best, budget);
}

static nearpath_status choose(const np_problem *problem, np_run *run, np_curve curve) {
    plan self = {.engines.run = run, .problem = problem, .curve = curve};
    double *cost = self.engines.cost;
    cost[NP_SPECTRAL] = spectral_cost(problem, run, curve.count);
    double eps = run->options.eps;
    nearpath_status status = NEARPATH_OK;
    /* On a large graph with many lengths, estimating the others costs much of a spectral answer. */
    bool large = problem->edge_count > LARGE && problem->criteria[0].slack > LARGE &&
                 cost[NP_SPECTRAL] < 2000.0 * problem->edge_count;
    if (large) {
        status = try_engine(&self, NP_SPECTRAL, 4 * cost[NP_SPECTRAL]);
    }
    if (!status && !has_converged(curve, eps)) {
        cost[NP_STAIRCASE] = NP_COST_STAIR_LEAST * problem->edge_count;
        status = np_exact_cost(problem, curve.limits[0], run, &cost[NP_EXACT]);
    }
    while (!status && !has_converged(curve, eps)) {
        bool open = isfinite(fmin(fmin(cost[NP_SPECTRAL], cost[NP_STAIRCASE]), self.exact_tried));
        status = open ? take_turn(&self)
                      : np_portfolio_fail(&self.engines, "no method can reach this precision");
    }
    return status;
}

/* The points share the allowed chance of failure. */
static nearpath_status sample_points(const np_problem *problem, np_run *run, np_curve curve) {
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.confidence = np_shared_confidence(run->options.confidence, (double)curve.count);
    nearpath_status result = NEARPATH_OK;
    for (size_t i = 0; i < curve.count && (!result || result == NEARPATH_GAVE_UP); i++) {
        np_problem view = np_view_up_to(problem, curve.limits[i]);
        if (!np_interval_converged(&curve.intervals[i], run->options.eps)) {
            nearpath_status status =
                NP_ATTEMPT(&attempt, np_sampling_count(&view, run, &curve.intervals[i]));
            result = status ? status : result;
        }
    }
    return result;
}

nearpath_status np_plan_curve(const np_problem *problem, np_run *run, np_curve curve) {
    if (problem->family) {
        return problem->family->curve(problem, run, curve);
    }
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
