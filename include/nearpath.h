/* nearpath: count, list and sample the paths, spanning trees or matchings that meet a limit.
 *
 * Collect edges in a builder, freeze it into a graph, put a query to the graph, and get an interval
 * that holds the count. examples/count.c is a whole client.
 *
 * A call that can fail returns a status and, unless `error` is NULL, explains it there. On failure
 * it hands out nothing. Every _free call accepts NULL. Graphs never change, so threads may share
 * them, as they may a query that nobody modifies. Answers are structs that the library allocates:
 * later releases add fields at their end, so never copy one or take its size. Enums grow likewise.
 * Costs below are for a graph of n vertices and m edges.
 *
 * The workers of GCC's OpenMP do not survive a fork, and a child would wait for them for ever. So
 * call omp_pause_resource_all(omp_pause_soft) just before forking, or use one thread in the child.
 * Do not fork while another thread is reading an input: the DOT parser and iconv hold locks of the
 * whole process. */
#ifndef NEARPATH_H
#define NEARPATH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define NEARPATH_VERSION "0.2.0"
#define NEARPATH_API __attribute__((visibility("default")))

/* The version of the library that is linked, in the form of NEARPATH_VERSION. */
NEARPATH_API const char *nearpath_version(void);

/* ---- Statuses ---- */

typedef enum nearpath_status {
    NEARPATH_OK = 0,
    NEARPATH_BAD_INPUT = 1,    /* the data is malformed, ambiguous or past a stated limit */
    NEARPATH_BAD_ARGUMENT = 2, /* the call or the question makes no sense */
    /* A cycle lies between a source and a target. Under default ends, one that no source leads to,
     * or that leads to no target, is refused too. */
    NEARPATH_CYCLE = 3,
    NEARPATH_IO = 4,        /* a file could not be read or written */
    NEARPATH_NO_MEMORY = 5, /* the system refused an allocation */
    NEARPATH_MEMORY_LIMIT = 6,
    NEARPATH_TIME_LIMIT = 7,
    NEARPATH_CANCELLED = 8, /* a callback asked to stop */
    NEARPATH_GAVE_UP = 9    /* the chosen method cannot finish this question */
} nearpath_status;

typedef struct nearpath_error {
    char message[1024];
} nearpath_error;

/* ---- Numbers ---- */

/* The decimal (high * 2^64 + low) * 10^exponent, negated if `negative`, with at most 38 digits and
 * an exponent within +-4000. `inexact` says that the true value, a logarithm perhaps, lies within
 * 10^exponent of it; every bound then allows for that. */
typedef struct nearpath_number {
    uint64_t low, high;
    int32_t exponent;
    bool negative, inexact;
} nearpath_number;

NEARPATH_API nearpath_number nearpath_integer(int64_t value);

/* Reads `length` bytes such as "-12", "+0.5" or "1e-3", whatever the locale. */
NEARPATH_API nearpath_status nearpath_number_parse(const char *text, size_t length,
                                                   nearpath_number *number, nearpath_error *error);

/* The shortest decimal that rounds to `value`, so that the double 0.1 gives exactly 0.1. Infinity
 * and NaN are bad input. */
NEARPATH_API nearpath_status nearpath_number_from_double(double value, nearpath_number *number,
                                                         nearpath_error *error);

/* ---- Graphs ---- */

typedef struct nearpath_builder nearpath_builder;
typedef struct nearpath_graph nearpath_graph;

/* Vertices and edges are numbered from 0, in the order in which they were added. */
typedef uint32_t nearpath_id;

/* Starts a graph with `weight_count` weights an edge (0 to 64). */
NEARPATH_API nearpath_status nearpath_builder_new(size_t weight_count, nearpath_builder **builder,
                                                  nearpath_error *error);
NEARPATH_API void nearpath_builder_free(nearpath_builder *builder);

/* Finds the vertex named by `length` bytes, adding it if it is new. A NULL name always adds a
 * vertex, which has no name. */
