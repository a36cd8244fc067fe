#include "base/buffer_pool.h"

/* malloc reuses smaller blocks well, and larger ones are too dear to hold back. */
enum { SMALLEST = 1 << 15, LARGEST = 1 << 28 };

void *np_buffer_pool_take(np_buffer_pool *pool, np_run *run, size_t count, size_t size) {
    size_t bytes;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes >= SMALLEST && bytes <= LARGEST) {
        for (size_t place = 0; place < NP_POOLED_BUFFERS; place++) {
            void *spare = pool->spare[place];
            size_t room = spare ? np_run_array_bytes(spare) : 0;
            if (bytes <= room && room / 2 <= bytes) {
                pool->spare[place] = NULL;
                return spare;
            }
        }
        /* Room to grow, unless memory is getting short. */
        if (np_run_bytes_left(run) > run->options.bytes / 2 + 2 * bytes) {
            return np_run_array(run, bytes + bytes / 4, 1);
        }
    }
    if (count >= SMALLEST / size) {
        np_buffer_pool_clear(pool, run);
    }
    return np_run_array(run, count, size);
}

void np_buffer_pool_return(np_buffer_pool *pool, np_run *run, void *array) {
    size_t bytes = array ? np_run_array_bytes(array) : 0;
    if (bytes < SMALLEST || bytes > LARGEST) {
        np_run_free(run, array);
        return;
    }
    size_t place = 0;
    while (place < NP_POOLED_BUFFERS && pool->spare[place]) {
        place++;
    }
    place = place < NP_POOLED_BUFFERS ? place : pool->next++ % NP_POOLED_BUFFERS;
    np_run_free(run, pool->spare[place]);
    pool->spare[place] = array;
}

void np_buffer_pool_clear(np_buffer_pool *pool, np_run *run) {
    for (size_t place = 0; place < NP_POOLED_BUFFERS; place++) {
        np_run_free(run, pool->spare[place]);
        pool->spare[place] = NULL;
    }
}
