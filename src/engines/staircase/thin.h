/* The steps of a staircase for F (see steps.h), and their thinning as they stream past. */
#ifndef NP_ENGINES_STAIRCASE_THIN_H
#define NP_ENGINES_STAIRCASE_THIN_H

#include "number/length.h"
#include "number/wide.h"

/* From this length up to the next step's, lower <= F / 2^exponent <= upper, but for rounding. F is
 * 0 before the first step. The length is that of a real path. */
typedef struct __attribute__((packed, aligned(8))) np_step {
    np_length length;
    double lower, upper; /* in a finished staircase, upper is in [1, 2) */
    int64_t exponent;
} np_step;

/* A step at x swallows those after it until the upper bound has grown by `ratio` times itself, or
 * by about 2^(base + slope * x) if that is more. Any values give true bounds. */
typedef struct np_thinning {
    double ratio, base, slope;
} np_thinning;

/* So many steps are added and then thinned while they are in the nearest cache. */
enum { NP_BATCH = 256 };

/* Set the first three, and the rest to zeros. */
typedef struct np_thinner {
    np_thinning rule;
    np_length safe; /* of the steps up to here only the last matters */
    np_step *out;
    np_step first, last; /* of the open group */
    double reach;        /* of its upper bound, in the units of `first`; 0 if none is open */
} np_thinner;

/* Takes the next 1 to NP_BATCH steps. */
void np_thin(np_thinner *self, const np_step *steps, size_t count);

/* Writes the open group, if there is one. */
void np_thin_finish(np_thinner *self);

#endif
