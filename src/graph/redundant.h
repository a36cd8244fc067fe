/* Criteria that say the same thing. */
#ifndef NP_GRAPH_REDUNDANT_H
#define NP_GRAPH_REDUNDANT_H

#include "graph/problem.h"

/* Where two lengths have the same difference or the same sum on every path, moves the limits of one
 * criterion to the other and drops it. The problem is a view, and keeps its count; it may end up
 * with a floor above a slack. */
nearpath_status np_merge_redundant(np_problem *view, np_run *run);

#endif
