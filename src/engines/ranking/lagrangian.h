/* A Lagrangian bound, which weighs all limits at once where each table of reach sees only its own.
 *
 * Charge a multiplier of at least 0 for each unit by which a path misses a limit, and pay it back
 * for each unit to spare. A qualifying path then costs no more than its length, so the cheapest
 * path to a vertex, limits or no limits, bounds the shortest qualifying one. Any multipliers will
 * do. */
#ifndef NP_ENGINES_RANKING_LAGRANGIAN_H
#define NP_ENGINES_RANKING_LAGRANGIAN_H

#include "graph/problem.h"

/* Starts as {0}; release `cheapest` with np_run_free. */
typedef struct np_lagrangian {
    /* Of each criterion: positive on its slack or negative on its floor. That of criterion 0 is 0.
     */
    double multiplier[NP_MAX_CRITERIA];
    double *cheapest; /* from the source to each vertex; NULL until the multipliers are found */
    double error;     /* bounds the rounding error of a bound */
} np_lagrangian;

/* Looks for the multipliers that raise the bound most, in some dozens of passes. */
nearpath_status np_lagrangian_find(np_lagrangian *dual, const np_problem *problem, np_run *run);

/* A lower bound on the length by criterion 0 of a path to `vertex` that meets the other criteria's
 * limits once `rest` is added to its lengths. */
np_length np_lagrangian_bound(const np_lagrangian *dual, const np_problem *problem, uint32_t vertex,
                              const np_length *rest);

#endif
