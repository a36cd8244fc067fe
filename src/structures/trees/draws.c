/* The tasks that show the trees themselves: a ranking, a sampler, and the shares of the edges. */
#include "planning/draws.h"

#include "base/attempt.h"
#include "base/error.h"
#include "engines/laplacian/laplacian.h"
#include "planning/shares.h"
#include "structures/trees/costs.h"
#include "structures/trees/listing.h"
#include "structures/trees/plan.h"

/* ---- The ranking ---- */

static nearpath_status rank_by_frontier(const np_problem *problem, np_run *run,
                                        np_ranking **ranking) {
    const np_diagram *diagram = NULL;
    nearpath_status status = np_trees_diagram(problem, run, &diagram);
    return status ? status : np_diagram_rank(diagram, problem, run, ranking);
}

/* A floor or a further limit may put very many trees before the first that qualifies. The search of
 * a diagram passes over them faster. */
nearpath_status np_trees_ranking(const np_problem *problem, np_run *run, np_ranking **ranking) {
    nearpath_status status = np_trees_rank(problem, run, ranking);
    if (status || (problem->criterion_count == 1 && problem->criteria[0].floor == 0)) {
        return status;
    }
    np_attempt attempt =
        np_attempt_within(run, NP_WORK_TREES_FIRST + NP_COST_TREE_SETUP * problem->edge_count);
    status = NP_ATTEMPT(&attempt, np_trees_rank_prepare(*ranking, run));
    if (status != NEARPATH_GAVE_UP) {
        return status;
    }
    np_ranking *other = NULL;
    attempt = np_attempt_within(run, NP_WORK_TREES_EXACT);
    status = NP_ATTEMPT(&attempt, rank_by_frontier(problem, run, &other));
    np_ranking_free(status ? other : *ranking, run);
    *ranking = status ? *ranking : other;
    return np_optional(run, status);
}

/* ---- The sampler ---- */

/* The trial of the tilted sampler ends at so many trees. Its stream is used for nothing else. */
enum { TRIAL_TREES = 16 };
#define TRIAL_STREAM ((uint64_t)3 << 61)

typedef struct sampler_task {
    np_tree_task base;
    double wanted;
    np_sampler *sampler;
    np_sampler *tilted; /* made, but perhaps slower than another would be */
    double tilted_work; /* for the wanted trees */
} sampler_task;

static nearpath_status draw_by_listing(np_tree_task *task) {
    nearpath_status status = np_trees_afford_listing(task->problem, task->run);
    return status ? status
                  : np_listed_sampler(task->problem, &(np_limit_check){0}, task->run,
                                      &((sampler_task *)task)->sampler);
}

static nearpath_status draw_by_frontier(np_tree_task *task) {
    sampler_task *self = (sampler_task *)task;
    const np_diagram *diagram = NULL;
    nearpath_status status = np_trees_diagram(task->problem, task->run, &diagram);
    return status ? status
                  : np_diagram_sampler(diagram, task->problem, self->wanted, task->run,
                                       &self->sampler);
}

static nearpath_status try_out_tilted(sampler_task *self) {
    np_run *run = self->base.run;
    const np_sampler *tilted = self->tilted;
    uint32_t *edges = np_run_array(run, self->base.problem->depth, sizeof *edges);
    if (!edges) {
        return np_run_refused(run);
    }
    np_random random = np_random_stream(run->options.seed, TRIAL_STREAM);
    double work = 0;
    double trees = 0;
    do {
        trees += tilted->draw(tilted, &random, edges) > 0;
        work += tilted->work;
    } while (trees < TRIAL_TREES && work < NP_WORK_DRAW_BATCH);
    np_run_free(run, edges);
    self->tilted_work = tilted->bias < 1 ? self->wanted * work / fmax(trees, 0.25) : INFINITY;
    return np_run_spend(run, work);
}

