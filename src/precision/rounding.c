#include "precision/rounding.h"

/* Digits of a rounded length that are worth showing. */
enum { SHOWN_DIGITS = 15 };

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

static nearpath_number signed_value(const np_criterion *criterion, np_length length,
                                    np_rounding_side side) {
    np_length value = np_round_length(criterion, length, side);
    return np_number_make(criterion->negated ? -value : value, criterion->exponent, false);
}

void np_user_length(const np_criterion *criterion, const mpq_t origin, np_length length,
                    np_rounding_side side, mpq_t value) {
    np_number_to_mpq(value, signed_value(criterion, length, side));
    mpq_add(value, value, origin);
}

void np_format_length(const np_criterion *criterion, const mpq_t origin, np_length length,
                      np_rounding_side side, char text[NP_LENGTH_TEXT]) {
    if (mpq_sgn(origin) == 0) {
        (void)np_number_format(signed_value(criterion, length, side), text);
        return;
    }
    mpq_t value;
    mpq_init(value);
    np_user_length(criterion, origin, length, side, value);
    np_rational_format(value, text);
    mpq_clear(value);
}

np_length np_length_resolution(const np_criterion *criterion, np_length length) {
    if (criterion->margin == 0) {
        return 1;
    }
    np_length place = last_place(criterion, criterion->offset + criterion->unit * length);
    return np_length_max(1, place / criterion->unit);
}
