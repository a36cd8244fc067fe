/* Vertices of infinite weight. Such a vertex stays in the graph, so that ids and default ends are
 * those of the file, but its edges have mass 0. */
#ifndef NP_FORMATS_GRAPH_CLOSED_H
#define NP_FORMATS_GRAPH_CLOSED_H

#include "formats/text/text.h"

/* Replaces the graph, which was read from `text`, by a copy in which no path touches the `count`
 * vertices. The caller has claimed the memory for it. */
nearpath_status np_close_vertices(nearpath_graph **graph, const nearpath_id *vertices, size_t count,
                                  const np_settings *settings, np_text *text, np_run *run);

#endif
