/* Spells out a cycle. */
#include <stdio.h>
#include <string.h>

#include "graph/layout.h"

enum { MOST_SHOWN = 12 };

static void append_vertex(const nearpath_graph *graph, uint32_t vertex, const char *before,
                          char *text, size_t size) {
    size_t used = strlen(text);
    const char *name = nearpath_graph_name(graph, vertex);
    if (name) {
        (void)snprintf(text + used, size - used, "%s%.60s", before, name);
    } else {
        (void)snprintf(text + used, size - used, "%s#%u", before, vertex);
    }
}

/* Turns round the cycle through `first`. */
static void reverse(uint32_t *link, uint32_t first) {
    uint32_t behind = first;
    uint32_t vertex = link[first];
    do {
        uint32_t ahead = link[vertex];
        link[vertex] = behind;
        behind = vertex;
        vertex = ahead;
    } while (behind != first);
}

/* Each vertex `among` has an edge from another of them, or to one if `forward`. So a long enough
 * walk ends on a cycle, which is told from its least vertex. `alive` is NULL for all edges. */
static nearpath_status refuse(const nearpath_graph *graph, const bool *alive, const uint32_t *among,
                              bool forward, const char *consequence, np_run *run) {
    uint32_t *link = np_run_zeroed(run, graph->vertex_count, sizeof *link);
    if (!link) {
        return np_run_refused(run);
    }
    const uint32_t *near = forward ? graph->tail : graph->head;
    const uint32_t *far = forward ? graph->head : graph->tail;
    uint32_t start = 0;
    for (uint32_t edge = graph->edge_count; edge-- > 0;) {
        if ((!alive || alive[edge]) && among[near[edge]] && among[far[edge]]) {
            start = near[edge];
            link[start] = far[edge];
        }
    }
    for (uint32_t step = 0; step < graph->vertex_count; step++) {
        start = link[start];
    }
    if (!forward) {
        reverse(link, start);
    }
    size_t length = 1;
    for (uint32_t first = start, vertex = link[first]; vertex != first; vertex = link[vertex]) {
        start = vertex < start ? vertex : start;
        length++;
    }
    char text[900] = "";
    uint32_t vertex = start;
    for (size_t i = 0; i < length && i < MOST_SHOWN; i++, vertex = link[vertex]) {
        append_vertex(graph, vertex, i ? " -> " : "", text, sizeof text);
    }
    append_vertex(graph, start, length > MOST_SHOWN ? " -> ... -> " : " -> ", text, sizeof text);
    np_run_free(run, link);
    return NP_FAIL(run->error, NEARPATH_CYCLE, "the graph has a cycle of %zu edge%s: %s%s", length,
                   length == 1 ? "" : "s", text, consequence);
}

nearpath_status np_refuse_cycle(const nearpath_graph *graph, const bool *alive,
                                const uint32_t *waiting, np_run *run) {
    return refuse(graph, alive, waiting, false, "", run);
}

nearpath_status np_refuse_hidden(const nearpath_graph *graph, const uint32_t *hidden,
                                 nearpath_role role, np_run *run) {
    bool forward = role == NEARPATH_TARGET;
    return refuse(graph, NULL, hidden, forward,
                  forward ? "; it leads to no default target, so name the targets or break it"
                          : "; no default source leads to it, so name the sources or break it",
                  run);
}
