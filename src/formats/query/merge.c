/* Several files with the same edges, in any order, give one weight each. The first file gives the
 * ids. Parallel edges are matched in the order in which they come. */
#include <stdio.h>

#include "formats/query/reader.h"
#include "number/decimal.h"

typedef struct part {
    nearpath_record *record;
    np_text *text;
    nearpath_id *vertices, *edges; /* this file's, by those of the first */
} part;

typedef struct merger {
    nearpath_reader *reader;
    np_draft draft;
    part parts[NP_RECORD_CRITERIA];
    size_t count;
    np_list own[NP_RECORD_CRITERIA];     /* what each file is asked for */
    bool longest[NP_RECORD_CRITERIA];    /* "weight" says so of the file's number */
    char order[NP_RECORD_CRITERIA * 32]; /* "weight", in terms of the files */
} merger;

static const nearpath_id absent = UINT32_MAX;

static bool is_hops(np_span item) {
    (void)np_take_sense(&item);
    return np_span_is(item, "hops");
}

/* Numbers that name each file once mean the files. Otherwise an item names a column: one for all
 * files, or one for each. */
static nearpath_status share_out_weights(merger *merge) {
    np_list list = np_list_of(np_setting(&merge->reader->settings, "weight"));
    size_t named = 0;
    uint32_t files = 0;
    for (size_t i = 0; i < list.count; i++) {
        np_span item = list.items[i];
        uint64_t number = 0;
        (void)np_take_sense(&item);
        named += !is_hops(item);
        files |= np_span_whole(item, &number) && number - 1 < merge->count ? 1U << (number - 1) : 0;
    }
    bool numbered = named == merge->count && files == (1U << merge->count) - 1;
    size_t total = list.count - named + merge->count;
    if (list.count > 0 && ((named != 1 && named != merge->count) || total > NP_RECORD_CRITERIA)) {
        return NP_FAIL(merge->draft.run->error, NEARPATH_BAD_ARGUMENT,
                       "%zu files give one weight each, so --weight takes one name for all, or one "
                       "for each",
                       merge->count);
    }
    size_t used = 0;
    for (size_t i = 0, file = 0; i < list.count; i++) {
        np_span item = list.items[i];
        np_sense sense = np_take_sense(&item);
        const char *ending = sense == NP_LONGEST ? ":longest" : sense ? ":shortest" : "";
        if (numbered || is_hops(item)) {
            uint64_t number = 0;
            if (np_span_whole(item, &number)) {
                merge->longest[number - 1] = sense == NP_LONGEST;
            }
            np_append(merge->order, sizeof merge->order, &used, ",%.*s%s", NP_SHOW(item), ending);
            continue;
        }
        for (size_t end = named == 1 ? merge->count : file + 1; file < end; file++) {
            merge->own[file] = (np_list){{list.items[i]}, 1};
            np_append(merge->order, sizeof merge->order, &used, ",%zu%s", file + 1, ending);
        }
    }
    merge->draft.wanted = np_list_of(used ? merge->order + 1 : NULL);
    return NEARPATH_OK;
}

static const char *fact_of(const nearpath_record *record, const char *key) {
    for (size_t i = 0; i < record->facts.count; i++) {
        if (strcmp(record->facts.items[i].key, key) == 0) {
            return record->facts.items[i].value;
        }
    }
    return "";
}

