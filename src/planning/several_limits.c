/* The planner for two or more limits. No engine is sure to converge here, so each gets a bounded
 * share of the work: first the certified ones under growing budgets, then sampling, and, if that
 * finds too few paths, listing and the tables once more, since few paths are what they are best at.
 */
#include "engines/sampling/sampling.h"
#include "engines/tilt/chernoff.h"
#include "graph/redundant.h"
#include "planning/planner.h"
#include "planning/portfolio.h"

typedef struct plan {
    np_portfolio engines; /* whose costs are what each is known to need, at least */
    const np_problem *problem;
    np_run *run;
    np_interval *interval;
    np_covariance tilt;
    double exact_cost; /* an estimate, on the high side */
    double delta;      /* for the staircase's next try */
} plan;

static bool is_done(const plan *self) {
    return np_interval_converged(self->interval, self->run->options.eps);
}

/* ---- One limit at a time ---- */

/* Adds a bound on the mass that meets the limits of `kept` and has the other length in a range. */
static nearpath_status add_excess(const plan *self, size_t kept, size_t other, np_length floor,
                                  np_length slack, np_bound *excess) {
    if (floor > slack) {
        return NEARPATH_OK;
    }
    np_problem view = *self->problem;
    view.criteria[0] = self->problem->criteria[kept];
    view.criteria[1] = self->problem->criteria[other];
    view.criteria[1].floor = floor;
    view.criteria[1].slack = slack;
    view.criterion_count = 2;
    np_covariance tilt;
    np_interval found;
    np_interval_init(&found);
    nearpath_status status = np_chernoff_bounds(&view, self->run, &tilt, &found);
    *excess = np_bound_add(*excess, found.upper, NP_UP);
    np_interval_clear(&found);
    return status;
}

/* Bounds the excess: the mass that meets the limits of one criterion but not all the others. */
static nearpath_status bound_excess(const plan *self, size_t kept, np_bound *excess) {
    const np_problem *problem = self->problem;
    *excess = np_bound_make(0, 0);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        const np_criterion *other = &problem->criteria[i];
        if (i != kept) {
            status = add_excess(self, kept, i, other->slack + 1, other->longest, excess);
            status = status ? status : add_excess(self, kept, i, 0, other->floor - 1, excess);
        }
    }
    return status;
}

/* The count under one criterion alone is an upper bound and, less the excess, a lower one. */
static nearpath_status count_alone(plan *self, size_t kept, np_bound excess, double eps,
                                   double budget) {
    np_run *run = self->run;
    np_problem view = *self->problem;
    view.criteria[0] = view.criteria[kept];
    view.criterion_count = 1;
    np_interval alone;
    np_interval_init(&alone);
    np_attempt attempt = np_attempt_within(run, budget);
    attempt.options.eps = eps;
    nearpath_status status = NP_ATTEMPT(&attempt, np_plan_one(&view, run, &alone));
    if (alone.guarantee == NEARPATH_EXACT && excess.mantissa == 0) {
        np_interval_copy(self->interval, &alone);
    }
    np_narrow_count(self->problem, np_bound_subtract(alone.lower, excess, NP_DOWN), alone.upper,
                    alone.method, self->interval);
    np_interval_clear(&alone);
    return np_portfolio_excuse(&self->engines, status);
}

/* Where the best tilt leans on one criterion only, the others may hardly matter. */
static nearpath_status try_dominant(plan *self) {
    size_t leaned_on = 0;
    size_t kept = 0;
    for (size_t i = 0; i < self->problem->criterion_count; i++) {
        leaned_on += self->tilt.rates[i] != 0;
        kept = self->tilt.rates[i] != 0 ? i : kept;
    }
    if (leaned_on > 1) {
        return NEARPATH_OK;
    }
    np_bound excess;
    nearpath_status status = bound_excess(self, kept, &excess);
    double eps = self->run->options.eps;
    np_bound tolerable = np_bound_scale(self->interval->upper, fmin(eps, 1) / 2, NP_DOWN);
    if (status || np_bound_compare(excess, tolerable) > 0) {
        return np_portfolio_excuse(&self->engines, status);
    }
    return excess.mantissa == 0 ? count_alone(self, kept, excess, eps, INFINITY)
                                : count_alone(self, kept, excess, eps / 2, NP_WORK_CERTIFICATE);
}

/* ---- The engines in turn ---- */

