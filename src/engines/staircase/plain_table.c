#include "engines/staircase/plain_table.h"

#include <math.h>
#include <string.h>

#include "base/costs.h"
#include "engines/staircase/scaled.h"

enum { MOST_LENGTHS = 1 << 16, MOST_BITS = 1000 };

typedef struct vertex_table {
    double *cells; /* by length, from 0 */
    int32_t size;  /* of the cells; before they are made, the most that can meet the limit */
    uint32_t uses; /* the edges out of the vertex that the sweep has yet to pass */
} vertex_table;

/* Tables are small and short-lived, so spent ones are kept, by the power of two of their room. The
 * first cell of a spare table points to the next. */
typedef struct plain_sweep {
    const np_problem *problem;
    np_run *run;
    vertex_table *tables;
    double *spare[32];
} plain_sweep;

static int size_class(int32_t size) {
    return size <= 8 ? 3 : 32 - __builtin_clz((uint32_t)size - 1);
}

static double *take_cells(plain_sweep *self, int32_t size) {
    double **spare = &self->spare[size_class(size)];
    double *cells = *spare;
    if (!cells) {
        return np_run_array(self->run, (size_t)1 << size_class(size), sizeof *cells);
    }
    memcpy((void *)spare, (const void *)cells, sizeof(void *));
    return cells;
}

static void return_cells(plain_sweep *self, vertex_table *table) {
    if (table->cells) {
        double **spare = &self->spare[size_class(table->size)];
        memcpy(table->cells, (const void *)spare, sizeof *spare);
        *spare = table->cells;
        table->cells = NULL;
    }
}

static inline int32_t shift_of(const np_problem *problem, uint32_t edge) {
    return (int32_t)np_length_min(np_problem_weight(problem, 0, edge), MOST_LENGTHS);
}

static void plan_tables(const plain_sweep *self, np_length limit) {
    const np_problem *problem = self->problem;
    self->tables[problem->vertex_count - 1].size = (int32_t)limit + 1;
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0; vertex--) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            vertex_table *tail = &self->tables[problem->tail[edge]];
            int32_t size = self->tables[vertex].size - shift_of(problem, edge);
            tail->size = size > tail->size ? size : tail->size;
            tail->uses++;
        }
    }
}

/* Adds `count` cells to those from `shift` on, of which only the first `filled` have been set.
 * Returns how many then are. */
static int64_t add_cells(double *cells, int64_t filled, const double *from, int64_t shift,
                         int64_t count) {
    int64_t overlap = np_greatest(np_least(filled - shift, count), 0);
    if (filled < shift) {
        memset(cells + filled, 0, (size_t)(shift - filled) * sizeof *cells);
    }
    if (overlap > 0) {
        np_add_scaled(cells + shift, from, 1, overlap);
    }
    if (overlap < count) {
        memcpy(cells + shift + overlap, from + overlap, (size_t)(count - overlap) * sizeof *cells);
    }
    return np_greatest(filled, shift + count);
}

static nearpath_status make_table(plain_sweep *self, uint32_t vertex) {
    const np_problem *problem = self->problem;
    vertex_table *head = &self->tables[vertex];
    uint32_t end = problem->first[vertex + 1];
    int64_t size = vertex == 0;
    for (uint32_t edge = problem->first[vertex]; edge < end; edge++) {
        const vertex_table *tail = &self->tables[problem->tail[edge]];
        size = tail->cells ? np_greatest(size, tail->size + shift_of(problem, edge)) : size;
    }
    head->size = (int32_t)np_least(size, head->size);
    if (head->size > 0) {
        head->cells = take_cells(self, head->size);
        if (!head->cells) {
            return np_run_refused(self->run);
        }
    }
    int64_t filled = 0;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t edge = problem->first[vertex]; !status && edge < end; edge++) {
        vertex_table *tail = &self->tables[problem->tail[edge]];
        int32_t shift = shift_of(problem, edge);
        int64_t count = tail->cells ? np_greatest(np_least(tail->size, head->size - shift), 0) : 0;
        if (count > 0) {
            filled = add_cells(head->cells, filled, tail->cells, shift, count);
        }
        if (--tail->uses == 0) {
            return_cells(self, tail);
        }
        status = np_run_spend(self->run, NP_COST_PLAIN_EDGE + NP_COST_DENSE_CELL * (double)count);
    }
    if (filled < head->size) {
        memset(head->cells + filled, 0, (size_t)(head->size - filled) * sizeof(double));
        head->cells[0] += vertex == 0;
    }
    return status;
}

/* Whole numbers below 2^53 add without error, and every cell is at most the sum that it is part of.
 * Otherwise a path meets the additions at its vertices, and one for each length. */
static void read_curve(const plain_sweep *self, np_curve curve) {
    const vertex_table *target = &self->tables[self->problem->vertex_count - 1];
    double sum = 0;
    int32_t length = 0;
    for (size_t i = 0; i < curve.count; i++) {
        for (; length < target->size && length <= curve.limits[i]; length++) {
            sum += target->cells[length];
        }
        double roundings = sum < 0x1p53 ? 0 : (double)self->problem->path_degree + length + 4;
        double error = 1.01 * roundings * NP_ROUNDOFF;
        np_bound count = np_bound_make(sum, 0);
        if (isfinite(sum)) {
            np_interval_narrow(&curve.intervals[i], np_bound_scale(count, 1 - error, NP_DOWN),
                               np_bound_scale(count, 1 + error, NP_UP), NEARPATH_METHOD_STAIRCASE);
        }
    }
}

static void release(plain_sweep *self) {
    for (uint32_t vertex = 0; vertex < self->problem->vertex_count; vertex++) {
        return_cells(self, &self->tables[vertex]);
    }
    for (int power = 3; (1 << power) <= MOST_LENGTHS; power++) {
        while (self->spare[power]) {
            np_run_free(self->run, take_cells(self, 1 << power));
        }
    }
    np_run_free(self->run, self->tables);
}

nearpath_status np_plain_table(const np_problem *problem, np_run *run, np_curve curve) {
    plain_sweep self = {
        problem, run, np_run_zeroed(run, problem->vertex_count, sizeof(vertex_table)), {0}};
    if (!self.tables) {
        return np_run_refused(run);
    }
    plan_tables(&self, curve.limits[curve.count - 1]);
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 0; !status && vertex < problem->vertex_count; vertex++) {
        np_run_report(run, "building staircases", (double)vertex / problem->vertex_count);
        status = make_table(&self, vertex);
    }
    if (!status) {
        read_curve(&self, curve);
    }
    release(&self);
    return status;
}

/* On average a table has about half of the lengths. No cell exceeds the count at the last limit,
 * since each of its paths can be completed within that limit. */
double np_plain_table_cost(const np_problem *problem, np_curve curve) {
    np_length limit = curve.limits[curve.count - 1];
    np_bound most = curve.intervals[curve.count - 1].upper;
    bool fits = isfinite(most.mantissa) && most.exponent < MOST_BITS;
    if (problem->mass || !fits || limit >= MOST_LENGTHS) {
        return INFINITY;
    }
    return (NP_COST_PLAIN_EDGE + NP_COST_DENSE_CELL * (double)limit / 2) * problem->edge_count;
}
