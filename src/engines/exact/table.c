/* Makes a vertex's table from those of its predecessors. */
#include "engines/exact/table.h"

#include <string.h>

/* A table is dense when one length in so many of its range may occur. */
enum {
    DENSE_SPARSITY = 3,
    ALWAYS_DENSE = 32,
    PARALLEL_EDGES = 16,
    HUGE_LIMBS = 1 << 23,
    ENTRIES_PER_POLL = 1 << 16
};

/* The table in the making. */
typedef struct table_shape {
    np_length low, high;
    bool collapses; /* all lengths up to `low` count as `low` */
    size_t filled;
    np_cell_format format;
} table_shape;

size_t np_length_table_rank(const np_length_table *table, np_length length) {
    if (length < np_length_table_key(table, 0)) {
        return 0;
    }
    if (length >= np_length_table_key(table, table->size - 1)) {
        return table->size;
    }
    if (!table->keys.items) {
        return (size_t)(length - table->low) + 1;
    }
    size_t low = 0;
    for (size_t size = table->size; size > 1; size -= size / 2) {
        low += np_column_get(table->keys, low + size / 2) <= length ? size / 2 : 0;
    }
    return low + 1;
}

static np_length_table *new_dense(np_sweep *sweep, np_length low, size_t size,
                                  const np_cell_format *format) {
    size_t limbs;
    if (__builtin_mul_overflow(size, format->width, &limbs) || limbs > SIZE_MAX / 2) {
        limbs = SIZE_MAX / 2;
    }
    /* Clearing a huge table at once would hold up the time limit; the system does so by pages. */
    bool huge = limbs > HUGE_LIMBS;
    size_t room = limbs + sizeof(np_length_table) / sizeof(mp_limb_t);
    np_length_table *table =
        huge ? np_run_zeroed(sweep->run, room, sizeof(mp_limb_t))
             : np_buffer_pool_take(&sweep->pool, sweep->run, room, sizeof(mp_limb_t));
    if (table) {
        memset(table + 1, 0, huge ? 0 : limbs * sizeof(mp_limb_t));
        *table = (np_length_table){.low = low,
                                   .cells = (mp_limb_t *)(table + 1),
                                   .size = size,
                                   .filled = size,
                                   .format = *format};
    }
    return table;
}

/* Lists the inflows, less the lengths that no suffix can bring within the limits. */
static void gather_inflows(np_sweep *sweep, uint32_t vertex, table_shape *shape) {
    const np_problem *problem = &sweep->view.problem;
    np_length top = problem->criteria[0].slack - sweep->view.least[vertex];
    np_length bottom = problem->criteria[0].floor - sweep->view.most[vertex];
    sweep->inflow_count = 0;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        const np_length_table *table = sweep->tables[problem->tail[edge]];
        np_length shift = np_problem_weight(problem, 0, edge);
        size_t begin =
            table && bottom > shift ? np_length_table_rank(table, bottom - shift - 1) : 0;
        size_t end = table ? np_length_table_rank(table, top - shift) : 0;
        if (begin < end) {
            sweep->inflows[sweep->inflow_count++] =
                (np_inflow){table, shift, begin, begin, end, edge};
            shape->low = np_length_min(shape->low, np_length_table_key(table, begin) + shift);
            shape->high = np_length_max(shape->high, np_length_table_key(table, end - 1) + shift);
            np_cell_format_admit(&shape->format, &table->format, problem, edge);
        }
    }
}

/* Lengths that qualify with every suffix are all alike, and one of them can stand for the rest. It
 * lies between lengths that really occur, so the other sweep's collapse holds for it too. */
static void plan_collapse(np_sweep *sweep, uint32_t vertex, table_shape *shape) {
    np_length safe_low = sweep->view.problem.criteria[0].floor - sweep->view.least[vertex];
    np_length safe_high = sweep->tightest - sweep->view.most[vertex];
    shape->collapses = safe_low <= shape->low && shape->low < safe_high;
    if (shape->collapses) {
        shape->low = np_length_min(safe_high, shape->high);
    }
    size_t terms = sweep->inflow_count;
    shape->filled = shape->collapses;
    for (np_inflow *in = sweep->inflows; in < sweep->inflows + sweep->inflow_count; in++) {
        if (shape->collapses) {
            size_t rank = np_length_table_rank(in->table, shape->low - in->shift);
            in->split = rank < in->begin ? in->begin : rank > in->end ? in->end : rank;
            terms += in->split - in->begin;
        }
        size_t count = in->end - in->split;
        shape->filled += count < in->table->filled ? count : in->table->filled;
    }
    np_cell_format_close(&shape->format, terms);
}

