/* GML: graph [ directed 1 node [ id 0 label "a" ] edge [ source 0 target 1 weight 2 ] ]. The keys
 * of a list come in any order. */
#include "formats/common/limits.h"
#include "formats/graph/attributed.h"
#include "formats/parsers/format.h"
#include "formats/parsers/graphs/gml_tokens.h"

typedef struct pair {
    np_span key; /* empty at the end of a list */
    np_gml_token value;
} pair;

typedef struct document {
    np_draft *draft;
    np_attributed *collected;
    np_gml_scanner scanner;
    bool directed;
    /* Of the node or edge that is being read. A key that it repeats has a list for its value. */
    pair pairs[NP_MAX_COLUMNS];
    size_t pair_count;
    np_span drawn_label;
} document;

static bool fits(np_sample sample) {
    np_gml_scanner scanner = {sample.text, 1};
    for (;;) {
        np_gml_token key = np_gml_next(&scanner);
        np_gml_token value = np_gml_next(&scanner);
        if (key.kind != NP_GML_WORD || !np_span_rank(key.text, "graph creator version comment")) {
            return false;
        }
        if (np_span_is(key.text, "graph")) {
            return value.kind == NP_GML_OPEN;
        }
    }
}

static nearpath_status refuse_end(const document *gml, np_gml_token token) {
    np_text_point_at(gml->draft->text, token.line);
    return NP_TEXT_FAIL(gml->draft->text, "%s",
                        token.kind == NP_GML_END ? "the file ends before every '[' has its ']'"
                                                 : "a quote is opened and not closed");
}

/* `closing` is what ends this list. */
static nearpath_status next_pair(document *gml, np_gml_kind closing, pair *next) {
    np_text *text = gml->draft->text;
    np_gml_token key = np_gml_next(&gml->scanner);
    *next = (pair){.key = np_span_of("")};
    if (key.kind == closing) {
        return NEARPATH_OK;
    }
    if (key.kind == NP_GML_END || key.kind == NP_GML_UNCLOSED) {
        return refuse_end(gml, key);
    }
    np_text_point_at(text, key.line);
    if (key.kind != NP_GML_WORD || np_span_is_number(key.text)) {
        return NP_TEXT_FAIL(text, "expected a key, not '%.*s'; text with blanks needs quotes",
                            NP_SHOW(key.text));
    }
    *next = (pair){key.text, np_gml_next(&gml->scanner)};
    if (next->value.kind == NP_GML_END || next->value.kind == NP_GML_UNCLOSED) {
        return refuse_end(gml, next->value);
    }
    return next->value.kind == NP_GML_CLOSE
               ? NP_TEXT_FAIL(text, "the key '%.*s' has no value", NP_SHOW(key.text))
               : np_run_spend(gml->draft->run, 50);
}

/* Moves past a value that is a list. Finds the text of a label that yEd draws on the way. */
static nearpath_status skip_value(document *gml, pair opened) {
    bool drawn = np_span_is(opened.key, "LabelGraphics");
    for (size_t depth = opened.value.kind == NP_GML_OPEN; depth > 0;) {
        pair next;
        nearpath_status status = next_pair(gml, NP_GML_CLOSE, &next);
        if (status) {
            return status;
        }
        if (drawn && np_span_is(next.key, "text") && next.value.kind == NP_GML_STRING &&
            gml->drawn_label.length == 0) {
            gml->drawn_label = next.value.text;
        }
        depth = next.key.length == 0 ? depth - 1 : depth + (next.value.kind == NP_GML_OPEN);
    }
    return NEARPATH_OK;
}

static nearpath_status keep_pair(document *gml, pair next) {
    for (size_t i = 0; i < gml->pair_count; i++) {
        if (np_span_equal(gml->pairs[i].key, next.key)) {
            gml->pairs[i].value.kind = NP_GML_OPEN;
            return np_run_spend(gml->draft->run, (double)i);
        }
    }
    if (gml->pair_count == NP_MAX_COLUMNS) {
        return NP_TEXT_FAIL(gml->draft->text, "more than %d attributes", NP_MAX_COLUMNS);
    }
    next.value.text = np_gml_decode(next.value.text);
    gml->pairs[gml->pair_count++] = next;
    return NEARPATH_OK;
}

static nearpath_status collect_pairs(document *gml) {
    gml->pair_count = 0;
    gml->drawn_label = np_span_of("");
    for (;;) {
        pair next;
        nearpath_status status = next_pair(gml, NP_GML_CLOSE, &next);
        if (status || next.key.length == 0) {
            return status;
        }
        status = skip_value(gml, next);
        if (!status && !np_span_rank(next.key, "graphics LabelGraphics edgeAnchor gid")) {
            status = keep_pair(gml, next);
        }
        if (status) {
            return status;
        }
    }
}

/* Takes a key with one value out of the pairs; `at` is NULL if there is none. */
static np_span take_value(document *gml, const char *key) {
    for (size_t i = 0; i < gml->pair_count; i++) {
        pair *known = &gml->pairs[i];
        if (np_span_equal(known->key, np_span_of(key)) && known->value.kind != NP_GML_OPEN) {
            known->key.length = 0;
            return known->value.text;
        }
    }
    return (np_span){0};
}

