/* Node-link JSON: a list of nodes, and a list of links that name them or give their positions. */
#include "formats/graph/attributed.h"
#include "formats/graph/lexicon.h"
#include "formats/parsers/format.h"
#include "formats/parsers/graphs/json_tree.h"

static const char link_lists[] = "links edges dependencies arcs";
static const char node_lists[] = "nodes vertices tasks";
static const char node_names[] = "id name key label";
static const char *const end_keys[2] = {"source from src tail", "target to dst head"};
static const char wrappers[] = "data attributes metadata properties attrs attr";

enum { MOST_DEPTH = 4, PATH_TEXT = 200 };

typedef struct node_link {
    np_draft *draft;
    np_attributed *collected;
    json_object *nodes, *links;
    bool undirected;
    bool positional;        /* links give positions in the list of nodes */
    bool has_whole_ids;     /* so that 2.0 is another spelling of 2 */
    char nested[PATH_TEXT]; /* the first number with a weight's name in an inner object */
    np_lexicon names;
} node_link;

static bool fits(np_sample sample) {
    np_span start = np_span_trim(sample.text);
    bool list = np_span_starts(start, "[");
    start = np_span_trim(np_span_from(start, list));
    return np_span_starts(start, "{") && np_span_starts(np_span_trim(np_span_from(start, 1)), "\"");
}

static bool is_object(json_object *value) { return json_object_is_type(value, json_type_object); }

static size_t length_of(json_object *list) {
    return json_object_is_type(list, json_type_array) ? json_object_array_length(list) : 0;
}

static struct lh_entry *first_member(json_object *object) {
    return is_object(object) ? lh_table_head(json_object_get_object(object)) : NULL;
}

static np_span key_of(struct lh_entry *member) { return np_span_of(lh_entry_k(member)); }

/* The value, other than null, whose key comes first among `keys`. */
static json_object *own_member(json_object *object, const char *keys) {
    json_object *best = NULL;
    size_t best_rank = SIZE_MAX;
    for (struct lh_entry *member = first_member(object); member; member = lh_entry_next(member)) {
        size_t rank = np_span_rank(key_of(member), keys);
        if (rank > 0 && rank < best_rank && lh_entry_v(member)) {
            best = lh_entry_v(member);
            best_rank = rank;
        }
    }
    return best;
}

/* Cytoscape and others wrap the members of a node or link in one more object. */
static json_object *member_of(json_object *item, const char *keys) {
    json_object *found = own_member(item, keys);
    return found ? found : own_member(own_member(item, wrappers), keys);
}

typedef struct search {
    const char *wanted; /* the option "graph" */
    json_object *best;
    int best_score;
    size_t rivals;
    char path[PATH_TEXT], best_path[PATH_TEXT], all_paths[2 * PATH_TEXT];
    size_t all_length;
} search;

static void consider(search *found, json_object *object, np_span key) {
    json_object *links = own_member(object, link_lists);
    if (!json_object_is_type(links, json_type_array) ||
        (length_of(links) > 0 && !is_object(json_object_array_get_idx(links, 0)))) {
        return;
    }
    np_append(found->all_paths, sizeof found->all_paths, &found->all_length, "%s'%s'",
              found->all_length ? ", " : "", found->path);
    int score =
        key.length == 0 ? 3 : 1 + (np_span_contains(key, "graph") || np_span_contains(key, "dag"));
    if (found->wanted) {
        score = np_span_is(key, found->wanted) || strcmp(found->path, found->wanted) == 0;
    }
    found->rivals += score == found->best_score;
    if (score > found->best_score) {
        found->best = object;
        found->best_score = score;
        found->rivals = 0;
        memcpy(found->best_path, found->path, PATH_TEXT);
    }
}

static void search_below(search *found, json_object *object, np_span key, size_t length,
                         int depth) {
    consider(found, object, key);
    for (struct lh_entry *member = depth < MOST_DEPTH ? first_member(object) : NULL; member;
         member = lh_entry_next(member)) {
        if (is_object(lh_entry_v(member))) {
            size_t longer = length;
            np_append(found->path, PATH_TEXT, &longer, "%s%.40s", length ? "." : "",
                      key_of(member).at);
            search_below(found, lh_entry_v(member), key_of(member), longer, depth + 1);
        }
    }
}

/* Whether a graph or a link is undirected, in the words of NetworkX, the JSON Graph Format or
 * graphology. */
static bool is_undirected(json_object *object, bool otherwise) {
    json_object *directed = own_member(object, "directed");
    json_object *flag = directed ? directed : own_member(object, "undirected");
    if (flag) {
        bool set = json_object_is_type(flag, json_type_string)
                       ? !np_span_rank(np_span_of(json_object_get_string(flag)), "false no 0")
                       : json_object_get_boolean(flag);
        return set == !directed;
    }
    json_object *type = own_member(own_member(object, "options"), "type");
    return json_object_is_type(type, json_type_string)
               ? np_span_is(np_span_of(json_object_get_string(type)), "undirected")
               : otherwise;
}

