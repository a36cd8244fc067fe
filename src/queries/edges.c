/* The edges that the qualifying paths use, most used first. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "graph/graph.h"
#include "planning/shares.h"
#include "queries/answer.h"

typedef struct used_edge {
    double share;
    nearpath_id id;
    uint32_t edge; /* of the problem */
} used_edge;

static int compare_use(const void *a, const void *b) {
    const used_edge *first = a;
    const used_edge *second = b;
    if (first->share != second->share) {
        return first->share > second->share ? -1 : 1;
    }
    return (first->id > second->id) - (first->id < second->id);
}

static nearpath_status write_edges(const used_edge *used, const np_shares *shares, np_run *run,
                                   nearpath_edges_answer *answer) {
    size_t count = answer->edge_count;
    np_pool *pool = np_answer_pool(answer);
    nearpath_id *ids = np_pool_array(pool, count, sizeof *ids);
    double *share = np_pool_array(pool, count, sizeof *share);
    double *lower = np_pool_array(pool, count, sizeof *lower);
    double *upper = np_pool_array(pool, count, sizeof *upper);
    if (pool->failed) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    double error = 0;
    for (size_t i = 0; i < count; i++) {
        ids[i] = used[i].id;
        share[i] = used[i].share;
        lower[i] = shares->lower[used[i].edge];
        upper[i] = shares->upper[used[i].edge];
        error = fmax(error, fmax(share[i] - lower[i], upper[i] - share[i]));
    }
    *answer = (nearpath_edges_answer){
        count, ids, share, lower, upper, shares->guarantee, error <= run->options.eps, NEARPATH_OK};
    return NEARPATH_OK;
}

/* The edges that may be in use: those that were `seen` to be, or the others, which are most of a
 * large graph and need no sorting. Returns how many. */
static size_t append_edges(const np_problem *problem, const np_shares *shares, bool seen,
                           used_edge *used) {
    size_t count = 0;
    for (uint32_t e = 0; e < problem->edge_count; e++) {
        if (shares->upper[e] > 0 && (shares->share[e] > 0) == seen &&
            np_problem_graph_edge(problem, e) < problem->graph->edge_count) {
            used[count++] = (used_edge){shares->share[e], np_problem_graph_edge(problem, e), e};
        }
    }
    return count;
}

static nearpath_status rank_edges(const np_problem *problem, const np_limit_check *check,
                                  np_run *run, nearpath_edges_answer *answer) {
    size_t count = problem->edge_count;
    double *columns = np_run_array(run, count, 3 * sizeof *columns);
    used_edge *used = np_run_array(run, count, sizeof *used);
    nearpath_status status = NEARPATH_OK;
    /* The claim is for the answer. */
    if (!columns || !used || !np_run_claim(run, count * (3 * sizeof(double) + sizeof(uint32_t)))) {
        status = np_run_refused(run);
        goto done;
    }
    np_shares shares = {columns, columns + count, columns + 2 * count, NEARPATH_CERTIFIED};
    status = np_plan_shares(problem, check, run, &shares);
    size_t seen = append_edges(problem, &shares, true, used);
    answer->edge_count = seen + append_edges(problem, &shares, false, used + seen);
    /* Work that stopped before the first sample has no order to put the edges in. */
    if (!status || shares.guarantee != NEARPATH_CERTIFIED) {
        qsort(used, seen, sizeof *used, compare_use);
    }
    nearpath_status written = write_edges(used, &shares, run, answer);
    status = written ? written : status;
done:
    np_run_free(run, columns);
    np_run_free(run, used);
    return status;
}

nearpath_status nearpath_edges(const nearpath_query *query, nearpath_edges_answer **answer,
                               nearpath_error *error) {
    *answer = NULL;
    nearpath_edges_answer *result = np_answer_new(sizeof *result);
    if (!result) {
        return NP_OUT_OF_MEMORY(error);
    }
    np_run run;
    np_problem problem = {0};
    np_limit_check check = {0};
    np_query_start(query, &run, error);
    nearpath_status status = np_normalise(query, NP_FOR_COUNTING, &run, &problem, NULL);
    result->converged = !status && problem.vertex_count == 0;
    if (!status) {
        status = np_limit_check_start(&check, query, &problem, &run);
    }
    if (!status && problem.vertex_count > 0) {
        status = rank_edges(&problem, &check, &run, result);
    }
    np_limit_check_release(&check);
    np_problem_release(&problem, &run);
    /* An answer without edges would say that no path qualifies, so a stop needs their list. */
    status = np_answer_finish(result, status, result->edges ? &result->stopped : NULL, error);
    *answer = status ? NULL : result;
    return status;
}

void nearpath_edges_free(nearpath_edges_answer *answer) { np_answer_free(answer); }
