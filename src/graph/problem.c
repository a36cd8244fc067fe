#include "graph/problem.h"

#include "graph/graph.h"

nearpath_number np_problem_mass(const np_problem *problem, uint32_t edge) {
    return problem->mass ? np_graph_mass(problem->graph, np_problem_graph_edge(problem, edge))
                         : np_number_make(1, 0, false);
}

void np_network_forget(const np_problem *problem, np_run *run) {
    if (problem->cache && problem->cache->data) {
        problem->cache->release(problem->cache->data, run);
        *problem->cache = (np_family_cache){0};
    }
}

void np_problem_release(np_problem *problem, np_run *run) {
    np_network_forget(problem, run);
    np_run_free(run, problem->cache);
    np_run_free(run, problem->head);
    np_run_free(run, problem->via);
    problem->cache = NULL;
    problem->head = NULL;
    problem->via = NULL;
    np_run_free(run, problem->first);
    np_run_free(run, problem->tail);
    np_run_free(run, problem->mass);
    np_run_free(run, problem->origin);
    problem->first = problem->tail = problem->origin = NULL;
    problem->mass = NULL;
    problem->vertex_count = problem->edge_count = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        np_run_free(run, problem->criteria[i].weight.items);
        problem->criteria[i].weight.items = NULL;
    }
}

void np_problem_allow_for_masses(const np_problem *problem, np_interval *interval) {
    if (problem->whole_masses) {
        np_interval_make_whole(interval);
    } else if (problem->mass_error > 0 && interval->upper.mantissa > 0) {
        double error = problem->mass_error + 4 * NP_ROUNDOFF;
        interval->lower = np_bound_scale(interval->lower, 1 - error, NP_DOWN);
        interval->upper = np_bound_scale(interval->upper, 1 + error, NP_UP);
        if (interval->guarantee == NEARPATH_EXACT) {
            interval->guarantee = NEARPATH_CERTIFIED;
        }
    }
}
