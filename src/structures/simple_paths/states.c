#include "structures/simple_paths/states.h"

#include <string.h>

#include "base/error.h"
#include "base/random.h"
#include "structures/simple_paths/costs.h"

enum { MOST_ROUNDS = 64 };

/* What an arc does to a set of remembered vertices. Neighbourhoods are sorted, so the n-th bit of
 * `from` and the n-th of `to` stand for one vertex. */
typedef struct recall {
    uint64_t head; /* the arc's head, as its tail remembers it */
    uint64_t tail; /* the arc's tail, as its head remembers it */
    uint64_t from, to;
} recall;

typedef struct waiting {
    uint32_t state, next;
} waiting;

/* Dial's shortest-path search over the states, which it discovers as it goes. */
typedef struct explorer {
    np_walk_states *result;
    recall *recalls;
    uint32_t *slots; /* a hash table of states, each plus 1 */
    size_t slot_count;
    uint32_t *buckets; /* by cells spent: the first of a list in `queue` */
    waiting *queue;
    size_t queued, queue_capacity, state_capacity, transition_capacity;
} explorer;

static recall recall_between(const np_walk_memory *memory, uint32_t tail, uint32_t head) {
    const np_neighbourhood *from = np_neighbourhood_of(memory, tail);
    const np_neighbourhood *to = np_neighbourhood_of(memory, head);
    recall result = {np_neighbourhood_bit(from, head), np_neighbourhood_bit(to, tail), 0, 0};
    for (uint32_t i = 0, j = 0; i < from->count && j < to->count;) {
        uint32_t a = from->vertices[i];
        uint32_t b = to->vertices[j];
        result.from |= (uint64_t)(a == b) << i;
        result.to |= (uint64_t)(a == b) << j;
        i += a <= b;
        j += b <= a;
    }
    return result;
}

static uint64_t carry(const recall *arc, uint64_t remembered) {
    uint64_t result = arc->tail;
    for (uint64_t from = arc->from, to = arc->to; from & remembered;
         from &= from - 1, to &= to - 1) {
        result |= to & (0 - to) & (0 - (uint64_t)((remembered & from & (0 - from)) != 0));
    }
    return result;
}

static uint32_t *slot_of(const explorer *self, uint32_t node, uint64_t remembered) {
    size_t place = np_mix(remembered * 0x9e3779b97f4a7c15U + node);
    for (;; place++) {
        uint32_t *slot = &self->slots[place & (self->slot_count - 1)];
        const np_walk_state *state = *slot ? &self->result->states[*slot - 1] : NULL;
        if (!state || (state->node == node && state->remembered == remembered)) {
            return slot;
        }
    }
}

static bool grow_slots(explorer *self, np_run *run) {
    np_run_free(run, self->slots);
    self->slot_count = self->slot_count ? 4 * self->slot_count : 64;
    self->slots = np_run_zeroed(run, self->slot_count, sizeof *self->slots);
    for (uint32_t i = 0; self->slots && i < self->result->count; i++) {
        const np_walk_state *state = &self->result->states[i];
        *slot_of(self, state->node, state->remembered) = i + 1;
    }
    return self->slots != NULL;
}

/* Finds or adds the state, and queues it if it is now reached sooner. NP_NOWHERE if refused. */
static uint32_t reach(explorer *self, uint32_t node, uint64_t remembered, uint32_t spent,
                      np_run *run) {
    np_walk_states *result = self->result;
    if ((2 * result->count >= self->slot_count && !grow_slots(self, run)) ||
        !np_run_reserve(run, &result->states, &self->state_capacity, result->count + 1,
                        sizeof *result->states) ||
        !np_run_reserve(run, &self->queue, &self->queue_capacity, self->queued + 1,
                        sizeof *self->queue)) {
        return NP_NOWHERE;
    }
    uint32_t *slot = slot_of(self, node, remembered);
    if (!*slot) {
        result->states[result->count++] = (np_walk_state){remembered, node, NP_NOWHERE, 0, 0};
        *slot = (uint32_t)result->count;
    }
    uint32_t state = *slot - 1;
    if (spent < result->states[state].spent) {
        result->states[state].spent = spent;
        self->queue[self->queued] = (waiting){state, self->buckets[spent]};
        self->buckets[spent] = (uint32_t)self->queued++;
    }
    return state;
}

