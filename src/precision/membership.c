#include "precision/membership.h"

#include <string.h>

/* The limbs of a sum of decimals whose exponents span the whole range, twice over. */
enum { RATIONAL_BYTES = 8192 };

static bool is_blurred(const np_criterion *criterion) {
    return criterion->sure_floor != criterion->floor || criterion->sure_slack != criterion->slack;
}

/* Sets best[v] from its predecessors, and claims its memory. */
static nearpath_status settle_vertex(const np_problem *problem, const np_asked_criterion *asked,
                                     uint32_t v, np_run *run, mpq_t *best, bool *known) {
    mpq_t length;
    mpq_init(length);
    nearpath_status status = NEARPATH_OK;
    for (uint32_t e = problem->first[v]; !status && *known && e < problem->first[v + 1]; e++) {
        mpq_set(length, best[problem->tail[e]]);
        *known = np_add_typed_weight(problem, asked->weight, e, length);
        if (e == problem->first[v] || (mpq_cmp(length, best[v]) > 0) == asked->longest) {
            mpq_swap(length, best[v]);
        }
        status = np_run_spend(run, 1000);
    }
    mpq_clear(length);
    return status;
}

static size_t bytes_of(const mpq_t value) {
    return 64 + 2 * sizeof(mp_limb_t) * (mpz_size(mpq_numref(value)) + mpz_size(mpq_denref(value)));
}

/* The best length of the problem's paths by the weights as typed. */
static nearpath_status typed_best(const np_problem *problem, const np_asked_criterion *asked,
                                  np_run *run, mpq_t optimum, bool *known) {
    mpq_t *best = np_run_array(run, problem->vertex_count, sizeof *best);
    if (!best) {
        return np_run_refused(run);
    }
    nearpath_status status = NEARPATH_OK;
    size_t claimed = 0;
    uint32_t made = 0;
    while (!status && *known && made < problem->vertex_count) {
        if (!np_run_claim(run, RATIONAL_BYTES)) {
            status = np_run_refused(run);
            break;
        }
        mpq_init(best[made]);
        status = settle_vertex(problem, asked, made, run, best, known);
        mpq_set(optimum, best[made]);
        size_t used = bytes_of(best[made]) < RATIONAL_BYTES ? bytes_of(best[made]) : RATIONAL_BYTES;
        np_run_unclaim(run, RATIONAL_BYTES - used);
        claimed += used;
        made++;
    }
    while (made > 0) {
        mpq_clear(best[--made]);
    }
    np_run_unclaim(run, claimed);
    np_run_free(run, best);
    return status;
}

/* Other limits may have removed the optimal path from the query's problem, so this makes one that
 * holds only the paths that may be optimal. */
static nearpath_status typed_optimum(const nearpath_query *query, size_t criterion, np_run *run,
                                     mpq_t optimum, bool *known) {
    nearpath_query optimal = *query;
    for (size_t c = 0; c < optimal.criterion_count; c++) {
        memset(optimal.criteria[c].has, 0, sizeof optimal.criteria[c].has);
    }
    np_asked_criterion *asked = &optimal.criteria[criterion];
    asked->has[NEARPATH_WITHIN] = true;
    asked->limit[NEARPATH_WITHIN] = nearpath_integer(0);
    if (query->family) {
        *known = false;
        return NEARPATH_OK;
    }
    np_problem problem = {0};
    nearpath_status status = np_normalise(&optimal, NP_BEST_FIRST, run, &problem, NULL);
    if (!status) {
        status = typed_best(&problem, asked, run, optimum, known);
    }
    np_problem_release(&problem, run);
    return status;
}

