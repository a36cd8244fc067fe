/* For each vertex, the vertices that a walk can remember there (the neighbourhoods of ng-routes).
 * A walk remembers a vertex that it has visited for as long as every later one can. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_MEMORY_H
#define NP_STRUCTURES_SIMPLE_PATHS_MEMORY_H

#include "structures/simple_paths/corridor.h"

enum { NP_MEMORY_WIDTH = 64 };

typedef struct np_neighbourhood {
    uint32_t count;
    uint32_t vertices[NP_MEMORY_WIDTH]; /* ascending */
} np_neighbourhood;

/* Starts as {0}. */
typedef struct np_walk_memory {
    uint32_t vertex_count;
    uint32_t *place; /* of each vertex's neighbourhood in `stored`, whose first is empty */
    np_neighbourhood *stored;
    size_t count, capacity;
    size_t size; /* of all neighbourhoods together */
} np_walk_memory;

/* These three return false if memory was refused. The first makes walks remember where they just
 * came from, wherever they could go straight back, and may be called again for another corridor of
 * the same network. */
bool np_walk_memory_start(np_walk_memory *memory, const np_corridor *corridor, np_run *run);
bool np_walk_memory_copy(np_walk_memory *copy, const np_walk_memory *memory, np_run *run);
/* Does nothing if the neighbourhood is full. */
bool np_walk_memory_add(np_walk_memory *memory, uint32_t at, uint32_t vertex, np_run *run);

void np_walk_memory_release(np_walk_memory *memory, np_run *run);

static inline const np_neighbourhood *np_neighbourhood_of(const np_walk_memory *memory,
                                                          uint32_t vertex) {
    return &memory->stored[memory->place[vertex]];
}

/* The bit that stands for a vertex in a set of the neighbourhood's vertices, or 0. */
uint64_t np_neighbourhood_bit(const np_neighbourhood *neighbourhood, uint32_t vertex);

#endif
