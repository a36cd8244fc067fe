/* Bounds on the mass of all simple paths, in linear time.
 *
 * The paths that follow an order of the vertices are simple, so their mass is a lower bound, and it
 * is the total if no edge goes against the order. Above, let each vertex divide its edges' masses
 * by their sum, if that exceeds 1. They are then chances, so all walks together have a mass of at
 * most 1, and a simple path has been divided by each sum at most once. */
#include <math.h>

#include "number/wide.h"
#include "structures/simple_paths/blocks.h"
#include "structures/simple_paths/calls.h"
#include "structures/simple_paths/costs.h"

typedef struct bounder {
    const np_problem *problem;
    bool *keep;
    np_arc_lists in, out;
    uint32_t *order, count;
    uint32_t *place;      /* of each vertex in the order */
    uint32_t *via_before; /* by place */
    np_wide *mass;        /* by place: of the paths from there to the target */
} bounder;

/* Lists each vertex's edges by descending hops from their heads to the target. A depth-first search
 * then takes a long way round, with many short cuts, and so its order admits many paths. */
static void sort_far_first(bounder *self) {
    const np_problem *problem = self->problem;
    uint32_t *queue = self->order;
    uint32_t *end = self->place; /* of the free part of each list; NP_NOWHERE until it is found */
    memset(end, 0xff, problem->vertex_count * sizeof *end);
    uint32_t count = 1;
    queue[0] = problem->vertex_count - 1;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = self->in.first[queue[i]]; j < self->in.first[queue[i] + 1]; j++) {
            uint32_t tail = problem->tail[self->in.arc[j]];
            if (end[tail] == NP_NOWHERE) {
                end[tail] = self->out.first[tail + 1];
                queue[count++] = tail;
            }
            self->out.arc[--end[tail]] = self->in.arc[j];
        }
    }
}

static uint32_t count_via(bounder *self) {
    const np_problem *problem = self->problem;
    uint32_t count = 0;
    for (uint32_t place = 0; place < self->count; place++) {
        self->place[self->order[place]] = place;
        self->via_before[place] = count;
        count += problem->via && problem->via[self->order[place]];
    }
    for (uint32_t vertex = 0; problem->via && vertex < problem->vertex_count; vertex++) {
        count -= problem->via[vertex];
    }
    return count;
}

/* In the postorder the target may have via vertices before it, and an edge may leap over one. No
 * such path counts. */
static np_wide ordered_mass(bounder *self, bool *is_total) {
    const np_problem *problem = self->problem;
    uint32_t last = problem->vertex_count - 1;
    *is_total = true;
    for (uint32_t place = 0; place < self->count; place++) {
        uint32_t vertex = self->order[place];
        np_wide sum =
            vertex == last && self->via_before[place] == 0 ? (np_wide){1, 0} : NP_WIDE_ZERO;
        for (uint32_t i = self->out.first[vertex]; i < self->out.first[vertex + 1]; i++) {
            uint32_t edge = self->out.arc[i];
            uint32_t next = self->place[problem->head[edge]];
            *is_total &= next < place;
            if (next < place && self->via_before[next + 1] == self->via_before[place] &&
                self->mass[next].mantissa > 0) {
                np_wide factor =
                    np_wide_normal((np_wide){problem->mass ? problem->mass[edge] : 1, 0});
                sum = np_wide_add(sum, np_wide_multiply(self->mass[next], factor));
            }
        }
        self->mass[place] = sum.mantissa > 0 ? np_wide_normal(sum) : (np_wide){0, 0};
    }
    return self->mass[self->count - 1];
}

static np_bound product_of_sums(const bounder *self) {
    const np_problem *problem = self->problem;
    np_bound one = np_bound_make(1, 0);
    np_bound product = one;
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        uint32_t end = self->out.first[vertex + 1];
        np_bound sum = np_bound_make(problem->mass ? 0 : end - self->out.first[vertex], 0);
        for (uint32_t i = self->out.first[vertex]; problem->mass && i < end; i++) {
            sum = np_bound_add(sum, np_bound_make(problem->mass[self->out.arc[i]], 0), NP_UP);
        }
        product = np_bound_compare(sum, one) > 0 ? np_bound_multiply(product, sum, NP_UP) : product;
    }
    return product;
}

static nearpath_status bound(bounder *self, np_run *run, np_interval *total) {
    const np_problem *problem = self->problem;
    uint32_t vertices = problem->vertex_count;
    uint32_t edges = problem->edge_count;
    memset(self->keep, true, edges);
    nearpath_status status = np_drop_dead_ends(problem, run, self->keep);
    if (status) {
        return status;
    }
    if (!np_arc_lists_make(vertices, edges, problem->tail, problem->head, self->keep, run,
                           &self->out) ||
        !np_arc_lists_make(vertices, edges, problem->head, problem->tail, self->keep, run,
                           &self->in)) {
        return np_run_refused(run);
    }
    sort_far_first(self);
    if ((status = np_postorder(&self->out, 0, run, self->order, &self->count))) {
        return status;
    }
    bool is_total = true;
    np_wide ordered = count_via(self) == 0 ? ordered_mass(self, &is_total) : (np_wide){0, 0};
    /* A path meets at most one addition for each edge, and three more roundings at each vertex. */
    bool exact = problem->whole_masses && ordered.exponent < 53;
    double error = 1.01 * (edges + 3.0 * vertices + 4) * NP_ROUNDOFF;
    np_bound middle = np_bound_make(ordered.mantissa, ordered.exponent);
    np_bound upper = is_total ? middle : product_of_sums(self);
    np_interval_narrow(total, np_bound_scale(middle, exact ? 1 : 1 - error, NP_DOWN),
                       np_bound_scale(upper, exact && is_total ? 1 : 1 + error, NP_UP),
                       NEARPATH_METHOD_EXACT);
    return np_run_spend(run, 8 * NP_COST_SCAN_ARC * edges);
}

nearpath_status np_bound_simple_paths(const np_problem *problem, np_run *run, np_interval *total) {
    size_t vertices = problem->vertex_count;
    bounder self = {.problem = problem,
                    .keep = np_run_array(run, problem->edge_count, sizeof *self.keep),
                    .order = np_run_array(run, vertices, sizeof *self.order),
                    .place = np_run_array(run, vertices, sizeof *self.place),
                    .via_before = np_run_array(run, vertices, sizeof *self.via_before),
                    .mass = np_run_array(run, vertices, sizeof *self.mass)};
    nearpath_status status = self.keep && self.order && self.place && self.via_before && self.mass
                                 ? bound(&self, run, total)
                                 : np_run_refused(run);
    np_arc_lists_release(&self.in, run);
    np_arc_lists_release(&self.out, run);
    void *arrays[] = {self.keep, self.order, self.place, self.via_before, self.mass};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        np_run_free(run, arrays[i]);
    }
    return status;
}
