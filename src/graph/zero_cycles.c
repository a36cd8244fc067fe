/* Keeping the most paths is NP-hard, so this follows the paths that are wanted: a depth-first
 * search from the sources ranks each vertex after one through which it has a shortest path, and a
 * zero step stays if it lowers the rank. A vertex whose every shortest path runs back into the
 * search's stack waits until a vertex there is ranked. So a step fails to lower the rank only if it
 * lies on a cycle. The order of the edges settles all ties, since an export keeps that order. */
#include "graph/zero_cycles.h"

#include <string.h>

enum { UNSEEN, ON_STACK, WAITING, RANKED };

/* The most edges that are looked at to prove that one more step closes no cycle. */
enum { PROOF_EDGES = 256 };

typedef struct frame {
    uint32_t vertex, next; /* its next edge, as a place in `out` or `in` */
} frame;

typedef struct ranking {
    const np_steps *steps;
    uint8_t *state;
    uint32_t *rank, ranked;
    frame *stack;
} ranking;

static bool is_shortest(const np_steps *steps, uint32_t edge) {
    return steps->of_edge[edge] == NP_ZERO_STEP || steps->of_edge[edge] == NP_DIRECT_STEP;
}

static bool has_ranked_route(const ranking *work, uint32_t vertex) {
    const nearpath_graph *graph = work->steps->graph;
    bool found = work->steps->is_exit[vertex];
    for (uint32_t at = graph->first_out[vertex]; !found && at < graph->first_out[vertex + 1];
         at++) {
        uint32_t edge = graph->out[at];
        found = is_shortest(work->steps, edge) && work->state[graph->head[edge]] == RANKED;
    }
    return found;
}

/* Ranks a vertex, and then those that waited for it. `stack` is the part that is not in use. */
static void give_ranks(ranking *work, uint32_t vertex, frame *stack) {
    const np_steps *steps = work->steps;
    size_t depth = 0;
    work->state[vertex] = RANKED;
    work->rank[vertex] = work->ranked++;
    for (stack[depth++] = (frame){vertex, steps->first_in[vertex]}; depth > 0;) {
        frame *top = &stack[depth - 1];
        if (top->next == steps->first_in[top->vertex + 1]) {
            depth--;
            continue;
        }
        uint32_t edge = steps->in[top->next++];
        uint32_t tail = steps->graph->tail[edge];
        if (steps->of_edge[edge] == NP_ZERO_STEP && work->state[tail] == WAITING) {
            work->state[tail] = RANKED;
            work->rank[tail] = work->ranked++;
            stack[depth++] = (frame){tail, steps->first_in[tail]};
        }
    }
}

static void search_from(ranking *work, uint32_t root) {
    const nearpath_graph *graph = work->steps->graph;
    size_t depth = 0;
    work->state[root] = ON_STACK;
    for (work->stack[depth++] = (frame){root, graph->first_out[root]}; depth > 0;) {
        frame *top = &work->stack[depth - 1];
        uint32_t vertex = top->vertex;
        if (top->next < graph->first_out[vertex + 1]) {
            uint32_t edge = graph->out[top->next++];
            uint32_t head = graph->head[edge];
            if (is_shortest(work->steps, edge) && work->state[head] == UNSEEN) {
                work->state[head] = ON_STACK;
                work->stack[depth++] = (frame){head, graph->first_out[head]};
            }
        } else if (has_ranked_route(work, vertex)) {
            give_ranks(work, vertex, &work->stack[--depth]);
        } else {
            work->state[vertex] = WAITING;
            depth--;
        }
    }
}

/* The shortest paths from the sources come first, then those that follow a detour, then the rest.
 */
static void rank_vertices(ranking *work) {
    const np_steps *steps = work->steps;
    const nearpath_graph *graph = steps->graph;
    for (int round = 0; round < 3; round++) {
        for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
            uint32_t root = round == 1 ? graph->head[edge] : graph->tail[edge];
            bool due = round == 0   ? steps->flags[root] & NP_IS_SOURCE
                       : round == 1 ? work->state[graph->tail[edge]] != UNSEEN
                                    : true;
            if (due && steps->of_edge[edge] != NP_NO_STEP && work->state[root] == UNSEEN) {
                search_from(work, root);
            }
        }
    }
}

/* True also if the search is too long to tell. `seen` holds the edge that asked last. */
static bool may_close_cycle(const np_steps *steps, uint32_t edge, uint32_t *seen) {
    const nearpath_graph *graph = steps->graph;
    uint32_t queue[PROOF_EDGES + 1] = {graph->head[edge]};
    size_t count = 1;
    size_t looked_at = 0;
    for (size_t next = 0; next < count; next++) {
        uint32_t vertex = queue[next];
        if (vertex == graph->tail[edge]) {
            return true;
        }
        for (uint32_t at = graph->first_out[vertex]; at < graph->first_out[vertex + 1]; at++) {
            uint32_t head = graph->head[graph->out[at]];
            if (looked_at++ == PROOF_EDGES) {
                return true;
            }
            if (steps->of_edge[graph->out[at]] == NP_ZERO_STEP && seen[head] != edge) {
                seen[head] = edge;
                queue[count++] = head;
            }
        }
    }
    return false;
}

/* The ranks may drop more steps than the cycles require, and those come back. */
static nearpath_status drop_steps(ranking *work, np_run *run) {
    enum { DROPPED = NP_DETOUR_STEP + 1 };
    const np_steps *steps = work->steps;
    const nearpath_graph *graph = steps->graph;
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        if (steps->of_edge[edge] == NP_ZERO_STEP &&
            work->rank[graph->head[edge]] >= work->rank[graph->tail[edge]]) {
            steps->of_edge[edge] = DROPPED;
        }
    }
    uint32_t *seen = memset(work->rank, 0xff, graph->vertex_count * sizeof *seen);
    nearpath_status status = NEARPATH_OK;
    for (uint32_t edge = 0; !status && edge < graph->edge_count; edge++) {
        if (steps->of_edge[edge] == DROPPED) {
            steps->of_edge[edge] = may_close_cycle(steps, edge, seen) ? NP_NO_STEP : NP_ZERO_STEP;
            status = np_run_spend(run, PROOF_EDGES);
        }
    }
    return status;
}

nearpath_status np_break_zero_cycles(const np_steps *steps, np_run *run) {
    size_t vertex_count = steps->graph->vertex_count;
    ranking work = {.steps = steps,
                    .state = np_run_zeroed(run, vertex_count, 1),
                    .rank = np_run_zeroed(run, vertex_count, sizeof(uint32_t)),
                    .stack = np_run_array(run, vertex_count, sizeof(frame))};
    nearpath_status status = NEARPATH_OK;
    if (work.state && work.rank && work.stack) {
        rank_vertices(&work);
        status = drop_steps(&work, run);
    } else {
        status = np_run_refused(run);
    }
    np_run_free(run, work.state);
    np_run_free(run, work.rank);
    np_run_free(run, work.stack);
    return status;
}
