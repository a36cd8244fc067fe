/* A question as the user put it, and its translation into the normal form. */
#ifndef NP_GRAPH_QUESTION_H
#define NP_GRAPH_QUESTION_H

#include "graph/problem.h"

enum { NP_LIMIT_KINDS = 3 };

typedef struct np_asked_criterion {
    size_t weight;
    bool longest;
    bool has[NP_LIMIT_KINDS]; /* by nearpath_limit */
    nearpath_number limit[NP_LIMIT_KINDS];
    bool percent; /* the NEARPATH_WITHIN limit is a percentage */
} np_asked_criterion;

typedef struct np_vertex_list {
    uint32_t *vertices;
    size_t count, capacity;
} np_vertex_list;

/* A plain struct copy with other criteria is a question of its own, and is not freed. */
struct nearpath_query {
    const nearpath_graph *graph;
    nearpath_structure structure;
    const struct np_family *family; /* of the structure; NULL for the paths of a DAG */
    np_vertex_list ends[2];         /* by nearpath_role; none means the graph's own */
    np_vertex_list via, avoid;
    size_t criterion_count; /* at least 1 */
    bool default_criterion; /* the first call of nearpath_query_criterion replaces it */
    np_asked_criterion criteria[NP_MAX_CRITERIA];
    bool efficient, pruned;
    np_options options;
};

/* Refuses `what` if the query's graph may lack paths that fail its limits. */
nearpath_status np_query_require_whole(const nearpath_query *query, const char *what,
                                       nearpath_error *error);

/* Starts a run with the query's options. */
void np_query_start(const nearpath_query *query, np_run *run, nearpath_error *error);

typedef struct np_criterion_summary {
    /* As the user's decimals; `min` and `max` are "" where there is no such limit. */
    char shortest[NP_NUMBER_TEXT], longest[NP_NUMBER_TEXT];
    char min[NP_NUMBER_TEXT], max[NP_NUMBER_TEXT];
} np_criterion_summary;

/* Facts about all paths between the ends, from before the limits removed any. With no path the
 * lengths are "". Zero it and np_interval_init its total; clear that afterwards. */
typedef struct np_summary {
    np_interval total;
    np_criterion_summary criteria[NP_MAX_CRITERIA];
} np_summary;

typedef enum np_orientation {
    NP_FOR_COUNTING, /* a limit on the far side alone (shortest, but "at least") becomes a slack */
    NP_BEST_FIRST    /* length 0 is always the user's optimum, and such a limit becomes a floor */
} np_orientation;

/* Makes the problem, with the query's criteria in their order. One without an effective limit has
 * slack = longest. `summary` may be NULL. Release the problem whatever the status. */
nearpath_status np_normalise(const nearpath_query *query, np_orientation orientation, np_run *run,
                             np_problem *problem, np_summary *summary);

#endif
