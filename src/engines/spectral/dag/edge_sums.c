/* Sorts the frequencies into those that fade for every edge and those that need two full passes. */
#include "engines/spectral/dag/edge_sums.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/costs.h"
#include "engines/spectral/dag/program.h"
#include "engines/spectral/turn.h"
#include "engines/sweep/sweep.h"
#include "graph/ring.h"

enum { BLOCK_GROUPS = NP_BLOCK / NP_GROUP, BLOCKS = 128 };

/* A factor is off by 24 roundings, and by 27 more at each of up to 63 further vectors. Its product
 * with a value adds 3. */
enum { EDGE_ROUNDINGS = 2048 };

/* A large graph gets fewer frequencies a pass, to keep a thread's forward values within this. */
static const size_t forward_bytes_wanted = (size_t)16 << 20;

static const size_t group_bytes = sizeof(double) * 2 * NP_GROUP;

/* Consecutive groups of frequencies that share a pass. */
typedef struct band {
    int64_t first;
    size_t groups;
} band;

typedef struct summing {
    const np_tilted_dag *dag;
    const np_sandwich *sandwich;
    np_run *run;
    np_transform *reversed;
    /* The programs from the source and from the target, cut short so that they do not overlap. */
    np_transform halves[2];
    np_phasors *bounds[2];
    band *bands;
    size_t band_count, band_capacity, most_groups;
    double groups; /* in all bands */
    double error;
} summing;

/* The same paths, walked from the source. The visits cancel along a path, so its probability is as
 * before but for a constant and two roundings an edge. */
static nearpath_status compile_reversed(summing *work) {
    const np_tilted_dag *dag = work->dag;
    np_sweep_view view = {0};
    np_tilt tilt = *dag->tilt;
    tilt.factor = np_run_array(work->run, dag->problem->edge_count, sizeof(double));
    nearpath_status status = tilt.factor ? np_sweep_view_open(dag->problem, true, work->run, &view)
                                         : np_run_refused(work->run);
    const np_problem *mirror = &view.problem;
    for (uint32_t vertex = 1; !status && vertex < mirror->vertex_count; vertex++) {
        for (uint32_t edge = mirror->first[vertex]; edge < mirror->first[vertex + 1]; edge++) {
            tilt.factor[edge] = dag->tilt->factor[view.edge[edge]] *
                                dag->visits[np_mirror(mirror, mirror->tail[edge])] /
                                dag->visits[np_mirror(mirror, vertex)];
        }
    }
    if (!status) {
        status = np_transform_new(mirror, &tilt, &dag->period, work->run, &work->reversed);
    }
    np_sweep_view_close(&view, work->run);
    np_tilt_release(&tilt, work->run);
    return status;
}

/* A cut after s steps bounds the edges whose head is beyond vertex s. With at most n - 1 steps
 * between the two cuts, every edge is beyond one of them. */
static void choose_halves(summing *work) {
    const np_problem *problem = work->dag->problem;
    uint32_t middle = 0;
    while (problem->first[middle + 1] < problem->edge_count / 2) {
        middle++;
    }
    work->halves[0] = np_transform_up_to(work->dag->transform, middle);
    size_t cuts = work->halves[0].cut_count;
    uint32_t steps = cuts ? work->halves[0].cuts[cuts - 1].steps : 0;
    work->halves[1] = np_transform_up_to(work->reversed, problem->vertex_count - 1 - steps);
}

/* What a frequency and its mirror image add to the error, if phi has this radius and this size. */
static double term_error(const np_sandwich *sandwich, int64_t j, double radius, double size) {
    np_coefficient term = np_sandwich_coefficient(sandwich, j);
    double largest = fmax(fabs(term.low_real), fabs(term.high_real)) + fabs(term.imaginary);
    return (j ? 2 : 1) * ((largest + term.error) * radius + term.error * size);
}

/* Each path's term meets the roundings of its edges, one for each addition at its vertices in
 * either pass, and the error of its turns. Adding up all terms comes last. */
static double pass_radius(const summing *work, int64_t j) {
    const np_problem *problem = work->dag->problem;
    double edges = problem->depth + 1.0;
    double roundings = (double)EDGE_ROUNDINGS * edges + problem->path_degree + problem->edge_count +
                       2 * ((double)work->sandwich->terms + 16);
    return 1.02 * (roundings * NP_ROUNDOFF + NP_TURN_ERROR * (double)j * edges) + 0x1p-400;
}

