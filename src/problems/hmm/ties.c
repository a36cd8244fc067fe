/* Ties among the best state sequences. Rounded logarithms cannot show that two sequences are
 * equally probable, so "within 0" would leave all but one in doubt. The few steps that are nearly
 * best are therefore compared as exact fractions. If all sequences through them tie, a gap that is
 * just wider than the roundings admits the same sequences as a gap of 0, and the engines can decide
 * that one.
 *
 * An edge's logarithm is off by a unit at most, so a sequence of n edges that is truly within g
 * units of the best is within g + 2n of it as rounded, and none of its steps loses more than that.
 */
#include "problems/common/real.h"
#include "problems/hmm/model.h"

enum { GAP_PER_EDGE = 10, STEP_WORK = 3, LIMB_WORK = 50, MOST_LIMBS = 256, LIMB_BYTES = 8 };

#define IMPOSSIBLE (-((np_length)1 << 120))

typedef struct comparison {
    const np_model *model;
    const np_observations *observations;
    np_length margin;
    np_length *after; /* by time, then state: the best logarithm of what follows */
    /* By state, at the time before and at this one: the probability of the nearly best prefixes, as
     * a multiple of that of one such state; 0 where there is none. */
    mpq_t *before, *now;
    mpq_t product, factor;
    bool tied, undecided;
} comparison;

static const np_chance *move_of(const comparison *work, size_t time, size_t from, size_t to) {
    const np_model *model = work->model;
    return time == 0 ? &model->start[to] : &model->transition[from * model->state_count + to];
}

static const np_chance *emission_of(const comparison *work, size_t time, size_t state) {
    return &work->model
                ->emission[work->observations->symbols[time] * work->model->state_count + state];
}

static np_length log_of(const np_chance *chance) {
    return np_real_sign(chance->value) > 0 ? np_number_digits(chance->log) : IMPOSSIBLE;
}

/* The best logarithm of a suffix that starts with this step. */
static np_length through(const comparison *work, size_t time, size_t from, size_t to) {
    return log_of(move_of(work, time, from, to)) + log_of(emission_of(work, time, to)) +
           work->after[time * work->model->state_count + to];
}

static np_length best_from(const comparison *work, size_t time, size_t from) {
    np_length best = IMPOSSIBLE;
    for (size_t to = 0; to < work->model->state_count; to++) {
        np_length length = through(work, time, from, to);
        best = length > best ? length : best;
    }
    return best;
}

static void multiply(comparison *work, const np_chance *chance) {
    work->undecided = work->undecided || chance->value.inexact;
    np_number_to_mpq(work->factor, chance->value);
    mpq_mul(work->product, work->product, work->factor);
}

/* All nearly best prefixes that meet must have the same probability. */
static void arrive(comparison *work, mpq_t known) {
    bool met = mpq_sgn(known) > 0;
    work->tied = work->tied || met;
    work->undecided = work->undecided || (met && !mpq_equal(known, work->product)) ||
                      mpz_size(mpq_numref(work->product)) > MOST_LIMBS ||
                      mpz_size(mpq_denref(work->product)) > MOST_LIMBS;
    mpq_set(known, work->product);
}

static nearpath_status advance(comparison *work, size_t time, np_run *run) {
    size_t states = work->model->state_count;
    nearpath_status status = NEARPATH_OK;
    for (size_t from = 0; from < states && !status; from++) {
        np_length best = mpq_sgn(work->before[from]) > 0 ? best_from(work, time, from) : IMPOSSIBLE;
        for (size_t to = 0; to < states && best > IMPOSSIBLE / 2 && !work->undecided && !status;
             to++) {
            if (through(work, time, from, to) >= best - work->margin) {
                mpq_set(work->product, work->before[from]);
                multiply(work, move_of(work, time, from, to));
                multiply(work, emission_of(work, time, to));
                arrive(work, work->now[to]);
                status = np_run_spend(
                    run, (double)(LIMB_WORK * (10 + mpz_size(mpq_denref(work->product)))));
            }
        }
    }
    mpq_set_ui(work->factor, 0, 1);
    for (size_t state = 0; state < states; state++) {
        if (mpq_sgn(work->factor) == 0 && mpq_sgn(work->now[state]) > 0) {
            mpq_inv(work->factor, work->now[state]);
        }
        mpq_mul(work->before[state], work->now[state], work->factor);
        mpq_set_ui(work->now[state], 0, 1);
    }
    return status;
}

static nearpath_status compare(comparison *work, np_run *run) {
    const np_model *model = work->model;
    size_t states = model->state_count;
    size_t count = work->observations->count;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = count * states; i-- > 0 && !status;) {
        size_t next = i / states + 1;
        work->after[i] = next < count ? best_from(work, next, i % states)
                         : model->end ? log_of(&model->end[i % states])
                                      : 0;
        status = np_run_spend(run, (double)(STEP_WORK * states));
    }
    mpq_set_ui(work->before[0], 1, 1);
    for (size_t time = 0; time < count && !status && !work->undecided; time++) {
        status = advance(work, time, run);
    }
    for (size_t state = 0; state < states; state++) {
        if (mpq_sgn(work->before[state]) > 0) {
            mpq_set(work->product, work->before[state]);
            if (model->end) {
                multiply(work, &model->end[state]);
            }
            arrive(work, work->now[0]);
        }
    }
    return status;
}

nearpath_status np_model_tie_gap(const np_model *model, const np_observations *observations,
                                 np_run *run, nearpath_number *gap) {
    size_t states = model->state_count;
    size_t bytes = NP_REAL_BYTES + 2 * states * 4 * MOST_LIMBS * LIMB_BYTES;
    np_length edge_count = (np_length)observations->count + 1;
    comparison work = {.model = model,
                       .observations = observations,
                       .margin = (GAP_PER_EDGE + 2) * edge_count,
                       .after = np_run_array(run, observations->count * states, sizeof(np_length)),
                       .before = np_run_array(run, 2 * states, sizeof(mpq_t))};
    bool ready = work.after && work.before && np_run_claim(run, bytes);
    nearpath_status status = ready ? NEARPATH_OK : np_run_refused(run);
    if (ready) {
        work.now = work.before + states;
        mpq_inits(work.product, work.factor, NULL);
        for (size_t i = 0; i < 2 * states; i++) {
            mpq_init(work.before[i]);
        }
        status = compare(&work, run);
        for (size_t i = 0; i < 2 * states; i++) {
            mpq_clear(work.before[i]);
        }
        mpq_clears(work.product, work.factor, NULL);
        np_run_unclaim(run, bytes);
    }
    np_run_free(run, work.after);
    np_run_free(run, work.before);
    *gap = np_number_make(work.tied && !work.undecided ? GAP_PER_EDGE * edge_count : 0,
                          -NP_LOG_DECIMALS, false);
    return status;
}
