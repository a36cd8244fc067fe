#include "number/enclosure.h"

#include <stdio.h>

void np_enclosure_add(np_enclosure *self, np_length digits, np_length error, int exponent) {
    mpq_t term;
    mpq_init(term);
    np_number_to_mpq(term, np_number_make(digits - error, exponent, false));
    mpq_add(self->low, self->low, term);
    if (error != 0) {
        np_number_to_mpq(term, np_number_make(digits + error, exponent, false));
    }
    mpq_add(self->high, self->high, term);
    mpq_clear(term);
}

void np_enclosure_negate(np_enclosure *self) {
    mpq_swap(self->low, self->high);
    mpq_neg(self->low, self->low);
    mpq_neg(self->high, self->high);
}

long np_decimal_places(const mpq_t value) {
    mpz_t rest, five;
    mpz_init(rest);
    mpz_init_set_ui(five, 5);
    mp_bitcnt_t twos = mpz_scan1(mpq_denref(value), 0);
    mp_bitcnt_t fives = mpz_remove(rest, mpq_denref(value), five);
    bool ends = mpz_sizeinbase(rest, 2) == twos + 1;
    mpz_clears(rest, five, NULL);
    return ends ? (long)(twos > fives ? twos : fives) : -1;
}

/* The digits of a value that has at most so many decimal places. */
static void digits_of(const mpq_t value, long places, mpz_t digits) {
    mpz_ui_pow_ui(digits, 10, (unsigned long)places);
    mpz_mul(digits, digits, mpq_numref(value));
    mpz_divexact(digits, digits, mpq_denref(value));
}

void np_rational_format(mpq_srcptr value, char text[NP_LENGTH_TEXT]) {
    long places = np_decimal_places(value);
    mpz_t digits, ten;
    mpz_init(digits);
    mpz_init_set_ui(ten, 10);
    digits_of(value, places, digits);
    long zeros = mpz_sgn(digits) ? (long)mpz_remove(digits, digits, ten) : 0;
    np_decimal_write(digits, zeros - places, text);
    mpz_clears(digits, ten, NULL);
}

static nearpath_number known_digits(const np_enclosure *self) {
    mpq_t middle, radius;
    mpq_inits(middle, radius, NULL);
    mpq_sub(radius, self->high, self->low);
    mpq_div_2exp(radius, radius, 1);
    mpq_add(middle, self->low, radius);
    long places = np_decimal_places(middle);
    places = places > np_decimal_places(radius) ? places : np_decimal_places(radius);
    mpz_t digits, error;
    mpz_inits(digits, error, NULL);
    digits_of(middle, places, digits);
    digits_of(radius, places, error);
    nearpath_number number = np_number_fit(digits, error, (int)-places);
    mpz_clears(digits, error, NULL);
    mpq_clears(middle, radius, NULL);
    return number;
}

void np_enclosure_format(const np_enclosure *self, char text[NP_LENGTH_TEXT]) {
    double digits = (double)mpz_sizeinbase(mpq_numref(self->low), 10) -
                    (double)mpz_sizeinbase(mpq_denref(self->low), 10);
    if (digits > NP_INFINITE_EXPONENT - NP_MAX_DIGITS) {
        (void)snprintf(text, NP_LENGTH_TEXT, mpq_sgn(self->low) < 0 ? "-inf" : "inf");
    } else if (mpq_equal(self->low, self->high)) {
        np_rational_format(self->low, text);
    } else {
        /* Zeros before the point would pass for known digits, so they become an exponent. */
        nearpath_number number = known_digits(self);
        if (number.exponent <= 0) {
            (void)np_number_format(number, text);
            return;
        }
        int point = 0;
        np_length leading = np_number_digits(number);
        for (; leading / 10 != 0; leading /= 10) {
            point++;
        }
        size_t length = np_decimal_format(np_number_digits(number), -point, text);
        (void)snprintf(text + length, NP_NUMBER_TEXT, "e+%d", number.exponent + point);
    }
}
