/* The spectral engine for two limits. docs/several-limits.md has the proof.
 *
 * The cost is the product of two numbers of terms, so coarse passes are cheap beside the last. Each
 * starts afresh, with its budgets and its terms set by what the one before it saw. */
#include <math.h>

#include "base/costs.h"
#include "base/error.h"
#include "engines/spectral/alias.h"
#include "engines/spectral/plane.h"
#include "engines/tilt/chernoff.h"

enum { MOST_PASSES = 24, FIRST_TERMS = 24 };

/* The parts of the allowed width that go to pruning, to each criterion's aliases, and to faded
 * frequencies on each side. */
static const double prune_share = 0.04, alias_share = 0.015, fade_share = 0.04;

static const double most_terms = 0x1p22;

typedef struct pair {
    np_generating *function;
    np_run *run;
    np_interval *interval;
    np_covariance tilted;
    double expected;     /* a guess at E[g] */
    double sharpness[2]; /* terms for each unit of the period; at most 1, which is exact */
    double planned[2];   /* the terms that this came to at the last periods */
} pair;

typedef struct pass {
    np_partition partition;
    np_bound aliased;
    np_length periods[2];
    np_sandwich sandwiches[2];
    np_plane_sums sums;
    double rest; /* of the width, in units of M, which more terms do not shrink */
} pass;

/* G1 G2 - g1 g2 <= (G1 - g1) max G2 + (G2 - g2) max G1, and each difference is the aliases of one
 * limit, on the masses as the other has tilted them. */
static nearpath_status choose_periods(const pair *work, double share, pass *state) {
    const np_covariance *tilted = &work->tilted;
    np_bound bounds[2];
    for (size_t i = 0; i < 2; i++) {
        np_moments moments = {tilted->rates[i], tilted->mean[i], sqrt(tilted->covariance[i][i]),
                              tilted->log_sum};
        np_aliases aliases;
        nearpath_status status =
            np_aliases_choose(work->function, tilted->rates, i, &moments, share, 0, &aliases);
        if (status) {
            return status;
        }
        state->periods[i] = aliases.period;
        bounds[i] = np_aliases_bound(&aliases, 0);
    }
    for (size_t i = 0; i < 2; i++) {
        np_bound decay = np_decay(tilted->rates[1 - i], state->periods[1 - i], NP_UP);
        np_bound divisor = np_bound_subtract(np_bound_make(1, 0), decay, NP_DOWN);
        state->aliased =
            np_bound_add(state->aliased, np_bound_divide(bounds[i], divisor, NP_UP), NP_UP);
    }
    return NEARPATH_OK;
}

static nearpath_status prepare(const pair *work, pass *state) {
    np_generating *function = work->function;
    double width = np_allowed_width(work->run->options.eps) * work->expected;
    nearpath_status status =
        function->tilt(function, work->tilted.rates, prune_share * width, &state->partition);
    if (!status) {
        np_narrow_count(&function->problem, np_bound_make(0, 0), state->partition.chernoff,
                        NEARPATH_METHOD_SPECTRAL, work->interval);
        status = choose_periods(work, fmin(alias_share * width, 0.01), state);
    }
    return status ? status : function->compile(function, state->periods);
}

static double terms_at(const pass *state, size_t criterion, double sharpness) {
    double period = np_length_to_double(state->periods[criterion]);
    double all = floor(period / 2) + 1;
    double terms = fmax(ceil(sharpness * period), FIRST_TERMS);
    return terms > 0.7 * all ? all : terms;
}

static nearpath_status make_pass(pair *work, pass *state) {
    nearpath_status status = prepare(work, state);
    bool open = !np_interval_converged(work->interval, work->run->options.eps);
    for (size_t i = 0; !status && i < 2; i++) {
        /* A period may have grown far past the one that the cost was estimated for. */
        double terms = fmin(terms_at(state, i, work->sharpness[i]), 2 * work->planned[i]);
        np_sandwich *sandwich = &state->sandwiches[i];
        *sandwich = np_sandwich_make(work->tilted.rates[i], state->periods[i], (int64_t)terms);
        work->sharpness[i] = (double)sandwich->degree / np_length_to_double(state->periods[i]);
    }
    if (!status && open) {
        double fading = fade_share * np_allowed_width(work->run->options.eps) * work->expected;
        status = np_plane_sum(work->function, state->sandwiches, fading, &state->sums);
    }
    if (!status && open) {
        const np_plane_sums *found = &state->sums;
        np_sums sums = {found->high - found->gaps[0] - found->gaps[1], found->high, found->error};
        state->rest = np_certify(&work->function->problem, &state->partition, state->aliased, sums,
                                 work->interval);
    }
    work->function->reset(work->function);
    return status;
}

