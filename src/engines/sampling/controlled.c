/* The count is M (E[h] + E[g - h]). Frequencies give the first mean, and walks only the second,
 * whose variance falls as h gets more terms. */
#include "engines/sampling/controlled.h"

#include <math.h>

#include "base/error.h"
#include "engines/sampling/residuals.h"
#include "engines/tilt/chernoff.h"

enum { MOST_TERMS = 4096, MOST_GUESSES = 3 };

/* The parts of the allowed half-width that go to pruning and to faded frequencies. */
static const double prune_share = 0.06, fade_share = 0.04;

/* Of rate * deviation. Below this a limit hardly binds, and its g is not near any short period. */
static const double least_steepness = 0.4;

/* The highest frequency, in units of the rate, below which h takes away little variance. */
static const double least_sharpness = 4;

/* A frequency is usually proved small within this many edges. */
static const double fading_edges = 6000;

typedef struct controlled {
    const np_problem *problem;
    np_run *run;
    np_covariance tilted;
    np_tilt tilt;
    double width; /* allowed on each side, relative to the count */
    np_pruned pruned;
    np_control controls[2];
    /* In units of the tilt's sum_upper: E[h], its error, and the part that was pruned. */
    double mean, error, lost;
} controlled;

static nearpath_status give_up(np_run *run) {
    return NP_FAIL(run->error, NEARPATH_GAVE_UP, "a control variate is of no use for these limits");
}

static double steepness(const controlled *self, size_t i) {
    return self->tilted.rates[i] * sqrt(self->tilted.covariance[i][i]);
}

/* Aliases need no bound, since the walks measure them as part of g - h. This period keeps their
 * part of its variance near a hundredth. It is in units of 1 / rate. */
static double scaled_period(const controlled *self, size_t i) { return 3 * steepness(self, i) + 3; }

/* With frequencies up to s times each rate, g - h has a variance of about E[g] / (pi s). The walks
 * for that variance cost a / s and the frequencies b s^2, and this is the s of the least sum. */
static double best_sharpness(const controlled *self, double expected) {
    const np_run *run = self->run;
    const np_problem *part = &self->pruned.part;
    double walks =
        2 * log(4 / (1 - run->options.confidence)) / (M_PI * self->width * self->width * expected);
    double a = walks * (40 + 1.4 * part->depth);
    double frequencies = scaled_period(self, 0) * scaled_period(self, 1) / (2 * M_PI * M_PI);
    double b = frequencies * (20 + 0.4 * fmin(part->edge_count, fading_edges));
    return fmin(cbrt(a / (2 * b)), sqrt(fmax(run->work_limit - run->work, 0) / (4 * b)));
}

static nearpath_status make_control(controlled *self, size_t i, double sharpness) {
    double rate = self->tilted.rates[i];
    double period = ceil(scaled_period(self, i) / rate);
    double terms = fmin(ceil(sharpness * scaled_period(self, i) / (2 * M_PI)), MOST_TERMS);
    /* An odd period has no frequency that is its own conjugate. */
    return period < 0x1p120
               ? np_control_make(rate, (np_length)period | 1, (size_t)fmin(terms, period / 2 + 1),
                                 self->run, &self->controls[i])
               : give_up(self->run);
}

static void release_controls(controlled *self) {
    np_control_release(&self->controls[0], self->run);
    np_control_release(&self->controls[1], self->run);
    np_pruned_release(&self->pruned, self->run);
}

static nearpath_status integrate(controlled *self, double expected) {
    double width = self->width * expected;
    release_controls(self);
    nearpath_status status =
        np_tilt_prune(self->problem, &self->tilt, prune_share * width, self->run, &self->pruned);
    if (status) {
        return status;
    }
    self->lost =
        np_bound_to_double(np_bound_divide(self->pruned.lost, self->tilt.sum_upper, NP_UP), NP_UP);
    double sharpness = best_sharpness(self, expected);
    status = sharpness < least_sharpness ? give_up(self->run) : make_control(self, 0, sharpness);
    status = status ? status : make_control(self, 1, sharpness);
    return status ? status
                  : np_control_mean(self->controls, &self->pruned, fade_share * width, self->run,
                                    &self->mean, &self->error);
}

