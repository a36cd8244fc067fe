/* Few paths are simply listed. Otherwise each round counts at some lengths inside the bracket, at
 * an eps that shrinks with it, so that only the last round is as dear as a count. */
#include "planning/bracket.h"

#include "base/attempt.h"
#include "base/error.h"
#include "engines/ranking/ranking.h"
#include "planning/curve.h"
#include "precision/rounding.h"
#include "precision/route.h"

/* A count this tight, as a part of eps, leaves room to step over the amount between two limits. */
#define FINE_PART 0.7
/* Over this much of ln N, a straight line is good enough to aim with. */
#define STRAIGHT_RISE 0.4

enum { EVEN_POINTS = 7, AIMED_POINTS = 4, MOST_POINTS = 2 * (EVEN_POINTS + AIMED_POINTS) + 3 };

typedef struct search {
    np_bracket *bracket;
    const np_problem *problem;
    const np_interval *amount;
    np_run *run;
    np_length limits[MOST_POINTS];
    size_t count;
    double rounds;
} search;

int np_weigh(const np_interval *count, const np_interval *amount) {
    if (np_bound_compare(count->upper, amount->lower) < 0) {
        return -1;
    }
    if (np_bound_compare(count->lower, amount->upper) >= 0) {
        return 1;
    }
    if (count->guarantee != NEARPATH_EXACT || amount->guarantee != NEARPATH_EXACT) {
        return 0;
    }
    /* The two are all but equal, so the power of ten is no longer than their digits. */
    int64_t shift = count->exponent - amount->exponent;
    mpz_t scaled;
    mpz_init(scaled);
    mpz_ui_pow_ui(scaled, 10, (unsigned long)(shift < 0 ? -shift : shift));
    mpz_mul(scaled, scaled, shift < 0 ? amount->digits : count->digits);
    int order = shift < 0 ? mpz_cmp(count->digits, scaled) : mpz_cmp(scaled, amount->digits);
    mpz_clear(scaled);
    return order < 0 ? -1 : 1;
}

np_bracket np_bracket_start(const np_problem *problem, const np_interval *total) {
    np_length slack = problem->criteria[0].slack;
    bool rough = total->lower.mantissa == 0;
    return (np_bracket){.low = -1,
                        .high = slack,
                        .near_low = slack,
                        .near_high = -1,
                        .log_low = -INFINITY,
                        .log_high =
                            rough ? np_bound_log(total->upper) : np_interval_log_middle(total)};
}

static bool is_closed(const search *self, np_length low, np_length high) {
    if (high > self->problem->criteria[0].slack) {
        return high - low <= 1;
    }
    return high - low <= np_length_resolution(&self->problem->criteria[0], high);
}

/* Takes in the count at one length. */
static void learn(search *self, np_length length, const np_interval *count) {
    np_bracket *bracket = self->bracket;
    double eps = self->run->options.eps;
    int order = np_weigh(count, self->amount);
    if (order < 0 && length > bracket->low && length < bracket->high) {
        bracket->low = length;
        bracket->log_low = np_interval_log_middle(count);
    }
    if (order > 0 && length < bracket->high && length > bracket->low) {
        bracket->high = length;
        bracket->log_high = np_interval_log_middle(count);
    }
    if (np_bound_compare(np_bound_scale(count->lower, 1 + eps, NP_DOWN), self->amount->upper) >=
        0) {
        bracket->near_low = np_length_min(bracket->near_low, length);
    }
    if (np_bound_compare(count->upper, np_bound_scale(self->amount->lower, 1 + eps, NP_DOWN)) <=
        0) {
        bracket->near_high = np_length_max(bracket->near_high, length);
    }
    bracket->sampled = bracket->sampled || count->guarantee == NEARPATH_PROBABILISTIC;
}

/* Adds up the masses of the shortest paths until they surely reach the amount. */
static nearpath_status list_paths(search *self) {
    const np_problem *problem = self->problem;
    double error = np_route_mass_error(problem);
    np_bound lower = np_bound_make(0, 0);
    np_bound upper = lower;
    np_route route = {0};
    np_ranking *ranking = NULL;
    nearpath_status status = np_ranking_new(problem, self->run, &ranking);
    while (!status && !(status = ranking->next(ranking, self->run, &route)) && route.count > 0) {
        np_length length = np_route_length(problem, 0, route);
        /* Every shorter path has been added by now. */
        if (np_bound_compare(upper, self->amount->lower) < 0) {
            self->bracket->low = length - 1;
            self->bracket->log_low = np_bound_log(upper);
        }
        np_bound mass = np_route_mass(problem, route);
        lower = np_bound_add(lower, np_bound_scale(mass, 1 - error, NP_DOWN), NP_DOWN);
        upper = np_bound_add(upper, np_bound_scale(mass, 1 + error, NP_UP), NP_UP);
        if (np_bound_compare(lower, self->amount->upper) >= 0) {
            self->bracket->high = length;
            self->bracket->log_high = np_bound_log(lower);
            break;
        }
    }
    if (!status && route.count == 0 && np_bound_compare(upper, self->amount->lower) < 0) {
        self->bracket->low = self->bracket->high - 1;
    }
    np_ranking_free(ranking, self->run);
    return status;
}

