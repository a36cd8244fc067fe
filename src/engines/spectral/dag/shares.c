/* The count settles the tilt, the period and the sandwich. They then bound the qualifying mass with
 * each edge and without it, and the share lies between two quotients of those bounds. */
#include "engines/spectral/dag/shares.h"

#include <math.h>

#include "base/attempt.h"
#include "engines/spectral/dag/edge_sums.h"
#include "engines/spectral/dag/paths.h"
#include "engines/spectral/dag/share_bounds.h"

/* The count's eps, over that of the shares. The bounds of a share are about half as far apart as
 * those of the count, and as far only if the edge decides which paths lie at the limit. */
static const double count_leeway = 1.2;

typedef struct sharing {
    np_dag_function function;
    double *estimate, *lower, *upper;
} sharing;

static double in_units(np_bound value, const np_inversion *inversion) {
    return np_bound_to_double(np_bound_divide(value, inversion->partition.lower, NP_UP), NP_UP);
}

static void bound_shares(const sharing *work, const np_tilted_dag *dag, const np_edge_sums *sums,
                         np_share_margins margin) {
    const np_problem *part = dag->problem;
    np_edge_sums all = sums[part->edge_count];
    /* Every path through an edge that was pruned is among the lost. */
    np_share_range pruned = np_share_bounds((np_edge_sums){0, 0}, 0, all, margin);
    for (uint32_t edge = 0; edge < work->function.base.problem.edge_count; edge++) {
        work->estimate[edge] = work->lower[edge] = 0;
        work->upper[edge] = pruned.high;
    }
    for (uint32_t vertex = 1; vertex < part->vertex_count; vertex++) {
        for (uint32_t edge = part->first[vertex]; edge < part->first[vertex + 1]; edge++) {
            np_edge_sums own = sums[edge];
            double probability = 1.01 * dag->visits[vertex] * dag->tilt->factor[edge];
            np_share_range share = np_share_bounds(own, probability, all, margin);
            double estimate = (own.low + own.high) / (all.low + all.high);
            uint32_t place = work->function.pruned.edges[edge];
            work->lower[place] = share.low;
            work->upper[place] = share.high;
            work->estimate[place] = fmin(fmax(estimate, share.low), share.high);
        }
    }
}

static nearpath_status converged(np_generating *base, const np_inversion *inversion) {
    sharing *work = (sharing *)base;
    const np_pruned *pruned = &work->function.pruned;
    np_run *run = base->run;
    double *visits = np_run_array(run, pruned->part.vertex_count, sizeof *visits);
    np_edge_sums *sums = np_run_array(run, (size_t)pruned->part.edge_count + 1, sizeof *sums);
    np_tilted_dag dag = {&pruned->part, &pruned->part_tilt, visits, work->function.transform,
                         work->function.period};
    np_share_margins margin = {.aliased = 1.001 * in_units(inversion->aliased, inversion),
                               .lost = 1.001 * in_units(inversion->partition.lost, inversion),
                               .uneven = in_units(inversion->partition.upper, inversion)};
    nearpath_status status = visits && sums ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        np_tilt_visits(dag.problem, dag.tilt, visits);
        status = np_sum_by_edge(&dag, &inversion->sandwich, inversion->tolerance, run, sums,
                                &margin.error);
    }
    if (!status) {
        bound_shares(work, &dag, sums, margin);
    }
    np_run_free(run, visits);
    np_run_free(run, sums);
    return status;
}

nearpath_status np_spectral_shares(const np_problem *problem, np_run *run, double *estimate,
                                   double *lower, double *upper) {
    sharing work = {.function = np_dag_function_of(problem, run)};
    work.estimate = estimate;
    work.lower = lower;
    work.upper = upper;
    work.function.by_edge = true;
    work.function.base.converged = converged;
    /* Rounding to a whole number would end the count before the sandwich has closed. */
    work.function.base.problem.whole_masses = false;
    np_interval count;
    np_interval_init(&count);
    np_curve curve = {1, &problem->criteria[0].slack, &count};
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.eps = fmin(count_leeway * run->options.eps, 1);
    nearpath_status status = NP_ATTEMPT(&attempt, np_invert_curve(&work.function.base, curve));
    np_interval_clear(&count);
    return status;
}
