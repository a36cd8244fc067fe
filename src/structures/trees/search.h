/* Visits the trees up to some excess (surrogate.h), by Gabow's binary partition.
 *
 * A part is the trees with some edges and without some others, and its best tree has been visited.
 * Visiting its second best tree splits it in two, by an edge that only the best one has. The work
 * is done on a minor of the network, in which the edges that no such tree changes are contracted or
 * deleted. */
#ifndef NP_STRUCTURES_TREES_SEARCH_H
#define NP_STRUCTURES_TREES_SEARCH_H

#include "engines/ranking/queue.h"
#include "precision/route.h"
#include "structures/trees/costs.h"
#include "structures/trees/surrogate.h"

typedef enum np_visit_order { NP_BY_EXCESS, NP_DEPTH_FIRST } np_visit_order;

/* Its best tree is its parent's, with the edges toggled that follow those of the part before it. */
typedef struct np_part {
    size_t parent, toggles_end;
    uint32_t edge;
    np_mark mark;
} np_part;

/* A weight on the minor's edges, what the contracted edges weigh, and an optimiser for it. */
typedef struct np_minor_weight {
    np_length *of_edge;
    np_length fixed;
    np_optimiser optimiser;
} np_minor_weight;

/* Starts as {0}, and must not move. */
typedef struct np_tree_search {
    const np_surrogate *surrogate;
    np_length reach;
    np_visit_order order;
    np_scratch scratch;

    np_multigraph minor;
    uint32_t *origin;   /* of each edge of the minor, in the network */
    np_length *reduced; /* the reduced cost of each, by the surrogate */
    np_minor_weight excess, length, limits[NP_MOST_TREE_LIMITS];

    np_queue open; /* the second best tree of each part; a stack if depth first */
    np_part *parts;
    uint32_t *toggles;
    size_t part_count, part_capacity, toggle_capacity;

    /* The part that is loaded, with its best tree. */
    size_t loaded;
    np_mark *marks;
    bool *chosen, *spare;
    uint32_t *tree; /* vertex_count - 1 edges of the minor */
    /* The contracted edges, from edge 0 on, and then room for the others. */
    uint32_t *route, fixed_count;
    double work; /* not yet booked */
} np_tree_search;

/* `reach` is at least 0. Release the search whatever the status. */
nearpath_status np_tree_search_start(np_tree_search *self, const np_surrogate *surrogate,
                                     np_length reach, np_visit_order order, np_run *run);
void np_tree_search_release(np_tree_search *self);

/* Loads a part whose best tree is new, of which there is one while `open` has any candidates. Sets
 * the length of that tree, or -1 if it fails a limit other than criterion 0's slack. A stop that is
 * not for want of memory leaves the search as it was. */
nearpath_status np_tree_search_visit(np_tree_search *self, np_run *run, np_length *length);

/* Loads an earlier part again. Depth first, only the latest is still there. */
void np_tree_search_load(np_tree_search *self, size_t part);

/* The loaded tree, in the network's edges. */
np_route np_tree_search_route(np_tree_search *self);

/* About the work of one visit, on a minor with so many vertices and edges together. */
static inline double np_visit_work(bool directed, double size) {
    return NP_COST_VISIT + size * (directed ? 3 * NP_COST_EDMONDS : 2.5 * NP_COST_KRUSKAL);
}

#endif
