/* The frequencies found so far for one limit, and the sandwich sums over them. */
#ifndef NP_ENGINES_SPECTRAL_SERIES_H
#define NP_ENGINES_SPECTRAL_SERIES_H

#include "engines/spectral/sandwich.h"
#include "engines/spectral/transform.h"

/* Starts as {0}. */
typedef struct np_series {
    np_phasors *blocks;
    size_t block_count, capacity;
} np_series;

/* Evaluates frequencies until it has `terms`, unless the work limit is seen to forbid that. What it
 * has stays valid whatever the status. */
nearpath_status np_series_extend(np_series *series, const np_transform *transform, int64_t terms,
                                 double tolerance, np_run *run);

/* The work that so many terms would still take, judging by the last block. */
double np_series_cost(const np_series *series, double terms);

/* low - error <= E[G(y - shift)] <= high + error, under the tilt's stored factors. */
typedef struct np_sums {
    double low, high, error;
} np_sums;

/* `turn` is np_turn_of the shift. The series has the sandwich's terms. */
nearpath_status np_series_sum(const np_series *series, const np_sandwich *sandwich, uint64_t turn,
                              np_run *run, np_sums *sums);

#endif
