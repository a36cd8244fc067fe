/* What peptides are made of: amino acids with their modifications, and the grid of masses. */
#ifndef NP_PROBLEMS_DENOVO_RESIDUES_H
#define NP_PROBLEMS_DENOVO_RESIDUES_H

#include "formats/text/excerpt.h"

#define NP_PROTON 1.007276467
#define NP_WATER 18.010564684

enum { NP_MOST_RESIDUES = 255, NP_RESIDUE_NAME = 80 };

typedef struct np_residue {
    char name[NP_RESIDUE_NAME];
    char letter;
    double mass;
    double shift, terminal_shift; /* the parts of it that modifications add */
    uint32_t steps;               /* the mass on the grid */
    int32_t cost;                 /* what it takes off the score */
    bool first, later;            /* where in a peptide it may stand */
} np_residue;

typedef struct np_residues {
    np_residue items[NP_MOST_RESIDUES];
    size_t count;
    double step; /* of the grid, in daltons */
} np_residues;

/* Fills a zeroed set from "fixed-mod" and "variable-mod". */
nearpath_status np_residues_make(const np_settings *settings, nearpath_error *error,
                                 np_residues *residues);

/* The step between half the tolerance and all of it that rounds the residues' masses least. */
double np_residues_best_step(const np_residues *residues, double tolerance);
void np_residues_round(np_residues *residues, double step);

/* Spells a peptide such as PEM[Oxidation]K in residues, for which `indices` has a place for each
 * byte. False if it has a letter or a modification that is not in the set. */
bool np_residues_spell(const np_residues *residues, np_span peptide, uint8_t *indices,
                       size_t *count);

#endif
