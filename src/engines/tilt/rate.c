/* Chooses the rate of the tilt for one limit. Any rate is valid, so nothing here is rigorous. */
#include <math.h>

#include "base/costs.h"
#include "engines/tilt/tilt.h"
#include "number/wide.h"

enum { MOST_PASSES = 60, VERTICES_PER_POLL = 4096 };

/* The tilted paths from the source to one vertex. */
typedef struct prefix_moments {
    np_wide sum;
    double mean, variance;
} prefix_moments;

/* 2^power for -2^60 <= power <= 0, to about five digits. */
static inline np_wide rough_power_of_two(double power) {
    int64_t whole = (int64_t)(power - 0.5);
    double x = (power - (double)whole) * M_LN2;
    double square = x * x;
    return (np_wide){1 + x + square * (0.5 + x * (1.0 / 6) + square * (1.0 / 24 + x * (1.0 / 120))),
                     whole};
}

static inline prefix_moments prefixes_at(const np_problem *problem, const prefix_moments *prefixes,
                                         double slope, uint32_t vertex) {
    np_column weights = problem->criteria[0].weight;
    uint32_t edge = problem->first[vertex];
    /* Moments are taken about the first edge's mean, which keeps cancellation small. */
    double centre =
        prefixes[problem->tail[edge]].mean + np_length_to_double(np_column_get(weights, edge));
    np_wide sum = NP_WIDE_ZERO;
    double first = 0;
    double second = 0;
    for (; edge < problem->first[vertex + 1]; edge++) {
        const prefix_moments *before = &prefixes[problem->tail[edge]];
        double weight = np_length_to_double(np_column_get(weights, edge));
        np_wide term = np_wide_multiply(before->sum, rough_power_of_two(slope * weight));
        if (problem->mass) {
            term = np_wide_multiply(term, np_wide_normal((np_wide){problem->mass[edge], 0}));
        }
        int64_t top = term.exponent > sum.exponent ? term.exponent : sum.exponent;
        double fade = np_power_of_two(sum.exponent - top);
        double share = term.mantissa * np_power_of_two(term.exponent - top);
        double offset = before->mean + weight - centre;
        sum = (np_wide){sum.mantissa * fade + share, top};
        first = first * fade + share * offset;
        second = second * fade + share * (before->variance + offset * offset);
    }
    double inverse = 1 / sum.mantissa;
    first *= inverse;
    double variance = second * inverse - first * first;
    /* The floor keeps later products away from the slow subnormal range. */
    return (prefix_moments){np_wide_normal(sum), centre + first,
                            variance > 1e-30 ? variance : 1e-30};
}

typedef struct sweep {
    const np_problem *problem;
    prefix_moments *prefixes;
    np_run *run;
} sweep;

static nearpath_status measure_paths(void *context, np_moments *moments) {
    const sweep *work = context;
    const np_problem *problem = work->problem;
    prefix_moments *prefixes = work->prefixes;
    np_run *run = work->run;
    prefix_moments last = prefixes[0] = (prefix_moments){{1, 0}, 0, 0};
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        last = prefixes[vertex] = prefixes_at(problem, prefixes, -moments->rate * M_LOG2E, vertex);
        status = vertex % VERTICES_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    moments->mean = fmax(last.mean, 1e-20);
    moments->deviation = sqrt(last.variance);
    moments->log_sum = log(last.sum.mantissa) + (double)last.sum.exponent * M_LN2 +
                       moments->rate * np_length_to_double(problem->criteria[0].slack);
    return status ? status : np_run_spend(run, NP_COST_MOMENTS * problem->edge_count);
}

/* The logarithm of the mean is nearly linear in the rate. This is its tangent at one tilt, or the
 * cubic that has the tangents of two. */
static double model_mean(const np_moments *near, const np_moments *far, double rate) {
    double slope = -near->deviation * near->deviation / near->mean;
    double step = rate - near->rate;
    if (!far) {
        return near->mean * exp(slope * step);
    }
    double span = far->rate - near->rate;
    double chord = log(far->mean / near->mean) / span;
    double far_slope = -far->deviation * far->deviation / far->mean;
    double part = step / span;
    double bend = 3 * chord - 2 * slope - far_slope + part * (slope + far_slope - 2 * chord);
    return near->mean * exp(step * (slope + part * bend));
}

