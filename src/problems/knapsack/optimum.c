/* The best profit, exactly, by dynamic programming over a core that grows outward from the greedy
 * packing (Pisinger's minknap). A state is a packing that is greedy outside the core; it goes when
 * another is no heavier and no poorer, or when its linear bound cannot beat the best so far. */
#include <math.h>
#include <stdlib.h>

#include "problems/common/real.h"
#include "problems/knapsack/instance.h"

enum { STATE_WORK = 8, STATES_A_CHECK = 1 << 16 };

typedef struct load {
    np_length weight, profit;
} load;

typedef struct piece {
    load size;
    double density; /* profit for each unit of weight */
} piece;

typedef struct search {
    np_run *run;
    piece *pieces; /* densest first */
    size_t piece_count, piece_capacity;
    size_t first, last; /* the core is the pieces from `first` up to `last` */
    np_length capacity, best;
    load *states, *spare; /* by rising weight and profit */
    size_t state_count, state_capacity, spare_capacity;
} search;

static nearpath_status too_wide(np_run *run) {
    return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                   "the weights or the profits span more than 30 digits, too many to find the best "
                   "packing; give --min-profit instead of --within");
}

/* Bundles of 1, 2, 4, ... copies and a remainder reach every number of copies. */
static nearpath_status add_pieces(search *state, load unit, int64_t copies) {
    if (unit.profit <= 0 || unit.weight > state->capacity) {
        return NEARPATH_OK;
    }
    double density = unit.weight == 0
                         ? INFINITY
                         : np_length_to_double(unit.profit) / np_length_to_double(unit.weight);
    for (int64_t bundle = 1; copies > 0; copies -= bundle, bundle *= 2) {
        if (!np_run_reserve(state->run, &state->pieces, &state->piece_capacity,
                            state->piece_count + 1, sizeof(piece))) {
            return np_run_refused(state->run);
        }
        bundle = bundle < copies ? bundle : copies;
        state->pieces[state->piece_count++] =
            (piece){{unit.weight * bundle, unit.profit * bundle}, density};
    }
    return NEARPATH_OK;
}

static nearpath_status make_pieces(const np_instance *instance, search *state,
                                   int *profit_exponent) {
    int weight_exponent = np_real_rescaled(instance->capacity, 0);
    for (size_t i = 0; i < instance->item_count; i++) {
        weight_exponent = np_real_rescaled(instance->items[i].weight, weight_exponent);
        *profit_exponent = np_real_rescaled(instance->items[i].profit, *profit_exponent);
    }
    if (!np_real_in_units(instance->capacity, weight_exponent, &state->capacity)) {
        return too_wide(state->run);
    }
    nearpath_status status = NEARPATH_OK;
    double sum = 0;
    for (size_t i = 0; i < instance->item_count && status == NEARPATH_OK; i++) {
        const np_item *item = &instance->items[i];
        load unit = {0};
        bool fits = np_real_in_units(item->weight, weight_exponent, &unit.weight) &&
                    np_real_in_units(item->profit, *profit_exponent, &unit.profit);
        sum += (double)item->copies * ((double)unit.weight + fabs((double)unit.profit));
        status = fits && sum < 1e36 ? add_pieces(state, unit, item->copies) : too_wide(state->run);
    }
    return status;
}

static int denser_first(const void *a, const void *b) {
    double first = ((const piece *)a)->density;
    double second = ((const piece *)b)->density;
    return (first < second) - (first > second);
}

/* Room left is worth at most the density of the next piece after the core, and shedding weight
 * costs at least that of the last piece before it. The densities, and so their order, are only
 * right to a few roundings of the weight that may still change; the margin covers that. */
static bool can_improve(const search *state, load packing) {
    bool fits = packing.weight <= state->capacity;
    if (fits ? state->last == state->piece_count : state->first == 0) {
        return false;
    }
    double density = state->pieces[fits ? state->last : state->first - 1].density;
    if (isinf(density)) {
        return false;
    }
    double gain = density * np_length_to_double(state->capacity - packing.weight);
    double lead = np_length_to_double(packing.profit - state->best - 1);
    double scale = fabs(lead) + density * np_length_to_double(state->capacity + packing.weight);
    return lead + gain + 1e-14 * scale >= 0;
}

/* Merges the states with their copies moved by `change`. */
static nearpath_status widen(search *state, load change) {
    size_t count = state->state_count;
    if (!np_run_reserve(state->run, &state->spare, &state->spare_capacity, 2 * count,
                        sizeof(load))) {
        return np_run_refused(state->run);
    }
    const load *old = state->states;
    load *merged = state->spare;
    size_t kept = 0;
    np_length richest = -NP_LENGTH_FAR;
    for (size_t still = 0, moved = 0; still < count || moved < count;) {
        load next;
        if (moved == count ||
            (still < count && old[still].weight <= old[moved].weight + change.weight)) {
            next = old[still++];
        } else {
            next = (load){old[moved].weight + change.weight, old[moved].profit + change.profit};
            moved++;
        }
        if (next.profit > richest) {
            richest = next.profit;
            if (next.weight <= state->capacity) {
                state->best = np_length_max(state->best, next.profit);
            }
            if (can_improve(state, next)) {
                kept -= kept > 0 && merged[kept - 1].weight == next.weight;
                merged[kept++] = next;
            }
        }
        if ((still + moved) % STATES_A_CHECK == 0 && np_run_halted(state->run)) {
            break;
        }
    }
    size_t capacity = state->spare_capacity;
    state->spare = state->states;
    state->spare_capacity = state->state_capacity;
    state->states = merged;
    state->state_capacity = capacity;
    state->state_count = kept;
    return np_run_spend(state->run, (double)(2 * count * STATE_WORK));
}

static nearpath_status solve(search *state) {
    if (!np_run_reserve(state->run, &state->states, &state->state_capacity, 1, sizeof(load))) {
        return np_run_refused(state->run);
    }
    load greedy = {0};
    for (; state->last < state->piece_count &&
           greedy.weight + state->pieces[state->last].size.weight <= state->capacity;
         state->last++) {
        greedy.weight += state->pieces[state->last].size.weight;
        greedy.profit += state->pieces[state->last].size.profit;
    }
    state->first = state->last;
    state->best = greedy.profit;
    state->states[0] = greedy;
    state->state_count = 1;
    nearpath_status status = NEARPATH_OK;
    for (bool add = true; status == NEARPATH_OK && state->state_count > 0 &&
                          state->last - state->first < state->piece_count;
         add = !add) {
        if (add && state->last < state->piece_count) {
            status = widen(state, state->pieces[state->last++].size);
        } else if (!add && state->first > 0) {
            load size = state->pieces[--state->first].size;
            status = widen(state, (load){-size.weight, -size.profit});
        }
    }
    return status == NEARPATH_OK ? np_run_spend(state->run, 0) : status;
}

nearpath_status np_instance_optimum(const np_instance *instance, np_run *run,
                                    nearpath_number *optimum) {
    search state = {.run = run};
    int exponent = 0;
    np_run_report(run, "best packing", 0);
    nearpath_status status = make_pieces(instance, &state, &exponent);
    if (status == NEARPATH_OK && state.pieces) {
        qsort(state.pieces, state.piece_count, sizeof(piece), denser_first);
        status = solve(&state);
    }
    if (np_is_stop(status)) {
        np_prefix(run->error, "looking for the best packing, which --min-profit would spare: ");
    }
    *optimum = np_number_make(state.best, exponent, false);
    np_run_free(run, state.pieces);
    np_run_free(run, state.states);
    np_run_free(run, state.spare);
    return status;
}
