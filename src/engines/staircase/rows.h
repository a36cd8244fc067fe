/* Lists of steps: a mass at a tuple of lengths.
 *
 * In lexicographic order, the steps that agree on all but the last length form a row. A row is one
 * staircase, the paper's tau as a function of the count at one choice of budgets. A step has two
 * masses, since thinning moves a path's lower mass to longer lengths only, and its upper mass to
 * shorter ones. */
#ifndef NP_ENGINES_STAIRCASE_ROWS_H
#define NP_ENGINES_STAIRCASE_ROWS_H

#include "engines/staircase/tasks.h"
#include "number/bound.h"
#include "number/length.h"
#include "number/wide.h"

/* A step is one word for each length, and then one for each mass, by np_rounding. Both masses are
 * above 0 and normalised. */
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

enum { NP_STEPS_PER_POLL = 1 << 14 };

static inline np_word *np_step_at(const np_steps *steps, size_t index) {
    return steps->words + index * (steps->lengths + 2);
}

static inline bool np_steps_reserve(np_steps *steps, size_t count, np_meter *meter) {
    meter->refused |= !np_run_reserve(meter->run, (void *)&steps->words, &steps->capacity, count,
                                      (steps->lengths + 2) * sizeof(np_word));
    return !meter->refused;
}

/* For a loop over steps: books `work` a step at every so many, and says whether to go on. */
static inline bool np_steps_poll(np_meter *meter, size_t index, size_t count, double work) {
    size_t left = count - 1 - index;
    return left % NP_STEPS_PER_POLL ||
           np_meter_spend(
               meter, work * (double)(index < NP_STEPS_PER_POLL ? index + 1 : NP_STEPS_PER_POLL));
}

/* Fast where the steps come in a few sorted runs. May exchange the two lists' storage. */
bool np_steps_sort(np_steps *steps, np_steps *spare, np_meter *meter);

/* A step's Chernoff weight is its upper mass times 2^(power - slopes . lengths). That bounds what
 * the paths through the step add to the count, in a unit of the caller's choice. */
typedef struct np_row_rule {
    double growth; /* a run of steps may add this share to the mass before it in its row... */
    double error;  /* ...or have a Chernoff weight of its row's share of this */
    double loss;   /* the Chernoff weight of the steps that may be dropped */
    double power;
    const double *slopes; /* NULL: no Chernoff weights, and so neither error nor loss */
} np_row_rule;

typedef struct np_step_note np_step_note;

/* Starts as {0}; release `notes` with np_run_free. */
typedef struct np_row_thinner {
    np_step_note *notes;
    size_t capacity;
    double lost;      /* the Chernoff weight of all steps dropped so far */
    double additions; /* the most that a mass met in the last call */
} np_row_thinner;

/* Joins the equal steps of a sorted list, drops the lightest, and thins each row. */
bool np_steps_thin(np_steps *steps, const np_row_rule *rule, np_row_thinner *thinner,
                   np_meter *meter);

#endif
