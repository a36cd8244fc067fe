/* Dismisses frequencies without a determinant.
 *
 * Tilted spanning trees are a determinantal process, whose kernel P is the transfer current. So
 *     |phi(angle)| <= exp(-sum over pairs of edges of P(e, f)^2 (1 - cos(angle (w(e) - w(f))))).
 * Every term is positive, so any pairs will do, with lower bounds on their P^2.
 *
 * Arborescences have a bound of the same form, less a penalty; leaves.c derives it. */
#ifndef NP_ENGINES_LAPLACIAN_PAIRS_H
#define NP_ENGINES_LAPLACIAN_PAIRS_H

#include "engines/laplacian/circuit.h"

typedef struct np_pair {
    uint32_t edges[2];
    float coupling; /* at most P^2 */
} np_pair;

/* Roughly the strongest first. Starts as {0}. */
typedef struct np_pairs {
    np_pair *items;
    size_t count;
    double penalty; /* to take off the sum */
} np_pairs;

/* Finds pairs of edges that share a vertex, from stars with shares. Free `items` whatever the
 * status. */
nearpath_status np_pairs_find(const np_circuit *circuit, const np_stars *stars, np_wide determinant,
                              np_pairs *pairs);

/* For arborescences. Replaces each edge's share by a chance, such that the coupling of two edges
 * into one vertex is the product of theirs. */
nearpath_status np_choose_leaves(const np_circuit *circuit, np_wide determinant, double *chances,
                                 double *penalty);

/* That bounds the product of all singular values of a matrix. The part of phi from the trees with
 * one edge is at most the product of all but one, which costs a factor of sqrt(e). */
#define NP_EDGE_FACTOR 1.65

enum { NP_PAIR_GROUP = 8 };

/* Lower bounds on that sum at the frequencies from `first` on. It stops once all are `enough`, and
 * returns the number of pairs that it took. */
size_t np_pairs_decay(const np_pairs *pairs, const uint64_t *turns, int64_t first, double enough,
                      double decays[NP_PAIR_GROUP]);

#endif
