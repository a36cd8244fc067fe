/* igraph, yEd and Gephi number the vertices, and keep the names that people know in an attribute.
 */
#include "formats/graph/collected.h"
#include "formats/graph/lexicon.h"

/* Whether an item has the text as a name, or else, given an attribute, as its value. */
static bool occurs(const np_attributed *collected, const char *text, size_t attribute) {
    for (size_t i = 0; i < collected->item_count; i++) {
        const np_item *item = &collected->items[i];
        size_t first =
            attribute == SIZE_MAX ? item->names[0] : np_collected_value(collected, i, attribute);
        size_t second = attribute == SIZE_MAX && item->is_edge ? item->names[1] : first;
        if (strcmp(collected->text + first, text) == 0 ||
            strcmp(collected->text + second, text) == 0) {
            return true;
        }
    }
    return false;
}

/* Walks the vertices that the options name; NULL past the last. */
static const char *named_vertex(const np_settings *settings, size_t index) {
    static const char *const options[] = {"from", "to", "via", "avoid"};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        for (size_t at = 0; np_setting_at(settings, options[i], at); at++) {
            if (index-- == 0) {
                return np_setting_at(settings, options[i], at);
            }
        }
    }
    return NULL;
}

/* The first attribute that has one of them that is no id; SIZE_MAX if there is none. */
static size_t find_naming(const np_attributed *collected) {
    const np_draft *draft = collected->draft;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        const np_attribute *attribute = &draft->attributes[i];
        bool naming =
            attribute->on_vertices && np_span_rank(np_span_of(attribute->name), "name label title");
        for (size_t at = 0; naming && named_vertex(draft->settings, at); at++) {
            const char *end = named_vertex(draft->settings, at);
            if (end[0] && !occurs(collected, end, SIZE_MAX) && occurs(collected, end, i)) {
                return i;
            }
        }
    }
    return SIZE_MAX;
}

/* The first label or name that every vertex has, and by which the options find all theirs. */
static size_t find_labels(const np_attributed *collected) {
    const np_draft *draft = collected->draft;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        const np_tally *seen = &collected->tallies[i];
        bool naming = draft->attributes[i].on_vertices &&
                      np_span_rank(np_span_of(draft->attributes[i].name), "name label") &&
                      seen->numbers + seen->words == collected->item_count - collected->edge_count;
        for (size_t at = 0; naming && named_vertex(draft->settings, at); at++) {
            const char *end = named_vertex(draft->settings, at);
            naming = occurs(collected, end, i) || !occurs(collected, end, SIZE_MAX);
        }
        if (naming) {
            return i;
        }
    }
    return SIZE_MAX;
}

/* The vertices are numbered in the order of their items. */
typedef struct renaming {
    np_attributed *collected;
    np_lexicon ids, names;
    size_t *texts; /* of each vertex: its new name */
} renaming;

static nearpath_status collect_names(renaming *work, size_t attribute) {
    np_attributed *collected = work->collected;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0, vertex = 0; !status && i < collected->item_count; i++) {
        if (collected->items[i].is_edge) {
            continue;
        }
        size_t id = collected->items[i].names[0];
        size_t name = np_collected_value(collected, i, attribute);
        /* "\N" is Graphviz's label for a vertex that shows its id. */
        name = name && strcmp(collected->text + name, "\\N") != 0 ? name : id;
        work->texts[vertex++] = name;
        bool fresh = false;
        status = np_lexicon_add(&work->ids, np_collected_text(collected, id), &fresh);
        status = status ? status
                        : np_lexicon_add(&work->names, np_collected_text(collected, name), &fresh);
    }
    status = status ? status : np_lexicon_seal(&work->ids);
    return status ? status : np_lexicon_seal(&work->names);
}

static nearpath_status refuse_clash(const renaming *work, np_span name) {
    np_text *text = work->collected->draft->text;
    np_text_point_at(text, 0);
    return NP_TEXT_FAIL(text, "several vertices are named '%.*s'; name the vertices by their ids",
                        NP_SHOW(name));
}

