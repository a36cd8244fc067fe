#include "structures/trees/surrogate.h"

#include <math.h>

#include "structures/trees/costs.h"

/* Multipliers are whole, and are sought within these powers of two of the ratio of the ranges. */
#define FINEST_MULTIPLIER 0x1p-16
#define COARSEST_MULTIPLIER 0x1p16
/* The most that the terms of the surrogate may add up to, over all edges. */
#define ROOM 0x1p120

enum { SWEEPS = 3 };

static void list_limits(np_surrogate *self) {
    for (size_t c = 0; c < self->problem->criterion_count; c++) {
        const np_criterion *criterion = &self->problem->criteria[c];
        if (c > 0 && criterion->slack < criterion->longest) {
            self->limits[self->limit_count++] =
                (np_tree_limit){c, 1, criterion->base + criterion->slack, 0};
        }
        if (criterion->floor > 0) {
            self->limits[self->limit_count++] =
                (np_tree_limit){c, -1, -(criterion->base + criterion->floor), 0};
        }
    }
}

static void combine_weights(np_surrogate *self) {
    const np_problem *problem = self->problem;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        np_length sum = self->scale * np_problem_weight(problem, 0, edge);
        for (size_t i = 0; i < self->limit_count; i++) {
            const np_tree_limit *limit = &self->limits[i];
            sum += limit->multiplier * limit->sign *
                   np_problem_weight(problem, limit->criterion, edge);
        }
        self->weight[edge] = sum;
    }
}

/* ---- The multipliers ---- */

/* The largest multiplier of a criterion that is sure not to overflow. */
static double largest_multiplier(const np_surrogate *self, size_t index) {
    const np_criterion *criterion = &self->problem->criteria[index];
    double size =
        1 + fabs(np_length_to_double(criterion->base)) + np_length_to_double(criterion->longest);
    for (uint32_t edge = 0; edge < self->problem->edge_count; edge++) {
        size += fabs(np_length_to_double(np_column_get(criterion->weight, edge)));
    }
    return floor(ROOM / size / (double)(self->limit_count + 1));
}

static double range_of(const np_surrogate *self, size_t criterion) {
    return 1 + np_length_to_double(self->problem->criteria[criterion].longest);
}

/* Whether the best tree by the surrogate meets a limit, once that has this multiplier. */
static nearpath_status try_multiplier(np_surrogate *self, np_tree_limit *limit, double multiplier,
                                      np_run *run, bool *met) {
    const np_problem *problem = self->problem;
    limit->multiplier = (np_length)multiplier;
    combine_weights(self);
    np_scratch scratch = {.run = run};
    np_optimum optimum;
    nearpath_status status = np_optimum_find(problem, self->weight, &scratch, &optimum);
    np_length sum = 0;
    for (uint32_t edge = 0; !status && edge < problem->edge_count; edge++) {
        sum += optimum.chosen[edge] ? np_problem_weight(problem, limit->criterion, edge) : 0;
    }
    *met = limit->sign * sum <= limit->bound;
    np_scratch_release(&scratch);
    return status;
}

/* The Lagrangian bound is concave in a multiplier, and greatest where its limit starts to be met.
 */
static nearpath_status fit_multiplier(np_surrogate *self, np_tree_limit *limit, np_run *run) {
    double even =
        np_length_to_double(self->scale) * range_of(self, 0) / range_of(self, limit->criterion);
    double high =
        fmin(ceil(even * COARSEST_MULTIPLIER), largest_multiplier(self, limit->criterion));
    double low = fmin(floor(even * FINEST_MULTIPLIER), high);
    bool met = false;
    nearpath_status status = try_multiplier(self, limit, 0, run, &met);
    if (status || met) {
        return status;
    }
    while (!status && high > 1.002 * low + 1) {
        double middle = fmin(fmax(floor(sqrt((low + 1) * high)), low + 1), high - 1);
        status = try_multiplier(self, limit, middle, run, &met);
        *(met ? &high : &low) = middle;
    }
    limit->multiplier = (np_length)high;
    return status;
}

