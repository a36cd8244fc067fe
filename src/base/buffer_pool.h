/* Keeps a few large arrays for reuse. A sweep frees and makes tables of much the same size over and
 * over, and fresh pages from the system cost more than filling them. */
#ifndef NP_BASE_BUFFER_POOL_H
#define NP_BASE_BUFFER_POOL_H

#include "base/run.h"

enum { NP_POOLED_BUFFERS = 4 };

/* Starts as {0}. For one thread at a time. */
typedef struct np_buffer_pool {
    void *spare[NP_POOLED_BUFFERS];
    size_t next;
} np_buffer_pool;

/* As np_run_array and np_run_free, with which they may be mixed. */
void *np_buffer_pool_take(np_buffer_pool *pool, np_run *run, size_t count, size_t size);
void np_buffer_pool_return(np_buffer_pool *pool, np_run *run, void *array);

void np_buffer_pool_clear(np_buffer_pool *pool, np_run *run);

#endif
