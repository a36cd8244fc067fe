/* The paper's schemes for several limits. Dense tables go first where they promise to be cheaper,
 * and then staircases, which always get there. Passes grow finer until the interval converges or
 * is proved to keep the paper's promise. */
#include <math.h>

#include "base/attempt.h"
#include "base/error.h"
#include "engines/engine.h"
#include "engines/staircase/dense_pair.h"
#include "engines/staircase/drift.h"
#include "engines/staircase/passes.h"
#include "engines/staircase/row_passes.h"
#include "engines/tilt/chernoff.h"

enum { DENSE_ROUNDS = 4, GUESSES = 3 };

/* For ln(upper / lower) in a first pass, which shows what a fine one will cost. */
static const double dense_first_gap = 1.5;
static const double first_coarseness = 0.6;

typedef struct scheme {
    const np_problem *problem;
    np_run *run;
    np_interval *interval;
    np_covariance tilt;
    double goal;       /* for ln(upper / lower) */
    np_promise proved; /* the best of all passes */
    bool finished;
} scheme;

static np_bound lesser(np_bound a, np_bound b) { return np_bound_compare(a, b) < 0 ? a : b; }
static np_bound greater(np_bound a, np_bound b) { return np_bound_compare(a, b) > 0 ? a : b; }

static void learn(scheme *self, const np_promise *found) {
    np_interval *interval = self->interval;
    np_narrow_count(self->problem, found->lower, found->upper, NEARPATH_METHOD_STAIRCASE, interval);
    np_promise *proved = &self->proved;
    proved->lower = greater(proved->lower, found->lower);
    proved->upper = lesser(proved->upper, found->upper);
    proved->inner_upper = lesser(lesser(proved->inner_upper, found->inner_upper), proved->upper);
    proved->outer_lower = greater(greater(proved->outer_lower, found->outer_lower), proved->lower);
    self->finished = np_interval_converged(interval, self->run->options.eps);
}

/* The logarithm of the factor within which the promise is proved. */
static double promise_gap(const np_promise *bounds) {
    bool empty = bounds->inner_upper.mantissa == 0;
    return fmax(empty ? 0 : np_log_gap(bounds->lower, bounds->inner_upper),
                np_log_gap(bounds->outer_lower, bounds->upper));
}

/* The likely share of the tilted paths that is near enough to one limit to count. */
static double likely_hit(const scheme *self, size_t criterion) {
    double deviation = sqrt(fmax(self->tilt.covariance[criterion][criterion], 0));
    return 1 / (1 + 2.5 * fabs(self->tilt.rates[criterion]) * deviation);
}

/* At the count, from the tilt and from what is known. */
static np_bound guess_count(const scheme *self) {
    double log_count = self->tilt.log_sum;
    for (size_t i = 0; i < self->problem->criterion_count; i++) {
        log_count += log(likely_hit(self, i));
    }
    np_bound guess = np_bound_exp(isfinite(log_count) ? log_count : 0, NP_DOWN);
    return greater(lesser(guess, self->interval->upper), self->interval->lower);
}

/* ---- Staircases ---- */

/* A guess far above the count wastes the pass, and one far below it wastes time. In the end the
 * guess is a lower bound, which may be 0, and the coarseness falls by a fifth or more each pass. */
static void aim_rows(const scheme *self, const np_promise *found, double goal, int count,
                     np_row_passes *passes) {
    np_bound lower = self->proved.lower;
    double gap = promise_gap(found);
    double excess = np_bound_log(passes->guess) - np_bound_log(lower);
    if (passes->guess.mantissa > 0 && excess > 1.5) {
        np_bound high = lesser(passes->guess, self->proved.inner_upper);
        double fall = fmin((np_bound_log(high) - np_bound_log(lower)) / 2, 3.0 * count);
        passes->guess = count < GUESSES && high.mantissa > 0
                            ? np_bound_scale(high, exp(-fall), NP_DOWN)
                            : lower;
        return;
    }
    passes->guess = greater(passes->guess, lower);
    passes->coarseness *= fmax(fmin(0.9 * goal / gap, 0.8), 0.01);
}

/* Where budgets are rounded, half of eps is left for the paths that they leave in doubt, unless
 * those are known to be too many for it. */
static double goal_of_rows(const scheme *self, const np_row_passes *passes) {
    double doubt = np_bound_log(self->proved.outer_lower) - np_bound_log(self->proved.inner_upper);
    return fmin(passes->stretched && !(doubt > self->goal) ? self->goal / 2 : self->goal, 2);
}

