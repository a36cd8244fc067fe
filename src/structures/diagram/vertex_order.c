#include "structures/diagram/vertex_order.h"

#include "engines/ranking/queue.h"

bool np_neighbours_make(const np_problem *network, const np_incidence *incidence, np_run *run,
                        np_neighbours *neighbours) {
    uint32_t count = network->vertex_count - (np_is_spanning(network->structure) ? 1 : 2);
    *neighbours = (np_neighbours){
        .count = count,
        .first = np_run_zeroed(run, (size_t)count + 2, sizeof(size_t)),
        .vertices = np_run_array(run, incidence->first[network->vertex_count], sizeof(uint32_t))};
    uint32_t *listed_at = np_run_zeroed(run, network->vertex_count, sizeof *listed_at);
    bool complete = neighbours->first && neighbours->vertices && listed_at;
    size_t size = 0;
    for (uint32_t vertex = 1; complete && vertex <= count; vertex++) {
        for (size_t i = incidence->first[vertex]; i < incidence->first[vertex + 1]; i++) {
            uint32_t other = np_other_end(network, incidence->edges[i], vertex);
            if (!np_is_added_vertex(network, other) && listed_at[other] != vertex) {
                listed_at[other] = vertex;
                neighbours->vertices[size++] = other;
            }
        }
        neighbours->first[vertex + 1] = size;
    }
    np_run_free(run, listed_at);
    return complete;
}

void np_neighbours_release(np_neighbours *neighbours, np_run *run) {
    np_run_free(run, neighbours->first);
    np_run_free(run, neighbours->vertices);
    *neighbours = (np_neighbours){0};
}

static double graph_size(const np_neighbours *graph) {
    return graph->count + (double)graph->first[graph->count + 1];
}

nearpath_status np_order_breadth_first(const np_neighbours *graph, const uint32_t *seeds,
                                       size_t seed_count, np_run *run, uint32_t *order) {
    bool *seen = np_run_zeroed(run, (size_t)graph->count + 1, sizeof *seen);
    if (!seen) {
        return np_run_refused(run);
    }
    for (size_t seed = 0, size = 0, next = 0; seed < seed_count; seed++) {
        if (!seen[seeds[seed]]) {
            seen[order[size++] = seeds[seed]] = true;
        }
        for (; next < size; next++) {
            for (size_t i = graph->first[order[next]]; i < graph->first[order[next] + 1]; i++) {
                if (!seen[graph->vertices[i]]) {
                    seen[order[size++] = graph->vertices[i]] = true;
                }
            }
        }
    }
    np_run_free(run, seen);
    return np_run_spend(run, 5 * graph_size(graph));
}

typedef struct tree_vertex {
    size_t next; /* the neighbour to look at next */
    uint32_t parent, size, largest_child;
    uint32_t place, free_place; /* its own, and that of its next subtree */
} tree_vertex;

/* Lists the vertices in preorder. Vertex 0 is the parent of all roots. */
static void grow_depth_first(const np_neighbours *graph, const uint32_t *seeds, size_t seed_count,
                             tree_vertex *tree, uint32_t *preorder) {
    for (size_t seed = 0, count = 0, vertex = 0; vertex != 0 || seed < seed_count;) {
        tree_vertex *own = &tree[vertex];
        if (vertex != 0 && own->next == graph->first[vertex + 1]) {
            tree_vertex *parent = &tree[own->parent];
            parent->size += own->size;
            if (!parent->largest_child || own->size > tree[parent->largest_child].size) {
                parent->largest_child = (uint32_t)vertex;
            }
            vertex = own->parent;
            continue;
        }
        uint32_t child = vertex == 0 ? seeds[seed++] : graph->vertices[own->next++];
        if (tree[child].size == 0) {
            tree[child] =
                (tree_vertex){.next = graph->first[child], .parent = (uint32_t)vertex, .size = 1};
            vertex = preorder[count++] = child;
        }
    }
}

