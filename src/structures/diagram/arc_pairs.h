/* The undirected edges of a simple-paths network that a search may take without choosing an arc.
 *
 * That needs both arcs to weigh the same. Weights on vertices make them differ, but only by a
 * potential p: w(u, v) - w(v, u) = p(v) - p(u). The doubled weights 2 w(u, v) - (p(v) - p(u)) are
 * then equal, and as p is 0 at both added vertices they add up to twice the length of each path. */
#ifndef NP_STRUCTURES_DIAGRAM_ARC_PAIRS_H
#define NP_STRUCTURES_DIAGRAM_ARC_PAIRS_H

#include "graph/problem.h"

/* Starts as {0}, which has no pairs. */
typedef struct np_arc_pairs {
    bool *two_way; /* by edge: it stands for the next edge too, which is its reverse */
    /* A spanning forest of the pairs, tree by tree and parents first: its vertices, and for each
     * the arc that leads to it, or UINT32_MAX. */
    uint32_t *vertices, *arcs, forest_size;
    np_length *potential; /* scratch, by vertex */
} np_arc_pairs;

/* Finds the pairs that weigh the same by all weights that are loaded. Release them in any case. */
nearpath_status np_arc_pairs_find(const np_problem *network, np_run *run, np_arc_pairs *pairs);
void np_arc_pairs_release(np_arc_pairs *pairs, np_run *run);

/* Whether they weigh the same by the weights of this view too. */
bool np_arc_pairs_hold(const np_arc_pairs *pairs, const np_problem *view);

/* Fills in a weight for each edge, and returns the factor, 1 or 2, by which lengths have grown. */
int np_arc_pairs_weigh(const np_arc_pairs *pairs, const np_problem *view, size_t criterion,
                       np_length *weights);

static inline bool np_is_two_way(const np_arc_pairs *pairs, uint32_t edge) {
    return pairs->two_way && pairs->two_way[edge];
}

#endif
