/* A lower bound on the number of qualifying trees, from exchanges in the surrogate's optimum that
 * can be made all at once. Each edge of that tree offers one: an edge whose path has it as its
 * maximum, or an arc into the same vertex from earlier in a preorder. */
#include <math.h>

#include "structures/trees/costs.h"
#include "structures/trees/surrogate.h"

/* An exchange costs the greatest part that it takes of the room under any limit, in these units. */
#define WHOLE_ROOM 0x1p32

typedef struct rooms {
    size_t count;
    np_tree_limit limits[NP_MOST_TREE_LIMITS + 1]; /* each bound is what the optimum leaves */
} rooms;

/* False if the optimum fails a limit. */
static bool measure_rooms(const np_surrogate *surrogate, rooms *left) {
    const np_problem *problem = surrogate->problem;
    left->count = surrogate->limit_count + 1;
    bool met = true;
    for (size_t i = 0; i < left->count; i++) {
        np_tree_limit *limit = &left->limits[i];
        *limit = i > 0
                     ? surrogate->limits[i - 1]
                     : (np_tree_limit){0, 1, problem->criteria->base + problem->criteria->slack, 0};
        for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
            if (surrogate->optimum.chosen[edge]) {
                limit->bound -= limit->sign * np_problem_weight(problem, limit->criterion, edge);
            }
        }
        met &= limit->bound >= 0;
    }
    return met;
}

static np_length exchange_cost(const np_problem *problem, const rooms *left, uint32_t in,
                               uint32_t out) {
    double part = 0;
    for (const np_tree_limit *limit = left->limits; limit < left->limits + left->count; limit++) {
        np_length rise = limit->sign * (np_problem_weight(problem, limit->criterion, in) -
                                        np_problem_weight(problem, limit->criterion, out));
        if (rise > limit->bound) {
            return (np_length)(2 * WHOLE_ROOM);
        }
        if (rise > 0) {
            part = fmax(part, np_length_to_double(rise) / np_length_to_double(limit->bound));
        }
    }
    return (int64_t)(part * WHOLE_ROOM);
}

/* The cost of the cheapest exchange for the edge into each vertex. */
static void find_exchanges(const np_surrogate *surrogate, const rooms *left,
                           const np_rooted_tree *tree, np_length *cost) {
    const np_optimiser *optimiser = &surrogate->optimum.optimiser;
    const np_multigraph *graph = &optimiser->graph;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        cost[vertex] = (np_length)(2 * WHOLE_ROOM);
    }
    for (uint32_t in = 0; in < graph->edge_count; in++) {
        uint32_t head = graph->head[in];
        if (surrogate->optimum.chosen[in] ||
            (graph->directed && tree->first[graph->tail[in]] > tree->first[head])) {
            continue;
        }
        uint32_t out = graph->directed ? tree->entry[head] : np_path_maximum(optimiser, in);
        uint32_t end = graph->head[out];
        uint32_t below = end != 0 && tree->entry[end] == out ? end : graph->tail[out];
        cost[below] = np_length_min(cost[below], exchange_cost(surrogate->problem, left, in, out));
    }
}

/* Any subset of the j cheapest exchanges fits if all of them do. Any k of them fit if k times the
 * dearest does, and C(j, k) >= (j / k)^k. */
static double count_subsets(const np_length *cost, const uint32_t *order, uint32_t count) {
    double most = 0;
    double sum = 0;
    for (uint32_t j = 1; j <= count; j++) {
        double dearest = np_length_to_double(cost[order[j - 1]]);
        if (dearest > WHOLE_ROOM) {
            break;
        }
        sum += dearest;
        double k = sum <= WHOLE_ROOM ? 0 : floor(WHOLE_ROOM / dearest);
        most = fmax(most, k == 0 ? j * M_LN2 : k * log(j / k));
    }
    return most;
}

nearpath_status np_surrogate_least_log_count(const np_surrogate *self, np_run *run,
                                             double *log_count) {
    rooms left;
    *log_count = 0;
    if (!measure_rooms(self, &left)) {
        return NEARPATH_OK;
    }
    uint32_t count = self->problem->vertex_count;
    np_scratch scratch = {.run = run};
    np_rooted_tree tree;
    np_rooted_tree_allocate(&tree, count, &scratch);
    np_length *cost = np_scratch_array(&scratch, count, sizeof *cost);
    nearpath_status status = cost ? np_run_spend(run, NP_COST_TREE_PASS * self->problem->edge_count)
                                  : np_run_refused(run);
    if (!status) {
        np_root_tree(&tree, &self->optimum.optimiser.graph, self->optimum.chosen);
        find_exchanges(self, &left, &tree, cost);
        status = np_sort_lengths(cost, count, run, tree.order);
    }
    if (!status) {
        *log_count = count_subsets(cost, tree.order, count);
    }
    np_scratch_release(&scratch);
    return status;
}
