#include "formats/parsers/lattices/scores.h"

#include <math.h>

#include "formats/parsers/lattices/automaton.h"
#include "number/decimal.h"

/* The logarithm of the base is cut to this many digits and then taken as exact. Every score is so
 * multiplied by the same decimal, which keeps ties exact. */
enum { UNIT_DIGITS = 12, LIKELIHOOD_PLACES = 12 };

static const char *const part_names[NP_SCORE_PARTS] = {"acoustic", "language", "ngram",
                                                       "pronunciation"};

np_scoring np_scoring_default(void) {
    nearpath_number one = nearpath_integer(1);
    return (np_scoring){.scales = {one, one, one, one}, .unit = one};
}

/* Off by far less than 1e-13, even at the extremes of the exponent. */
static long double logarithm(nearpath_number number) {
    return logl((long double)np_number_digits(number)) + number.exponent * logl(10);
}

static nearpath_status find_unit(np_scoring *scoring, np_draft *draft) {
    scoring->plain = scoring->has_base && np_number_digits(scoring->base) == 0;
    if (!scoring->has_base || scoring->plain) {
        return NEARPATH_OK;
    }
    double excess = np_number_to_double(np_number_add(scoring->base, nearpath_integer(-1)));
    if (!(excess > 1e-30 && excess < 1e30)) {
        return NP_TEXT_FAIL(draft->text, "the base of the logarithms must be 0, or above 1");
    }
    double unit = log1p(excess);
    /* 2.718282 and the like stand for e itself. */
    if (fabs(unit - 1) > 2e-4) {
        int exponent = (int)floor(log10(unit)) + 1 - UNIT_DIGITS;
        scoring->unit =
            np_number_trim(np_number_make(llround(unit / pow(10, exponent)), exponent, false));
    }
    return NEARPATH_OK;
}

static nearpath_status state_base(const np_scoring *scoring, np_draft *draft) {
    char base[NP_NUMBER_TEXT];
    char unit[NP_NUMBER_TEXT];
    (void)np_number_format(scoring->base, base);
    (void)np_number_format(scoring->unit, unit);
    if (scoring->plain) {
        return np_draft_fact(draft, "base", "likelihoods, taken as their natural logarithms");
    }
    return strcmp(unit, "1") == 0
               ? NEARPATH_OK
               : np_draft_fact(draft, "base",
                               "%s; scores are multiplied by %s to natural logarithms", base, unit);
}

nearpath_status np_scoring_declare(np_scoring *scoring, const bool seen[NP_SCORE_PARTS],
                                   np_draft *draft) {
    nearpath_status status = find_unit(scoring, draft);
    scoring->word_penalty = np_number_multiply(scoring->word_penalty, scoring->unit);
    np_setting_number(draft->settings, "acoustic-scale", &scoring->scales[NP_ACOUSTIC]);
    np_setting_number(draft->settings, "lm-scale", &scoring->scales[NP_LANGUAGE]);
    np_setting_number(draft->settings, "word-penalty", &scoring->word_penalty);
    char sum[600] = "0, as the links have no scores";
    size_t used = 0;
    for (size_t i = 0; i < NP_SCORE_PARTS; i++) {
        np_append_term(sum, sizeof sum, &used, seen[i] ? scoring->scales[i] : nearpath_integer(0),
                       part_names[i]);
    }
    np_append_term(sum, sizeof sum, &used, scoring->word_penalty, "words");
    np_attribute total = {.standing = NP_LIKELY, .origin = np_draft_keep(draft, np_span_of(sum))};
    if (!status) {
        status = total.origin ? np_draft_declare(draft, np_span_of("score"), total)
                              : NP_OUT_OF_MEMORY(draft->run->error);
    }
    for (size_t i = 0; !status && i < NP_SCORE_PARTS; i++) {
        status = np_draft_declare(draft, np_span_of(part_names[i]),
                                  (np_attribute){.standing = NP_SPARE});
    }
    status = status ? status : np_lattice_begin(draft);
    return status ? status : state_base(scoring, draft);
}

static nearpath_number natural(const np_scoring *scoring, nearpath_number score) {
    if (!scoring->plain) {
        return np_number_multiply(score, scoring->unit);
    }
    if (np_number_digits(score) == 0 || np_number_compare(score, nearpath_integer(1)) == 0) {
        return nearpath_integer(0);
    }
    long double places = (long double)np_power_of_ten(LIKELIHOOD_PLACES);
    return np_number_make(llroundl(logarithm(score) * places), -LIKELIHOOD_PLACES, true);
}

nearpath_status np_scoring_apply(const np_scoring *scoring,
                                 const nearpath_number *const parts[NP_SCORE_PARTS], bool has_word,
                                 np_draft *draft) {
    nearpath_number total = has_word ? scoring->word_penalty : nearpath_integer(0);
    for (size_t i = 0; i < NP_SCORE_PARTS; i++) {
        nearpath_number *value = &draft->attributes[1 + i].value;
        *value = nearpath_integer(0);
        if (parts[i] && scoring->plain && parts[i]->negative) {
            return NP_TEXT_FAIL(draft->text,
                                "with base=0 a score is a likelihood, and not negative");
        }
        if (parts[i]) {
            draft->impassable |= scoring->plain && np_number_digits(*parts[i]) == 0;
            *value = natural(scoring, *parts[i]);
            total = np_number_add(total, np_number_multiply(scoring->scales[i], *value));
        }
    }
    draft->attributes[0].value = total;
    return NEARPATH_OK;
}
