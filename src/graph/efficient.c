/* Dial's efficient paths: an acyclic subset of a graph that has cycles.
 *
 * An edge stays if it lowers the distance to the targets, or keeps it and weighs 0. So every edge
 * of a shortest path stays, and only cycles of weight 0 are left to be broken. */
#include <math.h>

#include "graph/zero_cycles.h"

typedef struct label {
    np_length distance;
    uint32_t vertex;
} label;

typedef struct search {
    const nearpath_graph *graph;
    const uint8_t *flags;
    bool *alive;
    size_t weight;
    np_scale scale;
    bool has_negative, capped;
    nearpath_number cap; /* stands in for every greater weight */
    np_length *distance;
    label *heap;
    size_t heap_count, heap_capacity;
    uint32_t *first_in, *in;
} search;

static bool before(const label *a, const label *b) { return a->distance < b->distance; }

static bool improve(search *work, label found, np_run *run) {
    if (found.distance >= work->distance[found.vertex]) {
        return true;
    }
    work->distance[found.vertex] = found.distance;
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

static nearpath_number capped(const search *work, nearpath_number weight) {
    return work->capped && np_number_compare(weight, work->cap) > 0 ? work->cap : weight;
}

static np_length cost_of(const search *work, nearpath_number weight) {
    np_length error = 0;
    return np_scale_apply(&work->scale, capped(work, weight), &error);
}

static np_length role_cost(const search *work, uint32_t vertex, nearpath_role role) {
    return cost_of(work, np_graph_role_weight(work->graph, work->weight, vertex, role));
}

static np_length edge_cost(const search *work, uint32_t edge) {
    return cost_of(work, np_graph_weight(work->graph, work->weight, edge)) +
           role_cost(work, work->graph->head[edge], NEARPATH_VISIT);
}

static void observe(search *work, nearpath_number weight) {
    work->has_negative |= np_number_digits(weight) < 0;
    np_scale_observe(&work->scale, capped(work, weight));
}

static size_t most_terms(const search *work) { return 2 * (size_t)work->graph->vertex_count + 1; }

static nearpath_status choose_scale(search *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    work->scale = (np_scale){0};
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        observe(work, np_graph_weight(graph, work->weight, edge));
    }
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        observe(work, np_graph_role_weight(graph, work->weight, vertex, NEARPATH_VISIT));
        observe(work, np_graph_role_weight(graph, work->weight, vertex, NEARPATH_TARGET));
    }
    np_scale_settle(&work->scale, most_terms(work));
    for (uint32_t edge = 0; work->has_negative && edge < graph->edge_count; edge++) {
        if (work->alive[edge] && edge_cost(work, edge) < 0) {
            return NP_FAIL(run->error, NEARPATH_BAD_INPUT,
                           "efficient paths need weights of 0 or more, and edge %u is negative",
                           edge);
        }
    }
    return NEARPATH_OK;
}

/* Dijkstra's method, backward from the targets. */
static nearpath_status find_distances(search *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    bool room = true;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        work->distance[vertex] = NP_LENGTH_FAR;
        if (room && (work->flags[vertex] & NP_IS_TARGET)) {
            room = improve(work, (label){role_cost(work, vertex, NEARPATH_TARGET), vertex}, run);
        }
    }
    nearpath_status status = NEARPATH_OK;
    while (room && !status && work->heap_count > 0) {
        label near = take_least(work);
        if (work->distance[near.vertex] < near.distance) {
            continue;
        }
        uint32_t end = work->first_in[near.vertex + 1];
        for (uint32_t at = work->first_in[near.vertex]; room && at < end; at++) {
            uint32_t edge = work->in[at];
            label found = {near.distance + edge_cost(work, edge), graph->tail[edge]};
            room = !work->alive[edge] || improve(work, found, run);
        }
        status = np_run_spend(run, 300);
    }
    return room ? status : np_run_refused(run);
}

/* A huge weight that means "impossible" makes the unit so coarse that the others round to 0. No
 * efficient path visits a vertex that is farther than its source, so a cap above the distance of
 * every source changes no distance that matters. True if such a cap allows a finer unit. */
