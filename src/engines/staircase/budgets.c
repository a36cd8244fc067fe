#include "engines/staircase/budgets.h"

/* The least and the most that the weights sum to along a path. */
static np_range range_of(const np_problem *problem, np_length *weights, np_length *distances) {
    np_problem view = *problem;
    view.criteria[0].weight = (np_column){weights, true};
    view.criterion_count = 1;
    np_problem_distances(&view, 0, NP_TO_TARGET, false, distances);
    np_length least = distances[0];
    np_problem_distances(&view, 0, NP_TO_TARGET, true, distances);
    return (np_range){least, distances[0]};
}

/* The sums with low <= sum * cell <= high. Sums are never below 0. */
static np_range in_cells(np_length low, np_length high, np_length cell) {
    return (np_range){low <= 0 ? 0 : (low + cell - 1) / cell, high < 0 ? -1 : high / cell};
}

nearpath_status np_budget_make(const np_problem *problem, size_t criterion, double delta,
                               np_run *run, np_budget *budget) {
    *budget = (np_budget){.cells = np_run_array(run, problem->edge_count, sizeof(np_length))};
    np_length *distances = np_run_array(run, problem->vertex_count, sizeof *distances);
    if (!budget->cells || !distances) {
        np_run_free(run, distances);
        return np_run_refused(run);
    }
    np_length floor = problem->criteria[criterion].floor;
    np_length slack = problem->criteria[criterion].slack;
    np_length allowed = np_stretch(slack, delta);
    /* The first size is safe on any graph, since an edge loses less than a cell. Larger ones are
     * taken for as long as the loss, measured, stays as even. */
    np_length cell = 1;
    np_range loss = {0, 0};
    nearpath_status status = NEARPATH_OK;
    for (np_length size = allowed / problem->depth + 1; !status && allowed > 0 && size <= slack;
         size += (size + 1) / 2) {
        for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
            budget->cells[edge] = np_problem_weight(problem, criterion, edge) % size;
        }
        np_range found = range_of(problem, budget->cells, distances);
        status = np_run_spend(run, 15.0 * problem->edge_count);
        if (found.high - found.low > allowed) {
            break;
        }
        cell = size;
        loss = found;
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        budget->cells[edge] = np_problem_weight(problem, criterion, edge) / cell;
    }
    budget->cell = cell;
    budget->longest = range_of(problem, budget->cells, distances).high;
    np_run_free(run, distances);
    budget->sure = in_cells(floor - loss.low, slack - loss.high, cell);
    budget->possible = in_cells(floor - loss.high, slack - loss.low, cell);
    if (slack >= problem->criteria[criterion].longest) {
        budget->sure.high = budget->possible.high;
    }
    return status ? status : np_run_spend(run, 15.0 * problem->edge_count);
}

void np_budget_release(np_budget *budget, np_run *run) { np_run_free(run, budget->cells); }
