/* The planner for the shares of a DAG's edges: exact flows, the spectral method, or sampling. */
#include "planning/shares.h"

#include "base/attempt.h"
#include "base/error.h"
#include "engines/spectral/dag/shares.h"
#include "graph/family.h"
#include "planning/curve.h"

typedef struct plan {
    const np_problem *problem;
    const np_limit_check *check;
    np_run *run;
    np_shares *shares;
    bool done;
} plan;

/* Bounds the part of the mass within the limits that rounded weights leave in doubt. */
static nearpath_status measure_doubt(plan *self, np_count_engine *count, double *doubt) {
    np_problem sure = np_sure_view(self->problem);
    bool possible = true;
    for (size_t c = 0; c < sure.criterion_count; c++) {
        possible = possible && sure.criteria[c].floor <= sure.criteria[c].slack;
    }
    *doubt = 1;
    np_interval *counts = np_intervals_new(self->run, 2);
    nearpath_status status = counts ? NEARPATH_OK : np_run_refused(self->run);
    for (size_t i = 0; !status && possible && i < 2; i++) {
        status = count(i == 0 ? &sure : self->problem, self->run, &counts[i]);
    }
    if (!status && possible) {
        np_bound unsure = np_bound_subtract(counts[1].upper, counts[0].lower, NP_UP);
        *doubt = np_same_exact_count(&counts[0], &counts[1])
                     ? 0
                     : np_bound_to_double(np_bound_divide(unsure, counts[1].lower, NP_UP), NP_UP);
    }
    np_intervals_free(self->run, counts, 2);
    return status;
}

/* The middle, rounded to 12 digits if that stays between the bounds: equal shares then come out
 * equal, and a half is 0.5. */
static double simplest_between(double lower, double upper) {
    double middle = (lower + upper) / 2;
    double rounded = round(middle * 1e12) / 1e12;
    return lower <= rounded && rounded <= upper ? rounded : middle;
}

/* Gives the whole share of an undirected edge to the first of its arcs. */
static void join_arcs(const np_problem *problem, np_shares *shares) {
    for (uint32_t e = 1; e < problem->edge_count; e++) {
        if (np_is_second_arc(problem, e)) {
            shares->lower[e - 1] =
                (shares->lower[e - 1] + shares->lower[e]) * (1 - 4 * NP_ROUNDOFF);
            shares->upper[e - 1] =
                fmin((shares->upper[e - 1] + shares->upper[e]) * (1 + 4 * NP_ROUNDOFF), 1);
            shares->lower[e] = shares->upper[e] = 0;
        }
    }
}

/* Sets `done` unless doubtful paths, which sampling may decide, leave the shares too wide. */
static nearpath_status share_exactly(plan *self) {
    np_shares *shares = self->shares;
    double doubt = 0;
    const np_problem *problem = self->problem;
    nearpath_guarantee guarantee = NEARPATH_EXACT;
    nearpath_status status =
        problem->family
            ? problem->family->shares(problem, self->run, shares->lower, shares->upper, &guarantee)
            : np_exact_shares(problem, self->run, shares->lower, shares->upper);
    if (!status && problem->family) {
        join_arcs(problem, shares);
    }
    if (!status && self->check->problem) {
        status =
            measure_doubt(self, problem->family ? problem->family->count : np_exact_count, &doubt);
    }
    if (status) {
        np_shares_reset(shares, self->problem);
        return status;
    }
    for (uint32_t e = 0; e < self->problem->edge_count; e++) {
        shares->share[e] = simplest_between(shares->lower[e], shares->upper[e]);
    }
    shares->guarantee = guarantee;
    if (doubt > 0 || self->problem->mass_error > 0) {
        shares->guarantee = NEARPATH_CERTIFIED;
        np_shares_widen(shares, self->problem, doubt, 0);
    }
    self->done = doubt < self->run->options.eps / 2;
    return NEARPATH_OK;
}

static bool has_one_limit(const np_problem *problem) {
    return !problem->family && problem->criterion_count == 1 && problem->criteria[0].floor == 0 &&
           problem->criteria[0].sure_floor == 0;
}

static nearpath_status count_spectrally(const np_problem *problem, np_run *run,
                                        np_interval *count) {
    return np_spectral_curve(problem, run, (np_curve){1, &problem->criteria[0].slack, count});
}

/* Cuts the figures to four digits beyond eps, the bounds outward, and moves each share to within
 * eps of both where it can. Returns whether it could for all. */
