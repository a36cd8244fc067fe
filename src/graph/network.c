/* Lays out the network of a family (graph/family.h): the plain graph that its solutions lie in. */
#include "graph/family.h"
#include "graph/layout.h"

typedef struct network {
    const nearpath_query *query;
    const nearpath_graph *graph;
    np_problem *problem;
    uint8_t *flags;
    uint32_t *number; /* of each of the graph's vertices; 0 if it is avoided */
    uint32_t numbered, root;
} network;

/* Counts the edges, and once their arrays exist it places them. */
static void offer(np_problem *problem, uint32_t tail, uint32_t head, uint32_t origin) {
    uint32_t place = problem->edge_count++;
    if (problem->origin) {
        problem->tail[place] = tail;
        problem->head[place] = head;
        problem->origin[place] = origin;
    }
}

static void offer_arc(const network *self, uint32_t from, uint32_t to, uint32_t origin) {
    if (!(self->flags[from] & NP_NO_EXIT) && !(self->flags[to] & NP_NO_ENTRY)) {
        offer(self->problem, self->number[from], self->number[to], origin);
    }
}

static void offer_added_edges(const network *self) {
    np_problem *problem = self->problem;
    uint32_t ends = self->graph->edge_count;
    uint32_t last = problem->vertex_count - 1;
    if (problem->structure == NEARPATH_ARBORESCENCES) {
        offer(problem, 0, self->number[self->root], ends + self->root);
    } else if (problem->structure != NEARPATH_SIMPLE_PATHS) {
        offer(problem, 0, problem->structure == NEARPATH_TREES ? 1 : last, NP_NO_ORIGIN);
    } else {
        for (uint32_t vertex = 0; vertex < self->graph->vertex_count; vertex++) {
            if (self->flags[vertex] & NP_IS_SOURCE) {
                offer(problem, 0, self->number[vertex], ends + vertex);
            }
            if (self->flags[vertex] & NP_IS_TARGET) {
                offer(problem, self->number[vertex], last, ends + vertex);
            }
        }
    }
}

static void offer_edges(const network *self) {
    const nearpath_graph *graph = self->graph;
    bool directed = np_is_directed(self->problem->structure);
    self->problem->edge_count = 0;
    offer_added_edges(self);
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        uint32_t tail = graph->tail[edge];
        uint32_t head = graph->head[edge];
        if (tail == head || !self->number[tail] || !self->number[head] ||
            np_number_digits(np_graph_mass(graph, edge)) == 0) {
            continue;
        }
        offer_arc(self, tail, head, edge);
        if (directed && np_graph_undirected(graph, edge)) {
            offer_arc(self, head, tail, edge | NP_REVERSED);
        }
    }
}

static nearpath_status find_root(network *self, nearpath_error *error) {
    size_t roots = 0;
    for (uint32_t vertex = 0; vertex < self->graph->vertex_count; vertex++) {
        if (self->flags[vertex] & NP_IS_SOURCE) {
            self->root = vertex;
            roots++;
        }
    }
    if (roots != 1) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "an arborescence has one root, and there are %zu sources; name the root as "
                       "the source",
                       roots);
    }
    self->flags[self->root] |= NP_NO_ENTRY;
    return NEARPATH_OK;
}

static bool weighs_vertices(const nearpath_query *query) {
    const nearpath_graph *graph = query->graph;
    for (size_t i = 0; i < query->criterion_count; i++) {
        for (uint32_t vertex = 0; vertex < graph->role_count; vertex++) {
            if (np_number_digits(np_graph_role_weight(graph, query->criteria[i].weight, vertex,
                                                      NEARPATH_VISIT)) != 0) {
                return true;
            }
        }
    }
    return false;
}

static nearpath_status place_ends(network *self, np_run *run) {
    const nearpath_query *query = self->query;
    nearpath_structure structure = query->structure;
    if (query->efficient) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "efficient paths are a kind of their own, and go with no other structure");
    }
    if (structure == NEARPATH_SIMPLE_PATHS) {
        nearpath_status status = np_check_default_ends(query, run);
        return status ? status : np_flag_closed_vertices(self->graph, self->flags, run->error);
    }
    bool rooted = structure == NEARPATH_ARBORESCENCES;
    if (query->ends[NEARPATH_TARGET].count > 0 || (!rooted && query->ends[NEARPATH_SOURCE].count)) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT, "%s",
                       rooted                        ? "an arborescence has a root, but no target"
                       : structure == NEARPATH_TREES ? "a spanning tree has no source or target"
                                                     : "a matching has no source or target");
    }
    if (structure == NEARPATH_TREES && weighs_vertices(query)) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "every spanning tree has all vertices, so weights on vertices tell none "
                       "apart; choose a weight of the edges, or hops");
    }
    return rooted ? find_root(self, run->error) : NEARPATH_OK;
}

