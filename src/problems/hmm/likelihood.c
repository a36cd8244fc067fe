/* The probability of the observations, which turns the probability of a path into its posterior.
 *
 * The forward sums have only positive terms, and fewer than 2^45 roundings to 2^-128 lie on the way
 * to the result. With the 25 digits that an ambiguity code's emission may be cut to, at each of at
 * most 2^28 positions, the relative error is below 1e-15: inside half of one unit of the 14 digits
 * that are handed out. */
#include <mpfr.h>

#include "problems/common/real.h"
#include "problems/hmm/model.h"

enum { PRECISION = 128, FACTOR_DIGITS = 13, STEP_WORK = 60, NUMBER_BYTES = 64 };

typedef struct forward {
    size_t state_count;
    mpfr_t *numbers; /* the three arrays below */
    mpfr_t *before, *after, *transition;
    mpfr_t term, total;
    mpq_t exact;
    int64_t shift; /* the sums are to be multiplied by 2^shift */
} forward;

static void convert(forward *sums, mpfr_t result, nearpath_number number) {
    np_number_to_mpq(sums->exact, number);
    mpfr_set_q(result, sums->exact, MPFR_RNDN);
}

/* Multiplies the new sums by `chances`, adds them up, and keeps their exponents small. */
static void weigh(forward *sums, const np_chance *chances) {
    mpfr_set_zero(sums->total, 1);
    for (size_t i = 0; i < sums->state_count; i++) {
        convert(sums, sums->term, chances[i].value);
        mpfr_mul(sums->before[i], sums->after[i], sums->term, MPFR_RNDN);
        mpfr_add(sums->total, sums->total, sums->before[i], MPFR_RNDN);
    }
    mpfr_exp_t shift = mpfr_zero_p(sums->total) ? 0 : mpfr_get_exp(sums->total);
    sums->shift += shift;
    mpfr_div_2si(sums->total, sums->total, shift, MPFR_RNDN);
    for (size_t i = 0; i < sums->state_count; i++) {
        mpfr_div_2si(sums->before[i], sums->before[i], shift, MPFR_RNDN);
    }
}

static void advance(forward *sums) {
    size_t states = sums->state_count;
    for (size_t to = 0; to < states; to++) {
        mpfr_set_zero(sums->after[to], 1);
        for (size_t from = 0; from < states; from++) {
            mpfr_fma(sums->after[to], sums->before[from], sums->transition[from * states + to],
                     sums->after[to], MPFR_RNDN);
        }
    }
}

static nearpath_status sum_paths(forward *sums, const np_model *model,
                                 const np_observations *observations, np_run *run) {
    size_t states = sums->state_count;
    nearpath_status status = NEARPATH_OK;
    for (size_t from = 0; from < states && status == NEARPATH_OK; from++) {
        convert(sums, sums->after[from], model->start[from].value);
        for (size_t i = from * states; i < (from + 1) * states; i++) {
            convert(sums, sums->transition[i], model->transition[i].value);
        }
        status = np_run_spend(run, (double)(5 * states * STEP_WORK));
    }
    for (size_t time = 0; time < observations->count && status == NEARPATH_OK; time++) {
        if (time > 0) {
            advance(sums);
        }
        weigh(sums, model->emission + observations->symbols[time] * states);
        status = np_run_spend(run, (double)(STEP_WORK * states * (states + 5)));
    }
    if (status == NEARPATH_OK && model->end) {
        for (size_t i = 0; i < states; i++) {
            mpfr_swap(sums->before[i], sums->after[i]);
        }
        weigh(sums, model->end);
    }
    return status;
}

/* Goes by logarithms, since the probability may lie outside MPFR's range. They are below 2^45, so
 * this costs no more than 2^-80. */
static void invert(forward *sums, np_likelihood *likelihood) {
    mpfr_ptr logarithm = sums->total;
    mpfr_ptr term = sums->term;
    mpfr_log2(logarithm, logarithm, MPFR_RNDN);
    mpfr_add_si(logarithm, logarithm, sums->shift, MPFR_RNDN);
    mpfr_const_log2(term, MPFR_RNDN);
    mpfr_mul(logarithm, logarithm, term, MPFR_RNDN);
    mpfr_mul_ui(term, logarithm, 1000000, MPFR_RNDN);
    likelihood->log = np_number_make(mpfr_get_si(term, MPFR_RNDN), -6, true);

    mpfr_log_ui(term, 10, MPFR_RNDN);
    mpfr_div(logarithm, logarithm, term, MPFR_RNDN);
    likelihood->power = -mpfr_get_si(logarithm, MPFR_RNDU);
    mpfr_si_sub(term, FACTOR_DIGITS - likelihood->power, logarithm, MPFR_RNDN);
    mpfr_exp10(term, term, MPFR_RNDN);
    likelihood->factor = np_number_make(mpfr_get_si(term, MPFR_RNDN), -FACTOR_DIGITS, true);
}

static nearpath_status conclude(forward *sums, np_run *run, np_likelihood *likelihood) {
    if (mpfr_underflow_p()) {
        return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                       "the probabilities of the states grow too far apart for --posterior");
    }
    if (mpfr_zero_p(sums->total)) {
        return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                       "the model cannot produce these observations, so they have no posterior");
    }
    invert(sums, likelihood);
    return NEARPATH_OK;
}

nearpath_status np_model_likelihood(const np_model *model, const np_observations *observations,
                                    np_run *run, np_likelihood *likelihood) {
    size_t states = model->state_count;
    size_t count = states * (states + 2);
    size_t bytes = count * NUMBER_BYTES + NP_REAL_BYTES;
    if (!np_run_claim(run, bytes)) {
        return np_run_refused(run);
    }
    forward sums = {.state_count = states, .numbers = np_run_array(run, count, sizeof(mpfr_t))};
    if (!sums.numbers) {
        np_run_unclaim(run, bytes);
        return np_run_refused(run);
    }
    sums.before = sums.numbers;
    sums.after = sums.before + states;
    sums.transition = sums.after + states;
    for (size_t i = 0; i < count; i++) {
        mpfr_init2(sums.numbers[i], PRECISION);
    }
    mpfr_inits2(PRECISION, sums.term, sums.total, (mpfr_ptr)NULL);
    mpq_init(sums.exact);
    mpfr_clear_underflow();
    nearpath_status status = sum_paths(&sums, model, observations, run);
    status = status == NEARPATH_OK ? conclude(&sums, run, likelihood) : status;
    for (size_t i = 0; i < count; i++) {
        mpfr_clear(sums.numbers[i]);
    }
    mpfr_clears(sums.term, sums.total, (mpfr_ptr)NULL);
    mpq_clear(sums.exact);
    np_real_rest();
    np_run_free(run, sums.numbers);
    np_run_unclaim(run, bytes);
    return status;
}
