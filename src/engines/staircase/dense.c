/* Cell x of a vertex holds the sum, over the paths of length x to it, of the products of the tilt's
 * factors. A vertex's cells sum to at most about 1, whatever the counts and the masses. */
#include "engines/staircase/dense.h"

#include <math.h>

#include "engines/staircase/drift.h"
#include "engines/staircase/passes.h"

enum { BLOCK = 2048, HORNER_STEPS = 256 };

/* Covers every underflow, at 2^-1074 each, and the factors that the tilt stores as 0. */
static const double underflow = 0x1p-700;
static const double least_crumb = 0x1p-600;

/* The cells of the lengths low .. end - 1. */
typedef struct band {
    double *array, *cells;
    int64_t low, end;
} band;

typedef struct dense_tables {
    np_sweep_view view;
    np_column weights; /* if rounded */
    double *residues;  /* true weight / unit - rounded weight */
    /* The lower and the upper bound are read so far past a limit's own cell, and allow for the
     * paths that drift further. */
    int64_t offset[2];
    double stray[2];
    np_tilt tilt;
    double *visits;
    band *bands;
    double crumb; /* what one edge, or one end of a band, may lose */
    double lost;
} dense_tables;

static inline void add_plainly(double *restrict to, const double *restrict from, double factor,
                               int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        to[i] += factor * from[i];
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void
add_widely(double *restrict to, const double *restrict from, double factor, int64_t count) {
    add_plainly(to, from, factor, count);
}
#endif

static void add_scaled(double *to, const double *from, double factor, int64_t count) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        add_widely(to, from, factor, count);
        return;
    }
#endif
    add_plainly(to, from, factor, count);
}

static inline int64_t least_of(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t greatest_of(int64_t a, int64_t b) { return a > b ? a : b; }

/* What the edge brings below the length `end`; low >= end if nothing. */
static inline band inflow(const dense_tables *self, uint32_t edge, int64_t end) {
    const np_problem *problem = &self->view.problem;
    band from = self->bands[problem->tail[edge]];
    int64_t shift = (int64_t)np_length_min(np_problem_weight(problem, 0, edge), end);
    return (band){NULL, from.cells, from.low + shift, least_of(from.end + shift, end)};
}

/* Finds the range of the vertex's band, and clears the factors of the edges that play no part. */
static band outline(dense_tables *self, uint32_t vertex) {
    const np_problem *problem = &self->view.problem;
    np_length top = problem->criteria[0].slack +
                    greatest_of(self->offset[NP_DOWN], self->offset[NP_UP]) -
                    self->view.least[vertex];
    band made = {.low = INT64_MAX};
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        band from = inflow(self, edge, top < 0 ? 0 : (int64_t)top + 1);
        double use = self->visits[vertex] * self->tilt.factor[edge];
        if (from.low < from.end && use > self->crumb) {
            made.low = least_of(made.low, from.low);
            made.end = greatest_of(made.end, from.end);
        } else {
            self->lost += from.low < from.end ? use : 0;
            self->tilt.factor[edge] = 0;
        }
    }
    return made;
}

static bool fill(const dense_tables *self, uint32_t vertex, const band *made, np_meter *meter) {
    const uint32_t *first = self->view.problem.first;
    bool going = true;
    for (int64_t low = made->low; going && low < made->end; low += BLOCK) {
        int64_t end = least_of(low + BLOCK, made->end);
        memset(made->cells + (low - made->low), 0, (size_t)(end - low) * sizeof(double));
        for (uint32_t edge = first[vertex]; going && edge < first[vertex + 1]; edge++) {
            band from = inflow(self, edge, end);
            int64_t begin = greatest_of(from.low, low);
            int64_t count = self->tilt.factor[edge] > 0 ? greatest_of(from.end - begin, 0) : 0;
            if (count > 0) {
                add_scaled(made->cells + (begin - made->low), from.cells + (begin - from.low),
                           self->tilt.factor[edge], count);
            }
            going = np_meter_spend(meter, 20 + NP_COST_DENSE_CELL * (double)count);
        }
    }
    return going;
}

static void trim(dense_tables *self, uint32_t vertex, band *made) {
    double most = self->crumb / self->visits[vertex];
    double front = 0;
    double back = 0;
    while (made->low < made->end && front + made->cells[0] <= most) {
        front += *made->cells++;
        made->low++;
    }
    while (made->low < made->end && back + made->cells[made->end - made->low - 1] <= most) {
        back += made->cells[--made->end - made->low];
    }
    self->lost += (front + back) * self->visits[vertex];
}

