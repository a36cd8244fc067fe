/* Cell x of a vertex holds the sum, over the paths of length x to it, of the products of the tilt's
 * factors. A vertex's cells sum to at most about 1, whatever the counts and the masses. */
#include "engines/staircase/dense.h"

#include <math.h>

#include "engines/staircase/drift.h"
#include "engines/staircase/passes.h"
#include "engines/staircase/scaled.h"

enum { BLOCK = 2048, HORNER_STEPS = 256 };

/* The cells of the lengths low .. end - 1. */
typedef struct band {
    double *array, *cells;
    int64_t low, end;
} band;

typedef struct dense_tables {
    np_sweep_view view;
    np_rounded rounded; /* all zeros if the unit is 1 */
    np_tilt tilt;
    double *visits;
    band *bands;
    double loss_each; /* what one edge, or one end of a band, may lose */
    double lost;
} dense_tables;

/* What the edge brings below the length `end`; low >= end if nothing. */
static inline band inflow(const dense_tables *self, uint32_t edge, int64_t end) {
    const np_problem *problem = &self->view.problem;
    band from = self->bands[problem->tail[edge]];
    int64_t shift = (int64_t)np_length_min(np_problem_weight(problem, 0, edge), end);
    return (band){NULL, from.cells, from.low + shift, np_least(from.end + shift, end)};
}

/* Finds the range of the vertex's band, and clears the factors of the edges that play no part. */
static band outline(dense_tables *self, uint32_t vertex) {
    const np_problem *problem = &self->view.problem;
    np_length top = problem->criteria[0].slack +
                    np_greatest(self->rounded.offset[NP_DOWN], self->rounded.offset[NP_UP]) -
                    self->view.least[vertex];
    band made = {.low = INT64_MAX};
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        band from = inflow(self, edge, top < 0 ? 0 : (int64_t)top + 1);
        double use = self->visits[vertex] * self->tilt.factor[edge];
        if (from.low < from.end && use > self->loss_each) {
            made.low = np_least(made.low, from.low);
            made.end = np_greatest(made.end, from.end);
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
        int64_t end = np_least(low + BLOCK, made->end);
        memset(made->cells + (low - made->low), 0, (size_t)(end - low) * sizeof(double));
        for (uint32_t edge = first[vertex]; going && edge < first[vertex + 1]; edge++) {
            band from = inflow(self, edge, end);
            int64_t begin = np_greatest(from.low, low);
            int64_t count = self->tilt.factor[edge] > 0 ? np_greatest(from.end - begin, 0) : 0;
            if (count > 0) {
                np_add_scaled(made->cells + (begin - made->low), from.cells + (begin - from.low),
                              self->tilt.factor[edge], count);
            }
            going = np_meter_spend(meter, 20 + NP_COST_DENSE_CELL * (double)count);
        }
    }
    return going;
}

static void trim(dense_tables *self, uint32_t vertex, band *made) {
    double most = self->loss_each / self->visits[vertex];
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

/* Leaves no bands if the tilt is too steep. */
static nearpath_status open_tables(np_problem view, const np_grid *grid, np_run *run,
                                   dense_tables *self) {
    if (grid->unit > 1 && !np_round_weights(&view, 0, grid->unit, run, &self->rounded)) {
        return np_run_refused(run);
    }
    double rate = fmin(grid->rate * np_length_to_double(grid->unit), 100);
    nearpath_status status = np_tilt_make(&view, &rate, run, &self->tilt);
    if (status) {
        return status == NEARPATH_GAVE_UP ? np_run_spend(run, 0) : status;
    }
    status = np_allow_for_drift(&view, &self->tilt, grid->loss / 2, run, &self->rounded);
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
    self->loss_each = fmax(grid->loss / (view.edge_count + 2.0 * view.vertex_count), NP_LEAST_LOSS);
    return NEARPATH_OK;
}

static void close_tables(dense_tables *self, np_run *run) {
    for (uint32_t vertex = 0; self->bands && vertex < self->view.problem.vertex_count; vertex++) {
        np_run_free(run, self->bands[vertex].array);
    }
    np_run_free(run, self->bands);
    np_run_free(run, self->visits);
    np_rounded_release(&self->rounded, run);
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
                           ? np_least(self->at + HORNER_STEPS, target->end - 1)
                           : limit;
        next = np_least(next, limit);
        double part = 0;
        for (int64_t x = np_greatest(self->at + 1, target->low); x <= next && x < target->end;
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
    limit += from->rounded.offset[rounding];
    read_up_to(self, (int64_t)limit);
    double roundings =
        6 * ((double)HORNER_STEPS + self->jumps) + 750 + problem->path_degree + problem->depth;
    double sign = rounding == NP_UP ? 1 : -1;
    double sum = self->sum * (1 + sign * 1.01 * roundings * NP_ROUNDOFF) +
                 sign * (NP_UNDERFLOW + 1.01 * from->rounded.stray[rounding]);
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
        gaps->smooth = self.tilt.rates[0] *
                       (double)(self.rounded.offset[NP_UP] - self.rounded.offset[NP_DOWN]);
        status = np_run_tasks(run, sweep, &context, 1, 0);
        status = status ? status : read_curve(&self, grid.unit, run, curve, &gaps->found);
    }
    close_tables(&self, run);
    return status;
}
