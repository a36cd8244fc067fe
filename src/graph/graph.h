/* The frozen graph: what the user gave, as typed, in flat arrays. */
#ifndef NP_GRAPH_GRAPH_H
#define NP_GRAPH_GRAPH_H

#include "base/error.h"
#include "graph/names.h"
#include "graph/numbers.h"

enum { NP_MAX_WEIGHTS = 64, NP_ROLE_COUNT = 4 };

/* The most vertices, and the most edges. With the added ends they still fit 32 bits. */
#define NP_MAX_ITEMS 1000000000U

struct nearpath_graph {
    uint32_t vertex_count, edge_count;
    size_t weight_count;
    uint32_t *tail, *head;
    np_numbers *weights; /* for each weight, by edge */
    np_numbers masses;   /* by edge; empty if all are 1 */
    np_names names;
    bool *undirected; /* by edge; it ends with the last edge that is */
    size_t undirected_count;

    /* Bit 1 << role of each vertex that was marked; it may end before the last vertex. */
    uint8_t *roles;
    size_t role_count;
    bool has_role[NP_ROLE_COUNT];
    np_numbers *role_weights[NP_ROLE_COUNT]; /* NULL, or for each weight, by vertex */

    /* The edges out of v are out[first_out[v] .. first_out[v + 1] - 1]. */
    uint32_t *first_out, *out;
    size_t bytes;
};

/* Sorts the edge ids by one of their ends, stably. `first` has vertex_count + 2 zeros. */
void np_group_edges(const nearpath_graph *graph, const uint32_t *end, uint32_t *first,
                    uint32_t *edges);

static inline nearpath_status np_no_such_vertex(nearpath_id vertex, nearpath_error *error) {
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no vertex number %u", vertex);
}

static inline bool np_graph_marked(const nearpath_graph *graph, uint32_t vertex,
                                   nearpath_role role) {
    return vertex < graph->role_count && (graph->roles[vertex] >> role & 1);
}

static inline bool np_graph_undirected(const nearpath_graph *graph, uint32_t edge) {
    return edge < graph->undirected_count && graph->undirected[edge];
}

/* These take NEARPATH_HOPS for a weight too. */
static inline nearpath_number np_graph_weight(const nearpath_graph *graph, size_t weight,
                                              uint32_t edge) {
    return weight == NEARPATH_HOPS ? np_number_make(1, 0, false)
                                   : np_numbers_get(&graph->weights[weight], edge);
}

static inline nearpath_number np_graph_role_weight(const nearpath_graph *graph, size_t weight,
                                                   uint32_t vertex, nearpath_role role) {
    return weight == NEARPATH_HOPS || !graph->role_weights[role]
               ? np_number_make(0, 0, false)
               : np_numbers_get(&graph->role_weights[role][weight], vertex);
}

static inline nearpath_number np_graph_mass(const nearpath_graph *graph, uint32_t edge) {
    return edge < graph->masses.count ? np_numbers_get(&graph->masses, edge)
                                      : np_number_make(1, 0, false);
}

#endif
