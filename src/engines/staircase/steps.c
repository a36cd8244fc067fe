/* Makes a vertex's staircase: adds up those of its predecessors, two at a time, and thins the sum.
 */
#include "engines/staircase/steps.h"

#include <math.h>

#include "engines/staircase/thin.h"

enum {
    MOST_PENDING = 34,
    FEW_STEPS = 16,   /* not worth any error */
    MANY_STRANDS = 8, /* a partial sum of so many is thinned too */
};

static const double work_per_step = 12;
static const double work_per_edge = 100;

/* The rest of a staircase, seen through an edge. */
typedef struct strand {
    const np_step *next, *end;
    np_length shift;
    np_wide mass;
    np_step level; /* the step before `next`, with the mass in it */
    size_t roundings, edges;
    np_stairs *owned; /* what to free afterwards, or NULL */
} strand;

static const np_step ground = {.exponent = INT64_MIN / 4};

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

static inline np_step through(const strand *from, const np_step *step) {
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

static inline np_length next_length(const strand *from) {
    return from->next < from->end ? from->next->length + from->shift : NP_LENGTH_FAR;
}

/* One step of the sum, whatever the state of the strands. */
static void add_one(strand *left, strand *right, np_step *sum) {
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

/* Both strands have begun, and have `count` steps left. Random lengths defeat branch prediction, so
 * the next step is chosen by arithmetic. */
static void add_many(strand *left, strand *right, size_t count, np_step *restrict sums) {
    const strand a = *left;
    const strand b = *right;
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
static size_t add_batch(strand *left, strand *right, np_step *sums) {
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

static strand strand_of(np_stairs *stairs, size_t edges) {
    return (strand){
        stairs->steps, stairs->steps + stairs->size, 0, {1, 0}, ground, stairs->roundings, edges,
        stairs};
}

/* Leaves the sum in `left`, thinned if there is a rule, and nothing to free in `right`. */
static bool add_pair(strand *left, strand *right, const np_thinning *rule, np_length safe,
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
        going = np_meter_spend(meter, (rule ? 1 : 0.6) * work_per_step * (double)count);
    }
    np_meter_free(meter, left->owned);
    np_meter_free(meter, right->owned);
    left->owned = right->owned = NULL;
    if (sum) {
        np_thin_finish(&thin);
        sum->size = (size_t)(thin.out - sum->steps);
        sum->roundings = (left->roundings > right->roundings ? left->roundings : right->roundings) +
                         (right->edges > 0);
        *left = strand_of(sum, left->edges + right->edges);
    }
    return going;
}

/* The vertex in hand. */
typedef struct landing {
    np_thinning rule;
    np_length safe, top;
    size_t degree;
    strand pending[MOST_PENDING];
    size_t height;
} landing;

static bool open_strand(const np_stair_sweep *flight, const landing *at, uint32_t edge,
                        strand *opened) {
    const np_problem *problem = &flight->side.problem;
    const np_stairs *from = flight->stairs[problem->tail[edge]];
    np_length shift = np_problem_weight(problem, 0, edge);
    size_t end = np_stairs_rank(from, at->top - shift);
    if (end == 0) {
        return false;
    }
    size_t passed = np_stairs_rank(from, at->safe - shift);
    *opened = (strand){from->steps + (passed > 0 ? passed - 1 : 0),
                       from->steps + end,
                       shift,
                       np_wide_mass(problem, edge),
                       ground,
                       from->roundings + (problem->mass ? 3 : 0),
                       1,
                       NULL};
    return true;
}

/* Adds the two newest strands, which are not the last two. */
static bool fold(landing *at, np_meter *meter) {
    strand *left = &at->pending[--at->height - 1];
    size_t edges = left[0].edges + left[1].edges;
    if (edges < MANY_STRANDS) {
        return add_pair(left, left + 1, NULL, at->safe, meter);
    }
    np_thinning rule = at->rule;
    rule.ratio /= 4;
    rule.base += log2((double)edges / (double)at->degree / 4);
    return add_pair(left, left + 1, &rule, at->safe, meter);
}

/* Strands pair up like the bits of a counter, so a step is added log(in-degree) times. */
static bool add_edges(const np_stair_sweep *flight, uint32_t vertex, landing *at, np_meter *meter) {
    const uint32_t *first = flight->side.problem.first;
    bool going = true;
    for (uint32_t edge = first[vertex]; going && edge < first[vertex + 1]; edge++) {
        while (going && at->height > 1 &&
               at->pending[at->height - 1].edges == at->pending[at->height - 2].edges) {
            going = fold(at, meter);
        }
        at->height += open_strand(flight, at, edge, &at->pending[at->height]);
        going = going && np_meter_spend(meter, work_per_edge);
    }
    while (going && at->height > 2) {
        going = fold(at, meter);
    }
    if (!going || at->height == 0) {
        return going;
    }
    strand *left = &at->pending[0];
    strand *right = &at->pending[1];
    if (at->height == 1) {
        *right = (strand){.next = left->end, .end = left->end, .level = ground};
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

static bool build_vertex(np_stair_sweep *flight, uint32_t vertex, np_meter *meter) {
    np_sweep_view *side = &flight->side;
    const np_problem *problem = &side->problem;
    landing at;
    at.rule = flight->thinning;
    at.rule.base = flight->bases ? at.rule.base + flight->bases[vertex] : -INFINITY;
    at.safe = flight->tightest - side->most[vertex];
    at.top = problem->criteria[0].slack - side->least[vertex];
    at.degree = problem->first[vertex + 1] - problem->first[vertex];
    at.height = 0;
    if (!add_edges(flight, vertex, &at, meter)) {
        for (size_t i = 0; i < at.height; i++) {
            np_meter_free(meter, at.pending[i].owned);
        }
        return false;
    }
    np_stairs *stairs = at.height > 0 ? at.pending[0].owned : NULL;
    flight->stairs[vertex] = stairs && flight->keep ? fit(stairs, meter) : stairs;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        if (--side->uses[problem->tail[edge]] == 0 && !flight->keep) {
            np_meter_free(meter, flight->stairs[problem->tail[edge]]);
            flight->stairs[problem->tail[edge]] = NULL;
        }
    }
    return !meter->refused;
}

bool np_stair_sweep_build(void *context, np_meter *meter) {
    np_stair_sweep *flight = context;
    const uint32_t *first = flight->side.problem.first;
    np_stair_sweep_clear(flight, meter->run);
    np_sweep_view_rewind(&flight->side);
    np_stairs *start = flight->stairs[0] = new_stairs(meter, 1);
    if (!start) {
        return false;
    }
    *start = (np_stairs){.size = 1};
    start->steps[0] = (np_step){0, 1, 1, 0};
    bool going = true;
    for (uint32_t vertex = 1; going && vertex < flight->count; vertex++) {
        going = build_vertex(flight, vertex, meter) &&
                np_meter_reach(meter, (double)first[vertex + 1] / first[flight->count]);
    }
    return going;
}

void np_stair_sweep_clear(np_stair_sweep *flight, np_run *run) {
    for (uint32_t vertex = 0; flight->stairs && vertex < flight->count; vertex++) {
        np_run_free(run, flight->stairs[vertex]);
        flight->stairs[vertex] = NULL;
    }
}
