/* The best simple path, exactly, and a bound on the worst. The best walk is a simple path, unless
 * a cycle is negative or the walk has to pass via vertices. Those two cases are NP-hard. */
#include "base/attempt.h"
#include "base/error.h"
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/listing.h"
#include "structures/simple_paths/search.h"

/* A simple path enters each vertex at most once. */
static nearpath_status bound_by_entries(const np_corridor *corridor, np_run *run, np_length *most) {
    const np_problem *problem = &corridor->problem;
    np_length *heaviest = np_run_zeroed(run, problem->vertex_count, sizeof *heaviest);
    if (!heaviest) {
        return np_run_refused(run);
    }
    *most = 0;
    for (uint32_t arc = 0; arc < corridor->arc_count; arc++) {
        np_length *own = &heaviest[np_corridor_vertex_after(corridor, arc)];
        np_length weight = np_length_max(*own, np_problem_weight(problem, 0, corridor->edge[arc]));
        *most += weight - *own;
        *own = weight;
    }
    np_run_free(run, heaviest);
    return NEARPATH_OK;
}

/* Settles both extremes, or leaves them as they are. Sets `most_is_met` in the first case, and also
 * if there is no path. */
static nearpath_status enumerate(const np_corridor *corridor, double budget, np_run *run,
                                 np_extremes *extremes) {
    const np_diagram *diagram = NULL;
    double cost = INFINITY;
    nearpath_status status = np_diagram_at_hand(corridor, run, &diagram);
    status = status || diagram ? status : np_search_cost(corridor, run, &cost);
    if (!status && cost < budget) {
        np_attempt attempt = np_attempt_within(run, budget);
        status = NP_ATTEMPT(&attempt, np_search_extremes(corridor, run, extremes));
        extremes->most_is_met = !status;
        status = np_optional(run, status);
    }
    if (!status && !diagram && !extremes->most_is_met) {
        status = np_diagram_within(&corridor->problem, NP_WITHIN_SLACKS, budget, run, &diagram);
    }
    if (!status && diagram) {
        status = np_diagram_extremes(diagram, &corridor->problem, 0, run, extremes);
        extremes->most_is_met = true;
    }
    return status;
}

static nearpath_status list_first(const np_problem *view, np_run *run, np_extremes *extremes) {
    np_corridor corridor;
    np_ranking *ranking = NULL;
    np_route route = {0};
    nearpath_status status = np_corridor_make(view, run, &corridor);
    status = status ? status : np_rank_simple_paths(&corridor, run, &ranking);
    status = status ? status : ranking->next(ranking, run, &route);
    if (!status) {
        extremes->any = route.count > 0;
        extremes->least = np_route_length(view, 0, route);
    }
    np_ranking_free(ranking, run);
    np_corridor_release(&corridor, run);
    return status;
}

static nearpath_status refuse(const np_corridor *corridor, np_run *run) {
    if (corridor->excess[0].cuts) {
        return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                       "found no best simple path through all via vertices in a bounded search, "
                       "since the short walks through them repeat a vertex; name fewer via "
                       "vertices, or set a time limit to search for longer");
    }
    return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                   "the %s simple path is NP-hard to find where a cycle has a %s weight, and this "
                   "graph is too wide for a frontier-based search; remove vertices or edges, or "
                   "set a time limit to search for longer",
                   corridor->problem.criteria[0].negated ? "longest" : "shortest",
                   corridor->problem.criteria[0].negated ? "positive" : "negative");
}

static nearpath_status search_for_least(const np_corridor *corridor, np_run *run,
                                        np_extremes *extremes) {
    double patience = np_patience(run, NP_WORK_SIMPLE_DIAGRAM);
    double budget = NP_WORK_SIMPLE_FIRST + NP_COST_FRONTIER_EDGE * corridor->arc_count;
    for (bool last = false; !last; budget *= 4) {
        last = budget >= patience;
        nearpath_status status = NEARPATH_GAVE_UP;
        if (corridor->excess[0].cuts) {
            np_attempt attempt = np_attempt_within(run, fmin(budget, patience));
            status = NP_ATTEMPT(&attempt, list_first(&corridor->problem, run, extremes));
        }
        if (!np_may_retry(run, status) ||
            (status = enumerate(corridor, fmin(budget, patience), run, extremes)) ||
            (status = np_run_spend(run, 0)) || extremes->most_is_met) {
            return status;
        }
    }
    return refuse(corridor, run);
}

static nearpath_status measure(const np_corridor *corridor, np_run *run, np_extremes *extremes) {
    *extremes = (np_extremes){.any = true, .least = corridor->excess[0].shift};
    nearpath_status status = bound_by_entries(corridor, run, &extremes->most);
    status = status ? status : enumerate(corridor, NP_WORK_SIMPLE_UNASKED, run, extremes);
    bool settled = extremes->most_is_met || (corridor->excess[0].cuts && !corridor->problem.via);
    return status || settled ? status : search_for_least(corridor, run, extremes);
}

nearpath_status np_simple_extremes(const np_problem *problem, size_t criterion, np_run *run,
                                   np_extremes *extremes) {
    np_problem view = np_unlimited_view(problem, criterion);
    np_criterion *only = &view.criteria[0];
    only->base = 0;
    only->slack = only->longest = NP_LENGTH_FAR / 2;
    only->floor = -only->slack;
    np_corridor corridor;
    nearpath_status status = np_corridor_make(&view, run, &corridor);
    *extremes = (np_extremes){0};
    if (!status && corridor.node_count > 0) {
        status = measure(&corridor, run, extremes);
    }
    np_corridor_release(&corridor, run);
    return status;
}
