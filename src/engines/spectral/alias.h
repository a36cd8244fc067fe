/* Chooses a period, and bounds what it folds in from beyond the limit and from far below it. */
#ifndef NP_ENGINES_SPECTRAL_ALIAS_H
#define NP_ENGINES_SPECTRAL_ALIAS_H

#include "engines/tilt/tilt.h"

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

/* Finds a short period whose aliases are at most about `share` * M, for every limit from the
 * problem's slack down to `reach` below it. */
nearpath_status np_aliases_choose(const np_problem *problem, const np_moments *moments,
                                  double share, double reach, np_run *run, np_aliases *aliases);

/* Bounds the sum over k != 0 of e^(-rate k W) * N(slack - shift + k W). */
np_bound np_aliases_bound(const np_aliases *aliases, np_length shift);

/* Bounds e^(-rate * length), for a rate and a length of 0 or more. */
np_bound np_decay(double rate, np_length length, np_rounding rounding);

#endif
