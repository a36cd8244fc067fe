#include "number/bound.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <mpfr.h>

static const np_bound zero = {0, 0};
static const np_bound infinite = {INFINITY, 0};

/* Past this power of two MPFR's default range is too near, and logarithms take over. */
static const int64_t direct_exponent = 1 << 24;

enum { PRECISION = 192 };

np_bound np_bound_make(double value, int64_t exponent) {
    if (value <= 0) {
        return zero;
    }
    if (!isfinite(value)) {
        return infinite;
    }
    int shift;
    double mantissa = frexp(value, &shift);
    return (np_bound){mantissa, exponent + shift};
}

/* `value` is the nearest double, and the true one is beyond it by the sign of `residual`. */
static np_bound directed(double value, double residual, int64_t exponent, np_rounding rounding) {
    if (rounding == NP_UP ? residual > 0 : residual < 0) {
        value = nextafter(value, rounding == NP_UP ? INFINITY : 0);
    }
    return np_bound_make(value, exponent);
}

int np_bound_compare(np_bound a, np_bound b) {
    bool ordinary = a.mantissa > 0 && a.mantissa < 1 && b.mantissa > 0 && b.mantissa < 1;
    if (ordinary && a.exponent != b.exponent) {
        return a.exponent > b.exponent ? 1 : -1;
    }
    return (a.mantissa > b.mantissa) - (a.mantissa < b.mantissa);
}

/* large + sign * small. Far below the last place of `large` only the sign of the rest matters. */
static np_bound combine(np_bound large, double sign, np_bound small, np_rounding rounding) {
    if (small.mantissa == 0 || isinf(large.mantissa)) {
        return large;
    }
    int64_t gap = large.exponent - small.exponent;
    double addend = sign * ldexp(small.mantissa, gap > 200 ? -200 : -(int)gap);
    double sum = large.mantissa + addend;
    return directed(sum, addend - (sum - large.mantissa), large.exponent, rounding);
}

np_bound np_bound_add(np_bound a, np_bound b, np_rounding rounding) {
    return np_bound_compare(a, b) >= 0 ? combine(a, 1, b, rounding) : combine(b, 1, a, rounding);
}

np_bound np_bound_subtract(np_bound a, np_bound b, np_rounding rounding) {
    return np_bound_compare(a, b) > 0 ? combine(a, -1, b, rounding) : zero;
}

np_bound np_bound_multiply(np_bound a, np_bound b, np_rounding rounding) {
    if (a.mantissa == 0 || b.mantissa == 0) {
        return zero;
    }
    double product = a.mantissa * b.mantissa;
    return directed(product, fma(a.mantissa, b.mantissa, -product), a.exponent + b.exponent,
                    rounding);
}

np_bound np_bound_scale(np_bound a, double factor, np_rounding rounding) {
    /* A factor that is not a number says nothing, so the result must say nothing either. */
    if (isnan(factor)) {
        return rounding == NP_UP ? infinite : zero;
    }
    return np_bound_multiply(a, np_bound_make(factor, 0), rounding);
}

np_bound np_bound_divide(np_bound a, np_bound b, np_rounding rounding) {
    if (a.mantissa == 0 || (isinf(b.mantissa) && (rounding == NP_DOWN || a.mantissa < 1))) {
        return zero;
    }
    if (b.mantissa == 0 || isinf(a.mantissa)) {
        return infinite;
    }
    double quotient = a.mantissa / b.mantissa;
    return directed(quotient, fma(-quotient, b.mantissa, a.mantissa), a.exponent - b.exponent,
                    rounding);
}

static mpfr_rnd_t mode_of(np_rounding rounding) {
    return rounding == NP_UP ? MPFR_RNDU : MPFR_RNDD;
}

/* A factor rounded so that its product with a number of the given sign errs the right way. */
static mpfr_rnd_t mode_for_factor(bool negative, np_rounding rounding) {
    return (rounding == NP_UP) != negative ? MPFR_RNDU : MPFR_RNDD;
}

/* MPFR caches constants for each thread, and would leak them when the thread ends. */
static void forget_constants(void) { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }

/* Splits off the whole part of a number, and leaves a fraction in [0, 1]. */
static int64_t take_whole(mpfr_t value, np_rounding rounding) {
    int64_t whole = mpfr_get_si(value, MPFR_RNDD);
    mpfr_sub_si(value, value, whole, mode_of(rounding));
    return whole;
}

static np_bound power_of_two(mpfr_t power, np_rounding rounding) {
    int64_t whole = take_whole(power, rounding);
    mpfr_exp2(power, power, mode_of(rounding));
    forget_constants();
    return np_bound_make(mpfr_get_d(power, mode_of(rounding)), whole);
}

/* ln 2 is M_LN2 plus `ln2_rest`, within 2^-109. So the reduced power, which is below 0.35, is off
 * by under one rounding of 1, and exp adds at most four. */
static np_bound moderate_exp(double power, np_rounding rounding) {
    static const double ln2_rest = 0x1.abc9e3b39803fp-56;
    double twos = rint(power * M_LOG2E);
    double value = exp(fma(-twos, M_LN2, power) - twos * ln2_rest);
    double factor = 1 + (rounding == NP_UP ? 6 : -6) * NP_ROUNDOFF;
    return np_bound_scale(np_bound_make(value, (int64_t)twos), power == 0 ? 1 : factor, rounding);
}

