/* Joins dense tables of two lengths across a cut. With B the table beyond an edge, let
 * C(x, y) = the sum of B(x', y') * e^(-rates . (x - x', y - y')) over x' <= x and y' <= y.
 * The edge's part of a reading is then a dot product of the table before it with C, reversed. C is
 * made one row at a time, and serves all edges into a vertex and all readings. */
#include <math.h>
#include <string.h>

#include "engines/staircase/dense_pair.h"
#include "engines/staircase/scaled.h"

/* One of two tasks, which take the vertices beyond the cut in turn. */
typedef struct joiner {
    const np_pair_cut *cut;
    uint32_t turn;
    np_pair_readings readings;
    double additions, longest_span;
} joiner;

/* A row of C for y from `low` to `end` - 1, stored from the last y to the first. */
typedef struct running_row {
    double *cells;
    double *powers; /* of the decay in y, likewise reversed: the last is the first power */
    int64_t low, end;
    double decay[2];
} running_row;

/* The table before the edge if the edge crosses the cut and carries anything, or NULL. */
static const np_pair_table *table_before(const np_pair_cut *cut, uint32_t edge) {
    uint32_t tail = cut->problem->tail[edge];
    const np_pair_table *table = &cut->before[tail];
    return tail < cut->cut && cut->factor[edge] > 0 && table->low < table->end ? table : NULL;
}

static int64_t room_after(const joiner *self, int reading, size_t criterion, uint32_t edge) {
    return self->readings.limits[reading][criterion] -
           (int64_t)np_problem_weight(self->cut->problem, criterion, edge);
}

/* The first x and the first y at which nothing reads C. */
static void find_ends(const joiner *self, uint32_t head, int64_t ends[2]) {
    const uint32_t *first = self->cut->problem->first;
    ends[0] = ends[1] = 0;
    for (uint32_t edge = first[head]; edge < first[head + 1]; edge++) {
        const np_pair_table *before = table_before(self->cut, edge);
        for (int reading = 0; before && reading < NP_PAIR_READINGS; reading++) {
            ends[0] = np_greatest(ends[0], room_after(self, reading, 0, edge) - before->low + 1);
            ends[1] =
                np_greatest(ends[1], room_after(self, reading, 1, edge) - before->least_y + 1);
        }
    }
}

/* Moves on to the next x, at which B has this row. */
static void advance(const running_row *running, np_pair_row row) {
    int64_t size = running->end - running->low;
    double *cells = running->cells;
    double x_decay = running->decay[0];
    double y_decay = running->decay[1];
    for (int64_t i = 0; i < size; i++) {
        cells[i] *= x_decay;
    }
    int64_t end = np_least(row.end, running->end);
    if (row.low >= end) {
        return;
    }
    double sum = 0;
    for (int64_t y = row.low; y < end; y++) {
        sum = sum * y_decay + row.cells[y - row.low];
        cells[running->end - 1 - y] += sum;
    }
    int64_t beyond = running->end - end;
    np_add_scaled(cells, running->powers + (size - beyond), sum, beyond);
}

/* The order of the additions is fixed, so the result is the same on any processor. */
static double dot(const double *a, const double *b, int64_t count) {
    enum { WAYS = 8 };
    double sums[WAYS] = {0};
    int64_t i = 0;
    for (; i + WAYS <= count; i += WAYS) {
        for (int way = 0; way < WAYS; way++) {
            sums[way] += a[i + way] * b[i + way];
        }
    }
    double sum = 0;
    for (; i < count; i++) {
        sum += a[i] * b[i];
    }
    for (int way = 0; way < WAYS; way++) {
        sum += sums[way];
    }
    return sum;
}

