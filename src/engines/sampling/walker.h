/* Tilted paths at random, walked back from the target.
 *
 * A walk jumps from station to station, several edges at a time. Each station has a table of all
 * the subpaths back to the next stations, and an alias table that picks one in constant time. A
 * walk is a function of one 64-bit key, so the few whose edges are wanted can be walked again. */
#ifndef NP_ENGINES_SAMPLING_WALKER_H
#define NP_ENGINES_SAMPLING_WALKER_H

#include "base/costs.h"
#include "engines/tilt/rates.h"

/* Walks go this many at a time, so that their cache misses overlap. */
enum { NP_WALK_GROUP = 16 };

/* So many groups may go level by level together, and then find most of the tables in the cache. */
enum { NP_MOST_GROUPS = 64 };

/* A length is summed in columns of 64 bits. Where one may not hold it, limbs of 32 bits are split
 * off its low end, and no path has enough edges to overflow those. */
enum { NP_LIMB_BITS = 32, NP_MOST_COLUMNS = 3 * NP_MAX_CRITERIA };

/* A station's jumps are first .. first + mask of the tables, padded to a power of two. */
typedef struct np_station {
    uint32_t first, mask;
} np_station;

/* The subpaths back from a vertex to the next stations. */
typedef struct np_fan {
    uint32_t first, count;
} np_fan;

#define NP_NO_STATION UINT32_MAX

typedef struct np_walker {
    np_problem problem;
    double rates[NP_MAX_CRITERIA];
    np_bound sum_lower, sum_upper; /* the tilt's */
    double bias;     /* bounds the error in the mean of any function of a path, from 0 to 1 */
    double work;     /* of one walk, in a full group */
    np_fan *fans;    /* of each vertex; `first` is NP_NO_STATION where walks do not stop */
    uint32_t *ranks; /* of each edge: how many jumps of its head come before those through it */
    size_t column_count;
    uint8_t limbs[NP_MAX_CRITERIA]; /* the columns of each criterion */
    /* Of each jump. A slot holds a threshold, and an alias in the bits of the mask. A
     * record is the np_station reached and then the columns. Jump 0 idles at the source. */
    uint64_t *slots, *records;
} np_walker;

static inline np_station np_station_of(np_fan fan) {
    return (np_station){fan.first, fan.count > 1 ? UINT32_MAX >> __builtin_clz(fan.count - 1) : 0};
}

static inline double np_walk_work(const np_walker *walker, double jumps) {
    return 10 + jumps * (4 + 0.75 * (double)walker->column_count);
}

/* Release the walker whatever the status. */
nearpath_status np_walker_make(const np_problem *problem, const double *rates, np_run *run,
                               np_walker *walker);
void np_walker_release(np_walker *walker, np_run *run);

/* The edge by which the jump of this rank leaves a vertex. The rank becomes that of the rest of the
 * jump. A rank past the end gives the last jump. */
static inline uint32_t np_jump_step(const np_walker *walker, uint32_t vertex, uint32_t *rank) {
    uint32_t edge = walker->problem.first[vertex];
    for (uint32_t left = walker->problem.first[vertex + 1] - edge; left > 1; left -= left / 2) {
        edge += (left / 2) * (walker->ranks[edge + left / 2] <= *rank);
    }
    *rank -= walker->ranks[edge];
    return edge;
}

/* Walks once for each key, and gives g of each path: 0 unless it qualifies. Returns the work. */
double np_walk_group(const np_walker *walker, const uint64_t keys[NP_WALK_GROUP],
                     double values[NP_WALK_GROUP]);

/* The same for several groups. */
void np_walk_groups(const np_walker *walker, size_t groups, const uint64_t *keys, double *values);

/* A walk that is made again from its key. */
typedef struct np_retraced {
    uint64_t key;
    uint32_t *edges;
    uint32_t count;
    uint32_t vertex, rank, jumps; /* where it stands */
} np_retraced;

/* Writes the edges of each path, from the source to the target, and their count. */
void np_walk_edges(const np_walker *walker, np_retraced *paths, size_t count);

#endif
