/* Reads the count from the staircases under several limits. Across a cut, a step before an edge
 * pairs with the steps beyond it that are short enough by both lengths. Those are entered, in the
 * order of the last length, into a Fenwick tree over their rows. */
#include <math.h>

#include "engines/staircase/row_passes.h"

enum { LAST, ROW, MASSES };

typedef struct mass_pair {
    np_wide masses[2];
} mass_pair;

#define NO_MASSES ((mass_pair){{NP_WIDE_ZERO, NP_WIDE_ZERO}})

/* One of two tasks, which take the vertices beyond the cut in turn. */
typedef struct joiner {
    const np_row_passes *passes;
    uint32_t turn;
    np_row_sums sums;
    double edges;
    mass_pair *tree;
    size_t (*reach)[2]; /* of each row before the edge: the rows beyond that fit, surely or not */
    size_t tree_capacity, reach_capacity;
} joiner;

bool np_row_table_transpose(np_row_table *table, np_steps *spare, np_meter *meter) {
    np_steps *steps = &table->steps;
    size_t capacity = 0;
    for (size_t i = 0; i < steps->count; i++) {
        np_word *step = np_step_at(steps, i);
        if (i == 0 || step[0].length != table->budgets[table->rows - 1]) {
            if (!np_run_reserve(meter->run, &table->budgets, &capacity, table->rows + 1,
                                sizeof(np_length))) {
                meter->refused = true;
                return false;
            }
            table->budgets[table->rows++] = step[0].length;
        }
        step[LAST] = step[1];
        step[ROW].length = (np_length)table->rows - 1;
    }
    if (!np_steps_sort(steps, spare, meter)) {
        return false;
    }
    /* Sorting may have left the table in the spare list's storage, which can be far larger. */
    if (steps->capacity > 2 * steps->count && spare->capacity >= steps->count) {
        np_steps large = *steps;
        memcpy(spare->words, large.words, large.count * (MASSES + 2) * sizeof(np_word));
        *steps = *spare;
        steps->count = large.count;
        *spare = large;
    }
    return true;
}

static inline void add_masses(mass_pair *sum, np_wide lower, np_wide upper) {
    sum->masses[NP_DOWN] = np_wide_add(sum->masses[NP_DOWN], lower);
    sum->masses[NP_UP] = np_wide_add(sum->masses[NP_UP], upper);
}

static inline void enter(mass_pair *tree, size_t rows, const np_word *step) {
    for (size_t node = (size_t)step[ROW].length; node < rows; node |= node + 1) {
        add_masses(&tree[node], step[MASSES + NP_DOWN].mass, step[MASSES + NP_UP].mass);
    }
}

static inline mass_pair sum_of_rows(const mass_pair *tree, size_t rows) {
    mass_pair sum = NO_MASSES;
    for (; rows > 0; rows &= rows - 1) {
        add_masses(&sum, tree[rows - 1].masses[NP_DOWN], tree[rows - 1].masses[NP_UP]);
    }
    return sum;
}

/* sum += a * b, where b may be 0. */
static inline void add_product(np_wide *sum, np_wide a, np_wide b) {
    if (b.mantissa > 0) {
        *sum = np_wide_add(*sum, np_wide_normal(np_wide_multiply(a, b)));
    }
}

static void find_reach(joiner *self, const np_row_table *before, const np_row_table *after,
                       np_length weight) {
    const np_budget *budget = &self->passes->budgets[0];
    const np_length rooms[2] = {budget->sure.high - weight, budget->possible.high - weight};
    for (int kind = NP_SURE; kind <= NP_POSSIBLE; kind++) {
        size_t rows = after->rows;
        for (size_t row = 0; row < before->rows; row++) {
            while (rows > 0 && before->budgets[row] + after->budgets[rows - 1] > rooms[kind]) {
                rows--;
            }
            self->reach[row][kind] = rows;
        }
    }
    for (size_t row = 0; row < after->rows; row++) {
        self->tree[row] = NO_MASSES;
    }
}

static bool pair_steps(const joiner *self, const np_row_table *before, const np_row_table *after,
                       np_length room, np_row_sums *sums, np_meter *meter) {
    double work = NP_COST_ROW_PAIR * log2((double)after->rows + 4);
    size_t count = before->steps.count;
    size_t entered = 0;
    bool going = true;
    for (size_t i = 0; going && i < count; i++) {
        const np_word *step = np_step_at(&before->steps, count - 1 - i);
        for (; going && entered < after->steps.count; entered++) {
            const np_word *other = np_step_at(&after->steps, entered);
            if (other[LAST].length + step[LAST].length > room) {
                break;
            }
            enter(self->tree, after->rows, other);
            going = np_steps_poll(meter, entered, after->steps.count, work);
        }
        const size_t *reach = self->reach[(size_t)step[ROW].length];
        mass_pair fitting = NO_MASSES;
        for (int kind = NP_SURE; kind <= NP_POSSIBLE; kind++) {
            if (kind == NP_SURE || reach[NP_POSSIBLE] != reach[NP_SURE]) {
                fitting = sum_of_rows(self->tree, reach[kind]);
            }
            for (int bound = NP_DOWN; bound <= NP_UP; bound++) {
                add_product(&sums->masses[kind][bound], step[MASSES + bound].mass,
                            fitting.masses[bound]);
            }
        }
        going = going && np_steps_poll(meter, i, count, 2 * work);
    }
    return going;
}

