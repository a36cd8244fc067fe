/* nearpath_count. */
#include <math.h>

#include "base/error.h"
#include "planning/planner.h"
#include "precision/membership.h"
#include "queries/answer.h"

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
        if (np_has_limit(&query->criteria[i])) {
            return true;
        }
    }
    return false;
}

/* Leaves the remedy in `error` if uncertain lengths blur a limit. A tied path
 * is stored within a margin of the limit, so one that is looser by the blur surely admits it. */
static void explain_ties(const np_problem *problem, nearpath_error *error) {
    for (size_t i = 0; problem->vertex_count > 0 && i < problem->criterion_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        if (np_is_blurred(criterion)) {
            np_length blur = np_length_max(criterion->slack - criterion->sure_slack,
                                           criterion->sure_floor - criterion->floor);
            blur = np_length_max(4 * criterion->margin, (blur - 1) * criterion->unit);
            np_explain(
                error,
                "the weights are not exact, so a path that ties with the limit can be "
                "neither counted nor ruled out; to count such paths, loosen the limit by 1e%d",
                criterion->exponent + (int)ceil(log10(np_length_to_double(blur + 1))));
        }
    }
}

static nearpath_status find_count(const nearpath_query *query, np_run *run, np_summary *summary,
                                  np_interval *count) {
    np_problem problem;
    nearpath_status status = np_normalise(query, NP_FOR_COUNTING, run, &problem, summary);
    if (!status) {
        np_interval_cap(count, summary->total.upper);
        status = np_plan_count(&problem, run, count);
        count_the_optimum(query, &problem, count);
        /* A family that gives up has said what would help. */
        if (!status || (status == NEARPATH_GAVE_UP && !problem.family)) {
            np_explain(run->error, "%s", "");
        }
        if (!status || status == NEARPATH_GAVE_UP) {
            explain_ties(&problem, run->error);
        }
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
        texts[i] = np_answer_extreme(pool, known, np_best_side(&query->criteria[i]));
        texts[count + i] = np_answer_limit(pool, known, NEARPATH_MIN);
        texts[2 * count + i] = np_answer_limit(pool, known, NEARPATH_MAX);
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
    np_summary summary;
    np_interval count;
    np_summary_init(&summary, query);
    summary.wants_total = true;
    np_interval_init(&count);
    count.method = query->options.method;
    *answer = NULL;
    nearpath_status status = find_count(query, &run, &summary, &count);
    if (!status || np_is_stop(status)) {
        *answer = make_answer(query, &summary, &count, status);
        status = *answer ? NEARPATH_OK : NP_OUT_OF_MEMORY(error);
    }
    np_summary_clear(&summary);
    np_interval_clear(&count);
    return status;
}

void nearpath_count_free(nearpath_count_answer *answer) { np_answer_free(answer); }
