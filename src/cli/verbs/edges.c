/* edges: the share of the qualifying paths that use each edge. */
#include <math.h>

#include "verbs/report.h"
#include "watch.h"

/* The first rows set the width of a table, and are printed however late it is. */
enum { WIDEST_NAME = 24, FIRST_ROWS = 4096 };

typedef struct listing {
    job *work;
    const nearpath_graph *graph;
    const nearpath_edges_answer *answer;
    bool labelled;     /* some edge has a label */
    bool late;         /* a stop cut the rows short */
    size_t name_width; /* of the table's columns "from" and "to" */
} listing;

typedef struct edge_row {
    nearpath_id edge, from, to;
    const char *from_name, *to_name, *label;
    double share, lower, upper;
    char spare[2][24];
} edge_row;

typedef void row_visitor(listing *table, const edge_row *row);

static void fill_row(const listing *table, size_t index, edge_row *row) {
    const nearpath_edges_answer *answer = table->answer;
    row->edge = answer->edges[index];
    (void)nearpath_graph_edge(table->graph, row->edge, &row->from, &row->to);
    row->from_name = vertex_name(table->graph, row->from, row->spare[0]);
    row->to_name = vertex_name(table->graph, row->to, row->spare[1]);
    row->label = nearpath_record_label(table->work->record, row->edge);
    row->share = answer->share[index];
    row->lower = answer->lower[index];
    row->upper = answer->upper[index];
}

/* A problem's vertices mean nothing to its user, and neither do the edges that only join its
 * labelled ones. A drawing needs them to hang together. */
static bool speaks_in_labels(const listing *table) {
    const command *asked = table->work->command;
    return table->labelled && asked->problem && asked->style != STYLE_DOT;
}

/* Visits up to `most` rows, and returns how many that, -n or a stop kept back. */
static size_t visit_some_rows(listing *table, row_visitor *visit, size_t most) {
    const command *asked = table->work->command;
    size_t count = table->answer->edge_count;
    size_t shown = 0, held = 0;
    most = asked->numbered && asked->number < most ? asked->number : most;
    for (size_t i = 0; i < count && job_flow(table->work); i++) {
        table->late = shown >= FIRST_ROWS && shown < most && watch_overdue();
        if (table->late || (shown == most && !speaks_in_labels(table))) {
            return count - i;
        }
        edge_row row = {0};
        fill_row(table, i, &row);
        if (!row.label && speaks_in_labels(table)) {
            continue;
        }
        if (shown == most) {
            held++;
        } else {
            visit(table, &row);
            shown++;
        }
    }
    return held;
}

static size_t visit_rows(listing *table, row_visitor *visit) {
    return visit_some_rows(table, visit, SIZE_MAX);
}

static bool has_labels(job *work, const nearpath_edges_answer *answer) {
    for (size_t i = 0; i < answer->edge_count; i++) {
        if (nearpath_record_label(work->record, answer->edges[i])) {
            return true;
        }
    }
    return false;
}

static void json_row(listing *table, const edge_row *row) {
    buffer *text = &table->work->text;
    json_start(text, NULL, "{");
    json_integer(text, "edge", row->edge);
    json_string(text, "from", row->from_name);
    json_string(text, "to", row->to_name);
    if (row->label) {
        json_string(text, "label", row->label);
    }
    json_number(text, "share", row->share);
    json_number(text, "lower", row->lower);
    json_number(text, "upper", row->upper);
    put(text, "}");
}

static void csv_row(listing *table, const edge_row *row) {
    buffer *text = &table->work->text;
    csv_start_row(table->work);
    put_integer(text, row->edge);
    const char *names[] = {row->from_name, row->to_name, row->label ? row->label : ""};
    const double shares[] = {row->share, row->lower, row->upper};
    for (size_t i = 0; i < 3; i++) {
        put(text, ",");
        put_csv_cell(text, names[i]);
    }
    for (size_t i = 0; i < 3; i++) {
        put(text, ",");
        put_double(text, shares[i]);
    }
    put(text, "\n");
}

static void dot_row(listing *table, const edge_row *row) {
    buffer *text = &table->work->text;
    buffer label = {0};
    put_format(&label, "%s%s%.3g%%", row->label ? row->label : "", row->label ? ": " : "",
               100 * row->share);
    put(text, "  ");
    put_dot_string(text, row->from_name);
    put(text, " -> ");
    put_dot_string(text, row->to_name);
    put(text, " [label=");
    put_dot_string(text, buffer_string(&label));
    /* Rare edges are thin and pale, and stay visible. */
    put_format(text, ", share=\"%.6g\", penwidth=%.2f, color=\"#1f5fa8%02x\"];\n", row->share,
               0.6 + 4.4 * row->share, (unsigned)(70 + 185 * fmin(row->share, 1)));
    text->failed = text->failed || label.failed;
    buffer_free(&label);
}

