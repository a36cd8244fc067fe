#include "engines/spectral/alias.h"

#include <math.h>

#include "base/error.h"

enum { MOST_TRIES = 6 };

typedef struct search {
    const np_problem *problem;
    const np_moments *moments;
    double logarithm; /* of 1 over the share allowed to one side */
    double reach;
    np_run *run;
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
    double spread = fmax(moments->deviation, fmin(0.5, 1 / moments->rate));
    double step = fmin(sqrt(2 * work->logarithm) / spread, (side < 0 ? 1 : 64) * moments->rate);
    for (int try = 0; try < MOST_TRIES; try++, step /= 2.5) {
        np_alias_side found = {.rate = moments->rate + side * step};
        double rates[2] = {found.rate, moments->second_rate};
        nearpath_status status = np_tilt_sum(work->problem, rates, work->run, &found.sum);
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

nearpath_status np_aliases_choose(const np_problem *problem, const np_moments *moments,
                                  double share, double reach, np_run *run, np_aliases *aliases) {
    np_alias_side unknown = {0, np_bound_make(INFINITY, 0)};
    *aliases = (np_aliases){moments->rate, 0, problem->criteria[0].slack, unknown, unknown};
    search work = {problem, moments, log(2 / share), reach, run};
    double longer = INFINITY;
    /* A period beyond the slack folds in nothing from below. */
    double shorter = np_length_to_double(aliases->slack) * (1 + 4 * NP_ROUNDOFF) + 1;
    nearpath_status status = search_side(&work, -1, &longer, &aliases->longer);
    if (!status && shorter > longer) {
        status = search_side(&work, 1, &shorter, &aliases->shorter);
    }
    double period = ceil(fmax(fmax(longer, shorter), fmax(2, 1 / moments->rate)));
    if (!status && !(period < 0x1p126)) {
        status = NP_FAIL(run->error, NEARPATH_GAVE_UP, "no period keeps the aliases small");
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
