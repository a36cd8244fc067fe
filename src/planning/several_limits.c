/* The planner for two or more limits. No engine is sure to converge here, so each gets a bounded
 * share of the work: first the certified ones under growing budgets, then sampling, and, if that
 * finds too few paths, the tables once more, since few paths are what they are best at. */
#include <math.h>

#include "base/error.h"
#include "engines/sampling/sampling.h"
#include "engines/tilt/chernoff.h"
#include "graph/redundant.h"
#include "planning/budget.h"
#include "planning/planner.h"

enum { EXACT, SPECTRAL, STAIRCASE, ENGINE_COUNT };

/* Work that nobody notices; the most for an engine that may well be hopeless, before sampling has
 * been tried; the most for a certificate that is in sight; and the most for sampling. */
static const double unnoticed = 4e7, speculative = 3e8, affordable = 1e10, sampling_work = 2e11;

typedef struct plan {
    const np_problem *problem;
    np_run *run;
    np_interval *interval;
    np_covariance spread;
    double exact_cost;           /* an estimate, on the high side */
    double needed[ENGINE_COUNT]; /* what each engine is known to need, at least */
    double delta;                /* for the staircase's next try */
    bool short_of_memory;
} plan;

static bool is_done(const plan *work) {
    return np_interval_converged(work->interval, work->run->options.eps);
}

/* Turns a status after which something else may be tried into NEARPATH_OK. A rank that is refused
 * memory must stop, since the others do not know. */
static nearpath_status excuse(plan *work, nearpath_status status) {
    bool refused = status == NEARPATH_MEMORY_LIMIT && work->run->options.ranks == 1;
    work->short_of_memory |= refused;
    return refused || status == NEARPATH_GAVE_UP ? NEARPATH_OK : status;
}

static nearpath_status plan_one(const np_problem *problem, np_run *run, np_interval *interval) {
    const np_criterion *only = &problem->criteria[0];
    return only->floor > 0 ? np_plan_window(problem, run, interval)
                           : np_plan_curve(problem, run, (np_curve){1, &only->slack, interval});
}

/* ---- One limit at a time ---- */

/* Adds a bound on the mass that meets the limits of `kept` and has the other length in a range. */
static nearpath_status add_strays(const plan *work, size_t kept, size_t other, np_length floor,
                                  np_length slack, np_bound *strays) {
    if (floor > slack) {
        return NEARPATH_OK;
    }
    np_problem view = *work->problem;
    view.criteria[0] = work->problem->criteria[kept];
    view.criteria[1] = work->problem->criteria[other];
    view.criteria[1].floor = floor;
    view.criteria[1].slack = slack;
    view.criterion_count = 2;
    np_covariance spread;
    np_interval found;
    np_interval_init(&found);
    nearpath_status status = np_chernoff_bounds(&view, work->run, &spread, &found);
    *strays = np_bound_add(*strays, found.upper, NP_UP);
    np_interval_clear(&found);
    return status;
}

/* Bounds the mass that meets the limits of one criterion but not all the others. */
static nearpath_status bound_strays(const plan *work, size_t kept, np_bound *strays) {
    const np_problem *problem = work->problem;
    *strays = np_bound_make(0, 0);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        const np_criterion *other = &problem->criteria[i];
        if (i != kept) {
            status = add_strays(work, kept, i, other->slack + 1, other->longest, strays);
            status = status ? status : add_strays(work, kept, i, 0, other->floor - 1, strays);
        }
    }
    return status;
}

/* The count under one criterion alone is an upper bound and, less the strays, a lower one. */
static nearpath_status count_alone(plan *work, size_t kept, np_bound strays, double eps,
                                   double budget) {
    np_run *run = work->run;
    np_problem view = *work->problem;
    view.criteria[0] = view.criteria[kept];
    view.criterion_count = 1;
    np_interval alone;
    np_interval_init(&alone);
    double asked = run->options.eps;
    double outer = np_budget_begin(run, budget);
    run->options.eps = eps;
    nearpath_status status = plan_one(&view, run, &alone);
    run->options.eps = asked;
    run->work_limit = outer;
    if (alone.guarantee == NEARPATH_EXACT && strays.mantissa == 0) {
        np_interval_copy(work->interval, &alone);
    }
    np_narrow_count(work->problem, np_bound_subtract(alone.lower, strays, NP_DOWN), alone.upper,
                    alone.method, work->interval);
    np_interval_clear(&alone);
    return excuse(work, status);
}

