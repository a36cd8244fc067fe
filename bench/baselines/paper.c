/* The paper's tau' as printed: for each vertex and each k, the least length that admits q^k paths,
 * where q = (1 + eps)^(1 / (n + 1)), by the greedy merge of its running-time proof. In its favour,
 * the infinite entries past a vertex's own number of paths are neither stored nor visited. */
#include "baseline.h"

#include <math.h>
#include <stdlib.h>

static double ratio(const dag *graph) {
    return pow(1 + graph->eps, 1 / ((double)graph->vertex_count + 1));
}

static void fill(const dag *graph, vertex *head) {
    size_t live = 0, size = 0, capacity = 1024;
    cursor *heap = open_merge(graph, head, &live);
    int64_t *table = resize(NULL, capacity, sizeof *table);
    double q = ratio(graph), sum = 0, previous_power = 1 / q;
    while (live > 0) {
        double power = heap->index == 0 ? 1 : heap->count * q;
        sum += power - heap->count;
        heap->count = power;
        while (sum > previous_power) {
            if (size == capacity) {
                table = resize(table, capacity *= 2, sizeof *table);
            }
            previous_power = size == 0 ? 1 : previous_power * q;
            table[size++] = heap->length;
        }
        if (++heap->index < heap->from->size) {
            heap->length = ((const int64_t *)heap->from->table)[heap->index] + heap->weight;
        } else {
            *heap = heap[--live];
        }
        sift_down(heap, live, 0);
    }
    free(heap);
    head->table = table;
    head->size = size;
}

bounds count_paper(dag *graph) {
    int64_t *start = resize(NULL, 1, sizeof *start);
    *start = 0;
    graph->vertices->table = start;
    graph->vertices->size = 1;
    const vertex *target = sweep(graph, fill);
    size_t admitted = 0;
    while (admitted < target->size && ((const int64_t *)target->table)[admitted] <= graph->limit) {
        admitted++;
    }
    /* With k = admitted - 1, the paper puts the count between q^(k - n) and q^(k + 1). */
    double upper = admitted ? pow(ratio(graph), (double)admitted) : 0;
    return (bounds){upper / (1 + graph->eps), upper};
}
