/* The best arborescence, by Tarjan's form of Edmonds's algorithm, and the second best, after
 * Camerini, Fratta and Maffioli. Both take O(m log n). */
#include <string.h>

#include "structures/trees/optimiser.h"

/* Gives each vertex a heap of the arcs that may enter it, but for those that are `left_out`. */
static void fill_heaps(np_optimiser *self, const np_mark *marks, const bool *left_out) {
    const np_multigraph *graph = &self->graph;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        self->nodes[vertex] = (np_laminar_node){0, NP_NO_INDEX, NP_NO_INDEX, NP_NO_INDEX, 0};
        self->required[vertex] = NP_NO_INDEX;
        self->top[vertex] = vertex;
    }
    for (uint32_t arc = 0; marks && arc < graph->edge_count; arc++) {
        if (marks[arc] == NP_REQUIRED) {
            self->required[graph->head[arc]] = arc;
        }
    }
    for (uint32_t arc = 0; arc < graph->edge_count; arc++) {
        uint32_t head = graph->head[arc];
        bool allowed = !marks || (self->required[head] == NP_NO_INDEX ? marks[arc] == NP_FREE
                                                                      : marks[arc] == NP_REQUIRED);
        if (allowed && !(left_out && left_out[arc])) {
            uint32_t *heap = &self->nodes[head].heap;
            *heap = np_heap_insert(self->heap_nodes, *heap, arc, self->weight[arc]);
        }
    }
}

/* ---- The best ---- */

static uint32_t outermost_node(const np_optimiser *self, uint32_t vertex) {
    return self->top[np_set_of(self->links, vertex)];
}

/* Takes the cheapest arc from outside as the node's entry, and its cost as the dual. */
static bool enter(np_optimiser *self, uint32_t index) {
    np_laminar_node *node = &self->nodes[index];
    while (node->heap != NP_NO_INDEX &&
           outermost_node(self, self->graph.tail[node->heap]) == index) {
        node->heap = np_heap_pop(self->heap_nodes, node->heap);
    }
    if (node->heap == NP_NO_INDEX) {
        return false;
    }
    node->entry = node->heap;
    node->dual = self->heap_nodes[node->heap].key;
    np_heap_lower(self->heap_nodes, node->heap, node->dual);
    return true;
}

/* Makes one node of the path's nodes from `first` on, and takes them off the path. */
static uint32_t contract(np_optimiser *self, uint32_t first, uint32_t *length) {
    uint32_t cycle = self->node_count++;
    uint32_t vertex = self->graph.head[self->nodes[first].entry];
    uint32_t heap = NP_NO_INDEX;
    for (uint32_t index = NP_NO_INDEX; index != first;) {
        index = self->path[--*length];
        np_laminar_node *member = &self->nodes[index];
        member->cycle = cycle;
        heap = np_heap_meld(self->heap_nodes, heap, member->heap);
        (void)np_join_sets(self->links, vertex, self->graph.head[member->entry], cycle);
    }
    self->nodes[cycle] = (np_laminar_node){0, NP_NO_INDEX, NP_NO_INDEX, heap, 0};
    self->top[np_set_of(self->links, vertex)] = cycle;
    return cycle;
}

/* Follows entries backward from a vertex until they reach a node of an earlier walk. */
static bool walk_from(np_optimiser *self, uint32_t start) {
    uint32_t length = 0;
    for (uint32_t index = start; self->nodes[index].walk == 0;) {
        self->nodes[index].walk = start;
        self->path[length++] = index;
        if (!enter(self, index)) {
            return false;
        }
        index = outermost_node(self, self->graph.tail[self->nodes[index].entry]);
        index = self->nodes[index].walk == start ? contract(self, index, &length) : index;
    }
    return true;
}

/* From the outside in, a node keeps its entry unless that of a cycle around it enters it too. */
static void expand(np_optimiser *self, bool *chosen) {
    memset(chosen, false, self->graph.edge_count);
    for (uint32_t index = self->node_count; index-- > 1;) {
        if (self->nodes[index].walk == 0) {
            continue;
        }
        uint32_t arc = self->nodes[index].entry;
        chosen[arc] = true;
        for (uint32_t inner = self->graph.head[arc]; inner != index;
             inner = self->nodes[inner].cycle) {
            self->nodes[inner].walk = 0;
        }
    }
}

