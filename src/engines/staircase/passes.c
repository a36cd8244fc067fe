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
 * a * 2^(slope * slack) times the tilted sum over the ways on. The bases make those terms add up to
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

static nearpath_status guide(np_passes *climb, const np_moments *moments) {
    np_stair_sweep *flights = climb->flights;
    double slope = moments->rate * M_LOG2E;
    for (int i = 0; i < 2; i++) {
        const np_problem *problem = &flights[i].side.problem;
        flights[i].thinning.slope = slope;
        flights[i].bases = np_run_array(climb->run, problem->vertex_count, sizeof(double));
        nearpath_status status = flights[i].bases
                                     ? sum_tilted(problem, slope, climb->run, flights[i].bases)
                                     : np_run_refused(climb->run);
        if (status) {
            return status;
        }
    }
    share_error(&flights[0].side.problem, slope, flights[0].bases, flights[1].bases);
    climb->log_guess = moments->log_sum + log(np_likely_hit(moments));
    return NEARPATH_OK;
}

nearpath_status np_passes_open(const np_problem *view, np_length tightest, uint32_t cut,
                               const np_moments *moments, np_run *run, np_passes *climb) {
    *climb = (np_passes){.run = run, .coarseness = first_coarseness, .log_guess = -INFINITY};
    for (int i = 0; i < 2; i++) {
        np_stair_sweep *flight = &climb->flights[i];
        flight->count = i ? view->vertex_count - cut : cut;
        flight->tightest = tightest;
        nearpath_status status = np_sweep_view_open(view, i, run, &flight->side);
        if (status) {
            return status;
        }
        flight->stairs = (np_stairs **)np_run_zeroed(run, flight->count, sizeof(np_stairs *));
        if (!flight->stairs) {
            return np_run_refused(run);
        }
    }
    return moments ? guide(climb, moments) : NEARPATH_OK;
}

void np_passes_close(np_passes *climb) {
    for (np_stair_sweep *flight = climb->flights; flight < climb->flights + 2; flight++) {
        np_stair_sweep_clear(flight, climb->run);
        np_run_free(climb->run, (void *)flight->stairs);
        np_run_free(climb->run, flight->bases);
        np_sweep_view_close(&flight->side, climb->run);
    }
}

nearpath_status np_passes_run(np_passes *climb) {
    np_stair_sweep *flights = climb->flights;
    for (int i = 0; i < 2; i++) {
        flights[i].thinning.ratio = climb->coarseness / flights[0].side.problem.depth;
        flights[i].thinning.base = log2(climb->coarseness) + climb->log_guess * M_LOG2E;
    }
    void *contexts[2] = {&flights[0], &flights[1]};
    /* With the target alone on its side, the first flight may have all of the allowance. */
    int together = flights[1].count > 1 ? 2 : 1;
    double began = climb->run->work;
    nearpath_status status = NEARPATH_OK;
    for (int i = 0; !status && i < 2; i += together) {
        status =
            np_run_tasks(climb->run, np_stair_sweep_build, contexts + i, together, climb->work);
    }
    climb->work = climb->run->work - began;
    climb->passes++;
    return status;
}

double np_log_gap(np_bound lower, np_bound upper) {
    np_bound ratio = np_bound_divide(upper, lower, NP_UP);
    return upper.mantissa == 0 ? 0 : np_bound_log(ratio);
}

void np_passes_aim(np_passes *climb, const np_stair_bounds *reading, double goal) {
    double gap = np_log_gap(reading->lower, reading->upper) - 2 * reading->rounding;
    double log_lower = np_bound_log(reading->lower);
    double log_upper = np_bound_log(reading->upper);
    if (climb->log_guess > (gap > 2 ? log_lower : log_upper + 1)) {
        /* The guess was too high. After a few more, only the lower bound is trusted. */
        double fall = 3 << (climb->passes < 4 ? climb->passes - 1 : 0);
        double guess = fmin(climb->log_guess, log_upper) - fall;
        climb->log_guess = climb->passes < 4 ? fmax(guess, log_lower) : log_lower;
        return;
    }
    /* The gap is about proportional to the coarseness. A long way down is taken in stages, so that
     * the last pass is aimed well and an interruption finds something. */
    double factor = fmin(0.88 * (goal - 2 * reading->rounding) / fmax(gap, 1e-300), 0.8);
    factor = factor > 1.0 / 200 ? factor : fmax(fmin(30 * factor, 0.1), 1.0 / 200);
    climb->coarseness *= factor;
    climb->work /= factor;
}