static void measure_row(listing *table, const edge_row *row) {
    const char *names[] = {row->from_name, row->to_name};
    for (size_t i = 0; i < 2; i++) {
        size_t width = visible_width(names[i]);
        if (width > table->name_width && width <= WIDEST_NAME) {
            table->name_width = width;
        }
    }
}

static void put_names(listing *table, const char *from, const char *to, const char *label) {
    buffer *text = &table->work->text;
    const char *cells[] = {from, to, label};
    size_t count = label ? 3 : 2;
    for (size_t i = speaks_in_labels(table) ? 2 : 0; i < count; i++) {
        size_t width = visible_width(cells[i]);
        put(text, "  ");
        put_visible(text, cells[i]);
        put_repeated(text, " ",
                     i + 1 < count && width < table->name_width ? table->name_width - width : 0);
    }
    put(text, "\n");
}

static void table_row(listing *table, const edge_row *row) {
    buffer *text = &table->work->text;
    put_format(text, "%7.2f%%", 100 * row->share);
    if (table->answer->guarantee != NEARPATH_EXACT) {
        put_format(text, "  %6.2f%%  %6.2f%%", floor(1e4 * row->lower) / 100,
                   ceil(1e4 * row->upper) / 100);
    }
    put_format(text, "  %7lu", (unsigned long)row->edge);
    put_names(table, row->from_name, row->to_name, row->label);
}

static size_t print_table(listing *table) {
    job *work = table->work;
    const nearpath_edges_answer *answer = table->answer;
    report_open(work);
    report_guarantee(work, answer->guarantee, answer->converged, answer->stopped);
    put(&work->text, "\n");
    report_close(work);
    if (!answer->edge_count) {
        return 0;
    }
    table->name_width = sizeof "from" - 1;
    (void)visit_some_rows(table, measure_row, FIRST_ROWS);
    put_format(&work->text, "\n   share%s     edge",
               answer->guarantee == NEARPATH_EXACT ? "" : "    lower    upper");
    put_names(table, "from", "to", table->labelled ? "label" : NULL);
    return visit_rows(table, table_row);
}

static size_t print_json(listing *table) {
    job *work = table->work;
    const nearpath_edges_answer *answer = table->answer;
    report_open(work);
    json_start(&work->text, "edges", "[");
    size_t held = visit_rows(table, json_row);
    put(&work->text, "]");
    json_integer(&work->text, "omitted", held);
    report_guarantee(work, answer->guarantee, answer->converged, answer->stopped);
    report_close(work);
    return held;
}

static size_t print_csv(listing *table) {
    job *work = table->work;
    CSV_HEADING(work, "edge,from,to,label,share,lower,upper");
    note_facts(work);
    return visit_rows(table, csv_row);
}

static size_t print_dot(listing *table) {
    job *work = table->work;
    char spare[24];
    const char *name = record_name(work, spare);
    put(&work->text, "digraph ");
    put_dot_string(&work->text, name ? name : "shares");
    put(&work->text, " {\n  rankdir=LR;\n"
                     "  node [shape=box, style=rounded, fontname=Helvetica];\n"
                     "  edge [fontname=Helvetica, fontsize=10];\n");
    size_t held = visit_rows(table, dot_row);
    put(&work->text, "}\n");
    note_facts(work);
    return held;
}

nearpath_status answer_edges(job *work) {
    static size_t (*const printers[])(listing *) = {[STYLE_PLAIN] = print_table,
                                                    [STYLE_JSON] = print_json,
                                                    [STYLE_CSV] = print_csv,
                                                    [STYLE_DOT] = print_dot};
    nearpath_edges_answer *answer = NULL;
    nearpath_status status = nearpath_edges(job_query(work), &answer, &work->error);
    if (status) {
        return status;
    }
    listing table = {.work = work,
                     .graph = nearpath_record_graph(work->record),
                     .answer = answer,
                     .labelled = has_labels(work, answer)};
    size_t held = printers[work->command->style](&table);
    if (table.late) {
        job_note(work, "edges left out for want of time: %zu", held);
        job_note_shortfall(work, false, watch_stop());
    } else if (held) {
        job_note(work, "edges left out by -n: %zu", held);
    } else if (!answer->edge_count && answer->converged) {
        job_note(work, "no qualifying path uses any edge");
    }
    job_note_shortfall(work, answer->converged, answer->stopped);
    nearpath_edges_free(answer);
    return NEARPATH_OK;
}
