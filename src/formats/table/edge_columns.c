/* The columns of an edge list: by the option, around an arrow, or as ends.h finds them. */
#include "base/nearest.h"
#include "formats/table/ends.h"
#include "formats/table/marks.h"

/* ---- By the option ---- */

static nearpath_status find_given_end(const np_table *table, np_span item, size_t *column) {
    char wanted[128];
    size_t length = 0;
    np_append(wanted, sizeof wanted, &length, "%.*s", NP_SHOW(item));
    np_nearest nearest = {.wanted = wanted};
    for (*column = 0; table->has_header && *column < table->width; ++*column) {
        if (np_span_is(item, table->names[*column].at)) {
            return NEARPATH_OK;
        }
        np_nearest_offer(&nearest, table->names[*column].at);
    }
    uint64_t position = 0;
    if (np_span_whole(item, &position) && position >= 1 && position <= table->width) {
        *column = position - 1;
        return NEARPATH_OK;
    }
    return NP_TEXT_FAIL(table->text, "--ends: there is no column '%s'%s%.100s%s", wanted,
                        nearest.best ? "; the nearest is '" : "", nearest.best ? nearest.best : "",
                        nearest.best ? "'" : "");
}

nearpath_status np_find_given_ends(const np_table *table, size_t ends[2]) {
    np_list given = np_list_of(np_setting(table->settings, "ends"));
    ends[0] = ends[1] = NP_NO_COLUMN;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && given.count && i < 2; i++) {
        status = find_given_end(table, given.items[i], &ends[i]);
    }
    return !status && given.count && ends[0] == ends[1]
               ? NP_TEXT_FAIL(table->text, "--ends names one column twice")
               : status;
}

/* ---- Arrows ---- */

static bool is_arrow(np_span cell) { return np_arrow_of(cell) != NP_NO_ARROW; }

/* A dash alone also stands for a missing value. */
static bool is_pointed(np_span cell) {
    return cell.length > 1 && !np_is_digit(cell.at[0]) && is_arrow(cell) && !np_is_nothing(cell);
}

static bool is_whole_edge(np_span cell) {
    np_span ends[2];
    return np_split_at_arrow(cell, ends) != NP_NO_ARROW;
}

static nearpath_status find_arrows(const np_excerpt *excerpt, np_edge_columns *columns) {
    const np_table *table = excerpt->table;
    bool alone = excerpt->rows > 0 && np_excerpt_mostly(excerpt, 0, is_whole_edge);
    for (size_t i = 1; alone && i < table->width; i++) {
        alone = table->numeric[i] || np_span_rank(np_excerpt_cell(excerpt, 0, i), ": =");
    }
    if (alone) {
        *columns = (np_edge_columns){.ends = {0, 0}, .arrow = 0};
    } else if (table->width > 2 && np_excerpt_mostly(excerpt, 1, is_arrow)) {
        *columns = (np_edge_columns){.ends = {0, 2}, .arrow = 1};
    }
    for (size_t i = 0; !table->has_header && i < table->width; i++) {
        if (i != columns->arrow && np_excerpt_count(excerpt, i, is_pointed) > 0) {
            np_text_point_at(table->text, 0);
            return NP_TEXT_FAIL(
                table->text,
                "column %zu has an arrow; write one edge a row, as in a -> b 5, and "
                "quote names with blanks, or else name the columns with --ends A,B",
                i + 1);
        }
    }
    return NEARPATH_OK;
}

/* ---- Exports, which must open as the graph that was written ---- */

static bool is_headed_like_export(const np_table *table) {
    np_span first = table->names[0];
    if (!table->has_header || table->dialect.delimiter != ',' || table->width < 3) {
        return false;
    }
    (void)np_take_marks(&first);
    return np_span_equal(first, np_span_of("source")) &&
           np_span_equal(table->names[1], np_span_of("target"));
}

/* A heading without marks would be that of any other edge list. */
static bool is_marked_export(const np_table *table) {
    for (size_t i = 0; i < table->width && is_headed_like_export(table); i++) {
        np_span name = table->names[i];
        (void)np_take_marks(&name);
        if (name.length < table->names[i].length) {
            return true;
        }
    }
    return false;
}

static bool is_like_plain_export(const np_table *table) {
    return is_headed_like_export(table) &&
           (table->width == 3 || (table->width == 4 && np_span_is(table->names[3], "label")));
}

/* ---- Whole numbers that were saved as decimals ---- */

static bool has_zero_fraction(np_span cell) { return np_whole_name(cell).length < cell.length; }

static bool is_whole_name(np_span cell) {
    return cell.length == 0 || np_span_whole(np_whole_name(cell), NULL);
}

/* A name such as "2.0" whose number is also written as "2"; else empty. */
static np_span find_respelt(const np_excerpt *excerpt, np_pair both) {
    size_t cells = 2 * excerpt->rows;
    for (size_t i = 0; i < cells; i++) {
        np_span name = np_excerpt_cell(excerpt, i / 2, both.ends[i % 2]);
        np_span whole = np_whole_name(name);
        for (size_t j = 0; whole.length < name.length && j < cells; j++) {
            if (np_span_equal(whole, np_excerpt_cell(excerpt, j / 2, both.ends[j % 2]))) {
                return name;
            }
        }
    }
    return np_span_of("");
}

