/* What is known of a count. Engines only ever narrow it, so it is true whenever they stop. */
#ifndef NP_NUMBER_INTERVAL_H
#define NP_NUMBER_INTERVAL_H

#include <nearpath.h>

#include "number/bound.h"

typedef struct np_interval {
    np_bound lower, upper;
    nearpath_guarantee guarantee;
    nearpath_method method;
    mpz_t digits; /* if exact, the count is digits * 10^exponent */
    int64_t exponent;
} np_interval;

/* Starts as [0, infinity], certified. */
void np_interval_init(np_interval *interval);
void np_interval_clear(np_interval *interval);
void np_interval_copy(np_interval *interval, const np_interval *source);

/* Intersects with bounds that `method` found. Those of NEARPATH_METHOD_SAMPLING make the interval
 * probabilistic. An exact interval stays as it is. */
void np_interval_narrow(np_interval *interval, np_bound lower, np_bound upper,
                        nearpath_method method);

/* Lowers the upper bound by a plain fact, for which no engine takes the credit. */
void np_interval_cap(np_interval *interval, np_bound upper);

/* The count is digits * 10^exponent. */
void np_interval_set_exact(np_interval *interval, const mpz_t digits, int64_t exponent,
                           nearpath_method method);

/* For a count known to be whole: rounds the bounds inward, and is exact if certified ones meet. */
void np_interval_make_whole(np_interval *interval);

/* Whether upper <= (1 + eps) * lower, with a thousandth of eps to spare for printing. */
bool np_interval_converged(const np_interval *interval, double eps);

/* Relative to its middle, an interval that has just converged is about this wide. */
static inline double np_allowed_width(double eps) { return 0.998 * eps / (1 + eps / 2); }

#endif
