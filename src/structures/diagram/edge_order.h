/* The order in which a search decides the edges. The frontier is the set of vertices that have both
 * decided and undecided edges, and the number of states grows exponentially with its size. */
#ifndef NP_STRUCTURES_DIAGRAM_EDGE_ORDER_H
#define NP_STRUCTURES_DIAGRAM_EDGE_ORDER_H

#include "structures/diagram/arc_pairs.h"

/* The second arcs of pairs are left out, and so is edge 0 unless the solutions are simple paths. */
typedef struct np_edge_order {
    uint32_t count;
    uint32_t *edges;
    float *log_states; /* after each edge: a rough estimate, for a search without limits */
    double states;     /* the sum of those estimates */
    uint32_t width; /* the most vertices on the frontier, both ends of the current edge included */
} np_edge_order;

/* The best of several orders. If `thorough`, it spends more where the search would be long.
 * Release the order whatever the status. */
nearpath_status np_edge_order_find(const np_problem *network, const np_arc_pairs *pairs,
                                   bool thorough, np_run *run, np_edge_order *order);
void np_edge_order_release(np_edge_order *order, np_run *run);

#endif
