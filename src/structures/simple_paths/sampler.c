#include "structures/simple_paths/sampler.h"

#include "base/error.h"
#include "structures/simple_paths/estimator.h"

typedef struct lock {
    _Alignas(64) atomic_bool busy;
} lock;

/* There is room for a walk on each thread, which a draw borrows. */
typedef struct walk_sampler {
    np_sampler base;
    np_corridor corridor;
    np_walk_table table;
    uint32_t *room;
    lock *locks;
    size_t lock_count;
} walk_sampler;

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const walk_sampler *self = (const walk_sampler *)sampler;
    size_t index = 0;
    while (atomic_exchange_explicit(&self->locks[index].busy, true, memory_order_acquire)) {
        index = (index + 1) % self->lock_count;
    }
    np_table_walk walk = np_walk_in(&self->corridor, self->room, index);
    np_walk_through(&self->table, 1, random, NULL, &walk);
    uint32_t count = walk.weight > 0 ? walk.count : 0;
    for (uint32_t i = 0; i < count; i++) {
        edges[i] = self->corridor.edge[walk.arcs[i]];
    }
    atomic_store_explicit(&self->locks[index].busy, false, memory_order_release);
    return count;
}

static void release(np_sampler *sampler, np_run *run) {
    walk_sampler *self = (walk_sampler *)sampler;
    np_walk_table_release(&self->table, run);
    np_corridor_release(&self->corridor, run);
    np_run_free(run, self->room);
    np_run_free(run, self->locks);
    np_run_free(run, self);
}

/* A try is off by the table's error, and an accepted one by that over the chance of acceptance. */
nearpath_status np_walk_sampler(np_refinement *refinement, np_corridor *corridor, double budget,
                                np_run *run, np_sampler **sampler) {
    double acceptance = 0;
    nearpath_status status = np_bound_acceptance(refinement, budget, run, &acceptance);
    if (status || acceptance <= 2 * refinement->table.error) {
        return status ? status : NP_FAIL(run->error, NEARPATH_GAVE_UP, "too few walks are simple");
    }
    walk_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    self->lock_count = run->options.threads > 1 ? (size_t)run->options.threads : 1;
    self->locks = np_run_array(run, self->lock_count, sizeof *self->locks);
    self->room = np_run_zeroed(run, self->lock_count, np_walk_room(corridor) * sizeof *self->room);
    if (!self->locks || !self->room) {
        release(&self->base, run);
        return np_run_refused(run);
    }
    for (size_t i = 0; i < self->lock_count; i++) {
        atomic_init(&self->locks[i].busy, false);
    }
    self->base = (np_sampler){draw, release, refinement->pilot.work,
                              2 * refinement->table.error / acceptance};
    self->corridor = *corridor;
    self->table = refinement->table;
    self->table.corridor = &self->corridor;
    *corridor = (np_corridor){.problem = corridor->problem};
    refinement->table = (np_walk_table){0};
    *sampler = &self->base;
    return NEARPATH_OK;
}
