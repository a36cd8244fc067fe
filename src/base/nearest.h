/* The nearest match to a misspelt name. */
#ifndef NP_BASE_NEAREST_H
#define NP_BASE_NEAREST_H

#include <stddef.h>

/* Start as {.wanted = name}, offer every candidate, then read `best` (NULL if none was offered). */
typedef struct np_nearest {
    const char *wanted;
    const char *best;
    size_t distance;
} np_nearest;

/* The candidate must outlive the search. */
void np_nearest_offer(np_nearest *nearest, const char *candidate);

#endif
