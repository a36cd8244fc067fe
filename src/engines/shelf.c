#include "engines/shelf.h"

/* malloc reuses smaller blocks well, and larger ones are too dear to hold back. */
enum { SMALLEST = 1 << 15, LARGEST = 1 << 28 };

void *np_shelf_take(np_shelf *shelf, np_run *run, size_t count, size_t size) {
    size_t bytes;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes >= SMALLEST && bytes <= LARGEST) {
        for (size_t place = 0; place < NP_SHELF_PLACES; place++) {
            void *spare = shelf->spare[place];
            size_t room = spare ? np_run_array_bytes(spare) : 0;
            if (bytes <= room && room / 2 <= bytes) {
                shelf->spare[place] = NULL;
                return spare;
            }
        }
        /* Room to grow, unless memory is getting short. */
        if (np_run_bytes_left(run) > run->options.bytes / 2 + 2 * bytes) {
            return np_run_array(run, bytes + bytes / 4, 1);
        }
    }
    if (count >= SMALLEST / size) {
        np_shelf_clear(shelf, run);
    }
    return np_run_array(run, count, size);
}

void np_shelf_return(np_shelf *shelf, np_run *run, void *array) {
    size_t bytes = array ? np_run_array_bytes(array) : 0;
    if (bytes < SMALLEST || bytes > LARGEST) {
        np_run_free(run, array);
        return;
    }
    size_t place = 0;
    while (place < NP_SHELF_PLACES && shelf->spare[place]) {
        place++;
    }
    place = place < NP_SHELF_PLACES ? place : shelf->next++ % NP_SHELF_PLACES;
    np_run_free(run, shelf->spare[place]);
    shelf->spare[place] = array;
}

void np_shelf_clear(np_shelf *shelf, np_run *run) {
    for (size_t place = 0; place < NP_SHELF_PLACES; place++) {
        np_run_free(run, shelf->spare[place]);
        shelf->spare[place] = NULL;
    }
}
