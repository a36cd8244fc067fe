#include "verbs/path_printer.h"

#include <stdlib.h>
#include <string.h>

#include "verbs/report.h"
#include "watch.h"

enum { MOST_SPELLINGS = 1 << 16 };

typedef void speller(path_printer *printer, nearpath_id id);

nearpath_status printer_start(path_printer *printer, job *work) {
    const nearpath_graph *graph = nearpath_record_graph(work->record);
    size_t count = 1;
    while (count < MOST_SPELLINGS && count <= nearpath_graph_edge_count(graph)) {
        count *= 2;
    }
    *printer =
        (path_printer){.work = work,
                       .graph = graph,
                       .steps = calloc(count, sizeof(spelling)),
                       .vertices = calloc(count, sizeof(spelling)),
                       .undirected = nearpath_query_get_structure(work->query) != NEARPATH_PATHS,
                       .mask = count - 1};
    return printer->steps && printer->vertices ? NEARPATH_OK : OUT_OF_MEMORY(&work->error);
}

void printer_free(path_printer *printer) {
    free(printer->steps);
    free(printer->vertices);
    free(printer->parallel);
}

static void spell_and_keep(path_printer *printer, spelling *slot, nearpath_id id, speller *spell) {
    buffer *text = &printer->work->text;
    size_t start = text->size;
    spell(printer, id);
    size_t size = text->size - start;
    if (!text->failed && size <= sizeof slot->text) {
        memcpy(slot->text, text->bytes + start, size);
        slot->size = (uint8_t)size;
        slot->owner = id + 1;
    }
}

/* A known id costs one copy of a fixed size, whose excess the next copy overwrites. */
static void put_spellings(path_printer *printer, spelling *slots, const nearpath_id *ids,
                          size_t count, speller *spell) {
    buffer *text = &printer->work->text;
    const size_t mask = printer->mask;
    for (size_t i = 0; i < count; i++) {
        size_t batch = count - i < 1024 ? count : i + 1024;
        char *end = buffer_room(text, (batch - i) * sizeof(spelling));
        if (!end) {
            return;
        }
        for (; i < batch && slots[ids[i] & mask].owner == ids[i] + 1; i++) {
            const spelling *known = &slots[ids[i] & mask];
            size_t size = known->size;
            memcpy(end, known, sizeof *known);
            end += size;
        }
        text->size = (size_t)(end - text->bytes);
        if (i < count) {
            spell_and_keep(printer, &slots[ids[i] & mask], ids[i], spell);
        }
    }
}

static void spell_json_vertex(path_printer *printer, nearpath_id vertex) {
    char spare[24];
    put(&printer->work->text, ", ");
    put_json_string(&printer->work->text, vertex_name(printer->graph, vertex, spare));
}

static void spell_json_edge(path_printer *printer, nearpath_id edge) {
    put(&printer->work->text, ", ");
    put_integer(&printer->work->text, edge);
}

static void spell_vertex(path_printer *printer, nearpath_id vertex) {
    char spare[24];
    put(&printer->work->text, " ");
    put_word(&printer->work->text, vertex_name(printer->graph, vertex, spare));
}

static void put_parallel_id(path_printer *printer, nearpath_id edge) {
    if (printer->parallel[edge]) {
        put(&printer->work->text, " [");
        put_integer(&printer->work->text, edge);
        put(&printer->work->text, "]");
    }
}

static void spell_step(path_printer *printer, nearpath_id edge) {
    nearpath_id from = 0, to = 0;
    (void)nearpath_graph_edge(printer->graph, edge, &from, &to);
    put_parallel_id(printer, edge);
    spell_vertex(printer, to);
}

/* An edge of a tree or a matching, and a blank. */
static void spell_link(path_printer *printer, nearpath_id edge) {
    nearpath_id from = 0, to = 0;
    char spare[24];
    (void)nearpath_graph_edge(printer->graph, edge, &from, &to);
    put(&printer->work->text, "(");
    put_word(&printer->work->text, vertex_name(printer->graph, from, spare));
    spell_step(printer, edge);
    put(&printer->work->text, ") ");
}

