/* The tightest limit that admits a given amount of paths. */
#include <string.h>

#include "base/attempt.h"
#include "base/error.h"
#include "planning/bracket.h"
#include "planning/curve.h"
#include "planning/worst.h"
#include "precision/rescale.h"
#include "precision/rounding.h"
#include "queries/answer.h"

typedef struct threshold {
    nearpath_query unlimited;
    np_run run;
    np_problem problem;
    np_summary summary;
    mpz_t digits; /* the amount as typed is digits * 10^exponent */
    int64_t exponent;
    bool fraction, all;        /* `all` is a fraction of 1 */
    bool open;                 /* all paths together are not known to reach the amount */
    np_interval total, amount; /* in terms of the masses as stored */
} threshold;

static nearpath_status read_amount(threshold *self, const char *text) {
    nearpath_error *error = self->run.error;
    const char *name = self->fraction ? "fraction" : "number of paths";
    if (!text || !np_decimal_parse(text, strlen(text), self->digits, &self->exponent)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "the %s must be a decimal with an exponent under a million, not '%.80s'",
                       name, text ? text : "");
    }
    int order = -1;
    if (self->fraction) {
        mpq_t value;
        mpq_init(value);
        mpq_set_z(value, self->digits);
        np_mpq_shift(value, self->exponent);
        order = mpq_cmp_ui(value, 1, 1);
        mpq_clear(value);
    }
    self->all = order == 0;
    if (mpz_sgn(self->digits) <= 0 || order > 0) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "the %s must be above 0%s, not %.80s", name,
                       self->fraction ? " and at most 1" : "", text);
    }
    return NEARPATH_OK;
}

/* Inexact masses move every count by a relative error, which moves the amount instead. */
static void set_amount(threshold *self) {
    const np_interval *total = &self->total;
    double error = self->problem.mass_error * (self->fraction ? 3 : 1.5);
    mpz_t digits;
    mpz_init_set(digits, self->digits);
    int64_t exponent = self->exponent;
    np_bound lower = np_bound_from_decimal(digits, exponent, NP_DOWN);
    np_bound upper = np_bound_from_decimal(digits, exponent, NP_UP);
    if (self->fraction) {
        lower = np_bound_multiply(lower, total->lower, NP_DOWN);
        upper = np_bound_multiply(upper, total->upper, NP_UP);
        mpz_mul(digits, digits, total->digits);
        exponent += total->exponent;
    }
    if (error == 0 && (!self->fraction || total->guarantee == NEARPATH_EXACT)) {
        np_interval_set_exact(&self->amount, digits, exponent, NEARPATH_METHOD_EXACT);
    } else {
        double kept = fmax(0, 1 - error - 4 * NP_ROUNDOFF);
        np_interval_narrow(&self->amount, np_bound_scale(lower, kept, NP_DOWN),
                           np_bound_divide(upper, np_bound_make(kept, 0), NP_UP),
                           NEARPATH_METHOD_EXACT);
    }
    mpz_clear(digits);
}

/* A family's total is rough until it is asked for, and may be out of reach. */
static nearpath_status narrow_total(threshold *self) {
    np_run *run = &self->run;
    const np_problem *problem = &self->problem;
    bool named = run->options.method == NEARPATH_METHOD_EXACT;
    np_attempt attempt =
        np_attempt_within(run, named || problem->family ? INFINITY : NP_WORK_CHEAP_THRESHOLD);
    attempt.options.eps = run->options.eps / 8;
    attempt.options.confidence = np_shared_confidence(run->options.confidence, 2);
    np_count_engine *count = problem->family ? np_plan_total : np_exact_total;
    nearpath_status status =
        np_optional(run, NP_ATTEMPT(&attempt, count(problem, run, &self->total)));
    if (!status && problem->family && !np_interval_converged(&self->total, run->options.eps)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                       "all paths together cannot be counted, so neither can a fraction of them; "
                       "ask for a number of paths instead");
    }
    return status;
}

static nearpath_status find_amount(threshold *self) {
    np_run *run = &self->run;
    nearpath_status status = np_problem_total(&self->problem, run, &self->total);
    /* Without an exact total, a fraction could never be told from a count equal to it. */
    if (!status && self->fraction && !self->all && self->total.guarantee != NEARPATH_EXACT) {
        status = narrow_total(self);
    }
    set_amount(self);
    if (!status && !self->fraction && !self->problem.family &&
        np_weigh(&self->total, &self->amount) == 0) {
        status = np_exact_total(&self->problem, run, &self->total);
    }
    return status;
}

static void write_bracket(const threshold *self, const np_bracket *bracket,
                          nearpath_threshold_answer *answer) {
    const np_criterion *criterion = &self->problem.criteria[0];
    mpq_srcptr origin = self->summary.criteria[0].origin;
    char best[NP_LENGTH_TEXT];
    char worst[NP_LENGTH_TEXT];
    np_format_length(criterion, origin, bracket->low + 1, NP_BETTER, best);
    np_format_length(criterion, origin, np_length_min(bracket->high, criterion->slack), NP_WORSE,
                     worst);
    if (bracket->high > criterion->slack) {
        worst[0] = '\0';
    }
    answer->lower = np_answer_text(np_answer_pool(answer), criterion->negated ? worst : best);
    answer->upper = np_answer_text(np_answer_pool(answer), criterion->negated ? best : worst);
    bool exact = bracket->low + 1 == bracket->high && criterion->margin == 0;
    answer->guarantee = bracket->sampled || answer->guarantee == NEARPATH_PROBABILISTIC ||
                                self->total.guarantee == NEARPATH_PROBABILISTIC
                            ? NEARPATH_PROBABILISTIC
                        : exact ? NEARPATH_EXACT
                                : NEARPATH_CERTIFIED;
}

