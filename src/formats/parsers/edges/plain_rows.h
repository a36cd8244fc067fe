/* Scans the rows of an edge list straight from the buffer for as long as they are plain. It changes
 * nothing but its batch, so several threads may scan at once. */
#ifndef NP_FORMATS_PARSERS_EDGES_PLAIN_ROWS_H
#define NP_FORMATS_PARSERS_EDGES_PLAIN_ROWS_H

#include "formats/table/table.h"

/* What a column is used as. The uses from NP_VALUE on are a row's values, in that order. */
enum { NP_TAIL, NP_HEAD, NP_UNUSED, NP_VALUE };

typedef struct np_row_form {
    const np_table *table;
    bool whole_names; /* "2.0" names the vertex "2" */
    size_t value_count;
    uint8_t uses[NP_MAX_COLUMNS];
} np_row_form;

/* In place of a vertex's number: its name is no plain number; it is the tail of the row before. */
#define NP_NAMED UINT32_MAX
#define NP_SAME_TAIL (UINT32_MAX - 1)

typedef struct np_plain_end {
    uint32_t number;
    uint16_t offset, length; /* of the name, in the batch's text */
} np_plain_end;

typedef struct np_batch {
    np_plain_end (*ends)[2];
    nearpath_number *values; /* by row */
    size_t capacity, count;  /* of rows */
    size_t bytes;            /* of the text that they take up */
    bool stopped;            /* the next row is not plain */
} np_batch;

/* Scans the rows that start in the first `size` bytes, up to the batch's capacity. The text ends in
 * NP_TEXT_SLACK zeros, which are never plain. */
void np_scan_rows(const np_row_form *form, const char *text, size_t size, np_batch *batch);

#endif
