/* A family of solutions that are not the paths of a DAG: simple paths, trees or matchings.
 *
 * Its problem is a network: a plain graph, with `head` and without `first`, whose edges are in no
 * order. The graph's vertices are numbered from 1. Vertex 0 is an added one, and so is the last
 * except under trees and arborescences. Self-loops, closed edges and avoided vertices are gone. A
 * solution is a route, a list of at most `depth` edges that starts with an edge out of vertex 0,
 * and so is never empty:
 *
 *   simple paths   The route runs in order from vertex 0 to the last vertex. An undirected edge is
 *                  two arcs, and the reversed one directly follows the other if both are left.
 *   trees          Edge 0 is a bridge from vertex 0 to some vertex. Direction plays no part.
 *   arborescences  Edge 0 leads from vertex 0 to the root, and no other edge enters the root.
 *   matchings      Edge 0 joins the two added vertices. Direction plays no part.
 *
 * `via`, unless NULL, marks the vertices that a simple path or a matching must touch.
 *
 * Weights are not reduced, and may be negative; they are negated already where the optimum is the
 * longest. A solution's length is the sum of its weights less the criterion's `base`, so that the
 * optimum is 0, and floors and slacks mean what they do for a DAG. `longest` bounds every length.
 * The calls below get views too: with tighter limits, or some of the criteria in another order. */
#ifndef NP_GRAPH_FAMILY_H
#define NP_GRAPH_FAMILY_H

#include "graph/problem.h"

struct np_curve;
struct np_ranking;
struct np_sampler;

/* Of the sum of one criterion's weights over a solution, whatever the limits. */
typedef struct np_extremes {
    bool any;        /* there is a solution; otherwise the rest means nothing */
    np_length least; /* exactly */
    np_length most;  /* no solution has more */
    bool most_is_met;
} np_extremes;

/* The calls that count have an engine's contract (engines/engine.h), and choose their own way as
 * run->options.method allows. */
typedef struct np_family {
    /* The greatest solution is as easy to find as the least, so a lone limit on the far side is
     * counted from that side. */
    bool has_mirror;

    /* These two serve np_normalise. `extremes` comes first, and may look at no limit or base. */
    nearpath_status (*extremes)(const np_problem *problem, size_t criterion, np_run *run,
                                np_extremes *extremes);
    /* Clears `keep` for edges that no solution within this criterion's slack uses. May be NULL. */
    nearpath_status (*prune)(const np_problem *problem, size_t criterion, np_run *run, bool *keep);

    /* The mass of all solutions, limits or no limits. `bound_total` takes no more than a count
     * would, and its bounds are finite but may be far apart. np_normalise calls it once the masses
     * are loaded and before the weights are. */
    nearpath_status (*bound_total)(const np_problem *problem, np_run *run, np_interval *total);
    nearpath_status (*total)(const np_problem *problem, np_run *run, np_interval *total);
    /* One criterion, as an np_curve_engine. */
    nearpath_status (*curve)(const np_problem *problem, np_run *run, struct np_curve curve);
    /* Any criteria and floors, as an np_count_engine. */
    nearpath_status (*count)(const np_problem *problem, np_run *run, np_interval *interval);
    /* Estimates ln N(slack) under one criterion, and its slope, to aim a search with. May be NULL,
     * or give up. */
    nearpath_status (*estimate)(const np_problem *problem, np_run *run, double *log_count,
                                double *slope);

    /* As an np_ranking_maker and an np_sampler_maker, for any criteria and floors. `wanted` is
     * about how many solutions will be drawn. */
    nearpath_status (*rank)(const np_problem *problem, np_run *run, struct np_ranking **ranking);
    nearpath_status (*sampler)(const np_problem *problem, double wanted, np_run *run,
                               struct np_sampler **sampler);
    /* Bounds each edge's share of the qualifying mass to within eps, exactly (but for rounding to
     * doubles) or certified, or gives up, and the planner then samples. The share of an undirected
     * edge may be split between its two arcs in any way. */
    nearpath_status (*shares)(const np_problem *problem, np_run *run, double *lower, double *upper,
                              nearpath_guarantee *guarantee);
} np_family;

/* Negates a criterion's freshly loaded weights if it is `negated`, and sets its offset, its base
 * and its longest length from the family's extremes. */
nearpath_status np_network_measure(np_problem *problem, size_t index, np_run *run,
                                   np_extremes *extremes);

/* Clears `keep` for the edges that exceed a slack even beside all edges of negative weight. */
void np_network_drop_heavy(const np_problem *problem, size_t index, bool *keep);

/* Drops the edges without keep[edge]. The others stay in order, and so do all vertices. */
void np_network_keep(np_problem *problem, const bool *keep, np_run *run);

#endif
