/* nearpath_info. */
#include "base/attempt.h"
#include "graph/graph.h"
#include "graph/question.h"
#include "planning/planner.h"
#include "planning/worst.h"
#include "queries/answer.h"

static bool is_added_end(const np_problem *problem, uint32_t edge, bool source) {
    return problem->origin[edge] >= problem->graph->edge_count &&
           !(problem->origin[edge] & NP_REVERSED) && (problem->tail[edge] == 0) == source;
}

static const nearpath_id *list_ends(const np_problem *problem, bool source, np_pool *pool,
                                    size_t *count) {
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        *count += is_added_end(problem, edge, source);
    }
    nearpath_id *ends = np_pool_array(pool, *count, sizeof *ends);
    for (uint32_t edge = 0, place = 0; ends && edge < problem->edge_count; edge++) {
        if (is_added_end(problem, edge, source)) {
            ends[place++] = problem->origin[edge] - problem->graph->edge_count;
        }
    }
    return ends;
}

static void describe_shape(const np_problem *problem, nearpath_info_answer *answer) {
    np_pool *pool = np_answer_pool(answer);
    answer->sources = list_ends(problem, true, pool, &answer->source_count);
    answer->targets = list_ends(problem, false, pool, &answer->target_count);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        answer->edge_count += np_problem_graph_edge(problem, edge) < problem->graph->edge_count &&
                              !np_is_second_arc(problem, edge);
    }
    answer->vertex_count = problem->vertex_count - (np_is_spanning(problem->structure) ? 1 : 2);
    answer->depth = problem->depth - (np_is_path(problem->structure) ? 2 : 1);
}

static void describe_lengths(const np_summary *summary, size_t count,
                             nearpath_info_answer *answer) {
    np_pool *pool = np_answer_pool(answer);
    const char **texts = np_pool_array(pool, 2 * count, sizeof *texts);
    if (!texts) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        texts[i] = np_answer_extreme(pool, &summary->criteria[i], NEARPATH_MIN);
        texts[count + i] = np_answer_extreme(pool, &summary->criteria[i], NEARPATH_MAX);
    }
    answer->criterion_count = count;
    answer->shortest = texts;
    answer->longest = texts + count;
}

static nearpath_status describe(const nearpath_query *query, np_run *run,
                                nearpath_info_answer *answer) {
    np_summary summary;
    np_summary_init(&summary, query);
    summary.wants_total = true;
    np_problem problem;
    nearpath_status status = np_normalise(query, NP_FOR_COUNTING, run, &problem, &summary);
    if (!status && problem.vertex_count > 0) {
        describe_shape(&problem, answer);
        /* The summary's total is already true, so a stop only leaves it wider. */
        status = np_measure_worst(query, run, &summary);
        /* A family's total may be as hard as any count, and a description should not take long. */
        np_attempt attempt = np_attempt_within(
            run, problem.family ? np_patience(run, NP_WORK_CERTIFICATE) : INFINITY);
        status =
            status ? status : NP_ATTEMPT(&attempt, np_plan_total(&problem, run, &summary.total));
        np_problem_allow_for_masses(&problem, &summary.total);
        status = np_is_stop(status) ? NEARPATH_OK : status;
    }
    if (!status) {
        np_pool *pool = np_answer_pool(answer);
        describe_lengths(&summary, query->criterion_count, answer);
        answer->total = np_answer_interval(pool, &summary.total, query->options.eps);
        status = pool->failed ? NP_OUT_OF_MEMORY(run->error) : NEARPATH_OK;
    }
    np_problem_release(&problem, run);
    np_summary_clear(&summary);
    return status;
}

nearpath_status nearpath_info(const nearpath_query *query, nearpath_info_answer **answer,
                              nearpath_error *error) {
    *answer = NULL;
    if (np_query_require_whole(query, "a description of all paths", error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    nearpath_query unlimited = np_query_unlimited(query);
    np_run run;
    np_query_start(query, &run, error);
    *answer = np_answer_new(sizeof **answer);
    nearpath_status status =
        *answer ? describe(&unlimited, &run, *answer) : NP_OUT_OF_MEMORY(error);
    if (status) {
        np_answer_free(*answer);
        *answer = NULL;
    }
    return status;
}

void nearpath_info_free(nearpath_info_answer *answer) { np_answer_free(answer); }
