/* What can be had by visiting the qualifying trees one by one, under any criteria and floors. */
#ifndef NP_STRUCTURES_TREES_LISTING_H
#define NP_STRUCTURES_TREES_LISTING_H

#include "engines/engine.h"
#include "engines/ranking/ranking.h"

/* Best first. A ranking gives up if it goes for too long without finding a tree. */
np_ranking_maker np_trees_rank;

/* Works until a ranking of np_trees_rank has its next tree or knows that there is none. The ranking
 * can still be used after NEARPATH_GAVE_UP. */
nearpath_status np_trees_rank_prepare(np_ranking *ranking, np_run *run);

/* The calls below are exact. They take little memory, and give up at once where they can see that
 * the trees are too many for the work limit. */

/* Only looks whether they would. */
nearpath_status np_trees_afford_listing(const np_problem *problem, np_run *run);

/* The curve's limits are on criterion 0, and the problem's other limits and floors hold as well. */
nearpath_status np_trees_listed_curve(const np_problem *problem, np_run *run, np_curve curve);

/* As np_exact_shares. */
nearpath_status np_trees_listed_shares(const np_problem *problem, np_run *run, double *lower,
                                       double *upper);

#endif
