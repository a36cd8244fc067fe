/* From the sums of the sandwich to bounds on one edge's share. */
#ifndef NP_ENGINES_SPECTRAL_DAG_SHARE_BOUNDS_H
#define NP_ENGINES_SPECTRAL_DAG_SHARE_BOUNDS_H

#include "engines/spectral/dag/program.h"

typedef struct np_share_range {
    double low, high;
} np_share_range;

/* What stands between a sum and a mass of paths, in units of the partition function's lower bound.
 */
typedef struct np_share_margins {
    double error, aliased, lost;
    double uneven; /* the partition function's upper bound */
} np_share_margins;

/* As np_certify. The mass cannot exceed the paths' `probability` either, since g <= 1. */
static inline np_share_range np_qualifying_mass(np_edge_sums sums, double error, double probability,
                                                np_share_margins margin) {
    double low = sums.low - error - margin.aliased;
    double high = sums.high + error < probability ? sums.high + error : probability;
    return (np_share_range){low > 0 ? low : 0, margin.uneven * high + margin.lost};
}

/* A share is with / (with + without), which grows with the one and falls with the other. */
static inline np_share_range np_share_bounds(np_edge_sums own, double probability, np_edge_sums all,
                                             np_share_margins margin) {
    np_edge_sums others = {all.low - own.low, all.high - own.high};
    np_share_range with = np_qualifying_mass(own, margin.error, probability, margin);
    np_share_range without = np_qualifying_mass(others, 2 * margin.error, 2, margin);
    double high = with.high / (with.high + without.low) * (1 + 16 * NP_ROUNDOFF);
    return (np_share_range){with.low / (with.low + without.high) * (1 - 16 * NP_ROUNDOFF),
                            high < 1 ? high : 1};
}

#endif
