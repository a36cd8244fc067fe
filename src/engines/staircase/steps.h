/* Staircases: bounds on F(x), the mass of the paths to one vertex with a length of at most x. */
#ifndef NP_ENGINES_STAIRCASE_STEPS_H
#define NP_ENGINES_STAIRCASE_STEPS_H

#include "engines/staircase/tasks.h"
#include "engines/staircase/thin.h"
#include "engines/sweep/sweep.h"
#include "graph/wide_mass.h"

/* Holds only at the lengths that a limit can ask about: from the tightest limit less the longest
 * suffix, to the slack less the shortest. One array of the run; NULL if it has no steps. */
typedef struct np_stairs {
    size_t size;
    size_t roundings; /* the most that a path's mass has met */
    np_step steps[];
} np_stairs;

/* The number of steps with a length of at most `length`. */
size_t np_stairs_rank(const np_stairs *stairs, np_length length);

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
