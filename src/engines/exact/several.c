/* The exact count under several criteria: a cell for each state. */
#include <math.h>

#include "engines/exact/cells.h"
#include "engines/exact/states.h"

enum { STATES_PER_POLL = 1 << 14 };

typedef struct counter {
    np_states states;
    np_cell_format *formats; /* by vertex */
    np_carrier carrier;
} counter;

static nearpath_status carry_edge(counter *self, uint32_t vertex, uint32_t edge,
                                  const uint32_t *links) {
    const np_problem *problem = &self->states.view.problem;
    np_run *run = self->states.run;
    const np_layer *from = &self->states.layers[problem->tail[edge]];
    const mp_limb_t *sources = from->values;
    mp_limb_t *cells = self->states.layers[vertex].values;
    np_carrier *carrier = &self->carrier;
    nearpath_status status = np_carrier_set(carrier, &self->formats[problem->tail[edge]],
                                            &self->formats[vertex], problem, edge, run);
    for (size_t state = 0; !status && state < from->size; state++) {
        if (links[state] != NP_NO_STATE) {
            np_carry_cell(carrier, cells + links[state] * carrier->to_width,
                          sources + state * carrier->from_width);
        }
        if ((from->size - 1 - state) % STATES_PER_POLL == 0) {
            status =
                np_run_spend(run, carrier->work * fmin((double)state + 1, (double)STATES_PER_POLL));
        }
    }
    return status;
}

static nearpath_status count_vertex(counter *self, uint32_t vertex) {
    const np_problem *problem = &self->states.view.problem;
    np_layer *layers = self->states.layers;
    np_cell_format *format = &self->formats[vertex];
    uint32_t end = problem->first[vertex + 1];
    *format = NP_EMPTY_FORMAT;
    for (uint32_t edge = problem->first[vertex]; edge < end; edge++) {
        if (layers[problem->tail[edge]].size > 0) {
            np_cell_format_admit(format, &self->formats[problem->tail[edge]], problem, edge);
        }
    }
    np_cell_format_close(format, layers[vertex].link_count);
    layers[vertex].values =
        np_run_zeroed(self->states.run, layers[vertex].size, format->width * sizeof(mp_limb_t));
    nearpath_status status = layers[vertex].values ? NEARPATH_OK : np_run_refused(self->states.run);
    const uint32_t *links = layers[vertex].links;
    for (uint32_t edge = problem->first[vertex]; !status && edge < end; edge++) {
        uint32_t size = layers[problem->tail[edge]].size;
        status = size > 0 ? carry_edge(self, vertex, edge, links) : NEARPATH_OK;
        links += size;
    }
    if (!status) {
        np_cell_format_tighten(format, layers[vertex].values, layers[vertex].size);
    }
    return status;
}

static void free_spent(np_states *states, uint32_t vertex) {
    const np_problem *problem = &states->view.problem;
    np_run_free(states->run, states->layers[vertex].links);
    states->layers[vertex].links = NULL;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        np_layer *from = &states->layers[problem->tail[edge]];
        if (states->view.uses[problem->tail[edge]] == 0) {
            np_run_free(states->run, from->values);
            from->values = NULL;
        }
    }
}

static nearpath_status count_all(counter *self, np_cell_total *accumulator) {
    np_run *run = self->states.run;
    np_layer *layers = self->states.layers;
    uint32_t target = self->states.view.problem.vertex_count - 1;
    self->formats = np_run_array(run, (size_t)target + 1, sizeof *self->formats);
    mp_limb_t *one = layers[0].values = np_run_array(run, 1, sizeof *one);
    if (!self->formats || !one) {
        return np_run_refused(run);
    }
    *one = 1;
    self->formats[0] = NP_UNIT_FORMAT;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex <= target; vertex++) {
        status = np_states_enter(&self->states, vertex);
        if (!status && layers[vertex].size > 0) {
            status = count_vertex(self, vertex);
        }
        free_spent(&self->states, vertex);
    }
    if (status || layers[target].size == 0) {
        return status;
    }
    return np_cell_total_add(accumulator, layers[target].values, self->formats[target].width,
                             self->formats[target].exponent, np_number_make(1, 0, false), run);
}

nearpath_status np_count_by_states(const np_problem *problem, np_run *run, np_interval *interval) {
    counter self = {0};
    np_cell_total accumulator;
    np_cell_total_init(&accumulator);
    np_carrier_init(&self.carrier);
    nearpath_status status = np_states_open(problem, run, &self.states);
    status = status ? status : count_all(&self, &accumulator);
    status = status ? status : np_cell_total_finish(&accumulator, run, interval);
    np_run_free(run, self.formats);
    np_states_close(&self.states);
    np_carrier_clear(&self.carrier);
    np_cell_total_clear(&accumulator);
    return status;
}
