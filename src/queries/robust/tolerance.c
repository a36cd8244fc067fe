#include "queries/robust/tolerance.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

/* Significant digits of a tolerance that no short decimal equals. */
enum { LEAST_DIGITS = 6, BLURRED_DIGITS = 12 };

static void set_fraction(mpq_t value, np_length numerator, np_length denominator) {
    np_length_to_mpz(mpq_numref(value), numerator);
    np_length_to_mpz(mpq_denref(value), denominator);
    mpq_canonicalize(value);
}

/* The gap of a path is off by two margins. A ratio divides it by an optimum that is off by some
 * radius, which moves t by at most (2 * margin + t * radius) / (optimum - radius). */
static void add_blur(np_tolerance *scale, size_t c, const np_enclosure *optimum) {
    const np_criterion *criterion = &scale->problem->criteria[c];
    mpq_t blur;
    mpq_t term;
    mpq_inits(blur, term, NULL);
    np_number_to_mpq(blur, np_number_make(2 * criterion->margin, criterion->exponent, false));
    if (!scale->additive) {
        mpq_sub(term, scale->gaps_per_unit[c], optimum->low);
        mpq_mul(term, term, scale->widest);
        mpq_add(blur, blur, term);
        mpq_div(blur, blur, optimum->low);
    }
    if (mpq_cmp(blur, scale->blur) > 0) {
        mpq_set(scale->blur, blur);
    }
    mpq_clears(blur, term, NULL);
}

void np_tolerance_init(np_tolerance *scale, const nearpath_query *query, const np_problem *problem,
                       bool additive) {
    *scale = (np_tolerance){.query = query, .problem = problem, .additive = additive};
    mpq_inits(scale->gaps_per_unit[0], scale->gaps_per_unit[1], scale->lengths_per_unit[0],
              scale->lengths_per_unit[1], scale->widest, scale->blur, NULL);
}

nearpath_status np_tolerance_set(np_tolerance *scale, const np_summary *summary, const mpq_t widest,
                                 nearpath_error *error) {
    const np_criterion *criteria = scale->problem->criteria;
    const np_enclosure *optima[2];
    for (size_t c = 0; c < 2; c++) {
        optima[c] = &summary->criteria[c].extremes[np_best_side(&scale->query->criteria[c])];
        if (!scale->additive && mpq_sgn(optima[c]->low) <= 0) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "the optimum of the %s weight is not positive, so a ratio to it means "
                           "nothing; use the additive form, which compares gaps",
                           c == 0 ? "first" : "second");
        }
        mpq_ptr gap = scale->gaps_per_unit[c];
        mpq_add(gap, optima[c]->low, optima[c]->high);
        scale->additive ? mpq_set_ui(gap, 1, 1) : mpq_div_2exp(gap, gap, 1);
        np_number_to_mpq(scale->blur,
                         np_number_make(criteria[c].unit, criteria[c].exponent, false));
        mpq_div(scale->lengths_per_unit[c], gap, scale->blur);
    }
    np_length longest[2] = {criteria[0].longest, criteria[1].longest};
    widest ? mpq_set(scale->widest, widest) : np_tolerance_needed(scale, longest, scale->widest);
    mpq_set_ui(scale->blur, 0, 1);
    add_blur(scale, 0, optima[0]);
    add_blur(scale, 1, optima[1]);
    return NEARPATH_OK;
}

void np_tolerance_clear(np_tolerance *scale) {
    mpq_clears(scale->gaps_per_unit[0], scale->gaps_per_unit[1], scale->lengths_per_unit[0],
               scale->lengths_per_unit[1], scale->widest, scale->blur, NULL);
}

size_t np_tolerance_bytes(const np_tolerance *scale) {
    size_t limbs = 0;
    for (size_t c = 0; c < 2; c++) {
        mpq_srcptr lengths = scale->lengths_per_unit[c];
        limbs += mpz_size(mpq_numref(lengths)) + mpz_size(mpq_denref(lengths));
    }
    return 256 + 2 * limbs * sizeof(mp_limb_t);
}

static void tolerance_of(const np_tolerance *scale, size_t c, np_length length, mpq_t tolerance) {
    set_fraction(tolerance, length, 1);
    mpq_div(tolerance, tolerance, scale->lengths_per_unit[c]);
}

void np_tolerance_needed(const np_tolerance *scale, const np_length lengths[2], mpq_t tolerance) {
    mpq_t other;
    mpq_init(other);
    tolerance_of(scale, 0, lengths[0], tolerance);
    tolerance_of(scale, 1, lengths[1], other);
    if (mpq_cmp(other, tolerance) > 0) {
        mpq_swap(other, tolerance);
    }
    mpq_clear(other);
}

void np_tolerance_slacks(const np_tolerance *scale, const mpq_t tolerance, np_length slacks[2]) {
    mpz_t length;
    mpz_init(length);
    for (size_t c = 0; c < 2; c++) {
        mpz_mul(length, mpq_numref(tolerance), mpq_numref(scale->lengths_per_unit[c]));
        mpz_fdiv_q(length, length, mpq_denref(tolerance));
        mpz_fdiv_q(length, length, mpq_denref(scale->lengths_per_unit[c]));
        slacks[c] = np_length_min(np_length_max(np_length_from_mpz(length), -1),
                                  scale->problem->criteria[c].longest);
    }
    mpz_clear(length);
}

