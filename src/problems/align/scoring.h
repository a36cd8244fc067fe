/* The scores of an alignment's columns, and sequences in their terms. */
#ifndef NP_PROBLEMS_ALIGN_SCORING_H
#define NP_PROBLEMS_ALIGN_SCORING_H

#include "problems/common/scan.h"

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
nearpath_status np_substitutions_read(np_scan text, np_substitutions *matrix);

/* Scores in whole units of 10^exponent. */
typedef struct np_scheme {
    bool known[NP_RESIDUE_CODES];
    int64_t pair[NP_RESIDUE_CODES][NP_RESIDUE_CODES];
    int64_t open, extend;
    int64_t largest; /* of their absolute values */
    int exponent;
    char summary[512];
} np_scheme;

/* The scores that the options give. Where they name no matrix and no match, the defaults are those
 * for `bases`, or else for proteins. */
nearpath_status np_scheme_make(const np_settings *settings, bool bases, np_run *run,
                               np_scheme *scoring);

/* Whether the options say how pairs score, so that `bases` plays no part. */
bool np_scheme_given(const np_settings *settings);

typedef struct np_sequence {
    uint8_t *codes;
    size_t length;
} np_sequence;

/* Whether a FASTA record reads as DNA or RNA. */
bool np_sequence_has_bases(np_scan block);
nearpath_status np_sequence_read(np_scan block, const np_scheme *scoring, np_run *run,
                                 np_pool *pool, np_sequence *sequence);

#endif
