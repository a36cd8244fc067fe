#include "structures/trees/plan.h"

#include "base/attempt.h"
#include "base/error.h"
#include "planning/curve.h"
#include "structures/trees/costs.h"

/* How the frontier's states multiply with each vertex of its width. This is a low guess, since a
 * tight slack prunes most states. */
#define FRONTIER_GROWTH 2.2

/* ---- The frontier ---- */

static void release_diagram(void *diagram, np_run *run) { np_diagram_free(diagram, run); }

static nearpath_status foresee_frontier(const np_problem *view, np_run *run) {
    uint32_t width = 0;
    nearpath_status status = np_frontier_width(view, run, &width);
    double work = NP_COST_FRONTIER_EDGE * view->edge_count * pow(FRONTIER_GROWTH, fmin(width, 100));
    return status ? status : np_run_afford(run, work);
}

nearpath_status np_trees_diagram(const np_problem *view, np_run *run, const np_diagram **diagram) {
    np_diagram *cached = view->cache->data;
    nearpath_status status = NEARPATH_OK;
    if (!np_diagram_serves(cached, view, NP_WITHIN_SLACKS)) {
        status = foresee_frontier(view, run);
        status = status ? status : np_diagram_search(view, NP_WITHIN_SLACKS, run, &cached);
        *view->cache = (np_family_cache){cached, release_diagram};
    }
    *diagram = cached;
    return status;
}

/* ---- The plan ---- */

typedef struct plan {
    np_tree_task *task;
    np_run *run;
    double
        cost[NP_TREE_METHODS]; /* the work that each should need; 0: untried; INFINITY: dropped */
    double setup;              /* linear passes, which every budget allows on top */
    double risky_tries;
    bool done;
    nearpath_status status; /* one that ends the plan */
    /* Why no method has converged: a lack of memory, or else the first to say that it cannot. */
    nearpath_status failure;
    nearpath_error reason;
} plan;

static bool is_worth_trying(const plan *self, np_tree_method method, double budget) {
    const np_run *run = self->run;
    double cost = self->cost[method];
    return !self->done && !self->status && isfinite(cost) && cost <= budget &&
           cost <= run->work_limit - run->work;
}

/* A method that ran out of budget is next expected to need what it asked for, and at least twice
 * that budget, so that its failures together cost about as much as its last try. */
static void learn(plan *self, np_tree_method method, const np_attempt *tried,
                  nearpath_status status) {
    self->done = status == NEARPATH_OK;
    self->status = np_optional(self->run, status);
    self->cost[method] = tried->wanted > 0 ? fmax(tried->wanted, 2 * tried->budget) : INFINITY;
    bool telling = status == NEARPATH_MEMORY_LIMIT
                       ? self->failure != NEARPATH_MEMORY_LIMIT
                       : !self->failure && tried->wanted == 0 && method >= NP_BY_SPECTRUM;
    if (status && telling && self->run->error) {
        self->failure = status;
        self->reason = *self->run->error;
    }
}

/* The planner for a diagram may sample too. The parts of the risk add up to 1, however many tries
 * there are. */
static void try_as(plan *self, np_tree_method method, nearpath_method engine, double budget) {
    if (!is_worth_trying(self, method, budget)) {
        return;
    }
    np_attempt attempt = np_attempt_within(self->run, budget + self->setup);
    attempt.options.method = engine;
    if (engine == NEARPATH_METHOD_AUTO && (method == NP_BY_FRONTIER || method == NP_BY_SAMPLING)) {
        self->risky_tries++;
        attempt.options.confidence = np_shared_confidence(
            attempt.options.confidence, self->risky_tries * (self->risky_tries + 1));
    }
    nearpath_status status = NP_ATTEMPT(&attempt, self->task->by[method](self->task));
    learn(self, method, &attempt, status);
}

static void try_method(plan *self, np_tree_method method, double budget) {
    try_as(self, method, self->run->options.method, budget);
}

/* Listing and the frontier take turns, each with a budget that the other's cost sets. */
static void try_exact_methods(plan *self, double most) {
    for (;;) {
        bool listing = self->cost[NP_BY_LISTING] <= self->cost[NP_BY_FRONTIER];
        np_tree_method cheaper = listing ? NP_BY_LISTING : NP_BY_FRONTIER;
        if (!is_worth_trying(self, cheaper, most)) {
            return;
        }
        double other = self->cost[listing ? NP_BY_FRONTIER : NP_BY_LISTING];
        try_method(self, cheaper, fmin(most, fmax(4 * other, NP_WORK_CHEAP_COUNT)));
    }
}