static void scatter_limbs(const np_length_table *from, size_t begin, size_t end, int64_t shift,
                          mp_limb_t *cells) {
    const int64_t *keys = from->keys.items;
    const mp_limb_t *values = from->cells;
    for (size_t i = begin; i < end; i++) {
        cells[keys[i] + shift] += values[i];
    }
}

static nearpath_status scatter(const np_sweep *sweep, const np_inflow *in, np_length_table *table) {
    const np_length_table *from = in->table;
    np_length shift = in->shift - table->low;
    nearpath_status status = NEARPATH_OK;
    for (size_t begin = in->split; !status && begin < in->end; begin += ENTRIES_PER_POLL) {
        size_t end = in->end - begin < ENTRIES_PER_POLL ? in->end : begin + ENTRIES_PER_POLL;
        if (table->format.width == 1 && sweep->carrier.plain && !from->keys.wide) {
            scatter_limbs(from, begin, end, (int64_t)shift, table->cells);
            status = np_run_spend(sweep->run, 2 * (double)(end - begin));
            continue;
        }
        for (size_t i = begin; i < end; i++) {
            size_t place = (size_t)(np_column_get(from->keys, i) + shift);
            np_carry_cell(&sweep->carrier, np_length_table_cell(table, place),
                          np_length_table_cell(from, i));
        }
        status = np_run_spend(sweep->run, (1 + sweep->carrier.work) * (double)(end - begin));
    }
    return status;
}

/* Adds what collapses to the first cell at one stroke. That sum fits the table's format, and so
 * do the limbs of it that are not 0. */
static nearpath_status add_collapsed_sum(np_sweep *sweep, const np_inflow *in,
                                         np_length_table *table) {
    np_prefixes *prefixes = &sweep->prefixes;
    np_carrier *carrier = &sweep->carrier;
    nearpath_status status = np_prefixes_set(prefixes, in->table, sweep->run);
    if (!status) {
        np_add_product(table->cells, table->format.width,
                       np_prefixes_range(prefixes, in->begin, in->split), prefixes->format.width,
                       carrier->factor, carrier->factor_size);
    }
    return status ? status : np_run_spend(sweep->run, carrier->work);
}

/* Whether many parallel edges collapse much of one table, so that its running sums pay. */
static bool sums_pay(const np_sweep *sweep, const np_inflow *in) {
    size_t left = sweep->inflow_count - (size_t)(in - sweep->inflows);
    return in->table == sweep->prefixes.of ||
           (left > PARALLEL_EDGES && in[PARALLEL_EDGES].table == in->table &&
            (in->split - in->begin) * PARALLEL_EDGES > in->table->size &&
            in->table->size > ALWAYS_DENSE);
}

/* Adds what collapses to the first cell, and the rest too if the table is dense. */
static nearpath_status add_inflow(np_sweep *sweep, const np_inflow *in, np_length_table *table) {
    const np_length_table *from = in->table;
    np_carrier *carrier = &sweep->carrier;
    nearpath_status status = np_carrier_set(carrier, &from->format, &table->format,
                                            &sweep->view.problem, in->edge, sweep->run);
    if (!status && in->begin < in->split) {
        status = sums_pay(sweep, in)
                     ? add_collapsed_sum(sweep, in, table)
                     : np_carry_cells(carrier, table->cells, np_length_table_cell(from, in->begin),
                                      in->split - in->begin, true, sweep->run);
    }
    if (status || table->keys.items || in->split == in->end) {
        return status;
    }
    if (from->keys.items) {
        return scatter(sweep, in, table);
    }
    size_t place = (size_t)(np_length_table_key(from, in->split) + in->shift - table->low);
    return np_carry_cells(carrier, np_length_table_cell(table, place),
                          np_length_table_cell(from, in->split), in->end - in->split, false,
                          sweep->run);
}

static void prepend_entry(np_length_table *table, np_length length) {
    table->keys.items = (char *)table->keys.items - np_column_item_size(table->keys.wide);
    table->cells -= table->format.width;
    table->filled = ++table->size;
    np_column_set(table->keys, 0, length);
    memset(table->cells, 0, table->format.width * sizeof(mp_limb_t));
}

