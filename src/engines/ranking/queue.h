/* The paths that a ranking has yet to look at. */
#ifndef NP_ENGINES_RANKING_QUEUE_H
#define NP_ENGINES_RANKING_QUEUE_H

#include "base/run.h"
#include "number/length.h"

/* Something that extends the earlier choice `parent`. The ranking gives `place` and `index` their
 * meaning. */
typedef struct np_candidate {
    np_length length;
    size_t parent;
    uint32_t place, index;
} np_candidate;

/* A binary heap: the shortest first, and among equals the one of the latest parent, so that ties
 * are explored depth first. Starts as {0}; release `items` with np_run_free. */
typedef struct np_queue {
    np_candidate *items;
    size_t count, capacity;
} np_queue;

/* False if memory was refused. */
bool np_queue_push(np_queue *queue, np_run *run, np_candidate candidate);

/* The queue must not be empty. */
np_candidate np_queue_pop(np_queue *queue);

#endif
