/* Checked allocation for what outlives a run. Release all of it with free(). */
#ifndef NP_BASE_MEMORY_H
#define NP_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* NULL if count * size overflows or memory is short. A count of 0 still gives a block. */
void *np_allocate(size_t count, size_t size);
void *np_allocate_zeroed(size_t count, size_t size);

/* Makes the array whose pointer is at `array` hold `needed` items, at least doubling `*capacity`
 * when it must grow. On failure nothing changes. */
bool np_reserve(void *array, size_t *capacity, size_t needed, size_t size);

/* The capacity to which such an array grows. */
size_t np_grown(size_t capacity, size_t needed);

/* Resizes that array to `count` items. On failure nothing changes. */
bool np_resize(void *array, size_t count, size_t size);

/* A terminated copy of `length` bytes. */
char *np_copy_text(const char *text, size_t length);

/* What this process may still take: free memory, less if a cgroup or an rlimit says so. */
size_t np_available_memory(void);

/* The least memory limit, or SIZE_MAX, of the control groups that hold a process. `groups` is the
 * text of its /proc/self/cgroup, and `root` is where they are mounted. */
size_t np_group_limit(const char *groups, const char *root);

/* Blocks that are freed together, such as the parts of one answer. Starts as {0}. A failure is
 * remembered, so one check after the last allocation is enough where nothing is written through
 * the pointers before it. */
typedef struct np_pool {
    void **blocks;
    size_t count, capacity;
    bool failed;
} np_pool;

/* A zeroed array, or NULL. */
void *np_pool_array(np_pool *pool, size_t count, size_t size);
/* Takes over a block from malloc and returns it. NULL in, as from a failed call, is a failure. */
void *np_pool_adopt(np_pool *pool, void *block);
void np_pool_release(np_pool *pool);

#endif
