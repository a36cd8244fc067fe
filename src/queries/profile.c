/* The count as a function of the limit. */
#include <math.h>

#include "base/error.h"
#include "planning/curve.h"
#include "planning/worst.h"
#include "precision/rescale.h"
#include "precision/rounding.h"
#include "queries/answer.h"

enum { DEFAULT_POINTS = 50, MOST_POINTS = 100000 };

typedef struct profile {
    const nearpath_query *query;
    nearpath_query limited; /* stands in for one that has no limit, if `worst` is needed */
    mpq_t worst;
    np_run run;
    np_problem problem;
    np_summary summary;
    np_blurred_limit *limits;
    np_interval *intervals;
    size_t count;
} profile;

/* Rounds down, also below 0. */
static np_length in_units(const np_criterion *criterion, np_length value) {
    return value < criterion->offset ? -1 : (value - criterion->offset) / criterion->unit;
}

/* The limit shown is a plain decimal that every path of this length meets. */
static np_blurred_limit place_limit(const np_criterion *criterion, np_length length) {
    np_length value = np_round_length(criterion, length, NP_WORSE);
    return (np_blurred_limit){in_units(criterion, value - criterion->margin),
                              in_units(criterion, value + criterion->margin)};
}

static const char *limit_text(const profile *self, np_length length, np_pool *pool) {
    char text[NP_LENGTH_TEXT];
    np_format_length(&self->problem.criteria[0], self->summary.criteria[0].origin, length, NP_WORSE,
                     text);
    return np_answer_text(pool, text);
}

/* The last point is at the user's own limit, or else at the worst path. */
static const char *last_text(const profile *self, np_pool *pool) {
    const np_criterion_summary *summary = &self->summary.criteria[0];
    nearpath_limit side = np_worst_side(&self->query->criteria[0]);
    if (summary->has[side]) {
        return np_answer_limit(pool, summary, side);
    }
    return summary->measured[side] &&
                   mpq_equal(summary->extremes[side].low, summary->extremes[side].high)
               ? np_answer_extreme(pool, summary, side)
               : limit_text(self, self->problem.criteria[0].slack, pool);
}

static void place_limits(profile *self, size_t points, const char **texts, np_pool *pool) {
    const np_criterion *criterion = &self->problem.criteria[0];
    for (size_t i = 0; i + 1 < points; i++) {
        np_length length = np_length_part(criterion->slack, i, points - 1);
        np_blurred_limit limit = place_limit(criterion, length);
        bool repeated = self->count > 0 && limit.outer == self->limits[self->count - 1].outer;
        if (!repeated && limit.outer < criterion->slack) {
            texts[self->count] = limit_text(self, length, pool);
            self->limits[self->count++] = limit;
        }
    }
    texts[self->count] = last_text(self, pool);
    self->limits[self->count++] = (np_blurred_limit){criterion->sure_slack, criterion->slack};
}

/* Counts the first point as a question of its own, in place of the profile's problem. Its limit
 * prunes all that is far from the optimum, which leaves few paths and a unit that fits them. */
static nearpath_status count_first(profile *self, const char **text, np_pool *pool) {
    np_run *run = &self->run;
    mpq_t limit;
    mpq_init(limit);
    nearpath_status status = NEARPATH_OK;
    for (bool rescaled = true; !status && rescaled;) {
        status = np_rescale_problem(self->query, 0, run, &self->problem, &self->summary, limit,
                                    &rescaled);
    }
    *text = limit_text(self, 0, pool);
    np_user_length(&self->problem.criteria[0], self->summary.criteria[0].origin, 0, NP_WORSE,
                   limit);
    nearpath_query first = np_query_below(self->query, limit);
    np_problem problem = {0};
    np_interval_clear(&self->intervals[0]);
    np_interval_init(&self->intervals[0]);
    status = status ? status : np_normalise(&first, NP_FOR_COUNTING, run, &problem, NULL);
    status = status ? status : np_plan_count(&problem, run, &self->intervals[0]);
    np_problem_release(&problem, run);
    mpq_clear(limit);
    return status;
}

static nearpath_method basis_of(const np_interval *interval) {
    return interval->guarantee == NEARPATH_PROBABILISTIC ? NEARPATH_METHOD_SAMPLING
                                                         : interval->method;
}

/* The count never falls, so points that work did not reach can borrow from their neighbours. It
 * starts with the optimal path, whose mass, if whole, is at least 1. */
static void borrow_bounds(profile *self) {
    np_interval *intervals = self->intervals;
    np_bound none = np_bound_make(0, 0);
    np_bound endless = np_bound_make(INFINITY, 0);
    if (self->problem.whole_masses && self->limits[0].inner >= 0) {
        np_interval_narrow(&intervals[0], np_bound_make(1, 0), endless, basis_of(&intervals[0]));
    }
    for (size_t i = 1; i < self->count; i++) {
        np_interval_narrow(&intervals[i], intervals[i - 1].lower, endless,
                           basis_of(&intervals[i - 1]));
    }
    for (size_t i = self->count - 1; i > 0; i--) {
        np_interval_narrow(&intervals[i - 1], none, intervals[i].upper, basis_of(&intervals[i]));
    }
}

