/* A simple path and an added edge between its ends make a cycle, so the path lies in that edge's
 * block (biconnected component) of the undirected graph. */
#include "structures/simple_paths/blocks.h"

#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/digraph.h"

typedef struct visit {
    uint32_t number, low; /* Hopcroft and Tarjan's; 0 until the vertex is found */
    uint32_t parent, cursor;
    bool inside;
} visit;

typedef struct block_search {
    np_arc_lists out, in;
    visit *visits;
    uint32_t *order;
} block_search;

/* The vertex that all kept edges at an added end lead to, or NP_NOWHERE. */
static uint32_t only_neighbour(const np_arc_lists *lists, uint32_t end) {
    uint32_t first = lists->first[end];
    return lists->first[end + 1] == first + 1 ? lists->other[lists->arc[first]] : NP_NOWHERE;
}

static void drop_returns(const block_search *self, const np_problem *problem, bool *keep) {
    uint32_t last = problem->vertex_count - 1;
    uint32_t source = only_neighbour(&self->out, 0);
    uint32_t target = only_neighbour(&self->in, last);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        uint32_t tail = problem->tail[edge];
        uint32_t head = problem->head[edge];
        keep[edge] &= (head != source || tail == 0) && (tail != target || head == last);
    }
}

static uint32_t next_neighbour(const block_search *self, uint32_t vertex) {
    uint32_t place = self->visits[vertex].cursor++;
    for (const np_arc_lists *lists = &self->out;; lists = &self->in) {
        uint32_t degree = lists->first[vertex + 1] - lists->first[vertex];
        if (place < degree) {
            return lists->other[lists->arc[lists->first[vertex] + place]];
        }
        if (lists == &self->in) {
            return NP_NOWHERE;
        }
        place -= degree;
    }
}

/* The search starts along the added edge from vertex 0 to the last one. A later vertex is in that
 * edge's block if its parent is, and its subtree has an edge to above the parent. */
static void mark_block(block_search *self, uint32_t last) {
    visit *visits = self->visits;
    uint32_t found = 2;
    visits[0] = (visit){.number = 1, .low = 1, .inside = true};
    visits[last] = (visit){.number = 2, .low = 2, .inside = true};
    for (uint32_t vertex = last; vertex != 0;) {
        visit *here = &visits[vertex];
        uint32_t next = next_neighbour(self, vertex);
        if (next == NP_NOWHERE) {
            vertex = here->parent;
            visits[vertex].low = here->low < visits[vertex].low ? here->low : visits[vertex].low;
        } else if (visits[next].number == 0) {
            self->order[found++] = next;
            visits[next] = (visit){.number = found, .low = found, .parent = vertex};
            vertex = next;
        } else if (visits[next].number < here->low) {
            here->low = visits[next].number;
        }
    }
    for (uint32_t i = 2; i < found; i++) {
        visit *here = &visits[self->order[i]];
        here->inside = visits[here->parent].inside && here->low < visits[here->parent].number;
    }
}

static void keep_inside(block_search *self, const np_problem *problem, bool *keep) {
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        keep[edge] &=
            self->visits[problem->tail[edge]].inside && self->visits[problem->head[edge]].inside;
    }
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        self->visits[vertex] = (visit){0};
    }
}

static nearpath_status keep_reached(block_search *self, const np_problem *problem, bool forward,
                                    np_run *run, bool *keep) {
    uint32_t count = 0;
    nearpath_status status =
        np_postorder(forward ? &self->out : &self->in, forward ? 0 : problem->vertex_count - 1, run,
                     self->order, &count);
    for (uint32_t i = 0; i < count; i++) {
        self->visits[self->order[i]].inside = true;
    }
    keep_inside(self, problem, keep);
    return status;
}

static nearpath_status list_edges(block_search *self, const np_problem *problem, const bool *keep,
                                  np_run *run) {
    uint32_t vertices = problem->vertex_count;
    uint32_t edges = problem->edge_count;
    np_arc_lists_release(&self->out, run);
    np_arc_lists_release(&self->in, run);
    bool room =
        np_arc_lists_make(vertices, edges, problem->tail, problem->head, keep, run, &self->out) &&
        np_arc_lists_make(vertices, edges, problem->head, problem->tail, keep, run, &self->in);
    return room ? np_run_spend(run, 3 * NP_COST_SCAN_ARC * edges) : np_run_refused(run);
}

static nearpath_status drop(block_search *self, const np_problem *problem, np_run *run,
                            bool *keep) {
    nearpath_status status = list_edges(self, problem, keep, run);
    if (status) {
        return status;
    }
    drop_returns(self, problem, keep);
    if ((status = list_edges(self, problem, keep, run)) ||
        (status = keep_reached(self, problem, true, run, keep)) ||
        (status = keep_reached(self, problem, false, run, keep)) ||
        (status = list_edges(self, problem, keep, run))) {
        return status;
    }
    mark_block(self, problem->vertex_count - 1);
    keep_inside(self, problem, keep);
    return NEARPATH_OK;
}

nearpath_status np_drop_dead_ends(const np_problem *problem, np_run *run, bool *keep) {
    block_search self = {.visits = np_run_zeroed(run, problem->vertex_count, sizeof(visit)),
                         .order = np_run_array(run, problem->vertex_count, sizeof(uint32_t))};
    nearpath_status status =
        self.visits && self.order ? drop(&self, problem, run, keep) : np_run_refused(run);
    np_arc_lists_release(&self.out, run);
    np_arc_lists_release(&self.in, run);
    np_run_free(run, self.visits);
    np_run_free(run, self.order);
    return status;
}
