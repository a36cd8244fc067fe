/* The walks themselves. */
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "engines/sampling/walker.h"

#define INLINE static inline __attribute__((always_inline))

/* The low bits of a roll pick a slot, and the others choose between its jump and its alias. */
INLINE uint64_t roll(uint64_t key, uint64_t step) {
    return np_mix(key + step * 0x9e3779b97f4a7c15U);
}

/* Without a branch, which would be mispredicted a third of the time. */
INLINE uint32_t pick(const uint64_t *slots, np_station station, uint64_t bits) {
    uint64_t slot = slots[station.first + (bits & station.mask)];
    return (uint32_t)(bits < slot ? bits : slot) & station.mask;
}

/* Where a group's walks stand, and their next rolls. */
typedef struct position {
    np_station stations[NP_WALK_GROUP];
    uint64_t bits[NP_WALK_GROUP];
} position;

/* Two loops, so that each walk's load is under way while the others are started. Walks that have
 * arrived idle at the source. Returns 0 once all have. */
INLINE uint32_t take_step(const np_walker *walker, const uint64_t *keys, uint64_t step,
                          size_t columns, position *restrict at, uint64_t *restrict sums) {
    const uint64_t *slots = walker->slots;
    const uint64_t *records = walker->records;
    const uint64_t *chosen[NP_WALK_GROUP];
#pragma GCC unroll 16
    for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
        size_t jump = at->stations[walk].first + pick(slots, at->stations[walk], at->bits[walk]);
        chosen[walk] = records + jump * (columns + 1);
        __builtin_prefetch(chosen[walk]);
        __builtin_prefetch(chosen[walk] + columns);
    }
    uint32_t moving = 0;
#pragma GCC unroll 16
    for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
        np_station station;
        memcpy(&station, chosen[walk], sizeof station);
        at->stations[walk] = station;
        moving |= station.first;
        uint64_t bits = at->bits[walk] = roll(keys[walk], step);
        __builtin_prefetch(slots + station.first + (bits & station.mask));
        for (size_t column = 0; column < columns; column++) {
            sums[walk * columns + column] += chosen[walk][column + 1];
        }
    }
    return moving;
}

/* Returns the number of steps. */
INLINE uint64_t walk_all(const np_walker *walker, size_t groups, const uint64_t *keys,
                         size_t columns, uint64_t *restrict sums) {
    position positions[NP_MOST_GROUPS];
    np_station target = np_station_of(walker->fans[walker->problem.vertex_count - 1]);
    for (size_t group = 0; group < groups; group++) {
        for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
            positions[group].stations[walk] = target;
            positions[group].bits[walk] = roll(keys[group * NP_WALK_GROUP + walk], 0);
        }
    }
    memset(sums, 0, groups * NP_WALK_GROUP * columns * sizeof *sums);
    uint64_t step = 0;
    for (uint32_t moving = 1; moving;) {
        moving = 0;
        step++;
        for (size_t group = 0; group < groups; group++) {
            size_t walk = group * NP_WALK_GROUP;
            moving |= take_step(walker, keys + walk, step, columns, &positions[group],
                                sums + walk * columns);
        }
    }
    return step;
}

/* The limits are compared exactly. Only g itself is rounded. */
static double value_of(const np_walker *walker, const uint64_t *sums) {
    double power = 0;
    for (size_t i = 0; i < walker->problem.criterion_count; i++) {
        const np_criterion *criterion = &walker->problem.criteria[i];
        np_length length = 0;
        for (size_t limb = walker->limbs[i]; limb-- > 0;) {
            length = (length << NP_LIMB_BITS) + sums[limb];
        }
        sums += walker->limbs[i];
        if (length < criterion->floor || length > criterion->slack) {
            return 0;
        }
        double rate = walker->rates[i];
        power += rate * np_length_to_double(np_anchor(criterion, rate) - length);
    }
    /* The ceiling keeps g, and its square, above 0, and moves it by far less than a rounding. */
    return exp(power < 200 ? -power : -200);
}

/* The groups times the columns are at most NP_MOST_GROUPS. */
static uint64_t walk_groups(const np_walker *walker, size_t groups, const uint64_t *keys,
                            double *values) {
    _Static_assert((int)NP_MOST_COLUMNS <= (int)NP_MOST_GROUPS, "one group always fits");
    uint64_t sums[NP_WALK_GROUP * NP_MOST_GROUPS];
    size_t columns = walker->column_count;
    /* The usual widths get loops of their own. */
    uint64_t steps = columns == 1   ? walk_all(walker, groups, keys, 1, sums)
                     : columns == 2 ? walk_all(walker, groups, keys, 2, sums)
                     : columns == 3 ? walk_all(walker, groups, keys, 3, sums)
                     : columns == 4 ? walk_all(walker, groups, keys, 4, sums)
                                    : walk_all(walker, groups, keys, columns, sums);
    for (size_t walk = 0; walk < groups * NP_WALK_GROUP; walk++) {
        values[walk] = value_of(walker, sums + walk * columns);
    }
    return steps;
}

double np_walk_group(const np_walker *walker, const uint64_t keys[NP_WALK_GROUP],
                     double values[NP_WALK_GROUP]) {
    uint64_t steps = walk_groups(walker, 1, keys, values);
    return (double)NP_WALK_GROUP * np_walk_work(walker, (double)steps);
}

void np_walk_groups(const np_walker *walker, size_t groups, const uint64_t *keys, double *values) {
    size_t most = NP_MOST_GROUPS / walker->column_count;
    for (size_t done = 0; done < groups; done += most) {
        (void)walk_groups(walker, groups - done < most ? groups - done : most,
                          keys + done * NP_WALK_GROUP, values + done * NP_WALK_GROUP);
    }
}

static void reverse(uint32_t *edges, uint32_t count) {
    for (uint32_t i = 0; i < count / 2; i++) {
        uint32_t edge = edges[i];
        edges[i] = edges[count - 1 - i];
        edges[count - 1 - i] = edge;
    }
}

/* Each edge waits for the last, so the paths take turns and their cache misses overlap. */
void np_walk_edges(const np_walker *walker, np_retraced *paths, size_t count) {
    const uint32_t *tail = walker->problem.tail;
    for (np_retraced *path = paths; path < paths + count; path++) {
        path->vertex = walker->problem.vertex_count - 1;
        path->count = path->jumps = 0;
    }
    for (bool moving = true; moving;) {
        moving = false;
        for (np_retraced *path = paths; path < paths + count; path++) {
            if (path->vertex == 0) {
                continue;
            }
            np_fan fan = walker->fans[path->vertex];
            if (fan.first != NP_NO_STATION) {
                path->rank =
                    pick(walker->slots, np_station_of(fan), roll(path->key, path->jumps++));
            }
            uint32_t edge = path->edges[path->count++] =
                np_jump_step(walker, path->vertex, &path->rank);
            path->vertex = tail[edge];
            __builtin_prefetch(walker->fans + tail[edge]);
            __builtin_prefetch(walker->problem.first + tail[edge]);
            moving = true;
        }
    }
    for (np_retraced *path = paths; path < paths + count; path++) {
        reverse(path->edges, path->count);
    }
}
