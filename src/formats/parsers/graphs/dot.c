/* DOT, through Graphviz's cgraph. That library keeps its parser in globals and gives its callbacks
 * no context, so one lock covers every use of it, and `current` is the reading that holds it. */
#include <cgraph.h>
#include <pthread.h>
#include <stdlib.h>

#include "formats/common/limits.h"
#include "formats/graph/attributed.h"
#include "formats/parsers/format.h"

/* cgraph cannot report that memory ran out, so an estimate of what it takes is claimed as it goes,
 * and it is fed in small portions. */
enum { PORTION = 256, OBJECT_BYTES = 256, SUBGRAPH_BYTES = 2048 };

/* Nothing can interrupt cgraph while it joins two groups, so their words are counted beforehand. */
typedef struct groups {
    size_t words, depth;
    size_t words_before[NP_MAX_NESTING], joined_to[NP_MAX_NESTING]; /* of each open group */
    size_t last_size;                                               /* of the one just closed */
    size_t tail_size; /* the same, once an arrow has followed it */
    char previous;
} groups;

typedef struct reading {
    np_draft *draft;
    np_span chunk;
    nearpath_status status;
    Agraph_t *root;
    groups groups;
    size_t objects, slots;      /* vertices and edges; their attributes that are paid for */
    const char **percent_names; /* by a vertex's sequence number; NULL for the other vertices */
    size_t percent_count, percent_capacity;
    char complaint[400];
    size_t complaint_length;
} reading;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static reading *current;

static np_span skip_comments(np_span rest) {
    for (np_span line;;) {
        rest = np_span_trim(rest);
        if (np_span_starts(rest, "#") || np_span_starts(rest, "//")) {
            (void)np_next_line(&rest, &line);
        } else if (np_span_starts(rest, "/*")) {
            rest = np_span_from(rest, 2);
            while (rest.length > 0 && !np_span_starts(rest, "*/")) {
                rest = np_span_from(rest, 1);
            }
            rest = np_span_from(rest, rest.length > 0 ? 2 : 0);
        } else {
            return rest;
        }
    }
}

static bool fits(np_sample sample) {
    np_span rest = skip_comments(sample.text);
    if (!np_span_starts(rest, "strict") && !np_span_starts(rest, "digraph") &&
        !np_span_starts(rest, "graph")) {
        return false;
    }
    bool brace = np_span_has(rest, '{');
    np_span opening = np_span_cut(&rest, '{');
    np_span words[2];
    size_t count = np_split_words(opening, words, 2);
    bool strict = np_span_is(words[0], "strict");
    return brace && np_span_rank(words[strict], "digraph graph") && !np_span_starts(rest, "'") &&
           (count <= 2U + strict || np_span_has(opening, '"') || np_span_has(opening, '/'));
}

static size_t attribute_count(Agraph_t *graph) {
    static const int kinds[] = {AGRAPH, AGNODE, AGEDGE};
    size_t count = 0;
    for (size_t i = 0; graph && i < sizeof kinds / sizeof *kinds; i++) {
        for (Agsym_t *symbol = NULL; (symbol = agnxtattr(graph, kinds[i], symbol));) {
            count++;
        }
    }
    return count;
}

static nearpath_status charge_attributes(reading *file) {
    size_t count = attribute_count(file->root);
    if (count > NP_MAX_COLUMNS) {
        return NP_TEXT_FAIL(file->draft->text, "more than %d attributes", NP_MAX_COLUMNS);
    }
    size_t paid = file->slots;
    file->slots = count * file->objects > paid ? count * file->objects : paid;
    return np_draft_charge(file->draft, (file->slots - paid) * sizeof(char *) + PORTION);
}

