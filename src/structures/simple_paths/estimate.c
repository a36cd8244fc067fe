/* Estimates of the count, from the pilot of a small table. A table for a hopeless limit is dear and
 * tells nothing, so limits are approached from below, and beyond the last one that worked the
 * estimate is a straight line. */
#include "base/attempt.h"
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/refinement.h"
#include "structures/simple_paths/search.h"

/* The effective size of a pilot's sample that puts the logarithm within about 0.2. */
static const double least_sample = 30;

typedef struct estimate {
    double log_count, slope;
    bool reliable;
} estimate;

/* Over the last quarter of the table's cells. */
static double slope_of(const np_walk_table *table, np_length slack) {
    uint32_t top = table->budget >> table->shift;
    uint32_t span = (top + 3) / 4;
    np_entry below = np_entry_after(table, &table->start, top - span);
    double rise = np_bound_log(table->total) - M_LN2 * (double)np_entry_exponent(below) -
                  log(np_entry_over(below, np_entry_exponent(below)));
    double distance = np_length_to_double(slack + 1) * (span + 0.5) / (top + 1);
    return (isfinite(rise) ? fmax(rise, 0.01) : 1) / distance;
}

static nearpath_status ask_pilot(const np_corridor *corridor, np_walk_memory *memory, np_run *run,
                                 estimate *result) {
    np_refinement refinement = {.corridor = corridor, .memory = memory};
    np_walk_goal goal = {.width = 0.1, .risk = 0.1};
    nearpath_status status =
        np_refine(&refinement, goal, NP_WORK_SIMPLE_ESTIMATE, NP_WORK_SIMPLE_ESTIMATE, run);
    const np_pilot *pilot = &refinement.pilot;
    if (!status && pilot->weight > 0) {
        *result = (estimate){np_bound_log(refinement.table.total) + log(pilot->weight),
                             slope_of(&refinement.table, corridor->excess[0].slack),
                             pilot->walks * pilot->weight * pilot->weight >=
                                 least_sample * pilot->square};
    }
    np_refinement_release(&refinement, run);
    return status;
}

static nearpath_status estimate_at(np_problem view, np_length slack, np_walk_memory *memory,
                                   np_run *run, estimate *result) {
    view.criteria[0].slack = slack;
    np_corridor corridor;
    *result = (estimate){0};
    nearpath_status status = np_corridor_make(&view, run, &corridor);
    if (!status && corridor.node_count > 0) {
        status = ask_pilot(&corridor, memory, run, result);
    }
    np_corridor_release(&corridor, run);
    return status;
}

/* A slack up to the view's with few enough paths that a table is sure to be cheap. */
static nearpath_status find_easy_slack(np_problem view, np_run *run, np_length *slack) {
    nearpath_status status = NEARPATH_OK;
    for (double cost = INFINITY;
         !status && cost > NP_WORK_SIMPLE_FIRST && view.criteria[0].slack > 0;
         view.criteria[0].slack /= 4) {
        np_corridor corridor;
        *slack = view.criteria[0].slack;
        cost = 0;
        status = np_corridor_make(&view, run, &corridor);
        status =
            status || corridor.node_count == 0 ? status : np_search_cost(&corridor, run, &cost);
        np_corridor_release(&corridor, run);
    }
    return status;
}

static nearpath_status approach(const np_problem *view, np_estimate_reach *reach, np_run *run,
                                estimate *result) {
    np_length wanted = view->criteria[0].slack;
    np_length slack = np_length_min(wanted, reach->reached + reach->reached / 2 + 1);
    nearpath_status status = reach->reached > 0 ? NEARPATH_OK : find_easy_slack(*view, run, &slack);
    np_walk_memory memory = {0};
    for (; !status && (reach->failed == 0 || slack < reach->failed);
         slack = np_length_min(wanted, slack + slack / 2 + 1)) {
        status = estimate_at(*view, slack, &memory, run, result);
        if (slack > reach->reached) {
            *reach =
                result->reliable
                    ? (np_estimate_reach){slack, reach->failed, result->log_count, result->slope}
                    : (np_estimate_reach){reach->reached, slack, reach->log_count, reach->slope};
        }
        if (slack == wanted) {
            break;
        }
        *result = (estimate){0};
    }
    np_walk_memory_release(&memory, run);
    return status;
}

/* The line through the origin sends Newton's method to a slack that is positive. */
static nearpath_status estimate_by_tables(const np_problem *view, np_run *run, double *log_count,
                                          double *slope) {
    np_simple_cache *cache = np_simple_cache_of(view, run);
    if (!cache) {
        return np_run_refused(run);
    }
    const np_estimate_reach *reach = &cache->reach;
    estimate result = {0};
    nearpath_status status = approach(view, &cache->reach, run, &result);
    if (!status && result.slope == 0 && reach->reached > 0) {
        double reached = np_length_to_double(reach->reached);
        result.slope = fmax(reach->slope, view->mass ? 0 : reach->log_count / reached);
        result.log_count = reach->log_count +
                           result.slope * (np_length_to_double(view->criteria[0].slack) - reached);
    }
    *log_count = result.log_count;
    *slope = result.slope;
    return status || result.slope > 0 ? status : NEARPATH_GAVE_UP;
}

nearpath_status np_simple_estimate(const np_problem *problem, np_run *run, double *log_count,
                                   double *slope) {
    np_corridor corridor;
    const np_diagram *diagram = NULL;
    nearpath_status status = np_corridor_make(problem, run, &corridor);
    status = status ? status : np_diagram_at_hand(&corridor, run, &diagram);
    bool cuts = corridor.excess[0].cuts;
    np_corridor_release(&corridor, run);
    return status    ? status
           : diagram ? np_diagram_estimate(diagram, problem, run, log_count, slope)
           : cuts    ? estimate_by_tables(problem, run, log_count, slope)
                     : NEARPATH_GAVE_UP;
}
