#include "formats/table/table.h"

enum { TYPED_ROWS = 100 };

np_dialect np_given_dialect(const np_settings *settings) {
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

static nearpath_status keep_names(np_table *table, np_span header, np_pool *pool) {
    np_row *row = &table->row;
    np_row_split(&header, table->dialect, row);
    table->width = row->count;
    for (size_t i = 0; i < row->count; i++) {
        np_span name = np_span_trim(row->cells[i]);
        char *copy = np_pool_adopt(pool, np_copy_text(name.at, name.length));
        if (!copy) {
            return NP_OUT_OF_MEMORY(table->run->error);
        }
        table->names[i] = (np_span){copy, name.length};
        table->names[i] = row->doubled[i] ? np_undouble(table->names[i]) : table->names[i];
        copy[table->names[i].length] = '\0';
    }
    return row->too_wide ? np_table_refuse_too_wide(table) : NEARPATH_OK;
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

static np_layout find_layout(np_table *table, np_sample sample, np_table_form form) {
    const char *header = np_setting(table->settings, "header");
    np_header_wish wish =
        header ? (np_header_wish)np_span_rank(np_span_of(header), "yes no") : form.header;
    np_dialect dialect = np_given_dialect(table->settings);
    sample.text = take_delimiter_line(sample.text, &dialect);
    dialect.delimiter = (char)(dialect.delimiter ? dialect.delimiter : form.delimiter);
    np_layout layout = np_layout_find(sample, dialect, wish, form.is_header, &table->row);
    table->dialect = layout.dialect;
    table->has_header = layout.header.at != NULL;
    return layout;
}

static nearpath_status report_doubts(np_table *table, np_span sample, np_layout layout) {
    np_span rest = layout.doubtful.length > 0 ? layout.doubtful : layout.suspect;
    if (rest.length == 0) {
        return NEARPATH_OK;
    }
    size_t number = np_text_line_number(table->text) + lines_before(sample, rest.at) + 1;
    np_span line;
    (void)np_next_line(&rest, &line);
    if (layout.doubtful.length == 0) {
        return NP_TABLE_WARN(table,
                             "line %zu, '%.*s', is taken for data but may be a header; say which "
                             "with --header yes or --header no",
                             number, NP_SHOW(line));
    }
    np_text_point_at(table->text, number);
    return NP_TEXT_FAIL(
        table->text, "'%.*s' may be a header or data; say which with --header yes or --header no",
        NP_SHOW(line));
}

static nearpath_status lay_out(np_table *table, np_sample sample, np_table_form form) {
    np_layout layout = find_layout(table, sample, form);
    size_t skipped = np_text_line_number(table->text);
    nearpath_status status = report_doubts(table, sample.text, layout);
    if (!status && table->has_header) {
        status = keep_names(table, layout.header, &table->record->pool);
    }
    size_t above = lines_before(sample.text, layout.body.at);
    if (!status && table->has_header &&
        (skipped + above > 1 || !form.is_header || !form.is_header(&table->row))) {
        status = NP_TABLE_FACT(table, "header", "line %zu", skipped + above);
    }
    if (!status && !find_types(table, layout.body)) {
        return np_table_refuse_too_wide(table);
    }
    return status ? status : skip_lines(table->text, above);
}

static np_table *new_table(np_text *text, const np_settings *settings, np_run *run) {
    np_table *table = np_run_zeroed(run, 1, sizeof *table);
    const char *mark = np_setting(settings, "decimal");
    if (table) {
        table->text = text;
        table->settings = settings;
        table->run = run;
        for (size_t i = 0; i < NP_MAX_COLUMNS; i++) {
            table->names[i] = np_span_of("");
        }
        table->mark = (char)(!mark ? 0 : np_span_rank(np_span_of(mark), "point .") ? '.' : ',');
    }
    return table;
}

uint64_t np_lines_to_skip(const np_settings *settings) {
    const char *skip = np_setting(settings, "skip");
    uint64_t count = 0;
    (void)np_span_whole(np_span_of(skip ? skip : "0"), &count);
    return count;
}

nearpath_status np_table_open(np_text *text, const np_settings *settings, np_run *run,
                              nearpath_record *record, np_table_form form, np_table **opened) {
    np_table *table = *opened = new_table(text, settings, run);
    if (!table) {
        return np_run_refused(run);
    }
    table->record = record;
    np_sample sample;
    nearpath_status status = skip_lines(text, np_lines_to_skip(settings));
    status = status ? status : np_text_peek(text, NP_SAMPLE_BYTES, &sample);
    return status ? status : lay_out(table, sample, form);
}

nearpath_status np_table_preview(np_text *text, const np_settings *settings, np_run *run,
                                 np_header_test *is_header, np_table **opened, np_sample *body) {
    np_table *table = *opened = new_table(text, settings, run);
    nearpath_status status =
        table ? np_text_peek(text, NP_SAMPLE_BYTES, body) : np_run_refused(run);
    if (status) {
        return status;
    }
    np_span line;
    for (uint64_t i = np_lines_to_skip(settings); i > 0 && np_next_line(&body->text, &line);) {
        i--;
    }
    np_layout layout = find_layout(table, *body, (np_table_form){.is_header = is_header});
    /* A header of three names or more is one even below a title of its shape. */
    if (layout.doubtful.length > 0) {
        layout.header = layout.body = layout.doubtful;
        np_row_split(&layout.body, table->dialect, &table->row);
        table->has_header = table->row.count > 2;
    }
    body->text = layout.body;
    if (!table->has_header) {
        return NEARPATH_OK;
    }
    status = keep_names(table, layout.header, &table->previewed);
    (void)find_types(table, layout.body);
    return status;
}

void np_table_close(np_table *table) {
    if (table) {
        np_pool_release(&table->previewed);
        np_run_free(table->run, table->joined);
        np_run_free(table->run, table);
    }
}
