/* The tilted path sum at many frequencies: all that the spectral engine asks of the graph.
 *
 * With periods W1 and W2, and y = slack - length for each of one or two criteria,
 *     phi(j1, j2) = sum over paths of P * e^(2 pi i (j1 y1 / W1 + j2 y2 / W2)),
 * where P is the product of the tilt's stored factors. */
#ifndef NP_ENGINES_SPECTRAL_TRANSFORM_H
#define NP_ENGINES_SPECTRAL_TRANSFORM_H

#include "engines/tilt/tilt.h"

/* Frequencies are evaluated in blocks of consecutive j1. */
enum { NP_BLOCK = 128 };

typedef struct np_block {
    int64_t first;  /* j1 runs from here; either sign */
    int64_t second; /* j2; 0 with one criterion */
    /* How many of the block's frequencies are wanted. The cost grows in steps of 8. */
    uint32_t count;
    /* The pass may stop early, and answer 0, once it has proved |phi| to be at most this. */
    double tolerance;
} np_block;

/* The true value is within `radius` of (real, imaginary), every rounding error included. */
typedef struct np_phasors {
    double real[NP_BLOCK], imaginary[NP_BLOCK], radius[NP_BLOCK];
    double work; /* what the block took */
} np_phasors;

typedef struct np_transform np_transform;

/* Keeps nothing of the problem or the tilt. Periods are positive, one for each criterion. */
nearpath_status np_transform_new(const np_problem *problem, const np_tilt *tilt,
                                 const np_length *periods, np_run *run, np_transform **transform);
void np_transform_free(np_transform *transform, np_run *run);

/* Fills one np_phasors for each block, on the run's threads and ranks, and books the work. The
 * values do not depend on how many there are of either. They are of no use unless the status is
 * NEARPATH_OK, so ask for a few hundred blocks at a time, and see np_run_afford. */
nearpath_status np_transform_evaluate(const np_transform *transform, np_run *run,
                                      const np_block *blocks, size_t count, np_phasors *phasors);

#endif
