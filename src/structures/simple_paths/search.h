/* A depth-first search through all qualifying simple paths of a corridor that has nodes, and the
 * exact answers that it gives. It takes time for each path, and memory for one. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_SEARCH_H
#define NP_STRUCTURES_SIMPLE_PATHS_SEARCH_H

#include "engines/engine.h"
#include "graph/family.h"
#include "structures/simple_paths/corridor.h"

typedef struct np_path_search {
    const np_corridor *corridor;
    uint32_t *arcs, count; /* the path */
    uint32_t unchanged;    /* this many arcs are as in the path found before */
    np_length *sums;       /* of the excesses, by number of arcs and criterion */
    /* Prefixes above these sums are not extended. The caller may lower them at any time. */
    np_length cut[NP_MAX_CRITERIA];
    bool *visited;
    uint32_t cursor; /* the next arc to try */
} np_path_search;

typedef enum np_search_event { NP_PATH_FOUND, NP_SEARCH_PAUSED, NP_SEARCH_DONE } np_search_event;

/* Release the search whatever the status. */
nearpath_status np_path_search_start(np_path_search *search, const np_corridor *corridor,
                                     np_run *run);
void np_path_search_release(np_path_search *search, np_run *run);

/* Goes on to the next qualifying path, but pauses after a moment's work. Adds that to `work`. */
np_search_event np_path_search_next(np_path_search *search, double *work);

/* The length of the path by criterion 0, as the problem measures it. */
static inline np_length np_path_search_length(const np_path_search *search) {
    const np_corridor *corridor = search->corridor;
    return search->sums[search->count * corridor->problem.criterion_count] +
           corridor->excess[0].shift;
}

/* Knuth's estimate of the work of a whole search, from a few random descents. It is seldom much too
 * high, and often far too low. */
nearpath_status np_search_cost(const np_corridor *corridor, np_run *run, double *work);

/* Counts the qualifying paths up to each limit on criterion 0. As the run's work limit nears, it
 * leaves the loosest limits with lower bounds, so as to finish the tighter ones. */
nearpath_status np_search_curve(const np_corridor *corridor, np_run *run, np_curve curve);

/* As np_exact_shares. */
nearpath_status np_search_shares(const np_corridor *corridor, np_run *run, double *lower,
                                 double *upper);

/* The least and the greatest length by criterion 0. */
nearpath_status np_search_extremes(const np_corridor *corridor, np_run *run, np_extremes *extremes);

#endif
