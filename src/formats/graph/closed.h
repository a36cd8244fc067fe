/* Infinite weights, which close their edges and vertices. What is closed stays in the graph, so
 * that ids and default ends are those of the file, but it has mass 0 and is on no path. */
#ifndef NP_FORMATS_GRAPH_CLOSED_H
#define NP_FORMATS_GRAPH_CLOSED_H

#include "formats/graph/draft.h"

/* 1 or -1 if the text is an infinity as some language or spreadsheet prints it; else 0. */
int np_infinity_sign(np_span text);

/* Whether the optimum of one of the record's criteria is the longest path. */
bool np_choice_is_longest(const nearpath_record *record, const np_choice *choice,
                          const np_settings *settings);

/* Closes the next edge or vertex, whose `attribute` is the infinity `text`. An infinity that would
 * make its paths the best of all is refused. */
nearpath_status np_close_next(np_draft *draft, np_attribute *attribute, np_span text);

/* Replaces the record's graph by one in which no path touches the draft's closed vertices. */
nearpath_status np_close_vertices(np_draft *draft);

#endif
