#include "engines/sweep/sweep.h"

#include <string.h>

static void copy_reversed(const np_problem *problem, np_sweep_view *side) {
    np_problem *reversed = &side->problem;
    uint32_t *first = reversed->first;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        first[np_mirror(problem, problem->tail[edge])]++;
    }
    for (uint32_t vertex = 1; vertex <= problem->vertex_count; vertex++) {
        first[vertex] += first[vertex - 1];
    }
    for (uint32_t head = 1; head < problem->vertex_count; head++) {
        for (uint32_t edge = problem->first[head]; edge < problem->first[head + 1]; edge++) {
            uint32_t place = --first[np_mirror(problem, problem->tail[edge])];
            side->edge[place] = edge;
            reversed->tail[place] = np_mirror(problem, head);
            np_problem_copy_edge(problem, edge, reversed, place);
        }
    }
}

static nearpath_status reverse(const np_problem *problem, np_run *run, np_sweep_view *side) {
    side->edge = np_run_array(run, problem->edge_count, sizeof *side->edge);
    if (!side->edge || !np_problem_allocate(problem, problem->edge_count, run, &side->problem)) {
        return np_run_refused(run);
    }
    memset(side->problem.first, 0, (problem->vertex_count + (size_t)1) * sizeof(uint32_t));
    copy_reversed(problem, side);
    return np_problem_measure(&side->problem, run);
}

nearpath_status np_sweep_view_open(const np_problem *problem, bool from_target, np_run *run,
                                   np_sweep_view *side) {
    *side = (np_sweep_view){.problem = *problem};
    nearpath_status status = from_target ? reverse(problem, run, side) : NEARPATH_OK;
    if (status) {
        return status;
    }
    size_t vertices = problem->vertex_count;
    side->least = np_run_array(run, vertices * problem->criterion_count, sizeof(np_length));
    side->most = np_run_array(run, vertices * problem->criterion_count, sizeof(np_length));
    side->uses = np_run_array(run, vertices, sizeof *side->uses);
    if (!side->least || !side->most || !side->uses) {
        return np_run_refused(run);
    }
    np_sweep_view_rewind(side);
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        np_problem_distances(&side->problem, i, NP_TO_TARGET, false, side->least + i * vertices);
        np_problem_distances(&side->problem, i, NP_TO_TARGET, true, side->most + i * vertices);
        status = np_run_spend(run, (from_target ? 25.0 : 10.0) * problem->edge_count);
    }
    return status;
}

void np_sweep_view_rewind(np_sweep_view *side) {
    memset(side->uses, 0, side->problem.vertex_count * sizeof *side->uses);
    for (uint32_t edge = 0; edge < side->problem.edge_count; edge++) {
        side->uses[side->problem.tail[edge]]++;
    }
}

void np_sweep_view_close(np_sweep_view *side, np_run *run) {
    if (side->edge) {
        np_problem_release(&side->problem, run);
    }
    np_run_free(run, side->edge);
    np_run_free(run, side->least);
    np_run_free(run, side->most);
    np_run_free(run, side->uses);
    *side = (np_sweep_view){0};
}
