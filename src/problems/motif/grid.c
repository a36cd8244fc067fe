/* Matrices of the four bases that are a grid of numbers, perhaps with labels: those of JASPAR,
 * which have a row for each base, and those of HOMER, which have one for each position. */
#include <math.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/tabular.h"
#include "problems/motif/matrix.h"

enum { BASE_COUNT = 4, MOST_HEADINGS = 16 };
static const char BASES[] = "ACGT";
static const char SEPARATORS[] = "[]|:";

/* Sums that differ by this share at most are equal but for rounding to two decimals. */
static const double SAME_SUM = 0.04;

/* In the order of the values of --rows. */
typedef enum orientation { UNKNOWN_ROWS, LETTER_ROWS, POSITION_ROWS } orientation;

typedef struct grid {
    np_excerpt body;
    orientation rows;
    size_t row_count, column_count;
    size_t letters[BASE_COUNT]; /* the base of each row */
    size_t heading_count;       /* 0 if no heading names the columns */
    size_t places[BASE_COUNT];  /* of the bases among the headings */
    nearpath_number *cells;     /* by row */
} grid;

/* Whether the line names each of the four bases once, as "Pos A C G T" does. */
static bool read_heading(np_span line, grid *matrix) {
    size_t count = np_count_words(line, SEPARATORS);
    size_t seen[BASE_COUNT] = {0};
    for (size_t i = 0; i < count && count <= MOST_HEADINGS; i++) {
        size_t letter = np_matrix_letter(np_take_word(&line, SEPARATORS), BASES);
        if (letter != SIZE_MAX) {
            seen[letter]++;
            matrix->places[letter] = i;
        }
    }
    matrix->heading_count = seen[0] * seen[1] * seen[2] * seen[3] == 1 ? count : 0;
    return matrix->heading_count > 0;
}

static bool is_lettered_row(np_span line) {
    np_span first = np_take_word(&line, SEPARATORS);
    return first.length == 1 && np_is_letter(*first.at) &&
           np_starts_with_number(np_take_word(&line, SEPARATORS));
}

/* A row whose first cell is faulty must not pass for a title. */
static bool is_numeric_row(np_span line) {
    size_t count = np_starts_with_number(np_take_word(&line, SEPARATORS)) ? 2 : 0;
    while (count < 2 && line.length > 0) {
        count += np_span_is_number(np_take_word(&line, SEPARATORS));
    }
    return count == 2;
}

/* Returns the rows, without the titles and headings above them. */
static np_span find_rows(grid *matrix) {
    np_span rest = matrix->body.text;
    np_span rows = {0};
    size_t numeric_count = 0;
    for (np_span line; numeric_count < 2 && np_next_content(&rest, "", &line);) {
        np_span onward = {line.at, (size_t)(rest.at + rest.length - line.at)};
        if (!rows.at && read_heading(line, matrix)) {
            matrix->rows = POSITION_ROWS;
            return rest;
        }
        /* One line of numbers above lettered rows numbers the positions. */
        if (is_lettered_row(line)) {
            matrix->rows = LETTER_ROWS;
            return onward;
        }
        if (rows.at || is_numeric_row(line)) {
            rows = rows.at ? rows : onward;
            numeric_count++;
        }
    }
    return rows.at ? rows : matrix->body.text;
}

static nearpath_status read_headed_row(grid *matrix, np_span line) {
    size_t count = np_count_words(line, SEPARATORS);
    /* The numbers of the positions need no heading. */
    if (matrix->heading_count == BASE_COUNT && count == BASE_COUNT + 1) {
        np_take_word(&line, SEPARATORS);
    } else if (count != matrix->heading_count) {
        return NP_FAIL_AT(&matrix->body, line, "this row has %zu cells, and the heading has %zu",
                          count, matrix->heading_count);
    }
    np_span words[MOST_HEADINGS];
    for (size_t i = 0; i < MOST_HEADINGS; i++) {
        words[i] = np_take_word(&line, SEPARATORS);
    }
    matrix->column_count = BASE_COUNT;
    nearpath_number *cells = matrix->cells + matrix->row_count++ * BASE_COUNT;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < BASE_COUNT; i++) {
        status = np_matrix_read_cell(&matrix->body, words[matrix->places[i]], "a count", &cells[i]);
    }
    return status;
}

