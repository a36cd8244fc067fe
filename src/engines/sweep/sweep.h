/* A problem as seen from one of its ends. Engines that keep a table a vertex sweep a view from its
 * vertex 0; sweeping both views up to a cut is meeting in the middle. */
#ifndef NP_ENGINES_SWEEP_SWEEP_H
#define NP_ENGINES_SWEEP_SWEEP_H

#include "base/costs.h"
#include "graph/problem.h"

typedef struct np_sweep_view {
    np_problem problem; /* a view; from the target, a copy with all edges and the order reversed */
    uint32_t *edge;     /* from the target: the id that each edge had before; else NULL */
    /* The shortest and the longest suffix (path to the far end) of each vertex, criterion after
     * criterion. */
    np_length *least, *most;
    uint32_t *uses; /* of each vertex: the edges out of it that the sweep has yet to pass */
} np_sweep_view;

/* Close it whatever the status. A view that is all zeros may be closed too. */
nearpath_status np_sweep_view_open(const np_problem *problem, bool from_target, np_run *run,
                                   np_sweep_view *view);
void np_sweep_view_close(np_sweep_view *view, np_run *run);

/* Resets `uses` for another sweep. */
void np_sweep_view_rewind(np_sweep_view *view);

/* The number that a vertex has in the view from the other end. */
static inline uint32_t np_mirror(const np_problem *problem, uint32_t vertex) {
    return problem->vertex_count - 1 - vertex;
}

/* The view that counts "length <= limit" by the first criterion alone. */
static inline np_problem np_view_up_to(const np_problem *problem, np_length limit) {
    np_problem view = *problem;
    view.criterion_count = 1;
    view.criteria[0].floor = 0;
    view.criteria[0].slack = limit;
    return view;
}

/* The work of carrying a table along an edge: `cell` for each length in its range, or `entry` for
 * each that occurs, whichever is less. No table has over `most_entries`. */
typedef struct np_sweep_costs {
    double cell, entry, most_entries;
} np_sweep_costs;

typedef struct np_forecast {
    double whole;  /* a sweep from the source to the target */
    double halves; /* sweeps from both ends that meet at `cut` */
    uint32_t cut;  /* the first vertex that is swept from the target; above 0 */
    double cells;  /* the ranges of a whole sweep, summed over its edges, if none collapses */
} np_forecast;

/* Bounds each table by its range of undecided lengths and by the paths that reach it. Lengths are
 * decided when they surely meet `tightest`, which stands in for the first criterion's slack. */
nearpath_status np_forecast_sweeps(const np_problem *problem, np_length tightest,
                                   np_sweep_costs costs, np_run *run, np_forecast *forecast);

#endif