static nearpath_status fill(np_sweep *sweep, const table_shape *shape, np_length_table **made) {
    np_length range = shape->high - shape->low + 1;
    bool dense = range <= ALWAYS_DENSE || range <= (np_length)shape->filled * DENSE_SPARSITY;
    nearpath_status status =
        np_run_afford(sweep->run, (double)shape->filled * (double)shape->format.width);
    if (!status && dense) {
        *made = new_dense(sweep, shape->low, (size_t)range, &shape->format);
        if (!*made) {
            return np_run_refused(sweep->run);
        }
        (*made)->filled = range < (np_length)shape->filled ? (size_t)range : shape->filled;
    } else if (!status) {
        status = np_merge_inflows(sweep, &shape->format, made);
        if (!status && shape->collapses) {
            prepend_entry(*made, shape->low);
        }
    }
    for (size_t i = 0; !status && (dense || shape->collapses) && i < sweep->inflow_count; i++) {
        status = add_inflow(sweep, &sweep->inflows[i], *made);
    }
    if (!status) {
        np_cell_format_tighten(&(*made)->format, (*made)->cells, (*made)->size);
    }
    return status;
}

static void drop_table(np_sweep *sweep, uint32_t vertex) {
    np_buffer_pool_return(&sweep->pool, sweep->run, sweep->tables[vertex]);
    sweep->tables[vertex] = NULL;
}

nearpath_status np_sweep_advance(np_sweep *sweep) {
    const np_problem *problem = &sweep->view.problem;
    np_run *run = sweep->run;
    uint32_t vertex = sweep->next++;
    uint32_t degree = problem->first[vertex + 1] - problem->first[vertex];
    if (!np_run_reserve(run, (void *)&sweep->inflows, &sweep->inflow_capacity, degree,
                        sizeof(np_inflow))) {
        return np_run_refused(run);
    }
    double began = run->work;
    sweep->prefixes.of = NULL;
    table_shape shape = {.low = NP_LENGTH_FAR, .high = -1, .format = NP_EMPTY_FORMAT};
    gather_inflows(sweep, vertex, &shape);
    nearpath_status status = np_run_spend(run, NP_COST_TABLE_EDGE * degree);
    if (!status && sweep->inflow_count > 0) {
        plan_collapse(sweep, vertex, &shape);
        status = fill(sweep, &shape, &sweep->tables[vertex]);
    }
    if (!status && sweep->tables[vertex] && sweep->tables[vertex]->size == 0) {
        drop_table(sweep, vertex);
    }
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        if (--sweep->view.uses[problem->tail[edge]] == 0 && !sweep->keep) {
            drop_table(sweep, problem->tail[edge]);
        }
    }
    sweep->work += run->work - began;
    return status;
}

nearpath_status np_sweep_open(const np_problem *problem, bool from_target, np_length tightest,
                              np_run *run, np_sweep *sweep) {
    *sweep = (np_sweep){.run = run, .tightest = tightest};
    np_carrier_init(&sweep->carrier);
    nearpath_status status = np_sweep_view_open(problem, from_target, run, &sweep->view);
    if (status) {
        return status;
    }
    sweep->tables =
        (np_length_table **)np_run_zeroed(run, problem->vertex_count, sizeof(np_length_table *));
    np_length_table *start = sweep->tables ? new_dense(sweep, 0, 1, &NP_UNIT_FORMAT) : NULL;
    if (!start) {
        return np_run_refused(run);
    }
    start->cells[0] = 1;
    sweep->tables[0] = start;
    sweep->next = 1;
    return NEARPATH_OK;
}

void np_sweep_close(np_sweep *sweep) {
    if (!sweep->run) {
        return;
    }
    for (uint32_t vertex = 0; vertex < sweep->next; vertex++) {
        np_run_free(sweep->run, sweep->tables[vertex]);
    }
    np_run_free(sweep->run, (void *)sweep->tables);
    np_run_free(sweep->run, sweep->inflows);
    np_run_free(sweep->run, sweep->prefixes.limbs);
    np_buffer_pool_clear(&sweep->pool, sweep->run);
    np_carrier_clear(&sweep->carrier);
    np_sweep_view_close(&sweep->view, sweep->run);
}
