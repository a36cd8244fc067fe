/* The Lagrangian shortest path: a proof that no path qualifies, or perhaps one that does. */
#include <math.h>

#include "engines/tilt/rates.h"

enum { VERTICES_PER_POLL = 4096 };

typedef struct best_path {
    double price;
    uint32_t edge; /* its last */
} best_path;

static best_path cheapest_into(const np_problem *problem, const double *rates,
                               const best_path *best, uint32_t vertex) {
    best_path found = {INFINITY, problem->first[vertex]};
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        double price = 0;
        for (size_t i = 0; i < problem->criterion_count; i++) {
            price += rates[i] * np_length_to_double(np_problem_weight(problem, i, edge));
        }
        price += best[problem->tail[edge]].price;
        found = price < found.price ? (best_path){price, edge} : found;
    }
    return found;
}

/* A qualifying path has rates.lengths <= rates.anchors. Rounding is monotone, so the least price
 * found is at most the price that the same operations give any one path, and that is off by one
 * rounding an edge, and a few more, of the sum of |rate| * longest. */
static bool rules_out(const np_problem *problem, const double *rates, double least_price) {
    double allowed = 0;
    double size = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        allowed += rates[i] * np_length_to_double(np_anchor(criterion, rates[i]));
        size += fabs(rates[i]) * np_length_to_double(criterion->longest);
    }
    double roundings = problem->depth + 2.0 * (double)problem->criterion_count + 8;
    return least_price > allowed + 1.01 * roundings * NP_ROUNDOFF * size + 0x1p-900;
}

static np_bound qualifying_mass(const np_problem *problem, const best_path *best) {
    np_length lengths[NP_MAX_CRITERIA] = {0};
    np_bound mass = np_bound_make(1, 0);
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0;) {
        uint32_t edge = best[vertex].edge;
        for (size_t i = 0; i < problem->criterion_count; i++) {
            lengths[i] += np_problem_weight(problem, i, edge);
        }
        if (problem->mass) {
            mass = np_bound_scale(mass, problem->mass[edge] * (1 - 4 * NP_ROUNDOFF), NP_DOWN);
        }
        vertex = problem->tail[edge];
    }
    for (size_t i = 0; i < problem->criterion_count; i++) {
        if (lengths[i] < problem->criteria[i].floor || lengths[i] > problem->criteria[i].slack) {
            return np_bound_make(0, 0);
        }
    }
    return mass;
}

nearpath_status np_rates_feasibility(const np_problem *problem, const double *rates, np_run *run,
                                     np_feasibility *feasibility) {
    *feasibility = (np_feasibility){0};
    best_path *best = np_run_array(run, problem->vertex_count, sizeof *best);
    if (!best) {
        return np_run_refused(run);
    }
    best_path last = best[0] = (best_path){0, 0};
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        last = best[vertex] = cheapest_into(problem, rates, best, vertex);
        status = vertex % VERTICES_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    if (!status) {
        *feasibility =
            (np_feasibility){rules_out(problem, rates, last.price), qualifying_mass(problem, best)};
        run->work += 3.0 * (double)problem->criterion_count * problem->edge_count;
    }
    np_run_free(run, best);
    return status;
}
