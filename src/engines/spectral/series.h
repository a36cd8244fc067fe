/* The frequencies found so far for one limit, and the sandwich sums over them. */
#ifndef NP_ENGINES_SPECTRAL_SERIES_H
#define NP_ENGINES_SPECTRAL_SERIES_H

#include "engines/spectral/alias.h"
#include "engines/spectral/sandwich.h"

/* Starts as {0}. */
typedef struct np_series {
    np_phasors *blocks;
    size_t block_count, capacity;
} np_series;

/* Evaluates frequencies until it has `terms`, unless the work limit is seen to forbid that. What it
 * has stays valid whatever the status. */
nearpath_status np_series_extend(np_series *series, np_generating *function, int64_t terms,
                                 double tolerance);

/* The work that so many terms would still take, judging by the last block. */
double np_series_cost(const np_series *series, double terms);

/* The sums for E[G(y - shift)], where `turn` is np_turn_of the shift. The series has the
 * sandwich's terms. */
nearpath_status np_series_sum(const np_series *series, const np_sandwich *sandwich, uint64_t turn,
                              np_run *run, np_sums *sums);

#endif
