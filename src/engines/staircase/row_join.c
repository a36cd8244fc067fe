/* Reads the count from the staircases under several limits. Across a cut, a step before an edge
 * pairs with the steps beyond it that bring every length within its limits. Those are entered, in
 * the order of the last length, into a range tree over their budgets. */
#include <math.h>

#include "engines/staircase/range_tree.h"
#include "engines/staircase/row_passes.h"

/* One of two tasks, which take the vertices beyond the cut in turn. */
typedef struct joiner {
    const np_row_passes *passes;
    uint32_t turn;
    np_row_sums sums;
    double edges;
    np_range_tree tree; /* empty between edges */
} joiner;

/* An edge across the cut. */
typedef struct crossing {
    const np_row_table *before, *after;
    np_length weights[NP_MAX_CRITERIA];
    size_t entered; /* of the steps after it */
} crossing;

/* A single budget may have any size, so the tree takes its rank instead. */
static bool rank_budgets(np_row_table *table, np_meter *meter) {
    size_t capacity = 0;
    for (size_t i = 0; i < table->steps.count; i++) {
        np_word *step = np_step_at(&table->steps, i);
        if (i == 0 || step->length != table->budgets[table->rows - 1]) {
            if (!np_run_reserve(meter->run, &table->budgets, &capacity, table->rows + 1,
                                sizeof(np_length))) {
                meter->refused = true;
                return false;
            }
            table->budgets[table->rows++] = step->length;
        }
        step->length = (np_length)table->rows - 1;
    }
    return true;
}

bool np_row_table_transpose(np_row_table *table, bool beyond, np_steps *spare, np_meter *meter) {
    np_steps *steps = &table->steps;
    if (beyond && steps->lengths == 2 && !rank_budgets(table, meter)) {
        return false;
    }
    for (size_t i = 0; i < steps->count; i++) {
        np_word *step = np_step_at(steps, i);
        np_word last = step[steps->lengths - 1];
        for (size_t place = steps->lengths - 1; place > 0; place--) {
            step[place] = step[place - 1];
        }
        step[0] = last;
    }
    if (!np_steps_sort(steps, spare, meter)) {
        return false;
    }
    /* Sorting may have left the table in the spare list's storage, which can be far larger. */
    if (steps->capacity > 2 * steps->count && spare->capacity >= steps->count) {
        np_steps large = *steps;
        memcpy(spare->words, large.words, large.count * (large.lengths + 2) * sizeof(np_word));
        *steps = *spare;
        steps->count = large.count;
        *spare = large;
    }
    return true;
}

/* sum += a * b, where b may be 0. */
static inline void add_product(np_wide *sum, np_wide a, np_wide b) {
    if (b.mantissa > 0) {
        *sum = np_wide_add(*sum, np_wide_normal(np_wide_multiply(a, b)));
    }
}

static bool arrange_tree(joiner *self, const np_steps *after, np_meter *meter) {
    np_range_tree *tree = &self->tree;
    tree->axis_count = after->lengths - 1;
    for (size_t i = 0; i < tree->axis_count; i++) {
        np_length most = 0;
        for (size_t step = 0; step < after->count; step++) {
            most = np_length_max(most, np_step_at(after, step)[i + 1].length);
        }
        tree->axes[i] = (np_tree_axis){(size_t)most + 1, self->passes->budgets[i].sure.low > 0};
    }
    return np_range_tree_arrange(tree, meter);
}

static void enter(np_range_tree *tree, const np_word *step, bool adding) {
    size_t point[NP_MAX_CRITERIA];
    for (size_t i = 0; i < tree->axis_count; i++) {
        point[i] = (size_t)step[i + 1].length;
    }
    const np_word *masses = step + tree->axis_count + 1;
    np_mass_pair pair = {{masses[NP_DOWN].mass, masses[NP_UP].mass}};
    np_range_tree_enter(tree, point, adding ? &pair : NULL);
}

