/* Chooses engines for a problem, as run->options.method allows. The contract is an engine's. */
#ifndef NP_PLANNING_PLANNER_H
#define NP_PLANNING_PLANNER_H

#include "engines/engine.h"

/* Gives intervals the mass of all paths as their upper bound, unless the first has one. */
nearpath_status np_cap_by_total(const np_problem *problem, np_run *run, np_interval *intervals,
                                size_t count);

/* All paths, limits or no limits: exactly, unless the digits would be many and slow. */
np_count_engine np_plan_total;

/* One criterion. Starts every interval from the cheap bounds, so none stays infinite. */
np_curve_engine np_plan_curve;

/* One criterion with a floor above 0. */
np_count_engine np_plan_window;

/* Two or more criteria, each of which rules some path out. */
np_count_engine np_plan_several;

/* Any problem, the empty one too: sets aside criteria that rule nothing out, picks among the three
 * above, and allows for rounded weights and inexact masses. */
np_count_engine np_plan_count;

#endif
