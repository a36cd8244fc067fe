/* Runs independent parts of a call side by side, each under a run of its own. */
#ifndef NP_BASE_PARTS_H
#define NP_BASE_PARTS_H

#include "base/run.h"

enum { NP_MOST_PARTS_OF_A_RUN = 8 };

/* A part frees all that it takes from its run. */
typedef nearpath_status np_run_part(void *context, size_t index, np_run *run);

/* Runs every part, and books their work. Each may use all the work that is left, so no result
 * depends on the number of threads. Only so many run at once as can have `bytes_each`, and in a
 * cluster only one. The status is the first failure, with a stop taken before NEARPATH_GAVE_UP. */
nearpath_status np_run_parts(np_run *run, size_t count, size_t bytes_each, np_run_part *part,
                             void *context);

#endif
