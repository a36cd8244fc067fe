/* A question as the user put it, and its translation into the normal form. */
#ifndef NP_GRAPH_QUESTION_H
#define NP_GRAPH_QUESTION_H

#include "graph/problem.h"
#include "number/enclosure.h"

enum { NP_LIMIT_KINDS = 3 };

typedef struct np_asked_criterion {
    size_t weight;
    bool longest;
    bool has[NP_LIMIT_KINDS]; /* by nearpath_limit */
    nearpath_number limit[NP_LIMIT_KINDS];
    mpq_srcptr exact[NP_LIMIT_KINDS]; /* NULL, or a limit that `limit` cannot hold */
    bool percent;                     /* the NEARPATH_WITHIN limit is a percentage */
    /* NULL, or the gap to the optimum beyond which lengths may be stored as any that is beyond. */
    mpq_srcptr horizon;
} np_asked_criterion;

typedef struct np_vertex_list {
    uint32_t *vertices;
    size_t count, capacity;
} np_vertex_list;

/* NEARPATH_MIN or NEARPATH_MAX: the end of the lengths at which the optimum lies, and the other. */
static inline nearpath_limit np_best_side(const np_asked_criterion *asked) {
    return asked->longest ? NEARPATH_MAX : NEARPATH_MIN;
}
static inline nearpath_limit np_worst_side(const np_asked_criterion *asked) {
    return asked->longest ? NEARPATH_MIN : NEARPATH_MAX;
}

static inline bool np_has_limit(const np_asked_criterion *asked) {
    return asked->has[NEARPATH_MAX] || asked->has[NEARPATH_MIN] || asked->has[NEARPATH_WITHIN];
}

void np_limit_value(const np_asked_criterion *asked, nearpath_limit kind, mpq_t value);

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

/* A copy of the query with no limits. */
nearpath_query np_query_unlimited(const nearpath_query *query);

/* A criterion in the user's terms. The pairs are indexed by NEARPATH_MAX and NEARPATH_MIN. */
typedef struct np_criterion_summary {
    bool measured[2];         /* there is a path, and this extreme was found */
    np_enclosure extremes[2]; /* the longest and the shortest of all paths, whatever the limits */
    np_enclosure limits[2];   /* with NEARPATH_WITHIN worked out */
    bool has[2], binding[2];  /* a limit is binding unless all paths are known to meet it */
    /* The weights did not fit one unit as they stood. The problem's lengths then count from
     * `origin`, which is otherwise 0, and those beyond a horizon are not true to size. `reach`
     * bounds the gap to the optimum of any path that has no edge beyond the horizon. */
    bool reweighted;
    mpq_t origin, reach;
} np_criterion_summary;

typedef struct np_summary {
    bool wants_total;  /* for the caller to set */
    np_interval total; /* the mass of all paths, whatever the limits */
    size_t criterion_count;
    np_criterion_summary criteria[NP_MAX_CRITERIA];
} np_summary;

void np_summary_init(np_summary *summary, const nearpath_query *query);
void np_summary_clear(np_summary *summary);

typedef enum np_orientation {
    /* Only the limits matter. One on the far side alone (shortest, but "at least") becomes a slack.
     */
    NP_FOR_COUNTING,
    /* The lengths matter too, of criterion 0 and of any without a limit. They grow away from the
     * optimum, and a limit on the far side becomes a floor. */
    NP_BEST_FIRST
} np_orientation;

/* Makes the problem, with the query's criteria in their order. One without an effective limit has
 * slack = longest. `summary` may be NULL. Release the problem whatever the status. */
nearpath_status np_normalise(const nearpath_query *query, np_orientation orientation, np_run *run,
                             np_problem *problem, np_summary *summary);

#endif
