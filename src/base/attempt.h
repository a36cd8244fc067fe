/* Runs one call under a work budget, a share of the time and options of its own:
 *
 *     np_attempt attempt = np_attempt_within(run, NP_WORK_TOTAL);
 *     attempt.options.eps = eps;
 *     status = NP_ATTEMPT(&attempt, np_plan_count(problem, run, interval));
 *     if (np_may_retry(run, status)) { ... try something else ... }
 *
 * Attempts nest, and an inner one never gets more work or time than the outer one has left. */
#ifndef NP_BASE_ATTEMPT_H
#define NP_BASE_ATTEMPT_H

#include <math.h>

#include "base/costs.h"
#include "base/run.h"

typedef struct np_attempt {
    np_run *run;
    double budget; /* of work; may be INFINITY */
    /* Of the time that is left. A cluster ignores it, since the clocks of its ranks disagree. */
    double time_share;
    np_options options;
    /* Results: the work done, and the work that the call asked for if a budget refused it, or 0. */
    double spent, wanted;
    struct {
        np_options options;
        double work, work_limit, work_wanted, deadline;
    } outer;
} np_attempt;

/* An attempt with the run's options and all of its time, which the caller may then change. */
static inline np_attempt np_attempt_within(np_run *run, double budget) {
    return (np_attempt){.run = run, .budget = budget, .time_share = 1, .options = run->options};
}

/* Evaluates `call` under the attempt's terms, restores the run, and yields the call's status. */
#define NP_ATTEMPT(attempt, call) (np_attempt_enter(attempt), np_attempt_leave(attempt, call))

void np_attempt_enter(np_attempt *attempt);
nearpath_status np_attempt_leave(np_attempt *attempt, nearpath_status status);

/* The one retry rule: whether a call failed in a way that leaves another method worth trying. That
 * is so if it gave up, was refused memory, or used up only its own share of the time.
 *
 * Every rank of a cluster counts the same work, so all give up together. Memory differs from rank
 * to rank, and one that changed methods alone would exchange sums with ranks that are computing
 * something else. A rank that is refused memory must therefore stop, which stops the others. */
static inline bool np_may_retry(const np_run *run, nearpath_status status) {
    bool local = status == NEARPATH_MEMORY_LIMIT || (status == NEARPATH_TIME_LIMIT && !run->halted);
    return status == NEARPATH_GAVE_UP || (local && run->options.ranks == 1);
}

/* The status of a step that can be done without: NEARPATH_OK if np_may_retry allows going on. */
static inline nearpath_status np_optional(const np_run *run, nearpath_status status) {
    return np_may_retry(run, status) ? NEARPATH_OK : status;
}

/* The most to stake on an attempt that may be hopeless: `work`, or, if the user has set a time
 * limit, enough for that to be what ends it. */
static inline double np_patience(const np_run *run, double work) {
    return fmax(work, NP_RATE_PATIENT * run->options.seconds);
}

#endif