static nearpath_status refine_rows(scheme *self, np_row_passes *passes) {
    double goal = goal_of_rows(self, passes);
    bool coarse_first = passes->work > NP_WORK_CHEAP_SEVERAL && 4 * goal < first_coarseness;
    passes->coarseness = coarse_first ? first_coarseness : goal;
    passes->guess = guess_count(self);
    for (size_t i = 0; i + 1 < self->problem->criterion_count; i++) {
        passes->boost = fmin(passes->boost / likely_hit(self, i), 1000);
    }
    for (int count = 1; !self->finished; count++) {
        np_promise found;
        double rounding = 0;
        nearpath_status status = np_row_passes_run(passes, &found, &rounding);
        if (status) {
            return status;
        }
        learn(self, &found);
        goal = goal_of_rows(self, passes);
        self->finished |= passes->stretched && promise_gap(&self->proved) <= goal;
        /* At such a coarseness thinning cannot be what keeps the bounds apart. */
        if (!self->finished && (2.5 * rounding > goal || passes->coarseness < 1e-8 * goal)) {
            self->finished = true;
            return np_exact_count(self->problem, self->run, self->interval);
        }
        aim_rows(self, &found, goal, count, passes);
    }
    return NEARPATH_OK;
}

static nearpath_status run_staircases(scheme *self) {
    np_row_passes passes;
    nearpath_status status =
        np_row_passes_open(self->problem, self->tilt.rates, self->run, &passes);
    status = status ? status : refine_rows(self, &passes);
    np_row_passes_close(&passes);
    return status;
}

/* ---- Dense tables ---- */

static double slack_of(const scheme *self, size_t criterion) {
    return np_length_to_double(self->problem->criteria[criterion].slack);
}

/* A limit that every path meets may have been typed far higher, and so cannot be moved. */
static np_length stretch_of(const scheme *self) {
    const np_criterion *first = &self->problem->criteria[0];
    return first->slack < first->longest ? np_stretch(first->slack, self->run->options.delta) : 0;
}

static bool is_exact(const np_pair_grid *grid) {
    return grid->units[0] == 1 && grid->units[1] == 1;
}

/* The likely share of the Chernoff bound that qualifies. */
static double likely_share(const scheme *self) {
    np_bound count = guess_count(self);
    if (self->proved.lower.mantissa > 0) {
        count = lesser(count, np_bound_scale(self->proved.lower, 2, NP_DOWN));
    }
    return exp(fmin(np_bound_log(count) - self->tilt.log_sum, 0));
}

/* The two weights share the gap evenly, unless one needs no rounding. */
static np_pair_grid grid_for(const scheme *self, double gap) {
    const np_problem *problem = self->problem;
    np_pair_grid grid = {.stretch = stretch_of(self)};
    double units[2];
    for (size_t i = 0; i < 2; i++) {
        grid.rates[i] = self->tilt.rates[i];
        units[i] = gap / 2 / (grid.rates[i] * np_likely_margins(problem->depth));
    }
    for (size_t i = 0; i < 2; i++) {
        double unit = units[i] >= 2 && units[1 - i] < 2 ? 2 * units[i] : units[i];
        grid.units[i] = (np_length)np_usable_unit(fmin(unit, slack_of(self, i) + 1));
    }
    grid.loss = (is_exact(&grid) ? 0.5 : 0.12) * fmin(gap, 1) * likely_share(self);
    return grid;
}

/* In proportion to the work of a pass: the cells of a table halfway, which holds an ellipse. */
static double table_cells(const scheme *self, const np_pair_grid *grid) {
    const double(*covariance)[NP_MAX_CRITERIA] = self->tilt.covariance;
    double explained = covariance[0][1] * covariance[0][1] / fmax(covariance[0][0], 1e-9);
    const double variances[2] = {covariance[0][0], covariance[1][1] - explained};
    double cells = 1;
    for (size_t i = 0; i < 2; i++) {
        double unit = np_length_to_double(grid->units[i]);
        if (slack_of(self, i) / unit > NP_MOST_PAIR_UNITS / 2) {
            return INFINITY;
        }
        cells *= fmin(6 * sqrt(fmax(variances[i], 0)), slack_of(self, i)) / unit + (i ? 40 : 1);
    }
    return cells;
}

