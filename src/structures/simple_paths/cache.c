/* The diagram that the calls on one problem share. */
#include "base/attempt.h"
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"

static void release(void *data, np_run *run) {
    np_simple_cache *cache = data;
    np_diagram_free(cache->diagram, run);
    np_run_free(run, cache);
}

np_simple_cache *np_simple_cache_of(const np_problem *problem, np_run *run) {
    if (!problem->cache->data) {
        *problem->cache =
            (np_family_cache){np_run_zeroed(run, 1, sizeof(np_simple_cache)), release};
    }
    return problem->cache->data;
}

nearpath_status np_diagram_at_hand(const np_corridor *corridor, np_run *run,
                                   const np_diagram **diagram) {
    const np_problem *view = &corridor->problem;
    np_simple_cache *cache = np_simple_cache_of(view, run);
    bool *used = np_run_array(run, view->edge_count, sizeof *used);
    *diagram = NULL;
    if (!cache || !used) {
        np_run_free(run, used);
        return np_run_refused(run);
    }
    np_corridor_edges(corridor, used);
    nearpath_status status = np_diagram_if_acyclic(view, used, run, &cache->diagram);
    np_run_free(run, used);
    *diagram = status ? NULL : cache->diagram;
    return np_optional(run, status);
}

static bool wants_all(const np_problem *view, np_diagram_scope scope) {
    bool all = true;
    for (size_t c = 0; scope == NP_WITHIN_SLACKS && c < view->criterion_count; c++) {
        all &= view->criteria[c].slack >= view->criteria[c].longest;
    }
    return all;
}

/* Looking hard for a good order of the edges is no use where a quick one is this far off. */
static nearpath_status search(const np_problem *view, np_diagram_scope scope, np_run *run,
                              np_diagram **diagram) {
    enum { HOPELESS_WIDTH = 40, LEAST_EDGES = 2000 };
    uint32_t width = 0;
    bool checks = wants_all(view, scope) && view->edge_count > LEAST_EDGES &&
                  !np_diagram_serves(*diagram, view, scope);
    nearpath_status status = checks ? np_frontier_width(view, run, &width) : NEARPATH_OK;
    return status                   ? status
           : width > HOPELESS_WIDTH ? NEARPATH_GAVE_UP
                                    : np_diagram_search(view, scope, run, diagram);
}

/* Without limits the search foresees its work well, and it is not tried again for less. */
nearpath_status np_diagram_within(const np_problem *view, np_diagram_scope scope, double budget,
                                  np_run *run, const np_diagram **diagram) {
    np_simple_cache *cache = np_simple_cache_of(view, run);
    *diagram = NULL;
    if (!cache) {
        return np_run_refused(run);
    }
    bool all = wants_all(view, scope);
    budget = fmin(budget, np_patience(run, NP_WORK_SIMPLE_DIAGRAM));
    double least = fmax(NP_COST_FRONTIER_EDGE * view->edge_count, all ? cache->work_for_all : 0);
    if (fmin(budget, run->work_limit - run->work) < least &&
        !np_diagram_serves(cache->diagram, view, scope)) {
        return NEARPATH_OK;
    }
    np_attempt attempt = np_attempt_within(run, budget);
    nearpath_status status = NP_ATTEMPT(&attempt, search(view, scope, run, &cache->diagram));
    if (all && status == NEARPATH_GAVE_UP) {
        cache->work_for_all = attempt.wanted > 0 ? attempt.wanted : INFINITY;
    }
    *diagram = status ? NULL : cache->diagram;
    return np_optional(run, status);
}
