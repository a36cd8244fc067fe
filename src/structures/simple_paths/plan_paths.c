/* Chooses the route for the calls about single paths: listing, drawing, and the shares of edges. */
#include "base/attempt.h"
#include "base/error.h"
#include "planning/shares.h"
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/listing.h"
#include "structures/simple_paths/sampler.h"
#include "structures/simple_paths/search.h"

/* Whether the listing has to pass over paths that fail some other condition. */
static bool needs_filter(const np_problem *problem) {
    bool filters = problem->via != NULL;
    for (size_t c = 0; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        filters |= criterion->floor > 0 || (c > 0 && criterion->slack < criterion->longest);
    }
    return filters;
}

static nearpath_status rank(np_corridor *corridor, np_run *run, np_ranking **ranking) {
    const np_problem *problem = &corridor->problem;
    bool lists = corridor->node_count == 0 || corridor->excess[0].cuts;
    const np_diagram *diagram = NULL;
    nearpath_status status =
        corridor->node_count > 0 ? np_diagram_at_hand(corridor, run, &diagram) : NEARPATH_OK;
    if (!status && !diagram && corridor->node_count > 0 && (!lists || needs_filter(problem))) {
        double budget =
            problem->criteria[0].floor > 0 ? 30 * NP_WORK_SIMPLE_FIRST : NP_WORK_SIMPLE_FIRST;
        status = np_diagram_within(&corridor->problem, NP_WITHIN_SLACKS, lists ? budget : INFINITY,
                                   run, &diagram);
    }
    return status    ? status
           : diagram ? np_diagram_rank(diagram, problem, run, ranking)
           : lists   ? np_rank_simple_paths(corridor, run, ranking)
                     : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                               "where a cycle improves the length, listing simple paths takes a "
                                 "frontier-based search, and this graph is too wide for one");
}

nearpath_status np_simple_rank(const np_problem *problem, np_run *run, np_ranking **ranking) {
    np_corridor corridor;
    *ranking = NULL;
    nearpath_status status = np_corridor_make(problem, run, &corridor);
    status = status ? status : rank(&corridor, run, ranking);
    np_corridor_release(&corridor, run);
    return status;
}

typedef struct choice {
    np_corridor corridor;
    np_walk_memory memory;
    np_refinement refinement;
    np_walk_goal goal;
    double search_cost, patience;
    np_sampler *sampler;
    bool done; /* there is a sampler, or no path qualifies */
} choice;

/* Any method but sampling leaves the choice of a sampler for the diagram to its planner. */
static nearpath_status use_diagram(choice *self, const np_diagram *diagram, double budget,
                                   np_run *run) {
    np_attempt attempt = np_attempt_within(run, budget);
    nearpath_status status =
        NP_ATTEMPT(&attempt, np_diagram_sampler(diagram, &self->corridor.problem, self->goal.draws,
                                                run, &self->sampler));
    self->done = !status;
    return isfinite(budget) ? np_optional(run, status) : status;
}

static nearpath_status try_certain_samplers(choice *self, double budget, np_run *run) {
    nearpath_status status = NEARPATH_OK;
    if (np_method_allows(run, NEARPATH_METHOD_EXACT) && self->search_cost < budget &&
        self->corridor.excess[0].cuts) {
        np_limit_check all = {0};
        np_attempt attempt = np_attempt_within(run, budget);
        status = NP_ATTEMPT(&attempt,
                            np_listed_sampler(&self->corridor.problem, &all, run, &self->sampler));
        self->done = !status;
        self->search_cost = attempt.wanted > 0 ? self->search_cost : INFINITY;
        status = np_optional(run, status);
    }
    const np_diagram *diagram = NULL;
    if (!status && !self->done && np_method_allows_diagram(run)) {
        status =
            np_diagram_within(&self->corridor.problem, NP_WITHIN_SLACKS, budget, run, &diagram);
    }
    bool last = run->options.method != NEARPATH_METHOD_AUTO || budget >= self->patience;
    return diagram ? use_diagram(self, diagram, last ? INFINITY : 4 * budget, run) : status;
}

static nearpath_status try_walks(choice *self, double budget, np_run *run) {
    np_refinement *refinement = &self->refinement;
    nearpath_status status = np_refine(refinement, self->goal, budget, self->patience, run);
    if (status || !refinement->table.entries) {
        return status;
    }
    self->done = refinement->table.total.mantissa == 0;
    if (self->done || (np_goal_work(refinement, self->goal) > 4 * budget &&
                       (budget < self->patience ||
                        np_goal_work(refinement, (np_walk_goal){.draws = 64}) > budget))) {
        return NEARPATH_OK;
    }
    status = np_walk_sampler(refinement, &self->corridor, budget, run, &self->sampler);
    self->done = !status;
    return np_optional(run, status);
}