np_length np_edmonds(np_optimiser *self, const np_mark *marks, bool *chosen) {
    fill_heaps(self, marks, NULL);
    np_links_reset(self->links, self->graph.vertex_count);
    self->node_count = self->graph.vertex_count;
    self->nodes[0].walk = NP_NO_INDEX;
    for (uint32_t vertex = 1; vertex < self->graph.vertex_count; vertex++) {
        if (!walk_from(self, vertex)) {
            return NP_LENGTH_FAR;
        }
    }
    np_length sum = 0;
    for (uint32_t index = 0; index < self->node_count; index++) {
        sum += self->nodes[index].dual;
    }
    if (chosen) {
        expand(self, chosen);
    }
    return sum;
}

/* An arc enters the nodes around its head, up to the first that holds its tail as well. */
void np_sum_entered(const np_optimiser *self, np_length *value, np_length *sums) {
    const np_multigraph *graph = &self->graph;
    for (uint32_t index = self->node_count; index-- > 0;) {
        uint32_t cycle = self->nodes[index].cycle;
        value[index] += cycle == NP_NO_INDEX ? 0 : value[cycle];
    }
    for (uint32_t arc = 0; arc < graph->edge_count; arc++) {
        uint32_t both = np_meeting_time(self->links, graph->tail[arc], graph->head[arc]);
        sums[arc] = value[graph->head[arc]] - (both == NP_NO_INDEX ? 0 : value[both]);
    }
}

/* ---- The second best ----
 *
 * This repeats Edmonds's algorithm from the leaves of the best tree up. An arc that is cheaper than
 * the tree's entry of a node must come from below it, or the tree would not be the best. So every
 * cycle is a path of the tree, and is known by its top vertex. The node's `heap` holds arcs not yet
 * seen to come from the subtree of that vertex, and its `entry` is the heap of the others. */

static void lower_heaps(np_optimiser *self, const np_laminar_node *node, np_length amount) {
    np_heap_lower(self->heap_nodes, node->heap, amount);
    np_heap_lower(self->heap_nodes, node->entry, amount);
}

/* Leaves an arc from outside the subtree on top of one heap, and one from below the node on top of
 * the other. */
static void sort_out_heaps(np_optimiser *self, uint32_t vertex) {
    np_laminar_node *node = &self->nodes[vertex];
    np_heap_node *arcs = self->heap_nodes;
    const uint32_t *tail = self->graph.tail;
    while (node->heap != NP_NO_INDEX && np_is_in_subtree(&self->tree, vertex, tail[node->heap])) {
        uint32_t arc = node->heap;
        node->heap = np_heap_pop(arcs, arc);
        node->entry = np_heap_insert(arcs, node->entry, arc, arcs[arc].key);
    }
    while (node->entry != NP_NO_INDEX && np_find_top(self->top, tail[node->entry]) == vertex) {
        node->entry = np_heap_pop(arcs, node->entry);
    }
}

static void absorb_path(np_optimiser *self, uint32_t vertex, uint32_t from) {
    np_laminar_node *node = &self->nodes[vertex];
    for (uint32_t below = np_find_top(self->top, from); below != vertex;
         below = np_find_top(self->top, self->graph.tail[self->tree.entry[below]])) {
        node->heap = np_heap_meld(self->heap_nodes, node->heap, self->nodes[below].heap);
        node->entry = np_heap_meld(self->heap_nodes, node->entry, self->nodes[below].entry);
        self->top[below] = vertex;
    }
}

/* Contracts until the tree's arc is the cheapest entry, and reduces the others by its cost. */
static void settle(np_optimiser *self, uint32_t vertex) {
    np_laminar_node *node = &self->nodes[vertex];
    np_length cost = self->weight[self->tree.entry[vertex]];
    sort_out_heaps(self, vertex);
    while (node->entry != NP_NO_INDEX && self->heap_nodes[node->entry].key < cost) {
        np_length dual = self->heap_nodes[node->entry].key;
        cost -= dual;
        lower_heaps(self, node, dual);
        absorb_path(self, vertex, self->graph.tail[node->entry]);
        sort_out_heaps(self, vertex);
    }
    lower_heaps(self, node, cost);
}

np_exchange np_best_arc_exchange(np_optimiser *self, const np_mark *marks, const bool *chosen) {
    np_exchange best = {.cost = NP_LENGTH_FAR};
    fill_heaps(self, marks, chosen);
    np_root_tree(&self->tree, &self->graph, chosen);
    for (uint32_t i = 0; i + 1 < self->graph.vertex_count && best.cost > 0; i++) {
        uint32_t vertex = self->tree.order[i];
        settle(self, vertex);
        uint32_t arc = self->nodes[vertex].heap;
        if (arc != NP_NO_INDEX && self->heap_nodes[arc].key < best.cost) {
            best = (np_exchange){self->heap_nodes[arc].key, self->tree.entry[vertex], arc};
        }
    }
    return best;
}
