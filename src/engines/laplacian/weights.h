/* Weights for the tilt. Trees that qualify keep their lengths under them, and the others stay over
 * the slack. But no weight is negative or more than a moderate multiple of the slack, so that
 * rate * weight keeps its digits however far apart the given weights are. */
#ifndef NP_ENGINES_LAPLACIAN_WEIGHTS_H
#define NP_ENGINES_LAPLACIAN_WEIGHTS_H

#include "graph/problem.h"

typedef struct np_tree_weights {
    np_length *weight; /* of each edge */
    np_length base;    /* a length is the sum of a tree's weights less this */
    np_length heaviest;
    double span; /* at least that sum for any tree, but for rounding */
} np_tree_weights;

/* The merges of Kruskal's algorithm, in order. */
typedef struct np_merges {
    uint32_t *edge;    /* of each merge: the edge of the minimum tree */
    uint32_t *next;    /* of each merge: the one that its component takes part in next */
    uint32_t *joining; /* of each edge: the merge that connected its ends */
} np_merges;

/* `merges` may be NULL, and is left empty for arborescences. Sets `*spanned` if there is a tree at
 * all, without which the rest means nothing. Release both whatever the status. */
nearpath_status np_tree_weights_make(const np_problem *problem, size_t criterion, np_run *run,
                                     np_tree_weights *weights, np_merges *merges, bool *spanned);
void np_merges_release(np_merges *merges, np_run *run);

#endif
