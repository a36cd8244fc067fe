/* Collects vertices and edges whose attributes are known only at the end of the file, and then
 * hands them to the draft. */
#ifndef NP_SHEET_H
#define NP_SHEET_H

#include "formats/draft.h"

#define NP_SHEET_OPTIONS "vertex-weight mass undirected missing"

typedef struct np_sheet np_sheet;

nearpath_status np_sheet_new(np_draft *draft, np_sheet **sheet);
void np_sheet_free(np_sheet *sheet);

/* Messages about these name the line at which the text is now. */
nearpath_status np_sheet_vertex(np_sheet *sheet, np_span name);
nearpath_status np_sheet_edge(np_sheet *sheet, np_span from, np_span to, bool undirected);

/* Gives the last vertex or edge an attribute. An empty value is none. */
nearpath_status np_sheet_value(np_sheet *sheet, np_span name, np_span value);

/* The value of an attribute wherever it is not given. */
nearpath_status np_sheet_default(np_sheet *sheet, np_span name, bool on_vertices, np_span value);

/* If `all_undirected`, as for a format that cannot say, --undirected applies to every edge. */
nearpath_status np_sheet_finish(np_sheet *sheet, bool all_undirected);

#endif