/* At the minimum, mean + 1 / rate = slack. Half a unit more keeps the rate finite at slack 0. */
static double miss(double mean, double rate, double slack) { return slack + 0.5 - mean - 1 / rate; }

static double solve_model(const np_moments *near, const np_moments *far, double slack) {
    double low = far ? near->rate : 1 / (slack + 0.5);
    double high = far ? far->rate : 0x1p20 * fmax(near->rate, low);
    for (int step = 0; step < 30; step++) {
        double rate = sqrt(low * high);
        *(miss(model_mean(near, far, rate), rate, slack) < 0 ? &low : &high) = rate;
    }
    return high;
}

double np_predict_rate(const np_moments *moments, double slack) {
    return solve_model(moments, NULL, slack);
}

double np_saddle_log_count(const np_moments *moments, np_length slack) {
    double width = moments->rate * moments->deviation;
    double variance = width * width + 1;
    /* The rate is only near the saddle point, which leaves the limit off the middle of the bell. */
    double off = moments->rate * miss(moments->mean, moments->rate, np_length_to_double(slack));
    return moments->log_sum - 0.5 * (log(2 * M_PI * variance) + fmin(off * off / variance, 1));
}

/* `low` and `high` are the nearest tilts on either side so far; a rate of 0 is none. The model
 * usually lands in two to four passes. After that, doubling and bisection ensure progress. */
static double next_rate(const np_moments *low, const np_moments *high, double slack, int pass) {
    if (low->rate == 0 || high->rate == 0) {
        double rate = solve_model(high->rate > 0 ? high : low, NULL, slack);
        return pass < 4         ? rate
               : high->rate > 0 ? fmin(rate, high->rate / 2)
                                : fmax(rate, 2 * low->rate);
    }
    return pass > 5 && pass % 2 ? sqrt(low->rate * high->rate) : solve_model(low, high, slack);
}

nearpath_status np_saddle_point(np_moments_function *measure, void *context, np_length limit,
                                np_length longest, np_moments *moments) {
    double slack = np_length_to_double(limit);
    double span = np_length_to_double(longest) + 1;
    /* No saddle point is under `least`, and past 1e12 / span rounding spoils the tilt's bounds.
     * Where those conflict, rate * length must still fit the exponent of an np_wide. */
    double least = fmin(1 / (slack + 0.5), 0x1p59 / span);
    double steepest = fmax(least, 1e12 / span);
    np_moments low = {0};
    np_moments high = {0};
    double rate = moments->rate;
    nearpath_status status = NEARPATH_OK;
    for (int pass = 0; !status && pass < MOST_PASSES; pass++) {
        moments->rate = rate = fmin(fmax(rate, least), steepest);
        status = measure(context, moments);
        double off = miss(moments->mean, rate, slack);
        *(off < 0 ? &low : &high) = *moments;
        /* Far from the minimum a rare population of paths can make the deviation huge, so the miss
         * must be small beside the slack too. */
        double allowed = fmin(hypot(moments->deviation, 0.6 / rate), 0.5 * (slack + 0.5));
        if (fabs(off) <= allowed || low.rate >= steepest ||
            fabs(high.rate - low.rate) < 1e-8 * rate) {
            break;
        }
        rate = next_rate(&low, &high, slack, pass);
    }
    return status;
}

nearpath_status np_tilt_choose(const np_problem *problem, np_run *run, np_moments *moments) {
    const np_criterion *criterion = &problem->criteria[0];
    sweep work = {problem, np_run_array(run, problem->vertex_count, sizeof(prefix_moments)), run};
    nearpath_status status = work.prefixes ? np_saddle_point(measure_paths, &work, criterion->slack,
                                                             criterion->longest, moments)
                                           : np_run_refused(run);
    np_run_free(run, work.prefixes);
    return status;
}