NEARPATH_API nearpath_status nearpath_builder_vertex(nearpath_builder *builder, const char *name,
                                                     size_t length, nearpath_id *vertex,
                                                     nearpath_error *error);

/* Adds an edge; parallel edges make different paths. `weights` has weight_count numbers. A path
 * counts as the product of its masses: NULL is 1, an edge of mass 0 is on no path, and any other
 * mass lies between 1e-300 and 1e300. */
NEARPATH_API nearpath_status nearpath_builder_edge(nearpath_builder *builder, nearpath_id from,
                                                   nearpath_id to, const nearpath_number *weights,
                                                   const nearpath_number *mass,
                                                   nearpath_error *error);

/* The same for an edge that may be passed in either direction. It has one id. Such an edge is a
 * cycle to a query about NEARPATH_PATHS. */
NEARPATH_API nearpath_status nearpath_builder_undirected_edge(nearpath_builder *builder,
                                                              nearpath_id from, nearpath_id to,
                                                              const nearpath_number *weights,
                                                              const nearpath_number *mass,
                                                              nearpath_error *error);

typedef enum nearpath_type {
    NEARPATH_NUMBERS = 0, /* nearpath_number */
    NEARPATH_INT64S = 1,
    NEARPATH_DOUBLES = 2, /* each is the shortest decimal that rounds to it */
    NEARPATH_FLOATS = 3   /* likewise, so 0.1F is 0.1 too */
} nearpath_type;

/* A C array with one value for each edge. This struct never grows. */
typedef struct nearpath_array {
    nearpath_type type;
    const void *values;
} nearpath_array;

/* Adds `count` edges, from from[i] to to[i]. `weights` has weight_count arrays, and `masses` is one
 * or NULL. An id past the last vertex adds the vertices up to it, without names. A failure names
 * the index of its edge, and leaves the edges before that one in the builder. */
NEARPATH_API nearpath_status nearpath_builder_edges(nearpath_builder *builder, size_t count,
                                                    const nearpath_id *from, const nearpath_id *to,
                                                    const nearpath_array *weights,
                                                    const nearpath_array *masses, bool undirected,
                                                    nearpath_error *error);

typedef enum nearpath_role {
    NEARPATH_SOURCE = 0, /* paths start here; the weights are paid on starting */
    NEARPATH_TARGET = 1, /* paths end here; the weights are paid on ending */
    NEARPATH_VISIT = 2,  /* the weights are paid by every path that touches the vertex */
    NEARPATH_ZONE = 3    /* paths may start or end here, but never pass through; no weights */
} nearpath_role;

/* Gives a vertex a role, with weight_count `weights` or NULL for zeros. If no vertex is marked as
 * a source, those with no edge in are the sources; likewise for targets. These default ends come
 * from all edges, those of mass 0 included. A source that is also a target counts the path of no
 * edges. */
NEARPATH_API nearpath_status nearpath_builder_mark(nearpath_builder *builder, nearpath_id vertex,
                                                   nearpath_role role,
                                                   const nearpath_number *weights,
                                                   nearpath_error *error);

/* Turns the builder into a graph in O(n + m), and frees the builder whether or not that succeeds.
 * Cycles are accepted here; a query refuses those that lie between its ends. Under default ends it
 * also refuses a cycle that no source leads to, or that leads to no target. */
NEARPATH_API nearpath_status nearpath_builder_freeze(nearpath_builder *builder,
                                                     nearpath_graph **graph, nearpath_error *error);
NEARPATH_API void nearpath_graph_free(nearpath_graph *graph);

NEARPATH_API size_t nearpath_graph_vertex_count(const nearpath_graph *graph);
NEARPATH_API size_t nearpath_graph_edge_count(const nearpath_graph *graph);
NEARPATH_API size_t nearpath_graph_weight_count(const nearpath_graph *graph);

/* The name of a vertex, or NULL if it has none or does not exist. */
NEARPATH_API const char *nearpath_graph_name(const nearpath_graph *graph, nearpath_id vertex);

