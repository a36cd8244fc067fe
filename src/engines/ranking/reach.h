/* For each vertex, how short a path from the source can be and still leave one limit within reach.
 *
 * A floor asks that a gain, the length, be at least some demand; a slack asks the same of minus the
 * length. The table holds the trade-off between criterion 0 and the gain, which for a floor on
 * criterion 0 itself is the set of lengths that occur. Where the table has no room for all of that,
 * it is optimistic. */
#ifndef NP_ENGINES_RANKING_REACH_H
#define NP_ENGINES_RANKING_REACH_H

#include "graph/problem.h"

/* Every path to the vertex that can matter is matched by an entry with no more than its length and
 * no less than its gain. Both ascend from one entry to the next. */
typedef struct np_reach_entry {
    np_length length, gain;
} np_reach_entry;

/* Set `criterion` and `is_floor`, and zero the rest. */
typedef struct np_reach {
    size_t criterion;
    bool is_floor;
    bool exact; /* nothing was merged for lack of room */
    size_t *first;
    np_reach_entry *entries;
    size_t capacity;
} np_reach;

/* Builds the table with up to about twice `room` entries. Release it whatever the status. */
nearpath_status np_reach_build(np_reach *reach, const np_problem *problem, size_t room,
                               np_run *run);
void np_reach_release(np_reach *reach, np_run *run);

/* A lower bound on the length by criterion 0 of a path to `vertex` that meets the limit once `rest`
 * is added to its length by the table's criterion; NP_LENGTH_FAR if none can. */
np_length np_reach_bound(const np_reach *reach, const np_problem *problem, uint32_t vertex,
                         np_length rest);

#endif
