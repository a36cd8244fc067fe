#include "engines/ranking/queue.h"

static bool precedes(const np_candidate *a, const np_candidate *b) {
    return a->length < b->length || (a->length == b->length && a->parent > b->parent);
}

static void lift(np_candidate *items, size_t hole, const np_candidate *candidate) {
    while (hole > 0 && precedes(candidate, &items[(hole - 1) / 2])) {
        items[hole] = items[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    items[hole] = *candidate;
}

bool np_queue_push(np_queue *queue, np_run *run, np_candidate candidate) {
    if (queue->count == queue->capacity &&
        !np_run_reserve(run, &queue->items, &queue->capacity, queue->count + 1, sizeof candidate)) {
        return false;
    }
    lift(queue->items, queue->count++, &candidate);
    return true;
}

np_candidate np_queue_pop(np_queue *queue) {
    np_candidate *items = queue->items;
    np_candidate best = items[0];
    np_candidate last = items[--queue->count];
    /* The last item nearly always belongs near the bottom, so sink the hole all the way first. */
    size_t hole = 0;
    for (size_t child = 1; child < queue->count; child = 2 * hole + 1) {
        child += child + 1 < queue->count && precedes(&items[child + 1], &items[child]);
        items[hole] = items[child];
        hole = child;
    }
    lift(items, hole, &last);
    return best;
}
