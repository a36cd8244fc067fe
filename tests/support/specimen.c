#include "support/specimen.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/words.h"
#include "number/decimal.h"

enum { MOST_RECORDS = 4, MOST_BYTES = 32 << 20, MOST_EXPORTED_EDGES = 5000, OPTION_TEXT = 200 };

static const double most_seconds = 1;

const char *specimen_target(size_t index) {
    size_t formats = 0;
    while (nearpath_reader_formats(formats)) {
        formats++;
    }
    if (index <= formats) {
        return index < formats ? nearpath_reader_formats(index)->name : "any";
    }
    const nearpath_reader_help *problem = nearpath_reader_problems(index - formats - 1);
    return problem ? problem->name : NULL;
}

static void require(bool holds, const char *what, const nearpath_error *error) {
    if (!holds) {
        (void)fprintf(stderr, "%s: %s\n", what, error->message);
        abort();
    }
}

/* An input may not name a file to be opened, nor leave its target. */
static nearpath_status set_option(nearpath_reader *reader, np_span line, nearpath_error *error) {
    char name[OPTION_TEXT];
    (void)snprintf(name, sizeof name, "%.*s", (int)line.length - 2, line.at + 2);
    char *value = strchr(name, '=');
    if (value) {
        *value++ = '\0';
    }
    if (np_span_rank(np_span_of(name), "as format symbols") ||
        (strcmp(name, "matrix") == 0 && value && strcmp(value, "BLOSUM62") != 0)) {
        return NEARPATH_OK;
    }
    return nearpath_reader_option(reader, name, value, error);
}

static nearpath_status set_up(nearpath_reader *reader, const char *target, np_span rest,
                              nearpath_error *error) {
    nearpath_reader_budget(reader, 1, most_seconds, MOST_BYTES, NULL, NULL);
    bool problem = false;
    for (size_t i = 0; nearpath_reader_problems(i); i++) {
        problem |= strcmp(nearpath_reader_problems(i)->name, target) == 0;
    }
    nearpath_status status =
        strcmp(target, "any") == 0
            ? NEARPATH_OK
            : nearpath_reader_option(reader, problem ? "as" : "format", target, error);
    while (!status && np_span_starts(rest, "--") && !np_span_starts(rest, "--\n")) {
        status = set_option(reader, np_span_cut(&rest, '\n'), error);
    }
    for (const char *start = rest.at; !status;) {
        bool last = rest.length == 0;
        np_span line = np_span_cut(&rest, '\n');
        if (last || np_span_is(line, "--")) {
            status =
                nearpath_reader_bytes(reader, "specimen", start, (size_t)(line.at - start), error);
            start = rest.at;
        }
        if (last) {
            break;
        }
    }
    return status;
}

static nearpath_status describe_best(nearpath_record *record, nearpath_query *query,
                                     nearpath_error *error) {
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    const nearpath_fact *facts = NULL;
    (void)nearpath_query_set(query, NEARPATH_THREADS, 1, NULL);
    (void)nearpath_query_set(query, NEARPATH_SECONDS, most_seconds, NULL);
    (void)nearpath_query_set(query, NEARPATH_BYTES, MOST_BYTES, NULL);
    nearpath_status status = nearpath_list(query, &paths, error);
    status = status ? status : nearpath_paths_next(paths, &path, error);
    status = status || !path ? status : nearpath_record_describe(record, path, &facts, error);
    nearpath_paths_free(paths);
    return status;
}

typedef struct sink {
    char *bytes;
    size_t size, capacity;
} sink;

static bool collect(void *context, const char *bytes, size_t size) {
    sink *to = context;
    if (!np_reserve((void *)&to->bytes, &to->capacity, to->size + size, 1)) {
        return false;
    }
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
    return true;
}

static bool same_number(nearpath_number a, nearpath_number b) {
    return np_number_compare(a, b) == 0 && a.inexact == b.inexact &&
           (!a.inexact || a.exponent == b.exponent);
}

