/* The spectral engine for one criterion: tilt, prune, choose a period, and raise the number of
 * frequencies until the sandwich closes. docs/spectral.md has the proof. */
#include <math.h>

#include "base/error.h"
#include "engines/engine.h"
#include "engines/spectral/alias.h"
#include "engines/spectral/series.h"
#include "engines/spectral/turn.h"

enum { MOST_ATTEMPTS = 5 };

/* The parts of the allowed width that go to pruning, to aliases and to faded frequencies. */
static const double prune_share = 0.02, alias_share = 0.02, fade_share = 0.015;

/* One tilt serves the limits this many deviations below its own. */
static const double group_deviations = 2.5;

/* When the gap stops shrinking, paths cluster at the limit. It is then worth this much work to look
 * inside the cluster, or the second figure to resolve every single length. A small budget means
 * that another engine is cheap, so no more than a share of it goes to looking. */
static const double patience = 5e6, exact_patience = 2e9, patience_share = 1.0 / 64;

static const double most_terms = 0x1p40;

/* Limits that share a tilt. The last is the problem's slack, and is the one that must converge. */
typedef struct group {
    np_problem problem;
    np_curve points;
    np_moments moments;
    double expected; /* a guess at the least E[g] of the points */
    np_run *run;
} group;

typedef struct attempt {
    np_bound sum_lower, sum_upper, lost;
    np_aliases aliases;
    np_transform *transform;
    np_series series;
} attempt;

/* What one number of terms showed about a point, all in units of its M. */
typedef struct outlook {
    double middle; /* an estimate of E[g] */
    double gap;    /* of the sandwich, which more terms shrink */
    double rest;   /* of the width, which they do not */
} outlook;

static np_length shift_of(const group *work, size_t point) {
    return work->problem.criteria[0].slack - work->points.limits[point];
}

static bool has_converged(const group *work, size_t point) {
    return np_interval_converged(&work->points.intervals[point], work->run->options.eps);
}

static void narrow(const group *work, size_t point, np_bound lower, np_bound upper) {
    np_interval_narrow(&work->points.intervals[point], lower, upper, NEARPATH_METHOD_SPECTRAL);
    if (work->problem.whole_masses) {
        np_interval_make_whole(&work->points.intervals[point]);
    }
}

static nearpath_status compile(const group *work, const np_tilt *tilt, attempt *state) {
    np_run *run = work->run;
    double width = np_allowed_width(run->options.eps) * work->expected;
    np_pruned pruned;
    nearpath_status status = np_tilt_prune(&work->problem, tilt, prune_share * width, run, &pruned);
    state->lost = pruned.lost;
    if (!status) {
        np_moments moments = work->moments;
        moments.log_sum = np_bound_log(tilt->sum_upper);
        status = np_aliases_choose(&pruned.part, &moments, alias_share * width,
                                   np_length_to_double(shift_of(work, 0)), run, &state->aliases);
    }
    if (!status) {
        status = np_transform_new(&pruned.part, &pruned.part_tilt, &state->aliases.period, run,
                                  &state->transform);
    }
    np_pruned_release(&pruned, run);
    return status;
}

static nearpath_status prepare(const group *work, attempt *state) {
    np_tilt tilt;
    nearpath_status status = np_tilt_make(&work->problem, &work->moments.rate, work->run, &tilt);
    for (size_t point = 0; !status && point < work->points.count; point++) {
        np_bound decay = np_decay(work->moments.rate, shift_of(work, point), NP_UP);
        narrow(work, point, np_bound_make(0, 0),
               np_bound_multiply(np_tilt_upper(&tilt), decay, NP_UP));
    }
    if (!status) {
        state->sum_lower = tilt.sum_lower;
        state->sum_upper = tilt.sum_upper;
        status = compile(work, &tilt, state);
    }
    np_tilt_release(&tilt, work->run);
    return status;
}