/* Adds what meets row x of C across one edge, and returns the cells that took. */
static int64_t read_edge(joiner *self, uint32_t edge, const running_row *running, int64_t x) {
    const np_pair_table *before = table_before(self->cut, edge);
    int64_t cells = 0;
    for (int reading = 0; before && reading < NP_PAIR_READINGS; reading++) {
        int64_t own_x = room_after(self, reading, 0, edge) - x;
        if (own_x < before->low || own_x >= before->end) {
            continue;
        }
        const np_pair_row *row = &before->rows[own_x - before->low];
        int64_t room = room_after(self, reading, 1, edge);
        int64_t count = np_least(row->end, room - running->low + 1) - row->low;
        if (count > 0) {
            const double *facing = running->cells + (running->end - 1 - (room - row->low));
            self->readings.sums[reading] +=
                self->cut->factor[edge] * dot(row->cells, facing, count);
            self->additions++;
            cells += count;
        }
    }
    return cells;
}

static bool read_rows(joiner *self, uint32_t head, const running_row *running, int64_t x_end,
                      np_meter *meter) {
    const uint32_t *first = self->cut->problem->first;
    const np_pair_table *after = &self->cut->after[np_mirror(self->cut->problem, head)];
    bool going = true;
    for (int64_t x = after->low; going && x < x_end; x++) {
        np_pair_row row = x < after->end ? after->rows[x - after->low] : (np_pair_row){0};
        advance(running, row);
        int64_t cells = running->end - running->low + 6 * np_greatest(row.end - row.low, 0);
        for (uint32_t edge = first[head]; edge < first[head + 1]; edge++) {
            cells += read_edge(self, edge, running, x);
        }
        going = np_meter_spend(meter, NP_COST_DENSE_ROW * (first[head + 1] - first[head]) +
                                          NP_COST_DENSE_CELL * (double)cells);
    }
    return going;
}

static bool join_vertex(joiner *self, uint32_t head, np_meter *meter) {
    const np_pair_table *after = &self->cut->after[np_mirror(self->cut->problem, head)];
    int64_t ends[2];
    find_ends(self, head, ends);
    if (after->low >= np_least(after->end, ends[0]) || after->least_y >= ends[1]) {
        return true;
    }
    size_t size = (size_t)(ends[1] - after->least_y);
    double *cells = np_meter_spend(meter, 4 * (double)size)
                        ? np_meter_array(meter, size, 2 * sizeof *cells)
                        : NULL;
    if (!cells) {
        return false;
    }
    running_row running = {cells,
                           cells + size,
                           after->least_y,
                           ends[1],
                           {exp(-self->cut->rates[0]), exp(-self->cut->rates[1])}};
    memset(cells, 0, size * sizeof *cells);
    double power = 1;
    for (size_t i = size; i-- > 0;) {
        running.powers[i] = power *= running.decay[1];
    }
    self->longest_span = fmax(self->longest_span, (double)size + (double)(ends[0] - after->low));
    bool going = read_rows(self, head, &running, ends[0], meter);
    np_meter_free(meter, cells);
    return going;
}

static bool join_half(void *context, np_meter *meter) {
    joiner *self = context;
    bool going = true;
    for (uint64_t head = (uint64_t)self->cut->cut + self->turn;
         going && head < self->cut->problem->vertex_count; head += 2) {
        going = join_vertex(self, (uint32_t)head, meter);
    }
    return going;
}

nearpath_status np_pair_join(const np_pair_cut *cut, double work, np_run *run,
                             np_pair_readings *readings) {
    joiner joiners[2] = {{.cut = cut, .turn = 0, .readings = *readings},
                         {.cut = cut, .turn = 1, .readings = *readings}};
    void *contexts[2] = {&joiners[0], &joiners[1]};
    nearpath_status status = np_run_tasks(run, join_half, contexts, 2, work);
    for (int i = 0; i < NP_PAIR_READINGS; i++) {
        readings->sums[i] = joiners[0].readings.sums[i] + joiners[1].readings.sums[i];
    }
    /* A step of decay is 4 roundings in exp, a product and a sum; one of a dot product is a sum. */
    readings->roundings = 7 * fmax(joiners[0].longest_span, joiners[1].longest_span) +
                          fmax(joiners[0].additions, joiners[1].additions) + 16;
    return status;
}
