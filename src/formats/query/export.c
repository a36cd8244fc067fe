/* Writes a record as a CSV edge list. Whatever a bare list of edges cannot say goes into marks in
 * the header, and into rows about vertices; both appear only where they are needed. */
#include <stdlib.h>

#include "formats/query/acyclic.h"
#include "formats/query/reader.h"
#include "formats/table/marks.h"
#include "formats/table/spelling.h"
#include "number/decimal.h"

enum { BUFFER_BYTES = 1 << 16, MOST_COLUMNS = NP_RECORD_WEIGHTS + NP_RECORD_CRITERIA };

/* What is known of a vertex, beside the bit 1 << role of each row that names it. */
enum { ENTERED = 1 << NP_ROW_ROLES, LEFT = 2 * ENTERED };

/* Room for three limits of any length. */
enum { MARKS_TEXT = 3 * NP_MAX_NUMBER_TEXT + 200 };

typedef struct column {
    size_t weight;
    bool longest, rounded;
} column;

typedef struct exporter {
    nearpath_record *record;
    const nearpath_graph *graph;
    nearpath_query *query;
    np_run run;
    nearpath_write *write;
    void *context;
    bool failed;

    column columns[MOST_COLUMNS]; /* the criteria come first */
    size_t column_count, criterion_count;
    bool has_mass, rounded_mass, has_labels, escaped;
    bool lists[2], has_roles; /* whether the sources, the targets, or anything needs rows */
    uint8_t *flags;
    char prefix[64]; /* of the names that are made up */

    size_t used;
    char buffer[BUFFER_BYTES];
} exporter;

static void flush(exporter *out) {
    out->failed =
        out->failed || (out->used > 0 && !out->write(out->context, out->buffer, out->used));
    out->used = 0;
}

static void put_byte(exporter *out, char byte) {
    if (out->used == BUFFER_BYTES) {
        flush(out);
    }
    out->buffer[out->used++] = byte;
}

static void put(exporter *out, const char *text) {
    for (; *text; text++) {
        put_byte(out, *text);
    }
}

/* A spreadsheet would run it as a formula, or our reader would tidy it or take it for missing. */
static bool needs_escape(const char *name) {
    np_span span = np_span_of(name);
    return span.length == 0 || strstr(name, "\u00a0") || np_span_trim(span).length != span.length ||
           np_whole_name(span).length < span.length ||
           (strchr("=+-@", name[0]) && !(name[0] == '-' && np_span_is_number(span)));
}

/* A cell of text, with `suffix` after it. */
static void put_text(exporter *out, const char *text, const char *suffix) {
    bool escape = out->escaped && (needs_escape(text) || text[0] == '\'');
    bool quote = text[strcspn(text, ",;\"\t\r\n")] || (text[0] && strchr("#%/({", text[0])) ||
                 (escape && np_span_trim(np_span_of(text)).length != strlen(text));
    put(out, quote ? "\"" : "");
    put(out, escape ? "'" : "");
    for (; *text; text++) {
        put(out, *text == '"' ? "\"" : "");
        put_byte(out, *text);
    }
    put(out, suffix);
    put(out, quote ? "\"" : "");
}

static void put_number(exporter *out, nearpath_number number) {
    char text[NP_NUMBER_TEXT];
    size_t length =
        np_decimal_format(np_number_digits(number), number.inexact ? 0 : number.exponent, text);
    if (number.inexact) {
        np_append(text, sizeof text, &length, "E%d", number.exponent);
    }
    put_byte(out, ',');
    put(out, text);
}

static const char *name_of(const exporter *out, nearpath_id vertex, char text[NP_NUMBER_TEXT]) {
    const char *name = nearpath_graph_name(out->graph, vertex);
    if (!name) {
        char *digits = stpcpy(text, out->prefix);
        char number[NP_NUMBER_TEXT];
        memcpy(digits, number, np_decimal_format(vertex, 0, number) + 1);
    }
    return name ? name : text;
}

static void put_vertex(exporter *out, nearpath_id vertex) {
    char text[NP_NUMBER_TEXT];
    put_text(out, name_of(out, vertex, text), "");
}

static void find_columns(exporter *out) {
    bool asked[NP_RECORD_WEIGHTS] = {0};
    for (column next = {0}; nearpath_query_get_criterion(out->query, out->column_count,
                                                         &next.weight, &next.longest);) {
        out->columns[out->column_count++] = next;
        if (next.weight != NEARPATH_HOPS) {
            asked[next.weight] = true;
        }
    }
    out->criterion_count = out->column_count;
    for (size_t i = 0; i < NP_RECORD_WEIGHTS && out->record->weights[i]; i++) {
        if (!asked[i]) {
            out->columns[out->column_count++] = (column){.weight = i};
        }
        out->escaped |= needs_escape(out->record->weights[i]);
    }
}

