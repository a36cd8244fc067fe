/* Draws tilted paths and keeps each with the probability g, which undoes the tilt. */
#include <math.h>

#include "engines/engine.h"
#include "engines/sampling/estimator.h"

/* A pilot bounds the share of the walks that is kept, which the bias depends on. */
#define PILOT_STREAMS ((uint64_t)1 << 62)
static const double pilot_risk = 1e-12, pilot_walks = 0x1p20;

typedef struct tilted_sampler {
    np_sampler base;
    np_walker walker;
} tilted_sampler;

/* The walks are independent, so the first that is kept is as good as a single walk that is kept. */
static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const np_walker *walker = &((const tilted_sampler *)sampler)->walker;
    uint64_t keys[NP_WALK_GROUP];
    double values[NP_WALK_GROUP];
    for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
        keys[walk] = np_random_bits(random);
    }
    (void)np_walk_group(walker, keys, values);
    for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
        if (values[walk] > 0 && np_random_unit(random) < values[walk]) {
            return np_walk_edges(walker, keys[walk], edges);
        }
    }
    return 0;
}

static void release(np_sampler *sampler, np_run *run) {
    np_walker_release(&((tilted_sampler *)sampler)->walker, run);
    np_run_free(run, sampler);
}

/* An error in the walk weighs more among the paths that are kept, by 1 over their share. */
static nearpath_status measure_bias(tilted_sampler *self, np_run *run) {
    const np_walker *walker = &self->walker;
    np_estimator pilot = {
        .walker = walker, .stream = PILOT_STREAMS, .betting = {.risk = pilot_risk, .width = 0.9}};
    double lower = 0;
    double upper = 1;
    nearpath_status status = NEARPATH_OK;
    while (!status && lower < upper / 16 && pilot.betting.total.count < pilot_walks &&
           pilot.work < NP_WORK_SAMPLING_PILOT) {
        status = np_estimator_round(&pilot, pilot_walks, run);
        np_betting_bounds(&pilot.betting, &lower, &upper);
    }
    np_bound ratio = np_bound_divide(walker->sum_upper, walker->sum_lower, NP_UP);
    double uneven = np_bound_to_double(ratio, NP_UP) - 1;
    self->base.bias = lower > 0 ? fmin(uneven + 4 * walker->bias / lower + pilot_risk, 1) : 1;
    return status;
}

static nearpath_status make(const np_problem *problem, const double *rates, np_run *run,
                            np_sampler **sampler) {
    tilted_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    nearpath_status status = np_walker_make(problem, rates, run, &self->walker);
    self->base = (np_sampler){draw, release,
                              (double)NP_WALK_GROUP * self->walker.work + 5.0 * problem->depth, 1};
    if (!status) {
        status = measure_bias(self, run);
    }
    if (status) {
        release(&self->base, run);
    } else {
        *sampler = &self->base;
    }
    return status;
}

nearpath_status np_tilted_sampler(const np_problem *problem, np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    np_covariance tilt;
    np_feasibility feasibility = {0};
    nearpath_status status = np_rates_choose(problem, NP_LEAST_SUM, run, &tilt);
    if (!status) {
        status = np_rates_feasibility(problem, tilt.rates, run, &feasibility);
    }
    return status || feasibility.empty ? status : make(problem, tilt.rates, run, sampler);
}
