/* The facts and warnings that any draft may give its record. */
#include <stdarg.h>
#include <stdio.h>

#include "formats/graph/draft.h"

nearpath_status np_draft_warn(np_draft *draft, const char *format, ...) {
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return np_record_warn(draft->record, "%s: %s", np_text_name(draft->text), text)
               ? NEARPATH_OK
               : NP_OUT_OF_MEMORY(draft->run->error);
}

static nearpath_status state_closed(np_draft *draft) {
    static const char *const nouns[][2] = {
        {"edge", "edges"}, {"vertex", "vertices"}, {"start", "starts"}, {"end", "ends"}};
    const size_t counts[] = {draft->closed_edges, draft->closed_count, draft->closed_ends[0],
                             draft->closed_ends[1]};
    char text[160];
    size_t used = 0;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        if (counts[i] > 0) {
            np_append(text, sizeof text, &used, "%s%zu %s", used ? " and " : "", counts[i],
                      nouns[i][counts[i] > 1]);
        }
    }
    return used ? np_draft_fact(draft, "closed", "%s of infinite weight", text) : NEARPATH_OK;
}

nearpath_status np_draft_state_facts(np_draft *draft) {
    const char *encoding = np_text_encoding(draft->text);
    nearpath_status status =
        encoding ? np_draft_fact(draft, "encoding", "%s", encoding) : NEARPATH_OK;
    if (!status && draft->filled > 0) {
        status = np_draft_fact(draft, "missing", "%zu taken as %s", draft->filled,
                               np_setting(draft->settings, "missing"));
    } else if (!status && draft->dropped > 0) {
        status = np_draft_fact(draft, "missing", "%zu edge%s dropped", draft->dropped,
                               draft->dropped == 1 ? "" : "s");
    }
    status = status ? status : state_closed(draft);
    if (!status && (draft->both_ways || draft->forward)) {
        status = np_draft_fact(draft, "undirected", "such edges are taken %s",
                               draft->both_ways ? "both ways" : "as written");
    }
    return status;
}

static nearpath_status warn_of_spellings(np_draft *draft) {
    for (nearpath_id vertex = 0; vertex < draft->vertex_count; vertex++) {
        np_span name = np_span_of(nearpath_graph_name(draft->record->graph, vertex));
        np_span whole = np_whole_spelling(name);
        char text[32];
        nearpath_id other = 0;
        if (whole.length < name.length && snprintf(text, sizeof text, "%.*s", NP_SHOW(whole)) > 0 &&
            !nearpath_graph_find(draft->record->graph, text, &other, NULL)) {
            return np_draft_warn(draft, "'%s' and '%s' are two vertices", text, name.at);
        }
    }
    return NEARPATH_OK;
}

/* Road networks give each street as two opposite edges. The sums of a hash over the edges and over
 * their reversals are equal if every edge has its opposite, and otherwise only by a rare chance. */
static nearpath_status warn_of_opposite_edges(np_draft *draft) {
    uint64_t sums[2] = {0};
    nearpath_id ends[2];
    bool any = false;
    for (nearpath_id edge = 0; !np_follows_direction(draft->structure) &&
                               nearpath_graph_edge(draft->record->graph, edge, &ends[0], &ends[1]);
         edge++) {
        any |= ends[0] != ends[1];
        for (int i = 0; i < 2; i++) {
            uint64_t hash = ((uint64_t)ends[i] << 32 | ends[!i]) * 0x9e3779b97f4a7c15U;
            sums[i] += (hash ^ hash >> 29) * (hash | 1);
        }
    }
    return any && sums[0] == sums[1] && !draft->is_merged
               ? np_draft_warn(draft, "every edge has an opposite one, and each of the two counts "
                                      "as an edge of its own")
               : NEARPATH_OK;
}

nearpath_status np_draft_warn_of_graph(np_draft *draft) {
    nearpath_status status = draft->has_fractions ? warn_of_spellings(draft) : NEARPATH_OK;
    return status ? status : warn_of_opposite_edges(draft);
}