/* The gap is proportional to the units, unless many paths lie right at a limit. Then this stops. */
static nearpath_status refine_dense(scheme *self, double wanted, double cell_work) {
    double aim = wanted;
    bool promising = true;
    bool lossless = false;
    nearpath_status status = NEARPATH_OK;
    for (int round = 0; !status && promising && !self->finished && round < DENSE_ROUNDS; round++) {
        np_pair_grid grid = grid_for(self, aim);
        grid.loss = lossless ? 0 : grid.loss;
        double work = cell_work * table_cells(self, &grid);
        if (!isfinite(work)) {
            break;
        }
        np_promise found;
        double smooth = 0;
        status = np_run_afford(self->run, work / 2);
        status =
            status ? status : np_dense_pair_pass(self->problem, &grid, self->run, &found, &smooth);
        if (!status) {
            learn(self, &found);
            double gap = np_log_gap(found.lower, found.upper);
            bool may_converge = wanted < self->goal && round == 0 && gap < 2 * self->goal;
            self->finished |= grid.stretch > 0 && !may_converge && gap < 1.5 * wanted &&
                              promise_gap(&self->proved) <= self->goal;
            /* Should the count be far below its Chernoff bound, an exact grid leaves nothing out.
             */
            promising = is_exact(&grid) ? !lossless : gap < 2 * smooth + 0.2 * aim;
            lossless = is_exact(&grid);
            aim *= fmax(fmin(wanted / gap, 0.8), 0.3);
        }
    }
    return status;
}

/* Corrects `*cell_work`, the work of a pass for each of table_cells, and shows whether the count is
 * smooth enough for rounding. */
static nearpath_status try_coarse(scheme *self, const np_pair_grid *grid, double *cell_work,
                                  bool *smooth_enough) {
    np_promise found;
    double smooth = 0;
    double began = self->run->work;
    nearpath_status status = np_dense_pair_pass(self->problem, grid, self->run, &found, &smooth);
    if (!status) {
        learn(self, &found);
        double work = self->run->work - began - 2 * NP_COST_ROUNDING * self->problem->edge_count;
        *cell_work = fmax(work / table_cells(self, grid), *cell_work / 1000);
        *smooth_enough = np_log_gap(found.lower, found.upper) < 2 * smooth + 1;
    }
    return status;
}

/* Few paths, or ties, can make staircases far cheaper than any estimate, so they get a share of
 * what the dense tables would take. A stretch lets the gap be as wide as moving the first limit by
 * it would make it, and somewhat less is asked for. */
static nearpath_status try_dense(scheme *self) {
    np_run *run = self->run;
    np_length stretch = stretch_of(self);
    double stretch_gap = self->tilt.rates[0] * np_length_to_double(stretch);
    double wanted = fmin(fmax(0.9 * self->goal, 0.9 * stretch_gap), 3);
    np_pair_grid fine = grid_for(self, wanted);
    np_pair_grid coarse = grid_for(self, dense_first_gap);
    double cells = table_cells(self, &fine);
    double cell_work = NP_COST_DENSE_CELL * self->problem->edge_count / 2;
    bool smooth_enough = true;
    nearpath_status status = NEARPATH_OK;
    if (cell_work * cells > NP_WORK_CHEAP_SEVERAL && 8 * table_cells(self, &coarse) < cells) {
        status = try_coarse(self, &coarse, &cell_work, &smooth_enough);
    }
    if (status || self->finished || !isfinite(cells) || !(smooth_enough || is_exact(&fine))) {
        return status;
    }
    np_attempt attempt = np_attempt_within(run, cell_work * cells / 16);
    status = NP_ATTEMPT(&attempt, run_staircases(self));
    self->finished &= !status;
    status = np_optional(run, status);
    return status ? status : refine_dense(self, wanted, cell_work);
}

nearpath_status np_staircase_several(const np_problem *problem, np_run *run,
                                     np_interval *interval) {
    scheme self = {.problem = problem,
                   .run = run,
                   .interval = interval,
                   .goal = log1p(0.998 * run->options.eps),
                   .proved = {.upper = {INFINITY, 0}, .inner_upper = {INFINITY, 0}}};
    bool pair = problem->criterion_count == 2 && problem->criteria[0].floor == 0 &&
                problem->criteria[1].floor == 0;
    nearpath_status status =
        np_rates_choose(problem, pair ? NP_POSITIVE_RATES : NP_LEAST_SUM, run, &self.tilt);
    if (!status && pair) {
        status = try_dense(&self);
        /* Staircases may fit where dense tables do not. */
        status = status == NEARPATH_MEMORY_LIMIT ? np_optional(run, status) : status;
    }
    if (!status && !self.finished) {
        status = run_staircases(&self);
    }
    if (status || np_interval_converged(interval, run->options.eps)) {
        return status;
    }
    return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                   "too many paths lie within the stretch of a limit; try a smaller delta");
}
