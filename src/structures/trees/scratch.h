/* Arrays of a run that are taken one by one, checked once, and released together. */
#ifndef NP_STRUCTURES_TREES_SCRATCH_H
#define NP_STRUCTURES_TREES_SCRATCH_H

#include "base/run.h"

/* Starts as {.run = run}. */
typedef struct np_scratch {
    np_run *run;
    void *latest;
    bool refused;
} np_scratch;

/* A zeroed array; NULL if this or an earlier one was refused. */
void *np_scratch_array(np_scratch *scratch, size_t count, size_t size);
void np_scratch_release(np_scratch *scratch);

static inline nearpath_status np_scratch_status(const np_scratch *scratch) {
    return scratch->refused ? np_run_refused(scratch->run) : NEARPATH_OK;
}

#endif
