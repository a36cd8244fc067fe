/* All trees, whatever their lengths: Kirchhoff's and Tutte's determinant, and its derivatives. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "engines/laplacian/circuit.h"
#include "engines/laplacian/laplacian.h"
#include "engines/tilt/chernoff.h"

static nearpath_status make_untilted(const np_problem *problem, np_run *run, np_circuit *circuit) {
    nearpath_status status = np_circuit_make(problem, 0, 0, run, circuit);
    return status ? status : np_circuit_tilt(circuit, circuit->rates, 0);
}

nearpath_status np_laplacian_total(const np_problem *problem, np_run *run, np_interval *total) {
    np_circuit circuit;
    np_wide determinant;
    nearpath_status status = make_untilted(problem, run, &circuit);
    status = status ? status : np_circuit_determinants(&circuit, circuit.rates, 1, &determinant);
    if (!status) {
        np_partition sum = np_circuit_partition(&circuit, circuit.rates, determinant);
        np_bound least = np_bound_exp(-circuit.plan.real_error, NP_DOWN);
        np_narrow_count(problem, np_bound_multiply(sum.lower, least, NP_DOWN), sum.chernoff,
                        NEARPATH_METHOD_SPECTRAL, total);
    }
    np_circuit_release(&circuit);
    return status;
}

static void bound_shares(const np_circuit *circuit, const np_stars *stars, double *lower,
                         double *upper) {
    const np_fronts *plan = &circuit->plan;
    double error = np_share_error(plan) + 2.1 * np_circuit_error(circuit, circuit->rates);
    np_edge_shares(plan, stars, circuit->conductances, upper);
    for (uint32_t edge = 0; edge < circuit->problem->edge_count; edge++) {
        lower[edge] = fmin(fmax(upper[edge] - error, 0), 1);
        upper[edge] = fmax(fmin(upper[edge] + error, 1), 0);
    }
}

nearpath_status np_laplacian_total_shares(const np_problem *problem, np_run *run, double *lower,
                                          double *upper) {
    np_circuit circuit;
    np_stars stars = {0};
    np_wide determinant = {0};
    nearpath_status status = make_untilted(problem, run, &circuit);
    if (!status) {
        status =
            np_stars_make(&circuit.plan, circuit.conductances, true, run, &stars, &determinant);
    }
    if (!status && determinant.mantissa > 0) {
        bound_shares(&circuit, &stars, lower, upper);
    } else if (!status) {
        memset(lower, 0, problem->edge_count * sizeof *lower);
        memset(upper, 0, problem->edge_count * sizeof *upper);
    }
    np_stars_release(&stars, run);
    np_circuit_release(&circuit);
    return status;
}
