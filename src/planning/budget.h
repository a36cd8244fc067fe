/* Trying something that may turn out too dear. */
#ifndef NP_PLANNING_BUDGET_H
#define NP_PLANNING_BUDGET_H

#include <math.h>

#include "base/run.h"

/* Allows `work` more, within the limit already in force, which it returns for the caller to put
 * back. */
static inline double np_budget_begin(np_run *run, double work) {
    double outer = run->work_limit;
    run->work_limit = fmin(outer, run->work + work);
    return outer;
}

/* Whether something else is still worth trying after this status. */
static inline bool np_is_setback(nearpath_status status) {
    return status == NEARPATH_GAVE_UP || status == NEARPATH_MEMORY_LIMIT;
}

/* The most to stake on an attempt that may be hopeless: `work`, or, if the user has set a time
 * limit, enough for that to be what ends it. */
static inline double np_patience(const np_run *run, double work) {
    return fmax(work, 2e10 * run->options.seconds);
}

#endif