static nearpath_status too_many(np_run *run) {
    return NP_FAIL(run->error, NEARPATH_GAVE_UP, "the walks would have to remember too much");
}

static nearpath_status settle(explorer *self, uint32_t index, np_run *run) {
    np_walk_states *result = self->result;
    const np_corridor *corridor = result->corridor;
    np_walk_state state = result->states[index];
    uint32_t budget = result->surrogate->budget;
    size_t first = result->transition_count;
    uint32_t degree = corridor->first[state.node + 1] - corridor->first[state.node];
    if (first + degree > result->most) {
        return too_many(run);
    }
    if (!np_run_reserve(run, &result->transitions, &self->transition_capacity, first + degree,
                        sizeof *result->transitions)) {
        return np_run_refused(run);
    }
    for (uint32_t arc = corridor->first[state.node]; arc < corridor->first[state.node + 1]; arc++) {
        const recall *own = &self->recalls[arc];
        if ((state.remembered & own->head) ||
            result->surrogate->weight[arc] > budget - (state.spent << result->shift)) {
            continue;
        }
        uint32_t next = reach(self, corridor->head[arc], carry(own, state.remembered),
                              state.spent + np_cells_of(result, arc), run);
        if (next == NP_NOWHERE) {
            return np_run_refused(run);
        }
        result->transitions[result->transition_count++] = (np_state_transition){next, arc};
    }
    result->states[index].first = (uint32_t)first;
    result->states[index].count = (uint32_t)(result->transition_count - first);
    return np_run_spend(run, NP_COST_TRANSITION * result->states[index].count + degree);
}

static nearpath_status explore(explorer *self, const np_walk_memory *memory, np_run *run) {
    np_walk_states *result = self->result;
    const np_corridor *corridor = result->corridor;
    for (uint32_t node = 0; node < corridor->node_count; node++) {
        for (uint32_t arc = corridor->first[node]; arc < corridor->first[node + 1]; arc++) {
            self->recalls[arc] = recall_between(memory, corridor->vertex[node],
                                                np_corridor_vertex_after(corridor, arc));
        }
    }
    size_t cells = (result->surrogate->budget >> result->shift) + 1;
    memset(self->buckets, 0xff, cells * sizeof *self->buckets);
    if (self->slots) {
        memset(self->slots, 0, self->slot_count * sizeof *self->slots);
    }
    result->count = result->transition_count = self->queued = 0;
    nearpath_status status = reach(self, 0, 0, 0, run) == NP_NOWHERE
                                 ? np_run_refused(run)
                                 : np_run_spend(run, 8 * NP_COST_SCAN_ARC * corridor->arc_count);
    for (uint32_t spent = 0; spent < cells; spent++) {
        while (!status && self->buckets[spent] != NP_NOWHERE) {
            waiting entry = self->queue[self->buckets[spent]];
            self->buckets[spent] = entry.next;
            if (result->states[entry.state].spent == spent) {
                status = settle(self, entry.state, run);
            }
        }
    }
    return status;
}

/* A depth-first search along the transitions that cost no cell. */
typedef struct sorter {
    np_walk_states *result;
    np_walk_memory *memory;
    uint32_t *tried; /* by state: its transitions so far, or one of the marks below */
    uint32_t *stack;
    size_t height, sorted, cycles;
    double work;
    bool full; /* a cycle cannot be broken */
} sorter;

#define UNSEEN UINT32_MAX
#define SORTED (UINT32_MAX - 1)

