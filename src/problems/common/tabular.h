/* The inputs of problems when they come as tables. The table reader finds the delimiter and the
 * decimal mark; lists and matrices are then rewritten as plain words, line for line, so that a
 * problem needs one parser and its messages still name the right lines. */
#ifndef NP_PROBLEMS_COMMON_TABULAR_H
#define NP_PROBLEMS_COMMON_TABULAR_H

#include "formats/table/table.h"
#include "formats/text/excerpt.h"

// clang-format off
#define NP_DECIMAL_OPTION_HELP {"decimal", "MARK", "the decimal mark of a table: point or comma"}
#define NP_LIST_OPTION_HELP                                                                        \
    {"column", "NAME", "the column of a table to read, by its heading or its number"},             \
    NP_TABLE_OPTION_HELP
// clang-format on

/* Whether an option was given that only a table has a use for. */
bool np_tabular_declared(const np_settings *settings);

/* Close the table with np_tabular_close, whatever the status. */
nearpath_status np_tabular_open(const np_excerpt *excerpt, const np_settings *settings, np_run *run,
                                nearpath_record *record, np_table_form form, np_table **table);
void np_tabular_close(np_table *table);

/* The next row, if it fits the header and is no row of sums. */
nearpath_status np_tabular_next(np_table *table);

/* The column that an option's value names by its heading, or by its number from 1. */
nearpath_status np_tabular_named_column(const np_table *table, const np_excerpt *option,
                                        np_span name, size_t *column);

/* Rewrites a matrix that has commas, semicolons or quotes. The new text is kept in `pool`. */
nearpath_status np_tabular_matrix(np_excerpt *matrix, const np_settings *settings, np_run *run,
                                  np_pool *pool);

typedef struct np_list_form {
    /* Reads a plain list. It is called again if the list turns out to be a table. */
    nearpath_status (*parse)(const np_excerpt *list, np_run *run, nearpath_record *record);
    /* Whether a word can be an item; NULL for a list of numbers. */
    bool (*is_item)(np_span word, const nearpath_record *record);
    const char *headings; /* those that a column of items usually has, between spaces */
} np_list_form;

/* Reads a list that is plain, or one column of a table. */
nearpath_status np_tabular_list(const np_excerpt *list, const np_list_form *form,
                                const np_settings *settings, np_run *run, nearpath_record *record);

#endif
