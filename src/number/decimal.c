#include "number/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { MOST_PADDING = 40 };

nearpath_number nearpath_integer(int64_t value) { return np_number_make(value, 0, false); }

np_length np_power_of_ten(int power) {
    static const uint64_t powers[20] = {1U,
                                        10U,
                                        100U,
                                        1000U,
                                        10000U,
                                        100000U,
                                        1000000U,
                                        10000000U,
                                        100000000U,
                                        1000000000U,
                                        10000000000U,
                                        100000000000U,
                                        1000000000000U,
                                        10000000000000U,
                                        100000000000000U,
                                        1000000000000000U,
                                        10000000000000000U,
                                        100000000000000000U,
                                        1000000000000000000U,
                                        10000000000000000000U};
    return power < 20 ? powers[power] : (np_length)powers[19] * powers[power - 19];
}

bool np_number_valid(nearpath_number number) {
    return number.exponent >= -NP_MAX_EXPONENT && number.exponent <= NP_MAX_EXPONENT &&
           (number.high == 0 || ((np_uint128)number.high << 64 | number.low) <
                                    (np_uint128)np_power_of_ten(NP_MAX_DIGITS));
}

nearpath_number np_number_trim(nearpath_number number) {
    if (number.inexact) {
        return number;
    }
    np_length digits = np_number_digits(number);
    int exponent = digits == 0 ? 0 : number.exponent;
    for (; exponent < 0 && digits % 10 == 0; exponent++) {
        digits /= 10;
    }
    return np_number_make(digits, exponent, false);
}

/* The digits of a number at an exponent no greater than its own, and likewise its error. */
static void align(nearpath_number number, int exponent, mpz_t digits, mpz_t error) {
    mpz_ui_pow_ui(error, 10, (unsigned long)(number.exponent - exponent));
    np_length_to_mpz(digits, np_number_digits(number));
    mpz_mul(digits, digits, error);
    mpz_mul_ui(error, error, number.inexact);
}

nearpath_number np_number_fit(mpz_t digits, mpz_t error, int exponent) {
    mpz_t most;
    mpz_init(most);
    mpz_ui_pow_ui(most, 10, NP_MAX_DIGITS);
    while (mpz_cmpabs(digits, most) >= 0 || mpz_cmp_ui(error, 1) > 0) {
        unsigned long dropped = mpz_fdiv_q_ui(digits, digits, 10);
        mpz_add_ui(digits, digits, dropped > 5);
        mpz_add_ui(error, error, dropped > 5 ? 10 - dropped : dropped);
        mpz_cdiv_q_ui(error, error, 10);
        exponent++;
    }
    mpz_clear(most);
    return np_number_trim(
        np_number_make(np_length_from_mpz_exact(digits), exponent, mpz_sgn(error) != 0));
}

/* Whether 128-bit arithmetic is enough for two exact numbers. */
static bool small_pair(nearpath_number a, nearpath_number b) {
    return !a.inexact && !b.inexact && !a.high && !b.high && a.low >> 63 == 0 && b.low >> 63 == 0;
}

nearpath_number np_number_add(nearpath_number a, nearpath_number b) {
    int exponent = a.exponent < b.exponent ? a.exponent : b.exponent;
    if (small_pair(a, b) && abs(a.exponent - b.exponent) <= 18) {
        np_length sum = np_number_digits(a) * np_power_of_ten(a.exponent - exponent) +
                        np_number_digits(b) * np_power_of_ten(b.exponent - exponent);
        return np_number_trim(np_number_make(sum, exponent, false));
    }
    mpz_t sum, error, addend, addend_error;
    mpz_inits(sum, error, addend, addend_error, NULL);
    align(a, exponent, sum, error);
    align(b, exponent, addend, addend_error);
    mpz_add(sum, sum, addend);
    mpz_add(error, error, addend_error);
    nearpath_number result = np_number_fit(sum, error, exponent);
    mpz_clears(sum, error, addend, addend_error, NULL);
    return result;
}

nearpath_number np_number_multiply(nearpath_number a, nearpath_number b) {
    int exponent = a.exponent + b.exponent;
    if (small_pair(a, b)) {
        return np_number_trim(
            np_number_make(np_number_digits(a) * np_number_digits(b), exponent, false));
    }
    mpz_t left, right, product, error;
    mpz_inits(left, right, product, error, NULL);
    np_length_to_mpz(left, np_number_digits(a));
    np_length_to_mpz(right, np_number_digits(b));
    mpz_mul(product, left, right);
    mpz_abs(left, left);
    mpz_abs(right, right);
    mpz_set_ui(error, a.inexact && b.inexact);
    mpz_addmul_ui(error, left, b.inexact);
    mpz_addmul_ui(error, right, a.inexact);
    nearpath_number result = np_number_fit(product, error, exponent);
    mpz_clears(left, right, product, error, NULL);
    return result;
}

