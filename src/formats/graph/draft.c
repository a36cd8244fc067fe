#include "formats/graph/draft.h"

#include <inttypes.h>

#include "formats/common/limits.h"
#include "formats/graph/closed.h"
#include "number/decimal.h"

/* What the frozen graph takes, with the slack of its table of names. */
enum { EDGE_BYTES = 12, NUMBER_BYTES = 10, VERTEX_BYTES = 40, CREDIT_BYTES = 1 << 16 };

/* The short cut by number may have this many entries more than four for each vertex. */
enum { FREE_NUMBERS = 1 << 12 };

static nearpath_status extend_credit(np_draft *draft, size_t bytes) {
    if (!np_run_claim(draft->run, bytes + CREDIT_BYTES)) {
        return np_run_refused(draft->run);
    }
    draft->claimed += bytes + CREDIT_BYTES;
    draft->credit += CREDIT_BYTES;
    return np_run_spend(draft->run, 0);
}

nearpath_status np_draft_charge(np_draft *draft, size_t bytes) {
    if (bytes > draft->credit) {
        return extend_credit(draft, bytes);
    }
    draft->credit -= bytes;
    return NEARPATH_OK;
}

const char *np_draft_keep(np_draft *draft, np_span text) {
    return np_pool_adopt(&draft->record->pool, np_copy_text(text.at, text.length));
}

static nearpath_status check_name(const np_draft *draft, np_span name) {
    return name.length <= NP_MAX_NAME
               ? NEARPATH_OK
               : NP_TEXT_FAIL(draft->text, "the name '%.*s...' is longer than %d KiB",
                              NP_SHOW(name), NP_MAX_NAME >> 10);
}

nearpath_status np_draft_declare(np_draft *draft, np_span name, np_attribute attribute) {
    if (draft->attribute_count == NP_MAX_COLUMNS) {
        return NP_TEXT_FAIL(draft->text, "more than %d columns or attributes", NP_MAX_COLUMNS);
    }
    nearpath_status status = check_name(draft, name);
    status = status ? status : np_draft_charge(draft, name.length);
    if (status) {
        return status;
    }
    if (!np_run_reserve(draft->run, (void *)&draft->attributes, &draft->attribute_capacity,
                        draft->attribute_count + 1, sizeof attribute)) {
        return np_run_refused(draft->run);
    }
    attribute.name = np_draft_keep(draft, name);
    draft->attributes[draft->attribute_count++] = attribute;
    return attribute.name ? NEARPATH_OK : NP_OUT_OF_MEMORY(draft->run->error);
}

np_span np_whole_spelling(np_span name) {
    np_span fraction = name;
    np_span whole = np_span_cut(&fraction, '.');
    uint64_t value = 0;
    bool is_whole = np_span_whole(np_span_from(whole, np_span_starts(whole, "-")), NULL) &&
                    np_span_whole(fraction, &value) && value == 0;
    return is_whole ? whole : name;
}

nearpath_status np_draft_vertex(np_draft *draft, np_span name, nearpath_id *vertex) {
    nearpath_status status =
        nearpath_builder_vertex(draft->builder, name.at, name.length, vertex, draft->run->error);
    if (status || *vertex < draft->vertex_count) {
        return np_text_locate(draft->text, status);
    }
    draft->vertex_count++;
    draft->has_fractions |= draft->free_names && name.length > 2 &&
                            name.at[name.length - 1] == '0' && np_span_has(name, '.');
    status = check_name(draft, name);
    return status ? status : np_draft_charge(draft, name.length + VERTEX_BYTES);
}

nearpath_status np_draft_learn(np_draft *draft, uint64_t number, np_span name,
                               nearpath_id *vertex) {
    size_t known = draft->by_number_count;
    if (number >= known && number < 4 * draft->vertex_count + FREE_NUMBERS) {
        if (!np_run_reserve(draft->run, (void *)&draft->by_number, &draft->by_number_count,
                            number + 1, sizeof *vertex)) {
            return np_run_refused(draft->run);
        }
        memset(draft->by_number + known, 0, (draft->by_number_count - known) * sizeof *vertex);
    }
    nearpath_status status = np_draft_vertex(draft, name, vertex);
    if (!status && number < draft->by_number_count) {
        draft->by_number[number] = *vertex + 1;
    }
    return status;
}

nearpath_status np_draft_numbered(np_draft *draft, uint64_t number, nearpath_id *vertex) {
    char name[20];
    size_t at = sizeof name;
    for (uint64_t rest = number; rest > 0 || at == sizeof name; rest /= 10) {
        name[--at] = (char)('0' + rest % 10);
    }
    return np_draft_spelt(draft, number, (np_span){name + at, sizeof name - at}, vertex);
}

nearpath_status np_draft_fill(np_draft *draft, uint64_t first, uint64_t count) {
    if (count > draft->vertex_count + NP_MAX_UNMENTIONED) {
        np_text_point_at(draft->text, 0);
        return NP_TEXT_FAIL(draft->text,
                            "the header announces %" PRIu64 " vertices, of which more than %d are "
                            "never mentioned",
                            count, NP_MAX_UNMENTIONED);
    }
    nearpath_status status = NEARPATH_OK;
    for (uint64_t i = 0; !status && i < count && draft->vertex_count < count; i++) {
        nearpath_id vertex = 0;
        status = np_draft_numbered(draft, first + i, &vertex);
    }
    return status;
}

