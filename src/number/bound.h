/* Non-negative magnitudes far outside the range of a double, with directed rounding. */
#ifndef NP_NUMBER_BOUND_H
#define NP_NUMBER_BOUND_H

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

/* The unit roundoff of a double: a rounded operation is off by this much, relatively, at most. */
#define NP_ROUNDOFF 0x1p-53

/* mantissa * 2^exponent. The mantissa is in [0.5, 1), or 0 or INFINITY with exponent 0. */
typedef struct np_bound {
    double mantissa;
    int64_t exponent;
} np_bound;

/* The result of an operation is at most (down) or at least (up) the true one, and equal to it
 * where that can be represented, np_bound_exp apart. */
typedef enum np_rounding { NP_DOWN, NP_UP } np_rounding;

/* value * 2^exponent, exactly. A negative value gives 0. */
np_bound np_bound_make(double value, int64_t exponent);

np_bound np_bound_add(np_bound a, np_bound b, np_rounding rounding);
/* 0 where b >= a. */
np_bound np_bound_subtract(np_bound a, np_bound b, np_rounding rounding);
/* 0 times infinity is 0. */
np_bound np_bound_multiply(np_bound a, np_bound b, np_rounding rounding);
np_bound np_bound_scale(np_bound a, double factor, np_rounding rounding);
/* Infinite where only b is 0. */
np_bound np_bound_divide(np_bound a, np_bound b, np_rounding rounding);
/* e^power, for |power| < 2^60. */
np_bound np_bound_exp(double power, np_rounding rounding);
/* The whole number below or above. */
np_bound np_bound_whole(np_bound a, np_rounding rounding);
/* digits * 10^exponent, for digits >= 0. */
np_bound np_bound_from_decimal(const mpz_t digits, int64_t exponent, np_rounding rounding);

/* The sign of a - b. */
int np_bound_compare(np_bound a, np_bound b);
double np_bound_to_double(np_bound a, np_rounding rounding);
/* The natural logarithm, for estimates only. */
double np_bound_log(np_bound a);
double np_bound_log10(np_bound a, np_rounding rounding);

enum { NP_BOUND_TEXT = 64 };

/* Scientific notation with 2 to 20 significant digits, or "0", or "inf". */
void np_bound_format(np_bound a, int digits, np_rounding rounding, char text[NP_BOUND_TEXT]);

#endif