/* Lists if that would be cheap, were the short paths of average mass. Listing is worth less under
 * rounded weights, where it cannot make the answer exact. */
static nearpath_status try_listing(search *self) {
    np_run *run = self->run;
    np_problem massless = *self->problem;
    massless.mass = NULL;
    double log_paths = np_bound_log(self->amount->upper);
    nearpath_status status = NEARPATH_OK;
    if (self->problem->mass) {
        /* A named approximate method at a coarse eps spares the exact digits of the total. */
        np_attempt rough = np_attempt_within(run, INFINITY);
        rough.options.method = NEARPATH_METHOD_SPECTRAL;
        rough.options.eps = 1;
        np_interval number;
        np_interval_init(&number);
        status = NP_ATTEMPT(&rough, np_plan_total(&massless, run, &number));
        log_paths += np_bound_log(number.upper) - self->bracket->log_high;
        np_interval_clear(&number);
    }
    double budget =
        (massless.criteria[0].margin ? NP_WORK_CHEAP_ROUNDED : NP_WORK_CHEAP_THRESHOLD) +
        50.0 * massless.edge_count;
    if (status ||
        exp(log_paths) * (NP_COST_RANKED_PATH + NP_COST_RANKED_EDGE * massless.depth) > budget) {
        return status;
    }
    np_attempt attempt = np_attempt_within(run, 2 * budget + 1000.0 * massless.depth);
    return np_optional(run, NP_ATTEMPT(&attempt, list_paths(self)));
}

static void add_even_points(search *self, np_length low, np_length high) {
    for (size_t i = 1; !is_closed(self, low, high) && i <= EVEN_POINTS; i++) {
        self->limits[self->count++] = low + np_length_part(high - low, i, EVEN_POINTS + 1);
    }
}

static np_length move_by(np_length length, double distance) {
    double far = np_length_to_double(NP_LENGTH_FAR);
    return length + (np_length)fmax(-far, fmin(distance, far));
}

static void add_aimed_points(search *self, np_length centre, double step) {
    for (int i = -AIMED_POINTS; i <= AIMED_POINTS; i++) {
        self->limits[self->count++] = move_by(centre, i * fmax(step, 1));
    }
}

/* Counts at the points that lie inside the bracket; exactly if eps is 0. */
static nearpath_status count_points(search *self, double eps) {
    np_run *run = self->run;
    np_curve curve = {.limits = self->limits};
    curve.count =
        np_tidy_limits(self->limits, self->count, self->bracket->low + 1, self->bracket->high - 1);
    self->count = 0;
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    curve.intervals = np_intervals_new(run, curve.count);
    if (!curve.intervals) {
        return np_run_refused(run);
    }
    /* These parts of the risk of sampling sum to 1, however many rounds there are. */
    np_attempt attempt = np_attempt_within(run, INFINITY);
    self->rounds++;
    attempt.options.confidence =
        np_shared_confidence(run->options.confidence, self->rounds * (self->rounds + 1));
    attempt.options.method = eps > 0 ? run->options.method : NEARPATH_METHOD_EXACT;
    nearpath_status status = NP_ATTEMPT(
        &attempt, np_plan_curve_at(self->problem, eps > 0 ? eps : run->options.eps, run, curve));
    for (size_t i = 0; i < curve.count; i++) {
        learn(self, curve.limits[i], &curve.intervals[i]);
    }
    np_intervals_free(run, curve.intervals, curve.count);
    return status;
}

/* Solves the saddle-point estimate for the amount by Newton's method, and counts around there. */
static nearpath_status count_near_estimate(search *self) {
    np_length low = self->bracket->low;
    np_length high = self->bracket->high;
    np_length length = low + (high - low) / 4 + 1;
    np_moments moments = {0};
    for (int step = 0; step < 16 && low < length && length < high; step++) {
        double log_count = 0;
        nearpath_status status =
            np_estimate_log_count(self->problem, length, self->run, &moments, &log_count);
        if (status) {
            return np_optional(self->run, status);
        }
        double shortfall = np_bound_log(self->amount->upper) - log_count;
        np_length next = move_by(length, shortfall / moments.rate);
        if (fabs(shortfall) < 0.1) {
            add_aimed_points(self, next, 0.08 / moments.rate);
            return count_points(self, fmax(0.1, FINE_PART * self->run->options.eps));
        }
        *(shortfall > 0 ? &low : &high) = length;
        length = low < next && next < high ? next : low + (high - low) / 2;
    }
    return NEARPATH_OK;
}

/* Gallops from the optimum until a length admits the amount, for a family whose counts grow dear or
 * hopeless far above it. ln N is about concave, so its secant seldom leads much too far. */
