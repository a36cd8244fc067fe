/* The scores of an alignment's columns, and sequences in their terms. */
#ifndef NP_PROBLEMS_ALIGN_SCORING_H
#define NP_PROBLEMS_ALIGN_SCORING_H

#include "formats/text/excerpt.h"

/* Residues are coded from 0: the letters in their order, then the asterisk. */
enum { NP_RESIDUE_CODES = 27, NP_NO_RESIDUE = 255 };

uint8_t np_residue_code(char letter);
static inline char np_residue_letter(uint8_t code) { return (char)(code < 26 ? 'A' + code : '*'); }

/* A substitution matrix as typed. Rows go with the first sequence. */
typedef struct np_substitutions {
    bool known[NP_RESIDUE_CODES];
    nearpath_number scores[NP_RESIDUE_CODES][NP_RESIDUE_CODES];
} np_substitutions;

/* These fill a zeroed matrix. */
void np_substitutions_blosum62(np_substitutions *matrix);
nearpath_status np_substitutions_read(const np_excerpt *file, np_substitutions *matrix);

/* Scores in whole units of 10^exponent. */
typedef struct np_scheme {
    bool known[NP_RESIDUE_CODES];
    int64_t pair[NP_RESIDUE_CODES][NP_RESIDUE_CODES];
    int64_t open, extend;
    int64_t largest; /* of their absolute values */
    int exponent;
    char summary[512];
} np_scheme;

/* The scores that the options give: the first for amino acids, and the second for nucleotides. */
nearpath_status np_schemes_make(const np_settings *settings, np_run *run, np_scheme schemes[2]);

typedef struct np_sequence {
    uint8_t *codes;
    size_t length;
} np_sequence;

/* What the letters of a sequence suggest, in rising order of the evidence for nucleotides. */
typedef enum np_evidence {
    NP_AMINO_ACIDS,
    NP_PERHAPS_AMINO_ACIDS,
    NP_PERHAPS_BASES,
    NP_BASES
} np_evidence;

np_evidence np_sequence_evidence(np_span block);
nearpath_status np_sequence_read(const np_excerpt *block, const np_scheme *scoring, np_run *run,
                                 np_pool *pool, np_sequence *sequence);

#endif
