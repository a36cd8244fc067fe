#include "engines/spectral/alias.h"

#include <math.h>

#include "base/error.h"
#include "engines/tilt/chernoff.h"

enum { MOST_TRIES = 6 };

typedef struct search {
    np_generating *function;
    double rates[2];
    size_t criterion;
    const np_moments *moments;
    double logarithm; /* of 1 over the share allowed to one side */
    double reach;
} search;

np_bound np_decay(double rate, np_length length, np_rounding rounding) {
    double power = rate * np_length_to_double(length);
    if (power > 0x1p58) {
        return rounding == NP_UP ? np_bound_exp(-0x1p57, NP_UP) : np_bound_make(0, 0);
    }
    return np_bound_exp(-power * (1 + (rounding == NP_UP ? -8 : 8) * NP_ROUNDOFF), rounding);
}

/* Tries rates on one side of the tilt's, and returns the least period that one of them allows. A
 * normal distribution suggests the first; a heavier tail wants a nearer rate, a lighter a farther.
 */
static nearpath_status search_side(const search *work, double side, double *period,
                                   np_alias_side *best) {
    const np_moments *moments = work->moments;
    double deviation = fmax(moments->deviation, fmin(0.5, 1 / moments->rate));
    double step = fmin(sqrt(2 * work->logarithm) / deviation, (side < 0 ? 1 : 64) * moments->rate);
    for (int try = 0; try < MOST_TRIES; try++, step /= 2.5) {
        np_alias_side found = {.rate = moments->rate + side * step};
        double rates[2] = {work->rates[0], work->rates[1]};
        rates[work->criterion] = found.rate;
        nearpath_status status = work->function->bound(work->function, rates, &found.sum);
        if (status) {
            return status;
        }
        double growth = np_bound_log(found.sum) - moments->log_sum;
        double floor = work->logarithm / step;
        double needed = floor + growth / step + (side < 0 ? work->reach : 0);
        needed = fmax(needed, 1 / step);
        if (needed < *period) {
            *period = needed;
            *best = found;
        } else if (isfinite(best->sum.mantissa)) {
            break;
        }
        /* A nearer rate needs more than 2.5 times the floor. */
        if (*period < 3 * floor + work->reach) {
            break;
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_aliases_choose(np_generating *function, const double *rates, size_t criterion,
                                  const np_moments *moments, double share, double reach,
                                  np_aliases *aliases) {
    np_alias_side unknown = {0, np_bound_make(INFINITY, 0)};
    np_length slack = function->problem.criteria[criterion].slack;
    *aliases = (np_aliases){moments->rate, 0, slack, unknown, unknown};
    double second = function->problem.criterion_count > 1 ? rates[1] : 0;
    search work = {function, {rates[0], second}, criterion, moments, log(2 / share), reach};
    double longer = INFINITY;
    /* A period beyond the slack folds in nothing from below. */
    double shorter = np_length_to_double(aliases->slack) * (1 + 4 * NP_ROUNDOFF) + 1;
    nearpath_status status = search_side(&work, -1, &longer, &aliases->longer);
    if (!status && shorter > longer) {
        status = search_side(&work, 1, &shorter, &aliases->shorter);
    }
    double period = ceil(fmax(fmax(longer, shorter), fmax(2, 1 / moments->rate)));
    if (!status && !(period < 0x1p126)) {
        status =
            NP_FAIL(function->run->error, NEARPATH_GAVE_UP, "no period keeps the aliases small");
    }
    aliases->period = status ? 0 : (np_length)period;
    return status;
}

/* N(L + x) <= M' e^(rate' x), so the terms are below a geometric series of ratio
 * e^(-|rate - rate'| W). */
static np_bound side_bound(const np_aliases *aliases, np_alias_side side, np_length shift) {
    double step = fabs(aliases->rate - side.rate) * (1 - 4 * NP_ROUNDOFF);
    np_bound ratio = np_decay(step, aliases->period, NP_UP);
    np_bound series =
        np_bound_divide(ratio, np_bound_subtract(np_bound_make(1, 0), ratio, NP_DOWN), NP_UP);
    np_bound first = np_bound_multiply(side.sum, np_decay(side.rate, shift, NP_UP), NP_UP);
    return np_bound_multiply(first, series, NP_UP);
}

np_bound np_aliases_bound(const np_aliases *aliases, np_length shift) {
    np_bound bound = side_bound(aliases, aliases->longer, shift);
    if (aliases->period <= aliases->slack - shift) {
        bound = np_bound_add(bound, side_bound(aliases, aliases->shorter, shift), NP_UP);
    }
    return bound;
}

double np_certify(const np_problem *problem, const np_partition *partition, np_bound aliased,
                  np_sums sums, np_interval *interval) {
    np_bound lower = np_bound_scale(partition->lower, fmax(sums.low - sums.error, 0), NP_DOWN);
    np_bound upper = np_bound_scale(partition->upper, sums.high + sums.error, NP_UP);
    np_narrow_count(problem, np_bound_subtract(lower, aliased, NP_DOWN),
                    np_bound_add(upper, partition->lost, NP_UP), NEARPATH_METHOD_SPECTRAL,
                    interval);
    np_bound others = np_bound_add(aliased, partition->lost, NP_UP);
    return 2 * sums.error +
           np_bound_to_double(np_bound_divide(others, partition->lower, NP_UP), NP_UP);
}
