#include "precision/membership.h"

#include "base/costs.h"
#include "graph/layout.h"

/* Other limits may have removed the optimal path from the query's problem, so this makes one that
 * holds only the paths that may be optimal. */
static nearpath_status find_optimum(const nearpath_query *query, size_t criterion, np_run *run,
                                    np_criterion_summary *typed) {
    nearpath_query optimal = np_query_unlimited(query);
    np_asked_criterion *asked = &optimal.criteria[criterion];
    asked->has[NEARPATH_WITHIN] = true;
    np_problem problem = {0};
    np_summary summary;
    np_summary_init(&summary, query);
    nearpath_status status = np_normalise(&optimal, NP_BEST_FIRST, run, &problem, &summary);
    np_criterion_summary *found = &summary.criteria[criterion];
    if (!status && !problem.family && problem.criteria[criterion].margin > 0) {
        status = np_exact_extremes(&problem, asked->weight, run, found->extremes);
    }
    np_criterion_summary blank = *typed;
    *typed = *found;
    *found = blank;
    np_summary_clear(&summary);
    np_problem_release(&problem, run);
    return status;
}

nearpath_status np_limit_check_start(np_limit_check *check, const nearpath_query *query,
                                     const np_problem *problem, np_run *run) {
    nearpath_status status = NEARPATH_OK;
    for (size_t c = 0; !status && problem->vertex_count > 0 && c < problem->criterion_count; c++) {
        const np_asked_criterion *asked = &query->criteria[c];
        if (!np_is_blurred(&problem->criteria[c])) {
            continue;
        }
        if (!check->problem) {
            check->problem = problem;
            np_summary_init(&check->typed, query);
        }
        check->weights[c] = asked->weight;
        if (asked->has[NEARPATH_WITHIN]) {
            status = find_optimum(query, c, run, &check->typed.criteria[c]);
        }
        np_resolve_limits(asked, &check->typed.criteria[c]);
    }
    return status;
}

void np_limit_check_release(np_limit_check *check) {
    if (check->problem) {
        np_summary_clear(&check->typed);
    }
    check->problem = NULL;
}

/* Whether a length is at most another. */
static np_membership at_most(const np_enclosure *a, const np_enclosure *b) {
    return mpq_cmp(a->high, b->low) <= 0  ? NP_MEETS
           : mpq_cmp(a->low, b->high) > 0 ? NP_FAILS
                                          : NP_UNDECIDED;
}

static np_membership both(np_membership a, np_membership b) {
    return a == NP_FAILS || b == NP_MEETS ? a : b;
}

static np_membership check_as_typed(const np_limit_check *check, size_t criterion, np_route route) {
    const np_criterion_summary *typed = &check->typed.criteria[criterion];
    const np_enclosure *limits = typed->limits;
    np_enclosure length;
    np_enclosure_init(&length);
    np_route_enclose(check->problem, check->weights[criterion], route, &length);
    np_membership membership =
        both(typed->has[NEARPATH_MAX] ? at_most(&length, &limits[NEARPATH_MAX]) : NP_MEETS,
             typed->has[NEARPATH_MIN] ? at_most(&limits[NEARPATH_MIN], &length) : NP_MEETS);
    np_enclosure_clear(&length);
    return membership;
}

np_membership np_limit_check_route(const np_limit_check *check, np_route route) {
    const np_problem *problem = check->problem;
    np_membership membership = NP_MEETS;
    for (size_t c = 0; problem && membership != NP_FAILS && c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        np_length length = np_route_length(problem, c, route);
        if (length < criterion->sure_floor || length > criterion->sure_slack) {
            membership = both(membership, check_as_typed(check, c, route));
        }
    }
    return membership;
}

nearpath_status np_limit_check_next(const np_limit_check *check, np_ranking *ranking, np_run *run,
                                    np_route *route) {
    nearpath_status status = ranking->next(ranking, run, route);
    while (!status && route->count > 0 && np_limit_check_route(check, *route) == NP_FAILS) {
        status = np_run_spend(run, NP_COST_REJECTED_EDGE * route->count);
        if (!status) {
            status = ranking->next(ranking, run, route);
        }
    }
    return status;
}
