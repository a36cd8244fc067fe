#include "planning/shares.h"

#include "planning/budget.h"
#include "planning/draws.h"
#include "queries/curve.h"

#define CHEAP_WORK 3e7

typedef struct tally {
    const np_problem *problem;
    np_run *run;
    np_shares *shares;
    np_draws draws;
    size_t rows;    /* one for each counting thread */
    uint64_t *hits; /* by row and edge */
    uint64_t paths, undecided;
} tally;

typedef struct share_range {
    double lower, upper;
} share_range;

static void know_nothing(tally *self) {
    for (uint32_t e = 0; e < self->problem->edge_count; e++) {
        self->shares->share[e] = 0.5;
        self->shares->lower[e] = 0;
        self->shares->upper[e] = 1;
    }
    self->shares->guarantee = NEARPATH_CERTIFIED;
}

/* Allows for a part `doubt` of the mass that may not qualify after all, and for a total variation
 * of `bias`. Leaving that part out moves a share s to between (s - doubt) / (1 - doubt) and
 * s / (1 - doubt). */
static void widen(tally *self, double doubt, double bias) {
    np_shares *shares = self->shares;
    bias += 3 * self->problem->mass_error + 8 * NP_ROUNDOFF;
    double kept = fmax(1 - doubt - 2 * NP_ROUNDOFF, 0);
    for (uint32_t e = 0; e < self->problem->edge_count; e++) {
        if (shares->upper[e] > 0) {
            shares->lower[e] = fmax(0, 1 - (1 - shares->lower[e] + bias) / kept);
            shares->upper[e] = fmin(1, (shares->upper[e] + bias) / kept);
        }
    }
}

