/* Excesses are rounded down, and so is the slack. The sum of the former is whole and no more than
 * the slack, so it is within the rounded slack too. Whole multiples of such limits add up. */
#include "structures/simple_paths/surrogate.h"

#include "structures/simple_paths/costs.h"

enum { LONE_BITS = 29, COMBINED_BITS = 18 };

/* Far from a power of two, so that other multipliers do not change the number of cells. */
static const double combined_budget = 0x1.8p28;

static int bits_to_drop(np_length slack, int bits) {
    int drop = 0;
    while (slack >> drop >> bits) {
        drop++;
    }
    return drop;
}

static void add_criterion(np_walk_limit *surrogate, const np_corridor *corridor, size_t criterion,
                          int drop, uint32_t factor) {
    const np_excess *excess = &corridor->excess[criterion];
    for (uint32_t arc = 0; arc < corridor->arc_count; arc++) {
        surrogate->weight[arc] += factor * (uint32_t)(excess->of[arc] >> drop);
    }
    surrogate->budget += factor * (uint32_t)(excess->slack >> drop);
}

static void subtract_distances(np_walk_limit *surrogate, const np_corridor *corridor,
                               const uint32_t *tail, const np_length *distance) {
    np_length budget = surrogate->budget - distance[0];
    surrogate->budget = (uint32_t)np_length_max(budget, 0);
    for (uint32_t arc = 0; arc < corridor->arc_count; arc++) {
        np_length after = distance[corridor->head[arc]];
        np_length weight = surrogate->weight[arc] + after - distance[tail[arc]];
        bool affordable = after < NP_LENGTH_FAR && weight <= budget;
        surrogate->weight[arc] = affordable ? (uint32_t)weight : surrogate->budget + 1;
    }
}

/* No path is best by all criteria at once, so their sum can be reduced further. */
static nearpath_status reduce(np_walk_limit *surrogate, const np_corridor *corridor, np_run *run) {
    uint32_t *tail = np_run_array(run, corridor->arc_count, sizeof *tail);
    np_length *weight = np_run_array(run, corridor->arc_count, sizeof *weight);
    np_shortest_tree tree = {np_run_array(run, corridor->node_count, sizeof *tree.distance),
                             np_run_array(run, corridor->node_count, sizeof *tree.arc)};
    bool room = tail && weight && tree.distance && tree.arc;
    for (uint32_t node = 0; room && node < corridor->node_count; node++) {
        for (uint32_t arc = corridor->first[node]; arc < corridor->first[node + 1]; arc++) {
            tail[arc] = node;
            weight[arc] = surrogate->weight[arc];
        }
    }
    np_arc_lists in = {0};
    room = room && np_arc_lists_make(corridor->node_count, corridor->arc_count, corridor->head,
                                     tail, NULL, run, &in);
    nearpath_status status =
        room ? np_dijkstra(&in, weight, corridor->target, NP_LENGTH_FAR, run, tree)
             : np_run_refused(run);
    if (room && !status) {
        subtract_distances(surrogate, corridor, tail, tree.distance);
    }
    np_arc_lists_release(&in, run);
    np_run_free(run, tail);
    np_run_free(run, weight);
    np_run_free(run, tree.distance);
    np_run_free(run, tree.arc);
    return status;
}

nearpath_status np_walk_limit_make(const np_corridor *corridor, const double *multipliers,
                                   np_run *run, np_walk_limit *surrogate) {
    const np_problem *problem = &corridor->problem;
    *surrogate =
        (np_walk_limit){.weight = np_run_zeroed(run, corridor->arc_count, sizeof(uint32_t)),
                        .exact = corridor->via_to_count == 0};
    if (!surrogate->weight) {
        return np_run_refused(run);
    }
    size_t count = 0;
    double sum = 0;
    for (size_t c = 0; c < problem->criterion_count; c++) {
        count += np_limits_walks(corridor, c);
        sum += np_limits_walks(corridor, c) ? multipliers[c] : 0;
    }
    for (size_t c = 0; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        surrogate->exact &= criterion->floor == 0;
        if (!np_limits_walks(corridor, c)) {
            surrogate->exact &= criterion->slack >= criterion->longest;
            continue;
        }
        np_length slack = corridor->excess[c].slack;
        int drop = bits_to_drop(slack, count == 1 ? LONE_BITS : COMBINED_BITS);
        double units = np_length_to_double(np_length_max(slack >> drop, 1));
        double factor = count == 1 ? 1 : combined_budget * multipliers[c] / sum / units;
        add_criterion(surrogate, corridor, c, drop, (uint32_t)factor);
        surrogate->exact &= count == 1 && drop == 0;
    }
    return problem->criterion_count > 1 ? reduce(surrogate, corridor, run)
                                        : np_run_spend(run, NP_COST_SCAN_ARC * corridor->arc_count);
}