static uint32_t vertex_of(const np_walk_states *states, uint32_t state) {
    return states->corridor->vertex[states->states[state].node];
}

/* The stack from `start` on is a free cycle. It is gone once all of it remembers that vertex. */
static bool break_cycle(sorter *self, uint32_t start, np_run *run) {
    bool room = true;
    self->cycles++;
    if (self->work > NP_COST_TRANSITION * (double)self->result->transition_count + 1e5) {
        return true;
    }
    for (size_t i = self->height - 1; room && self->stack[i] != start; i--) {
        uint32_t at = vertex_of(self->result, self->stack[i]);
        self->full |= np_neighbourhood_of(self->memory, at)->count == NP_MEMORY_WIDTH;
        room = np_walk_memory_add(self->memory, at, vertex_of(self->result, start), run);
        self->work += NP_COST_SCORE;
    }
    return room;
}

static bool sort_from(sorter *self, uint32_t root, np_run *run) {
    np_walk_states *result = self->result;
    bool room = true;
    self->stack[self->height++] = root;
    self->tried[root] = 0;
    while (room && self->height > 0) {
        uint32_t index = self->stack[self->height - 1];
        const np_walk_state *state = &result->states[index];
        if (self->tried[index] == state->count) {
            self->tried[index] = SORTED;
            result->order[self->sorted++] = index;
            self->height--;
            continue;
        }
        np_state_transition step = result->transitions[state->first + self->tried[index]++];
        if (np_cells_of(result, step.arc) > 0 || self->tried[step.next] == SORTED) {
            continue;
        }
        if (self->tried[step.next] == UNSEEN) {
            self->tried[step.next] = 0;
            self->stack[self->height++] = step.next;
        } else {
            room = break_cycle(self, step.next, run);
        }
    }
    return room;
}

static nearpath_status sort(np_walk_states *result, np_walk_memory *memory, np_run *run,
                            bool *has_cycle) {
    np_run_free(run, result->order);
    result->order = np_run_array(run, result->count, sizeof *result->order);
    sorter self = {.result = result,
                   .memory = memory,
                   .tried = np_run_array(run, result->count, sizeof *self.tried),
                   .stack = np_run_array(run, result->count, sizeof *self.stack)};
    bool room = result->order && self.tried && self.stack;
    if (room) {
        memset(self.tried, 0xff, result->count * sizeof *self.tried);
    }
    for (uint32_t state = 0; room && state < result->count; state++) {
        room = self.tried[state] != UNSEEN || sort_from(&self, state, run);
    }
    np_run_free(run, self.tried);
    np_run_free(run, self.stack);
    *has_cycle = self.cycles > 0;
    return !room ? np_run_refused(run) : self.full ? too_many(run) : np_run_spend(run, self.work);
}

nearpath_status np_walk_states_make(np_walk_states *states, np_walk_memory *memory, np_run *run) {
    size_t cells = (states->surrogate->budget >> states->shift) + 1;
    explorer self = {.result = states,
                     .recalls = np_run_array(run, states->corridor->arc_count, sizeof(recall)),
                     .buckets = np_run_array(run, cells, sizeof(uint32_t))};
    nearpath_status status = self.recalls && self.buckets ? NEARPATH_OK : np_run_refused(run);
    bool has_cycle = true;
    for (int round = 1; !status && has_cycle; round++) {
        size_t size = memory->size;
        status = explore(&self, memory, run);
        status = status ? status : sort(states, memory, run, &has_cycle);
        if (!status && has_cycle && (memory->size == size || round == MOST_ROUNDS)) {
            status = too_many(run);
        }
    }
    np_run_free(run, self.recalls);
    np_run_free(run, self.slots);
    np_run_free(run, self.buckets);
    np_run_free(run, self.queue);
    return status;
}

void np_walk_states_release(np_walk_states *states, np_run *run) {
    np_run_free(run, states->states);
    np_run_free(run, states->transitions);
    np_run_free(run, states->order);
}