/* Flat stretches of a curve, and those that work did not reach, need to be put into words once. */
static bool are_alike(const np_interval *a, const np_interval *b) {
    return a->method == b->method && a->guarantee == b->guarantee &&
           (a->guarantee == NEARPATH_EXACT ? np_same_exact_count(a, b)
                                           : np_bound_compare(a->lower, b->lower) == 0 &&
                                                 np_bound_compare(a->upper, b->upper) == 0);
}

static nearpath_status count_points(profile *self, size_t points, nearpath_profile_answer *answer) {
    np_run *run = &self->run;
    np_pool *pool = np_answer_pool(answer);
    const char **texts = np_pool_array(pool, points, sizeof *texts);
    const nearpath_interval **counts = np_pool_array(pool, points, sizeof(nearpath_interval *));
    if (pool->failed) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    self->limits = np_run_array(run, points, sizeof *self->limits);
    if (self->limits) {
        place_limits(self, points, texts, pool);
        self->intervals = np_intervals_new(run, self->count);
    }
    if (!self->limits || !self->intervals) {
        return np_run_refused(run);
    }
    nearpath_status status = np_plan_blurred(&self->problem, run->options.eps, run, self->limits,
                                             self->count, self->intervals);
    bool coarse = self->summary.criteria[0].reweighted && self->problem.criteria[0].margin > 0;
    if ((!status || status == NEARPATH_GAVE_UP) && self->count > 1 &&
        (coarse || !np_interval_converged(&self->intervals[0], run->options.eps))) {
        nearpath_status first = count_first(self, &texts[0], pool);
        status = first ? first : status;
    }
    if (status) {
        borrow_bounds(self);
    }
    for (size_t i = 0; i < self->count; i++) {
        const np_interval *interval = &self->intervals[i];
        counts[i] = i > 0 && are_alike(interval - 1, interval)
                        ? counts[i - 1]
                        : np_answer_interval(pool, interval, run->options.eps);
    }
    answer->point_count = self->count;
    answer->limits = texts;
    answer->counts = counts;
    return status;
}

/* Without a limit the profile ends at the worst path, which a family may have to search for. */
static nearpath_status end_at_worst(profile *self) {
    np_run *run = &self->run;
    const np_criterion_summary *summary = &self->summary.criteria[0];
    nearpath_limit side = np_worst_side(&self->query->criteria[0]);
    if (self->problem.vertex_count == 0 || summary->has[side] || summary->measured[side]) {
        return NEARPATH_OK;
    }
    nearpath_status status = np_measure_worst(self->query, run, &self->summary);
    if (status || !summary->measured[side]) {
        return status ? status
                      : NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                                "the worst path of this graph cannot be found, so the profile "
                                "needs a limit to end at");
    }
    const np_enclosure *worst = &summary->extremes[side];
    mpq_set(self->worst, side == NEARPATH_MAX ? worst->high : worst->low);
    self->limited = np_query_below(self->query, self->worst);
    self->query = &self->limited;
    np_problem_release(&self->problem, run);
    return np_normalise(self->query, NP_BEST_FIRST, run, &self->problem, &self->summary);
}

static nearpath_status work_out(profile *self, const nearpath_query *query, size_t points,
                                nearpath_profile_answer *answer) {
    const np_asked_criterion *asked = &query->criteria[0];
    if (query->criterion_count != 1) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT,
                       "a profile takes one weight, not %zu", query->criterion_count);
    }
    if (asked->has[np_best_side(asked)]) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT,
                       "a profile starts at the %s path, so it takes no %s; to count from the "
                       "other end, make the optimum the %s path",
                       asked->longest ? "longest" : "shortest",
                       asked->longest ? "maximum" : "minimum",
                       asked->longest ? "shortest" : "longest");
    }
    if (points > MOST_POINTS) {
        return NP_FAIL(self->run.error, NEARPATH_BAD_ARGUMENT, "a profile has at most %d points",
                       MOST_POINTS);
    }
    nearpath_status status =
        np_normalise(query, NP_BEST_FIRST, &self->run, &self->problem, &self->summary);
    status = status ? status : end_at_worst(self);
    answer->optimum =
        np_answer_extreme(np_answer_pool(answer), &self->summary.criteria[0], np_best_side(asked));
    return status || self->problem.vertex_count == 0
               ? status
               : count_points(self, points > 0 ? points : DEFAULT_POINTS, answer);
}

nearpath_status nearpath_profile(const nearpath_query *query, size_t points,
                                 nearpath_profile_answer **answer, nearpath_error *error) {
    *answer = NULL;
    nearpath_profile_answer *result = np_answer_new(sizeof *result);
    if (!result) {
        return NP_OUT_OF_MEMORY(error);
    }
    profile self = {.query = query};
    np_query_start(query, &self.run, error);
    np_summary_init(&self.summary, query);
    mpq_init(self.worst);
    nearpath_status status = work_out(&self, query, points, result);
    mpq_clear(self.worst);
    np_intervals_free(&self.run, self.intervals, self.count);
    np_run_free(&self.run, self.limits);
    np_summary_clear(&self.summary);
    np_problem_release(&self.problem, &self.run);
    status = np_answer_finish(result, status, &result->stopped, error);
    *answer = status ? NULL : result;
    return status;
}

void nearpath_profile_free(nearpath_profile_answer *answer) { np_answer_free(answer); }
