/* Finds what lies between the ends of a query, and puts it in order level by level. */
#include "graph/layout.h"

#include <string.h>

#include "graph/ring.h"

typedef struct layout {
    const nearpath_graph *graph;
    uint8_t *flags;
    bool *alive;       /* of each edge; NULL while all are */
    uint32_t *waiting; /* of each vertex: edges in that are not yet passed. Later, its new number */
    uint32_t *order;
    uint32_t *level; /* of each vertex: the most edges on a path to it from a source */
    uint32_t deepest;
    /* Of each vertex: edges in that a source leads to. Later, the place of the next of them. */
    uint32_t *entering;
} layout;

static inline bool is_alive(const layout *work, uint32_t edge) {
    return !work->alive || work->alive[edge];
}

static void count_edges_in(layout *work) {
    const layout own = *work;
    const uint32_t *head = own.graph->head;
    memset(own.waiting, 0, own.graph->vertex_count * sizeof *own.waiting);
    for (uint32_t edge = 0, count = own.graph->edge_count; edge < count; edge++) {
        own.waiting[head[edge]] += is_alive(&own, edge);
    }
}

/* Edges of mass 0 are on no path, nor are those into or out of a closed vertex. */
static nearpath_status flag_alive(layout *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    if (!work->alive) {
        work->alive = np_run_array(run, graph->edge_count, sizeof(bool));
        if (!work->alive) {
            return np_run_refused(run);
        }
        for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
            work->alive[edge] = np_number_digits(np_graph_mass(graph, edge)) != 0 &&
                                !(work->flags[graph->tail[edge]] & NP_NO_EXIT) &&
                                !(work->flags[graph->head[edge]] & NP_NO_ENTRY);
        }
    }
    return NEARPATH_OK;
}

/* Releases the heads of a vertex. Those that the scan has passed join the order at once. */
NP_SPECIALISED uint32_t pass_vertex(layout *work, uint32_t vertex, uint32_t scan, uint32_t count) {
    const nearpath_graph *graph = work->graph;
    uint32_t level = work->level[vertex];
    bool reached = level > 0 || (work->flags[vertex] & NP_IS_SOURCE);
    work->flags[vertex] |= reached ? NP_REACHED : 0;
    work->deepest = level > work->deepest ? level : work->deepest;
    for (size_t at = graph->first_out[vertex], end = graph->first_out[vertex + 1]; at < end; at++) {
        uint32_t head = graph->head[graph->out[at]];
        if (!is_alive(work, graph->out[at])) {
            continue;
        }
        if (reached) {
            work->level[head] = level >= work->level[head] ? level + 1 : work->level[head];
        } else {
            work->entering[head]--;
        }
        work->order[count] = head;
        count += (--work->waiting[head] == 0) & (head < scan);
    }
    return count;
}

/* Kahn's method, kept as close to the order of the input as it can be, since that is the order in
 * memory. False if a cycle holds some vertices back. The copies keep pointers in registers. */
static bool sort(layout *work) {
    const nearpath_graph graph = *work->graph;
    layout own = *work;
    own.graph = &graph;
    uint32_t count = 0;
    memset(own.level, 0, graph.vertex_count * sizeof *own.level);
    memcpy(own.entering, own.waiting, graph.vertex_count * sizeof *own.entering);
    for (uint32_t scan = 0; scan < graph.vertex_count; scan++) {
        if (own.waiting[scan] == 0) {
            own.order[count] = scan;
            uint32_t next = count + 1;
            for (count = pass_vertex(&own, scan, scan, next); next < count; next++) {
                count = pass_vertex(&own, own.order[next], scan, count);
            }
        }
    }
    work->deepest = own.deepest;
    return count == graph.vertex_count;
}

/* Gives `flag` to all that can be reached from the vertices with `seed`, using `order` as a queue.
 */
