/* What a pass under several limits shows. The paper promises lower >= inner / (1 + eps) and
 * upper <= (1 + eps) * outer, where inner and outer are the counts with the limits of the budgets
 * moved in and out by their stretch. A pass bounds those counts too, so the promise is checked and
 * not presumed, and any heuristic may steer the pass. */
#ifndef NP_ENGINES_STAIRCASE_PROMISE_H
#define NP_ENGINES_STAIRCASE_PROMISE_H

#include "number/bound.h"

typedef struct np_promise {
    np_bound lower, upper; /* of the count */
    np_bound inner_upper, outer_lower;
} np_promise;

#endif