static bool sweep_vertex(dense_tables *self, uint32_t vertex, np_meter *meter) {
    const np_problem *problem = &self->view.problem;
    band made = outline(self, vertex);
    if (made.low < made.end) {
        double cells = (double)(made.end - made.low);
        if (!np_meter_spend(meter, 60 + 0.1 * cells)) {
            return false;
        }
        made.array = made.cells = np_meter_array(meter, (size_t)cells, sizeof(double));
        self->bands[vertex] = made;
        if (!made.array || !fill(self, vertex, &made, meter)) {
            return false;
        }
        trim(self, vertex, &self->bands[vertex]);
    }
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        band *from = &self->bands[problem->tail[edge]];
        if (--self->view.uses[problem->tail[edge]] == 0) {
            np_meter_free(meter, from->array);
            *from = (band){0};
        }
    }
    return np_meter_spend(meter, 15.0 * (problem->first[vertex + 1] - problem->first[vertex]));
}

static bool sweep(void *context, np_meter *meter) {
    dense_tables *self = context;
    const np_problem *problem = &self->view.problem;
    double *one = np_meter_array(meter, 1, sizeof *one);
    if (!one) {
        return false;
    }
    *one = 1;
    self->bands[0] = (band){one, one, 0, 1};
    bool going = true;
    for (uint32_t vertex = 1; going && vertex < problem->vertex_count; vertex++) {
        going = sweep_vertex(self, vertex, meter) &&
                np_meter_reach(meter, (double)problem->first[vertex + 1] / problem->edge_count);
    }
    return going;
}

/* A weight above the slack is as good as any other above it. */
static void round_weights(np_problem *view, np_length unit, dense_tables *self) {
    np_criterion *criterion = &view->criteria[0];
    for (uint32_t edge = 0; edge < view->edge_count; edge++) {
        np_length weight =
            np_length_min(np_column_get(criterion->weight, edge), criterion->slack + 1);
        np_length pushed = weight + unit / 2;
        np_length rounded =
            (pushed | unit) <= INT64_MAX ? (int64_t)pushed / (int64_t)unit : pushed / unit;
        np_column_set(self->weights, edge, rounded);
        self->residues[edge] =
            np_length_to_double(weight - rounded * unit) / np_length_to_double(unit);
    }
    criterion->weight = self->weights;
    criterion->slack /= unit;
    criterion->longest = np_length_min(criterion->longest / unit + view->depth,
                                       (criterion->slack + 2) * view->depth);
}

/* In units, a path's true length is its rounded one plus its drift, and a limit lies in
 * [cell, cell + 1). So a path up to cell - margin that fails the limit has drifted up by the
 * margin, and one that meets it from x cells past cell + 1 + margin has drifted down by the margin
 * and x. */
static nearpath_status allow_for_drift(const np_problem *view, double wanted, np_run *run,
                                       dense_tables *self) {
    np_margin up = {0};
    np_margin down = {0};
    nearpath_status status = np_find_margin(view, &self->tilt, self->residues, 1, wanted, run, &up);
    status =
        status ? status : np_find_margin(view, &self->tilt, self->residues, -1, wanted, run, &down);
    self->offset[NP_DOWN] = -up.margin;
    self->offset[NP_UP] = 1 + down.margin;
    self->stray[NP_DOWN] = up.stray;
    /* The paths with a factor of 0 may have drifted all the way. */
    double furthest = view->depth / 2.0 - (double)down.margin;
    self->stray[NP_UP] = down.stray + underflow * exp(self->tilt.rates[0] * fmax(furthest, 0));
    return status;
}

/* Leaves no bands if the tilt is too steep. */
static nearpath_status open_tables(np_problem view, const np_grid *grid, np_run *run,
                                   dense_tables *self) {
    if (grid->unit > 1) {
        self->weights.items = np_run_array(run, view.edge_count, sizeof(int64_t));
        self->residues = np_run_array(run, view.edge_count, sizeof(double));
        if (!self->weights.items || !self->residues) {
            return np_run_refused(run);
        }
        round_weights(&view, grid->unit, self);
    }
    double rate = fmin(grid->rate * np_length_to_double(grid->unit), 100);
    nearpath_status status = np_tilt_make(&view, &rate, run, &self->tilt);
    if (status) {
        return status == NEARPATH_GAVE_UP ? np_run_spend(run, 0) : status;
    }
    status = self->residues ? allow_for_drift(&view, fmax(grid->loss / 2, least_crumb), run, self)
                            : NEARPATH_OK;
    status = status ? status : np_sweep_view_open(&view, false, run, &self->view);
    if (status) {
        return status;
    }
    self->visits = np_run_array(run, view.vertex_count, sizeof *self->visits);
    self->bands = np_run_zeroed(run, view.vertex_count, sizeof *self->bands);
    if (!self->visits || !self->bands) {
        return np_run_refused(run);
    }
    np_tilt_visits(&view, &self->tilt, self->visits);
    self->crumb = fmax(grid->loss / (view.edge_count + 2.0 * view.vertex_count), least_crumb);
    return NEARPATH_OK;
}