/* False if this character closes a group that makes too many edges with the one before it. */
static bool watch_groups(groups *seen, char next) {
    bool starts_word = !strchr(" \t\r\n,;{}", next) && strchr(" \t\r\n,;{}", seen->previous);
    bool arrow = seen->previous == '-' && (next == '>' || next == '-');
    seen->previous = next;
    seen->words += starts_word;
    if (arrow || next == ';') {
        seen->tail_size = arrow ? seen->last_size : 0;
        seen->last_size = 0;
    } else if (next == '{' && seen->depth < NP_MAX_NESTING) {
        seen->words_before[seen->depth] = seen->words;
        seen->joined_to[seen->depth++] = seen->tail_size;
        seen->tail_size = seen->last_size = 0;
    } else if (next == '}' && seen->depth > 0) {
        seen->last_size = seen->words - seen->words_before[--seen->depth];
        return seen->last_size == 0 ||
               seen->joined_to[seen->depth] <= NP_MAX_JOINED / seen->last_size;
    } else if (starts_word && next != '-') {
        seen->last_size = 0;
    }
    return true;
}

static int feed(void *channel, char *bytes, int size) {
    reading *file = channel;
    if (!file->status && file->chunk.length == 0) {
        file->status = np_text_chunk(file->draft->text, &file->chunk);
    }
    file->status = file->status ? file->status : charge_attributes(file);
    size_t count = file->status ? 0 : size < PORTION ? (size_t)size : PORTION;
    count = count < file->chunk.length ? count : file->chunk.length;
    for (size_t i = 0; i < count; i++) {
        /* A lone carriage return ends a line, and with it a comment. */
        bool lone = file->chunk.at[i] == '\r' && i + 1 < file->chunk.length &&
                    file->chunk.at[i + 1] != '\n';
        bytes[i] = (char)(lone ? '\n' : file->chunk.at[i]);
        if (!watch_groups(&file->groups, bytes[i])) {
            file->status = NP_TEXT_FAIL(
                file->draft->text, "two groups are joined by more than %d edges", NP_MAX_JOINED);
            return 0;
        }
    }
    file->chunk = np_span_from(file->chunk, count);
    return (int)count;
}

/* cgraph takes a name that starts with % for one of its own, and forgets it at the graph's end. */
static nearpath_status keep_percent_name(reading *file, Agnode_t *node) {
    np_draft *draft = file->draft;
    np_span name = np_span_of(agnameof(node));
    if (!np_span_starts(name, "%")) {
        return NEARPATH_OK;
    }
    size_t place = AGSEQ(node);
    if (!np_run_reserve(draft->run, (void *)&file->percent_names, &file->percent_capacity,
                        place + 1, sizeof(char *))) {
        return np_run_refused(draft->run);
    }
    while (file->percent_count <= place) {
        file->percent_names[file->percent_count++] = NULL;
    }
    file->percent_names[place] = np_draft_keep(draft, name);
    return file->percent_names[place] ? np_draft_charge(draft, name.length)
                                      : NP_OUT_OF_MEMORY(draft->run->error);
}

static np_span name_of(Agnode_t *node) {
    size_t place = AGSEQ(node);
    const char *kept = place < current->percent_count ? current->percent_names[place] : NULL;
    return np_span_of(kept ? kept : agnameof(node));
}

static void count_object(void *state, int kind, void *object) {
    reading *file = current;
    AgIdDisc.idregister(state, kind, object);
    size_t depth = 0;
    for (Agraph_t *graph = kind == AGRAPH ? object : NULL; graph; graph = agparent(graph)) {
        file->root = graph;
        depth++;
    }
    file->objects++;
    if (!file->status && depth > NP_MAX_NESTING) {
        file->status = NP_TEXT_FAIL(file->draft->text, "subgraphs are nested more than %d deep",
                                    NP_MAX_NESTING);
    }
    if (!file->status) {
        file->status = np_draft_charge(file->draft, kind == AGRAPH ? SUBGRAPH_BYTES : OBJECT_BYTES);
    }
    if (!file->status && kind == AGNODE) {
        file->status = keep_percent_name(file, object);
    }
}

/* One statement, {a b ...} -> {c d ...}, can make edges without end; they are denied their ids. */
static long give_id(void *state, int kind, char *name, IDTYPE *id, int create) {
    return current->status && kind == AGEDGE ? 0 : AgIdDisc.map(state, kind, name, id, create);
}

