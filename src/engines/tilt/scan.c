/* A first guess at the saddle point. One pass finds the logarithm of the partition function at many
 * rates, one to a vector lane, in single precision. The search checks the guess, so it may be poor.
 */
#include <math.h>

#include "base/costs.h"
#include "engines/tilt/forward.h"
#include "graph/ring.h"

enum { RATES = 16, VERTICES_PER_POLL = 1 << 14, STEPS_BETWEEN_RATES = 256 };

/* Sums that do not fit the cache would cost more than they save. */
enum { LARGEST_RING = 1 << 17 };

/* At the saddle point, rate * slack is about the number of choices that a typical path makes. The
 * rates rise by this ratio, from this share of the depth to 4.5 times the depth. */
static const double ratio = 1.6, least_share = 1.0 / 256;

enum { LANES = 8, VECTORS = RATES / LANES };

typedef float lanes __attribute__((vector_size(4 * LANES)));
typedef uint32_t lane_bits __attribute__((vector_size(4 * LANES)));

#define SIZE_OF(vector) ((lanes)((lane_bits)(vector) & 0x7fffffff))

/* Base-2 logarithms, one for each rate. */
typedef union logarithms {
    lanes vectors[VECTORS];
    float at[RATES];
} logarithms;

typedef struct scan {
    logarithms slopes; /* for a weight in units of the slack */
    const np_problem *problem;
    logarithms *sums;
    double unit;
    uint32_t mask;
} scan;

/* log2(2^sum + 2^term), within 0.006. */
NP_SPECIALISED void log_add(lanes *sum, const lanes *term) {
    lanes rise = *term - *sum;
    lanes near = 1 - SIZE_OF(rise) * (1.0F / 12);
    lanes square = (near + SIZE_OF(near)) * near;
    lane_bits higher = ((lane_bits)rise >> 31) - 1;
    lanes larger = (lanes)(((lane_bits)*term & higher) | ((lane_bits)*sum & ~higher));
    *sum = larger + square * 0.04135F + square * square * (square * 0.15066F - 0.0715F);
}

NP_SPECIALISED void pass_vertex(const scan *work, const uint32_t *tail, np_column weights,
                                uint32_t vertex, size_t begin, size_t degree) {
    lanes sums[VECTORS] = {0};
    for (size_t edge = begin; edge < begin + degree; edge++) {
        const logarithms *before = &work->sums[tail[edge] & work->mask];
        double weight = weights.wide ? np_length_to_double(np_column_get(weights, edge))
                                     : (double)((const int64_t *)weights.items)[edge];
        float share = (float)(weight * work->unit);
        for (size_t i = 0; i < VECTORS; i++) {
            lanes term = before->vectors[i] + work->slopes.vectors[i] * share;
            edge == begin ? (void)(sums[i] = term) : log_add(&sums[i], &term);
        }
    }
    for (size_t i = 0; i < VECTORS; i++) {
        work->sums[vertex & work->mask].vectors[i] = sums[i];
    }
}

NP_SPECIALISED void pass_vertices(const scan *shared, uint32_t vertex, uint32_t end) {
    const scan work = *shared;
    const uint32_t *first = work.problem->first;
    const uint32_t *tail = work.problem->tail;
    np_column weights = work.problem->criteria[0].weight;
    for (; vertex < end; vertex++) {
        NP_BY_DEGREE(first[vertex + 1] - first[vertex], pass_vertex, &work, tail, weights, vertex,
                     first[vertex]);
    }
}

static NP_WIDE_VECTORS void pass_widely(const scan *work, uint32_t vertex, uint32_t end) {
    pass_vertices(work, vertex, end);
}

/* The least of M / rate, with the logarithms interpolated by the cubic through the nearest four.
 * Returns rate * slack. */
static double least_point(const logarithms *sums, double lowest) {
    double best = lowest;
    double least = INFINITY;
    double rise = pow(ratio, 1.0 / (double)STEPS_BETWEEN_RATES);
    double rate = lowest;
    for (int step = 0; step <= (RATES - 1) * STEPS_BETWEEN_RATES; step++) {
        int from = step / STEPS_BETWEEN_RATES - 1;
        from = from < 0 ? 0 : from > RATES - 4 ? RATES - 4 : from;
        const float *y = sums->at + from;
        double x = step / (double)STEPS_BETWEEN_RATES - from;
        double cubic = (x - 2) * (x - 3) * (y[1] * x / 2 - y[0] * (x - 1) / 6) +
                       x * (x - 1) * (y[3] * (x - 2) / 6 - y[2] * (x - 3) / 2);
        double value = cubic * M_LN2 + rate - step * (log(ratio) / (double)STEPS_BETWEEN_RATES);
        best = value < least ? rate : best;
        least = value < least ? value : least;
        rate *= rise;
    }
    return best;
}

nearpath_status np_tilt_scan(const np_problem *problem, np_run *run, double *rate) {
    np_ring ring = np_ring_of(problem);
    if (ring.size > LARGEST_RING) {
        return NEARPATH_OK;
    }
    scan work = {.problem = problem,
                 .unit = 1 / (np_length_to_double(problem->criteria[0].slack) + 0.5),
                 .mask = ring.mask,
                 .sums = np_run_zeroed(run, ring.size, sizeof(logarithms))};
    if (!work.sums) {
        return np_run_refused(run);
    }
    double lowest = fmax(1, least_share * problem->depth);
    for (int i = 0; i < RATES; i++) {
        work.slopes.at[i] = (float)(-M_LOG2E * lowest * pow(ratio, i));
    }
    uint32_t count = problem->vertex_count;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1, end = 0; !status && vertex < count; vertex = end) {
        end = count - vertex < VERTICES_PER_POLL ? count : vertex + VERTICES_PER_POLL;
        NP_HAS_WIDE_VECTORS ? pass_widely(&work, vertex, end) : pass_vertices(&work, vertex, end);
        status = np_run_spend(run, NP_COST_SCAN * (problem->first[end] - problem->first[vertex]));
    }
    *rate = status ? 0 : work.unit * least_point(&work.sums[(count - 1) & ring.mask], lowest);
    np_run_free(run, work.sums);
    return status;
}