static void flood(layout *work, const uint32_t *first, const uint32_t *edges,
                  const uint32_t *far_end, uint8_t seed, uint8_t flag) {
    uint32_t count = 0;
    for (uint32_t vertex = 0; vertex < work->graph->vertex_count; vertex++) {
        work->flags[vertex] &= (uint8_t)~flag;
        if (work->flags[vertex] & seed) {
            work->flags[vertex] |= flag;
            work->order[count++] = vertex;
        }
    }
    for (uint32_t next = 0; next < count; next++) {
        uint32_t vertex = work->order[next];
        for (uint32_t at = first[vertex]; at < first[vertex + 1]; at++) {
            uint32_t other = far_end[edges[at]];
            if (is_alive(work, edges[at]) && !(work->flags[other] & flag)) {
                work->flags[other] |= flag;
                work->order[count++] = other;
            }
        }
    }
}

static inline bool on_a_path(const layout *work, uint32_t vertex) {
    return (work->flags[vertex] & (NP_REACHED | NP_USEFUL)) == (NP_REACHED | NP_USEFUL);
}

/* In a graph with a cycle, flags the vertices that lie between the ends. */
static nearpath_status flood_both_ways(layout *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    uint32_t *first_in = np_run_zeroed(run, (size_t)graph->vertex_count + 2, sizeof(uint32_t));
    uint32_t *in = np_run_array(run, graph->edge_count, sizeof(uint32_t));
    nearpath_status status = first_in && in ? NEARPATH_OK : np_run_refused(run);
    if (first_in && in) {
        np_group_edges(graph, graph->head, first_in, in);
        flood(work, graph->first_out, graph->out, graph->head, NP_IS_SOURCE, NP_REACHED);
        flood(work, first_in, in, graph->tail, NP_IS_TARGET, NP_USEFUL);
    }
    np_run_free(run, first_in);
    np_run_free(run, in);
    return status;
}

/* A cycle with no way in has no default source before it, so that it would drop out of the answer
 * with all that lies behind it; likewise for no way out. This looks at the graph as written, from
 * which the default ends come. What the named ends of the other role leave out does not matter. */
static nearpath_status refuse_hidden(const nearpath_query *query, layout *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    nearpath_status status = flood_both_ways(work, run);
    for (nearpath_role role = NEARPATH_SOURCE; !status && role <= NEARPATH_TARGET; role++) {
        uint8_t joined = role == NEARPATH_SOURCE ? NP_REACHED : NP_USEFUL;
        uint8_t wanted = role == NEARPATH_SOURCE ? NP_USEFUL : NP_REACHED;
        bool all_wanted =
            !np_has_named_ends(query, role == NEARPATH_SOURCE ? NEARPATH_TARGET : NEARPATH_SOURCE);
        bool any = false;
        for (uint32_t vertex = 0; !np_has_named_ends(query, role) && vertex < graph->vertex_count;
             vertex++) {
            uint8_t flags = work->flags[vertex];
            work->waiting[vertex] = !(flags & joined) && (all_wanted || (flags & wanted));
            any |= work->waiting[vertex];
        }
        status = any ? np_refuse_hidden(graph, work->waiting, role, run) : NEARPATH_OK;
    }
    return status;
}

static nearpath_status sort_past_cycles(layout *work, np_run *run) {
    const nearpath_graph *graph = work->graph;
    nearpath_status status = flag_alive(work, run);
    status = status ? status : flood_both_ways(work, run);
    if (status) {
        return status;
    }
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        work->alive[edge] &=
            on_a_path(work, graph->tail[edge]) && on_a_path(work, graph->head[edge]);
    }
    count_edges_in(work);
    return sort(work) ? NEARPATH_OK : np_refuse_cycle(graph, work->alive, work->waiting, run);
}

/* What the problem has on a level, or else before it. */
typedef struct tally {
    uint32_t vertices, edges;
} tally;

/* Flags the vertices that lead to a target, and tallies those on paths by level. The added target
 * has the level after the deepest. */
static void flag_useful(const layout work, tally *levels) {
    const nearpath_graph graph = *work.graph;
    for (uint32_t place = graph.vertex_count; place-- > 0;) {
        uint32_t vertex = work.order[place];
        uint8_t flags = work.flags[vertex];
        bool useful = flags & NP_IS_TARGET;
        uint32_t end = graph.first_out[vertex + 1];
        for (uint32_t at = graph.first_out[vertex]; !useful && at < end; at++) {
            uint32_t edge = graph.out[at];
            useful = is_alive(&work, edge) && (work.flags[graph.head[edge]] & NP_USEFUL);
        }
        if (useful && (flags & NP_REACHED)) {
            work.flags[vertex] = flags | NP_USEFUL;
            levels[work.level[vertex]].vertices++;
            levels[work.level[vertex]].edges += work.entering[vertex] + !!(flags & NP_IS_SOURCE);
            if (flags & NP_IS_TARGET) {
                levels[work.deepest + 1].edges++;
            }
        }
    }
}

