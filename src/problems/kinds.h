/* The values of "as". A new problem is declared here and listed in kinds.c. */
#ifndef NP_PROBLEMS_KINDS_H
#define NP_PROBLEMS_KINDS_H

#include "formats/text/text.h"

extern const np_problem_kind np_align_kind, np_hmm_kind, np_denovo_kind, np_knapsack_kind,
    np_partition_kind, np_polynomial_kind, np_motif_kind;

/* Walks the problems; NULL past the last. */
const np_problem_kind *np_problem_kind_at(size_t index);

/* Fails if one of the options in `names`, which ends with NULL, was given. */
nearpath_status np_problem_refuse(const np_settings *settings, const char *const *names,
                                  nearpath_error *error);

#endif