static double faded_radius(const summing *work, size_t block, size_t place) {
    double mirrored = work->bounds[1][block].radius[place];
    return fmax(work->bounds[0][block].radius[place],
                1.01 * (mirrored + 2 * work->dag->problem->depth * NP_ROUNDOFF));
}

static bool add_to_bands(summing *work, int64_t first) {
    band *last = work->band_count ? &work->bands[work->band_count - 1] : NULL;
    work->groups++;
    if (last && last->groups < work->most_groups &&
        last->first + (int64_t)(last->groups * NP_GROUP) == first) {
        last->groups++;
        return true;
    }
    if (!np_run_reserve(work->run, (void *)&work->bands, &work->band_capacity, work->band_count + 1,
                        sizeof(band))) {
        return false;
    }
    work->bands[work->band_count++] = (band){first, 1};
    return true;
}

static bool sort_block(summing *work, np_block block, size_t index) {
    for (uint32_t start = 0; start < block.count; start += NP_GROUP) {
        bool faded = isfinite(faded_radius(work, index, start));
        for (uint32_t i = start; i < start + NP_GROUP && i < block.count; i++) {
            int64_t j = block.first + i;
            work->error += faded ? term_error(work->sandwich, j, faded_radius(work, index, i), 0)
                                 : term_error(work->sandwich, j, pass_radius(work, j), 1.01);
        }
        if (!faded && !add_to_bands(work, block.first + start)) {
            return false;
        }
    }
    return true;
}

static nearpath_status bound_blocks(summing *work, size_t half, const np_block *blocks,
                                    size_t count) {
    if (work->halves[half].cut_count > 0) {
        return np_transform_evaluate(&work->halves[half], work->run, blocks, count,
                                     work->bounds[half]);
    }
    for (size_t i = 0; i < count * NP_BLOCK; i++) {
        work->bounds[half][i / NP_BLOCK].radius[i % NP_BLOCK] = INFINITY;
    }
    return NEARPATH_OK;
}

static double cost_of_bands(const summing *work) {
    return work->dag->problem->edge_count *
           (NP_COST_SHARE_EDGE * (double)work->band_count + NP_COST_SHARE_GROUP * work->groups);
}

static nearpath_status sort_frequencies(summing *work, double tolerance) {
    int64_t terms = work->sandwich->terms;
    nearpath_status status = NEARPATH_OK;
    for (int64_t first = 0; !status && first < terms;) {
        np_run_report(work->run, "frequencies", (double)first / (double)terms);
        np_block blocks[BLOCKS];
        size_t count = 0;
        for (; count < BLOCKS && first < terms; first += NP_BLOCK) {
            uint32_t size = (uint32_t)(terms - first < NP_BLOCK ? terms - first : NP_BLOCK);
            blocks[count++] = (np_block){first, 0, size, tolerance};
        }
        status = bound_blocks(work, 0, blocks, count);
        status = status ? status : bound_blocks(work, 1, blocks, count);
        for (size_t i = 0; !status && i < count; i++) {
            status = sort_block(work, blocks[i], i)
                         ? np_run_spend(work->run, NP_COST_TERM * blocks[i].count)
                         : np_run_refused(work->run);
        }
        status = status ? status : np_run_afford(work->run, cost_of_bands(work));
    }
    return status;
}

/* The frequencies j and -j are conjugate, and add up to twice the real part. */
static void run_band(const summing *work, band own, np_edge_pass *pass) {
    pass->first = own.first;
    pass->groups = own.groups;
    for (size_t i = 0; i < own.groups * NP_GROUP; i++) {
        int64_t j = own.first + (int64_t)i;
        np_coefficient term = j < work->sandwich->terms ? np_sandwich_coefficient(work->sandwich, j)
                                                        : (np_coefficient){0};
        double both = j ? 2 : 1;
        pass->low[i] = both * term.low_real;
        pass->high[i] = both * term.high_real;
        pass->imaginary[i] = both * term.imaginary;
    }
    np_transform_run_edges(work->dag->transform, pass);
}

