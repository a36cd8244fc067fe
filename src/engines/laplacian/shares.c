/* Certified shares of the edges under one limit.
 *
 * The sandwich holds at every length, so it bounds the mass of the trees with an edge, and of those
 * without it. Their characteristic functions come from a reverse pass at each frequency that the
 * count could not dismiss. Edge 0 is in every tree, and so stands for the whole. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "engines/laplacian/costs.h"
#include "engines/laplacian/laplacian.h"
#include "engines/laplacian/trees.h"

/* Frequencies go in groups, and each group of a round has sums of its own. Those are added in
 * order, so threads and ranks change nothing. */
enum { GROUP = NP_MOST_LANES, ROUND = 16, BLOCKS = 64 };

typedef struct frequency {
    int64_t index;
    double ceiling; /* on the size of any edge's part of phi */
} frequency;

typedef struct sharing {
    np_trees trees;
    double *lower, *upper;
    bool certified;
    const np_sandwich *sandwich;
    /* For each edge the lower and the upper sum, and last the error of any of those. */
    size_t width;
    double *sums, *round;
    frequency waiting[ROUND * GROUP];
    size_t waiting_count;
} sharing;

/* What a frequency and its mirror image add to the error, if phi has this radius. */
static double term_error(np_coefficient term, int64_t index, double radius, double size) {
    double largest = fmax(fabs(term.low_real), fabs(term.high_real)) + fabs(term.imaginary);
    return (index ? 2 : 1) * ((largest + term.error) * radius + term.error * size);
}

/* Sets one lane's coefficients times phi, or leaves 0 if the ceiling is the better bound. Returns
 * the error, with room for the roundings of a sum of all terms. */
static double take_lane(const sharing *work, const np_elimination *pass, size_t lane, frequency at,
                        np_lane_factors factors[2]) {
    np_coefficient term = np_sandwich_coefficient(work->sandwich, at.index);
    double radius = np_trees_edge_radius(pass, lane);
    if (!(radius < at.ceiling)) {
        return term_error(term, at.index, at.ceiling, 0);
    }
    np_ball phi = np_trees_value(&work->trees, pass, lane);
    double both = at.index ? 2 : 1;
    for (size_t i = 0; i < 2; i++) {
        double real = i ? term.high_real : term.low_real;
        factors[i].real[lane] = both * (real * phi.real - term.imaginary * phi.imaginary);
        factors[i].imaginary[lane] = both * (real * phi.imaginary + term.imaginary * phi.real);
    }
    double size = 2 * at.ceiling;
    double roundings = (double)work->sandwich->terms + 16;
    return term_error(term, at.index, radius + roundings * NP_ROUNDOFF * size, size);
}

static void sum_group(const sharing *work, np_elimination *pass, size_t first, double *sums) {
    np_eliminator kernel = np_eliminator_for(pass->run);
    size_t end = first + GROUP < work->waiting_count ? first + GROUP : work->waiting_count;
    for (; first < end; first += kernel.lanes) {
        size_t count = end - first < kernel.lanes ? end - first : kernel.lanes;
        for (size_t lane = 0; lane < kernel.lanes; lane++) {
            pass->frequencies[lane] =
                lane < count ? (uint64_t)work->waiting[first + lane].index : 0;
        }
        kernel.forward(pass);
        if (!np_run_halted(pass->run)) {
            kernel.reverse(pass);
        }
        if (np_run_halted(pass->run)) {
            return;
        }
        np_lane_factors factors[2] = {0};
        for (size_t lane = 0; lane < count; lane++) {
            sums[work->width - 1] +=
                take_lane(work, pass, lane, work->waiting[first + lane], factors);
        }
        kernel.weigh(pass, factors, sums);
    }
}