static bool same_edge(const nearpath_graph *const graphs[2], size_t weight, nearpath_id edge) {
    nearpath_id ends[2][2];
    nearpath_number weights[2][64];
    nearpath_number masses[2];
    for (int i = 0; i < 2; i++) {
        if (!nearpath_graph_edge(graphs[i], edge, &ends[i][0], &ends[i][1]) ||
            !nearpath_graph_weights(graphs[i], edge, weights[i], &masses[i])) {
            return false;
        }
    }
    bool same =
        same_number(masses[0], masses[1]) &&
        nearpath_graph_undirected(graphs[0], edge) == nearpath_graph_undirected(graphs[1], edge) &&
        same_number(weight == NEARPATH_HOPS ? nearpath_integer(1) : weights[0][weight],
                    weights[1][0]);
    for (int end = 0; end < 2; end++) {
        const char *name = nearpath_graph_name(graphs[0], ends[0][end]);
        same = same && (!name || strcmp(name, nearpath_graph_name(graphs[1], ends[1][end])) == 0);
    }
    return same;
}

static bool same_graph(const nearpath_record *record, const nearpath_query *query,
                       const nearpath_record *copy) {
    const nearpath_graph *const graphs[2] = {nearpath_record_graph(record),
                                             nearpath_record_graph(copy)};
    size_t weight = 0;
    bool longest = false;
    bool same = nearpath_query_get_criterion(query, 0, &weight, &longest) &&
                nearpath_graph_vertex_count(graphs[0]) == nearpath_graph_vertex_count(graphs[1]) &&
                nearpath_graph_edge_count(graphs[0]) == nearpath_graph_edge_count(graphs[1]);
    for (nearpath_id edge = 0; same && edge < nearpath_graph_edge_count(graphs[0]); edge++) {
        same = same_edge(graphs, weight, edge);
    }
    return same;
}

static nearpath_status round_trip(nearpath_record *record, const nearpath_query *query,
                                  nearpath_error *error) {
    sink text = {0};
    nearpath_reader *reader = NULL;
    nearpath_record *copy = NULL;
    nearpath_query *asked = NULL;
    nearpath_status status = nearpath_record_export(record, collect, &text, error);
    status = status == NEARPATH_IO ? NP_OUT_OF_MEMORY(error) : status;
    status = status ? status : nearpath_reader_new(&reader, error);
    if (!status) {
        nearpath_reader_budget(reader, 1, 0, MOST_BYTES, NULL, NULL);
        status = nearpath_reader_bytes(reader, "export", text.bytes, text.size, error);
    }
    status = status ? status : nearpath_reader_next(reader, &copy, error);
    status = status ? status : nearpath_record_query(copy, &asked, error);
    require(status != NEARPATH_BAD_INPUT && status != NEARPATH_BAD_ARGUMENT,
            "the export is refused", error);
    require(status || same_graph(record, query, copy), "the export differs", error);
    nearpath_query_free(asked);
    nearpath_record_free(copy);
    nearpath_reader_free(reader);
    free(text.bytes);
    return status;
}

static nearpath_status examine(nearpath_record *record, nearpath_error *error) {
    nearpath_query *query = NULL;
    nearpath_status status = nearpath_record_query(record, &query, error);
    const nearpath_graph *graph = nearpath_record_graph(record);
    if (!status && nearpath_graph_vertex_count(graph) > 0 &&
        nearpath_graph_edge_count(graph) + nearpath_graph_vertex_count(graph) <=
            MOST_EXPORTED_EDGES) {
        status = round_trip(record, query, error);
        status = status ? status : describe_best(record, query, error);
    }
    nearpath_query_free(query);
    return status;
}

nearpath_status specimen_read(const char *target, const char *bytes, size_t size,
                              nearpath_error *error) {
    nearpath_reader *reader = NULL;
    error->message[0] = '\0';
    nearpath_status status = nearpath_reader_new(&reader, error);
    status = status ? status : set_up(reader, target, (np_span){size ? bytes : "", size}, error);
    for (size_t i = 0; !status && i < MOST_RECORDS; i++) {
        nearpath_record *record = NULL;
        status = nearpath_reader_next(reader, &record, error);
        status = status || !record ? status : examine(record, error);
        nearpath_record_free(record);
    }
    nearpath_reader_free(reader);
    require(!status || error->message[0], "a failure is not explained", error);
    return status;
}
