/* Orders of a network's own vertices that keep the boundary small. The boundary is the set of
 * vertices that are not yet placed and have a placed neighbour. */
#ifndef NP_STRUCTURES_DIAGRAM_VERTEX_ORDER_H
#define NP_STRUCTURES_DIAGRAM_VERTEX_ORDER_H

#include "structures/diagram/incidence.h"

/* The network without its added vertices, directions and parallel edges. The vertices keep their
 * numbers, which are 1 .. count. */
typedef struct np_neighbours {
    uint32_t count;
    size_t *first;
    uint32_t *vertices;
} np_neighbours;

/* False if memory was refused. Release them in any case. */
bool np_neighbours_make(const np_problem *network, const np_incidence *incidence, np_run *run,
                        np_neighbours *neighbours);
void np_neighbours_release(np_neighbours *neighbours, np_run *run);

/* These fill `order` with all vertices. They start each component at its first vertex in
 * `seeds`, which is a list of `seed_count` vertices that names all of them at least once. */
typedef nearpath_status np_vertex_orderer(const np_neighbours *graph, const uint32_t *seeds,
                                          size_t seed_count, np_run *run, uint32_t *order);
np_vertex_orderer np_order_breadth_first;
/* The postorder of a depth-first tree, largest subtree first. A tree of n vertices then has at most
 * log2(n) + 1 on its boundary. */
np_vertex_orderer np_order_depth_first;
/* Always the vertex that adds least to the boundary. Giving ties to the vertex that was met first
 * keeps a front even, and giving them to the one met last finishes one branch at a time. */
np_vertex_orderer np_order_greedily_wide, np_order_greedily_deep;

/* Keeps the `breadth` best beginnings at each length; `growth` is the logarithm of the factor by
 * which a vertex on the boundary multiplies the cost. */
nearpath_status np_order_by_beam(const np_neighbours *graph, size_t breadth, double growth,
                                 np_run *run, uint32_t *order);

/* The work of that search for each unit of breadth. */
static inline double np_beam_work(const np_neighbours *graph) {
    return graph->count * (1500 + 3.0 * graph->count) +
           4.0 * (double)graph->first[graph->count + 1];
}

enum { NP_UNSEEN, NP_ON_BOUNDARY, NP_PLACED };

#endif
