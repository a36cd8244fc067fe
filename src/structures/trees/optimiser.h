/* The best and the second best tree of a multigraph, among those with some edges and without some
 * others: by Kruskal's algorithm, or by Edmonds's if the graph is directed. */
#ifndef NP_STRUCTURES_TREES_OPTIMISER_H
#define NP_STRUCTURES_TREES_OPTIMISER_H

#include "structures/trees/pairing_heap.h"

/* The required edges must all lie in one tree. */
typedef enum __attribute__((packed)) np_mark { NP_FREE, NP_REQUIRED, NP_FORBIDDEN } np_mark;

/* A vertex, or a cycle of nodes that Edmonds's algorithm has contracted. Cycles are numbered from
 * the vertex count on, each after its members, and they make a laminar family of vertex sets. */
typedef struct np_laminar_node {
    np_length dual;
    uint32_t cycle; /* that it is a member of, or NP_NO_INDEX */
    uint32_t entry, heap, walk;
} np_laminar_node;

typedef struct np_optimiser {
    np_multigraph graph;
    const np_length *weight;
    double work;    /* of one call */
    np_link *links; /* a time is an index of `joined`, or a cycle */

    /* Kruskal: the edges by weight, and those of the tree as they were taken. */
    uint32_t *order, *joined;

    /* Edmonds. The last three arrays are by vertex. */
    np_heap_node *heap_nodes;
    np_laminar_node *nodes;
    uint32_t node_count;
    np_rooted_tree tree;
    uint32_t *required, *top, *path;
} np_optimiser;

/* The optimiser lives as long as the scratch and the weights do. */
nearpath_status np_optimiser_start(np_optimiser *self, np_multigraph graph, const np_length *weight,
                                   np_scratch *scratch);

/* The least sum of weights of a tree that obeys the marks, or NP_LENGTH_FAR if none does. Marks may
 * be NULL. So may `chosen`, which otherwise gets the tree. */
np_length np_optimise(np_optimiser *self, const np_mark *marks, bool *chosen);

/* A second best tree weighs `cost` more than the best, and lacks its edge `out`. In an undirected
 * graph it has the edge `in` instead, and is otherwise the same. */
typedef struct np_exchange {
    np_length cost; /* NP_LENGTH_FAR if there is no other tree */
    uint32_t out, in;
} np_exchange;

/* `chosen` is a best tree under the marks, and weighs `excess` more than the best of all. No tree
 * with an edge has less excess than its reduced cost, which spares looking at most edges. */
np_exchange np_best_exchange(np_optimiser *self, const np_mark *marks, const bool *chosen,
                             np_length excess, const np_length *reduced);

/* After np_optimise has found a tree without marks: no tree with an edge is nearer to the optimum
 * than its cost. In an undirected graph some tree is that near. */
nearpath_status np_reduced_costs(const np_optimiser *self, np_run *run, np_length *cost);

/* After the same in a directed graph: for each arc, the sum of `value` over the nodes that it
 * enters. The values, by node, are overwritten. */
void np_sum_entered(const np_optimiser *self, np_length *value, np_length *sums);

/* The two cases of the calls above. */
np_length np_kruskal(np_optimiser *self, const np_mark *marks, bool *chosen);
np_length np_edmonds(np_optimiser *self, const np_mark *marks, bool *chosen);
np_exchange np_best_edge_exchange(np_optimiser *self, const np_mark *marks, const bool *chosen,
                                  np_length excess, const np_length *reduced);
np_exchange np_best_arc_exchange(np_optimiser *self, const np_mark *marks, const bool *chosen);

/* After np_kruskal: the heaviest edge on the tree's path between the ends of an edge. */
static inline uint32_t np_path_maximum(const np_optimiser *self, uint32_t edge) {
    const np_multigraph *graph = &self->graph;
    return self->joined[np_meeting_time(self->links, graph->tail[edge], graph->head[edge])];
}

#endif
