/* Numbers names in the order in which they come, and finds them again. It is a graph without edges,
 * which has just such a table. */
#ifndef NP_FORMATS_GRAPH_LEXICON_H
#define NP_FORMATS_GRAPH_LEXICON_H

#include "formats/graph/draft.h"

/* Starts as {.draft = draft}. */
typedef struct np_lexicon {
    np_draft *draft;
    nearpath_builder *builder;
    nearpath_graph *graph;
    size_t count;
} np_lexicon;

/* Takes the next number whether or not the name is `*fresh`; an old name keeps its first. */
nearpath_status np_lexicon_add(np_lexicon *lexicon, np_span name, bool *fresh);

/* Ends the adding and allows the finding. */
nearpath_status np_lexicon_seal(np_lexicon *lexicon);

/* If the name is unknown, `error`, unless NULL, suggests the nearest. */
bool np_lexicon_find(const np_lexicon *lexicon, np_span name, nearpath_id *number,
                     nearpath_error *error);
void np_lexicon_release(np_lexicon *lexicon);

#endif
