/* Exact decimals: arithmetic on nearpath_number, and text. */
#ifndef NP_NUMBER_DECIMAL_H
#define NP_NUMBER_DECIMAL_H

#include <nearpath.h>

#include "number/length.h"

enum { NP_MAX_DIGITS = 38, NP_MAX_EXPONENT = 4000, NP_MAX_NUMBER_TEXT = 1000 };

/* Room for the text of any number, terminator included. */
enum { NP_NUMBER_TEXT = 96 };

/* The signed integer that 10^exponent multiplies. */
static inline np_length np_number_digits(nearpath_number number) {
    np_length digits = (np_length)((np_uint128)number.high << 64 | number.low);
    return number.negative ? -digits : digits;
}

static inline nearpath_number np_number_make(np_length digits, int exponent, bool inexact) {
    np_uint128 size = (np_uint128)(digits < 0 ? -digits : digits);
    return (nearpath_number){(uint64_t)size, (uint64_t)(size >> 64), exponent, digits < 0, inexact};
}

/* 10^power, for 0 <= power <= NP_MAX_DIGITS. */
np_length np_power_of_ten(int power);

/* Whether the digits and the exponent are within their limits. */
bool np_number_valid(nearpath_number number);

/* The same number, without zeros at the end of its fraction if it is exact. */
nearpath_number np_number_trim(nearpath_number number);

/* The sign of a - b, taking both at their stored values. */
int np_number_compare(nearpath_number a, nearpath_number b);

/* Exact where the operands are and the result fits; else inexact, with every error covered. The
 * result may fail np_number_valid by its exponent. */
nearpath_number np_number_add(nearpath_number a, nearpath_number b);
nearpath_number np_number_multiply(nearpath_number a, nearpath_number b);

/* The same for any size: drops digits until they fit and the error is at most a unit in the last
 * place. Overwrites both arguments. */
nearpath_number np_number_fit(mpz_t digits, mpz_t error, int exponent);

/* Reads a decimal of any length exactly, as digits * 10^exponent. False if the text is no decimal,
 * or has an exponent of a million or more. */
bool np_decimal_parse(const char *text, size_t length, mpz_t digits, int64_t *exponent);

/* 1 or -1 if the text is "inf" or "infinity" in any case, with or without a sign; else 0. */
int np_parse_infinity(const char *text, size_t length);

/* Within a relative 2^-52 of the stored value, if that is in the normal range of a double. */
double np_number_to_double(nearpath_number number);

/* The stored value, exactly. */
void np_number_to_mpq(mpq_t result, nearpath_number number);

/* Multiplies by 10^exponent. */
void np_mpq_shift(mpq_t value, int64_t exponent);

/* Writes digits * 10^exponent exactly, plainly unless that needs over 40 padding zeros, and returns
 * the length of the text. */
size_t np_decimal_format(np_length digits, int exponent, char text[NP_NUMBER_TEXT]);

static inline size_t np_number_format(nearpath_number number, char text[NP_NUMBER_TEXT]) {
    return np_decimal_format(np_number_digits(number), number.exponent, text);
}

/* The same for any size. The first needs room for NP_NUMBER_TEXT characters besides the digits; the
 * second allocates with malloc, and returns NULL if memory is short. */
void np_decimal_write(const mpz_t digits, int64_t exponent, char *text);
char *np_decimal_text(const mpz_t digits, int64_t exponent);

#endif
