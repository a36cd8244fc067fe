/* The robust path of two measurements (Buhmann, Mihalák, Šrámek and Widmayer 2013). */
#include <string.h>

#include "base/attempt.h"
#include "base/error.h"
#include "planning/draws.h"
#include "queries/answer.h"
#include "queries/robust/ranges.h"
#include "queries/robust/similarity.h"

enum { DEFAULT_POINTS = 24, MOST_POINTS = 100000 };

typedef struct robust {
    const nearpath_query *query;
    size_t points;
    np_run run;
    np_ranges ranges;
    np_bound highest; /* the lower bound at the best point so far */
    bool met;         /* in a range so far */
    /* The rest is for the range that is loaded. */
    np_meeting meeting;
    np_similarity curve;
    np_shown_path *shown;
    np_length drawn_within[2]; /* the slacks of the path in `shown`; -1 before there is one */
    nearpath_robust_answer *answer;
} robust;

static bool is_drawn(const robust *self, const np_point *point) {
    return self->drawn_within[0] == point->limits[0].inner &&
           self->drawn_within[1] == point->limits[1].inner && point->lower.mantissa > 0;
}

static nearpath_status start_draws(np_draws *draws, const np_problem *view, bool listed,
                                   np_run *run) {
    const np_limit_check *check = draws->check;
    nearpath_status status =
        listed ? np_listed_sampler(view, check, run, &draws->sampler) : NEARPATH_GAVE_UP;
    return np_may_retry(run, status) ? np_draws_start(draws, view, check, 1, run) : status;
}

/* Whatever method counts the sets, any exact way to draw from them will do. */
static nearpath_status draw_at_best(robust *self) {
    np_run *run = &self->run;
    const np_point *best = &self->curve.points[np_similarity_best(&self->curve)];
    if (self->curve.count == 0 || best->lower.mantissa == 0 || is_drawn(self, best)) {
        return NEARPATH_OK;
    }
    np_length slacks[2] = {best->limits[0].inner, best->limits[1].inner};
    np_blurred_limit sure[2] = {{slacks[0], slacks[0]}, {slacks[1], slacks[1]}};
    np_limit_check check = {0};
    np_problem view = np_tolerance_view(&self->ranges.scale, sure);
    np_draws draws = {.view = view, .check = &check};
    np_route route = {0};
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.method = NEARPATH_METHOD_AUTO;
    nearpath_status status = NP_ATTEMPT(&attempt, start_draws(&draws, &view, best->listed, run));
    if (!status) {
        status = np_draws_next(&draws, run, &route);
    }
    if (!status && route.count > 0) {
        np_show_path(self->shown, self->query, &self->ranges.problem, &self->ranges.summary, route);
        self->drawn_within[0] = slacks[0];
        self->drawn_within[1] = slacks[1];
    }
    np_draws_release(&draws, run);
    return status;
}

/* The range below has the last word on the tolerances up to its end. */
static bool is_in_range(const robust *self, const np_point *point) {
    const np_ranges *ranges = &self->ranges;
    return ranges->index + 1 == ranges->count ||
           mpq_cmp(point->tolerance, ranges->items[ranges->index + 1].end) > 0;
}

/* Of many listed breakpoints, an even selection is enough to show the curve. */
static size_t reporting_stride(const robust *self) {
    size_t listed = 0;
    for (size_t i = 0; i < self->curve.count; i++) {
        listed += self->curve.points[i].listed;
    }
    return listed / (NP_SHOWN_PER_POINT * self->points) + 1;
}

static bool is_reported(const robust *self, size_t index, size_t best, size_t stride) {
    const np_point *points = self->curve.points;
    bool first_met = index > 0 && points[index - 1].upper.mantissa == 0;
    if (!points[index].listed) {
        return points[index].counted || index == best;
    }
    return index % stride == 0 || index == best || index + 1 == self->curve.count ||
           (first_met && points[index].upper.mantissa > 0);
}

static void weaken(nearpath_guarantee *weakest, nearpath_guarantee guarantee) {
    *weakest = guarantee > *weakest ? guarantee : *weakest;
}

/* Bounds that differ by rounding error alone give a value such as 1.25 exactly. */
static np_bound middle_of(const np_point *point) {
    if (point->lower.mantissa == 0 || isinf(point->upper.mantissa)) {
        return point->lower;
    }
    double lower = np_bound_to_double(point->lower, NP_DOWN);
    double upper = np_bound_to_double(point->upper, NP_UP);
    double rounded = round(lower * 1e9) / 1e9;
    if (upper - lower < 1e-10 && lower <= rounded && rounded <= upper) {
        return np_bound_make(rounded, 0);
    }
    double half_width = (np_bound_log(np_bound_divide(point->upper, point->lower, NP_DOWN))) / 2;
    return np_bound_multiply(point->lower, np_bound_exp(fmax(half_width, 0), NP_DOWN), NP_DOWN);
}

