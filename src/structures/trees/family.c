/* Spanning trees and arborescences. */
#include "planning/draws.h"
#include "structures/structures.h"
#include "structures/trees/extremes.h"
#include "structures/trees/listing.h"

static nearpath_status curve(const np_problem *problem, np_run *run, np_curve points) {
    np_problem view = *problem;
    view.criteria[0].floor = 0;
    return np_trees_listed_curve(&view, run, points);
}

static nearpath_status count(const np_problem *problem, np_run *run, np_interval *interval) {
    return np_trees_listed_curve(problem, run,
                                 (np_curve){1, &problem->criteria[0].slack, interval});
}

static nearpath_status total(const np_problem *problem, np_run *run, np_interval *interval) {
    np_problem view = *problem;
    view.criterion_count = 1;
    return curve(&view, run, (np_curve){1, &problem->criteria[0].longest, interval});
}

static nearpath_status sampler(const np_problem *problem, double wanted, np_run *run,
                               np_sampler **made) {
    (void)wanted;
    return np_listed_sampler(problem, &(np_limit_check){0}, run, made);
}

static nearpath_status shares(const np_problem *problem, np_run *run, double *lower, double *upper,
                              nearpath_guarantee *guarantee) {
    *guarantee = NEARPATH_EXACT;
    return np_trees_listed_shares(problem, run, lower, upper);
}

const np_family np_trees_family = {.has_mirror = true,
                                   .extremes = np_trees_extremes,
                                   .prune = np_trees_prune,
                                   .bound_total = np_trees_bound_by_degrees,
                                   .total = total,
                                   .curve = curve,
                                   .count = count,
                                   .rank = np_trees_rank,
                                   .sampler = sampler,
                                   .shares = shares};
