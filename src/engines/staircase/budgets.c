#include "engines/staircase/budgets.h"

/* A view whose one criterion has these weights. */
static np_problem weighted_by(const np_problem *problem, np_length *weights) {
    np_problem view = *problem;
    view.criteria[0].weight = (np_column){weights, true};
    view.criterion_count = 1;
    return view;
}

/* Sets the rests by the budget's cells, and returns their range at the source. */
static np_range find_rests(const np_problem *problem, np_budget *budget) {
    np_problem view = weighted_by(problem, budget->cells);
    np_problem_distances(&view, 0, NP_TO_TARGET, false, budget->least_rest);
    np_problem_distances(&view, 0, NP_TO_TARGET, true, budget->most_rest);
    return (np_range){budget->least_rest[0], budget->most_rest[0]};
}

/* The least and the most that a path loses by rounding. Uses the budget as scratch space. */
static np_range rounding_loss(const np_problem *problem, size_t criterion, np_length cell,
                              np_budget *budget) {
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        budget->cells[edge] = np_problem_weight(problem, criterion, edge) % cell;
    }
    return find_rests(problem, budget);
}

/* The sums with low <= sum * cell <= high. Sums are never below 0. */
static np_range in_cells(np_length low, np_length high, np_length cell) {
    return (np_range){low <= 0 ? 0 : (low + cell - 1) / cell, high < 0 ? -1 : high / cell};
}

nearpath_status np_budget_make(const np_problem *problem, size_t criterion, double delta,
                               np_run *run, np_budget *budget) {
    *budget = (np_budget){.cells = np_run_array(run, problem->edge_count, sizeof(np_length)),
                          .least_rest = np_run_array(run, problem->vertex_count, sizeof(np_length)),
                          .most_rest = np_run_array(run, problem->vertex_count, sizeof(np_length))};
    if (!budget->cells || !budget->least_rest || !budget->most_rest) {
        return np_run_refused(run);
    }
    np_length floor = problem->criteria[criterion].floor;
    np_length slack = problem->criteria[criterion].slack;
    np_length allowed =
        (np_length)(np_length_to_double(slack) * (delta / (1 + delta)) * (1 - 8 * NP_ROUNDOFF));
    /* The first size is safe on any graph, since an edge loses less than a cell. Larger ones are
     * taken for as long as the loss, measured, stays as even. */
    np_length cell = 1;
    np_range loss = {0, 0};
    nearpath_status status = NEARPATH_OK;
    for (np_length size = allowed / problem->depth + 1; !status && allowed > 0 && size <= slack;
         size += (size + 1) / 2) {
        np_range found = rounding_loss(problem, criterion, size, budget);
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
    (void)find_rests(problem, budget);
    budget->sure = in_cells(floor - loss.low, slack - loss.high, cell);
    budget->possible = in_cells(floor - loss.high, slack - loss.low, cell);
    if (slack >= problem->criteria[criterion].longest) {
        budget->sure.high = budget->possible.high;
    }
    return status ? status : np_run_spend(run, 15.0 * problem->edge_count);
}

void np_budget_release(np_budget *budget, np_run *run) {
    np_run_free(run, budget->cells);
    np_run_free(run, budget->least_rest);
    np_run_free(run, budget->most_rest);
}
