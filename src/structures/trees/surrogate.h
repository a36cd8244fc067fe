/* One weight that stands in for all limits of a problem, and how far each edge is from its optimum.
 *
 * The surrogate weight is criterion 0 times `scale`, plus each other limit's weight times a
 * Lagrange multiplier. A tree's excess is its surrogate weight less the least one. The excess of a
 * tree that meets the limits is at most the priority of its length, whatever the multipliers are,
 * so trees that are taken by excess can be sorted by length on the fly. With one limit all three
 * are equal. */
#ifndef NP_STRUCTURES_TREES_SURROGATE_H
#define NP_STRUCTURES_TREES_SURROGATE_H

#include "structures/trees/extremes.h"

/* The weights of a criterion, times `sign`, add up to `bound` at most. */
typedef struct np_tree_limit {
    size_t criterion;
    int sign;
    np_length bound, multiplier;
} np_tree_limit;

enum { NP_MOST_TREE_LIMITS = 2 * NP_MAX_CRITERIA };

typedef struct np_surrogate {
    const np_problem *problem;
    np_tree_limit limits[NP_MOST_TREE_LIMITS]; /* all that bind, but for criterion 0's slack */
    size_t limit_count;
    np_length scale;
    np_length *weight;
    np_optimum optimum;
    np_length offset; /* the priority of length 0 */
    /* By edge: a tree that differs from the optimum at this edge has at least this excess. */
    np_length *margin;
} np_surrogate;

/* The surrogate lives as long as the scratch and the problem do. */
nearpath_status np_surrogate_make(const np_problem *problem, np_scratch *scratch,
                                  np_surrogate *self);

static inline np_length np_priority_of(const np_surrogate *self, np_length length) {
    return self->scale * length + self->offset;
}

/* The most excess that a qualifying tree can have; below 0 if there can be none. */
static inline np_length np_surrogate_reach(const np_surrogate *self) {
    return self->margin ? np_priority_of(self, self->problem->criteria[0].slack) : -1;
}

/* A lower bound, but for rounding, on the logarithm of the number of qualifying trees; 0 if it
 * knows of none. It serves to foresee work. The reach must be at least 0. */
nearpath_status np_surrogate_least_log_count(const np_surrogate *self, np_run *run,
                                             double *log_count);

#endif
