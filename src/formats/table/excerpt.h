/* The first rows of a table, by column: the evidence for what its columns are. */
#ifndef NP_FORMATS_TABLE_EXCERPT_H
#define NP_FORMATS_TABLE_EXCERPT_H

#include "formats/table/table.h"

/* Enough rows to show what columns share, in a time that does not show beside starting a process.
 */
enum { NP_EXCERPT_ROWS = 2000 };

/* Its cells are valid until the next call on the table's text. */
typedef struct np_excerpt {
    np_table *table;
    size_t rows, capacity;
    bool whole; /* these are all the rows */
    np_span *cells;
    /* Of each column, once it is asked for: the sorted hashes of its different names. */
    uint64_t *hashes;
    size_t *distinct;
} np_excerpt;

typedef bool np_cell_test(np_span cell);

/* Release the excerpt whatever the status. */
nearpath_status np_excerpt_take(np_table *table, np_sample body, np_excerpt *excerpt);
void np_excerpt_release(np_excerpt *excerpt);

static inline np_span np_excerpt_cell(const np_excerpt *excerpt, size_t row, size_t column) {
    return excerpt->cells[column * excerpt->capacity + row];
}

size_t np_excerpt_count(const np_excerpt *excerpt, size_t column, np_cell_test *test);

/* The number of rows in which two columns are alike. */
size_t np_excerpt_count_equal(const np_excerpt *excerpt, size_t first, size_t second);

/* Whether most of the column's cells that are not empty pass the test. */
bool np_excerpt_mostly(const np_excerpt *excerpt, size_t column, np_cell_test *test);

/* The number of different names in a column, and of those that two columns share. Empty cells name
 * nothing, and "2.0" names what "2" does. */
size_t np_excerpt_distinct(const np_excerpt *excerpt, size_t column);
size_t np_excerpt_shared(const np_excerpt *excerpt, size_t first, size_t second);
bool np_excerpt_holds(const np_excerpt *excerpt, size_t column, np_span name);

/* Whether every row has a name of its own in this column. */
static inline bool np_excerpt_is_key(const np_excerpt *excerpt, size_t column) {
    return np_excerpt_distinct(excerpt, column) == excerpt->rows;
}

/* Whether a column counts the rows, as an index does, and from what number. */
bool np_excerpt_is_serial(const np_excerpt *excerpt, size_t column, uint64_t *first);

/* Whether a cell is empty, or a sign or word for nothing. */
bool np_is_nothing(np_span cell);

#endif
