/* Draws paths under one criterion from tables that meet in the middle: first the edge across the
 * cut and the length before it, then each half, walking from the cut to its end. */
#include "engines/exact/states.h"
#include "engines/exact/sums.h"
#include "engines/exact/table.h"
#include "graph/wide_mass.h"

enum { ENTRIES_PER_POLL = 1 << 12 };

typedef struct window {
    np_length low, high;
} window;

typedef struct crossing {
    uint32_t edge, head;
    np_length length; /* up to the edge's tail */
    np_wide mass;     /* of all qualifying paths with this edge and length */
} crossing;

typedef struct halves_sampler {
    np_sampler base;
    np_sweep sweeps[2];
    np_wide **trees[2]; /* for each table */
    crossing *crossings;
    np_wide *crossing_tree;
    size_t crossing_count, crossing_capacity;
} halves_sampler;

static np_wide mass_within(const halves_sampler *self, int half, uint32_t vertex, window lengths) {
    const np_length_table *table = self->sweeps[half].tables[vertex];
    return table ? np_sums_range(self->trees[half][vertex], table->size,
                                 np_length_table_rank(table, lengths.low - 1),
                                 np_length_table_rank(table, lengths.high))
                 : NP_WIDE_ZERO;
}

static window before_edge(window lengths, const np_problem *problem, uint32_t edge) {
    np_length weight = np_problem_weight(problem, 0, edge);
    return (window){lengths.low - weight, lengths.high - weight};
}

/* The lengths that went into a table's entries within the window. The first entry may stand for
 * all below it that were not dropped. */
static window widen(const np_sweep *sweep, uint32_t vertex, window lengths) {
    const np_length_table *table = sweep->tables[vertex];
    if (lengths.low <= np_length_table_key(table, 0)) {
        lengths.low = sweep->view.problem.criteria[0].floor - sweep->view.most[vertex];
    }
    lengths.high = np_length_min(lengths.high, np_length_table_key(table, table->size - 1));
    return lengths;
}

/* Writes the edges from the vertex to that half's end, and returns how many. */
static uint32_t walk(const halves_sampler *self, int half, uint32_t vertex, window lengths,
                     np_random *random, uint32_t *edges) {
    const np_sweep *sweep = &self->sweeps[half];
    const np_problem *problem = &sweep->view.problem;
    uint32_t count = 0;
    while (vertex > 0) {
        lengths = widen(sweep, vertex, lengths);
        np_wide total = NP_WIDE_ZERO;
        uint32_t chosen = 0;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            np_wide mass =
                mass_within(self, half, problem->tail[edge], before_edge(lengths, problem, edge));
            if (mass.mantissa > 0) {
                mass = np_wide_multiply(mass, np_wide_mass(problem, edge));
                bool alone = total.mantissa == 0;
                total = np_wide_add(total, mass);
                chosen = alone || np_chance(mass, total, random) ? edge : chosen;
            }
        }
        edges[count++] = half ? sweep->view.edge[chosen] : chosen;
        lengths = before_edge(lengths, problem, chosen);
        vertex = problem->tail[chosen];
    }
    return count;
}

static window after_crossing(const np_problem *problem, const crossing *at) {
    window lengths = {problem->criteria[0].floor - at->length,
                      problem->criteria[0].slack - at->length};
    return before_edge(lengths, problem, at->edge);
}

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const halves_sampler *self = (const halves_sampler *)sampler;
    const np_problem *problem = &self->sweeps[0].view.problem;
    const crossing *at =
        &self->crossings[np_sums_draw(self->crossing_tree, self->crossing_count, random)];
    uint32_t count =
        walk(self, 0, problem->tail[at->edge], (window){at->length, at->length}, random, edges);
    for (uint32_t i = 0; i < count / 2; i++) {
        uint32_t edge = edges[i];
        edges[i] = edges[count - 1 - i];
        edges[count - 1 - i] = edge;
    }
    edges[count++] = at->edge;
    return count + walk(self, 1, np_mirror(problem, at->head), after_crossing(problem, at), random,
                        edges + count);
}

static void release(np_sampler *sampler, np_run *run) {
    halves_sampler *self = (halves_sampler *)sampler;
    for (int half = 0; half < 2; half++) {
        for (uint32_t vertex = 0; self->trees[half] && vertex < self->sweeps[half].next; vertex++) {
            np_run_free(run, self->trees[half][vertex]);
        }
        np_run_free(run, (void *)self->trees[half]);
        self->sweeps[half].run = self->sweeps[half].run ? run : NULL;
        np_sweep_close(&self->sweeps[half]);
    }
    np_run_free(run, self->crossings);
    np_run_free(run, self->crossing_tree);
    np_run_free(run, self);
}

