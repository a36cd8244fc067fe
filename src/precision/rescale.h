/* A huge weight that stands for "impossible" forces a coarse unit on all the others. A limit that
 * rules it out brings their digits back, so verbs without a limit of their own add one. */
#ifndef NP_PRECISION_RESCALE_H
#define NP_PRECISION_RESCALE_H

#include "graph/question.h"

/* From this many margins on, the margin is below the digits that are shown. */
#define NP_FINE_MARGINS ((np_length)100000000000000000)

/* The query with its limit on the worse side of criterion 0 set to `ceiling`, which it borrows. */
nearpath_query np_query_below(const nearpath_query *query, const mpq_t ceiling);

/* If rounding is coarse at `length`, and much less so once worse paths are ruled out, replaces the
 * query's NP_BEST_FIRST problem and its summary by those of np_query_below, and sets `ceiling` and
 * `*rescaled`. That problem may have no path. */
nearpath_status np_rescale_problem(const nearpath_query *query, np_length length, np_run *run,
                                   np_problem *problem, np_summary *summary, mpq_t ceiling,
                                   bool *rescaled);

#endif
