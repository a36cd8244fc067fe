#include "structures/trees/optimiser.h"

#include "structures/trees/costs.h"

nearpath_status np_optimiser_start(np_optimiser *self, np_multigraph graph, const np_length *weight,
                                   np_scratch *scratch) {
    uint32_t vertices = graph.vertex_count;
    double size = (double)graph.edge_count + vertices;
    *self = (np_optimiser){.graph = graph,
                           .weight = weight,
                           .work = (graph.directed ? NP_COST_EDMONDS : NP_COST_KRUSKAL) * size,
                           .links = np_scratch_array(scratch, vertices, sizeof(np_link))};
    if (!graph.directed) {
        self->order = np_scratch_array(scratch, graph.edge_count, sizeof(uint32_t));
        self->joined = np_scratch_array(scratch, vertices, sizeof(uint32_t));
        return scratch->refused
                   ? np_run_refused(scratch->run)
                   : np_sort_lengths(weight, graph.edge_count, scratch->run, self->order);
    }
    self->heap_nodes = np_scratch_array(scratch, graph.edge_count, sizeof(np_heap_node));
    self->nodes = np_scratch_array(scratch, 2 * (size_t)vertices, sizeof(np_laminar_node));
    self->required = np_scratch_array(scratch, vertices, sizeof(uint32_t));
    self->top = np_scratch_array(scratch, vertices, sizeof(uint32_t));
    self->path = np_scratch_array(scratch, vertices, sizeof(uint32_t));
    np_rooted_tree_allocate(&self->tree, vertices, scratch);
    return np_scratch_status(scratch);
}

np_length np_optimise(np_optimiser *self, const np_mark *marks, bool *chosen) {
    return (self->graph.directed ? np_edmonds : np_kruskal)(self, marks, chosen);
}

np_exchange np_best_exchange(np_optimiser *self, const np_mark *marks, const bool *chosen,
                             np_length excess, const np_length *reduced) {
    return self->graph.directed ? np_best_arc_exchange(self, marks, chosen)
                                : np_best_edge_exchange(self, marks, chosen, excess, reduced);
}

/* An arborescence weighs the reduced costs of its arcs, plus each dual as often as it enters that
 * node. It enters a vertex once, and a cycle, whose dual is not negative, at least once. */
static nearpath_status reduce_by_duals(const np_optimiser *self, np_run *run, np_length *cost) {
    np_length *duals = np_run_array(run, self->node_count, sizeof *duals);
    if (!duals) {
        return np_run_refused(run);
    }
    for (uint32_t node = 0; node < self->node_count; node++) {
        duals[node] = self->nodes[node].dual;
    }
    np_sum_entered(self, duals, cost);
    for (uint32_t arc = 0; arc < self->graph.edge_count; arc++) {
        cost[arc] = self->weight[arc] - cost[arc];
    }
    np_run_free(run, duals);
    return np_run_spend(run, NP_COST_TREE_PASS * self->graph.edge_count);
}

nearpath_status np_reduced_costs(const np_optimiser *self, np_run *run, np_length *cost) {
    if (self->graph.directed) {
        return reduce_by_duals(self, run, cost);
    }
    for (uint32_t edge = 0; edge < self->graph.edge_count; edge++) {
        cost[edge] = self->weight[edge] - self->weight[np_path_maximum(self, edge)];
    }
    return np_run_spend(run, NP_COST_TREE_PASS * self->graph.edge_count);
}
