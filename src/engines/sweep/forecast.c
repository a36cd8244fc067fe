/* Foresees the sizes of the tables of a sweep. Estimates only. */
#include "engines/sweep/sweep.h"

enum { FORWARD, BACKWARD };

/* Keeps sums and products finite. */
static const double beyond_reach = 1e100;

typedef struct table_size {
    double range[2], entries[2]; /* by direction */
    double cells;
    double backward_work; /* of making this vertex's table in a sweep from the target */
} table_size;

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
                           np_length *distances, table_size *sizes) {
    size_t count = problem->vertex_count;
    for (size_t kind = 0; kind < 4; kind++) {
        np_problem_distances(problem, index, kind < 2 ? NP_FROM_SOURCE : NP_TO_TARGET, kind % 2,
                             distances + kind * count);
    }
    const np_criterion *criterion = &problem->criteria[index];
    for (size_t vertex = 0; vertex < count; vertex++) {
        span before = {distances[vertex], distances[count + vertex]};
        span after = {distances[2 * count + vertex], distances[3 * count + vertex]};
        double *range = sizes[vertex].range;
        range[FORWARD] =
            smaller(range[FORWARD] * undecided(criterion, tightest, before, after), beyond_reach);
        range[BACKWARD] =
            smaller(range[BACKWARD] * undecided(criterion, tightest, after, before), beyond_reach);
        sizes[vertex].cells = undecided(criterion, -1, before, after);
    }
}

static void settle(table_size *at, int direction, const np_sweep_costs *costs) {
    double most = smaller(at->range[direction], costs->most_entries);
    at->entries[direction] = smaller(at->entries[direction], most);
}

static double carrying(const table_size *from, int direction, const np_sweep_costs *costs) {
    return smaller(from->range[direction] * costs->cell, from->entries[direction] * costs->entry);
}

/* Leaves in each `backward_work` that of all tables from the vertex on. */
static void look_backward(const np_problem *problem, const np_sweep_costs *costs,
                          table_size *sizes) {
    sizes[problem->vertex_count - 1].entries[BACKWARD] = 1;
    double total = 0;
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0; vertex--) {
        table_size *at = &sizes[vertex];
        settle(at, BACKWARD, costs);
        double work = carrying(at, BACKWARD, costs);
        uint32_t degree = problem->first[vertex + 1] - problem->first[vertex];
        at->backward_work = total += work * degree;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            sizes[problem->tail[edge]].entries[BACKWARD] += at->entries[BACKWARD];
        }
    }
}

static np_forecast look_forward(const np_problem *problem, const np_sweep_costs *costs,
                                table_size *sizes) {
    np_forecast forecast = {.cut = 1};
    sizes[0].entries[FORWARD] = 1;
    double longer_half = beyond_reach * beyond_reach;
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        table_size *at = &sizes[vertex];
        double before = forecast.whole;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            const table_size *from = &sizes[problem->tail[edge]];
            at->entries[FORWARD] += from->entries[FORWARD];
            forecast.whole += carrying(from, FORWARD, costs);
            forecast.cells += from->cells;
        }
        settle(at, FORWARD, costs);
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
                                   np_sweep_costs costs, np_run *run, np_forecast *forecast) {
    table_size *sizes = np_run_array(run, problem->vertex_count, sizeof *sizes);
    np_length *distances = np_run_array(run, problem->vertex_count, 4 * sizeof *distances);
    nearpath_status status = sizes && distances ? NEARPATH_OK : np_run_refused(run);
    for (uint32_t vertex = 0; !status && vertex < problem->vertex_count; vertex++) {
        sizes[vertex] = (table_size){.range = {1, 1}};
    }
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        measure_ranges(problem, i, i ? problem->criteria[i].slack : tightest, distances, sizes);
        status = np_run_spend(run, NP_COST_FORECAST * problem->edge_count);
    }
    if (!status) {
        look_backward(problem, &costs, sizes);
        *forecast = look_forward(problem, &costs, sizes);
    }
    np_run_free(run, distances);
    np_run_free(run, sizes);
    return status;
}
