/* Sweeps dense tables of two lengths from both ends. docs/several-limits.md has the proof. */
#include "engines/staircase/dense_pair.h"

#include <math.h>
#include <string.h>

#include "engines/staircase/drift.h"
#include "engines/staircase/scaled.h"

enum { LOWER, UPPER, INNER_UPPER, OUTER_LOWER };

typedef struct pair_pass pair_pass;

typedef struct half {
    const pair_pass *pass;
    np_sweep_view view;
    np_pair_table *tables;
    uint32_t end; /* the first vertex that gets no table */
    double lost;
} half;

struct pair_pass {
    np_problem view; /* in units */
    np_rounded rounded[2];
    np_tilt tilt;
    double *visits;
    np_pair_readings readings;
    int64_t top[2];   /* the furthest that is read */
    double loss_each; /* what one edge, or one table, may lose */
    double lost;
    uint32_t kept_edges;
    half halves[2];
};

/* What one edge brings to a vertex: the rows of `from`, moved by the weights. */
typedef struct inflow {
    const np_pair_table *from;
    int64_t x_shift, y_shift;
    double factor;
} inflow;

static inline inflow inflow_by(const half *self, uint32_t edge) {
    const np_problem *problem = &self->view.problem;
    return (inflow){&self->tables[problem->tail[edge]],
                    (int64_t)np_problem_weight(problem, 0, edge),
                    (int64_t)np_problem_weight(problem, 1, edge),
                    self->pass->tilt.factor[self->view.edge ? self->view.edge[edge] : edge]};
}

/* Its part of row x, below `y_end`. */
static inline np_pair_row inflow_row(inflow in, int64_t x, int64_t y_end) {
    x -= in.x_shift;
    if (in.factor == 0 || x < in.from->low || x >= in.from->end) {
        return (np_pair_row){0};
    }
    np_pair_row row = in.from->rows[x - in.from->low];
    return (np_pair_row){row.cells, row.low + in.y_shift, np_least(row.end + in.y_shift, y_end)};
}

/* The first length at the vertex that even the shortest suffix takes past all that is read. */
static int64_t end_at(const half *self, size_t criterion, uint32_t vertex) {
    np_length least = self->view.least[criterion * self->view.problem.vertex_count + vertex];
    return (int64_t)np_length_max(self->pass->top[criterion] + 1 - least, 0);
}

static np_pair_table outline(const half *self, uint32_t vertex) {
    const uint32_t *first = self->view.problem.first;
    np_pair_table made = {.low = INT64_MAX, .least_y = INT64_MAX};
    int64_t x_end = end_at(self, 0, vertex);
    for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
        inflow in = inflow_by(self, edge);
        int64_t end = np_least(in.from->end + in.x_shift, x_end);
        if (in.factor > 0 && in.from->low + in.x_shift < end) {
            made.low = np_least(made.low, in.from->low + in.x_shift);
            made.end = np_greatest(made.end, end);
        }
    }
    return made;
}

/* Sets the ranges of the rows, and returns their cells in all. */
static size_t outline_rows(const half *self, uint32_t vertex, np_pair_table *made) {
    const uint32_t *first = self->view.problem.first;
    int64_t y_end = end_at(self, 1, vertex);
    for (int64_t x = made->low; x < made->end; x++) {
        made->rows[x - made->low] = (np_pair_row){.low = y_end};
    }
    for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
        inflow in = inflow_by(self, edge);
        int64_t end = np_least(in.from->end + in.x_shift, made->end);
        for (int64_t x = np_greatest(in.from->low + in.x_shift, made->low); x < end; x++) {
            np_pair_row part = inflow_row(in, x, y_end);
            np_pair_row *row = &made->rows[x - made->low];
            if (part.low < part.end) {
                row->low = np_least(row->low, part.low);
                row->end = np_greatest(row->end, part.end);
            }
        }
    }
    size_t cells = 0;
    for (int64_t i = 0; i < made->end - made->low; i++) {
        cells += (size_t)np_greatest(made->rows[i].end - made->rows[i].low, 0);
    }
    return cells;
}

