/* The sampling engine for a caller that has chosen the rates already, and draws in bulk. */
#ifndef NP_ENGINES_SAMPLING_SAMPLING_H
#define NP_ENGINES_SAMPLING_SAMPLING_H

#include "engines/engine.h"

/* As np_sampling_count. */
nearpath_status np_sampling_count_at(const np_problem *problem, const double *rates, np_run *run,
                                     np_interval *interval);

/* The arguments and the result of one call of a sampler's `draw`. */
typedef struct np_try {
    np_random random;
    uint32_t *edges;
    uint32_t count;
} np_try;

enum { NP_MOST_TRIES = 64 };

/* Makes each try, with any sampler. Those of a tilted sampler go together, which is faster. */
void np_try_together(const np_sampler *sampler, np_try *tries, size_t count);

#endif
