#include "formats/table/table.h"

#include "base/error.h"

enum { TYPED_ROWS = 100 };

static np_dialect given_dialect(const np_settings *settings) {
    const char *delimiter = np_setting(settings, "delimiter");
    const char *comment = np_setting(settings, "comment");
    np_dialect dialect = {.comment = comment && strcmp(comment, "none") == 0 ? "" : comment};
    if (delimiter) {
        size_t rank = np_span_rank(np_span_of(delimiter), "tab \\t space comma semicolon");
        dialect.delimiter = (char)(rank ? "\t\t ,;"[rank - 1] : delimiter[0]);
    }
    return dialect;
}

static nearpath_status skip_lines(np_text *text, uint64_t count) {
    char *line = "";
    size_t length = 0;
    nearpath_status status = NEARPATH_OK;
    for (uint64_t i = 0; !status && line && i < count; i++) {
        status = np_text_line(text, &line, &length);
    }
    return status;
}

/* The lines of a sample that start before `place`. */
static size_t lines_before(np_span sample, const char *place) {
    size_t count = 0;
    for (np_span line; sample.at < place && np_next_line(&sample, &line);) {
        count++;
    }
    return count;
}

/* Halves each "" of a cell whose text we may write in. */
static np_span undouble(np_span cell) {
    char *text = (char *)cell.at;
    size_t length = 0;
    for (size_t i = 0; i < cell.length; i += text[length++] == '"' ? 2 : 1) {
        text[length] = text[i];
    }
    return (np_span){text, length};
}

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

static nearpath_status refuse_too_wide(const np_table *table) {
    return NP_TEXT_FAIL(table->text, "a row has more than %d columns", NP_MAX_COLUMNS);
}

static nearpath_status keep_names(np_table *table, np_span header) {
    np_row *row = &table->row;
    np_row_split(&header, table->dialect, row);
    table->width = row->count;
    for (size_t i = 0; i < row->count; i++) {
        np_span name = np_span_trim(row->cells[i]);
        char *copy = np_pool_adopt(&table->record->pool, np_copy_text(name.at, name.length));
        if (!copy) {
            return NP_OUT_OF_MEMORY(table->run->error);
        }
        table->names[i] = (np_span){copy, name.length};
        table->names[i] = row->doubled[i] ? undouble(table->names[i]) : table->names[i];
        copy[table->names[i].length] = '\0';
    }
    return row->too_wide ? refuse_too_wide(table) : NEARPATH_OK;
}

/* False if a row is too wide. */
static bool find_types(np_table *table, np_span body) {
    np_row *row = &table->row;
    int balance[NP_MAX_COLUMNS] = {0};
    bool any[NP_MAX_COLUMNS] = {0};
    size_t first_width = 0;
    for (size_t i = 0; i < TYPED_ROWS && np_row_next(&body, table->dialect, row); i++) {
        if (row->too_wide) {
            return false;
        }
        table->width = table->width ? table->width : row->count;
        table->has_dictionaries |=
            !table->has_header && row->count == 3 && np_is_dictionary(row->cells[2]);
        /* Empty cells at the end of the first row are a column if a later row fills them. */
        bool fills = !table->has_header && row->count > table->width && row->count <= first_width;
        first_width = i == 0 ? row->width : first_width;
        table->width = fills ? row->count : table->width;
        for (size_t column = 0; column < row->count; column++) {
            bool numeric = np_is_numeric(row->cells[column]);
            any[column] |= numeric;
            balance[column] += numeric ? 1 : -(row->cells[column].length > 0);
        }
    }
    for (size_t column = 0; column < table->width; column++) {
        table->numeric[column] = any[column] && balance[column] >= 0;
    }
    return true;
}

nearpath_status np_table_find_mark(np_table *table, const bool *columns) {
    np_sample sample;
    nearpath_status status = np_text_peek(table->text, NP_SAMPLE_BYTES, &sample);
    np_span body = sample.text;
    np_row *row = &table->row;
    bool in_doubt = table->dialect.delimiter == ';' ||
                    np_span_has(body, table->dialect.delimiter == ',' ? '"' : ',');
    while (in_doubt && !table->mark && np_row_next(&body, table->dialect, row)) {
        for (size_t column = 0; !table->mark && column < row->count; column++) {
            np_spelling spelling =
                !columns || columns[column] ? np_spelling_of(row->cells[column]) : NP_NO_NUMBER;
            table->mark = (char)(spelling == NP_WITH_POINT   ? '.'
                                 : spelling == NP_WITH_COMMA ? ','
                                                             : 0);
        }
    }
    return status;
}