/* The sign of a - b, where a has the greater exponent. */
static int compare_shifted(np_length a, int shift, np_length b) {
    np_length scaled = 0;
    if (a != 0 &&
        (shift > NP_MAX_DIGITS || __builtin_mul_overflow(a, np_power_of_ten(shift), &scaled))) {
        return a > 0 ? 1 : -1;
    }
    return (scaled > b) - (scaled < b);
}

int np_number_compare(nearpath_number a, nearpath_number b) {
    int shift = a.exponent - b.exponent;
    return shift >= 0 ? compare_shifted(np_number_digits(a), shift, np_number_digits(b))
                      : -compare_shifted(np_number_digits(b), -shift, np_number_digits(a));
}

/* A long double has 64 bits or more, so its few roundings vanish beside the last one. */
double np_number_to_double(nearpath_number number) {
    long double digits = (long double)np_number_digits(number);
    int size = abs(number.exponent);
    long double power = size < 20 ? (long double)(uint64_t)np_power_of_ten(size) : powl(10, size);
    return (double)(number.exponent < 0 ? digits / power : digits * power);
}

void np_mpq_shift(mpq_t value, int64_t exponent) {
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, (unsigned long)llabs(exponent));
    mpz_ptr part = exponent < 0 ? mpq_denref(value) : mpq_numref(value);
    mpz_mul(part, part, power);
    mpq_canonicalize(value);
    mpz_clear(power);
}

void np_number_to_mpq(mpq_t result, nearpath_number number) {
    np_length_to_mpz(mpq_numref(result), np_number_digits(number));
    mpz_set_ui(mpq_denref(result), 1);
    np_mpq_shift(result, number.exponent);
}

/* Turns the `count` digits at `text` into the text of their value times 10^exponent. There is room
 * for MOST_PADDING + 3 characters more. */
static size_t place_point(char *text, size_t count, int64_t exponent) {
    for (; count > 1 && text[count - 1] == '0' && (exponent < 0 || exponent > MOST_PADDING);
         count--) {
        exponent++;
    }
    exponent = text[0] == '0' ? 0 : exponent;
    int64_t before = (int64_t)count + exponent;
    if (exponent > MOST_PADDING || before < -MOST_PADDING) {
        count = place_point(text, count, 1 - (int64_t)count);
        return count + (size_t)snprintf(text + count, 24, "e%+" PRId64, before - 1);
    }
    if (exponent >= 0) {
        memset(text + count, '0', (size_t)exponent);
        count += (size_t)exponent;
    } else {
        size_t zeros = before > 0 ? 0 : (size_t)(1 - before);
        memmove(text + zeros, text, count);
        memset(text, '0', zeros);
        count += zeros;
        size_t point = before > 0 ? (size_t)before : 1;
        memmove(text + point + 1, text + point, count++ - point);
        text[point] = '.';
    }
    text[count] = '\0';
    return count;
}

size_t np_decimal_format(np_length digits, int exponent, char text[NP_NUMBER_TEXT]) {
    char reversed[40];
    size_t count = 0;
    np_uint128 size = (np_uint128)(digits < 0 ? -digits : digits);
    for (; size >> 64; size /= 10) {
        reversed[count++] = (char)('0' + (int)(size % 10));
    }
    for (uint64_t rest = (uint64_t)size; rest || count == 0; rest /= 10) {
        reversed[count++] = (char)('0' + rest % 10);
    }
    size_t sign = digits < 0;
    text[0] = '-';
    for (size_t i = 0; i < count; i++) {
        text[sign + i] = reversed[count - 1 - i];
    }
    return sign + place_point(text + sign, count, exponent);
}

void np_decimal_write(const mpz_t digits, int64_t exponent, char *text) {
    char *start = mpz_get_str(text, 10, digits) + (mpz_sgn(digits) < 0);
    (void)place_point(start, strlen(start), exponent);
}

char *np_decimal_text(const mpz_t digits, int64_t exponent) {
    char *text = np_allocate(mpz_sizeinbase(digits, 10) + MOST_PADDING + 8, 1);
    if (text) {
        np_decimal_write(digits, exponent, text);
    }
    return text;
}
