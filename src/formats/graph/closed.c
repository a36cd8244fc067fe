#include "formats/graph/closed.h"

#include "base/error.h"

/* What is known of a vertex, beside the bit 1 << role if an option names it as that end. */
enum { CLOSED = 4, HAS_EDGE_IN = 8, HAS_EDGE_OUT = 16 };

typedef struct closing {
    const np_settings *settings;
    np_text *text;
    np_run *run;
    const nearpath_graph *graph;
    nearpath_builder *builder;
    uint8_t *flags;
    bool marked[2]; /* the file names sources; targets */
} closing;

static nearpath_status copy_vertex(closing *work, nearpath_id vertex) {
    nearpath_error *error = work->run->error;
    const char *name = nearpath_graph_name(work->graph, vertex);
    nearpath_status status =
        nearpath_builder_vertex(work->builder, name, strlen(name), &vertex, error);
    for (nearpath_role role = 0; !status && role <= NEARPATH_ZONE; role++) {
        nearpath_number weights[NP_RECORD_CRITERIA];
        if (nearpath_graph_role(work->graph, vertex, role, weights)) {
            status = nearpath_builder_mark(work->builder, vertex, role,
                                           role == NEARPATH_ZONE ? NULL : weights, error);
            if (role <= NEARPATH_TARGET) {
                work->marked[role] = true;
            }
        }
    }
    return status ? status : np_run_spend(work->run, 100);
}

static nearpath_status copy_edge(closing *work, nearpath_id edge) {
    nearpath_id from = 0;
    nearpath_id to = 0;
    nearpath_number weights[NP_RECORD_CRITERIA];
    nearpath_number mass;
    (void)nearpath_graph_edge(work->graph, edge, &from, &to);
    (void)nearpath_graph_weights(work->graph, edge, weights, &mass);
    bool undirected = nearpath_graph_undirected(work->graph, edge);
    work->flags[from] |= HAS_EDGE_OUT | (undirected ? HAS_EDGE_IN : 0);
    work->flags[to] |= HAS_EDGE_IN | (undirected ? HAS_EDGE_OUT : 0);
    mass = (work->flags[from] | work->flags[to]) & CLOSED ? nearpath_integer(0) : mass;
    nearpath_status status =
        (undirected ? nearpath_builder_undirected_edge : nearpath_builder_edge)(
            work->builder, from, to, weights, &mass, work->run->error);
    return status ? status : np_run_spend(work->run, 50);
}

static const char *const end_options[2] = {"from", "to"};

static void flag_named_ends(closing *work, nearpath_role role) {
    const np_settings *settings = work->settings;
    for (size_t i = 0; np_setting_at(settings, end_options[role], i); i++) {
        nearpath_id vertex = 0;
        if (!nearpath_graph_find(work->graph, np_setting_at(settings, end_options[role], i),
                                 &vertex, NULL)) {
            work->flags[vertex] |= (uint8_t)(1 << role);
        }
    }
}

static bool has_default_ends(const closing *work, nearpath_role role) {
    return !work->marked[role] && !np_setting(work->settings, end_options[role]);
}

static bool is_end(const closing *work, nearpath_id vertex, nearpath_role role) {
    if (has_default_ends(work, role)) {
        return !(work->flags[vertex] & (role == NEARPATH_SOURCE ? HAS_EDGE_IN : HAS_EDGE_OUT));
    }
    return np_setting(work->settings, end_options[role])
               ? work->flags[vertex] >> role & 1
               : nearpath_graph_role(work->graph, vertex, role, NULL);
}

/* A vertex that is both a source and a target is a path with no edge to close. A closed edge to or
 * from a further vertex makes it cease to be a default end. */
static nearpath_status close_empty_path(closing *work, nearpath_id vertex) {
    static const nearpath_number zeros[NP_RECORD_CRITERIA];
    nearpath_error *error = work->run->error;
    bool outward = has_default_ends(work, NEARPATH_TARGET);
    if (!outward && !has_default_ends(work, NEARPATH_SOURCE)) {
        np_text_point_at(work->text, 0);
        return NP_TEXT_FAIL(work->text,
                            "'%.100s' is named as a source and as a target, but its infinite "
                            "weight closes it",
                            nearpath_graph_name(work->graph, vertex));
    }
    const char *name = outward ? "(after a closed vertex)" : "(before a closed vertex)";
    nearpath_id other = 0;
    nearpath_status status =
        nearpath_builder_vertex(work->builder, name, strlen(name), &other, error);
    return status ? status
                  : nearpath_builder_edge(work->builder, outward ? vertex : other,
                                          outward ? other : vertex, zeros, zeros, error);
}

static nearpath_status copy_graph(closing *work) {
    size_t vertex_count = nearpath_graph_vertex_count(work->graph);
    flag_named_ends(work, NEARPATH_SOURCE);
    flag_named_ends(work, NEARPATH_TARGET);
    nearpath_status status = nearpath_builder_new(nearpath_graph_weight_count(work->graph),
                                                  &work->builder, work->run->error);
    for (nearpath_id vertex = 0; !status && vertex < vertex_count; vertex++) {
        status = copy_vertex(work, vertex);
    }
    for (nearpath_id edge = 0; !status && edge < nearpath_graph_edge_count(work->graph); edge++) {
        status = copy_edge(work, edge);
    }
    for (nearpath_id vertex = 0; !status && vertex < vertex_count; vertex++) {
        if ((work->flags[vertex] & CLOSED) && is_end(work, vertex, NEARPATH_SOURCE) &&
            is_end(work, vertex, NEARPATH_TARGET)) {
            status = close_empty_path(work, vertex);
        }
    }
    return status;
}

/* A file may weigh a vertex after it has given its edges, and a builder cannot change an edge. */
nearpath_status np_close_vertices(nearpath_graph **graph, const nearpath_id *vertices, size_t count,
                                  const np_settings *settings, np_text *text, np_run *run) {
    closing work = {.settings = settings,
                    .text = text,
                    .run = run,
                    .graph = *graph,
                    .flags = np_run_zeroed(run, nearpath_graph_vertex_count(*graph), 1)};
    if (!work.flags) {
        return np_run_refused(run);
    }
    for (size_t i = 0; i < count; i++) {
        work.flags[vertices[i]] = CLOSED;
    }
    nearpath_status status = copy_graph(&work);
    np_run_free(run, work.flags);
    if (status) {
        nearpath_builder_free(work.builder);
        return status;
    }
    nearpath_graph_free(*graph);
    return nearpath_builder_freeze(work.builder, graph, run->error);
}