/* The work of the draws to come counts against the budget, so that the plan weighs it. */
static nearpath_status draw_by_tilting(np_tree_task *task) {
    sampler_task *self = (sampler_task *)task;
    np_run *run = task->run;
    nearpath_status status = NEARPATH_OK;
    if (!self->tilted) {
        status = np_laplacian_sampler(task->problem, run, &self->tilted);
        status = status || !self->tilted ? status : try_out_tilted(self);
    }
    if (!status && isinf(self->tilted_work)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "no sampled tree met the limits");
    }
    return status ? status : np_run_afford(run, self->tilted_work);
}

nearpath_status np_trees_sampler(const np_problem *problem, double wanted, np_run *run,
                                 np_sampler **sampler) {
    nearpath_method method = run->options.method;
    *sampler = NULL;
    if (method == NEARPATH_METHOD_SPECTRAL) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the spectral method counts trees but cannot draw them; use the method "
                       "auto, exact or sampling");
    }
    /* Undoing the elimination is then exact, in that next to no draw is rejected. */
    if (method != NEARPATH_METHOD_STAIRCASE && np_is_unlimited(problem)) {
        return np_laplacian_sampler(problem, run, sampler);
    }
    sampler_task task = {.base = {problem, run,
                                  .by = {draw_by_listing, draw_by_frontier, NULL, draw_by_tilting},
                                  NP_WORK_CHEAP_SAMPLER, 0, NP_WORK_TREES_EXACT},
                         .wanted = wanted};
    np_attempt attempt = np_attempt_within(run, INFINITY);
    if (method == NEARPATH_METHOD_EXACT && np_admits_only_best(problem)) {
        attempt.options.method = NEARPATH_METHOD_AUTO;
    }
    nearpath_status status = NP_ATTEMPT(&attempt, np_plan_tree_task(&task.base));
    if (task.tilted && !task.sampler && isfinite(task.tilted_work) && !np_optional(run, status)) {
        *sampler = task.tilted;
        return NEARPATH_OK;
    }
    if (task.tilted) {
        task.tilted->release(task.tilted, run);
    }
    *sampler = task.sampler;
    return status;
}

/* ---- The shares ---- */

typedef struct shares_task {
    np_tree_task base;
    double *lower, *upper;
    nearpath_guarantee guarantee;
} shares_task;

static nearpath_status share_by_listing(np_tree_task *task) {
    shares_task *self = (shares_task *)task;
    self->guarantee = NEARPATH_EXACT;
    return np_trees_listed_shares(task->problem, task->run, self->lower, self->upper);
}

static nearpath_status share_by_frontier(np_tree_task *task) {
    shares_task *self = (shares_task *)task;
    const np_diagram *diagram = NULL;
    nearpath_status status = np_trees_diagram(task->problem, task->run, &diagram);
    return status ? status
                  : np_diagram_shares(diagram, task->problem, task->run, self->lower, self->upper,
                                      &self->guarantee);
}

static nearpath_status share_by_spectrum(np_tree_task *task) {
    shares_task *self = (shares_task *)task;
    self->guarantee = NEARPATH_CERTIFIED;
    return np_laplacian_shares(task->problem, task->run, self->lower, self->upper);
}

/* Listing and the frontier are worth about as much as the draws that they would spare. */
nearpath_status np_trees_shares(const np_problem *problem, np_run *run, double *lower,
                                double *upper, nearpath_guarantee *guarantee) {
    if (np_is_unlimited(problem) || np_admits_only_best(problem)) {
        nearpath_status status = np_trees_unweighted_shares(problem, run, lower, upper, guarantee);
        if (!np_may_retry(run, status)) {
            return status;
        }
    }
    double draws = np_shares_paths_needed(problem, run) * NP_COST_DRAWN_EDGE * problem->depth;
    double most = fmin(draws, NP_WORK_TREES_LAST);
    shares_task task = {.base = {problem, run,
                                 .by = {share_by_listing, share_by_frontier, share_by_spectrum},
                                 NP_WORK_CHEAP_SHARES, most, most},
                        .lower = lower,
                        .upper = upper};
    nearpath_status status = np_plan_tree_task(&task.base);
    *guarantee = task.guarantee;
    return status;
}
