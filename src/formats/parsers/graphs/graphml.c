/* GraphML, through expat. Nested graphs are flattened. No entity is ever declared or fetched. */
#include <expat.h>
#include <stdlib.h>

#include "formats/common/limits.h"
#include "formats/graph/attributed.h"
#include "formats/parsers/format.h"
#include "number/decimal.h"

typedef enum element {
    OTHER,
    GRAPHML,
    KEY,
    DEFAULT,
    GRAPH,
    NODE,
    EDGE,
    DATA,
    HYPEREDGE,
    DRAWN_LABEL
} element;
static const char element_names[] = "graphml key default graph node edge data hyperedge";

typedef struct key {
    const char *id, *name; /* no name: it is yEd's, for drawing */
    bool for_vertices, for_edges;
} key;

typedef struct level {
    element kind;
    bool undirected;
    size_t item; /* how many vertices and edges had begun, with this one */
} level;

typedef struct document {
    np_draft *draft;
    np_attributed *collected;
    XML_Parser parser;
    nearpath_status status;
    level levels[NP_MAX_NESTING + 1]; /* 0 is outside the root */
    size_t depth, item_count, graph_count;
    key keys[NP_MAX_COLUMNS];
    size_t key_count;
    const key *open_key; /* of the value that is being collected */
    bool in_drawing;     /* within a <data> of yEd's, whose labels are being collected */
    char value[2 * NP_MAX_NUMBER_TEXT];
    size_t value_length;
} document;

static bool fits(np_sample sample) {
    np_span start = np_span_trim(sample.text);
    return np_span_starts(start, "<?xml") || np_span_starts(start, "<graphml") ||
           (np_span_starts(start, "<") && np_span_contains(start, "<graphml"));
}

static const char *attribute_of(const XML_Char **attributes, const char *name,
                                const char *otherwise) {
    for (; *attributes; attributes += 2) {
        if (attributes[1] && strcmp(attributes[0], name) == 0) {
            return attributes[1];
        }
    }
    return otherwise;
}

static nearpath_status begin_key(document *xml, const XML_Char **attributes) {
    if (xml->key_count == NP_MAX_COLUMNS) {
        return NP_TEXT_FAIL(xml->draft->text, "more than %d keys", NP_MAX_COLUMNS);
    }
    const char *id = attribute_of(attributes, "id", "");
    const char *name = attribute_of(attributes, "attr.name", id);
    np_span domain = np_span_of(attribute_of(attributes, "for", "all"));
    bool drawing = attribute_of(attributes, "yfiles.type", NULL) != NULL;
    xml->keys[xml->key_count++] =
        (key){np_draft_keep(xml->draft, np_span_of(id)),
              drawing ? NULL : np_draft_keep(xml->draft, np_span_of(name)),
              np_span_rank(domain, "node all") > 0, np_span_rank(domain, "edge all") > 0};
    return xml->draft->record->pool.failed ? NP_OUT_OF_MEMORY(xml->draft->run->error)
                                           : np_draft_charge(xml->draft, strlen(id) + strlen(name));
}

static nearpath_status begin_item(document *xml, level *item, const XML_Char **attributes) {
    item->item = ++xml->item_count;
    const char *first = attribute_of(attributes, item->kind == NODE ? "id" : "source", NULL);
    const char *second = attribute_of(attributes, "target", item->kind == NODE ? "" : NULL);
    if (!first || !second) {
        return NP_TEXT_FAIL(xml->draft->text, "%s",
                            item->kind == NODE ? "a node needs an id"
                                               : "an edge needs a source and a target");
    }
    if (item->kind == NODE) {
        return np_attributed_vertex(xml->collected, np_span_of(first));
    }
    const char *directed =
        attribute_of(attributes, "directed", item->undirected ? "false" : "true");
    return np_attributed_edge(xml->collected, np_span_of(first), np_span_of(second),
                              np_span_rank(np_span_of(directed), "false 0") > 0);
}

static bool has_label_key(const document *xml, element owner) {
    for (size_t i = 0; i < xml->key_count; i++) {
        const key *known = &xml->keys[i];
        if (known->name && strcmp(known->name, "label") == 0 &&
            (owner == NODE ? known->for_vertices : known->for_edges)) {
            return true;
        }
    }
    return false;
}

