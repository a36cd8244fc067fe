/* The mass of all paths, whatever their lengths. */
#include "graph/family.h"
#include "graph/ring.h"
#include "number/wide.h"

NP_SPECIALISED np_wide total_at(const np_wide *sums, const uint32_t *tail, const double *mass,
                                uint32_t mask, size_t degree) {
    np_wide sum = NP_WIDE_ZERO;
    for (size_t i = 0; i < degree; i++) {
        np_wide term = sums[tail[i] & mask];
        if (mass) {
            term = np_wide_multiply(term, np_wide_normal((np_wide){mass[i], 0}));
        }
        sum = i ? np_wide_add(sum, term) : term;
    }
    return np_wide_normal(sum);
}

nearpath_status np_problem_total(const np_problem *problem, np_run *run, np_interval *total) {
    if (problem->family) {
        return problem->family->bound_total(problem, run, total);
    }
    np_ring ring = np_ring_of(problem);
    np_wide *sums = np_run_array(run, ring.size, sizeof *sums);
    if (!sums) {
        return np_run_refused(run);
    }
    np_wide sum = sums[0] = (np_wide){1, 0};
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        uint32_t edge = problem->first[vertex];
        sum = NP_BY_DEGREE(problem->first[vertex + 1] - edge, total_at, sums, problem->tail + edge,
                           problem->mass ? problem->mass + edge : NULL, ring.mask);
        sums[vertex & ring.mask] = sum;
    }
    np_run_free(run, sums);
    /* All terms are positive, so each path's share is off by the roundings along it: the additions
     * at its vertices, and for each edge two in the mass and one in the product. Whole numbers
     * below 2^53 meet no rounding at all. */
    double roundings = problem->path_degree + 3.0 * problem->depth + 4;
    double error = problem->whole_masses && sum.exponent < 53 ? 0 : 1.01 * roundings * NP_ROUNDOFF;
    np_bound middle = np_bound_make(sum.mantissa, sum.exponent);
    np_interval_narrow(total, np_bound_scale(middle, 1 - error, NP_DOWN),
                       np_bound_scale(middle, 1 + error, NP_UP), NEARPATH_METHOD_EXACT);
    return NEARPATH_OK;
}
