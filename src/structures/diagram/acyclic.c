/* The diagram of a simple-paths network without a cycle is the network itself, sorted. */
#include "base/error.h"
#include "structures/diagram/incidence.h"
#include "structures/diagram/parts.h"

enum { FROM_START = 1, TO_END = 2, USEFUL = 3 };

typedef struct sorting {
    const np_problem *network;
    const bool *keep;
    np_incidence incidence;
    uint8_t *reach;
    uint32_t *order, count;
    uint32_t *position; /* until a vertex is sorted, its arcs from vertices that are not */
} sorting;

static void mark_reach(sorting *self, uint8_t mark) {
    const np_problem *network = self->network;
    const uint32_t *onward = mark == FROM_START ? network->head : network->tail;
    self->order[0] = mark == FROM_START ? 0 : network->vertex_count - 1;
    self->reach[self->order[0]] |= mark;
    for (uint32_t next = 0, count = 1; next < count; next++) {
        uint32_t vertex = self->order[next];
        for (size_t i = self->incidence.first[vertex]; i < self->incidence.first[vertex + 1]; i++) {
            uint32_t other = onward[self->incidence.edges[i]];
            if (!(self->reach[other] & mark)) {
                self->reach[self->order[count++] = other] |= mark;
            }
        }
    }
}

static bool is_useful(const sorting *self, uint32_t edge) {
    return (!self->keep || self->keep[edge]) && self->reach[self->network->tail[edge]] == USEFUL &&
           self->reach[self->network->head[edge]] == USEFUL;
}

/* Kahn's algorithm, whose queue goes level by level. Every useful vertex leads to the last one, so
 * a cycle keeps that from being sorted. */
static bool sort(sorting *self) {
    const np_problem *network = self->network;
    for (uint32_t edge = 0; edge < network->edge_count; edge++) {
        self->position[network->head[edge]] += is_useful(self, edge);
    }
    self->order[0] = 0;
    self->count = 1;
    for (uint32_t next = 0; next < self->count; next++) {
        uint32_t vertex = self->order[next];
        self->position[vertex] = next;
        for (size_t i = self->incidence.first[vertex]; i < self->incidence.first[vertex + 1]; i++) {
            uint32_t edge = self->incidence.edges[i];
            if (network->tail[edge] == vertex && is_useful(self, edge) &&
                --self->position[network->head[edge]] == 0) {
                self->order[self->count++] = network->head[edge];
            }
        }
    }
    return self->order[self->count - 1] == network->vertex_count - 1;
}

/* A path touches a vertex exactly if none of its arcs jumps over it in the order. */
static void add_arcs(const sorting *self, np_problem *dag) {
    const np_problem *network = self->network;
    for (uint32_t head = 1, latest_via = 0; head < self->count; head++) {
        uint32_t vertex = self->order[head];
        for (size_t i = self->incidence.first[vertex]; i < self->incidence.first[vertex + 1]; i++) {
            uint32_t edge = self->incidence.edges[i];
            uint32_t tail = self->position[network->tail[edge]];
            if (network->head[edge] == vertex && is_useful(self, edge) && tail >= latest_via) {
                np_arcs_add(dag, tail, head, edge);
            }
        }
        latest_via = network->via && network->via[vertex] ? head : latest_via;
    }
}

static nearpath_status drop_dead_ends(np_problem *dag, np_run *run) {
    bool *keep = np_run_array(run, dag->edge_count, sizeof *keep);
    for (uint32_t arc = 0; keep && arc < dag->edge_count; arc++) {
        keep[arc] = true;
    }
    nearpath_status status = keep ? np_problem_keep(dag, keep, run, dag) : np_run_refused(run);
    np_run_free(run, keep);
    return status;
}

static nearpath_status build(sorting *self, np_run *run, np_problem *dag) {
    const np_problem *network = self->network;
    mark_reach(self, FROM_START);
    mark_reach(self, TO_END);
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        if (self->reach[vertex] != USEFUL &&
            (vertex == 0 || (network->via && network->via[vertex]))) {
            return NEARPATH_OK;
        }
    }
    if (!sort(self)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "a cycle is left between the ends");
    }
    nearpath_status status = np_arcs_start(dag, self->count, run);
    if (!status) {
        add_arcs(self, dag);
        status = np_arcs_make_room(dag, run);
    }
    if (!status) {
        add_arcs(self, dag);
        status = drop_dead_ends(dag, run);
    }
    return status;
}

nearpath_status np_diagram_if_acyclic(const np_problem *view, const bool *keep, np_run *run,
                                      np_diagram **diagram) {
    np_diagram_scope scope = keep ? NP_WITHIN_SLACKS : NP_ALL_SOLUTIONS;
    if (np_diagram_serves(*diagram, view, scope)) {
        return NEARPATH_OK;
    }
    np_diagram *built = np_run_zeroed(run, 1, sizeof *built);
    sorting self = {.network = view,
                    .keep = keep,
                    .reach = np_run_zeroed(run, view->vertex_count, sizeof(uint8_t)),
                    .order = np_run_array(run, view->vertex_count, sizeof(uint32_t)),
                    .position = np_run_zeroed(run, view->vertex_count, sizeof(uint32_t))};
    bool complete = built && self.reach && self.order && self.position &&
                    np_incidence_make(view, keep, run, &self.incidence);
    nearpath_status status =
        complete ? np_run_spend(run, 40.0 * view->edge_count) : np_run_refused(run);
    status = status ? status : build(&self, run, &built->dag);
    np_incidence_release(&self.incidence, run);
    np_run_free(run, self.reach);
    np_run_free(run, self.order);
    np_run_free(run, self.position);
    return np_diagram_finish(built, status, view, scope, run, diagram);
}
