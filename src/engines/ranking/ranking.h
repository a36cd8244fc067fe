/* The paths within a problem's limits, shortest first by criterion 0. */
#ifndef NP_ENGINES_RANKING_RANKING_H
#define NP_ENGINES_RANKING_RANKING_H

#include "graph/route.h"

/* Each kind embeds this as its first member, and the problem outlives it. After a status other than
 * NEARPATH_OK it can only be released. */
typedef struct np_ranking np_ranking;
struct np_ranking {
    /* The route is valid until the next call, and has no edges at the end. */
    nearpath_status (*next)(np_ranking *ranking, np_run *run, np_route *route);
    void (*release)(np_ranking *ranking, np_run *run);
};

/* For a problem that has vertices. Release the ranking whatever the status. */
typedef nearpath_status np_ranking_maker(const np_problem *problem, np_run *run,
                                         np_ranking **ranking);

np_ranking_maker np_rank_by_sidetracks; /* heeds the slack of criterion 0 alone */
np_ranking_maker np_rank_by_search;     /* any criteria and floors */
np_ranking_maker np_ranking_new;        /* the faster one that applies */

/* Accepts NULL. */
void np_ranking_free(np_ranking *ranking, np_run *run);

#endif
