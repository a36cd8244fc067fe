/* Finds out whether a table is square, and whether it is then a matrix or an edge list that happens
 * to have as many rows as columns. */
#ifndef NP_FORMATS_TABLE_SQUARE_H
#define NP_FORMATS_TABLE_SQUARE_H

#include "formats/table/table.h"

typedef enum np_square_kind {
    NP_NOT_SQUARE,
    NP_FAULTY_MATRIX, /* it is not square either, but its rows are named as its columns are */
    NP_SQUARE_EDGES,
    NP_LIKELY_EDGES, /* this and the next are read with a warning */
    NP_LIKELY_MATRIX,
    NP_MATRIX,
    NP_EDGES_OR_MATRIX
} np_square_kind;

/* Its spans lie in the text, which has no more to read, and so stay valid. */
typedef struct np_square {
    np_square_kind kind;
    char delimiter;
    size_t size;
    np_span *entries; /* by row; the columns are in the order of the rows */
    np_span *names;   /* or NULL. A quote in a name may still be doubled */
    size_t *lines;    /* of the rows */
    /* Why it is not square, under the delimiter that came closest. */
    const char *fault;
    size_t fault_line;
} np_square;

/* Uses none of the text up. Release the square whatever the status. */
nearpath_status np_square_find(np_text *text, const np_settings *settings, np_run *run,
                               np_square *square);
void np_square_release(np_square *square, np_run *run);

#endif
