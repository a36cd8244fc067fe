/* What a query asks of vertices: its ends, those to avoid, those to pass, and the graph's zones. */
#include "graph/layout.h"

static void flag_listed(const np_vertex_list *list, uint8_t flag, uint8_t *flags) {
    for (size_t i = 0; i < list->count; i++) {
        flags[list->vertices[i]] |= flag;
    }
}

bool np_has_named_ends(const nearpath_query *query, nearpath_role role) {
    return query->ends[role].count > 0 || query->graph->has_role[role];
}

static uint8_t flag_of(nearpath_role role) {
    return role == NEARPATH_SOURCE ? NP_IS_SOURCE : NP_IS_TARGET;
}

/* The default ends come from the graph as written, so closed edges count here. */
static void flag_default_ends(const nearpath_graph *graph, nearpath_role role,
                              const uint32_t *restrict edges_in, uint8_t *restrict flags) {
    uint8_t flag = flag_of(role);
    const uint32_t *first_out = graph->first_out;
    for (size_t vertex = 0, count = graph->vertex_count; vertex < count; vertex++) {
        bool end = role == NEARPATH_TARGET ? first_out[vertex] == first_out[vertex + 1]
                                           : !edges_in || !edges_in[vertex];
        flags[vertex] |= end ? flag : 0;
    }
    for (uint32_t edge = 0; role == NEARPATH_SOURCE && !edges_in && edge < graph->edge_count;
         edge++) {
        flags[graph->head[edge]] &= (uint8_t)~flag;
    }
    for (uint32_t edge = 0; edge < graph->undirected_count; edge++) {
        if (graph->undirected[edge]) {
            flags[graph->tail[edge]] &= (uint8_t)~flag;
            flags[graph->head[edge]] &= (uint8_t)~flag;
        }
    }
}

void np_flag_vertices(const nearpath_query *query, uint8_t *flags) {
    np_flag_counted_vertices(query, NULL, flags);
}

void np_flag_counted_vertices(const nearpath_query *query, const uint32_t *edges_in,
                              uint8_t *flags) {
    const nearpath_graph *graph = query->graph;
    for (nearpath_role role = NEARPATH_SOURCE; role <= NEARPATH_TARGET; role++) {
        flag_listed(&query->ends[role], flag_of(role), flags);
        if (!np_has_named_ends(query, role)) {
            flag_default_ends(graph, role, edges_in, flags);
        }
        for (uint32_t vertex = 0; !query->ends[role].count && vertex < graph->role_count;
             vertex++) {
            flags[vertex] |= np_graph_marked(graph, vertex, role) ? flag_of(role) : 0;
        }
    }
    flag_listed(&query->via, NP_IS_VIA, flags);
    flag_listed(&query->avoid, NP_IS_AVOIDED, flags);
}

static bool has_other(const nearpath_graph *graph, const uint8_t *flags, uint32_t vertex,
                      uint8_t flag) {
    for (uint32_t other = 0; other < graph->vertex_count; other++) {
        if (other != vertex && (flags[other] & flag)) {
            return true;
        }
    }
    return false;
}

nearpath_status np_flag_closed_vertices(const nearpath_graph *graph, uint8_t *flags,
                                        nearpath_error *error) {
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        if (flags[vertex] & NP_IS_AVOIDED) {
            flags[vertex] &= (uint8_t)~(NP_IS_SOURCE | NP_IS_TARGET);
            flags[vertex] |= NP_NO_ENTRY | NP_NO_EXIT;
        }
    }
    for (uint32_t vertex = 0; vertex < graph->role_count; vertex++) {
        if (!np_graph_marked(graph, vertex, NEARPATH_ZONE)) {
            continue;
        }
        bool enter =
            (flags[vertex] & NP_IS_TARGET) && has_other(graph, flags, vertex, NP_IS_SOURCE);
        bool leave =
            (flags[vertex] & NP_IS_SOURCE) && has_other(graph, flags, vertex, NP_IS_TARGET);
        if (enter && leave) {
            const char *name = nearpath_graph_name(graph, vertex);
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "the zone '%.200s' is both a source and a target among others; ask for "
                           "the paths from it and the paths to it separately",
                           name ? name : "");
        }
        flags[vertex] |= (enter ? 0 : NP_NO_ENTRY) | (leave ? 0 : NP_NO_EXIT);
    }
    return NEARPATH_OK;
}

/* Paths visit vertices in the order of their numbers, so a path passes every via vertex exactly if
 * none of its edges jumps over one. */
nearpath_status np_keep_via(const nearpath_query *query, const uint32_t *number, np_run *run,
                            np_problem *problem) {
    uint32_t *passed = np_run_zeroed(run, problem->vertex_count, sizeof *passed);
    bool *keep = np_run_array(run, problem->edge_count, sizeof *keep);
    nearpath_status status = passed && keep ? NEARPATH_OK : np_run_refused(run);
    if (passed && keep) {
        /* A vertex that is on no path has the number 0. */
        for (size_t i = 0; i < query->via.count; i++) {
            passed[number[query->via.vertices[i]]] = 1;
        }
        for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
            for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1];
                 edge++) {
                keep[edge] = !passed[0] && passed[problem->tail[edge]] == passed[vertex - 1];
            }
            passed[vertex] += passed[vertex - 1];
        }
        status = np_problem_keep(problem, keep, run, problem);
    }
    np_run_free(run, passed);
    np_run_free(run, keep);
    return status;
}
