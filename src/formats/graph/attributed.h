/* Collects vertices and edges whose attributes are known only at the end of the file, and then
 * hands them to the draft. */
#ifndef NP_FORMATS_GRAPH_ATTRIBUTED_H
#define NP_FORMATS_GRAPH_ATTRIBUTED_H

#include "formats/graph/draft.h"

#define NP_ATTRIBUTED_OPTIONS "vertex-weight mass undirected missing"

typedef struct np_attributed np_attributed;

nearpath_status np_attributed_new(np_draft *draft, np_attributed **collected);
void np_attributed_free(np_attributed *collected);

/* Messages about these name the line at which the text is now. */
nearpath_status np_attributed_vertex(np_attributed *collected, np_span name);
nearpath_status np_attributed_edge(np_attributed *collected, np_span from, np_span to,
                                   bool undirected);

/* Gives the last vertex or edge an attribute. An empty value is none. */
nearpath_status np_attributed_value(np_attributed *collected, np_span name, np_span value);

/* The value of an attribute wherever it is not given. */
nearpath_status np_attributed_default(np_attributed *collected, np_span name, bool on_vertices,
                                      np_span value);

/* In GML the ids only link the edges to the nodes, whose names are their labels, and the `value` of
 * a node is mostly its class. */
void np_attributed_follow_gml(np_attributed *collected);

/* If `all_undirected`, as for a format that cannot say, --undirected applies to every edge. */
nearpath_status np_attributed_finish(np_attributed *collected, bool all_undirected);

#endif
