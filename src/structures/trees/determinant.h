/* Exact masses and shares of all trees of a network, by determinants in big integers. */
#ifndef NP_STRUCTURES_TREES_DETERMINANT_H
#define NP_STRUCTURES_TREES_DETERMINANT_H

#include "structures/trees/amount.h"

/* The network must have a tree, and its weights play no part. Unless `grades` is NULL it has one
 * for each edge, and only the trees of the least total grade count. Unless `total` is NULL it is
 * made exact. Unless `lower` is NULL, it and `upper` get the shares of the edges, rounded outward.
 * Gives up early on a block that would pass the work limit. */
nearpath_status np_trees_by_determinants(const np_problem *network, const int64_t *grades,
                                         np_run *run, np_interval *total, double *lower,
                                         double *upper);

/* ---- One block (blocks.h) ---- */

/* Of the network, the ends, masses and origins of the edges are read, and edge 0 is like any other.
 * The grades may be NULL. `numerators`, unless NULL, gets the mass of the trees through each edge,
 * in the units of the total. */
typedef struct np_block {
    np_problem network;
    int64_t *grades;
    np_amount total;
    mpz_t *numerators;
    size_t claimed; /* for the digits of both; the caller gives it back */
} np_block;

/* The primes found so far, which all blocks share. Starts as {0}; np_run_free the items. */
typedef struct np_primes {
    uint64_t *items;
    size_t count, capacity;
} np_primes;

/* By elimination modulo primes and the Chinese remainder theorem. The numbers start as 0. */
nearpath_status np_block_by_remainders(np_block *block, np_primes *primes, np_run *run);

#endif