static bool is_own_key(const char *key) {
    return !strcmp(key, "length") || !strcmp(key, "vertices") || !strcmp(key, "edges") ||
           !strcmp(key, "record");
}

nearpath_status printer_json(path_printer *printer, const nearpath_path *path) {
    job *work = printer->work;
    buffer *text = &work->text;
    const nearpath_fact *facts = NULL;
    nearpath_status status = nearpath_record_describe(work->record, path, &facts, &work->error);
    if (status) {
        return status;
    }
    char spare[24];
    json_criteria(text, "length", path->lengths, path->criterion_count);
    if (path->vertices) {
        put(text, ", \"vertices\": [");
        put_json_string(text, vertex_name(printer->graph, path->vertices[0], spare));
        put_spellings(printer, printer->vertices, path->vertices + 1, path->edge_count,
                      spell_json_vertex);
        put(text, "]");
    }
    put(text, ", \"edges\": [");
    if (path->edge_count) {
        put_integer(text, path->edges[0]);
        put_spellings(printer, printer->steps, path->edges + 1, path->edge_count - 1,
                      spell_json_edge);
    }
    put(text, "]");
    for (; facts && facts->key; facts++) {
        if (!is_own_key(facts->key)) {
            json_string(text, facts->key, facts->value);
        }
    }
    return NEARPATH_OK;
}

/* Chains the edges that leave each vertex, then looks in each chain for two with the same head.
 * Edges are stored plus 1, so that 0 is none. */
static void mark_parallel(const nearpath_graph *graph, nearpath_id *first, nearpath_id *next,
                          nearpath_id *latest_into, bool *parallel) {
    nearpath_id from = 0, to = 0;
    for (nearpath_id edge = 0; nearpath_graph_edge(graph, edge, &from, &to); edge++) {
        next[edge] = first[from];
        first[from] = edge + 1;
    }
    for (size_t vertex = 0; vertex < nearpath_graph_vertex_count(graph); vertex++) {
        for (nearpath_id link = first[vertex]; link; link = next[link - 1]) {
            nearpath_id other_from = 0, head = 0;
            (void)nearpath_graph_edge(graph, link - 1, &from, &head);
            nearpath_id other = latest_into[head];
            if (other && nearpath_graph_edge(graph, other - 1, &other_from, &to) &&
                other_from == from) {
                parallel[link - 1] = parallel[other - 1] = true;
            }
            latest_into[head] = link;
        }
    }
}

static bool find_parallel_edges(path_printer *printer) {
    size_t vertices = nearpath_graph_vertex_count(printer->graph);
    size_t edges = nearpath_graph_edge_count(printer->graph);
    nearpath_id *links = calloc(2 * vertices + edges + 1, sizeof *links);
    printer->parallel = links ? calloc(edges + 1, sizeof(bool)) : NULL;
    if (printer->parallel) {
        mark_parallel(printer->graph, links, links + 2 * vertices, links + vertices,
                      printer->parallel);
    }
    free(links);
    return printer->parallel != NULL;
}

static void put_route(path_printer *printer, const nearpath_path *path) {
    buffer *text = &printer->work->text;
    if (!printer->parallel && !find_parallel_edges(printer)) {
        text->failed = true;
        return;
    }
    char spare[24];
    if (!path->vertices) {
        size_t start = text->size;
        put_spellings(printer, printer->steps, path->edges, path->edge_count, spell_link);
        text->size -= text->size > start; /* the blank after the last */
    } else if (printer->undirected) {
        put_word(text, vertex_name(printer->graph, path->vertices[0], spare));
        for (size_t i = 0; i < path->edge_count; i++) {
            put_parallel_id(printer, path->edges[i]);
            put_spellings(printer, printer->vertices, path->vertices + i + 1, 1, spell_vertex);
        }
    } else {
        put_word(text, vertex_name(printer->graph, path->vertices[0], spare));
        put_spellings(printer, printer->steps, path->edges, path->edge_count, spell_step);
    }
}