/* Thinning is worth most on the criterion with the most lengths, which therefore goes last. */
static nearpath_status run_staircase(const np_problem *problem, np_run *run,
                                     np_interval *interval) {
    np_problem view = *problem;
    np_criterion *last = &view.criteria[view.criterion_count - 1];
    for (np_criterion *other = view.criteria; other < last; other++) {
        if (other->floor == 0 && (other->slack > last->slack || last->floor > 0)) {
            np_criterion moved = *last;
            *last = *other;
            *other = moved;
        }
    }
    return np_staircase_several(&view, run, interval);
}

/* Passes over an engine that is known to need more than the budget. */
static nearpath_status try_engine(plan *self, int engine, double budget) {
    static np_count_engine *const engines[] = {np_exact_count, np_spectral_pair, run_staircase};
    np_run *run = self->run;
    if (is_done(self) || self->engines.cost[engine] > fmin(budget, run->work_limit - run->work)) {
        return NEARPATH_OK;
    }
    np_attempt attempt = np_attempt_within(run, budget);
    attempt.options.delta = self->delta;
    nearpath_status status =
        NP_ATTEMPT(&attempt, engines[engine](self->problem, run, self->interval));
    if (engine == NP_STAIRCASE && status == NEARPATH_GAVE_UP && attempt.wanted == 0 &&
        self->delta > 0) {
        /* Too many paths lie within the stretch, so a smaller one may yet converge. */
        self->engines.cost[engine] = 2 * attempt.spent;
        self->delta = self->delta > 1e-9 ? self->delta / 32 : 0;
        return NEARPATH_OK;
    }
    return np_portfolio_learn(&self->engines, engine, &attempt, status);
}

static nearpath_status try_tables(plan *self, double budget) {
    nearpath_status status = try_engine(self, NP_EXACT, budget);
    for (double delta = INFINITY; !status && self->delta < delta;) {
        delta = self->delta;
        status = try_engine(self, NP_STAIRCASE, budget / 2);
    }
    return status;
}

/* Ties can make tables far smaller than any estimate, so they always get a share of what the
 * spectral engine would take. That engine learns its cost from a small budget. */
static nearpath_status try_certified(plan *self) {
    /* Under a limit on work or time, most of it is kept for sampling. */
    const np_run *run = self->run;
    double timed = run->options.seconds > 0 ? np_timed_work(run) / 12 : INFINITY;
    double most = fmin(fmin(NP_WORK_CERTIFICATE, timed), (run->work_limit - run->work) / 4);
    double slice = fmin(NP_WORK_SPECULATIVE, most / 4);
    double small = fmin(NP_WORK_CHEAP_SEVERAL + 1000.0 * self->problem->edge_count, most);
    nearpath_status status = try_engine(self, NP_EXACT, small / 8);
    status = status ? status : try_engine(self, NP_SPECTRAL, small);
    bool exact_in_sight = self->exact_cost <= most;
    if (!status && exact_in_sight && self->exact_cost <= 2 * self->engines.cost[NP_SPECTRAL]) {
        status = try_engine(self, NP_EXACT, 2 * self->exact_cost);
    }
    status = status ? status : try_tables(self, fmin(slice, self->engines.cost[NP_SPECTRAL] / 8));
    status = status ? status : try_engine(self, NP_SPECTRAL, most);
    if (!status && exact_in_sight) {
        status = try_engine(self, NP_EXACT, 2 * self->exact_cost);
    }
    return status ? status : try_tables(self, slice);
}

static nearpath_status try_sampling(plan *self) {
    np_run *run = self->run;
    np_attempt attempt = np_attempt_within(run, fmax(NP_WORK_SAMPLING, np_timed_work(run)));
    /* The deadline stays, but sampling that finds nothing must not use it up. */
    attempt.options.seconds = 0;
    return np_portfolio_excuse(
        &self->engines, NP_ATTEMPT(&attempt, np_sampling_count_at(self->problem, self->tilt.rates,
                                                                  run, self->interval)));
}

static nearpath_status try_listing(plan *self) {
    return np_count_by_listing(self->problem, self->run, self->interval);
}