static nearpath_status choose_sampler(choice *self, np_run *run) {
    const np_diagram *diagram = NULL;
    nearpath_status status = np_method_allows_diagram(run)
                                 ? np_diagram_at_hand(&self->corridor, run, &diagram)
                                 : NEARPATH_OK;
    if (diagram) {
        return use_diagram(self, diagram, INFINITY, run);
    }
    status = status ? status : np_search_cost(&self->corridor, run, &self->search_cost);
    for (double budget = NP_WORK_SIMPLE_FIRST; !status && !self->done;) {
        status = try_certain_samplers(self, budget, run);
        if (!status && !self->done && np_method_allows(run, NEARPATH_METHOD_SAMPLING)) {
            status = try_walks(self, budget < self->patience ? 4 * budget : budget, run);
        }
        if (!status && !self->done) {
            status = budget < self->patience ? np_run_spend(run, 0) : NEARPATH_GAVE_UP;
        }
        budget = fmin(4 * budget, self->patience);
    }
    return status;
}

nearpath_status np_simple_sampler(const np_problem *problem, double wanted, np_run *run,
                                  np_sampler **sampler) {
    choice self = {.goal = {.draws = wanted},
                   .patience = np_patience(run, NP_WORK_SIMPLE_PATIENCE)};
    self.refinement = (np_refinement){.corridor = &self.corridor, .memory = &self.memory};
    nearpath_status status = np_corridor_make(problem, run, &self.corridor);
    if (!status && self.corridor.node_count > 0) {
        status = choose_sampler(&self, run);
    }
    *sampler = self.sampler;
    np_refinement_release(&self.refinement, run);
    np_walk_memory_release(&self.memory, run);
    np_corridor_release(&self.corridor, run);
    return status;
}

/* The exact routes get about half of what sampling the shares would cost at best. */
static nearpath_status share(const np_corridor *corridor, np_run *run, double *lower, double *upper,
                             nearpath_guarantee *guarantee) {
    const np_problem *problem = &corridor->problem;
    double steps = 2 * sqrt(corridor->node_count);
    double most = run->options.method == NEARPATH_METHOD_AUTO
                      ? fmax(np_shares_paths_needed(problem, run) * steps * NP_COST_WALK_STEP / 2,
                             4 * NP_WORK_SIMPLE_FIRST)
                      : np_patience(run, NP_WORK_SIMPLE_PATIENCE);
    const np_diagram *diagram = NULL;
    double cost = INFINITY;
    nearpath_status status = np_diagram_at_hand(corridor, run, &diagram);
    status = status || diagram ? status : np_search_cost(corridor, run, &cost);
    for (double budget = 0; !status && !diagram && budget < most;) {
        budget = fmin(fmax(8 * budget, NP_WORK_SIMPLE_FIRST), most);
        if (cost < budget && np_method_allows(run, NEARPATH_METHOD_EXACT)) {
            np_attempt attempt = np_attempt_within(run, budget);
            status = NP_ATTEMPT(&attempt, np_search_shares(corridor, run, lower, upper));
            if (!np_may_retry(run, status)) {
                return status;
            }
        }
        status = np_diagram_within(&corridor->problem, NP_WITHIN_SLACKS, budget / 2, run, &diagram);
    }
    return status    ? status
           : diagram ? np_diagram_shares(diagram, problem, run, lower, upper, guarantee)
                     : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                               "the simple paths are too many to visit, and the graph is too wide "
                               "for a frontier-based search; use the method auto");
}

nearpath_status np_simple_shares(const np_problem *problem, np_run *run, double *lower,
                                 double *upper, nearpath_guarantee *guarantee) {
    np_corridor corridor;
    *guarantee = NEARPATH_EXACT;
    nearpath_status status = np_corridor_make(problem, run, &corridor);
    if (!status && corridor.node_count > 0) {
        status = share(&corridor, run, lower, upper, guarantee);
    }
    for (uint32_t edge = 0; !status && corridor.node_count == 0 && edge < problem->edge_count;
         edge++) {
        lower[edge] = upper[edge] = 0;
    }
    np_corridor_release(&corridor, run);
    return status;
}
