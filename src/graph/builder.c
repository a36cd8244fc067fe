/* Collects vertices and edges loosely, then freezes them. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "graph/graph.h"
#include "number/shortest.h"

struct nearpath_builder {
    nearpath_graph *graph;
    size_t tail_capacity, head_capacity, role_capacity, undirected_capacity;
};

nearpath_status nearpath_builder_new(size_t weight_count, nearpath_builder **builder,
                                     nearpath_error *error) {
    *builder = NULL;
    if (weight_count > NP_MAX_WEIGHTS) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "%zu weights an edge: at most %d are allowed",
                       weight_count, NP_MAX_WEIGHTS);
    }
    nearpath_builder *made = np_allocate_zeroed(1, sizeof *made);
    nearpath_graph *graph = np_allocate_zeroed(1, sizeof *graph);
    np_numbers *weights = np_allocate_zeroed(weight_count, sizeof *weights);
    if (!made || !graph || !weights) {
        free(made);
        free(graph);
        free(weights);
        return NP_OUT_OF_MEMORY(error);
    }
    graph->weight_count = weight_count;
    graph->weights = weights;
    made->graph = graph;
    *builder = made;
    return NEARPATH_OK;
}

void nearpath_builder_free(nearpath_builder *builder) {
    if (builder) {
        nearpath_graph_free(builder->graph);
        free(builder);
    }
}

nearpath_status nearpath_builder_vertex(nearpath_builder *builder, const char *name, size_t length,
                                        nearpath_id *vertex, nearpath_error *error) {
    nearpath_graph *graph = builder->graph;
    *vertex = name ? np_names_find(&graph->names, name, length) : NP_NO_VERTEX;
    if (*vertex != NP_NO_VERTEX) {
        return NEARPATH_OK;
    }
    if (graph->vertex_count == NP_MAX_ITEMS) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "more than %u vertices", NP_MAX_ITEMS);
    }
    if (name && memchr(name, '\0', length)) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "the name of a vertex holds a zero byte");
    }
    if (name && !np_names_add(&graph->names, graph->vertex_count, name, length)) {
        return NP_OUT_OF_MEMORY(error);
    }
    *vertex = graph->vertex_count++;
    return NEARPATH_OK;
}

static nearpath_status check_numbers(const nearpath_number *numbers, size_t count,
                                     nearpath_error *error) {
    for (size_t i = 0; i < count; i++) {
        if ((numbers[i].high || numbers[i].exponent) && !np_number_valid(numbers[i])) {
            return NP_FAIL(error, NEARPATH_BAD_INPUT,
                           "a number has over %d digits, or an exponent that is not within +-%d",
                           NP_MAX_DIGITS, NP_MAX_EXPONENT);
        }
    }
    return NEARPATH_OK;
}

static nearpath_status check_mass(nearpath_number mass, nearpath_error *error) {
    nearpath_status status = check_numbers(&mass, 1, error);
    if (status) {
        return status;
    }
    np_length digits = np_number_digits(mass);
    if (mass.inexact && digits >= 0 && digits < 1000) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "an inexact mass needs at least four digits");
    }
    if (digits != 0 && (np_number_compare(mass, np_number_make(1, -300, false)) < 0 ||
                        np_number_compare(mass, np_number_make(1, 300, false)) > 0)) {
        char text[NP_NUMBER_TEXT];
        (void)np_number_format(mass, text);
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "the mass %s is %s", text,
                       digits < 0 ? "negative" : "not between 1e-300 and 1e300");
    }
    return NEARPATH_OK;
}

static bool store_mass(nearpath_graph *graph, const nearpath_number *mass) {
    nearpath_number one = np_number_make(1, 0, false);
    if (!mass || (np_number_digits(*mass) == 1 && mass->exponent == 0)) {
        return true;
    }
    while (graph->masses.count < graph->edge_count) {
        if (!np_numbers_set(&graph->masses, graph->masses.count, &one)) {
            return false;
        }
    }
    nearpath_number trimmed = np_number_trim(*mass);
    return np_numbers_set(&graph->masses, graph->edge_count, &trimmed);
}

static bool store_weights(np_numbers *columns, size_t count, size_t index,
                          const nearpath_number *weights) {
    for (size_t i = 0; i < count; i++) {
        if (!np_numbers_set(&columns[i], index, &weights[i])) {
            return false;
        }
    }
    return true;
}

static bool make_room_for_edge(nearpath_builder *builder) {
    nearpath_graph *graph = builder->graph;
    size_t needed = (size_t)graph->edge_count + 1;
    return needed <= builder->head_capacity ||
           (np_reserve((void *)&graph->tail, &builder->tail_capacity, needed, sizeof(uint32_t)) &&
            np_reserve((void *)&graph->head, &builder->head_capacity, needed, sizeof(uint32_t)));
}

__attribute__((noinline)) static nearpath_status
add_any_edge(nearpath_builder *builder, nearpath_id from, nearpath_id to,
             const nearpath_number *weights, const nearpath_number *mass, nearpath_error *error) {
    nearpath_graph *graph = builder->graph;
    if (from >= graph->vertex_count || to >= graph->vertex_count) {
        return np_no_such_vertex(from > to ? from : to, error);
    }
    if (!weights && graph->weight_count > 0) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "an edge needs its weights");
    }
    if (graph->edge_count == NP_MAX_ITEMS) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "more than %u edges", NP_MAX_ITEMS);
    }
    nearpath_status status = check_numbers(weights, graph->weight_count, error);
    if (!status && mass) {
        status = check_mass(*mass, error);
    }
    if (status) {
        return status;
    }
    if (!make_room_for_edge(builder) ||
        !store_weights(graph->weights, graph->weight_count, graph->edge_count, weights) ||
        !store_mass(graph, mass)) {
        return NP_OUT_OF_MEMORY(error);
    }
    graph->tail[graph->edge_count] = from;
    graph->head[graph->edge_count++] = to;
    return NEARPATH_OK;
}

/* Reading a large file spends much of its time here, nearly always on one short weight. */
nearpath_status nearpath_builder_edge(nearpath_builder *builder, nearpath_id from, nearpath_id to,
                                      const nearpath_number *weights, const nearpath_number *mass,
                                      nearpath_error *error) {
    nearpath_graph *graph = builder->graph;
    uint32_t edge = graph->edge_count;
    if (mass || !weights || graph->weight_count != 1 || from >= graph->vertex_count ||
        to >= graph->vertex_count || edge >= builder->head_capacity || edge == NP_MAX_ITEMS ||
        !np_numbers_append_small(graph->weights, edge, weights)) {
        return add_any_edge(builder, from, to, weights, mass, error);
    }
    graph->tail[edge] = from;
    graph->head[edge] = to;
    graph->edge_count++;
    return NEARPATH_OK;
}

