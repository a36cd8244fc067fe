#include "structures/diagram/edge_order.h"

#include <math.h>
#include <string.h>

#include "base/attempt.h"
#include "structures/diagram/vertex_order.h"

/* The beam may cost this much for each state that the search is expected to have, and no more than
 * the most. Beyond the hopeless width, no better order would make the search possible. */
#define BEAM_WORK_PER_STATE 2.0
#define MOST_BEAM_WORK 3e8
#define FEW_STATES 8.0 /* for each edge */
enum { LEAST_BREADTH = 4, MOST_BREADTH = 128, HOPELESS_WIDTH = 80 };

typedef struct ordering {
    const np_problem *network;
    np_run *run;
    np_incidence incidence;
    np_neighbours graph;
    uint32_t *vertices;           /* the order on trial */
    uint32_t *seeds;              /* one vertex, and then all of them */
    uint32_t *position, *decided; /* scratch, by vertex */
    uint32_t *place, *inner;      /* scratch, by position and by edge */
    np_edge_order trial, *best;
} ordering;

/* The logarithm of the factor by which a vertex of the frontier multiplies the states. A vertex of
 * a path has one state less while only one of its edges is decided, or only one is left. */
static double growth(nearpath_structure structure, size_t decided, size_t left) {
    if (decided == 0 || left == 0) {
        return 0;
    }
    if (structure == NEARPATH_SIMPLE_PATHS) {
        return decided == 1 || left == 1 ? 1 : 1.25;
    }
    return np_is_spanning(structure) ? 1.25 : 0.6875;
}

/* Sorts the edges between the graph's own vertices by their earlier end, then by their later one.
 * Afterwards those whose earlier end is at position p end at inner[place[p]]. */
static void sort_inner_edges(ordering *self) {
    const np_incidence *incidence = &self->incidence;
    uint32_t count = self->graph.count;
    memset(self->place, 0, ((size_t)count + 1) * sizeof *self->place);
    for (uint32_t p = 0; p < count; p++) {
        self->position[self->vertices[p]] = p;
    }
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t p = 0; p < count; p++) {
            uint32_t vertex = self->vertices[p];
            for (size_t i = incidence->first[vertex]; i < incidence->first[vertex + 1]; i++) {
                uint32_t other = np_other_end(self->network, incidence->edges[i], vertex);
                if (np_is_added_vertex(self->network, other) || self->position[other] > p) {
                    continue;
                }
                if (pass == 0) {
                    self->place[self->position[other] + 1]++;
                } else {
                    self->inner[self->place[self->position[other]]++] = incidence->edges[i];
                }
            }
        }
        for (uint32_t p = 0; pass == 0 && p < count; p++) {
            self->place[p + 1] += self->place[p];
        }
    }
}

/* Whether a path starts or ends at a vertex is decided first, which rules out the most states. */
static void admit(ordering *self, uint32_t vertex) {
    const np_incidence *incidence = &self->incidence;
    if (self->decided[vertex]) {
        return;
    }
    self->decided[vertex] = 1;
    for (size_t i = incidence->first[vertex]; i < incidence->first[vertex + 1]; i++) {
        uint32_t edge = incidence->edges[i];
        if (np_is_added_vertex(self->network, np_other_end(self->network, edge, vertex))) {
            self->trial.edges[self->trial.count++] = edge;
        }
    }
}

static void list_edges(ordering *self) {
    memset(self->decided, 0, self->network->vertex_count * sizeof *self->decided);
    self->trial.count = 0;
    for (uint32_t p = 0, next = 0; p < self->graph.count; p++) {
        admit(self, self->vertices[p]);
        for (; next < self->place[p]; next++) {
            admit(self, np_other_end(self->network, self->inner[next], self->vertices[p]));
            self->trial.edges[self->trial.count++] = self->inner[next];
        }
    }
}

