/* Chooses the rate of the tilt for one limit. Any rate is valid, so nothing here is rigorous. */
#include <math.h>

#include "engines/tilt.h"
#include "number/wide.h"

enum { MOST_PASSES = 60, VERTICES_PER_POLL = 4096 };

/* The tilted paths from the source to one vertex. */
typedef struct spread {
    np_wide sum;
    double mean, variance;
} spread;

/* 2^power for power <= 0, to about five digits. */
static inline np_wide rough_power_of_two(double power) {
    int64_t whole = (int64_t)(power - 0.5);
    double x = (power - (double)whole) * M_LN2;
    double square = x * x;
    return (np_wide){1 + x + square * (0.5 + x * (1.0 / 6) + square * (1.0 / 24 + x * (1.0 / 120))),
                     whole};
}

static inline spread spread_at(const np_problem *problem, const spread *spreads, double slope,
                               uint32_t vertex) {
    np_column weights = problem->criteria[0].weight;
    uint32_t edge = problem->first[vertex];
    /* Moments are taken about the first edge's mean, which keeps cancellation small. */
    double centre =
        spreads[problem->tail[edge]].mean + np_length_to_double(np_column_get(weights, edge));
    np_wide sum = NP_WIDE_ZERO;
    double first = 0;
    double second = 0;
    for (; edge < problem->first[vertex + 1]; edge++) {
        const spread *before = &spreads[problem->tail[edge]];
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
    return (spread){np_wide_normal(sum), centre + first, variance > 1e-30 ? variance : 1e-30};
}

static nearpath_status measure(const np_problem *problem, spread *spreads, np_run *run,
                               np_moments *moments) {
    spread last = spreads[0] = (spread){{1, 0}, 0, 0};
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        last = spreads[vertex] = spread_at(problem, spreads, -moments->rate * M_LOG2E, vertex);
        status = vertex % VERTICES_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    moments->mean = fmax(last.mean, 0);
    moments->deviation = sqrt(last.variance);
    moments->log_sum = log(last.sum.mantissa) + (double)last.sum.exponent * M_LN2 +
                       moments->rate * np_length_to_double(problem->criteria[0].slack);
    return status ? status : np_run_spend(run, 12.0 * problem->edge_count);
}

/* A Newton step on 1 / mean, which is linear in the rate for a gamma distribution and nearly so
 * for sums of many weights. */
double np_predict_rate(const np_moments *moments, double slack) {
    double low = 1 / (slack + 0.5);
    double high = 0x1p20 * fmax(moments->rate, low);
    double mean = moments->mean;
    double variance = moments->deviation * moments->deviation;
    for (int step = 0; step < 40; step++) {
        double rate = sqrt(low * high);
        double divisor = mean + (rate - moments->rate) * variance;
        bool too_low = mean > 0 && (divisor <= 0 || mean * mean / divisor + 1 / rate > slack + 0.5);
        *(too_low ? &low : &high) = rate;
    }
    return high;
}

/* At the minimum, mean + 1 / rate = slack. Half a unit more keeps the rate finite at slack 0. */
nearpath_status np_tilt_choose(const np_problem *problem, np_run *run, np_moments *moments) {
    spread *spreads = np_run_array(run, problem->vertex_count, sizeof *spreads);
    if (!spreads) {
        return np_run_refused(run);
    }
    double slack = np_length_to_double(problem->criteria[0].slack);
    double low = 1 / (slack + 0.5);
    double steepest = fmax(low, 1e12 / (np_length_to_double(problem->criteria[0].longest) + 1));
    double high = INFINITY;
    double rate = fmax(moments->rate, low);
    nearpath_status status = NEARPATH_OK;
    for (int pass = 0; !status && pass < MOST_PASSES; pass++) {
        moments->rate = rate = fmin(rate, steepest);
        status = measure(problem, spreads, run, moments);
        double miss = slack + 0.5 - moments->mean - 1 / rate;
        *(miss < 0 ? &low : &high) = rate;
        /* Far from the minimum a rare population of paths can make the deviation huge, so the miss
         * must be small beside the slack too. */
        double allowed = fmin(0.6 * hypot(moments->deviation, 1 / rate), 0.5 * (slack + 0.5));
        if (fabs(miss) <= allowed || low >= steepest || high < low * (1 + 1e-9)) {
            break;
        }
        rate = np_predict_rate(moments, slack);
        if (rate <= low || rate >= high || (pass > 4 && pass % 2)) {
            rate = isfinite(high) ? sqrt(low * high) : fmax(rate, 4 * low);
        }
    }
    np_run_free(run, spreads);
    return status;
}
