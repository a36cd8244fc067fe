/* The sampling engine, for a caller that has chosen the rates already. */
#ifndef NP_ENGINES_SAMPLING_SAMPLING_H
#define NP_ENGINES_SAMPLING_SAMPLING_H

#include "engines/engine.h"

/* As np_sampling_count. */
nearpath_status np_sampling_count_at(const np_problem *problem, const double *rates, np_run *run,
                                     np_interval *interval);

#endif
