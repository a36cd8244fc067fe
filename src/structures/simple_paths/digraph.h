/* Adjacency lists and shortest distances in a directed graph that may have cycles. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_DIGRAPH_H
#define NP_STRUCTURES_SIMPLE_PATHS_DIGRAPH_H

#include "base/run.h"
#include "number/length.h"

#define NP_NOWHERE UINT32_MAX /* no node, arc or state */

/* The arcs at node v are arc[first[v]] .. arc[first[v + 1] - 1], and arc a leads to other[a]. Lists
 * by tail follow the arcs forward, and lists by head follow them backward. */
typedef struct np_arc_lists {
    uint32_t node_count;
    uint32_t *first, *arc;
    const uint32_t *other;
} np_arc_lists;

/* Lists each arc with keep[arc] at its node own[arc]. `keep` may be NULL for all. False if memory
 * was refused; release the lists either way. */
bool np_arc_lists_make(uint32_t node_count, uint32_t arc_count, const uint32_t *own,
                       const uint32_t *other, const bool *keep, np_run *run, np_arc_lists *lists);
void np_arc_lists_release(np_arc_lists *lists, np_run *run);

/* The nodes that `start` reaches, in the order in which a depth-first search leaves them. Only the
 * arcs that close a cycle lead to a later node. `order` has room for all nodes. */
nearpath_status np_postorder(const np_arc_lists *lists, uint32_t start, np_run *run,
                             uint32_t *order, uint32_t *count);

/* The caller gives the arrays. A node that is not reached has NP_LENGTH_FAR and NP_NOWHERE. */
typedef struct np_shortest_tree {
    np_length *distance;
    uint32_t *arc; /* by which the node was reached */
} np_shortest_tree;

/* For weights that are not negative. Nodes further away than `reach` count as not reached. */
nearpath_status np_dijkstra(const np_arc_lists *lists, const np_length *weight, uint32_t start,
                            np_length reach, np_run *run, np_shortest_tree tree);

/* For any weights. `own` is as for np_arc_lists_make. The tree means nothing if a negative cycle is
 * reached. */
nearpath_status np_bellman_ford(const np_arc_lists *lists, const uint32_t *own,
                                const np_length *weight, uint32_t start, np_run *run,
                                np_shortest_tree tree, bool *negative_cycle);

#endif
