/* Keeps a few large arrays for reuse. A sweep frees and makes tables of much the same size over and
 * over, and fresh pages from the system cost more than filling them. */
#ifndef NP_SHELF_H
#define NP_SHELF_H

#include "base/run.h"

enum { NP_SHELF_PLACES = 4 };

/* Starts as {0}. For one thread at a time. */
typedef struct np_shelf {
    void *spare[NP_SHELF_PLACES];
    size_t next;
} np_shelf;

/* As np_run_array and np_run_free, with which they may be mixed. */
void *np_shelf_take(np_shelf *shelf, np_run *run, size_t count, size_t size);
void np_shelf_return(np_shelf *shelf, np_run *run, void *array);

void np_shelf_clear(np_shelf *shelf, np_run *run);

#endif
