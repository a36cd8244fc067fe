#include "formats/table/square.h"

#include "formats/common/settings.h"
#include "formats/table/columns.h"

enum { MOST_ROWS = NP_MAX_COLUMNS + 2, MOST_TITLES = 3 };

/* The rows of a text under one delimiter. */
typedef struct grid {
    const np_settings *settings;
    np_run *run;
    np_dialect dialect;
    np_row row, first_row;
    size_t rows, width;
    size_t counts[MOST_ROWS], widths[MOST_ROWS]; /* without and with the empty cells at the end */
    size_t lines[MOST_ROWS];
    np_span *cells;
    bool cut;         /* more of the text is needed */
    bool heads_graph; /* the first row has the headings of edges or tasks */
    bool has_header, has_row_names;
    bool names_agree; /* the rows are named as the columns are */
    const char *fault;
    size_t fault_row;
} grid;

static bool is_word(np_span cell) { return !np_is_numeric(cell) && !np_is_nothing(cell); }

static bool fail(grid *table, size_t row, const char *fault) {
    table->fault = fault;
    table->fault_row = row;
    return false;
}

/* ---- The shape ---- */

static size_t count_lines(const char *from, const char *to) {
    size_t count = 0;
    for (np_span rest = {from, (size_t)(to - from)}, line; np_next_line(&rest, &line);) {
        count++;
    }
    return count;
}

/* Stops after a few rows of an edge list. `line` is the one before the sample. */
static bool measure(grid *table, np_sample sample, size_t line) {
    const np_row *row = &table->row;
    table->rows = table->width = 0;
    for (const char *at = sample.text.at; np_row_next(&sample.text, table->dialect, &table->row);
         at = sample.text.at) {
        size_t index = table->rows++;
        table->lines[index] = line += count_lines(at, sample.text.at);
        table->counts[index] = row->count;
        table->widths[index] = row->width;
        table->width = row->count > table->width ? row->count : table->width;
        if (row->too_wide) {
            return fail(table, index, "a matrix may have at most 1024 columns");
        }
        if (index > table->width) {
            return fail(table, index, "there are more rows than columns");
        }
        for (size_t column = 1; index > 0 && column < row->count; column++) {
            if (is_word(row->cells[column])) {
                return fail(table, index, "the row has an entry that is no number");
            }
        }
    }
    table->cut = !sample.whole;
    return sample.whole && (table->rows > 1 || fail(table, 0, "there is only one row"));
}

static nearpath_status take_cells(grid *table, np_span text) {
    table->cells = np_run_array(table->run, table->rows * table->width, sizeof(np_span));
    if (!table->cells) {
        return np_run_refused(table->run);
    }
    for (size_t row = 0; np_row_next(&text, table->dialect, &table->row); row++) {
        table->heads_graph = row == 0 ? np_heads_graph(&table->row) : table->heads_graph;
        for (size_t column = 0; column < table->width; column++) {
            table->cells[row * table->width + column] =
                np_span_trim(np_row_cell(&table->row, column));
        }
    }
    return np_run_spend(table->run, 100 * (double)(table->rows * table->width));
}

static np_span cell_at(const grid *table, size_t row, size_t column) {
    return column < table->width ? table->cells[row * table->width + column] : np_span_of("");
}

/* ---- The names on its sides ---- */

/* Whether `count` cells, `step` apart, count up from 0 or 1. */
static bool is_serial(const np_span *cells, size_t count, size_t step) {
    uint64_t first = 0;
    bool serial = np_span_whole(cells[0], &first) && first <= 1;
    for (size_t i = 1; serial && i < count; i++) {
        uint64_t number = 0;
        serial = np_span_whole(cells[i * step], &number) && number == first + i;
    }
    return serial;
}

/* Whether the first row, past `corner` cells, repeats the first column. */
static bool repeats_first_column(const grid *table, size_t corner) {
    bool same = table->counts[0] == table->rows - 1 + corner;
    for (size_t row = 1; same && row < table->rows; row++) {
        same = np_span_equal(cell_at(table, 0, row - 1 + corner), cell_at(table, row, 0));
    }
    return same;
}

