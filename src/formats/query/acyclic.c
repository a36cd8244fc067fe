#include "formats/query/acyclic.h"

/* Edges are linked by their ids plus 1, so that 0 ends a list. */
typedef struct node {
    uint32_t waiting, last_out;
} node;

/* Kahn's method; returns how many vertices it can put in order. */
static size_t count_sorted(const nearpath_graph *graph, node *nodes, uint32_t *previous_out,
                           nearpath_id *order) {
    nearpath_id from = 0;
    nearpath_id to = 0;
    for (nearpath_id edge = 0; nearpath_graph_edge(graph, edge, &from, &to); edge++) {
        previous_out[edge] = nodes[from].last_out;
        nodes[from].last_out = edge + 1;
        nodes[to].waiting++;
    }
    size_t count = 0;
    for (nearpath_id vertex = 0; vertex < nearpath_graph_vertex_count(graph); vertex++) {
        if (nodes[vertex].waiting == 0) {
            order[count++] = vertex;
        }
    }
    for (size_t next = 0; next < count; next++) {
        for (uint32_t link = nodes[order[next]].last_out; link; link = previous_out[link - 1]) {
            (void)nearpath_graph_edge(graph, link - 1, &from, &to);
            if (--nodes[to].waiting == 0) {
                order[count++] = to;
            }
        }
    }
    return count;
}

nearpath_status np_is_acyclic(const nearpath_graph *graph, np_run *run, bool *acyclic) {
    size_t vertex_count = nearpath_graph_vertex_count(graph);
    node *nodes = np_run_zeroed(run, vertex_count, sizeof *nodes);
    uint32_t *previous_out = np_run_array(run, nearpath_graph_edge_count(graph), sizeof(uint32_t));
    nearpath_id *order = np_run_array(run, vertex_count, sizeof *order);
    bool granted = nodes && previous_out && order;
    *acyclic = granted && count_sorted(graph, nodes, previous_out, order) == vertex_count;
    np_run_free(run, nodes);
    np_run_free(run, previous_out);
    np_run_free(run, order);
    return granted ? np_run_spend(run, 0) : np_run_refused(run);
}
