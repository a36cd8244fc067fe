#include "precision/rounding.h"

#include <stdlib.h>

/* Digits of a rounded length that are worth showing. */
enum { SHOWN_DIGITS = 15 };

static void format_trimmed(np_length digits, int exponent, char text[NP_NUMBER_TEXT]) {
    while (digits != 0 && exponent < 0 && digits % 10 == 0) {
        digits /= 10;
        exponent++;
    }
    np_decimal_format(digits, digits == 0 ? 0 : exponent, text);
}

/* The place value of the last digit shown: well above the margin, where the integers allow. */
static np_length last_place(const np_criterion *criterion, np_length value) {
    np_length wanted = np_length_max((value < 0 ? -value : value) / np_power_of_ten(SHOWN_DIGITS),
                                     np_length_min(criterion->margin, NP_LENGTH_FAR / 64) * 4);
    np_length place = 1;
    while (place <= wanted) {
        place *= 10;
    }
    return place;
}

static np_length round_down(np_length value, np_length place) {
    np_length rest = value % place;
    return value - (rest < 0 ? rest + place : rest);
}

np_length np_round_length(const np_criterion *criterion, np_length length, np_rounding_side side) {
    np_length value = criterion->offset + criterion->unit * length;
    if (criterion->margin == 0) {
        return value;
    }
    np_length place = last_place(criterion, value);
    if (side == NP_NEAREST) {
        return round_down(value + place / 2, place);
    }
    return side == NP_BETTER ? round_down(value - criterion->margin, place)
                             : -round_down(-value - criterion->margin, place);
}

void np_format_length(const np_criterion *criterion, np_length length, np_rounding_side side,
                      char text[NP_NUMBER_TEXT]) {
    np_length value = np_round_length(criterion, length, side);
    format_trimmed(criterion->negated ? -value : value, criterion->exponent, text);
}

np_length np_length_resolution(const np_criterion *criterion, np_length length) {
    if (criterion->margin == 0) {
        return 1;
    }
    np_length place = last_place(criterion, criterion->offset + criterion->unit * length);
    return np_length_max(1, place / criterion->unit);
}

void np_format_rational(const mpq_t value, char text[NP_NUMBER_TEXT]) {
    /* Each size may be one too high, so this starts with a few digits to spare. */
    int exponent = (int)mpz_sizeinbase(mpq_numref(value), 10) -
                   (int)mpz_sizeinbase(mpq_denref(value), 10) - NP_MAX_DIGITS - 2;
    mpz_t digits;
    mpz_t scale;
    mpz_inits(digits, scale, NULL);
    mpz_ui_pow_ui(scale, 10, (unsigned long)abs(exponent));
    mpz_abs(digits, mpq_numref(value));
    (exponent < 0 ? mpz_mul : mpz_tdiv_q)(digits, digits, scale);
    mpz_tdiv_q(digits, digits, mpq_denref(value));
    mpz_ui_pow_ui(scale, 10, NP_MAX_DIGITS);
    unsigned long dropped = 0;
    for (; mpz_cmp(digits, scale) >= 0; exponent++) {
        dropped = mpz_tdiv_q_ui(digits, digits, 10);
    }
    np_length size = (np_length)mpz_tdiv_q_ui(digits, digits, 100) + (dropped >= 5);
    size += 100 * np_length_from_mpz(digits);
    mpz_clears(digits, scale, NULL);
    format_trimmed(mpq_sgn(value) < 0 ? -size : size, exponent, text);
}