static int note_complaint(char *text) {
    np_append(current->complaint, sizeof current->complaint, &current->complaint_length, "%s",
              text);
    return 0;
}

/* Warnings count too: after one, "1a" has silently become two names. */
static nearpath_status refuse_syntax(reading *file) {
    np_span rest = np_span_of(file->complaint);
    (void)np_span_cut(&rest, ':');
    np_span complaint = np_span_trim(np_span_cut(&rest, '\n'));
    const char *place = strstr(file->complaint, "in line ");
    np_text_point_at(file->draft->text, place ? strtoul(place + strlen("in line "), NULL, 10) : 0);
    return NP_TEXT_FAIL(file->draft->text, "bad DOT: %.*s", (int)complaint.length, complaint.at);
}

static nearpath_status add_values(np_attributed *collected, Agraph_t *graph, int kind,
                                  void *object) {
    nearpath_status status = NEARPATH_OK;
    for (Agsym_t *symbol = NULL; !status && (symbol = agnxtattr(graph, kind, symbol));) {
        status = np_attributed_value(collected, np_span_of(symbol->name),
                                     np_span_of(agxget(object, symbol)));
    }
    return status;
}

static int in_file_order(const void *a, const void *b) {
    Agedge_t *left = *(Agedge_t *const *)a;
    Agedge_t *right = *(Agedge_t *const *)b;
    return (AGSEQ(left) > AGSEQ(right)) - (AGSEQ(left) < AGSEQ(right));
}

static nearpath_status add_edge(np_attributed *collected, Agraph_t *graph, Agedge_t *edge) {
    np_span from = name_of(agtail(edge));
    np_span to = name_of(aghead(edge));
    nearpath_status status = np_attributed_edge(collected, from, to, !agisdirected(graph));
    return status ? status : add_values(collected, graph, AGEDGE, edge);
}

/* The first edge that the picture shows otherwise than the graph has it. */
static nearpath_status warn_of_drawing(np_draft *draft, Agraph_t *graph, Agedge_t **edges,
                                       size_t count) {
    Agsym_t *style = agattr(graph, AGEDGE, "style", NULL);
    Agsym_t *direction = agisdirected(graph) ? agattr(graph, AGEDGE, "dir", NULL) : NULL;
    for (size_t i = 0; (style || direction) && i < count; i++) {
        bool hidden = style && strstr(agxget(edges[i], style), "invis");
        const char *arrows = direction ? agxget(edges[i], direction) : "";
        if (hidden || np_span_rank(np_span_of(arrows), "back both none")) {
            return np_draft_warn(draft,
                                 "the edge '%.*s' -> '%.*s' has %s%s, which only changes the "
                                 "drawing; it counts as it is written",
                                 NP_SHOW(name_of(agtail(edges[i]))),
                                 NP_SHOW(name_of(aghead(edges[i]))),
                                 hidden ? "style=" : "dir=", hidden ? "invis" : arrows);
        }
    }
    return NEARPATH_OK;
}

static nearpath_status add_edges(np_draft *draft, np_attributed *collected, Agraph_t *graph) {
    Agedge_t **edges =
        (Agedge_t **)np_run_array(draft->run, (size_t)agnedges(graph), sizeof(void *));
    if (!edges) {
        return np_run_refused(draft->run);
    }
    size_t count = 0;
    size_t weighted = 0;
    Agsym_t *weight = agattr(graph, AGEDGE, "weight", NULL);
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node)) {
        for (Agedge_t *edge = agfstout(graph, node); edge; edge = agnxtout(graph, edge)) {
            edges[count++] = edge;
            weighted += weight && agxget(edge, weight)[0];
        }
    }
    qsort((void *)edges, count, sizeof(void *), in_file_order);
    nearpath_status status = warn_of_drawing(draft, graph, edges, count);
    for (size_t i = 0; !status && i < count; i++) {
        status = add_edge(collected, graph, edges[i]);
    }
    np_run_free(draft->run, (void *)edges);
    if (!status && weighted > 0 && weighted < count && !np_setting(draft->settings, "missing")) {
        status = np_attributed_default(collected, np_span_of("weight"), false, np_span_of("1"));
        status = status ? status
                        : np_draft_fact(draft, "default",
                                        "'weight' is 1 where an edge has none, as in Graphviz");
    }
    return status;
}