/* The vertex of a name. The message for an unknown name suggests the nearest one. */
NEARPATH_API nearpath_status nearpath_graph_find(const nearpath_graph *graph, const char *name,
                                                 nearpath_id *vertex, nearpath_error *error);

/* The ends of an edge; false if there is no such edge. */
NEARPATH_API bool nearpath_graph_edge(const nearpath_graph *graph, nearpath_id edge,
                                      nearpath_id *from, nearpath_id *to);

/* Whether an edge exists and is undirected. */
NEARPATH_API bool nearpath_graph_undirected(const nearpath_graph *graph, nearpath_id edge);

/* What an edge was given: the graph's weight_count `weights`, and its `mass`. False as above. */
NEARPATH_API bool nearpath_graph_weights(const nearpath_graph *graph, nearpath_id edge,
                                         nearpath_number *weights, nearpath_number *mass);

/* Whether a vertex was marked with a role. `weights`, unless NULL, gets that role's, or zeros. */
NEARPATH_API bool nearpath_graph_role(const nearpath_graph *graph, nearpath_id vertex,
                                      nearpath_role role, nearpath_number *weights);

/* ---- Queries ---- */

typedef struct nearpath_query nearpath_query;

/* Starts a question about all paths between the graph's own ends. The graph must outlive it. */
NEARPATH_API nearpath_status nearpath_query_new(const nearpath_graph *graph, nearpath_query **query,
                                                nearpath_error *error);
NEARPATH_API void nearpath_query_free(nearpath_query *query);

/* Adds a NEARPATH_SOURCE or NEARPATH_TARGET. The first of each replaces the graph's own. */
NEARPATH_API nearpath_status nearpath_query_end(nearpath_query *query, nearpath_role role,
                                                nearpath_id vertex, nearpath_error *error);

/* What is counted. Wherever this header says "path", read a solution of the query's structure.
 * A self-loop is in no solution but under NEARPATH_PATHS, where it is a cycle. */
typedef enum nearpath_structure {
    NEARPATH_PATHS = 0,         /* the default: a cycle between the ends is refused */
    NEARPATH_SIMPLE_PATHS = 1,  /* paths that repeat no vertex, in any graph */
    NEARPATH_TREES = 2,         /* spanning trees; direction plays no part */
    NEARPATH_ARBORESCENCES = 3, /* spanning trees directed away from the one source */
    NEARPATH_MATCHINGS = 4,     /* direction plays no part, and the empty matching counts */
    NEARPATH_PERFECT_MATCHINGS = 5
} nearpath_structure;

NEARPATH_API nearpath_status nearpath_query_of(nearpath_query *query, nearpath_structure structure,
                                               nearpath_error *error);
NEARPATH_API nearpath_structure nearpath_query_get_structure(const nearpath_query *query);

/* Admit only the paths that touch a vertex, or only those that do not. The optimum is then that of
 * such paths. A spanning tree or a perfect matching covers the vertices that are not avoided. */
NEARPATH_API nearpath_status nearpath_query_via(nearpath_query *query, nearpath_id vertex,
                                                nearpath_error *error);
NEARPATH_API nearpath_status nearpath_query_avoid(nearpath_query *query, nearpath_id vertex,
                                                  nearpath_error *error);

typedef enum nearpath_vertex_list {
    NEARPATH_SOURCES = 0,
    NEARPATH_TARGETS = 1,
    NEARPATH_VIA = 2,
    NEARPATH_AVOIDED = 3
} nearpath_vertex_list;

/* Takes back what the query was given for one list. The graph's own ends then apply again. */
NEARPATH_API nearpath_status nearpath_query_forget(nearpath_query *query, nearpath_vertex_list list,
                                                   nearpath_error *error);

/* A weight that every graph has: 1 on each edge. */
#define NEARPATH_HOPS SIZE_MAX

