/* The edges at each vertex of a network, whatever their direction. */
#ifndef NP_STRUCTURES_DIAGRAM_INCIDENCE_H
#define NP_STRUCTURES_DIAGRAM_INCIDENCE_H

#include "graph/problem.h"

/* Those at v are edges[first[v]] .. edges[first[v + 1] - 1], in ascending order. */
typedef struct np_incidence {
    size_t *first;
    uint32_t *edges;
} np_incidence;

/* Of the edges with chosen[edge], or of all if that is NULL. False if memory was refused. Release
 * it in any case. */
bool np_incidence_make(const np_problem *network, const bool *chosen, np_run *run,
                       np_incidence *incidence);
void np_incidence_release(np_incidence *incidence, np_run *run);

static inline uint32_t np_other_end(const np_problem *network, uint32_t edge, uint32_t vertex) {
    return network->tail[edge] ^ network->head[edge] ^ vertex;
}

static inline bool np_is_added_vertex(const np_problem *network, uint32_t vertex) {
    return vertex == 0 ||
           (vertex == network->vertex_count - 1 && !np_is_spanning(network->structure));
}

#endif
