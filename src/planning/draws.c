/* Draws in batches. Each has a random stream of its own, so the seed alone decides them. */
#include "planning/draws.h"

#include <math.h>

#include "base/costs.h"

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

static np_draw draw_one(const np_draws *draws, np_random random, uint32_t *edges) {
    const np_sampler *sampler = draws->sampler;
    double most = NP_WORK_DRAW / fmax(sampler->work, 1);
    np_draw draw = {.route.edges = edges};
    do {
        draw.tries++;
        draw.route.count = sampler->draw(sampler, &random, edges);
        np_membership membership =
            draw.route.count ? np_limit_check_route(draws->check, draw.route) : NP_FAILS;
        draw.route.count = membership == NP_FAILS ? 0 : draw.route.count;
        draw.undecided = membership == NP_UNDECIDED;
    } while (draw.route.count == 0 && draw.tries < most);
    return draw;
}

nearpath_status np_draws_batch(np_draws *draws, np_run *run) {
    if (!grow_batch(draws, run)) {
        return np_run_refused(run);
    }
    size_t count = draws->count;
    uint64_t tries = 0;
#pragma omp parallel for num_threads(run->options.threads) schedule(dynamic, count / 256 + 1)      \
    reduction(+ : tries) if (count > 1 && draws->batch_work > NP_WORK_THREAD_DRAWS)
    for (size_t i = 0; i < count; i++) {
        np_random random = np_random_stream(run->options.seed, draws->stream + i);
        draws->batch[i] = draw_one(draws, random, draws->edges + i * draws->view.depth);
        tries += draws->batch[i].tries;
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