/* Returns the cells that were added. */
static int64_t fill_row(const half *self, uint32_t vertex, int64_t x, const np_pair_row *row) {
    const uint32_t *first = self->view.problem.first;
    int64_t added = 0;
    memset(row->cells, 0, (size_t)(row->end - row->low) * sizeof(double));
    for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
        inflow in = inflow_by(self, edge);
        np_pair_row part = inflow_row(in, x, row->end);
        if (part.low < part.end) {
            np_add_scaled(row->cells + (part.low - row->low), part.cells, in.factor,
                          part.end - part.low);
            added += part.end - part.low;
        }
    }
    return added;
}

/* Drops up to `most` from each end of the row, and returns the sum of what went. */
static double trim_row(np_pair_row *row, double most) {
    double front = 0;
    double back = 0;
    np_pair_row kept = *row;
    while (kept.low < kept.end && front + kept.cells[0] <= most) {
        front += *kept.cells++;
        kept.low++;
    }
    while (kept.low < kept.end && back + kept.cells[kept.end - kept.low - 1] <= most) {
        back += kept.cells[--kept.end - kept.low];
    }
    *row = kept;
    return front + back;
}

static void drop_empty_rows(np_pair_table *made) {
    while (made->low < made->end && made->rows->low >= made->rows->end) {
        made->rows++;
        made->low++;
    }
    for (; made->low < made->end; made->end--) {
        const np_pair_row *last = &made->rows[made->end - made->low - 1];
        if (last->low < last->end) {
            break;
        }
    }
}

/* The factors of the suffixes of a vertex sum to its visits, and those of its prefixes to 1. */
static bool fill(half *self, uint32_t vertex, np_pair_table *made, np_meter *meter) {
    double rest = self->view.edge ? 1 : self->pass->visits[vertex];
    double most = self->pass->loss_each / rest / (2 * (double)(made->end - made->low));
    double *cells = made->arrays[1];
    for (int64_t x = made->low; x < made->end; x++) {
        np_pair_row *row = &made->rows[x - made->low];
        if (row->low < row->end) {
            row->cells = cells;
            int64_t added = fill_row(self, vertex, x, row);
            self->lost += rest * trim_row(row, most);
            cells = row->cells + (row->end - row->low);
            if (!np_meter_spend(meter, NP_COST_DENSE_CELL * (double)added)) {
                return false;
            }
        }
        made->least_y = row->low < row->end ? np_least(made->least_y, row->low) : made->least_y;
    }
    drop_empty_rows(made);
    return true;
}

static bool make_table(half *self, uint32_t vertex, np_meter *meter) {
    const uint32_t *first = self->view.problem.first;
    np_pair_table made = outline(self, vertex);
    int64_t rows = np_greatest(made.end - made.low, 0);
    double work = NP_COST_DENSE_ROW * (double)(rows + 1) * (first[vertex + 1] - first[vertex]);
    bool going = np_meter_spend(meter, work);
    if (!going || rows == 0) {
        return going;
    }
    np_pair_table *table = &self->tables[vertex];
    *table = made;
    table->rows = table->arrays[0] = np_meter_array(meter, (size_t)rows, sizeof(np_pair_row));
    size_t cells = table->rows ? outline_rows(self, vertex, table) : 0;
    if (!table->rows || !np_meter_spend(meter, NP_COST_DENSE_CELL * (double)cells)) {
        return false;
    }
    table->arrays[1] = np_meter_array(meter, cells + 1, sizeof(double));
    return table->arrays[1] && fill(self, vertex, table, meter);
}

static bool sweep(void *context, np_meter *meter) {
    half *self = context;
    const np_problem *problem = &self->view.problem;
    np_pair_row *row = np_meter_array(meter, 1, sizeof *row);
    double *one = np_meter_array(meter, 1, sizeof *one);
    self->tables[0] = (np_pair_table){row, 0, 1, 0, {row, one}};
    if (!row || !one) {
        return false;
    }
    *one = 1;
    *row = (np_pair_row){one, 0, 1};
    bool going = true;
    for (uint32_t vertex = 1; going && vertex < self->end; vertex++) {
        going =
            make_table(self, vertex, meter) &&
            np_meter_reach(meter, (double)problem->first[vertex + 1] / problem->first[self->end]);
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            np_pair_table *from = &self->tables[problem->tail[edge]];
            if (--self->view.uses[problem->tail[edge]] == 0) {
                np_meter_free(meter, from->arrays[0]);
                np_meter_free(meter, from->arrays[1]);
                *from = (np_pair_table){0};
            }
        }
    }
    return going;
}

