/* The tilt's factors and sums, with their rounding errors bounded. */
#include "engines/tilt/tilt.h"

#include <math.h>
#include <string.h>

#include "base/costs.h"
#include "base/error.h"
#include "engines/tilt/forward.h"

static const double least_visit = 0x1p-200;

/* The stored sums cancel along a path, whatever their errors. What is left of an edge's factor is
 * off by 2 roundings in the mass, 4 in the power, 4 in products and the quotient, and, through the
 * exponent, by k + 4 roundings of the sum of |rate * weight|. */
static double path_error(const np_problem *problem, const double *rates) {
    double exponent = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        exponent += fabs(rates[i]) * np_length_to_double(problem->criteria[i].longest);
    }
    double roundings = 10.0 * problem->depth + (double)(problem->criterion_count + 4) * exponent;
    return 1.02 * (roundings + 4) * NP_ROUNDOFF;
}

/* sum * e^(rates.slacks) * (1 +- error) */
static np_bound at_limits(const np_problem *problem, const double *rates, np_wide sum, double error,
                          np_rounding rounding) {
    double power = 0;
    double size = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        double term = rates[i] * np_length_to_double(problem->criteria[i].slack);
        power += term;
        size += fabs(term);
    }
    double side = rounding == NP_UP ? 1 : -1;
    power += side * size * (double)(problem->criterion_count + 4) * NP_ROUNDOFF;
    np_bound bound =
        np_bound_scale(np_bound_make(sum.mantissa, sum.exponent), 1 + side * error, rounding);
    return np_bound_multiply(bound, np_bound_exp(power, rounding), rounding);
}

static bool usable(const np_problem *problem, const double *rates) {
    return path_error(problem, rates) < 0.01;
}

bool np_tilt_complete(const np_problem *problem, np_wide sum, np_tilt *tilt) {
    const double *rates = tilt->rates;
    if (!usable(problem, rates)) {
        return false;
    }
    double error = path_error(problem, rates);
    tilt->sum_lower = at_limits(problem, rates, sum, error, NP_DOWN);
    tilt->sum_upper = at_limits(problem, rates, sum, error, NP_UP);
    tilt->excess = 1.01 * (problem->path_degree + 4.0 * problem->depth + 4) * NP_ROUNDOFF;
    return true;
}

static nearpath_status pass_forward(const np_problem *problem, np_run *run, np_tilt *tilt) {
    np_wide sum;
    nearpath_status status = np_tilt_forward(problem, tilt->rates, run, tilt->factor, NULL, &sum);
    if (status) {
        return status;
    }
    (void)np_tilt_complete(problem, sum, tilt);
    return np_run_spend(run, NP_COST_TILT * problem->edge_count);
}

nearpath_status np_tilt_make(const np_problem *problem, const double *rates, np_run *run,
                             np_tilt *tilt) {
    *tilt = (np_tilt){0};
    memcpy(tilt->rates, rates, problem->criterion_count * sizeof *rates);
    if (!usable(problem, rates)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "the tilt is too steep for double precision");
    }
    tilt->factor = np_run_array(run, problem->edge_count, sizeof(double));
    return tilt->factor ? pass_forward(problem, run, tilt) : np_run_refused(run);
}

void np_tilt_release(np_tilt *tilt, np_run *run) {
    np_run_free(run, tilt->factor);
    tilt->factor = NULL;
}

np_bound np_tilt_upper(const np_tilt *tilt) {
    return np_bound_scale(tilt->sum_upper, 1 + tilt->excess, NP_UP);
}

nearpath_status np_tilt_sum(const np_problem *problem, const double *rates, np_run *run,
                            np_bound *upper) {
    *upper = np_bound_make(INFINITY, 0);
    if (!usable(problem, rates)) {
        return NEARPATH_OK;
    }
    np_tilt tilt = {0};
    memcpy(tilt.rates, rates, problem->criterion_count * sizeof *rates);
    nearpath_status status = pass_forward(problem, run, &tilt);
    if (!status) {
        *upper = np_tilt_upper(&tilt);
    }
    return status;
}

void np_tilt_visits(const np_problem *problem, const np_tilt *tilt, double *visits) {
    memset(visits, 0, problem->vertex_count * sizeof *visits);
    visits[problem->vertex_count - 1] = 1;
    for (uint32_t vertex = problem->vertex_count; vertex-- > 0;) {
        /* The floor keeps every product clear of underflow. */
        double visit = visits[vertex] < least_visit ? least_visit : visits[vertex];
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            visits[problem->tail[edge]] += visit * tilt->factor[edge];
        }
        /* A path meets at most one product and one addition for each edge of the problem. */
        visits[vertex] = visit * (1 + 2.01 * (problem->edge_count + 4.0) * NP_ROUNDOFF);
    }
}
