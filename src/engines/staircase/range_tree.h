/* Sums of masses over boxes of a grid, by additions alone, so that no cancellation magnifies a
 * rounding error. Each axis is a Fenwick tree if its ranges all start at 0, and a segment tree
 * otherwise. */
#ifndef NP_ENGINES_STAIRCASE_RANGE_TREE_H
#define NP_ENGINES_STAIRCASE_RANGE_TREE_H

#include "engines/staircase/tasks.h"
#include "graph/problem.h"
#include "number/wide.h"

/* By np_rounding. */
typedef struct np_mass_pair {
    np_wide masses[2];
} np_mass_pair;

#define NP_NO_MASSES ((np_mass_pair){{NP_WIDE_ZERO, NP_WIDE_ZERO}})

typedef struct np_tree_axis {
    size_t size;
    bool has_floor;
} np_tree_axis;

/* Starts as {0}; release `nodes` with np_run_free. */
typedef struct np_range_tree {
    size_t axis_count;
    np_tree_axis axes[NP_MAX_CRITERIA];
    size_t strides[NP_MAX_CRITERIA];
    np_mass_pair *nodes;
    size_t node_count, capacity;
    double visits; /* of nodes, about, in entering one point or summing one box */
} np_range_tree;

/* Lays out an empty tree for the axes that have been set. */
bool np_range_tree_arrange(np_range_tree *tree, np_meter *meter);

/* Adds masses at a point. With NULL it empties the nodes that hold the point instead. */
void np_range_tree_enter(np_range_tree *tree, const size_t *point, const np_mass_pair *masses);

/* The sum over the points from `begin` up to, but without, `end`. A mass meets no more additions in
 * it than there are points in the tree. */
np_mass_pair np_range_tree_sum(const np_range_tree *tree, const size_t *begin, const size_t *end);

void np_range_tree_empty(np_range_tree *tree);

#endif