/* Notes the columns that are rounded, and returns whether any weight is not zero. */
static bool note_weights(exporter *out, const nearpath_number *weights) {
    bool any = false;
    for (size_t i = 0; i < out->column_count; i++) {
        if (out->columns[i].weight != NEARPATH_HOPS) {
            nearpath_number value = weights[out->columns[i].weight];
            out->columns[i].rounded |= value.inexact;
            any |= value.inexact || np_number_digits(value) != 0;
        }
    }
    return any;
}

static nearpath_status inspect_edges(exporter *out) {
    nearpath_status status = NEARPATH_OK;
    nearpath_id from = 0;
    nearpath_id to = 0;
    for (nearpath_id edge = 0; !status && nearpath_graph_edge(out->graph, edge, &from, &to);
         edge++) {
        nearpath_number weights[NP_RECORD_WEIGHTS];
        nearpath_number mass;
        (void)nearpath_graph_weights(out->graph, edge, weights, &mass);
        (void)note_weights(out, weights);
        bool undirected = nearpath_graph_undirected(out->graph, edge);
        out->flags[from] |= LEFT | (undirected ? ENTERED : 0);
        out->flags[to] |= ENTERED | (undirected ? LEFT : 0);
        out->has_roles |= undirected;
        out->has_mass |= mass.inexact || np_number_compare(mass, nearpath_integer(1)) != 0;
        out->rounded_mass |= mass.inexact;
        const char *label = nearpath_record_label(out->record, edge);
        out->has_labels |= label && label[0];
        out->escaped |= label && label[0] && needs_escape(label);
        status = np_run_spend(&out->run, 50);
    }
    return status;
}

/* Returns whether the option names any vertex. The query has found them all. */
static bool flag_named(exporter *out, np_vertex_option which, size_t role) {
    for (size_t i = 0;; i++) {
        nearpath_id vertex = 0;
        bool found = false;
        if (np_record_vertex(out->record, which, i, &vertex, &found, NULL) || !found) {
            return i > 0;
        }
        out->flags[vertex] |= (uint8_t)(1 << role);
    }
}

/* The ends need rows unless they are just the vertices without an edge in, or out, and cost 0. Even
 * then they do if there is a cycle, which named ends may leave out but default ends may not. */
static nearpath_status inspect_ends(exporter *out, nearpath_role role) {
    bool given = flag_named(out, (np_vertex_option)role, role);
    bool any = false;
    bool special = false;
    for (nearpath_id vertex = 0; vertex < nearpath_graph_vertex_count(out->graph); vertex++) {
        nearpath_number weights[NP_RECORD_WEIGHTS];
        bool marked = nearpath_graph_role(out->graph, vertex, role, weights);
        out->flags[vertex] |= (uint8_t)((marked && !given) << role);
        bool is_end = out->flags[vertex] >> role & 1;
        bool bare = !(out->flags[vertex] & (role == NEARPATH_SOURCE ? ENTERED : LEFT));
        special |= (is_end && note_weights(out, weights)) || is_end != bare;
        any |= is_end;
    }
    special |= out->record->structure != NEARPATH_PATHS;
    bool acyclic = true;
    nearpath_status status =
        any && !special ? np_is_acyclic(out->graph, &out->run, &acyclic) : NEARPATH_OK;
    out->lists[role] = any && (special || !acyclic);
    return status;
}

/* A vertex needs a row if it has a weight, or if no edge mentions it. */
static bool needs_row(exporter *out, nearpath_id vertex, size_t role, nearpath_number *weights) {
    if (role > NEARPATH_VISIT) {
        memset(weights, 0, nearpath_graph_weight_count(out->graph) * sizeof *weights);
        return role == NEARPATH_ZONE ? nearpath_graph_role(out->graph, vertex, NEARPATH_ZONE, NULL)
                                     : out->flags[vertex] >> role & 1;
    }
    (void)nearpath_graph_role(out->graph, vertex, (nearpath_role)role, weights);
    return role == NEARPATH_VISIT
               ? note_weights(out, weights) || !(out->flags[vertex] & (ENTERED | LEFT))
               : out->lists[role] && out->flags[vertex] >> role & 1;
}

