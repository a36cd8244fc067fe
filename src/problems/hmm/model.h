/* A discrete hidden Markov model, and the observations that it explains. */
#ifndef NP_PROBLEMS_HMM_MODEL_H
#define NP_PROBLEMS_HMM_MODEL_H

#include "formats/text/excerpt.h"

enum { NP_MOST_STATES = 10000, NP_MOST_SYMBOLS = 1000000 };

/* Room for the ambiguity codes that an alphabet of bases or of amino acids gains. */
enum { NP_MOST_AMBIGUOUS = 12 };

typedef struct np_chance {
    nearpath_number value;
    nearpath_number log; /* from np_real_log, unless the value is 0 */
} np_chance;

typedef struct np_symbol {
    const char *name;
    uint32_t index;
} np_symbol;

typedef struct np_model {
    np_pool pool;
    size_t state_count, symbol_count;
    const char **states;
    np_symbol *symbols;     /* sorted by name, once the model is finished */
    np_chance *start, *end; /* `end` is NULL if a sequence may end in any state */
    np_chance *transition;  /* by the state left, then the state entered */
    np_chance *emission;    /* by symbol, then state */
    char warning[256];      /* empty unless a row is far from summing to 1 */
} np_model;

/* Reads JSON or UMDHMM's layout into a zeroed model. Release its pool whatever the status. */
nearpath_status np_model_read(const np_excerpt *file, np_run *run, np_model *model);

/* For the readers of the two layouts: makes the arrays, with states and symbols numbered from
 * `first_number`. The caller has seen that the file really holds so many numbers. */
nearpath_status np_model_allocate(np_model *model, size_t first_number, np_run *run);
nearpath_status np_model_read_chance(const np_excerpt *file, np_span word, np_chance *chance);
nearpath_status np_model_read_json(const np_excerpt *source, np_run *run, np_model *model);

/* The symbol of that name, or failing that of the same letter in the other case; else NULL. */
const np_symbol *np_model_symbol(const np_model *model, np_span name);

/* Whether a line opens a sequence: a FASTA header, or UMDHMM's "T= 10". */
bool np_observations_start(np_span line);

/* Such lines are plain text to a model that has > or = among its symbols. */
bool np_observations_have_headers(const np_model *model);

/* What starts a comment: #, unless that is a symbol. */
const char *np_observations_comments(const np_model *model);

typedef struct np_observations {
    uint32_t *symbols;
    size_t count;
} np_observations;

/* Reads a sequence that is no table. */
nearpath_status np_observations_read(const np_excerpt *block, const np_model *model, np_run *run,
                                     np_pool *pool, np_observations *observations);

/* One over the probability of the observations, as `factor` (inexact, near 1) times 10^power, and
 * the logarithm of that probability. Fails if the probability is 0. */
typedef struct np_likelihood {
    nearpath_number factor;
    int64_t power;
    nearpath_number log;
} np_likelihood;

nearpath_status np_model_likelihood(const np_model *model, const np_observations *observations,
                                    np_run *run, np_likelihood *likelihood);

/* A gap to the best length that admits exactly the sequences that tie for it, and that is wider
 * than the rounding of the logarithms. It is 0 if there is no tie, or if no such gap is found. */
nearpath_status np_model_tie_gap(const np_model *model, const np_observations *observations,
                                 np_run *run, nearpath_number *gap);

#endif
