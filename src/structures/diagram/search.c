/* Frontier-based search: decides the edges one by one, and keeps the states that differ. */
#include <math.h>
#include <string.h>

#include "base/attempt.h"
#include "base/error.h"
#include "structures/diagram/parts.h"
#include "structures/diagram/pruning.h"
#include "structures/diagram/reduce.h"

#define COST_STATE 60.0
#define COST_PRUNING 80.0 /* more for a state and a limit */
#define BRIEF_WORK 5e7

/* Each state gives at most two arcs, whose number must fit 31 bits. */
#define MOST_STATES 1e9

enum { MOST_WORDS = 8, BATCH = 32, FIRST_FORECAST = 1024 };

/* Records, each of a state's words and then its least weights. */
typedef struct state_list {
    uint64_t *records;
    size_t count, capacity;
} state_list;

typedef struct search {
    np_run *run;
    const np_rule *rule;
    bool thorough; /* in choosing the order */
    np_edge_order order;
    np_steps steps;
    np_pruning pruning;
    size_t words, stride; /* of a state, and of a record */
    state_list now, next;
    uint32_t *table; /* by hash: NP_OPEN plus an index into `next`, or 0 */
    size_t mask, table_capacity;
    np_layer *layers;
    double states;
    size_t next_forecast;
} search;

/* A state that has been worked out, and whose place in the table is being fetched. */
typedef struct child {
    uint64_t state[MOST_WORDS];
    size_t place;
    const int64_t *parent_weights;
    uint32_t *link;
    bool taken;
} child;

#define SPECIALISED static inline __attribute__((always_inline))

SPECIALISED size_t hash_state(const uint64_t *state, size_t words) {
    uint64_t hash = 0;
    for (size_t i = 0; i < words; i++) {
        hash = np_mix(hash ^ state[i]);
    }
    return hash;
}

SPECIALISED void insert(search *self, const child *new, uint32_t step, size_t words) {
    size_t place = new->place;
    uint64_t *record = NULL;
    for (; self->table[place]; place = (place + 1) & self->mask) {
        record = self->next.records + (self->table[place] - NP_OPEN) * self->stride;
        if (memcmp(record, new->state, words * sizeof *record) == 0) {
            break;
        }
    }
    bool known = self->table[place];
    if (!known) {
        record = self->next.records + self->next.count * self->stride;
        memcpy(record, new->state, words * sizeof *record);
        self->table[place] = (uint32_t)(NP_OPEN + self->next.count++);
    }
    *new->link = self->table[place];
    int64_t *least = (int64_t *)record + words;
    for (size_t i = 0; i < self->pruning.count; i++) {
        int64_t weight =
            new->parent_weights[i] + (new->taken ? self->pruning.limits[i].weights[step] : 0);
        least[i] = known ? np_lesser(least[i], weight) : weight;
    }
}

/* All children of a batch are worked out before any is looked up, which hides the cache misses. */
SPECIALISED void expand_batch(search *self, uint32_t step, size_t first, size_t end, size_t words) {
    child children[2 * BATCH];
    size_t count = 0;
    for (size_t index = first; index < end; index++) {
        const uint64_t *record = self->now.records + index * self->stride;
        const int64_t *weights = (const int64_t *)record + words;
        np_branch *branch = &self->layers[step].branches[index];
        *branch = (np_branch){{NP_DEAD, NP_DEAD}};
        if (self->pruning.count > 0 && step > 0 &&
            !np_pruning_admits(&self->pruning, step, (const uint8_t *)record, weights)) {
            continue;
        }
        for (int take = 0; take < 2; take++) {
            child *new = &children[count];
            memcpy(new->state, record, words * sizeof *record);
            branch->to[take] = self->rule->advance(&self->steps.steps[step], self->steps.width,
                                                   take, (uint8_t *)new->state);
            new->parent_weights = weights;
            new->link = &branch->to[take];
            new->taken = take;
            count += branch->to[take] == NP_OPEN;
        }
    }
    for (size_t i = 0; i < count; i++) {
        children[i].place = hash_state(children[i].state, words) & self->mask;
        __builtin_prefetch(&self->table[children[i].place]);
    }
    for (size_t i = 0; i < count; i++) {
        insert(self, &children[i], step, words);
    }
}

