/* Text to decimals, exactly and whatever the locale. */
#include <strings.h>

#include "base/error.h"
#include "number/decimal.h"

enum { EXPONENT_CAP = 1000000 };

typedef struct cursor {
    const char *at, *end;
} cursor;

static bool at_digit(const cursor *text) {
    return text->at < text->end && (unsigned)(*text->at - '0') < 10;
}

static bool take(cursor *text, char wanted) {
    bool found = text->at < text->end && *text->at == wanted;
    text->at += found;
    return found;
}

static bool take_sign(cursor *text) { return !take(text, '+') && take(text, '-'); }

typedef struct significand {
    np_length digits;
    int exponent, kept;
    bool seen, inexact;
} significand;

/* Digits past the 38th are cut off, which errs by less than a unit in the last place kept. */
static void take_digits(cursor *text, bool fraction, significand *number) {
    for (; at_digit(text); text->at++) {
        int digit = *text->at - '0';
        number->seen = true;
        if (number->kept < NP_MAX_DIGITS) {
            number->digits = number->digits * 10 + digit;
            number->kept += number->digits != 0;
            number->exponent -= fraction;
        } else {
            number->inexact |= digit != 0;
            number->exponent += !fraction;
        }
    }
}

static bool take_exponent(cursor *text, int *exponent) {
    if (!take(text, 'e') && !take(text, 'E')) {
        return true;
    }
    bool negative = take_sign(text);
    bool seen = at_digit(text);
    int power = 0;
    for (; at_digit(text); text->at++) {
        power = power < EXPONENT_CAP ? power * 10 + (*text->at - '0') : power;
    }
    *exponent += negative ? -power : power;
    return seen;
}

/* Most numbers in files have at most 18 digits and no exponent. */
static bool parse_short(cursor text, nearpath_number *number) {
    bool negative = take_sign(&text);
    if (text.end - text.at > 19 || !at_digit(&text)) {
        return false;
    }
    uint64_t digits = 0;
    int exponent = 0;
    for (; at_digit(&text); text.at++) {
        digits = digits * 10 + (uint64_t)(*text.at - '0');
    }
    if (take(&text, '.')) {
        for (; at_digit(&text); text.at++, exponent--) {
            digits = digits * 10 + (uint64_t)(*text.at - '0');
        }
        for (; exponent < 0 && digits % 10 == 0; exponent++) {
            digits /= 10;
        }
    }
    *number = (nearpath_number){digits, 0, exponent, negative && digits != 0, false};
    return text.at == text.end;
}

nearpath_status nearpath_number_parse(const char *text, size_t length, nearpath_number *number,
                                      nearpath_error *error) {
    cursor rest = {text, text + length};
    if (parse_short(rest, number)) {
        return NEARPATH_OK;
    }
    int shown = length < 60 ? (int)length : 60;
    if (length > NP_MAX_NUMBER_TEXT) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "the number '%.*s...' has over %d characters",
                       shown, text, NP_MAX_NUMBER_TEXT);
    }
    bool negative = take_sign(&rest);
    significand read = {0};
    take_digits(&rest, false, &read);
    if (take(&rest, '.')) {
        take_digits(&rest, true, &read);
    }
    if (!read.seen || !take_exponent(&rest, &read.exponent) || rest.at != rest.end) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "'%.*s' is not a number", shown, text);
    }
    *number = np_number_trim(
        np_number_make(negative ? -read.digits : read.digits, read.exponent, read.inexact));
    if (!np_number_valid(*number)) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "the exponent of '%.*s' is not within +-%d",
                       shown, text, NP_MAX_EXPONENT);
    }
    return NEARPATH_OK;
}

bool np_decimal_parse(const char *text, size_t length, mpz_t digits, int64_t *exponent) {
    cursor rest = {text, text + length};
    bool negative = take_sign(&rest);
    bool seen = false;
    mpz_set_ui(digits, 0);
    *exponent = 0;
    for (int fraction = 0; fraction == 0 || (fraction == 1 && take(&rest, '.')); fraction++) {
        while (at_digit(&rest)) {
            uint64_t group = 0;
            int count = 0;
            for (; count < 19 && at_digit(&rest); count++) {
                group = group * 10 + (uint64_t)(*rest.at++ - '0');
            }
            mpz_mul_ui(digits, digits, (uint64_t)np_power_of_ten(count));
            mpz_add_ui(digits, digits, group);
            *exponent -= fraction ? count : 0;
            seen = true;
        }
    }
    mpz_mul_si(digits, digits, negative ? -1 : 1);
    int power = 0;
    seen = seen && take_exponent(&rest, &power);
    *exponent += power;
    return seen && rest.at == rest.end && power > -EXPONENT_CAP && power < EXPONENT_CAP;
}

int np_parse_infinity(const char *text, size_t length) {
    cursor rest = {text, text + length};
    int sign = take_sign(&rest) ? -1 : 1;
    size_t letters = (size_t)(rest.end - rest.at);
    return (letters == 3 || letters == 8) && strncasecmp(rest.at, "infinity", letters) == 0 ? sign
                                                                                            : 0;
}