/* M (low - error) - aliases <= count <= M (high + error) + what was pruned. */
static nearpath_status bound_point(const group *work, const attempt *state,
                                   const np_sandwich *sandwich, size_t point, outlook *view) {
    np_length shift = shift_of(work, point);
    np_period period = np_period_make(state->aliases.period);
    np_sums sums;
    nearpath_status status =
        np_series_sum(&state->series, sandwich, np_turn_of(&period, shift), work->run, &sums);
    if (status) {
        return status;
    }
    double rate = work->moments.rate;
    np_bound least = np_bound_multiply(state->sum_lower, np_decay(rate, shift, NP_DOWN), NP_DOWN);
    np_bound lower = np_bound_subtract(np_bound_scale(least, sums.low - sums.error, NP_DOWN),
                                       np_aliases_bound(&state->aliases, shift), NP_DOWN);
    np_bound upper = np_bound_add(np_bound_scale(state->sum_upper, sums.high + sums.error, NP_UP),
                                  state->lost, NP_UP);
    upper = np_bound_multiply(upper, np_decay(rate, shift, NP_UP), NP_UP);
    narrow(work, point, lower, upper);
    np_bound others =
        np_bound_add(np_aliases_bound(&state->aliases, shift),
                     np_bound_multiply(state->lost, np_decay(rate, shift, NP_UP), NP_UP), NP_UP);
    view->middle = fmax((fmax(sums.low, 0) + sums.high) / 2, 0x1p-200);
    view->gap = fmax(sums.high - sums.low, 0);
    view->rest = 2 * sums.error + np_bound_to_double(np_bound_divide(others, least, NP_UP), NP_UP);
    return NEARPATH_OK;
}

/* By what factor the gap must still shrink; 0 if the rest leaves no room for it. */
static double shortfall(const group *work, const outlook *view) {
    double width = np_allowed_width(work->run->options.eps) * view->middle;
    return view->rest < width / 2 ? fmax(1, view->gap / (width - view->rest)) : 0;
}

/* Bounds every open point. The outlook is the last point's, and `*growth` the factor by which the
 * terms should grow: enough for that one, and for the others unless they want far more. */
static nearpath_status bound_points(const group *work, const attempt *state, int64_t terms,
                                    outlook *view, double *growth) {
    np_sandwich sandwich = np_sandwich_make(work->moments.rate, state->aliases.period, terms);
    size_t last = work->points.count - 1;
    nearpath_status status = bound_point(work, state, &sandwich, last, view);
    double own = status || has_converged(work, last) ? 0 : shortfall(work, view);
    *growth = own;
    for (size_t point = 0; !status && point < last; point++) {
        outlook other;
        if (!has_converged(work, point)) {
            status = bound_point(work, state, &sandwich, point, &other);
            double wanted = status || has_converged(work, point) ? 0 : shortfall(work, &other);
            *growth = wanted <= 16 * fmax(own, 1) ? fmax(*growth, wanted) : *growth;
        }
    }
    *growth = sandwich.exact || (own == 0 && !has_converged(work, last)) ? 0 : *growth;
    return status;
}

/* An eighth of what a normal distribution would need: enough to see how the gap behaves. */
static double first_terms(const group *work, const attempt *state) {
    const np_moments *moments = &work->moments;
    double spread = moments->rate * moments->deviation;
    double period = moments->rate * np_length_to_double(state->aliases.period);
    double terms = period / np_allowed_width(work->run->options.eps) * spread / (1 + spread) / 8;
    return fmin(fmax(terms, NP_BLOCK), 64 * NP_BLOCK);
}

/* The next number of terms, or 0 to give up. */
static double next_terms(const attempt *state, double terms, double growth, bool stalled,
                         const np_run *run) {
    double all = np_length_to_double(state->aliases.period / 2 + 1);
    double next = terms * (stalled ? 4 : fmin(fmax(1.02 * growth, 1.1), 32));
    double stake = fmin(patience, patience_share * (run->work_limit - run->work));
    if (stalled && np_series_cost(&state->series, next) > stake) {
        return np_series_cost(&state->series, all) < exact_patience ? all : 0;
    }
    return next > 0.7 * all ? all : next < most_terms ? next : 0;
}

