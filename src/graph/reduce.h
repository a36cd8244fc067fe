/* The passes that reduce the weights of a DAG and hold them against the slack. */
#ifndef NP_GRAPH_REDUCE_H
#define NP_GRAPH_REDUCE_H

#include "graph/problem.h"

/* Negates a criterion's freshly loaded weights if it is `negated`, and reduces them, so that every
 * vertex is at distance 0 from the source. Sets its offset and its longest length. */
nearpath_status np_reduce(np_problem *problem, size_t criterion, np_run *run);

/* Clears `keep` for the edges on no path within a reduced criterion's slack, and sets `*dropped` if
 * there are any. Each of the others is on a path of such edges. */
nearpath_status np_flag_far_edges(const np_problem *problem, size_t criterion, np_run *run,
                                  bool *keep, bool *dropped);

/* The length of the longest path by reduced weights. */
nearpath_status np_longest_length(const np_problem *problem, size_t criterion, np_run *run,
                                  np_length *longest);

#endif
