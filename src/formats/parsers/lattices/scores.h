/* The score of a link of an HTK lattice, as a natural logarithm. */
#ifndef NP_FORMATS_PARSERS_LATTICES_SCORES_H
#define NP_FORMATS_PARSERS_LATTICES_SCORES_H

#include "formats/graph/draft.h"

enum { NP_ACOUSTIC, NP_LANGUAGE, NP_NGRAM, NP_PRONUNCIATION, NP_SCORE_PARTS };

typedef struct np_scoring {
    nearpath_number scales[NP_SCORE_PARTS], word_penalty, base;
    bool has_base;
    nearpath_number unit; /* the natural logarithm of the base; set by np_scoring_declare */
    bool plain;           /* likewise: the scores are likelihoods, not their logarithms */
} np_scoring;

np_scoring np_scoring_default(void);

/* Lets the options override the header, and declares the total and its parts. `seen` says which
 * parts the links have. */
nearpath_status np_scoring_declare(np_scoring *scoring, const bool seen[NP_SCORE_PARTS],
                                   np_draft *draft);

/* Sets the draft's values for a link; a part that it lacks is NULL. */
nearpath_status np_scoring_apply(const np_scoring *scoring,
                                 const nearpath_number *const parts[NP_SCORE_PARTS], bool has_word,
                                 np_draft *draft);

#endif
