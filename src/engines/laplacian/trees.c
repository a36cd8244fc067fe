#include "engines/laplacian/trees.h"

#include <math.h>

#include "base/error.h"
#include "engines/laplacian/laplacian.h"
#include "engines/spectral/turn.h"
#include "engines/tilt/chernoff.h"

/* The weights are reduced again once a curve's slack has fallen by this many bits. */
enum { STALE_BITS = 10 };

static nearpath_status make_circuit(np_trees *self) {
    np_run *run = self->base.run;
    self->reduced_for = self->base.problem.criteria[0].slack;
    return np_circuit_make(&self->base.problem, 1, np_eliminator_for(run).lanes, run,
                           &self->circuit);
}

static nearpath_status saddle_point(np_generating *base, np_moments *moments) {
    np_trees *self = (np_trees *)base;
    nearpath_status status = NEARPATH_OK;
    if (base->problem.criteria[0].slack < self->reduced_for >> STALE_BITS) {
        np_circuit_release(&self->circuit);
        status = make_circuit(self);
        moments->rate = 0;
    }
    if (!status && !self->circuit.empty) {
        status = np_circuit_saddle_point(&self->circuit, moments);
    }
    return self->circuit.empty ? NEARPATH_GAVE_UP : status;
}

static nearpath_status tilt(np_generating *base, const double *rates, double budget,
                            np_partition *partition) {
    np_trees *self = (np_trees *)base;
    np_circuit *circuit = &self->circuit;
    np_wide determinant = {0};
    nearpath_status status = np_circuit_tilt(circuit, rates, budget);
    if (!status) {
        np_stars stars;
        status = np_stars_make(&circuit->plan, circuit->conductances, true, base->run, &stars,
                               &determinant);
        status = status ? status : np_pairs_find(circuit, &stars, determinant, &self->pairs);
        np_stars_release(&stars, base->run);
    }
    if (!status) {
        *partition = np_circuit_partition(circuit, rates, determinant);
    }
    return status;
}

static nearpath_status bound(np_generating *base, const double *rates, np_bound *upper) {
    const np_circuit *circuit = &((np_trees *)base)->circuit;
    *upper = np_bound_make(INFINITY, 0);
    if (!(np_circuit_error(circuit, rates) < 0.01)) {
        return NEARPATH_OK;
    }
    np_wide determinant;
    nearpath_status status = np_circuit_determinants(circuit, rates, 1, &determinant);
    if (!status) {
        *upper = np_circuit_partition(circuit, rates, determinant).chernoff;
    }
    return status;
}

static nearpath_status compile(np_generating *base, const np_length *periods) {
    np_trees *self = (np_trees *)base;
    const np_tree_weights *weights = &self->circuit.weights[0];
    self->turns = np_run_array(base->run, base->problem.edge_count, sizeof *self->turns);
    if (!self->turns) {
        return np_run_refused(base->run);
    }
    np_period period = np_period_make(periods[0]);
    self->period = np_length_to_double(period.length);
    for (uint32_t edge = 0; edge < base->problem.edge_count; edge++) {
        self->turns[edge] = 0 - np_turn_of(&period, weights->weight[edge]);
    }
    np_length limit = (base->problem.criteria[0].slack + weights->base) % period.length;
    self->limit_turn = np_turn_of(&period, limit < 0 ? limit + period.length : limit);
    return NEARPATH_OK;
}

static void reset(np_generating *base) {
    np_trees *self = (np_trees *)base;
    np_run_free(base->run, self->pairs.items);
    np_run_free(base->run, self->turns);
    self->pairs = (np_pairs){0};
    self->turns = NULL;
}

nearpath_status np_trees_make(const np_problem *problem, np_run *run, np_trees *trees) {
    *trees = (np_trees){.base = {*problem, run, saddle_point, tilt, bound, compile,
                                 np_trees_evaluate, reset, NULL}};
    trees->base.problem.criterion_count = 1;
    trees->base.problem.criteria[0].floor = 0;
    return make_circuit(trees);
}

void np_trees_release(np_trees *trees) {
    reset(&trees->base);
    np_circuit_release(&trees->circuit);
}

nearpath_status np_laplacian_curve(const np_problem *problem, np_run *run, np_curve curve) {
    np_trees trees;
    nearpath_status status = np_trees_make(problem, run, &trees);
    status = status ? status : np_invert_curve(&trees.base, curve);
    for (size_t point = 0; trees.circuit.empty && point < curve.count; point++) {
        np_narrow_count(problem, np_bound_make(0, 0), np_bound_make(0, 0), NEARPATH_METHOD_SPECTRAL,
                        &curve.intervals[point]);
        status = NEARPATH_OK;
    }
    np_trees_release(&trees);
    return status;
}

nearpath_status np_laplacian_estimate(const np_problem *problem, np_run *run, double *log_count,
                                      double *slope) {
    np_trees trees;
    np_moments moments = {0};
    nearpath_status status = np_trees_make(problem, run, &trees);
    status = status ? status : saddle_point(&trees.base, &moments);
    if (trees.circuit.empty) {
        status = NP_FAIL(run->error, NEARPATH_GAVE_UP, "the graph has no spanning tree");
    }
    if (!status) {
        *log_count = np_saddle_log_count(&moments, problem->criteria[0].slack);
        *slope = moments.rate;
    }
    np_trees_release(&trees);
    return status;
}
