/* One path of a problem, and the way back from it to the user's terms. */
#ifndef NP_PRECISION_ROUTE_H
#define NP_PRECISION_ROUTE_H

#include "base/memory.h"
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

/* Adds the length of a route by a weight of the graph, as typed, to `length`. */
void np_route_enclose(const np_problem *problem, size_t weight, np_route route,
                      np_enclosure *length);

/* The room in which a route is shown as a nearpath_path. Starts as {0}. */
typedef struct np_shown_path {
    nearpath_path path;
    nearpath_id *edges, *vertices;
    const char *lengths[NP_MAX_CRITERIA];
    char (*text)[NP_LENGTH_TEXT];
} np_shown_path;

/* False if the pool is out of memory. */
bool np_shown_path_start(np_shown_path *shown, size_t depth, size_t criterion_count, np_pool *pool);

/* The problem and the summary are the query's, with the same criteria. */
void np_show_path(np_shown_path *shown, const nearpath_query *query, const np_problem *problem,
                  const np_summary *summary, np_route route);

#endif
