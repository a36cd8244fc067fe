/* The tightest limit that admits a given amount of paths. */
#include <string.h>

#include "base/error.h"
#include "planning/bracket.h"
#include "planning/budget.h"
#include "planning/planner.h"
#include "precision/rescale.h"
#include "precision/rounding.h"
#include "queries/answer.h"

/* For an exact total, without which a fraction could never be told from a count equal to it. */
#define TOTAL_WORK 3e7

typedef struct threshold {
    nearpath_query unlimited;
    np_run run;
    np_problem problem;
    np_summary summary;
    nearpath_number asked;
    bool fraction;
    np_interval total, amount; /* in terms of the masses as stored */
} threshold;

static nearpath_status read_amount(threshold *self, const char *text) {
    nearpath_error *error = self->run.error;
    const char *name = self->fraction ? "fraction" : "number of paths";
    if (!text || nearpath_number_parse(text, strlen(text), &self->asked, NULL)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "the %s must be a decimal of at most %d digits, not '%.80s'", name,
                       NP_MAX_DIGITS, text ? text : "");
    }
    if (np_number_digits(self->asked) <= 0 ||
        (self->fraction && np_number_compare(self->asked, nearpath_integer(1)) > 0)) {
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
    mpz_init(digits);
    np_length_to_mpz(digits, np_number_digits(self->asked));
    int64_t exponent = self->asked.exponent;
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

static nearpath_status find_amount(threshold *self) {
    np_run *run = &self->run;
    nearpath_status status = np_problem_total(&self->problem, run, &self->total);
    if (!status && self->fraction && self->total.guarantee != NEARPATH_EXACT) {
        bool named = run->options.method == NEARPATH_METHOD_EXACT;
        double outer = np_budget_begin(run, named ? INFINITY : TOTAL_WORK);
        status = (self->problem.family ? np_plan_total : np_exact_total)(&self->problem, run,
                                                                         &self->total);
        run->work_limit = outer;
        status = np_is_setback(status) ? NEARPATH_OK : status;
    }
    set_amount(self);
    if (!status && !self->fraction && np_weigh(&self->total, &self->amount) == 0) {
        status = (self->problem.family ? np_plan_total : np_exact_total)(&self->problem, run,
                                                                         &self->total);
    }
    return status;
}

static void write_bracket(const threshold *self, const np_bracket *bracket,
                          nearpath_threshold_answer *answer) {
    const np_criterion *criterion = &self->problem.criteria[0];
    char best[NP_NUMBER_TEXT];
    char worst[NP_NUMBER_TEXT];
    np_format_length(criterion, bracket->low + 1, NP_BETTER, best);
    np_format_length(criterion, bracket->high, NP_WORSE, worst);
    answer->lower = np_answer_text(np_answer_pool(answer), criterion->negated ? worst : best);
    answer->upper = np_answer_text(np_answer_pool(answer), criterion->negated ? best : worst);
    bool exact = bracket->low + 1 == bracket->high && criterion->margin == 0;
    answer->guarantee = bracket->sampled || answer->guarantee == NEARPATH_PROBABILISTIC
                            ? NEARPATH_PROBABILISTIC
                        : exact ? NEARPATH_EXACT
                                : NEARPATH_CERTIFIED;
}

/* Brackets the threshold, and again wherever ruling out the paths beyond it gives more digits. */
static nearpath_status narrow(threshold *self, nearpath_threshold_answer *answer) {
    nearpath_status status = NEARPATH_OK;
    for (bool refined = true; !status && refined;) {
        np_bracket bracket = np_bracket_start(&self->problem, &self->total);
        if (self->fraction && np_number_compare(self->asked, nearpath_integer(1)) == 0) {
            bracket.low = bracket.high - 1;
        } else {
            status = np_bracket_narrow(&bracket, &self->problem, &self->amount, &self->run);
        }
        write_bracket(self, &bracket, answer);
        answer->converged = !status || np_bracket_converged(&bracket);
        nearpath_number ceiling;
        if (!status) {
            status = np_rescale_problem(&self->unlimited, bracket.high, &self->run, &self->problem,
                                        &self->summary, &ceiling, &refined);
            answer->converged = !status;
        }
    }
    return status;
}

static nearpath_status search(threshold *self, nearpath_threshold_answer *answer) {
    nearpath_status status = find_amount(self);
    int order = self->fraction ? 1 : np_weigh(&self->total, &self->amount);
    if (status || order < 0) {
        return status;
    }
    if (order == 0) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT,
                       "the masses are too inexact to tell whether all paths together reach the "
                       "amount; ask for a fraction of 1 instead");
    }
    return narrow(self, answer);
}

static nearpath_status work_out(threshold *self, const nearpath_query *query, const char *amount,
                                nearpath_threshold_answer *answer) {
    if (query->criterion_count != 1) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT,
                       "a threshold takes one weight, not %zu", query->criterion_count);
    }
    self->unlimited = *query;
    memset(self->unlimited.criteria[0].has, 0, sizeof self->unlimited.criteria[0].has);
    nearpath_status status = np_query_require_whole(query, "a threshold", self->run.error);
    status = status ? status : read_amount(self, amount);
    if (!status) {
        status = np_normalise(&self->unlimited, NP_BEST_FIRST, &self->run, &self->problem,
                              &self->summary);
    }
    answer->converged = true;
    if (!status && self->problem.vertex_count > 0) {
        status = search(self, answer);
    }
    const np_criterion_summary *summary = &self->summary.criteria[0];
    answer->optimum = np_answer_text(
        np_answer_pool(answer), query->criteria[0].longest ? summary->longest : summary->shortest);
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
    np_interval *intervals[] = {&self.summary.total, &self.total, &self.amount};
    for (size_t i = 0; i < 3; i++) {
        np_interval_init(intervals[i]);
    }
    nearpath_status status = work_out(&self, query, amount, result);
    for (size_t i = 0; i < 3; i++) {
        np_interval_clear(intervals[i]);
    }
    np_problem_release(&self.problem, &self.run);
    /* An answer without lengths would say that the paths are too few, so a stop needs a bracket. */
    status = np_answer_finish(result, status, result->lower ? &result->stopped : NULL, error);
    *answer = status ? NULL : result;
    return status;
}

void nearpath_threshold_free(nearpath_threshold_answer *answer) { np_answer_free(answer); }