/* Within yEd's data only the labels count, which together make one attribute. */
static void begin_drawn(document *xml, level *opened, const char *name) {
    const char *colon = strrchr(name, ':');
    bool label =
        np_span_rank(np_span_of(colon ? colon + 1 : name), "NodeLabel EdgeLabel Label.Text");
    opened->kind = label ? DRAWN_LABEL : OTHER;
    while (xml->value_length > 0 && np_is_blank(xml->value[xml->value_length - 1])) {
        xml->value_length--;
    }
    if (label && xml->value_length > 0 && xml->value_length < sizeof xml->value) {
        xml->value[xml->value_length++] = ' ';
    }
}

/* Keys for nodes and for edges sometimes share an id. */
static nearpath_status begin_data(document *xml, const level *owner, const XML_Char **attributes) {
    const char *id = attribute_of(attributes, "key", "");
    const key *found = NULL;
    for (size_t i = 0; i < xml->key_count; i++) {
        const key *known = &xml->keys[i];
        if (strcmp(known->id, id) == 0 &&
            (!found || (owner->kind == NODE ? known->for_vertices : known->for_edges))) {
            found = known;
        }
    }
    if (!found) {
        return NP_TEXT_FAIL(xml->draft->text, "the key '%.100s' is not declared", id);
    }
    if (found->name && owner->item != xml->item_count) {
        return NP_TEXT_FAIL(xml->draft->text, "data must come before a nested graph");
    }
    xml->open_key = found->name ? found : NULL;
    xml->in_drawing = !found->name && owner->item == xml->item_count;
    return NEARPATH_OK;
}

/* An element counts only where the schema puts it. */
static element kind_of(const char *name, element parent) {
    const char *colon = strrchr(name, ':');
    element kind = (element)np_span_rank(np_span_of(colon ? colon + 1 : name), element_names);
    bool in_item = parent == NODE || parent == EDGE;
    bool placed = kind == KEY       ? parent == GRAPHML
                  : kind == DEFAULT ? parent == KEY
                  : kind == GRAPH   ? parent == GRAPHML || in_item
                  : kind == DATA    ? in_item
                                    : kind == GRAPHML || parent == GRAPH;
    return placed ? kind : OTHER;
}

static nearpath_status begin_element(document *xml, const char *name, const XML_Char **attributes) {
    np_text *text = xml->draft->text;
    if (xml->depth == NP_MAX_NESTING) {
        return NP_TEXT_FAIL(text, "elements are nested more than %d deep", NP_MAX_NESTING);
    }
    const level *parent = &xml->levels[xml->depth++];
    level *opened = &xml->levels[xml->depth];
    *opened = (level){kind_of(name, parent->kind), parent->undirected, 0};
    if (xml->in_drawing) {
        begin_drawn(xml, opened, name);
        return NEARPATH_OK;
    }
    xml->open_key = NULL;
    xml->value_length = 0;
    if ((xml->depth == 1) != (opened->kind == GRAPHML)) {
        return NP_TEXT_FAIL(text, "the root, and only the root, must be <graphml>, not <%.60s>",
                            name);
    }
    switch (opened->kind) {
    case KEY:
        return begin_key(xml, attributes);
    case DEFAULT:
        xml->open_key = xml->keys[xml->key_count - 1].name ? &xml->keys[xml->key_count - 1] : NULL;
        return NEARPATH_OK;
    case GRAPH:
        opened->undirected =
            np_span_is(np_span_of(attribute_of(attributes, "edgedefault",
                                               parent->undirected ? "undirected" : "")),
                       "undirected");
        return parent->kind == GRAPHML && xml->graph_count++ > 0
                   ? NP_TEXT_FAIL(text, "a second graph; give each a file of its own")
                   : NEARPATH_OK;
    case NODE:
    case EDGE:
        return begin_item(xml, opened, attributes);
    case DATA:
        return begin_data(xml, parent, attributes);
    case HYPEREDGE:
        return NP_TEXT_FAIL(text, "a hyperedge has no place on a path");
    default:
        return NEARPATH_OK;
    }
}

static nearpath_status end_element(document *xml) {
    const key *open = xml->open_key;
    np_span value = {xml->value, xml->value_length};
    xml->open_key = NULL;
    element kind = xml->levels[xml->depth--].kind;
    if (xml->in_drawing && kind == DATA) {
        xml->in_drawing = false;
        const char *name = has_label_key(xml, xml->levels[xml->depth].kind) ? "text" : "label";
        return np_attributed_value(xml->collected, np_span_of(name), value);
    }
    if (!open || kind == DATA) {
        return open ? np_attributed_value(xml->collected, np_span_of(open->name), value)
                    : NEARPATH_OK;
    }
    nearpath_status status = NEARPATH_OK;
    for (int on_vertices = 0; !status && on_vertices < 2; on_vertices++) {
        if (on_vertices ? open->for_vertices : open->for_edges) {
            status =
                np_attributed_default(xml->collected, np_span_of(open->name), on_vertices, value);
        }
    }
    return status;
}