static bool lower_cap(search *work) {
    if (!work->scale.rounded || work->has_negative) {
        return false;
    }
    np_length farthest = 0;
    for (uint32_t vertex = 0; vertex < work->graph->vertex_count; vertex++) {
        np_length distance = work->distance[vertex];
        if ((work->flags[vertex] & NP_IS_SOURCE) && distance != NP_LENGTH_FAR &&
            distance > farthest) {
            farthest = distance;
        }
    }
    /* Each term was cut by less than a unit. */
    double bound = np_length_to_double(farthest) + (double)most_terms(work);
    int exponent = work->scale.exponent + (int)log10(bound) + 2;
    if (exponent + 3 >= work->scale.top) {
        return false;
    }
    work->cap = np_number_make(1, exponent, false);
    work->capped = true;
    return true;
}

static np_step step_of(const search *work, uint32_t edge) {
    np_length tail = work->distance[work->graph->tail[edge]];
    np_length head = work->distance[work->graph->head[edge]];
    if (!work->alive[edge] || head == NP_LENGTH_FAR || head > tail) {
        return NP_NO_STEP;
    }
    bool direct = head + edge_cost(work, edge) == tail;
    if (head == tail) {
        return direct ? NP_ZERO_STEP : NP_NO_STEP;
    }
    return direct ? NP_DIRECT_STEP : NP_DETOUR_STEP;
}

/* Returns whether there is a zero step. */
static bool find_steps(const search *work, uint8_t *of_edge, bool *is_exit) {
    const nearpath_graph *graph = work->graph;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        is_exit[vertex] = (work->flags[vertex] & NP_IS_TARGET) &&
                          work->distance[vertex] == role_cost(work, vertex, NEARPATH_TARGET);
    }
    bool any = false;
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        of_edge[edge] = (uint8_t)step_of(work, edge);
        is_exit[graph->tail[edge]] |= of_edge[edge] == NP_DIRECT_STEP;
        any |= of_edge[edge] == NP_ZERO_STEP;
    }
    return any;
}

static nearpath_status keep_steps(search *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    uint8_t *of_edge = np_run_array(run, graph->edge_count, 1);
    bool *is_exit = np_run_array(run, graph->vertex_count, sizeof(bool));
    nearpath_status status = of_edge && is_exit ? NEARPATH_OK : np_run_refused(run);
    if (of_edge && is_exit) {
        np_steps steps = {graph, work->flags, work->first_in, work->in, of_edge, is_exit};
        status =
            find_steps(work, of_edge, is_exit) ? np_break_zero_cycles(&steps, run) : NEARPATH_OK;
        for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
            work->alive[edge] = of_edge[edge] != NP_NO_STEP;
        }
    }
    np_run_free(run, of_edge);
    np_run_free(run, is_exit);
    return status;
}

static nearpath_status keep_efficient(search *work, np_run *run) {
    np_group_edges(work->graph, work->graph->head, work->first_in, work->in);
    nearpath_status status = NEARPATH_OK;
    do {
        status = choose_scale(work, run);
        status = status ? status : find_distances(work, run);
    } while (!status && lower_cap(work));
    return status ? status : keep_steps(work, run);
}

nearpath_status np_keep_efficient(const nearpath_query *query, const uint8_t *flags, np_run *run,
                                  bool *alive) {
    const nearpath_graph *graph = query->graph;
    if (query->criteria[0].longest) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "efficient paths are defined by shortest distances, not by longest ones");
    }
    search work = {.graph = graph,
                   .flags = flags,
                   .weight = query->criteria[0].weight,
                   .distance = np_run_array(run, graph->vertex_count, sizeof(np_length)),
                   .first_in =
                       np_run_zeroed(run, (size_t)graph->vertex_count + 2, sizeof(uint32_t)),
                   .in = np_run_array(run, graph->edge_count, sizeof(uint32_t))};
    work.alive = alive;
    nearpath_status status = work.distance && work.first_in && work.in ? keep_efficient(&work, run)
                                                                       : np_run_refused(run);
    np_run_free(run, work.distance);
    np_run_free(run, work.heap);
    np_run_free(run, work.first_in);
    np_run_free(run, work.in);
    return status;
}