/* Where the best tilt leans on one criterion only, the others may hardly matter. */
static nearpath_status try_dominant(plan *work) {
    size_t leaned_on = 0;
    size_t kept = 0;
    for (size_t i = 0; i < work->problem->criterion_count; i++) {
        leaned_on += work->spread.rates[i] != 0;
        kept = work->spread.rates[i] != 0 ? i : kept;
    }
    if (leaned_on > 1) {
        return NEARPATH_OK;
    }
    np_bound strays;
    nearpath_status status = bound_strays(work, kept, &strays);
    double eps = work->run->options.eps;
    np_bound tolerable = np_bound_scale(work->interval->upper, fmin(eps, 1) / 2, NP_DOWN);
    if (status || np_bound_compare(strays, tolerable) > 0) {
        return excuse(work, status);
    }
    return strays.mantissa == 0 ? count_alone(work, kept, strays, eps, INFINITY)
                                : count_alone(work, kept, strays, eps / 2, affordable);
}

/* ---- The engines in turn ---- */

/* Thinning is worth most on the criterion with the most lengths, which therefore goes last. */
static nearpath_status run_staircase(const plan *work) {
    np_problem view = *work->problem;
    np_criterion *last = &view.criteria[view.criterion_count - 1];
    for (np_criterion *other = view.criteria; other < last; other++) {
        if (other->floor == 0 && (other->slack > last->slack || last->floor > 0)) {
            np_criterion moved = *last;
            *last = *other;
            *other = moved;
        }
    }
    double asked = work->run->options.delta;
    work->run->options.delta = work->delta;
    nearpath_status status = np_staircase_several(&view, work->run, work->interval);
    work->run->options.delta = asked;
    return status;
}

static nearpath_status attempt(plan *work, int engine, double budget) {
    np_run *run = work->run;
    if (is_done(work) || work->needed[engine] > fmin(budget, run->work_limit - run->work)) {
        return NEARPATH_OK;
    }
    double began = run->work;
    double outer = np_budget_begin(run, budget);
    run->work_wanted = 0;
    nearpath_status status = engine == EXACT ? np_exact_count(work->problem, run, work->interval)
                             : engine == SPECTRAL
                                 ? np_spectral_pair(work->problem, run, work->interval)
                                 : run_staircase(work);
    run->work_limit = outer;
    bool gave_up = status == NEARPATH_GAVE_UP;
    work->needed[engine] = INFINITY;
    if (gave_up && run->work_wanted > 0) {
        work->needed[engine] = fmax(run->work_wanted - began, 2 * budget);
    } else if (gave_up && engine == STAIRCASE && work->delta > 0) {
        work->needed[engine] = 2 * (run->work - began);
        work->delta = work->delta > 1e-9 ? work->delta / 32 : 0;
    }
    return excuse(work, status);
}

static nearpath_status try_tables(plan *work, double budget) {
    nearpath_status status = attempt(work, EXACT, budget);
    for (double delta = INFINITY; !status && work->delta < delta;) {
        delta = work->delta;
        status = attempt(work, STAIRCASE, budget / 2);
    }
    return status;
}

/* Ties can make tables far smaller than any estimate, so they always get a share of what the
 * spectral engine would take. That engine learns its cost from a small budget. */
static nearpath_status try_certified(plan *work, double most) {
    double small = fmin(unnoticed + 1000.0 * work->problem->edge_count, most);
    nearpath_status status = attempt(work, EXACT, small / 8);
    if (!status) {
        status = attempt(work, SPECTRAL, small);
    }
    bool exact_in_sight = work->exact_cost <= most;
    if (!status && exact_in_sight && work->exact_cost <= 2 * work->needed[SPECTRAL]) {
        status = attempt(work, EXACT, 2 * work->exact_cost);
    }
    if (!status) {
        status = try_tables(work, fmin(fmin(speculative, most / 4), work->needed[SPECTRAL] / 8));
    }
    if (!status) {
        status = attempt(work, SPECTRAL, most);
    }
    if (!status && exact_in_sight) {
        status = attempt(work, EXACT, 2 * work->exact_cost);
    }
    return status ? status : try_tables(work, fmin(speculative, most / 4));
}

static nearpath_status try_sampling(plan *work) {
    np_run *run = work->run;
    double outer = np_budget_begin(run, fmax(sampling_work, np_timed_work(run)));
    /* A time limit must not all go to sampling that finds nothing. */
    double seconds = run->options.seconds;
    run->options.seconds = 0;
    nearpath_status status =
        np_sampling_count_at(work->problem, work->spread.rates, run, work->interval);
    run->options.seconds = seconds;
    run->work_limit = outer;
    return excuse(work, status);
}

static nearpath_status last_resort(plan *work) {
    np_run *run = work->run;
    nearpath_status status = NEARPATH_OK;
    size_t count = work->problem->criterion_count;
    for (size_t i = 0; !status && !is_done(work) && i < count; i++) {
        status = count_alone(work, i, np_bound_make(INFINITY, 0), 0.25, speculative);
    }
    double most = fmax(affordable / 2, np_timed_work(run));
    for (double budget = speculative; !status && !is_done(work) && budget < most;) {
        budget = fmin(4 * budget, most);
        status = try_tables(work, budget);
    }
    return status;
}

