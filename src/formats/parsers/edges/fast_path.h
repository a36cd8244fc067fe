/* The fast path of an edge list. It reads rows straight from the buffer for as long as they are
 * plain, and leaves the first that is not to the general code, which alone reports bad rows. */
#ifndef NP_FORMATS_PARSERS_EDGES_FAST_PATH_H
#define NP_FORMATS_PARSERS_EDGES_FAST_PATH_H

#include "formats/graph/tabular.h"

typedef enum np_use { NP_UNUSED, NP_TAIL, NP_HEAD, NP_VALUE } np_use;

typedef struct np_fast_path {
    np_draft *draft;
    np_table *table;
    bool whole_names;                        /* "2.0" names the vertex "2" */
    uint8_t uses[NP_MAX_COLUMNS];            /* an np_use, by column */
    nearpath_number *values[NP_MAX_COLUMNS]; /* where each NP_VALUE goes */
} np_fast_path;

/* Adds the edges of the plain rows that come next, which may be none. */
nearpath_status np_fast_path_run(const np_fast_path *fast);

#endif
