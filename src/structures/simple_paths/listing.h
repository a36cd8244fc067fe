/* The simple paths of a corridor, best first. */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_LISTING_H
#define NP_STRUCTURES_SIMPLE_PATHS_LISTING_H

#include "engines/ranking/ranking.h"
#include "structures/simple_paths/corridor.h"

/* As an np_ranking_maker, for a corridor that is empty or whose criterion 0 cuts. The ranking takes
 * over the corridor's arrays, unless it is NULL.
 *
 * Under one upper limit a path takes polynomial time. Floors, further limits and via vertices are
 * met by passing over other paths, and the ranking gives up if too many lie between two results. */
nearpath_status np_rank_simple_paths(np_corridor *corridor, np_run *run, np_ranking **ranking);

#endif
