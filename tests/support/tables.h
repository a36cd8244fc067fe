/* What the tests of the exact and staircase engines share. */
#ifndef TESTS_TABLES_H
#define TESTS_TABLES_H

#include "support/direct.h"

enum { CURVE_POINTS = 24 };

/* Limits on a problem with one criterion, most of them at or just below the length of a path, and
 * the true count at each. */
typedef struct known_curve {
    np_curve curve;
    np_length limits[CURVE_POINTS];
    np_interval intervals[CURVE_POINTS];
    mpq_t counts[CURVE_POINTS];
} known_curve;

/* By listing the problem's paths. The last limit is the slack. */
void known_curve_open(known_curve *known, const np_problem *problem, size_t points, uint64_t seed);
void known_curve_close(known_curve *known);

/* Fails, naming the seed, unless every interval holds its count. */
void assert_curve_holds(const known_curve *known, uint64_t seed);

/* Stretches the first criterion past 64 bits; every path qualifies just as it did before. */
void widen_lengths(direct *state);

/* Draws from samplers for seeded cases of this shape. Fails unless each draw qualifies and the
 * frequencies pass a chi-square test. */
void assert_draws_fairly(np_sampler_maker *maker, case_shape shape, size_t cases);

#endif
