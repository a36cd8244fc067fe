/* Staircases: bounds on F(x), the mass of the paths to one vertex with a length of at most x. */
#ifndef NP_ENGINES_STAIRCASE_STEPS_H
#define NP_ENGINES_STAIRCASE_STEPS_H

#include "engines/staircase/tasks.h"
#include "engines/sweep/sweep.h"
#include "graph/wide_mass.h"

/* From this length up to the next step's, lower <= F / 2^exponent <= upper, but for rounding. F is
 * 0 before the first step. The length is that of a real path. */
typedef struct __attribute__((packed, aligned(8))) np_step {
    np_length length;
    double lower, upper; /* in a finished staircase, upper is in [1, 2) */
    int64_t exponent;
} np_step;

/* Holds only at the lengths that a limit can ask about: from the tightest limit less the longest
 * suffix, to the slack less the shortest. One array of the run; NULL if it has no steps. */
typedef struct np_stairs {
    size_t size;
    size_t roundings; /* the most that a path's mass has met */
    np_step steps[];
} np_stairs;

/* The number of steps with a length of at most `length`. */
size_t np_stairs_rank(const np_stairs *stairs, np_length length);

/* A step at x swallows those after it until the upper bound has grown by `ratio` times itself, or
 * by about 2^(base + slope * x) if that is more. Any values give true bounds. */
typedef struct np_thinning {
    double ratio, base, slope;
} np_thinning;

/* The staircases of the first `count` vertices of a sweep. */
typedef struct np_stair_sweep {
    np_sweep_view view;
    uint32_t count;
    np_length tightest;
    bool keep; /* staircases outlive their last use */
    np_thinning thinning;
    double *bases; /* NULL, or for each vertex what to add to the base */
    np_stairs **stairs;
} np_stair_sweep;

/* Makes them all, in place of any from before. Takes an np_stair_sweep. */
np_task np_stair_sweep_build;

/* Frees the staircases alone. */
void np_stair_sweep_clear(np_stair_sweep *sweep, np_run *run);

#endif
