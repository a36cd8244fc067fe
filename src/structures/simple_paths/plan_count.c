/* Chooses the route for a count, or for each point of a curve.
 *
 * The search and the diagram first get a small budget for all points at once. The points that stay
 * open are then taken in ascending order, each in rounds of growing budgets. A round refines the
 * table, whose pilot tells what sampling would cost. It then stakes about as much on the routes
 * that give certain bounds, and samples if they fail. */
#include "base/attempt.h"
#include "base/error.h"
#include "engines/tilt/chernoff.h"
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/estimator.h"
#include "structures/simple_paths/search.h"

/* The steps of the search for each path that it finds, roughly. */
static const double steps_per_path = 30;

typedef struct plan {
    np_problem view;
    np_run *run;
    np_curve open; /* from the first point that has not converged */
    size_t group;  /* the first so many of them share their walks, and the last of those leads */
    const np_interval *fresh; /* the first point that has been in no group */
    np_corridor whole;
    np_walk_memory memory;
    double patience;
    double risk;      /* of each point */
    double risk_uses; /* by the present group */
    /* The largest budgets under which these have failed; no looser limit is easier. */
    double search_failed, diagram_failed, whole_diagram_failed;
} plan;

/* The point that leads a group. */
typedef struct point {
    const np_corridor *corridor;
    np_refinement refinement;
    double search_cost;
    unsigned sampled_rounds; /* those of the refinement, when walks last gave rough bounds */
} point;

/* These parts of a point's risk sum to less than all of it. */
static double next_risk(plan *self) {
    self->risk_uses++;
    return self->risk / (self->risk_uses * (self->risk_uses + 1));
}

static bool has_converged(const plan *self, size_t index) {
    const np_options *options = &self->run->options;
    const np_interval *interval = &self->open.intervals[index];
    return options->method == NEARPATH_METHOD_EXACT ? interval->guarantee == NEARPATH_EXACT
                                                    : np_interval_converged(interval, options->eps);
}

static bool is_converged(const plan *self) { return has_converged(self, self->group - 1); }

static void skip(plan *self, size_t count) {
    self->open = (np_curve){self->open.count - count, self->open.limits + count,
                            self->open.intervals + count};
}

static void skip_converged(plan *self) {
    while (self->open.count > 0 && has_converged(self, 0)) {
        skip(self, 1);
    }
}

/* Limits this close together have nearly the same paths. */
static void choose_group(plan *self) {
    np_length reach = self->open.limits[0] + self->open.limits[0] / 64;
    self->group = 1;
    for (size_t i = 1; i < self->open.count && i < NP_MOST_SHARING && self->open.limits[i] <= reach;
         i++) {
        self->group = has_converged(self, i) ? self->group : i + 1;
    }
    const np_interval *end = self->open.intervals + self->group;
    self->risk_uses = self->open.intervals >= self->fresh ? 0 : self->risk_uses;
    self->fresh = end > self->fresh ? end : self->fresh;
}

static np_curve group_of(const plan *self) {
    return (np_curve){self->group, self->open.limits, self->open.intervals};
}

/* The count never falls as the limit grows. */
static void raise_lower_bound(np_interval *interval, const np_interval *tighter) {
    bool sampled = tighter->guarantee == NEARPATH_PROBABILISTIC;
    np_interval_narrow(interval, tighter->lower, np_bound_make(INFINITY, 0),
                       sampled ? NEARPATH_METHOD_SAMPLING : NEARPATH_METHOD_EXACT);
}

static void count_nothing(np_curve curve) {
    for (size_t i = 0; i < curve.count; i++) {
        np_interval_cap(&curve.intervals[i], np_bound_make(0, 0));
    }
}

/* Only floors and several limits may make the planners for DAGs sample, and those have one point.
 */
static nearpath_status count_on_diagram(plan *self, const np_diagram *diagram,
                                        const np_problem *view, np_curve curve, double budget) {
    np_run *run = self->run;
    np_attempt attempt = np_attempt_within(run, budget);
    const np_criterion *first = &view->criteria[0];
    if (view->criterion_count > 1 || first->floor > 0) {
        attempt.options.confidence = fmin(1 - next_risk(self), 1 - NP_ROUNDOFF);
        return NP_ATTEMPT(&attempt, np_diagram_count(diagram, view, run, curve.intervals));
    }
    return curve.limits[0] >= first->longest && curve.count == 1
               ? NP_ATTEMPT(&attempt, np_diagram_total(diagram, view, run, curve.intervals))
               : NP_ATTEMPT(&attempt, np_diagram_curve(diagram, view, run, curve));
}

