/* Passes of staircases from both ends of a problem, and the bounds that they give. */
#ifndef NP_ENGINES_STAIRCASE_PASSES_H
#define NP_ENGINES_STAIRCASE_PASSES_H

#include "engines/staircase/steps.h"
#include "engines/tilt/tilt.h"

typedef struct np_passes {
    np_run *run;
    np_stair_sweep sweeps[2]; /* from the source, and from the target */
    /* The next pass widens the bounds by at most about `coarseness` times the greater of the count
     * and e^log_guess. With a guess of -INFINITY that holds for every limit. */
    double coarseness, log_guess;
    double work; /* a guess at the next pass */
    int count;   /* of the passes so far */
} np_passes;

/* For the limits from `tightest` to the view's slack. Vertices from `cut` on are swept from the
 * target. `moments`, which may be NULL, are of the tilt that steers the thinning toward the slack.
 * Close the passes whatever the status. */
nearpath_status np_passes_open(const np_problem *view, np_length tightest, uint32_t cut,
                               const np_moments *moments, np_run *run, np_passes *passes);
void np_passes_close(np_passes *passes);

nearpath_status np_passes_run(np_passes *passes);

typedef struct np_stair_bounds {
    np_bound lower, upper;
    double rounding; /* the relative error that each allows for */
} np_stair_bounds;

/* Bounds the count at one limit, after a pass. */
nearpath_status np_passes_read(const np_passes *passes, np_length limit, np_stair_bounds *bounds);

/* ln(upper / lower); 0 if both are 0. */
double np_log_gap(np_bound lower, np_bound upper);

/* Sets the next pass to bring the gap of such bounds down to `goal`. */
void np_passes_aim(np_passes *passes, const np_stair_bounds *bounds, double goal);

/* The likely share of the Chernoff bound that qualifies. */
static inline double np_likely_hit(const np_moments *moments) {
    return 1 / (1 + 2.5 * moments->rate * moments->deviation);
}

#endif
