/* The staircase engine: dense tables while they promise to be cheaper, then thinned staircases,
 * which always get there. */
#include <math.h>

#include "base/attempt.h"
#include "engines/staircase/dense.h"
#include "engines/staircase/drift.h"
#include "engines/staircase/passes.h"
#include "engines/staircase/plain_table.h"

/* More open points than this share one pass that is fine at every length. */
enum { FEW_POINTS = 8, DENSE_ROUNDS = 4 };

static const double first_gap = 0.2;
static const double most_cells = 0x1p48;

/* The open points, of which the last is the one that the tilt aims at. */
typedef struct open_points {
    np_run *run;
    np_curve curve;
    size_t open;
    np_problem view;
    np_moments moments;
    np_forecast steps;
    double goal; /* for ln(upper / lower) */
} open_points;

static bool is_open(const open_points *self, size_t point) {
    return !np_interval_converged(&self->curve.intervals[point], self->run->options.eps);
}

/* Drops the converged points from both ends, and says whether any are left. */
static bool find_open(open_points *self) {
    np_curve *curve = &self->curve;
    while (curve->count > 0 && !is_open(self, curve->count - 1)) {
        curve->count--;
    }
    while (curve->count > 0 && !is_open(self, 0)) {
        *curve = (np_curve){curve->count - 1, curve->limits + 1, curve->intervals + 1};
    }
    self->open = 0;
    for (size_t i = 0; i < curve->count; i++) {
        self->open += is_open(self, i);
    }
    return self->open > 0;
}

static nearpath_status forecast_steps(const np_problem *view, np_length tightest, double hit,
                                      np_run *run, np_forecast *forecast) {
    double steps = 0.7 * view->depth / hit / log1p(run->options.eps) + 16;
    return np_forecast_sweeps(view, tightest, (np_sweep_costs){NP_COST_STEP, NP_COST_STEP, steps},
                              run, forecast);
}

static nearpath_status aim_at_last(open_points *self, const np_problem *problem) {
    self->view = np_view_up_to(problem, self->curve.limits[self->curve.count - 1]);
    nearpath_status status = np_tilt_choose(&self->view, self->run, &self->moments);
    return status ? status
                  : forecast_steps(&self->view, self->curve.limits[0],
                                   np_likely_hit(&self->moments), self->run, &self->steps);
}

/* If every edge had its share of the tilt. Most graphs do far better, in either kind of table. */
static double dense_work(const open_points *self, double unit) {
    double edges = self->view.edge_count;
    double cells = fmin(self->steps.cells, edges * (12 * self->moments.deviation + unit)) / unit;
    return (unit > 1 ? NP_COST_ROUNDING : NP_COST_DENSE_EDGE) * edges + NP_COST_DENSE_CELL * cells;
}

static nearpath_status try_grid(open_points *self, double unit, double loss, np_gaps *gaps) {
    double slack = np_length_to_double(self->view.criteria[0].slack);
    *gaps = (np_gaps){INFINITY, 0};
    if (slack / unit > most_cells || unit > 2 * slack + 1) {
        return NEARPATH_OK;
    }
    double hit = np_likely_hit(&self->moments);
    np_bound known = self->curve.intervals[self->curve.count - 1].lower;
    if (known.mantissa > 0) {
        hit = fmax(fmin(hit, exp(np_bound_log(known) - self->moments.log_sum)), 1e-6 * hit);
    }
    /* The lower points lie in the tail of this tilt. */
    loss *= self->open <= 2 ? 1 : unit > 1 ? 1e-8 : 0;
    np_grid grid = {(np_length)unit, self->moments.rate, loss * hit};
    return np_dense_pass(&self->view, grid, self->run, self->curve, gaps);
}

/* The gap is proportional to the unit, unless many paths lie right at the limit. Then this stops.
 * It corrects `*unit_work`, the estimate for a unit of 1, as it goes. */
static nearpath_status try_rounded(open_points *self, double *unit_work) {
    double goal = fmin(self->goal * (self->open > 2 ? 0.7 : 0.95), 1);
    double unit_per_gap = 1 / (self->moments.rate * np_likely_margins(self->view.depth));
    double aim = fmax(goal, first_gap);
    double unit = np_usable_unit(aim * unit_per_gap);
    double last_unit = np_usable_unit(goal * unit_per_gap);
    double work = dense_work(self, last_unit);
    bool promising = work < self->steps.halves && (2 * work < *unit_work || *unit_work > 1e8);
    nearpath_status status = NEARPATH_OK;
    for (int round = 0; !status && promising && unit > 1 && round < DENSE_ROUNDS; round++) {
        double began = self->run->work + NP_COST_ROUNDING * self->view.edge_count;
        np_gaps gaps;
        status = try_grid(self, unit, 0.04 * aim, &gaps);
        /* A pass with a smaller unit has wider margins and bands, since it may lose less. */
        double widening = round == 0 && aim > goal ? 1 + 0.07 * log(aim / goal) : 1;
        double next = np_usable_unit(unit * fmin(goal / widening / fmax(gaps.found, 1e-300), 0.8));
        double cell_work = fmax(self->run->work - began, 0) * unit * widening;
        *unit_work = fmin(*unit_work, cell_work + NP_COST_DENSE_EDGE * self->view.edge_count);
        work = cell_work / next;
        promising = is_open(self, self->curve.count - 1) && next > 1 &&
                    gaps.found < 2 * gaps.smooth + 0.2 * aim && work < self->steps.halves;
        if (!status && promising) {
            status = np_run_afford(self->run, 0.7 * work);
        }
        unit = next;
        aim = goal;
    }
    return status;
}

