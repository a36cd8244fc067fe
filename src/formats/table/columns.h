/* Decides what a table is, an edge list or a task table, and which of its columns is which. The
 * headings propose and the first rows confirm: the two ends of edges share their names, a column of
 * predecessors names rows, and an id does not repeat. Where the rows contradict the headings, the
 * better reading is taken if it is clear, and else the table is refused. Where the evidence is
 * thin, the record gets a warning. */
#ifndef NP_FORMATS_TABLE_COLUMNS_H
#define NP_FORMATS_TABLE_COLUMNS_H

#include "formats/table/arrows.h"
#include "formats/table/excerpt.h"

/* Whether a row has the headings of tasks; and whether it has those or the headings of edges. */
bool np_heads_tasks(const np_row *row);
bool np_heads_graph(const np_row *row);

/* Whether the first row is such a header, whatever the delimiter. */
bool np_opens_with_header(np_sample sample);

/* Whether what comes next in the text is a task table. Uses none of the text up. */
nearpath_status np_holds_tasks(np_text *text, const np_settings *settings, np_run *run,
                               bool *tasks);

/* ---- Edge lists ---- */

typedef struct np_edge_columns {
    size_t ends[2];
    size_t arrow;     /* a column between the ends, or the one that holds both; or NP_NO_COLUMN */
    bool indexed;     /* the first column, which has no heading, counts the rows */
    bool whole_names; /* the vertices are whole numbers, so that "2.0" is "2" */
    bool free_names;  /* if those two both occur further down, they are two vertices */
} np_edge_columns;

nearpath_status np_find_edge_columns(np_table *table, np_edge_columns *columns);

/* The two columns that the option "ends" names; NP_NO_COLUMN if it is not set. */
nearpath_status np_find_given_ends(const np_table *table, size_t ends[2]);

/* ---- Task tables ---- */

typedef enum np_outline_kind {
    NP_NO_OUTLINE,
    NP_OUTLINE_LEVELS,  /* 1, 2, 2, 1 */
    NP_OUTLINE_CODES,   /* 1, 1.1, 1.2, 2 */
    NP_OUTLINE_PARENTS, /* each row names the one that it is part of */
    NP_OUTLINE_INDENTS  /* blanks before the titles */
} np_outline_kind;

/* Any of the columns but `key` and one of `links` may be NP_NO_COLUMN. */
typedef struct np_task_columns {
    size_t key, title;
    size_t links[2]; /* predecessors, successors */
    size_t outline;
    np_outline_kind outline_kind;
    bool outline_certain;                   /* else the rows have yet to bear it out */
    size_t summary;                         /* says yes or no */
    uint8_t duration_ranks[NP_MAX_COLUMNS]; /* 0 for other columns; the lowest is the best */
} np_task_columns;

nearpath_status np_find_task_columns(np_table *table, np_task_columns *columns);

/* The part of that which follows once the key and the links are known. */
void np_find_task_details(const np_excerpt *excerpt, np_task_columns *columns);

/* Whether a column has an empty cell, and otherwise mostly names rows by their `key`. */
bool np_looks_like_links(const np_excerpt *excerpt, size_t column, size_t key);

bool np_is_yes(np_span cell);

#endif