/* Even when it is stopped, the frequencies so far give bounds. */
static nearpath_status refine(const group *work, attempt *state, outlook *view) {
    np_run *run = work->run;
    double tolerance = fade_share * np_allowed_width(run->options.eps) * work->expected;
    double all = np_length_to_double(state->aliases.period / 2 + 1);
    double last_terms = 0;
    double last_gap = INFINITY;
    for (double terms = fmin(first_terms(work, state), all); terms > 0;) {
        nearpath_status status =
            np_series_extend(&state->series, state->transform, (int64_t)terms, tolerance, run);
        terms = (double)state->series.block_count * NP_BLOCK;
        double growth = 0;
        nearpath_status summed = terms > last_terms
                                     ? bound_points(work, state, (int64_t)terms, view, &growth)
                                     : NEARPATH_OK;
        if (status || summed || growth == 0) {
            return status ? status : summed;
        }
        bool stalled = view->gap > last_gap * sqrt(last_terms / terms);
        if (stalled && has_converged(work, work->points.count - 1)) {
            break;
        }
        last_gap = view->gap;
        last_terms = terms;
        terms = next_terms(state, terms, growth, stalled, run);
    }
    return NEARPATH_OK;
}

/* The budgets for pruning, aliases and fading rest on a guess at E[g]. If that proves too high, the
 * attempt is made again with a better one. */
static nearpath_status count_group(group *work) {
    for (int round = 0; round < MOST_ATTEMPTS; round++) {
        attempt state = {0};
        outlook view = {0};
        nearpath_status status = prepare(work, &state);
        if (!status && !has_converged(work, work->points.count - 1)) {
            status = refine(work, &state, &view);
        }
        np_transform_free(state.transform, work->run);
        np_run_free(work->run, state.series.blocks);
        if (status || has_converged(work, work->points.count - 1)) {
            return status;
        }
        if (shortfall(work, &view) > 1 || view.middle > 4 * work->expected) {
            break;
        }
        work->expected = fmax(fmin(work->expected, view.middle) / 8, 1e-15);
    }
    return NEARPATH_OK;
}

/* Tilts for the point `last` of the curve, and takes in those just below it. */
static nearpath_status form_group(np_curve curve, size_t last, group *work) {
    np_moments *moments = &work->moments;
    double slack = np_length_to_double(curve.limits[last]);
    work->problem.criteria[0].slack = curve.limits[last];
    moments->rate = moments->rate > 0 ? np_predict_rate(moments, slack) : 0;
    np_run_report(work->run, "tilting", 1 - (double)(last + 1) / (double)curve.count);
    nearpath_status status = np_tilt_choose(&work->problem, work->run, moments);
    double spread = hypot(moments->deviation, 1 / moments->rate);
    double lowest = fmin(moments->mean, slack) - group_deviations * moments->deviation;
    size_t first = last;
    while (first > 0 && np_length_to_double(curve.limits[first - 1]) >= lowest) {
        first--;
    }
    work->points = (np_curve){last - first + 1, curve.limits + first, curve.intervals + first};
    double below = moments->mean - np_length_to_double(curve.limits[first]);
    double above = slack - moments->mean - 1 / moments->rate;
    double deviations = fmin(fmax(fmax(below / (moments->deviation + 1), above / spread), 0), 5);
    work->expected =
        exp(-deviations * deviations / 2) / (3 + 3 * moments->rate * moments->deviation);
    return status;
}

nearpath_status np_spectral_curve(const np_problem *problem, np_run *run, np_curve curve) {
    group work = {.problem = *problem, .run = run};
    bool complete = true;
    for (size_t point = curve.count; point-- > 0;) {
        if (np_interval_converged(&curve.intervals[point], run->options.eps)) {
            continue;
        }
        nearpath_status status = form_group(curve, point, &work);
        if (!status) {
            status = count_group(&work);
        }
        if (status) {
            return status;
        }
        complete &= np_interval_converged(&curve.intervals[point], run->options.eps);
    }
    return complete ? NEARPATH_OK
                    : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                              "too much of the count lies at the limit for the spectral method");
}
