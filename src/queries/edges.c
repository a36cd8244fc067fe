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

/* The problem's edges that may be in use. */
typedef struct ranking {
    used_edge *used; /* those with a share above 0 */
    size_t used_count, count;
    /* The others are most of a large graph, and stay in the order of its edges: each plus 1, or 0.
     */
    uint32_t *others;
} ranking;

static void collect_edges(const np_problem *problem, const np_shares *shares, ranking *edges) {
    uint32_t graph_edges = problem->graph->edge_count;
    for (uint32_t e = 0; e < problem->edge_count; e++) {
        uint32_t id = np_problem_graph_edge(problem, e);
        if (!(shares->upper[e] > 0) || id >= graph_edges) {
            continue;
        }
        if (shares->share[e] > 0 || edges->others[id]) {
            edges->used[edges->used_count++] = (used_edge){shares->share[e], id, e};
        } else {
            edges->others[id] = e + 1;
        }
        edges->count++;
    }
}

static nearpath_status write_edges(const ranking *edges, const np_shares *shares, np_run *run,
                                   nearpath_edges_answer *answer) {
    size_t count = edges->count;
    np_pool *pool = np_answer_pool(answer);
    nearpath_id *ids = np_pool_array(pool, count, sizeof *ids);
    double *share = np_pool_array(pool, count, sizeof *share);
    double *lower = np_pool_array(pool, count, sizeof *lower);
    double *upper = np_pool_array(pool, count, sizeof *upper);
    if (pool->failed) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    double eps = run->options.eps;
    bool converged = true;
    for (size_t i = 0; i < edges->used_count; i++) {
        used_edge edge = edges->used[i];
        ids[i] = edge.id;
        share[i] = edge.share;
        lower[i] = shares->lower[edge.edge];
        upper[i] = shares->upper[edge.edge];
        converged &= share[i] - lower[i] <= eps && upper[i] - share[i] <= eps;
    }
    /* These have a share and a lower bound of 0, whose pages are best left untouched. */
    for (size_t i = edges->used_count, id = 0; i < count; id++) {
        if (edges->others[id]) {
            ids[i] = (nearpath_id)id;
            upper[i] = shares->upper[edges->others[id] - 1];
            converged &= upper[i++] <= eps;
        }
    }
    *answer = (nearpath_edges_answer){count,     ids,        share, lower, upper, shares->guarantee,
                                      converged, NEARPATH_OK};
    return NEARPATH_OK;
}

static nearpath_status rank_edges(const np_problem *problem, const np_limit_check *check,
                                  np_run *run, nearpath_edges_answer *answer) {
    size_t count = problem->edge_count;
    double *columns = np_run_array(run, count, 3 * sizeof *columns);
    ranking edges = {.used = np_run_array(run, count, sizeof *edges.used),
                     .others =
                         np_run_zeroed(run, problem->graph->edge_count, sizeof *edges.others)};
    nearpath_status status = NEARPATH_OK;
    /* The claim is for the answer. */
    if (!columns || !edges.used || !edges.others ||
        !np_run_claim(run, count * (3 * sizeof(double) + sizeof(uint32_t)))) {
        status = np_run_refused(run);
        goto done;
    }
    np_shares shares = {columns, columns + count, columns + 2 * count, NEARPATH_CERTIFIED};
    status = np_plan_shares(problem, check, run, &shares);
    collect_edges(problem, &shares, &edges);
    /* Work that stopped before the first sample has no order to put the edges in. */
    if (!status || shares.guarantee != NEARPATH_CERTIFIED) {
        qsort(edges.used, edges.used_count, sizeof *edges.used, compare_use);
    }
    nearpath_status written = write_edges(&edges, &shares, run, answer);
    status = written ? written : status;
done:
    np_run_free(run, columns);
    np_run_free(run, edges.used);
    np_run_free(run, edges.others);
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