nearpath_status np_order_depth_first(const np_neighbours *graph, const uint32_t *seeds,
                                     size_t seed_count, np_run *run, uint32_t *order) {
    tree_vertex *tree = np_run_zeroed(run, (size_t)graph->count + 1, sizeof *tree);
    uint32_t *preorder = np_run_zeroed(run, graph->count, sizeof *preorder);
    bool complete = tree && preorder;
    if (complete) {
        grow_depth_first(graph, seeds, seed_count, tree, preorder);
    }
    /* Each subtree gets a range of places, counted from the end: its root is last, and its largest
     * subtree gets what the others leave. */
    for (uint32_t i = 0; complete && i < graph->count; i++) {
        tree_vertex *own = &tree[preorder[i]];
        tree_vertex *parent = &tree[own->parent];
        uint32_t place = parent->free_place;
        if (own->parent != 0 && parent->largest_child == preorder[i]) {
            place = parent->place + parent->size - own->size;
        } else {
            parent->free_place += own->size;
        }
        own->place = place;
        own->free_place = place + 1;
        order[graph->count - 1 - place] = preorder[i];
    }
    np_run_free(run, tree);
    np_run_free(run, preorder);
    return complete ? np_run_spend(run, 10 * graph_size(graph)) : np_run_refused(run);
}

typedef struct greedy_vertex {
    uint32_t seen_neighbours;
    uint32_t since; /* when it was first offered */
    uint8_t stage;
} greedy_vertex;

typedef struct greedy {
    const np_neighbours *graph;
    np_run *run;
    greedy_vertex *vertices;
    np_queue queue; /* scores only fall, so a vertex's latest entry comes out first */
    uint32_t clock;
    bool deep, refused;
} greedy;

static void offer(greedy *self, uint32_t vertex) {
    greedy_vertex *offered = &self->vertices[vertex];
    if (offered->stage != NP_PLACED) {
        offered->since = offered->since ? offered->since : ++self->clock;
        size_t degree = self->graph->first[vertex + 1] - self->graph->first[vertex];
        np_length score = degree - offered->seen_neighbours + (offered->stage == NP_UNSEEN);
        uint32_t turn = self->deep ? ~offered->since : offered->since;
        np_candidate entry = {.length = score << 32 | turn, .place = vertex};
        self->refused |= !np_queue_push(&self->queue, self->run, entry);
    }
}

static void see(greedy *self, uint32_t vertex) {
    const np_neighbours *graph = self->graph;
    if (self->vertices[vertex].stage != NP_UNSEEN) {
        return;
    }
    self->vertices[vertex].stage = NP_ON_BOUNDARY;
    offer(self, vertex);
    for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
        self->vertices[graph->vertices[i]].seen_neighbours++;
        offer(self, graph->vertices[i]);
    }
}

static nearpath_status order_greedily(const np_neighbours *graph, const uint32_t *seeds,
                                      size_t seed_count, bool deep, np_run *run, uint32_t *order) {
    greedy self = {.graph = graph,
                   .run = run,
                   .deep = deep,
                   .vertices = np_run_zeroed(run, (size_t)graph->count + 1, sizeof(greedy_vertex))};
    self.refused = !self.vertices;
    for (size_t seed = 0, size = 0; !self.refused && size < graph->count && seed < seed_count;) {
        uint32_t vertex = self.queue.count ? np_queue_pop(&self.queue).place : seeds[seed++];
        if (self.vertices[vertex].stage == NP_PLACED) {
            continue;
        }
        see(&self, vertex);
        self.vertices[order[size++] = vertex].stage = NP_PLACED;
        for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
            see(&self, graph->vertices[i]);
        }
    }
    np_run_free(run, self.vertices);
    np_run_free(run, self.queue.items);
    return self.refused ? np_run_refused(run) : np_run_spend(run, 60 * graph_size(graph));
}

nearpath_status np_order_greedily_wide(const np_neighbours *graph, const uint32_t *seeds,
                                       size_t seed_count, np_run *run, uint32_t *order) {
    return order_greedily(graph, seeds, seed_count, false, run, order);
}

nearpath_status np_order_greedily_deep(const np_neighbours *graph, const uint32_t *seeds,
                                       size_t seed_count, np_run *run, uint32_t *order) {
    return order_greedily(graph, seeds, seed_count, true, run, order);
}