static void add_within(np_typed_limits *limits, const np_asked_criterion *asked, mpq_t optimum) {
    mpq_t limit;
    mpq_init(limit);
    np_number_to_mpq(limit, asked->limit[NEARPATH_WITHIN]);
    if (asked->percent) {
        mpq_mul(limit, limit, optimum);
        mpq_abs(limit, limit);
        mpz_mul_ui(mpq_denref(limit), mpq_denref(limit), 100);
        mpq_canonicalize(limit);
    }
    (asked->longest ? mpq_sub : mpq_add)(limit, optimum, limit);
    bool *has = asked->longest ? &limits->has_min : &limits->has_max;
    mpq_ptr held = asked->longest ? limits->min : limits->max;
    if (!*has || (mpq_cmp(limit, held) > 0) == asked->longest) {
        mpq_set(held, limit);
    }
    *has = true;
    mpq_clear(limit);
}

static nearpath_status read_limits(np_typed_limits *limits, const nearpath_query *query,
                                   size_t criterion, np_run *run) {
    const np_asked_criterion *asked = &query->criteria[criterion];
    limits->known = true;
    limits->weight = asked->weight;
    limits->has_min = asked->has[NEARPATH_MIN];
    limits->has_max = asked->has[NEARPATH_MAX];
    np_number_to_mpq(limits->min, asked->limit[NEARPATH_MIN]);
    np_number_to_mpq(limits->max, asked->limit[NEARPATH_MAX]);
    if (!asked->has[NEARPATH_WITHIN]) {
        return NEARPATH_OK;
    }
    mpq_t optimum;
    mpq_init(optimum);
    nearpath_status status = typed_optimum(query, criterion, run, optimum, &limits->known);
    add_within(limits, asked, optimum);
    mpq_clear(optimum);
    return status;
}

nearpath_status np_limit_check_start(np_limit_check *judge, const nearpath_query *query,
                                     const np_problem *problem, np_run *run) {
    for (size_t c = 0; problem->vertex_count > 0 && c < problem->criterion_count; c++) {
        if (is_blurred(&problem->criteria[c])) {
            judge->problem = problem;
        }
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t c = 0; judge->problem && c < problem->criterion_count; c++) {
        mpq_inits(judge->limits[c].min, judge->limits[c].max, NULL);
        if (!status && is_blurred(&problem->criteria[c])) {
            status = read_limits(&judge->limits[c], query, c, run);
        }
    }
    return status;
}

void np_limit_check_release(np_limit_check *judge) {
    for (size_t c = 0; judge->problem && c < judge->problem->criterion_count; c++) {
        mpq_clears(judge->limits[c].min, judge->limits[c].max, NULL);
    }
    judge->problem = NULL;
}

static np_membership judge_as_typed(const np_problem *problem, const np_typed_limits *limits,
                                    np_route route) {
    np_membership verdict = NP_UNDECIDED;
    mpq_t length;
    mpq_init(length);
    if (limits->known && np_route_typed_length(problem, limits->weight, route, length)) {
        bool fails = (limits->has_min && mpq_cmp(length, limits->min) < 0) ||
                     (limits->has_max && mpq_cmp(length, limits->max) > 0);
        verdict = fails ? NP_FAILS : NP_MEETS;
    }
    mpq_clear(length);
    return verdict;
}

np_membership np_limit_check_route(const np_limit_check *judge, np_route route) {
    const np_problem *problem = judge->problem;
    np_membership verdict = NP_MEETS;
    for (size_t c = 0; problem && verdict != NP_FAILS && c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        np_length length = np_route_length(problem, c, route);
        if (length < criterion->sure_floor || length > criterion->sure_slack) {
            np_membership typed = judge_as_typed(problem, &judge->limits[c], route);
            verdict = typed == NP_MEETS ? verdict : typed;
        }
    }
    return verdict;
}

nearpath_status np_limit_check_next(const np_limit_check *judge, np_ranking *ranking, np_run *run,
                                    np_route *route) {
    nearpath_status status = ranking->next(ranking, run, route);
    while (!status && route->count > 0 && np_limit_check_route(judge, *route) == NP_FAILS) {
        status = np_run_spend(run, 500.0 * route->count);
        if (!status) {
            status = ranking->next(ranking, run, route);
        }
    }
    return status;
}
