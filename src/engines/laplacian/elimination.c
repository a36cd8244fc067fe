#include "engines/laplacian/elimination.h"

#include <math.h>

#include "engines/laplacian/costs.h"

np_eliminator np_eliminator_for(const np_run *run) {
#ifdef __x86_64__
    size_t lanes = np_lanes_at(run->options.kernel);
    if (lanes > 2) {
        return lanes == 8 ? np_eliminator_avx512() : np_eliminator_avx2();
    }
#endif
    (void)run;
    return np_eliminator_portable();
}

/* Vectors may reach past the last entry. */
static size_t padded(const np_fronts *plan, size_t cells) {
    return plan->sides * cells + NP_MOST_LANES;
}

static size_t panel_cells(const np_fronts *plan) {
    return (size_t)2 * NP_PANEL * np_panel_row(plan->largest);
}

static bool make_wides(size_t count, np_run *run, np_wides *wides) {
    wides->mantissa = np_run_zeroed(run, count, sizeof(double));
    wides->exponent = np_run_zeroed(run, count, sizeof(int64_t));
    return wides->mantissa && wides->exponent;
}

static void release_wides(np_wides wides, np_run *run) {
    np_run_free(run, wides.mantissa);
    np_run_free(run, wides.exponent);
}

size_t np_workspace_bytes(const np_fronts *plan, size_t lanes) {
    return (padded(plan, plan->stack_cells) + panel_cells(plan) * 4 / 3) * np_cell_bytes(lanes);
}

bool np_workspace_make(const np_fronts *plan, size_t lanes, np_run *run, np_workspace *space) {
    *space = (np_workspace){0};
    size_t cells = padded(plan, plan->stack_cells);
    if (lanes) {
        space->stack_lanes = np_run_array(run, cells, 3 * lanes * sizeof(double));
        space->panel_lanes = np_run_zeroed(run, panel_cells(plan), 4 * lanes * sizeof(double));
    }
    return (!lanes || (space->stack_lanes && space->panel_lanes)) &&
           make_wides(cells, run, &space->stack) &&
           make_wides(panel_cells(plan), run, &space->panel);
}

void np_workspace_release(np_workspace *space, np_run *run) {
    release_wides(space->stack, run);
    release_wides(space->panel, run);
    np_run_free(run, space->stack_lanes);
    np_run_free(run, space->panel_lanes);
    *space = (np_workspace){0};
}

int np_team_size(const np_run *run, size_t tasks, double work, size_t bytes) {
    double room = (double)np_run_bytes_left(run) / ((double)bytes + 4096);
    double wanted = (double)tasks * work < NP_WORK_THREAD_SWEEP ? 1 : (double)tasks;
    return (int)fmax(1, fmin(fmin(wanted, room), run->options.threads));
}

size_t np_stars_bytes(const np_fronts *plan, size_t lanes) {
    return (padded(plan, plan->star_cells) + plan->vertex_count) * np_cell_bytes(lanes);
}

bool np_stars_allocate(const np_fronts *plan, size_t lanes, np_run *run, np_stars *stars) {
    size_t cells = padded(plan, plan->star_cells);
    *stars = (np_stars){.pivots = np_run_array(run, plan->vertex_count, sizeof(np_wide))};
    if (lanes) {
        stars->entry_lanes = np_run_array(run, cells, 3 * lanes * sizeof(double));
        stars->pivot_lanes = np_run_array(run, plan->vertex_count, 2 * lanes * sizeof(double));
    }
    return stars->pivots && (!lanes || (stars->entry_lanes && stars->pivot_lanes)) &&
           make_wides(cells, run, &stars->entries);
}

nearpath_status np_stars_make(const np_fronts *plan, const np_wide *conductances, bool with_shares,
                              np_run *run, np_stars *stars, np_wide *determinant) {
    np_elimination pass = {.plan = plan, .run = run, .conductances = conductances, .stars = stars};
    bool ready =
        np_stars_allocate(plan, 0, run, stars) && np_workspace_make(plan, 0, run, &pass.space);
    if (ready && with_shares) {
        stars->shares = np_run_array(run, plan->sides * plan->star_cells, sizeof(double));
        ready = stars->shares != NULL;
    }
    if (ready) {
        np_eliminator_for(run).forward(&pass);
        *determinant = pass.determinant;
    }
    if (ready && with_shares && pass.determinant.mantissa > 0 && !np_run_halted(run)) {
        np_eliminator_for(run).reverse(&pass);
    }
    np_workspace_release(&pass.space, run);
    run->work += plan->real_work * (with_shares ? 3 : 1);
    return ready ? np_run_spend(run, 0) : np_run_refused(run);
}

void np_stars_release(np_stars *stars, np_run *run) {
    release_wides(stars->entries, run);
    np_run_free(run, stars->pivots);
    np_run_free(run, stars->shares);
    np_run_free(run, stars->entry_lanes);
    np_run_free(run, stars->pivot_lanes);
    *stars = (np_stars){0};
}

void np_edge_shares(const np_fronts *plan, const np_stars *stars, const np_wide *conductances,
                    double *shares) {
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
            uint32_t edge = plan->branches[i].edge;
            size_t cell = np_branch_cell(plan, front, plan->branches[i]);
            shares[edge] = stars->shares[cell] * np_part_of_entry(conductances[edge], stars, cell);
        }
    }
}