/* Adds a criterion (16 at most): a weight of the graph, and whether its optimum is the longest
 * path. Criteria are numbered from 0. A query that was given none has one: the shortest by weight
 * 0, or by hops if the graph has no weights. */
NEARPATH_API nearpath_status nearpath_query_criterion(nearpath_query *query, size_t weight,
                                                      bool longest, nearpath_error *error);

typedef enum nearpath_limit {
    NEARPATH_MAX = 0,   /* length <= value */
    NEARPATH_MIN = 1,   /* length >= value */
    NEARPATH_WITHIN = 2 /* "5" or "10%": no worse than the optimum by 5, or by 10% of |optimum| */
} nearpath_limit;

/* Limits a criterion by a decimal, in place of any earlier limit of that kind. A path qualifies
 * when it meets every limit. */
NEARPATH_API nearpath_status nearpath_query_limit(nearpath_query *query, size_t criterion,
                                                  nearpath_limit limit, const char *value,
                                                  nearpath_error *error);

/* These two tell what a query was given; false if it has no such criterion, or no such limit. */
NEARPATH_API bool nearpath_query_get_criterion(const nearpath_query *query, size_t criterion,
                                               size_t *weight, bool *longest);
NEARPATH_API bool nearpath_query_get_limit(const nearpath_query *query, size_t criterion,
                                           nearpath_limit limit, nearpath_number *value,
                                           bool *percent);

typedef enum nearpath_method {
    NEARPATH_METHOD_AUTO = 0,
    NEARPATH_METHOD_EXACT = 1,
    NEARPATH_METHOD_STAIRCASE = 2,
    NEARPATH_METHOD_SPECTRAL = 3,
    NEARPATH_METHOD_SAMPLING = 4
} nearpath_method;

typedef enum nearpath_option {
    NEARPATH_EPS = 0,        /* aim for upper <= (1 + eps) * lower; default 0.01 */
    NEARPATH_METHOD = 1,     /* a nearpath_method; a named one runs alone */
    NEARPATH_THREADS = 2,    /* default 0: all. Answers do not depend on it */
    NEARPATH_SECONDS = 3,    /* time limit of each call; default 0: none */
    NEARPATH_BYTES = 4,      /* memory limit, the graph included; default 0: what is available */
    NEARPATH_DELTA = 5,      /* stretch of the staircase under several limits; default 0.01 */
    NEARPATH_CONFIDENCE = 6, /* of a probabilistic interval; default 0.999999 */
    NEARPATH_SEED = 7,       /* a whole number up to 2^53; default 1 */
    /* 1: keep only the edges that lead closer to a target, or weigh 0 and lead no farther. Every
     * shortest path stays, unless edges of weight 0 form a cycle. */
    NEARPATH_EFFICIENT = 8,
    /* 1: the graph may lack the paths that fail the present limits. Calls that could then miss some
     * are refused: other ends or senses, a looser limit, nearpath_info and nearpath_threshold. */
    NEARPATH_PRUNED = 9
} nearpath_option;

NEARPATH_API nearpath_status nearpath_query_set(nearpath_query *query, nearpath_option option,
                                                double value, nearpath_error *error);

/* Gives a query the options, the progress callback and the cluster of another, on any graph.
 * NEARPATH_EFFICIENT and NEARPATH_PRUNED are part of the question, and are not copied. */
NEARPATH_API void nearpath_query_copy_options(nearpath_query *query, const nearpath_query *model);

/* The bytes that the system would still give this process. A client that runs several queries at
 * once divides them with NEARPATH_BYTES, since each would otherwise count on all. */
NEARPATH_API size_t nearpath_available_memory(void);

/* Called on the caller's thread some 20 times a second. `fraction` is the part of `stage` that is
 * done. Returning false cancels the work. */
typedef bool nearpath_progress(void *context, const char *stage, double fraction);
NEARPATH_API void nearpath_query_progress(nearpath_query *query, nearpath_progress *progress,
                                          void *context);

