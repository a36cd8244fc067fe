/* Pairing heaps of arcs. A heap is known by its least arc, or is NP_NO_INDEX if it is empty. */
#ifndef NP_STRUCTURES_TREES_PAIRING_HEAP_H
#define NP_STRUCTURES_TREES_PAIRING_HEAP_H

#include "structures/trees/multigraph.h"

/* The key of any arc but a heap's least is kept relative to its parent's, so that a whole heap is
 * shifted at once. */
typedef struct np_heap_node {
    np_length key;
    uint32_t child, sibling;
} np_heap_node;

static inline uint32_t np_heap_meld(np_heap_node *nodes, uint32_t a, uint32_t b) {
    if (a == NP_NO_INDEX || b == NP_NO_INDEX) {
        return a == NP_NO_INDEX ? b : a;
    }
    uint32_t least = nodes[b].key < nodes[a].key ? b : a;
    uint32_t other = a ^ b ^ least;
    nodes[other].key -= nodes[least].key;
    nodes[other].sibling = nodes[least].child;
    nodes[least].child = other;
    return least;
}

static inline uint32_t np_heap_insert(np_heap_node *nodes, uint32_t heap, uint32_t arc,
                                      np_length key) {
    nodes[arc] = (np_heap_node){key, NP_NO_INDEX, NP_NO_INDEX};
    return np_heap_meld(nodes, heap, arc);
}

static inline void np_heap_lower(np_heap_node *nodes, uint32_t heap, np_length amount) {
    if (heap != NP_NO_INDEX) {
        nodes[heap].key -= amount;
    }
}

/* The heap without its least arc, which keeps its key. */
static inline uint32_t np_heap_pop(np_heap_node *nodes, uint32_t heap) {
    uint32_t pairs = NP_NO_INDEX;
    for (uint32_t first = nodes[heap].child; first != NP_NO_INDEX;) {
        uint32_t second = nodes[first].sibling;
        uint32_t next = second == NP_NO_INDEX ? NP_NO_INDEX : nodes[second].sibling;
        uint32_t pair = np_heap_meld(nodes, first, second);
        nodes[pair].sibling = pairs;
        pairs = pair;
        first = next;
    }
    uint32_t rest = NP_NO_INDEX;
    while (pairs != NP_NO_INDEX) {
        uint32_t next = nodes[pairs].sibling;
        rest = np_heap_meld(nodes, rest, pairs);
        pairs = next;
    }
    np_heap_lower(nodes, rest, -nodes[heap].key);
    return rest;
}

#endif
