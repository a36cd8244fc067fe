/* Seeded random networks of trees and arborescences, for tests that call their engines directly. */
#ifndef TESTS_MULTIGRAPH_H
#define TESTS_MULTIGRAPH_H

#include "engines/engine.h"
#include "support/cases.h"

enum { MULTIGRAPH_EDGES = 4096, MULTIGRAPH_CRITERIA = 3, LISTED_EDGES = 17 };

typedef enum weight_kind {
    TIED_WEIGHTS,     /* from -1 to 2 */
    SMALL_WEIGHTS,    /* up to 200 */
    FINE_WEIGHTS,     /* nine digits, of either sign */
    SCALED_WEIGHTS,   /* over 15 orders of magnitude */
    DISTANT_CLUSTERS, /* small ones, plus a multiple of 10^30 */
    WEIGHT_KINDS
} weight_kind;

/* It points into itself, and so must stay where it is. */
typedef struct multigraph {
    np_problem problem;
    np_run run;
    np_random random;
    uint32_t tail[MULTIGRAPH_EDGES], head[MULTIGRAPH_EDGES];
    double mass[MULTIGRAPH_EDGES];
    np_length weights[MULTIGRAPH_CRITERIA][MULTIGRAPH_EDGES];
} multigraph;

/* Starts with vertex 1 and edge 0. The seed also chooses the kernel, whether there are masses, and
 * whether the structure is an arborescence. */
void multigraph_start(multigraph *graph, uint64_t seed, size_t criteria);

/* With random weights and a random mass. */
void multigraph_join(multigraph *graph, uint32_t tail, uint32_t head, weight_kind kind);

/* Adds a block of new vertices that hangs from the last one: a random tree, and more edges. */
void multigraph_grow(multigraph *graph, uint32_t vertices, uint32_t more, weight_kind kind);

typedef struct listed_tree {
    uint32_t edges; /* a bit each */
    double mass;    /* exact */
    np_length lengths[MULTIGRAPH_CRITERIA];
} listed_tree;

/* Tries every subset of at most LISTED_EDGES edges, and sets each criterion's base and longest,
 * with no limits. The trees are in the order of their first length; free them. */
listed_tree *multigraph_list(multigraph *graph, size_t *count);

bool tree_qualifies(const np_problem *problem, const listed_tree *tree);

#endif
