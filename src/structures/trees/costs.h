/* The costs of the calls for trees, named and measured in work as in base/costs.h. */
#ifndef NP_STRUCTURES_TREES_COSTS_H
#define NP_STRUCTURES_TREES_COSTS_H

#include "base/costs.h"

#define NP_WORK_TREES_BOUND 2e7    /* the determinant behind the total that each count prints */
#define NP_WORK_TREES_SHARES 3e8   /* exact shares, where certified ones are to be had */
#define NP_WORK_TREES_SILENCE 3e10 /* listing from one tree to the next */
#define NP_WORK_TREES_NAMED 3e11   /* a method that the user has named */

#define NP_COST_SORT 40.0        /* an item: sorting by length */
#define NP_COST_KRUSKAL 12.0     /* an edge: one run of Kruskal's algorithm, on sorted edges */
#define NP_COST_EDMONDS 30.0     /* an arc: one run of Edmonds's algorithm */
#define NP_COST_TREE_PASS 20.0   /* an edge: any other linear pass */
#define NP_COST_TREE_MASS 25.0   /* an edge of a listed tree: its exact mass */
#define NP_COST_INVERSE 400.0    /* a pivot: its inverse modulo a prime */
#define NP_COST_RESIDUE 8.0      /* an entry of a front, modulo a prime... */
#define NP_COST_RESIDUE_TERM 1.0 /* ...and one term added to it */

#endif
