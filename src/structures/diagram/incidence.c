#include "structures/diagram/incidence.h"

bool np_incidence_make(const np_problem *network, const bool *chosen, np_run *run,
                       np_incidence *incidence) {
    size_t *first = np_run_zeroed(run, (size_t)network->vertex_count + 1, sizeof *first);
    *incidence = (np_incidence){.first = first};
    if (!first) {
        return false;
    }
    for (uint32_t edge = 0; edge < network->edge_count; edge++) {
        first[network->tail[edge]] += !chosen || chosen[edge];
        first[network->head[edge]] += !chosen || chosen[edge];
    }
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        first[vertex + 1] += first[vertex];
    }
    incidence->edges = np_run_array(run, first[network->vertex_count], sizeof(uint32_t));
    for (uint32_t edge = network->edge_count; incidence->edges && edge-- > 0;) {
        if (!chosen || chosen[edge]) {
            incidence->edges[--first[network->tail[edge]]] = edge;
            incidence->edges[--first[network->head[edge]]] = edge;
        }
    }
    return incidence->edges != NULL;
}

void np_incidence_release(np_incidence *incidence, np_run *run) {
    np_run_free(run, incidence->first);
    np_run_free(run, incidence->edges);
    *incidence = (np_incidence){0};
}
