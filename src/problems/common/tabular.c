#include "problems/common/tabular.h"

#include <stdlib.h>

#include "problems/common/string_buffer.h"

enum { CELL_WORK = 100, MOST_TITLE_LINES = 20 };

bool np_tabular_declared(const np_settings *settings) {
    static const nearpath_reader_help options[] = {NP_LIST_OPTION_HELP};
    bool given = false;
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        given = given || np_setting(settings, options[i].name);
    }
    return given;
}

nearpath_status np_tabular_open(const np_excerpt *excerpt, const np_settings *settings, np_run *run,
                                nearpath_record *record, np_table_form form, np_table **table) {
    np_text *text = NULL;
    *table = NULL;
    nearpath_status status = np_text_of_excerpt(excerpt, run, &text);
    status = status ? status : np_table_open(text, settings, run, record, form, table);
    if (!*table) {
        np_text_close(text);
    }
    return status;
}

void np_tabular_close(np_table *table) {
    if (table) {
        np_text_close(table->text);
        np_table_close(table);
    }
}

nearpath_status np_tabular_next(np_table *table) {
    nearpath_status status = np_table_next(table);
    const np_row *row = &table->row;
    if (status || row->count == 0) {
        return status;
    }
    /* Between blanks, a cell that is left out would shift the others. */
    if (row->count > table->width ||
        (row->width < table->width && table->dialect.delimiter != ' ') ||
        (row->count < table->width && row->count > 1 && table->dialect.delimiter == ' ')) {
        return np_table_refuse_width(table);
    }
    for (size_t i = 0; i < row->count && row->count > 1; i++) {
        if (np_is_total(row->cells[i])) {
            return NP_TEXT_FAIL(table->text,
                                "'%.*s' looks like the sum of the other rows; remove or rename it",
                                NP_SHOW(row->cells[i]));
        }
    }
    return np_run_spend(table->run, (double)(CELL_WORK * row->count));
}

nearpath_status np_tabular_named_column(const np_table *table, const np_excerpt *option,
                                        np_span name, size_t *column) {
    for (*column = 0; table->has_header && *column < table->width; ++*column) {
        if (np_span_is(name, table->names[*column].at)) {
            return NEARPATH_OK;
        }
    }
    uint64_t number = 0;
    if (!np_span_whole(name, &number) || number < 1 || number > table->width) {
        return NP_EXCERPT_FAIL(option, "'%.*s' is neither a heading nor a number from 1 to %zu",
                               NP_SHOW(name), table->width);
    }
    *column = (size_t)number - 1;
    return NEARPATH_OK;
}

/* ---- Rewriting ---- */

typedef struct rewriting {
    np_string_buffer text;
    size_t line;
    size_t widest; /* of the rows so far */
} rewriting;

static nearpath_status put_word(rewriting *plain, const np_table *table, np_span word) {
    for (; plain->line < np_text_line_number(table->text); plain->line++) {
        np_string_buffer_add(&plain->text, "\n", 1);
    }
    np_string_buffer_add(&plain->text, word.at, word.length);
    np_string_buffer_add(&plain->text, " ", 1);
    return plain->text.failed ? NP_OUT_OF_MEMORY(table->run->error) : NEARPATH_OK;
}

static nearpath_status finish(rewriting *plain, nearpath_status status, np_pool *pool,
                              np_excerpt *excerpt) {
    np_string_buffer_add(&plain->text, "", 0);
    if (status) {
        free(plain->text.bytes);
        return status;
    }
    excerpt->text = (np_span){np_pool_adopt(pool, plain->text.bytes), plain->text.length};
    return excerpt->text.at ? NEARPATH_OK : NP_OUT_OF_MEMORY(excerpt->error);
}

static nearpath_status put_row(rewriting *plain, np_table *table) {
    nearpath_status status = np_run_spend(table->run, (double)(CELL_WORK * table->row.count));
    const np_row *row = &table->row;
    plain->widest = row->count > plain->widest ? row->count : plain->widest;
    bool numeric = np_is_numeric(row->cells[row->count - 1]);
    for (size_t i = 0; !status && i < row->width && i < plain->widest; i++) {
        char text[NP_SPELLING_TEXT];
        np_span cell = np_row_cell(row, i);
        if (numeric && cell.length == 0 && i > 0 && np_row_cell(row, i - 1).length > 0) {
            return NP_TEXT_FAIL(table->text, "cell %zu is empty", i + 1);
        }
        status = np_table_respell(table, cell, text, &cell);
        status = status ? status : put_word(plain, table, cell);
    }
    return status;
}

