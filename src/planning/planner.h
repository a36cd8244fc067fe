/* Chooses engines for a problem, as run->options.method allows. The contract is an engine's. */
#ifndef NP_PLANNING_PLANNER_H
#define NP_PLANNING_PLANNER_H

#include "engines/engine.h"

/* The view whose limits admit only the paths that surely qualify. A range may be empty. */
static inline np_problem np_sure_view(const np_problem *problem) {
    np_problem sure = *problem;
    for (size_t i = 0; i < sure.criterion_count; i++) {
        sure.criteria[i].floor = sure.criteria[i].sure_floor;
        sure.criteria[i].slack = sure.criteria[i].sure_slack;
    }
    return sure;
}

/* Gives intervals the mass of all paths as their upper bound, unless the first has one. */
nearpath_status np_cap_by_total(const np_problem *problem, np_run *run, np_interval *intervals,
                                size_t count);

/* All paths, limits or no limits: exactly, unless the digits would be many and slow. */
np_count_engine np_plan_total;

/* One criterion. Starts every interval from the cheap bounds, so none stays infinite. */
np_curve_engine np_plan_curve;

/* One criterion with a floor above 0. */
np_count_engine np_plan_window;

/* The same for any structure, as the difference of two counts by np_plan_curve. Those are taken on
 * `counted`, which is the problem or an equivalent one. `exact`, unless NULL, counts the window of
 * the problem directly, and is given a share of the work. */
nearpath_status np_window_from_ends(const np_problem *problem, const np_problem *counted,
                                    np_count_engine *exact, np_run *run, np_interval *interval);

/* Under the method auto, lists paths for a bounded share of the work if that may raise the lower
 * bound, and makes the count exact if the list ends. Not converging is no failure. */
np_count_engine np_count_by_listing;

/* One criterion, with or without a floor. */
np_count_engine np_plan_one;

/* Two or more criteria, each of which rules some path out. */
np_count_engine np_plan_several;

/* Any problem, the empty one too: sets aside criteria that rule nothing out, picks among those
 * above, and allows for rounded weights and inexact masses. */
np_count_engine np_plan_count;

#endif
