/* One limit on small whole weights that every qualifying path meets: a surrogate constraint. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_SURROGATE_H
#define NP_STRUCTURES_SIMPLE_PATHS_SURROGATE_H

#include "structures/simple_paths/corridor.h"

typedef struct np_walk_limit {
    uint32_t *weight; /* by arc; 0 along some path from each node to the target, if there is one */
    uint32_t budget;  /* below 2^30; an arc that no path can afford weighs one more */
    bool exact;       /* every simple path within the budget qualifies */
} np_walk_limit;

/* Whether the criterion has an upper limit that a surrogate can stand for. */
static inline bool np_limits_walks(const np_corridor *corridor, size_t criterion) {
    const np_criterion *own = &corridor->problem.criteria[criterion];
    return corridor->excess[criterion].cuts && own->slack < own->longest;
}

/* Adds up those criteria, each scaled to its slack and times its positive multiplier. Free `weight`
 * with np_run_free whatever the status. */
nearpath_status np_walk_limit_make(const np_corridor *corridor, const double *multipliers,
                                   np_run *run, np_walk_limit *surrogate);

#endif
