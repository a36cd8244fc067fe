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

/* Turns the cycle through `start` round, and returns its length and, in `start`, its least vertex.
 */
static size_t reverse(uint32_t *link, uint32_t *start) {
    uint32_t first = *start;
    uint32_t behind = first;
    uint32_t vertex = link[first];
    size_t length = 0;
    do {
        uint32_t ahead = link[vertex];
        link[vertex] = behind;
        *start = vertex < *start ? vertex : *start;
        behind = vertex;
        vertex = ahead;
        length++;
    } while (behind != first);
    return length;
}

nearpath_status np_refuse_cycle(const nearpath_graph *graph, const bool *alive,
                                const uint32_t *waiting, np_run *run) {
    uint32_t *link = np_run_zeroed(run, graph->vertex_count, sizeof *link);
    if (!link) {
        return np_run_refused(run);
    }
    /* Every waiting vertex waits for another, so a long enough walk back ends on a cycle. */
    uint32_t start = 0;
    for (uint32_t edge = graph->edge_count; edge-- > 0;) {
        if (alive[edge] && waiting[graph->tail[edge]] && waiting[graph->head[edge]]) {
            start = graph->head[edge];
            link[start] = graph->tail[edge];
        }
    }
    for (uint32_t step = 0; step < graph->vertex_count; step++) {
        start = link[start];
    }
    size_t length = reverse(link, &start);
    char text[900] = "";
    uint32_t vertex = start;
    for (size_t i = 0; i < length && i < MOST_SHOWN; i++, vertex = link[vertex]) {
        append_vertex(graph, vertex, i ? " -> " : "", text, sizeof text);
    }
    append_vertex(graph, start, length > MOST_SHOWN ? " -> ... -> " : " -> ", text, sizeof text);
    np_run_free(run, link);
    return NP_FAIL(run->error, NEARPATH_CYCLE, "the graph has a cycle of %zu edge%s: %s", length,
                   length == 1 ? "" : "s", text);
}
