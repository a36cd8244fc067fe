/* Reads the rows of an open table, and the numbers in them. */
#include "formats/table/table.h"

/* Two names that look alike should be alike. The cell's text may be written in. */
static np_span with_plain_spaces(np_span cell) {
    char *text = (char *)cell.at;
    size_t length = 0;
    for (size_t i = 0; i < cell.length; i++) {
        bool no_break = text[i] == '\xc2' && i + 1 < cell.length && text[i + 1] == '\xa0';
        text[length++] = (char)(no_break ? ' ' : text[i]);
        i += no_break;
    }
    return (np_span){text, length};
}

nearpath_status np_table_refuse_too_wide(const np_table *table) {
    return NP_TEXT_FAIL(table->text, "a row has more than %d columns", NP_MAX_COLUMNS);
}

static nearpath_status join(np_table *table, size_t *size, np_span part) {
    if (!np_run_reserve(table->run, (void *)&table->joined, &table->joined_capacity,
                        *size + part.length + 1, 1)) {
        return np_run_refused(table->run);
    }
    memcpy(table->joined + *size, part.at, part.length);
    *size += part.length;
    return NEARPATH_OK;
}

/* Adds lines to a row until its quotes are closed. */
static nearpath_status continue_row(np_table *table, np_span first) {
    np_text *text = table->text;
    size_t opened = np_text_line_number(text);
    size_t size = 0;
    nearpath_status status = join(table, &size, first);
    while (!status && table->row.unclosed) {
        char *line = NULL;
        size_t length = 0;
        status = join(table, &size, np_span_of(np_text_ending(text)));
        status = status ? status : np_text_line(text, &line, &length);
        if (!status && (!line || np_text_line_number(text) - opened >= NP_MAX_ROW_LINES ||
                        size > NP_MAX_ROW_BYTES)) {
            np_text_point_at(text, opened);
            return NP_TEXT_FAIL(text, "a quote is opened and not closed");
        }
        status = status ? status : join(table, &size, (np_span){line, length});
        if (!status && memchr(line, '"', length)) {
            np_row_split(&(np_span){table->joined, size}, table->dialect, &table->row);
        }
    }
    return status;
}

/* A comment that is no different from a row whose first name starts with the mark. Between blanks
 * "#" always starts a comment. */
static nearpath_status check_comment(np_table *table, np_span line, size_t mark) {
    np_row *row = &table->row;
    if (table->dialect.comment || (table->dialect.delimiter == ' ' && line.at[0] == '#') ||
        line.length == mark || np_is_blank(line.at[mark]) || line.at[mark] == line.at[0]) {
        return NEARPATH_OK;
    }
    np_span rest = line;
    np_row_split(&rest, table->dialect, row);
    bool alike = row->count == table->width && row->count > 1;
    for (size_t i = 1; alike && i < row->count; i++) {
        alike = !table->numeric[i] || np_is_numeric(row->cells[i]);
    }
    return !alike
               ? NEARPATH_OK
               : NP_TEXT_FAIL(table->text,
                              "'%.*s' may be a comment or a row; say which with --comment '%.*s' "
                              "or --comment none",
                              NP_SHOW(line), (int)mark, line.at);
}

bool np_table_repeats_header(const np_table *table) {
    size_t same = 0;
    while (table->has_header && same < table->width &&
           np_span_equal(np_row_cell(&table->row, same), table->names[same])) {
        same++;
    }
    return same > 0 && same == table->width;
}

static nearpath_status split_line(np_table *table, np_span line) {
    np_row *row = &table->row;
    np_span trimmed = np_span_trim(line);
    size_t mark = np_comment_mark(trimmed, table->dialect);
    nearpath_status status = mark ? check_comment(table, trimmed, mark) : NEARPATH_OK;
    np_span rest = mark ? np_span_of("") : line;
    np_row_split(&rest, table->dialect, row);
    status = !status && row->unclosed ? continue_row(table, line) : status;
    for (size_t i = 0; !status && i < row->count; i++) {
        row->cells[i] = row->doubled[i] ? np_undouble(row->cells[i]) : row->cells[i];
        row->cells[i] = table->verbatim ? row->cells[i] : with_plain_spaces(row->cells[i]);
    }
    return !status && row->too_wide ? np_table_refuse_too_wide(table) : status;
}

nearpath_status np_table_next(np_table *table) {
    for (;;) {
        char *line = NULL;
        size_t length = 0;
        table->row.count = 0;
        nearpath_status status = np_text_line(table->text, &line, &length);
        status = status || !line ? status : split_line(table, (np_span){line, length});
        if (status || !line || (table->row.count > 0 && !np_table_repeats_header(table))) {
            return status;
        }
    }
}

static nearpath_status settle_mark(np_table *table, np_span cell) {
    np_spelling spelling = np_spelling_of(cell);
    /* Semicolons separate cells where a point may separate thousands. */
    if (spelling == NP_COMMA_OR_SET ||
        (spelling == NP_POINT_OR_SET && table->dialect.delimiter == ';')) {
        return NP_TEXT_FAIL(table->text,
                            "'%.*s' is ambiguous: its mark may be decimal or separate thousands; "
                            "name the decimal mark with --decimal point or --decimal comma",
                            NP_SHOW(cell));
    }
    if (spelling > NP_UNMARKED) {
        table->mark = spelling == NP_WITH_COMMA ? ',' : '.';
    }
    return NEARPATH_OK;
}

nearpath_status np_table_respell(np_table *table, np_span cell, char text[NP_SPELLING_TEXT],
                                 np_span *plain) {
    nearpath_status status = table->mark ? NEARPATH_OK : settle_mark(table, cell);
    if (status || np_respell(cell, table->mark == ',' ? ',' : '.', text, plain)) {
        return status;
    }
    if (np_spelling_of(cell) != NP_NO_NUMBER) {
        return NP_TEXT_FAIL(
            table->text,
            "'%.*s' is not a number with a decimal %s, as the others are; see --decimal",
            NP_SHOW(cell), table->mark == ',' ? "comma" : "point");
    }
    *plain = cell;
    return NEARPATH_OK;
}

nearpath_status np_table_number(np_table *table, np_span cell, const char *what,
                                nearpath_number *number) {
    if (np_table_plain_number(table, cell, number)) {
        return NEARPATH_OK;
    }
    char text[NP_SPELLING_TEXT];
    np_span plain;
    nearpath_status status = np_table_respell(table, cell, text, &plain);
    return status ? status : np_text_number(table->text, plain.at, plain.length, what, number);
}

nearpath_status np_table_note_total(const np_table *table) {
    return NP_TABLE_FACT(table, "sums", "line %zu is left out", np_text_line_number(table->text));
}

nearpath_status np_table_refuse_width(const np_table *table) {
    const np_row *row = &table->row;
    const char *hint = "";
    if (row->count > table->width && table->dialect.delimiter == ',') {
        hint = "; a name or number with a comma needs quotes";
    } else if (row->count > table->width && !table->has_header) {
        hint = "; --skip N leaves out lines above the edges, and --delimiter says what separates "
               "cells";
    } else if (!table->has_header && table->dialect.delimiter == ' ' &&
               np_span_whole(row->cells[0], NULL)) {
        hint = "; if this is no edge list, name its format with --format";
    }
    return NP_TEXT_FAIL(table->text, "the row is too %s: it has %zu cell%s, and %s has %zu%s",
                        row->count > table->width ? "long" : "short", row->count,
                        row->count == 1 ? "" : "s",
                        table->has_header ? "the header" : "the first row", table->width, hint);
}