nearpath_status np_draft_word(np_draft *draft, np_labels_part part, size_t index, np_span text) {
    if (!draft->labels) {
        draft->labels = np_labels_attach(draft->record);
    }
    nearpath_status status = np_draft_charge(draft, text.length + 1 + sizeof(size_t));
    if (!status && (!draft->labels || !np_labels_set(draft->labels, part, index, text))) {
        return NP_OUT_OF_MEMORY(draft->run->error);
    }
    return status;
}

static void gather(const np_draft *draft, const nearpath_number *const *values,
                   nearpath_number *weights) {
    for (size_t i = 0; i < draft->weight_count; i++) {
        weights[i] = *values[i];
    }
}

/* Only the paths of a DAG need an undirected edge to be split into two arcs. */
static bool is_kept_whole(const np_draft *draft) {
    return draft->structure != NEARPATH_PATHS && !draft->forward;
}

nearpath_status np_draft_count_edges(np_draft *draft, size_t count, bool have_masses) {
    draft->edge_count += count;
    return np_draft_charge(
        draft, count * (EDGE_BYTES + (draft->weight_count + have_masses) * NUMBER_BYTES));
}

static inline nearpath_status add_arc(np_draft *draft, nearpath_id from, nearpath_id to,
                                      const nearpath_number *mass) {
    nearpath_number gathered[NP_RECORD_CRITERIA];
    const nearpath_number *weights = draft->on_edges[0];
    if (draft->weight_count > 1) {
        gather(draft, draft->on_edges, gathered);
        weights = gathered;
    }
    nearpath_status status =
        (draft->undirected && is_kept_whole(draft)
             ? nearpath_builder_undirected_edge
             : nearpath_builder_edge)(draft->builder, from, to, weights, mass, draft->run->error);
    return status ? np_text_locate(draft->text, status)
                  : np_draft_count_edges(draft, 1, mass != NULL);
}

nearpath_status np_draft_skip(np_draft *draft, nearpath_id from, nearpath_id to) {
    if (!np_run_reserve(draft->run, (void *)&draft->skipped, &draft->skipped_capacity,
                        draft->skipped_count + 1, sizeof *draft->skipped)) {
        return np_run_refused(draft->run);
    }
    draft->skipped[draft->skipped_count++] = (np_skipped_edge){from, to, draft->undirected};
    return NEARPATH_OK;
}

__attribute__((noinline)) static nearpath_status add_special_edge(np_draft *draft, nearpath_id from,
                                                                  nearpath_id to, np_span label) {
    static const nearpath_number zero;
    if (draft->undirected && !draft->both_ways && !draft->forward && !is_kept_whole(draft)) {
        return NP_TEXT_FAIL(draft->text,
                            "the graph is undirected; count the paths that repeat no vertex with "
                            "--of simple-paths, or take each edge as written with --undirected "
                            "forward, or both ways with --undirected both --efficient");
    }
    /* Parallel edges of several files are matched by their order, which must then be kept. */
    bool postponed = draft->skipping && draft->alone;
    const nearpath_number *mass = draft->impassable || draft->skipping ? &zero : draft->mass;
    draft->dropped += draft->skipping;
    draft->closed_edges += draft->impassable && !draft->skipping;
    draft->impassable = draft->skipping = false;
    int arcs = draft->undirected && draft->both_ways && !is_kept_whole(draft) && from != to ? 2 : 1;
    nearpath_status status = NEARPATH_OK;
    for (int back = 0; !status && back < arcs; back++) {
        nearpath_id tail = back ? to : from;
        nearpath_id head = back ? from : to;
        if (postponed) {
            status = np_draft_skip(draft, tail, head);
            continue;
        }
        status = label.length ? np_draft_word(draft, NP_EDGE_WORDS, draft->edge_count, label)
                              : NEARPATH_OK;
        status = status ? status : add_arc(draft, tail, head, mass);
    }
    return status;
}

nearpath_status np_draft_edge(np_draft *draft, nearpath_id from, nearpath_id to, np_span label) {
    return draft->impassable || draft->skipping || draft->undirected || label.length > 0
               ? add_special_edge(draft, from, to, label)
               : add_arc(draft, from, to, draft->mass);
}

static nearpath_status add_skipped_edges(np_draft *draft) {
    static const nearpath_number zero;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        draft->attributes[i].value = zero;
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < draft->skipped_count; i++) {
        draft->undirected = draft->skipped[i].undirected;
        status = add_arc(draft, draft->skipped[i].from, draft->skipped[i].to, &zero);
    }
    return status;
}

