/* The robust path of two measurements (Buhmann, Mihalák, Šrámek and Widmayer 2013). */
#include "base/error.h"
#include "planning/budget.h"
#include "planning/draws.h"
#include "queries/answer.h"
#include "queries/robust/similarity.h"

enum { DEFAULT_POINTS = 24, MOST_POINTS = 100000 };

typedef struct robust {
    const nearpath_query *query;
    size_t points;
    np_run run;
    np_problem problem;
    np_summary summary;
    np_tolerance gauge;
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

/* Whatever method counts the sets, any exact way to draw from them will do. */
static nearpath_status draw_at_best(robust *self) {
    np_run *run = &self->run;
    const np_point *best = &self->curve.points[np_similarity_best(&self->curve)];
    if (self->curve.count == 0 || best->lower.mantissa == 0 || is_drawn(self, best)) {
        return NEARPATH_OK;
    }
    np_length slacks[2] = {best->limits[0].inner, best->limits[1].inner};
    np_blurred_limit sure[2] = {{slacks[0], slacks[0]}, {slacks[1], slacks[1]}};
    np_limit_check judge = {0};
    np_problem view = np_tolerance_view(&self->gauge, sure);
    np_draws draws = {.view = view, .judge = &judge};
    np_route route = {0};
    nearpath_method method = run->options.method;
    run->options.method = NEARPATH_METHOD_AUTO;
    nearpath_status status =
        best->listed ? np_listed_sampler(&view, &judge, run, &draws.sampler) : NEARPATH_GAVE_UP;
    if (np_is_setback(status)) {
        status = np_draws_start(&draws, &view, &judge, 1, run);
    }
    run->options.method = method;
    if (!status) {
        status = np_draws_next(&draws, run, &route);
    }
    if (!status && route.count > 0) {
        np_show_path(self->shown, self->query, &self->problem, route);
        self->drawn_within[0] = slacks[0];
        self->drawn_within[1] = slacks[1];
    }
    np_draws_release(&draws, run);
    return status;
}

/* Of many listed breakpoints, an even selection is enough to show the curve. */
static bool is_reported(const robust *self, size_t index, size_t best) {
    const np_point *points = self->curve.points;
    size_t stride = self->curve.count / (4 * self->points) + 1;
    bool first_met = index > 0 && points[index - 1].upper.mantissa == 0;
    return !points[index].listed || index % stride == 0 || index == best ||
           index + 1 == self->curve.count || (first_met && points[index].upper.mantissa > 0);
}

static nearpath_guarantee weakest_guarantee(const robust *self) {
    nearpath_guarantee weakest = self->summary.total.guarantee;
    for (size_t i = 0; i < self->curve.count; i++) {
        for (size_t set = 0; set < NP_SET_COUNT; set++) {
            nearpath_guarantee guarantee = self->curve.points[i].sets[set].guarantee;
            weakest = guarantee > weakest ? guarantee : weakest;
        }
    }
    return weakest;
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

static void write_curve(robust *self) {
    nearpath_robust_answer *answer = self->answer;
    np_pool *pool = np_answer_pool(answer);
    size_t best = np_similarity_best(&self->curve);
    const char **ratios = np_pool_array(pool, self->curve.count, sizeof *ratios);
    const double **fields[6] = {&answer->similarity,  &answer->lower,
                                &answer->upper,       &answer->log10_similarity,
                                &answer->log10_lower, &answer->log10_upper};
    double *columns[6];
    for (size_t i = 0; i < 6; i++) {
        *fields[i] = columns[i] = np_pool_array(pool, self->curve.count, sizeof(double));
    }
    answer->ratios = ratios;
    for (size_t i = 0; !pool->failed && i < self->curve.count; i++) {
        const np_point *point = &self->curve.points[i];
        if (is_reported(self, i, best)) {
            answer->best = i == best ? answer->point_count : answer->best;
            write_point(point, columns, answer->point_count);
            ratios[answer->point_count++] =
                np_pool_adopt(pool, np_tolerance_text(&self->gauge, point->tolerance));
        }
    }
    const np_point *point = &self->curve.points[best];
    np_bound allowed = np_bound_scale(point->lower, 1 + self->run.options.eps, NP_DOWN);
    answer->path = is_drawn(self, point) ? &self->shown->path : NULL;
    answer->converged = answer->path && np_bound_compare(point->upper, allowed) <= 0;
    answer->guarantee = weakest_guarantee(self);
}

static void write_meeting(robust *self) {
    const np_meeting *meeting = &self->meeting;
    np_pool *pool = np_answer_pool(self->answer);
    mpq_t lower;
    mpq_t upper;
    mpq_inits(lower, upper, NULL);
    mpq_set(lower, meeting->met);
    mpq_set(upper, meeting->met);
    if (meeting->count == 0) {
        np_tolerance_next(&self->gauge, meeting->complete, lower);
    }
    np_tolerance_round(&self->gauge, lower, NP_DOWN);
    np_tolerance_round(&self->gauge, upper, NP_UP);
    for (size_t i = 0; i < self->curve.count; i++) {
        const np_point *point = &self->curve.points[i];
        if (point->lower.mantissa > 0 && mpq_cmp(point->tolerance, upper) < 0) {
            mpq_set(upper, point->tolerance);
        }
    }
    self->answer->meet_lower = np_pool_adopt(pool, np_tolerance_text(&self->gauge, lower));
    self->answer->meet_upper = np_pool_adopt(pool, np_tolerance_text(&self->gauge, upper));
    mpq_clears(lower, upper, NULL);
}

/* A path is drawn after each phase, so that a time limit is likely to leave one. */
static nearpath_status trace_curve(robust *self) {
    np_run *run = &self->run;
    self->curve = (np_similarity){.gauge = &self->gauge,
                                  .total = &self->summary.total,
                                  .run = run,
                                  .confidence = run->options.confidence};
    nearpath_status status = np_meeting_find(&self->meeting, &self->gauge, run);
    status = status ? status : np_similarity_add_listed(&self->curve, &self->meeting);
    status = status ? status : draw_at_best(self);
    status = status ? status : np_similarity_scan(&self->curve, &self->meeting, self->points);
    status = status ? status : draw_at_best(self);
    status = status ? status : np_similarity_tighten(&self->curve);
    status = status ? status : draw_at_best(self);
    if (self->curve.count > 0) {
        write_curve(self);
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
    for (size_t kind = 0; kind < NP_LIMIT_KINDS; kind++) {
        if (query->criteria[0].has[kind] || query->criteria[1].has[kind]) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "a robust path chooses its own limits, so it takes none");
        }
    }
    if (points > MOST_POINTS) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "at most %d ratios can be scanned",
                       MOST_POINTS);
    }
    return NEARPATH_OK;
}

