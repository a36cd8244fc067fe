/* The paper's schemes for several limits: a staircase in one length for each choice of budgets in
 * the others. Budgets are rounded by delta, or kept exact if that is 0, and one pass gives both
 * bounds. docs/several-limits.md has the proof. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "engines/engine.h"
#include "engines/staircase/budgets.h"
#include "engines/staircase/rows.h"
#include "engines/tilt/chernoff.h"

enum { STEPS_PER_POLL = 1 << 16 };

typedef struct table {
    np_word *words;
    size_t count;
    double log_loss;  /* bounds ln of the factor by which thinning has lowered any row's sums */
    double roundings; /* the most that a mass has met */
    uint32_t uses_left, edges_left; /* the second is the most on a path to the target */
} table;

typedef struct tabulation {
    const np_problem *problem;
    np_run *run;
    np_budget budgets[NP_MAX_CRITERIA];
    double log_allowance; /* for the loss along a whole path */
    table *tables;
    np_steps steps, spare;
} tabulation;

/* False if the step can lead to no qualifying path. Sums from which every suffix surely meets the
 * limit are all alike, and become the largest of them. */
static inline bool advance(const tabulation *self, const np_word *from, uint32_t edge,
                           uint32_t vertex, np_word *to) {
    for (size_t i = 0; i < self->steps.lengths; i++) {
        const np_budget *budget = &self->budgets[i];
        np_length sum = from[i].length + budget->cells[edge];
        np_length least = sum + budget->least_rest[vertex];
        np_length most = sum + budget->most_rest[vertex];
        if (least > budget->possible.high || most < budget->possible.low) {
            return false;
        }
        bool safe = least >= budget->sure.low && most <= budget->sure.high;
        to[i].length = safe ? sum + budget->sure.high - most : sum;
    }
    return true;
}

static nearpath_status gather_edge(tabulation *self, uint32_t edge, uint32_t vertex) {
    const table *tail = &self->tables[self->problem->tail[edge]];
    np_steps *steps = &self->steps;
    size_t lengths = steps->lengths;
    if (!np_steps_reserve(steps, steps->count + tail->count, self->run)) {
        return np_run_refused(self->run);
    }
    np_wide mass =
        np_wide_normal((np_wide){self->problem->mass ? self->problem->mass[edge] : 1, 0});
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < tail->count; i++) {
        const np_word *from = tail->words + i * (lengths + 1);
        np_word *to = np_step_at(steps, steps->count);
        if (advance(self, from, edge, vertex, to)) {
            to[lengths].mass = np_wide_multiply(from[lengths].mass, mass);
            steps->count++;
        }
        status = (i + 1) % STEPS_PER_POLL ? NEARPATH_OK : np_run_spend(self->run, 0);
    }
    return status ? status : np_run_spend(self->run, 30 + 5 * (double)(tail->count * lengths));
}

static nearpath_status gather(tabulation *self, uint32_t vertex) {
    const np_problem *problem = self->problem;
    table *head = &self->tables[vertex];
    self->steps.count = 0;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t edge = problem->first[vertex]; !status && edge < problem->first[vertex + 1];
         edge++) {
        status = gather_edge(self, edge, vertex);
        table *tail = &self->tables[problem->tail[edge]];
        head->log_loss = fmax(head->log_loss, tail->log_loss);
        head->roundings = fmax(head->roundings, tail->roundings);
        if (--tail->uses_left == 0) {
            np_run_free(self->run, tail->words);
            tail->words = NULL;
        }
    }
    return status;
}

static nearpath_status store(const tabulation *self, table *head) {
    size_t step_bytes = (self->steps.lengths + 1) * sizeof(np_word);
    head->count = self->steps.count;
    head->words = np_run_array(self->run, head->count, step_bytes);
    if (!head->words) {
        return np_run_refused(self->run);
    }
    memcpy(head->words, self->steps.words, head->count * step_bytes);
    return NEARPATH_OK;
}

/* What is left of the allowance is shared among the vertices still to come. */
static nearpath_status tabulate_vertex(tabulation *self, uint32_t vertex) {
    table *head = &self->tables[vertex];
    np_row_thinning done = {0};
    nearpath_status status = gather(self, vertex);
    if (!status) {
        status = np_steps_sort(&self->steps, &self->spare, self->run);
    }
    if (!status) {
        double share = (self->log_allowance - head->log_loss) / (head->edges_left + 1.0);
        status = np_steps_thin(&self->steps, expm1(share), self->run, &done);
    }
    head->log_loss += log1p(done.loss);
    head->roundings += done.additions + 4;
    return status ? status : store(self, head);
}

