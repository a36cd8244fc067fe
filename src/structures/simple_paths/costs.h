/* The costs of counting simple paths, in the units of base/costs.h. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_COSTS_H
#define NP_STRUCTURES_SIMPLE_PATHS_COSTS_H

#define NP_WORK_SIMPLE_FIRST 1e7   /* a search or a diagram, before a table has been tried */
#define NP_WORK_SIMPLE_UNASKED 5e6 /* the worst path or the exact total, which nobody asked for */
#define NP_WORK_SIMPLE_PATIENCE                                                                    \
    1e10                            /* the tables, the walks or the search, where none converges   \
                                     */
#define NP_WORK_SIMPLE_DIAGRAM 5e9  /* a diagram, likewise */
#define NP_WORK_SIMPLE_ROUGH 1e9    /* walks for a count that is out of reach */
#define NP_WORK_SIMPLE_ESTIMATE 1e8 /* the tables behind one estimate */

#define NP_COST_SCAN_ARC 5.0      /* an arc, in a linear pass */
#define NP_COST_HEAP_NODE 80.0    /* a node that passes through a heap */
#define NP_COST_SEARCH_STEP 12.0  /* a step of the depth-first search, forward or back */
#define NP_COST_EXACT_MASS 250.0  /* the mass of a path, as an exact decimal */
#define NP_COST_TRANSITION 120.0  /* a transition between states: found, hashed and ordered */
#define NP_COST_ENTRY 5.0         /* an entry of the table, and each of its terms */
#define NP_COST_WALK_STEP 50.0    /* a step of a random walk through the table */
#define NP_COST_SCORE 30.0        /* a vertex of a cycle that a walk would have closed */
#define NP_COST_FRONTIER_EDGE 5e3 /* an edge: ordering it for a frontier-based search */

#endif
