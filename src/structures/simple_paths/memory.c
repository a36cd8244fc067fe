#include "structures/simple_paths/memory.h"

#include <string.h>

/* At a vertex of higher degree a walk seldom goes straight back. */
enum { MOST_DEGREE = 16 };

static uint32_t rank_in(const np_neighbourhood *neighbourhood, uint32_t vertex) {
    uint32_t rank = 0;
    for (uint32_t i = 0; i < neighbourhood->count; i++) {
        rank += neighbourhood->vertices[i] < vertex;
    }
    return rank;
}

uint64_t np_neighbourhood_bit(const np_neighbourhood *neighbourhood, uint32_t vertex) {
    uint32_t rank = rank_in(neighbourhood, vertex);
    bool present = rank < neighbourhood->count && neighbourhood->vertices[rank] == vertex;
    return present ? (uint64_t)1 << rank : 0;
}

static bool store_empty(np_walk_memory *memory, np_run *run) {
    if (!np_run_reserve(run, &memory->stored, &memory->capacity, memory->count + 1,
                        sizeof *memory->stored)) {
        return false;
    }
    memory->stored[memory->count++] = (np_neighbourhood){0};
    return true;
}

bool np_walk_memory_add(np_walk_memory *memory, uint32_t at, uint32_t vertex, np_run *run) {
    if (memory->place[at] == 0) {
        if (!store_empty(memory, run)) {
            return false;
        }
        memory->place[at] = (uint32_t)memory->count - 1;
    }
    np_neighbourhood *own = &memory->stored[memory->place[at]];
    if (own->count < NP_MEMORY_WIDTH && at != vertex && !np_neighbourhood_bit(own, vertex)) {
        uint32_t rank = rank_in(own, vertex);
        memmove(own->vertices + rank + 1, own->vertices + rank,
                (own->count++ - rank) * sizeof vertex);
        own->vertices[rank] = vertex;
        memory->size++;
    }
    return true;
}

static bool leads_to(const np_corridor *corridor, uint32_t node, uint32_t vertex) {
    uint32_t end = corridor->first[node + 1];
    for (uint32_t arc = corridor->first[node]; arc < end && end - arc <= MOST_DEGREE; arc++) {
        if (np_corridor_vertex_after(corridor, arc) == vertex) {
            return true;
        }
    }
    return false;
}

bool np_walk_memory_start(np_walk_memory *memory, const np_corridor *corridor, np_run *run) {
    if (!memory->place) {
        memory->vertex_count = corridor->problem.vertex_count;
        memory->place = np_run_zeroed(run, memory->vertex_count, sizeof *memory->place);
    }
    bool room = memory->place && (memory->count > 0 || store_empty(memory, run));
    for (uint32_t node = 0; room && node < corridor->node_count; node++) {
        uint32_t vertex = corridor->vertex[node];
        for (uint32_t arc = corridor->first[node]; room && arc < corridor->first[node + 1]; arc++) {
            if (leads_to(corridor, corridor->head[arc], vertex)) {
                room = np_walk_memory_add(memory, np_corridor_vertex_after(corridor, arc), vertex,
                                          run);
            }
        }
    }
    return room;
}

bool np_walk_memory_copy(np_walk_memory *copy, const np_walk_memory *memory, np_run *run) {
    *copy = *memory;
    copy->place = np_run_array(run, memory->vertex_count, sizeof *copy->place);
    copy->stored = np_run_array(run, memory->capacity, sizeof *copy->stored);
    if (!copy->place || !copy->stored) {
        return false;
    }
    memcpy(copy->place, memory->place, memory->vertex_count * sizeof *copy->place);
    memcpy(copy->stored, memory->stored, memory->count * sizeof *copy->stored);
    return true;
}

void np_walk_memory_release(np_walk_memory *memory, np_run *run) {
    np_run_free(run, memory->place);
    np_run_free(run, memory->stored);
    *memory = (np_walk_memory){0};
}