static nearpath_status warn_of_other_lists(node_link *graph, json_object *object) {
    for (struct lh_entry *member = first_member(object); member; member = lh_entry_next(member)) {
        json_object *list = lh_entry_v(member);
        if (length_of(list) > 0 && np_span_rank(key_of(member), link_lists) &&
            !json_object_equal(list, graph->links)) {
            return np_draft_warn(graph->draft,
                                 "there are two lists of edges, and \"%s\" is not used",
                                 key_of(member).at);
        }
    }
    return NEARPATH_OK;
}

static nearpath_status find_graph(node_link *graph, json_object *tree) {
    np_draft *draft = graph->draft;
    search found = {.wanted = np_setting(draft->settings, "graph")};
    if (!found.wanted && json_object_is_type(tree, json_type_array)) {
        graph->links = tree;
        return NEARPATH_OK;
    }
    search_below(&found, tree, np_span_of(""), 0, 0);
    if (found.all_length == 0) {
        return NP_TEXT_FAIL(draft->text, "there is no list of \"links\" or \"edges\" in it");
    }
    if (!found.best || found.rivals > 0) {
        return NP_TEXT_FAIL(draft->text, "there are graphs at %s; name one with --graph",
                            found.all_paths);
    }
    graph->nodes = own_member(found.best, node_lists);
    graph->links = own_member(found.best, link_lists);
    graph->undirected = is_undirected(found.best, false);
    nearpath_status status = warn_of_other_lists(graph, found.best);
    return status || found.best == tree ? status
                                        : np_draft_fact(draft, "graph", "%s", found.best_path);
}

static json_object *name_of(json_object *node) {
    return is_object(node) ? member_of(node, node_names) : node;
}

static void find_whole_ids(node_link *graph) {
    for (size_t i = 0; !graph->has_whole_ids && i < length_of(graph->nodes); i++) {
        json_object *id = name_of(json_object_array_get_idx(graph->nodes, i));
        graph->has_whole_ids = json_object_is_type(id, json_type_int);
    }
    for (size_t i = 0; !graph->has_whole_ids && i < 2 * length_of(graph->links); i++) {
        json_object *end =
            member_of(json_object_array_get_idx(graph->links, i / 2), end_keys[i % 2]);
        graph->has_whole_ids = json_object_is_type(name_of(end), json_type_int);
    }
}

/* The numbers 2 and 2.0 are equal in JSON, and a data frame may write one column each way. */
static nearpath_status id_text(const node_link *graph, json_object *id, np_span *text) {
    nearpath_status status = np_json_text(graph->draft, id, text);
    if (!status && graph->has_whole_ids && json_object_is_type(id, json_type_double)) {
        *text = np_whole_spelling(*text);
    }
    return status;
}

static void note_nested_weight(node_link *graph, np_span key, json_object *object) {
    for (struct lh_entry *member = first_member(object); !graph->nested[0] && member;
         member = lh_entry_next(member)) {
        json_object *value = lh_entry_v(member);
        if ((json_object_is_type(value, json_type_int) ||
             json_object_is_type(value, json_type_double)) &&
            np_standing_of(key_of(member), false) == NP_LIKELY) {
            size_t length = 0;
            np_append(graph->nested, PATH_TEXT, &length, "%.*s.%.*s", NP_SHOW(key),
                      NP_SHOW(key_of(member)));
        }
    }
}

static nearpath_status add_members(node_link *graph, json_object *object,
                                   const json_object *skip[2]) {
    nearpath_status status = NEARPATH_OK;
    for (struct lh_entry *member = first_member(object); !status && member;
         member = lh_entry_next(member)) {
        json_object *value = lh_entry_v(member);
        np_span text = np_span_of("(not a number)");
        if (value == skip[0] || value == skip[1]) {
            continue;
        }
        if (!is_object(value) && !json_object_is_type(value, json_type_array)) {
            status = np_json_text(graph->draft, value, &text);
        }
        note_nested_weight(graph, key_of(member), value);
        status = status ? status : np_attributed_value(graph->collected, key_of(member), text);
    }
    return status;
}

static nearpath_status add_values(node_link *graph, json_object *item, const json_object *skip[2]) {
    nearpath_status status = add_members(graph, item, skip);
    return status ? status : add_members(graph, own_member(item, wrappers), skip);
}

/* Links give positions if they give whole numbers, unless those are the nodes' ids. */
static nearpath_status find_addressing(node_link *graph) {
    json_object *first_node =
        length_of(graph->nodes) ? json_object_array_get_idx(graph->nodes, 0) : NULL;
    json_object *id = is_object(first_node) ? member_of(first_node, "id") : first_node;
    bool numbers = first_node && !json_object_is_type(id, json_type_int);
    bool all_known = id != NULL;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && numbers && i < 2 * length_of(graph->links); i++) {
        json_object *end =
            member_of(json_object_array_get_idx(graph->links, i / 2), end_keys[i % 2]);
        np_span text;
        nearpath_id position = 0;
        numbers = json_object_is_type(end, json_type_int);
        status = np_json_text(graph->draft, end, &text);
        all_known = all_known && np_lexicon_find(&graph->names, text, &position, NULL);
    }
    graph->positional = numbers && !all_known;
    return status;
}