/* The half-width that is left for the walks, if E[g] is as expected. */
static double room(const controlled *self, double expected) {
    return self->width * expected - self->error - self->lost / 2;
}

/* The budgets rest on a guess at E[g], first that of a normal distribution and then E[h]. No walk
 * has been made yet, so guessing again costs none of the risk. */
static nearpath_status prepare(controlled *self) {
    double expected = 1 / ((1 + 2.5 * steepness(self, 0)) * (1 + 2.5 * steepness(self, 1)));
    for (int guess = 0; guess < MOST_GUESSES; guess++) {
        nearpath_status status = integrate(self, expected);
        if (status || room(self, self->mean) > 0.75 * self->width * fabs(self->mean)) {
            return status;
        }
        if (self->mean < expected / 64) {
            break;
        }
        expected = fmin(self->mean, expected / 2);
    }
    return give_up(self->run);
}

/* Bounds on the count in units of the tilt's sum_upper. The walker has a sum of its own, being
 * made for the pruned graph. The last term covers the roundings here. */
static void bound_count(const controlled *self, const np_residuals *residuals, double *lower,
                        double *upper) {
    np_bound ratio = np_bound_divide(residuals->walker->sum_upper, self->tilt.sum_upper, NP_UP);
    double scale = np_bound_to_double(ratio, NP_UP);
    double error = self->error + 64 * NP_ROUNDOFF * residuals->range;
    np_residuals_bounds(residuals, lower, upper);
    *lower = self->mean - error + scale * *lower;
    *upper = self->mean + error + scale * *upper + self->lost;
}

static nearpath_status sample(const controlled *self, const np_walker *walker,
                              np_interval *interval) {
    np_run *run = self->run;
    np_residuals residuals = {.walker = walker,
                              .controls = self->controls,
                              .range = np_control_range(self->controls),
                              .betting.risk = 1 - run->options.confidence};
    double expected = self->mean;
    while (!np_interval_converged(interval, run->options.eps)) {
        double walks = residuals.betting.total.count;
        double wanted = np_residuals_aim(&residuals, room(self, expected));
        np_run_report(run, "sampling", walks / (walks + wanted));
        nearpath_status status = np_residuals_round(&residuals, wanted, run);
        if (status) {
            return status;
        }
        double lower;
        double upper;
        bound_count(self, &residuals, &lower, &upper);
        np_narrow_count(self->problem,
                        np_bound_scale(self->tilt.sum_upper, fmax(lower, 0), NP_DOWN),
                        np_bound_scale(self->tilt.sum_upper, fmin(fmax(upper, 0), 2), NP_UP),
                        NEARPATH_METHOD_SAMPLING, interval);
        /* Either E[h] was far above E[g], or narrow bounds contradict certain ones. */
        bool stuck = upper < self->mean / 2 || upper < lower * (1 + self->width);
        if (stuck && !np_interval_converged(interval, run->options.eps)) {
            return give_up(run);
        }
        expected = lower > 0 ? fmax((lower + upper) / 2, self->mean / 2) : self->mean;
    }
    return NEARPATH_OK;
}

nearpath_status np_controlled_count(const np_problem *problem, np_run *run, np_interval *interval) {
    double eps = run->options.eps;
    controlled self = {.problem = problem, .run = run, .width = 0.995 * eps / (2 + eps)};
    nearpath_status status = np_rates_choose(problem, NP_LEAST_SUM, run, &self.tilted);
    if (!status && !(fmin(steepness(&self, 0), steepness(&self, 1)) >= least_steepness)) {
        status = give_up(run);
    }
    status = status ? status : np_tilt_make(problem, self.tilted.rates, run, &self.tilt);
    if (!status) {
        np_narrow_count(problem, np_bound_make(0, 0), np_tilt_upper(&self.tilt),
                        NEARPATH_METHOD_AUTO, interval);
    }
    np_walker walker = {0};
    if (!status && !np_interval_converged(interval, eps)) {
        status = prepare(&self);
        status =
            status ? status : np_walker_make(&self.pruned.part, self.tilted.rates, run, &walker);
        status = status ? status : sample(&self, &walker, interval);
    }
    np_walker_release(&walker, run);
    np_tilt_release(&self.tilt, run);
    release_controls(&self);
    return status;
}