/* The first row of a symmetric matrix repeats its first column too, so numbers are names only under
 * a corner that is unlike the diagonal, or if they count the rows. */
static bool is_numbered_on_both_sides(const grid *table) {
    np_span corner = cell_at(table, 0, 0);
    if (repeats_first_column(table, 0)) {
        return table->counts[1] == table->rows;
    }
    return !np_is_numeric(corner) && repeats_first_column(table, 1) &&
           (!np_span_equal(corner, cell_at(table, 1, 1)) ||
            (table->rows > 3 && is_serial(table->cells + 1, table->rows - 1, 1)));
}

static void find_sides(grid *table) {
    const char *wish = np_setting(table->settings, "header");
    bool worded = false;
    table->has_row_names = false;
    for (size_t i = 1; i < table->width || i < table->rows; i++) {
        worded |= is_word(cell_at(table, 0, i));
        table->has_row_names |= i < table->rows && is_word(cell_at(table, i, 0));
    }
    bool counted = table->rows == table->width + 1 && is_serial(table->cells, table->width, 1);
    table->has_header = wish ? np_span_is(np_span_of(wish), "yes")
                             : worded || counted || is_numbered_on_both_sides(table);
    table->has_row_names |= table->has_header && table->width == table->rows;
}

/* For each column of entries, the row of that name. An index names no row. */
static bool match_names(grid *table, np_square *square, size_t *places) {
    size_t size = square->size;
    size_t corner = table->has_header && table->counts[0] > size;
    if (table->has_header && table->counts[0] != size + (corner && table->has_row_names)) {
        return fail(table, 0, "the header does not have a name for each row");
    }
    bool both = table->has_header && table->has_row_names;
    bool indexed = both && is_serial(table->cells + table->width, size, table->width) &&
                   is_word(cell_at(table, 0, corner));
    table->names_agree = both && !indexed;
    for (size_t i = 0; i < size; i++) {
        np_span above = cell_at(table, 0, i + corner);
        places[i] = table->names_agree ? 0 : i;
        while (table->names_agree && !np_span_equal(above, cell_at(table, places[i] + 1, 0))) {
            if (++places[i] == size) {
                return fail(table, 0, "the rows are not named as the columns are");
            }
        }
        if (square->names) {
            square->names[places[i]] = table->has_header ? above : cell_at(table, i, 0);
        }
    }
    for (size_t i = 0; square->names && i < size * size; i++) {
        np_span name = square->names[i / size];
        if (name.length == 0 ||
            (i % size < i / size && np_span_equal(name, square->names[i % size]))) {
            return fail(table, table->has_header ? 0 : i / size, "a name is empty or repeated");
        }
    }
    return true;
}

/* ---- The entries ---- */

typedef enum outline { FULL, LOWER, BELOW_DIAGONAL, UPPER, ABOVE_DIAGONAL, OUTLINES } outline;

static bool is_zero(np_span cell) {
    size_t length = 0;
    while (length < cell.length && strchr("0.,+-", cell.at[length])) {
        length++;
    }
    return length == cell.length || np_lower(cell.at[length]) == 'e';
}

static bool is_blank(np_span cell) {
    return np_is_nothing(cell) || np_infinity_sign(cell) || is_zero(cell);
}

static bool has_blank_diagonal(const np_square *square) {
    for (size_t i = 0; i < square->size; i++) {
        if (!is_blank(square->entries[i * square->size + i])) {
            return false;
        }
    }
    return true;
}

/* How many rows from the first on have the lengths of this outline. */
static size_t count_fitting(const grid *table, size_t size, outline form) {
    for (size_t i = 0; i < size; i++) {
        const size_t lengths[OUTLINES] = {size, i + 1, i, size - i, size - i - 1};
        size_t wanted = lengths[form] + table->has_row_names;
        size_t row = i + table->has_header;
        if (table->counts[row] > wanted || table->widths[row] < wanted) {
            return i;
        }
    }
    return size;
}