static void conclude(const tabulation *self, np_interval *interval) {
    const np_problem *problem = self->problem;
    const table *target = &self->tables[problem->vertex_count - 1];
    size_t lengths = self->steps.lengths;
    np_wide sure = NP_WIDE_ZERO;
    np_wide possible = NP_WIDE_ZERO;
    for (size_t index = 0; index < target->count; index++) {
        const np_word *step = np_step_at(&self->steps, index);
        bool inside = true;
        for (size_t i = 0; i < lengths; i++) {
            inside &= np_range_holds(self->budgets[i].sure, step[i].length);
        }
        sure = inside ? np_wide_add(sure, step[lengths].mass) : sure;
        possible = np_wide_add(possible, step[lengths].mass);
    }
    double error = 1.01 * (target->roundings + (double)target->count + 4) * NP_ROUNDOFF;
    np_bound loss =
        np_bound_exp(target->log_loss * (1 + (problem->depth + 8.0) * 2 * NP_ROUNDOFF), NP_UP);
    np_bound lower =
        np_bound_scale(np_bound_make(sure.mantissa, sure.exponent), 1 - error, NP_DOWN);
    np_bound upper =
        np_bound_scale(np_bound_make(possible.mantissa, possible.exponent), 1 + error, NP_UP);
    np_narrow_count(problem, lower, np_bound_multiply(upper, loss, NP_UP),
                    NEARPATH_METHOD_STAIRCASE, interval);
}

static nearpath_status start_tables(tabulation *self) {
    const np_problem *problem = self->problem;
    self->tables = np_run_zeroed(self->run, problem->vertex_count, sizeof(table));
    if (!self->tables || !np_steps_reserve(&self->steps, 1, self->run)) {
        return np_run_refused(self->run);
    }
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0; vertex--) {
        uint32_t left = self->tables[vertex].edges_left + 1;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            table *tail = &self->tables[problem->tail[edge]];
            tail->uses_left++;
            tail->edges_left = left > tail->edges_left ? left : tail->edges_left;
        }
    }
    memset(self->steps.words, 0, self->steps.lengths * sizeof(np_word));
    self->steps.words[self->steps.lengths].mass = (np_wide){1, 0};
    self->steps.count = 1;
    return store(self, &self->tables[0]);
}

/* The staircase runs along the last criterion that has no floor, since thinning is safe only under
 * an upper limit. If all have floors, all are budgets. */
static nearpath_status start_budgets(tabulation *self) {
    const np_problem *problem = self->problem;
    size_t count = problem->criterion_count;
    size_t thinned = count;
    for (size_t i = 0; i < count; i++) {
        thinned = problem->criteria[i].floor == 0 ? i : thinned;
    }
    bool stretched = false;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < count; i++) {
        np_budget *budget = &self->budgets[i == thinned ? count - 1 : i - (i > thinned)];
        status = np_budget_make(problem, i, i == thinned ? 0 : self->run->options.delta, self->run,
                                budget);
        stretched |=
            budget->sure.low != budget->possible.low || budget->sure.high != budget->possible.high;
    }
    /* Where budgets are rounded, half of eps is left for the paths that they leave in doubt. */
    double allowance = (stretched ? 0.5 : 0.95) * self->run->options.eps;
    self->log_allowance = thinned < count ? log1p(allowance) : 0;
    return status;
}

static nearpath_status tabulate_all(tabulation *self) {
    const np_problem *problem = self->problem;
    double began = self->run->work;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        double done = (double)problem->first[vertex + 1] / problem->edge_count;
        np_run_report(self->run, "staircase", done);
        status = tabulate_vertex(self, vertex);
        if (!status) {
            /* Tables shrink towards the target, so this guess at what is left is kept low. */
            status = np_run_afford(self->run, (self->run->work - began) * (1 - done) / done / 2);
        }
    }
    return status;
}

static void release(tabulation *self) {
    for (uint32_t vertex = 0; self->tables && vertex < self->problem->vertex_count; vertex++) {
        np_run_free(self->run, self->tables[vertex].words);
    }
    for (size_t i = 0; i < self->problem->criterion_count; i++) {
        np_budget_release(&self->budgets[i], self->run);
    }
    np_run_free(self->run, self->tables);
    np_run_free(self->run, self->steps.words);
    np_run_free(self->run, self->spare.words);
}

nearpath_status np_staircase_several(const np_problem *problem, np_run *run,
                                     np_interval *interval) {
    np_steps empty = {.lengths = problem->criterion_count};
    tabulation self = {.problem = problem, .run = run, .steps = empty, .spare = empty};
    nearpath_status status = start_budgets(&self);
    if (!status) {
        status = start_tables(&self);
    }
    if (!status) {
        status = tabulate_all(&self);
    }
    if (!status) {
        conclude(&self, interval);
    }
    release(&self);
    if (status || np_interval_converged(interval, run->options.eps)) {
        return status;
    }
    return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                   "too many paths lie within the stretch of a limit; try a smaller delta");
}
