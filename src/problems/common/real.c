#include "problems/common/real.h"

#include <mpfr.h>

enum { FIRST_PRECISION = 96, DECIMAL_DIGITS = 25, MOST_UNIT_DIGITS = 30, MASS_EXPONENT = 300 };

static bool is_power_of_two(const mpq_t value, int64_t *power) {
    *power = (int64_t)mpz_sizeinbase(mpq_numref(value), 2) -
             (int64_t)mpz_sizeinbase(mpq_denref(value), 2);
    return mpz_popcount(mpq_numref(value)) == 1 && mpz_popcount(mpq_denref(value)) == 1;
}

/* Rounds the logarithm to whole units; false if this precision cannot tell which is nearest.
 *
 * With u = 2^-precision, rounding the value moves its logarithm by about u, and the four later
 * roundings are relative. Values lie within 1e+-20000, so the result is below 2^57 units and off by
 * less than 2^60 u. */
static bool round_log(const mpq_t value, np_log_base base, mpfr_prec_t precision, int64_t *units) {
    mpfr_t logarithm;
    mpfr_t other;
    mpfr_inits2(precision, logarithm, other, (mpfr_ptr)NULL);
    mpfr_set_q(logarithm, value, MPFR_RNDN);
    mpfr_log(logarithm, logarithm, MPFR_RNDN);
    if (base == NP_LOG_BINARY) {
        mpfr_const_log2(other, MPFR_RNDN);
        mpfr_div(logarithm, logarithm, other, MPFR_RNDN);
    }
    mpfr_mul_ui(logarithm, logarithm, (unsigned long)np_power_of_ten(NP_LOG_DECIMALS), MPFR_RNDN);
    *units = mpfr_get_si(logarithm, MPFR_RNDN);
    mpfr_sub_si(other, logarithm, *units, MPFR_RNDA);
    mpfr_abs(other, other, MPFR_RNDN);
    mpfr_d_sub(other, 0.5, other, MPFR_RNDD);
    bool sure = mpfr_cmp_ui_2exp(other, 1, 60 - precision) > 0;
    mpfr_clears(logarithm, other, (mpfr_ptr)NULL);
    return sure;
}

nearpath_number np_real_log(const mpq_t value, np_log_base base) {
    int64_t power = 0;
    if (is_power_of_two(value, &power) && (base == NP_LOG_BINARY || power == 0)) {
        return np_number_make(power * np_power_of_ten(NP_LOG_DECIMALS), -NP_LOG_DECIMALS, false);
    }
    /* Any other logarithm is irrational, so never half way between two units: this ends. */
    int64_t units = 0;
    for (mpfr_prec_t precision = FIRST_PRECISION; !round_log(value, base, precision, &units);) {
        precision *= 2;
    }
    return np_number_make(units, -NP_LOG_DECIMALS, true);
}

nearpath_number np_real_log_sum(nearpath_number a, nearpath_number b) {
    return np_number_make(np_number_digits(a) + np_number_digits(b), -NP_LOG_DECIMALS,
                          a.inexact || b.inexact);
}

void np_real_rest(void) { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }

nearpath_number np_real_decimal(const mpq_t value) {
    /* Each size may be one too large, so the quotient has DECIMAL_DIGITS to 3 more. */
    int exponent = (int)mpz_sizeinbase(mpq_numref(value), 10) -
                   (int)mpz_sizeinbase(mpq_denref(value), 10) - DECIMAL_DIGITS - 1;
    mpz_t quotient;
    mpz_t other;
    mpz_inits(quotient, other, NULL);
    mpz_ui_pow_ui(other, 10, (unsigned long)(exponent < 0 ? -exponent : exponent));
    if (exponent < 0) {
        mpz_mul(other, other, mpq_numref(value));
        mpz_tdiv_qr(quotient, other, other, mpq_denref(value));
    } else {
        mpz_mul(other, other, mpq_denref(value));
        mpz_tdiv_qr(quotient, other, mpq_numref(value), other);
    }
    bool inexact = mpz_sgn(other) != 0;
    np_length digits = np_length_from_mpz(quotient);
    mpz_clears(quotient, other, NULL);
    for (; !inexact && digits != 0 && digits % 10 == 0; exponent++) {
        digits /= 10;
    }
    return np_number_make(digits, exponent, inexact);
}

bool np_real_in_units(nearpath_number number, int exponent, np_length *units) {
    np_length digits = np_number_digits(number);
    np_length most = np_power_of_ten(MOST_UNIT_DIGITS);
    int shift = digits == 0 ? 0 : number.exponent - exponent;
    for (; shift < 0 && digits % 10 == 0; shift++) {
        digits /= 10;
    }
    for (; shift > 0 && digits < most && digits > -most; shift--) {
        digits *= 10;
    }
    *units = digits;
    return shift == 0 && digits < most && digits > -most;
}

int np_real_rescaled(nearpath_number number, int exponent) {
    np_length digits = np_number_digits(number);
    int own = number.exponent;
    for (; own < exponent && digits % 10 == 0; own++) {
        digits /= 10;
    }
    return own < exponent ? own : exponent;
}

bool np_real_is_mass(nearpath_number number) {
    return np_real_sign(number) == 0 ||
           (np_number_compare(number, np_number_make(1, -MASS_EXPONENT, false)) >= 0 &&
            np_number_compare(number, np_number_make(1, MASS_EXPONENT, false)) <= 0);
}