static nearpath_status read_part(merger *merge, size_t index, bool *found) {
    nearpath_error *error = merge->draft.run->error;
    part *file = &merge->parts[index];
    const nearpath_record *first = merge->parts[0].record;
    file->text = merge->reader->texts[index];
    file->record = np_record_new(merge->reader);
    if (file->record) {
        file->record->longest = merge->longest[index]; /* which tells what an infinity means */
    }
    if (file->record && index > 0) {
        file->record->structure = first->structure;
    }
    bool has = false;
    nearpath_status status =
        file->record ? np_reader_read(merge->reader, index, merge->own[index], file->record, &has)
                     : NP_OUT_OF_MEMORY(error);
    const char *name = status ? NULL : file->record->name;
    if (!status && index > 0 &&
        (has != *found || (name && first->name && strcmp(name, first->name) != 0))) {
        return NP_TEXT_FAIL(file->text, "its records are not those of %s",
                            np_text_name(merge->parts[0].text));
    }
    *found = has;
    if (status || !has || !file->record->graph) {
        return status;
    }
    if (index > 0 && file->record->structure != first->structure) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT,
                       "%s and %s ask for different structures; choose with --of",
                       np_text_name(merge->parts[0].text), np_text_name(file->text));
    }
    const np_vertices *own = file->record->restrictions;
    if (index > 0 && own[NP_VIA].count + own[NP_AVOID].count > 0) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT,
                       "%s has rows via or avoid, which only the first file may have",
                       np_text_name(file->text));
    }
    if (file->record->choice_count != 1) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT,
                       "%s has several weights; choose one with --weight",
                       np_text_name(file->text));
    }
    const nearpath_graph *graph = file->record->graph;
    return np_draft_charge(&merge->draft, 24 * nearpath_graph_edge_count(graph) +
                                              48 * nearpath_graph_vertex_count(graph));
}

/* The edges of a graph by their ends in the first file's terms, and then by id. A vertex that the
 * first file lacks counts as one past its last. */
typedef struct ordering {
    const nearpath_graph *graph;
    const nearpath_id *renamed; /* NULL for the first file itself */
    bool directed;              /* the direction of an edge plays a part */
    size_t edge_count;
    nearpath_id *edges;
} ordering;

static uint64_t ends_of(const ordering *order, nearpath_id edge) {
    nearpath_id from = 0;
    nearpath_id to = 0;
    (void)nearpath_graph_edge(order->graph, edge, &from, &to);
    from = order->renamed ? order->renamed[from] : from;
    to = order->renamed ? order->renamed[to] : to;
    bool swapped = from > to && (!order->directed || nearpath_graph_undirected(order->graph, edge));
    return swapped ? (uint64_t)to << 32 | from : (uint64_t)from << 32 | to;
}

static nearpath_status sort_edges(ordering *order, size_t vertex_count, np_run *run) {
    size_t count = order->edge_count = nearpath_graph_edge_count(order->graph);
    order->edges = np_run_array(run, count, sizeof(nearpath_id));
    nearpath_id *by_head = np_run_array(run, count, sizeof(nearpath_id));
    uint32_t *starts = np_run_array(run, vertex_count + 2, sizeof(uint32_t));
    bool made = order->edges && by_head && starts;
    nearpath_status status = made ? NEARPATH_OK : np_run_refused(run);
    for (int shift = 0; made && !status && shift <= 32; shift += 32) {
        memset(starts, 0, (vertex_count + 2) * sizeof(uint32_t));
        for (nearpath_id edge = 0; edge < count; edge++) {
            starts[(uint32_t)(ends_of(order, edge) >> shift) + 1]++;
        }
        for (size_t vertex = 0; vertex <= vertex_count; vertex++) {
            starts[vertex + 1] += starts[vertex];
        }
        for (nearpath_id i = 0; i < count; i++) {
            nearpath_id edge = shift ? by_head[i] : i;
            (shift ? order->edges : by_head)[starts[(uint32_t)(ends_of(order, edge) >> shift)]++] =
                edge;
        }
        status = np_run_spend(run, 0);
    }
    np_run_free(run, by_head);
    np_run_free(run, starts);
    return status;
}

static nearpath_status refuse_edge(const part *having, nearpath_id edge, const part *lacking,
                                   nearpath_error *error) {
    const nearpath_graph *graph = having->record->graph;
    nearpath_id from = 0;
    nearpath_id to = 0;
    (void)nearpath_graph_edge(graph, edge, &from, &to);
    return NP_FAIL(
        error, NEARPATH_BAD_INPUT,
        "the files must have the same edges, but '%.200s' -> '%.200s' of %s has no match in %s",
        nearpath_graph_name(graph, from), nearpath_graph_name(graph, to),
        np_text_name(having->text), np_text_name(lacking->text));
}