/* A thread's part of a round. */
static bool sum_groups(const sharing *work, size_t groups) {
    const np_circuit *circuit = &work->trees.circuit;
    np_run *run = circuit->run;
    size_t lanes = np_eliminator_for(run).lanes;
    np_stars stars;
    np_elimination pass = {.plan = &circuit->plan,
                           .run = run,
                           .conductances = circuit->conductances,
                           .stars = &stars,
                           .turns = work->trees.turns};
    bool ready = np_stars_allocate(pass.plan, lanes, run, &stars) &&
                 np_workspace_make(pass.plan, lanes, run, &pass.space);
#pragma omp for schedule(dynamic)
    for (size_t group = 0; group < groups; group++) {
        if (ready && np_run_owns(run, group)) {
            sum_group(work, &pass, group * GROUP, work->round + group * work->width);
        }
    }
    np_workspace_release(&pass.space, run);
    np_stars_release(&stars, run);
    return ready;
}

static int sharing_team(const np_fronts *plan, const np_run *run, size_t groups) {
    size_t lanes = np_eliminator_for(run).lanes;
    return np_team_size(run, groups, NP_COST_COMPLEX_REVERSE * plan->complex_work,
                        np_workspace_bytes(plan, lanes) + np_stars_bytes(plan, lanes));
}

static nearpath_status sum_round(sharing *work) {
    np_run *run = work->trees.base.run;
    const np_fronts *plan = &work->trees.circuit.plan;
    size_t groups = (work->waiting_count + GROUP - 1) / GROUP;
    double each = NP_COST_COMPLEX_REVERSE * plan->complex_work;
    nearpath_status status = np_elimination_afford(run, (double)groups * each);
    if (status || groups == 0) {
        return status;
    }
    work->round = np_run_zeroed(run, groups * work->width, sizeof(double));
    bool ready = work->round != NULL;
    if (ready) {
#pragma omp parallel reduction(&& : ready) num_threads(sharing_team(plan, run, groups))
        ready = sum_groups(work, groups);
    }
    run->work += (double)groups * each;
    status = ready ? np_run_spend(run, 0) : np_run_refused(run);
    status = status ? status : np_run_share(run, work->round, groups * work->width);
    for (size_t group = 0; !status && group < groups; group++) {
        for (size_t i = 0; i < work->width; i++) {
            work->sums[i] += work->round[group * work->width + i];
        }
    }
    np_run_free(run, work->round);
    work->waiting_count = 0;
    return status;
}

static nearpath_status sum_block(sharing *work, np_block block, const np_phasors *bounds) {
    double most = 1.001 * exp(work->trees.circuit.plan.real_error);
    nearpath_status status =
        np_run_spend(work->trees.base.run, bounds->work + NP_COST_TERM * block.count);
    for (uint32_t i = 0; !status && i < block.count; i++) {
        frequency at = {block.first + i, fmin(NP_EDGE_FACTOR * bounds->radius[i], most)};
        if (bounds->radius[i] <= np_trees_tolerance(&work->trees, block, i)) {
            work->sums[work->width - 1] += term_error(
                np_sandwich_coefficient(work->sandwich, at.index), at.index, at.ceiling, 0);
        } else {
            work->waiting[work->waiting_count++] = at;
            status = work->waiting_count == (size_t)ROUND * GROUP ? sum_round(work) : NEARPATH_OK;
        }
    }
    return status;
}

static nearpath_status sum_frequencies(sharing *work, double tolerance, np_phasors *bounds) {
    int64_t terms = work->sandwich->terms;
    nearpath_status status = NEARPATH_OK;
    for (int64_t first = 0; !status && first < terms;) {
        np_run_report(work->trees.base.run, "shares", (double)first / (double)terms);
        np_block blocks[BLOCKS];
        size_t count = 0;
        for (; count < BLOCKS && first < terms; first += NP_BLOCK) {
            uint32_t size = (uint32_t)(terms - first < NP_BLOCK ? terms - first : NP_BLOCK);
            blocks[count++] = (np_block){first, 0, size, tolerance};
        }
        status = np_trees_dismiss(&work->trees, blocks, count, bounds);
        for (size_t i = 0; !status && i < count; i++) {
            status = sum_block(work, blocks[i], &bounds[i]);
        }
    }
    return status ? status : sum_round(work);
}

