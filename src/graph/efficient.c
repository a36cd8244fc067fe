/* Dial's efficient paths: an acyclic subset of a graph that has cycles.
 *
 * Vertices are ranked by their distance to a target, then by the fewest edges that achieve it. An
 * edge stays if it lowers the distance, or weighs 0 and lowers the rank: so every vertex keeps a
 * shortest path, no cycle survives, and the order of the input plays no part. */
#include "graph/layout.h"

typedef struct label {
    np_length distance;
    uint32_t hops, vertex;
} label;

typedef struct search {
    const nearpath_graph *graph;
    size_t weight;
    np_scale scale;
    label *best, *heap;
    size_t heap_count, heap_capacity;
    uint32_t *first_in, *in;
} search;

static bool before(const label *a, const label *b) {
    return a->distance != b->distance ? a->distance < b->distance : a->hops < b->hops;
}

static bool improve(search *work, label found, np_run *run) {
    if (!before(&found, &work->best[found.vertex])) {
        return true;
    }
    work->best[found.vertex] = found;
    if (!np_run_reserve(run, (void *)&work->heap, &work->heap_capacity, work->heap_count + 1,
                        sizeof found)) {
        return false;
    }
    size_t at = work->heap_count++;
    for (; at > 0 && before(&found, &work->heap[(at - 1) / 2]); at = (at - 1) / 2) {
        work->heap[at] = work->heap[(at - 1) / 2];
    }
    work->heap[at] = found;
    return true;
}

static label take_least(search *work) {
    label *heap = work->heap;
    label least = heap[0];
    label moved = heap[--work->heap_count];
    size_t at = 0;
    for (size_t child = 1; child < work->heap_count; at = child, child = 2 * at + 1) {
        child += child + 1 < work->heap_count && before(&heap[child + 1], &heap[child]);
        if (!before(&heap[child], &moved)) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return least;
}

static np_length role_cost(const search *work, uint32_t vertex, nearpath_role role) {
    np_length error = 0;
    return np_scale_apply(&work->scale,
                          np_graph_role_weight(work->graph, work->weight, vertex, role), &error);
}

static np_length edge_cost(const search *work, uint32_t edge) {
    np_length error = 0;
    return np_scale_apply(&work->scale, np_graph_weight(work->graph, work->weight, edge), &error) +
           role_cost(work, work->graph->head[edge], NEARPATH_VISIT);
}

static nearpath_status choose_scale(search *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        np_scale_observe(&work->scale, np_graph_weight(graph, work->weight, edge));
    }
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        np_scale_observe(&work->scale,
                         np_graph_role_weight(graph, work->weight, vertex, NEARPATH_VISIT));
        np_scale_observe(&work->scale,
                         np_graph_role_weight(graph, work->weight, vertex, NEARPATH_TARGET));
    }
    np_scale_settle(&work->scale, 2 * (size_t)graph->vertex_count + 1);
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        if (edge_cost(work, edge) < 0) {
            return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                           "efficient paths need weights of 0 or more, and edge %u is negative",
                           edge);
        }
    }
    return NEARPATH_OK;
}

/* Dijkstra's method, backward from the targets. */
static nearpath_status rank_vertices(search *work, const uint8_t *flags, const bool *alive,
                                     np_run *run) {
    const nearpath_graph *graph = work->graph;
    bool room = true;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        work->best[vertex] = (label){NP_LENGTH_FAR, 0, vertex};
        if (room && (flags[vertex] & NP_IS_TARGET)) {
            room = improve(work, (label){role_cost(work, vertex, NEARPATH_TARGET), 0, vertex}, run);
        }
    }
    nearpath_status status = NEARPATH_OK;
    while (room && !status && work->heap_count > 0) {
        label near = take_least(work);
        if (before(&work->best[near.vertex], &near)) {
            continue;
        }
        uint32_t end = work->first_in[near.vertex + 1];
        for (uint32_t at = work->first_in[near.vertex]; room && at < end; at++) {
            uint32_t edge = work->in[at];
            label found = {near.distance + edge_cost(work, edge), near.hops + 1, graph->tail[edge]};
            room = !alive[edge] || improve(work, found, run);
        }
        status = np_run_spend(run, 300);
    }
    return room ? status : np_run_refused(run);
}

nearpath_status np_keep_efficient(const nearpath_query *query, const uint8_t *flags, np_run *run,
                                  bool *alive) {
    const nearpath_graph *graph = query->graph;
    if (query->criteria[0].longest) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "efficient paths are defined by shortest distances, not by longest ones");
    }
    search work = {.graph = graph,
                   .weight = query->criteria[0].weight,
                   .best = np_run_array(run, graph->vertex_count, sizeof(label)),
                   .first_in =
                       np_run_zeroed(run, (size_t)graph->vertex_count + 2, sizeof(uint32_t)),
                   .in = np_run_array(run, graph->edge_count, sizeof(uint32_t))};
    nearpath_status status =
        work.best && work.first_in && work.in ? choose_scale(&work, run) : np_run_refused(run);
    if (!status) {
        np_group_edges(graph, graph->head, work.first_in, work.in);
        status = rank_vertices(&work, flags, alive, run);
    }
    for (uint32_t edge = 0; !status && edge < graph->edge_count; edge++) {
        const label *tail = &work.best[graph->tail[edge]];
        const label *head = &work.best[graph->head[edge]];
        alive[edge] &=
            before(head, tail) && (head->distance < tail->distance || edge_cost(&work, edge) == 0);
    }
    np_run_free(run, work.best);
    np_run_free(run, work.heap);
    np_run_free(run, work.first_in);
    np_run_free(run, work.in);
    return status;
}
