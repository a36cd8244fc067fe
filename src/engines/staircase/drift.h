/* How far rounding the weights moves the tilted paths. The errors of a path's edges mostly cancel,
 * so its drift grows as the root of the depth. */
#ifndef NP_ENGINES_STAIRCASE_DRIFT_H
#define NP_ENGINES_STAIRCASE_DRIFT_H

#include <math.h>

#include "engines/tilt/tilt.h"

/* Covers every underflow in a dense table, at 2^-1074 each, and the factors stored as 0. */
#define NP_UNDERFLOW 0x1p-700
/* The least tilted probability that a dense table takes care not to lose. */
#define NP_LEAST_LOSS 0x1p-600

/* One criterion's weights in whole units. A path's drift is the sum of its residues. */
typedef struct np_rounded {
    np_length unit;
    np_column weights;
    double *residues; /* true weight / unit - rounded weight */
    /* By np_rounding: a bound is read `offset` cells past a limit's own, and allows a tilted
     * probability of `stray` for the paths that drift further. */
    int64_t offset[2];
    double stray[2];
} np_rounded;

/* Rounds a criterion of the view to the nearest multiple of the unit. False if memory is refused.
 * Release `rounded` either way. */
bool np_round_weights(np_problem *view, size_t index, np_length unit, np_run *run,
                      np_rounded *rounded);
void np_rounded_release(np_rounded *rounded, np_run *run);

/* Sets small offsets whose strays are about `wanted` each. The tilt is that of the rounded view,
 * and its rates are not negative and sum to at most 100. */
nearpath_status np_allow_for_drift(const np_problem *view, const np_tilt *tilt, double wanted,
                                   np_run *run, np_rounded *rounded);

/* The two offsets of a path of this depth are about so many cells apart. An estimate. */
static inline double np_likely_margins(uint32_t depth) { return 1.6 * sqrt(depth) + 2; }

/* A unit below 2 would save nothing. */
static inline double np_usable_unit(double unit) { return unit < 2 ? 1 : floor(unit); }

#endif