/* Each level is written in order, but there are too many for the processor to follow. */
static inline void fetch_next_line(const uint32_t *array, uint32_t place, uint32_t count) {
    __builtin_prefetch(array + (place + 16 < count ? place + 16 : place), 1);
}

static inline void place_edge(const np_problem *problem, uint32_t place, uint32_t tail,
                              uint32_t origin) {
    fetch_next_line(problem->tail, place, problem->edge_count);
    fetch_next_line(problem->origin, place, problem->edge_count);
    problem->tail[place] = tail;
    problem->origin[place] = origin;
}

/* Numbers the vertices on paths by level, in `waiting`, and the others 0. Places the added edges.
 */
static void number_vertices(const layout work, tally *levels, const np_problem *problem) {
    uint32_t added = work.graph->edge_count;
    tally *last = &levels[work.deepest + 1];
    problem->first[0] = 0;
    problem->first[last->vertices] = last->edges;
    problem->first[problem->vertex_count] = problem->edge_count;
    for (uint32_t vertex = 0, count = work.graph->vertex_count; vertex < count; vertex++) {
        if (!on_a_path(&work, vertex)) {
            work.waiting[vertex] = 0;
            continue;
        }
        tally next = levels[work.level[vertex]];
        work.waiting[vertex] = next.vertices;
        fetch_next_line(problem->first, next.vertices, problem->vertex_count);
        problem->first[next.vertices] = next.edges;
        if (work.flags[vertex] & NP_IS_SOURCE) {
            place_edge(problem, next.edges++, 0, added + vertex);
        }
        if (work.flags[vertex] & NP_IS_TARGET) {
            place_edge(problem, last->edges++, next.vertices, added + vertex);
        }
        levels[work.level[vertex]] = (tally){next.vertices + 1, next.edges + work.entering[vertex]};
        work.entering[vertex] = next.edges;
    }
}

/* Places the graph's edges into the vertices `begin` .. `begin + size - 1`, in their order. */
static void place_edges(const layout work, uint32_t begin, uint32_t size,
                        const np_problem *problem) {
    const uint32_t *tails = work.graph->tail;
    const uint32_t *heads = work.graph->head;
    const uint32_t *number = work.waiting;
    for (uint32_t edge = 0, count = work.graph->edge_count; edge < count; edge++) {
        uint32_t head = heads[edge];
        if (head - begin < size && number[head] && number[tails[edge]] && is_alive(&work, edge)) {
            place_edge(problem, work.entering[head]++, number[tails[edge]], edge);
        }
    }
}

static nearpath_status fill(layout *work, tally *levels, np_run *run, np_problem *problem) {
    flag_useful(*work, levels);
    tally all = {1, 0};
    for (uint32_t level = 0; level <= work->deepest + 1; level++) {
        tally own = levels[level];
        levels[level] = all;
        all = (tally){all.vertices + own.vertices, all.edges + own.edges};
    }
    if (all.edges == 0) {
        return NEARPATH_OK;
    }
    np_run_free(run, work->order);
    work->order = NULL;
    problem->vertex_count = all.vertices + 1;
    problem->edge_count = all.edges;
    problem->first = np_run_array(run, (size_t)all.vertices + 2, sizeof(uint32_t));
    problem->tail = np_run_array(run, all.edges, sizeof(uint32_t));
    problem->origin = np_run_array(run, all.edges, sizeof(uint32_t));
    if (!problem->first || !problem->tail || !problem->origin) {
        return np_run_refused(run);
    }
    number_vertices(*work, levels, problem);
    int parts = np_pass_threads(run, all.edges);
    uint32_t size = work->graph->vertex_count / (uint32_t)parts + 1;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        place_edges(*work, (uint32_t)part * size, size, problem);
    }
    return np_problem_measure(problem, run);
}

