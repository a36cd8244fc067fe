#include "graph/redundant.h"

/* Whether second - sign * first is the same on all paths. If so it is left in the target's place.
 * It then has one value at every vertex, so unrelated weights fail within a few. */
static bool are_tied(const np_problem *problem, size_t first, size_t second, int sign,
                     np_length *offsets) {
    offsets[0] = 0;
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            np_length offset = offsets[problem->tail[edge]] +
                               np_problem_weight(problem, second, edge) -
                               sign * np_problem_weight(problem, first, edge);
            if (edge > problem->first[vertex] && offset != offsets[vertex]) {
                return false;
            }
            offsets[vertex] = offset;
        }
    }
    return true;
}

static bool absorb(np_problem *view, size_t first, size_t second, np_length *offsets) {
    np_criterion *kept = &view->criteria[first];
    const np_criterion *other = &view->criteria[second];
    for (int sign = 1; sign >= -1; sign -= 2) {
        if (are_tied(view, first, second, sign, offsets)) {
            np_length one = sign * (other->floor - offsets[view->vertex_count - 1]);
            np_length two = sign * (other->slack - offsets[view->vertex_count - 1]);
            kept->sure_floor = kept->floor = np_length_max(kept->floor, sign > 0 ? one : two);
            kept->sure_slack = kept->slack = np_length_min(kept->slack, sign > 0 ? two : one);
            return true;
        }
    }
    return false;
}

nearpath_status np_merge_redundant(np_problem *view, np_run *run) {
    np_length *offsets = np_run_array(run, view->vertex_count, sizeof *offsets);
    if (!offsets) {
        return np_run_refused(run);
    }
    size_t count = 1;
    nearpath_status status = NEARPATH_OK;
    for (size_t second = 1; second < view->criterion_count; second++) {
        bool absorbed = false;
        for (size_t first = 0; !status && !absorbed && first < count; first++) {
            absorbed = absorb(view, first, second, offsets);
            status = np_run_spend(run, 0);
        }
        if (!absorbed) {
            view->criteria[count++] = view->criteria[second];
        }
    }
    view->criterion_count = count;
    np_run_free(run, offsets);
    return status;
}
