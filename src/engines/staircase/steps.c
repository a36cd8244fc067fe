/* Makes a vertex's staircase: adds up those of its predecessors, two at a time, and thins the sum.
 */
#include "engines/staircase/steps.h"

#include <math.h>

enum {
    MOST_PENDING = 34,
    FEW_STEPS = 16, /* not worth any error */
    MANY_EDGES = 8, /* a partial sum of so many is thinned too */
};

/* The rest of a staircase, seen through an edge. */
typedef struct operand {
    const np_step *next, *end;
    np_length shift;
    np_wide mass;
    np_step level; /* the step before `next`, with the mass in it */
    size_t roundings, edges;
    np_stairs *owned; /* what to free afterwards, or NULL */
} operand;

static const np_step zero_step = {.exponent = INT64_MIN / 4};

size_t np_stairs_rank(const np_stairs *stairs, np_length length) {
    if (!stairs || length < stairs->steps[0].length) {
        return 0;
    }
    size_t low = 0;
    for (size_t size = stairs->size; size > 1; size -= size / 2) {
        low += stairs->steps[low + size / 2].length <= length ? size / 2 : 0;
    }
    return low + 1;
}

static inline np_step through(const operand *from, const np_step *step) {
    return (np_step){step->length + from->shift, step->lower * from->mass.mantissa,
                     step->upper * from->mass.mantissa, step->exponent + from->mass.exponent};
}

static inline void add_levels(const np_step *a, const np_step *b, np_length length, np_step *sum) {
    int64_t top = a->exponent > b->exponent ? a->exponent : b->exponent;
    double a_scale = np_power_of_two(a->exponent - top);
    double b_scale = np_power_of_two(b->exponent - top);
    *sum = (np_step){length, a->lower * a_scale + b->lower * b_scale,
                     a->upper * a_scale + b->upper * b_scale, top};
}

static inline np_length next_length(const operand *from) {
    return from->next < from->end ? from->next->length + from->shift : NP_LENGTH_FAR;
}

/* One step of the sum, whatever the state of the operands. */
static void add_one(operand *left, operand *right, np_step *sum) {
    np_length a = next_length(left);
    np_length b = next_length(right);
    if (a <= b) {
        left->level = through(left, left->next++);
    }
    if (b <= a) {
        right->level = through(right, right->next++);
    }
    add_levels(&left->level, &right->level, np_length_min(a, b), sum);
}

/* Both operands have begun, and have `count` steps left. Random lengths defeat branch prediction,
 * so the next step is chosen by arithmetic. */
static void add_many(operand *left, operand *right, size_t count, np_step *restrict sums) {
    const operand a = *left;
    const operand b = *right;
    const np_step *i = a.next;
    const np_step *j = b.next;
    np_length offset = b.shift - a.shift;
    for (size_t step = 0; step < count; step++) {
        np_length lead = j->length + offset - i->length;
        np_length length = i->length + a.shift + (lead & (lead >> 127));
        i += 1 + (int64_t)(lead >> 127);
        j -= (int64_t)((lead - 1) >> 127);
        np_step a_level = through(&a, i - 1);
        np_step b_level = through(&b, j - 1);
        add_levels(&a_level, &b_level, length, &sums[step]);
    }
    left->next = i;
    right->next = j;
    left->level = through(left, i - 1);
    right->level = through(right, j - 1);
}

/* Returns how many steps it wrote: 0 at the end. */
static size_t add_batch(operand *left, operand *right, np_step *sums) {
    size_t a = (size_t)(left->end - left->next);
    size_t b = (size_t)(right->end - right->next);
    size_t count = a < b ? a : b;
    if (count >= 4 && left->level.upper > 0 && right->level.upper > 0) {
        count = count < NP_BATCH ? count : NP_BATCH;
        add_many(left, right, count, sums);
        return count;
    }
    for (count = 0; count < NP_BATCH / 8 && (left->next < left->end || right->next < right->end);) {
        add_one(left, right, &sums[count++]);
    }
    return count;
}

static np_stairs *new_stairs(np_meter *meter, size_t capacity) {
    _Static_assert(sizeof(np_stairs) <= sizeof(np_step), "the header takes the room of a step");
    return np_meter_array(meter, capacity + 1, sizeof(np_step));
}

static operand operand_of(np_stairs *stairs, size_t edges) {
    return (operand){
        stairs->steps, stairs->steps + stairs->size, 0, {1, 0}, zero_step, stairs->roundings, edges,
        stairs};
}

/* Leaves the sum in `left`, thinned if there is a rule, and nothing to free in `right`. */
static bool add_pair(operand *left, operand *right, const np_thinning *rule, np_length safe,
                     np_meter *meter) {
    np_stairs *sum =
        new_stairs(meter, (size_t)((left->end - left->next) + (right->end - right->next)));
    np_thinner thin = {.safe = safe, .out = sum ? sum->steps : NULL};
    if (rule) {
        thin.rule = *rule;
    }
    bool going = sum != NULL;
    np_step batch[NP_BATCH];
    for (size_t count; going && (count = add_batch(left, right, rule ? batch : thin.out));) {
        if (rule) {
            np_thin(&thin, batch, count);
        } else {
            thin.out += count;
        }
        going = np_meter_spend(meter, (rule ? 1 : 0.6) * NP_COST_STEP * (double)count);
    }
    np_meter_free(meter, left->owned);
    np_meter_free(meter, right->owned);
    left->owned = right->owned = NULL;
    if (sum) {
        np_thin_finish(&thin);
        sum->size = (size_t)(thin.out - sum->steps);
        sum->roundings = (left->roundings > right->roundings ? left->roundings : right->roundings) +
                         (right->edges > 0);
        *left = operand_of(sum, left->edges + right->edges);
    }
    return going;
}

