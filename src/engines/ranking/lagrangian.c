#include "engines/ranking/lagrangian.h"

#include <math.h>

enum { PASSES = 80 };

static double cost_of(const np_lagrangian *dual, const np_problem *problem, uint32_t edge) {
    double cost = np_length_to_double(np_problem_weight(problem, 0, edge));
    for (size_t c = 1; c < problem->criterion_count; c++) {
        cost += dual->multiplier[c] * np_length_to_double(np_problem_weight(problem, c, edge));
    }
    return cost;
}

/* Fills in the cheapest costs, and the edge into each vertex that gives it. */
static nearpath_status find_cheapest(np_lagrangian *dual, const np_problem *problem,
                                     uint32_t *last_edge, np_run *run) {
    double size = np_length_to_double(problem->criteria[0].longest);
    for (size_t c = 1; c < problem->criterion_count; c++) {
        size += fabs(dual->multiplier[c]) * np_length_to_double(problem->criteria[c].longest);
    }
    /* Every partial sum is below `size`. The path's edges and the limits each add a few roundings
     * for each criterion. */
    dual->error =
        4 * NP_ROUNDOFF * size * (problem->depth + 2.0) * (double)problem->criterion_count;
    dual->cheapest[0] = 0;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t v = 1; !status && v < problem->vertex_count; v++) {
        dual->cheapest[v] = INFINITY;
        for (uint32_t e = problem->first[v]; e < problem->first[v + 1]; e++) {
            double cost = dual->cheapest[problem->tail[e]] + cost_of(dual, problem, e);
            last_edge[v] = cost < dual->cheapest[v] ? e : last_edge[v];
            dual->cheapest[v] = cost < dual->cheapest[v] ? cost : dual->cheapest[v];
        }
        double degree = problem->first[v + 1] - problem->first[v];
        status = np_run_spend(run, 3 * degree * (double)problem->criterion_count);
    }
    return status;
}

/* Which way the multiplier must move for the cheapest path to come nearer to this criterion's
 * limits. */
static int subgradient(const np_lagrangian *dual, const np_problem *problem,
                       const uint32_t *last_edge, size_t c) {
    np_length length = 0;
    for (uint32_t v = problem->vertex_count - 1; v != 0; v = problem->tail[last_edge[v]]) {
        length += np_problem_weight(problem, c, last_edge[v]);
    }
    const np_criterion *criterion = &problem->criteria[c];
    double multiplier = dual->multiplier[c];
    if (length > criterion->slack || (multiplier < 0 && length > criterion->floor)) {
        return 1;
    }
    return length < criterion->floor || (multiplier > 0 && length < criterion->slack) ? -1 : 0;
}

/* Each multiplier has a signed step of its own, which grows while it keeps its direction. A
 * multiplier that would change sign stops at 0 first. */
static void move_multiplier(double *multiplier, double *step, int direction) {
    if (direction != 0) {
        *step *= *step * direction > 0 ? 1.3 : -0.5;
        *multiplier = *multiplier * (*multiplier + *step) < 0 ? 0 : *multiplier + *step;
    }
}

static nearpath_status ascend(np_lagrangian *dual, const np_problem *problem, uint32_t *last_edge,
                              np_run *run) {
    const np_criterion *criteria = problem->criteria;
    const np_length nothing[NP_MAX_CRITERIA] = {0};
    double steps[NP_MAX_CRITERIA];
    for (size_t c = 1; c < problem->criterion_count; c++) {
        steps[c] = 0.25 * np_length_to_double(criteria[0].longest + 1) /
                   np_length_to_double(criteria[c].longest + 1);
    }
    np_lagrangian best = *dual;
    np_length highest = -NP_LENGTH_FAR;
    for (int pass = 0; pass < PASSES && highest <= criteria[0].slack; pass++) {
        nearpath_status status = find_cheapest(dual, problem, last_edge, run);
        if (status) {
            return status;
        }
        np_length bound = np_lagrangian_bound(dual, problem, problem->vertex_count - 1, nothing);
        best = bound > highest ? *dual : best;
        highest = np_length_max(highest, bound);
        for (size_t c = 1; c < problem->criterion_count; c++) {
            move_multiplier(&dual->multiplier[c], &steps[c],
                            subgradient(dual, problem, last_edge, c));
        }
    }
    *dual = best;
    return find_cheapest(dual, problem, last_edge, run);
}

nearpath_status np_lagrangian_find(np_lagrangian *dual, const np_problem *problem, np_run *run) {
    np_lagrangian found = {.cheapest = np_run_array(run, problem->vertex_count, sizeof(double))};
    uint32_t *last_edge = np_run_zeroed(run, problem->vertex_count, sizeof *last_edge);
    nearpath_status status =
        found.cheapest && last_edge ? ascend(&found, problem, last_edge, run) : np_run_refused(run);
    np_run_free(run, last_edge);
    if (status) {
        np_run_free(run, found.cheapest);
    } else {
        *dual = found;
    }
    return status;
}

np_length np_lagrangian_bound(const np_lagrangian *dual, const np_problem *problem, uint32_t vertex,
                              const np_length *rest) {
    double bound = dual->cheapest[vertex] - dual->error;
    for (size_t c = 1; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        np_length limit = dual->multiplier[c] > 0 ? criterion->slack : criterion->floor;
        bound -= dual->multiplier[c] * np_length_to_double(limit - rest[c]);
    }
    double far = np_length_to_double(NP_LENGTH_FAR);
    return bound <= 0 ? 0 : bound >= far ? NP_LENGTH_FAR : (np_length)ceil(bound);
}