/* A vertex without a name goes by its id, after as many underscores as keep it apart. */
static nearpath_status inspect_vertices(exporter *out) {
    size_t longest_run = 0;
    bool named = false;
    nearpath_status status = NEARPATH_OK;
    for (nearpath_id vertex = 0; !status && vertex < nearpath_graph_vertex_count(out->graph);
         vertex++) {
        nearpath_number weights[NP_RECORD_WEIGHTS];
        const char *name = nearpath_graph_name(out->graph, vertex);
        size_t run = name ? strspn(name, "_") : 0;
        if (name && np_span_whole(np_span_of(name + run), NULL) && run < sizeof out->prefix - 2) {
            named = true;
            longest_run = run > longest_run ? run : longest_run;
        }
        out->escaped |= name && needs_escape(name);
        out->has_roles |= needs_row(out, vertex, NEARPATH_VISIT, weights);
        out->has_roles |= needs_row(out, vertex, NEARPATH_ZONE, weights);
        status = np_run_spend(&out->run, 50);
    }
    memset(out->prefix, '_', named ? longest_run + 1 : 0);
    return status;
}

static void put_heading(exporter *out, const char *name, const char *marks) {
    char suffix[MARKS_TEXT + 4] = "";
    size_t used = 0;
    if (marks[0]) {
        np_append(suffix, sizeof suffix, &used, " (%s)", marks + 1);
    }
    put_text(out, name, suffix);
}

static void append_mark(char marks[MARKS_TEXT], size_t *used, np_mark mark, bool wanted) {
    if (wanted) {
        np_append(marks, MARKS_TEXT, used, " %s", np_mark_words[mark]);
    }
}

/* A query hands out a limit that is infinite or very long only `rounded`. */
static np_span limit_as_typed(const exporter *out, size_t index, nearpath_limit limit,
                              nearpath_number rounded, np_span otherwise) {
    const nearpath_record *record = out->record;
    np_list list = np_list_of(np_setting(&record->reader->settings, np_limit_options[limit]));
    np_span typed = list.items[list.count == 1 ? 0 : index];
    if (typed.length == 0 && record->choices[index].limits[limit]) {
        typed = np_span_of(record->choices[index].limits[limit]);
    }
    typed.length -= typed.length > 0 && typed.at[typed.length - 1] == '%';
    nearpath_number number;
    bool same =
        typed.length > 0 && (np_parse_infinity(typed.at, typed.length) ||
                             (!nearpath_number_parse(typed.at, typed.length, &number, NULL) &&
                              np_number_compare(number, rounded) == 0));
    return same ? typed : otherwise;
}

static void put_weight_heading(exporter *out, size_t index) {
    const column *own = &out->columns[index];
    const char *name = own->weight != NEARPATH_HOPS ? out->record->weights[own->weight]
                       : out->column_count > 1      ? "hops"
                                                    : "weight";
    name = name ? name : "weight";
    char marks[MARKS_TEXT] = "";
    size_t used = 0;
    append_mark(marks, &used, own->longest ? NP_MARK_LONGEST : NP_MARK_SHORTEST,
                index < out->criterion_count);
    size_t bare = used;
    for (nearpath_limit limit = 0; limit <= NEARPATH_WITHIN; limit++) {
        nearpath_number value;
        bool percent = false;
        if (nearpath_query_get_limit(out->query, index, limit, &value, &percent)) {
            char text[NP_NUMBER_TEXT];
            np_span shown = {text, np_number_format(value, text)};
            shown = value.inexact ? limit_as_typed(out, index, limit, value, shown) : shown;
            np_append(marks, sizeof marks, &used, " %s %.*s%s", np_limit_options[limit],
                      (int)shown.length, shown.at, percent ? "%" : "");
        }
    }
    append_mark(marks, &used, NP_MARK_ROUNDED, own->rounded);
    bool obvious = used == bare && out->column_count == 1 && !own->longest && !strchr(name, '(') &&
                   np_standing_of(np_span_of(name), true) == NP_LIKELY;
    put_byte(out, ',');
    put_heading(out, name, obvious ? "" : marks);
}

