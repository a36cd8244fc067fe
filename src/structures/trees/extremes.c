#include "structures/trees/extremes.h"

#include "number/wide.h"
#include "structures/trees/costs.h"

nearpath_status np_optimum_find(const np_problem *problem, const np_length *weight,
                                np_scratch *scratch, np_optimum *optimum) {
    optimum->sum = NP_LENGTH_FAR;
    optimum->chosen = np_scratch_array(scratch, problem->edge_count, sizeof(bool));
    nearpath_status status =
        np_optimiser_start(&optimum->optimiser, np_multigraph_of(problem), weight, scratch);
    status = status ? status : np_run_spend(scratch->run, optimum->optimiser.work);
    if (!status) {
        optimum->sum = np_optimise(&optimum->optimiser, NULL, optimum->chosen);
    }
    return status;
}

nearpath_status np_optimum_by(const np_problem *problem, size_t criterion, int sign,
                              np_scratch *scratch, np_optimum *optimum) {
    np_length *weight = np_scratch_array(scratch, problem->edge_count, sizeof *weight);
    for (uint32_t edge = 0; weight && edge < problem->edge_count; edge++) {
        weight[edge] = sign * np_problem_weight(problem, criterion, edge);
    }
    return np_optimum_find(problem, weight, scratch, optimum);
}

static nearpath_status least_sum(const np_problem *problem, size_t criterion, int sign, np_run *run,
                                 np_length *sum) {
    np_scratch scratch = {.run = run};
    np_optimum optimum;
    nearpath_status status = np_optimum_by(problem, criterion, sign, &scratch, &optimum);
    *sum = optimum.sum;
    np_scratch_release(&scratch);
    return status;
}

nearpath_status np_trees_greatest(const np_problem *problem, size_t criterion, np_run *run,
                                  np_length *sum) {
    nearpath_status status = least_sum(problem, criterion, -1, run, sum);
    *sum = -*sum;
    return status;
}

nearpath_status np_trees_extremes(const np_problem *problem, size_t criterion, np_run *run,
                                  np_extremes *extremes) {
    np_extremes found = {.any = true, .most_is_met = true};
    nearpath_status status = least_sum(problem, criterion, 1, run, &found.least);
    if (!status && found.least != NP_LENGTH_FAR) {
        status = np_trees_greatest(problem, criterion, run, &found.most);
    }
    *extremes = status || found.least == NP_LENGTH_FAR ? (np_extremes){0} : found;
    return status;
}

nearpath_status np_trees_prune(const np_problem *problem, size_t criterion, np_run *run,
                               bool *keep) {
    const np_criterion *limits = &problem->criteria[criterion];
    np_scratch scratch = {.run = run};
    np_length *cost = np_scratch_array(&scratch, problem->edge_count, sizeof *cost);
    np_optimum optimum;
    nearpath_status status = np_optimum_by(problem, criterion, 1, &scratch, &optimum);
    if (!status && optimum.sum != NP_LENGTH_FAR &&
        !(status = np_reduced_costs(&optimum.optimiser, run, cost))) {
        np_length room = limits->base + limits->slack - optimum.sum;
        for (uint32_t edge = 1; edge < problem->edge_count; edge++) {
            keep[edge] &= cost[edge] <= room;
        }
    }
    np_scratch_release(&scratch);
    return status;
}

/* Numbers the vertices that the root reaches from 1, breadth first. */
static void search_from_root(const np_multigraph *graph, const np_adjacency *adjacency,
                             uint32_t *queue, uint32_t *number) {
    uint32_t count = number[0] = 1;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t vertex = queue[i];
        for (size_t at = adjacency->first[vertex]; at < adjacency->first[vertex + 1]; at++) {
            uint32_t next = np_other_end(graph, adjacency->edges[at], vertex);
            if (number[next] == 0) {
                queue[count++] = next;
                number[next] = count;
            }
        }
    }
}

/* The mass of the edges by which a vertex can hang from any other, and from an earlier one. */
typedef struct degrees {
    np_wide any, earlier;
} degrees;

static void add_degree(degrees *sums, const uint32_t *number, uint32_t from, uint32_t to,
                       np_wide mass) {
    sums[to].any = np_wide_add(sums[to].any, mass);
    if (number[from] != 0 && number[from] < number[to]) {
        sums[to].earlier = np_wide_add(sums[to].earlier, mass);
    }
}

static void add_degrees(const np_problem *problem, const uint32_t *number, degrees *sums) {
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        sums[vertex] = (degrees){NP_WIDE_ZERO, NP_WIDE_ZERO};
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        np_wide mass = np_wide_normal((np_wide){problem->mass ? problem->mass[edge] : 1, 0});
        add_degree(sums, number, problem->tail[edge], problem->head[edge], mass);
        if (!np_is_directed(problem->structure)) {
            add_degree(sums, number, problem->head[edge], problem->tail[edge], mass);
        }
    }
}

static np_bound times(np_bound product, np_wide factor, np_rounding rounding) {
    return np_bound_multiply(product, np_bound_make(factor.mantissa, factor.exponent), rounding);
}

/* In a tree each vertex but the root has one edge to its parent, which gives the upper bound. Any
 * choice of edges from earlier vertices is a tree, which gives the lower one. */
static void multiply_degrees(const np_problem *problem, const degrees *sums, np_interval *total) {
    /* Sums of whole numbers are exact. A mass is off by two roundoffs, and its addition by one. */
    double error = problem->mass ? 8 * NP_ROUNDOFF * problem->edge_count : 0;
    np_bound lower = np_bound_make(1 - error, 0);
    np_bound upper = np_bound_make(1 + error, 0);
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        lower = times(lower, sums[vertex].earlier, NP_DOWN);
        upper = times(upper, vertex == problem->head[0] ? sums[vertex].earlier : sums[vertex].any,
                      NP_UP);
    }
    nearpath_method method = total->method;
    np_interval_narrow(total, lower, lower.mantissa == 0 ? lower : upper, NEARPATH_METHOD_EXACT);
    total->method = method;
}

nearpath_status np_trees_bound_by_degrees(const np_problem *problem, np_run *run,
                                          np_interval *total) {
    np_multigraph graph = np_multigraph_of(problem);
    np_scratch scratch = {.run = run};
    uint32_t *queue = np_scratch_array(&scratch, graph.vertex_count, sizeof *queue);
    uint32_t *number = np_scratch_array(&scratch, graph.vertex_count, sizeof *number);
    degrees *sums = np_scratch_array(&scratch, graph.vertex_count, sizeof *sums);
    np_adjacency adjacency;
    nearpath_status status = np_adjacency_make(&graph, !graph.directed, &scratch, &adjacency);
    if (!status) {
        search_from_root(&graph, &adjacency, queue, number);
        add_degrees(problem, number, sums);
        multiply_degrees(problem, sums, total);
    }
    np_scratch_release(&scratch);
    return status;
}