/* Leaves alive only the edges that a path may take, and starts the sorting afresh. */
static nearpath_status filter_edges(const nearpath_query *query, layout *work, np_run *run) {
    for (uint32_t vertex = 0; vertex < work->graph->vertex_count; vertex++) {
        work->flags[vertex] &= (uint8_t)~(NP_REACHED | NP_USEFUL);
    }
    nearpath_status status = np_flag_closed_vertices(work->graph, work->flags, run->error);
    status = status ? status : flag_alive(work, run);
    if (!status && query->efficient) {
        status = np_keep_efficient(query, work->flags, run, work->alive);
    }
    count_edges_in(work);
    return status;
}

static nearpath_status find_order(const nearpath_query *query, layout *work, np_run *run) {
    count_edges_in(work);
    np_flag_counted_vertices(query, work->waiting, work->flags);
    bool named =
        np_has_named_ends(query, NEARPATH_SOURCE) && np_has_named_ends(query, NEARPATH_TARGET);
    bool filtered = query->efficient || work->graph->masses.count > 0 || query->avoid.count > 0 ||
                    work->graph->has_role[NEARPATH_ZONE];
    nearpath_status status = np_run_spend(run, 0);
    bool sorted = !status && !(named && filtered) && sort(work);
    if (!status && !sorted && !named) {
        status = refuse_hidden(query, work, run);
    }
    if (!status && filtered) {
        status = filter_edges(query, work, run);
        sorted = !status && sort(work);
    }
    if (!status && !sorted) {
        status = sort_past_cycles(work, run);
    }
    return status ? status : np_run_spend(run, 0);
}

/* Free it whether or not all of its arrays were granted. */
static bool start_layout(const nearpath_graph *graph, np_run *run, layout *work) {
    size_t vertex_count = graph->vertex_count;
    *work = (layout){.graph = graph,
                     .flags = np_run_zeroed(run, vertex_count, 1),
                     .waiting = np_run_array(run, vertex_count + 1, sizeof(uint32_t)),
                     .level = np_run_array(run, vertex_count, sizeof(uint32_t)),
                     .entering = np_run_array(run, vertex_count, sizeof(uint32_t)),
                     .order = np_run_array(run, vertex_count + 1, sizeof(uint32_t))};
    return work->flags && work->waiting && work->level && work->entering && work->order;
}

static void free_layout(layout *work, np_run *run) {
    np_run_free(run, work->flags);
    np_run_free(run, work->alive);
    np_run_free(run, work->waiting);
    np_run_free(run, work->level);
    np_run_free(run, work->entering);
    np_run_free(run, work->order);
}

nearpath_status np_check_default_ends(const nearpath_query *query, np_run *run) {
    if (np_has_named_ends(query, NEARPATH_SOURCE) && np_has_named_ends(query, NEARPATH_TARGET)) {
        return NEARPATH_OK;
    }
    if (query->graph->undirected_count > 0) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "an undirected graph has no default ends, so name a source and a target");
    }
    layout work;
    nearpath_status status = NEARPATH_OK;
    if (start_layout(query->graph, run, &work)) {
        np_flag_vertices(query, work.flags);
        status = refuse_hidden(query, &work, run);
    } else {
        status = np_run_refused(run);
    }
    free_layout(&work, run);
    return status;
}

nearpath_status np_lay_out(const nearpath_query *query, np_run *run, np_problem *problem) {
    if (query->graph->undirected_count > 0) {
        return NP_FAIL(run->error, NEARPATH_CYCLE,
                       "the graph has undirected edges, each of which is a cycle");
    }
    layout work;
    nearpath_status status = start_layout(query->graph, run, &work) ? find_order(query, &work, run)
                                                                    : np_run_refused(run);
    if (!status) {
        tally *levels = np_run_zeroed(run, (size_t)work.deepest + 2, sizeof *levels);
        status = levels ? fill(&work, levels, run, problem) : np_run_refused(run);
        np_run_free(run, levels);
    }
    if (!status && problem->vertex_count > 0 && query->via.count > 0) {
        status = np_keep_via(query, work.waiting, run, problem);
    }
    free_layout(&work, run);
    return status;
}
