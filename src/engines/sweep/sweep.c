#include "engines/sweep/sweep.h"

#include <string.h>

static void copy_reversed(const np_problem *problem, np_sweep_view *view) {
    np_problem *reversed = &view->problem;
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
            view->edge[place] = edge;
            reversed->tail[place] = np_mirror(problem, head);
            np_problem_copy_edge(problem, edge, reversed, place);
        }
    }
}

static nearpath_status reverse(const np_problem *problem, np_run *run, np_sweep_view *view) {
    view->edge = np_run_array(run, problem->edge_count, sizeof *view->edge);
    if (!view->edge || !np_problem_allocate(problem, problem->edge_count, run, &view->problem)) {
        return np_run_refused(run);
    }
    memset(view->problem.first, 0, (problem->vertex_count + (size_t)1) * sizeof(uint32_t));
    copy_reversed(problem, view);
    return np_problem_measure(&view->problem, run);
}

nearpath_status np_sweep_view_open(const np_problem *problem, bool from_target, np_run *run,
                                   np_sweep_view *view) {
    *view = (np_sweep_view){.problem = *problem};
    nearpath_status status = from_target ? reverse(problem, run, view) : NEARPATH_OK;
    if (status) {
        return status;
    }
    size_t vertices = problem->vertex_count;
    view->least = np_run_array(run, vertices * problem->criterion_count, sizeof(np_length));
    view->most = np_run_array(run, vertices * problem->criterion_count, sizeof(np_length));
    view->uses = np_run_array(run, vertices, sizeof *view->uses);
    if (!view->least || !view->most || !view->uses) {
        return np_run_refused(run);
    }
    np_sweep_view_rewind(view);
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        np_problem_distances(&view->problem, i, NP_TO_TARGET, false, view->least + i * vertices);
        np_problem_distances(&view->problem, i, NP_TO_TARGET, true, view->most + i * vertices);
        status = np_run_spend(run, (from_target ? 25.0 : 10.0) * problem->edge_count);
    }
    return status;
}

void np_sweep_view_rewind(np_sweep_view *view) {
    memset(view->uses, 0, view->problem.vertex_count * sizeof *view->uses);
    for (uint32_t edge = 0; edge < view->problem.edge_count; edge++) {
        view->uses[view->problem.tail[edge]]++;
    }
}

void np_sweep_view_close(np_sweep_view *view, np_run *run) {
    if (view->edge) {
        np_problem_release(&view->problem, run);
    }
    np_run_free(run, view->edge);
    np_run_free(run, view->least);
    np_run_free(run, view->most);
    np_run_free(run, view->uses);
    *view = (np_sweep_view){0};
}