/* A diagram stays in the cache, so a count on it that is too dear now can be tried again. */
static nearpath_status try_diagram(plan *self, const np_corridor *corridor, np_curve curve,
                                   double budget, double *failed) {
    np_run *run = self->run;
    if (!np_method_allows_diagram(run) || budget <= 1.5 * *failed) {
        return NEARPATH_OK;
    }
    const np_diagram *diagram = NULL;
    nearpath_status status =
        np_diagram_within(&corridor->problem, NP_WITHIN_SLACKS, budget, run, &diagram);
    if (!diagram) {
        *failed = budget >= np_patience(run, NP_WORK_SIMPLE_DIAGRAM) ? INFINITY : budget;
        return status;
    }
    bool last = run->options.method != NEARPATH_METHOD_AUTO || budget >= self->patience;
    budget = last ? INFINITY : 2 * budget * sqrt((double)curve.count);
    return np_optional(run, count_on_diagram(self, diagram, &corridor->problem, curve, budget));
}

static nearpath_status try_search(plan *self, const np_corridor *corridor, np_curve curve,
                                  double budget) {
    np_attempt attempt = np_attempt_within(self->run, budget);
    return np_optional(self->run,
                       NP_ATTEMPT(&attempt, np_search_curve(corridor, self->run, curve)));
}

/* Without masses, the search takes at least a step for each path that is known to exist. */
static double least_search_cost(const plan *self) {
    double paths = np_bound_to_double(self->open.intervals->lower, NP_DOWN);
    return self->view.mass ? 0 : NP_COST_SEARCH_STEP * paths;
}

static double foresee_search(const plan *self, const point *here) {
    const np_refinement *refinement = &here->refinement;
    np_bound estimate = np_bound_scale(refinement->table.total, refinement->pilot.weight, NP_DOWN);
    double paths = self->view.mass ? 0 : np_bound_to_double(estimate, NP_DOWN);
    return fmax(fmax(here->search_cost, least_search_cost(self)),
                NP_COST_SEARCH_STEP * steps_per_path * paths);
}

/* A diagram for one point suggests that one for all of them is within reach. */
static nearpath_status try_certain_routes(plan *self, const point *here, double stake) {
    nearpath_status status = NEARPATH_OK;
    if (np_method_allows(self->run, NEARPATH_METHOD_EXACT) && foresee_search(self, here) < stake &&
        stake > 1.5 * self->search_failed) {
        status = try_search(self, here->corridor, group_of(self), stake);
        self->search_failed = is_converged(self) ? self->search_failed : stake;
    }
    if (status || is_converged(self)) {
        return status;
    }
    stake = stake >= self->patience ? stake : stake / 4;
    status = try_diagram(self, here->corridor, group_of(self), stake, &self->diagram_failed);
    return !status && is_converged(self) && self->open.count > self->group
               ? try_diagram(self, &self->whole, self->open, stake * sqrt((double)self->open.count),
                             &self->whole_diagram_failed)
               : status;
}

static nearpath_status refine(plan *self, point *here, double budget) {
    np_refinement *refinement = &here->refinement;
    np_walk_goal goal = np_count_goal(self->run, self->risk / 2);
    nearpath_status status = np_refine(refinement, goal, budget, self->patience, self->run);
    for (size_t i = 0; refinement->table.entries && i < self->group; i++) {
        np_narrow_count(&self->view, np_bound_make(0, 0), np_walk_table_upper(&refinement->table),
                        NEARPATH_METHOD_AUTO, &self->open.intervals[i]);
    }
    return status;
}

/* Walks that cannot converge still give rough bounds, which is what a time limit would leave. */
static nearpath_status sample(plan *self, point *here, double need, double budget) {
    const np_refinement *refinement = &here->refinement;
    bool fresh = refinement->rounds > here->sampled_rounds;
    bool rough = fresh && (refinement->finished || budget > NP_WORK_SIMPLE_ROUGH / 4);
    if (!refinement->table.entries || (need > 4 * budget && !rough)) {
        return NEARPATH_OK;
    }
    double most = refinement->finished ? fmax(refinement->work, NP_WORK_SIMPLE_FIRST) : budget / 8;
    here->sampled_rounds = refinement->rounds;
    return np_count_by_walks(refinement, np_count_goal(self->run, next_risk(self)),
                             need > 4 * budget ? fmin(most, NP_WORK_SIMPLE_ROUGH)
                                               : fmin(budget + 3 * need, 2 * self->patience),
                             self->run, group_of(self));
}

