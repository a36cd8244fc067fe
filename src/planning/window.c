/* A window is the difference of two counts, which must be the tighter the more of them cancels. */
#include "base/attempt.h"
#include "base/error.h"
#include "planning/curve.h"

/* Below this the engines' own rounding errors get in the way. */
#define LEAST_EPS 1e-12

typedef struct window {
    const np_problem *problem, *counted;
    np_count_engine *exact;
    np_interval *ends; /* the counts below the floor and up to the slack */
    np_interval *interval;
    np_run *run;
    double start; /* the run's work before the window, and that of listing */
    bool listed;
} window;

static void subtract_exactly(np_interval *interval, const np_interval *all,
                             const np_interval *below) {
    int64_t exponent = all->exponent < below->exponent ? all->exponent : below->exponent;
    mpz_t difference;
    mpz_t scale;
    mpz_inits(difference, scale, NULL);
    mpz_ui_pow_ui(scale, 10, (unsigned long)(all->exponent - exponent));
    mpz_mul(difference, all->digits, scale);
    mpz_ui_pow_ui(scale, 10, (unsigned long)(below->exponent - exponent));
    mpz_submul(difference, below->digits, scale);
    np_interval_set_exact(interval, difference, exponent, all->method);
    mpz_clears(difference, scale, NULL);
}

static nearpath_status count_ends(window *self, double eps) {
    np_length limits[2] = {self->counted->criteria[0].floor - 1, self->counted->criteria[0].slack};
    size_t empty = (size_t)(limits[0] < 0) + (limits[1] < 0);
    for (size_t i = 0; i < empty; i++) {
        np_interval_narrow(&self->ends[i], np_bound_make(0, 0), np_bound_make(0, 0),
                           NEARPATH_METHOD_EXACT);
    }
    np_curve curve = {2 - empty, limits + empty, self->ends + empty};
    nearpath_status status = np_plan_curve_at(self->counted, eps, self->run, curve);
    const np_interval *below = &self->ends[0];
    const np_interval *all = &self->ends[1];
    if (all->guarantee == NEARPATH_EXACT && below->guarantee == NEARPATH_EXACT) {
        subtract_exactly(self->interval, all, below);
    }
    np_interval_narrow(self->interval, np_bound_subtract(all->lower, below->upper, NP_DOWN),
                       np_bound_subtract(all->upper, below->lower, NP_UP), all->method);
    if (self->problem->whole_masses) {
        np_interval_make_whole(self->interval);
    }
    return status;
}

/* Whether the ends alone show that the window holds a path. */
static bool are_apart(const window *self) {
    return np_bound_compare(self->ends[1].lower, self->ends[0].upper) > 0;
}

/* The width of the difference is about eps times the sum of the two counts. */
static double next_eps(const window *self, double eps) {
    const np_interval *interval = self->interval;
    if (!are_apart(self)) {
        return eps / 8;
    }
    np_bound sum = np_bound_add(self->ends[0].upper, self->ends[1].upper, NP_UP);
    double part = exp(np_interval_log_middle(interval) - np_bound_log(sum));
    return fmin(eps / 2, 0.9 * part * fmin(self->run->options.eps, 1));
}

static nearpath_status try_exact(window *self, double budget) {
    np_attempt attempt = np_attempt_within(self->run, budget);
    return NP_ATTEMPT(&attempt, self->exact(self->problem, self->run, self->interval));
}

static bool is_over(const window *self, nearpath_status status) {
    return np_optional(self->run, status) ||
           np_interval_converged(self->interval, self->run->options.eps);
}

/* Lists paths, once, unless the status is final. Keeps a status that was not. */
static nearpath_status try_listing(window *self, nearpath_status status) {
    if (self->listed || is_over(self, status)) {
        return status;
    }
    self->listed = true;
    double began = self->run->work;
    nearpath_status listing = np_count_by_listing(self->problem, self->run, self->interval);
    self->start += self->run->work - began;
    if (!listing && status == NEARPATH_MEMORY_LIMIT) {
        return NP_FAIL(self->run->error, status, "stopped at the memory limit");
    }
    return listing ? listing : status;
}

/* Tightens the ends. No eps can show that a window is empty, but the exact engine can, so it gets
 * as much work as the ends have had, whenever that has grown fourfold. */
static nearpath_status refine(window *self) {
    np_run *run = self->run;
    double eps = fmin(run->options.eps, 1) * 0.8;
    nearpath_status status = count_ends(self, eps);
    double first_work = run->work - self->start;
    double exact_budget = NP_WORK_CHEAP_WINDOW;
    while (!status && !is_over(self, status) && (eps = next_eps(self, eps)) >= LEAST_EPS) {
        if (self->exact && run->work - self->start > 4 * exact_budget) {
            exact_budget = run->work - self->start;
            status = try_exact(self, exact_budget);
        }
        /* A time limit would otherwise be spent on the ends alone. */
        if (run->work - self->start > NP_WORK_LISTING / 32) {
            status = try_listing(self, status);
        }
        if (!is_over(self, status)) {
            double most = are_apart(self) ? NP_WORK_WINDOW : NP_WORK_WINDOW_EMPTY;
            np_attempt attempt = np_attempt_within(run, np_patience(run, most + 4 * first_work) -
                                                            (run->work - self->start));
            status = NP_ATTEMPT(&attempt, count_ends(self, eps));
        }
    }
    status = try_listing(self, status);
    return self->exact && !is_over(self, status)
               ? try_exact(self, np_patience(run, NP_WORK_WINDOW_EMPTY))
               : status;
}

nearpath_status np_window_from_ends(const np_problem *problem, const np_problem *counted,
                                    np_count_engine *exact, np_run *run, np_interval *interval) {
    window self = {problem,  counted, exact,     np_intervals_new(run, 2),
                   interval, run,     run->work, false};
    nearpath_status status = self.ends ? refine(&self) : np_run_refused(run);
    np_intervals_free(run, self.ends, 2);
    /* The window may have converged although its ends were stopped short of their own eps. */
    if (np_interval_converged(interval, run->options.eps)) {
        return run->halted ? NEARPATH_OK : np_optional(run, status);
    }
    return status && status != NEARPATH_GAVE_UP
               ? status
               : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                         "the window is too narrow a part of the paths to count within eps");
}
