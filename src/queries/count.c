/* nearpath_count. */
#include "graph/question.h"
#include "planning/planner.h"
#include "queries/answer.h"

#include "base/error.h"

/* However weights were rounded, the true optimum is within any distance of itself. */
static void count_the_optimum(const nearpath_query *query, const np_problem *problem,
                              np_interval *count) {
    const bool *has = query->criteria[0].has;
    if (query->criterion_count == 1 && !has[NEARPATH_MAX] && !has[NEARPATH_MIN] &&
        problem->vertex_count > 0 && problem->whole_masses) {
        count->lower = count->lower.mantissa > 0 ? count->lower : np_bound_make(1, 0);
        np_interval_make_whole(count);
    }
}

static bool has_limits(const nearpath_query *query) {
    for (size_t i = 0; i < query->criterion_count; i++) {
        const bool *has = query->criteria[i].has;
        if (has[NEARPATH_MAX] || has[NEARPATH_MIN] || has[NEARPATH_WITHIN]) {
            return true;
        }
    }
    return false;
}

static nearpath_status find_count(const nearpath_query *query, np_run *run, np_summary *summary,
                                  np_interval *count) {
    np_problem problem;
    nearpath_status status = np_normalise(query, NP_FOR_COUNTING, run, &problem, summary);
    if (!status) {
        np_interval_cap(count, summary->total.upper);
        status = np_plan_count(&problem, run, count);
        count_the_optimum(query, &problem, count);
    }
    np_problem_release(&problem, run);
    np_interval_cap(count, summary->total.upper);
    if (!has_limits(query) && count->guarantee == NEARPATH_EXACT) {
        np_interval_copy(&summary->total, count);
    }
    return status;
}

static void describe_criteria(const nearpath_query *query, const np_summary *summary,
                              nearpath_count_answer *answer) {
    np_pool *pool = np_answer_pool(answer);
    size_t count = answer->criterion_count = query->criterion_count;
    const char **texts = np_pool_array(pool, 3 * count, sizeof *texts);
    bool *longest = np_pool_array(pool, count, sizeof *longest);
    if (!texts || !longest) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const np_criterion_summary *known = &summary->criteria[i];
        longest[i] = query->criteria[i].longest;
        texts[i] = np_answer_text(pool, longest[i] ? known->longest : known->shortest);
        texts[count + i] = np_answer_text(pool, known->min);
        texts[2 * count + i] = np_answer_text(pool, known->max);
    }
    answer->optimum = texts;
    answer->min = texts + count;
    answer->max = texts + 2 * count;
    answer->longest = longest;
}

static nearpath_count_answer *make_answer(const nearpath_query *query, const np_summary *summary,
                                          const np_interval *count, nearpath_status ending) {
    nearpath_count_answer *answer = np_answer_new(sizeof *answer);
    if (!answer) {
        return NULL;
    }
    np_pool *pool = np_answer_pool(answer);
    answer->count = np_answer_interval(pool, count, query->options.eps);
    answer->total = np_answer_interval(pool, &summary->total, query->options.eps);
    describe_criteria(query, summary, answer);
    if (pool->failed) {
        np_answer_free(answer);
        return NULL;
    }
    answer->stopped = ending == NEARPATH_GAVE_UP || answer->count->converged ? NEARPATH_OK : ending;
    if (query->criterion_count > 1 && count->method == NEARPATH_METHOD_STAIRCASE) {
        answer->stretch = query->options.delta;
    }
    return answer;
}

nearpath_status nearpath_count(const nearpath_query *query, nearpath_count_answer **answer,
                               nearpath_error *error) {
    np_run run;
    np_query_start(query, &run, error);
    np_summary summary = {0};
    np_interval count;
    np_interval_init(&summary.total);
    np_interval_init(&count);
    count.method = query->options.method;
    *answer = NULL;
    nearpath_status status = find_count(query, &run, &summary, &count);
    if (!status || np_is_stop(status)) {
        *answer = make_answer(query, &summary, &count, status);
        status = *answer ? NEARPATH_OK : NP_OUT_OF_MEMORY(error);
    }
    np_interval_clear(&summary.total);
    np_interval_clear(&count);
    return status;
}

void nearpath_count_free(nearpath_count_answer *answer) { np_answer_free(answer); }
