/* Draws paths by walking back through coarse staircases.
 *
 * With H(v, r) the upper bound at vertex v for the room r that is left, the edge from u is taken
 * with the probability mass * H(u, r - weight) / H(v, r). These sum to at most 1, and the rest is a
 * rejection. They telescope, so each path has the probability mass / H(target, slack): thinning
 * costs rejections, but no bias. */
#include <math.h>

#include "engines/engine.h"
#include "engines/staircase/passes.h"

/* ln(upper / lower), so that over a third of the tries are accepted. */
static const double accepted_gap = 1;
static const double finest_for_window = 2e-3;

typedef struct stair_sampler {
    np_sampler base;
    np_passes passes;
    np_length floor;
    np_wide total; /* H at the target */
} stair_sampler;

/* mass * H for the edge. */
static inline np_wide inflow(const np_stair_sweep *sweep, uint32_t edge, np_length room) {
    const np_problem *problem = &sweep->view.problem;
    const np_stairs *from = sweep->stairs[problem->tail[edge]];
    size_t rank = np_stairs_rank(from, room - np_problem_weight(problem, 0, edge));
    return rank ? (np_wide){from->steps[rank - 1].upper, from->steps[rank - 1].exponent}
                : NP_WIDE_ZERO;
}

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const stair_sampler *self = (const stair_sampler *)sampler;
    const np_stair_sweep *sweep = &self->passes.sweeps[0];
    const np_problem *problem = &sweep->view.problem;
    np_length room = problem->criteria[0].slack;
    np_wide level = self->total;
    uint32_t place = problem->depth;
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0;) {
        double left = np_random_unit(random) * level.mantissa;
        int64_t exponent = level.exponent;
        uint32_t edge = problem->first[vertex];
        for (; left >= 0 && edge < problem->first[vertex + 1]; edge++) {
            level = inflow(sweep, edge, room);
            left -=
                np_wide_in_units(np_wide_multiply(level, np_wide_mass(problem, edge)), exponent);
        }
        if (left >= 0) {
            return 0;
        }
        edges[--place] = --edge;
        room -= np_problem_weight(problem, 0, edge);
        vertex = problem->tail[edge];
    }
    memmove(edges, edges + place, (problem->depth - place) * sizeof *edges);
    return problem->criteria[0].slack - room >= self->floor ? problem->depth - place : 0;
}

static void release(np_sampler *sampler, np_run *run) {
    stair_sampler *self = (stair_sampler *)sampler;
    self->passes.run = run;
    np_passes_close(&self->passes);
    np_run_free(run, self);
}

/* Refines until few tries are rejected for the slack, and until the floor provably leaves some
 * mass or that seems hopeless. `*accepted` is a lower bound on the share of tries that succeed. */
static nearpath_status refine(stair_sampler *self, np_length slack, np_stair_bounds *all,
                              double *accepted) {
    np_passes *passes = &self->passes;
    while (true) {
        np_stair_bounds short_ones = {0};
        nearpath_status status = np_passes_run(passes);
        status = status ? status : np_passes_read(passes, slack, all);
        if (!status && self->floor > 0) {
            status = np_passes_read(passes, self->floor - 1, &short_ones);
        }
        if (status || all->upper.mantissa == 0) {
            return status;
        }
        double gap = np_log_gap(all->lower, all->upper);
        np_bound inside = np_bound_subtract(all->lower, short_ones.upper, NP_DOWN);
        *accepted = np_bound_to_double(np_bound_divide(inside, all->upper, NP_DOWN), NP_DOWN);
        if (gap <= accepted_gap && (*accepted > 0 || passes->coarseness < finest_for_window)) {
            return NEARPATH_OK;
        }
        if (gap > accepted_gap) {
            np_passes_aim(passes, all, accepted_gap);
        } else {
            passes->coarseness /= 8;
        }
    }
}

nearpath_status np_staircase_sampler(const np_problem *problem, np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    np_length slack = problem->criteria[0].slack;
    np_length floor = problem->criteria[0].floor;
    np_problem view = np_view_up_to(problem, slack);
    np_moments moments = {0};
    nearpath_status status = np_tilt_choose(&view, run, &moments);
    stair_sampler *self = status ? NULL : np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return status ? status : np_run_refused(run);
    }
    self->floor = floor;
    status = np_passes_open(&view, floor > 0 ? floor - 1 : slack, view.vertex_count - 1, &moments,
                            run, &self->passes);
    self->passes.sweeps[0].keep = true;
    self->passes.coarseness = 1.5;
    np_stair_bounds all = {0};
    double accepted = 0;
    status = status ? status : refine(self, slack, &all, &accepted);
    if (status || all.upper.mantissa == 0) {
        release(&self->base, run);
        return status;
    }
    self->total = (np_wide){all.upper.mantissa, all.upper.exponent};
    double error = 16 * (view.path_degree + 4.0 * view.depth) * NP_ROUNDOFF;
    self->base = (np_sampler){draw, release, 60.0 * view.path_degree,
                              accepted > error ? error / accepted : 1};
    *sampler = &self->base;
    return NEARPATH_OK;
}
