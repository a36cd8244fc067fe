/* Drops the edges that tilted paths hardly use, and bounds what goes with them. */
#include <string.h>

#include "base/costs.h"
#include "engines/tilt/tilt.h"

/* Probabilities are sorted into bins by their leading bits: four bins an octave, up to 4. */
enum { BIN_SHIFT = 50, OCTAVES = 128, BIN_COUNT = 4 * OCTAVES, FIRST_BIN = 4 * (1025 - OCTAVES) };

static inline size_t bin_of(double probability) {
    uint64_t bits;
    memcpy(&bits, &probability, sizeof bits);
    return bits >> BIN_SHIFT > FIRST_BIN ? (bits >> BIN_SHIFT) - FIRST_BIN : 0;
}

/* Marks the edges to keep, and returns the summed probability of the others. */
static double choose(const np_problem *problem, const np_tilt *tilt, const double *visits,
                     double budget, bool *keep) {
    double bins[BIN_COUNT] = {0};
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            double probability = tilt->factor[edge] * visits[vertex];
            bins[bin_of(probability)] += probability;
        }
    }
    double dropped = bins[0];
    size_t cut = 1;
    for (; cut < BIN_COUNT && dropped + bins[cut] <= budget; cut++) {
        dropped += bins[cut];
    }
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            keep[edge] = bin_of(tilt->factor[edge] * visits[vertex]) >= cut;
        }
    }
    return dropped;
}

static nearpath_status keep_part(const np_problem *problem, const np_tilt *tilt, bool *keep,
                                 np_run *run, np_pruned *pruned) {
    nearpath_status status = np_problem_keep(problem, keep, run, &pruned->part);
    if (status) {
        return status;
    }
    double *factor = np_run_array(run, (size_t)pruned->part.edge_count + 1, sizeof(double));
    if (!factor) {
        return np_run_refused(run);
    }
    pruned->part_tilt = *tilt;
    pruned->part_tilt.factor = factor;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        *factor = tilt->factor[edge];
        factor += keep[edge];
    }
    return np_run_spend(run, NP_COST_PRUNE * problem->edge_count);
}

nearpath_status np_tilt_prune(const np_problem *problem, const np_tilt *tilt, double budget,
                              np_run *run, np_pruned *pruned) {
    *pruned = (np_pruned){0};
    double *visits = np_run_array(run, problem->vertex_count, sizeof *visits);
    bool *keep = np_run_array(run, problem->edge_count, sizeof *keep);
    nearpath_status status = visits && keep ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        np_tilt_visits(problem, tilt, visits);
        /* Every path that goes uses a dropped edge. Under a budget below 1, some path stays. */
        double dropped = choose(problem, tilt, visits, budget < 0.5 ? budget : 0.5, keep);
        double edges = problem->edge_count;
        dropped = (dropped + 2 * edges * NP_LEAST_FACTOR) *
                  (1 + 1.01 * (edges + BIN_COUNT + 4) * NP_ROUNDOFF);
        pruned->lost = np_bound_scale(tilt->sum_upper, dropped, NP_UP);
    }
    np_run_free(run, visits);
    if (!status) {
        status = keep_part(problem, tilt, keep, run, pruned);
    }
    np_run_free(run, keep);
    return status;
}

void np_pruned_release(np_pruned *pruned, np_run *run) {
    np_problem_release(&pruned->part, run);
    np_tilt_release(&pruned->part_tilt, run);
}