/* False if some vertex has to be both touched and avoided. */
static bool number_vertices(network *self) {
    bool possible = true;
    for (uint32_t vertex = 0; vertex < self->graph->vertex_count; vertex++) {
        uint8_t flags = self->flags[vertex];
        bool needed = (flags & NP_IS_VIA) ||
                      (self->query->structure == NEARPATH_ARBORESCENCES && vertex == self->root);
        possible &= !(needed && (flags & NP_IS_AVOIDED));
        self->number[vertex] = flags & NP_IS_AVOIDED ? 0 : ++self->numbered;
    }
    return possible && (self->numbered > 0 || !np_is_spanning(self->query->structure));
}

static nearpath_status fill(network *self, np_run *run) {
    np_problem *problem = self->problem;
    const np_vertex_list *via = &self->query->via;
    bool spanning = np_is_spanning(problem->structure);
    problem->vertex_count = self->numbered + (spanning ? 1 : 2);
    problem->depth = spanning                                      ? self->numbered
                     : problem->structure == NEARPATH_SIMPLE_PATHS ? self->numbered + 1
                                                                   : self->numbered / 2 + 1;
    offer_edges(self);
    problem->tail = np_run_array(run, problem->edge_count, sizeof(uint32_t));
    problem->head = np_run_array(run, problem->edge_count, sizeof(uint32_t));
    problem->origin = np_run_array(run, problem->edge_count, sizeof(uint32_t));
    problem->cache = np_run_zeroed(run, 1, sizeof *problem->cache);
    bool has_via = via->count > 0 && !spanning;
    problem->via = has_via ? np_run_zeroed(run, problem->vertex_count, sizeof(bool)) : NULL;
    if (!problem->tail || !problem->head || !problem->origin || !problem->cache ||
        (has_via && !problem->via)) {
        return np_run_refused(run);
    }
    offer_edges(self);
    for (size_t i = 0; has_via && i < via->count; i++) {
        problem->via[self->number[via->vertices[i]]] = true;
    }
    return np_run_spend(run, 0);
}

nearpath_status np_lay_out_network(const nearpath_query *query, np_run *run, np_problem *problem) {
    size_t vertex_count = query->graph->vertex_count;
    network self = {.query = query,
                    .graph = query->graph,
                    .problem = problem,
                    .flags = np_run_zeroed(run, vertex_count, 1),
                    .number = np_run_array(run, vertex_count, sizeof(uint32_t))};
    nearpath_status status = NEARPATH_OK;
    if (self.flags && self.number) {
        np_flag_vertices(query, self.flags);
        status = place_ends(&self, run);
        if (!status && number_vertices(&self)) {
            status = fill(&self, run);
        }
    } else {
        status = np_run_refused(run);
    }
    np_run_free(run, self.flags);
    np_run_free(run, self.number);
    return status;
}

nearpath_status np_network_measure(np_problem *problem, size_t index, np_run *run,
                                   np_extremes *extremes) {
    np_criterion *criterion = &problem->criteria[index];
    for (uint32_t edge = 0; criterion->negated && edge < problem->edge_count; edge++) {
        np_column_set(criterion->weight, edge, -np_column_get(criterion->weight, edge));
    }
    *extremes = (np_extremes){0};
    nearpath_status status = problem->family->extremes(problem, index, run, extremes);
    criterion->offset = criterion->base = extremes->least;
    criterion->longest = extremes->most - extremes->least;
    return status;
}

void np_network_drop_heavy(const np_problem *problem, size_t index, bool *keep) {
    const np_criterion *criterion = &problem->criteria[index];
    np_length room = criterion->base + criterion->slack;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        room -= np_length_min(np_problem_weight(problem, index, edge), 0);
    }
    for (uint32_t edge = 1; edge < problem->edge_count; edge++) {
        keep[edge] &= np_problem_weight(problem, index, edge) <= room;
    }
}

void np_network_keep(np_problem *problem, const bool *keep, np_run *run) {
    np_network_forget(problem, run);
    uint32_t kept = 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        if (keep[edge]) {
            problem->tail[kept] = problem->tail[edge];
            problem->head[kept] = problem->head[edge];
            np_problem_copy_edge(problem, edge, problem, kept++);
        }
    }
    problem->edge_count = kept;
}
