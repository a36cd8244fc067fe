/* The characteristic function of the tilted trees: pairs dismiss most frequencies, and the others
 * get a determinant each. */
#include <math.h>
#include <string.h>

#include "engines/laplacian/costs.h"
#include "engines/laplacian/trees.h"
#include "engines/spectral/turn.h"

/* Threads and ranks take determinants in groups of this many, whatever their lanes. */
enum { GROUP = NP_MOST_LANES, LOWEST = 2 * GROUP };

/* The frequencies that need a determinant. Each is known by block * NP_BLOCK + its place there. */
typedef struct survivors {
    const np_trees *trees;
    const np_block *blocks;
    size_t count;
    size_t *slots;
    np_ball *values;
} survivors;

/* The probabilities of all trees sum to 1 within e^real_error. */
static void dismiss_block(const np_trees *trees, np_block block, np_phasors *phasors) {
    double error = trees->circuit.plan.real_error;
    double enough = error + 1e-9 - log(fmax(block.tolerance, 0x1p-600));
    for (uint32_t first = 0; first < block.count; first += NP_PAIR_GROUP) {
        double decays[NP_PAIR_GROUP];
        size_t taken =
            np_pairs_decay(&trees->pairs, trees->turns, block.first + first, enough, decays);
        for (size_t i = 0; i < NP_PAIR_GROUP; i++) {
            phasors->radius[first + i] = (1 + 1e-12) * exp(error - fmin(fmax(decays[i], 0), 600));
        }
        phasors->work += NP_COST_PAIR * (double)(taken + 32);
    }
}

/* A frequency takes some hundreds of pairs. */
static int dismissing_team(const np_trees *trees, size_t blocks) {
    double each = NP_COST_PAIR * NP_BLOCK / NP_PAIR_GROUP * fmin((double)trees->pairs.count, 500);
    return np_team_size(trees->base.run, blocks, each, 0);
}

nearpath_status np_trees_dismiss(const np_trees *trees, const np_block *blocks, size_t count,
                                 np_phasors *phasors) {
    np_run *run = trees->base.run;
    memset(phasors, 0, count * sizeof *phasors);
#pragma omp parallel for schedule(dynamic) num_threads(dismissing_team(trees, count))
    for (size_t i = 0; i < count; i++) {
        if (np_run_owns(run, i) && !np_run_halted(run)) {
            dismiss_block(trees, blocks[i], &phasors[i]);
        }
    }
    nearpath_status status = np_run_spend(run, 0);
    return status
               ? status
               : np_run_share(run, (double *)phasors, count * (sizeof *phasors / sizeof(double)));
}

/* A block's tolerance is meant for all frequencies, whose coefficients sum to a few units. Each of
 * the lowest has only about 1 / (rate * period), so together they may have that much more. It
 * often spares a second group of determinants. */
double np_trees_tolerance(const np_trees *trees, np_block block, uint32_t place) {
    double scale = trees->circuit.rates[0] * trees->period / LOWEST;
    return block.tolerance * (block.first + place < LOWEST ? fmax(scale, 1) : 1);
}

static int64_t frequency_of(const np_block *blocks, size_t slot) {
    return blocks[slot / NP_BLOCK].first + (int64_t)(slot % NP_BLOCK);
}

/* The radius of a complex Z, or of a part of it, that has this size. The computed determinant
 * is the exact one of a graph with added edges, whose sizes the majorants include. The product of
 * the pivots adds 6 roundings each, and the last steps 96. A tree's phase is off by that of each of
 * its edges, and of the limit. */
static double radius_of(const np_elimination *pass, size_t lane, double size) {
    const np_fronts *plan = pass->plan;
    double added = pass->inflation[lane] * exp(3 * plan->real_error) - exp(-plan->real_error);
    double product = (6.1 * plan->vertex_count + 96) * NP_ROUNDOFF * size;
    double phase =
        NP_TURN_ERROR * fabs((double)(int64_t)pass->frequencies[lane]) * plan->vertex_count;
    return 1.01 * (added + product + phase * exp(plan->real_error)) + 8 * NP_ROUNDOFF;
}

np_ball np_trees_value(const np_trees *trees, const np_elimination *pass, size_t lane) {
    double angle =
        (double)(int64_t)(pass->frequencies[lane] * trees->limit_turn) * (M_PI * 0x1p-63);
    double real = pass->real[lane];
    double imaginary = pass->imaginary[lane];
    return (np_ball){real * cos(angle) - imaginary * sin(angle),
                     real * sin(angle) + imaginary * cos(angle),
                     radius_of(pass, lane, hypot(real, imaginary))};
}

