/* The spectral engine for one criterion: tilt, prune, choose a period, and raise the number of
 * frequencies until the sandwich closes. docs/spectral.md has the proof. */
#include <math.h>

#include "base/costs.h"
#include "base/error.h"
#include "engines/spectral/series.h"
#include "engines/spectral/turn.h"
#include "engines/tilt/chernoff.h"

enum { MOST_ATTEMPTS = 5 };

/* The parts of the allowed width that go to pruning, to aliases and to faded frequencies. The cost
 * grows with the logarithm of these but with 1 over the gap, so the gap gets nearly all. */
static const double prune_share = 0.02, alias_share = 0.02, fade_share = 0.015;

/* One tilt serves the limits this many deviations below its own. E[g] there is some 20 times less
 * than at the mean, and lower still a tilt of their own is cheaper than the added precision. */
static const double group_deviations = 2.5;

/* When the gap stops shrinking, lengths cluster at the limit, and more terms may not help. A small
 * budget means that another engine is cheap, so no more than this share of it goes to trying. */
static const double patience_share = 1.0 / 64;

static const double most_terms = 0x1p40;

/* Limits that share a tilt. The last is the problem's slack, and is the one that must converge. */
typedef struct group {
    np_generating *function;
    np_curve points;
    np_moments moments;
    double expected; /* a guess at the least E[g] of the points */
    np_run *run;
} group;

typedef struct attempt {
    np_partition partition;
    np_aliases aliases;
    np_series series;
} attempt;

/* What one number of terms showed about a point, all in units of its M. */
typedef struct outlook {
    double middle; /* an estimate of E[g] */
    double gap;    /* of the sandwich, which more terms shrink */
    double rest;   /* of the width, which they do not */
} outlook;

static np_length shift_of(const group *work, size_t point) {
    return work->function->problem.criteria[0].slack - work->points.limits[point];
}

static bool has_converged(const group *work, size_t point) {
    return np_interval_converged(&work->points.intervals[point], work->run->options.eps);
}

/* A lower limit has the same tilt, with every e^(rate y) smaller by one factor. */
static np_partition partition_at(const group *work, const attempt *state, size_t point) {
    const np_partition *own = &state->partition;
    np_bound least = np_decay(work->moments.rate, shift_of(work, point), NP_DOWN);
    np_bound most = np_decay(work->moments.rate, shift_of(work, point), NP_UP);
    return (np_partition){
        np_bound_multiply(own->lower, least, NP_DOWN), np_bound_multiply(own->upper, most, NP_UP),
        np_bound_multiply(own->chernoff, most, NP_UP), np_bound_multiply(own->lost, most, NP_UP)};
}

static nearpath_status prepare(const group *work, attempt *state) {
    np_generating *function = work->function;
    np_moments moments = work->moments;
    double width = np_allowed_width(work->run->options.eps) * work->expected;
    nearpath_status status =
        function->tilt(function, &moments.rate, prune_share * width, &state->partition);
    for (size_t point = 0; !status && point < work->points.count; point++) {
        np_narrow_count(&function->problem, np_bound_make(0, 0),
                        partition_at(work, state, point).chernoff, NEARPATH_METHOD_SPECTRAL,
                        &work->points.intervals[point]);
    }
    if (!status) {
        moments.log_sum = np_bound_log(state->partition.upper);
        status = np_aliases_choose(function, &moments.rate, 0, &moments, alias_share * width,
                                   np_length_to_double(shift_of(work, 0)), &state->aliases);
    }
    return status ? status : function->compile(function, &state->aliases.period);
}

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
    np_partition partition = partition_at(work, state, point);
    view->rest =
        np_certify(&work->function->problem, &partition, np_aliases_bound(&state->aliases, shift),
                   sums, &work->points.intervals[point]);
    view->middle = fmax((fmax(sums.low, 0) + sums.high) / 2, 0x1p-200);
    view->gap = fmax(sums.high - sums.low, 0);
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
    double smoothness = moments->rate * moments->deviation;
    double period = moments->rate * np_length_to_double(state->aliases.period);
    double terms =
        period / np_allowed_width(work->run->options.eps) * smoothness / (1 + smoothness) / 8;
    return fmin(fmax(terms, NP_BLOCK), 64 * NP_BLOCK);
}