static nearpath_status pair_edges(const part *first, part *file, const ordering orders[2],
                                  nearpath_error *error) {
    nearpath_id unmatched[2] = {absent, absent};
    size_t at[2] = {0};
    while (at[0] < orders[0].edge_count || at[1] < orders[1].edge_count) {
        uint64_t keys[2];
        for (int i = 0; i < 2; i++) {
            keys[i] = at[i] < orders[i].edge_count ? ends_of(&orders[i], orders[i].edges[at[i]])
                                                   : UINT64_MAX;
        }
        if (keys[0] == keys[1]) {
            file->edges[orders[0].edges[at[0]++]] = orders[1].edges[at[1]++];
        } else {
            int which = keys[1] < keys[0];
            nearpath_id edge = orders[which].edges[at[which]++];
            unmatched[which] = edge < unmatched[which] ? edge : unmatched[which];
        }
    }
    if (unmatched[0] != absent) {
        return refuse_edge(first, unmatched[0], file, error);
    }
    return unmatched[1] != absent ? refuse_edge(file, unmatched[1], first, error) : NEARPATH_OK;
}

static nearpath_status match_part(merger *merge, part *file, ordering orders[2]) {
    np_run *run = merge->draft.run;
    const nearpath_graph *first = merge->parts[0].record->graph;
    const nearpath_graph *graph = file->record->graph;
    size_t vertex_count = nearpath_graph_vertex_count(first);
    nearpath_id *renamed =
        np_run_array(run, nearpath_graph_vertex_count(graph), sizeof(nearpath_id));
    file->vertices = np_run_array(run, vertex_count + 1, sizeof(nearpath_id));
    file->edges = np_run_array(run, orders[0].edge_count, sizeof(nearpath_id));
    if (!renamed || !file->vertices || !file->edges) {
        np_run_free(run, renamed);
        return np_run_refused(run);
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i <= vertex_count; i++) {
        file->vertices[i] = absent;
    }
    for (nearpath_id i = 0; !status && i < nearpath_graph_vertex_count(graph); i++) {
        if (nearpath_graph_find(first, nearpath_graph_name(graph, i), &renamed[i], NULL)) {
            renamed[i] = (nearpath_id)vertex_count;
        }
        file->vertices[renamed[i]] = i;
        status = np_run_spend(run, 50);
    }
    orders[1] = (ordering){.graph = graph, .renamed = renamed, .directed = orders[0].directed};
    status = status ? status : sort_edges(&orders[1], vertex_count, run);
    status = status ? status : pair_edges(&merge->parts[0], file, orders, run->error);
    np_run_free(run, orders[1].edges);
    np_run_free(run, renamed);
    return status;
}

static nearpath_status declare_part(merger *merge, size_t index) {
    const part *file = &merge->parts[index];
    const np_choice *choice = &file->record->choices[0];
    const char *name = np_text_name(file->text);
    char origin[400];
    (void)snprintf(origin, sizeof origin, "%.150s of %.200s", fact_of(file->record, "weight"),
                   name);
    np_attribute attribute = {.standing = NP_DECLARED,
                              .origin = np_draft_keep(&merge->draft, np_span_of(origin)),
                              .sense = choice->stated          ? choice->stated
                                       : file->record->longest ? NP_LONGEST
                                                               : NP_SHORTEST};
    for (size_t i = 0; i < NP_RECORD_LIMITS; i++) {
        attribute.limits[i] =
            choice->limits[i] ? np_draft_keep(&merge->draft, np_span_of(choice->limits[i])) : NULL;
    }
    /* A file that is named like a number must not be mistaken for the file of that number. */
    np_span known_as = np_span_of(
        np_span_whole(np_span_of(name), NULL) || is_hops(np_span_of(name)) ? origin : name);
    return merge->draft.record->pool.failed ? NP_OUT_OF_MEMORY(merge->draft.run->error)
                                            : np_draft_declare(&merge->draft, known_as, attribute);
}

