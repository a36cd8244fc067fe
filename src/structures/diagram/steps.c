#include "structures/diagram/steps.h"

#include "structures/diagram/incidence.h"

typedef struct vertex_record {
    uint32_t edges, entries, exits; /* that are undecided */
    uint8_t slot;
    bool has_slot;
} vertex_record;

typedef struct slotting {
    const np_problem *network;
    vertex_record *vertices;
    bool taken[NP_MOST_SLOTS];
    uint64_t required_slots;
    uint32_t required_ahead;
} slotting;

static bool is_required(const np_problem *network, uint32_t vertex) {
    if (np_is_added_vertex(network, vertex)) {
        return false;
    }
    if (network->structure == NEARPATH_ARBORESCENCES) {
        return vertex != network->head[0];
    }
    return network->structure == NEARPATH_PERFECT_MATCHINGS ||
           (network->via && network->via[vertex]);
}

/* `change` is 1, or UINT32_MAX to subtract 1. */
static void tally(vertex_record *vertex, int end, bool two_way, uint32_t change) {
    vertex->edges += change;
    vertex->entries += two_way || end == 1 ? change : 0;
    vertex->exits += two_way || end == 0 ? change : 0;
}

static void give_slot(slotting *self, uint32_t vertex) {
    unsigned slot = 0;
    while (self->taken[slot]) {
        slot++;
    }
    self->vertices[vertex].slot = (uint8_t)slot;
    self->vertices[vertex].has_slot = self->taken[slot] = true;
    if (is_required(self->network, vertex)) {
        self->required_ahead--;
        self->required_slots |= slot < 64 ? (uint64_t)1 << slot : 0;
    }
}

static void describe(slotting *self, np_step *step) {
    const np_problem *network = self->network;
    uint32_t ends[2] = {network->tail[step->edge], network->head[step->edge]};
    for (int end = 0; end < 2; end++) {
        vertex_record *vertex = &self->vertices[ends[end]];
        bool is_new = !vertex->has_slot;
        if (is_new) {
            give_slot(self, ends[end]);
        }
        tally(vertex, end, step->two_way, UINT32_MAX);
        step->ends[end] = (np_step_end){.slot = vertex->slot,
                                        .required = is_required(network, ends[end]),
                                        .is_new = is_new,
                                        .stays = vertex->edges > 0,
                                        .can_enter = vertex->entries > 0,
                                        .can_exit = vertex->exits > 0,
                                        .can_pass = vertex->entries > 0 && vertex->exits > 0 &&
                                                    vertex->edges > 1};
    }
    step->required_ahead = self->required_ahead > 0;
    step->required_slots = self->required_slots;
    for (int end = 0; end < 2; end++) {
        unsigned slot = step->ends[end].slot;
        if (!step->ends[end].stays) {
            self->taken[slot] = false;
            self->required_slots &= slot < 64 ? ~((uint64_t)1 << slot) : UINT64_MAX;
        }
    }
}

static bool needs_edge(const np_problem *network, uint32_t vertex) {
    if (np_is_added_vertex(network, vertex)) {
        return network->structure == NEARPATH_SIMPLE_PATHS;
    }
    return np_is_spanning(network->structure) ? network->vertex_count > 2
                                              : is_required(network, vertex);
}

nearpath_status np_steps_make(const np_problem *network, const np_arc_pairs *pairs,
                              const np_edge_order *order, np_run *run, np_steps *steps) {
    slotting self = {.network = network,
                     .vertices = np_run_zeroed(run, network->vertex_count, sizeof(vertex_record))};
    *steps = (np_steps){.steps = np_run_array(run, order->count, sizeof(np_step)),
                        .count = order->count,
                        .width = order->width};
    if (!self.vertices || !steps->steps) {
        np_run_free(run, self.vertices);
        return np_run_refused(run);
    }
    for (uint32_t i = 0; i < order->count; i++) {
        uint32_t edge = order->edges[i];
        bool two_way = np_is_two_way(pairs, edge);
        steps->steps[i] =
            (np_step){.edge = edge, .two_way = two_way, .is_last = i + 1 == order->count};
        tally(&self.vertices[network->tail[edge]], 0, two_way, 1);
        tally(&self.vertices[network->head[edge]], 1, two_way, 1);
    }
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        self.required_ahead += is_required(network, vertex);
        steps->hopeless |= self.vertices[vertex].edges == 0 && needs_edge(network, vertex);
    }
    if (network->structure == NEARPATH_SIMPLE_PATHS) {
        give_slot(&self, 0);
        give_slot(&self, network->vertex_count - 1);
    }
    for (uint32_t i = 0; i < order->count; i++) {
        describe(&self, &steps->steps[i]);
    }
    np_run_free(run, self.vertices);
    return NEARPATH_OK;
}
