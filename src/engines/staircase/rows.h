/* Lists of steps: a mass at a tuple of lengths.
 *
 * In lexicographic order, the steps that agree on all but the last length form a row. A row is one
 * staircase, the paper's tau as a function of the count at one choice of budgets. */
#ifndef NP_ENGINES_STAIRCASE_ROWS_H
#define NP_ENGINES_STAIRCASE_ROWS_H

#include "base/costs.h"
#include "base/run.h"
#include "number/length.h"
#include "number/wide.h"

/* A step is one word for each length, and then one for its mass. */
typedef union np_word {
    np_length length;
    np_wide mass;
} np_word;

/* Starts with its number of lengths, and the rest 0. */
typedef struct np_steps {
    size_t lengths;
    np_word *words;
    size_t count, capacity; /* in steps */
} np_steps;

static inline np_word *np_step_at(const np_steps *steps, size_t index) {
    return steps->words + index * (steps->lengths + 1);
}

static inline bool np_steps_reserve(np_steps *steps, size_t count, np_run *run) {
    return np_run_reserve(run, (void *)&steps->words, &steps->capacity, count,
                          (steps->lengths + 1) * sizeof(np_word));
}

/* Fast where the steps come in a few sorted runs. May exchange the two lists' storage. */
nearpath_status np_steps_sort(np_steps *steps, np_steps *spare, np_run *run);

/* What thinning did. Before it, the mass of a row up to any length was at least what it is now, and
 * at most 1 + loss times that. A mass went through no more than `additions` additions. */
typedef struct np_row_thinning {
    double loss, additions;
} np_row_thinning;

/* Joins the equal steps of a sorted list, and moves small ones to the next step of their row, for a
 * loss of about `allowance` at most. */
nearpath_status np_steps_thin(np_steps *steps, double allowance, np_run *run,
                              np_row_thinning *done);

#endif