static bool place_entries(grid *table, np_square *square, const size_t *places) {
    size_t size = square->size;
    outline form = FULL;
    while (count_fitting(table, size, form) < size) {
        if (++form == OUTLINES) {
            return fail(table, count_fitting(table, size, FULL) + table->has_header,
                        "the row does not have one entry for each row");
        }
    }
    for (size_t i = 0; i < size; i++) {
        size_t first = form == UPPER ? i : form == ABOVE_DIAGONAL ? i + 1 : 0;
        square->lines[i] = table->lines[i + table->has_header];
        for (size_t j = 0; j < size; j++) {
            square->entries[i * size + places[j]] =
                j < first ? np_span_of("")
                          : cell_at(table, i + table->has_header, j - first + table->has_row_names);
        }
    }
    /* It might be the triangle of a matrix that is one larger. */
    return form == FULL || square->names || has_blank_diagonal(square) ||
           fail(table, 0, "a triangle without names needs its diagonal of zeros");
}

/* ---- Matrix or edge list ---- */

static bool is_symmetric(const np_square *square) {
    size_t size = square->size;
    for (size_t i = 0; i < size * size; i++) {
        if (!np_span_equal(square->entries[i], square->entries[i % size * size + i / size])) {
            return false;
        }
    }
    return true;
}

/* Whether every row starts with two different whole numbers. */
static bool could_be_edges(const np_square *square) {
    for (size_t i = 0; i < square->size; i++) {
        const np_span *ends = &square->entries[i * square->size];
        if (!np_span_whole(np_whole_name(ends[0]), NULL) ||
            !np_span_whole(np_whole_name(ends[1]), NULL) || np_span_equal(ends[0], ends[1])) {
            return false;
        }
    }
    return true;
}

static bool asks_for_columns(const np_settings *settings) {
    const char *weight = np_setting(settings, "weight");
    return (weight && strcmp(weight, "hops") != 0) || np_setting(settings, "mass") ||
           np_settings_limit_count(settings) > 1;
}

/* Names that are the same on both sides settle it. Otherwise a blank diagonal and symmetry speak
 * for a matrix, but by chance they are also found in edge lists of two or three columns. */
static np_square_kind weigh_evidence(const grid *table, const np_square *square) {
    bool worded = square->names && table->has_row_names && is_word(cell_at(table, 1, 0));
    if ((table->names_agree && worded) || np_setting(table->settings, "no-edge")) {
        return NP_MATRIX;
    }
    bool blank = has_blank_diagonal(square);
    bool symmetric = square->size > 2 && is_symmetric(square);
    if (table->has_header && table->heads_graph) {
        return NP_SQUARE_EDGES;
    }
    if (square->size == 2 || asks_for_columns(table->settings)) {
        return blank || symmetric ? NP_LIKELY_EDGES : NP_SQUARE_EDGES;
    }
    bool doubtful = !worded && could_be_edges(square);
    if (square->size == 3 && !worded) {
        return blank && (symmetric || !doubtful) ? NP_LIKELY_MATRIX
               : blank || symmetric              ? NP_LIKELY_EDGES
                                                 : NP_SQUARE_EDGES;
    }
    if (blank || symmetric) {
        return (blank && symmetric) || !doubtful ? NP_MATRIX : NP_LIKELY_MATRIX;
    }
    return table->has_header || np_setting(table->settings, "weight") ? NP_LIKELY_EDGES
                                                                      : NP_EDGES_OR_MATRIX;
}

static nearpath_status interpret(grid *table, np_square *square) {
    find_sides(table);
    size_t size = square->size = table->rows - table->has_header;
    bool named = table->has_header || table->has_row_names;
    size_t places[MOST_ROWS];
    square->entries = np_run_array(table->run, size * size, sizeof(np_span));
    square->lines = np_run_array(table->run, size, sizeof(size_t));
    square->names = named ? np_run_zeroed(table->run, size, sizeof(np_span)) : NULL;
    if (!square->entries || !square->lines || (named && !square->names)) {
        return np_run_refused(table->run);
    }
    if ((size > 1 || fail(table, 0, "there is only one row")) &&
        match_names(table, square, places) && place_entries(table, square, places)) {
        square->kind = weigh_evidence(table, square);
        square->delimiter = table->dialect.delimiter;
    } else {
        np_square_release(square, table->run);
    }
    return NEARPATH_OK;
}

