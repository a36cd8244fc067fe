/* Bounds on the mean of g less a control variate, from rounds of walks under two limits. */
#ifndef NP_ENGINES_SAMPLING_RESIDUALS_H
#define NP_ENGINES_SAMPLING_RESIDUALS_H

#include "engines/sampling/betting.h"
#include "engines/sampling/control.h"
#include "engines/sampling/walker.h"

/* Starts with its walker, its two controls, their range and the betting's risk, and the rest 0. */
typedef struct np_residuals {
    const np_walker *walker;
    const np_control *controls;
    double range;
    np_betting betting; /* on 1/2 + residual / range, always about the centre 1/2 */
    uint64_t stream;    /* the next of the run's seed */
} np_residuals;

/* Aims the stakes at bounds of this half-width, and estimates how many more walks that takes. */
double np_residuals_aim(np_residuals *residuals, double width);

/* Walks about `wanted` more paths, but no more than so far, nor than a moment's work.
 * NEARPATH_GAVE_UP if one meets the slacks but not the sure slacks. That round counts for nothing,
 * so the bounds are the same for both pairs of limits, and hold for both. */
nearpath_status np_residuals_round(np_residuals *residuals, double wanted, np_run *run);

/* The sum over the walker's paths of mass * e^(rates.y) * residual lies between these, in units of
 * its sum_upper. They may be infinite. */
void np_residuals_bounds(const np_residuals *residuals, double *lower, double *upper);

#endif
