/* The shortest decimal that rounds to a binary float, and of those the nearest.
 *
 * The reals that round to the float form an interval. In units of the largest power of ten that is
 * no wider than it, the interval holds an integer, and at most one multiple of ten. That multiple
 * is the answer if there is one, and the nearest integer otherwise. All arithmetic is exact. The
 * libraries that do this are written in C++, and printing with snprintf takes far longer. */
#include "number/shortest.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "number/decimal.h"

/* 5^27 is the largest power of five under 2^63. */
enum { MOST_FIVES = 27 };

/* Multiplication by 2^twos * 5^fives. */
typedef struct factor {
    int twos, fives;
    uint64_t small; /* 5^fives if 128 bits are enough for the product, else 0 */
} factor;

typedef struct quotient {
    uint64_t floor;
    bool exact;
} quotient;

static factor factor_of(int twos, int fives) {
    bool small = fives >= 0 && fives <= MOST_FIVES && twos <= 0;
    return (factor){twos, fives, small ? (uint64_t)(np_power_of_ten(fives) >> fives) : 0};
}

__attribute__((noinline)) static quotient scale_slowly(uint64_t value, const factor *by) {
    mpz_t above, below;
    mpz_init_set_ui(above, 1);
    mpz_init_set_ui(below, 1);
    mpz_ui_pow_ui(by->fives < 0 ? below : above, 5,
                  (unsigned long)(by->fives < 0 ? -by->fives : by->fives));
    mpz_ptr shifted = by->twos < 0 ? below : above;
    mpz_mul_2exp(shifted, shifted, (mp_bitcnt_t)(by->twos < 0 ? -by->twos : by->twos));
    mpz_mul_ui(above, above, value);
    mpz_fdiv_qr(above, below, above, below);
    quotient result = {mpz_get_ui(above), mpz_sgn(below) == 0};
    mpz_clears(above, below, NULL);
    return result;
}

static inline quotient scale(uint64_t value, const factor *by) {
    if (!by->small) {
        return scale_slowly(value, by);
    }
    np_uint128 product = (np_uint128)value * by->small;
    np_uint128 floor = product >> -by->twos;
    return (quotient){(uint64_t)floor, floor << -by->twos == product};
}

/* A whole number keeps the exponent 0 where it had it, so that it is stored as an integer. */
static nearpath_number trimmed(uint64_t digits, int exponent, bool negative) {
    while (exponent <= -4 && digits % 10000 == 0) {
        digits /= 10000;
        exponent += 4;
    }
    while (exponent != 0 && digits % 10 == 0) {
        digits /= 10;
        exponent++;
    }
    return (nearpath_number){.low = digits, .exponent = exponent, .negative = negative};
}

/* For significand * 2^exponent. A power of two is `lopsided`: its lower neighbour is half as far.
 */
static nearpath_number shortest(uint64_t significand, int exponent, bool lopsided, bool negative) {
    /* The width is 2^exponent, or three quarters of it. These constants, over 2^22, are log10(2)
     * and log10(4/3), and give the floor of its logarithm for every exponent of a double. */
    int unit = (exponent * 1262611 - (lopsided ? 524031 : 0)) >> 22;
    factor by = factor_of(exponent - 2 - unit, -unit);
    quotient below = scale(4 * significand - 2 + lopsided, &by);
    quotient above = scale(4 * significand + 2, &by);
    /* An end of the interval is a tie, which rounds to the even significand. */
    bool closed = significand % 2 == 0;
    uint64_t least = below.floor + !(below.exact && closed);
    uint64_t most = above.floor - (above.exact && !closed);
    uint64_t digits = most / 10 * 10;
    if (digits < least) {
        quotient twice = scale(8 * significand, &by);
        digits = twice.floor / 2;
        digits += twice.floor % 2 == 1 && (!twice.exact || digits % 2 == 1);
        digits = digits < least ? least : digits;
    }
    return trimmed(digits, unit, negative);
}

/* `bits` are those of the value's size, in an IEEE format of this precision and least exponent. */
static inline nearpath_status convert(double value, uint64_t bits, int precision, int least,
                                      nearpath_number *number, nearpath_error *error) {
    if (!isfinite(value)) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "'%s' is not a number",
                       isnan(value) ? "nan"
                       : value < 0  ? "-inf"
                                    : "inf");
    }
    uint64_t leading = (uint64_t)1 << (precision - 1);
    if (fabs(value) <= 2 * (double)leading && value == (double)(int64_t)value) {
        *number = np_number_make((int64_t)value, 0, false);
        return NEARPATH_OK;
    }
    uint64_t fraction = bits & (leading - 1);
    int biased = (int)(bits >> (precision - 1));
    *number =
        shortest(biased ? leading + fraction : fraction,
                 least - precision + (biased ? biased - 1 : 0), !fraction && biased > 1, value < 0);
    return NEARPATH_OK;
}

nearpath_status nearpath_number_from_double(double value, nearpath_number *number,
                                            nearpath_error *error) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return convert(value, bits & INT64_MAX, DBL_MANT_DIG, DBL_MIN_EXP, number, error);
}

nearpath_status np_number_from_float(float value, nearpath_number *number, nearpath_error *error) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return convert(value, bits & INT32_MAX, FLT_MANT_DIG, FLT_MIN_EXP, number, error);
}