static void write_point(const np_point *point, double *const columns[6], size_t row) {
    np_bound middle = middle_of(point);
    middle = np_bound_compare(middle, point->lower) < 0 ? point->lower : middle;
    columns[0][row] = np_bound_to_double(middle, NP_UP);
    columns[1][row] = np_bound_to_double(point->lower, NP_DOWN);
    columns[2][row] = np_bound_to_double(point->upper, NP_UP);
    columns[3][row] = np_bound_log10(middle, NP_DOWN);
    columns[4][row] = np_bound_log10(point->lower, NP_DOWN);
    columns[5][row] = np_bound_log10(point->upper, NP_UP);
}

/* A copy of one of the answer's arrays, with room for the points of this range. */
static void *extended(const robust *self, const void *old, size_t size) {
    size_t count = self->answer->point_count;
    void *items = np_pool_array(np_answer_pool(self->answer), count + self->curve.count, size);
    return items && old ? memcpy(items, old, count * size) : items;
}

/* Makes a point the best of the answer, unless that of an earlier range is as high. */
static void offer_best(robust *self, const np_point *point) {
    nearpath_robust_answer *answer = self->answer;
    np_bound bar = np_bound_scale(self->highest, 1 + NP_SAME_SIMILARITY, NP_UP);
    if (self->ranges.index + 1 == self->ranges.count || np_bound_compare(point->lower, bar) > 0) {
        np_bound allowed = np_bound_scale(point->lower, 1 + self->run.options.eps, NP_DOWN);
        self->highest = point->lower;
        answer->best = answer->point_count;
        answer->path = is_drawn(self, point) ? &self->shown->path : NULL;
        answer->converged = answer->path && np_bound_compare(point->upper, allowed) <= 0;
    }
}

static void write_curve(robust *self) {
    nearpath_robust_answer *answer = self->answer;
    np_pool *pool = np_answer_pool(answer);
    size_t best = np_similarity_best(&self->curve);
    size_t stride = reporting_stride(self);
    const char **ratios =
        (const char **)extended(self, (const void *)answer->ratios, sizeof *ratios);
    const double **fields[6] = {&answer->similarity,  &answer->lower,
                                &answer->upper,       &answer->log10_similarity,
                                &answer->log10_lower, &answer->log10_upper};
    double *columns[6];
    for (size_t i = 0; i < 6; i++) {
        *fields[i] = columns[i] = extended(self, *fields[i], sizeof(double));
    }
    answer->ratios = ratios;
    weaken(&answer->guarantee, self->ranges.summary.total.guarantee);
    for (size_t i = 0; !pool->failed && i < self->curve.count; i++) {
        const np_point *point = &self->curve.points[i];
        if (!is_in_range(self, point)) {
            continue;
        }
        for (size_t set = 0; set < NP_SET_COUNT; set++) {
            weaken(&answer->guarantee, point->sets[set].guarantee);
        }
        if (i == best) {
            offer_best(self, point);
        }
        if (is_reported(self, i, best, stride)) {
            write_point(point, columns, answer->point_count);
            ratios[answer->point_count++] =
                np_pool_adopt(pool, np_tolerance_text(&self->ranges.scale, point->tolerance));
        }
    }
}

/* Below a horizon, even the widest tolerance may admit no shared path. */
static void write_meeting(robust *self) {
    const np_meeting *meeting = &self->meeting;
    np_pool *pool = np_answer_pool(self->answer);
    mpq_t lower;
    mpq_t upper;
    mpq_inits(lower, upper, NULL);
    mpq_set(lower, meeting->met);
    self->met = meeting->count > 0 || mpq_cmp(meeting->met, self->ranges.scale.widest) < 0;
    mpq_set(upper, self->met ? meeting->met : self->ranges.items[0].widest);
    if (meeting->count == 0) {
        np_tolerance_next(&self->ranges.scale, meeting->complete, lower);
        mpq_set(lower, mpq_cmp(lower, meeting->met) < 0 ? lower : meeting->met);
    }
    np_tolerance_round(&self->ranges.scale, lower, NP_DOWN);
    if (self->met) {
        np_tolerance_round(&self->ranges.scale, upper, NP_UP);
    }
    for (size_t i = 0; i < self->curve.count; i++) {
        const np_point *point = &self->curve.points[i];
        if (point->lower.mantissa > 0 && mpq_cmp(point->tolerance, upper) < 0) {
            mpq_set(upper, point->tolerance);
            self->met = true;
        }
    }
    self->answer->meet_lower = np_pool_adopt(pool, np_tolerance_text(&self->ranges.scale, lower));
    self->answer->meet_upper = np_pool_adopt(pool, np_tolerance_text(&self->ranges.scale, upper));
    mpq_clears(lower, upper, NULL);
}