static void close_tables(dense_tables *self, np_run *run) {
    for (uint32_t vertex = 0; self->bands && vertex < self->view.problem.vertex_count; vertex++) {
        np_run_free(run, self->bands[vertex].array);
    }
    np_run_free(run, self->bands);
    np_run_free(run, self->visits);
    np_run_free(run, self->weights.items);
    np_run_free(run, self->residues);
    np_tilt_release(&self->tilt, run);
    np_sweep_view_close(&self->view, run);
}

/* The sum of cell(x) * e^(-rate * (at - x)) over the target's cells with x <= at. */
typedef struct reader {
    const dense_tables *from;
    int64_t at;
    double sum, jumps;
} reader;

static void read_up_to(reader *self, int64_t limit) {
    const band *target = &self->from->bands[self->from->view.problem.vertex_count - 1];
    double rate = self->from->tilt.rates[0];
    double decay = exp(-rate);
    while (self->at < limit) {
        int64_t next = self->at + 1 < target->low ? target->low - 1
                       : self->at + 1 < target->end
                           ? least_of(self->at + HORNER_STEPS, target->end - 1)
                           : limit;
        next = least_of(next, limit);
        double part = 0;
        for (int64_t x = greatest_of(self->at + 1, target->low); x <= next && x < target->end;
             x++) {
            part = part * decay + target->cells[x - target->low];
        }
        self->sum = self->sum * exp(-rate * (double)(next - self->at)) + part;
        self->at = next;
        self->jumps++;
    }
}

/* A path's term meets the additions at its vertices and a product an edge; then, in the reader, 6
 * roundings a step or jump, and one for each unit of an exponent, of which 746 end in underflow. */
static np_bound bound_at(reader *self, np_length limit, np_rounding rounding) {
    const dense_tables *from = self->from;
    const np_problem *problem = &from->view.problem;
    limit += from->offset[rounding];
    read_up_to(self, (int64_t)limit);
    double roundings =
        6 * ((double)HORNER_STEPS + self->jumps) + 750 + problem->path_degree + problem->depth;
    double sign = rounding == NP_UP ? 1 : -1;
    double sum = self->sum * (1 + sign * 1.01 * roundings * NP_ROUNDOFF) +
                 sign * (underflow + 1.01 * from->stray[rounding]);
    sum += rounding == NP_UP ? 1.01 * from->lost : 0;
    double power = from->tilt.rates[0] * np_length_to_double(limit - problem->criteria[0].slack);
    np_bound scale = np_bound_exp(power + sign * 4 * NP_ROUNDOFF * fabs(power), rounding);
    scale = np_bound_multiply(
        scale, rounding == NP_UP ? from->tilt.sum_upper : from->tilt.sum_lower, rounding);
    return np_bound_scale(scale, sum, rounding);
}

static nearpath_status read_curve(const dense_tables *from, np_length unit, np_run *run,
                                  np_curve curve, double *gap) {
    reader lower_reader = {from, -1, 0, 0};
    reader upper_reader = {from, -1, 0, 0};
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < curve.count; i++) {
        np_bound lower = bound_at(&lower_reader, curve.limits[i] / unit, NP_DOWN);
        np_bound upper = bound_at(&upper_reader, curve.limits[i] / unit, NP_UP);
        np_interval_narrow(&curve.intervals[i], lower, upper, NEARPATH_METHOD_STAIRCASE);
        *gap = np_log_gap(lower, upper);
        status = np_run_spend(run, 8000);
    }
    return status;
}

nearpath_status np_dense_pass(const np_problem *view, np_grid grid, np_run *run, np_curve curve,
                              np_gaps *gaps) {
    dense_tables self = {0};
    void *context = &self;
    *gaps = (np_gaps){INFINITY, 0};
    nearpath_status status = open_tables(*view, &grid, run, &self);
    if (!status && self.bands) {
        gaps->smooth = self.tilt.rates[0] * (double)(self.offset[NP_UP] - self.offset[NP_DOWN]);
        status = np_run_tasks(run, sweep, &context, 1, 0);
        status = status ? status : read_curve(&self, grid.unit, run, curve, &gaps->found);
    }
    close_tables(&self, run);
    return status;
}
