/* Seeded random graphs with cycles, and a plain search for their simple paths that shares no code
 * with the library. */
#ifndef TESTS_CYCLIC_H
#define TESTS_CYCLIC_H

#include "support/cases.h"

enum { CYCLIC_VERTICES = 25, CYCLIC_EDGES = 48, CYCLIC_WEIGHTS = 3 };

typedef struct cyclic_edge {
    uint32_t from, to;
    bool undirected;
    int64_t weights[CYCLIC_WEIGHTS];
    nearpath_number mass;
} cyclic_edge;

typedef struct cyclic_path {
    uint8_t start, edge_count, edges[CYCLIC_VERTICES];
    int64_t lengths[CYCLIC_WEIGHTS];
    double mass;
    bool qualifies;
    size_t seen; /* for the test's own use */
} cyclic_path;

/* Sets of vertices are bits. Limits are inclusive; INT64_MIN or INT64_MAX is none. */
typedef struct cyclic_case {
    uint64_t seed;
    uint32_t vertex_count, edge_count;
    cyclic_edge edges[CYCLIC_EDGES];
    uint32_t sources, targets, via, avoided;
    size_t weight_count;
    bool has_masses, longest; /* the sense is that of weight 0 */
    int64_t min[CYCLIC_WEIGHTS], max[CYCLIC_WEIGHTS];
    cyclic_path *paths; /* all simple paths, whatever the limits */
    size_t path_count;
    nearpath_graph *graph;
} cyclic_case;

/* A directed, undirected or mixed multigraph with self-loops and weights of many kinds: ties,
 * zeros, negative ones, and up to 10^17. Its limits often equal the length of a path. */
void cyclic_random(cyclic_case *test, uint64_t seed, size_t weight_count);

/* An undirected grid of up to 5 x 5 vertices from corner to corner, with weights up to `top`. Each
 * limit admits the part `admitted` of all paths. */
void cyclic_grid(cyclic_case *test, uint32_t side, size_t weight_count, uint64_t top, bool masses,
                 double admitted);

void cyclic_clear(cyclic_case *test);

nearpath_query *cyclic_query(const cyclic_case *test, nearpath_method method, bool with_limits);

/* The exact mass of the paths that qualify, or, if `up_to` is not NULL, of all that are no worse
 * than that by weight 0. */
void cyclic_count(const cyclic_case *test, const int64_t *up_to, mpq_t count);

/* Fails unless this is a qualifying path, with the right vertices and lengths. */
cyclic_path *cyclic_find(const cyclic_case *test, const nearpath_path *path);

#endif
