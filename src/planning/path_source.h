/* Where a stream gets its paths. */
#ifndef NP_PLANNING_PATH_SOURCE_H
#define NP_PLANNING_PATH_SOURCE_H

#include "planning/draws.h"

/* Starts as {0} but for the query and an initialised summary, and must not move. */
typedef struct np_path_source {
    const nearpath_query *query;
    np_problem problem; /* of the route last given; it never grows deeper than `depth` */
    np_summary summary;
    uint32_t depth;
    np_limit_check check;
    np_draws draws;
    np_ranking *ranking;
    /* A listing goes in stages where weights differ too much in size for one unit. Stage i ends at
     * ceilings[i - 1]; the highest comes first, and stage 0, which has no ceiling, last. */
    mpq_t *ceilings;
    size_t stage, stage_count, capacity;
} np_path_source;

nearpath_status np_path_source_start_list(np_path_source *source, np_run *run);
nearpath_status np_path_source_start_sample(np_path_source *source, np_run *run);

/* The route is valid until the next call, and has no edges at the end. */
nearpath_status np_path_source_next(np_path_source *source, np_run *run, np_route *route);

/* Whatever the status of the calls above. */
void np_path_source_release(np_path_source *source, np_run *run);

#endif
