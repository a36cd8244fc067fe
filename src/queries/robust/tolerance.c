#include "queries/robust/tolerance.h"

#include <stdlib.h>

#include "base/error.h"

/* Significant digits of a tolerance that no short decimal equals. */
enum { LEAST_DIGITS = 6, BLURRED_DIGITS = 12 };

static void set_fraction(mpq_t value, np_length numerator, np_length denominator) {
    np_length_to_mpz(mpq_numref(value), numerator);
    np_length_to_mpz(mpq_denref(value), denominator);
    mpq_canonicalize(value);
}

static np_length optimum_of(const np_criterion *criterion) {
    return criterion->negated ? -criterion->offset : criterion->offset;
}

/* The gap of a path is off by two margins. A ratio divides it by an optimum that is off by one,
 * which moves t by at most (2 + t) * margin / (optimum - margin). */
static void add_blur(np_tolerance *gauge, size_t c) {
    const np_criterion *criterion = &gauge->problem->criteria[c];
    mpq_t blur;
    mpq_t factor;
    mpq_inits(blur, factor, NULL);
    mpq_set_ui(factor, 2, 1);
    if (gauge->additive) {
        set_fraction(blur, criterion->margin, criterion->unit);
        mpq_div(blur, blur, gauge->lengths_per_unit[c]);
    } else {
        set_fraction(blur, criterion->margin, optimum_of(criterion) - criterion->margin);
        mpq_add(factor, factor, gauge->widest);
    }
    mpq_mul(blur, blur, factor);
    if (mpq_cmp(blur, gauge->blur) > 0) {
        mpq_set(gauge->blur, blur);
    }
    mpq_clears(blur, factor, NULL);
}

nearpath_status np_tolerance_init(np_tolerance *gauge, const np_problem *problem, bool additive,
                                  nearpath_error *error) {
    gauge->problem = problem;
    gauge->additive = additive;
    mpq_inits(gauge->lengths_per_unit[0], gauge->lengths_per_unit[1], gauge->widest, gauge->blur,
              NULL);
    for (size_t c = 0; c < 2; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        if (additive) {
            np_number_to_mpq(gauge->lengths_per_unit[c],
                             np_number_make(criterion->unit, criterion->exponent, false));
            mpq_inv(gauge->lengths_per_unit[c], gauge->lengths_per_unit[c]);
        } else if (optimum_of(criterion) > criterion->margin) {
            set_fraction(gauge->lengths_per_unit[c], optimum_of(criterion), criterion->unit);
        } else {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "the optimum of the %s weight is not positive, so a ratio to it means "
                           "nothing; use the additive form, which compares gaps",
                           c == 0 ? "first" : "second");
        }
    }
    np_length longest[2] = {problem->criteria[0].longest, problem->criteria[1].longest};
    np_tolerance_needed(gauge, longest, gauge->widest);
    add_blur(gauge, 0);
    add_blur(gauge, 1);
    return NEARPATH_OK;
}

void np_tolerance_clear(np_tolerance *gauge) {
    mpq_clears(gauge->lengths_per_unit[0], gauge->lengths_per_unit[1], gauge->widest, gauge->blur,
               NULL);
}

size_t np_tolerance_bytes(const np_tolerance *gauge) {
    const np_criterion *criteria = gauge->problem->criteria;
    return 256 + (size_t)abs(criteria[0].exponent) + (size_t)abs(criteria[1].exponent);
}

static void tolerance_of(const np_tolerance *gauge, size_t c, np_length length, mpq_t tolerance) {
    set_fraction(tolerance, length, 1);
    mpq_div(tolerance, tolerance, gauge->lengths_per_unit[c]);
}

void np_tolerance_needed(const np_tolerance *gauge, const np_length lengths[2], mpq_t tolerance) {
    mpq_t other;
    mpq_init(other);
    tolerance_of(gauge, 0, lengths[0], tolerance);
    tolerance_of(gauge, 1, lengths[1], other);
    if (mpq_cmp(other, tolerance) > 0) {
        mpq_swap(other, tolerance);
    }
    mpq_clear(other);
}

void np_tolerance_slacks(const np_tolerance *gauge, const mpq_t tolerance, np_length slacks[2]) {
    mpz_t length;
    mpz_init(length);
    for (size_t c = 0; c < 2; c++) {
        mpz_mul(length, mpq_numref(tolerance), mpq_numref(gauge->lengths_per_unit[c]));
        mpz_fdiv_q(length, length, mpq_denref(tolerance));
        mpz_fdiv_q(length, length, mpq_denref(gauge->lengths_per_unit[c]));
        slacks[c] = np_length_min(np_length_max(np_length_from_mpz(length), -1),
                                  gauge->problem->criteria[c].longest);
    }
    mpz_clear(length);
}

void np_tolerance_limits(const np_tolerance *gauge, const mpq_t tolerance,
                         np_blurred_limit limits[2]) {
    np_length inner[2];
    np_length outer[2];
    mpq_t moved;
    mpq_init(moved);
    mpq_sub(moved, tolerance, gauge->blur);
    np_tolerance_slacks(gauge, moved, inner);
    mpq_add(moved, tolerance, gauge->blur);
    np_tolerance_slacks(gauge, moved, outer);
    mpq_clear(moved);
    for (size_t c = 0; c < 2; c++) {
        limits[c] = (np_blurred_limit){inner[c], outer[c]};
    }
}

