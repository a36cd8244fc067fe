/* The costs of the calls for trees, named and measured in work as in base/costs.h. */
#ifndef NP_STRUCTURES_TREES_COSTS_H
#define NP_STRUCTURES_TREES_COSTS_H

#include "base/costs.h"

#define NP_WORK_TREES_BOUND 3e7    /* the determinant behind the total of each count */
#define NP_WORK_TREES_FIRST 1e8    /* a first try of the spectral method or a filtered list */
#define NP_WORK_TREES_PILOT 1.5e9  /* a first try of sampling, which pays for its pilot */
#define NP_WORK_TREES_EXACT 1e9    /* listing or the frontier, to spare a sampled answer */
#define NP_WORK_TREES_LAST 1e10    /* the same, once all else has failed */
#define NP_WORK_TREES_SILENCE 3e10 /* a filtered list, from one tree to the next */
#define NP_WORK_TREES_NAMED 3e11   /* an exact method that the user has named */

#define NP_COST_SORT 40.0           /* an item: sorting by length */
#define NP_COST_KRUSKAL 12.0        /* an edge or vertex: Kruskal's algorithm, once sorted */
#define NP_COST_EDMONDS 25.0        /* an arc or vertex: Edmonds's algorithm */
#define NP_COST_TREE_PASS 20.0      /* an edge: any other linear pass */
#define NP_COST_TREE_SETUP 400.0    /* an edge: all the passes before a tree is listed */
#define NP_COST_TREE_TILT 2e4       /* an edge: the least that an approximate method gets */
#define NP_COST_VISIT 100.0         /* a listed tree, besides its edges */
#define NP_COST_TREE_MASS 25.0      /* an edge of a listed tree: its exact mass */
#define NP_COST_DRAWN_EDGE 200.0    /* an edge of a tree that is drawn for the shares */
#define NP_COST_FRONTIER_WIDTH 2e3  /* an edge: twice the finding of the frontier's width */
#define NP_COST_FRONTIER_EDGE 100.0 /* an edge: the frontier search, were that width 0 */

#define NP_COST_INVERSE 400.0      /* a pivot: its inverse modulo a prime */
#define NP_COST_RESIDUE 8.0        /* an entry of a front, modulo a prime... */
#define NP_COST_RESIDUE_TERM 1.0   /* ...and one term added to it */
#define NP_COST_REMAINDER 30.0     /* a number that takes in one prime... */
#define NP_COST_REMAINDER_LIMB 2.0 /* ...and each limb that it will have */
#define NP_COST_PRODUCT_BYTE 20.0  /* a byte of the product over the blocks */

#endif