static void add_sums(np_row_sums *total, np_wide factor, const np_row_sums *part) {
    for (int kind = NP_SURE; kind <= NP_POSSIBLE; kind++) {
        for (int bound = NP_DOWN; bound <= NP_UP; bound++) {
            add_product(&total->masses[kind][bound], factor, part->masses[kind][bound]);
        }
    }
    total->roundings = fmax(total->roundings, part->roundings);
}

static bool join_edge(joiner *self, uint32_t edge, const np_row_table *before,
                      const np_row_table *after, np_meter *meter) {
    const np_problem *view = &self->passes->view;
    if (!np_run_reserve(meter->run, &self->tree, &self->tree_capacity, after->rows,
                        sizeof *self->tree) ||
        !np_run_reserve(meter->run, (void *)&self->reach, &self->reach_capacity, before->rows,
                        sizeof *self->reach)) {
        meter->refused = true;
        return false;
    }
    find_reach(self, before, after, np_problem_weight(view, 0, edge));
    np_row_sums sums = NP_NO_ROW_SUMS;
    np_length room = view->criteria[1].slack - np_problem_weight(view, 1, edge);
    bool going = pair_steps(self, before, after, room, &sums, meter);
    /* A path's term meets an addition for each step at most, and 64 in a walk up the tree. */
    sums.roundings = before->roundings + after->roundings + (double)before->steps.count +
                     (double)after->steps.count + 72;
    add_sums(&self->sums, np_wide_normal((np_wide){view->mass ? view->mass[edge] : 1, 0}), &sums);
    self->edges++;
    return going;
}

static bool join_half(void *context, np_meter *meter) {
    joiner *self = context;
    const np_problem *view = &self->passes->view;
    const np_row_sweep *sweeps = self->passes->sweeps;
    bool going = true;
    for (uint64_t head = (uint64_t)sweeps[0].end + self->turn; going && head < view->vertex_count;
         head += 2) {
        const np_row_table *after = &sweeps[1].tables[np_mirror(view, (uint32_t)head)];
        for (uint32_t edge = view->first[head];
             going && after->rows > 0 && edge < view->first[head + 1]; edge++) {
            const np_row_table *before = &sweeps[0].tables[view->tail[edge]];
            going = before->rows == 0 || join_edge(self, edge, before, after, meter);
        }
    }
    np_run_free(meter->run, self->tree);
    np_run_free(meter->run, (void *)self->reach);
    return going;
}

static void read_target(const np_row_passes *passes, np_row_sums *sums) {
    const np_row_table *target = &passes->sweeps[0].tables[passes->view.vertex_count - 1];
    size_t lengths = passes->view.criterion_count;
    for (size_t index = 0; index < target->steps.count; index++) {
        const np_word *step = np_step_at(&target->steps, index);
        bool sure = true;
        for (size_t i = 0; i < lengths; i++) {
            sure &= np_range_holds(passes->budgets[i].sure, step[i].length);
        }
        for (int kind = sure ? NP_SURE : NP_POSSIBLE; kind <= NP_POSSIBLE; kind++) {
            for (size_t bound = NP_DOWN; bound <= NP_UP; bound++) {
                np_wide *sum = &sums->masses[kind][bound];
                *sum = np_wide_add(*sum, step[lengths + bound].mass);
            }
        }
    }
    sums->roundings = target->roundings + (double)target->steps.count + 4;
}

nearpath_status np_row_join(const np_row_passes *passes, np_row_sums *sums) {
    *sums = NP_NO_ROW_SUMS;
    if (passes->sweeps[1].end == 0) {
        read_target(passes, sums);
        return NEARPATH_OK;
    }
    joiner joiners[2] = {{.passes = passes, .turn = 0, .sums = *sums},
                         {.passes = passes, .turn = 1, .sums = *sums}};
    void *contexts[2] = {&joiners[0], &joiners[1]};
    nearpath_status status = np_run_tasks(passes->run, join_half, contexts, 2, passes->work / 4);
    add_sums(sums, (np_wide){1, 0}, &joiners[0].sums);
    add_sums(sums, (np_wide){1, 0}, &joiners[1].sums);
    sums->roundings += fmax(joiners[0].edges, joiners[1].edges) + 4;
    return status;
}
