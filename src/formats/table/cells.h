/* Splits a row of a table into its cells. */
#ifndef NP_FORMATS_TABLE_CELLS_H
#define NP_FORMATS_TABLE_CELLS_H

#include "base/words.h"
#include "formats/common/limits.h"

typedef struct np_dialect {
    char delimiter;      /* ' ' stands for any run of blanks */
    const char *comment; /* NULL for the usual marks, "" for none */
} np_dialect;

typedef struct np_row {
    np_span cells[NP_MAX_COLUMNS];   /* trimmed, and without their quotes */
    bool doubled[NP_MAX_COLUMNS];    /* the cell is quoted, and still has "" for each quote */
    uint8_t indents[NP_MAX_COLUMNS]; /* the blanks before the cell, up to 255 */
    size_t count;                    /* without the empty cells at the end */
    size_t width;                    /* with them */
    bool unclosed, too_wide;
} np_row;

/* Takes one row off `rest`, without changing the text. A quoted cell may span lines. */
void np_row_split(np_span *rest, np_dialect dialect, np_row *row);

/* The length of the mark that makes this line a comment, or 0. */
size_t np_comment_mark(np_span line, np_dialect dialect);

/* Splits the next row that is neither empty nor a comment; false at the end. */
bool np_row_next(np_span *rest, np_dialect dialect, np_row *row);

/* Empty past the last. */
static inline np_span np_row_cell(const np_row *row, size_t column) {
    return column < row->count ? row->cells[column] : (np_span){"", 0};
}

/* Halves each "" of a cell whose text may be written in. */
np_span np_undouble(np_span cell);

/* What separates the items of a list that is one cell. */
char np_list_separator(np_span cell);

/* An item without the blanks, brackets and quotes that a list such as ['a', 'b'] leaves on it. */
np_span np_bare_item(np_span item);

/* Whether a cell is a dictionary of attributes, as NetworkX writes them. */
static inline bool np_is_dictionary(np_span cell) {
    return cell.length >= 2 && cell.at[0] == '{' && cell.at[cell.length - 1] == '}';
}

#endif
