/* Simple paths in a graph that may have cycles. */
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"
#include "structures/structures.h"

static nearpath_status prune(const np_problem *problem, size_t criterion, np_run *run, bool *keep) {
    np_problem view = *problem;
    view.criterion_count = 1;
    view.criteria[0] = problem->criteria[criterion];
    bool *used = np_run_array(run, problem->edge_count, sizeof *used);
    if (!used) {
        return np_run_refused(run);
    }
    np_corridor corridor;
    nearpath_status status = np_corridor_make(&view, run, &corridor);
    np_corridor_edges(&corridor, used);
    for (uint32_t edge = 0; !status && edge < problem->edge_count; edge++) {
        keep[edge] &= used[edge];
    }
    np_corridor_release(&corridor, run);
    np_run_free(run, used);
    return status;
}

/* A small graph gets close bounds from its diagram, which later calls will find in the cache. */
static nearpath_status bound_total(const np_problem *problem, np_run *run, np_interval *total) {
    nearpath_status status = np_bound_simple_paths(problem, run, total);
    const np_diagram *diagram = NULL;
    if (!status && !np_interval_converged(total, 1e-6)) {
        status =
            np_diagram_within(problem, NP_ALL_SOLUTIONS, NP_WORK_SIMPLE_UNASKED, run, &diagram);
    }
    return diagram ? np_diagram_bound_total(diagram, problem, run, total) : status;
}

const np_family np_simple_paths_family = {.extremes = np_simple_extremes,
                                          .prune = prune,
                                          .bound_total = bound_total,
                                          .total = np_simple_total,
                                          .curve = np_simple_curve,
                                          .count = np_simple_count,
                                          .estimate = np_simple_estimate,
                                          .rank = np_simple_rank,
                                          .sampler = np_simple_sampler,
                                          .shares = np_simple_shares};