/* A floor under criterion 0 has no multiplier, since it could only cancel the scale. */
static nearpath_status fit_multipliers(np_surrogate *self, np_run *run) {
    size_t first = self->limit_count > 0 && self->limits[0].criterion == 0;
    double scale = 1;
    for (size_t i = first; i < self->limit_count; i++) {
        double ratio = range_of(self, self->limits[i].criterion) / range_of(self, 0);
        scale = fmax(scale, fmax(ratio, 1) / FINEST_MULTIPLIER);
    }
    self->scale = scale > 1 ? (np_length)fmax(fmin(scale, largest_multiplier(self, 0)), 1) : 1;
    nearpath_status status = NEARPATH_OK;
    for (int sweep = 0; sweep < (self->limit_count - first > 1 ? SWEEPS : 1); sweep++) {
        for (size_t i = first; !status && i < self->limit_count; i++) {
            status = fit_multiplier(self, &self->limits[i], run);
        }
    }
    return status;
}

/* ---- The margins ---- */

/* A tree without the optimum's arc into a vertex has another one. */
static void replace_arcs(np_surrogate *self, const np_rooted_tree *tree) {
    for (uint32_t arc = 0; arc < self->problem->edge_count; arc++) {
        np_length *margin = &self->margin[tree->entry[self->problem->head[arc]]];
        *margin = self->optimum.chosen[arc] ? *margin : np_length_min(*margin, self->margin[arc]);
    }
}

/* The best tree without an edge of the optimum has instead the lightest edge whose path covers it.
 * `top` skips the edges that are covered already. */
static void replace_edges(np_surrogate *self, const np_rooted_tree *tree, uint32_t *top) {
    const np_optimiser *optimiser = &self->optimum.optimiser;
    const np_multigraph *graph = &optimiser->graph;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        top[vertex] = vertex;
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        uint32_t edge = optimiser->order[i];
        uint32_t ends[2] = {graph->tail[edge], graph->head[edge]};
        for (int end = 0; end < 2 && !self->optimum.chosen[edge]; end++) {
            for (uint32_t vertex = np_find_top(top, ends[end]);
                 !np_is_in_subtree(tree, vertex, ends[1 - end]);
                 vertex = np_find_top(top, vertex)) {
                uint32_t covered = tree->entry[vertex];
                self->margin[covered] = self->weight[edge] - self->weight[covered];
                top[vertex] = np_other_end(graph, covered, vertex);
            }
        }
    }
}

static nearpath_status find_margins(np_surrogate *self, np_run *run) {
    const np_multigraph *graph = &self->optimum.optimiser.graph;
    np_scratch scratch = {.run = run};
    np_rooted_tree tree;
    np_rooted_tree_allocate(&tree, graph->vertex_count, &scratch);
    uint32_t *top = np_scratch_array(&scratch, graph->vertex_count, sizeof *top);
    nearpath_status status = np_scratch_status(&scratch);
    status = status ? status : np_reduced_costs(&self->optimum.optimiser, run, self->margin);
    if (!status) {
        np_root_tree(&tree, graph, self->optimum.chosen);
        for (uint32_t vertex = 1; vertex < graph->vertex_count; vertex++) {
            self->margin[tree.entry[vertex]] = NP_LENGTH_FAR;
        }
        if (graph->directed) {
            replace_arcs(self, &tree);
        } else {
            replace_edges(self, &tree, top);
        }
        status = np_run_spend(run, 2 * NP_COST_TREE_PASS * graph->edge_count);
    }
    np_scratch_release(&scratch);
    return status;
}

nearpath_status np_surrogate_make(const np_problem *problem, np_scratch *scratch,
                                  np_surrogate *self) {
    *self = (np_surrogate){.problem = problem};
    list_limits(self);
    self->weight = np_scratch_array(scratch, problem->edge_count, sizeof(np_length));
    nearpath_status status = np_scratch_status(scratch);
    if (status || (status = fit_multipliers(self, scratch->run))) {
        return status;
    }
    combine_weights(self);
    status = np_optimum_find(problem, self->weight, scratch, &self->optimum);
    if (status || self->optimum.sum == NP_LENGTH_FAR) {
        return status;
    }
    self->offset = self->scale * problem->criteria[0].base - self->optimum.sum;
    for (size_t i = 0; i < self->limit_count; i++) {
        self->offset += self->limits[i].multiplier * self->limits[i].bound;
    }
    self->margin = np_scratch_array(scratch, problem->edge_count, sizeof(np_length));
    return self->margin ? find_margins(self, scratch->run) : np_run_refused(scratch->run);
}