static nearpath_status try_dense(open_points *self) {
    size_t last = self->curve.count - 1;
    double work = dense_work(self, 1);
    nearpath_status status = try_rounded(self, &work);
    /* Should the count be far below its Chernoff bound, the second try leaves nothing out. */
    for (int round = 0; !status && round < 2 && work < self->steps.halves; round++) {
        np_gaps gaps;
        if (is_open(self, last)) {
            status = try_grid(self, 1, round ? 0 : 0.1 * fmin(self->goal, 1), &gaps);
        }
    }
    /* Staircases may fit where dense tables do not. */
    return status == NEARPATH_MEMORY_LIMIT ? np_optional(self->run, status) : status;
}

/* Leaves in `worst` the widest bounds among the open points from `first` on, or zeros. */
static nearpath_status read_points(const open_points *self, const np_passes *passes, size_t first,
                                   np_stair_bounds *worst) {
    double widest = -1;
    for (size_t i = 0; i < self->curve.count; i++) {
        np_stair_bounds bounds;
        if (!is_open(self, i)) {
            continue;
        }
        nearpath_status status = np_passes_read(passes, self->curve.limits[i], &bounds);
        if (status) {
            return status;
        }
        np_interval_narrow(&self->curve.intervals[i], bounds.lower, bounds.upper,
                           NEARPATH_METHOD_STAIRCASE);
        double gap = np_log_gap(bounds.lower, bounds.upper);
        if (i >= first && is_open(self, i) && gap > widest) {
            widest = gap;
            *worst = bounds;
        }
    }
    return NEARPATH_OK;
}

/* Each point costs a join, which is nearly free only when the target is alone beyond the cut. */
static uint32_t choose_cut(const open_points *self) {
    double joins = 4.0 * (double)self->open / self->view.depth;
    bool meet = self->open <= 2 || self->steps.halves * (1 + joins) < 1.5 * self->steps.whole;
    return meet ? self->steps.cut : self->view.vertex_count - 1;
}

static nearpath_status refine_staircases(open_points *self) {
    bool guided = self->open <= FEW_POINTS;
    np_passes passes;
    nearpath_status status = np_passes_open(&self->view, self->curve.limits[0], choose_cut(self),
                                            guided ? &self->moments : NULL, self->run, &passes);
    if (self->steps.halves < 1e6 || self->goal > passes.coarseness) {
        passes.coarseness = fmin(self->goal, 2);
    }
    passes.work = self->steps.halves * fmin(self->goal / passes.coarseness, 1);
    bool beyond_doubles = false;
    while (!status && !beyond_doubles) {
        np_stair_bounds worst = {0};
        status = np_passes_run(&passes);
        status = status ? status
                        : read_points(self, &passes, guided ? self->curve.count - 1 : 0, &worst);
        if (status || worst.upper.mantissa == 0) {
            break;
        }
        /* At such a coarseness thinning cannot be what keeps the bounds apart. */
        beyond_doubles = 2.5 * worst.rounding > self->goal || passes.coarseness < 1e-4 * self->goal;
        np_passes_aim(&passes, &worst, self->goal);
    }
    np_passes_close(&passes);
    return beyond_doubles ? np_exact_curve(&self->view, self->run, self->curve) : status;
}

nearpath_status np_staircase_curve(const np_problem *problem, np_run *run, np_curve curve) {
    open_points self = {.run = run, .curve = curve, .goal = log1p(0.998 * run->options.eps)};
    bool dense = true;
    nearpath_status status = NEARPATH_OK;
    if (find_open(&self) &&
        np_plain_table_cost(problem, self.curve) < NP_COST_STAIR_LEAST * problem->edge_count) {
        status = np_plain_table(problem, run, self.curve);
        status = status == NEARPATH_MEMORY_LIMIT ? np_optional(run, status) : status;
    }
    while (find_open(&self)) {
        status = status ? status : aim_at_last(&self, problem);
        if (status) {
            return status;
        }
        if (dense) {
            status = try_dense(&self);
            dense = !is_open(&self, self.curve.count - 1);
        }
        if (!status && !dense) {
            (void)find_open(&self);
            status = refine_staircases(&self);
        }
    }
    return NEARPATH_OK;
}

/* Rounded tables are left out: they fail on the very problems that the other engines fail on. */
nearpath_status np_staircase_cost(const np_problem *problem, np_length tightest, np_run *run,
                                  double *work) {
    np_problem view = np_view_up_to(problem, problem->criteria[0].slack);
    np_forecast forecast = {0};
    double hit = 1 / (1 + sqrt(view.depth) / 2);
    nearpath_status status = forecast_steps(&view, tightest, hit, run, &forecast);
    *work = 3e4 + NP_COST_STAIR_LEAST * view.edge_count +
            fmin(1.2 * forecast.halves, 0.6 * NP_COST_DENSE_CELL * forecast.cells);
    return status;
}
