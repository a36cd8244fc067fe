/* A route in the user's terms: its length as typed, its vertices and its edges. */
#ifndef NP_PRECISION_ROUTE_H
#define NP_PRECISION_ROUTE_H

#include "base/memory.h"
#include "graph/route.h"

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
