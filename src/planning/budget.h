/* Superseded by base/attempt.h. */
#ifndef NP_PLANNING_BUDGET_H
#define NP_PLANNING_BUDGET_H

#include "base/attempt.h"

static inline double np_budget_begin(np_run *run, double work) {
    double outer = run->work_limit;
    run->work_limit = fmin(outer, run->work + work);
    return outer;
}

static inline bool np_is_setback(nearpath_status status) {
    return status == NEARPATH_GAVE_UP || status == NEARPATH_MEMORY_LIMIT;
}

#endif
