/* Draws in batches. Each has a random stream of its own, so the seed alone decides them. */
#include "planning/draws.h"

#include <math.h>

#include "base/costs.h"
#include "engines/sampling/sampling.h"

enum { BATCH_EDGES = 1 << 21, LEAST_CAPACITY = 8, MOST_CAPACITY = 1 << 13 };

static bool grow_batch(np_draws *draws, np_run *run) {
    size_t depth = draws->view.depth;
    size_t count = draws->count == 0 ? 1 : 2 * draws->count;
    bool full = count > LEAST_CAPACITY && (count * depth > BATCH_EDGES || count > MOST_CAPACITY ||
                                           2 * draws->batch_work > NP_WORK_DRAW_BATCH);
    if (full) {
        return true;
    }
    if (count > draws->capacity) {
        np_run_free(run, draws->batch);
        np_run_free(run, draws->edges);
        draws->batch = np_run_array(run, count, sizeof *draws->batch);
        draws->edges = np_run_array(run, count, depth * sizeof *draws->edges);
        draws->capacity = draws->batch && draws->edges ? count : 0;
    }
    draws->count = draws->capacity > 0 ? count : 0;
    return draws->count > 0;
}

/* Makes the draws `first` .. `first + count - 1`, each by tries until one succeeds or it has had
 * its work. Returns the number of tries. */
static uint64_t draw_some(const np_draws *draws, uint64_t seed, size_t first, size_t count) {
    np_try tries[NP_MOST_TRIES];
    np_draw *owners[NP_MOST_TRIES];
    for (size_t i = 0; i < count; i++) {
        uint32_t *edges = draws->edges + (first + i) * draws->view.depth;
        tries[i] = (np_try){np_random_stream(seed, draws->stream + first + i), edges, 0};
        owners[i] = &draws->batch[first + i];
        *owners[i] = (np_draw){.route.edges = edges};
    }
    double most = NP_WORK_DRAW / fmax(draws->sampler->work, 1);
    uint64_t total = 0;
    for (size_t open = 0; count > 0; count = open, open = 0) {
        np_try_together(draws->sampler, tries, count);
        total += count;
        for (size_t i = 0; i < count; i++) {
            np_draw *draw = owners[i];
            draw->tries++;
            draw->route.count = tries[i].count;
            np_membership membership =
                draw->route.count ? np_limit_check_route(draws->check, draw->route) : NP_FAILS;
            draw->route.count = membership == NP_FAILS ? 0 : draw->route.count;
            draw->undecided = membership == NP_UNDECIDED;
            if (draw->route.count == 0 && draw->tries < most) {
                tries[open] = tries[i];
                owners[open++] = draw;
            }
        }
    }
    return total;
}

nearpath_status np_draws_batch(np_draws *draws, np_run *run) {
    if (!grow_batch(draws, run)) {
        return np_run_refused(run);
    }
    size_t count = draws->count;
    uint64_t tries = 0;
    size_t threads = draws->batch_work > NP_WORK_THREAD_DRAWS ? (size_t)run->options.threads : 1;
    size_t size = (count + threads - 1) / threads;
    size = size < NP_MOST_TRIES ? size : NP_MOST_TRIES;
#pragma omp parallel for num_threads((int)threads) schedule(dynamic)                               \
    reduction(+ : tries) if (count > 1)
    for (size_t first = 0; first < count; first += size) {
        tries +=
            draw_some(draws, run->options.seed, first, count - first < size ? count - first : size);
    }
    draws->stream += count;
    draws->cursor = 0;
    draws->batch_work = (double)tries * fmax(draws->sampler->work, 1);
    return np_run_spend(run, draws->batch_work);
}

nearpath_status np_draws_next(np_draws *draws, np_run *run, np_route *route) {
    nearpath_status status = NEARPATH_OK;
    *route = (np_route){0};
    while (!status && draws->sampler && route->count == 0) {
        if (draws->cursor == draws->count) {
            status = np_draws_batch(draws, run);
        } else {
            *route = draws->batch[draws->cursor++].route;
        }
    }
    return status;
}

void np_draws_release(np_draws *draws, np_run *run) {
    if (draws->sampler) {
        draws->sampler->release(draws->sampler, run);
    }
    np_run_free(run, draws->batch);
    np_run_free(run, draws->edges);
}