/* Vertices that are visited less than an even share of the loss have little to lose, so the others
 * divide it. This only steers: what is really lost is added up. */
static double loss_each(const np_problem *view, const double *visits, double loss) {
    double sharers = 1;
    for (uint32_t vertex = 1; vertex < view->vertex_count; vertex++) {
        bool rare = visits[vertex] * view->vertex_count < loss;
        sharers += rare ? 0 : 1 + (view->first[vertex + 1] - view->first[vertex]) / 8.0;
    }
    return loss / sharers;
}

/* Clears the factors of the edges that tilted paths hardly use. */
static void drop_rare_edges(pair_pass *self) {
    const np_problem *view = &self->view;
    for (uint32_t vertex = 1; vertex < view->vertex_count; vertex++) {
        for (uint32_t edge = view->first[vertex]; edge < view->first[vertex + 1]; edge++) {
            double use = self->visits[vertex] * self->tilt.factor[edge];
            bool rare = use <= self->loss_each;
            self->lost += rare ? use : 0;
            self->tilt.factor[edge] = rare ? 0 : self->tilt.factor[edge];
            self->kept_edges += !rare;
        }
    }
}

/* Each half gets half of the edges that are left. */
static uint32_t choose_cut(const pair_pass *self) {
    const np_problem *view = &self->view;
    uint32_t cut = 1;
    for (uint32_t kept = 0; cut + 1 < view->vertex_count && kept < self->kept_edges / 2; cut++) {
        for (uint32_t edge = view->first[cut]; edge < view->first[cut + 1]; edge++) {
            kept += self->tilt.factor[edge] > 0;
        }
    }
    return cut;
}

static np_rounding rounding_of(int reading) {
    return reading == UPPER || reading == INNER_UPPER ? NP_UP : NP_DOWN;
}

static void place_readings(pair_pass *self, const np_problem *problem, const np_pair_grid *grid) {
    const np_length moves[NP_PAIR_READINGS] = {0, 0, -grid->stretch, grid->stretch};
    for (int reading = 0; reading < NP_PAIR_READINGS; reading++) {
        for (size_t i = 0; i < 2; i++) {
            np_length limit = problem->criteria[i].slack + (i == 0 ? moves[reading] : 0);
            int64_t cell =
                (int64_t)(limit / grid->units[i]) + self->rounded[i].offset[rounding_of(reading)];
            self->readings.limits[reading][i] = cell;
            self->top[i] = np_greatest(self->top[i], cell);
        }
    }
}

/* Leaves no visits if the tilt is too steep. */
static nearpath_status round_and_tilt(pair_pass *self, const np_pair_grid *grid, np_run *run) {
    np_problem *view = &self->view;
    view->criteria[0].slack += grid->stretch;
    double rates[2];
    for (size_t i = 0; i < 2; i++) {
        if (!np_round_weights(view, i, grid->units[i], run, &self->rounded[i])) {
            return np_run_refused(run);
        }
        rates[i] = fmin(grid->rates[i] * np_length_to_double(grid->units[i]), 50);
    }
    nearpath_status status = np_tilt_make(view, rates, run, &self->tilt);
    if (status) {
        return status == NEARPATH_GAVE_UP ? np_run_spend(run, 0) : status;
    }
    for (size_t i = 0; !status && i < 2; i++) {
        status = np_allow_for_drift(view, &self->tilt, grid->loss / 4, run, &self->rounded[i]);
    }
    if (status) {
        return status;
    }
    self->visits = np_run_array(run, view->vertex_count, sizeof *self->visits);
    if (!self->visits) {
        return np_run_refused(run);
    }
    np_tilt_visits(view, &self->tilt, self->visits);
    self->loss_each = fmax(loss_each(view, self->visits, grid->loss), NP_LEAST_LOSS);
    drop_rare_edges(self);
    return NEARPATH_OK;
}

