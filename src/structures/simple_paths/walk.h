/* Random walks through a table, by sequential importance sampling.
 *
 * A walk takes each step in proportion to the entry that it leads to, but only among the steps that
 * repeat no vertex, and by the budget that is truly left. Its weight starts at 1, and at each step
 * shrinks by the part of the current entry that those steps make up. A qualifying path's chance,
 * times its weight, is then its mass over the table's total. So the mean weight is the count over
 * that total, if the walks that fail weigh 0. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_WALK_H
#define NP_STRUCTURES_SIMPLE_PATHS_WALK_H

#include "base/random.h"
#include "structures/simple_paths/table.h"

/* After `place` arcs, the table gave this chance to a step back to a visited vertex. */
typedef struct np_closure {
    uint32_t place, vertex;
    double chance;
} np_closure;

/* Where a walk lost its weight. */
typedef struct np_walk_losses {
    np_closure *closures;
    size_t count, capacity;
    double to_cycles, to_rounding; /* the parts lost, summed over all steps of all walks */
} np_walk_losses;

typedef struct np_table_walk {
    uint32_t *arcs;
    uint32_t *visited; /* a bit for each vertex; all are 0 between walks */
    uint32_t count;    /* also of a walk that failed */
    double weight;
} np_table_walk;

/* The words that one walk needs, in whole cache lines. */
static inline size_t np_walk_room(const np_corridor *corridor) {
    return ((size_t)corridor->node_count + corridor->problem.vertex_count / 32 + 16) / 16 * 16;
}

/* Walk number `index` in an array that starts zeroed and has that room for each. */
static inline np_table_walk np_walk_in(const np_corridor *corridor, uint32_t *room, size_t index) {
    uint32_t *arcs = room + index * np_walk_room(corridor);
    return (np_table_walk){.arcs = arcs, .visited = arcs + corridor->node_count};
}

/* A weight that would fall below `cutoff` stays there, and the walk instead survives with the ratio
 * of the two (Russian roulette). A cutoff of 1 is plain rejection, and the walks that end with
 * weight 1 are drawn in proportion to their mass. `losses` may be NULL. The total must not be 0. */
void np_walk_through(const np_walk_table *table, double cutoff, np_random *random,
                     np_walk_losses *losses, np_table_walk *walk);

enum { NP_WALKS_AT_ONCE = 8 };

/* Makes `count` such walks, several at once so that they wait for memory together, and reports each
 * as it ends. `room` is as for np_walk_in, for NP_WALKS_AT_ONCE walks. */
void np_walk_many(const np_walk_table *table, double cutoff, np_random *random, size_t count,
                  uint32_t *room, void (*report)(void *context, const np_table_walk *walk),
                  void *context);

#endif
