/* Passes of staircases under several limits: one for each tuple of budgets that occurs. */
#ifndef NP_ENGINES_STAIRCASE_ROW_PASSES_H
#define NP_ENGINES_STAIRCASE_ROW_PASSES_H

#include "engines/staircase/budgets.h"
#include "engines/staircase/promise.h"
#include "engines/staircase/rows.h"
#include "engines/sweep/sweep.h"

typedef struct np_row_table {
    np_steps steps;
    double roundings; /* the most that a mass has met */
    /* For a join, a step's last length moves to the front, and the steps are sorted again. Beyond
     * the cut, a single budget is replaced by its place among these, which ascend. */
    np_length *budgets;
    size_t rows;
} np_row_table;

typedef struct np_row_passes np_row_passes;

/* The sweep from one end. Arrays are by its own vertex numbers. */
typedef struct np_row_sweep {
    const np_row_passes *passes;
    const struct np_row_sweep *other;
    np_sweep_view view;
    np_wide *sums; /* of mass * e^(-rates . lengths) over the paths from this end */
    np_row_table *tables;
    uint32_t end; /* the first vertex that gets no table */
    np_steps steps, spare;
    np_row_thinner thinner;
} np_row_sweep;

struct np_row_passes {
    np_run *run;
    np_problem view; /* in cells; the criterion along which staircases run is the last */
    np_budget budgets[NP_MAX_CRITERIA];
    double slopes[NP_MAX_CRITERIA]; /* the rates for a cell, over ln 2 */
    double anchors;                 /* slopes . limits */
    double roots;                   /* the sum of the roots of the vertices' tilted probabilities */
    bool thins, stretched;
    np_row_sweep sweeps[2];
    double work; /* a guess at a pass, on the high side */
    /* The next pass widens the bounds by at most about `coarseness` times the greater of the count
     * and `guess`. Thinning may use `boost` times the guess, since the Chernoff weight of an error
     * overstates it by the chance of meeting the budgets. */
    double coarseness, boost;
    np_bound guess;
};

/* Rounds the budgets by the run's delta. Any rates give true bounds. Close the passes whatever the
 * status. */
nearpath_status np_row_passes_open(const np_problem *problem, const double *rates, np_run *run,
                                   np_row_passes *passes);
void np_row_passes_close(np_row_passes *passes);

/* `*rounding` is the relative error that the bounds allow for. */
nearpath_status np_row_passes_run(np_row_passes *passes, np_promise *found, double *rounding);

/* ---- Between the sweeps and their join ---- */

enum { NP_SURE, NP_POSSIBLE };

/* The masses, by np_rounding, of the paths that meet the limits surely or possibly. */
typedef struct np_row_sums {
    np_wide masses[2][2];
    double roundings;
} np_row_sums;

#define NP_NO_ROW_SUMS                                                                             \
    ((np_row_sums){.masses = {{NP_WIDE_ZERO, NP_WIDE_ZERO}, {NP_WIDE_ZERO, NP_WIDE_ZERO}}})

/* Readies a table before or beyond the cut for a join. */
bool np_row_table_transpose(np_row_table *table, bool beyond, np_steps *spare, np_meter *meter);

/* From the target's table if one sweep has them all, and otherwise across the cut. */
nearpath_status np_row_join(const np_row_passes *passes, np_row_sums *sums);

#endif
