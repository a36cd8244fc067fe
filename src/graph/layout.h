/* The steps of normalisation, in the order in which they run. */
#ifndef NP_GRAPH_LAYOUT_H
#define NP_GRAPH_LAYOUT_H

#include "graph/graph.h"
#include "graph/question.h"

/* What is known of each vertex of the graph. */
enum {
    NP_IS_SOURCE = 1,
    NP_IS_TARGET = 2,
    NP_REACHED = 4,
    NP_USEFUL = 8,
    NP_IS_VIA = 16,
    NP_IS_AVOIDED = 32,
    NP_NO_ENTRY = 64,
    NP_NO_EXIT = 128
};

/* Whether the query or the graph names the ends of that role. */
bool np_has_named_ends(const nearpath_query *query, nearpath_role role);

/* Adds the NP_IS_ flags to each vertex. */
void np_flag_vertices(const nearpath_query *query, uint8_t *flags);

/* The same, and faster if the number of edges into each vertex is not NULL. */
void np_flag_counted_vertices(const nearpath_query *query, const uint32_t *edges_in,
                              uint8_t *flags);

/* Adds NP_NO_ENTRY and NP_NO_EXIT for paths: at zones, and at avoided vertices, which also cease to
 * be ends. */
nearpath_status np_flag_closed_vertices(const nearpath_graph *graph, uint8_t *flags,
                                        nearpath_error *error);

/* Refuses default ends that would leave a part of a graph with cycles out of the answer. */
nearpath_status np_check_default_ends(const nearpath_query *query, np_run *run);

/* Keeps the paths of a DAG that pass the via vertices. `number` is the problem's vertex for each of
 * the graph's, or 0. */
nearpath_status np_keep_via(const nearpath_query *query, const uint32_t *number, np_run *run,
                            np_problem *problem);

/* Clears `alive` for the edges that lead no closer to a target, by the query's first criterion,
 * save those of weight 0 that close no cycle. */
nearpath_status np_keep_efficient(const nearpath_query *query, const uint8_t *flags, np_run *run,
                                  bool *alive);

/* For a graph in which some vertices wait for each other: `waiting` is above 0 for those. */
nearpath_status np_refuse_cycle(const nearpath_graph *graph, const bool *alive,
                                const uint32_t *waiting, np_run *run);

/* The same where a cycle cuts vertices off from the default ends of that role: `hidden` is above 0
 * for those. */
nearpath_status np_refuse_hidden(const nearpath_graph *graph, const uint32_t *hidden,
                                 nearpath_role role, np_run *run);

/* Gives the problem its vertices, edges and origins: what lies between the query's ends. */
nearpath_status np_lay_out(const nearpath_query *query, np_run *run, np_problem *problem);

/* The same for a query about another structure. */
nearpath_status np_lay_out_network(const nearpath_query *query, np_run *run, np_problem *problem);

/* How the decimals of one weight become integers. */
typedef struct np_scale {
    int exponent; /* of the unit */
    bool rounded; /* some decimal has digits below the unit */
    bool wide;    /* a sum may outgrow 64 bits */
    bool seen;    /* the rest is for np_scale_observe */
    bool inexact;
    int finest, top, coarsest_error;
} np_scale;

/* Start from {0}, observe every decimal, then settle for sums of up to `terms` of them, which will
 * stay below 2^119. */
void np_scale_observe(np_scale *scale, nearpath_number number);
void np_scale_settle(np_scale *scale, size_t terms);

/* In units, cut toward 0. Adds a bound on the error, in units, to `*error`. */
np_length np_scale_apply(const np_scale *scale, nearpath_number number, np_length *error);

/* The settled scale of one weight over the problem's edges. */
np_scale np_weight_scale(const np_problem *problem, size_t weight);

/* Whether one unit would cost some weights digits that are known, so that np_reweight is needed. */
static inline bool np_scale_is_coarse(const np_scale *scale) {
    return scale->rounded || (scale->inexact && scale->coarsest_error > scale->finest);
}

/* Gives a criterion the scale's unit, and room for its weights. */
nearpath_status np_start_criterion(np_problem *problem, size_t criterion, const np_scale *scale,
                                   np_run *run);

/* Fills a criterion's weights from the graph, not yet reduced, with its exponent and margin. */
nearpath_status np_load_weights(np_problem *problem, size_t criterion, size_t weight,
                                const np_scale *scale, np_run *run);

/* The same for weights of any sizes. If `limits_only`, lengths are true only as far as the limits
 * can tell. Sets the summary's origin and reach, and drops the limits that are not binding. */
nearpath_status np_reweight(np_problem *problem, size_t index, const np_asked_criterion *asked,
                            bool limits_only, np_run *run, np_criterion_summary *summary);

/* The longest and the shortest path by the weights as typed, for a problem that has a path. */
nearpath_status np_exact_extremes(const np_problem *problem, size_t weight, np_run *run,
                                  np_enclosure extremes[2]);

/* Clears `keep` for each edge whose paths all fail one binding limit by the weights as typed. */
nearpath_status np_exact_prune(const np_problem *problem, size_t weight,
                               const np_criterion_summary *summary, np_run *run, bool *keep);

/* Sets the summary's limits from those asked for and, if it is measured, from its optimum. */
void np_resolve_limits(const np_asked_criterion *asked, np_criterion_summary *summary);

/* Marks a limit as not binding if every length between the extremes meets it. */
void np_drop_idle_limits(np_criterion_summary *summary, const np_enclosure extremes[2]);

/* A length in the user's terms as a multiple of 10^exponent above the criterion's offset, rounded
 * down or up. One that is out of range comes out near +-NP_LENGTH_FAR. */
np_length np_units_above_offset(const np_criterion *criterion, const mpq_t origin,
                                const mpq_t length, bool up);

/* Sets a criterion's floors and slacks from the binding limits. Its offset and its longest path are
 * known, and its unit is 1. */
void np_place_limits(const np_criterion_summary *summary, np_criterion *criterion);

#endif
