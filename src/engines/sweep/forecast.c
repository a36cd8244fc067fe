/* Foresees the sizes of the tables of a sweep. Estimates only. */
#include "engines/sweep/sweep.h"

enum { FORWARD, BACKWARD };

/* Keeps sums and products finite. */
static const double beyond_reach = 1e100;

typedef struct outlook {
    double range[2], entries[2]; /* by direction */
    double cells;
    double backward_work; /* of making this vertex's table from the target's side */
} outlook;

typedef struct span {
    np_length least, most;
} span;

static inline double smaller(double a, double b) { return a < b ? a : b; }

/* How many of a vertex's `own` lengths are undecided, given the `rest` of a path. */
static double undecided(const np_criterion *criterion, np_length tightest, span own, span rest) {
    np_length top = np_length_min(own.most, criterion->slack - rest.least);
    np_length bottom = np_length_max(own.least, criterion->floor - rest.most);
    if (bottom >= criterion->floor - rest.least) {
        bottom = np_length_max(bottom, np_length_min(top, tightest - rest.most));
    }
    return top < bottom ? 0 : np_length_to_double(top - bottom + 1);
}

static void measure_ranges(const np_problem *problem, size_t index, np_length tightest,
                           np_length *distances, outlook *outlooks) {
    size_t count = problem->vertex_count;
    for (size_t kind = 0; kind < 4; kind++) {
        np_problem_distances(problem, index, kind < 2 ? NP_FROM_SOURCE : NP_TO_TARGET, kind % 2,
                             distances + kind * count);
    }
    const np_criterion *criterion = &problem->criteria[index];
    for (size_t vertex = 0; vertex < count; vertex++) {
        span before = {distances[vertex], distances[count + vertex]};
        span after = {distances[2 * count + vertex], distances[3 * count + vertex]};
        double *range = outlooks[vertex].range;
        range[FORWARD] =
            smaller(range[FORWARD] * undecided(criterion, tightest, before, after), beyond_reach);
        range[BACKWARD] =
            smaller(range[BACKWARD] * undecided(criterion, tightest, after, before), beyond_reach);
        outlooks[vertex].cells = undecided(criterion, -1, before, after);
    }
}

static void settle(outlook *at, int direction, const np_sweep_costs *prices) {
    double most = smaller(at->range[direction], prices->most_entries);
    at->entries[direction] = smaller(at->entries[direction], most);
}

static double carrying(const outlook *from, int direction, const np_sweep_costs *prices) {
    return smaller(from->range[direction] * prices->cell, from->entries[direction] * prices->entry);
}

/* Leaves in each `backward_work` that of all tables from the vertex on. */
static void look_backward(const np_problem *problem, const np_sweep_costs *prices,
                          outlook *outlooks) {
    outlooks[problem->vertex_count - 1].entries[BACKWARD] = 1;
    double total = 0;
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0; vertex--) {
        outlook *at = &outlooks[vertex];
        settle(at, BACKWARD, prices);
        double work = carrying(at, BACKWARD, prices);
        uint32_t degree = problem->first[vertex + 1] - problem->first[vertex];
        at->backward_work = total += work * degree;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            outlooks[problem->tail[edge]].entries[BACKWARD] += at->entries[BACKWARD];
        }
    }
}

static np_forecast look_forward(const np_problem *problem, const np_sweep_costs *prices,
                                outlook *outlooks) {
    np_forecast forecast = {.cut = 1};
    outlooks[0].entries[FORWARD] = 1;
    double longer_half = beyond_reach * beyond_reach;
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        outlook *at = &outlooks[vertex];
        double before = forecast.whole;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            const outlook *from = &outlooks[problem->tail[edge]];
            at->entries[FORWARD] += from->entries[FORWARD];
            forecast.whole += carrying(from, FORWARD, prices);
            forecast.cells += from->cells;
        }
        settle(at, FORWARD, prices);
        double longer = forecast.whole > at->backward_work ? forecast.whole : at->backward_work;
        if (longer < longer_half) {
            longer_half = longer;
            forecast.halves = (before + forecast.whole) / 2 + at->backward_work;
            forecast.cut = vertex;
        }
    }
    return forecast;
}

nearpath_status np_forecast_sweeps(const np_problem *problem, np_length tightest,
                                   np_sweep_costs prices, np_run *run, np_forecast *forecast) {
    outlook *outlooks = np_run_array(run, problem->vertex_count, sizeof *outlooks);
    np_length *distances = np_run_array(run, problem->vertex_count, 4 * sizeof *distances);
    nearpath_status status = outlooks && distances ? NEARPATH_OK : np_run_refused(run);
    for (uint32_t vertex = 0; !status && vertex < problem->vertex_count; vertex++) {
        outlooks[vertex] = (outlook){.range = {1, 1}};
    }
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        measure_ranges(problem, i, i ? problem->criteria[i].slack : tightest, distances, outlooks);
        status = np_run_spend(run, 30.0 * problem->edge_count);
    }
    if (!status) {
        look_backward(problem, &prices, outlooks);
        *forecast = look_forward(problem, &prices, outlooks);
    }
    np_run_free(run, distances);
    np_run_free(run, outlooks);
    return status;
}
