#include "formats/graph/lexicon.h"

#include "formats/common/limits.h"

enum { ENTRY_BYTES = 40 };

static nearpath_status begin(np_lexicon *lexicon) {
    return lexicon->builder
               ? NEARPATH_OK
               : nearpath_builder_new(0, &lexicon->builder, lexicon->draft->run->error);
}

nearpath_status np_lexicon_add(np_lexicon *lexicon, np_span name, bool *fresh) {
    nearpath_error *error = lexicon->draft->run->error;
    nearpath_id number = 0;
    nearpath_status status = begin(lexicon);
    status = status ? status : np_draft_charge(lexicon->draft, name.length + ENTRY_BYTES);
    if (!status) {
        status = nearpath_builder_vertex(lexicon->builder, name.at, name.length, &number, error);
    }
    *fresh = number == lexicon->count++;
    if (!status && !*fresh) {
        status = nearpath_builder_vertex(lexicon->builder, NULL, 0, &number, error);
    }
    return np_text_locate(lexicon->draft->text, status);
}

nearpath_status np_lexicon_seal(np_lexicon *lexicon) {
    nearpath_status status = begin(lexicon);
    nearpath_builder *builder = lexicon->builder;
    lexicon->builder = NULL;
    return status ? status
                  : nearpath_builder_freeze(builder, &lexicon->graph, lexicon->draft->run->error);
}

bool np_lexicon_find(const np_lexicon *lexicon, np_span name, nearpath_id *number,
                     nearpath_error *error) {
    char wanted[NP_MAX_NAME + 2];
    size_t length = name.length <= NP_MAX_NAME ? name.length : NP_MAX_NAME + 1;
    memcpy(wanted, name.at, length);
    wanted[length] = '\0';
    return !nearpath_graph_find(lexicon->graph, wanted, number, error);
}

void np_lexicon_release(np_lexicon *lexicon) {
    nearpath_builder_free(lexicon->builder);
    nearpath_graph_free(lexicon->graph);
}
