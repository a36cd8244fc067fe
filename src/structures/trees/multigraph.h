/* The bare graphs that the algorithms for trees work on, and their small data structures. */
#ifndef NP_STRUCTURES_TREES_MULTIGRAPH_H
#define NP_STRUCTURES_TREES_MULTIGRAPH_H

#include "graph/problem.h"
#include "structures/trees/scratch.h"

#define NP_NO_INDEX UINT32_MAX

/* Vertex 0 is the root. No edge is a loop, and no arc of a directed graph enters the root. A tree
 * of a directed graph is an arborescence. */
typedef struct np_multigraph {
    bool directed;
    uint32_t vertex_count, edge_count;
    uint32_t *tail, *head;
} np_multigraph;

static inline np_multigraph np_multigraph_of(const np_problem *problem) {
    return (np_multigraph){np_is_directed(problem->structure), problem->vertex_count,
                           problem->edge_count, problem->tail, problem->head};
}

static inline uint32_t np_other_end(const np_multigraph *graph, uint32_t edge, uint32_t vertex) {
    return graph->tail[edge] ^ graph->head[edge] ^ vertex;
}

/* Fills `order` with the indices of the keys, least first, and equal ones as they come. */
nearpath_status np_sort_lengths(const np_length *keys, uint32_t count, np_run *run,
                                uint32_t *order);

/* The edges that leave v are edges[first[v]] to edges[first[v + 1] - 1]. */
typedef struct np_adjacency {
    size_t *first;
    uint32_t *edges;
} np_adjacency;

/* With `both_ways` an edge leaves its head as well as its tail. */
nearpath_status np_adjacency_make(const np_multigraph *graph, bool both_ways, np_scratch *scratch,
                                  np_adjacency *adjacency);

/* A tree that hangs from vertex 0. The arrays are by vertex, but for `order`. */
typedef struct np_rooted_tree {
    uint32_t *order;        /* the vertices, each after its descendants */
    uint32_t *entry;        /* the edge from the parent */
    uint32_t *first, *size; /* the subtree's places in a preorder */
} np_rooted_tree;

void np_rooted_tree_allocate(np_rooted_tree *tree, uint32_t vertex_count, np_scratch *scratch);
/* The edges with chosen[edge] must be a tree. */
void np_root_tree(np_rooted_tree *tree, const np_multigraph *graph, const bool *chosen);

static inline bool np_is_in_subtree(const np_rooted_tree *tree, uint32_t top, uint32_t vertex) {
    return tree->first[vertex] - tree->first[top] < tree->size[top];
}

/* Follows pointers until one points to itself, and halves the path. */
static inline uint32_t np_find_top(uint32_t *top, uint32_t vertex) {
    while (top[vertex] != vertex) {
        vertex = top[vertex] = top[top[vertex]];
    }
    return vertex;
}

/* Disjoint sets that remember when they were joined. They are joined by size and paths are never
 * compressed, so that a path is short and its times ascend. */
typedef struct np_link {
    uint32_t parent; /* for a representative, the size of its set */
    uint32_t time;   /* NP_NO_INDEX for a representative */
} np_link;

static inline void np_links_reset(np_link *links, uint32_t count) {
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        links[vertex] = (np_link){1, NP_NO_INDEX};
    }
}

/* The representative of the set that held the vertex just before `time`. */
static inline uint32_t np_set_before(const np_link *links, uint32_t vertex, uint32_t time) {
    while (links[vertex].time < time) {
        vertex = links[vertex].parent;
    }
    return vertex;
}

static inline uint32_t np_set_of(const np_link *links, uint32_t vertex) {
    return np_set_before(links, vertex, NP_NO_INDEX);
}

/* False if the two are in one set already. Times must not descend from call to call. */
static inline bool np_join_sets(np_link *links, uint32_t a, uint32_t b, uint32_t time) {
    a = np_set_of(links, a);
    b = np_set_of(links, b);
    if (a == b) {
        return false;
    }
    uint32_t small = links[a].parent < links[b].parent ? a : b;
    uint32_t large = a ^ b ^ small;
    links[large].parent += links[small].parent;
    links[small] = (np_link){large, time};
    return true;
}

/* When two different vertices came to be in one set; NP_NO_INDEX if they never did. */
static inline uint32_t np_meeting_time(const np_link *links, uint32_t a, uint32_t b) {
    uint32_t time = 0;
    while (a != b && time != NP_NO_INDEX) {
        uint32_t earlier = links[a].time < links[b].time ? a : b;
        b = a ^ b ^ earlier;
        time = links[earlier].time;
        a = links[earlier].parent;
    }
    return time;
}

#endif