static nearpath_status refuse_difference(merger *merge, size_t index, const char *what,
                                         const char *name) {
    return NP_FAIL(merge->draft.run->error, NEARPATH_BAD_INPUT, "%s and %s differ in %s '%.200s'",
                   np_text_name(merge->parts[0].text), np_text_name(merge->parts[index].text), what,
                   name);
}

static nearpath_status copy_role(merger *merge, nearpath_id vertex, nearpath_role role) {
    const nearpath_graph *first = merge->parts[0].record->graph;
    bool any = false;
    for (size_t i = 0; i < merge->count; i++) {
        const part *file = &merge->parts[i];
        nearpath_id own = i ? file->vertices[vertex] : vertex;
        nearpath_number *value = &merge->draft.attributes[i].value;
        *value = nearpath_integer(0);
        bool marked = nearpath_graph_role(file->record->graph, own, role, value);
        if (own == absent || (i > 0 && role <= NEARPATH_TARGET && marked != any)) {
            return refuse_difference(merge, i, "the role of the vertex",
                                     nearpath_graph_name(first, vertex));
        }
        any |= marked;
    }
    return any ? np_draft_mark(&merge->draft, vertex, role, role != NEARPATH_ZONE) : NEARPATH_OK;
}

static nearpath_status copy_edge(merger *merge, nearpath_id edge) {
    np_draft *draft = &merge->draft;
    const nearpath_graph *first = merge->parts[0].record->graph;
    nearpath_id from = 0;
    nearpath_id to = 0;
    (void)nearpath_graph_edge(first, edge, &from, &to);
    nearpath_number masses[2] = {0};
    size_t differing = 0;
    bool closed = false; /* in any file, and so in all */
    draft->undirected = nearpath_graph_undirected(first, edge);
    for (size_t i = 0; i < merge->count; i++) {
        const part *file = &merge->parts[i];
        if (i > 0 && np_follows_direction(draft->structure) &&
            draft->undirected !=
                nearpath_graph_undirected(file->record->graph, file->edges[edge])) {
            return refuse_difference(merge, i, "the direction of an edge at",
                                     nearpath_graph_name(first, from));
        }
        draft->attributes[i].value = nearpath_integer(1);
        (void)nearpath_graph_weights(file->record->graph, i ? file->edges[edge] : edge,
                                     &draft->attributes[i].value, &masses[i > 0]);
        closed |= np_number_digits(masses[i > 0]) == 0;
        differing = !differing && np_number_compare(masses[0], masses[i > 0]) ? i : differing;
    }
    if (differing && !closed) {
        return refuse_difference(merge, differing, "the mass of an edge from",
                                 nearpath_graph_name(first, from));
    }
    masses[0] = closed ? nearpath_integer(0) : masses[0];
    draft->mass = np_number_compare(masses[0], nearpath_integer(1)) ? &masses[0] : NULL;
    nearpath_status status = np_draft_edge(draft, from, to, np_span_of(""));
    draft->mass = NULL;
    return status;
}

static nearpath_status match_parts(merger *merge) {
    const nearpath_graph *first = merge->parts[0].record->graph;
    size_t vertex_count = nearpath_graph_vertex_count(first);
    ordering orders[2] = {
        {.graph = first, .directed = np_follows_direction(merge->draft.structure)}};
    nearpath_status status = sort_edges(&orders[0], vertex_count, merge->draft.run);
    for (size_t i = 1; !status && i < merge->count; i++) {
        const part *file = &merge->parts[i];
        status = match_part(merge, &merge->parts[i], orders);
        if (!status && file->vertices[vertex_count] != absent) {
            status = refuse_difference(
                merge, i, "having the vertex",
                nearpath_graph_name(file->record->graph, file->vertices[vertex_count]));
        }
    }
    np_run_free(merge->draft.run, orders[0].edges);
    return status;
}