nearpath_status np_tabular_matrix(np_excerpt *matrix, const np_settings *settings, np_run *run,
                                  np_pool *pool) {
    np_span text = matrix->text;
    if (!np_span_has(text, ',') && !np_span_has(text, ';') && !np_span_has(text, '"')) {
        return NEARPATH_OK;
    }
    np_table *table = NULL;
    rewriting plain = {.line = matrix->line};
    nearpath_status status = np_tabular_open(matrix, settings, run, NULL,
                                             (np_table_form){.header = NP_HEADER_NO}, &table);
    status = status ? status : np_table_find_mark(table, NULL);
    while (!status && !(status = np_table_next(table)) && table->row.count > 0) {
        status = put_row(&plain, table);
    }
    np_tabular_close(table);
    return finish(&plain, status, pool, matrix);
}

/* ---- Lists ---- */

typedef struct list_reader {
    const np_list_form *form;
    nearpath_record *record;
    np_table *table;
    size_t column;
} list_reader;

static bool is_item(const list_reader *reader, np_span word) {
    return reader->form->is_item ? reader->form->is_item(word, reader->record)
                                 : np_spelling_of(word) != NP_NO_NUMBER || np_span_is_number(word);
}

static bool has_item(const list_reader *reader, np_span line) {
    np_span word;
    do {
        word = np_take_word(&line, ",;|\"");
    } while (word.length > 0 && !is_item(reader, word));
    return word.length > 0;
}

/* pandas and R leave the heading of their row numbers empty. */
static bool has_empty_corner(np_span line) {
    return np_span_starts(line, ",") || np_span_starts(line, "\"\",");
}

/* The most cells that any delimiter makes of a line, and whether one is a usual heading. */
static size_t count_cells(const list_reader *reader, np_span line, bool *usual) {
    size_t most = 0;
    np_row row;
    for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
        np_row_split(&(np_span){line.at, line.length}, (np_dialect){.delimiter = *delimiter}, &row);
        most = row.count > most ? row.count : most;
        for (size_t i = 0; i < row.count; i++) {
            *usual = *usual || np_heading_rank(row.cells[i], reader->form->headings);
        }
    }
    return np_count_words(line, ",;|\"") > 0 ? most : 0;
}

/* Of the lines above the first that has an item, the header is the first with a usual heading, or
 * else the first of the widest since the last blank line. It is never simply the last, which may be
 * a row with a faulty item. Its `at` is NULL if there is none. */
static np_span find_header(const list_reader *reader, np_span rest) {
    np_span header = {0};
    size_t header_width = 0;
    np_span line;
    for (size_t i = 0; i < MOST_TITLE_LINES && np_next_line(&rest, &line); i++) {
        bool usual = false;
        line = np_span_trim(line);
        size_t width = np_span_starts(line, "#") ? 0 : count_cells(reader, line, &usual);
        if (width > 0 && has_item(reader, line)) {
            return !header.at && has_empty_corner(line) ? line : header;
        }
        if (usual && width > 1) {
            return line;
        }
        header = usual || width > header_width ? line : header;
        header_width = width == 0 ? 0 : width > header_width ? width : header_width;
    }
    return (np_span){0};
}

/* Which columns hold items in half of the first rows or more, and do not merely number the rows. */
static nearpath_status find_candidates(const list_reader *reader, bool *candidates) {
    np_table *table = reader->table;
    np_sample sample;
    nearpath_status status = np_text_peek(table->text, NP_SAMPLE_BYTES, &sample);
    uint32_t items[NP_MAX_COLUMNS] = {0};
    uint32_t counting[2] = {0}; /* rows whose first cell is their number, from 0 and from 1 */
    uint32_t rows = 0;
    for (; np_row_next(&sample.text, table->dialect, &table->row); rows++) {
        uint64_t number = 0;
        if (np_span_whole(table->row.cells[0], &number) && number - rows < 2) {
            counting[number - rows]++;
        }
        for (size_t i = 0; i < table->row.count; i++) {
            items[i] += is_item(reader, table->row.cells[i]);
        }
    }
    for (size_t i = 0; i < table->width; i++) {
        bool numbering = i == 0 && rows > 2 && (counting[0] == rows || counting[1] == rows);
        bool named_so =
            table->has_header &&
            (table->names[i].length == 0 ||
             np_heading_rank(table->names[i], "id index idx no nr row step position pos"));
        bool unheaded_numbering = numbering && (!table->has_header || reader->form->is_item);
        candidates[i] = 2 * items[i] >= rows && !named_so && !unheaded_numbering;
    }
    return status;
}

static bool has_usual_heading(const list_reader *reader, size_t column) {
    return reader->table->has_header &&
           np_heading_rank(reader->table->names[column], reader->form->headings) > 0;
}

