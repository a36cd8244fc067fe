/* Seeded random questions about spanning trees and arborescences, and a brute force for them. */
#ifndef TESTS_TREE_CASES_H
#define TESTS_TREE_CASES_H

#include "support/edge_sets.h"

enum { TREE_MOST_VERTICES = 12, TREE_MOST_EDGES = 32, TREE_WEIGHTS = 3 };

typedef struct tree_edge {
    uint32_t from, to;
    bool undirected;
    np_length weights[TREE_WEIGHTS];
    uint64_t mass_digits;
    int mass_exponent;
} tree_edge;

typedef struct known_tree {
    uint32_t edges; /* a bit for each */
    bool qualifies;
    double mass;
    np_length lengths[TREE_WEIGHTS];
} known_tree;

/* Start it zeroed, and free `trees` at the end. An arborescence has vertex 0 as its root. */
typedef struct tree_case {
    uint64_t seed;
    bool directed, has_masses;
    uint32_t vertex_count, edge_count;
    uint32_t avoided; /* a vertex other than 0, or 0 for none */
    tree_edge edges[TREE_MOST_EDGES];

    size_t criterion_count;
    bool longest[TREE_WEIGHTS];
    bool has[TREE_WEIGHTS][3]; /* by nearpath_limit */
    np_length limits[TREE_WEIGHTS][3];

    known_tree *trees; /* whatever the limits, best first by criterion 0 */
    size_t tree_count, qualifying;
} tree_case;

/* A multigraph with at most `most_trees` trees. Loops, parallel edges, pieces, masses, heavy ties,
 * negative weights, weights over 15 orders of magnitude and clusters far apart all occur. The
 * limits are lengths of trees or next to them, and often admit only the best. */
void tree_case_random(tree_case *test, uint64_t seed, size_t most_trees, size_t criterion_count);

nearpath_graph *tree_case_graph(const tree_case *test);
nearpath_query *tree_case_query(const tree_case *test, const nearpath_graph *graph, bool limited);

/* Adds the exact mass of a tree. */
void tree_add_mass(const tree_case *test, const known_tree *tree, mpq_t sum);

/* The index of the tree, which must be one, with its true lengths. */
size_t tree_case_find(const tree_case *test, const nearpath_path *path);

/* Negative if length a is better than b by criterion 0, 0 if they are equal, else positive. */
int tree_case_compare(const tree_case *test, np_length a, np_length b);

#endif
