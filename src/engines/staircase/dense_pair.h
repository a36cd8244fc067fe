/* Dense tables under two upper limits. The cell (x, y) of a vertex holds the sum, over the paths
 * with those lengths between it and one end, of the products of the tilt's factors. */
#ifndef NP_ENGINES_STAIRCASE_DENSE_PAIR_H
#define NP_ENGINES_STAIRCASE_DENSE_PAIR_H

#include "engines/staircase/promise.h"
#include "engines/staircase/tasks.h"
#include "engines/sweep/sweep.h"

/* No limit may be more units than this. */
#define NP_MOST_PAIR_UNITS 0x1p30

typedef struct np_pair_grid {
    np_length units[2]; /* weights are rounded to the nearest multiples of these */
    double rates[2];    /* of the tilt; not negative */
    np_length stretch;  /* of the first limit */
    double loss; /* the tilted probability that may be left out, and allowed for in the bounds */
} np_pair_grid;

/* Any grid gives true bounds. `*smooth` is what ln(upper / lower) would be if the count grew
 * evenly, at the tilt's rates. */
nearpath_status np_dense_pair_pass(const np_problem *problem, const np_pair_grid *grid, np_run *run,
                                   np_promise *found, double *smooth);

/* ---- Between the sweeps and their join ---- */

/* The cells of one x, for y from `low` to `end` - 1. It is empty if low >= end. */
typedef struct np_pair_row {
    double *cells;
    int64_t low, end;
} np_pair_row;

/* The rows for x from `low` to `end` - 1, of which the first is rows[0]. */
typedef struct np_pair_table {
    np_pair_row *rows;
    int64_t low, end;
    int64_t least_y;
    void *arrays[2]; /* that hold the rows and the cells */
} np_pair_table;

enum { NP_PAIR_READINGS = 4 };

/* For each of some limits, the sum of P * e^(-rates . (limits - lengths)) over the paths within
 * them, where P is the product of a path's factors. */
typedef struct np_pair_readings {
    int64_t limits[NP_PAIR_READINGS][2];
    double sums[NP_PAIR_READINGS];
    double roundings; /* the most that the join adds to those of a path's term */
} np_pair_readings;

/* Vertices below `cut` have their tables in `before`, and the others, by their mirrored numbers, in
 * `after`. */
typedef struct np_pair_cut {
    const np_problem *problem;
    const double *factor, *rates;
    const np_pair_table *before, *after;
    uint32_t cut;
} np_pair_cut;

/* Sets the sums and the roundings. `work` is a guess. */
nearpath_status np_pair_join(const np_pair_cut *cut, double work, np_run *run,
                             np_pair_readings *readings);

#endif
