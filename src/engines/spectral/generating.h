/* A generating function: all that the spectral method asks of the objects that it counts.
 *
 * An object, such as a path or a tree, has a mass, and y = slack - length for each of one or two
 * criteria. The partition function at some rates is M = sum of mass * e^(rates.y). The tilt gives
 * each object a probability P, its share of M but for rounding, and with periods W1 and W2 the
 * characteristic function is
 *     phi(j1, j2) = sum of P * e^(2 pi i (j1 y1 / W1 + j2 y2 / W2)). */
#ifndef NP_ENGINES_SPECTRAL_GENERATING_H
#define NP_ENGINES_SPECTRAL_GENERATING_H

#include "engines/engine.h"
#include "engines/spectral/sandwich.h"
#include "engines/tilt/rates.h"

/* Frequencies are evaluated in blocks of consecutive j1. */
enum { NP_BLOCK = 128 };

typedef struct np_block {
    int64_t first;  /* j1 runs from here; either sign */
    int64_t second; /* j2; 0 with one criterion */
    uint32_t count; /* how many of the block's frequencies are wanted */
    /* A frequency may be answered with 0 once |phi| is proved to be at most this. */
    double tolerance;
} np_block;

/* The true value is within `radius` of (real, imaginary), every rounding error included. */
typedef struct np_phasors {
    double real[NP_BLOCK], imaginary[NP_BLOCK], radius[NP_BLOCK];
    double work; /* what the block took */
} np_phasors;

/* Each object that the tilt keeps has P * lower <= mass * e^(rates.y) <= P * upper. */
typedef struct np_partition {
    np_bound lower, upper;
    np_bound chernoff; /* at least M over all objects, and so at least the count */
    np_bound lost;     /* at least the part of M that was dropped */
} np_partition;

/* What brought the count at the slack to converge. It holds for any part of the objects too. */
typedef struct np_inversion {
    np_sandwich sandwich;
    np_partition partition;
    np_bound aliased;
    double tolerance; /* of its blocks */
} np_inversion;

/* An implementation embeds this as its first member. The steps from `tilt` to `evaluate` come in
 * the order below, and `reset` ends them, wherever they stopped. */
typedef struct np_generating np_generating;
struct np_generating {
    np_problem problem; /* a view, whose slack the engine lowers from point to point of a curve */
    np_run *run;

    /* As np_tilt_choose; only for one criterion. */
    nearpath_status (*saddle_point)(np_generating *self, np_moments *moments);
    /* Fixes P, and may drop objects whose P sum to about `budget` at most. */
    nearpath_status (*tilt)(np_generating *self, const double *rates, double budget,
                            np_partition *partition);
    /* An upper bound, perhaps infinite, on M at other rates, over the objects that are left. */
    nearpath_status (*bound)(np_generating *self, const double *rates, np_bound *upper);
    /* Periods are positive, one for each criterion. */
    nearpath_status (*compile)(np_generating *self, const np_length *periods);
    /* Fills one np_phasors for each block, on the run's threads and ranks, and books the work. The
     * values do not depend on how many there are of either. They are of no use unless the status
     * is NEARPATH_OK, so ask for a few hundred blocks at a time, and see np_run_afford. */
    nearpath_status (*evaluate)(np_generating *self, const np_block *blocks, size_t count,
                                np_phasors *phasors);
    void (*reset)(np_generating *self);
    /* Unless NULL, np_invert_curve calls this before `reset` when a point has converged. */
    nearpath_status (*converged)(np_generating *self, const np_inversion *inversion);
};

/* The spectral method for one criterion; otherwise as an np_curve_engine. */
nearpath_status np_invert_curve(np_generating *function, np_curve curve);

/* The same for two criteria without floors, at the rates of `covariance`, which are above 0. It is
 * fastest if the first criterion has the greater slack. */
nearpath_status np_invert_pair(np_generating *function, const np_covariance *covariance,
                               np_interval *interval);

#endif
