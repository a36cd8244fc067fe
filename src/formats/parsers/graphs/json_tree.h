/* Parses JSON with json-c, so that every number keeps the digits it was typed with. */
#ifndef NP_FORMATS_PARSERS_GRAPHS_JSON_TREE_H
#define NP_FORMATS_PARSERS_GRAPHS_JSON_TREE_H

#include <json.h>

#include "formats/graph/draft.h"

/* Release the tree with json_object_put whatever the status. */
nearpath_status np_json_parse(np_draft *draft, json_object **tree);

/* The text of a value, empty for null; valid until the value's text is asked for again. */
nearpath_status np_json_text(np_draft *draft, json_object *value, np_span *text);

#endif
