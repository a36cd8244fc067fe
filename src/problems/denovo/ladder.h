/* The graph of the peptides that may have a precursor's mass. Masses lie on a grid, and an edge is
 * a residue. A cleavage has its b ion at the mass of the prefix and its y ion at that of the
 * suffix, so a vertex is the pair of those two masses. Their sum is the peptide's own total and
 * stays the same along a path: the graph has a part for each total, and each peptide is one path in
 * one part. Its score is what its cleavages earn less what its residues cost. */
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

/* The least and the greatest amount by which the exact mass of a run of residues exceeds the mass
 * of its cell. `least` is above `most` where no run ends. */
typedef struct np_rounding {
    int32_t least, most;
} np_rounding;

typedef struct np_ladder {
    const np_search *search;
    double mass; /* of the precursor, uncharged */
    int charge;
    double least_mass, most_mass; /* of all residues of a peptide within the tolerance */
    uint32_t lightest, heaviest;  /* no such peptide has a total outside these cells */
    np_rounding *roundings;       /* by cell */
    uint32_t *cells;              /* those in which a run of residues ends, in rising order */
    size_t cell_count;
    int8_t *prefix_score, *suffix_score; /* by cell; the score of a cleavage is one of each */
    int32_t *bests;                      /* by total, from `lightest` */
    int64_t best;                        /* NP_NO_SCORE if there is no peptide */
    double edge_count;                   /* of the whole graph, or somewhat more */
} np_ladder;

/* Fills in a ladder that has its first three fields. The arrays are kept in `pool`. */
nearpath_status np_ladder_make(np_ladder *ladder, const np_spectrum *spectrum, np_run *run,
                               np_pool *pool);

/* Whether a peptide whose residues have this exact mass is within the precursor tolerance. Every
 * such peptide is a path. */
static inline bool np_ladder_tolerates(const np_ladder *ladder, double residue_mass) {
    return residue_mass >= ladder->least_mass && residue_mass <= ladder->most_mass;
}

/* The score of a peptide that is within the tolerance. */
int64_t np_ladder_score(const np_ladder *ladder, const uint8_t *residues, size_t count);

/* The part of np_ladder_make that fills `prefix_score` and `suffix_score`. */
nearpath_status np_ladder_score_ions(np_ladder *ladder, const np_spectrum *spectrum, np_run *run);

/* A residue, and the cells of what stands before and after it. */
typedef struct np_peptide_edge {
    uint32_t prefix, suffix;
    uint8_t residue;
} np_peptide_edge;

/* The caller frees both parts, whatever the status. */
typedef struct np_peptides {
    nearpath_graph *graph;
    np_peptide_edge *edges;
} np_peptides;

/* The graph of the edges that lie on a peptide with a score of `cutoff` or more. With `chances`, a
 * residue has as its mass its chance in a random peptide. */
nearpath_status np_ladder_graph(const np_ladder *ladder, int64_t cutoff, bool chances, np_run *run,
                                np_peptides *peptides);

/* Adds the rank and the spectral probability of a score. `model` lends its options to the queries,
 * and `budget` bounds the building of their graphs. */
nearpath_status np_ladder_assess(const np_ladder *ladder, int64_t score,
                                 const nearpath_query *model, const np_options *budget,
                                 np_facts *facts, nearpath_error *error);

#endif