/* Brackets the threshold, and again wherever ruling out the paths beyond it gives more digits. */
static nearpath_status narrow(threshold *self, nearpath_threshold_answer *answer) {
    nearpath_status status = NEARPATH_OK;
    mpq_t ceiling;
    mpq_init(ceiling);
    for (bool rescaled = true; !status && rescaled;) {
        np_bracket bracket = np_bracket_start(&self->problem, &self->total);
        bracket.high += self->open;
        if (self->all) {
            bracket.low = bracket.high - 1;
        } else {
            np_attempt attempt = np_attempt_within(&self->run, INFINITY);
            if (self->total.guarantee == NEARPATH_PROBABILISTIC) {
                attempt.options.confidence = np_shared_confidence(attempt.options.confidence, 2);
            }
            status = NP_ATTEMPT(
                &attempt, np_bracket_narrow(&bracket, &self->problem, &self->amount, &self->run));
        }
        self->open = bracket.high > self->problem.criteria[0].slack;
        if (self->open && bracket.low + 1 == bracket.high) {
            answer->guarantee = bracket.sampled ? NEARPATH_PROBABILISTIC : NEARPATH_EXACT;
            status = NEARPATH_OK; /* all paths together are too few */
            break;
        }
        write_bracket(self, &bracket, answer);
        answer->converged = !self->open && (!status || np_bracket_converged(&bracket));
        if (!status && self->open) {
            status = NP_FAIL(self->run.error, NEARPATH_GAVE_UP,
                             "all paths together are too near the amount to tell if they reach it");
        }
        if (!status) {
            status = np_rescale_problem(&self->unlimited, bracket.high, &self->run, &self->problem,
                                        &self->summary, ceiling, &rescaled);
            answer->converged = !status;
        }
    }
    mpq_clear(ceiling);
    return status;
}

static nearpath_status search(threshold *self, nearpath_threshold_answer *answer) {
    nearpath_status status = find_amount(self);
    int order = self->fraction ? 1 : np_weigh(&self->total, &self->amount);
    if (status || order < 0) {
        return status;
    }
    self->open = order == 0;
    if (self->open && !self->problem.family) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT,
                       "the masses are too inexact to tell whether all paths together reach the "
                       "amount; ask for a fraction of 1 instead");
    }
    return narrow(self, answer);
}

/* A fraction of 1 asks for the worst path, which a family may have to search for. */
static nearpath_status report_worst(threshold *self, nearpath_threshold_answer *answer) {
    const np_criterion_summary *summary = &self->summary.criteria[0];
    nearpath_limit side = np_worst_side(&self->unlimited.criteria[0]);
    nearpath_status status = np_measure_worst(&self->unlimited, &self->run, &self->summary);
    if (status || !summary->measured[side]) {
        return status ? status
                      : NP_FAIL(self->run.error, NEARPATH_GAVE_UP,
                                "the worst path of this graph cannot be found");
    }
    if (!mpq_equal(summary->extremes[side].low, summary->extremes[side].high)) {
        return NP_FAIL(self->run.error, NEARPATH_GAVE_UP,
                       "the weights are too inexact to tell the length of the worst path");
    }
    answer->lower = answer->upper = np_answer_extreme(np_answer_pool(answer), summary, side);
    return NEARPATH_OK;
}

static nearpath_status work_out(threshold *self, const nearpath_query *query, const char *amount,
                                nearpath_threshold_answer *answer) {
    if (query->criterion_count != 1) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT,
                       "a threshold takes one weight, not %zu", query->criterion_count);
    }
    self->unlimited = np_query_unlimited(query);
    nearpath_status status = np_query_require_whole(query, "a threshold", self->run.error);
    status = status ? status : read_amount(self, amount);
    if (!status) {
        status = np_normalise(&self->unlimited, NP_BEST_FIRST, &self->run, &self->problem,
                              &self->summary);
    }
    answer->converged = true;
    if (!status && self->problem.vertex_count > 0) {
        bool bounded = !self->summary.criteria[0].measured[np_worst_side(&query->criteria[0])];
        status = (self->all && bounded ? report_worst : search)(self, answer);
    }
    answer->optimum = np_answer_extreme(np_answer_pool(answer), &self->summary.criteria[0],
                                        np_best_side(&query->criteria[0]));
    return status;
}

nearpath_status nearpath_threshold(const nearpath_query *query, const char *amount, bool fraction,
                                   nearpath_threshold_answer **answer, nearpath_error *error) {
    *answer = NULL;
    nearpath_threshold_answer *result = np_answer_new(sizeof *result);
    if (!result) {
        return NP_OUT_OF_MEMORY(error);
    }
    threshold self = {.fraction = fraction};
    np_query_start(query, &self.run, error);
    np_summary_init(&self.summary, query);
    np_interval_init(&self.total);
    np_interval_init(&self.amount);
    mpz_init(self.digits);
    nearpath_status status = work_out(&self, query, amount, result);
    mpz_clear(self.digits);
    np_interval_clear(&self.amount);
    np_interval_clear(&self.total);
    np_summary_clear(&self.summary);
    np_problem_release(&self.problem, &self.run);
    /* An answer without lengths would say that the paths are too few, so a stop needs a bracket. */
    status = np_answer_finish(result, status,
                              result->lower || result->upper ? &result->stopped : NULL, error);
    *answer = status ? NULL : result;
    return status;
}

void nearpath_threshold_free(nearpath_threshold_answer *answer) { np_answer_free(answer); }