/* Excel reads the delimiter from a first line such as "sep=;". */
static np_span take_delimiter_line(np_span sample, np_dialect *dialect) {
    np_span rest = sample;
    np_span line;
    (void)np_next_line(&rest, &line);
    size_t quoted = np_span_starts(line, "\"");
    if (!np_span_starts(np_span_from(line, quoted), "sep=") || line.length < 5 + quoted ||
        np_is_letter(line.at[4 + quoted]) || line.length > 64) {
        return sample;
    }
    if (!dialect->delimiter) {
        dialect->delimiter = line.at[4 + quoted];
    }
    return rest;
}

static nearpath_status lay_out(np_table *table, np_span sample, np_table_form form) {
    const char *header = np_setting(table->settings, "header");
    np_header_wish wish =
        header ? (np_header_wish)np_span_rank(np_span_of(header), "yes no") : form.header;
    np_dialect dialect = given_dialect(table->settings);
    np_span start = take_delimiter_line(sample, &dialect);
    dialect.delimiter = (char)(dialect.delimiter ? dialect.delimiter : form.delimiter);
    np_layout layout = np_layout_find(start, dialect, wish, form.is_header, &table->row);
    table->dialect = layout.dialect;
    table->has_header = layout.header.at != NULL;
    size_t skipped = np_text_line_number(table->text);
    if (layout.doubtful.length > 0) {
        np_text_point_at(table->text, skipped + lines_before(sample, layout.doubtful.at) + 1);
        np_span line;
        (void)np_next_line(&layout.doubtful, &line);
        return NP_TEXT_FAIL(table->text,
                            "'%.*s' may be a header or an edge; say which with "
                            "--header yes or --header no",
                            NP_SHOW(line));
    }
    nearpath_status status = table->has_header ? keep_names(table, layout.header) : NEARPATH_OK;
    size_t above = lines_before(sample, layout.body.at);
    if (!status && table->has_header &&
        (skipped + above > 1 || !form.is_header || !form.is_header(&table->row))) {
        status = NP_TABLE_FACT(table, "header", "line %zu", skipped + above);
    }
    if (!status && !find_types(table, layout.body)) {
        return refuse_too_wide(table);
    }
    return status ? status : skip_lines(table->text, above);
}

nearpath_status np_table_open(np_text *text, const np_settings *settings, np_run *run,
                              nearpath_record *record, np_table_form form, np_table **opened) {
    np_table *table = *opened = np_run_zeroed(run, 1, sizeof *table);
    if (!table) {
        return np_run_refused(run);
    }
    table->text = text;
    table->settings = settings;
    table->run = run;
    table->record = record;
    const char *mark = np_setting(table->settings, "decimal");
    if (mark) {
        table->mark = np_span_rank(np_span_of(mark), "point .") ? '.' : ',';
    }
    const char *skip = np_setting(table->settings, "skip");
    uint64_t count = 0;
    (void)np_span_whole(np_span_of(skip ? skip : "0"), &count);
    np_sample sample;
    nearpath_status status = skip_lines(table->text, count);
    status = status ? status : np_text_peek(table->text, NP_SAMPLE_BYTES, &sample);
    return status ? status : lay_out(table, sample.text, form);
}

void np_table_close(np_table *table) {
    if (table) {
        np_run_free(table->run, table->joined);
        np_run_free(table->run, table);
    }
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

static bool repeats_header(const np_table *table) {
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
        row->cells[i] = row->doubled[i] ? undouble(row->cells[i]) : row->cells[i];
        row->cells[i] = table->verbatim ? row->cells[i] : with_plain_spaces(row->cells[i]);
    }
    return !status && row->too_wide ? refuse_too_wide(table) : status;
}

nearpath_status np_table_next(np_table *table) {
    for (;;) {
        char *line = NULL;
        size_t length = 0;
        table->row.count = 0;
        nearpath_status status = np_text_line(table->text, &line, &length);
        status = status || !line ? status : split_line(table, (np_span){line, length});
        if (status || !line || (table->row.count > 0 && !repeats_header(table))) {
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
