#include "structures/simple_paths/layers.h"

#include <string.h>

#include "structures/simple_paths/costs.h"

/* Each tracked vertex may double the nodes and arcs, up to these numbers of both together. */
enum { MOST_FOR_VIA = 1 << 22, MOST_FOR_CRITICAL = 1 << 20 };

typedef struct layers {
    np_corridor *corridor;
    np_arc_lists out;
    unsigned tracked;
    uint16_t required; /* the set of the tracked via vertices */
    uint16_t *bit;     /* by vertex: its place in a set, or 0 */
    uint16_t *passed;  /* by node */
    uint32_t *node;    /* by vertex and set */
} layers;

static bool can_track(const layers *self, size_t most) {
    size_t size = (size_t)self->out.node_count + self->out.first[self->out.node_count];
    return self->tracked < NP_MOST_TRACKED && 2 * size << self->tracked <= most;
}

static void track(layers *self, uint32_t vertex) {
    self->bit[vertex] = (uint16_t)(1U << self->tracked++);
}

/* There is room for a critical vertex only once all via vertices are tracked, and edges only go
 * from one draft to the next, so that room stays. */
static void choose_tracked(layers *self, np_critical *critical) {
    const np_problem *problem = &self->corridor->problem;
    uint32_t count = 0;
    for (uint32_t vertex = 0; problem->via && vertex < problem->vertex_count; vertex++) {
        count += problem->via[vertex];
        if (problem->via[vertex] &&
            can_track(self, self->tracked == 0 ? INT32_MAX : MOST_FOR_VIA)) {
            track(self, vertex);
        }
    }
    self->required = (uint16_t)((1U << self->tracked) - 1);
    self->corridor->via_to_count = count > self->tracked ? count : 0;
    for (uint32_t i = 0; i < critical->count; i++) {
        track(self, critical->vertices[i]);
    }
    critical->has_room = can_track(self, MOST_FOR_CRITICAL);
}

static uint32_t find_node(layers *self, uint32_t vertex, uint16_t passed) {
    uint32_t *node = &self->node[(size_t)vertex << self->tracked | passed];
    if (*node == NP_NOWHERE) {
        *node = self->corridor->node_count++;
        self->corridor->vertex[*node] = vertex;
        self->passed[*node] = passed;
    }
    return *node;
}

/* Breadth first from the source. */
static void expand(layers *self) {
    np_corridor *all = self->corridor;
    const np_problem *problem = &all->problem;
    uint32_t last = problem->vertex_count - 1;
    memset(self->node, 0xff, ((size_t)problem->vertex_count << self->tracked) * sizeof *self->node);
    (void)find_node(self, 0, 0);
    all->target = find_node(self, last, 0);
    for (uint32_t node = 0; node < all->node_count; node++) {
        uint32_t vertex = all->vertex[node];
        uint16_t passed = self->passed[node];
        bool complete = (passed & self->required) == self->required;
        all->first[node] = all->arc_count;
        for (uint32_t i = self->out.first[vertex]; i < self->out.first[vertex + 1]; i++) {
            uint32_t edge = self->out.arc[i];
            uint32_t next = problem->head[edge];
            if (next == last ? complete : !(passed & self->bit[next])) {
                all->edge[all->arc_count] = edge;
                all->head[all->arc_count++] =
                    next == last ? all->target : find_node(self, next, passed | self->bit[next]);
            }
        }
    }
    all->first[all->node_count] = all->arc_count;
}

nearpath_status np_lay_out_layers(const bool *keep, np_critical *critical, np_run *run,
                                  np_corridor *corridor) {
    const np_problem *problem = &corridor->problem;
    layers self = {.corridor = corridor,
                   .bit = np_run_zeroed(run, problem->vertex_count, sizeof *self.bit)};
    bool room = self.bit && np_arc_lists_make(problem->vertex_count, problem->edge_count,
                                              problem->tail, problem->head, keep, run, &self.out);
    if (room) {
        choose_tracked(&self, critical);
        size_t nodes = (size_t)problem->vertex_count << self.tracked;
        size_t arcs = (size_t)self.out.first[problem->vertex_count] << self.tracked;
        self.node = np_run_array(run, nodes, sizeof *self.node);
        self.passed = np_run_array(run, nodes, sizeof *self.passed);
        room = self.node && self.passed && np_corridor_allocate(corridor, nodes, arcs, run);
    }
    if (room) {
        expand(&self);
    }
    np_run_free(run, self.bit);
    np_run_free(run, self.passed);
    np_run_free(run, self.node);
    np_arc_lists_release(&self.out, run);
    return room ? np_run_spend(run, 4 * NP_COST_SCAN_ARC * corridor->arc_count)
                : np_run_refused(run);
}
