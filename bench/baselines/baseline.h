/* Three plain ways to count the paths within a limit, for the benchmark to compare with.
 *
 * They share nothing with the library, and read what graphs.py writes: whole weights, and edges
 * that lead upward from vertex 0 to the highest one. Counts are doubles. */
#ifndef BASELINE_H
#define BASELINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct arc {
    uint32_t from, to;
    int64_t weight;
} arc;

typedef struct vertex {
    size_t first_arc, arc_count; /* the arcs that enter it */
    size_t uses_left;
    size_t depth;
    int64_t shortest, longest; /* from the source */
    int64_t remaining;         /* the shortest way on to the target */
    void *table;               /* the method's own, freed after its last use */
    size_t size;
} vertex;

typedef struct dag {
    size_t vertex_count, arc_count;
    vertex *vertices;
    arc *arcs;
    int64_t limit;
    double eps;
} dag;

typedef struct bounds {
    double lower, upper;
} bounds;

/* Like realloc, but ends the program with "out of memory". */
void *resize(void *block, size_t count, size_t size);

/* Calls `fill` on each vertex after the source, in order, and returns the target. */
const vertex *sweep(dag *graph, void (*fill)(const dag *, vertex *));

bounds count_paper(dag *graph);
bounds count_staircase(dag *graph);
bounds count_dense(dag *graph);

/* A place in a predecessor's sorted table. A heap of them merges the tables by length. */
typedef struct cursor {
    int64_t length, weight;
    const vertex *from;
    size_t index;
    double count; /* of the entries before `index` */
} cursor;

static inline void sift_down(cursor *heap, size_t size, size_t place) {
    for (size_t child; (child = 2 * place + 1) < size; place = child) {
        child += child + 1 < size && heap[child + 1].length < heap[child].length;
        if (heap[place].length <= heap[child].length) {
            return;
        }
        cursor held = heap[place];
        heap[place] = heap[child];
        heap[child] = held;
    }
}

/* A heap over the tables that enter `head`, each of which starts with its least length. */
cursor *open_merge(const dag *graph, const vertex *head, size_t *size);

#endif
