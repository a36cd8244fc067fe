/* What a planner has learnt from trying its engines under budgets. */
#ifndef NP_PLANNING_PORTFOLIO_H
#define NP_PLANNING_PORTFOLIO_H

#include "base/attempt.h"
#include "base/error.h"

enum { NP_EXACT, NP_SPECTRAL, NP_STAIRCASE, NP_ENGINE_COUNT };

typedef struct np_portfolio {
    np_run *run;
    double cost[NP_ENGINE_COUNT]; /* the work that each is expected to need; INFINITY: dropped */
    bool short_of_memory;
} np_portfolio;

/* As np_optional, and remembers a refusal of memory for the last message. */
static inline nearpath_status np_portfolio_excuse(np_portfolio *self, nearpath_status status) {
    self->short_of_memory |= status == NEARPATH_MEMORY_LIMIT;
    return np_optional(self->run, status);
}

/* An engine that ran out of budget is next expected to need what it asked for, and at least twice
 * that budget, so that its failures together cost about as much as its last try. One that ended in
 * any other way has nothing more to give. */
static inline nearpath_status np_portfolio_learn(np_portfolio *self, int engine,
                                                 const np_attempt *tried, nearpath_status status) {
    double needed = tried->wanted > 0 ? fmax(tried->wanted, 2 * tried->budget) : INFINITY;
    self->cost[engine] = fmax(self->cost[engine], needed);
    return np_portfolio_excuse(self, status);
}

/* Ends a plan in which no engine converged. More memory is the remedy if any engine lacked it. */
static inline nearpath_status np_portfolio_fail(const np_portfolio *self, const char *reason) {
    return self->short_of_memory
               ? NP_FAIL(self->run->error, NEARPATH_MEMORY_LIMIT, "stopped at the memory limit")
               : NP_FAIL(self->run->error, NEARPATH_GAVE_UP, "%s", reason);
}

#endif
