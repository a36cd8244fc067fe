#include "formats/table/layout.h"

#include "formats/table/headings.h"
#include "formats/table/spelling.h"

enum { SURVEYED_ROWS = 60 };

typedef struct survey {
    np_span sample;
    np_dialect dialect;
    np_header_test *is_header;
    np_row *row;
} survey;

/* The commonest number of cells, or the larger of two that are as common. */
static size_t usual_count(const survey *table) {
    size_t counts[SURVEYED_ROWS];
    size_t rows = 0;
    size_t usual = 0;
    size_t most_votes = 0;
    for (np_span rest = table->sample;
         rows < SURVEYED_ROWS && np_row_next(&rest, table->dialect, table->row);) {
        size_t count = counts[rows++] = table->row->count;
        size_t votes = 0;
        for (size_t i = 0; i < rows; i++) {
            votes += counts[i] == count;
        }
        if (count > 1 && (votes > most_votes || (votes == most_votes && count > usual))) {
            most_votes = votes;
            usual = count;
        }
    }
    return usual;
}

/* Skips empty rows and comments, so that `rest` starts with the row that is split. */
static bool next_row(const survey *table, np_span *rest, np_span *start) {
    for (np_span line; rest->length > 0;) {
        *start = *rest;
        (void)np_next_line(rest, &line);
        if (!np_comment_mark(np_span_trim(line), table->dialect)) {
            *rest = *start;
            np_row_split(rest, table->dialect, table->row);
            if (table->row->count > 0) {
                return true;
            }
        }
    }
    return false;
}

/* Between blanks, any sentence with "from" and "to" would pass, so the width must be right too. */
static bool find_named_header(const survey *table, np_span *header) {
    size_t usual = table->dialect.delimiter == ' ' ? usual_count(table) : 0;
    np_span rest = table->sample;
    for (size_t i = 0; i < SURVEYED_ROWS && next_row(table, &rest, header); i++) {
        if (table->is_header(table->row) && (!usual || table->row->count <= usual + (i == 0))) {
            return true;
        }
    }
    return false;
}

static bool holds_delimiter(np_span cell, bool inside) {
    for (size_t i = 0; cell.at[0] != '(' && i + inside < cell.length; i++) {
        if (strchr(",;|", cell.at[i])) {
            return true;
        }
    }
    return false;
}

/* How much the rows look like edges. Blanks win a tie only if the rows then have weights. */
static size_t score(const survey *table) {
    const np_row *row = table->row;
    bool blanks = table->dialect.delimiter == ' ';
    size_t points = 0;
    np_span rest = table->sample;
    for (size_t i = 0; i < SURVEYED_ROWS && np_row_next(&rest, table->dialect, table->row); i++) {
        if (row->count < 2 || row->cells[1].length == 0) {
            continue;
        }
        np_span third = np_row_cell(row, 2);
        bool weighted = np_is_numeric(third) || np_is_dictionary(third);
        if (!blanks) {
            points += weighted ? 4 : 2;
        } else if (!holds_delimiter(row->cells[0], false) &&
                   !holds_delimiter(row->cells[1], false)) {
            points += weighted ? 4 : 1;
        } else if (holds_delimiter(row->cells[0], true) && holds_delimiter(row->cells[1], true)) {
            points += weighted ? 3 : 0;
        }
    }
    return points;
}

/* Whether the first cell ends inside the quotes of what another delimiter makes a cell. */
static bool splits_quotes(const np_row *row) {
    np_span rest = row->cells[0];
    np_span before = np_span_cut(&rest, '"');
    return !row->doubled[0] && before.length > 0 && before.length < row->cells[0].length &&
           strchr("\t;,|", before.at[before.length - 1]);
}

static char find_delimiter(survey table) {
    char best = ' ';
    const char *first_header = NULL;
    for (const char *at = "\t;,| "; *at && first_header != table.sample.at; at++) {
        np_span header;
        table.dialect.delimiter = *at;
        if (find_named_header(&table, &header) && !splits_quotes(table.row) &&
            (!first_header || (header.at < first_header && *at != ' '))) {
            best = *at;
            first_header = header.at;
        }
    }
    size_t best_points = 0;
    for (const char *at = "\t; ,|"; *at && !first_header; at++) {
        table.dialect.delimiter = *at;
        size_t points = score(&table);
        if (points > best_points) {
            best = *at;
            best_points = points;
        }
    }
    return best;
}

static size_t numeric_cells(const np_row *row, size_t first) {
    size_t count = 0;
    for (size_t i = first; i < row->count; i++) {
        count += np_is_numeric(row->cells[i]) || np_is_dictionary(row->cells[i]);
    }
    return count;
}

/* What can be told of a row that may be the header. */
typedef struct candidate {
    np_span start, after;
    size_t count;
    bool numeric;      /* it has a number */
    bool names_weight; /* it has a weight's name */
    bool terse;        /* its first cell is one letter */
    bool recurs;       /* one of its first two cells is a vertex of another row */
    bool follows_data; /* a row above it has its shape */
    bool alone;
    bool over_numbers; /* the rows below have numbers where it has words */
} candidate;

