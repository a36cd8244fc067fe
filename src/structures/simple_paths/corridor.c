#include "structures/simple_paths/corridor.h"

#include <string.h>

bool np_corridor_allocate(np_corridor *corridor, size_t nodes, size_t arcs, np_run *run) {
    corridor->first = np_run_array(run, nodes + 1, sizeof(uint32_t));
    corridor->vertex = np_run_array(run, nodes, sizeof(uint32_t));
    corridor->head = np_run_array(run, arcs, sizeof(uint32_t));
    corridor->edge = np_run_array(run, arcs, sizeof(uint32_t));
    bool room = corridor->first && corridor->vertex && corridor->head && corridor->edge;
    for (size_t c = 0; room && c < corridor->problem.criterion_count; c++) {
        room = (corridor->excess[c].of = np_run_array(run, arcs, sizeof(np_length))) != NULL;
    }
    return room;
}

void np_corridor_release(np_corridor *corridor, np_run *run) {
    np_run_free(run, corridor->first);
    np_run_free(run, corridor->vertex);
    np_run_free(run, corridor->head);
    np_run_free(run, corridor->edge);
    for (size_t c = 0; c < NP_MAX_CRITERIA; c++) {
        np_run_free(run, corridor->excess[c].of);
    }
    *corridor = (np_corridor){.problem = corridor->problem};
}

void np_corridor_edges(const np_corridor *corridor, bool *used) {
    memset(used, false, corridor->problem.edge_count);
    for (uint32_t arc = 0; arc < corridor->arc_count; arc++) {
        used[corridor->edge[arc]] = true;
    }
}

bool np_corridor_passes_via(const np_corridor *corridor, const uint32_t *arcs, uint32_t count) {
    uint32_t passed = 0;
    for (uint32_t i = 0; corridor->via_to_count > 0 && i < count; i++) {
        passed += corridor->problem.via[np_corridor_vertex_after(corridor, arcs[i])];
    }
    return passed == corridor->via_to_count;
}

bool np_corridor_admits(const np_corridor *corridor, const uint32_t *arcs, uint32_t count) {
    for (size_t c = 0; c < corridor->problem.criterion_count; c++) {
        const np_excess *excess = &corridor->excess[c];
        np_length sum = 0;
        for (uint32_t i = 0; i < count; i++) {
            sum += excess->of[arcs[i]];
        }
        if (sum < excess->floor || sum > excess->slack) {
            return false;
        }
    }
    return np_corridor_passes_via(corridor, arcs, count);
}
