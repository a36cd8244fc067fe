/* Star-mesh elimination modulo a prime, on the plan of engines/laplacian/fronts.h.
 *
 * Edges may have grades, and then only the trees of the least total grade count. Give an edge the
 * conductance mass * t^grade, and let t go to 0. The elimination never subtracts, so the leading
 * term of each entry follows from the leading terms of the others, and only those are kept. */
#ifndef NP_STRUCTURES_TREES_RESIDUES_H
#define NP_STRUCTURES_TREES_RESIDUES_H

#include "engines/laplacian/fronts.h"
#include "structures/trees/modulus.h"
#include "structures/trees/scratch.h"

/* Leading terms. `grades` is NULL if the edges have none. */
typedef struct np_terms {
    uint64_t *residues;
    int64_t *grades;
} np_terms;

/* The work of one thread. */
typedef struct np_residues {
    const np_fronts *plan;
    np_run *run;
    np_modulus modulus;
    np_terms edges; /* the caller fills the residues, and owns the grades */
    np_terms stack, stars;
    np_terms inverses; /* of the pivots, by position */
    double unpolled;
} np_residues;

size_t np_residues_bytes(const np_fronts *plan, bool graded, bool with_shares);
double np_residues_work(const np_fronts *plan, bool graded, bool with_shares);
void np_residues_allocate(np_residues *self, const np_fronts *plan, uint32_t edge_count,
                          int64_t *grades, bool with_shares, np_scratch *scratch);

/* The mass of the trees, in stored form. 0 means that the prime divides a pivot and is of no use,
 * or that the run has halted. */
uint64_t np_residues_determinant(np_residues *self);

/* After that, with shares: replaces the residue of each edge by that of its share. */
void np_residues_shares(np_residues *self);

#endif
