/* The best and the second best spanning tree of an undirected graph. */
#include <string.h>

#include "structures/trees/optimiser.h"

static uint32_t take(np_optimiser *self, uint32_t edge, uint32_t taken) {
    if (np_join_sets(self->links, self->graph.tail[edge], self->graph.head[edge], taken)) {
        self->joined[taken++] = edge;
    }
    return taken;
}

/* Takes the required edges, and then by weight the free ones, or only those of them that are
 * `among`. Returns how many it has taken. */
static uint32_t grow(np_optimiser *self, const np_mark *marks, const bool *among) {
    const np_multigraph *graph = &self->graph;
    uint32_t taken = 0;
    np_links_reset(self->links, graph->vertex_count);
    for (uint32_t edge = 0; marks && edge < graph->edge_count; edge++) {
        taken = marks[edge] == NP_REQUIRED ? take(self, edge, taken) : taken;
    }
    for (uint32_t i = 0; i < graph->edge_count && taken + 1 < graph->vertex_count; i++) {
        uint32_t edge = self->order[i];
        if ((!among || among[edge]) && (!marks || marks[edge] == NP_FREE)) {
            taken = take(self, edge, taken);
        }
    }
    return taken;
}

np_length np_kruskal(np_optimiser *self, const np_mark *marks, bool *chosen) {
    uint32_t taken = grow(self, marks, NULL);
    if (taken + 1 < self->graph.vertex_count) {
        return NP_LENGTH_FAR;
    }
    np_length sum = 0;
    if (chosen) {
        memset(chosen, false, self->graph.edge_count);
    }
    for (uint32_t i = 0; i < taken; i++) {
        sum += self->weight[self->joined[i]];
        if (chosen) {
            chosen[self->joined[i]] = true;
        }
    }
    return sum;
}

/* The required edges are taken first, so a path's maximum is its heaviest free edge if it has one.
 */
np_exchange np_best_edge_exchange(np_optimiser *self, const np_mark *marks, const bool *chosen,
                                  np_length excess, const np_length *reduced) {
    np_exchange best = {.cost = NP_LENGTH_FAR};
    (void)grow(self, marks, chosen);
    for (uint32_t i = 0; i < self->graph.edge_count && best.cost > 0; i++) {
        uint32_t in = self->order[i];
        if (reduced[in] >= excess + best.cost || chosen[in] || marks[in] != NP_FREE) {
            continue;
        }
        uint32_t out = np_path_maximum(self, in);
        np_length cost = self->weight[in] - self->weight[out];
        if (marks[out] == NP_FREE && cost < best.cost) {
            best = (np_exchange){cost, out, in};
        }
    }
    return best;
}
