/* Real numbers as the decimals that a graph takes. */
#ifndef NP_PROBLEMS_COMMON_REAL_H
#define NP_PROBLEMS_COMMON_REAL_H

#include "number/decimal.h"

/* Logarithms have this many decimals. A path of a million edges is then off by a millionth at
 * most, and lengths up to a million still fit 64 bits. */
enum { NP_LOG_DECIMALS = 12 };

/* What GMP and MPFR take for the small numbers of one record; claim it before using them. */
enum { NP_REAL_BYTES = 1 << 18 };

typedef enum np_log_base { NP_LOG_NATURAL, NP_LOG_BINARY } np_log_base;

/* The logarithm of a positive value: exact if it is rational, else inexact and rounded to nearest,
 * so that it is off by half a unit at most. */
nearpath_number np_real_log(const mpq_t value, np_log_base base);

/* The sum of two results of np_real_log. Their two half units make the one that `inexact` allows.
 */
nearpath_number np_real_log_sum(nearpath_number a, nearpath_number b);

/* Frees what MPFR keeps for this thread. Call it after the last logarithm of a piece of work. */
void np_real_rest(void);

/* A positive value as a decimal: exact if 25 digits hold it, else inexact. */
nearpath_number np_real_decimal(const mpq_t value);

/* The number as a multiple of 10^exponent; false if it is none, or needs more than 30 digits. */
bool np_real_in_units(nearpath_number number, int exponent, np_length *units);

/* The lesser of `exponent` and that of the number's last digit other than 0. */
int np_real_rescaled(nearpath_number number, int exponent);

static inline int np_real_sign(nearpath_number number) {
    return number.low == 0 && number.high == 0 ? 0 : number.negative ? -1 : 1;
}

/* Whether a number is 0 or within the range of a mass. */
bool np_real_is_mass(nearpath_number number);

#endif