static bool makes_loop(const np_excerpt *excerpt, np_pair both) {
    for (size_t row = 0; row < excerpt->rows; row++) {
        if (np_span_equal(np_whole_name(np_excerpt_cell(excerpt, row, both.ends[0])),
                          np_whole_name(np_excerpt_cell(excerpt, row, both.ends[1])))) {
            return true;
        }
    }
    return false;
}

/* A data frame saves a column of whole numbers as decimals once it has had a gap in it. Names stay
 * as they are written if that cannot split a vertex in two. */
static nearpath_status check_whole_names(const np_excerpt *excerpt, np_edge_columns *columns) {
    const np_table *table = excerpt->table;
    np_pair both = {{columns->ends[0], columns->ends[1]}};
    size_t decimals = 0;
    bool by_column = true;
    for (size_t i = 0; i < 2; i++) {
        size_t count = np_excerpt_count(excerpt, both.ends[i], has_zero_fraction);
        by_column &= count == 0 || count == excerpt->rows;
        decimals += count;
    }
    /* An export of release 0.1.0 has the names as they were, in whichever column. */
    if (is_like_plain_export(table) && (decimals == 0 || !by_column || makes_loop(excerpt, both))) {
        columns->free_names = true;
        return NEARPATH_OK;
    }
    if (decimals == 0 && excerpt->whole) {
        return NEARPATH_OK;
    }
    size_t wholes = np_excerpt_count(excerpt, both.ends[0], is_whole_name) +
                    np_excerpt_count(excerpt, both.ends[1], is_whole_name);
    bool numbered = wholes == 2 * excerpt->rows;
    if (decimals == wholes || (numbered && !excerpt->whole)) {
        columns->whole_names = numbered && decimals < wholes;
        return NEARPATH_OK;
    }
    np_span name = decimals ? find_respelt(excerpt, both) : np_span_of("");
    columns->whole_names = numbered && name.length > 0;
    np_span whole = np_whole_name(name);
    return name.length == 0 ? NEARPATH_OK
           : numbered       ? NP_TABLE_FACT(table, "names", "'%.*s' and '%.*s' are one vertex",
                                            NP_SHOW(whole), NP_SHOW(name))
                            : NP_TABLE_WARN(table, "'%.*s' and '%.*s' are taken for two vertices",
                                            NP_SHOW(whole), NP_SHOW(name));
}

/* Whether each of the rows that an excerpt would have is two whole numbers and then only numbers.
 * Such rows hold no evidence against the first two columns, and splitting them can be saved. */
static bool has_only_numbered_rows(const np_table *table, np_span body) {
    bool plain = !table->has_header && table->width > 1;
    for (size_t i = 0; plain && i < table->width; i++) {
        plain = table->numeric[i];
    }
    const char *at = body.at;
    const char *end = at + body.length;
    for (size_t rows = 0, column = 0; plain && at < end && rows < NP_EXCERPT_ROWS; at++) {
        const char *first = at += column > 1 && *at == '-';
        while (np_is_digit(*at) || (column > 1 && *at == '.')) {
            at++;
        }
        at += at > first && *at == '\r' ? 1 : 0;
        bool last = *at == '\n';
        plain = at > first && (last ? column > 0 : *at == table->dialect.delimiter);
        rows += last;
        column = last ? 0 : column + 1;
    }
    return plain;
}

nearpath_status np_find_edge_columns(np_table *table, np_edge_columns *columns) {
    *columns = (np_edge_columns){.arrow = NP_NO_COLUMN};
    np_sample body;
    np_excerpt excerpt = {0};
    nearpath_status status = np_find_given_ends(table, columns->ends);
    if (!status && is_marked_export(table)) {
        for (size_t i = 0; i < 2; i++) {
            columns->ends[i] = columns->ends[i] == NP_NO_COLUMN ? i : columns->ends[i];
        }
        return NEARPATH_OK;
    }
    status = status ? status : np_text_peek(table->text, NP_SAMPLE_BYTES, &body);
    if (!status && columns->ends[0] == NP_NO_COLUMN && has_only_numbered_rows(table, body.text)) {
        *columns = (np_edge_columns){.ends = {0, 1}, .arrow = NP_NO_COLUMN, .whole_names = true};
        return NEARPATH_OK;
    }
    status = status ? status : np_excerpt_take(table, body, &excerpt);
    if (!status && columns->ends[0] == NP_NO_COLUMN &&
        !(table->has_header && np_end_heading_of(table->names[1]).end >= 0)) {
        status = find_arrows(&excerpt, columns);
    }
    if (!status && columns->ends[0] == NP_NO_COLUMN && (table->width > 1 || table->has_header)) {
        np_pair both = NP_NO_PAIR;
        status = np_find_ends(&excerpt, &both);
        uint64_t first = 0;
        columns->indexed =
            !table->has_header && both.ends[0] == 1 && np_excerpt_is_serial(&excerpt, 0, &first);
        memcpy(columns->ends, both.ends, sizeof both.ends);
    }
    if (!status && columns->ends[0] != NP_NO_COLUMN) {
        np_span name = table->names[columns->ends[0]];
        bool verbatim = table->has_header && np_take_marks(&name).has[NP_MARK_ESCAPED];
        status = verbatim ? NEARPATH_OK : check_whole_names(&excerpt, columns);
    }
    np_excerpt_release(&excerpt);
    return status;
}