static void point_at_event(document *xml) {
    np_text_point_at(xml->draft->text, XML_GetCurrentLineNumber(xml->parser));
}

static void stop_on(document *xml, nearpath_status status) {
    xml->status = status;
    if (status) {
        (void)XML_StopParser(xml->parser, XML_FALSE);
    }
}

static void on_start(void *context, const XML_Char *name, const XML_Char **attributes) {
    document *xml = context;
    if (!xml->status) {
        point_at_event(xml);
        stop_on(xml, begin_element(xml, name, attributes));
    }
}

static void on_end(void *context, const XML_Char *name) {
    document *xml = context;
    (void)name;
    if (!xml->status) {
        stop_on(xml, end_element(xml));
    }
}

/* What does not fit is too long for a number, and its last character sees to that. */
static void on_text(void *context, const XML_Char *text, int length) {
    document *xml = context;
    bool wanted = xml->open_key || xml->levels[xml->depth].kind == DRAWN_LABEL;
    for (int i = 0; wanted && i < length; i++) {
        if (xml->value_length == sizeof xml->value && !np_is_blank(text[i])) {
            xml->value[xml->value_length - 1] = '?';
        } else if (xml->value_length < sizeof xml->value &&
                   (xml->value_length || !np_is_blank(text[i]))) {
            xml->value[xml->value_length++] = text[i];
        }
    }
}

static void refuse_entity(void *context, const XML_Char *name, int flag) {
    document *xml = context;
    (void)flag;
    point_at_event(xml);
    stop_on(xml, NP_TEXT_FAIL(xml->draft->text,
                              "'%.60s' declares or uses entities, which are not read", name));
}

static void on_doctype(void *context, const XML_Char *name, const XML_Char *system_id,
                       const XML_Char *public_id, int has_declarations) {
    (void)system_id;
    (void)public_id;
    if (has_declarations) {
        refuse_entity(context, name, 0);
    }
}

static nearpath_status refuse_syntax(document *xml) {
    enum XML_Error code = XML_GetErrorCode(xml->parser);
    if (xml->status || code == XML_ERROR_NO_MEMORY) {
        return xml->status ? xml->status : NP_OUT_OF_MEMORY(xml->draft->run->error);
    }
    point_at_event(xml);
    return NP_TEXT_FAIL(xml->draft->text, "bad XML: %s", XML_ErrorString(code));
}

static nearpath_status parse(document *xml) {
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    XML_SetSkippedEntityHandler(xml->parser, refuse_entity);
    XML_Index fed = 0;
    XML_Index parsed = 0;
    for (np_span chunk = {"", 1}; chunk.length > 0;) {
        nearpath_status status = np_text_chunk(xml->draft->text, &chunk);
        if (status) {
            return status;
        }
        if (XML_Parse(xml->parser, chunk.at, (int)chunk.length, chunk.length == 0) !=
            XML_STATUS_OK) {
            return refuse_syntax(xml);
        }
        fed += (XML_Index)chunk.length;
        XML_Index reached = XML_GetCurrentByteIndex(xml->parser);
        parsed = reached > parsed ? reached : parsed;
        if (fed - parsed > NP_MAX_TAG) {
            return NP_TEXT_FAIL(xml->draft->text, "a tag or comment is longer than %d MiB",
                                NP_MAX_TAG >> 20);
        }
    }
    return NEARPATH_OK;
}

static nearpath_status read_document(np_draft *draft) {
    document *xml = np_allocate_zeroed(1, sizeof *xml);
    if (!xml) {
        return NP_OUT_OF_MEMORY(draft->run->error);
    }
    xml->draft = draft;
    xml->parser = XML_ParserCreate("UTF-8");
    nearpath_status status = xml->parser ? np_attributed_new(draft, &xml->collected)
                                         : NP_OUT_OF_MEMORY(draft->run->error);
    status = status ? status : parse(xml);
    status = status ? status : np_attributed_finish(xml->collected, false);
    XML_ParserFree(xml->parser);
    np_attributed_free(xml->collected);
    free(xml);
    return status;
}

const np_format np_graphml_format = {
    .help = {"graphml", ".graphml .xml", "GraphML"},
    .title = "GraphML",
    .options = NP_ATTRIBUTED_OPTIONS,
    .fits = fits,
    .read = read_document,
};
