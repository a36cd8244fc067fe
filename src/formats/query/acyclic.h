/* Whether a graph as written has a cycle. The core tells only of those that a query meets. */
#ifndef NP_FORMATS_QUERY_ACYCLIC_H
#define NP_FORMATS_QUERY_ACYCLIC_H

#include "base/run.h"

nearpath_status np_is_acyclic(const nearpath_graph *graph, np_run *run, bool *acyclic);

#endif