static nearpath_status copy_graph(np_draft *draft, np_attributed *collected, Agraph_t *graph) {
    nearpath_status status = NEARPATH_OK;
    for (Agnode_t *node = agfstnode(graph); !status && node; node = agnxtnode(graph, node)) {
        status = np_attributed_vertex(collected, name_of(node));
        status = status ? status : add_values(collected, graph, AGNODE, node);
    }
    return status ? status : add_edges(draft, collected, graph);
}

static int feed_remedy(void *channel, char *bytes, int size) {
    np_span *rest = channel;
    size_t count = rest->length < (size_t)size ? rest->length : (size_t)size;
    memcpy(bytes, rest->at, count);
    *rest = np_span_from(*rest, count);
    return (int)count;
}

/* A file can leave the scanner inside a comment or a string, where the next file would begin. One
 * of these endings leads out, to a syntax error, after which the scanner starts afresh. */
static void reset_scanner(Agdisc_t *discipline) {
    static const char *const endings[] = {"*/ ]", "\" ]", "> ]"};
    reading *file = current;
    reading scratch = {.status = NEARPATH_CANCELLED};
    current = &scratch;
    discipline->io->afread = feed_remedy;
    for (size_t i = 0; scratch.complaint_length == 0 && i < 3 * NP_MAX_NESTING; i++) {
        (void)agread(&(np_span){endings[i % 3], strlen(endings[i % 3])}, discipline);
    }
    current = file;
}

static nearpath_status parse(reading *file, np_attributed *collected) {
    Agiodisc_t input = AgIoDisc;
    Agiddisc_t ids = AgIdDisc;
    Agdisc_t discipline = AgDefaultDisc;
    input.afread = feed;
    ids.map = give_id;
    ids.idregister = count_object;
    discipline.io = &input;
    discipline.id = &ids;
    agreadline(1);
    size_t graphs = 0;
    /* Reading on to the end also empties the scanner's buffer. */
    for (Agraph_t *graph; (graph = agread(file, &discipline)); graphs++) {
        if (!file->status && file->complaint_length == 0) {
            file->status = graphs == 0
                               ? copy_graph(file->draft, collected, graph)
                               : NP_TEXT_FAIL(file->draft->text,
                                              "a second graph; give each a file of its own");
        }
        file->root = NULL;
        (void)agclose(graph);
    }
    reset_scanner(&discipline);
    return file->status ? file->status : file->complaint_length ? refuse_syntax(file) : NEARPATH_OK;
}

static nearpath_status read_graph(np_draft *draft) {
    np_attributed *collected = NULL;
    nearpath_status status = np_attributed_new(draft, &collected);
    if (!status) {
        reading file = {.draft = draft, .chunk = np_span_of("")};
        (void)pthread_mutex_lock(&lock);
        current = &file;
        agusererrf handler = agseterrf(note_complaint);
        agerrlevel_t level = agseterr(AGWARN);
        /* Taking cgraph's graph apart costs nearly as much as building it, and cannot be stopped.
         */
        double deadline = np_run_hasten(draft->run, 0.55);
        status = parse(&file, collected);
        draft->run->deadline = deadline;
        (void)agreseterrors();
        (void)agseterr(level);
        (void)agseterrf(handler);
        current = NULL;
        (void)pthread_mutex_unlock(&lock);
        np_run_free(draft->run, (void *)file.percent_names);
    }
    status = status ? status : np_attributed_finish(collected, false);
    np_attributed_free(collected);
    return status;
}

const np_format np_dot_format = {
    .help = {"dot", ".dot .gv", "Graphviz DOT"},
    .title = "DOT",
    .options = NP_ATTRIBUTED_OPTIONS,
    .fits = fits,
    .read = read_graph,
};
