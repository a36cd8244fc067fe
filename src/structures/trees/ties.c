/* A best tree has only edges of reduced cost 0.
 *
 * Undirected, it is any choice of a spanning tree for each component of each of Kruskal's classes
 * of equal weight, with the lighter classes contracted. Those components are glued at one vertex.
 *
 * Directed, it must also enter each cycle of positive dual only once. Every arborescence enters it
 * at least once, so an arc's grade is the number of such cycles that it enters. */
#include "structures/trees/ties.h"

#include "structures/trees/extremes.h"

static nearpath_status keep_tight_edges(const np_problem *problem, const np_length *cost,
                                        np_scratch *scratch, np_ties *ties) {
    uint32_t count = 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        count += cost[edge] == 0;
    }
    np_problem *network = &ties->network;
    *network = *problem;
    network->criterion_count = network->edge_count = 0;
    network->cache = NULL;
    ties->edges = np_scratch_array(scratch, count, sizeof(uint32_t));
    network->tail = np_scratch_array(scratch, count, sizeof(uint32_t));
    network->head = np_scratch_array(scratch, count, sizeof(uint32_t));
    network->origin = np_scratch_array(scratch, count, sizeof(uint32_t));
    network->mass = problem->mass ? np_scratch_array(scratch, count, sizeof(double)) : NULL;
    for (uint32_t edge = 0; !scratch->refused && edge < problem->edge_count; edge++) {
        if (cost[edge] == 0) {
            uint32_t place = network->edge_count++;
            ties->edges[place] = edge;
            network->tail[place] = problem->tail[edge];
            network->head[place] = problem->head[edge];
            network->origin[place] = problem->origin[edge];
            if (network->mass) {
                network->mass[place] = problem->mass[edge];
            }
        }
    }
    return np_scratch_status(scratch);
}

/* Each join of Kruskal's algorithm ends one representative, which becomes a vertex of its class and
 * is numbered by the time. One that outlives its class becomes the common vertex. That is 1, whose
 * number is free because edge 0 is joined first, in a class of its own. */
static void glue_classes(const np_optimiser *optimiser, uint32_t *class_start, np_ties *ties) {
    np_problem *network = &ties->network;
    const np_length *weight = optimiser->weight;
    const uint32_t *joined = optimiser->joined;
    const np_link *links = optimiser->links;
    for (uint32_t time = 1; time + 1 < network->vertex_count; time++) {
        bool same = weight[joined[time]] == weight[joined[time - 1]];
        class_start[time] = same ? class_start[time - 1] : time;
    }
    for (uint32_t place = 1; place < network->edge_count; place++) {
        uint32_t *ends[2] = {&network->tail[place], &network->head[place]};
        uint32_t start = class_start[np_meeting_time(links, *ends[0], *ends[1])];
        for (int i = 0; i < 2; i++) {
            uint32_t time = links[np_set_before(links, *ends[i], start)].time;
            *ends[i] = time != NP_NO_INDEX && class_start[time] == start ? time + 1 : 1;
        }
    }
    network->head[0] = 1;
}

static nearpath_status grade_arcs(const np_optimiser *optimiser, np_length *entered,
                                  np_scratch *own, np_scratch *scratch, np_ties *ties) {
    np_length *counted = np_scratch_array(own, optimiser->node_count, sizeof *counted);
    int64_t *grades =
        counted ? np_scratch_array(scratch, ties->network.edge_count, sizeof *grades) : NULL;
    if (!grades) {
        return np_run_refused(scratch->run);
    }
    for (uint32_t node = optimiser->graph.vertex_count; node < optimiser->node_count; node++) {
        counted[node] = optimiser->nodes[node].dual > 0;
        ties->grades = counted[node] ? grades : ties->grades;
    }
    np_sum_entered(optimiser, counted, entered);
    for (uint32_t place = 0; place < ties->network.edge_count; place++) {
        grades[place] = (int64_t)entered[ties->edges[place]];
    }
    return NEARPATH_OK;
}

/* Edge 0 is in every tree, so it may be made the lightest. Returns by how much. */
static np_length copy_weights(const np_problem *problem, np_length *weight) {
    np_length least = 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        weight[edge] = np_problem_weight(problem, 0, edge);
        least = np_length_min(least, weight[edge]);
    }
    weight[0] = least - 1;
    return np_problem_weight(problem, 0, 0) - weight[0];
}

static nearpath_status find(const np_problem *problem, np_scratch *own, np_scratch *scratch,
                            np_ties *ties) {
    np_length *weight = np_scratch_array(own, problem->edge_count, sizeof *weight);
    np_length *cost = np_scratch_array(own, problem->edge_count, sizeof *cost);
    uint32_t *class_start = np_scratch_array(own, problem->vertex_count, sizeof *class_start);
    if (own->refused) {
        return np_run_refused(own->run);
    }
    np_length lowered = copy_weights(problem, weight);
    np_optimum optimum;
    nearpath_status status = np_optimum_find(problem, weight, own, &optimum);
    if (status || optimum.sum + lowered != problem->criteria[0].base) {
        return status;
    }
    status = np_reduced_costs(&optimum.optimiser, own->run, cost);
    if (status || (status = keep_tight_edges(problem, cost, scratch, ties))) {
        return status;
    }
    if (np_is_directed(problem->structure)) {
        return grade_arcs(&optimum.optimiser, cost, own, scratch, ties);
    }
    glue_classes(&optimum.optimiser, class_start, ties);
    return NEARPATH_OK;
}

nearpath_status np_ties_find(const np_problem *problem, np_scratch *scratch, np_ties *ties) {
    *ties = (np_ties){0};
    np_scratch own = {.run = scratch->run};
    nearpath_status status = find(problem, &own, scratch, ties);
    np_scratch_release(&own);
    return status;
}
