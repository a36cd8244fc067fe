/* Shares of edges and draws of paths, from the masses that flow through the states.
 *
 * All terms are positive, so a sum of paths is off by at most the roundings along one of them. */
#include <math.h>

#include "engines/exact/states.h"
#include "graph/wide_mass.h"

static nearpath_status start_values(np_run *run, size_t size, np_wide **values) {
    *values = np_run_array(run, size, sizeof **values);
    if (!*values) {
        return np_run_refused(run);
    }
    for (size_t state = 0; state < size; state++) {
        (*values)[state] = NP_WIDE_ZERO;
    }
    return NEARPATH_OK;
}

static void normalise(np_wide *values, size_t size) {
    for (size_t state = 0; state < size; state++) {
        values[state] = values[state].mantissa > 0 ? np_wide_normal(values[state]) : NP_WIDE_ZERO;
    }
}

static nearpath_status backward_pass(np_states *states, uint32_t vertex) {
    const np_problem *problem = &states->view.problem;
    const np_layer *layer = &states->layers[vertex];
    const np_wide *onward = layer->values;
    const uint32_t *links = layer->links;
    normalise(layer->values, layer->size);
    nearpath_status status = NEARPATH_OK;
    for (uint32_t edge = problem->first[vertex]; !status && edge < problem->first[vertex + 1];
         edge++) {
        const np_layer *from = &states->layers[problem->tail[edge]];
        np_wide *sums = from->values;
        np_wide mass = np_wide_mass(problem, edge);
        for (size_t state = 0; state < from->size; state++) {
            if (links[state] != NP_NO_STATE && onward[links[state]].mantissa > 0) {
                sums[state] =
                    np_wide_add(sums[state], np_wide_multiply(mass, onward[links[state]]));
            }
        }
        links += from->size;
        status = np_run_spend(states->run, NP_COST_LINK * (from->size + 1.0));
    }
    return status;
}

/* Leaves with each state the mass of its suffixes to the target, and in `total` the source's. */
static nearpath_status unfold(const np_problem *problem, np_run *run, np_states *states,
                              np_wide *total) {
    nearpath_status status = np_states_open(problem, run, states);
    uint32_t target = problem->vertex_count - 1;
    for (uint32_t vertex = 0; !status && vertex <= target; vertex++) {
        np_layer *layer = &states->layers[vertex];
        np_wide *values = NULL;
        status = vertex > 0 ? np_states_enter(states, vertex) : NEARPATH_OK;
        status = status ? status : start_values(run, layer->size, &values);
        layer->values = values;
        if (!status && vertex == target && layer->size > 0) {
            values[0] = (np_wide){1, 0};
        }
    }
    for (uint32_t vertex = target; !status && vertex > 0; vertex--) {
        status = backward_pass(states, vertex);
    }
    if (!status) {
        normalise(states->layers[0].values, 1);
        *total = *(np_wide *)states->layers[0].values;
    }
    return status;
}

/* Of backward_pass along a path: the additions of one vertex after another, and the masses. */
static double backward_roundings(const np_problem *problem) {
    return problem->edge_count + 3.0 * problem->depth + 4;
}

typedef struct sharing {
    np_states states;
    np_wide total;
    double *roundings; /* by vertex: the most that the mass into a state has met */
    double *lower, *upper;
} sharing;

static void set_share(const sharing *self, uint32_t edge, np_wide through, double roundings) {
    double error = 1.01 * NP_ROUNDOFF * roundings;
    np_bound share = np_bound_make(through.mantissa / self->total.mantissa,
                                   through.exponent - self->total.exponent);
    self->lower[edge] = np_bound_to_double(np_bound_scale(share, 1 - error, NP_DOWN), NP_DOWN);
    self->upper[edge] = fmin(np_bound_to_double(np_bound_scale(share, 1 + error, NP_UP), NP_UP), 1);
}

