/* Draws tilted paths and keeps each with the probability g, which undoes the tilt. */
#include <math.h>

#include "engines/sampling/estimator.h"
#include "engines/sampling/sampling.h"

/* A pilot bounds the share of the walks that is kept, which the bias depends on. */
#define PILOT_STREAMS ((uint64_t)1 << 62)
static const double pilot_risk = 1e-12, pilot_walks = 0x1p20;

/* From this size on, building tables for edges that no walk takes is most of the work. */
enum { LEAST_PRUNED_EDGES = 20000 };

typedef struct tilted_sampler {
    np_sampler base;
    np_walker walker;
    np_pruned pruned; /* what the walker walks on, or all zeros */
} tilted_sampler;

/* The walks are independent, so the first that is kept is as good as a single walk that is kept. */
static size_t first_kept(const double *values, np_random *random) {
    size_t walk = 0;
    while (walk < NP_WALK_GROUP && !(values[walk] > 0 && np_random_unit(random) < values[walk])) {
        walk++;
    }
    return walk;
}

static void try_tilted(const tilted_sampler *self, np_try *tries, size_t count) {
    uint64_t keys[NP_MOST_TRIES * NP_WALK_GROUP];
    double values[NP_MOST_TRIES * NP_WALK_GROUP];
    for (size_t walk = 0; walk < count * NP_WALK_GROUP; walk++) {
        keys[walk] = np_random_bits(&tries[walk / NP_WALK_GROUP].random);
    }
    np_walk_groups(&self->walker, count, keys, values);
    np_retraced paths[NP_MOST_TRIES];
    np_try *owners[NP_MOST_TRIES];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t walk = first_kept(values + i * NP_WALK_GROUP, &tries[i].random);
        tries[i].count = 0;
        if (walk < NP_WALK_GROUP) {
            paths[kept] =
                (np_retraced){.key = keys[i * NP_WALK_GROUP + walk], .edges = tries[i].edges};
            owners[kept++] = &tries[i];
        }
    }
    np_walk_edges(&self->walker, paths, kept);
    for (size_t i = 0; i < kept; i++) {
        owners[i]->count = paths[i].count;
        for (uint32_t step = 0; self->pruned.edges && step < paths[i].count; step++) {
            paths[i].edges[step] = self->pruned.edges[paths[i].edges[step]];
        }
    }
}

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    np_try try = {.random = *random};
    try.edges = edges;
    try_tilted((const tilted_sampler *)sampler, &try, 1);
    *random = try.random;
    return try.count;
}

void np_try_together(const np_sampler *sampler, np_try *tries, size_t count) {
    if (sampler->draw == draw && count > 0) {
        try_tilted((const tilted_sampler *)sampler, tries, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        tries[i].count = sampler->draw(sampler, &tries[i].random, tries[i].edges);
    }
}

static void release(np_sampler *sampler, np_run *run) {
    np_walker_release(&((tilted_sampler *)sampler)->walker, run);
    np_pruned_release(&((tilted_sampler *)sampler)->pruned, run);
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
    np_bound lost = np_bound_divide(self->pruned.lost, walker->sum_lower, NP_UP);
    double error = 4 * walker->bias + 2 * np_bound_to_double(lost, NP_UP);
    self->base.bias = lower > 0 ? fmin(uneven + error / lower + pilot_risk, 1) : 1;
    return status;
}

/* Takes over `pruned`, and walks on its part if it has one. */
static nearpath_status make(const np_problem *problem, const double *rates, np_pruned *pruned,
                            np_run *run, np_sampler **sampler) {
    tilted_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        np_pruned_release(pruned, run);
        return np_run_refused(run);
    }
    self->pruned = *pruned;
    nearpath_status status =
        np_walker_make(pruned->edges ? &pruned->part : problem, rates, run, &self->walker);
    self->base = (np_sampler){draw, release,
                              (double)NP_WALK_GROUP * self->walker.work + 5.0 * problem->depth, 1};
    if (!status) {
        status = measure_bias(self, run);
    }
    if (status || (pruned->edges && self->base.bias == 1)) {
        release(&self->base, run);
    } else {
        *sampler = &self->base;
    }
    return status;
}

/* Under one limit. The edges that go are less likely, all together, than a rounding error of the
 * walk. Leaves no sampler if it finds no qualifying path. */
static nearpath_status make_pruned(const np_problem *problem, np_run *run, np_sampler **sampler) {
    np_moments moments = {0};
    np_tilt tilt;
    np_pruned pruned = {0};
    nearpath_status status = np_tilt_at_saddle(problem, run, &moments, &tilt);
    if (!status && tilt.factor) {
        status = np_tilt_prune(problem, &tilt, tilt.excess, run, &pruned);
    }
    np_tilt_release(&tilt, run);
    np_tilt_release(&pruned.part_tilt, run);
    if (!status && pruned.edges) {
        return make(problem, &moments.rate, &pruned, run, sampler);
    }
    np_pruned_release(&pruned, run);
    return status;
}

nearpath_status np_tilted_sampler(const np_problem *problem, np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    bool large = problem->criterion_count == 1 && problem->criteria[0].floor == 0 &&
                 problem->edge_count >= LEAST_PRUNED_EDGES;
    nearpath_status status = large ? make_pruned(problem, run, sampler) : NEARPATH_OK;
    if (status || *sampler) {
        return status;
    }
    np_covariance tilt;
    np_feasibility feasibility = {0};
    status = np_rates_choose(problem, NP_LEAST_SUM, run, &tilt);
    if (!status) {
        status = np_rates_feasibility(problem, tilt.rates, run, &feasibility);
    }
    return status || feasibility.empty ? status
                                       : make(problem, tilt.rates, &(np_pruned){0}, run, sampler);
}
