/* A diagram is a DAG whose paths are the solutions of a network (graph/family.h), one for one. Each
 * arc is labelled with an edge of the network, or with none. Its arcs have no weights, so one
 * diagram serves many calls, and each call hands it to the planners for DAGs. See docs/frontier.md.
 *
 * A family keeps an `np_diagram *` in its cache, at first NULL, and before each call asks for a
 * diagram that serves the view at hand:
 *
 *     np_attempt attempt = np_attempt_within(run, budget);
 *     status = NP_ATTEMPT(&attempt, np_diagram_search(view, NP_WITHIN_SLACKS, run, &cached));
 *     status = status ? status : np_diagram_count(cached, view, run, interval);
 *
 * Both builders return at once if the diagram that they are given serves the view. Otherwise they
 * replace it if they succeed, and leave it if they fail. Dropping edges from the network makes its
 * diagram void. */
#ifndef NP_STRUCTURES_DIAGRAM_DIAGRAM_H
#define NP_STRUCTURES_DIAGRAM_DIAGRAM_H

#include "engines/engine.h"
#include "engines/ranking/ranking.h"
#include "graph/family.h"

typedef struct np_diagram np_diagram;

typedef enum np_diagram_scope {
    NP_ALL_SOLUTIONS, /* looks at no limit or base, and the weights need not be loaded */
    NP_WITHIN_SLACKS  /* may leave out solutions that exceed a slack of the view */
} np_diagram_scope;

/* Whether a diagram, which may be NULL, holds all solutions of this scope. */
bool np_diagram_serves(const np_diagram *diagram, const np_problem *view, np_diagram_scope scope);

/* Frontier-based search for the network's structure, under any weights. NEARPATH_GAVE_UP,
 * explained, as soon as the states are seen to outgrow the run's work limit, so set one. */
nearpath_status np_diagram_search(const np_problem *view, np_diagram_scope scope, np_run *run,
                                  np_diagram **diagram);

/* The most vertices on the frontier in a quickly found order of the edges, in a few linear passes.
 * Without limits a search is cheap up to about 10 for simple paths, 9 for trees and 20 for
 * matchings, and each further vertex multiplies the work by 2 to 5. Tight slacks reach further. */
nearpath_status np_frontier_width(const np_problem *view, np_run *run, uint32_t *width);

/* The diagram of a simple-paths network, in linear time, if no cycle lies between its ends on the
 * edges with keep[edge]; otherwise NEARPATH_GAVE_UP. The edges left out must be on no solution
 * within the view's slacks. If `keep` is NULL, all edges count and the scope is NP_ALL_SOLUTIONS.
 */
nearpath_status np_diagram_if_acyclic(const np_problem *view, const bool *keep, np_run *run,
                                      np_diagram **diagram);

/* Accepts NULL. */
void np_diagram_free(np_diagram *diagram, np_run *run);

/* ---- The calls of an np_family, for a diagram that serves the view ---- */

/* These three need the scope NP_ALL_SOLUTIONS. */
nearpath_status np_diagram_extremes(const np_diagram *diagram, const np_problem *view,
                                    size_t criterion, np_run *run, np_extremes *extremes);
nearpath_status np_diagram_bound_total(const np_diagram *diagram, const np_problem *view,
                                       np_run *run, np_interval *total);
nearpath_status np_diagram_total(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_interval *total);

nearpath_status np_diagram_curve(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_curve curve);
nearpath_status np_diagram_count(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_interval *interval);
nearpath_status np_diagram_estimate(const np_diagram *diagram, const np_problem *view, np_run *run,
                                    double *log_count, double *slope);
nearpath_status np_diagram_shares(const np_diagram *diagram, const np_problem *view, np_run *run,
                                  double *lower, double *upper, nearpath_guarantee *guarantee);

/* A ranking or a sampler needs the network's arrays to outlive it, but not the diagram or the view.
 */
nearpath_status np_diagram_rank(const np_diagram *diagram, const np_problem *view, np_run *run,
                                np_ranking **ranking);
nearpath_status np_diagram_sampler(const np_diagram *diagram, const np_problem *view, double wanted,
                                   np_run *run, np_sampler **sampler);

#endif
