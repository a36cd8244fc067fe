/* The staircase with evenly spaced steps: a table of doubles a vertex, indexed by length. */
#ifndef NP_ENGINES_STAIRCASE_DENSE_H
#define NP_ENGINES_STAIRCASE_DENSE_H

#include "engines/engine.h"

typedef struct np_grid {
    /* Weights are rounded to the nearest multiple of this. slack / unit is below 2^50. */
    np_length unit;
    double rate; /* of the tilt that keeps the cells in range; >= 0 */
    double loss; /* the tilted probability that may be left out, and allowed for in the bounds */
} np_grid;

/* ln(upper / lower) at the last limit, or INFINITY. */
typedef struct np_gaps {
    double found;
    double smooth; /* what it would be if the count grew evenly, at the tilt's rate */
} np_gaps;

/* Narrows the intervals of the curve, whose last limit is the view's slack. Any grid gives true
 * bounds. */
nearpath_status np_dense_pass(const np_problem *view, np_grid grid, np_run *run, np_curve curve,
                              np_gaps *gaps);

#endif
