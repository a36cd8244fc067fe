/* Puts paths that a coarse unit cannot tell apart into the order of their lengths as typed. */
#ifndef NP_PRECISION_REORDER_H
#define NP_PRECISION_REORDER_H

#include "engines/ranking/ranking.h"
#include "precision/route.h"

/* Replaces a ranking of the problem by one that owns it, and sorts each run of such paths by the
 * criterion `asked`. A run that is too long to hold is sorted piece by piece. */
nearpath_status np_reorder_ties(const np_problem *problem, const np_asked_criterion *asked,
                                np_run *run, np_ranking **ranking);

#endif