/* The next number of terms, or 0 to give up. The gap falls as 1 over the terms, but a first guess
 * from few terms is rough, hence the cap on the growth. Near W / 2 terms the gap closes for good.
 */
static double next_terms(const attempt *state, double terms, double growth, bool stalled,
                         const np_run *run) {
    double all = np_length_to_double(state->aliases.period / 2 + 1);
    double next = terms * (stalled ? 4 : fmin(fmax(1.02 * growth, 1.1), 32));
    double stake = fmin(NP_WORK_SPECTRAL_STALLED, patience_share * (run->work_limit - run->work));
    if (stalled && np_series_cost(&state->series, next) > stake) {
        return np_series_cost(&state->series, all) < NP_WORK_SPECTRAL_RESOLVE ? all : 0;
    }
    return next > 0.7 * all ? all : next < most_terms ? next : 0;
}

static double tolerance_of(const group *work) {
    return fade_share * np_allowed_width(work->run->options.eps) * work->expected;
}

/* Even when it is stopped, the frequencies so far give bounds. */
static nearpath_status refine(const group *work, attempt *state, outlook *view) {
    np_run *run = work->run;
    double all = np_length_to_double(state->aliases.period / 2 + 1);
    double last_terms = 0;
    double last_gap = INFINITY;
    for (double terms = fmin(first_terms(work, state), all); terms > 0;) {
        nearpath_status status =
            np_series_extend(&state->series, work->function, (int64_t)terms, tolerance_of(work));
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

static nearpath_status report(const group *work, const attempt *state) {
    int64_t terms = (int64_t)state->series.block_count * NP_BLOCK;
    if (!work->function->converged || terms == 0 || !has_converged(work, work->points.count - 1)) {
        return NEARPATH_OK;
    }
    np_inversion inversion = {np_sandwich_make(work->moments.rate, state->aliases.period, terms),
                              state->partition, np_aliases_bound(&state->aliases, 0),
                              tolerance_of(work)};
    return work->function->converged(work->function, &inversion);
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
        status = status ? status : report(work, &state);
        work->function->reset(work->function);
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
    work->function->problem.criteria[0].slack = curve.limits[last];
    moments->rate = moments->rate > 0 ? np_predict_rate(moments, slack) : 0;
    np_run_report(work->run, "tilting", 1 - (double)(last + 1) / (double)curve.count);
    nearpath_status status = work->function->saddle_point(work->function, moments);
    double scale = hypot(moments->deviation, 1 / moments->rate);
    double lowest = fmin(moments->mean, slack) - group_deviations * moments->deviation;
    size_t first = last;
    while (first > 0 && np_length_to_double(curve.limits[first - 1]) >= lowest) {
        first--;
    }
    work->points = (np_curve){last - first + 1, curve.limits + first, curve.intervals + first};
    double below = moments->mean - np_length_to_double(curve.limits[first]);
    double above = slack - moments->mean - 1 / moments->rate;
    double deviations = fmin(fmax(fmax(below / (moments->deviation + 1), above / scale), 0), 5);
    /* A normal distribution has E[g] = e^(-deviations^2 / 2) / (2.5 rate deviation). The guess is a
     * little lower, since one that is too high costs a second attempt. */
    work->expected =
        exp(-deviations * deviations / 2) / (3 + 3 * moments->rate * moments->deviation);
    return status;
}

nearpath_status np_invert_curve(np_generating *function, np_curve curve) {
    np_run *run = function->run;
    group work = {.function = function, .run = run};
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