/* Makes "name (id)" of a name that several vertices have. */
static nearpath_status qualify(renaming *work, nearpath_id vertex) {
    const char *id = nearpath_graph_name(work->ids.graph, vertex);
    if (!id) {
        return NEARPATH_OK; /* it is declared a second time, and the first time counts */
    }
    const np_settings *settings = work->collected->draft->settings;
    np_span shared = np_collected_text(work->collected, work->texts[vertex]);
    for (size_t at = 0; named_vertex(settings, at); at++) {
        if (strcmp(named_vertex(settings, at), shared.at) == 0) {
            return refuse_clash(work, shared);
        }
    }
    char text[2048];
    size_t length = 0;
    np_append(text, sizeof text, &length, "%s (%s)", shared.at, id);
    nearpath_id other = 0;
    np_span name = np_span_of(text);
    return length + 1 >= sizeof text || np_lexicon_find(&work->names, name, &other, NULL)
               ? refuse_clash(work, name)
               : np_collected_store(work->collected, name, &work->texts[vertex]);
}

static nearpath_status tell_apart(renaming *work) {
    np_run *run = work->collected->draft->run;
    bool *shared = np_run_zeroed(run, work->names.count, sizeof *shared);
    if (!shared) {
        return np_run_refused(run);
    }
    for (nearpath_id vertex = 0; vertex < work->names.count; vertex++) {
        nearpath_id first = vertex;
        (void)np_lexicon_find(&work->names, np_collected_text(work->collected, work->texts[vertex]),
                              &first, NULL);
        if (first != vertex) {
            shared[first] = shared[vertex] = true;
        }
    }
    nearpath_status status = NEARPATH_OK;
    for (nearpath_id vertex = 0; !status && vertex < work->names.count; vertex++) {
        status = shared[vertex] ? qualify(work, vertex) : NEARPATH_OK;
    }
    np_run_free(run, shared);
    return status;
}

static nearpath_status replace_ids(renaming *work) {
    np_attributed *collected = work->collected;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < collected->item_count; i++) {
        np_item *item = &collected->items[i];
        for (size_t end = 0; end < (item->is_edge ? 2U : 1U); end++) {
            np_span id = np_collected_text(collected, item->names[end]);
            nearpath_id vertex = 0;
            if (np_lexicon_find(&work->ids, id, &vertex, NULL)) {
                item->names[end] = work->texts[vertex];
            } else if (np_lexicon_find(&work->names, id, &vertex, NULL)) {
                return refuse_clash(work, id);
            }
        }
        status = np_run_spend(collected->draft->run, 100);
    }
    return status;
}

nearpath_status np_rename_vertices(np_attributed *collected) {
    np_draft *draft = collected->draft;
    size_t attribute = find_naming(collected);
    if (collected->follows_gml && attribute == SIZE_MAX) {
        attribute = find_labels(collected);
    }
    if (attribute == SIZE_MAX) {
        return collected->follows_gml ? np_draft_fact(draft, "names", "the ids") : NEARPATH_OK;
    }
    renaming work = {.collected = collected,
                     .ids = {.draft = draft},
                     .names = {.draft = draft},
                     .texts =
                         np_run_zeroed(draft->run, collected->item_count - collected->edge_count,
                                       sizeof(size_t))};
    if (!work.texts) {
        return np_run_refused(draft->run);
    }
    nearpath_status status = collect_names(&work, attribute);
    status = status ? status : tell_apart(&work);
    status = status ? status : replace_ids(&work);
    np_lexicon_release(&work.ids);
    np_lexicon_release(&work.names);
    np_run_free(draft->run, work.texts);
    return status ? status
                  : np_draft_fact(draft, "names", "attribute '%s' of the vertices",
                                  draft->attributes[attribute].name);
}
