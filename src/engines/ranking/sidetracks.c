/* Eppstein's k shortest paths, with the heaps built only where a path goes.
 *
 * Walking back from the target, a path follows the tree of shortest paths except at its sidetracks,
 * each of which adds a fixed cost. Every vertex keeps its own sidetracks in a binary heap, and has
 * a persistent heap of the best sidetrack of each vertex on its tree path. A path has at most five
 * successors: its last sidetrack replaced by a child in either heap, or one more sidetrack. */
#include "engines/ranking/queue.h"
#include "engines/ranking/ranking.h"

#include <string.h>

#include "base/costs.h"
#include "base/error.h"

/* Node 0 is the empty heap, and choice 0 the shortest path. The right spine of a leftist heap of
 * under 2^32 items has at most 32 nodes. */
enum { LONGEST_SPINE = 32 };

typedef struct heap_node {
    np_length cost;
    uint32_t vertex, left, right, rank;
} heap_node;

/* The tree is stored as branches, each a run of edges from the source's side outward, so that long
 * stretches of a path are copied whole. A vertex's tree edge is at `place`, and its branch begins
 * at `start`. */
typedef struct tree_step {
    uint32_t place, start;
} tree_step;

typedef struct choice {
    size_t parent;
    uint32_t edge, head;
} choice;

typedef struct sidetracks {
    np_ranking base;
    const np_problem *problem;
    np_length *distance;
    bool *prepared;
    /* These three hold for prepared vertices only. */
    tree_step *tree;
    uint32_t *heap;
    uint32_t *order; /* at first[v], the tree edge, and then the binary heap of v's sidetracks */
    uint32_t *branches;
    uint32_t branch_edges;
    heap_node *nodes;
    size_t node_count, node_capacity;
    choice *choices;
    size_t choice_count, choice_capacity;
    np_queue queue;
    uint32_t *edges;
    size_t *stack; /* as deep as the problem */
} sidetracks;

static np_length cost_of(const sidetracks *self, uint32_t edge, uint32_t head) {
    const np_problem *problem = self->problem;
    return self->distance[problem->tail[edge]] + np_problem_weight(problem, 0, edge) -
           self->distance[head];
}

static uint32_t tree_edge(const sidetracks *self, uint32_t v) {
    return self->order[self->problem->first[v]];
}

static uint32_t *own_sidetracks(const sidetracks *self, uint32_t v, uint32_t *count) {
    const uint32_t *first = self->problem->first;
    *count = first[v + 1] - first[v] - 1;
    return self->order + first[v] + 1;
}

static void sink(const sidetracks *self, uint32_t v, size_t hole) {
    uint32_t count = 0;
    uint32_t *own = own_sidetracks(self, v, &count);
    uint32_t edge = own[hole];
    for (size_t child = 2 * hole + 1; child < count; child = 2 * hole + 1) {
        child +=
            child + 1 < count && cost_of(self, own[child + 1], v) < cost_of(self, own[child], v);
        if (cost_of(self, own[child], v) >= cost_of(self, edge, v)) {
            break;
        }
        own[hole] = own[child];
        hole = child;
    }
    own[hole] = edge;
}

/* Picks v's tree edge and makes a heap of the others. */
static void arrange_edges(sidetracks *self, uint32_t v) {
    const np_problem *problem = self->problem;
    uint32_t edge = problem->first[v];
    while (cost_of(self, edge, v) != 0) {
        edge++;
    }
    self->order[problem->first[v]] = edge;
    uint32_t count = 0;
    uint32_t *own = own_sidetracks(self, v, &count);
    for (uint32_t i = 0; i < count; i++) {
        own[i] = problem->first[v] + i + (problem->first[v] + i >= edge);
    }
    for (size_t i = count / 2; i-- > 0;) {
        sink(self, v, i);
    }
}

/* The heap `root` with one more item. The old heap stays as it is; there must be room. */
static uint32_t insert(sidetracks *self, uint32_t root, np_length cost, uint32_t vertex) {
    heap_node *nodes = self->nodes;
    uint32_t spine[LONGEST_SPINE];
    size_t height = 0;
    for (; root != 0 && nodes[root].cost <= cost; root = nodes[root].right) {
        spine[height++] = root;
    }
    nodes[self->node_count] = (heap_node){cost, vertex, root, 0, 1};
    root = (uint32_t)self->node_count++;
    while (height > 0) {
        heap_node copy = nodes[spine[--height]];
        bool swap = nodes[copy.left].rank < nodes[root].rank;
        copy.right = swap ? copy.left : root;
        copy.left = swap ? root : copy.left;
        copy.rank = nodes[copy.right].rank + 1;
        nodes[self->node_count] = copy;
        root = (uint32_t)self->node_count++;
    }
    return root;
}