static nearpath_status sweep_and_join(pair_pass *self, np_run *run) {
    const np_problem *view = &self->view;
    uint32_t cut = choose_cut(self);
    for (int i = 0; i < 2; i++) {
        half *one = &self->halves[i];
        *one = (half){.pass = self, .end = i ? view->vertex_count - cut : cut};
        one->tables = np_run_zeroed(run, view->vertex_count, sizeof *one->tables);
        nearpath_status status =
            one->tables ? np_sweep_view_open(view, i, run, &one->view) : np_run_refused(run);
        if (status) {
            return status;
        }
    }
    double began = run->work;
    double guess =
        0.05 * self->kept_edges * (double)(self->top[0] + 1) * (double)(self->top[1] + 1);
    void *contexts[2] = {&self->halves[0], &self->halves[1]};
    nearpath_status status = np_run_tasks(run, sweep, contexts, 2, guess);
    np_pair_cut tables = {
        view, self->tilt.factor, self->tilt.rates, self->halves[0].tables, self->halves[1].tables,
        cut};
    return status ? status
                  : np_pair_join(&tables, 16 * (run->work - began) / view->depth, run,
                                 &self->readings);
}

/* A path's term meets the additions at its vertices and a product for each edge. */
static np_bound bound_of(const pair_pass *self, int reading) {
    np_rounding rounding = rounding_of(reading);
    double sign = rounding == NP_UP ? 1 : -1;
    double roundings = self->readings.roundings + self->view.depth + self->view.path_degree +
                       self->halves[1].view.problem.path_degree + 8;
    double doubt = self->rounded[0].stray[rounding] + self->rounded[1].stray[rounding];
    doubt += rounding == NP_UP ? self->lost + self->halves[0].lost + self->halves[1].lost : 0;
    double sum = self->readings.sums[reading] * (1 + sign * 1.01 * roundings * NP_ROUNDOFF) +
                 sign * (NP_UNDERFLOW + 1.01 * doubt);
    np_bound scale = rounding == NP_UP ? self->tilt.sum_upper : self->tilt.sum_lower;
    for (size_t i = 0; i < 2; i++) {
        np_length past = self->readings.limits[reading][i] - self->view.criteria[i].slack;
        double power = self->tilt.rates[i] * np_length_to_double(past);
        power += sign * 4 * NP_ROUNDOFF * fabs(power);
        scale = np_bound_multiply(scale, np_bound_exp(power, rounding), rounding);
    }
    return np_bound_scale(scale, fmax(sum, 0), rounding);
}

static void release(pair_pass *self, np_run *run) {
    for (int i = 0; i < 2; i++) {
        half *one = &self->halves[i];
        for (uint32_t vertex = 0; one->tables && vertex < one->end; vertex++) {
            np_run_free(run, one->tables[vertex].arrays[0]);
            np_run_free(run, one->tables[vertex].arrays[1]);
        }
        np_run_free(run, one->tables);
        np_sweep_view_close(&one->view, run);
        np_rounded_release(&self->rounded[i], run);
    }
    np_run_free(run, self->visits);
    np_tilt_release(&self->tilt, run);
}

nearpath_status np_dense_pair_pass(const np_problem *problem, const np_pair_grid *grid, np_run *run,
                                   np_promise *found, double *smooth) {
    pair_pass self = {.view = *problem};
    *found = (np_promise){.upper = {INFINITY, 0}, .inner_upper = {INFINITY, 0}};
    *smooth = 0;
    nearpath_status status = round_and_tilt(&self, grid, run);
    if (!status && self.visits) {
        place_readings(&self, problem, grid);
        status = sweep_and_join(&self, run);
    }
    if (!status && self.visits) {
        *found = (np_promise){bound_of(&self, LOWER), bound_of(&self, UPPER),
                              bound_of(&self, INNER_UPPER), bound_of(&self, OUTER_LOWER)};
        for (size_t i = 0; i < 2; i++) {
            const int64_t *offset = self.rounded[i].offset;
            *smooth += self.tilt.rates[i] * (double)(offset[NP_UP] - offset[NP_DOWN]);
        }
    }
    release(&self, run);
    return status;
}
