/* Chooses a period, and bounds what it folds in from beyond the limit and from far below it. */
#ifndef NP_ENGINES_SPECTRAL_ALIAS_H
#define NP_ENGINES_SPECTRAL_ALIAS_H

#include "engines/spectral/generating.h"

/* low - error <= E[G] <= high + error, where G is the periodic weight function of sandwich.h. */
typedef struct np_sums {
    double low, high, error;
} np_sums;

/* Chernoff's bound at a second rate, for the aliases on one side. */
typedef struct np_alias_side {
    double rate;
    np_bound sum; /* at least M at that rate */
} np_alias_side;

typedef struct np_aliases {
    double rate;
    np_length period, slack;
    np_alias_side longer, shorter;
} np_aliases;

/* Finds a short period for one criterion, whose aliases are at most about `share` * M for every
 * limit from its slack down to `reach` below it. `moments` are that criterion's at the rates. */
nearpath_status np_aliases_choose(np_generating *function, const double *rates, size_t criterion,
                                  const np_moments *moments, double share, double reach,
                                  np_aliases *aliases);

/* Bounds the sum over k != 0 of e^(-rate k W) * N(slack - shift + k W). */
np_bound np_aliases_bound(const np_aliases *aliases, np_length shift);

/* Narrows a count by   M (low - error) - aliased <= count <= M (high + error) + what was pruned,
 * where low - error <= E[G] <= high + error. Returns the part of the width, in units of M, that
 * more frequencies would not shrink. */
double np_certify(const np_problem *problem, const np_partition *partition, np_bound aliased,
                  np_sums sums, np_interval *interval);

/* Bounds e^(-rate * length), for a rate and a length of 0 or more. */
np_bound np_decay(double rate, np_length length, np_rounding rounding);

#endif
