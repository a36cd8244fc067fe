/* Bounds on E[g] from rounds of walks, divided among threads and ranks. */
#ifndef NP_ENGINES_SAMPLING_ESTIMATOR_H
#define NP_ENGINES_SAMPLING_ESTIMATOR_H

#include "engines/sampling/betting.h"
#include "engines/sampling/walker.h"

/* Starts with its walker, its first stream and the start of its betting, and the rest 0. */
typedef struct np_estimator {
    const np_walker *walker;
    uint64_t stream; /* the next of the run's seed */
    np_betting betting;
    double work;
} np_estimator;

/* Walks about `wanted` more paths, but no more than so far, nor than a moment's work. A round that
 * is cut short counts for nothing. */
nearpath_status np_estimator_round(np_estimator *estimator, double wanted, np_run *run);

#endif
