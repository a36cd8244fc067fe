#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Faulting in small pages costs more than most passes over a large array. The advice covers whole
 * pages at both ends, so that the allocator's mapping stays in one piece and can be moved. */
static void *prefer_huge_pages(void *block, size_t bytes) {
    if (block && bytes >= (size_t)4 << 20) {
        size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise((char *)block - lead, bytes + lead, MADV_HUGEPAGE);
    }
    return block;
}

static bool size_of(size_t count, size_t size, size_t *bytes) {
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > PTRDIFF_MAX) {
        return false;
    }
    *bytes = *bytes ? *bytes : 1;
    return true;
}

void *np_allocate(size_t count, size_t size) {
    size_t bytes;
    return size_of(count, size, &bytes) ? prefer_huge_pages(malloc(bytes), bytes) : NULL;
}

void *np_allocate_zeroed(size_t count, size_t size) {
    size_t bytes;
    return size_of(count, size, &bytes) ? prefer_huge_pages(calloc(bytes, 1), bytes) : NULL;
}

bool np_resize(void *array, size_t count, size_t size) {
    size_t bytes;
    if (!size_of(count, size, &bytes)) {
        return false;
    }
    void *items;
    memcpy((void *)&items, array, sizeof items);
    void *moved = prefer_huge_pages(realloc(items, bytes), bytes);
    if (moved) {
        memcpy(array, (void *)&moved, sizeof moved);
    }
    return moved != NULL;
}

size_t np_grown(size_t capacity, size_t needed) {
    size_t doubled = capacity < 4 ? 8 : capacity > SIZE_MAX / 2 ? SIZE_MAX : 2 * capacity;
    return needed > doubled ? needed : doubled;
}

bool np_reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity) {
        return true;
    }
    size_t count = np_grown(*capacity, needed);
    if (!np_resize(array, count, size)) {
        return false;
    }
    *capacity = count;
    return true;
}

char *np_copy_text(const char *text, size_t length) {
    char *copy = length < SIZE_MAX ? np_allocate(length + 1, 1) : NULL;
    if (copy) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

void *np_pool_adopt(np_pool *pool, void *block) {
    if (!block ||
        !np_reserve((void *)&pool->blocks, &pool->capacity, pool->count + 1, sizeof(void *))) {
        free(block);
        pool->failed = true;
        return NULL;
    }
    pool->blocks[pool->count++] = block;
    return block;
}

void *np_pool_array(np_pool *pool, size_t count, size_t size) {
    return np_pool_adopt(pool, np_allocate_zeroed(count, size));
}

void np_pool_release(np_pool *pool) {
    for (size_t i = 0; i < pool->count; i++) {
        free(pool->blocks[i]);
    }
    free((void *)pool->blocks);
    *pool = (np_pool){0};
}
