#include "formats/graph/closed.h"

/* What is known of a vertex, beside the bit 1 << role if an option names it as that end. */
enum { CLOSED = 4, HAS_EDGE_IN = 8, HAS_EDGE_OUT = 16 };

int np_infinity_sign(np_span text) {
    text = np_span_trim(text);
    size_t minus = np_span_starts(text, "\u2212") ? strlen("\u2212") : np_span_starts(text, "-");
    text = np_span_from(text, minus ? minus : np_span_starts(text, "+"));
    /* Microsoft's C library pads its spelling to the precision: 1.#INF00. */
    while (np_span_starts(text, "1.#INF") && text.at[text.length - 1] == '0') {
        text.length--;
    }
    if (!np_span_rank(text, "inf infinity infinite infty \u221e 1.#inf 1,#inf .inf")) {
        return 0;
    }
    return minus ? -1 : 1;
}

bool np_choice_is_longest(const nearpath_record *record, const np_choice *choice,
                          const np_settings *settings) {
    if (choice->asked) {
        return choice->asked == NP_LONGEST;
    }
    if (np_setting(settings, "longest") || np_setting(settings, "shortest")) {
        return np_setting(settings, "longest") != NULL;
    }
    return choice->stated ? choice->stated == NP_LONGEST : record->longest;
}

static nearpath_status check_sense(const np_draft *draft, const np_choice *choice,
                                   const np_attribute *attribute, np_span text) {
    bool longest = np_choice_is_longest(draft->record, choice, draft->settings);
    if (longest == (np_infinity_sign(text) < 0)) {
        return NEARPATH_OK;
    }
    return NP_TEXT_FAIL(draft->text,
                        "'%.100s' is '%.*s', which would make the %s path infinite; %s closes %s "
                        "here, and '%.*s' does so under --%s",
                        attribute->name, NP_SHOW(text), longest ? "longest" : "shortest",
                        longest ? "-inf" : "inf", attribute->on_vertices ? "a vertex" : "an edge",
                        NP_SHOW(text), longest ? "shortest" : "longest");
}

nearpath_status np_close_next(np_draft *draft, np_attribute *attribute, np_span text) {
    const nearpath_number *value = &attribute->value;
    if (draft->mass == value) {
        return NP_TEXT_FAIL(draft->text, "the mass '%.100s' cannot be infinite", attribute->name);
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < draft->record->choice_count; i++) {
        const np_choice *choice = &draft->record->choices[i];
        /* An attribute that was read though it is no weight is a part of the first. */
        bool weighs = !attribute->used ? i == 0
                                       : choice->weight != NEARPATH_HOPS &&
                                             (draft->on_edges[choice->weight] == value ||
                                              draft->on_vertices[choice->weight] == value);
        status = weighs ? check_sense(draft, choice, attribute, text) : NEARPATH_OK;
    }
    attribute->value = nearpath_integer(0);
    *(attribute->on_vertices ? &draft->impassable_vertex : &draft->impassable) = true;
    return status;
}

typedef struct closing {
    np_draft *draft;
    const nearpath_graph *graph;
    nearpath_builder *builder;
    uint8_t *flags;
    bool marked[2]; /* the file names sources; targets */
} closing;

static nearpath_status copy_vertex(closing *work, nearpath_id vertex) {
    nearpath_error *error = work->draft->run->error;
    const char *name = nearpath_graph_name(work->graph, vertex);
    nearpath_status status =
        nearpath_builder_vertex(work->builder, name, strlen(name), &vertex, error);
    for (nearpath_role role = 0; !status && role <= NEARPATH_VISIT; role++) {
        nearpath_number weights[NP_RECORD_CRITERIA];
        if (nearpath_graph_role(work->graph, vertex, role, weights)) {
            status = nearpath_builder_mark(work->builder, vertex, role, weights, error);
            if (role != NEARPATH_VISIT) {
                work->marked[role] = true;
            }
        }
    }
    return status ? status : np_run_spend(work->draft->run, 100);
}

static nearpath_status copy_edge(closing *work, nearpath_id edge) {
    nearpath_id from = 0;
    nearpath_id to = 0;
    nearpath_number weights[NP_RECORD_CRITERIA];
    nearpath_number mass;
    (void)nearpath_graph_edge(work->graph, edge, &from, &to);
    (void)nearpath_graph_weights(work->graph, edge, weights, &mass);
    work->flags[from] |= HAS_EDGE_OUT;
    work->flags[to] |= HAS_EDGE_IN;
    mass = (work->flags[from] | work->flags[to]) & CLOSED ? nearpath_integer(0) : mass;
    nearpath_status status =
        nearpath_builder_edge(work->builder, from, to, weights, &mass, work->draft->run->error);
    return status ? status : np_run_spend(work->draft->run, 50);
}

