/* Chooses the rate of the tilt for one limit. Any rate is valid, so nothing here is rigorous. */
#include <math.h>

#include "base/costs.h"
#include "engines/tilt/forward.h"

/* A smaller graph is searched faster than it is scanned. */
enum { MOST_PASSES = 60, LEAST_SCANNED_EDGES = 4096 };

typedef struct sweep {
    const np_problem *problem;
    np_run *run;
    double *factor; /* may be NULL */
    np_wide sum;
} sweep;

static nearpath_status measure_paths(void *context, np_moments *moments) {
    sweep *work = context;
    const np_problem *problem = work->problem;
    np_problem view = *problem;
    view.criterion_count = 1;
    nearpath_status status =
        np_tilt_forward(&view, &moments->rate, work->run, work->factor, moments, &work->sum);
    if (status) {
        return status;
    }
    moments->log_sum = log(work->sum.mantissa) + (double)work->sum.exponent * M_LN2 +
                       moments->rate * np_length_to_double(problem->criteria[0].slack);
    return np_run_spend(work->run, NP_COST_MOMENTS * problem->edge_count);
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

/* The scan leaves out masses, which may outweigh the number of paths. */
static nearpath_status search(sweep *work, np_moments *moments) {
    const np_problem *problem = work->problem;
    const np_criterion *criterion = &problem->criteria[0];
    bool scanned = !(moments->rate > 0) && !problem->mass &&
                   problem->edge_count >= LEAST_SCANNED_EDGES &&
                   criterion->longest >> 40 <= criterion->slack;
    nearpath_status status =
        scanned ? np_tilt_scan(problem, work->run, &moments->rate) : NEARPATH_OK;
    return status ? status
                  : np_saddle_point(measure_paths, work, criterion->slack, criterion->longest,
                                    moments);
}

nearpath_status np_tilt_choose(const np_problem *problem, np_run *run, np_moments *moments) {
    return search(&(sweep){.problem = problem, .run = run}, moments);
}

nearpath_status np_tilt_at_saddle(const np_problem *problem, np_run *run, np_moments *moments,
                                  np_tilt *tilt) {
    *tilt = (np_tilt){.factor = np_run_array(run, problem->edge_count, sizeof(double))};
    sweep work = {.problem = problem, .run = run, .factor = tilt->factor};
    nearpath_status status = tilt->factor ? search(&work, moments) : np_run_refused(run);
    tilt->rates[0] = moments->rate;
    if (status || !np_tilt_complete(problem, work.sum, tilt)) {
        np_tilt_release(tilt, run);
    }
    return status;
}