static nearpath_status collect_names(node_link *graph) {
    if (graph->nodes && !json_object_is_type(graph->nodes, json_type_array)) {
        return NP_TEXT_FAIL(graph->draft->text, "the nodes are not a list");
    }
    find_whole_ids(graph);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < length_of(graph->nodes); i++) {
        np_span name;
        bool fresh = false;
        status = id_text(graph, name_of(json_object_array_get_idx(graph->nodes, i)), &name);
        status = status ? status : np_lexicon_add(&graph->names, name, &fresh);
    }
    status = status ? status : np_lexicon_seal(&graph->names);
    return status ? status : find_addressing(graph);
}

/* Where links give positions, a node needs no name of its own, and then goes by its position. */
static nearpath_status vertex_name(node_link *graph, size_t position, char text[32],
                                   np_span *name) {
    const char *known = nearpath_graph_name(graph->names.graph, (nearpath_id)position);
    if (known && (known[0] || !graph->positional)) {
        *name = np_span_of(known);
        return NEARPATH_OK;
    }
    *name = (np_span){text, 0};
    np_append(text, 32, &name->length, "#%zu", position);
    nearpath_id other = 0;
    if (!graph->positional || np_lexicon_find(&graph->names, *name, &other, NULL)) {
        return NP_TEXT_FAIL(graph->draft->text, "node %zu has no id, or that of an earlier node",
                            position + 1);
    }
    return NEARPATH_OK;
}

static nearpath_status add_node(node_link *graph, size_t position) {
    json_object *node = json_object_array_get_idx(graph->nodes, position);
    char text[32];
    np_span name;
    nearpath_status status = vertex_name(graph, position, text, &name);
    status = status ? status : np_attributed_vertex(graph->collected, name);
    return status ? status : add_values(graph, node, (const json_object *[]){name_of(node), NULL});
}

static nearpath_status find_end(node_link *graph, json_object *end, char text[32], np_span *name) {
    nearpath_error *error = graph->draft->run->error;
    if (graph->positional) {
        int64_t position = json_object_get_int64(end);
        return position >= 0 && (uint64_t)position < graph->names.count
                   ? vertex_name(graph, (size_t)position, text, name)
                   : NP_FAIL(error, NEARPATH_BAD_INPUT, "there is no node at position %lld",
                             (long long)position);
    }
    if (!name_of(end)) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "it needs a source and a target");
    }
    nearpath_id position = 0;
    nearpath_status status = id_text(graph, name_of(end), name);
    return status || graph->names.count == 0 ||
                   np_lexicon_find(&graph->names, *name, &position, error)
               ? status
               : NEARPATH_BAD_INPUT;
}

static nearpath_status add_link(node_link *graph, size_t index) {
    json_object *link = json_object_array_get_idx(graph->links, index);
    json_object *ends[2] = {member_of(link, end_keys[0]), member_of(link, end_keys[1])};
    char texts[2][32];
    np_span names[2];
    for (size_t i = 0; i < 2; i++) {
        nearpath_status status = find_end(graph, ends[i], texts[i], &names[i]);
        if (status == NEARPATH_BAD_INPUT) {
            np_prefix(graph->draft->run->error, "link %zu: ", index + 1);
        }
        if (status) {
            return np_text_locate(graph->draft->text, status);
        }
    }
    nearpath_status status = np_attributed_edge(graph->collected, names[0], names[1],
                                                is_undirected(link, graph->undirected));
    return status ? status : add_values(graph, link, (const json_object *[]){ends[0], ends[1]});
}

static nearpath_status read_node_link(np_draft *draft) {
    node_link graph = {.draft = draft, .names = {.draft = draft}};
    json_object *tree = NULL;
    nearpath_status status = np_json_parse(draft, &tree);
    status = status ? status : np_attributed_new(draft, &graph.collected);
    status = status ? status : find_graph(&graph, tree);
    status = status ? status : collect_names(&graph);
    for (size_t i = 0; !status && i < length_of(graph.nodes); i++) {
        status = add_node(&graph, i);
    }
    for (size_t i = 0; !status && i < length_of(graph.links); i++) {
        status = add_link(&graph, i);
    }
    json_object_put(tree);
    np_lexicon_release(&graph.names);
    status = status ? status : np_attributed_finish(graph.collected, true);
    if (!status && graph.nested[0] && draft->weight_count == 0 && draft->wanted.count == 0) {
        status = np_draft_warn(
            draft, "'%s' lies in an inner object and is not used, so each edge weighs 1",
            graph.nested);
    }
    np_attributed_free(graph.collected);
    return status;
}

const np_format np_json_format = {
    .help = {"json", ".json", "node-link JSON, as NetworkX and D3 write it"},
    .title = "node-link JSON",
    .options = NP_ATTRIBUTED_OPTIONS " graph",
    .fits = fits,
    .read = read_node_link,
};