/* A path is drawn after each phase, so that a time limit is likely to leave one. */
static nearpath_status trace_curve(robust *self) {
    np_run *run = &self->run;
    np_pool *pool = np_answer_pool(self->answer);
    self->drawn_within[0] = self->drawn_within[1] = -1;
    self->shown = np_pool_array(pool, 1, sizeof *self->shown);
    if (!self->shown || !np_shown_path_start(self->shown, self->ranges.problem.depth, 2, pool)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    double confidence = run->options.confidence;
    bool sampled_total = self->ranges.summary.total.guarantee == NEARPATH_PROBABILISTIC;
    size_t parts = self->ranges.count * (sampled_total ? 2 : 1);
    self->curve = (np_similarity){
        .scale = &self->ranges.scale,
        .total = &self->ranges.summary.total,
        .run = run,
        .confidence = parts > 1 ? np_shared_confidence(confidence, (double)parts) : confidence};
    nearpath_status status = np_meeting_find(&self->meeting, &self->ranges.scale, run);
    status = status ? status : np_similarity_add_listed(&self->curve, &self->meeting, self->points);
    status = status ? status : draw_at_best(self);
    status = status ? status : np_similarity_scan(&self->curve, &self->meeting, self->points);
    status = status ? status : draw_at_best(self);
    status = status ? status : np_similarity_tighten(&self->curve);
    status = status ? status : draw_at_best(self);
    if (self->curve.count > 0) {
        write_curve(self);
        /* Rounding may have taken the last point past the end of its range. */
        mpq_ptr end = self->ranges.items[self->ranges.index].end;
        mpq_srcptr last = self->curve.points[self->curve.count - 1].tolerance;
        mpq_set(end, mpq_cmp(last, end) > 0 ? last : end);
    }
    if (self->curve.count > 0 && !self->met) {
        write_meeting(self);
    }
    np_similarity_release(&self->curve);
    np_meeting_release(&self->meeting, run);
    return status;
}

static nearpath_status check_question(const nearpath_query *query, size_t points,
                                      nearpath_error *error) {
    if (query->criterion_count != 2) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "a robust path takes two weights, one for each measurement, not %zu",
                       query->criterion_count);
    }
    if (np_has_limit(&query->criteria[0]) || np_has_limit(&query->criteria[1])) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "a robust path chooses its own limits, so it takes none");
    }
    if (points > MOST_POINTS) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "at most %d ratios can be scanned",
                       MOST_POINTS);
    }
    return NEARPATH_OK;
}

static nearpath_status work_out(robust *self, bool additive) {
    nearpath_status status = check_question(self->query, self->points, self->run.error);
    if (status) {
        return status;
    }
    self->ranges = (np_ranges){.query = self->query, .additive = additive, .run = &self->run};
    status = np_ranges_find(&self->ranges);
    self->answer->converged = self->ranges.count == 0;
    for (size_t index = self->ranges.count; !status && index-- > 0;) {
        status = index == self->ranges.index ? NEARPATH_OK : np_ranges_load(&self->ranges, index);
        status = status ? status : trace_curve(self);
    }
    np_ranges_release(&self->ranges);
    return status;
}

nearpath_status nearpath_robust(const nearpath_query *query, size_t points, bool additive,
                                nearpath_robust_answer **answer, nearpath_error *error) {
    *answer = NULL;
    nearpath_robust_answer *result = np_answer_new(sizeof *result);
    if (!result) {
        return NP_OUT_OF_MEMORY(error);
    }
    robust self = {
        .query = query, .points = points > 0 ? points : DEFAULT_POINTS, .answer = result};
    np_query_start(query, &self.run, error);
    nearpath_status status = work_out(&self, additive);
    status = np_answer_finish(result, status, result->ratios ? &result->stopped : NULL, error);
    *answer = status ? NULL : result;
    return status;
}

void nearpath_robust_free(nearpath_robust_answer *answer) { np_answer_free(answer); }
