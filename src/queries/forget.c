/* Empties one of a query's lists of vertices. */
#include "base/error.h"
#include "graph/question.h"

nearpath_status nearpath_query_forget(nearpath_query *query, nearpath_vertex_list list,
                                      nearpath_error *error) {
    np_vertex_list *const lists[] = {[NEARPATH_SOURCES] = &query->ends[NEARPATH_SOURCE],
                                     [NEARPATH_TARGETS] = &query->ends[NEARPATH_TARGET],
                                     [NEARPATH_VIA] = &query->via,
                                     [NEARPATH_AVOIDED] = &query->avoid};
    if ((size_t)list >= sizeof lists / sizeof *lists) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no list %d", (int)list);
    }
    if (lists[list]->count > 0 && np_query_require_whole(query, "forgetting vertices", error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    lists[list]->count = 0;
    return NEARPATH_OK;
}
