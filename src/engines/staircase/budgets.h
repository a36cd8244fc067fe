/* The lengths as the staircase for several limits sees them: in whole cells. */
#ifndef NP_ENGINES_STAIRCASE_BUDGETS_H
#define NP_ENGINES_STAIRCASE_BUDGETS_H

#include "graph/problem.h"

typedef struct np_range {
    np_length low, high;
} np_range;

static inline bool np_range_holds(np_range range, np_length value) {
    return value >= range.low && value <= range.high;
}

/* A path whose weights, each rounded down to whole cells, sum to a value in `sure` meets the
 * criterion's limits, and one whose sum is outside `possible` does not. */
typedef struct np_budget {
    np_length cell;
    np_length *cells;  /* of each edge */
    np_length longest; /* path, in cells */
    np_range sure, possible;
} np_budget;

/* How far delta lets a limit move: delta / (1 + delta) of the slack, rounded down. */
static inline np_length np_stretch(np_length slack, double delta) {
    return (np_length)(np_length_to_double(slack) * (delta / (1 + delta)) * (1 - 8 * NP_ROUNDOFF));
}

/* Takes cells so large that the two ranges differ by no more than np_stretch.
 * Release the budget whatever the status. */
nearpath_status np_budget_make(const np_problem *problem, size_t criterion, double delta,
                               np_run *run, np_budget *budget);
void np_budget_release(np_budget *budget, np_run *run);

#endif