static nearpath_status build_heap(sidetracks *self, uint32_t v, np_run *run) {
    uint32_t count = 0;
    const uint32_t *own = own_sidetracks(self, v, &count);
    self->heap[v] = self->heap[self->problem->tail[tree_edge(self, v)]];
    self->prepared[v] = true;
    if (count > 0 && cost_of(self, own[0], v) <= self->problem->criteria[0].slack) {
        size_t needed = self->node_count + LONGEST_SPINE + 1;
        if (needed > UINT32_MAX) {
            return NP_FAIL(run->error, NEARPATH_MEMORY_LIMIT, "too many paths to keep in order");
        }
        if (!np_run_reserve(run, &self->nodes, &self->node_capacity, needed, sizeof(heap_node))) {
            return np_run_refused(run);
        }
        self->heap[v] = insert(self, self->heap[v], cost_of(self, own[0], v), v);
    }
    return np_run_spend(run, 100 + 20.0 * count);
}

/* Prepares every vertex on the tree path of v. */
static nearpath_status prepare(sidetracks *self, uint32_t v, np_run *run) {
    size_t height = 0;
    for (; !self->prepared[v]; v = self->problem->tail[tree_edge(self, v)]) {
        arrange_edges(self, v);
        self->stack[height++] = v;
    }
    nearpath_status status = NEARPATH_OK;
    for (uint32_t start = self->branch_edges; !status && height > 0;) {
        v = (uint32_t)self->stack[--height];
        self->tree[v] = (tree_step){self->branch_edges, start};
        self->branches[self->branch_edges++] = tree_edge(self, v);
        status = build_heap(self, v, run);
    }
    return status;
}

/* A candidate with index 0 is the best sidetrack of the heap node `place`; any other is that item
 * in the own heap of the vertex `place`. */
static bool offer(sidetracks *self, np_run *run, np_candidate candidate) {
    return candidate.length > self->problem->criteria[0].slack ||
           np_queue_push(&self->queue, run, candidate);
}

static bool offer_node(sidetracks *self, np_run *run, np_length base, size_t parent,
                       uint32_t node) {
    return node == 0 ||
           offer(self, run, (np_candidate){base + self->nodes[node].cost, parent, node, 0});
}

/* Offers the paths that differ from the candidate in its last sidetrack, which it returns. */
static bool offer_siblings(sidetracks *self, np_run *run, np_candidate candidate, choice *chosen) {
    uint32_t v = candidate.index == 0 ? self->nodes[candidate.place].vertex : candidate.place;
    uint32_t count = 0;
    const uint32_t *own = own_sidetracks(self, v, &count);
    *chosen = (choice){candidate.parent, own[candidate.index], v};
    np_length base = candidate.length - cost_of(self, chosen->edge, v);
    bool room = true;
    if (candidate.index == 0) {
        const heap_node *node = &self->nodes[candidate.place];
        room = offer_node(self, run, base, candidate.parent, node->left) &&
               offer_node(self, run, base, candidate.parent, node->right);
    }
    size_t left = 2 * (size_t)candidate.index + 1;
    for (size_t child = left; room && child < count && child <= left + 1; child++) {
        np_length length = base + cost_of(self, own[child], v);
        room = offer(self, run, (np_candidate){length, candidate.parent, v, (uint32_t)child});
    }
    return room;
}

/* Writes the tree path from `ancestor` to v so that it ends at `end`, and returns its start. */
static uint32_t *follow_tree(const sidetracks *self, uint32_t v, uint32_t ancestor, uint32_t *end) {
    while (v != ancestor) {
        tree_step step = self->tree[v];
        bool same_branch = ancestor != 0 && self->tree[ancestor].start == step.start;
        uint32_t first = same_branch ? self->tree[ancestor].place + 1 : step.start;
        size_t count = step.place + 1 - first;
        end = memcpy(end - count, self->branches + first, count * sizeof *end);
        v = self->problem->tail[*end];
    }
    return end;
}