double np_trees_edge_radius(const np_elimination *pass, size_t lane) {
    double size = hypot(pass->real[lane], pass->imaginary[lane]) * pass->sensitivity[lane];
    double inflation = 1.01 * pass->most_inflation[lane] * exp(3 * pass->plan->real_error);
    return radius_of(pass, lane, size) + inflation * pass->reverse_error[lane];
}

static void eliminate_group(const survivors *open, size_t first, np_workspace space) {
    const np_trees *trees = open->trees;
    np_eliminator kernel = np_eliminator_for(trees->base.run);
    np_elimination pass = {.plan = &trees->circuit.plan,
                           .run = trees->base.run,
                           .space = space,
                           .conductances = trees->circuit.conductances,
                           .turns = trees->turns};
    size_t end = first + GROUP < open->count ? first + GROUP : open->count;
    for (; first < end && !np_run_halted(pass.run); first += kernel.lanes) {
        for (size_t lane = 0; lane < kernel.lanes; lane++) {
            pass.frequencies[lane] =
                first + lane < end ? (uint64_t)frequency_of(open->blocks, open->slots[first + lane])
                                   : 0;
        }
        kernel.forward(&pass);
        for (size_t lane = 0; lane < kernel.lanes && first + lane < end; lane++) {
            open->values[first + lane] = np_trees_value(trees, &pass, lane);
        }
    }
}

static nearpath_status eliminate(const survivors *open) {
    np_run *run = open->trees->base.run;
    const np_fronts *plan = &open->trees->circuit.plan;
    size_t groups = (open->count + GROUP - 1) / GROUP;
    nearpath_status status = np_elimination_afford(run, (double)groups * plan->complex_work);
    if (status || groups == 0) {
        return status;
    }
    size_t lanes = np_eliminator_for(run).lanes;
    bool ready = true;
#pragma omp parallel reduction(&& : ready)                                                         \
    num_threads(np_team_size(run, groups, plan->complex_work, np_workspace_bytes(plan, lanes)))
    {
        np_workspace space;
        ready = np_workspace_make(plan, lanes, run, &space);
#pragma omp for schedule(dynamic)
        for (size_t group = 0; group < groups; group++) {
            if (ready && np_run_owns(run, group)) {
                eliminate_group(open, group * GROUP, space);
            }
        }
        np_workspace_release(&space, run);
    }
    status = ready ? np_run_spend(run, 0) : np_run_refused(run);
    return status ? status : np_run_share(run, (double *)open->values, 3 * open->count);
}

/* At frequency 0 the real elimination has the answer. */
static void list_survivors(survivors *open, size_t count, np_phasors *phasors) {
    for (size_t slot = 0; slot < count * NP_BLOCK; slot++) {
        np_block block = open->blocks[slot / NP_BLOCK];
        np_phasors *found = &phasors[slot / NP_BLOCK];
        size_t i = slot % NP_BLOCK;
        if (frequency_of(open->blocks, slot) == 0) {
            found->real[i] = 1;
            found->radius[i] = 1.01 * expm1(open->trees->circuit.plan.real_error);
        } else if (i < block.count &&
                   found->radius[i] > np_trees_tolerance(open->trees, block, (uint32_t)i)) {
            open->slots[open->count++] = slot;
        }
    }
}

nearpath_status np_trees_evaluate(np_generating *base, const np_block *blocks, size_t count,
                                  np_phasors *phasors) {
    const np_trees *trees = (np_trees *)base;
    np_run *run = base->run;
    survivors open = {.trees = trees,
                      .blocks = blocks,
                      .slots = np_run_array(run, count * NP_BLOCK, sizeof(size_t)),
                      .values = np_run_zeroed(run, count * NP_BLOCK, sizeof(np_ball))};
    nearpath_status status = open.slots && open.values
                                 ? np_trees_dismiss(trees, blocks, count, phasors)
                                 : np_run_refused(run);
    if (!status) {
        list_survivors(&open, count, phasors);
        status = eliminate(&open);
    }
    for (size_t k = 0; !status && k < open.count; k++) {
        np_phasors *found = &phasors[open.slots[k] / NP_BLOCK];
        size_t i = open.slots[k] % NP_BLOCK;
        found->work += trees->circuit.plan.complex_work / GROUP;
        /* After a pivot that vanishes, the radius is huge or not a number, and the pairs' stays. */
        if (open.values[k].radius < found->radius[i]) {
            found->real[i] = open.values[k].real;
            found->imaginary[i] = open.values[k].imaginary;
            found->radius[i] = open.values[k].radius;
        }
    }
    for (size_t i = 0; !status && i < count; i++) {
        run->work += phasors[i].work;
    }
    np_run_free(run, open.slots);
    np_run_free(run, open.values);
    return status;
}
