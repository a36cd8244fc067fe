/* A window is the difference of two counts, which must be the tighter the more of them cancels. */
#include "base/error.h"
#include "planning/budget.h"
#include "queries/curve.h"

#define CHEAP_WORK 1e7
/* The most to spend while no path is known to be in the window, and once one is. */
#define HOPEFUL_WORK 2e9
#define ASSURED_WORK 1e11
/* Below this the engines' own rounding errors get in the way. */
#define LEAST_EPS 1e-12

typedef struct window {
    const np_problem *problem;
    np_problem counted; /* the problem, or its mirror image */
    void *mirrored_weights;
    np_length limits[2];
    np_interval *ends; /* the counts at those limits */
    np_interval *interval;
    np_run *run;
} window;

/* The same paths, measured down from the longest. */
static nearpath_status make_mirror(window *self, np_problem *mirror) {
    const np_problem *problem = self->problem;
    np_length *longest = np_run_array(self->run, problem->vertex_count, sizeof *longest);
    if (!longest) {
        return np_run_refused(self->run);
    }
    np_problem_distances(problem, 0, NP_FROM_SOURCE, true, longest);
    np_length top = longest[problem->vertex_count - 1];
    *mirror = *problem;
    np_criterion *criterion = &mirror->criteria[0];
    bool wide = top > INT64_MAX / 4;
    self->mirrored_weights =
        np_run_array(self->run, problem->edge_count, np_column_item_size(wide));
    criterion->weight = (np_column){self->mirrored_weights, wide};
    for (uint32_t v = 1; self->mirrored_weights && v < problem->vertex_count; v++) {
        for (uint32_t e = problem->first[v]; e < problem->first[v + 1]; e++) {
            np_column_set(criterion->weight, e,
                          longest[v] - longest[problem->tail[e]] -
                              np_problem_weight(problem, 0, e));
        }
    }
    criterion->floor = top - problem->criteria[0].slack;
    criterion->slack = top - problem->criteria[0].floor;
    criterion->longest = top;
    np_run_free(self->run, longest);
    return self->mirrored_weights ? NEARPATH_OK : np_run_refused(self->run);
}

/* Counts from the end at which less cancels. */
static nearpath_status choose_side(window *self) {
    np_problem mirror = {0};
    nearpath_status status = make_mirror(self, &mirror);
    const np_problem *sides[2] = {self->problem, &mirror};
    double log_counts[2] = {0, -INFINITY};
    for (size_t i = 0; !status && mirror.criteria[0].slack >= 0 && i < 2; i++) {
        np_moments moments = {0};
        status = np_estimate_log_count(sides[i], sides[i]->criteria[0].slack, self->run, &moments,
                                       &log_counts[i]);
    }
    self->counted = *sides[!status && log_counts[1] < log_counts[0]];
    self->limits[0] = self->counted.criteria[0].floor - 1;
    self->limits[1] = self->counted.criteria[0].slack;
    return np_is_setback(status) ? NEARPATH_OK : status;
}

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
    size_t empty = (size_t)(self->limits[0] < 0) + (self->limits[1] < 0);
    for (size_t i = 0; i < empty; i++) {
        np_interval_narrow(&self->ends[i], np_bound_make(0, 0), np_bound_make(0, 0),
                           NEARPATH_METHOD_EXACT);
    }
    np_curve curve = {2 - empty, self->limits + empty, self->ends + empty};
    nearpath_status status = np_plan_curve_at(&self->counted, eps, self->run, curve);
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

/* The width of the difference is about eps times the sum of the two counts. */
static double next_eps(const window *self, double eps) {
    const np_interval *interval = self->interval;
    if (interval->lower.mantissa == 0) {
        return eps / 8;
    }
    np_bound sum = np_bound_add(self->ends[0].upper, self->ends[1].upper, NP_UP);
    double part = exp(np_interval_log_middle(interval) - np_bound_log(sum));
    return fmin(eps / 2, 0.9 * part * fmin(self->run->options.eps, 1));
}

static nearpath_status try_exact(window *self, double budget) {
    double outer = np_budget_begin(self->run, budget);
    nearpath_status status = np_exact_count(self->problem, self->run, self->interval);
    self->run->work_limit = outer;
    return status;
}

static bool is_over(const window *self, nearpath_status status) {
    return (status && !np_is_setback(status)) ||
           np_interval_converged(self->interval, self->run->options.eps);
}

/* Tightens the ends, and gives the exact engine as much work as they have had. */
static nearpath_status refine(window *self) {
    np_run *run = self->run;
    bool free_choice = run->options.method == NEARPATH_METHOD_AUTO;
    double start = run->work;
    double eps = fmin(run->options.eps, 1) * 0.8;
    nearpath_status status = count_ends(self, eps);
    double first_work = run->work - start;
    double exact_budget = CHEAP_WORK;
    while (!status && !is_over(self, status) && (eps = next_eps(self, eps)) >= LEAST_EPS) {
        if (free_choice && run->work - start > 4 * exact_budget) {
            exact_budget = run->work - start;
            status = try_exact(self, exact_budget);
        }
        if (!is_over(self, status)) {
            double most = self->interval->lower.mantissa > 0 ? ASSURED_WORK : HOPEFUL_WORK;
            double outer =
                np_budget_begin(run, np_patience(run, most + 4 * first_work) - (run->work - start));
            status = count_ends(self, eps);
            run->work_limit = outer;
        }
    }
    if (free_choice && !is_over(self, status)) {
        status = try_exact(self, np_patience(run, HOPEFUL_WORK));
    }
    return status;
}

static nearpath_status subtract_counts(window *self) {
    np_run *run = self->run;
    double work = INFINITY;
    nearpath_status status = NEARPATH_OK;
    if (run->options.method == NEARPATH_METHOD_AUTO) {
        status = np_exact_cost(self->problem, self->problem->criteria[0].slack, run, &work);
    }
    if (!status && work <= CHEAP_WORK + 100.0 * self->problem->edge_count) {
        status = try_exact(self, 4 * work + CHEAP_WORK);
    }
    if (!is_over(self, status)) {
        status = choose_side(self);
    }
    return is_over(self, status) ? status : refine(self);
}

nearpath_status np_plan_window(const np_problem *problem, np_run *run, np_interval *interval) {
    if (run->options.method == NEARPATH_METHOD_EXACT) {
        return np_exact_count(problem, run, interval);
    }
    if (run->options.method == NEARPATH_METHOD_SAMPLING) {
        return np_sampling_count(problem, run, interval);
    }
    window self = {.problem = problem, .interval = interval, .run = run};
    self.ends = np_intervals_new(run, 2);
    nearpath_status status = self.ends ? subtract_counts(&self) : np_run_refused(run);
    np_intervals_free(run, self.ends, 2);
    np_run_free(run, self.mirrored_weights);
    if (status && !np_is_stop(status)) {
        return status;
    }
    if (np_interval_converged(interval, run->options.eps)) {
        return NEARPATH_OK;
    }
    if (status && status != NEARPATH_GAVE_UP) {
        return status;
    }
    return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                   "the window is too narrow a part of the paths to count within eps");
}
