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

nearpath_status np_find_margin(const np_problem *problem, const np_tilt *tilt,
                               const double *residues, double sign, double wanted, np_run *run,
                               np_margin *found) {
    np_wide *sums = np_run_array(run, problem->vertex_count, sizeof *sums);
    if (!sums) {
        return np_run_refused(run);
    }
    search self = {problem, tilt->factor, residues, sign, log(fmin(wanted, 0.5)), sums, run};
    trial best = {0};
    nearpath_status status = descend(&self, fmax(tilt->rates[0], 1e-6), &best);
    np_run_free(run, sums);
    /* A path meets a few hundred roundings an edge at worst, and so does the exponent below. With
     * 10^9 edges that is far less than the 1% allowed. */
    double margin = ceil(best.margin);
    *found = (np_margin){(int64_t)margin, 1.01 * exp(best.log_sum - best.steepness * margin)};
    return status;
}