/* From the two leading limbs, within 4 roundings. */
static np_wide cell_value(const mp_limb_t *cell, size_t width, np_wide scale) {
    while (width > 0 && cell[width - 1] == 0) {
        width--;
    }
    if (width == 0) {
        return NP_WIDE_ZERO;
    }
    double value = (double)cell[width - 1] + (width > 1 ? (double)cell[width - 2] * 0x1p-64 : 0);
    return np_wide_normal(np_wide_multiply((np_wide){value, 64 * (int64_t)(width - 1)}, scale));
}

static nearpath_status build_tree(const np_length_table *table, np_run *run, np_wide **tree) {
    np_wide *nodes = *tree = np_run_array(run, table->size, 2 * sizeof *nodes);
    if (!nodes) {
        return np_run_refused(run);
    }
    mp_limb_t one = 1;
    mpz_t digits;
    np_bound power =
        np_bound_from_decimal(mpz_roinit_n(digits, &one, 1), table->format.exponent, NP_DOWN);
    nearpath_status status = np_run_spend(run, table->format.exponent ? 2000 : 100);
    for (size_t i = 0; !status && i < table->size; i++) {
        nodes[table->size + i] = cell_value(np_length_table_cell(table, i), table->format.width,
                                            (np_wide){power.mantissa, power.exponent});
        status =
            (i + 1) % ENTRIES_PER_POLL ? NEARPATH_OK : np_run_spend(run, 25 * ENTRIES_PER_POLL);
    }
    if (!status) {
        np_sums_build(nodes, table->size);
    }
    return status;
}

static nearpath_status build_trees(halves_sampler *self, int half, np_run *run) {
    const np_sweep *sweep = &self->sweeps[half];
    self->trees[half] = (np_wide **)np_run_zeroed(run, sweep->next, sizeof(np_wide *));
    nearpath_status status = self->trees[half] ? NEARPATH_OK : np_run_refused(run);
    for (uint32_t vertex = 0; !status && vertex < sweep->next; vertex++) {
        if (sweep->tables[vertex]) {
            status = build_tree(sweep->tables[vertex], run, &self->trees[half][vertex]);
        }
    }
    return status;
}

static nearpath_status cross_edge(halves_sampler *self, uint32_t edge, uint32_t head, np_run *run) {
    const np_problem *problem = &self->sweeps[0].view.problem;
    const np_length_table *table = self->sweeps[0].tables[problem->tail[edge]];
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && table && i < table->size; i++) {
        crossing found = {edge, head, np_length_table_key(table, i),
                          self->trees[0][problem->tail[edge]][table->size + i]};
        np_wide after =
            mass_within(self, 1, np_mirror(problem, head), after_crossing(problem, &found));
        if (found.mass.mantissa > 0 && after.mantissa > 0) {
            if (!np_run_reserve(run, (void *)&self->crossings, &self->crossing_capacity,
                                self->crossing_count + 1, sizeof found)) {
                return np_run_refused(run);
            }
            after = np_wide_multiply(after, np_wide_mass(problem, edge));
            found.mass = np_wide_normal(np_wide_multiply(found.mass, after));
            self->crossings[self->crossing_count++] = found;
        }
        status = np_run_spend(run, 120);
    }
    return status;
}

static nearpath_status cross_cut(halves_sampler *self, np_run *run) {
    const np_problem *problem = &self->sweeps[0].view.problem;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t head = self->sweeps[0].next; head < problem->vertex_count; head++) {
        for (uint32_t edge = problem->first[head]; !status && edge < problem->first[head + 1];
             edge++) {
            status = cross_edge(self, edge, head, run);
        }
    }
    size_t count = self->crossing_count;
    if (status || count == 0) {
        return status;
    }
    self->crossing_tree = np_run_array(run, count, 2 * sizeof(np_wide));
    if (!self->crossing_tree) {
        return np_run_refused(run);
    }
    for (size_t i = 0; i < count; i++) {
        self->crossing_tree[count + i] = self->crossings[i].mass;
    }
    np_sums_build(self->crossing_tree, count);
    return NEARPATH_OK;
}

nearpath_status np_sampler_by_halves(const np_problem *problem, np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    halves_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    nearpath_status status =
        np_sweep_both(problem, problem->criteria[0].slack, NP_FOR_DRAWING, run, self->sweeps);
    for (int half = 0; !status && half < 2; half++) {
        status = build_trees(self, half, run);
    }
    status = status ? status : cross_cut(self, run);
    if (status || self->crossing_count == 0) {
        release(&self->base, run);
        return status;
    }
    /* A mass meets two roundings for each of at most 64 levels of a tree, and a few more. */
    double degree = (double)problem->path_degree + self->sweeps[1].view.problem.path_degree;
    self->base = (np_sampler){draw, release, 100 * degree,
                              (8 * degree + 300 * (problem->depth + 64.0)) * NP_ROUNDOFF};
    *sampler = &self->base;
    return NEARPATH_OK;
}
