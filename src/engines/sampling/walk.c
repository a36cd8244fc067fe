/* The walks themselves. */
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "engines/sampling/walker.h"

#define INLINE static inline __attribute__((always_inline))

/* The high half of bits * count picks a slot, and the low half is a fresh fraction. */
INLINE np_uint128 roll(uint64_t key, uint64_t step, uint32_t count) {
    return (np_uint128)np_mix(key + step * 0x9e3779b97f4a7c15U) * count;
}

/* Without a branch, which would be mispredicted a third of the time. */
INLINE uint32_t pick(uint64_t slot, uint32_t place, uint64_t fraction, uint32_t count) {
    uint64_t mask = np_alias_mask(count);
    uint32_t stays = 0 - (uint32_t)((fraction | mask) < slot);
    return (place & stays) | ((uint32_t)(slot & mask) & ~stays);
}

/* Three loops a step, so that each lane's load is under way while the others are started. Lanes
 * that have arrived idle at the source. Returns the number of steps. */
INLINE uint64_t walk_all(const np_walker *walker, const uint64_t *keys, size_t columns,
                         uint64_t *restrict sums) {
    const uint64_t *slots = walker->slots;
    const uint64_t *records = walker->records;
    np_fan fans[NP_LANES];
    for (size_t lane = 0; lane < NP_LANES; lane++) {
        fans[lane] = walker->fans[walker->problem.vertex_count - 1];
    }
    memset(sums, 0, NP_LANES * columns * sizeof *sums);
    uint64_t step = 0;
    for (uint32_t moving = 1; moving; step++) {
        uint32_t places[NP_LANES];
        uint64_t fractions[NP_LANES];
        const uint64_t *chosen[NP_LANES];
        for (size_t lane = 0; lane < NP_LANES; lane++) {
            np_uint128 rolled = roll(keys[lane], step, fans[lane].count);
            places[lane] = (uint32_t)(rolled >> 64);
            fractions[lane] = (uint64_t)rolled;
            __builtin_prefetch(slots + fans[lane].first + places[lane]);
        }
        for (size_t lane = 0; lane < NP_LANES; lane++) {
            np_fan fan = fans[lane];
            uint32_t rank =
                pick(slots[fan.first + places[lane]], places[lane], fractions[lane], fan.count);
            chosen[lane] = records + (fan.first + (size_t)rank) * (columns + 1);
            __builtin_prefetch(chosen[lane]);
            __builtin_prefetch(chosen[lane] + columns);
        }
        moving = 0;
        for (size_t lane = 0; lane < NP_LANES; lane++) {
            memcpy(&fans[lane], chosen[lane], sizeof(np_fan));
            moving |= fans[lane].first;
            for (size_t column = 0; column < columns; column++) {
                sums[lane * columns + column] += chosen[lane][column + 1];
            }
        }
    }
    return step;
}

/* The limits are compared exactly. Only g itself is rounded. */
static double value_of(const np_walker *walker, const uint64_t *sums) {
    double power = 0;
    for (size_t i = 0; i < walker->problem.criterion_count; i++) {
        const np_criterion *criterion = &walker->problem.criteria[i];
        np_length length = *sums++;
        for (size_t limb = 1; limb < walker->limbs[i]; limb++) {
            length += (np_length)*sums++ << (limb * NP_LIMB_BITS);
        }
        if (length < criterion->floor || length > criterion->slack) {
            return 0;
        }
        double rate = walker->rates[i];
        power += rate * np_length_to_double(np_anchor(criterion, rate) - length);
    }
    /* The ceiling keeps g, and its square, above 0, and moves it by far less than a rounding. */
    return exp(power < 200 ? -power : -200);
}

double np_walk_lanes(const np_walker *walker, const uint64_t keys[NP_LANES],
                     double values[NP_LANES]) {
    uint64_t sums[NP_LANES * NP_MOST_COLUMNS];
    size_t columns = walker->column_count;
    /* The usual widths get loops of their own. */
    uint64_t steps = columns == 1   ? walk_all(walker, keys, 1, sums)
                     : columns == 2 ? walk_all(walker, keys, 2, sums)
                     : columns == 3 ? walk_all(walker, keys, 3, sums)
                     : columns == 4 ? walk_all(walker, keys, 4, sums)
                                    : walk_all(walker, keys, columns, sums);
    for (size_t lane = 0; lane < NP_LANES; lane++) {
        values[lane] = value_of(walker, sums + lane * columns);
    }
    return NP_LANES * np_walk_work(walker, (double)steps);
}

uint32_t np_walk_edges(const np_walker *walker, uint64_t key, uint32_t *edges) {
    uint32_t count = 0;
    uint32_t vertex = walker->problem.vertex_count - 1;
    for (uint64_t step = 0; vertex > 0; step++) {
        np_fan fan = walker->fans[vertex];
        np_uint128 rolled = roll(key, step, fan.count);
        uint32_t place = (uint32_t)(rolled >> 64);
        uint32_t rank = pick(walker->slots[fan.first + place], place, (uint64_t)rolled, fan.count);
        count += np_jump_edges(walker, vertex, rank, edges + count);
        vertex = walker->problem.tail[edges[count - 1]];
    }
    for (uint32_t i = 0; i < count / 2; i++) {
        uint32_t edge = edges[i];
        edges[i] = edges[count - 1 - i];
        edges[count - 1 - i] = edge;
    }
    return count;
}
