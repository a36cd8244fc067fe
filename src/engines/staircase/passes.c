/* Steers the thinning. The staircases certify themselves, so nothing here need be rigorous. */
#include "engines/staircase/passes.h"

#include <math.h>

static const double first_coarseness = 0.6;

/* For each vertex, log2 of the sum of mass * 2^(-slope * length) over the paths to it. */
static nearpath_status sum_tilted(const np_problem *problem, double slope, np_run *run,
                                  double *sums) {
    nearpath_status status = NEARPATH_OK;
    sums[0] = 0;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        double top = -INFINITY;
        double sum = 0;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            double term = sums[problem->tail[edge]] -
                          slope * np_length_to_double(np_problem_weight(problem, 0, edge)) +
                          (problem->mass ? log2(problem->mass[edge]) : 0);
            double smaller = sum > 0 ? exp2(-fabs(term - top)) : 0;
            sum = term > top ? sum * smaller + 1 : sum + smaller;
            top = term > top ? term : top;
        }
        sums[vertex] = top + log2(sum);
        status = np_run_spend(run, 20.0 * (problem->first[vertex + 1] - problem->first[vertex]));
    }
    return status;
}

/* A gap of a * 2^(slope * x) in a vertex's staircase widens the count by at most
 * a * 2^(slope * slack) times the tilted sum over the suffixes. The bases make those terms add up
 * to
 * 1. Steps are fewest when each is as the root of the chance that a tilted path visits the vertex.
 */
static void share_error(const np_problem *problem, double slope, double *forward,
                        double *backward) {
    double all = forward[problem->vertex_count - 1];
    double roots = 0;
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        roots += exp2(fmin(forward[vertex] + backward[np_mirror(problem, vertex)] - all, 0) / 2);
    }
    double common = log2(fmax(roots, 1)) + slope * np_length_to_double(problem->criteria[0].slack);
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        double before = forward[vertex];
        double after = backward[np_mirror(problem, vertex)];
        double share = fmin(before + after - all, 0) / 2 - common;
        forward[vertex] = share - after;
        backward[np_mirror(problem, vertex)] = share - before;
    }
}

static nearpath_status guide(np_passes *passes, const np_moments *moments) {
    np_stair_sweep *sweeps = passes->sweeps;
    double slope = moments->rate * M_LOG2E;
    for (int i = 0; i < 2; i++) {
        const np_problem *problem = &sweeps[i].view.problem;
        sweeps[i].thinning.slope = slope;
        sweeps[i].bases = np_run_array(passes->run, problem->vertex_count, sizeof(double));
        nearpath_status status = sweeps[i].bases
                                     ? sum_tilted(problem, slope, passes->run, sweeps[i].bases)
                                     : np_run_refused(passes->run);
        if (status) {
            return status;
        }
    }
    share_error(&sweeps[0].view.problem, slope, sweeps[0].bases, sweeps[1].bases);
    passes->log_guess = moments->log_sum + log(np_likely_hit(moments));
    return NEARPATH_OK;
}

nearpath_status np_passes_open(const np_problem *view, np_length tightest, uint32_t cut,
                               const np_moments *moments, np_run *run, np_passes *passes) {
    *passes = (np_passes){.run = run, .coarseness = first_coarseness, .log_guess = -INFINITY};
    for (int i = 0; i < 2; i++) {
        np_stair_sweep *sweep = &passes->sweeps[i];
        sweep->count = i ? view->vertex_count - cut : cut;
        sweep->tightest = tightest;
        nearpath_status status = np_sweep_view_open(view, i, run, &sweep->view);
        if (status) {
            return status;
        }
        sweep->stairs = (np_stairs **)np_run_zeroed(run, sweep->count, sizeof(np_stairs *));
        if (!sweep->stairs) {
            return np_run_refused(run);
        }
    }
    return moments ? guide(passes, moments) : NEARPATH_OK;
}

void np_passes_close(np_passes *passes) {
    for (np_stair_sweep *sweep = passes->sweeps; sweep < passes->sweeps + 2; sweep++) {
        np_stair_sweep_clear(sweep, passes->run);
        np_run_free(passes->run, (void *)sweep->stairs);
        np_run_free(passes->run, sweep->bases);
        np_sweep_view_close(&sweep->view, passes->run);
    }
}

nearpath_status np_passes_run(np_passes *passes) {
    np_stair_sweep *sweeps = passes->sweeps;
    for (int i = 0; i < 2; i++) {
        sweeps[i].thinning.ratio = passes->coarseness / sweeps[0].view.problem.depth;
        sweeps[i].thinning.base = log2(passes->coarseness) + passes->log_guess * M_LOG2E;
    }
    void *contexts[2] = {&sweeps[0], &sweeps[1]};
    /* With the target alone beyond the cut, the first sweep may have all of the allowance. */
    int together = sweeps[1].count > 1 ? 2 : 1;
    double began = passes->run->work;
    nearpath_status status = NEARPATH_OK;
    for (int i = 0; !status && i < 2; i += together) {
        status =
            np_run_tasks(passes->run, np_stair_sweep_build, contexts + i, together, passes->work);
    }
    passes->work = passes->run->work - began;
    passes->count++;
    return status;
}

double np_log_gap(np_bound lower, np_bound upper) {
    np_bound ratio = np_bound_divide(upper, lower, NP_UP);
    return upper.mantissa == 0 ? 0 : np_bound_log(ratio);
}

void np_passes_aim(np_passes *passes, const np_stair_bounds *bounds, double goal) {
    double gap = np_log_gap(bounds->lower, bounds->upper) - 2 * bounds->rounding;
    double log_lower = np_bound_log(bounds->lower);
    double log_upper = np_bound_log(bounds->upper);
    if (passes->log_guess > (gap > 2 ? log_lower : log_upper + 1)) {
        /* The guess was too high. After a few more, only the lower bound is trusted. */
        double fall = 3 << (passes->count < 4 ? passes->count - 1 : 0);
        double guess = fmin(passes->log_guess, log_upper) - fall;
        passes->log_guess = passes->count < 4 ? fmax(guess, log_lower) : log_lower;
        return;
    }
    /* The gap is about proportional to the coarseness. A long way down is taken in stages, so that
     * the last pass is aimed well and an interruption finds something. */
    double factor = fmin(0.88 * (goal - 2 * bounds->rounding) / fmax(gap, 1e-300), 0.8);
    factor = factor > 1.0 / 200 ? factor : fmax(fmin(30 * factor, 0.1), 1.0 / 200);
    passes->coarseness *= factor;
    passes->work /= factor;
}