static nearpath_status choose_column(list_reader *reader) {
    np_table *table = reader->table;
    np_excerpt option = np_option(table->settings, "column", table->run->error);
    if (option.text.at) {
        return np_tabular_named_column(table, &option, option.text, &reader->column);
    }
    bool candidates[NP_MAX_COLUMNS] = {0};
    nearpath_status status = find_candidates(reader, candidates);
    size_t count = 0;
    size_t usual_count = 0;
    size_t usual = 0;
    for (size_t i = 0; i < table->width; i++) {
        count += candidates[i];
        reader->column = candidates[i] ? i : reader->column;
        usual_count += has_usual_heading(reader, i);
        usual = has_usual_heading(reader, i) ? i : usual;
    }
    reader->column = usual_count == 1 ? usual : reader->column;
    if (status || usual_count == 1) {
        return status;
    }
    if (count != 1 && table->width > 1) {
        np_text_point_at(table->text, np_text_line_number(table->text) + !table->has_header);
        return NP_TEXT_FAIL(table->text,
                            "this table has %s that may be the list; name one with --column",
                            count ? "several columns" : "no column");
    }
    /* A row with a faulty item looks just like a header, unless other cells tell them apart. */
    bool doubtful = table->has_header && table->names[0].length > 0 &&
                    !np_setting(table->settings, "header") &&
                    (table->width == 1 || np_is_numeric(table->names[0]) ||
                     np_is_numeric(table->names[reader->column]));
    return !doubtful || np_record_warn(reader->record,
                                       "'%s' is taken for a heading; --header yes confirms it",
                                       table->names[reader->column].at)
               ? NEARPATH_OK
               : NP_OUT_OF_MEMORY(table->run->error);
}

static nearpath_status put_column(const list_reader *reader, rewriting *plain) {
    np_table *table = reader->table;
    bool chosen[NP_MAX_COLUMNS] = {0};
    chosen[reader->column] = true;
    nearpath_status status = np_table_find_mark(table, chosen);
    if (!status && table->has_header) {
        status = NP_TABLE_FACT(table, "column", "%s", table->names[reader->column].at);
    } else if (!status) {
        status = NP_TABLE_FACT(table, "column", "%zu", reader->column + 1);
    }
    while (!status && !(status = np_tabular_next(table)) && table->row.count > 0) {
        char text[NP_SPELLING_TEXT];
        np_span cell = np_row_cell(&table->row, reader->column);
        if (!is_item(reader, cell)) {
            return NP_TEXT_FAIL(table->text, "column %zu has '%.*s', which is no %s",
                                reader->column + 1, NP_SHOW(cell),
                                reader->form->is_item ? "symbol of the model" : "number");
        }
        status = reader->form->is_item ? NEARPATH_OK : np_table_respell(table, cell, text, &cell);
        status = status ? status : put_word(plain, table, cell);
    }
    return status;
}

/* Whether the first line has both a name and a number, and more lines follow. */
static bool has_named_numbers(const list_reader *reader, np_span rest) {
    np_span line;
    np_span second;
    if (reader->form->is_item || !np_next_content(&rest, "#", &line) ||
        !np_next_content(&rest, "#", &second)) {
        return false;
    }
    np_span cell = np_take_word(&line, ",;");
    return !is_item(reader, cell) && has_item(reader, line);
}

nearpath_status np_tabular_list(const np_excerpt *list, const np_list_form *form,
                                const np_settings *settings, np_run *run, nearpath_record *record) {
    list_reader reader = {.form = form, .record = record};
    np_span rest = list->text;
    uint64_t skipped = 0;
    bool skips = np_span_whole(np_option(settings, "skip", NULL).text, &skipped);
    for (; skipped > 0 && rest.length > 0; skipped--) {
        np_span_cut(&rest, '\n');
    }
    np_span header = find_header(&reader, rest);
    if (!np_tabular_declared(settings) && !has_empty_corner(header)) {
        nearpath_status status = form->parse(list, run, record);
        if (status != NEARPATH_BAD_INPUT || (!header.at && !has_named_numbers(&reader, rest))) {
            return status;
        }
    }
    np_excerpt column = *list;
    if (header.at && !skips) {
        /* Titles are left out. A tab before the header is an empty cell. */
        size_t start = (size_t)(header.at - list->text.at);
        while (start > 0 && list->text.at[start - 1] != '\n') {
            start--;
        }
        column.text = np_span_from(list->text, start);
        column.line = np_excerpt_line(list, header);
    }
    np_table_form shape = {.header = header.at ? NP_HEADER_YES : NP_HEADER_NO};
    rewriting plain = {.line = column.line};
    nearpath_status status = np_tabular_open(&column, settings, run, record, shape, &reader.table);
    status = status ? status : choose_column(&reader);
    status = status ? status : put_column(&reader, &plain);
    np_tabular_close(reader.table);
    status = finish(&plain, status, &record->pool, &column);
    return status ? status : form->parse(&column, run, record);
}
