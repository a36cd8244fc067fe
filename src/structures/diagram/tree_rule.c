/* Spanning trees and arborescences. The state is the partition of the frontier into the components
 * of the edges taken. An arborescence is a spanning tree in which one arc enters each vertex but
 * the root, so its state also says which vertices have been entered. */
#include "structures/diagram/rule.h"

/* A slot holds how far back the first slot of its component lies, plus perhaps ENTERED. */
enum { ENTERED = 0x80, MOST_SLOTS = 64 };

static unsigned leader(const uint8_t *state, unsigned slot) {
    return slot - (state[slot] & (ENTERED - 1U));
}

static void follow(uint8_t *state, unsigned slot, unsigned new_leader) {
    state[slot] = (uint8_t)((state[slot] & ENTERED) | (slot - new_leader));
}

static bool join(const np_step *step, uint32_t width, uint8_t *state) {
    unsigned first = leader(state, step->ends[0].slot);
    unsigned second = leader(state, step->ends[1].slot);
    unsigned kept = first < second ? first : second;
    unsigned lost = first ^ second ^ kept;
    for (unsigned slot = lost; slot < width; slot++) {
        if (leader(state, slot) == lost) {
            follow(state, slot, kept);
        }
    }
    return first != second;
}

/* Frees a slot, and says whether its component is still on the frontier. */
static bool leave(unsigned leaving, uint32_t width, uint8_t *state) {
    bool led = leader(state, leaving) == leaving;
    state[leaving] = 0;
    unsigned heir = leaving;
    for (unsigned slot = leaving + 1; led && slot < width; slot++) {
        if (leader(state, slot) == leaving) {
            heir = heir == leaving ? slot : heir;
            follow(state, slot, heir);
        }
    }
    return !led || heir != leaving;
}

static np_outcome advance_tree(const np_step *step, uint32_t width, bool take, uint8_t *state) {
    if (take && !join(step, width, state)) {
        return NP_DEAD;
    }
    for (int end = 0; end < 2; end++) {
        if (!step->ends[end].stays && !leave(step->ends[end].slot, width, state)) {
            return step->is_last && end == 1 ? NP_COMPLETE : NP_DEAD;
        }
    }
    return NP_OPEN;
}

static np_outcome advance_arborescence(const np_step *step, uint32_t width, bool take,
                                       uint8_t *state) {
    uint8_t *head = &state[step->ends[1].slot];
    if (take && (*head & ENTERED)) {
        return NP_DEAD;
    }
    *head |= take ? ENTERED : 0;
    for (int i = 0; i < 2; i++) {
        const np_step_end *end = &step->ends[i];
        if (end->required && !end->can_enter && !(state[end->slot] & ENTERED)) {
            return NP_DEAD;
        }
    }
    return advance_tree(step, width, take, state);
}

static void add_edge(int64_t *between, uint32_t width, uint32_t tail, uint32_t head,
                     int64_t weight) {
    for (uint32_t from = 0; from < width; from++) {
        int64_t through = np_greater(between[from * width + tail], weight);
        for (uint32_t to = 0; through < NP_UNREACHABLE && to < width; to++) {
            int64_t heaviest = np_greater(through, between[head * width + to]);
            between[from * width + to] = between[to * width + from] =
                np_lesser(between[from * width + to], heaviest);
        }
    }
}

/* `between` holds bottleneck distances along the undecided edges: the least weight that the
 * heaviest edge of a path can have. `fixed` is the weight of a least forest that joins all vertices
 * ahead to the frontier. A vertex that is no longer on the frontier adds its nearest bottleneck. */
static void retreat(const np_step *step, uint32_t width, int64_t weight, np_remainder *remainder) {
    for (int end = 0; end < 2; end++) {
        if (!step->ends[end].stays) {
            np_remainder_isolate(remainder, width, step->ends[end].slot, -NP_UNREACHABLE);
        }
    }
    add_edge(remainder->between, width, step->ends[0].slot, step->ends[1].slot, weight);
    for (int end = 0; end < 2; end++) {
        uint32_t slot = step->ends[end].slot;
        if (step->ends[end].is_new) {
            int64_t nearest = NP_UNREACHABLE;
            for (uint32_t other = 0; other < width; other++) {
                int64_t bottleneck = remainder->between[slot * width + other];
                nearest = np_lesser(nearest, other == slot ? NP_UNREACHABLE : bottleneck);
            }
            remainder->fixed += nearest < NP_UNREACHABLE ? nearest : 0;
            np_remainder_isolate(remainder, width, slot, NP_UNREACHABLE);
        }
    }
}

/* The least completion of a spanning tree, exactly: Prim's algorithm joins the components by their
 * bottleneck distances. Directions can only add to it. Free slots are left out. */
static int64_t least_rest(const np_remainder *remainder, uint32_t width, const uint8_t *state) {
    uint32_t slots[MOST_SLOTS] = {0};
    int64_t reach[MOST_SLOTS] = {0};
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < width; slot++) {
        if (remainder->between[slot * width + slot] < 0) {
            slots[count] = slot;
            reach[count++] = NP_UNREACHABLE;
        }
    }
    int64_t sum = remainder->fixed;
    for (uint32_t next = 0; count > 1;) {
        uint32_t joined = slots[next];
        count--;
        slots[next] = slots[count];
        reach[next] = reach[count];
        next = 0;
        for (uint32_t i = 0; i < count; i++) {
            reach[i] = leader(state, slots[i]) == leader(state, joined)
                           ? -NP_UNREACHABLE
                           : np_lesser(reach[i], remainder->between[joined * width + slots[i]]);
            next = reach[i] < reach[next] ? i : next;
        }
        sum += reach[next] == -NP_UNREACHABLE ? 0 : reach[next];
    }
    return sum;
}

const np_rule np_tree_rule = {.slot_bits = 8,
                              .most_slots = MOST_SLOTS,
                              .advance = advance_tree,
                              .retreat = retreat,
                              .least_rest = least_rest};

const np_rule np_arborescence_rule = {.slot_bits = 8,
                                      .most_slots = MOST_SLOTS,
                                      .advance = advance_arborescence,
                                      .retreat = retreat,
                                      .least_rest = least_rest};
