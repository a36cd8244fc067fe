/* Parses JSON with json-c, so that every number keeps the digits it was typed with. */
#ifndef NP_FORMATS_PARSERS_GRAPHS_JSON_TREE_H
#define NP_FORMATS_PARSERS_GRAPHS_JSON_TREE_H

#include <json.h>

#include "formats/graph/draft.h"

/* Parses all that is left of a text. Unless `strict`, comments and trailing commas pass. What the
 * tree takes is claimed from the run and added to `*claimed`. Release the tree with json_object_put
 * whatever the status. */
nearpath_status np_json_read(np_text *text, np_run *run, bool strict, size_t *claimed,
                             json_object **tree);

/* The text of a value, empty for null; valid until the value's text is asked for again. Its `at` is
 * NULL if memory is short. */
np_span np_json_spelling(json_object *value);

/* The same two for a graph, which pays for the memory. */
nearpath_status np_json_parse(np_draft *draft, json_object **tree);
nearpath_status np_json_text(np_draft *draft, json_object *value, np_span *text);

#endif