/* How many places of an axis stand for budgets below this one. */
static size_t places_below(const np_row_table *after, size_t size, np_length budget) {
    if (!after->budgets || budget <= 0) {
        return (size_t)np_length_max(np_length_min(budget, (np_length)size), 0);
    }
    size_t low = 0;
    for (; size > 1; size -= size / 2) {
        low += after->budgets[low + size / 2] < budget ? size / 2 : 0;
    }
    return low + (after->budgets[low] < budget);
}

/* Adds the pairs of one step before the edge with the steps in the tree. */
static void pair_step(const joiner *self, const crossing *edge, const np_word *step,
                      np_row_sums *sums) {
    const np_range_tree *tree = &self->tree;
    size_t begin[NP_MAX_CRITERIA];
    size_t end[NP_MAX_CRITERIA];
    np_mass_pair fitting = NP_NO_MASSES;
    for (int kind = NP_SURE; kind <= NP_POSSIBLE; kind++) {
        if (kind == NP_SURE || self->passes->stretched) {
            for (size_t i = 0; i < tree->axis_count; i++) {
                const np_budget *budget = &self->passes->budgets[i];
                np_range limits = kind == NP_SURE ? budget->sure : budget->possible;
                np_length used = step[i + 1].length + edge->weights[i];
                begin[i] = places_below(edge->after, tree->axes[i].size, limits.low - used);
                end[i] = places_below(edge->after, tree->axes[i].size, limits.high - used + 1);
            }
            fitting = np_range_tree_sum(tree, begin, end);
        }
        for (size_t bound = NP_DOWN; bound <= NP_UP; bound++) {
            add_product(&sums->masses[kind][bound], step[tree->axis_count + 1 + bound].mass,
                        fitting.masses[bound]);
        }
    }
}

static bool pair_steps(joiner *self, crossing *edge, np_row_sums *sums, np_meter *meter) {
    const np_steps *before = &edge->before->steps;
    const np_steps *after = &edge->after->steps;
    size_t last = before->lengths - 1;
    np_length room = self->passes->view.criteria[last].slack - edge->weights[last];
    double work = NP_COST_TREE_NODE * (self->tree.visits + 3);
    bool going = true;
    for (size_t i = 0; going && i < before->count; i++) {
        const np_word *step = np_step_at(before, before->count - 1 - i);
        while (going && edge->entered < after->count &&
               np_step_at(after, edge->entered)->length + step->length <= room) {
            enter(&self->tree, np_step_at(after, edge->entered++), true);
            going = np_meter_spend(meter, work);
        }
        if (edge->entered > 0) {
            pair_step(self, edge, step, sums);
        }
        going = going && np_steps_poll(meter, i, before->count, 2 * work);
    }
    return going;
}

static void empty_tree(np_range_tree *tree, const crossing *edge) {
    if ((double)edge->entered * tree->visits > (double)tree->node_count / 4) {
        np_range_tree_empty(tree);
        return;
    }
    for (size_t i = 0; i < edge->entered; i++) {
        enter(tree, np_step_at(&edge->after->steps, i), false);
    }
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
    crossing across = {.before = before, .after = after};
    for (size_t i = 0; i < view->criterion_count; i++) {
        across.weights[i] = np_problem_weight(view, i, edge);
    }
    np_row_sums sums = NP_NO_ROW_SUMS;
    bool going = pair_steps(self, &across, &sums, meter);
    empty_tree(&self->tree, &across);
    /* A path's term meets at most one addition for each step of the two tables. */
    sums.roundings = before->roundings + after->roundings + (double)before->steps.count +
                     (double)after->steps.count + 8;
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
        if (after->steps.count == 0) {
            continue;
        }
        going = arrange_tree(self, &after->steps, meter);
        for (uint32_t edge = view->first[head]; going && edge < view->first[head + 1]; edge++) {
            const np_row_table *before = &sweeps[0].tables[view->tail[edge]];
            going = before->steps.count == 0 || join_edge(self, edge, before, after, meter);
        }
    }
    np_run_free(meter->run, self->tree.nodes);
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
