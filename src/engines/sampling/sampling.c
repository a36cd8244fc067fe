/* The sampling engine: the count is M times the mean of g over tilted paths. */
#include "engines/sampling/sampling.h"

#include <math.h>

#include "base/error.h"
#include "engines/sampling/estimator.h"
#include "engines/tilt/chernoff.h"

/* The most walks for a count that is out of reach, for the sake of a rough interval. */
static const double patient_walks = 0x1p24;

static void narrow(const np_estimator *estimator, np_interval *interval, np_interval *own) {
    const np_walker *walker = estimator->walker;
    double lower;
    double upper;
    np_betting_bounds(&estimator->betting, &lower, &upper);
    own->lower = np_bound_scale(walker->sum_lower, lower - walker->bias, NP_DOWN);
    own->upper = np_bound_scale(walker->sum_upper, upper + walker->bias, NP_UP);
    bool whole = walker->problem.whole_masses;
    if (whole && estimator->betting.total.sum > 0) {
        /* A qualifying path was seen, so this much is certain. */
        np_narrow_count(&walker->problem, np_bound_make(1, 0), np_bound_make(INFINITY, 0),
                        NEARPATH_METHOD_AUTO, interval);
    }
    np_narrow_count(&walker->problem, own->lower, own->upper, NEARPATH_METHOD_SAMPLING, interval);
}

/* How many more walks to ask for, or 0 to give up. */
static double walks_wanted(const np_estimator *estimator, const np_run *run) {
    const np_sample_sums *total = &estimator->betting.total;
    double each = total->count > 0 ? estimator->work / total->count : estimator->walker->work;
    double timed = np_timed_work(run);
    double left =
        fmin(run->work_limit - run->work, fmax(NP_WORK_SAMPLING_REACH, timed) - estimator->work);
    double need = np_betting_need(&estimator->betting) - total->count;
    double walks = fmax(need, total->count / 32);
    if (walks * each > left) {
        double patience = fmax(fmin(NP_WORK_SAMPLING_ROUGH, patient_walks * each), timed);
        walks = (fmin(patience, (left + estimator->work) / 2) - estimator->work) / each;
    }
    return walks >= 1 ? walks : 0;
}

static nearpath_status give_up(const np_estimator *estimator, np_run *run) {
    if (estimator->betting.total.sum == 0) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "none of %.0f sampled paths met the limits",
                       estimator->betting.total.count);
    }
    double need = np_betting_need(&estimator->betting) - estimator->betting.total.count;
    nearpath_status status = np_run_afford(run, need * estimator->walker->work);
    return status ? status
                  : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                            "sampling would take too long to reach this precision");
}

static nearpath_status sample(const np_walker *walker, np_run *run, np_interval *interval) {
    double eps = run->options.eps;
    np_estimator estimator = {
        .walker = walker,
        .betting = {.risk = 1 - run->options.confidence, .width = 0.995 * eps / (2 + eps)}};
    np_interval own;
    np_interval_init(&own);
    nearpath_status status = NEARPATH_OK;
    while (!status && !np_interval_converged(interval, eps)) {
        /* Narrow bounds that were of no use contradict certain ones: the rare failure. */
        double wanted = np_interval_converged(&own, eps) ? 0 : walks_wanted(&estimator, run);
        np_run_report(run, "sampling",
                      estimator.betting.total.count / np_betting_need(&estimator.betting));
        status =
            wanted > 0 ? np_estimator_round(&estimator, wanted, run) : give_up(&estimator, run);
        if (!status) {
            narrow(&estimator, interval, &own);
        }
    }
    np_interval_clear(&own);
    return status;
}

nearpath_status np_sampling_count(const np_problem *problem, np_run *run, np_interval *interval) {
    np_covariance tilt;
    nearpath_status status = np_chernoff_bounds(problem, run, &tilt, interval);
    if (status || np_interval_converged(interval, run->options.eps)) {
        return status;
    }
    return np_sampling_count_at(problem, tilt.rates, run, interval);
}

nearpath_status np_sampling_count_at(const np_problem *problem, const double *rates, np_run *run,
                                     np_interval *interval) {
    np_walker walker;
    nearpath_status status = np_walker_make(problem, rates, run, &walker);
    if (!status) {
        status = sample(&walker, run, interval);
    }
    np_walker_release(&walker, run);
    return status;
}