/* Makes this process number `rank` of `size` that ask the same question and divide the work. `sum`
 * must replace `values` by their sums over all processes, or return false if one has stopped. */
typedef bool nearpath_sum(void *context, double *values, size_t count);
NEARPATH_API nearpath_status nearpath_query_cluster(nearpath_query *query, size_t rank, size_t size,
                                                    nearpath_sum *sum, void *context,
                                                    nearpath_error *error);

/* ---- Counting ---- */

typedef enum nearpath_guarantee {
    NEARPATH_EXACT = 0,        /* lower = upper = the count */
    NEARPATH_CERTIFIED = 1,    /* lower <= count <= upper, every rounding error included */
    NEARPATH_PROBABILISTIC = 2 /* the same, with the query's confidence */
} nearpath_guarantee;

/* Counts are decimal text, since they outgrow every machine type: in full when exact, else in
 * scientific notation, rounded outward. `upper` is "inf" if work stopped before it had a bound. */
typedef struct nearpath_interval {
    const char *lower, *upper, *estimate;
    double log10_lower, log10_upper; /* rounded outward; -INFINITY for 0 */
    nearpath_guarantee guarantee;
    nearpath_method method; /* the engine that narrowed it last */
    bool converged;         /* upper <= (1 + eps) * lower */
} nearpath_interval;

/* Lengths are decimal text, one for each criterion, and NULL where there is none. */
typedef struct nearpath_count_answer {
    const nearpath_interval *count;
    const nearpath_interval *total; /* all paths, whatever their lengths */
    nearpath_status stopped;        /* NEARPATH_OK, or the limit or cancellation that ended it */
    size_t criterion_count;
    const char *const *optimum;
    const char *const *min, *const *max; /* the limits in force, NEARPATH_WITHIN worked out */
    const bool *longest;
    double stretch; /* the delta that the staircase used under several limits, else 0 */
} nearpath_count_answer;

/* Counts the qualifying paths. Meeting the time or memory limit, or being cancelled, is no failure:
 * the answer has the best true interval so far. Polynomial in m and 1/eps under one limit. */
NEARPATH_API nearpath_status nearpath_count(const nearpath_query *query,
                                            nearpath_count_answer **answer, nearpath_error *error);
NEARPATH_API void nearpath_count_free(nearpath_count_answer *answer);

typedef struct nearpath_info_answer {
    size_t vertex_count, edge_count; /* those that lie on some path */
    size_t depth;                    /* the most edges on a path */
    size_t source_count, target_count;
    const nearpath_id *sources, *targets; /* the ends that some path uses */
    size_t criterion_count;
    const char *const *shortest, *const *longest; /* an item is NULL if it cannot be found */
    const nearpath_interval *total;               /* all paths */
} nearpath_info_answer;

/* Describes all paths between the query's ends, ignoring its limits. O(m) additions. */
NEARPATH_API nearpath_status nearpath_info(const nearpath_query *query,
                                           nearpath_info_answer **answer, nearpath_error *error);
NEARPATH_API void nearpath_info_free(nearpath_info_answer *answer);

typedef struct nearpath_profile_answer {
    size_t point_count;
    const char *const *limits;              /* from the optimum outward */
    const nearpath_interval *const *counts; /* the paths no worse than each limit */
    const char *optimum;
    nearpath_status stopped;
} nearpath_profile_answer;

/* The count at up to `points` evenly spaced limits on the query's one criterion, from the optimum
 * to the query's limit, or to the worst path if it has none. 0 points means the default, 50. */
NEARPATH_API nearpath_status nearpath_profile(const nearpath_query *query, size_t points,
                                              nearpath_profile_answer **answer,
                                              nearpath_error *error);
NEARPATH_API void nearpath_profile_free(nearpath_profile_answer *answer);

typedef struct nearpath_threshold_answer {
    /* Lengths that enclose it. Both are NULL if all paths together are too few, and the worse one
     * alone if work ended before any length was known to admit the amount. */
    const char *lower, *upper;
    const char *optimum;
    nearpath_guarantee guarantee;
    /* Exact but for rounded weights, or each length between the two admits the amount to within
     * eps. */
    bool converged;
    nearpath_status stopped;
} nearpath_threshold_answer;

