/* The costs of elimination, in work, as in base/costs.h. Those of entries and terms were fitted to
 * the AVX-512 kernel on a grid of 300 by 300 and a complete digraph of 100 vertices. */
#ifndef NP_ENGINES_LAPLACIAN_COSTS_H
#define NP_ENGINES_LAPLACIAN_COSTS_H

#include "base/costs.h"

#define NP_WORK_ELIMINATION_REACH 1e13 /* determinants that need more are out of reach */

#define NP_COST_REDUCE 250.0       /* an edge: sorting it, and reducing its weight */
#define NP_COST_CONTRACT 5.0       /* an edge: one round of Edmonds's algorithm */
#define NP_COST_ORDER 500.0        /* an edge: the order and the fronts */
#define NP_COST_FILL 4.0           /* an entry of a star: the elimination tree */
#define NP_COST_CONDUCTANCE 40.0   /* an edge: its conductance */
#define NP_COST_ENTRY 12.0         /* an entry of a star, or one handed to a parent... */
#define NP_COST_UPDATE 0.2         /* ...and one term added to an entry */
#define NP_COST_COMPLEX_EDGE 100.0 /* the same three, for 8 frequencies */
#define NP_COST_COMPLEX_ENTRY 100.0
#define NP_COST_COMPLEX_UPDATE 3.5
#define NP_COST_COMPLEX_REVERSE                                                                    \
    2.5                       /* a complex elimination: what it takes with its reverse pass        \
                               */
#define NP_COST_COUPLING 40.0 /* a pair of edges: bounding its transfer current */
#define NP_COST_PAIR 4.0      /* a pair of edges: dismissing 8 frequencies */

#define NP_COST_DRAWN_VERTEX 100.0 /* a vertex of a tree that is drawn... */
#define NP_COST_DRAWN_ENTRY 4.0    /* ...and an entry of a star */

#endif