static nearpath_status take_label(grid *matrix, np_span *line) {
    size_t row = matrix->row_count;
    np_span label = np_take_word(line, SEPARATORS);
    size_t letter = np_matrix_letter(label, BASES);
    if (letter == SIZE_MAX) {
        return NP_FAIL_AT(&matrix->body, label, "'%.*s' is not one of the letters %s",
                          NP_SHOW(label), BASES);
    }
    for (size_t i = 0; i < row; i++) {
        if (matrix->letters[i] == letter) {
            return NP_FAIL_AT(&matrix->body, label, "a second row for %c", BASES[letter]);
        }
    }
    matrix->letters[row] = letter;
    return NEARPATH_OK;
}

static nearpath_status read_row(grid *matrix, np_span line) {
    nearpath_status status = matrix->rows == LETTER_ROWS ? take_label(matrix, &line) : NEARPATH_OK;
    size_t count = np_count_words(line, SEPARATORS);
    matrix->column_count = matrix->row_count == 0 ? count : matrix->column_count;
    if (!status && count != matrix->column_count) {
        return NP_FAIL_AT(&matrix->body, line, "this row has %zu counts, and the first has %zu",
                          count, matrix->column_count);
    }
    nearpath_number *cells = matrix->cells + matrix->row_count++ * count;
    for (size_t i = 0; !status && i < count; i++) {
        status = np_matrix_read_cell(&matrix->body, np_take_word(&line, SEPARATORS), "a count",
                                     &cells[i]);
    }
    return status;
}

static nearpath_number cell_at(const grid *matrix, orientation rows, size_t position,
                               size_t letter) {
    return matrix->cells[rows == POSITION_ROWS ? position * BASE_COUNT + letter
                                               : letter * matrix->column_count + position];
}

static size_t width_of(const grid *matrix, orientation rows) {
    return rows == POSITION_ROWS ? matrix->row_count : matrix->column_count;
}

typedef struct sum_range {
    double least, most;
} sum_range;

static sum_range position_sums(const grid *matrix, orientation rows) {
    sum_range range = {INFINITY, 0};
    for (size_t position = 0; position < width_of(matrix, rows); position++) {
        double sum = 0;
        for (size_t letter = 0; letter < BASE_COUNT; letter++) {
            sum += np_number_to_double(cell_at(matrix, rows, position, letter));
        }
        range = (sum_range){fmin(range.least, sum), fmax(range.most, sum)};
    }
    return range;
}

static bool has_equal_sums(const grid *matrix, orientation rows) {
    sum_range range = position_sums(matrix, rows);
    return range.most - range.least <= SAME_SUM * range.most;
}

static bool is_symmetric(const grid *matrix) {
    bool same = true;
    for (size_t i = 0; i < (size_t)BASE_COUNT * BASE_COUNT; i++) {
        same = same &&
               np_number_compare(matrix->cells[i],
                                 cell_at(matrix, LETTER_ROWS, i / BASE_COUNT, i % BASE_COUNT)) == 0;
    }
    return same;
}

/* HOMER's header has a consensus, a name and a threshold between tabs. */
static bool is_homer_header(np_span header) {
    np_span_cut(&header, '\t');
    np_span_cut(&header, '\t');
    return np_span_is_number(np_span_trim(np_span_cut(&header, '\t')));
}

/* Each site gives one letter to each position, so the sums of the positions agree. Where that holds
 * both ways or neither, only a header can tell; failing that, the order is JASPAR's. */
static bool orient_square(grid *matrix, np_span header, nearpath_record *record) {
    bool by_position = has_equal_sums(matrix, POSITION_ROWS);
    bool clear = by_position != has_equal_sums(matrix, LETTER_ROWS);
    matrix->rows = (clear ? by_position : is_homer_header(header)) ? POSITION_ROWS : LETTER_ROWS;
    return clear || matrix->rows == POSITION_ROWS || is_symmetric(matrix) ||
           np_record_warn(record,
                          "the rows of this 4 by 4 matrix are taken for A, C, G and T, but "
                          "may be positions; settle it with --rows letters or --rows positions");
}