static nearpath_status run_round(plan *self, point *here, double budget) {
    np_run *run = self->run;
    bool samples = np_method_allows(run, NEARPATH_METHOD_SAMPLING);
    nearpath_status status = samples ? refine(self, here, budget) : NEARPATH_OK;
    if (status || is_converged(self)) {
        return status;
    }
    double need = np_goal_work(&here->refinement, np_count_goal(run, self->risk / 2));
    need = need > 2 * self->patience ? INFINITY : need;
    status =
        try_certain_routes(self, here, need <= 4 * budget ? fmax(2 * need, budget / 4) : budget);
    return status || is_converged(self) ? status : sample(self, here, need, budget);
}

static nearpath_status count_group(plan *self, bool roughly);

/* The patience is too short for this count to look below itself in turn. */
static nearpath_status count_roughly(plan *self, np_length slack, bool *converged) {
    np_interval found;
    np_interval_init(&found);
    plan tighter = {.view = self->view,
                    .run = self->run,
                    .open = {1, &slack, &found},
                    .fresh = &found,
                    .patience = NP_WORK_SIMPLE_ROUGH / 4,
                    .risk = next_risk(self)};
    tighter.view.criteria[0].slack = slack;
    nearpath_status status = np_corridor_make(&tighter.view, self->run, &tighter.whole);
    status = status ? status : count_group(&tighter, false);
    *converged = status || is_converged(&tighter);
    raise_lower_bound(&self->open.intervals[self->group - 1], &found);
    np_corridor_release(&tighter.whole, self->run);
    np_walk_memory_release(&tighter.memory, self->run);
    np_interval_clear(&found);
    return status;
}

/* Where hardly a walk succeeded, the paths within a tighter limit are a far better lower bound. */
static nearpath_status bound_from_below(plan *self) {
    const np_interval *own = &self->open.intervals[self->group - 1];
    np_length slack = self->open.limits[self->group - 1];
    np_run *run = self->run;
    bool done = slack >= self->view.criteria[0].longest || np_interval_converged(own, 1e4) ||
                is_converged(self) || !np_method_allows(run, NEARPATH_METHOD_SAMPLING);
    np_attempt attempt = np_attempt_within(run, 2 * NP_WORK_SIMPLE_ROUGH);
    attempt.options.eps = 1;
    nearpath_status status = NEARPATH_OK;
    while (!status && !done && (slack /= 2) > self->view.criteria[0].floor) {
        status = NP_ATTEMPT(&attempt, count_roughly(self, slack, &done));
        attempt.budget -= attempt.spent;
    }
    return np_optional(run, status);
}

static nearpath_status run_rounds(plan *self, point *here) {
    nearpath_status status = np_search_cost(here->corridor, self->run, &here->search_cost);
    double budget = NP_WORK_SIMPLE_FIRST;
    while (!status && !is_converged(self) && budget < self->patience) {
        budget = 6 * budget < self->patience ? 4 * budget : self->patience;
        status = run_round(self, here, budget);
        if (!status && budget > NP_WORK_SIMPLE_ROUGH / 2 && budget <= 2 * NP_WORK_SIMPLE_ROUGH) {
            status = bound_from_below(self);
        }
        status = status || is_converged(self) ? status : np_run_spend(self->run, 0);
    }
    return status;
}

/* With `roughly`, only the first table's upper bound is wanted. */
static nearpath_status count_group(plan *self, bool roughly) {
    np_problem view = self->view;
    choose_group(self);
    view.criteria[0].slack = self->open.limits[self->group - 1];
    np_corridor own = {0};
    bool last = view.criteria[0].slack == self->view.criteria[0].slack;
    nearpath_status status = last ? NEARPATH_OK : np_corridor_make(&view, self->run, &own);
    point here = {.corridor = last ? &self->whole : &own};
    here.refinement = (np_refinement){.corridor = here.corridor, .memory = &self->memory};
    if (!status && here.corridor->node_count == 0) {
        count_nothing(group_of(self));
    } else if (!status) {
        status = roughly ? refine(self, &here, 0) : run_rounds(self, &here);
    }
    np_refinement_release(&here.refinement, self->run);
    np_corridor_release(&own, self->run);
    return status;
}

static nearpath_status bound_the_rest(plan *self) {
    nearpath_status status = NEARPATH_OK;
    np_walk_memory_release(&self->memory, self->run);
    while (!status && self->open.count > self->group) {
        skip(self, self->group);
        status = count_group(self, true);
        status = status ? status : np_run_spend(self->run, 0);
    }
    return status;
}