void np_tolerance_next(const np_tolerance *gauge, const mpq_t from, mpq_t next) {
    np_length slacks[2];
    np_tolerance_slacks(gauge, from, slacks);
    mpq_t step;
    mpq_init(step);
    mpq_set_ui(step, 1, 1);
    mpq_add(next, gauge->widest, step);
    for (size_t c = 0; c < 2; c++) {
        tolerance_of(gauge, c, slacks[c] + 1, step);
        if (slacks[c] < gauge->problem->criteria[c].longest && mpq_cmp(step, next) < 0) {
            mpq_set(next, step);
        }
    }
    mpq_clear(step);
}

bool np_tolerance_split(const np_tolerance *gauge, const mpq_t low, const mpq_t high, size_t step,
                        size_t steps, mpq_t split) {
    mpq_t part;
    mpq_init(part);
    set_fraction(part, (np_length)step, (np_length)steps);
    mpq_sub(split, high, low);
    mpq_mul(split, split, part);
    mpq_add(split, split, low);
    np_length slacks[2];
    np_tolerance_slacks(gauge, split, slacks);
    np_tolerance_needed(gauge, slacks, split);
    if (mpq_cmp(split, low) <= 0) {
        np_tolerance_next(gauge, low, split);
    }
    /* `high` may be a rounded tolerance, a little above the step that it stands for. */
    np_tolerance_slacks(gauge, high, slacks);
    np_tolerance_needed(gauge, slacks, part);
    bool inside = mpq_cmp(split, part) < 0;
    mpq_clear(part);
    return inside;
}

static void round_to_places(mpq_t rounded, const mpq_t value, long places, np_rounding rounding) {
    mpz_ui_pow_ui(mpq_denref(rounded), 10, (unsigned long)(places > 0 ? places : 0));
    mpz_mul(mpq_numref(rounded), mpq_numref(value), mpq_denref(rounded));
    (rounding == NP_UP ? mpz_cdiv_q : mpz_fdiv_q)(mpq_numref(rounded), mpq_numref(rounded),
                                                  mpq_denref(value));
    mpq_canonicalize(rounded);
}

static bool admit_the_same(const np_tolerance *gauge, const mpq_t a, const mpq_t b) {
    np_length first[2];
    np_length second[2];
    np_tolerance_slacks(gauge, a, first);
    np_tolerance_slacks(gauge, b, second);
    return first[0] == second[0] && first[1] == second[1];
}

/* The decimal places that write the value exactly, or -1 if none do. */
static long exact_places(const mpq_t value) {
    mpz_t rest;
    mpz_t five;
    mpz_init(rest);
    mpz_init_set_ui(five, 5);
    mp_bitcnt_t twos = mpz_scan1(mpq_denref(value), 0);
    mp_bitcnt_t fives = mpz_remove(rest, mpq_denref(value), five);
    bool ends = mpz_sizeinbase(rest, 2) == twos + 1;
    mpz_clears(rest, five, NULL);
    return ends ? (long)(twos > fives ? twos : fives) : -1;
}

void np_tolerance_round(const np_tolerance *gauge, mpq_t tolerance, np_rounding rounding) {
    bool blurred = mpq_sgn(gauge->blur) > 0;
    (rounding == NP_UP ? mpq_add : mpq_sub)(tolerance, tolerance, gauge->blur);
    if (mpq_sgn(tolerance) <= 0) {
        mpq_set_ui(tolerance, 0, 1);
        return;
    }
    long zeros =
        (long)np_bound_log10(np_bound_from_decimal(mpq_denref(tolerance), 0, NP_UP), NP_UP) -
        (long)np_bound_log10(np_bound_from_decimal(mpq_numref(tolerance), 0, NP_UP), NP_UP);
    zeros = blurred && !gauge->additive ? 0 : zeros;
    long exact = exact_places(tolerance);
    if (!blurred && exact >= 0 && exact <= zeros + NP_MAX_DIGITS) {
        return;
    }
    long places = zeros + (blurred ? BLURRED_DIGITS : LEAST_DIGITS);
    mpq_t rounded;
    mpq_init(rounded);
    do {
        round_to_places(rounded, tolerance, places++, rounding);
    } while (!blurred && rounding == NP_UP && !admit_the_same(gauge, rounded, tolerance));
    mpq_swap(rounded, tolerance);
    mpq_clear(rounded);
}

char *np_tolerance_text(const np_tolerance *gauge, const mpq_t tolerance) {
    long places = exact_places(tolerance);
    mpz_t digits;
    mpz_t one;
    mpz_inits(digits, one, NULL);
    mpz_ui_pow_ui(one, 10, (unsigned long)places);
    mpz_mul(digits, one, mpq_numref(tolerance));
    mpz_divexact(digits, digits, mpq_denref(tolerance));
    if (!gauge->additive) {
        mpz_add(digits, digits, one);
    }
    char *text = np_decimal_text(digits, -places);
    mpz_clears(digits, one, NULL);
    return text;
}

np_problem np_tolerance_view(const np_tolerance *gauge, const np_blurred_limit limits[2]) {
    np_problem view = *gauge->problem;
    for (size_t c = 0; c < 2; c++) {
        view.criteria[c].slack = limits[c].outer;
        view.criteria[c].sure_slack = limits[c].inner;
    }
    return view;
}
