/* The generating function of the spanning trees or the arborescences of a network, under one
 * criterion. */
#ifndef NP_ENGINES_LAPLACIAN_TREES_H
#define NP_ENGINES_LAPLACIAN_TREES_H

#include "engines/laplacian/pairs.h"

typedef struct np_trees {
    np_generating base;
    np_circuit circuit;
    np_length reduced_for; /* the slack that the circuit's weights were made for */
    np_pairs pairs;
    uint64_t *turns;     /* of each edge: -weight / period */
    uint64_t limit_turn; /* (slack + base) / period */
} np_trees;

/* It must stay where it is. Release it whatever the status. Unless the circuit turns out to be
 * empty, it is ready for np_invert_curve. */
nearpath_status np_trees_make(const np_problem *problem, np_run *run, np_trees *trees);
void np_trees_release(np_trees *trees);

/* The step `evaluate`. */
nearpath_status np_trees_evaluate(np_generating *base, const np_block *blocks, size_t count,
                                  np_phasors *phasors);

#endif