/* A matrix with a misspelt name or a row of sums must not pass for an edge list. */
static bool echoes_header(grid *table, np_span text) {
    const np_row *header = &table->first_row;
    if (!np_row_next(&text, table->dialect, &table->first_row) || header->count < 3) {
        return false;
    }
    size_t echoes = 0;
    for (size_t i = 0; i < header->count + 2 && np_row_next(&text, table->dialect, &table->row);
         i++) {
        np_span name = table->row.cells[0];
        size_t column = 1;
        while (column < header->count && !np_span_alike(name, header->cells[column])) {
            column++;
        }
        echoes += column < header->count && is_word(name) && table->row.count > 2 &&
                  !is_word(table->row.cells[1]);
    }
    return echoes >= 2 && 2 * echoes + 1 >= header->count && !np_heads_graph(header);
}

/* Up to three lines of one cell may stand above the matrix: a title, or its size. */
static nearpath_status try_delimiter(grid *table, np_sample sample, size_t line, np_square *square,
                                     size_t *closest) {
    for (size_t titles = 0; titles <= MOST_TITLES; titles++) {
        nearpath_status status = NEARPATH_OK;
        if (measure(table, sample, line)) {
            status = take_cells(table, sample.text);
            status = status ? status : interpret(table, square);
            np_run_free(table->run, table->cells);
        }
        if (status || square->kind || table->cut || table->rows == 0) {
            return status;
        }
        square->kind = echoes_header(table, sample.text) ? NP_FAULTY_MATRIX : NP_NOT_SQUARE;
        if (square->kind || table->rows * table->width > *closest) {
            *closest = table->rows * table->width;
            square->fault = table->fault;
            square->fault_line = table->lines[table->fault_row];
        }
        if (square->kind || table->counts[0] > 1) {
            break;
        }
        line = table->lines[0];
        (void)np_row_next(&sample.text, table->dialect, &table->row);
    }
    return NEARPATH_OK;
}

static nearpath_status try_sample(grid *table, np_sample sample, size_t line, np_square *square) {
    np_dialect given = np_given_dialect(table->settings);
    np_span skipped;
    for (uint64_t i = np_lines_to_skip(table->settings);
         i > 0 && np_next_line(&sample.text, &skipped); i--) {
        line++;
    }
    size_t closest = 0;
    nearpath_status status = NEARPATH_OK;
    table->cut = false;
    for (const char *at = given.delimiter ? (char[]){given.delimiter, '\0'} : "\t;,| ";
         !status && *at && !square->kind && !table->cut; at++) {
        table->dialect = (np_dialect){*at, given.comment};
        status = try_delimiter(table, sample, line, square, &closest);
    }
    return status;
}

nearpath_status np_square_find(np_text *text, const np_settings *settings, np_run *run,
                               np_square *square) {
    *square = (np_square){.fault = "there are no rows"};
    grid *table = np_run_array(run, 1, sizeof *table);
    if (!table) {
        return np_run_refused(run);
    }
    table->settings = settings;
    table->run = run;
    table->cut = true;
    nearpath_status status = NEARPATH_OK;
    for (size_t wanted = NP_SAMPLE_BYTES; !status && table->cut && wanted <= NP_MAX_LINE;
         wanted *= 4) {
        np_sample sample;
        status = np_text_peek(text, wanted, &sample);
        status = status ? status : try_sample(table, sample, np_text_line_number(text), square);
    }
    np_run_free(run, table);
    return status;
}

void np_square_release(np_square *square, np_run *run) {
    np_run_free(run, square->entries);
    np_run_free(run, square->names);
    np_run_free(run, square->lines);
    square->entries = square->names = NULL;
    square->lines = NULL;
}
