/* The normal form that engines see. They know nothing of names, decimals, senses or ends. */
#ifndef NP_GRAPH_PROBLEM_H
#define NP_GRAPH_PROBLEM_H

#include "base/run.h"
#include "number/decimal.h"
#include "number/interval.h"

enum { NP_MAX_CRITERIA = 16 };

typedef struct np_criterion {
    np_column weight; /* of each edge: reduced, so 0 <= weight <= slack */
    /* A path qualifies when floor <= length <= slack. Only a window has a floor above 0. */
    np_length floor, slack;
    np_length base;    /* 0 in a DAG; in a network, the sum of the weights of an optimum */
    np_length longest; /* no path is longer; below 2^122, and at least the slack */

    /* The rest is for queries. Where weights were rounded, a path outside [floor, slack] surely
     * fails the limits as typed and one inside [sure_floor, sure_slack] surely meets them; that
     * range may be empty. Otherwise the two ranges are the same. */
    np_length sure_floor, sure_slack;
    /* In the user's terms a length is (offset + unit * length +- margin) * 10^exponent, with the
     * sign changed if `negated`. */
    np_length offset, unit, margin;
    int exponent;
    bool negated;
} np_criterion;

/* What a family keeps between calls on one problem and its views. It starts as {0}, and is released
 * and zeroed whenever edges are dropped. Weights may change scale while it is kept. */
typedef struct np_family_cache {
    void *data;
    void (*release)(void *data, np_run *run);
} np_family_cache;

/* Vertex 0 is the one source and vertex_count - 1 the one target; both are added ones. Every vertex
 * lies on a path between them. Vertices are in topological order, level by level, so that a prefix
 * of them is a cut across the graph. The edges into v are first[v] .. first[v + 1] - 1.
 * A problem with no path at all has no vertices; engines are never given one. */
typedef struct np_problem {
    uint32_t vertex_count, edge_count;
    uint32_t *first, *tail;
    /* NULL if all are 1. Positive, and within a relative 2^-52 of np_problem_mass. */
    double *mass;
    uint32_t depth;       /* the most edges on a path */
    uint32_t path_degree; /* the largest sum of the in-degrees of a path's vertices */
    size_t criterion_count;
    np_criterion criteria[NP_MAX_CRITERIA];

    /* Unless `family` is NULL, this is no DAG but a network, which graph/family.h describes. */
    nearpath_structure structure;
    const struct np_family *family;
    np_family_cache *cache;
    uint32_t *head;
    bool *via;

    const nearpath_graph *graph;
    /* Of each edge: its id in the graph, or, for an edge from the added source or to the added
     * target, the graph's edge count plus the graph's vertex at its other end. A network may also
     * have ids with NP_REVERSED added, and NP_NO_ORIGIN. */
    uint32_t *origin;
    bool whole_masses; /* so the count is a whole number */
    double mass_error; /* 0, or the relative error of a path's mass due to inexact masses */
} np_problem;

#define NP_REVERSED 0x80000000U /* an undirected edge, passed from its head to its tail */
#define NP_NO_ORIGIN UINT32_MAX /* an added edge that weighs nothing */

/* The graph's edge behind an edge of the problem; for an added edge, at least the edge count. */
static inline uint32_t np_problem_graph_edge(const np_problem *problem, uint32_t edge) {
    return problem->origin[edge] & ~NP_REVERSED;
}

/* Whether this edge and the one before it are the two arcs of one undirected edge. */
static inline bool np_is_second_arc(const np_problem *problem, uint32_t edge) {
    return edge > 0 && problem->origin[edge] == (problem->origin[edge - 1] | NP_REVERSED) &&
           problem->origin[edge] != problem->origin[edge - 1];
}

static inline bool np_is_path(nearpath_structure structure) {
    return structure == NEARPATH_PATHS || structure == NEARPATH_SIMPLE_PATHS;
}

static inline bool np_is_spanning(nearpath_structure structure) {
    return structure == NEARPATH_TREES || structure == NEARPATH_ARBORESCENCES;
}

static inline bool np_is_directed(nearpath_structure structure) {
    return np_is_path(structure) || structure == NEARPATH_ARBORESCENCES;
}

static inline np_length np_problem_weight(const np_problem *problem, size_t criterion,
                                          uint32_t edge) {
    return np_column_get(problem->criteria[criterion].weight, edge);
}

enum { NP_MOST_PARTS = 3 };

/* The decimals that add up to an edge's length by a weight of the graph; returns how many. */
int np_problem_parts(const np_problem *problem, size_t weight, uint32_t edge,
                     nearpath_number parts[NP_MOST_PARTS]);

/* The exact mass of an edge. */
nearpath_number np_problem_mass(const np_problem *problem, uint32_t edge);

/* Accepts a problem that is zeroed or half built. A plain struct copy with other limits is a view
 * that shares the arrays, and is not released; a view with a lower slack may have weights above it,
 * and engines allow for that. */
void np_problem_release(np_problem *problem, np_run *run);

/* Releases what the cache holds. */
void np_network_forget(const np_problem *problem, np_run *run);

/* Makes `part` a problem like this one with arrays of its own for `edges` edges, which are not yet
 * filled. Release it whether or not that succeeds. */
bool np_problem_allocate(const np_problem *problem, uint32_t edges, np_run *run, np_problem *part);

/* Copies all of an edge but its ends. */
void np_problem_copy_edge(const np_problem *problem, uint32_t edge, np_problem *part,
                          uint32_t place);

/* Sets the depth and the path degree of a problem that has a path. */
nearpath_status np_problem_measure(np_problem *problem, np_run *run);

/* The problem on the edges with keep[edge] set, less whatever is then on no path. Weights and
 * limits stay as they are, so the shortest path may be above 0. `keep` is overwritten with what was
 * really kept, in order. `part` may be `problem` itself. */
nearpath_status np_problem_keep(const np_problem *problem, bool *keep, np_run *run,
                                np_problem *part);

/* The same in place, where each kept edge is known to be on a path of kept edges. */
nearpath_status np_problem_compact(np_problem *problem, const bool *keep, np_run *run);

/* The same for a list of edges, in order, with their heads. There is one at least, and each is on a
 * path of listed edges. Release `part` whatever the status. */
nearpath_status np_problem_select(const np_problem *problem, const uint32_t *edges,
                                  const uint32_t *heads, uint32_t count, np_run *run,
                                  np_problem *part);

typedef enum np_direction { NP_FROM_SOURCE, NP_TO_TARGET } np_direction;

/* The least or the greatest length between each vertex and one end. Sums of 64-bit weights must fit
 * 64 bits, unless the criterion's `longest` shows that they may not. */
void np_problem_distances(const np_problem *problem, size_t criterion, np_direction direction,
                          bool greatest, np_length *distance);

/* Narrows `total` to the mass of all paths of the problem, in O(m), within rounding error. */
nearpath_status np_problem_total(const np_problem *problem, np_run *run, np_interval *total);

/* Turns an interval for the masses as stored into one for the masses as typed: widens it if they
 * are inexact, and rounds it inward if they are whole. */
void np_problem_allow_for_masses(const np_problem *problem, np_interval *interval);

#endif