static void put_header(exporter *out) {
    char marks[MARKS_TEXT] = "";
    size_t used = 0;
    append_mark(marks, &used, NP_MARK_ESCAPED, out->escaped);
    append_mark(marks, &used, NP_MARK_EFFICIENT, out->record->efficient);
    if (out->record->structure != NEARPATH_PATHS) {
        np_append(marks, sizeof marks, &used, " of %.*s",
                  NP_SHOW(np_structure_name(out->record->structure)));
    }
    put_heading(out, "source", marks);
    put(out, ",target");
    for (size_t i = 0; i < out->column_count; i++) {
        put_weight_heading(out, i);
    }
    if (out->has_mass) {
        used = 0;
        append_mark(marks, &used, NP_MARK_MASS, true);
        append_mark(marks, &used, NP_MARK_ROUNDED, out->rounded_mass);
        put_byte(out, ',');
        put_heading(out, "mass", marks);
    }
    put(out, out->has_labels ? ",label" : "");
    if (out->has_roles) {
        used = 0;
        append_mark(marks, &used, NP_MARK_ROLES, true);
        put_byte(out, ',');
        put_heading(out, "role", marks);
    }
    put_byte(out, '\n');
}

/* The cells after the two ends. */
static nearpath_status finish_row(exporter *out, const nearpath_number *weights,
                                  nearpath_number mass, const char *label, const char *role,
                                  bool is_edge) {
    for (size_t i = 0; i < out->column_count; i++) {
        size_t weight = out->columns[i].weight;
        put_number(out, weight == NEARPATH_HOPS ? nearpath_integer(is_edge) : weights[weight]);
    }
    if (out->has_mass) {
        put_number(out, mass);
    }
    put(out, out->has_labels ? "," : "");
    if (label && label[0]) {
        put_text(out, label, "");
    }
    if (out->has_roles) {
        put_byte(out, ',');
        put(out, role);
    }
    put_byte(out, '\n');
    return out->failed ? NEARPATH_IO : np_run_spend(&out->run, 100);
}

static nearpath_status put_rows(exporter *out) {
    nearpath_status status = NEARPATH_OK;
    nearpath_number weights[NP_RECORD_WEIGHTS];
    nearpath_id from = 0;
    nearpath_id to = 0;
    for (nearpath_id edge = 0; !status && nearpath_graph_edge(out->graph, edge, &from, &to);
         edge++) {
        nearpath_number mass;
        (void)nearpath_graph_weights(out->graph, edge, weights, &mass);
        put_vertex(out, from);
        put_byte(out, ',');
        put_vertex(out, to);
        np_run_report(&out->run, "writing", edge / (double)nearpath_graph_edge_count(out->graph));
        status =
            finish_row(out, weights, mass, nearpath_record_label(out->record, edge),
                       nearpath_graph_undirected(out->graph, edge) ? "undirected" : "edge", true);
    }
    for (size_t role = 0; out->has_roles && role < NP_ROW_ROLES; role++) {
        for (nearpath_id vertex = 0; !status && vertex < nearpath_graph_vertex_count(out->graph);
             vertex++) {
            if (needs_row(out, vertex, role, weights)) {
                put_vertex(out, vertex);
                put_byte(out, ',');
                status =
                    finish_row(out, weights, nearpath_integer(1), NULL, np_role_words[role], false);
            }
        }
    }
    return status;
}

static nearpath_status export(exporter *out) {
    out->flags = np_run_zeroed(&out->run, nearpath_graph_vertex_count(out->graph), 1);
    if (!out->flags) {
        return np_run_refused(&out->run);
    }
    find_columns(out);
    nearpath_status status = inspect_edges(out);
    status = status ? status : inspect_vertices(out);
    status = status ? status : inspect_ends(out, NEARPATH_SOURCE);
    status = status ? status : inspect_ends(out, NEARPATH_TARGET);
    if (status) {
        return status;
    }
    out->has_roles |= out->lists[NEARPATH_SOURCE] || out->lists[NEARPATH_TARGET];
    out->has_roles |= flag_named(out, NP_OPTION_VIA, NP_ROW_VIA);
    out->has_roles |= flag_named(out, NP_OPTION_AVOID, NP_ROW_AVOID);
    put_header(out);
    status = put_rows(out);
    if (!status) {
        flush(out);
    }
    return out->failed ? NP_FAIL(out->run.error, NEARPATH_IO, "the export could not be written")
                       : status;
}

nearpath_status nearpath_record_export(nearpath_record *record, nearpath_write *write,
                                       void *context, nearpath_error *error) {
    exporter *out = np_allocate_zeroed(1, sizeof *out);
    if (!out) {
        return NP_OUT_OF_MEMORY(error);
    }
    nearpath_status status = nearpath_record_query(record, &out->query, error);
    if (!status) {
        out->record = record;
        out->graph = record->graph;
        out->write = write;
        out->context = context;
        np_run_start(&out->run, &record->reader->budget, 0, error);
        status = export(out);
        np_run_free(&out->run, out->flags);
    }
    nearpath_query_free(out->query);
    free(out);
    return status;
}