static double state_cost(const search *self) {
    return COST_STATE + COST_PRUNING * (double)self->pruning.count;
}

static nearpath_status expand(search *self, uint32_t step) {
    nearpath_status status = NEARPATH_OK;
    for (size_t first = 0; !status && first < self->now.count; first += BATCH) {
        size_t end = first + BATCH < self->now.count ? first + BATCH : self->now.count;
        if (self->words == 1) {
            expand_batch(self, step, first, end, 1);
        } else if (self->words == 2) {
            expand_batch(self, step, first, end, 2);
        } else {
            expand_batch(self, step, first, end, self->words);
        }
        status = np_run_spend(self->run, state_cost(self) * (double)(end - first));
    }
    return status;
}

/* The states still to come. The order's estimates are raised to the power that makes the present
 * one right, and the guess errs on the low side: only part of a foreseen growth is believed, and
 * none under limits, which thin the later layers most. */
static double forecast(const search *self, uint32_t step) {
    const float *estimates = self->order.log_states;
    double count = (double)self->now.count;
    double power = fmin(log(count) / fmax(estimates[step - 1], 1), 1.5);
    bool pruned = self->pruning.count > 0;
    double sum = 0;
    for (uint32_t later = step - 1; later + 1 < self->steps.count; later++) {
        double growth = power * (estimates[later] - estimates[step - 1]);
        sum += exp(growth < 0 ? growth : pruned ? 0 : fmin(0.7 * growth, 100));
    }
    return count * sum * (pruned ? 0.25 : 0.5);
}

static nearpath_status make_room(search *self, uint32_t step) {
    np_run *run = self->run;
    size_t count = self->now.count;
    self->states += (double)count;
    if (self->states > MOST_STATES) {
        return NEARPATH_GAVE_UP;
    }
    if (count >= self->next_forecast) {
        self->next_forecast = count + count / 2;
        nearpath_status status = np_run_afford(run, forecast(self, step) * state_cost(self));
        if (status) {
            return status;
        }
    }
    size_t size = 4;
    while (size < 3 * count) {
        size *= 2;
    }
    self->layers[step] = (np_layer){np_run_array(run, count, sizeof(np_branch)), (uint32_t)count};
    if (!self->layers[step].branches ||
        !np_run_reserve(run, &self->table, &self->table_capacity, size, sizeof(uint32_t)) ||
        !np_run_reserve(run, &self->next.records, &self->next.capacity, 2 * count * self->stride,
                        sizeof(uint64_t))) {
        return np_run_refused(run);
    }
    memset(self->table, 0, size * sizeof *self->table);
    self->mask = size - 1;
    self->next.count = 0;
    return NEARPATH_OK;
}

static nearpath_status make_layers(search *self) {
    np_run *run = self->run;
    self->words = self->steps.width ? (self->steps.width * self->rule->slot_bits + 63) / 64 : 1;
    self->stride = self->words + self->pruning.count;
    self->now = (state_list){np_run_zeroed(run, self->stride, sizeof(uint64_t)), 1, self->stride};
    self->layers = np_run_zeroed(run, self->steps.count, sizeof *self->layers);
    if (!self->now.records || !self->layers) {
        return np_run_refused(run);
    }
    if (self->rule->start) {
        self->rule->start((uint8_t *)self->now.records);
    }
    nearpath_status status = NEARPATH_OK;
    for (uint32_t step = 0; !status && self->now.count > 0 && step < self->steps.count; step++) {
        np_run_report(run, "searching the frontier", (double)step / self->steps.count);
        status = make_room(self, step);
        status = status ? status : expand(self, step);
        state_list done = self->now;
        self->now = self->next;
        self->next = done;
    }
    return status;
}

