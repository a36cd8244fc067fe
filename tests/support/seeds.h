/* The fuzzing seeds under tests/fuzz/seeds. */
#ifndef TESTS_SEEDS_H
#define TESTS_SEEDS_H

#include <stddef.h>

typedef struct seed_file {
    const char *target, *path;
    char bytes[4096];
    size_t size;
} seed_file;

/* Fails the test if a target has no seed. */
void for_each_seed(void (*visit)(const seed_file *seed));

#endif
