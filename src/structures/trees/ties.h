/* The best trees of a network by criterion 0, as the trees of another network without weights. */
#ifndef NP_STRUCTURES_TREES_TIES_H
#define NP_STRUCTURES_TREES_TIES_H

#include "graph/problem.h"
#include "structures/trees/scratch.h"

typedef struct np_ties {
    np_problem network; /* has no vertices if no tree has the length 0 */
    uint32_t *edges;    /* of the problem, behind each of the network */
    int64_t *grades;    /* unless NULL, only the trees of the least total grade are best ones */
} np_ties;

/* The ties live as long as the scratch does. */
nearpath_status np_ties_find(const np_problem *problem, np_scratch *scratch, np_ties *ties);

#endif
