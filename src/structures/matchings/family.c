/* Matchings and perfect matchings. Every call goes to one diagram of all of them, which is needed
 * anyway to find the optimum. */
#include "base/attempt.h"
#include "base/error.h"
#include "structures/diagram/diagram.h"
#include "structures/structures.h"

/* The most to spend on the diagram, unless a time limit allows more. */
#define DIAGRAM_WORK 5e9

static void release(void *diagram, np_run *run) { np_diagram_free(diagram, run); }

/* Without the diagram there is no optimum to place the limits by, and so no answer at all. */
static nearpath_status refuse(np_run *run) {
    if (run->error) {
        nearpath_error reason = *run->error;
        np_explain(
            run->error,
            "the graph is too wide for matchings, since %s; remove vertices or edges, or, "
            "if the frontier has not many more than 20, allow a longer search with a time limit",
            reason.message);
    }
    return NEARPATH_BAD_INPUT;
}

static nearpath_status build(const np_problem *problem, np_run *run) {
    np_diagram *diagram = problem->cache->data;
    np_attempt attempt = np_attempt_within(run, np_patience(run, DIAGRAM_WORK));
    bool own_budget = run->work + attempt.budget <= run->work_limit;
    nearpath_status status =
        NP_ATTEMPT(&attempt, np_diagram_search(problem, NP_ALL_SOLUTIONS, run, &diagram));
    *problem->cache = (np_family_cache){diagram, release};
    return status == NEARPATH_GAVE_UP && own_budget ? refuse(run) : status;
}

static nearpath_status extremes(const np_problem *problem, size_t criterion, np_run *run,
                                np_extremes *found) {
    nearpath_status status = build(problem, run);
    return status ? status
                  : np_diagram_extremes(problem->cache->data, problem, criterion, run, found);
}

static nearpath_status bound_total(const np_problem *problem, np_run *run, np_interval *interval) {
    nearpath_status status = build(problem, run);
    return status ? status : np_diagram_bound_total(problem->cache->data, problem, run, interval);
}

static nearpath_status total(const np_problem *problem, np_run *run, np_interval *interval) {
    nearpath_status status = build(problem, run);
    return status ? status : np_diagram_total(problem->cache->data, problem, run, interval);
}

static nearpath_status curve(const np_problem *problem, np_run *run, np_curve points) {
    nearpath_status status = build(problem, run);
    return status ? status : np_diagram_curve(problem->cache->data, problem, run, points);
}

static nearpath_status count(const np_problem *problem, np_run *run, np_interval *interval) {
    nearpath_status status = build(problem, run);
    return status ? status : np_diagram_count(problem->cache->data, problem, run, interval);
}

static nearpath_status estimate(const np_problem *problem, np_run *run, double *log_count,
                                double *slope) {
    nearpath_status status = build(problem, run);
    return status ? status
                  : np_diagram_estimate(problem->cache->data, problem, run, log_count, slope);
}

static nearpath_status rank(const np_problem *problem, np_run *run, np_ranking **ranking) {
    *ranking = NULL;
    nearpath_status status = build(problem, run);
    return status ? status : np_diagram_rank(problem->cache->data, problem, run, ranking);
}

static nearpath_status sampler(const np_problem *problem, double wanted, np_run *run,
                               np_sampler **made) {
    *made = NULL;
    nearpath_status status = build(problem, run);
    return status ? status : np_diagram_sampler(problem->cache->data, problem, wanted, run, made);
}

static nearpath_status shares(const np_problem *problem, np_run *run, double *lower, double *upper,
                              nearpath_guarantee *guarantee) {
    nearpath_status status = build(problem, run);
    return status ? status
                  : np_diagram_shares(problem->cache->data, problem, run, lower, upper, guarantee);
}

const np_family np_matchings_family = {.has_mirror = true,
                                       .extremes = extremes,
                                       .bound_total = bound_total,
                                       .total = total,
                                       .curve = curve,
                                       .count = count,
                                       .estimate = estimate,
                                       .rank = rank,
                                       .sampler = sampler,
                                       .shares = shares};
