#include "engines/staircase/drift.h"

#include <math.h>

#include "number/wide.h"

enum { MOST_TRIES = 8 };

/* Keeps factor * e^(steepness * residue) a normal double. */
static const double steepest = 100;

typedef struct search {
    const np_problem *problem;
    const double *factor, *residues;
    double sign, log_wanted;
    np_wide *sums;
    np_run *run;
} search;

typedef struct trial {
    double steepness;
    double log_sum; /* of P * e^(steepness * sign * drift) */
    double margin;
} trial;

static nearpath_status try_steepness(const search *self, double steepness, trial *tried) {
    const np_problem *problem = self->problem;
    np_wide sum = self->sums[0] = (np_wide){1, 0};
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        sum = NP_WIDE_ZERO;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            double power = self->sign * steepness * self->residues[edge];
            double term = fmax(self->factor[edge], NP_LEAST_FACTOR) * (power != 0 ? exp(power) : 1);
            sum = np_wide_add(sum, np_wide_multiply(self->sums[problem->tail[edge]],
                                                    np_wide_normal((np_wide){term, 0})));
        }
        sum = self->sums[vertex] = np_wide_normal(sum);
        status =
            np_run_spend(self->run, 12.0 * (problem->first[vertex + 1] - problem->first[vertex]));
    }
    double log_sum = log(sum.mantissa) + (double)sum.exponent * M_LN2;
    *tried = (trial){steepness, log_sum, (log_sum - self->log_wanted) / steepness};
    return status;
}

/* The margin has one minimum in the steepness, so this walks downhill by factors of two. */
static nearpath_status descend(const search *self, double least, trial *best) {
    double deviation = sqrt(self->problem->depth / 36.0);
    double start = fmin(fmax(sqrt(-2 * self->log_wanted) / deviation, least), steepest);
    nearpath_status status = try_steepness(self, start, best);
    double step = 2;
    for (int tries = 0; !status && tries < MOST_TRIES; tries++) {
        trial next;
        status = try_steepness(self, fmin(fmax(best->steepness * step, least), steepest), &next);
        bool worthwhile = next.margin < best->margin - 0.2;
        *best = next.margin < best->margin ? next : *best;
        if (!worthwhile && tries > 0) {
            break;
        }
        step = worthwhile ? step : 0.5;
    }
    return status;
}

/* For some steepness s that is at least the sum of the rates, the sum over all paths of
 * P * e^(s * (sign * drift - margin)) is at most `stray`. P is the product of a path's factors. */
typedef struct drift_margin {
    int64_t margin;
    double stray;
} drift_margin;

static double total_rate(const np_problem *problem, const np_tilt *tilt) {
    double rate = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        rate += tilt->rates[i];
    }
    return rate;
}

/* Finds a small margin with a stray of about `wanted`, for a sign of 1 or -1. Each residue is at
 * most 1/2 in size, and within 4 roundings of the true one. */
static nearpath_status find_margin(const np_problem *problem, const np_tilt *tilt,
                                   const double *residues, double sign, double wanted, np_run *run,
                                   drift_margin *found) {
    np_wide *sums = np_run_array(run, problem->vertex_count, sizeof *sums);
    if (!sums) {
        return np_run_refused(run);
    }
    search self = {problem, tilt->factor, residues, sign, log(fmin(wanted, 0.5)), sums, run};
    trial best = {0};
    nearpath_status status = descend(&self, fmax(total_rate(problem, tilt), 1e-6), &best);
    np_run_free(run, sums);
    /* A path meets a few hundred roundings an edge at worst, and so does the exponent below. With
     * 10^9 edges that is far less than the 1% allowed. */
    double margin = ceil(best.margin);
    *found = (drift_margin){(int64_t)margin, 1.01 * exp(best.log_sum - best.steepness * margin)};
    return status;
}

/* In units, a path's true length is its rounded one plus its drift, and a limit lies in
 * [cell, cell + 1). So a path up to cell - margin that fails the limit has drifted up by the
 * margin, and one that meets it from x cells past cell + 1 + margin has drifted down by the margin
 * and x. Under two limits, the criterion with the larger x answers for both rates. */
nearpath_status np_allow_for_drift(const np_problem *view, const np_tilt *tilt, double wanted,
                                   np_run *run, np_rounded *rounded) {
    if (rounded->unit <= 1) {
        return NEARPATH_OK;
    }
    drift_margin up = {0};
    drift_margin down = {0};
    wanted = fmax(wanted, NP_LEAST_LOSS);
    nearpath_status status = find_margin(view, tilt, rounded->residues, 1, wanted, run, &up);
    status = status ? status : find_margin(view, tilt, rounded->residues, -1, wanted, run, &down);
    rounded->offset[NP_DOWN] = -up.margin;
    rounded->offset[NP_UP] = 1 + down.margin;
    rounded->stray[NP_DOWN] = up.stray;
    /* The paths with a factor of 0 may have drifted all the way. */
    double furthest = fmax(view->depth / 2.0 - (double)down.margin, 0);
    rounded->stray[NP_UP] = down.stray + NP_UNDERFLOW * exp(total_rate(view, tilt) * furthest);
    return status;
}

/* A weight above the slack is as good as any other above it. */
bool np_round_weights(np_problem *view, size_t index, np_length unit, np_run *run,
                      np_rounded *rounded) {
    *rounded = (np_rounded){.unit = unit,
                            .weights.items = np_run_array(run, view->edge_count, sizeof(int64_t)),
                            .residues = np_run_array(run, view->edge_count, sizeof(double))};
    if (!rounded->weights.items || !rounded->residues) {
        return false;
    }
    np_criterion *criterion = &view->criteria[index];
    for (uint32_t edge = 0; edge < view->edge_count; edge++) {
        np_length weight =
            np_length_min(np_column_get(criterion->weight, edge), criterion->slack + 1);
        np_length pushed = weight + unit / 2;
        np_length units =
            (pushed | unit) <= INT64_MAX ? (int64_t)pushed / (int64_t)unit : pushed / unit;
        np_column_set(rounded->weights, edge, units);
        rounded->residues[edge] =
            np_length_to_double(weight - units * unit) / np_length_to_double(unit);
    }
    criterion->weight = rounded->weights;
    criterion->slack /= unit;
    criterion->longest = np_length_min(criterion->longest / unit + view->depth,
                                       (criterion->slack + 2) * view->depth);
    return true;
}

void np_rounded_release(np_rounded *rounded, np_run *run) {
    np_run_free(run, rounded->weights.items);
    np_run_free(run, rounded->residues);
}
