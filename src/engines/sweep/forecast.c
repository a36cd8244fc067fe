/* Foresees the sizes of the tables of a sweep. Estimates only. */
#include <math.h>

#include "engines/sweep/sweep.h"

enum { FORWARD, BACKWARD };

/* Keeps sums and products finite. */
static const double beyond_reach = 1e100;

/* Doubles are precise enough for an estimate. */
typedef struct span {
    double least, most;
} span;

/* While ranges are measured, the room for the entries holds the lengths of the paths. */
typedef struct table_size {
    double range[2]; /* by direction */
    union {
        span lengths[2];
        struct {
            double entries[2];
            double cells;
            double backward_work; /* of making this vertex's table in a sweep from the target */
        };
    };
} table_size;

static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double larger(double a, double b) { return a > b ? a : b; }

static inline void widen(span *lengths, span other, double weight) {
    lengths->least = smaller(lengths->least, other.least + weight);
    lengths->most = larger(lengths->most, other.most + weight);
}

static inline double weight_of(np_column weights, uint32_t edge) {
    return weights.wide ? np_length_to_double(np_column_get(weights, edge))
                        : (double)((const int64_t *)weights.items)[edge];
}

/* How many of a vertex's `own` lengths are undecided, given the `rest` of a path. */
static inline double undecided(span limits, double tightest, span own, span rest) {
    double top = smaller(own.most, limits.most - rest.least);
    double bottom = larger(own.least, limits.least - rest.most);
    if (bottom >= limits.least - rest.least) {
        bottom = larger(bottom, smaller(top, tightest - rest.most));
    }
    return top < bottom ? 0 : top - bottom + 1;
}

static void measure_from_source(const np_problem *problem, np_column weights, table_size *sizes) {
    const span none = {INFINITY, -INFINITY};
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        span lengths = vertex > 0 ? none : (span){0, 0};
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            widen(&lengths, sizes[problem->tail[edge]].lengths[FORWARD], weight_of(weights, edge));
        }
        sizes[vertex].lengths[FORWARD] = lengths;
        sizes[vertex].lengths[BACKWARD] = vertex + 1 < problem->vertex_count ? none : (span){0, 0};
    }
}

/* Multiplies the ranges by those of one more criterion, and leaves no entries. */
static void measure_ranges(const np_problem *problem, size_t index, double tightest,
                           table_size *sizes) {
    const np_criterion *criterion = &problem->criteria[index];
    span limits = {np_length_to_double(criterion->floor), np_length_to_double(criterion->slack)};
    measure_from_source(problem, criterion->weight, sizes);
    for (uint32_t vertex = problem->vertex_count; vertex-- > 0;) {
        table_size *at = &sizes[vertex];
        span before = at->lengths[FORWARD];
        span after = at->lengths[BACKWARD];
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            widen(&sizes[problem->tail[edge]].lengths[BACKWARD], after,
                  weight_of(criterion->weight, edge));
        }
        const double ranges[2] = {undecided(limits, tightest, before, after),
                                  undecided(limits, tightest, after, before)};
        for (int direction = FORWARD; direction <= BACKWARD; direction++) {
            double so_far = index > 0 ? at->range[direction] : 1;
            at->range[direction] = smaller(so_far * ranges[direction], beyond_reach);
            at->entries[direction] = 0;
        }
        at->cells = undecided(limits, -1, before, after);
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
    nearpath_status status = sizes ? NEARPATH_OK : np_run_refused(run);
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        np_length limit = i ? problem->criteria[i].slack : tightest;
        measure_ranges(problem, i, np_length_to_double(limit), sizes);
        status = np_run_spend(run, NP_COST_FORECAST * problem->edge_count);
    }
    if (!status) {
        look_backward(problem, &costs, sizes);
        *forecast = look_forward(problem, &costs, sizes);
    }
    np_run_free(run, sizes);
    return status;
}