/* The vertex in hand. */
typedef struct vertex_sum {
    np_thinning rule;
    np_length safe, top;
    size_t degree;
    operand pending[MOST_PENDING];
    size_t height;
} vertex_sum;

static bool open_operand(const np_stair_sweep *sweep, const vertex_sum *at, uint32_t edge,
                         operand *opened) {
    const np_problem *problem = &sweep->view.problem;
    const np_stairs *from = sweep->stairs[problem->tail[edge]];
    np_length shift = np_problem_weight(problem, 0, edge);
    size_t end = np_stairs_rank(from, at->top - shift);
    if (end == 0) {
        return false;
    }
    size_t passed = np_stairs_rank(from, at->safe - shift);
    *opened = (operand){from->steps + (passed > 0 ? passed - 1 : 0),
                        from->steps + end,
                        shift,
                        np_wide_mass(problem, edge),
                        zero_step,
                        from->roundings + (problem->mass ? 3 : 0),
                        1,
                        NULL};
    return true;
}

/* Adds the two newest operands, which are not the last two. */
static bool fold(vertex_sum *at, np_meter *meter) {
    operand *left = &at->pending[--at->height - 1];
    size_t edges = left[0].edges + left[1].edges;
    if (edges < MANY_EDGES) {
        return add_pair(left, left + 1, NULL, at->safe, meter);
    }
    np_thinning rule = at->rule;
    rule.ratio /= 4;
    rule.base += log2((double)edges / (double)at->degree / 4);
    return add_pair(left, left + 1, &rule, at->safe, meter);
}

/* Operands pair up like the bits of a counter, so a step is added log(in-degree) times. */
static bool add_edges(const np_stair_sweep *sweep, uint32_t vertex, vertex_sum *at,
                      np_meter *meter) {
    const uint32_t *first = sweep->view.problem.first;
    bool going = true;
    for (uint32_t edge = first[vertex]; going && edge < first[vertex + 1]; edge++) {
        while (going && at->height > 1 &&
               at->pending[at->height - 1].edges == at->pending[at->height - 2].edges) {
            going = fold(at, meter);
        }
        at->height += open_operand(sweep, at, edge, &at->pending[at->height]);
        going = going && np_meter_spend(meter, NP_COST_STAIR_EDGE);
    }
    while (going && at->height > 2) {
        going = fold(at, meter);
    }
    if (!going || at->height == 0) {
        return going;
    }
    operand *left = &at->pending[0];
    operand *right = &at->pending[1];
    if (at->height == 1) {
        *right = (operand){.next = left->end, .end = left->end, .level = zero_step};
    }
    bool few = (left->end - left->next) + (right->end - right->next) <= FEW_STEPS;
    np_thinning none = {0, -INFINITY, 0};
    return add_pair(left, right, few ? &none : &at->rule, at->safe, meter);
}

/* A staircase that thinning has left far smaller than its array moves to one that fits. */
static np_stairs *fit(np_stairs *stairs, np_meter *meter) {
    np_stairs *copy = new_stairs(meter, stairs->size);
    if (copy) {
        memcpy(copy, stairs, sizeof *stairs + stairs->size * sizeof(np_step));
    }
    np_meter_free(meter, stairs);
    return copy;
}

static bool build_vertex(np_stair_sweep *sweep, uint32_t vertex, np_meter *meter) {
    np_sweep_view *view = &sweep->view;
    const np_problem *problem = &view->problem;
    vertex_sum at;
    at.rule = sweep->thinning;
    at.rule.base = sweep->bases ? at.rule.base + sweep->bases[vertex] : -INFINITY;
    at.safe = sweep->tightest - view->most[vertex];
    at.top = problem->criteria[0].slack - view->least[vertex];
    at.degree = problem->first[vertex + 1] - problem->first[vertex];
    at.height = 0;
    if (!add_edges(sweep, vertex, &at, meter)) {
        for (size_t i = 0; i < at.height; i++) {
            np_meter_free(meter, at.pending[i].owned);
        }
        return false;
    }
    np_stairs *stairs = at.height > 0 ? at.pending[0].owned : NULL;
    sweep->stairs[vertex] = stairs && sweep->keep ? fit(stairs, meter) : stairs;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        if (--view->uses[problem->tail[edge]] == 0 && !sweep->keep) {
            np_meter_free(meter, sweep->stairs[problem->tail[edge]]);
            sweep->stairs[problem->tail[edge]] = NULL;
        }
    }
    return !meter->refused;
}

bool np_stair_sweep_build(void *context, np_meter *meter) {
    np_stair_sweep *sweep = context;
    const uint32_t *first = sweep->view.problem.first;
    np_stair_sweep_clear(sweep, meter->run);
    np_sweep_view_rewind(&sweep->view);
    np_stairs *start = sweep->stairs[0] = new_stairs(meter, 1);
    if (!start) {
        return false;
    }
    *start = (np_stairs){.size = 1};
    start->steps[0] = (np_step){0, 1, 1, 0};
    bool going = true;
    for (uint32_t vertex = 1; going && vertex < sweep->count; vertex++) {
        going = build_vertex(sweep, vertex, meter) &&
                np_meter_reach(meter, (double)first[vertex + 1] / first[sweep->count]);
    }
    return going;
}

void np_stair_sweep_clear(np_stair_sweep *sweep, np_run *run) {
    for (uint32_t vertex = 0; sweep->stairs && vertex < sweep->count; vertex++) {
        np_run_free(run, sweep->stairs[vertex]);
        sweep->stairs[vertex] = NULL;
    }
}
