/* The blocks are the biconnected components. In a directed graph an arc between two strong
 * components closes no cycle, so its tail is first moved to the root, which parts those too. */
#include "structures/trees/blocks.h"

#include <string.h>

/* Tarjan's search, which finds either kind of component. The arrays are by vertex. */
typedef struct components {
    uint32_t count;
    uint32_t *number, *component; /* a number is a place in the preorder, from 1 */
    uint32_t *low, *parent, *stack;
    size_t *cursor;
    uint32_t numbered, stacked;
} components;

static void enter(components *self, const np_adjacency *adjacency, uint32_t vertex,
                  uint32_t parent) {
    self->low[vertex] = self->number[vertex] = ++self->numbered;
    self->parent[vertex] = parent;
    self->cursor[vertex] = adjacency->first[vertex];
    self->stack[self->stacked++] = vertex;
}

/* A vertex is given the biconnected component of the edge from its parent. */
static void leave(components *self, uint32_t vertex, bool biconnected) {
    uint32_t parent = self->parent[vertex];
    if (self->low[vertex] < self->number[biconnected ? parent : vertex]) {
        self->low[parent] =
            self->low[vertex] < self->low[parent] ? self->low[vertex] : self->low[parent];
        return;
    }
    while (self->component[vertex] == NP_NO_INDEX) {
        self->component[self->stack[--self->stacked]] = self->count;
    }
    self->count++;
}

static void search(components *self, const np_multigraph *graph, const np_adjacency *adjacency,
                   bool biconnected) {
    memset(self->number, 0, graph->vertex_count * sizeof *self->number);
    memset(self->component, 0xff, graph->vertex_count * sizeof *self->component);
    self->count = self->numbered = self->stacked = 0;
    enter(self, adjacency, 0, 0);
    for (uint32_t vertex = 0; vertex != 0 || self->cursor[0] < adjacency->first[1];) {
        if (self->cursor[vertex] == adjacency->first[vertex + 1]) {
            leave(self, vertex, biconnected);
            vertex = self->parent[vertex];
            continue;
        }
        uint32_t next = np_other_end(graph, adjacency->edges[self->cursor[vertex]++], vertex);
        if (self->number[next] == 0) {
            enter(self, adjacency, next, vertex);
            vertex = next;
        } else if (self->component[next] == NP_NO_INDEX && self->number[next] < self->low[vertex]) {
            self->low[vertex] = self->number[next];
        }
    }
}

static nearpath_status find_components(components *self, const np_multigraph *graph,
                                       bool biconnected, np_run *run) {
    np_scratch scratch = {.run = run};
    np_adjacency adjacency;
    nearpath_status status = np_adjacency_make(graph, biconnected, &scratch, &adjacency);
    if (!status) {
        search(self, graph, &adjacency, biconnected);
    }
    np_scratch_release(&scratch);
    return status;
}

/* An edge is in the block of its later end. An arc is of no use if it leaves that for its root. */
static void assign_edges(const components *found, const np_multigraph *graph, uint32_t *block) {
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        uint32_t tail = graph->tail[edge];
        uint32_t head = graph->head[edge];
        uint32_t later = found->component[found->number[tail] > found->number[head] ? tail : head];
        block[edge] = graph->directed && later != found->component[head] ? found->count : later;
    }
}

static nearpath_status gather(components *found, const np_multigraph *graph, uint32_t *block,
                              np_scratch *scratch, np_blocks *blocks) {
    assign_edges(found, graph, block);
    blocks->count = found->count;
    blocks->vertex_counts = np_scratch_array(scratch, found->count, sizeof(uint32_t));
    blocks->tail = np_scratch_array(scratch, graph->edge_count, sizeof(uint32_t));
    blocks->head = np_scratch_array(scratch, graph->edge_count, sizeof(uint32_t));
    np_multigraph membership = {true, found->count + 1, graph->edge_count, block, block};
    nearpath_status status = np_adjacency_make(&membership, false, scratch, &blocks->members);
    if (status) {
        return status;
    }
    for (uint32_t index = 0; index < found->count; index++) {
        blocks->vertex_counts[index] = 1;
    }
    uint32_t *place = found->low;
    for (uint32_t vertex = 1; vertex < graph->vertex_count; vertex++) {
        place[vertex] = blocks->vertex_counts[found->component[vertex]]++;
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        uint32_t edge = blocks->members.edges[i];
        uint32_t tail = graph->tail[edge];
        uint32_t head = graph->head[edge];
        blocks->tail[i] = found->component[tail] == block[edge] ? place[tail] : 0;
        blocks->head[i] = found->component[head] == block[edge] ? place[head] : 0;
    }
    return NEARPATH_OK;
}

nearpath_status np_blocks_find(np_multigraph graph, np_scratch *scratch, np_blocks *blocks) {
    np_run *run = scratch->run;
    np_scratch own = {.run = run};
    components found = {0};
    uint32_t **arrays[] = {&found.number, &found.component, &found.low, &found.parent,
                           &found.stack};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        *arrays[i] = np_scratch_array(&own, graph.vertex_count, sizeof(uint32_t));
    }
    found.cursor = np_scratch_array(&own, graph.vertex_count, sizeof(size_t));
    uint32_t *block = np_scratch_array(&own, graph.edge_count, sizeof *block);
    uint32_t *tail = np_scratch_array(&own, graph.directed ? graph.edge_count : 0, sizeof *tail);
    nearpath_status status = np_scratch_status(&own);
    if (!status && graph.directed && !(status = find_components(&found, &graph, false, run))) {
        for (uint32_t arc = 0; arc < graph.edge_count; arc++) {
            bool inner = found.component[graph.tail[arc]] == found.component[graph.head[arc]];
            tail[arc] = inner ? graph.tail[arc] : 0;
        }
        graph.tail = tail;
    }
    status = status ? status : find_components(&found, &graph, true, run);
    status = status ? status : gather(&found, &graph, block, scratch, blocks);
    np_scratch_release(&own);
    return status;
}