static nearpath_status work_out(robust *self, bool additive) {
    np_run *run = &self->run;
    np_pool *pool = np_answer_pool(self->answer);
    nearpath_status status = check_question(self->query, self->points, run->error);
    if (!status) {
        status = np_normalise(self->query, NP_BEST_FIRST, run, &self->problem, &self->summary);
    }
    if (status || self->problem.vertex_count == 0) {
        self->answer->converged = true;
        return status;
    }
    self->shown = np_pool_array(pool, 1, sizeof *self->shown);
    if (!self->shown || !np_shown_path_start(self->shown, self->problem.depth, 2, pool)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    status = np_tolerance_init(&self->gauge, &self->problem, additive, run->error);
    if (!status) {
        status = trace_curve(self);
    }
    np_tolerance_clear(&self->gauge);
    return status;
}

nearpath_status nearpath_robust(const nearpath_query *query, size_t points, bool additive,
                                nearpath_robust_answer **answer, nearpath_error *error) {
    *answer = NULL;
    nearpath_robust_answer *result = np_answer_new(sizeof *result);
    if (!result) {
        return NP_OUT_OF_MEMORY(error);
    }
    robust self = {.query = query,
                   .points = points > 0 ? points : DEFAULT_POINTS,
                   .drawn_within = {-1, -1},
                   .answer = result};
    np_query_start(query, &self.run, error);
    np_interval_init(&self.summary.total);
    nearpath_status status = work_out(&self, additive);
    np_interval_clear(&self.summary.total);
    np_problem_release(&self.problem, &self.run);
    status = np_answer_finish(result, status, result->ratios ? &result->stopped : NULL, error);
    *answer = status ? NULL : result;
    return status;
}

void nearpath_robust_free(nearpath_robust_answer *answer) { np_answer_free(answer); }
