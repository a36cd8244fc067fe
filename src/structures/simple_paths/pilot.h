/* Trial walks through a table: how good it is, and what it should remember to be better. They use
 * random streams of their own, and enter no bound. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_PILOT_H
#define NP_STRUCTURES_SIMPLE_PATHS_PILOT_H

#include "structures/simple_paths/walk.h"

/* How much of the walks' losses it would help to remember `vertex` at `at`. */
typedef struct np_lesson {
    uint32_t at, vertex;
    double score; /* for each unit of the price */
    double price; /* about how many transitions it may add */
} np_lesson;

/* Starts as {0}. The figures are means over the walks. */
typedef struct np_pilot {
    double walks, weight, square, work;
    double to_cycles, to_rounding;
    np_lesson *lessons; /* the best first; none is in the memory yet */
    size_t lesson_count;
} np_pilot;

/* Walks for about this much work, through a table with a positive total that was made with this
 * memory. Release the pilot whatever the status. */
nearpath_status np_pilot_run(const np_walk_table *table, const np_walk_memory *memory, double work,
                             np_random random, np_run *run, np_pilot *pilot);
void np_pilot_release(np_pilot *pilot, np_run *run);

#endif
