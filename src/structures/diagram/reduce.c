/* The states are first reduced to a zero-suppressed decision diagram, from the last step up: dead
 * states go, a state that cannot take its edge is skipped, and states with equal branches merge. */
#include "structures/diagram/reduce.h"

#include <string.h>

#include "base/random.h"
#include "structures/diagram/parts.h"

#define COST_STATE 20.0
#define COST_NODE 40.0

/* Nodes 0 and 1 are NP_DEAD and NP_COMPLETE, and every node comes after those that it leads to. */
typedef struct node {
    uint32_t to[2], label;
} node;

typedef struct reduction {
    np_run *run;
    node *nodes;
    size_t count, capacity;
    uint32_t *table;    /* nodes by hash; those of earlier layers count as free places */
    uint32_t *found[2]; /* the node of each state of a layer, by the parity of its step */
    uint32_t *vertex;   /* of each node in the DAG */
} reduction;

static size_t table_size(size_t items) {
    size_t size = 2;
    while (size < 2 * items) {
        size *= 2;
    }
    return size;
}

static void reduce_layer(reduction *self, const np_layer *layer, uint32_t step, uint32_t label) {
    const uint32_t *below = self->found[(step + 1) % 2];
    uint32_t *found = self->found[step % 2];
    size_t first = self->count;
    size_t mask = table_size(layer->count) - 1;
    for (uint32_t state = 0; state < layer->count; state++) {
        uint32_t left = below[layer->branches[state].to[0]];
        uint32_t taken = below[layer->branches[state].to[1]];
        if (taken == NP_DEAD) {
            found[NP_OPEN + state] = left;
            continue;
        }
        size_t place = np_mix((uint64_t)left << 32 | taken) & mask;
        for (uint32_t held; (held = self->table[place]) >= first; place = (place + 1) & mask) {
            if (self->nodes[held].to[0] == left && self->nodes[held].to[1] == taken) {
                break;
            }
        }
        if (self->table[place] < first) {
            self->table[place] = (uint32_t)self->count;
            self->nodes[self->count++] = (node){{left, taken}, label};
        }
        found[NP_OPEN + state] = self->table[place];
    }
}

static nearpath_status make_nodes(reduction *self, np_layer *layers, const np_steps *steps,
                                  uint32_t *root) {
    np_run *run = self->run;
    size_t most = 1;
    for (uint32_t step = 0; step < steps->count; step++) {
        most = layers[step].count > most ? layers[step].count : most;
    }
    self->table = np_run_zeroed(run, table_size(most), sizeof(uint32_t));
    for (int parity = 0; parity < 2; parity++) {
        uint32_t *found = self->found[parity] = np_run_array(run, NP_OPEN + most, sizeof *found);
        if (!found || !self->table) {
            return np_run_refused(run);
        }
        found[NP_DEAD] = NP_DEAD;
        /* What is open after the last step is a solution. */
        found[NP_COMPLETE] = found[NP_OPEN] = NP_COMPLETE;
    }
    nearpath_status status = NEARPATH_OK;
    for (uint32_t step = steps->count; !status && step-- > 0;) {
        np_layer *layer = &layers[step];
        if (!np_run_reserve(run, &self->nodes, &self->capacity, self->count + layer->count,
                            sizeof(node))) {
            return np_run_refused(run);
        }
        reduce_layer(self, layer, step, steps->steps[step].edge);
        np_run_free(run, layer->branches);
        layer->branches = NULL;
        status = np_run_spend(run, COST_STATE * layer->count + 1);
    }
    *root = self->found[0][NP_OPEN];
    return status;
}

/* A node that only one unlabelled arc leads to shares the vertex of that arc's tail. Returns how
 * many vertices there are, with one before the root and one after NP_COMPLETE. */
static uint32_t number_vertices(reduction *self, uint32_t root) {
    enum { OWN_VERTEX = 0 };
    uint32_t *vertex = self->vertex;
    /* Until a node's turn, it holds UINT32_MAX if no arc leads to it, or the vertex to share. */
    memset(vertex, 0xff, self->count * sizeof *vertex);
    vertex[root] = vertex[NP_COMPLETE] = OWN_VERTEX;
    uint32_t count = 1;
    for (uint32_t id = root; id > NP_COMPLETE; id--) {
        const node *own = &self->nodes[id];
        vertex[id] = vertex[id] == OWN_VERTEX ? count++ : vertex[id];
        vertex[own->to[0]] = vertex[own->to[0]] == UINT32_MAX ? vertex[id] : OWN_VERTEX;
        vertex[own->to[1]] = OWN_VERTEX;
    }
    vertex[NP_COMPLETE] = count;
    return count + 2;
}

static void add_arcs(const reduction *self, uint32_t root, uint32_t lead, np_problem *dag) {
    const uint32_t *vertex = self->vertex;
    np_arcs_add(dag, 0, vertex[root], lead);
    for (uint32_t id = root; id > NP_COMPLETE; id--) {
        const node *own = &self->nodes[id];
        if (own->to[0] != NP_DEAD && vertex[own->to[0]] != vertex[id]) {
            np_arcs_add(dag, vertex[id], vertex[own->to[0]], NP_NO_LABEL);
        }
        np_arcs_add(dag, vertex[id], vertex[own->to[1]], own->label);
    }
    np_arcs_add(dag, vertex[NP_COMPLETE], vertex[NP_COMPLETE] + 1, NP_NO_LABEL);
}

static nearpath_status make_dag(reduction *self, uint32_t root, uint32_t lead, np_problem *dag) {
    np_run *run = self->run;
    self->vertex = np_run_array(run, self->count, sizeof(uint32_t));
    if (!self->vertex) {
        return np_run_refused(run);
    }
    nearpath_status status = np_arcs_start(dag, number_vertices(self, root), run);
    if (!status) {
        add_arcs(self, root, lead, dag);
        status = np_arcs_make_room(dag, run);
    }
    if (!status) {
        add_arcs(self, root, lead, dag);
        status = np_run_spend(run, COST_NODE * (double)self->count);
    }
    return status;
}

nearpath_status np_reduce_layers(np_layer *layers, const np_steps *steps, uint32_t lead,
                                 np_run *run, np_problem *dag) {
    reduction self = {.run = run, .count = NP_OPEN};
    uint32_t root = NP_DEAD;
    nearpath_status status = make_nodes(&self, layers, steps, &root);
    np_run_free(run, self.table);
    np_run_free(run, self.found[0]);
    np_run_free(run, self.found[1]);
    if (!status && root != NP_DEAD) {
        status = make_dag(&self, root, lead, dag);
    }
    np_run_free(run, self.nodes);
    np_run_free(run, self.vertex);
    return status;
}
