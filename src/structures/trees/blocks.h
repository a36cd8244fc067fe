/* Splits a network into blocks whose trees combine freely into its trees. */
#ifndef NP_STRUCTURES_TREES_BLOCKS_H
#define NP_STRUCTURES_TREES_BLOCKS_H

#include "structures/trees/multigraph.h"

/* Vertex 0 of a block is its root. An arc that is in no block is in no arborescence. */
typedef struct np_blocks {
    uint32_t count;
    uint32_t *vertex_counts;
    np_adjacency members;  /* the edges of each block */
    uint32_t *tail, *head; /* within its block, of each item of members.edges */
} np_blocks;

/* The graph must have a tree. The blocks live as long as the scratch does. */
nearpath_status np_blocks_find(np_multigraph graph, np_scratch *scratch, np_blocks *blocks);

#endif
