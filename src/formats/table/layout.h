/* Works out from the start of a table what separates its cells, and where its header is. */
#ifndef NP_FORMATS_TABLE_LAYOUT_H
#define NP_FORMATS_TABLE_LAYOUT_H

#include "formats/table/cells.h"
#include "formats/text/text.h"

/* Whether a row has the names that the kind of table is known by. */
typedef bool np_header_test(const np_row *row);

typedef enum np_header_wish { NP_HEADER_UNKNOWN, NP_HEADER_YES, NP_HEADER_NO } np_header_wish;

typedef struct np_layout {
    np_dialect dialect;
    np_span header;   /* its text and what follows; `at` is NULL if there is none */
    np_span body;     /* all after the header */
    np_span doubtful; /* if not empty, starts a row that may or may not be the header */
    np_span suspect;  /* if not empty, starts a row that is taken for data on thin evidence */
} np_layout;

/* A delimiter of 0 is to be found. `row` is scratch space. */
np_layout np_layout_find(np_sample sample, np_dialect dialect, np_header_wish wish,
                         np_header_test *is_header, np_row *row);

#endif
