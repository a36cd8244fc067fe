/* The names of vertices, and the way back from a name. */
#ifndef NP_GRAPH_NAMES_H
#define NP_GRAPH_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NP_NO_VERTEX UINT32_MAX

typedef struct np_name_slot {
    uint32_t key;
    uint32_t vertex; /* plus 1; 0 is an empty slot */
} np_name_slot;

/* Starts as {0}. */
typedef struct np_names {
    char *text;
    size_t text_size, text_capacity;
    size_t
        *start; /* of each vertex's name, plus 1; 0 for none. It may end before the last vertex */
    size_t start_count, start_capacity;
    np_name_slot *slots;
    size_t slot_count, used;
    uint32_t *by_number; /* the vertex of a small number, plus 1; 0 if it is in the slots, or new */
    size_t by_number_count;
} np_names;

/* The vertex of a name, or NP_NO_VERTEX. */
uint32_t np_names_find(const np_names *names, const char *name, size_t length);

/* Names a vertex later than any named so far, with a name that is new. False if memory is short. */
bool np_names_add(np_names *names, uint32_t vertex, const char *name, size_t length);

/* NULL if the vertex has no name. */
const char *np_names_get(const np_names *names, uint32_t vertex);
size_t np_names_bytes(const np_names *names);
void np_names_release(np_names *names);

#endif
