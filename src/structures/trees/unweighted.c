/* All trees, and the best trees: questions that one determinant answers, exactly if that is
 * affordable and certified otherwise. */
#include "base/attempt.h"
#include "base/error.h"
#include "engines/laplacian/laplacian.h"
#include "structures/trees/costs.h"
#include "structures/trees/determinant.h"
#include "structures/trees/extremes.h"
#include "structures/trees/plan.h"
#include "structures/trees/ties.h"

bool np_is_unlimited(const np_problem *problem) {
    for (size_t c = 0; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        if (criterion->floor > 0 || criterion->slack < criterion->longest) {
            return false;
        }
    }
    return true;
}

bool np_admits_only_best(const np_problem *problem) {
    return problem->criterion_count == 1 && problem->criteria[0].slack == 0 &&
           problem->criteria[0].floor == 0;
}

static nearpath_status leave_to_the_plan(np_run *run) {
    return NP_FAIL(run->error, NEARPATH_GAVE_UP, "one determinant does not answer this");
}

nearpath_status np_trees_bound_total(const np_problem *problem, np_run *run, np_interval *total) {
    nearpath_status status = np_trees_bound_by_degrees(problem, run, total);
    if (status || total->upper.mantissa == 0 ||
        2 * NP_COST_TREE_SETUP * problem->edge_count > NP_WORK_TREES_BOUND) {
        return status;
    }
    np_attempt attempt = np_attempt_within(run, NP_WORK_TREES_BOUND);
    return np_optional(run, NP_ATTEMPT(&attempt, np_laplacian_total(problem, run, total)));
}

/* The certified bounds come first, so that a stop costs only the last digits. */
static nearpath_status count_all(const np_problem *network, np_run *run, np_interval *total) {
    nearpath_method method = run->options.method;
    nearpath_status status = np_laplacian_total(network, run, total);
    if (network->whole_masses) {
        np_interval_make_whole(total);
    }
    bool converged = np_interval_converged(total, run->options.eps);
    bool may_be_exact = method == NEARPATH_METHOD_AUTO || method == NEARPATH_METHOD_EXACT;
    if (total->guarantee == NEARPATH_EXACT) {
        total->method = may_be_exact ? NEARPATH_METHOD_EXACT : total->method;
        return status;
    }
    if (status || (converged && !may_be_exact)) {
        return status;
    }
    bool optional = converged && method == NEARPATH_METHOD_AUTO;
    np_attempt attempt =
        np_attempt_within(run, optional ? NP_WORK_TOTAL : np_patience(run, NP_WORK_TREES_NAMED));
    status = NP_ATTEMPT(&attempt, np_trees_by_determinants(network, NULL, run, total, NULL, NULL));
    return optional ? np_optional(run, status) : status;
}

nearpath_status np_trees_total(const np_problem *problem, np_run *run, np_interval *total) {
    nearpath_status status = np_trees_bound_by_degrees(problem, run, total);
    return status || total->upper.mantissa == 0 ? status : count_all(problem, run, total);
}

static double exact_budget(const np_run *run) {
    return run->options.method == NEARPATH_METHOD_EXACT ? np_patience(run, NP_WORK_TREES_NAMED)
                                                        : NP_WORK_TOTAL;
}

nearpath_status np_trees_best_count(const np_problem *problem, np_run *run, np_interval *interval) {
    np_scratch scratch = {.run = run};
    np_ties ties;
    nearpath_status status = np_ties_find(problem, &scratch, &ties);
    if (!status && ties.network.vertex_count == 0) {
        np_interval_cap(interval, np_bound_make(0, 0));
    } else if (!status && !ties.grades) {
        status = count_all(&ties.network, run, interval);
    } else if (!status) {
        np_attempt attempt = np_attempt_within(run, exact_budget(run));
        status = NP_ATTEMPT(&attempt, np_trees_by_determinants(&ties.network, ties.grades, run,
                                                               interval, NULL, NULL));
    }
    np_scratch_release(&scratch);
    return status;
}

/* ---- Shares ---- */

static bool are_within(const double *lower, const double *upper, uint32_t count, double eps) {
    for (uint32_t edge = 0; edge < count; edge++) {
        if (upper[edge] - lower[edge] > eps) {
            return false;
        }
    }
    return true;
}

static nearpath_status share_all(const np_problem *network, const int64_t *grades, np_run *run,
                                 double *lower, double *upper, nearpath_guarantee *guarantee) {
    nearpath_method method = run->options.method;
    nearpath_status status = NEARPATH_GAVE_UP;
    if (method != NEARPATH_METHOD_SPECTRAL) {
        np_attempt attempt = np_attempt_within(run, exact_budget(run));
        status = NP_ATTEMPT(&attempt,
                            np_trees_by_determinants(network, grades, run, NULL, lower, upper));
        *guarantee = NEARPATH_EXACT;
    }
    if (method == NEARPATH_METHOD_EXACT || !np_may_retry(run, status)) {
        return status;
    }
    *guarantee = NEARPATH_CERTIFIED;
    status =
        grades ? leave_to_the_plan(run) : np_laplacian_total_shares(network, run, lower, upper);
    return status || are_within(lower, upper, network->edge_count, run->options.eps)
               ? status
               : leave_to_the_plan(run);
}

/* Moves the shares of the tight edges to their places, none of which is an earlier one. */
static void scatter(const np_ties *ties, uint32_t edge_count, double *shares) {
    for (uint32_t edge = edge_count, place = ties->network.edge_count; edge-- > 0;) {
        shares[edge] = place > 0 && ties->edges[place - 1] == edge ? shares[--place] : 0;
    }
}

nearpath_status np_trees_unweighted_shares(const np_problem *problem, np_run *run, double *lower,
                                           double *upper, nearpath_guarantee *guarantee) {
    np_scratch scratch = {.run = run};
    np_ties ties = {0};
    np_interval total;
    np_interval_init(&total);
    bool unlimited = np_is_unlimited(problem);
    nearpath_status status = unlimited ? np_trees_bound_by_degrees(problem, run, &total)
                                       : np_ties_find(problem, &scratch, &ties);
    const np_problem *network = unlimited && total.upper.mantissa > 0 ? problem : &ties.network;
    *guarantee = NEARPATH_EXACT;
    if (!status && network->vertex_count > 0) {
        status = share_all(network, ties.grades, run, lower, upper, guarantee);
    }
    if (!status && network != problem) {
        scatter(&ties, problem->edge_count, lower);
        scatter(&ties, problem->edge_count, upper);
    }
    np_interval_clear(&total);
    np_scratch_release(&scratch);
    return status;
}
