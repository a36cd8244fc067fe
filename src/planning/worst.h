/* The worst solution of a family that knows only a bound on it, as simple paths do. */
#ifndef NP_PLANNING_WORST_H
#define NP_PLANNING_WORST_H

#include "graph/question.h"

/* Measures the worst end of each criterion that the query's summary lacks, where that is cheap. An
 * end that cannot be found stays unmeasured, and is no failure. */
nearpath_status np_measure_worst(const nearpath_query *query, np_run *run, np_summary *summary);

#endif