nearpath_status nearpath_builder_undirected_edge(nearpath_builder *builder, nearpath_id from,
                                                 nearpath_id to, const nearpath_number *weights,
                                                 const nearpath_number *mass,
                                                 nearpath_error *error) {
    nearpath_graph *graph = builder->graph;
    size_t edge = graph->edge_count;
    if (!np_reserve((void *)&graph->undirected, &builder->undirected_capacity, edge + 1,
                    sizeof(bool))) {
        return NP_OUT_OF_MEMORY(error);
    }
    nearpath_status status = nearpath_builder_edge(builder, from, to, weights, mass, error);
    for (; !status && graph->undirected_count <= edge; graph->undirected_count++) {
        graph->undirected[graph->undirected_count] = graph->undirected_count == edge;
    }
    return status;
}

static inline nearpath_status read_array(const nearpath_array *array, size_t index,
                                         nearpath_number *number, nearpath_error *error) {
    if (!array->values) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "an array has no values");
    }
    switch (array->type) {
    case NEARPATH_NUMBERS:
        *number = ((const nearpath_number *)array->values)[index];
        return NEARPATH_OK;
    case NEARPATH_INT64S:
        *number = np_number_make(((const int64_t *)array->values)[index], 0, false);
        return NEARPATH_OK;
    case NEARPATH_DOUBLES:
        return nearpath_number_from_double(((const double *)array->values)[index], number, error);
    case NEARPATH_FLOATS:
        return np_number_from_float(((const float *)array->values)[index], number, error);
    }
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no type %d", (int)array->type);
}

/* A refused edge adds no vertices. */
static inline nearpath_status add_with_vertices(nearpath_builder *builder, nearpath_id from,
                                                nearpath_id to, const nearpath_number *weights,
                                                const nearpath_number *mass, bool undirected,
                                                nearpath_error *error) {
    nearpath_graph *graph = builder->graph;
    uint32_t before = graph->vertex_count;
    nearpath_id last = from > to ? from : to;
    if (last >= NP_MAX_ITEMS) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "more than %u vertices", NP_MAX_ITEMS);
    }
    graph->vertex_count = last < before ? before : last + 1;
    nearpath_status status =
        undirected ? nearpath_builder_undirected_edge(builder, from, to, weights, mass, error)
                   : nearpath_builder_edge(builder, from, to, weights, mass, error);
    if (status) {
        graph->vertex_count = before;
    }
    return status;
}

/* Most arrays are of directed edges with one weight. Adds the run of them from `edge` on that fits
 * the arrays as they stand, and returns where it ends. */
