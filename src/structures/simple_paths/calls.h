/* The calls of the family of simple paths (graph/family.h), and what their planners share.
 * docs/simple-paths.md describes the routes among which they choose. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_CALLS_H
#define NP_STRUCTURES_SIMPLE_PATHS_CALLS_H

#include "structures/diagram/diagram.h"
#include "structures/simple_paths/reduction.h"

/* What estimates have shown so far. It only aims a search, so it may be out of date. */
typedef struct np_estimate_reach {
    np_length reached, failed; /* slacks; 0 for none */
    double log_count, slope;   /* at `reached` */
} np_estimate_reach;

typedef struct np_simple_cache {
    np_diagram *diagram;
    double work_for_all; /* the least that a diagram of all paths is known to take */
    np_estimate_reach reach;
} np_simple_cache;

/* NULL if memory was refused. */
np_simple_cache *np_simple_cache_of(const np_problem *problem, np_run *run);

/* These two leave in `*diagram` one that serves the problem and belongs to its cache, or NULL,
 * which is no failure. The first takes linear time, and succeeds if no cycle is left or if such a
 * diagram is known. The second is a frontier-based search. Either may free an earlier diagram. */
nearpath_status np_diagram_at_hand(const np_corridor *corridor, np_run *run,
                                   const np_diagram **diagram);
nearpath_status np_diagram_within(const np_problem *view, np_diagram_scope scope, double budget,
                                  np_run *run, const np_diagram **diagram);

/* The view with this criterion alone, and no limit on it. */
static inline np_problem np_unlimited_view(const np_problem *problem, size_t criterion) {
    np_problem view = *problem;
    view.criterion_count = 1;
    view.criteria[0] = problem->criteria[criterion];
    view.criteria[0].floor = view.criteria[0].sure_floor = 0;
    view.criteria[0].slack = view.criteria[0].sure_slack = view.criteria[0].longest;
    return view;
}

static inline bool np_method_allows(const np_run *run, nearpath_method method) {
    return run->options.method == NEARPATH_METHOD_AUTO || run->options.method == method;
}

static inline bool np_method_allows_diagram(const np_run *run) {
    return run->options.method != NEARPATH_METHOD_SAMPLING;
}

nearpath_status np_simple_extremes(const np_problem *problem, size_t criterion, np_run *run,
                                   np_extremes *extremes);
np_count_engine np_bound_simple_paths; /* on the total, in linear time and without the weights */
np_count_engine np_simple_total;
np_count_engine np_simple_count;
np_curve_engine np_simple_curve;
nearpath_status np_simple_estimate(const np_problem *problem, np_run *run, double *log_count,
                                   double *slope);
np_ranking_maker np_simple_rank;
nearpath_status np_simple_sampler(const np_problem *problem, double wanted, np_run *run,
                                  np_sampler **sampler);
nearpath_status np_simple_shares(const np_problem *problem, np_run *run, double *lower,
                                 double *upper, nearpath_guarantee *guarantee);

#endif