static void compare_rows(const survey *table, const np_span ends[2], candidate *header) {
    const np_row *row = table->row;
    size_t below = 0;
    size_t weighted = 0;
    size_t numbered = 0;
    np_span start;
    for (np_span rest = table->sample; next_row(table, &rest, &start);) {
        np_span from = row->cells[0];
        np_span to = np_row_cell(row, 1);
        bool same = np_span_equal(from, ends[0]) && np_span_equal(to, ends[1]);
        if (start.at < header->start.at) {
            header->follows_data |= row->count == header->count && from.length > 0 &&
                                    to.length > 0 &&
                                    (row->count == 2 || np_is_numeric(row->cells[2]));
        } else if (start.at == header->start.at || (same && numeric_cells(row, 2) == 0)) {
            continue;
        } else if (below++ < SURVEYED_ROWS) {
            weighted += numeric_cells(row, 2) > 0;
            numbered += np_span_whole(from, NULL) && np_span_whole(to, NULL);
        }
        for (int i = 0; i < 2; i++) {
            header->recurs |= row->count > 1 && ends[i].length > 0 &&
                              (np_span_equal(from, ends[i]) || np_span_equal(to, ends[i]));
        }
    }
    header->alone = below == 0;
    below = below < SURVEYED_ROWS ? below : SURVEYED_ROWS;
    header->over_numbers = below > 0 && (2 * weighted > below || numbered == below);
}

static candidate examine(const survey *table, np_span start) {
    candidate header = {.start = start, .after = start};
    const np_row *row = table->row;
    np_row_split(&header.after, table->dialect, table->row);
    header.count = row->count;
    header.numeric = numeric_cells(row, 0) > 0;
    header.terse = np_row_cell(row, 0).length == 1;
    for (size_t i = 0; row->count > 2 && i < row->count; i++) {
        header.names_weight |= np_names_weight(row->cells[i]);
    }
    np_span ends[2] = {np_row_cell(row, 0), np_row_cell(row, 1)};
    compare_rows(table, ends, &header);
    return header;
}

static void take_header(const survey *table, np_span start, np_layout *layout) {
    layout->header = layout->body = start;
    np_row_split(&layout->body, table->dialect, table->row);
}

/* "source" and "target" are also fine names for vertices. */
static void judge_named(const survey *table, np_span start, np_layout *layout) {
    candidate header = examine(table, start);
    header.names_weight |= header.count > 2 && header.over_numbers && !header.terse;
    if (header.numeric ? header.recurs || header.alone || header.terse || header.follows_data
                       : header.recurs && !header.names_weight) {
        return;
    }
    if (header.numeric || header.follows_data ||
        (header.terse && header.alone && header.count == 2)) {
        layout->doubtful = start;
    } else {
        take_header(table, start, layout);
    }
}

/* A header in words that we do not know: the first row of full width, if it stands over numbers. */
static void judge_unnamed(const survey *table, np_layout *layout) {
    size_t usual = usual_count(table);
    np_span rest = table->sample;
    np_span start;
    for (size_t i = 0; i < SURVEYED_ROWS && next_row(table, &rest, &start); i++) {
        bool wider = i == 0 && table->row->count > usual && table->dialect.delimiter != ' ';
        if (table->row->count == usual || wider) {
            if (numeric_cells(table->row, 0) > 0) {
                return;
            }
            candidate header = examine(table, start);
            if (header.over_numbers && (!header.recurs || header.names_weight)) {
                take_header(table, start, layout);
            }
            return;
        }
    }
}

/* As NumPy and SNAP write it: "# source target weight". */
static void find_commented_header(const survey *table, np_layout *layout) {
    size_t usual = usual_count(table);
    np_span rest = table->sample;
    for (np_span line; np_next_content(&rest, "", &line);) {
        size_t mark = np_comment_mark(line, table->dialect);
        if (mark == 0) {
            return;
        }
        np_span names = np_span_from(line, mark);
        np_span scratch = names = np_span_trim(names);
        np_row_split(&scratch, table->dialect, table->row);
        if (table->row->count == usual && table->is_header(table->row) &&
            numeric_cells(table->row, 0) == 0) {
            layout->header = names;
            layout->body = rest;
        }
    }
}

static bool is_never_header(const np_row *row) {
    (void)row;
    return false;
}

np_layout np_layout_find(np_span sample, np_dialect dialect, np_header_wish wish,
                         np_header_test *is_header, np_row *row) {
    survey table = {sample, dialect, is_header ? is_header : is_never_header, row};
    if (!dialect.delimiter) {
        table.dialect.delimiter = find_delimiter(table);
    }
    np_layout layout = {.dialect = table.dialect, .body = sample};
    np_span start;
    bool named = wish != NP_HEADER_NO && find_named_header(&table, &start);
    if (wish == NP_HEADER_YES && (named || next_row(&table, &sample, &start))) {
        take_header(&table, start, &layout);
    } else if (named) {
        judge_named(&table, start, &layout);
    } else if (wish == NP_HEADER_UNKNOWN) {
        find_commented_header(&table, &layout);
        if (!layout.header.at) {
            judge_unnamed(&table, &layout);
        }
    }
    return layout;
}
