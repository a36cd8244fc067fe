/* The least score that can meet the user's limits, for problems that build only what can reach it.
 */
#ifndef NP_PROBLEMS_COMMON_CUTOFF_H
#define NP_PROBLEMS_COMMON_CUTOFF_H

#include "formats/common/record.h"

/* Below any score, and so that a few can be added. */
#define NP_NO_SCORE (-((int64_t)1 << 60))

/* Whether the options ask for the high scores only. */
bool np_cutoff_wanted(const np_settings *settings);

/* No path below this meets the limits; scores are in units of 10^exponent. It is at most `best`,
 * so that the optimum stays in the graph, and NP_NO_SCORE if nothing may be left out. */
int64_t np_cutoff(const np_settings *settings, int64_t best, int exponent);

#endif
