/* Pairs for arborescences, whose transfer current is not symmetric.
 *
 * Take some vertices that are likely to be leaves. Given the rest of the tree, those that have no
 * child, and a parent that was not taken, choose their parents independently. Each gives phi a
 * factor of e^-s, where s is the sum over its pairs. Any other fails to give it, which costs e^cap
 * at most, with cap >= s. Every failure needs an edge out of a taken vertex, so charging those
 * edges gives a determinant that bounds the mean cost of all failures. */
#include <math.h>

#include "engines/laplacian/pairs.h"

enum { BINS = 16 };

/* A vertex adds about variety / 2 to the sum, and e^variety - 1 to the penalty for each child that
 * it expects. Past this many children it gains nothing. */
static const double most_children = 0.4;

/* With this much gain, ten times what a frequency needs, more vertices only take time. */
static const double ample_gain = 200;

typedef struct candidate {
    double children; /* expected */
    np_wide sum;     /* of the conductances from the parents that count */
    double variety;  /* the chance that two choices of such a parent differ */
    bool taken;
} candidate;

static double cap_of(const candidate *vertex) {
    return vertex->taken ? fmin(fmax(vertex->variety, 0) + 1e-6, 0.5) : 0;
}

/* The chance of each edge from a vertex that is not taken, among those into its head. */
static void find_chances(const np_circuit *circuit, candidate *vertices, double *chances) {
    const np_problem *problem = circuit->problem;
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        vertices[vertex].sum = NP_WIDE_ZERO;
        vertices[vertex].variety = 1;
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        candidate *head = &vertices[problem->head[edge]];
        if (!vertices[circuit->tail[edge]].taken) {
            head->sum = np_wide_add(head->sum, circuit->conductances[edge]);
        }
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        candidate *head = &vertices[problem->head[edge]];
        np_wide own = circuit->conductances[edge];
        chances[edge] = vertices[circuit->tail[edge]].taken
                            ? 0
                            : own.mantissa / head->sum.mantissa *
                                  np_scale_of(own.exponent - head->sum.exponent);
        head->variety -= chances[edge] * chances[edge];
    }
}

/* Bin 0 is for vertices that cannot have a child, and so cost nothing. */
static size_t bin_of(const candidate *vertex) {
    return (size_t)ceil(fmin(vertex->children / most_children, 1.5) * BINS);
}

static void take_vertices(const np_circuit *circuit, candidate *vertices) {
    uint32_t count = circuit->problem->vertex_count;
    double gains[2 * BINS] = {0};
    for (uint32_t vertex = 1; vertex < count; vertex++) {
        candidate *own = &vertices[vertex];
        gains[bin_of(own)] += own->variety / 2 * (1 - own->children / most_children);
    }
    size_t last = 0;
    for (double gain = gains[0]; gain < ample_gain && last < BINS;) {
        gain += gains[++last];
    }
    for (uint32_t vertex = 1; vertex < count; vertex++) {
        vertices[vertex].taken = bin_of(&vertices[vertex]) <= last;
    }
}

/* An edge out of a taken vertex makes that vertex fail, and its head too. */
static nearpath_status find_penalty(const np_circuit *circuit, const candidate *vertices,
                                    np_wide determinant, double *penalty) {
    const np_problem *problem = circuit->problem;
    np_run *run = circuit->run;
    np_wide *charged = np_run_array(run, problem->edge_count, sizeof *charged);
    np_elimination pass = {.plan = &circuit->plan, .run = run, .conductances = charged};
    bool ready = charged && np_workspace_make(pass.plan, 0, run, &pass.space);
    for (uint32_t edge = 0; ready && edge < problem->edge_count; edge++) {
        const candidate *tail = &vertices[circuit->tail[edge]];
        double cost = tail->taken ? cap_of(tail) + cap_of(&vertices[problem->head[edge]]) : 0;
        charged[edge] =
            np_wide_normal(np_wide_multiply(circuit->conductances[edge], (np_wide){exp(cost), 0}));
    }
    if (ready) {
        np_eliminator_for(run).forward(&pass);
        double error = 2 * pass.plan->real_error + 8.0 * problem->vertex_count * NP_ROUNDOFF;
        *penalty = (1 + 1e-9) * np_log_ratio(pass.determinant, determinant) + error;
    }
    np_workspace_release(&pass.space, run);
    np_run_free(run, charged);
    run->work += pass.plan->real_work;
    return ready ? np_run_spend(run, 0) : np_run_refused(run);
}

nearpath_status np_choose_leaves(const np_circuit *circuit, np_wide determinant, double *chances,
                                 double *penalty) {
    const np_problem *problem = circuit->problem;
    candidate *vertices = np_run_zeroed(circuit->run, problem->vertex_count, sizeof *vertices);
    if (!vertices) {
        return np_run_refused(circuit->run);
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        vertices[circuit->tail[edge]].children += fmax(chances[edge], 1e-9);
    }
    find_chances(circuit, vertices, chances);
    take_vertices(circuit, vertices);
    find_chances(circuit, vertices, chances);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        chances[edge] = vertices[problem->head[edge]].taken ? chances[edge] : 0;
    }
    nearpath_status status = find_penalty(circuit, vertices, determinant, penalty);
    np_run_free(circuit->run, vertices);
    return status;
}