static bool suits_spectral(const np_problem *problem) {
    return problem->criterion_count == 2 && problem->criteria[0].floor == 0 &&
           problem->criteria[1].floor == 0;
}

static nearpath_status start(plan *work) {
    nearpath_status status = np_exact_cost(work->problem, work->problem->criteria[0].slack,
                                           work->run, &work->exact_cost);
    if (!status && work->exact_cost <= unnoticed) {
        status = attempt(work, EXACT, 4 * unnoticed);
    }
    if (!status && !is_done(work)) {
        status = np_chernoff_bounds(work->problem, work->run, &work->spread, work->interval);
    }
    return status;
}

static nearpath_status choose(const np_problem *problem, np_run *run, np_interval *interval) {
    plan work = {.problem = problem,
                 .run = run,
                 .interval = interval,
                 .needed = {[SPECTRAL] = suits_spectral(problem) ? 0 : INFINITY},
                 .delta = run->options.delta};
    nearpath_status status = start(&work);
    if (!status && !is_done(&work)) {
        status = try_dominant(&work);
    }
    if (!status && !is_done(&work)) {
        /* Under a limit on work or time, most of it is kept for sampling. */
        double timed = run->options.seconds > 0 ? np_timed_work(run) / 12 : INFINITY;
        status =
            try_certified(&work, fmin(fmin(affordable, timed), (run->work_limit - run->work) / 4));
    }
    if (!status && !is_done(&work)) {
        status = try_sampling(&work);
    }
    if (!status && !is_done(&work)) {
        status = last_resort(&work);
    }
    if (status || is_done(&work)) {
        return status;
    }
    if (work.short_of_memory) {
        return NP_FAIL(run->error, NEARPATH_MEMORY_LIMIT, "stopped at the memory limit");
    }
    return NP_FAIL(run->error, NEARPATH_GAVE_UP, "%s",
                   interval->lower.mantissa > 0
                       ? "no method can reach this precision in reasonable time"
                       : "no path was found that meets all the limits, and none can be ruled out");
}

/* ---- The way in ---- */

/* The staircase says nothing until it ends, so it too starts from the cheap bounds. */
static nearpath_status run_named(const np_problem *problem, np_run *run, np_interval *interval) {
    nearpath_method method = run->options.method;
    if (method == NEARPATH_METHOD_EXACT) {
        return np_exact_count(problem, run, interval);
    }
    if (method == NEARPATH_METHOD_SAMPLING) {
        return np_sampling_count(problem, run, interval);
    }
    np_covariance spread;
    nearpath_status status = np_chernoff_bounds(problem, run, &spread, interval);
    if (status || np_interval_converged(interval, run->options.eps)) {
        return status;
    }
    return method == NEARPATH_METHOD_SPECTRAL ? np_spectral_pair(problem, run, interval)
                                              : np_staircase_several(problem, run, interval);
}

static bool has_empty_range(const np_problem *problem) {
    bool empty = false;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        empty |= problem->criteria[i].floor > problem->criteria[i].slack;
    }
    return empty;
}

static nearpath_status plan_merged(const np_problem *view, np_run *run, np_interval *interval) {
    if (has_empty_range(view)) {
        np_interval_cap(interval, np_bound_make(0, 0));
        return NEARPATH_OK;
    }
    if (view->criterion_count == 1) {
        return plan_one(view, run, interval);
    }
    return run->options.method == NEARPATH_METHOD_AUTO ? choose(view, run, interval)
                                                       : run_named(view, run, interval);
}

nearpath_status np_plan_several(const np_problem *problem, np_run *run, np_interval *interval) {
    if (run->options.method == NEARPATH_METHOD_SPECTRAL && !suits_spectral(problem)) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the spectral method %s; use the method auto, exact, staircase or sampling",
                       problem->criterion_count > 2 ? "takes limits on two weights at most"
                                                    : "takes a window only on a single weight");
    }
    np_problem view = *problem;
    nearpath_status status = np_cap_by_total(problem, run, interval, 1);
    if (!status) {
        status = np_merge_redundant(&view, run);
    }
    if (!status) {
        status = plan_merged(&view, run, interval);
    }
    if (interval->method == NEARPATH_METHOD_AUTO) {
        /* The cheap bounds are those of the tilt, as the spectral engine's first are. */
        bool exact = interval->guarantee == NEARPATH_EXACT;
        interval->method = exact ? NEARPATH_METHOD_EXACT : NEARPATH_METHOD_SPECTRAL;
    }
    return status;
}