/* The labels, the restrictions and the facts of the first file hold for the whole, as do the
 * warnings of all. */
static nearpath_status inherit(merger *merge) {
    nearpath_record *record = merge->draft.record;
    nearpath_record *first = merge->parts[0].record;
    record->hooks = first->hooks;
    record->data = first->data;
    record->efficient = first->efficient;
    first->data = NULL;
    memcpy(record->restrictions, first->restrictions, sizeof first->restrictions);
    memset(first->restrictions, 0, sizeof first->restrictions);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < first->facts.count; i++) {
        const nearpath_fact *fact = &first->facts.items[i];
        if (!np_span_rank(np_span_of(fact->key), "weight encoding")) {
            status = np_draft_fact(&merge->draft, fact->key, "%s", fact->value);
        }
    }
    for (size_t file = 0; !status && file < merge->count; file++) {
        const np_facts *warnings = &merge->parts[file].record->warnings;
        for (size_t i = 0; i < warnings->count; i++) {
            if (!np_record_warn(record, "%s", warnings->items[i].value)) {
                return NP_OUT_OF_MEMORY(merge->draft.run->error);
            }
        }
    }
    return status;
}

static nearpath_status combine(merger *merge) {
    np_draft *draft = &merge->draft;
    const nearpath_graph *first = merge->parts[0].record->graph;
    draft->structure = draft->record->structure = merge->parts[0].record->structure;
    nearpath_status status = match_parts(merge);
    status = status ? status : inherit(merge);
    for (size_t i = 0; !status && i < merge->count; i++) {
        status = declare_part(merge, i);
    }
    status = status ? status : np_draft_choose(draft);
    for (nearpath_id i = 0; !status && i < nearpath_graph_vertex_count(first); i++) {
        nearpath_id vertex = 0;
        status = np_draft_vertex(draft, np_span_of(nearpath_graph_name(first, i)), &vertex);
        for (nearpath_role role = 0; !status && role <= NEARPATH_ZONE; role++) {
            status = copy_role(merge, vertex, role);
        }
    }
    for (nearpath_id edge = 0; !status && edge < nearpath_graph_edge_count(first); edge++) {
        status = copy_edge(merge, edge);
    }
    return status ? status : np_draft_finish(draft);
}

static nearpath_status merge_parts(merger *merge, bool *found) {
    nearpath_record *record = merge->draft.record;
    nearpath_status status = share_out_weights(merge);
    for (size_t i = 0; !status && i < merge->count; i++) {
        status = read_part(merge, i, found);
        if (!status && merge->parts[i].record->failure) {
            record->failure = merge->parts[i].record->failure;
            record->failure_message = merge->parts[i].record->failure_message;
        }
    }
    if (status || !*found || !merge->parts[0].record) {
        return status;
    }
    const char *name = merge->parts[0].record->name;
    record->name = name ? np_draft_keep(&merge->draft, np_span_of(name)) : NULL;
    if (name && !record->name) {
        return NP_OUT_OF_MEMORY(merge->draft.run->error);
    }
    return record->failure ? NEARPATH_OK : combine(merge);
}

nearpath_status np_reader_merge(nearpath_reader *reader, nearpath_record *record, bool *found) {
    static const np_settings none;
    merger merge = {.reader = reader,
                    .draft = {.settings = &none,
                              .text = reader->texts[0],
                              .run = &reader->run,
                              .record = record,
                              .is_merged = true},
                    .count = reader->input_count};
    nearpath_status status = merge_parts(&merge, found);
    for (size_t i = 0; i < merge.count; i++) {
        nearpath_record_free(merge.parts[i].record);
        np_run_free(&reader->run, merge.parts[i].vertices);
        np_run_free(&reader->run, merge.parts[i].edges);
    }
    np_draft_release(&merge.draft);
    return status;
}
