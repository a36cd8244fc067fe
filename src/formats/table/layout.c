#include "formats/table/layout.h"

#include "formats/table/arrows.h"
#include "formats/table/headings.h"
#include "formats/table/spelling.h"

enum { SAMPLED_ROWS = 60, TITLE_ROWS = 3 };

typedef struct sampling {
    np_span sample;
    bool whole;
    np_dialect dialect;
    np_header_test *is_header;
    np_row *row;
} sampling;

/* The commonest number of cells, or the larger of two that are as common. */
static size_t usual_count(const sampling *table) {
    size_t counts[SAMPLED_ROWS];
    size_t rows = 0;
    size_t usual = 0;
    size_t most_votes = 0;
    for (np_span rest = table->sample;
         rows < SAMPLED_ROWS && np_row_next(&rest, table->dialect, table->row);) {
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

static size_t numeric_cells(const np_row *row, size_t first) {
    size_t count = 0;
    for (size_t i = first; i < row->count; i++) {
        count += np_is_numeric(row->cells[i]) || np_is_dictionary(row->cells[i]);
    }
    return count;
}

/* Skips empty rows and comments, so that `rest` starts with the row that is split. */
static bool next_row(const sampling *table, np_span *rest, np_span *start) {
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

/* A title such as "Tasks, with their dependencies" has a header's words, and the true header is
 * then a wider row just below it. Leaves the header in the row. */
static void pass_titles(const sampling *table, np_span rest, np_span *header) {
    size_t count = table->row->count;
    np_span start;
    for (size_t i = 0; i < TITLE_ROWS && next_row(table, &rest, &start); i++) {
        if (table->row->count > count && numeric_cells(table->row, 0) == 0 &&
            table->is_header(table->row)) {
            count = table->row->count;
            *header = start;
        }
    }
    start = *header;
    np_row_split(&start, table->dialect, table->row);
}

/* Between blanks, any sentence with "from" and "to" would pass, so the width must be right too. */
static bool find_named_header(const sampling *table, np_span *header) {
    size_t usual = table->dialect.delimiter == ' ' ? usual_count(table) : 0;
    np_span rest = table->sample;
    for (size_t i = 0; i < SAMPLED_ROWS && next_row(table, &rest, header); i++) {
        if (table->is_header(table->row) && (!usual || table->row->count <= usual + (i == 0))) {
            pass_titles(table, rest, header);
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
static size_t score(const sampling *table) {
    const np_row *row = table->row;
    bool blanks = table->dialect.delimiter == ' ';
    size_t points = 0;
    np_span rest = table->sample;
    for (size_t i = 0; i < SAMPLED_ROWS && np_row_next(&rest, table->dialect, table->row); i++) {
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

static char find_delimiter(sampling table) {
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

static void compare_rows(const sampling *table, const np_span ends[2], candidate *header) {
    const np_row *row = table->row;
    size_t below = 0;
    size_t weighted = 0;
    size_t numbered = 0;
    np_span start;
    for (np_span rest = table->sample; next_row(table, &rest, &start);) {
        /* From here on, only a vertex with one of the two names is looked for. */
        if (below == SAMPLED_ROWS && !np_span_holds(start, ends[0]) &&
            !np_span_holds(start, ends[1])) {
            break;
        }
        if (below >= SAMPLED_ROWS && header->recurs) {
            break;
        }
        np_span from = row->cells[0];
        np_span to = np_row_cell(row, 1);
        bool same = np_span_equal(from, ends[0]) && np_span_equal(to, ends[1]);
        if (start.at < header->start.at) {
            header->follows_data |= row->count == header->count && from.length > 0 &&
                                    to.length > 0 &&
                                    (row->count == 2 || np_is_numeric(row->cells[2]));
        } else if (start.at == header->start.at || (same && numeric_cells(row, 2) == 0)) {
            continue;
        } else if (below++ < SAMPLED_ROWS) {
            weighted += numeric_cells(row, 2) > 0;
            numbered += np_span_whole(from, NULL) && np_span_whole(to, NULL);
        }
        for (int i = 0; i < 2; i++) {
            header->recurs |= row->count > 1 && ends[i].length > 0 &&
                              (np_span_equal(from, ends[i]) || np_span_equal(to, ends[i]));
        }
    }
    header->alone = below == 0;
    below = below < SAMPLED_ROWS ? below : SAMPLED_ROWS;
    header->over_numbers = below > 0 && (2 * weighted > below || numbered == below);
}

static candidate examine(const sampling *table, np_span start) {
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

static void take_header(const sampling *table, np_span start, np_layout *layout) {
    layout->header = layout->body = start;
    np_row_split(&layout->body, table->dialect, table->row);
}

/* "source" and "target" are also fine names for vertices. */
static void consider_named(const sampling *table, np_span start, np_layout *layout) {
    bool named_ends = np_end_heading_of(table->row->cells[0]).end >= 0 &&
                      np_end_heading_of(np_row_cell(table->row, 1)).end >= 0;
    candidate header = examine(table, start);
    /* Two words such as "task after" tell too little to make titles of the rows above them. */
    if (header.follows_data && header.count == 2 && !named_ends) {
        return;
    }
    header.names_weight |= header.count > 2 && header.over_numbers && !header.terse;
    if (header.numeric ? header.recurs || header.alone || header.terse || header.follows_data
                       : header.recurs && !header.names_weight) {
        layout->suspect = header.numeric || header.follows_data ? layout->suspect : start;
        return;
    }
    if (header.numeric || header.follows_data ||
        (header.terse && header.alone && header.count == 2)) {
        layout->doubtful = start;
    } else {
        take_header(table, start, layout);
    }
}

/* Whether it is "0,1,2", perhaps after an empty cell: the header of a data frame without names. */
static bool counts_columns(const np_row *row) {
    size_t first = row->cells[0].length == 0;
    for (size_t i = first; i < row->count; i++) {
        uint64_t number = 0;
        if (!np_span_whole(row->cells[i], &number) || number != i - first) {
            return false;
        }
    }
    return row->count >= first + 2;
}

/* "0,1,2" is also a likely first edge. It is a header over named vertices, and in doubt if its
 * vertices are nowhere else, or if its weight alone is not written as a decimal. */
static void consider_counted(const sampling *table, np_span start, np_layout *layout) {
    const np_row *row = table->row;
    bool indexed = row->cells[0].length == 0;
    candidate header = examine(table, start);
    size_t below = 0;
    size_t worded = 0;
    size_t decimal = 0;
    bool padded = false;
    for (np_span rest = header.after;
         below < SAMPLED_ROWS && np_row_next(&rest, table->dialect, table->row); below++) {
        np_span weight = np_row_cell(row, 2);
        worded += !np_is_numeric(row->cells[0]) || !np_is_numeric(np_row_cell(row, 1));
        decimal += np_span_has(weight, '.');
        padded |= np_without_zero_fraction(weight).length < weight.length;
    }
    bool blanks = table->dialect.delimiter == ' ';
    if (indexed || (below > 0 && worded == below && !header.recurs)) {
        take_header(table, start, layout);
    } else if (!blanks && below > 0 && header.count > 2) {
        bool unlike = (!header.recurs && table->whole) || (decimal == below && padded);
        *(unlike ? &layout->doubtful : &layout->suspect) = start;
    }
}

static bool is_plain_word(np_span cell) {
    for (size_t i = 0; i < cell.length; i++) {
        if (np_is_digit(cell.at[i])) {
            return false;
        }
    }
    return cell.length > 2;
}

static bool is_numbered_pair(const np_row *row) {
    return np_pairing_of(np_end_heading_of(row->cells[0]),
                         np_end_heading_of(np_row_cell(row, 1))) == NP_PAIRED_BY_NUMBER;
}

/* Without numbers below it, a header is told from an edge only by touching no other edge. */
static void consider_worded(const sampling *table, np_span start, np_layout *layout) {
    const np_row *row = table->row;
    np_span ends[2] = {row->cells[0], np_row_cell(row, 1)};
    bool paired = is_numbered_pair(row);
    candidate header = examine(table, start);
    if (header.over_numbers ? !header.recurs || header.names_weight
                            : header.names_weight && !header.recurs && !header.alone) {
        take_header(table, start, layout);
        return;
    }
    if (header.recurs || !table->whole || !np_row_next(&header.after, table->dialect, table->row) ||
        np_arrow_of(ends[1])) {
        return;
    }
    /* The names below "gene1,gene2" are not "gene3". */
    if ((ends[1].length > 3 && np_names_weight(ends[1]) && np_is_numeric(np_row_cell(row, 1))) ||
        (paired && ends[0].length > 3 &&
         !np_span_starts(row->cells[0], (char[]){ends[0].at[0], '\0'}))) {
        layout->doubtful = start;
    } else if (is_plain_word(ends[0]) && is_plain_word(ends[1])) {
        layout->suspect = start;
    }
}

/* A header in words that we do not know: the first row of full width, if it stands over numbers. */
static void consider_unnamed(const sampling *table, np_layout *layout) {
    size_t usual = usual_count(table);
    np_span rest = table->sample;
    np_span start;
    for (size_t i = 0; i < SAMPLED_ROWS && next_row(table, &rest, &start); i++) {
        bool wider = i == 0 && table->row->count > usual && table->dialect.delimiter != ' ';
        if (table->row->count == usual || wider) {
            if (counts_columns(table->row)) {
                consider_counted(table, start, layout);
            } else if (numeric_cells(table->row, 0) == 0) {
                consider_worded(table, start, layout);
            }
            return;
        }
    }
}

/* As NumPy and SNAP write it: "# source target weight". */
static void find_commented_header(const sampling *table, np_layout *layout) {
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
        bool fits = table->dialect.delimiter == ' ' ? table->row->count == usual
                                                    : table->row->count >= usual;
        if (fits && table->is_header(table->row) && numeric_cells(table->row, 0) == 0) {
            layout->header = names;
            layout->body = rest;
        }
    }
}

static bool is_never_header(const np_row *row) {
    (void)row;
    return false;
}

/* A row of data may have a header's words, and is not the header even if there is one. */
static bool is_data(const sampling *table, np_span start) {
    candidate header = examine(table, start);
    return header.numeric &&
           (header.follows_data || (header.recurs && start.at != table->sample.at));
}

np_layout np_layout_find(np_sample sample, np_dialect dialect, np_header_wish wish,
                         np_header_test *is_header, np_row *row) {
    sampling table = {sample.text, sample.whole, dialect, is_header ? is_header : is_never_header,
                      row};
    if (!dialect.delimiter) {
        table.dialect.delimiter = find_delimiter(table);
    }
    np_layout layout = {.dialect = table.dialect, .body = sample.text};
    if (wish == NP_HEADER_NO) {
        return layout;
    }
    np_span start;
    bool named = find_named_header(&table, &start);
    if (named && wish == NP_HEADER_UNKNOWN) {
        consider_named(&table, start, &layout);
    } else if (named && !is_data(&table, start)) {
        take_header(&table, start, &layout);
    }
    if (!layout.header.at && !layout.doubtful.at) {
        find_commented_header(&table, &layout);
    }
    if (layout.header.at || layout.doubtful.at) {
        layout.suspect = (np_span){0};
    } else if (wish == NP_HEADER_UNKNOWN && !layout.suspect.at) {
        consider_unnamed(&table, &layout);
    } else if (wish == NP_HEADER_YES && next_row(&table, &sample.text, &start)) {
        take_header(&table, start, &layout);
    }
    return layout;
}
