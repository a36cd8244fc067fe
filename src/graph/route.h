/* One solution of a problem, as a list of its edges. */
#ifndef NP_GRAPH_ROUTE_H
#define NP_GRAPH_ROUTE_H

#include "graph/question.h"

/* The problem's edges from source to target. A path has at least two, so a count of 0 is none. */
typedef struct np_route {
    const uint32_t *edges;
    uint32_t count;
} np_route;

np_length np_route_length(const np_problem *problem, size_t criterion, np_route route);

/* Within a relative np_route_mass_error of the product of the masses as stored. */
np_bound np_route_mass(const np_problem *problem, np_route route);

/* Each factor is off by two roundoffs and each product by one; the fourth covers their squares. */
static inline double np_route_mass_error(const np_problem *problem) {
    return problem->mass ? 4 * NP_ROUNDOFF * problem->depth : 0;
}

#endif