/* Bounds on a qualifying mass, in units of the partition function's lower bound. */
typedef struct range {
    double low, high;
} range;

static double in_units(np_bound value, const np_inversion *inversion) {
    return np_bound_to_double(np_bound_divide(value, inversion->partition.lower, NP_UP), NP_UP);
}

/* A share is with / (with + without), which grows with the one and falls with the other. */
static void bound_shares(sharing *work, const np_inversion *inversion) {
    double error = 1.01 * work->sums[work->width - 1];
    double aliased = 1.001 * in_units(inversion->aliased, inversion);
    double lost = 1.001 * in_units(inversion->partition.lost, inversion);
    double uneven = in_units(inversion->partition.upper, inversion);
    double widest = 0;
    for (size_t edge = 0; edge < work->width / 2; edge++) {
        range sums = {work->sums[2 * edge], work->sums[2 * edge + 1]};
        range with = {fmax(sums.low - error - aliased, 0), uneven * (sums.high + error) + lost};
        range without = {fmax(work->sums[0] - sums.low - 2 * error - aliased, 0),
                         uneven * (work->sums[1] - sums.high + 2 * error) + lost};
        work->lower[edge] = with.low / (with.low + without.high) * (1 - 16 * NP_ROUNDOFF);
        work->upper[edge] = fmin(with.high / (with.high + without.low) * (1 + 16 * NP_ROUNDOFF), 1);
        widest = fmax(widest, work->upper[edge] - work->lower[edge]);
    }
    work->certified = widest <= work->trees.base.run->options.eps;
}

static nearpath_status converged(np_generating *base, const np_inversion *inversion) {
    sharing *work = (sharing *)base;
    work->sandwich = &inversion->sandwich;
    work->width = 2 * (size_t)base->problem.edge_count + 1;
    work->sums = np_run_zeroed(base->run, work->width, sizeof(double));
    np_phasors *bounds = np_run_array(base->run, BLOCKS, sizeof *bounds);
    nearpath_status status = work->sums && bounds
                                 ? sum_frequencies(work, inversion->tolerance, bounds)
                                 : np_run_refused(base->run);
    if (!status) {
        bound_shares(work, inversion);
    }
    np_run_free(base->run, bounds);
    np_run_free(base->run, work->sums);
    return status;
}

/* A count within eps leaves a share within eps / 2, unless the edge favours the limit itself. */
static nearpath_status share_under_limit(const np_problem *problem, np_run *run, sharing *work) {
    np_interval count;
    np_interval_init(&count);
    nearpath_status status = np_trees_make(problem, run, &work->trees);
    work->trees.base.converged = converged;
    /* Rounding to a whole number would end the count before the sandwich has closed. */
    work->trees.base.problem.whole_masses = false;
    np_curve curve = {1, &problem->criteria[0].slack, &count};
    status = status ? status : np_invert_curve(&work->trees.base, curve);
    /* With no tree at all, the caller gets the message below. */
    status = work->trees.circuit.empty ? NEARPATH_OK : status;
    np_trees_release(&work->trees);
    np_interval_clear(&count);
    return status;
}

nearpath_status np_laplacian_shares(const np_problem *problem, np_run *run, double *lower,
                                    double *upper) {
    np_problem view = *problem;
    size_t limits = 0;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        limits += criterion->floor > 0;
        if (criterion->floor > 0 || criterion->slack < criterion->longest) {
            view.criteria[0] = *criterion;
            limits++;
        }
    }
    if (limits == 0) {
        return np_laplacian_total_shares(problem, run, lower, upper);
    }
    sharing work = {.lower = lower, .upper = upper};
    nearpath_status status = limits == 1 ? share_under_limit(&view, run, &work) : NEARPATH_OK;
    return status || work.certified
               ? status
               : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                         "the shares of the edges cannot be certified under these limits");
}