static nearpath_status give_up(plan *self) {
    np_run *run = self->run;
    nearpath_method method = run->options.method;
    bool samples = np_method_allows(run, NEARPATH_METHOD_SAMPLING);
    np_attempt attempt = np_attempt_within(run, NP_WORK_SIMPLE_ROUGH);
    nearpath_status status =
        samples ? np_optional(run, NP_ATTEMPT(&attempt, bound_the_rest(self))) : NEARPATH_OK;
    return status
               ? status
               : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                         "%s; a tighter limit would help%s, or a time limit to search for longer",
                         method == NEARPATH_METHOD_SAMPLING
                             ? "too few sampled walks are simple paths within the limits"
                         : method == NEARPATH_METHOD_AUTO
                             ? "the simple paths are too many to visit, the graph is too wide for "
                               "a frontier-based search, and too few sampled walks qualify"
                         : method == NEARPATH_METHOD_EXACT
                             ? "the simple paths are too many to visit, and a frontier-based "
                               "search could not count them exactly"
                             : "a frontier-based search could not count the simple paths by this "
                               "method",
                         samples ? ", or a larger eps" : ", or the method auto");
}

static nearpath_status try_all_points(plan *self) {
    np_run *run = self->run;
    double budget = NP_WORK_SIMPLE_FIRST * sqrt((double)self->open.count);
    nearpath_status status = NEARPATH_OK;
    skip_converged(self);
    if (self->open.count > 0 && np_method_allows(run, NEARPATH_METHOD_EXACT) &&
        least_search_cost(self) < budget) {
        status = try_search(self, &self->whole, self->open, budget);
        skip_converged(self);
    }
    return status || self->open.count == 0
               ? status
               : try_diagram(self, &self->whole, self->open, budget, &self->whole_diagram_failed);
}

static nearpath_status count_cyclic(plan *self) {
    nearpath_status status = try_all_points(self);
    for (skip_converged(self); !status && self->open.count > 0; skip_converged(self)) {
        status = count_group(self, false);
        if (!status && !is_converged(self)) {
            return give_up(self);
        }
    }
    return self->open.count == 0 && np_is_stop(status) ? NEARPATH_OK : status;
}

static nearpath_status count_open(plan *self) {
    np_run *run = self->run;
    const np_diagram *diagram = NULL;
    nearpath_status status = np_corridor_make(&self->view, run, &self->whole);
    if (!status && self->whole.node_count == 0) {
        count_nothing(self->open);
        return NEARPATH_OK;
    }
    if (!status && np_method_allows_diagram(run)) {
        status = np_diagram_at_hand(&self->whole, run, &diagram);
    }
    return status    ? status
           : diagram ? count_on_diagram(self, diagram, &self->view, self->open, INFINITY)
                     : count_cyclic(self);
}

static nearpath_status cap_by_total(const np_problem *view, np_run *run, np_curve curve) {
    np_interval total;
    np_interval_init(&total);
    nearpath_status status = isinf(curve.intervals[curve.count - 1].upper.mantissa)
                                 ? np_bound_simple_paths(view, run, &total)
                                 : NEARPATH_OK;
    for (size_t i = 0; i < curve.count; i++) {
        np_interval_cap(&curve.intervals[i], total.upper);
    }
    np_interval_clear(&total);
    return status;
}

/* The view's slack is the last limit. */
static nearpath_status count_points(const np_problem *view, np_run *run, np_curve curve) {
    plan self = {.view = *view,
                 .run = run,
                 .open = curve,
                 .fresh = curve.intervals,
                 .patience = np_patience(run, NP_WORK_SIMPLE_PATIENCE),
                 .risk = (1 - run->options.confidence) / (double)curve.count};
    nearpath_status status = cap_by_total(view, run, curve);
    status = status ? status : count_open(&self);
    for (size_t i = 1; status && i < curve.count; i++) {
        raise_lower_bound(&curve.intervals[i], &curve.intervals[i - 1]);
    }
    np_corridor_release(&self.whole, run);
    np_walk_memory_release(&self.memory, run);
    return status;
}

nearpath_status np_simple_count(const np_problem *problem, np_run *run, np_interval *interval) {
    return count_points(problem, run, (np_curve){1, &problem->criteria[0].slack, interval});
}

nearpath_status np_simple_curve(const np_problem *problem, np_run *run, np_curve curve) {
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = np_unlimited_view(problem, 0);
    view.criteria[0].slack = view.criteria[0].sure_slack = curve.limits[curve.count - 1];
    return count_points(&view, run, curve);
}

/* Without a cycle the bounds are close at once, and the diagram has the exact digits. */
nearpath_status np_simple_total(const np_problem *problem, np_run *run, np_interval *interval) {
    np_problem view = np_unlimited_view(problem, 0);
    nearpath_status status = np_bound_simple_paths(problem, run, interval);
    return status ? status : np_simple_count(&view, run, interval);
}
