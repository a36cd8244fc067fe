/* Lengths as text, where weights may have been rounded: no digit shown is a false one. */
#ifndef NP_PRECISION_ROUNDING_H
#define NP_PRECISION_ROUNDING_H

#include "graph/problem.h"
#include "number/enclosure.h"

/* NP_BETTER is no worse, and NP_WORSE no better, than the true length of any path that has this
 * length in the problem. All three are exact if the margin is 0. */
typedef enum np_rounding_side { NP_BETTER, NP_NEAREST, NP_WORSE } np_rounding_side;

/* In units of 10^exponent, and before the sign is changed for a negated criterion. */
np_length np_round_length(const np_criterion *criterion, np_length length, np_rounding_side side);

/* The same in the user's terms, given the origin from the criterion's summary. */
void np_user_length(const np_criterion *criterion, const mpq_t origin, np_length length,
                    np_rounding_side side, mpq_t value);
void np_format_length(const np_criterion *criterion, const mpq_t origin, np_length length,
                      np_rounding_side side, char text[NP_LENGTH_TEXT]);

/* How far apart two lengths of the problem must be for their texts to differ; at least 1. */
np_length np_length_resolution(const np_criterion *criterion, np_length length);

#endif