static double cost_at(const pair *work, const pass *last, const double growth[2]) {
    double terms[2];
    double before[2];
    for (size_t i = 0; i < 2; i++) {
        terms[i] = terms_at(last, i, work->sharpness[i] * growth[i]);
        before[i] = (double)last->sandwiches[i].terms;
    }
    double blocks = fmax(np_plane_blocks(terms) - np_plane_blocks(before), 0);
    return fmax(terms[0], terms[1]) > most_terms
               ? INFINITY
               : last->sums.work + blocks * last->sums.work_per_block + 60 * (terms[0] + terms[1]);
}

/* A gap falls as 1 over its terms. Their product is least when the gaps end up equal, but one that
 * is small already, or can be closed for good, leaves more room to the other. */
static void growth_needed(const pair *work, const pass *last, double room, double growth[2]) {
    double left[2];
    for (size_t i = 0; i < 2; i++) {
        double gap = fmax(last->sums.gaps[i], 0);
        growth[i] = fmax(gap / (room / 2), 1);
        left[i] = work->sharpness[i] * growth[i] > 0.35 ? 0 : gap / growth[i];
    }
    size_t wider = left[1] > left[0];
    if (left[wider] > 0) {
        growth[wider] = fmax(last->sums.gaps[wider] / (room - left[1 - wider]), 1);
    }
}

static nearpath_status give_up(np_run *run) {
    return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                   "too much of the count lies at the limits for the spectral method");
}

/* Sets the terms of the next pass: those that should be enough, or a step towards them. */
static nearpath_status sharpen(pair *work, const pass *last, double room, bool stalled) {
    double growth[2];
    growth_needed(work, last, room, growth);
    double needed = cost_at(work, last, growth);
    double steps[2];
    double most = fmax(growth[0], growth[1]);
    for (size_t i = 0; i < 2; i++) {
        steps[i] = most > 6 ? fmax(fmin(growth[i] / 3, 4), 1) : growth[i];
    }
    double next = cost_at(work, last, steps);
    /* Lengths cluster at a limit, or none qualifies: only resolving every length will tell. */
    if (stalled && next > NP_WORK_PAIR_STALLED) {
        steps[0] = 1 / work->sharpness[0];
        steps[1] = 1 / work->sharpness[1];
        needed = next = cost_at(work, last, steps);
        if (next > NP_WORK_PAIR_RESOLVE) {
            return give_up(work->run);
        }
    }
    /* A coarse pass may overrate what is needed, so a cheap next one is made in any case. */
    bool cheap = next < NP_WORK_PAIR_STALLED / 4;
    if (!cheap && needed > fmax(NP_WORK_PAIR_REACH, np_timed_work(work->run))) {
        return give_up(work->run);
    }
    for (size_t i = 0; i < 2; i++) {
        work->sharpness[i] = fmin(work->sharpness[i] * steps[i], 1);
        work->planned[i] = terms_at(last, i, work->sharpness[i]);
    }
    return np_run_afford(work->run, cheap ? next : fmax(next, needed));
}

static nearpath_status refine(pair *work) {
    np_run *run = work->run;
    double last_gap = INFINITY;
    for (int round = 0; round < MOST_PASSES; round++) {
        pass state = {0};
        nearpath_status status = make_pass(work, &state);
        if (status || np_interval_converged(work->interval, run->options.eps)) {
            return status;
        }
        double gap = fmax(state.sums.gaps[0] + state.sums.gaps[1], 0);
        double middle = (fmax(state.sums.high - gap, 0) + state.sums.high) / 2;
        double better = fmax(fmax(middle, work->expected / 64), 1e-13);
        /* The rest shrinks with the guess, down to rounding error. */
        double rest = state.rest * better / work->expected;
        double width = np_allowed_width(run->options.eps) * better;
        if (rest > width / 2 && work->expected <= 1e-13) {
            break;
        }
        work->expected = rest > width / 2 ? fmax(fmin(better, work->expected) / 4, 1e-13) : better;
        bool stalled = gap > 0.7 * last_gap || (round >= 4 && gap >= state.sums.high);
        last_gap = gap > 2 * width ? gap : INFINITY;
        status = sharpen(work, &state, 0.93 * (width - fmin(rest, width / 2)), stalled);
        if (status) {
            return status;
        }
    }
    return give_up(run);
}

nearpath_status np_invert_pair(np_generating *function, const np_covariance *covariance,
                               np_interval *interval) {
    pair work = {.function = function,
                 .run = function->run,
                 .interval = interval,
                 .tilted = *covariance,
                 .expected = 1,
                 .planned = {FIRST_TERMS, FIRST_TERMS}};
    for (size_t i = 0; i < 2; i++) {
        work.expected /= 3 + 2 * covariance->rates[i] * sqrt(covariance->covariance[i][i]);
        work.sharpness[i] = fmin(covariance->rates[i], 1) / 8;
    }
    return refine(&work);
}