static const np_rule *rule_of(nearpath_structure structure) {
    return structure == NEARPATH_SIMPLE_PATHS    ? &np_path_rule
           : structure == NEARPATH_TREES         ? &np_tree_rule
           : structure == NEARPATH_ARBORESCENCES ? &np_arborescence_rule
                                                 : &np_matching_rule;
}

static nearpath_status prepare(search *self, const np_problem *view, np_diagram_scope scope,
                               np_arc_pairs *pairs) {
    np_run *run = self->run;
    if (view->structure == NEARPATH_PERFECT_MATCHINGS && view->vertex_count % 2 == 1) {
        self->steps.hopeless = true;
        return NEARPATH_OK;
    }
    nearpath_status status = np_arc_pairs_find(view, run, pairs);
    status = status ? status : np_edge_order_find(view, pairs, self->thorough, run, &self->order);
    if (status || self->order.width > self->rule->most_slots) {
        return status ? status : NEARPATH_GAVE_UP;
    }
    status = np_steps_make(view, pairs, &self->order, run, &self->steps);
    return status || scope == NP_ALL_SOLUTIONS
               ? status
               : np_pruning_start(&self->pruning, view, pairs, self->rule, &self->steps, run);
}

static nearpath_status build(const np_problem *view, np_diagram_scope scope, bool thorough,
                             np_run *run, np_diagram **diagram) {
    np_diagram *built = np_run_zeroed(run, 1, sizeof *built);
    if (!built) {
        return np_run_refused(run);
    }
    search self = {.run = run,
                   .rule = rule_of(view->structure),
                   .thorough = thorough,
                   .next_forecast = FIRST_FORECAST};
    nearpath_status status = prepare(&self, view, scope, &built->pairs);
    if (!status && !self.steps.hopeless) {
        status = make_layers(&self);
    }
    np_run_free(run, self.now.records);
    np_run_free(run, self.next.records);
    np_run_free(run, self.table);
    np_pruning_release(&self.pruning, run);
    if (!status && !self.steps.hopeless) {
        uint32_t lead = view->structure == NEARPATH_SIMPLE_PATHS ? NP_NO_LABEL : 0;
        status = np_reduce_layers(self.layers, &self.steps, lead, run, &built->dag);
    }
    if (status == NEARPATH_GAVE_UP && self.order.width > 0) {
        np_explain(run->error,
                   "frontier-based search would take too long: the best order found for the edges "
                   "has %u vertices on its frontier",
                   self.order.width);
    }
    for (uint32_t step = 0; self.layers && step < self.steps.count; step++) {
        np_run_free(run, self.layers[step].branches);
    }
    np_run_free(run, self.layers);
    np_run_free(run, self.steps.steps);
    np_edge_order_release(&self.order, run);
    return np_diagram_finish(built, status, view, scope, run, diagram);
}

nearpath_status np_diagram_search(const np_problem *view, np_diagram_scope scope, np_run *run,
                                  np_diagram **diagram) {
    scope = rule_of(view->structure)->least_rest ? scope : NP_ALL_SOLUTIONS;
    if (np_diagram_serves(*diagram, view, scope)) {
        return NEARPATH_OK;
    }
    const char *stage = run->stage;
    double fraction = run->fraction;
    nearpath_status status = NEARPATH_GAVE_UP;
    /* Tight limits can make the search cheaper than a thorough choice of its order. */
    if (scope == NP_WITHIN_SLACKS && run->work + 4 * BRIEF_WORK < run->work_limit) {
        np_attempt attempt = np_attempt_within(run, BRIEF_WORK);
        status = NP_ATTEMPT(&attempt, build(view, scope, false, run, diagram));
    }
    if (status == NEARPATH_GAVE_UP) {
        status = build(view, scope, true, run, diagram);
    }
    np_run_report(run, stage, fraction);
    return status;
}

nearpath_status np_frontier_width(const np_problem *view, np_run *run, uint32_t *width) {
    np_arc_pairs none = {0};
    np_edge_order order;
    nearpath_status status = np_edge_order_find(view, &none, false, run, &order);
    *width = order.width;
    np_edge_order_release(&order, run);
    return status;
}