/* The two ends of simple paths are on the frontier from the start. */
static void measure(ordering *self) {
    const np_problem *network = self->network;
    np_edge_order *trial = &self->trial;
    memset(self->decided, 0, network->vertex_count * sizeof *self->decided);
    uint32_t size = trial->width = network->structure == NEARPATH_SIMPLE_PATHS ? 2 : 0;
    double log_states = trial->states = 0;
    for (uint32_t i = 0; i < trial->count; i++) {
        uint32_t ends[2] = {network->tail[trial->edges[i]], network->head[trial->edges[i]]};
        uint32_t leaving = 0;
        for (int end = 0; end < 2; end++) {
            uint32_t vertex = ends[end];
            size_t decided = self->decided[vertex]++;
            size_t left =
                self->incidence.first[vertex + 1] - self->incidence.first[vertex] - decided;
            leaving += left == 1;
            if (!np_is_added_vertex(network, vertex)) {
                size += decided == 0;
                log_states += growth(network->structure, decided + 1, left - 1) -
                              growth(network->structure, decided, left);
            }
        }
        trial->width = size > trial->width ? size : trial->width;
        size -= leaving;
        trial->log_states[i] = (float)log_states;
        trial->states += exp(fmin(log_states, 600));
    }
}

static nearpath_status try_order(ordering *self) {
    sort_inner_edges(self);
    list_edges(self);
    measure(self);
    np_edge_order trial = self->trial;
    if (trial.states < self->best->states ||
        (trial.states == self->best->states && trial.width < self->best->width)) {
        self->trial = *self->best;
        *self->best = trial;
    }
    return np_run_spend(self->run, 60.0 * trial.count + 10.0 * self->graph.count);
}

static nearpath_status order_from_seeds(ordering *self, np_vertex_orderer *orderer) {
    return orderer(&self->graph, self->seeds, (size_t)self->graph.count + 1, self->run,
                   self->vertices);
}

/* Another order is not worth its cost once the search would take about as little. */
static nearpath_status try_seeds(ordering *self) {
    static np_vertex_orderer *const orderers[] = {np_order_greedily_wide, np_order_breadth_first,
                                                  np_order_depth_first, np_order_greedily_deep};
    nearpath_status status = NEARPATH_OK;
    for (int i = 0; !status && i < 4 && self->best->states > FEW_STATES * self->best->count; i++) {
        status = order_from_seeds(self, orderers[i]);
        status = status ? status : try_order(self);
    }
    return status;
}

/* The reverse of a breadth-first order starts each component far from its present seed. */
static nearpath_status try_far_ends(ordering *self) {
    uint32_t count = self->graph.count;
    nearpath_status status = order_from_seeds(self, np_order_breadth_first);
    for (uint32_t p = 0; p < count; p++) {
        self->seeds[count - p] = self->vertices[p];
    }
    self->seeds[0] = self->seeds[1];
    return status ? status : try_seeds(self);
}

static void seed_by_degree(ordering *self) {
    const np_neighbours *graph = &self->graph;
    uint32_t *place = self->place;
    memset(place, 0, ((size_t)graph->count + 1) * sizeof *place);
    for (uint32_t vertex = 1; vertex <= graph->count; vertex++) {
        place[graph->first[vertex + 1] - graph->first[vertex] + 1]++;
    }
    for (uint32_t degree = 0; degree < graph->count; degree++) {
        place[degree + 1] += place[degree];
    }
    for (uint32_t vertex = 1; vertex <= graph->count; vertex++) {
        self->seeds[++place[graph->first[vertex + 1] - graph->first[vertex]]] = vertex;
    }
    self->seeds[0] = self->seeds[1];
}

static nearpath_status try_path_end(ordering *self, uint32_t added) {
    size_t first = self->incidence.first[added];
    if (self->network->structure != NEARPATH_SIMPLE_PATHS ||
        first == self->incidence.first[added + 1]) {
        return NEARPATH_OK;
    }
    self->seeds[0] = np_other_end(self->network, self->incidence.edges[first], added);
    return try_seeds(self);
}