static int team_size(const summing *work, size_t thread_bytes) {
    size_t threads =
        cost_of_bands(work) < NP_WORK_THREAD_SWEEP ? 1 : (size_t)work->run->options.threads;
    size_t room = np_run_bytes_left(work->run) / (thread_bytes + 1024);
    threads = threads < work->band_count ? threads : work->band_count;
    threads = threads < room ? threads : room;
    return threads ? (int)threads : 1;
}

/* The bands' sums are added in order, so threads change nothing. Every rank does all of them. */
static nearpath_status run_bands(const summing *work, np_edge_pass pass, np_edge_sums *sums) {
    const np_problem *problem = work->dag->problem;
    size_t count = (size_t)problem->edge_count + 1;
    np_ring ring = np_ring_of(problem);
    size_t forward_bytes = problem->vertex_count * work->most_groups * group_bytes;
    size_t backward_bytes = ring.size * work->most_groups * group_bytes;
    size_t thread_bytes = forward_bytes + backward_bytes + (count * sizeof *sums + 127) / 128 * 128;
    int threads = team_size(work, thread_bytes);
    char *room = np_run_zeroed(work->run, (size_t)threads, thread_bytes);
    if (!room) {
        return np_run_refused(work->run);
    }
    pass.mask = ring.mask;
#pragma omp parallel for ordered schedule(static, 1) num_threads(threads) firstprivate(pass)
    for (size_t i = 0; i < work->band_count; i++) {
        char *own = room + (size_t)omp_get_thread_num() * thread_bytes;
        pass.forward = own;
        pass.backward = own + forward_bytes;
        pass.sums = (np_edge_sums *)(own + forward_bytes + backward_bytes);
        if (!np_run_halted(work->run)) {
            run_band(work, work->bands[i], &pass);
        }
#pragma omp ordered
        for (size_t edge = 0; edge < count && !work->run->halted; edge++) {
            sums[edge].low += pass.sums[edge].low;
            sums[edge].high += pass.sums[edge].high;
        }
    }
    np_run_free(work->run, room);
    work->run->work += cost_of_bands(work);
    return np_run_spend(work->run, 0);
}

static nearpath_status sum_bands(const summing *work, np_edge_sums *sums) {
    const np_problem *problem = work->dag->problem;
    uint64_t *turns = np_run_array(work->run, (size_t)problem->edge_count + 1, sizeof *turns);
    if (!turns) {
        return np_run_refused(work->run);
    }
    np_period period = np_period_make(work->dag->period);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        turns[edge] = 0 - np_turn_of(&period, np_problem_weight(problem, 0, edge));
    }
    turns[problem->edge_count] = np_turn_of(&period, problem->criteria[0].slack);
    np_run_report(work->run, "shares", 0);
    np_edge_pass pass = {
        .problem = problem, .factor = work->dag->tilt->factor, .turns = turns, .run = work->run};
    nearpath_status status = run_bands(work, pass, sums);
    np_run_free(work->run, turns);
    return status;
}

nearpath_status np_sum_by_edge(const np_tilted_dag *dag, const np_sandwich *sandwich,
                               double tolerance, np_run *run, np_edge_sums *sums, double *error) {
    summing work = {.dag = dag, .sandwich = sandwich, .run = run, .most_groups = BLOCK_GROUPS};
    while (work.most_groups > 1 &&
           dag->problem->vertex_count * work.most_groups * group_bytes > forward_bytes_wanted) {
        work.most_groups /= 2;
    }
    size_t blocks = (size_t)fmin(ceil((double)sandwich->terms / (double)NP_BLOCK), BLOCKS);
    np_phasors *bounds = np_run_array(run, 2 * blocks, sizeof *bounds);
    nearpath_status status = bounds ? compile_reversed(&work) : np_run_refused(run);
    if (!status) {
        work.bounds[0] = bounds;
        work.bounds[1] = bounds + blocks;
        choose_halves(&work);
        status = sort_frequencies(&work, tolerance);
    }
    np_transform_free(work.reversed, run);
    np_run_free(run, bounds);
    memset(sums, 0, ((size_t)dag->problem->edge_count + 1) * sizeof *sums);
    status = status ? status : sum_bands(&work, sums);
    np_run_free(run, work.bands);
    /* The last percent covers the roundings in the error itself, and in adding it to a sum. */
    *error = 1.01 * work.error;
    return status;
}
