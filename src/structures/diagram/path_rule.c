/* Simple paths, after Knuth's Simpath. The edges taken so far form fragments of a path, and each
 * end of a fragment knows its mate, the other end. An imagined arc from the last vertex to vertex 0
 * is the first fragment, so a solution is a cycle that is closed when no other fragment is open.
 *
 * A fragment has no direction until it gets a one-way arc. So one rule serves directed, undirected
 * and mixed graphs, and the undirected parts have the fewer states. */
#include "structures/diagram/rule.h"

/* A slot holds UNTOUCHED, CLOSED, or the kind of an end plus four times the slot of its mate. */
enum { UNTOUCHED = 0, CLOSED = 4, KIND_MASK = 3, MOST_SLOTS = 64 };
enum { NO_END, EITHER, NEEDS_EXIT, NEEDS_ENTRY };

static uint8_t end_code(unsigned kind, unsigned mate) { return (uint8_t)(kind | mate << 2); }

static void start(uint8_t *state) {
    state[0] = end_code(NEEDS_EXIT, 1);
    state[1] = end_code(NEEDS_ENTRY, 0);
}

static np_outcome close_cycle(const np_step *step, uint32_t width, const uint8_t *state) {
    uint32_t ends = 0;
    uint64_t untouched = 0;
    for (uint32_t slot = 0; slot < width; slot++) {
        ends += (state[slot] & KIND_MASK) != NO_END;
        untouched |= (uint64_t)(state[slot] == UNTOUCHED) << slot;
    }
    return ends == 2 && !step->required_ahead && !(untouched & step->required_slots) ? NP_COMPLETE
                                                                                     : NP_DEAD;
}

static np_outcome take_edge(const np_step *step, uint32_t width, uint8_t *state) {
    unsigned tail = step->ends[0].slot;
    unsigned head = step->ends[1].slot;
    unsigned tail_kind = state[tail] & KIND_MASK;
    unsigned head_kind = state[head] & KIND_MASK;
    bool forward = !step->two_way || tail_kind == NEEDS_EXIT || head_kind == NEEDS_ENTRY;
    bool backward = tail_kind == NEEDS_ENTRY || head_kind == NEEDS_EXIT;
    if (state[tail] == CLOSED || state[head] == CLOSED || (forward && backward)) {
        return NP_DEAD;
    }
    unsigned first = tail_kind ? state[tail] >> 2 : tail;
    unsigned last = head_kind ? state[head] >> 2 : head;
    if (first == head) {
        return close_cycle(step, width, state);
    }
    state[tail] = state[head] = CLOSED;
    state[first] = end_code(forward ? NEEDS_ENTRY : backward ? NEEDS_EXIT : EITHER, last);
    state[last] = end_code(forward ? NEEDS_EXIT : backward ? NEEDS_ENTRY : EITHER, first);
    return NP_OPEN;
}

/* False if the later edges cannot give a vertex what it needs. One that they cannot lead through is
 * closed at once, so that states which differ only there become one. */
static bool settle(const np_step_end *end, uint8_t *state) {
    uint8_t code = state[end->slot];
    unsigned kind = code & KIND_MASK;
    if (kind != NO_END) {
        return kind == NEEDS_EXIT    ? end->can_exit
               : kind == NEEDS_ENTRY ? end->can_enter
                                     : end->stays;
    }
    bool unusable = code == UNTOUCHED && !end->can_pass;
    state[end->slot] = !end->stays ? UNTOUCHED : unusable ? CLOSED : code;
    return !(unusable && end->required);
}

static np_outcome advance(const np_step *step, uint32_t width, bool take, uint8_t *state) {
    np_outcome outcome = take ? take_edge(step, width, state) : NP_OPEN;
    if (outcome != NP_OPEN) {
        return outcome;
    }
    return settle(&step->ends[0], state) && settle(&step->ends[1], state) ? NP_OPEN : NP_DEAD;
}

static void add_arc(int64_t *between, uint32_t width, uint32_t tail, uint32_t head,
                    int64_t weight) {
    const int64_t *onward = &between[head * width];
    for (uint32_t from = 0; from < width; from++) {
        int64_t *row = &between[from * width];
        int64_t through = row[tail] + weight;
        if (through >= row[head]) {
            continue;
        }
        for (uint32_t to = 0; to < width; to++) {
            row[to] = np_lesser(row[to], through + onward[to]);
        }
    }
}

/* `between` holds the distances along the undecided edges, with negative weights read as 0, and
 * `fixed` is the sum of those negative weights. */
static void retreat(const np_step *step, uint32_t width, int64_t weight, np_remainder *remainder) {
    for (int end = 0; end < 2; end++) {
        if (!step->ends[end].stays) {
            np_remainder_isolate(remainder, width, step->ends[end].slot, 0);
        }
    }
    remainder->fixed += np_lesser(weight, 0);
    for (int end = 0; end <= step->two_way; end++) {
        add_arc(remainder->between, width, step->ends[end].slot, step->ends[!end].slot,
                np_greater(weight, 0));
    }
}

static int64_t link_cost(const int64_t *between, uint32_t width, const uint8_t *state,
                         uint32_t from, uint32_t to) {
    bool allowed =
        (state[from] & KIND_MASK) != NEEDS_ENTRY && (state[to] & KIND_MASK) != NEEDS_EXIT;
    return allowed ? between[from * width + to] : NP_UNREACHABLE;
}

/* The rest of a path links the open ends in pairs, and links no two mates unless they are the only
 * ends. So it weighs at least a cheapest such pairing, and by duality at least the sum of any radii
 * with radius(u) + radius(v) <= cost(u, v). Each starts at half the way to the nearest end, and
 * then grows as far as it can. */
static int64_t least_rest(const np_remainder *remainder, uint32_t width, const uint8_t *state) {
    enum { MOST_ENDS = 24 };
    uint32_t ends[MOST_SLOTS];
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < width; slot++) {
        ends[count] = slot;
        count += (state[slot] & KIND_MASK) != NO_END;
    }
    if (count > MOST_ENDS) {
        return remainder->fixed;
    }
    int64_t cost[MOST_ENDS][MOST_ENDS];
    int64_t radius[MOST_ENDS];
    for (uint32_t i = 0; i < count; i++) {
        radius[i] = cost[i][i] = NP_UNREACHABLE;
        for (uint32_t j = 0; j < i; j++) {
            cost[i][j] = cost[j][i] =
                count > 2 && state[ends[i]] >> 2 == ends[j]
                    ? NP_UNREACHABLE
                    : np_lesser(link_cost(remainder->between, width, state, ends[i], ends[j]),
                                link_cost(remainder->between, width, state, ends[j], ends[i]));
            radius[i] = np_lesser(radius[i], cost[i][j] / 2);
            radius[j] = np_lesser(radius[j], cost[i][j] / 2);
        }
    }
    int64_t sum = remainder->fixed;
    for (uint32_t i = 0; i < count; i++) {
        int64_t room = NP_UNREACHABLE;
        for (uint32_t j = 0; j < count; j++) {
            room = np_lesser(room, j == i ? NP_UNREACHABLE : cost[i][j] - radius[j]);
        }
        sum += radius[i] = room;
    }
    return sum;
}

const np_rule np_path_rule = {.slot_bits = 8,
                              .most_slots = MOST_SLOTS,
                              .start = start,
                              .advance = advance,
                              .retreat = retreat,
                              .least_rest = least_rest};
