/* The count settles the tilt, the period and the sandwich. They then bound the qualifying mass with
 * each edge and without it, and the share lies between two quotients of those bounds. */
#include "engines/spectral/dag/shares.h"

#include <math.h>

#include "base/attempt.h"
#include "engines/spectral/dag/edge_sums.h"
#include "engines/spectral/dag/paths.h"

/* The count's eps, over that of the shares. The bounds of a share are about half as far apart as
 * those of the count, and as far only if the edge decides which paths lie at the limit. */
static const double count_leeway = 1.2;

typedef struct sharing {
    np_dag_function function;
    double *estimate, *lower, *upper;
} sharing;

/* Bounds on a mass of paths, in units of the partition function's lower bound. */
typedef struct range {
    double low, high;
} range;

/* What stands between a sum of the sandwich and such bounds. */
typedef struct margins {
    double error, aliased, lost;
    double uneven; /* the partition function's upper bound */
} margins;

static double in_units(np_bound value, const np_inversion *inversion) {
    return np_bound_to_double(np_bound_divide(value, inversion->partition.lower, NP_UP), NP_UP);
}

/* As np_certify. The mass cannot exceed the paths' `probability` either, since g <= 1. */
static inline range mass_of(np_edge_sums sums, double error, double probability, margins margin) {
    double low = sums.low - error - margin.aliased;
    double high = sums.high + error < probability ? sums.high + error : probability;
    return (range){low > 0 ? low : 0, margin.uneven * high + margin.lost};
}

/* A share is with / (with + without), which grows with the one and falls with the other. */
static inline range share_of(range with, range without) {
    double high = with.high / (with.high + without.low) * (1 + 16 * NP_ROUNDOFF);
    return (range){with.low / (with.low + without.high) * (1 - 16 * NP_ROUNDOFF),
                   high < 1 ? high : 1};
}

static void bound_shares(const sharing *work, const np_tilted_dag *dag, const np_edge_sums *sums,
                         margins margin) {
    const np_problem *part = dag->problem;
    np_edge_sums all = sums[part->edge_count];
    /* Every path through an edge that was pruned is among the lost. */
    range pruned = share_of((range){0, margin.lost}, mass_of(all, margin.error, 2, margin));
    for (uint32_t edge = 0; edge < work->function.base.problem.edge_count; edge++) {
        work->estimate[edge] = work->lower[edge] = 0;
        work->upper[edge] = pruned.high;
    }
    for (uint32_t vertex = 1; vertex < part->vertex_count; vertex++) {
        for (uint32_t edge = part->first[vertex]; edge < part->first[vertex + 1]; edge++) {
            np_edge_sums own = sums[edge];
            np_edge_sums others = {all.low - own.low, all.high - own.high};
            double probability = 1.01 * dag->visits[vertex] * dag->tilt->factor[edge];
            range share = share_of(mass_of(own, margin.error, probability, margin),
                                   mass_of(others, 2 * margin.error, 2, margin));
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
    margins margin = {.aliased = 1.001 * in_units(inversion->aliased, inversion),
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