/* Each limit alone caps the count, often far below Chernoff's bound even at a coarse eps. */
static nearpath_status last_resort(plan *self) {
    np_run *run = self->run;
    nearpath_status status = NEARPATH_OK;
    size_t count = self->problem->criterion_count;
    for (size_t i = 0; !status && !is_done(self) && i < count; i++) {
        status = count_alone(self, i, np_bound_make(INFINITY, 0), 0.25, NP_WORK_SPECULATIVE);
    }
    double most = fmax(NP_WORK_CERTIFICATE / 2, np_timed_work(run));
    for (double budget = NP_WORK_SPECULATIVE; !status && !is_done(self) && budget < most;) {
        budget = fmin(4 * budget, most);
        status = try_tables(self, budget);
    }
    return status;
}

static bool suits_spectral(const np_problem *problem) {
    return problem->criterion_count == 2 && problem->criteria[0].floor == 0 &&
           problem->criteria[1].floor == 0;
}

static nearpath_status try_cheap(plan *self) {
    nearpath_status status = np_exact_cost(self->problem, self->problem->criteria[0].slack,
                                           self->run, &self->exact_cost);
    if (!status && self->exact_cost <= NP_WORK_CHEAP_SEVERAL) {
        status = try_engine(self, NP_EXACT, 4 * NP_WORK_CHEAP_SEVERAL);
    }
    return status || is_done(self)
               ? status
               : np_chernoff_bounds(self->problem, self->run, &self->tilt, self->interval);
}

static nearpath_status choose(const np_problem *problem, np_run *run, np_interval *interval) {
    static nearpath_status (*const stages[])(plan *) = {try_cheap,    try_dominant, try_certified,
                                                        try_sampling, try_listing,  last_resort};
    plan self = {.engines.run = run,
                 .problem = problem,
                 .run = run,
                 .interval = interval,
                 .delta = run->options.delta};
    self.engines.cost[NP_SPECTRAL] = suits_spectral(problem) ? 0 : INFINITY;
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
        nearpath_status status = stages[i](&self);
        if (status || is_done(&self)) {
            return status;
        }
    }
    return np_portfolio_fail(
        &self.engines,
        interval->lower.mantissa > 0
            ? "no method can reach this precision in reasonable time"
            : "no path was found that meets all the limits, and none can be ruled out");
}

/* ---- The entry point ---- */

/* The staircase says nothing until it ends, so it too starts from the cheap bounds. */
static nearpath_status run_named(const np_problem *problem, np_run *run, np_interval *interval) {
    nearpath_method method = run->options.method;
    if (method == NEARPATH_METHOD_EXACT) {
        return np_exact_count(problem, run, interval);
    }
    if (method == NEARPATH_METHOD_SAMPLING) {
        return np_sampling_count(problem, run, interval);
    }
    np_covariance tilt;
    nearpath_status status = np_chernoff_bounds(problem, run, &tilt, interval);
    if (status || np_interval_converged(interval, run->options.eps)) {
        return status;
    }
    return method == NEARPATH_METHOD_SPECTRAL ? np_spectral_pair(problem, run, interval)
                                              : np_staircase_several(problem, run, interval);
}

/* Merging two criteria may have left an empty range, or a single criterion. */
static nearpath_status plan_merged(const np_problem *view, np_run *run, np_interval *interval) {
    for (size_t i = 0; i < view->criterion_count; i++) {
        if (view->criteria[i].floor > view->criteria[i].slack) {
            np_interval_cap(interval, np_bound_make(0, 0));
            return NEARPATH_OK;
        }
    }
    if (view->criterion_count == 1) {
        return np_plan_one(view, run, interval);
    }
    return run->options.method == NEARPATH_METHOD_AUTO ? choose(view, run, interval)
                                                       : run_named(view, run, interval);
}

nearpath_status np_plan_several(const np_problem *problem, np_run *run, np_interval *interval) {
    if (run->options.method == NEARPATH_METHOD_SPECTRAL && !suits_spectral(problem)) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the spectral method %s; use the method auto, exact, staircase or sampling",
                       problem->criterion_count > 2 ? "takes limits on two weights at most"
                                                    : "takes a window only on a single weight");
    }
    np_problem view = *problem;
    nearpath_status status = np_cap_by_total(problem, run, interval, 1);
    status = status ? status : np_merge_redundant(&view, run);
    status = status ? status : plan_merged(&view, run, interval);
    if (interval->method == NEARPATH_METHOD_AUTO) {
        /* The cheap bounds are those of the tilt, as the spectral engine's first are. */
        bool exact = interval->guarantee == NEARPATH_EXACT;
        interval->method = exact ? NEARPATH_METHOD_EXACT : NEARPATH_METHOD_SPECTRAL;
    }
    return status;
}
