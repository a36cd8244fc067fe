#include "structures/simple_paths/digraph.h"

#include <string.h>

#include "engines/ranking/queue.h"
#include "structures/simple_paths/costs.h"

bool np_arc_lists_make(uint32_t node_count, uint32_t arc_count, const uint32_t *own,
                       const uint32_t *other, const bool *keep, np_run *run, np_arc_lists *lists) {
    uint32_t *first = np_run_zeroed(run, (size_t)node_count + 2, sizeof *first);
    *lists = (np_arc_lists){node_count, first, np_run_array(run, arc_count, sizeof *first), other};
    if (!first || !lists->arc) {
        return false;
    }
    for (uint32_t arc = 0; arc < arc_count; arc++) {
        first[(size_t)own[arc] + 2] += !keep || keep[arc];
    }
    for (size_t node = 0; node < node_count; node++) {
        first[node + 2] += first[node + 1];
    }
    for (uint32_t arc = 0; arc < arc_count; arc++) {
        if (!keep || keep[arc]) {
            lists->arc[first[own[arc] + 1]++] = arc;
        }
    }
    return true;
}

void np_arc_lists_release(np_arc_lists *lists, np_run *run) {
    np_run_free(run, lists->first);
    np_run_free(run, lists->arc);
    *lists = (np_arc_lists){0};
}

static double scan_work(const np_arc_lists *lists) {
    return NP_COST_SCAN_ARC * ((double)lists->node_count + lists->first[lists->node_count]);
}

/* The stack grows down from the end of `order`, while the nodes that are left fill its start. */
nearpath_status np_postorder(const np_arc_lists *lists, uint32_t start, np_run *run,
                             uint32_t *order, uint32_t *count) {
    uint32_t *cursor = np_run_array(run, lists->node_count, sizeof *cursor);
    *count = 0;
    if (!cursor) {
        return np_run_refused(run);
    }
    memset(cursor, 0xff, lists->node_count * sizeof *cursor);
    uint32_t top = lists->node_count - 1;
    order[top] = start;
    cursor[start] = lists->first[start];
    while (top < lists->node_count) {
        uint32_t node = order[top];
        if (cursor[node] == lists->first[node + 1]) {
            order[(*count)++] = node;
            top++;
            continue;
        }
        uint32_t next = lists->other[lists->arc[cursor[node]++]];
        if (cursor[next] == NP_NOWHERE) {
            cursor[next] = lists->first[next];
            order[--top] = next;
        }
    }
    np_run_free(run, cursor);
    return np_run_spend(run, 2 * scan_work(lists));
}

static void plant(np_shortest_tree tree, uint32_t node_count, uint32_t start) {
    for (uint32_t node = 0; node < node_count; node++) {
        tree.distance[node] = NP_LENGTH_FAR;
        tree.arc[node] = NP_NOWHERE;
    }
    tree.distance[start] = 0;
}

nearpath_status np_dijkstra(const np_arc_lists *lists, const np_length *weight, uint32_t start,
                            np_length reach, np_run *run, np_shortest_tree tree) {
    plant(tree, lists->node_count, start);
    np_queue queue = {0};
    bool room = np_queue_push(&queue, run, (np_candidate){.place = start});
    nearpath_status status = np_run_spend(run, scan_work(lists));
    while (room && !status && queue.count > 0) {
        np_candidate nearest = np_queue_pop(&queue);
        uint32_t node = nearest.place;
        uint32_t end = nearest.length > tree.distance[node] ? 0 : lists->first[node + 1];
        for (uint32_t i = lists->first[node]; room && i < end; i++) {
            uint32_t arc = lists->arc[i];
            uint32_t next = lists->other[arc];
            np_length length = nearest.length + weight[arc];
            if (length < tree.distance[next] && length <= reach) {
                tree.distance[next] = length;
                tree.arc[next] = arc;
                room = np_queue_push(&queue, run, (np_candidate){.length = length, .place = next});
            }
        }
        status = np_run_spend(run, NP_COST_HEAP_NODE);
    }
    np_run_free(run, queue.items);
    return room ? status : np_run_refused(run);
}

/* Whether any distance fell. */
static bool relax_all(const np_arc_lists *lists, const np_length *weight, const uint32_t *order,
                      uint32_t count, np_shortest_tree tree) {
    bool fell = false;
    for (uint32_t place = count; place-- > 0;) {
        uint32_t node = order[place];
        for (uint32_t i = lists->first[node]; i < lists->first[node + 1]; i++) {
            uint32_t arc = lists->arc[i];
            np_length length = tree.distance[node] + weight[arc];
            if (length < tree.distance[lists->other[arc]]) {
                tree.distance[lists->other[arc]] = length;
                tree.arc[lists->other[arc]] = arc;
                fell = true;
            }
        }
    }
    return fell;
}

/* Follows the tree's arcs from each node in turn, and marks the way with that node. */
static bool has_cycle(np_shortest_tree tree, const uint32_t *own, uint32_t node_count,
                      uint32_t *mark) {
    memset(mark, 0xff, node_count * sizeof *mark);
    for (uint32_t origin = 0; origin < node_count; origin++) {
        uint32_t node = origin;
        for (; tree.arc[node] != NP_NOWHERE && mark[node] == NP_NOWHERE;
             node = own[tree.arc[node]]) {
            mark[node] = origin;
        }
        if (mark[node] == origin) {
            return true;
        }
    }
    return false;
}

/* A cycle among the tree's arcs is negative. Without one, each distance is at least the length of a
 * simple path, so nothing overflows. In reverse postorder one sweep settles a graph without cycles.
 */
nearpath_status np_bellman_ford(const np_arc_lists *lists, const uint32_t *own,
                                const np_length *weight, uint32_t start, np_run *run,
                                np_shortest_tree tree, bool *negative_cycle) {
    uint32_t *order = np_run_array(run, lists->node_count, 2 * sizeof *order);
    if (!order) {
        return np_run_refused(run);
    }
    uint32_t count = 0;
    nearpath_status status = np_postorder(lists, start, run, order, &count);
    plant(tree, lists->node_count, start);
    *negative_cycle = false;
    while (!status && !*negative_cycle && relax_all(lists, weight, order, count, tree)) {
        *negative_cycle = has_cycle(tree, own, lists->node_count, order + lists->node_count);
        status = np_run_spend(run, 2 * scan_work(lists));
    }
    np_run_free(run, order);
    return status;
}