static size_t add_plain_edges(nearpath_builder *builder, size_t edge, size_t count,
                              const nearpath_id *from, const nearpath_id *to,
                              const nearpath_array *weight) {
    nearpath_graph *graph = builder->graph;
    size_t room = builder->head_capacity < NP_MAX_ITEMS ? builder->head_capacity : NP_MAX_ITEMS;
    uint32_t next = graph->edge_count, vertex_count = graph->vertex_count;
    for (; edge < count && next < room; edge++) {
        nearpath_id last = from[edge] > to[edge] ? from[edge] : to[edge];
        nearpath_number number;
        if (last >= NP_MAX_ITEMS || read_array(weight, edge, &number, NULL) ||
            !np_numbers_append_small(graph->weights, next, &number)) {
            break;
        }
        vertex_count = last < vertex_count ? vertex_count : last + 1;
        graph->tail[next] = from[edge];
        graph->head[next++] = to[edge];
    }
    graph->edge_count = next;
    graph->vertex_count = vertex_count;
    return edge;
}

nearpath_status nearpath_builder_edges(nearpath_builder *builder, size_t count,
                                       const nearpath_id *from, const nearpath_id *to,
                                       const nearpath_array *weights, const nearpath_array *masses,
                                       bool undirected, nearpath_error *error) {
    size_t weight_count = builder->graph->weight_count;
    if (count > 0 && (!from || !to || (!weights && weight_count > 0))) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "edges need their ends and their weights");
    }
    nearpath_number numbers[NP_MAX_WEIGHTS] = {{0}}, mass = {0};
    bool plain = weight_count == 1 && !masses && !undirected;
    for (size_t edge = 0; edge < count; edge++) {
        edge = plain ? add_plain_edges(builder, edge, count, from, to, weights) : edge;
        if (edge == count) {
            break;
        }
        nearpath_status status = masses ? read_array(masses, edge, &mass, error) : NEARPATH_OK;
        for (size_t i = 0; !status && i < weight_count; i++) {
            status = read_array(&weights[i], edge, &numbers[i], error);
        }
        status = status ? status
                        : add_with_vertices(builder, from[edge], to[edge], numbers,
                                            masses ? &mass : NULL, undirected, error);
        if (status) {
            np_prefix(error, "edge %zu: ", edge);
            return status;
        }
    }
    return NEARPATH_OK;
}

static bool store_role_weights(nearpath_graph *graph, nearpath_id vertex, nearpath_role role,
                               const nearpath_number *weights) {
    static const nearpath_number zeros[NP_MAX_WEIGHTS];
    np_numbers **columns = &graph->role_weights[role];
    if (!*columns && weights) {
        *columns = np_allocate_zeroed(graph->weight_count, sizeof **columns);
    }
    return *columns
               ? store_weights(*columns, graph->weight_count, vertex, weights ? weights : zeros)
               : !weights;
}

nearpath_status nearpath_builder_mark(nearpath_builder *builder, nearpath_id vertex,
                                      nearpath_role role, const nearpath_number *weights,
                                      nearpath_error *error) {
    nearpath_graph *graph = builder->graph;
    if (vertex >= graph->vertex_count) {
        return np_no_such_vertex(vertex, error);
    }
    if ((unsigned)role >= NP_ROLE_COUNT) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no role %d", (int)role);
    }
    if (role == NEARPATH_ZONE && weights) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "a zone has no weights");
    }
    nearpath_status status = check_numbers(weights, weights ? graph->weight_count : 0, error);
    if (status) {
        return status;
    }
    if (!np_reserve((void *)&graph->roles, &builder->role_capacity, (size_t)vertex + 1, 1) ||
        !store_role_weights(graph, vertex, role, weights)) {
        return NP_OUT_OF_MEMORY(error);
    }
    while (graph->role_count <= vertex) {
        graph->roles[graph->role_count++] = 0;
    }
    graph->roles[vertex] |= (uint8_t)(1U << role);
    graph->has_role[role] = true;
    return NEARPATH_OK;
}

static size_t bytes_of(const nearpath_graph *graph) {
    size_t bytes = sizeof(uint32_t) * (3 * (size_t)graph->edge_count + graph->vertex_count) +
                   graph->role_count + graph->undirected_count + np_names_bytes(&graph->names) +
                   np_numbers_bytes(&graph->masses);
    for (size_t i = 0; i < graph->weight_count; i++) {
        bytes += np_numbers_bytes(&graph->weights[i]);
        for (int role = 0; role < NP_ROLE_COUNT; role++) {
            bytes +=
                graph->role_weights[role] ? np_numbers_bytes(&graph->role_weights[role][i]) : 0;
        }
    }
    return bytes;
}

nearpath_status nearpath_builder_freeze(nearpath_builder *builder, nearpath_graph **graph,
                                        nearpath_error *error) {
    nearpath_graph *made = builder->graph;
    free(builder);
    *graph = NULL;
    made->first_out = np_allocate_zeroed((size_t)made->vertex_count + 2, sizeof(uint32_t));
    made->out = np_allocate(made->edge_count, sizeof(uint32_t));
    if (!made->first_out || !made->out) {
        nearpath_graph_free(made);
        return NP_OUT_OF_MEMORY(error);
    }
    np_group_edges(made, made->tail, made->first_out, made->out);
    made->bytes = bytes_of(made);
    *graph = made;
    return NEARPATH_OK;
}
