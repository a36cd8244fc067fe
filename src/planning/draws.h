/* Qualifying paths at random: the choice of a sampler, and draws from it on several threads.
 * Only np_draws_start knows the structure; the rest needs just a view, a check and a sampler. */
#ifndef NP_PLANNING_DRAWS_H
#define NP_PLANNING_DRAWS_H

#include "engines/engine.h"
#include "precision/membership.h"

/* The outcome of a few tries with a random stream of their own. They end at the first success. */
typedef struct np_draw {
    np_route route; /* no edges if all failed */
    uint32_t tries;
    bool undecided;
} np_draw;

/* Starts as {0}, and must not move. */
typedef struct np_draws {
    np_problem view; /* the problem, less the criteria that rule nothing out */
    const np_limit_check *check;
    np_sampler *sampler;  /* NULL if no path qualifies */
    double work_per_path; /* an estimate */
    uint64_t stream;      /* the next one to use */
    np_draw *batch;
    uint32_t *edges;
    size_t count, capacity, cursor;
    double batch_work;
} np_draws;

/* A view without the criteria that rule nothing out, though with one at least. */
np_problem np_binding_criteria(const np_problem *problem);

/* Whether the graph is so large, under one limit with so many lengths, that a method built on the
 * tilt should go first: even to estimate the others would cost much of its whole run. */
static inline bool np_favours_tilt(const np_problem *view) {
    return !view->family && view->criterion_count == 1 && view->criteria[0].sure_floor == 0 &&
           view->edge_count > 20000 && view->criteria[0].slack > 20000;
}

/* Chooses a sampler, as run->options.method allows, for about `wanted` paths of a problem that has
 * vertices. Release the draws whatever the status. */
nearpath_status np_draws_start(np_draws *draws, const np_problem *problem,
                               const np_limit_check *check, double wanted, np_run *run);
void np_draws_release(np_draws *draws, np_run *run);

/* Fills batch[0 .. count - 1] afresh from draws->sampler. Batches grow from 1 to some 20
 * milliseconds of work; neither they nor their sizes depend on the number of threads. */
nearpath_status np_draws_batch(np_draws *draws, np_run *run);

/* The next success, valid until the next call; no edges if there is no sampler. */
nearpath_status np_draws_next(np_draws *draws, np_run *run, np_route *route);

/* Lists the qualifying paths and draws among them: for when they are few, however many nearly
 * qualify. NEARPATH_GAVE_UP if they are many. Otherwise as an np_sampler_maker. */
nearpath_status np_listed_sampler(const np_problem *problem, const np_limit_check *check,
                                  np_run *run, np_sampler **sampler);

#endif