static bool is_true(np_span value) { return value.at && !np_span_rank(value, "0 false"); }

static nearpath_status add_values(document *gml) {
    bool labelled = false;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < gml->pair_count; i++) {
        pair known = gml->pairs[i];
        np_span text = known.value.kind == NP_GML_OPEN ? np_span_of("(a list)") : known.value.text;
        labelled |= np_span_is(known.key, "label") && text.length > 0;
        status = known.key.length ? np_attributed_value(gml->collected, known.key, text) : status;
    }
    return status || labelled ? status
                              : np_attributed_value(gml->collected, np_span_of("label"),
                                                    np_gml_decode(gml->drawn_label));
}

static nearpath_status add_node(document *gml) {
    np_span id = take_value(gml, "id");
    if (!id.at) {
        return NP_TEXT_FAIL(gml->draft->text, "a node needs one id");
    }
    /* A group is a box that yEd draws round other nodes. */
    if (is_true(take_value(gml, "isGroup"))) {
        return NEARPATH_OK;
    }
    nearpath_status status = np_attributed_vertex(gml->collected, id);
    return status ? status : add_values(gml);
}

/* Gephi says of each edge whether it is directed. */
static nearpath_status add_edge(document *gml) {
    np_span source = take_value(gml, "source");
    np_span target = take_value(gml, "target");
    np_span directed = take_value(gml, "directed");
    if (!source.at || !target.at) {
        return NP_TEXT_FAIL(gml->draft->text, "an edge needs one source and one target");
    }
    nearpath_status status = np_attributed_edge(gml->collected, source, target,
                                                directed.at ? !is_true(directed) : !gml->directed);
    return status ? status : add_values(gml);
}

static nearpath_status read_item(document *gml, pair opened) {
    bool is_edge = np_span_is(opened.key, "edge");
    if (!is_edge && !np_span_is(opened.key, "node")) {
        return skip_value(gml, opened);
    }
    if (opened.value.kind != NP_GML_OPEN) {
        return NP_TEXT_FAIL(gml->draft->text, "expected '[' after '%.*s'", NP_SHOW(opened.key));
    }
    nearpath_status status = collect_pairs(gml);
    np_text_point_at(gml->draft->text, opened.value.line);
    return status ? status : is_edge ? add_edge(gml) : add_node(gml);
}

/* The key may follow the edges. A graph without it is undirected. */
static nearpath_status find_direction(document *gml) {
    np_gml_scanner start = gml->scanner;
    pair next;
    nearpath_status status = NEARPATH_OK;
    do {
        status = next_pair(gml, NP_GML_CLOSE, &next);
        status = status ? status : skip_value(gml, next);
    } while (!status && next.key.length > 0 && !np_span_is(next.key, "directed"));
    gml->directed = next.key.length > 0 && is_true(next.value.text);
    gml->scanner = start;
    return status;
}

static nearpath_status read_graph(document *gml) {
    nearpath_status status = find_direction(gml);
    while (!status) {
        pair next;
        status = next_pair(gml, NP_GML_CLOSE, &next);
        if (status || next.key.length == 0) {
            break;
        }
        status = read_item(gml, next);
    }
    return status;
}

static nearpath_status read_document(document *gml) {
    np_text *text = gml->draft->text;
    for (bool found = false;;) {
        pair next;
        nearpath_status status = next_pair(gml, NP_GML_END, &next);
        if (status || next.key.length == 0) {
            return status || found ? status : NP_TEXT_FAIL(text, "expected 'graph ['");
        }
        bool is_graph = np_span_is(next.key, "graph") && next.value.kind == NP_GML_OPEN;
        if (found && np_span_rank(next.key, "graph node edge")) {
            return NP_TEXT_FAIL(text, "%s",
                                is_graph ? "there is a second graph; keep one in each file"
                                         : "the graph's ']' comes before this");
        }
        found |= is_graph;
        status = is_graph ? read_graph(gml) : skip_value(gml, next);
        if (status) {
            return status;
        }
    }
}

static nearpath_status read_gml(np_draft *draft) {
    document *gml = np_run_zeroed(draft->run, 1, sizeof *gml);
    if (!gml) {
        return np_run_refused(draft->run);
    }
    char *all = NULL;
    size_t length = 0;
    nearpath_status status = np_text_rest(draft->text, &all, &length);
    gml->draft = draft;
    gml->scanner = (np_gml_scanner){{all, length}, 1};
    status = status ? status : np_attributed_new(draft, &gml->collected);
    status = status ? status : read_document(gml);
    if (!status) {
        np_attributed_follow_gml(gml->collected);
        status = np_attributed_finish(gml->collected, false);
    }
    np_attributed_free(gml->collected);
    np_run_free(draft->run, gml);
    return status;
}

const np_format np_gml_format = {
    .help = {"gml", ".gml", "GML, the Graph Modelling Language"},
    .title = "GML",
    .options = NP_ATTRIBUTED_OPTIONS,
    .fits = fits,
    .read = read_gml,
};
