/* The staircase with evenly spaced steps: a table of doubles a vertex, indexed by length. */
#ifndef NP_STAIRCASE_DENSE_H
#define NP_STAIRCASE_DENSE_H

#include "engines/engine.h"

/* Of carrying one cell along one edge. */
#define NP_DENSE_CELL_WORK 0.4

typedef struct np_grid {
    /* Lengths are counted in this unit. Above 1, one table with the weights rounded up gives the
     * lower bounds, and one with them rounded down the upper. slack / unit is below 2^50. */
    np_length unit;
    double rate; /* of the tilt that keeps the cells in range; >= 0 */
    double loss; /* the tilted probability that may be left out, and added to the upper bounds */
    double work; /* a guess */
} np_grid;

/* Narrows the intervals of the curve, whose last limit is the view's slack. Any grid gives true
 * bounds. `*gap` is ln(upper / lower) of those found for the last limit, or INFINITY. */
nearpath_status np_dense_pass(const np_problem *view, np_grid grid, np_run *run, np_curve curve,
                              double *gap);

#endif
