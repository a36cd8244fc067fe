/* edges: the share of the qualifying paths that use each edge. */
#include <math.h>
#include <string.h>

#include "verbs/report.h"
#include "watch.h"

/* The first rows set the width of a table, and are printed however late it is. */
enum { WIDEST_NAME = 24, FIRST_ROWS = 4096, ROWS_PER_POLL = 256 };

enum { SHARE_WIDTH = 8, COLUMN_WIDTH = 9 };

typedef struct listing {
    job *work;
    const nearpath_graph *graph;
    const nearpath_edges_answer *answer;
    bool labelled;     /* some edge has a label */
    bool late;         /* a stop cut the rows short */
    size_t name_width; /* of the table's columns "from" and "to" */
    /* The table's last share and bounds, and their columns. Most rows of a large graph repeat them.
     */
    double figures[3];
    char columns[SHARE_WIDTH + 2 * COLUMN_WIDTH];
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
    row->label = table->labelled ? nearpath_record_label(table->work->record, row->edge) : NULL;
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
        table->late =
            shown >= FIRST_ROWS && shown < most && i % ROWS_PER_POLL == 0 && watch_overdue();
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

/* Writes the decimal digits of a value so that they end at `end`, and returns their start. */
static char *spell_digits(char *end, uint64_t value, int least) {
    for (; value || least > 0; value /= 10, least--) {
        *--end = (char)('0' + value % 10);
    }
    return end;
}

/* As put_double, for a share. Those that are not exact mostly have few digits, and a large graph
 * has millions, for which the C library is too slow. */
static void put_fraction(buffer *text, double value) {
    enum { PLACES = 12 };
    uint64_t units = value > 0 && value < 1 ? (uint64_t)(value * 1e12 + 0.5) : 0;
    if ((double)units / 1e12 != value) {
        put_double(text, value);
        return;
    }
    char room[PLACES + 8];
    char *end = room + 2 + PLACES;
    char *start = spell_digits(end, units, 1);
    int exponent = PLACES + 1 - (int)(end - start);
    while (end - start > 1 && end[-1] == '0') {
        end--;
    }
    if (units > 0 && exponent <= 4) {
        start = memcpy(start - exponent - 1, "0.000", (size_t)exponent + 1);
    } else if (units > 0) {
        if (end - start > 1) {
            start--;
            start[0] = start[1];
            start[1] = '.';
        }
        *end++ = 'e';
        *end++ = '-';
        end += 2;
        (void)spell_digits(end, (uint64_t)exponent, 2);
    }
    put_bytes(text, start, (size_t)(end - start));
}

static void json_fraction(buffer *text, const char *key, double value) {
    put(text, key);
    put_fraction(text, value);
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
    json_fraction(text, ", \"share\": ", row->share);
    json_fraction(text, ", \"lower\": ", row->lower);
    json_fraction(text, ", \"upper\": ", row->upper);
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
        put_fraction(text, shares[i]);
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

/* Two blanks, and a name that is padded to a width. A short name in ASCII is copied at once. */
static void put_cell(buffer *text, const char *name, size_t width) {
    char *room = buffer_room(text, 2 + WIDEST_NAME);
    if (!room) {
        return;
    }
    memset(room, ' ', 2 + WIDEST_NAME);
    size_t size = 0;
    for (; size < WIDEST_NAME && name[size] >= ' ' && name[size] <= '~'; size++) {
        room[2 + size] = name[size];
    }
    if (!name[size]) {
        text->size += 2 + (size > width ? size : width);
        return;
    }
    text->size += 2;
    put_visible(text, name);
    size = visible_width(name);
    put_repeated(text, " ", size < width ? width - size : 0);
}

static void put_names(listing *table, const char *from, const char *to, const char *label) {
    buffer *text = &table->work->text;
    const char *cells[] = {from, to, label};
    size_t count = label ? 3 : 2;
    for (size_t i = speaks_in_labels(table) ? 2 : 0; i < count; i++) {
        put_cell(text, cells[i], i + 1 < count ? table->name_width : 0);
    }
    put(text, "\n");
}

/* Writes hundredths of a percent over the eight blanks before `end`. */
static void spell_percentage(char *end, double hundredths) {
    uint64_t whole = (uint64_t)hundredths;
    end[-1] = '%';
    (void)spell_digits(end - 1, whole % 100, 2);
    end[-4] = '.';
    (void)spell_digits(end - 4, whole / 100, 1);
}

static void spell_figures(listing *table, const edge_row *row) {
    char *end = (char *)memset(table->columns, ' ', sizeof table->columns) + SHARE_WIDTH;
    table->figures[0] = row->share;
    table->figures[1] = row->lower;
    table->figures[2] = row->upper;
    spell_percentage(end, rint(1e4 * row->share));
    if (table->answer->guarantee != NEARPATH_EXACT) {
        spell_percentage(end + COLUMN_WIDTH, 1e4 * row->lower);
        spell_percentage(end + COLUMN_WIDTH + COLUMN_WIDTH, ceil(1e4 * row->upper));
    }
}

static void table_row(listing *table, const edge_row *row) {
    enum { WIDEST_ID = COLUMN_WIDTH + 2 };
    buffer *text = &table->work->text;
    char *line = buffer_room(text, sizeof table->columns + WIDEST_ID);
    if (!line) {
        return;
    }
    if (row->share != table->figures[0] || row->lower != table->figures[1] ||
        row->upper != table->figures[2]) {
        spell_figures(table, row);
    }
    memcpy(line, table->columns, sizeof table->columns);
    memset(line + sizeof table->columns, ' ', WIDEST_ID);
    size_t size = table->answer->guarantee == NEARPATH_EXACT ? SHARE_WIDTH : sizeof table->columns;
    size += (size_t)COLUMN_WIDTH + (row->edge >= 10000000) + (row->edge >= 100000000);
    (void)spell_digits(line + size, row->edge, 1);
    text->size += size;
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
