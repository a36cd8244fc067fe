/* The graph of the peptides of one mass. A vertex is the mass of a prefix, on a grid, and an edge a
 * residue; so a peptide is one path, and its score is what its cleavages earn less what its
 * residues cost. */
#ifndef NP_PROBLEMS_DENOVO_LADDER_H
#define NP_PROBLEMS_DENOVO_LADDER_H

#include "problems/denovo/residues.h"
#include "problems/denovo/spectrum.h"

typedef struct np_tolerance {
    double amount;
    bool relative; /* in parts per million, not daltons */
} np_tolerance;

static inline double np_tolerance_at(np_tolerance tolerance, double mass) {
    return tolerance.relative ? tolerance.amount * 1e-6 * mass : tolerance.amount;
}

/* What holds for all spectra of a file. */
typedef struct np_search {
    np_residues residues;
    np_tolerance precursor, fragment;
    bool tryptic;
} np_search;

typedef struct np_ladder {
    const np_search *search;
    double mass; /* of the whole peptide, water included */
    int charge;
    uint32_t lightest, heaviest; /* the cells that a whole peptide may end in */
    int16_t *cleavage;           /* what each lighter cell earns */
    int32_t *before, *after;     /* the best score up to each cell, and on from it */
} np_ladder;

/* Fills in a ladder that has its first three fields. The arrays are kept in `pool`. */
nearpath_status np_ladder_make(np_ladder *ladder, const np_spectrum *spectrum, np_run *run,
                               np_pool *pool);

/* The best score; false if no peptide has the mass. */
bool np_ladder_best(const np_ladder *ladder, int64_t *best);

/* The score of a peptide; false if it does not have the mass. */
bool np_ladder_score(const np_ladder *ladder, const uint8_t *residues, size_t count,
                     int64_t *score);

/* The part of np_ladder_make that fills `cleavage`. */
nearpath_status np_ladder_score_cleavages(np_ladder *ladder, const np_spectrum *spectrum,
                                          np_run *run);

typedef struct np_peptides {
    nearpath_graph *graph;
    uint32_t *cells;   /* of each vertex */
    uint8_t *residues; /* of each edge */
} np_peptides;

/* The graph of the edges that lie on a peptide with a score of `cutoff` or more. With `chances`, a
 * residue has as its mass its chance in a random peptide. The arrays are kept in `pool`. */
nearpath_status np_ladder_graph(const np_ladder *ladder, int64_t cutoff, bool chances, np_run *run,
                                np_pool *pool, np_peptides *peptides);

/* Adds the rank and the spectral probability of a score. `model` lends its options to the queries,
 * and `budget` bounds the building of their graphs. */
nearpath_status np_ladder_assess(const np_ladder *ladder, int64_t score,
                                 const nearpath_query *model, const np_options *budget,
                                 np_facts *facts, nearpath_error *error);

#endif
