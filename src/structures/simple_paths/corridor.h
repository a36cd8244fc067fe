/* The corridor of a problem: the part of its network that walks within the limits can use, with
 * weights reduced by the distances to the target.
 *
 * A node is a vertex together with the via vertices passed so far (layers.h), so distances are
 * those of walks through all of them. Without via vertices a node is just a vertex. Each qualifying
 * simple path is exactly one path from node 0 to the target. A path of nodes is simple if no
 * *vertex* repeats. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_CORRIDOR_H
#define NP_STRUCTURES_SIMPLE_PATHS_CORRIDOR_H

#include "graph/problem.h"
#include "structures/simple_paths/digraph.h"

/* One criterion. A path's length in the problem is `shift` plus the sum of its arcs' excesses, and
 * it qualifies if that sum lies from `floor` to `slack`. */
typedef struct np_excess {
    np_length *of; /* by arc */
    np_length floor, slack, shift;
    /* No excess is negative, so a prefix above the slack is lost. False under a negative cycle. */
    bool cuts;
} np_excess;

/* The arcs out of node v are first[v] .. first[v + 1] - 1, by ascending excess of criterion 0. If
 * that criterion cuts, the first has no excess, and these first arcs form a tree into the target.
 */
typedef struct np_corridor {
    np_problem problem;
    uint32_t node_count, arc_count; /* both 0 if no walk is within the limits */
    uint32_t target;
    uint32_t *first, *vertex; /* by node */
    uint32_t *head, *edge;    /* by arc */
    np_excess excess[NP_MAX_CRITERIA];
    /* The number of via vertices, if there are too many for the nodes to track them all; else 0. */
    uint32_t via_to_count;
} np_corridor;

/* False if memory was refused. */
bool np_corridor_allocate(np_corridor *corridor, size_t nodes, size_t arcs, np_run *run);
void np_corridor_release(np_corridor *corridor, np_run *run);

/* Sets used[edge] for the problem's edges in the corridor, and clears it for the others. */
void np_corridor_edges(const np_corridor *corridor, bool *used);

/* Whether a simple path, given by its arcs, passes the via vertices. */
bool np_corridor_passes_via(const np_corridor *corridor, const uint32_t *arcs, uint32_t count);

/* Whether it also meets every limit. */
bool np_corridor_admits(const np_corridor *corridor, const uint32_t *arcs, uint32_t count);

static inline uint32_t np_corridor_vertex_after(const np_corridor *corridor, uint32_t arc) {
    return corridor->vertex[corridor->head[arc]];
}

#endif
