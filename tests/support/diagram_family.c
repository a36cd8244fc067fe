#include "support/diagram_family.h"

#include "graph/question.h"
#include "structures/diagram/diagram.h"
#include "structures/structures.h"

static void release(void *diagram, np_run *run) { np_diagram_free(diagram, run); }

static nearpath_status build(const np_problem *view, np_diagram_scope scope, np_run *run) {
    np_diagram *diagram = view->cache->data;
    nearpath_status status = view->structure == NEARPATH_SIMPLE_PATHS
                                 ? np_diagram_if_acyclic(view, NULL, run, &diagram)
                                 : NEARPATH_GAVE_UP;
    if (status == NEARPATH_GAVE_UP) {
        status = np_diagram_search(view, scope, run, &diagram);
    }
    *view->cache = (np_family_cache){diagram, release};
    return status;
}

#define CALL(name, scope, view, run, ...)                                                          \
    nearpath_status status = build(view, scope, run);                                              \
    return status ? status : np_diagram_##name((view)->cache->data, view, __VA_ARGS__)

static nearpath_status measure(const np_problem *view, size_t criterion, np_run *run,
                               np_extremes *found) {
    CALL(extremes, NP_ALL_SOLUTIONS, view, run, criterion, run, found);
}

/* Forgets the diagram of all solutions, so that the next call searches within the slacks. */
static nearpath_status extremes(const np_problem *view, size_t criterion, np_run *run,
                                np_extremes *found) {
    nearpath_status status = measure(view, criterion, run, found);
    np_network_forget(view, run);
    return status;
}

static nearpath_status bound_total(const np_problem *view, np_run *run, np_interval *interval) {
    CALL(bound_total, NP_ALL_SOLUTIONS, view, run, run, interval);
}

static nearpath_status total(const np_problem *view, np_run *run, np_interval *interval) {
    CALL(total, NP_ALL_SOLUTIONS, view, run, run, interval);
}

static nearpath_status curve(const np_problem *view, np_run *run, np_curve points) {
    CALL(curve, NP_WITHIN_SLACKS, view, run, run, points);
}

static nearpath_status count(const np_problem *view, np_run *run, np_interval *interval) {
    CALL(count, NP_WITHIN_SLACKS, view, run, run, interval);
}

static nearpath_status estimate(const np_problem *view, np_run *run, double *log_count,
                                double *slope) {
    CALL(estimate, NP_WITHIN_SLACKS, view, run, run, log_count, slope);
}

static nearpath_status rank(const np_problem *view, np_run *run, np_ranking **ranking) {
    *ranking = NULL;
    CALL(rank, NP_WITHIN_SLACKS, view, run, run, ranking);
}

static nearpath_status sampler(const np_problem *view, double wanted, np_run *run,
                               np_sampler **made) {
    *made = NULL;
    CALL(sampler, NP_WITHIN_SLACKS, view, run, wanted, run, made);
}

static nearpath_status shares(const np_problem *view, np_run *run, double *lower, double *upper,
                              nearpath_guarantee *guarantee) {
    CALL(shares, NP_WITHIN_SLACKS, view, run, run, lower, upper, guarantee);
}

static const np_family family = {.extremes = extremes,
                                 .bound_total = bound_total,
                                 .total = total,
                                 .curve = curve,
                                 .count = count,
                                 .estimate = estimate,
                                 .rank = rank,
                                 .sampler = sampler,
                                 .shares = shares};

void query_by_diagram(nearpath_query *query, nearpath_structure structure) {
    query->structure = structure;
    query->family =
        np_family_of(structure) == &np_matchings_family ? &np_matchings_family : &family;
}