static nearpath_status close_vertex(np_draft *draft, nearpath_id vertex) {
    if (!np_run_reserve(draft->run, (void *)&draft->closed, &draft->closed_capacity,
                        draft->closed_count + 1, sizeof vertex)) {
        return np_run_refused(draft->run);
    }
    draft->closed[draft->closed_count++] = vertex;
    return NEARPATH_OK;
}

static nearpath_status mark(np_draft *draft, nearpath_id vertex, nearpath_role role,
                            const nearpath_number *weights) {
    if (role <= NEARPATH_TARGET) {
        draft->has_end[role] = true;
    }
    nearpath_status status =
        nearpath_builder_mark(draft->builder, vertex, role, weights, draft->run->error);
    return status ? np_text_locate(draft->text, status)
                  : np_draft_charge(draft, weights ? draft->weight_count * NUMBER_BYTES : 1);
}

nearpath_status np_draft_mark(np_draft *draft, nearpath_id vertex, nearpath_role role,
                              bool weighted) {
    if (!weighted) {
        return mark(draft, vertex, role, NULL);
    }
    bool closed = draft->impassable;
    draft->impassable = draft->skipping = false;
    if (closed && role != NEARPATH_VISIT) {
        draft->closed_ends[role]++;
        return NEARPATH_OK;
    }
    nearpath_number weights[NP_RECORD_CRITERIA];
    gather(draft, draft->on_edges, weights);
    nearpath_status status = mark(draft, vertex, role, weights);
    return status || !closed ? status : close_vertex(draft, vertex);
}

nearpath_status np_draft_restrict(np_draft *draft, nearpath_id vertex, np_restriction restriction) {
    np_vertices *list = &draft->record->restrictions[restriction];
    if (!np_reserve((void *)&list->items, &list->capacity, list->count + 1, sizeof vertex)) {
        return NP_OUT_OF_MEMORY(draft->run->error);
    }
    list->items[list->count++] = vertex;
    return np_draft_charge(draft, 2 * sizeof vertex);
}

nearpath_status np_draft_weigh(np_draft *draft, nearpath_id vertex) {
    bool closed = draft->impassable_vertex;
    draft->impassable_vertex = false;
    if (!draft->weighs_vertices) {
        return NEARPATH_OK;
    }
    nearpath_number weights[NP_RECORD_CRITERIA];
    gather(draft, draft->on_vertices, weights);
    nearpath_status status = mark(draft, vertex, NEARPATH_VISIT, weights);
    return status || !closed ? status : close_vertex(draft, vertex);
}

nearpath_status np_draft_mark_none(np_draft *draft, nearpath_role role) {
    if (!np_follows_direction(draft->structure) ||
        (draft->structure == NEARPATH_ARBORESCENCES && role == NEARPATH_TARGET)) {
        return NEARPATH_OK; /* there are no such ends, and a further vertex would count */
    }
    nearpath_id vertex = 0;
    np_span name = np_span_of(role == NEARPATH_SOURCE ? "(no start)" : "(no end)");
    nearpath_status status = np_draft_vertex(draft, name, &vertex);
    return status ? status : mark(draft, vertex, role, NULL);
}

/* Where all starts or all ends are closed, the default ones must not take their place. A closed
 * edge keeps the vertex that stands for none from being a default end of the other kind. */
static nearpath_status settle_closed_ends(np_draft *draft, nearpath_role role) {
    if (draft->closed_ends[role] == 0 || draft->has_end[role]) {
        return NEARPATH_OK;
    }
    nearpath_id none = (nearpath_id)draft->vertex_count;
    nearpath_status status = np_draft_mark_none(draft, role);
    if (status || none == draft->vertex_count) {
        return status;
    }
    draft->undirected = false;
    return role == NEARPATH_SOURCE ? np_draft_skip(draft, none, 0) : np_draft_skip(draft, 0, none);
}

nearpath_status np_draft_finish(np_draft *draft) {
    if (draft->vertex_count == 0) {
        np_text_point_at(draft->text, 0);
        return NP_TEXT_FAIL(draft->text, "there are no edges in it");
    }
    nearpath_status status = np_draft_state_facts(draft);
    status = status ? status : settle_closed_ends(draft, NEARPATH_SOURCE);
    status = status ? status : settle_closed_ends(draft, NEARPATH_TARGET);
    status = status ? status : add_skipped_edges(draft);
    if (status) {
        return status;
    }
    nearpath_builder *builder = draft->builder;
    draft->builder = NULL;
    status = nearpath_builder_freeze(builder, &draft->record->graph, draft->run->error);
    status = status ? status : np_draft_warn_of_graph(draft);
    if (status || draft->closed_count == 0) {
        return status;
    }
    status = np_draft_charge(draft, draft->claimed);
    return status ? status
                  : np_close_vertices(&draft->record->graph, draft->closed, draft->closed_count,
                                      draft->settings, draft->text, draft->run);
}

void np_draft_release(np_draft *draft) {
    nearpath_builder_free(draft->builder);
    np_run_free(draft->run, draft->attributes);
    np_run_free(draft->run, draft->by_number);
    np_run_free(draft->run, draft->closed);
    np_run_free(draft->run, draft->skipped);
    np_run_unclaim(draft->run, draft->claimed);
}
