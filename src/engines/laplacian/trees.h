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
    double period;
    uint64_t *turns;     /* of each edge: -weight / period */
    uint64_t limit_turn; /* (slack + base) / period */
} np_trees;

/* It must stay where it is. Release it whatever the status. Unless the circuit turns out to be
 * empty, it is ready for np_invert_curve. */
nearpath_status np_trees_make(const np_problem *problem, np_run *run, np_trees *trees);
void np_trees_release(np_trees *trees);

/* As `evaluate`, with no determinants: each value is 0, and its radius is the pairs' bound. It
 * books no work. */
nearpath_status np_trees_dismiss(const np_trees *trees, const np_block *blocks, size_t count,
                                 np_phasors *phasors);

/* The pairs' bound under which a frequency of this block needs no determinant. */
double np_trees_tolerance(const np_trees *trees, np_block block, uint32_t place);

/* Sent between ranks as three doubles. */
typedef struct np_ball {
    double real, imaginary, radius;
} np_ball;

/* phi, from one lane of a complex elimination. The radius may be infinite, or not a number. */
np_ball np_trees_value(const np_trees *trees, const np_elimination *pass, size_t lane);

/* After the reverse pass too: the radius of phi times an edge's complex share, which is the part of
 * phi that comes from the trees with that edge. */
double np_trees_edge_radius(const np_elimination *pass, size_t lane);

/* The step `evaluate`. */
nearpath_status np_trees_evaluate(np_generating *base, const np_block *blocks, size_t count,
                                  np_phasors *phasors);

#endif
