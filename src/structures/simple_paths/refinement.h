/* A sequence of ever better tables for one corridor. Each takes its memory and its cells from the
 * pilot of the one before, and costs about twice as much. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_REFINEMENT_H
#define NP_STRUCTURES_SIMPLE_PATHS_REFINEMENT_H

#include "structures/simple_paths/pilot.h"

/* What the walks are for: a number of paths, or a count. */
typedef struct np_walk_goal {
    double draws;
    double width, risk; /* as for an np_betting; a width of 0 is no count */
} np_walk_goal;

/* Starts with its corridor, which has nodes, and its memory; the rest is 0. Both outlive it. */
typedef struct np_refinement {
    const np_corridor *corridor;
    np_walk_memory *memory;
    np_walk_limit surrogate;
    np_walk_table table; /* the best so far; without entries if there is none */
    np_pilot pilot;      /* of that table */
    unsigned rounds;
    double work, round_work; /* of all rounds, and of the last */
    double gain;             /* by how much the last rounds lowered the logarithm of the total */
    double growth;           /* the part by which the next round lets the memory grow */
    bool finished;           /* no better table can be had */
} np_refinement;

/* Makes better tables until the goal would cost about as much as another one, or the refinement
 * has had `budget` work in all, or there is no hope of getting the goal within `patience`. A table
 * that cannot be made is no failure. */
nearpath_status np_refine(np_refinement *refinement, np_walk_goal goal, double budget,
                          double patience, np_run *run);

/* The work that the goal would take with the present table, by its pilot; may be INFINITY. */
double np_goal_work(const np_refinement *refinement, np_walk_goal goal);

void np_refinement_release(np_refinement *refinement, np_run *run);

/* Random streams, from the first of which each use counts up. Draws for the user start at 0. */
#define NP_PILOT_STREAMS ((uint64_t)1 << 61)
#define NP_COUNT_STREAMS ((uint64_t)1 << 62)

#endif
