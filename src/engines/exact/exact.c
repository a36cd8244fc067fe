/* The exact engine's counts, and what they will cost. */
#include <math.h>

#include "engines/exact/states.h"
#include "engines/exact/table.h"

static nearpath_status count_by_tables(const np_problem *problem, np_run *run, np_curve curve) {
    np_sweep sweeps[2];
    nearpath_status status = np_sweep_both(problem, curve.limits[0], curve.count, run, sweeps);
    if (!status) {
        status = np_join_sweeps(sweeps, curve.count, curve.limits, curve.intervals);
    }
    np_sweep_close(&sweeps[0]);
    np_sweep_close(&sweeps[1]);
    return status;
}

nearpath_status np_exact_curve(const np_problem *problem, np_run *run, np_curve curve) {
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = np_view_up_to(problem, curve.limits[curve.count - 1]);
    return count_by_tables(&view, run, curve);
}

nearpath_status np_exact_count(const np_problem *problem, np_run *run, np_interval *interval) {
    return problem->criterion_count > 1
               ? np_count_by_states(problem, run, interval)
               : count_by_tables(problem, run,
                                 (np_curve){1, &problem->criteria[0].slack, interval});
}

/* Under a limit that every path meets, each table collapses to one cell. */
nearpath_status np_exact_total(const np_problem *problem, np_run *run, np_interval *total) {
    return np_exact_curve(problem, run, (np_curve){1, &problem->criteria[0].longest, total});
}

/* States make the quicker draws, so halves must save much of the preparation. */
nearpath_status np_exact_sampler(const np_problem *problem, np_run *run, np_sampler **sampler) {
    np_forecast forecast = {0};
    *sampler = NULL;
    if (problem->criterion_count == 1) {
        nearpath_status status = np_forecast_sweeps(
            problem, problem->criteria[0].slack, (np_sweep_costs){1, 1, INFINITY}, run, &forecast);
        if (status) {
            return status;
        }
    }
    return forecast.whole > 16 * forecast.halves + 1e4
               ? np_sampler_by_halves(problem, run, sampler)
               : np_sampler_by_states(problem, run, sampler);
}

/* The most decimal places in the mass of a path; negative if all end in zeros. */
static nearpath_status count_places(const np_problem *problem, np_run *run, double *most) {
    int64_t *places = np_run_zeroed(run, problem->vertex_count, sizeof *places);
    if (!places) {
        return np_run_refused(run);
    }
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        places[vertex] = INT64_MIN;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            int64_t through = places[problem->tail[edge]] - np_problem_mass(problem, edge).exponent;
            places[vertex] = through > places[vertex] ? through : places[vertex];
        }
    }
    *most = (double)places[problem->vertex_count - 1];
    np_run_free(run, places);
    return NEARPATH_OK;
}

/* The limbs of a cell that holds the mass of all paths. */
static nearpath_status count_limbs(const np_problem *problem, np_run *run, double *limbs) {
    np_interval total;
    np_interval_init(&total);
    double places = 0;
    nearpath_status status = np_problem_total(problem, run, &total);
    if (!status && problem->mass) {
        status = count_places(problem, run, &places);
    }
    *limbs = fmax((double)total.upper.exponent + places * M_LN10 / M_LN2, 0) / 64;
    np_interval_clear(&total);
    return status;
}

nearpath_status np_exact_cost(const np_problem *problem, np_length tightest, np_run *run,
                              double *work) {
    double limbs;
    nearpath_status status = count_limbs(problem, run, &limbs);
    if (status) {
        return status;
    }
    /* Cells widen along a sweep, which under one criterion goes only half of the way. */
    bool one = problem->criterion_count == 1;
    double width = 1 + limbs / (one ? 3 : 2);
    double criteria = (double)problem->criterion_count;
    double scaling = problem->mass ? 8 + width : 0;
    np_sweep_costs costs =
        one ? (np_sweep_costs){width + scaling / 2, 6 + 2 * width + scaling, INFINITY}
            : (np_sweep_costs){4 + 4 * criteria + width + scaling,
                               26 + 4 * criteria + width + scaling, INFINITY};
    np_forecast forecast = {0};
    status = np_forecast_sweeps(problem, tightest, costs, run, &forecast);
    *work = 2000 + 100.0 * problem->edge_count +
            (one ? fmin(1.3 * forecast.halves + 1e5, forecast.whole) : forecast.whole);
    return status;
}
