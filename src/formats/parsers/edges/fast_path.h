/* The fast path of an edge list. It reads rows in batches for as long as they are plain, and leaves
 * the first that is not to the general code, which alone reports bad rows. */
#ifndef NP_FORMATS_PARSERS_EDGES_FAST_PATH_H
#define NP_FORMATS_PARSERS_EDGES_FAST_PATH_H

#include "formats/graph/draft.h"
#include "formats/parsers/edges/plain_rows.h"

typedef struct np_fast_path {
    np_draft *draft;
    np_row_form form;
    nearpath_number *values[NP_RECORD_CRITERIA + 1]; /* where the draft wants a row's values */
} np_fast_path;

/* Has the draft's attribute with this `value` read from a column. */
void np_fast_path_use(np_fast_path *fast, size_t column, nearpath_number *value);

/* Adds the edges of the plain rows that come next, which may be none. */
nearpath_status np_fast_path_run(const np_fast_path *fast);

#endif