/* How many facts from the first on are plain and as long as it: rows to be read against each
 * other, as those of an alignment are. */
static size_t matching_rows(const nearpath_fact *facts) {
    size_t count = 0, length = strlen(facts->value);
    while (facts[count].key && strlen(facts[count].value) == length &&
           is_plain(facts[count].value)) {
        count++;
    }
    return count;
}

/* The terminal would wrap each row by itself, and part it from the others. */
static void put_folded(job *work, const nearpath_fact *rows, size_t count) {
    size_t columns = terminal_columns(work->session->answers.descriptor);
    size_t width = columns > 2 * (size_t)LABEL_WIDTH ? columns - LABEL_WIDTH : LABEL_WIDTH;
    for (size_t start = 0; start == 0 || start < strlen(rows->value); start += width) {
        for (size_t i = 0; i < count; i++) {
            report_row(work, rows[i].key);
            put_bytes(&work->text, rows[i].value + start, strnlen(rows[i].value + start, width));
            put(&work->text, "\n");
        }
    }
}

/* Labels go beside the route. Any other description tells the path in its place. */
static bool replaces_route(const nearpath_fact *facts) {
    return facts && facts->key && strcmp(facts->key, "labels") != 0;
}

static void put_rows(path_printer *printer, const nearpath_path *path, const nearpath_fact *facts) {
    job *work = printer->work;
    report_lengths(work, "length", path->lengths, path->criterion_count);
    if (!replaces_route(facts)) {
        report_row(work, words_of(work)->one);
        put_route(printer, path);
        put(&work->text, "\n");
    }
    for (; facts && facts->key; facts++) {
        size_t matching = work->session->answers.terminal ? matching_rows(facts) : 0;
        if (matching > 1) {
            put_folded(work, facts, matching);
            facts += matching - 1;
            continue;
        }
        report_row(work, facts->key);
        put_visible(&work->text, facts->value);
        put(&work->text, "\n");
    }
}

nearpath_status printer_rows(path_printer *printer, const nearpath_path *path) {
    job *work = printer->work;
    const nearpath_fact *facts = NULL;
    nearpath_status status = nearpath_record_describe(work->record, path, &facts, &work->error);
    if (!status) {
        put_rows(printer, path, facts);
    }
    return status;
}

static void put_line(path_printer *printer, const nearpath_path *path, const nearpath_fact *fact) {
    job *work = printer->work;
    char spare[24];
    if (work->session->many) {
        put_visible(&work->text, record_name(work, spare));
        put(&work->text, "\t");
    }
    for (size_t i = 0; i < path->criterion_count; i++) {
        put(&work->text, path->lengths[i]);
        put(&work->text, "\t");
    }
    if (!replaces_route(fact)) {
        put_route(printer, path);
        put(&work->text, fact && fact->key ? "\t" : "\n");
    }
    for (; fact && fact->key; fact++) {
        put_visible(&work->text, fact->value);
        put(&work->text, strcmp(fact->key, "error_ppm") == 0 ? " ppm" : "");
        put(&work->text, fact[1].key ? "\t" : "\n");
    }
}

nearpath_status printer_line(path_printer *printer, const nearpath_path *path) {
    job *work = printer->work;
    const nearpath_fact *facts = NULL;
    nearpath_status status = nearpath_record_describe(work->record, path, &facts, &work->error);
    if (status) {
        return status;
    }
    /* A peptide keeps to one line, with its mass error in a further column. */
    if (facts && facts[0].key && facts[1].key && strcmp(facts[1].key, "error_ppm") != 0) {
        put(&work->text, printer->printed ? "\n" : "");
        report_open(work);
        put_rows(printer, path, facts);
    } else {
        put_line(printer, path, facts);
    }
    printer->printed = true;
    return NEARPATH_OK;
}
