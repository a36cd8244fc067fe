/* The textbook table: for each vertex, the number of paths of each whole length, in doubles. A
 * table runs from the vertex's shortest length to the last from which the limit can be met. */
#include "baseline.h"

#include <string.h>

/* The library picks its vector instructions at run time, so this loop may as well. */
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
add_shifted(double *restrict sum, const double *restrict term, size_t count) {
    for (size_t index = 0; index < count; index++) {
        sum[index] += term[index];
    }
}

static void fill(const dag *graph, vertex *head) {
    int64_t last = graph->limit - head->remaining;
    last = last < head->longest ? last : head->longest;
    if (last < head->shortest) {
        return;
    }
    head->size = (size_t)(last - head->shortest) + 1;
    double *table = head->table = resize(NULL, head->size, sizeof *table);
    memset(table, 0, head->size * sizeof *table);
    for (size_t entry = 0; entry < head->arc_count; entry++) {
        const arc *edge = &graph->arcs[head->first_arc + entry];
        const vertex *tail = &graph->vertices[edge->from];
        size_t shift = (size_t)(tail->shortest + edge->weight - head->shortest);
        if (shift < head->size) {
            size_t room = head->size - shift;
            add_shifted(table + shift, tail->table, tail->size < room ? tail->size : room);
        }
    }
}

bounds count_dense(dag *graph) {
    double *start = resize(NULL, 1, sizeof *start);
    *start = 1;
    graph->vertices->table = start;
    graph->vertices->size = 1;
    const vertex *target = sweep(graph, fill);
    double count = 0;
    for (size_t index = 0; index < target->size; index++) {
        count += ((const double *)target->table)[index];
    }
    return (bounds){count, count};
}
