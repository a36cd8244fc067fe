/* The pass from the source that all tilts of a DAG are made of. */
#ifndef NP_ENGINES_TILT_FORWARD_H
#define NP_ENGINES_TILT_FORWARD_H

#include "engines/tilt/tilt.h"
#include "number/wide.h"

/* Finds the sum of mass * e^(-rates.lengths) over all paths. Unless they are NULL, it also fills
 * the factor of each edge, and the mean and the deviation of the first criterion's length. */
nearpath_status np_tilt_forward(const np_problem *problem, const double *rates, np_run *run,
                                double *factor, np_moments *moments, np_wide *sum);

/* Completes a tilt, which has its rates and factors, from that sum. False if the rates are so large
 * that rounding swamps the bounds. */
bool np_tilt_complete(const np_problem *problem, np_wide sum, np_tilt *tilt);

/* A rate near the saddle point of a problem with one criterion, from one rough pass. Leaves `*rate`
 * alone if the graph is too wide for that. */
nearpath_status np_tilt_scan(const np_problem *problem, np_run *run, double *rate);

/* Loops over arrays are compiled a second time for wider vectors. Nothing is fused or reordered, so
 * both forms give the same bits. */
#ifdef __x86_64__
#define NP_WIDE_VECTORS __attribute__((target("avx2")))
#define NP_HAS_WIDE_VECTORS __builtin_cpu_supports("avx2")
#else
#define NP_WIDE_VECTORS
#define NP_HAS_WIDE_VECTORS false
#endif

#endif