/* Replaces the vertex's values, the masses onward, by the masses from the source. */
static nearpath_status forward_pass(sharing *self, uint32_t vertex) {
    const np_problem *problem = &self->states.view.problem;
    np_layer *layer = &self->states.layers[vertex];
    const np_wide *onward = layer->values;
    const uint32_t *links = layer->links;
    np_wide *sums;
    nearpath_status status = start_values(self->states.run, layer->size, &sums);
    for (uint32_t edge = problem->first[vertex]; !status && edge < problem->first[vertex + 1];
         edge++) {
        const np_layer *from = &self->states.layers[problem->tail[edge]];
        const np_wide *before = from->values;
        np_wide mass = np_wide_mass(problem, edge);
        np_wide through = NP_WIDE_ZERO;
        for (size_t state = 0; state < from->size; state++) {
            uint32_t link = links[state];
            if (link != NP_NO_STATE && onward[link].mantissa > 0) {
                np_wide term = np_wide_multiply(before[state], mass);
                sums[link] = np_wide_add(sums[link], term);
                through = np_wide_add(through, np_wide_multiply(term, onward[link]));
            }
        }
        double roundings = self->roundings[problem->tail[edge]] + 3 + (double)layer->link_count;
        self->roundings[vertex] = fmax(self->roundings[vertex], roundings);
        set_share(self, edge, through, roundings + 2 * backward_roundings(problem));
        links += from->size;
        status = np_run_spend(self->states.run, 100 + 1.5 * NP_COST_LINK * from->size);
    }
    if (!status) {
        normalise(sums, layer->size);
    }
    np_run_free(self->states.run, layer->values);
    layer->values = sums;
    return status;
}

nearpath_status np_exact_shares(const np_problem *problem, np_run *run, double *lower,
                                double *upper) {
    sharing self = {.lower = lower, .upper = upper};
    nearpath_status status = unfold(problem, run, &self.states, &self.total);
    if (!status && self.total.mantissa == 0) {
        for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
            lower[edge] = upper[edge] = 0;
        }
    } else if (!status) {
        self.roundings = np_run_zeroed(run, problem->vertex_count, sizeof(double));
        status = self.roundings ? NEARPATH_OK : np_run_refused(run);
        *(np_wide *)self.states.layers[0].values = (np_wide){1, 0};
        for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
            status = forward_pass(&self, vertex);
        }
    }
    np_run_free(run, self.roundings);
    np_states_close(&self.states);
    return status;
}

typedef struct state_sampler {
    np_sampler base;
    np_states states;
    np_sweep_view outward;  /* its edges into a vertex are the problem's edges out of it */
    const uint32_t **links; /* by edge */
} state_sampler;

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const state_sampler *self = (const state_sampler *)sampler;
    const np_problem *problem = &self->states.view.problem;
    const np_problem *reversed = &self->outward.problem;
    const np_layer *layers = self->states.layers;
    uint32_t count = 0;
    uint32_t state = 0;
    for (uint32_t vertex = 0; vertex + 1 < problem->vertex_count; count++) {
        np_wide total = ((const np_wide *)layers[vertex].values)[state];
        double left = np_random_unit(random) * total.mantissa;
        const uint32_t *out = &reversed->first[np_mirror(problem, vertex)];
        /* Should rounding leave something over, the last edge that leads anywhere has it. */
        for (uint32_t i = out[0]; left >= 0 && i < out[1]; i++) {
            uint32_t edge = self->outward.edge[i];
            uint32_t head = np_mirror(problem, reversed->tail[i]);
            uint32_t link = self->links[edge][state];
            const np_wide *onward = layers[head].values;
            if (link != NP_NO_STATE && onward[link].mantissa > 0) {
                np_wide part = np_wide_multiply(np_wide_mass(problem, edge), onward[link]);
                left -= np_wide_in_units(part, total.exponent);
                edges[count] = edge;
                vertex = head;
            }
        }
        state = self->links[edges[count]][state];
    }
    return count;
}

static void release(np_sampler *sampler, np_run *run) {
    state_sampler *self = (state_sampler *)sampler;
    self->states.run = run;
    np_states_close(&self->states);
    np_sweep_view_close(&self->outward, run);
    np_run_free(run, (void *)self->links);
    np_run_free(run, self);
}

static nearpath_status index_links(const np_problem *problem, np_run *run, state_sampler *self) {
    self->links = (const uint32_t **)np_run_array(run, problem->edge_count, sizeof(uint32_t *));
    if (!self->links) {
        return np_run_refused(run);
    }
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        const uint32_t *links = self->states.layers[vertex].links;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            self->links[edge] = links;
            links += self->states.layers[problem->tail[edge]].size;
        }
    }
    return np_sweep_view_open(problem, true, run, &self->outward);
}

nearpath_status np_sampler_by_states(const np_problem *problem, np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    state_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    np_wide total = NP_WIDE_ZERO;
    nearpath_status status = unfold(problem, run, &self->states, &total);
    status = status || total.mantissa == 0 ? status : index_links(problem, run, self);
    if (status || total.mantissa == 0) {
        release(&self->base, run);
        return status;
    }
    /* The stored sums cancel along a path, so each choice is off by its own roundings alone. */
    double degree = self->outward.problem.path_degree;
    self->base = (np_sampler){draw, release, 15 * degree + 20.0 * problem->depth,
                              16 * (degree + problem->depth) * NP_ROUNDOFF};
    *sampler = &self->base;
    return NEARPATH_OK;
}
