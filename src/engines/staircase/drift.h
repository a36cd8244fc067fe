/* How far rounding the weights moves the tilted paths. The errors of a path's edges mostly cancel,
 * so its drift grows as the root of the depth. */
#ifndef NP_ENGINES_STAIRCASE_DRIFT_H
#define NP_ENGINES_STAIRCASE_DRIFT_H

#include "engines/tilt/tilt.h"

/* For some steepness s that is at least the tilt's rate, the sum over all paths of
 * P * e^(s * (sign * drift - margin)) is at most `stray`. P is the product of a path's factors,
 * and its drift the sum of its residues. */
typedef struct np_margin {
    int64_t margin;
    double stray;
} np_margin;

/* Finds a small margin with a stray of about `wanted`, for a sign of 1 or -1. Each residue is at
 * most 1/2 in size, and within 4 roundings of the true one. The rate is at most 100. */
nearpath_status np_find_margin(const np_problem *problem, const np_tilt *tilt,
                               const double *residues, double sign, double wanted, np_run *run,
                               np_margin *found);

#endif
