/* The fast lane of an edge list. It reads rows straight from the buffer for as long as they are
 * plain, and leaves the first that is not to the general code, which alone reports bad rows. */
#ifndef NP_LANE_H
#define NP_LANE_H

#include "formats/tables/table.h"

typedef enum np_use { NP_UNUSED, NP_TAIL, NP_HEAD, NP_VALUE } np_use;

typedef struct np_lane {
    np_table *table;
    uint8_t uses[NP_MAX_COLUMNS];            /* an np_use, by column */
    nearpath_number *values[NP_MAX_COLUMNS]; /* where each NP_VALUE goes */
} np_lane;

/* Adds the edges of the plain rows that come next, which may be none. */
nearpath_status np_lane_run(const np_lane *lane);

#endif