static bool tidy(np_shares *shares, uint32_t count, double eps) {
    double unit = 1e4;
    while (unit * eps < 1e4 && unit < 1e15) {
        unit *= 10;
    }
    double reach = floor(eps * unit * (1 - 1e-9) - 1);
    bool within = true;
    for (uint32_t e = 0; e < count; e++) {
        double low = (double)(int64_t)(shares->lower[e] * unit * (1 - 4 * NP_ROUNDOFF));
        double high = (double)(int64_t)(shares->upper[e] * unit * (1 + 4 * NP_ROUNDOFF) + 1);
        double share = (double)(int64_t)(shares->share[e] * unit + 0.5);
        high = high < unit ? high : unit;
        if (high - share > reach || share - low > reach) {
            share = floor((low + high) / 2);
            within &= high - share <= reach;
        }
        shares->share[e] = share / unit;
        shares->lower[e] = low / unit;
        shares->upper[e] = high / unit;
    }
    return within;
}

/* The counts that bound the doubt of rounded weights are as narrow as one side of a share. */
static nearpath_status share_spectrally(plan *self) {
    const np_problem *problem = self->problem;
    np_shares *shares = self->shares;
    double eps = self->run->options.eps;
    double doubt = 0;
    np_attempt attempt = np_attempt_within(self->run, INFINITY);
    attempt.options.eps = self->check->problem ? eps / 2 : eps;
    nearpath_status status =
        NP_ATTEMPT(&attempt, np_spectral_shares(problem, self->run, shares->share, shares->lower,
                                                shares->upper));
    if (!status && self->check->problem) {
        attempt.options.eps = fmin(eps, 1) / 3;
        status = NP_ATTEMPT(&attempt, measure_doubt(self, count_spectrally, &doubt));
    }
    if (status) {
        np_shares_reset(shares, problem);
        return status;
    }
    shares->guarantee = NEARPATH_CERTIFIED;
    if (doubt > 0 || problem->mass_error > 0) {
        np_shares_widen(shares, problem, doubt, 0);
    }
    self->done = tidy(shares, problem->edge_count, eps);
    return NEARPATH_OK;
}

/* The spectral method gets about what sampling would take. */
static nearpath_status try_spectrally(plan *self, double cheap, double paths) {
    np_attempt attempt = np_attempt_within(self->run, 10 * cheap + NP_COST_SAMPLED_EDGE * paths *
                                                                       self->problem->depth);
    return np_optional(self->run, NP_ATTEMPT(&attempt, share_spectrally(self)));
}

/* The flows get a small budget first. Once trials have shown what sampling will cost, they get half
 * of that, which makes the whole at most half as dear again. */
static nearpath_status choose(plan *self, np_draws *draws) {
    np_run *run = self->run;
    double cheap = NP_WORK_CHEAP_SHARES + 300.0 * self->problem->edge_count;
    double paths = np_shares_paths_needed(self->problem, run);
    bool large = np_favours_tilt(self->problem);
    nearpath_status status = large ? try_spectrally(self, cheap, paths) : NEARPATH_OK;
    if (status || self->done) {
        return status;
    }
    /* A family knows best what its shares are worth, and gives up by itself. */
    np_attempt attempt = np_attempt_within(run, self->problem->family ? INFINITY : cheap);
    status = NP_ATTEMPT(&attempt, share_exactly(self));
    if (self->done || np_optional(run, status)) {
        return status;
    }
    bool too_dear = status == NEARPATH_GAVE_UP;
    if (status && !large && has_one_limit(self->problem)) {
        status = try_spectrally(self, cheap, paths);
        if (status || self->done) {
            return status;
        }
    }
    status = np_draws_start(draws, self->problem, self->check, paths, run);
    if (!status && too_dear && draws->sampler &&
        draws->work_per_path * paths > 4 * attempt.budget) {
        attempt.budget = draws->work_per_path * paths / 2;
        status = np_optional(run, NP_ATTEMPT(&attempt, share_exactly(self)));
    }
    return status || self->done ? status : np_shares_from_draws(draws, run, self->shares);
}

nearpath_status np_plan_shares(const np_problem *problem, const np_limit_check *check, np_run *run,
                               np_shares *shares) {
    nearpath_method method = run->options.method;
    if (method == NEARPATH_METHOD_SAMPLING || method == NEARPATH_METHOD_STAIRCASE) {
        return np_sampled_shares(problem, check, run, shares);
    }
    np_problem view = np_binding_criteria(problem);
    plan self = {.problem = &view, .check = check, .run = run, .shares = shares};
    np_shares_reset(shares, problem);
    if (method == NEARPATH_METHOD_SPECTRAL && !problem->family) {
        return has_one_limit(&view)
                   ? share_spectrally(&self)
                   : NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                             "the spectral method bounds the shares of the edges under one limit "
                             "only; use the method auto, exact or sampling");
    }
    np_draws draws = {0};
    nearpath_status status =
        method == NEARPATH_METHOD_AUTO ? choose(&self, &draws) : share_exactly(&self);
    np_draws_release(&draws, run);
    return status;
}