static nearpath_status orient(grid *matrix, np_span header, const np_settings *settings,
                              nearpath_record *record) {
    nearpath_error *error = matrix->body.error;
    size_t asked = 0;
    nearpath_status status = np_option_choice(settings, "rows", "letters positions", error, &asked);
    matrix->rows = matrix->rows ? matrix->rows : (orientation)asked;
    bool by_letter = matrix->rows != POSITION_ROWS && matrix->row_count == BASE_COUNT;
    bool by_position = matrix->rows != LETTER_ROWS && matrix->column_count == BASE_COUNT;
    if (status || (by_letter && by_position)) {
        return status || orient_square(matrix, header, record) ? status : NP_OUT_OF_MEMORY(error);
    }
    if (!by_letter && !by_position) {
        return NP_EXCERPT_FAIL(
            &matrix->body,
            "this matrix has %zu rows of %zu, and needs a %s for each of A, C, G and T",
            matrix->row_count, matrix->column_count,
            !matrix->rows                 ? "row or a column"
            : matrix->rows == LETTER_ROWS ? "row"
                                          : "column");
    }
    /* JASPAR's order with a row lost or gained has four columns too, but sums that do not agree. */
    bool doubtful = !matrix->rows && by_position && !is_homer_header(header) &&
                    !has_equal_sums(matrix, POSITION_ROWS);
    matrix->rows = by_letter ? LETTER_ROWS : POSITION_ROWS;
    return doubtful ? NP_EXCERPT_FAIL(&matrix->body,
                                      "this matrix has %zu rows, whose sums differ; if they are "
                                      "positions and not A, C, G and T, give --rows positions",
                                      matrix->row_count)
                    : NEARPATH_OK;
}

static nearpath_status fill(const grid *read, np_run *run, np_pool *pool, np_matrix *matrix) {
    *matrix = (np_matrix){.letter_count = BASE_COUNT, .width = width_of(read, read->rows)};
    memcpy(matrix->alphabet.letters, BASES, sizeof BASES);
    if (matrix->width == 0 || matrix->width > NP_MOST_COLUMNS) {
        return NP_EXCERPT_FAIL(&read->body, "a motif has 1 to %d positions", NP_MOST_COLUMNS);
    }
    matrix->cells = np_assembly_array(run, pool, BASE_COUNT * matrix->width, sizeof *matrix->cells);
    if (!matrix->cells) {
        return np_run_refused(run);
    }
    for (size_t position = 0; position < matrix->width; position++) {
        for (size_t i = 0; i < BASE_COUNT; i++) {
            matrix->cells[position * BASE_COUNT + read->letters[i]] =
                cell_at(read, read->rows, position, i);
        }
    }
    sum_range sums = position_sums(read, read->rows);
    bool probabilities = np_is_near_one(sums.least) && np_is_near_one(sums.most);
    matrix->sites = nearpath_integer(probabilities ? NP_USUAL_SITES : 0);
    return NEARPATH_OK;
}

nearpath_status np_grid_read(const np_excerpt *block, const np_settings *settings, np_run *run,
                             nearpath_record *record, np_matrix *matrix) {
    grid read = {.body = *block, .letters = {0, 1, 2, 3}};
    np_span header = np_span_of("");
    if (np_blocks_header(block->text)) {
        /* The line end stays, so that the lines keep their numbers. */
        header = np_span_cut(&(np_span){block->text.at, block->text.length}, '\n');
        read.body.text = np_span_from(block->text, header.length);
    }
    nearpath_status status = np_tabular_matrix(&read.body, settings, run, &record->pool);
    if (status) {
        return status;
    }
    np_span rest = find_rows(&read);
    read.cells =
        np_assembly_array(run, &record->pool, np_count_words(rest, SEPARATORS), sizeof *read.cells);
    status = read.cells ? NEARPATH_OK : np_run_refused(run);
    for (np_span line; !status && np_next_content(&rest, "", &line);) {
        status = read.heading_count ? read_headed_row(&read, line) : read_row(&read, line);
    }
    status = status ? status : orient(&read, header, settings, record);
    return status ? status : fill(&read, run, &record->pool, matrix);
}