static nearpath_status try_linear_orders(ordering *self, bool thorough) {
    for (uint32_t p = 0; p < self->graph.count; p++) {
        self->vertices[p] = p + 1;
    }
    nearpath_status status = try_order(self);
    seed_by_degree(self);
    status = status ? status : try_seeds(self);
    status = status ? status : try_far_ends(self);
    if (thorough && self->best->width <= HOPELESS_WIDTH) {
        status = status ? status : try_far_ends(self);
        status = status ? status : try_path_end(self, 0);
        status = status ? status : try_path_end(self, self->network->vertex_count - 1);
    }
    return status;
}

static nearpath_status try_beam(ordering *self) {
    np_run *run = self->run;
    double work = fmin(fmin(BEAM_WORK_PER_STATE * self->best->states, MOST_BEAM_WORK),
                       (run->work_limit - run->work) / 8);
    double breadth = fmin(work / np_beam_work(&self->graph), MOST_BREADTH);
    if (breadth < LEAST_BREADTH || self->best->width > HOPELESS_WIDTH) {
        return NEARPATH_OK;
    }
    nearpath_status status = np_order_by_beam(
        &self->graph, (size_t)breadth, growth(self->network->structure, 1, 1), run, self->vertices);
    return status ? status : try_order(self);
}

static bool allocate_order(const np_problem *network, np_run *run, np_edge_order *order) {
    *order = (np_edge_order){.edges = np_run_array(run, network->edge_count, sizeof(uint32_t)),
                             .log_states = np_run_array(run, network->edge_count, sizeof(float)),
                             .states = INFINITY};
    return order->edges && order->log_states;
}

static bool allocate(ordering *self, const np_arc_pairs *pairs) {
    const np_problem *network = self->network;
    np_run *run = self->run;
    bool *chosen = np_run_array(run, network->edge_count, sizeof *chosen);
    for (uint32_t edge = 0; chosen && edge < network->edge_count; edge++) {
        chosen[edge] = edge == 0 ? network->structure == NEARPATH_SIMPLE_PATHS
                                 : !np_is_two_way(pairs, edge - 1);
    }
    bool complete = chosen && np_incidence_make(network, chosen, run, &self->incidence) &&
                    np_neighbours_make(network, &self->incidence, run, &self->graph);
    np_run_free(run, chosen);
    uint32_t **by_vertex[] = {&self->vertices, &self->seeds, &self->position, &self->decided,
                              &self->place};
    for (size_t i = 0; complete && i < sizeof by_vertex / sizeof *by_vertex; i++) {
        complete = (*by_vertex[i] = np_run_array(run, network->vertex_count, sizeof(uint32_t)));
    }
    return complete && (self->inner = np_run_array(run, network->edge_count, sizeof(uint32_t))) &&
           allocate_order(network, run, &self->trial) && allocate_order(network, run, self->best);
}

nearpath_status np_edge_order_find(const np_problem *network, const np_arc_pairs *pairs,
                                   bool thorough, np_run *run, np_edge_order *order) {
    *order = (np_edge_order){0};
    ordering self = {.network = network, .run = run, .best = order};
    nearpath_status status = allocate(&self, pairs) ? NEARPATH_OK : np_run_refused(run);
    if (!status && self.graph.count > 0) {
        status = try_linear_orders(&self, thorough);
        status = status || !thorough ? status : try_beam(&self);
    }
    np_incidence_release(&self.incidence, run);
    np_neighbours_release(&self.graph, run);
    np_edge_order_release(&self.trial, run);
    uint32_t *arrays[] = {self.vertices, self.seeds, self.position,
                          self.decided,  self.place, self.inner};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        np_run_free(run, arrays[i]);
    }
    return status;
}

void np_edge_order_release(np_edge_order *order, np_run *run) {
    np_run_free(run, order->edges);
    np_run_free(run, order->log_states);
    *order = (np_edge_order){0};
}
