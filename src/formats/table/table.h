/* A table as people save it, read row by row. */
#ifndef NP_FORMATS_TABLE_TABLE_H
#define NP_FORMATS_TABLE_TABLE_H

#include "formats/graph/draft.h"
#include "formats/table/layout.h"

#define NP_TABLE_OPTIONS "delimiter decimal header skip comment missing"
#define NP_NO_COLUMN SIZE_MAX

typedef struct np_table {
    np_draft *draft;
    np_dialect dialect;
    size_t width; /* of the header, or else of the first row */
    bool has_header;
    np_span names[NP_MAX_COLUMNS]; /* terminated, and kept as long as the record */
    bool numeric[NP_MAX_COLUMNS];  /* in most of the first rows */
    bool has_dictionaries;
    bool verbatim; /* else a no-break space in a cell becomes a space */
    char mark;     /* the decimal mark; 0 until something shows it */
    np_row row;
    char *joined; /* a row of several lines */
    size_t joined_capacity;
} np_table;

/* Reads up to the first row. Close the table whatever the status. */
nearpath_status np_table_open(np_draft *draft, np_header_test *is_header, bool needs_header,
                              np_table **table);
void np_table_close(np_table *table);

/* Looks ahead in the chosen columns for a number that shows the decimal mark. */
nearpath_status np_table_find_mark(np_table *table, const bool *columns);

/* Reads the next row that is not empty, a comment or the header again; at the end it has no cells.
 * The cells are valid until the next call. */
nearpath_status np_table_next(np_table *table);

/* Sets an attribute's value from a cell, in whatever way the table spells its numbers. */
nearpath_status np_table_value(np_table *table, np_attribute *attribute, np_span cell);

/* Parses a number that is spelt plainly and cannot be meant otherwise. */
static inline bool np_table_plain_number(const np_table *table, np_span cell,
                                         nearpath_number *number) {
    return (table->mark == '.' || !np_span_has(cell, '.')) &&
           !nearpath_number_parse(cell.at, cell.length, number, NULL);
}

/* Whether a cell announces a row of sums; and the fact that the current row is left out as one. */
bool np_is_total(np_span cell);
nearpath_status np_table_note_total(const np_table *table);

/* Refuses the current row for having too many cells, or too few. */
nearpath_status np_table_refuse_width(const np_table *table);

/* The first column whose name ranks best among `choices`, perhaps followed by a word such as "id"
 * or "node" if `loosely`. */
size_t np_find_column(const np_span *names, size_t count, const char *choices, bool loosely);

#endif
