/* A sampler that holds every qualifying path. */
#include "planning/draws.h"

#include <string.h>

#include "base/error.h"
#include "engines/ranking/ranking.h"
#include "precision/route.h"

enum { MOST_PATHS = 1 << 14, MOST_EDGES = 1 << 23 };

typedef struct listed_path {
    size_t start;
    uint32_t count;
    np_bound mass_so_far; /* its own included */
} listed_path;

typedef struct listed_sampler {
    np_sampler base;
    bool has_masses;
    listed_path *paths;
    uint32_t *edges;
    size_t path_count, path_capacity, edge_count, edge_capacity;
} listed_sampler;

static size_t pick_by_mass(const listed_sampler *self, np_random *random) {
    size_t low = 0;
    size_t high = self->path_count - 1;
    np_bound mark = np_bound_scale(self->paths[high].mass_so_far, np_random_unit(random), NP_DOWN);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (np_bound_compare(self->paths[middle].mass_so_far, mark) > 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const listed_sampler *self = (const listed_sampler *)sampler;
    const listed_path *path =
        &self->paths[self->has_masses ? pick_by_mass(self, random)
                                      : np_random_below(random, self->path_count)];
    memcpy(edges, self->edges + path->start, path->count * sizeof *edges);
    return path->count;
}

static void release(np_sampler *sampler, np_run *run) {
    listed_sampler *self = (listed_sampler *)sampler;
    np_run_free(run, self->paths);
    np_run_free(run, self->edges);
    np_run_free(run, self);
}

static nearpath_status keep(listed_sampler *self, const np_problem *problem, np_route route,
                            np_run *run) {
    size_t edge_count = self->edge_count + route.count;
    if (self->path_count == MOST_PATHS || (self->path_count > 0 && edge_count > MOST_EDGES)) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "too many paths to hold");
    }
    if (!np_run_reserve(run, &self->edges, &self->edge_capacity, edge_count, sizeof *self->edges) ||
        !np_run_reserve(run, &self->paths, &self->path_capacity, self->path_count + 1,
                        sizeof *self->paths)) {
        return np_run_refused(run);
    }
    np_bound mass = np_route_mass(problem, route);
    if (self->path_count > 0) {
        mass = np_bound_add(mass, self->paths[self->path_count - 1].mass_so_far, NP_DOWN);
    }
    self->paths[self->path_count++] = (listed_path){self->edge_count, route.count, mass};
    memcpy(self->edges + self->edge_count, route.edges, route.count * sizeof *self->edges);
    self->edge_count = edge_count;
    return NEARPATH_OK;
}

nearpath_status np_listed_sampler(const np_problem *problem, const np_limit_check *check,
                                  np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    listed_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    np_ranking *ranking = NULL;
    np_route route = {0};
    nearpath_status status = np_ranking_new(problem, run, &ranking);
    while (!status && !(status = np_limit_check_next(check, ranking, run, &route)) &&
           route.count > 0) {
        status = keep(self, problem, route, run);
    }
    np_ranking_free(ranking, run);
    self->has_masses = problem->mass != NULL;
    /* Each boundary between two paths is moved by the roundings of a sum and of the mark. */
    double bias = np_route_mass_error(problem) + 8 * NP_ROUNDOFF * (double)self->path_count;
    self->base = (np_sampler){draw, release, 50.0 + problem->depth, self->has_masses ? bias : 0};
    if (status || self->path_count == 0) {
        release(&self->base, run);
    } else {
        *sampler = &self->base;
    }
    return status;
}
