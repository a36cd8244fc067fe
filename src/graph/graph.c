#include "graph/graph.h"

#include <stdlib.h>
#include <string.h>

#include "base/nearest.h"

static void free_columns(np_numbers *columns, size_t count) {
    for (size_t i = 0; columns && i < count; i++) {
        np_numbers_release(&columns[i]);
    }
    free(columns);
}

void nearpath_graph_free(nearpath_graph *graph) {
    if (!graph) {
        return;
    }
    free_columns(graph->weights, graph->weight_count);
    for (int role = 0; role < NP_ROLE_COUNT; role++) {
        free_columns(graph->role_weights[role], graph->weight_count);
    }
    np_numbers_release(&graph->masses);
    np_names_release(&graph->names);
    free(graph->tail);
    free(graph->head);
    free(graph->roles);
    free(graph->undirected);
    free(graph->first_out);
    free(graph->out);
    free(graph);
}

void np_group_edges(const nearpath_graph *graph, const uint32_t *end, uint32_t *first,
                    uint32_t *edges) {
    uint32_t edge_count = graph->edge_count;
    size_t vertex_count = graph->vertex_count;
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        first[end[edge] + 2]++;
    }
    for (size_t vertex = 0; vertex < vertex_count; vertex++) {
        first[vertex + 2] += first[vertex + 1];
    }
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        edges[first[end[edge] + 1]++] = edge;
    }
}

size_t nearpath_graph_vertex_count(const nearpath_graph *graph) { return graph->vertex_count; }

size_t nearpath_graph_edge_count(const nearpath_graph *graph) { return graph->edge_count; }
size_t nearpath_graph_weight_count(const nearpath_graph *graph) { return graph->weight_count; }

const char *nearpath_graph_name(const nearpath_graph *graph, nearpath_id vertex) {
    return np_names_get(&graph->names, vertex);
}

nearpath_status nearpath_graph_find(const nearpath_graph *graph, const char *name,
                                    nearpath_id *vertex, nearpath_error *error) {
    *vertex = np_names_find(&graph->names, name, strlen(name));
    if (*vertex != NP_NO_VERTEX) {
        return NEARPATH_OK;
    }
    np_nearest nearest = {.wanted = name};
    for (uint32_t other = 0; error && other < graph->vertex_count; other++) {
        const char *known = np_names_get(&graph->names, other);
        if (known) {
            np_nearest_offer(&nearest, known);
        }
    }
    if (!nearest.best) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "there is no vertex '%.200s'", name);
    }
    return NP_FAIL(error, NEARPATH_BAD_INPUT,
                   "there is no vertex '%.200s'; the nearest is '%.200s'", name, nearest.best);
}

bool nearpath_graph_edge(const nearpath_graph *graph, nearpath_id edge, nearpath_id *from,
                         nearpath_id *to) {
    if (edge >= graph->edge_count) {
        return false;
    }
    *from = graph->tail[edge];
    *to = graph->head[edge];
    return true;
}

bool nearpath_graph_undirected(const nearpath_graph *graph, nearpath_id edge) {
    return np_graph_undirected(graph, edge);
}

bool nearpath_graph_weights(const nearpath_graph *graph, nearpath_id edge, nearpath_number *weights,
                            nearpath_number *mass) {
    if (edge >= graph->edge_count) {
        return false;
    }
    for (size_t i = 0; i < graph->weight_count; i++) {
        weights[i] = np_graph_weight(graph, i, edge);
    }
    *mass = np_graph_mass(graph, edge);
    return true;
}

bool nearpath_graph_role(const nearpath_graph *graph, nearpath_id vertex, nearpath_role role,
                         nearpath_number *weights) {
    bool known = (unsigned)role < NP_ROLE_COUNT;
    for (size_t i = 0; weights && i < graph->weight_count; i++) {
        weights[i] = known ? np_graph_role_weight(graph, i, vertex, role) : nearpath_integer(0);
    }
    return known && np_graph_marked(graph, vertex, role);
}