np_bound np_bound_exp(double power, np_rounding rounding) {
    if (fabs(power) < 0x1p30) {
        return moderate_exp(power, rounding);
    }
    MPFR_DECL_INIT(bits, 128);
    mpfr_const_log2(bits, mode_for_factor(power > 0, rounding));
    mpfr_d_div(bits, power, bits, mode_of(rounding));
    return power_of_two(bits, rounding);
}

np_bound np_bound_whole(np_bound a, np_rounding rounding) {
    if (a.exponent >= DBL_MANT_DIG) {
        return a;
    }
    double value = np_bound_to_double(a, rounding);
    return np_bound_make(rounding == NP_UP ? ceil(value) : floor(value), 0);
}

np_bound np_bound_from_decimal(const mpz_t digits, int64_t exponent, np_rounding rounding) {
    long shift;
    double cut = mpz_get_d_2exp(&shift, digits);
    bool lost = cut > 0 && shift - (long)mpz_scan1(digits, 0) > DBL_MANT_DIG;
    np_bound value = directed(cut, lost, shift, rounding);
    if (exponent == 0) {
        return value;
    }
    MPFR_DECL_INIT(power, PRECISION);
    mpfr_set_ui(power, 10, MPFR_RNDN);
    if (exponent > -direct_exponent && exponent < direct_exponent && shift < direct_exponent) {
        mpfr_pow_si(power, power, exponent < 0 ? -exponent : exponent,
                    mode_for_factor(exponent < 0, rounding));
        if (exponent < 0) {
            MPFR_DECL_INIT(top, PRECISION);
            mpfr_set_z(top, digits, mode_of(rounding));
            mpfr_div(power, top, power, mode_of(rounding));
        } else {
            mpfr_mul_z(power, power, digits, mode_of(rounding));
        }
        cut = mpfr_get_d_2exp(&shift, power, mode_of(rounding));
        forget_constants();
        return np_bound_make(cut, shift);
    }
    mpfr_log2(power, power, mode_for_factor(exponent < 0, rounding));
    mpfr_mul_si(power, power, exponent, mode_of(rounding));
    return np_bound_multiply(value, power_of_two(power, rounding), rounding);
}

double np_bound_to_double(np_bound a, np_rounding rounding) {
    if (a.exponent > DBL_MAX_EXP) {
        return rounding == NP_UP ? INFINITY : DBL_MAX;
    }
    if (a.exponent < DBL_MIN_EXP) {
        return rounding == NP_UP ? DBL_MIN : 0;
    }
    return ldexp(a.mantissa, (int)a.exponent);
}

double np_bound_log(np_bound a) { return log(a.mantissa) + (double)a.exponent * M_LN2; }

static void set_log10(mpfr_t result, np_bound a, np_rounding rounding) {
    mpfr_set_d(result, a.mantissa, MPFR_RNDN);
    if (a.exponent > -direct_exponent && a.exponent < direct_exponent) {
        mpfr_mul_2si(result, result, a.exponent, MPFR_RNDN);
        mpfr_log10(result, result, mode_of(rounding));
        return;
    }
    MPFR_DECL_INIT(shift, PRECISION);
    mpfr_set_ui(shift, 2, MPFR_RNDN);
    mpfr_log10(shift, shift, mode_for_factor(a.exponent < 0, rounding));
    mpfr_mul_si(shift, shift, a.exponent, mode_of(rounding));
    mpfr_log10(result, result, mode_of(rounding));
    mpfr_add(result, result, shift, mode_of(rounding));
}

double np_bound_log10(np_bound a, np_rounding rounding) {
    MPFR_DECL_INIT(result, DBL_MANT_DIG);
    set_log10(result, a, rounding);
    forget_constants();
    return mpfr_get_d(result, mode_of(rounding));
}

void np_bound_format(np_bound a, int digits, np_rounding rounding, char text[NP_BOUND_TEXT]) {
    if (a.mantissa == 0 || isinf(a.mantissa)) {
        (void)snprintf(text, NP_BOUND_TEXT, "%s", a.mantissa == 0 ? "0" : "inf");
        return;
    }
    MPFR_DECL_INIT(value, PRECISION);
    int64_t tens = 0;
    if (a.exponent > -direct_exponent && a.exponent < direct_exponent) {
        mpfr_set_d(value, a.mantissa, MPFR_RNDN);
        mpfr_mul_2si(value, value, a.exponent, MPFR_RNDN);
    } else {
        set_log10(value, a, rounding);
        tens = take_whole(value, rounding);
        mpfr_exp10(value, value, mode_of(rounding));
    }
    char figures[24];
    mpfr_exp_t point;
    mpfr_get_str(figures, &point, 10, (size_t)digits, value, mode_of(rounding));
    forget_constants();
    (void)snprintf(text, NP_BOUND_TEXT, "%c.%se%+03" PRId64, figures[0], figures + 1,
                   tens + point - 1);
}