/* The tightest limit on the query's one criterion that admits `amount` paths (a decimal), or, if
 * `fraction`, that part of the total mass. The query's own limits play no part. */
NEARPATH_API nearpath_status nearpath_threshold(const nearpath_query *query, const char *amount,
                                                bool fraction, nearpath_threshold_answer **answer,
                                                nearpath_error *error);
NEARPATH_API void nearpath_threshold_free(nearpath_threshold_answer *answer);

/* ---- The paths themselves ---- */

typedef struct nearpath_path {
    size_t edge_count;
    const nearpath_id *edges;
    /* edge_count + 1 of them. NULL for a tree or a matching, whose edges come in ascending order.
     */
    const nearpath_id *vertices;
    size_t criterion_count;
    const char *const *lengths;
} nearpath_path;

/* A stream of paths. The query must outlive it, and its time limit covers the whole stream. */
typedef struct nearpath_paths nearpath_paths;

/* The qualifying paths, best first by criterion 0. Under one limit a path costs its own size plus
 * a logarithm. */
NEARPATH_API nearpath_status nearpath_list(const nearpath_query *query, nearpath_paths **paths,
                                           nearpath_error *error);

/* Qualifying paths drawn independently, each in proportion to its mass, as the seed decides. The
 * stream is endless, or empty if no path qualifies. */
NEARPATH_API nearpath_status nearpath_sample(const nearpath_query *query, nearpath_paths **paths,
                                             nearpath_error *error);

/* The next path, valid until the next call, or NULL at the end. */
NEARPATH_API nearpath_status nearpath_paths_next(nearpath_paths *paths, const nearpath_path **path,
                                                 nearpath_error *error);
NEARPATH_API void nearpath_paths_free(nearpath_paths *paths);

typedef struct nearpath_edges_answer {
    size_t edge_count;
    const nearpath_id *edges; /* most used first; no qualifying path uses an edge left out */
    const double *share, *lower, *upper;
    nearpath_guarantee guarantee; /* for all edges at once; exact shares are rounded to doubles */
    bool converged;               /* every share is within eps of both its bounds */
    nearpath_status stopped;
} nearpath_edges_answer;

/* For each edge, the share of the qualifying paths that use it. */
NEARPATH_API nearpath_status nearpath_edges(const nearpath_query *query,
                                            nearpath_edges_answer **answer, nearpath_error *error);
NEARPATH_API void nearpath_edges_free(nearpath_edges_answer *answer);

typedef struct nearpath_robust_answer {
    size_t point_count;
    const char *const *ratios;                /* ascending; gaps in the additive form */
    const double *similarity, *lower, *upper; /* at each ratio, with its bounds */
    /* The same again, for where they outgrow a double; -INFINITY for 0. */
    const double *log10_similarity, *log10_lower, *log10_upper;
    size_t best;                         /* the point of the highest similarity */
    const char *meet_lower, *meet_upper; /* enclose the ratio at which the sets first meet */
    const nearpath_path *path;           /* uniform in the intersection at `best`, or NULL */
    nearpath_guarantee guarantee;
    bool converged; /* the similarity at `best` is known to within eps */
    nearpath_status stopped;
} nearpath_robust_answer;

/* The robust path of a query with two criteria and no limits, scanning about `points` ratios (0:
 * the default). If `additive`, the sets hold the paths within a gap of each optimum rather than a
 * ratio. With no path between the ends there are no points. */
NEARPATH_API nearpath_status nearpath_robust(const nearpath_query *query, size_t points,
                                             bool additive, nearpath_robust_answer **answer,
                                             nearpath_error *error);
NEARPATH_API void nearpath_robust_free(nearpath_robust_answer *answer);

#ifdef __cplusplus
}
#endif
#endif
