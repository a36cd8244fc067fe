/* baseline paper|staircase|dense FILE LIMIT EPS: prints the bounds as one JSON object. */
#include "baseline.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FAR (INT64_MAX / 4)

static _Noreturn void stop(const char *cause) {
    (void)fprintf(stderr, "baseline: %s\n", cause);
    exit(1);
}

void *resize(void *block, size_t count, size_t size) {
    void *resized = count < SIZE_MAX / size ? realloc(block, (count + 1) * size) : NULL;
    if (!resized) {
        stop("out of memory");
    }
    return resized;
}

static arc *read_arcs(FILE *file, dag *graph) {
    size_t capacity = 1024;
    arc *arcs = resize(NULL, capacity, sizeof *arcs);
    for (char line[256]; fgets(line, sizeof line, file);) {
        char *rest = line;
        long long from = strtoll(rest, &rest, 10), to = strtoll(rest, &rest, 10);
        long long weight = strtoll(rest, &rest, 10);
        if (*rest != '\n' || from < 0 || from >= to || to >= UINT32_MAX) {
            stop("expected lines of three whole numbers, the first below the second");
        }
        if (graph->arc_count == capacity) {
            arcs = resize(arcs, capacity *= 2, sizeof *arcs);
        }
        arcs[graph->arc_count++] = (arc){(uint32_t)from, (uint32_t)to, weight};
        if ((size_t)to >= graph->vertex_count) {
            graph->vertex_count = (size_t)to + 1;
        }
    }
    return arcs;
}

static void group_by_head(dag *graph, const arc *arcs) {
    vertex *vertices = graph->vertices = resize(NULL, graph->vertex_count, sizeof *vertices);
    for (size_t index = 0; index <= graph->vertex_count; index++) {
        vertices[index] = (vertex){.shortest = FAR, .longest = -FAR, .remaining = FAR};
    }
    for (size_t index = 0; index < graph->arc_count; index++) {
        vertices[arcs[index].from].uses_left++;
        vertices[arcs[index].to + 1].first_arc++;
    }
    for (size_t index = 1; index < graph->vertex_count; index++) {
        vertices[index].first_arc += vertices[index - 1].first_arc;
    }
    graph->arcs = resize(NULL, graph->arc_count, sizeof *arcs);
    memset(graph->arcs, 0, graph->arc_count * sizeof *arcs);
    for (size_t index = 0; index < graph->arc_count; index++) {
        vertex *head = &vertices[arcs[index].to];
        graph->arcs[head->first_arc + head->arc_count++] = arcs[index];
    }
}

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

static void find_distances(dag *graph) {
    vertex *vertices = graph->vertices;
    vertices[0].shortest = vertices[0].longest = vertices[graph->vertex_count - 1].remaining = 0;
    for (const arc *edge = graph->arcs; edge < graph->arcs + graph->arc_count; edge++) {
        vertex *tail = &vertices[edge->from], *head = &vertices[edge->to];
        head->shortest = least(head->shortest, tail->shortest + edge->weight);
        head->longest = -least(-head->longest, -tail->longest - edge->weight);
        head->depth = tail->depth < head->depth ? head->depth : tail->depth + 1;
    }
    for (size_t index = graph->arc_count; index-- > 0;) {
        const arc *edge = &graph->arcs[index];
        vertex *tail = &vertices[edge->from];
        tail->remaining = least(tail->remaining, vertices[edge->to].remaining + edge->weight);
    }
}

const vertex *sweep(dag *graph, void (*fill)(const dag *, vertex *)) {
    for (size_t index = 1; index < graph->vertex_count; index++) {
        vertex *head = &graph->vertices[index];
        fill(graph, head);
        for (size_t entry = 0; entry < head->arc_count; entry++) {
            vertex *tail = &graph->vertices[graph->arcs[head->first_arc + entry].from];
            if (--tail->uses_left == 0) {
                free(tail->table);
                tail->table = NULL;
            }
        }
    }
    return &graph->vertices[graph->vertex_count - 1];
}

cursor *open_merge(const dag *graph, const vertex *head, size_t *size) {
    cursor *heap = resize(NULL, head->arc_count, sizeof *heap);
    *size = 0;
    for (size_t entry = 0; entry < head->arc_count; entry++) {
        const arc *edge = &graph->arcs[head->first_arc + entry];
        const vertex *tail = &graph->vertices[edge->from];
        if (tail->size > 0) {
            int64_t length = *(const int64_t *)tail->table + edge->weight;
            heap[(*size)++] = (cursor){.length = length, .weight = edge->weight, .from = tail};
        }
    }
    for (size_t place = *size / 2; place-- > 0;) {
        sift_down(heap, *size, place);
    }
    return heap;
}

int main(int count, char **arguments) {
    FILE *file = count == 5 ? fopen(arguments[2], "r") : NULL;
    if (!file) {
        stop("usage: baseline paper|staircase|dense FILE LIMIT EPS");
    }
    dag graph = {.limit = strtoll(arguments[3], NULL, 10), .eps = strtod(arguments[4], NULL)};
    arc *arcs = read_arcs(file, &graph);
    (void)fclose(file);
    if (graph.arc_count == 0) {
        stop("the graph has no edges");
    }
    group_by_head(&graph, arcs);
    free(arcs);
    find_distances(&graph);
    bounds found = strcmp(arguments[1], "paper") == 0   ? count_paper(&graph)
                   : strcmp(arguments[1], "dense") == 0 ? count_dense(&graph)
                                                        : count_staircase(&graph);
    if (!isfinite(found.upper)) {
        stop("overflow");
    }
    /* None of the three tracks its rounding; this is ample for graphs that they can finish. */
    printf("{\"lower\": \"%.12g\", \"upper\": \"%.12g\"}\n", found.lower * (1 - 1e-9),
           found.upper * (1 + 1e-9));
    return 0;
}
