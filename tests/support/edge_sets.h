/* Seeded random multigraphs, and a plain search for their simple paths, trees and matchings. */
#ifndef TESTS_EDGE_SETS_H
#define TESTS_EDGE_SETS_H

#include "number/length.h"
#include "support/cases.h"

enum { SET_MOST_VERTICES = 9, SET_MOST_EDGES = 15, SET_WEIGHTS = 2, SET_MOST_SOLUTIONS = 1 << 14 };

typedef struct set_edge {
    uint32_t from, to;
    bool undirected;
    np_length weights[SET_WEIGHTS];
    unsigned tenths; /* the mass */
} set_edge;

typedef struct set_solution {
    uint32_t edges; /* a bit for each */
    uint32_t start; /* of a simple path; otherwise 0 */
    np_length lengths[SET_WEIGHTS];
    bool qualifies;
} set_solution;

typedef struct set_case {
    uint64_t seed;
    nearpath_structure structure;
    uint32_t vertex_count, edge_count;
    set_edge edges[SET_MOST_EDGES];
    np_length visits[SET_MOST_VERTICES][SET_WEIGHTS];
    uint32_t sources, targets, via, avoided; /* a bit for each vertex */
    bool has_visits;

    size_t criterion_count;
    bool longest[SET_WEIGHTS];
    bool has[SET_WEIGHTS][2]; /* by NEARPATH_MAX and NEARPATH_MIN */
    np_length limits[SET_WEIGHTS][2];

    size_t solution_count; /* whatever the limits */
    set_solution solutions[SET_MOST_SOLUTIONS];
} set_case;

/* Loops, parallel edges, mixed directions, masses, weights on vertices, and weights that tie, are
 * negative or outgrow 64 bits all occur. The limits are lengths of solutions. */
void set_case_random(set_case *test, nearpath_structure structure, uint64_t seed);

nearpath_graph *set_case_graph(const set_case *test);
/* With all of the question but its structure. */
nearpath_query *set_case_query(const set_case *test, const nearpath_graph *graph);

void set_solution_mass(const set_case *test, const set_solution *solution, mpq_t mass);

/* Fails unless the path is a solution, with its true lengths and, if it has any, its vertices. */
const set_solution *set_case_find(const set_case *test, const nearpath_path *path);

np_length set_parse_length(const char *text);

#endif
