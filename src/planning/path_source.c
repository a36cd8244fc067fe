#include "planning/path_source.h"

#include "graph/layout.h"
#include "precision/reorder.h"
#include "precision/rescale.h"

/* How many samples a stream is expected to give, when weighing tables against rejection. */
#define LIKELY_SAMPLES 1000.0

nearpath_status np_path_source_start_sample(np_path_source *source, np_run *run) {
    np_problem *problem = &source->problem;
    nearpath_status status =
        np_normalise(source->query, NP_FOR_COUNTING, run, problem, &source->summary);
    if (status || problem->vertex_count == 0) {
        return status;
    }
    source->depth = problem->depth;
    status = np_limit_check_start(&source->check, source->query, problem, run);
    if (!status) {
        status = np_draws_start(&source->draws, problem, &source->check, LIKELY_SAMPLES, run);
    }
    np_run_report(run, "sampling", 0);
    return status;
}

static nearpath_query stage_query(const np_path_source *source) {
    return source->stage == 0 ? *source->query
                              : np_query_below(source->query, source->ceilings[source->stage - 1]);
}

/* A limit on the far side may fail countless paths that a coarse unit cannot tell from those that
 * meet it. They lie below the last stage's ceiling, which that unit can tell. */
static void raise_floor(np_path_source *source) {
    const np_criterion_summary *summary = &source->summary.criteria[0];
    np_criterion *criterion = &source->problem.criteria[0];
    if (source->stage + 1 < source->stage_count &&
        summary->binding[np_best_side(&source->query->criteria[0])]) {
        np_length least = np_units_above_offset(criterion, summary->origin,
                                                source->ceilings[source->stage], false) -
                          criterion->margin;
        least = np_length_min((least + criterion->unit - 1) / criterion->unit, criterion->slack);
        criterion->floor = np_length_max(criterion->floor, least);
    }
}

static nearpath_status start_stage(np_path_source *source, np_run *run) {
    nearpath_query query = stage_query(source);
    nearpath_status status = np_limit_check_start(&source->check, &query, &source->problem, run);
    raise_floor(source);
    np_run_report(run, "listing", 0);
    status = status ? status : np_ranking_new(&source->problem, run, &source->ranking);
    if (!status && source->summary.criteria[0].reweighted && source->problem.criteria[0].margin) {
        status = np_reorder_ties(&source->problem, &query.criteria[0], run, &source->ranking);
    }
    return status;
}

static void end_stage(np_path_source *source, np_run *run) {
    np_ranking_free(source->ranking, run);
    source->ranking = NULL;
    np_limit_check_release(&source->check);
    np_problem_release(&source->problem, run);
}

/* Adds a stage for the paths so near the optimum that the margin would upset their order. */
static nearpath_status add_stage(np_path_source *source, np_run *run, bool *added) {
    const np_criterion *criterion = &source->problem.criteria[0];
    *added = false;
    if (criterion->margin == 0 || criterion->margin > NP_LENGTH_FAR / NP_FINE_MARGINS) {
        return NEARPATH_OK;
    }
    if (!np_run_reserve(run, &source->ceilings, &source->capacity, source->stage + 1,
                        sizeof *source->ceilings)) {
        return np_run_refused(run);
    }
    nearpath_query query = stage_query(source);
    mpq_ptr ceiling = source->ceilings[source->stage];
    mpq_init(ceiling);
    nearpath_status status =
        np_rescale_problem(&query, criterion->margin * NP_FINE_MARGINS / criterion->unit, run,
                           &source->problem, &source->summary, ceiling, added);
    if (!*added) {
        mpq_clear(ceiling);
    }
    source->stage += *added;
    return status;
}

static nearpath_status next_stage(np_path_source *source, np_run *run) {
    end_stage(source, run);
    source->stage--;
    nearpath_query query = stage_query(source);
    nearpath_status status =
        np_normalise(&query, NP_BEST_FIRST, run, &source->problem, &source->summary);
    return status ? status : start_stage(source, run);
}

nearpath_status np_path_source_start_list(np_path_source *source, np_run *run) {
    nearpath_status status =
        np_normalise(source->query, NP_BEST_FIRST, run, &source->problem, &source->summary);
    if (status || source->problem.vertex_count == 0) {
        return status;
    }
    source->depth = source->problem.depth;
    for (bool added = true; !status && added && source->problem.vertex_count > 0;) {
        status = add_stage(source, run, &added);
    }
    source->stage_count = source->stage + 1;
    return status ? status
                  : (source->problem.vertex_count > 0 ? start_stage : next_stage)(source, run);
}

/* An inexact length counts as its better end, so that each path falls to exactly one stage. */
static bool is_beyond(const np_path_source *source, np_route route, const mpq_t ceiling) {
    const np_asked_criterion *asked = &source->query->criteria[0];
    const np_criterion *criterion = &source->problem.criteria[0];
    np_length excess =
        criterion->unit * np_route_length(&source->problem, 0, route) -
        np_units_above_offset(criterion, source->summary.criteria[0].origin, ceiling, false);
    if (excess > criterion->margin || excess <= -criterion->margin) {
        return excess > 0;
    }
    np_enclosure length;
    np_enclosure_init(&length);
    np_route_enclose(&source->problem, asked->weight, route, &length);
    bool beyond =
        asked->longest ? mpq_cmp(length.high, ceiling) < 0 : mpq_cmp(length.low, ceiling) > 0;
    np_enclosure_clear(&length);
    return beyond;
}

static bool is_in_stage(const np_path_source *source, np_route route) {
    size_t stage = source->stage;
    return (stage == 0 || !is_beyond(source, route, source->ceilings[stage - 1])) &&
           (stage + 1 == source->stage_count || is_beyond(source, route, source->ceilings[stage]));
}

nearpath_status np_path_source_next(np_path_source *source, np_run *run, np_route *route) {
    if (!source->ranking) {
        return np_draws_next(&source->draws, run, route);
    }
    nearpath_status status = NEARPATH_OK;
    while (!status &&
           !(status = np_limit_check_next(&source->check, source->ranking, run, route))) {
        if (route->count > 0 ? is_in_stage(source, *route) : source->stage == 0) {
            break;
        }
        status = route->count > 0 ? NEARPATH_OK : next_stage(source, run);
    }
    return status;
}

void np_path_source_release(np_path_source *source, np_run *run) {
    np_draws_release(&source->draws, run);
    end_stage(source, run);
    np_summary_clear(&source->summary);
    for (size_t i = 0; i + 1 < source->stage_count; i++) {
        mpq_clear(source->ceilings[i]);
    }
    np_run_free(run, source->ceilings);
}
