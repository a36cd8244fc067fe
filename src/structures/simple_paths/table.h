/* Dyer's table. For each state and number of cells left, an entry bounds the mass of the walks from
 * there to the target. It is at least the sum, over the state's transitions, of the arc's mass
 * times the entry that the transition leads to. The first entry therefore bounds the count. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_TABLE_H
#define NP_STRUCTURES_SIMPLE_PATHS_TABLE_H

#include "number/wide.h"
#include "structures/simple_paths/states.h"

/* An entry is a float of 32 bits with a wide exponent, rounded up. Entries compare as integers, and
 * 0 stands for 0. */
typedef uint32_t np_entry;
enum { NP_ENTRY_FRACTION = 14, NP_ENTRY_BIAS = 1 << 17 };

/* The transitions of one state are neighbours, and the last is marked. */
typedef struct np_walk_step {
    uint32_t weight : 31;
    uint32_t last : 1;
    uint32_t row;  /* of the next state */
    uint32_t next; /* the next state's first step; NP_NOWHERE if it has none */
    uint32_t vertex, arc;
} np_walk_step;

/* The steps are followed by this many zeroed ones, so that a walk may look ahead. */
enum { NP_SPARE_STEPS = 3 };

/* Starts as {0}. The corridor outlives it. */
typedef struct np_walk_table {
    const np_corridor *corridor;
    np_walk_step start, *steps;
    np_entry *entries;
    uint32_t *columns; /* by cells left: where the entries of the rows start */
    np_wide *mass;     /* by arc, with mantissas from 1 to 2; NULL if all are 1 */
    uint32_t budget;
    unsigned shift;
    bool exact; /* as for the surrogate */
    size_t step_count, entry_count;
    np_bound total; /* the first entry */
    /* Covers the roundings of doubles along any simple path: in the masses and the sums,
     * relatively, and in the chances of a random walk, absolutely. */
    double error;
} np_walk_table;

/* NEARPATH_GAVE_UP if it would have over `most` entries. Release it whatever the status. */
nearpath_status np_walk_table_make(const np_walk_states *states, size_t most, np_run *run,
                                   np_walk_table *table);
void np_walk_table_release(np_walk_table *table, np_run *run);

/* A certified upper bound on the count. */
static inline np_bound np_walk_table_upper(const np_walk_table *table) {
    return np_bound_scale(table->total, 1 + table->error, NP_UP);
}

/* For no more cells than a walk can have left after this step. */
static inline np_entry np_entry_after(const np_walk_table *table, const np_walk_step *step,
                                      uint32_t cells) {
    return table->entries[table->columns[cells] + step->row];
}

static inline int64_t np_entry_exponent(np_entry entry) {
    return (int64_t)(entry >> NP_ENTRY_FRACTION) - NP_ENTRY_BIAS;
}

/* entry / 2^exponent, which must be below 2^1000. It is exact, or 0 in place of under 2^-1000. */
static inline double np_entry_over(np_entry entry, int64_t exponent) {
    int64_t code = (int64_t)entry + (1023 - NP_ENTRY_BIAS - exponent) * (1 << NP_ENTRY_FRACTION);
    uint64_t bits =
        (uint64_t)code & (0 - (uint64_t)((entry > 0) & (code >= 1 << NP_ENTRY_FRACTION)));
    bits <<= 52 - NP_ENTRY_FRACTION;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The same for an entry times the mass of an arc. */
static inline double np_term_over(const np_wide *mass, uint32_t arc, np_entry entry,
                                  int64_t exponent) {
    return mass ? mass[arc].mantissa * np_entry_over(entry, exponent - mass[arc].exponent)
                : np_entry_over(entry, exponent);
}

#endif