static const char *const end_options[2] = {"from", "to"};

static void flag_named_ends(closing *work, nearpath_role role) {
    const np_settings *settings = work->draft->settings;
    for (size_t i = 0; np_setting_at(settings, end_options[role], i); i++) {
        nearpath_id vertex = 0;
        if (!nearpath_graph_find(work->graph, np_setting_at(settings, end_options[role], i),
                                 &vertex, NULL)) {
            work->flags[vertex] |= (uint8_t)(1 << role);
        }
    }
}

static bool has_default_ends(const closing *work, nearpath_role role) {
    return !work->marked[role] && !np_setting(work->draft->settings, end_options[role]);
}

static bool is_end(const closing *work, nearpath_id vertex, nearpath_role role) {
    if (has_default_ends(work, role)) {
        return !(work->flags[vertex] & (role == NEARPATH_SOURCE ? HAS_EDGE_IN : HAS_EDGE_OUT));
    }
    return np_setting(work->draft->settings, end_options[role])
               ? work->flags[vertex] >> role & 1
               : nearpath_graph_role(work->graph, vertex, role, NULL);
}

/* A vertex that is both a source and a target is a path with no edge to close. A closed edge to or
 * from a further vertex makes it cease to be a default end. */
static nearpath_status close_empty_path(closing *work, nearpath_id vertex) {
    static const nearpath_number zeros[NP_RECORD_CRITERIA];
    nearpath_error *error = work->draft->run->error;
    bool outward = has_default_ends(work, NEARPATH_TARGET);
    if (!outward && !has_default_ends(work, NEARPATH_SOURCE)) {
        np_text_point_at(work->draft->text, 0);
        return NP_TEXT_FAIL(work->draft->text,
                            "'%.100s' is named as a source and as a target, but its infinite "
                            "weight closes it",
                            nearpath_graph_name(work->graph, vertex));
    }
    const char *name = outward ? "(after a closed vertex)" : "(before a closed vertex)";
    nearpath_id other = 0;
    nearpath_status status =
        nearpath_builder_vertex(work->builder, name, strlen(name), &other, error);
    return status ? status
                  : nearpath_builder_edge(work->builder, outward ? vertex : other,
                                          outward ? other : vertex, zeros, zeros, error);
}

static nearpath_status copy_graph(closing *work) {
    np_draft *draft = work->draft;
    for (size_t i = 0; i < draft->closed_count; i++) {
        work->flags[draft->closed[i]] = CLOSED;
    }
    flag_named_ends(work, NEARPATH_SOURCE);
    flag_named_ends(work, NEARPATH_TARGET);
    nearpath_status status = np_draft_charge(draft, draft->claimed);
    status = status ? status
                    : nearpath_builder_new(draft->weight_count, &work->builder, draft->run->error);
    for (nearpath_id vertex = 0; !status && vertex < draft->vertex_count; vertex++) {
        status = copy_vertex(work, vertex);
    }
    for (nearpath_id edge = 0; !status && edge < draft->edge_count; edge++) {
        status = copy_edge(work, edge);
    }
    for (nearpath_id vertex = 0; !status && vertex < draft->vertex_count; vertex++) {
        if ((work->flags[vertex] & CLOSED) && is_end(work, vertex, NEARPATH_SOURCE) &&
            is_end(work, vertex, NEARPATH_TARGET)) {
            status = close_empty_path(work, vertex);
        }
    }
    return status;
}

/* A file may weigh a vertex after it has given its edges, and a builder cannot change an edge. */
nearpath_status np_close_vertices(np_draft *draft) {
    closing work = {.draft = draft,
                    .graph = draft->record->graph,
                    .flags = np_run_zeroed(draft->run, draft->vertex_count, 1)};
    nearpath_status status = work.flags ? copy_graph(&work) : np_run_refused(draft->run);
    np_run_free(draft->run, work.flags);
    if (status) {
        nearpath_builder_free(work.builder);
        return status;
    }
    nearpath_graph_free(draft->record->graph);
    return nearpath_builder_freeze(work.builder, &draft->record->graph, draft->run->error);
}