static np_route spell_out(sidetracks *self, size_t last) {
    size_t height = 0;
    for (; last != 0; last = self->choices[last].parent) {
        self->stack[height++] = last;
    }
    const np_problem *problem = self->problem;
    uint32_t *edges = self->edges + problem->depth;
    uint32_t v = problem->vertex_count - 1;
    for (;;) {
        const choice *turn = &self->choices[height > 0 ? self->stack[--height] : 0];
        edges = follow_tree(self, v, turn->head, edges);
        if (turn->head == 0) {
            return (np_route){edges, (uint32_t)(self->edges + problem->depth - edges)};
        }
        *--edges = turn->edge;
        v = problem->tail[turn->edge];
    }
}

/* Records a path whose last sidetrack leads back to `tail`, and offers those with one more. */
static nearpath_status accept(sidetracks *self, np_run *run, choice chosen, uint32_t tail,
                              np_length length, np_route *route) {
    nearpath_status status = prepare(self, tail, run);
    if (status) {
        return status;
    }
    size_t index = self->choice_count;
    if (!np_run_reserve(run, &self->choices, &self->choice_capacity, index + 1, sizeof chosen) ||
        !offer_node(self, run, length, index, self->heap[tail])) {
        return np_run_refused(run);
    }
    self->choices[self->choice_count++] = chosen;
    *route = spell_out(self, index);
    return np_run_spend(run, NP_COST_RANKED_PATH + NP_COST_RANKED_EDGE * route->count);
}

static nearpath_status next(np_ranking *ranking, np_run *run, np_route *route) {
    sidetracks *self = (sidetracks *)ranking;
    const np_problem *problem = self->problem;
    uint32_t target = problem->vertex_count - 1;
    choice chosen = {0};
    *route = (np_route){0};
    if (self->choice_count == 0 && self->distance[target] <= problem->criteria[0].slack) {
        return accept(self, run, chosen, target, self->distance[target], route);
    }
    if (self->queue.count == 0) {
        return NEARPATH_OK;
    }
    np_candidate candidate = np_queue_pop(&self->queue);
    if (!offer_siblings(self, run, candidate, &chosen)) {
        return np_run_refused(run);
    }
    return accept(self, run, chosen, problem->tail[chosen.edge], candidate.length, route);
}

static void release(np_ranking *ranking, np_run *run) {
    sidetracks *self = (sidetracks *)ranking;
    void *arrays[] = {self->distance, self->prepared,    self->tree,     self->heap,
                      self->order,    self->nodes,       self->edges,    self->stack,
                      self->choices,  self->queue.items, self->branches, self};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        np_run_free(run, arrays[i]);
    }
}

nearpath_status np_rank_by_sidetracks(const np_problem *problem, np_run *run,
                                      np_ranking **ranking) {
    sidetracks *self = np_run_zeroed(run, 1, sizeof *self);
    *ranking = (np_ranking *)self;
    if (!self) {
        return np_run_refused(run);
    }
    self->base = (np_ranking){next, release};
    self->problem = problem;
    self->distance = np_run_array(run, problem->vertex_count, sizeof *self->distance);
    self->prepared = np_run_zeroed(run, problem->vertex_count, sizeof *self->prepared);
    self->tree = np_run_array(run, problem->vertex_count, sizeof *self->tree);
    self->heap = np_run_array(run, problem->vertex_count, sizeof *self->heap);
    self->branches = np_run_array(run, problem->vertex_count, sizeof *self->branches);
    self->order = np_run_array(run, problem->edge_count, sizeof *self->order);
    self->edges = np_run_array(run, problem->depth, sizeof *self->edges);
    self->stack = np_run_array(run, problem->depth, sizeof *self->stack);
    if (!self->distance || !self->prepared || !self->tree || !self->heap || !self->order ||
        !self->branches || !self->edges || !self->stack ||
        !np_run_reserve(run, &self->nodes, &self->node_capacity, 1, sizeof(heap_node))) {
        return np_run_refused(run);
    }
    np_problem_distances(problem, 0, NP_FROM_SOURCE, false, self->distance);
    self->nodes[self->node_count++] = (heap_node){0};
    self->prepared[0] = true;
    self->heap[0] = 0;
    return np_run_spend(run, 5.0 * problem->edge_count);
}
