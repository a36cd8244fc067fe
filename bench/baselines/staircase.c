/* A plain staircase: each vertex has a sorted list of (length, running count). Merge the shifted
 * lists of its predecessors, stop at the length from which the limit cannot be met, and keep a step
 * only where the count has grown by the factor (1 + eps)^(1 / depth). */
#include "baseline.h"

#include <math.h>
#include <stdlib.h>

typedef struct step {
    int64_t length;
    double count;
} step;

static void fill(const dag *graph, vertex *head) {
    size_t live = 0, size = 0, capacity = 1024;
    cursor *heap = open_merge(graph, head, &live);
    step *steps = resize(NULL, capacity, sizeof *steps);
    double depth = (double)graph->vertices[graph->vertex_count - 1].depth;
    double q = pow(1 + graph->eps, 1 / depth), sum = 0, wanted = 0;
    while (live > 0 && heap->length <= graph->limit - head->remaining) {
        const step *from = heap->from->table;
        sum += from[heap->index].count - heap->count;
        heap->count = from[heap->index].count;
        if (sum > wanted) {
            size -= size > 0 && steps[size - 1].length == heap->length;
            if (size == capacity) {
                steps = resize(steps, capacity *= 2, sizeof *steps);
            }
            steps[size++] = (step){heap->length, sum};
            wanted = sum * q;
        }
        if (++heap->index < heap->from->size) {
            heap->length = from[heap->index].length + heap->weight;
        } else {
            *heap = heap[--live];
        }
        sift_down(heap, live, 0);
    }
    free(heap);
    head->table = resize(steps, size, sizeof *steps);
    head->size = size;
}

bounds count_staircase(dag *graph) {
    step *start = resize(NULL, 1, sizeof *start);
    *start = (step){0, 1};
    graph->vertices->table = start;
    graph->vertices->size = 1;
    const vertex *target = sweep(graph, fill);
    double lower = target->size ? ((const step *)target->table)[target->size - 1].count : 0;
    return (bounds){lower, lower * (1 + graph->eps)};
}
