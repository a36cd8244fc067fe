/* The product of two sandwiches, summed over the plane of frequencies.
 *
 * With low <= G <= high for each criterion, and gap = high - low,
 *     high1 high2 - gap1 high2 - high1 gap2  <=  G1 G2  <=  high1 high2. */
#ifndef NP_ENGINES_SPECTRAL_PLANE_H
#define NP_ENGINES_SPECTRAL_PLANE_H

#include "engines/spectral/generating.h"
#include "engines/spectral/sandwich.h"

/* high - gaps[0] - gaps[1] - error <= E[G1 G2] <= high + error. */
typedef struct np_plane_sums {
    double high, gaps[2], error;
    double work, work_per_block; /* the second is of the outer blocks, as further ones would be */
} np_plane_sums;

/* The number of blocks that sandwiches of so many terms take. */
double np_plane_blocks(const double terms[2]);

/* Frequencies that are proved small, rather than computed, add at most `fading` to the error. */
nearpath_status np_plane_sum(np_generating *function, const np_sandwich sandwiches[2],
                             double fading, np_plane_sums *sums);

#endif