/* An approximate method has a budget only while an exact one may yet be cheaper. Each time that it
 * asks for more, the exact ones get a part of that first. */
static void try_approximate(plan *self, np_tree_method method, double most) {
    double least = (method == NP_BY_SAMPLING ? NP_WORK_TREES_PILOT : NP_WORK_TREES_FIRST) +
                   NP_COST_TREE_TILT * self->task->problem->edge_count;
    while (is_worth_trying(self, method, most)) {
        double frontier = self->cost[NP_BY_FRONTIER];
        double rival = fmin(self->cost[NP_BY_LISTING], frontier > 0 ? frontier : INFINITY);
        double budget = fmax(least, fmax(2 * self->cost[method], 8 * rival));
        try_method(self, method, rival > self->task->last ? most : fmin(budget, most));
        if (isfinite(self->cost[method])) {
            try_exact_methods(self, fmin(self->cost[method] / 4, self->task->last));
        }
    }
}

static void choose(plan *self) {
    const np_tree_task *task = self->task;
    try_method(self, NP_BY_LISTING, task->first);
    if (NP_COST_FRONTIER_WIDTH * task->problem->edge_count <= task->first) {
        try_as(self, NP_BY_FRONTIER, NEARPATH_METHOD_EXACT, task->first);
    }
    try_approximate(self, NP_BY_SPECTRUM, INFINITY);
    try_exact_methods(self, task->before_sampling);
    try_approximate(self, NP_BY_SAMPLING, np_patience(self->run, NP_WORK_SAMPLING));
    try_exact_methods(self, task->by[NP_BY_SAMPLING] ? np_patience(self->run, task->last) : 0);
}

static void follow_the_user(plan *self) {
    double most = np_patience(self->run, NP_WORK_TREES_NAMED);
    switch (self->run->options.method) {
    case NEARPATH_METHOD_EXACT:
        try_exact_methods(self, most);
        break;
    case NEARPATH_METHOD_STAIRCASE:
        try_method(self, NP_BY_FRONTIER, most);
        break;
    case NEARPATH_METHOD_SPECTRAL:
        try_method(self, NP_BY_SPECTRUM, INFINITY);
        break;
    default:
        try_method(self, NP_BY_SAMPLING, INFINITY);
    }
}

/* An enclosing attempt is told what the cheapest method that was tried would need. */
static nearpath_status give_up(const plan *self) {
    np_run *run = self->run;
    if (self->failure == NEARPATH_MEMORY_LIMIT) {
        return NP_FAIL(run->error, self->failure, "%s", self->reason.message);
    }
    double least = INFINITY;
    for (int method = 0; method < NP_TREE_METHODS; method++) {
        least = self->cost[method] > 0 ? fmin(least, self->cost[method]) : least;
    }
    nearpath_status status = isfinite(least) ? np_run_afford(run, least) : NEARPATH_OK;
    double sampling = self->cost[NP_BY_SAMPLING];
    if (!status && sampling > 0 && isfinite(sampling)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                       "sampling would take about %.3g minutes of one core; raise eps, or set a "
                       "time limit to allow for it",
                       sampling / 6e10);
    }
    bool listed = self->cost[NP_BY_LISTING] > 0;
    return status ? status
                  : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                            "%s%s%sthe graph is too wide for a frontier search",
                            self->reason.message, self->failure ? "; " : "",
                            listed ? "the trees are too many to list, and " : "");
}

nearpath_status np_plan_tree_task(np_tree_task *task) {
    const np_problem *problem = task->problem;
    /* Each multiplier of a further limit is found by some 20 optima. */
    double limits = 1 + 5.0 * (double)(problem->criterion_count - 1);
    plan self = {
        .task = task, .run = task->run, .setup = NP_COST_TREE_SETUP * limits * problem->edge_count};
    for (int method = 0; method < NP_TREE_METHODS; method++) {
        self.cost[method] = task->by[method] ? 0 : INFINITY;
    }
    nearpath_method named = task->run->options.method;
    (named == NEARPATH_METHOD_AUTO ? choose : follow_the_user)(&self);
    if (self.done || self.status) {
        return self.status;
    }
    bool alone = named == NEARPATH_METHOD_SPECTRAL || named == NEARPATH_METHOD_SAMPLING;
    return alone && self.failure
               ? NP_FAIL(task->run->error, self.failure, "%s", self.reason.message)
               : give_up(&self);
}