void np_tolerance_limits(const np_tolerance *scale, const mpq_t tolerance,
                         np_blurred_limit limits[2]) {
    np_length inner[2];
    np_length outer[2];
    mpq_t moved;
    mpq_init(moved);
    mpq_sub(moved, tolerance, scale->blur);
    bool past = scale->horizon && mpq_cmp(moved, scale->horizon) > 0;
    np_tolerance_slacks(scale, past ? scale->horizon : moved, inner);
    mpq_add(moved, tolerance, scale->blur);
    past = scale->horizon && mpq_cmp(moved, scale->horizon) > 0;
    np_tolerance_slacks(scale, moved, outer);
    mpq_clear(moved);
    for (size_t c = 0; c < 2; c++) {
        limits[c] =
            (np_blurred_limit){inner[c], past ? scale->problem->criteria[c].longest : outer[c]};
    }
}

void np_tolerance_next(const np_tolerance *scale, const mpq_t from, mpq_t next) {
    np_length slacks[2];
    np_tolerance_slacks(scale, from, slacks);
    mpq_t step;
    mpq_init(step);
    mpq_set_ui(step, 1, 1);
    mpq_add(next, scale->widest, step);
    for (size_t c = 0; c < 2; c++) {
        tolerance_of(scale, c, slacks[c] + 1, step);
        if (slacks[c] < scale->problem->criteria[c].longest && mpq_cmp(step, next) < 0) {
            mpq_set(next, step);
        }
    }
    mpq_clear(step);
}

bool np_tolerance_split(const np_tolerance *scale, const mpq_t low, const mpq_t high, size_t step,
                        size_t steps, mpq_t split) {
    mpq_t part;
    mpq_init(part);
    set_fraction(part, (np_length)step, (np_length)steps);
    mpq_sub(split, high, low);
    mpq_mul(split, split, part);
    mpq_add(split, split, low);
    np_length slacks[2];
    np_tolerance_slacks(scale, split, slacks);
    np_tolerance_needed(scale, slacks, split);
    if (mpq_cmp(split, low) <= 0) {
        np_tolerance_next(scale, low, split);
    }
    /* `high` may be a rounded tolerance, a little above the step that it stands for. */
    np_tolerance_slacks(scale, high, slacks);
    np_tolerance_needed(scale, slacks, part);
    bool inside = mpq_cmp(split, part) < 0;
    mpq_clear(part);
    return inside;
}

static void round_to_places(mpq_t rounded, const mpq_t value, long places, np_rounding rounding) {
    mpq_set(rounded, value);
    np_mpq_shift(rounded, places);
    (rounding == NP_UP ? mpz_cdiv_q : mpz_fdiv_q)(mpq_numref(rounded), mpq_numref(rounded),
                                                  mpq_denref(rounded));
    mpz_set_ui(mpq_denref(rounded), 1);
    np_mpq_shift(rounded, -places);
}

static bool admit_the_same(const np_tolerance *scale, const mpq_t a, const mpq_t b) {
    np_length first[2];
    np_length second[2];
    np_tolerance_slacks(scale, a, first);
    np_tolerance_slacks(scale, b, second);
    return first[0] == second[0] && first[1] == second[1];
}

void np_tolerance_round(const np_tolerance *scale, mpq_t tolerance, np_rounding rounding) {
    bool blurred = mpq_sgn(scale->blur) > 0;
    (rounding == NP_UP ? mpq_add : mpq_sub)(tolerance, tolerance, scale->blur);
    if (mpq_sgn(tolerance) <= 0) {
        mpq_set_ui(tolerance, 0, 1);
        return;
    }
    long zeros =
        (long)np_bound_log10(np_bound_from_decimal(mpq_denref(tolerance), 0, NP_UP), NP_UP) -
        (long)np_bound_log10(np_bound_from_decimal(mpq_numref(tolerance), 0, NP_UP), NP_UP);
    zeros = blurred && !scale->additive && zeros > -BLURRED_DIGITS ? 0 : zeros;
    long exact = np_decimal_places(tolerance);
    if (!blurred && exact >= 0 && (exact == 0 || exact <= zeros + NP_MAX_DIGITS)) {
        return;
    }
    long places = zeros + (blurred ? BLURRED_DIGITS : LEAST_DIGITS);
    mpq_t rounded;
    mpq_init(rounded);
    do {
        round_to_places(rounded, tolerance, places++, rounding);
    } while (!blurred && rounding == NP_UP && !admit_the_same(scale, rounded, tolerance));
    mpq_swap(rounded, tolerance);
    mpq_clear(rounded);
}

char *np_tolerance_text(const np_tolerance *scale, const mpq_t tolerance) {
    char text[NP_LENGTH_TEXT];
    mpq_t shown;
    mpq_init(shown);
    mpq_set_ui(shown, !scale->additive, 1);
    mpq_add(shown, shown, tolerance);
    np_rational_format(shown, text);
    mpq_clear(shown);
    return np_copy_text(text, strlen(text));
}

np_problem np_tolerance_view(const np_tolerance *scale, const np_blurred_limit limits[2]) {
    np_problem view = *scale->problem;
    for (size_t c = 0; c < 2; c++) {
        view.criteria[c].slack = limits[c].outer;
        view.criteria[c].sure_slack = limits[c].inner;
    }
    return view;
}