/* Bounds the part of the mass within the limits that rounded weights leave in doubt. */
static nearpath_status measure_doubt(tally *self, double *doubt) {
    np_problem sure = *self->problem;
    bool possible = true;
    for (size_t c = 0; c < sure.criterion_count; c++) {
        np_criterion *criterion = &sure.criteria[c];
        criterion->floor = criterion->sure_floor;
        criterion->slack = criterion->sure_slack;
        possible = possible && criterion->floor <= criterion->slack;
    }
    *doubt = 1;
    np_interval *counts = np_intervals_new(self->run, 2);
    nearpath_status status = counts ? NEARPATH_OK : np_run_refused(self->run);
    for (size_t i = 0; !status && possible && i < 2; i++) {
        status = np_exact_count(i == 0 ? &sure : self->problem, self->run, &counts[i]);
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

/* Sets `*done` unless doubtful paths, which sampling may decide, leave the shares too wide. */
static nearpath_status try_exact(tally *self, const np_limit_check *judge, double budget,
                                 bool *done) {
    np_shares *shares = self->shares;
    double outer = np_budget_begin(self->run, budget);
    double doubt = 0;
    nearpath_status status =
        np_exact_shares(self->problem, self->run, shares->lower, shares->upper);
    if (!status && judge->problem) {
        status = measure_doubt(self, &doubt);
    }
    self->run->work_limit = outer;
    if (status) {
        know_nothing(self);
        return status;
    }
    for (uint32_t e = 0; e < self->problem->edge_count; e++) {
        shares->share[e] = simplest_between(shares->lower[e], shares->upper[e]);
    }
    shares->guarantee = NEARPATH_EXACT;
    if (doubt > 0 || self->problem->mass_error > 0) {
        shares->guarantee = NEARPATH_CERTIFIED;
        widen(self, doubt, 0);
    }
    *done = doubt < self->run->options.eps / 2;
    return NEARPATH_OK;
}

/* Chernoff: n draws show a share q or one further from the true p with a probability of at most
 * e^(-n KL(q, p)). This is the p on the side of `end`, 0 or 1, at which KL reaches `divergence`. */
static double confidence_bound(double q, double divergence, double end) {
    double inside = q;
    for (int step = 0; step < 32 && inside != end; step++) {
        double p = (inside + end) / 2;
        double kl = (q > 0 ? q * log(q / p) : 0) + (q < 1 ? (1 - q) * log((1 - q) / (1 - p)) : 0);
        /* The addition outweighs the rounding of the logarithms. */
        *(kl > divergence * 1.001 + 1e-14 ? &end : &inside) = p;
    }
    return end;
}

/* Minus the logarithm of the risk that each bound may take. Half of the user's risk is for the
 * planned end, and the rest for the `planned` other numbers of paths at which work may stop. */
static double surprise(const tally *self, double planned) {
    double bounds = 2.0 * (self->problem->edge_count + 1);
    return log(2 * bounds * planned / (1 - self->run->options.confidence));
}

/* Enough by Hoeffding's inequality, which the bound above is never worse than. */
static double paths_needed(const tally *self) {
    double eps = fmin(self->run->options.eps, 1) * 0.98;
    return ceil(fmin(surprise(self, 1) / (2 * eps * eps) + 4 * surprise(self, 1) / eps, 0x1p53));
}

static void count_hits(tally *self, uint64_t needed) {
    const np_draws *draws = &self->draws;
    size_t count = 0;
    for (; count < draws->count && self->paths < needed; count++) {
        self->paths += draws->batch[count].route.count > 0;
        self->undecided += draws->batch[count].undecided;
    }
#pragma omp parallel for num_threads((int)self->rows) if (count > 64)
    for (size_t row = 0; row < self->rows; row++) {
        uint64_t *hits = self->hits + row * self->problem->edge_count;
        for (size_t i = row; i < count; i += self->rows) {
            np_route route = draws->batch[i].route;
            for (uint32_t step = 0; step < route.count; step++) {
                hits[route.edges[step]]++;
            }
        }
    }
}

static void bound_shares(tally *self, double needed) {
    enum { REMEMBERED = 1024 };
    np_shares *shares = self->shares;
    size_t edge_count = self->problem->edge_count;
    double paths = (double)self->paths;
    double divergence = surprise(self, paths < needed ? needed : 1) / paths;
    share_range rare[REMEMBERED] = {{0}}; /* by hits: most edges of a large graph have few */
    for (size_t e = 0; e < edge_count; e++) {
        uint64_t hits = 0;
        for (size_t row = 0; row < self->rows; row++) {
            hits += self->hits[row * edge_count + e];
        }
        share_range fresh = {0};
        share_range *range = hits < REMEMBERED ? &rare[hits] : &fresh;
        shares->share[e] = (double)hits / paths;
        if (range->upper == 0) {
            range->lower = confidence_bound(shares->share[e], divergence, 0);
            range->upper = confidence_bound(shares->share[e], divergence, 1);
        }
        shares->lower[e] = range->lower;
        shares->upper[e] = range->upper;
    }
    double doubt = confidence_bound((double)self->undecided / paths, divergence, 1);
    widen(self, self->draws.judge->problem ? doubt : 0, self->draws.sampler->bias);
    shares->guarantee = NEARPATH_PROBABILISTIC;
}

static nearpath_status sample_shares(tally *self) {
    np_run *run = self->run;
    size_t row_bytes = self->problem->edge_count * sizeof *self->hits;
    size_t room = np_run_bytes_left(run) / 4 / row_bytes + 1;
    self->rows = room < (size_t)run->options.threads ? room : (size_t)run->options.threads;
    self->hits = np_run_zeroed(run, self->rows, row_bytes);
    if (!self->hits) {
        return np_run_refused(run);
    }
    double needed = paths_needed(self);
    nearpath_status status = NEARPATH_OK;
    while (!status && (double)self->paths < needed) {
        np_run_report(run, "sampling", (double)self->paths / needed);
        status = np_draws_batch(&self->draws, run);
        if (!status) {
            count_hits(self, (uint64_t)needed);
        }
    }
    if (self->paths > 0) {
        bound_shares(self, needed);
    }
    return status;
}

static nearpath_status plan(tally *self, const np_limit_check *judge) {
    const np_problem *problem = self->problem;
    np_run *run = self->run;
    bool free_choice = run->options.method == NEARPATH_METHOD_AUTO;
    bool done = false;
    if (run->options.method == NEARPATH_METHOD_EXACT) {
        return try_exact(self, judge, INFINITY, &done);
    }
    double budget = CHEAP_WORK + 300.0 * problem->edge_count;
    nearpath_status status = free_choice ? try_exact(self, judge, budget, &done) : NEARPATH_OK;
    if (done || (status && !np_is_setback(status))) {
        return status;
    }
    bool too_dear = status == NEARPATH_GAVE_UP;
    status = np_draws_start(&self->draws, problem, judge, paths_needed(self), run);
    if (status) {
        return status;
    }
    if (!self->draws.sampler) {
        for (uint32_t e = 0; e < problem->edge_count; e++) {
            self->shares->upper[e] = 0;
        }
        self->shares->guarantee = NEARPATH_EXACT;
        return NEARPATH_OK;
    }
    double sampling_work = self->draws.work_per_path * paths_needed(self);
    if (too_dear && sampling_work > 4 * budget) {
        status = try_exact(self, judge, sampling_work / 2, &done);
    }
    return done || (status && !np_is_setback(status)) ? status : sample_shares(self);
}

nearpath_status np_plan_shares(const np_problem *problem, const np_limit_check *judge, np_run *run,
                               np_shares *shares) {
    np_problem view = np_binding_criteria(problem);
    tally self = {.problem = &view, .run = run, .shares = shares};
    know_nothing(&self);
    nearpath_status status = plan(&self, judge);
    np_draws_release(&self.draws, run);
    np_run_free(run, self.hits);
    return status;
}