static nearpath_status gallop(search *self) {
    np_bracket *bracket = self->bracket;
    np_length top = bracket->high;
    np_length step = np_length_max(bracket->low, top >> 20) + 1;
    nearpath_status status = NEARPATH_OK;
    for (np_length length = bracket->low; !status && bracket->high == top && length < top - 1;) {
        double log_before = bracket->log_low;
        length = self->limits[self->count++] = np_length_min(length + step, top - 1);
        status = count_points(self, 0.5);
        double slope = (bracket->log_low - log_before) / np_length_to_double(step);
        double aim = (np_bound_log(self->amount->upper) - bracket->log_low + 1) / slope;
        step = slope > 0 && aim > 0 ? np_length_min(move_by(1, 1.2 * aim), length + 1) : length + 1;
    }
    /* A count that has not converged may still have shown that its length is enough. */
    return status == NEARPATH_GAVE_UP && bracket->high < top ? NEARPATH_OK : status;
}

/* Places the next round's points, and returns the eps at which they are worth counting. */
static double plan_round(search *self) {
    const np_bracket *bracket = self->bracket;
    add_even_points(self, bracket->low, np_length_min(bracket->near_low, bracket->high));
    add_even_points(self, np_length_max(bracket->near_high, bracket->low), bracket->high);
    double rise = bracket->log_high - bracket->log_low;
    if (self->count == 0 || !(rise > 0 && rise < STRAIGHT_RISE)) {
        return rise > 0 ? rise / (4 * EVEN_POINTS) : 0;
    }
    double stride = np_length_to_double(bracket->high - bracket->low) / rise;
    double shortfall = np_bound_log(self->amount->upper) - bracket->log_low;
    double eps = fmax(self->run->options.eps, rise * rise / 16);
    add_aimed_points(self, move_by(bracket->low, shortfall * stride), log1p(eps) / 4 * stride);
    return FINE_PART * eps;
}

static np_length open_width(const np_bracket *bracket) {
    return np_length_max(0, np_length_min(bracket->near_low, bracket->high) - bracket->low) +
           np_length_max(0, bracket->high - np_length_max(bracket->near_high, bracket->low));
}

/* At the finest eps every count closes in on each end from one side or the other. */
static nearpath_status converge(search *self) {
    double finest = FINE_PART * self->run->options.eps;
    double eps = 0.5;
    nearpath_status status = NEARPATH_OK;
    while (!status) {
        eps = fmax(finest, fmin(eps, plan_round(self)));
        np_length width = open_width(self->bracket);
        if (self->count == 0) {
            break;
        }
        status = count_points(self, eps);
        if (!status && eps == finest && open_width(self->bracket) == width) {
            return NP_FAIL(self->run->error, NEARPATH_GAVE_UP,
                           "the masses are not exact enough to find the threshold within eps");
        }
        eps /= open_width(self->bracket) > width / 2 ? 4 : 1;
    }
    return status;
}

/* Stops when a round gains little, as it does where inexact masses leave counts undecided. */
static nearpath_status close_exactly(search *self) {
    np_bracket *bracket = self->bracket;
    nearpath_status status = NEARPATH_OK;
    np_length width = NP_LENGTH_FAR;
    while (!status && !is_closed(self, bracket->low, bracket->high) &&
           bracket->high - bracket->low < width - width / 16) {
        width = bracket->high - bracket->low;
        add_even_points(self, bracket->low, bracket->high);
        self->limits[self->count++] = bracket->low + 1;
        self->limits[self->count++] = bracket->high - 1;
        status = count_points(self, 0);
    }
    return status;
}

nearpath_status np_bracket_narrow(np_bracket *bracket, const np_problem *problem,
                                  const np_interval *amount, np_run *run) {
    search self = {.bracket = bracket, .problem = problem, .amount = amount, .run = run};
    nearpath_method method = run->options.method;
    nearpath_status status = NEARPATH_OK;
    if (method == NEARPATH_METHOD_AUTO || method == NEARPATH_METHOD_EXACT) {
        status = try_listing(&self);
    }
    if (!status && !is_closed(&self, bracket->low, bracket->high)) {
        bool open = bracket->high > problem->criteria[0].slack;
        status = open && problem->structure == NEARPATH_SIMPLE_PATHS ? gallop(&self)
                                                                     : count_near_estimate(&self);
    }
    bool hopeless = status && problem->structure == NEARPATH_SIMPLE_PATHS;
    if (!status || (status == NEARPATH_GAVE_UP && !hopeless)) {
        status = converge(&self);
    }
    if (!status && method == NEARPATH_METHOD_EXACT) {
        status = close_exactly(&self);
    } else if (!status && method == NEARPATH_METHOD_AUTO && problem->criteria[0].margin == 0) {
        /* The bracket has converged, so not even the time limit makes this step a failure. */
        np_attempt attempt = np_attempt_within(run, NP_WORK_CHEAP_THRESHOLD);
        status = NP_ATTEMPT(&attempt, close_exactly(&self));
        status = run->halted ? NEARPATH_OK : np_optional(run, status);
    }
    return status;
}
