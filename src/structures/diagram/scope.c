/* What both builders share: the arrays of a diagram, and the record of what it holds. */
#include "structures/diagram/parts.h"

static bool is_within(const np_diagram_limit *limit, const np_problem *view) {
    for (size_t c = 0; c < view->criterion_count; c++) {
        bool same = view->criteria[c].slack + view->criteria[c].base <= limit->ceiling;
        for (uint32_t edge = 0; same && edge < view->edge_count; edge++) {
            same = np_problem_weight(view, c, edge) == limit->weights[edge];
        }
        if (same) {
            return true;
        }
    }
    return false;
}

bool np_diagram_serves(const np_diagram *diagram, const np_problem *view, np_diagram_scope scope) {
    for (size_t i = 0; diagram && i < diagram->limit_count; i++) {
        if (scope == NP_ALL_SOLUTIONS || !is_within(&diagram->limits[i], view)) {
            return false;
        }
    }
    return diagram && np_arc_pairs_hold(&diagram->pairs, view);
}

static nearpath_status note_limits(np_diagram *diagram, const np_problem *view, np_run *run) {
    for (size_t c = 0; c < view->criterion_count; c++) {
        if (!np_slack_binds(&view->criteria[c])) {
            continue;
        }
        np_length *weights = np_run_array(run, view->edge_count, sizeof *weights);
        if (!weights) {
            return np_run_refused(run);
        }
        for (uint32_t edge = 0; edge < view->edge_count; edge++) {
            weights[edge] = np_problem_weight(view, c, edge);
        }
        diagram->limits[diagram->limit_count++] =
            (np_diagram_limit){weights, view->criteria[c].slack + view->criteria[c].base};
    }
    return NEARPATH_OK;
}

nearpath_status np_diagram_finish(np_diagram *built, nearpath_status status, const np_problem *view,
                                  np_diagram_scope scope, np_run *run, np_diagram **diagram) {
    if (!status && scope == NP_WITHIN_SLACKS) {
        status = note_limits(built, view, run);
    }
    np_diagram_free(status ? built : *diagram, run);
    *diagram = status ? *diagram : built;
    return status;
}

void np_diagram_free(np_diagram *diagram, np_run *run) {
    if (diagram) {
        np_problem_release(&diagram->dag, run);
        np_arc_pairs_release(&diagram->pairs, run);
        for (size_t i = 0; i < diagram->limit_count; i++) {
            np_run_free(run, diagram->limits[i].weights);
        }
        np_run_free(run, diagram);
    }
}

nearpath_status np_arcs_start(np_problem *dag, uint32_t vertex_count, np_run *run) {
    *dag = (np_problem){.vertex_count = vertex_count,
                        .first = np_run_zeroed(run, (size_t)vertex_count + 1, sizeof(uint32_t))};
    return dag->first ? NEARPATH_OK : np_run_refused(run);
}

nearpath_status np_arcs_make_room(np_problem *dag, np_run *run) {
    for (uint32_t vertex = 0; vertex < dag->vertex_count; vertex++) {
        uint32_t count = dag->first[vertex + 1];
        dag->first[vertex + 1] = dag->edge_count;
        dag->edge_count += count;
    }
    dag->tail = np_run_array(run, dag->edge_count, sizeof(uint32_t));
    dag->origin = np_run_array(run, dag->edge_count, sizeof(uint32_t));
    return dag->tail && dag->origin ? NEARPATH_OK : np_run_refused(run);
}
