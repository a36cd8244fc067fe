/* A table as people save it, read row by row: open it, let it find the decimal mark, and call
 * np_table_next until the row has no cells. Rows may differ in width; that is the caller's to
 * refuse. Every failure names the file and the line. */
#ifndef NP_FORMATS_TABLE_TABLE_H
#define NP_FORMATS_TABLE_TABLE_H

#include "base/error.h"
#include "formats/table/headings.h"
#include "formats/table/layout.h"
#include "formats/table/spelling.h"
#include "formats/text/text.h"

#define NP_TABLE_OPTIONS "delimiter decimal header skip comment missing"

/* A problem that reads a table takes these options by listing them among its own. */
// clang-format off
#define NP_TABLE_OPTION_HELP                                                                       \
    {"delimiter", "CHAR", "what separates the cells of a table: a character, tab or space"},       \
    {"decimal", "MARK", "the decimal mark of a table: point or comma"},                            \
    {"header", "yes|no", "whether the first row of a table names its columns"},                    \
    {"skip", "N", "leave out the first N lines of a table"},                                       \
    {"comment", "MARK", "what starts a comment in a table, or none"}
// clang-format on

/* What the caller expects of a table. The options overrule it. */
typedef struct np_table_form {
    np_header_test *is_header; /* NULL if no heading is known; lines above a header are left out */
    np_header_wish header;
    char delimiter; /* 0 if it is to be found */
} np_table_form;

typedef struct np_table {
    np_text *text;
    const np_settings *settings;
    np_run *run;
    nearpath_record *record; /* for facts and warnings */
    np_dialect dialect;
    size_t width; /* of the header, or else of the first row */
    bool has_header;
    np_span names[NP_MAX_COLUMNS]; /* terminated, and kept as long as the record */
    bool numeric[NP_MAX_COLUMNS];  /* in most of the first rows */
    bool has_dictionaries;
    bool verbatim; /* else a no-break space in a cell becomes a space */
    char mark;     /* the decimal mark; 0 until something shows it */
    np_row row;
    np_pool previewed; /* holds the names where there is no record */
    char *joined;      /* a row of several lines */
    size_t joined_capacity;
} np_table;

/* What the options say; the delimiter is 0 if they leave it open. */
np_dialect np_given_dialect(const np_settings *settings);
uint64_t np_lines_to_skip(const np_settings *settings);

/* Reads up to the first row. Close the table whatever the status. */
nearpath_status np_table_open(np_text *text, const np_settings *settings, np_run *run,
                              nearpath_record *record, np_table_form form, np_table **opened);

/* Finds the header, if there is one, and the rows below it, but uses none of the text up. Such a
 * table has no record, and can only be looked at and closed. */
nearpath_status np_table_preview(np_text *text, const np_settings *settings, np_run *run,
                                 np_header_test *is_header, np_table **opened, np_sample *body);
void np_table_close(np_table *table);

/* Looks ahead in the chosen columns, or in all if NULL, for a number that shows the decimal mark.
 */
nearpath_status np_table_find_mark(np_table *table, const bool *columns);

/* Reads the next row that is not empty, a comment or the header again; at the end it has no cells.
 * The cells are valid until the next call. */
nearpath_status np_table_next(np_table *table);

bool np_table_repeats_header(const np_table *table);

/* Parses a cell, or a part of one, in whatever way the table spells its numbers. A failure says
 * `what` it should be. */
nearpath_status np_table_number(np_table *table, np_span cell, const char *what,
                                nearpath_number *number);

/* Gives a number in the plain spelling, perhaps in `text`, and any other cell as it is. */
nearpath_status np_table_respell(np_table *table, np_span cell, char text[NP_SPELLING_TEXT],
                                 np_span *plain);

/* Parses a number that is spelt plainly and cannot be meant otherwise. */
static inline bool np_table_plain_number(const np_table *table, np_span cell,
                                         nearpath_number *number) {
    return (table->mark == '.' || !np_span_has(cell, '.')) &&
           !nearpath_number_parse(cell.at, cell.length, number, NULL);
}

/* Records that the current row is left out as a row of sums. */
nearpath_status np_table_note_total(const np_table *table);

/* Refuses the current row for having too many cells, or too few. */
nearpath_status np_table_refuse_width(const np_table *table);

/* Refuses it for having more cells than any table may. */
nearpath_status np_table_refuse_too_wide(const np_table *table);

#define NP_TABLE_FACT(table, ...)                                                                  \
    (np_facts_add(&(table)->record->facts, __VA_ARGS__) ? NEARPATH_OK                              \
                                                        : NP_OUT_OF_MEMORY((table)->run->error))

/* Adds a warning that names the file. */
#define NP_TABLE_WARN(table, format, ...)                                                          \
    (np_record_warn((table)->record, "%s: " format, np_text_name((table)->text), __VA_ARGS__)      \
         ? NEARPATH_OK                                                                             \
         : NP_OUT_OF_MEMORY((table)->run->error))

#endif
