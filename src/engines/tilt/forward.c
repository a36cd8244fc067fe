/* The forward pass goes in stretches of vertices. The terms mass * e^(-rates.weights) of a
 * stretch's edges come first, in vector lanes; the sums, which wait for each other, follow. */
#include "engines/tilt/forward.h"

#include <math.h>

#include "graph/ring.h"

enum { STRETCH_VERTICES = 256, STRETCH_EDGES = 1024, EDGES_PER_POLL = 1 << 14 };

/* Keeps products clear of the slow subnormal range. */
static const double least_moment = 1e-30;

/* Of the tilted paths from the source to one vertex. */
typedef struct prefix_moments {
    double mean, variance;
} prefix_moments;

/* Of the edges of a stretch: the first weight, and the term. */
typedef struct terms {
    double *restrict weight, *restrict mantissa;
    int64_t *restrict exponent;
} terms;

typedef struct forward {
    const np_problem *problem;
    double slopes[NP_MAX_CRITERIA]; /* -rate / ln 2 */
    uint32_t mask;
    np_wide *sums;
    prefix_moments *moments; /* NULL unless they are wanted, and so is `factor` */
    double *factor;
    double *room; /* for the terms */
    size_t capacity;
} forward;

/* 2^x for |x| <= 1/2, within 4 roundings. The Taylor series leaves out less than 2^-57. The terms
 * after the second sum to 0.07, so their many roundings come to less than one of the result. */
NP_SPECIALISED double power_of_two(double x) {
    double x2 = x * x;
    double x4 = x2 * x2;
    double low = (0x1.ebfbdff82c58fp-3 + 0x1.c6b08d704a0c0p-5 * x) +
                 (0x1.3b2ab6fba4e77p-7 + 0x1.5d87fe78a6731p-10 * x) * x2;
    double middle = (0x1.430912f86c787p-13 + 0x1.ffcbfc588b0c7p-17 * x) +
                    (0x1.62c0223a5c824p-20 + 0x1.b5253d395e7c4p-24 * x) * x2;
    double high = (0x1.e4cf5158b8ecap-28 + 0x1.e8cac7351bb25p-32 * x) +
                  (0x1.c3bd650fc2986p-36 + 0x1.816193166d0f9p-40 * x) * x2;
    return 1 + x * (M_LN2 + x * (low + x4 * (middle + x4 * high)));
}

/* Replaces each power, which is in the mantissa, by 2^power. Adding `shift` rounds a power to a
 * whole number, and leaves that in the low bits. A tilt with bounds has no power near `most`. */
NP_SPECIALISED void exponentiate(terms edges, size_t count) {
    const double shift = 0x1.8p52;
    const double most = 0x1p50;
    for (size_t i = 0; i < count; i++) {
        double power = edges.mantissa[i];
        edges.mantissa[i] = fabs(power) < most ? power : copysign(most, power);
    }
    for (size_t i = 0; i < count; i++) {
        double power = edges.mantissa[i];
        double shifted = power + shift;
        int64_t bits;
        memcpy(&bits, &shifted, sizeof bits);
        edges.exponent[i] = bits - 0x4338000000000000;
        edges.mantissa[i] = power_of_two(power - (shifted - shift));
    }
}

NP_SPECIALISED void load_weights(np_column column, size_t begin, size_t count,
                                 double *restrict weight) {
    for (size_t i = 0; column.wide && i < count; i++) {
        weight[i] = np_length_to_double(((const np_length *)column.items)[begin + i]);
    }
    for (size_t i = 0; !column.wide && i < count; i++) {
        weight[i] = (double)((const int64_t *)column.items)[begin + i];
    }
}

/* The mantissas come out in [0.7, 2.9). */
NP_SPECIALISED void find_terms(const forward *pass, size_t begin, size_t count, terms edges) {
    const np_problem *problem = pass->problem;
    for (size_t criterion = problem->criterion_count; criterion-- > 0;) {
        double slope = pass->slopes[criterion];
        bool opening = criterion + 1 == problem->criterion_count;
        load_weights(problem->criteria[criterion].weight, begin, count, edges.weight);
        for (size_t i = 0; i < count; i++) {
            edges.mantissa[i] = slope * edges.weight[i] + (opening ? 0 : edges.mantissa[i]);
        }
    }
    exponentiate(edges, count);
    for (size_t i = 0; problem->mass && i < count; i++) {
        np_wide mass = np_wide_normal((np_wide){problem->mass[begin + i], 0});
        edges.mantissa[i] *= mass.mantissa;
        edges.exponent[i] += mass.exponent;
    }
}

/* Moments are taken about the first edge's mean, which keeps cancellation small. */
NP_SPECIALISED prefix_moments moments_at(const forward *pass, const uint32_t *tail, terms edges,
                                         double inverse, size_t degree) {
    prefix_moments before = pass->moments[tail[0] & pass->mask];
    double centre = before.mean + edges.weight[0];
    double first = 0;
    double second = edges.mantissa[0] * before.variance;
    for (size_t i = 1; i < degree; i++) {
        before = pass->moments[tail[i] & pass->mask];
        double offset = before.mean + edges.weight[i] - centre;
        first += edges.mantissa[i] * offset;
        second += edges.mantissa[i] * (before.variance + offset * offset);
    }
    first = first * inverse + least_moment;
    return (prefix_moments){centre + first, fabs(second * inverse - first * first) + least_moment};
}

NP_SPECIALISED void pass_vertex(const forward *pass, uint32_t vertex, size_t begin, terms edges,
                                size_t degree) {
    const uint32_t *tail = pass->problem->tail + begin;
    double mantissas[2];
    int64_t exponents[2];
    /* Copies can stay in registers. */
    if (__builtin_constant_p(degree) && degree <= 2) {
        for (size_t i = 0; i < degree; i++) {
            mantissas[i] = edges.mantissa[i];
            exponents[i] = edges.exponent[i];
        }
        edges = (terms){edges.weight, mantissas, exponents};
    }
    int64_t top = INT64_MIN;
    for (size_t i = 0; i < degree; i++) {
        int64_t exponent = edges.exponent[i] += pass->sums[tail[i] & pass->mask].exponent;
        top = exponent > top ? exponent : top;
    }
    double sum = -0.0;
    for (size_t i = 0; i < degree; i++) {
        sum += edges.mantissa[i] = edges.mantissa[i] * pass->sums[tail[i] & pass->mask].mantissa *
                                   np_power_of_two(edges.exponent[i] - top);
    }
    pass->sums[vertex & pass->mask] = np_wide_normal((np_wide){sum, top});
    double inverse = pass->factor || pass->moments ? 1 / sum : 0;
    for (size_t i = 0; pass->factor && i < degree; i++) {
        pass->factor[begin + i] = edges.mantissa[i] * inverse;
    }
    if (pass->moments) {
        pass->moments[vertex & pass->mask] = moments_at(pass, tail, edges, inverse, degree);
    }
}

/* Takes a copy of the pass, whose fields can then stay in registers. */
NP_SPECIALISED void sum_stretch(forward pass, uint32_t vertex, uint32_t end, terms edges) {
    const uint32_t *first = pass.problem->first;
    for (size_t start = first[vertex]; vertex < end; vertex++) {
        size_t at = first[vertex] - start;
        terms own = {edges.weight + at, edges.mantissa + at, edges.exponent + at};
        size_t degree = first[vertex + 1] - first[vertex];
        NP_BY_DEGREE(degree, pass_vertex, &pass, vertex, start + at, own);
    }
}

NP_SPECIALISED bool pass_stretch(forward *pass, uint32_t vertex, uint32_t end, np_run *run) {
    size_t begin = pass->problem->first[vertex];
    size_t count = pass->problem->first[end] - begin;
    if (!np_run_reserve(run, (void *)&pass->room, &pass->capacity, 3 * count, sizeof(double))) {
        return false;
    }
    size_t part = pass->capacity / 3;
    terms edges = {pass->room, pass->room + part, (int64_t *)(pass->room + 2 * part)};
    find_terms(pass, begin, count, edges);
    sum_stretch(*pass, vertex, end, edges);
    double *factor = pass->factor;
    for (size_t edge = begin; factor && edge < begin + count; edge++) {
        factor[edge] = factor[edge] < NP_LEAST_FACTOR ? 0 : factor[edge];
    }
    return true;
}

static NP_WIDE_VECTORS bool pass_widely(forward *pass, uint32_t vertex, uint32_t end, np_run *run) {
    return pass_stretch(pass, vertex, end, run);
}

static nearpath_status pass_all(forward *pass, np_run *run) {
    const uint32_t *first = pass->problem->first;
    uint32_t count = pass->problem->vertex_count;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1, size = 0; !status && vertex < count; vertex += size) {
        size = count - vertex < STRETCH_VERTICES ? count - vertex : STRETCH_VERTICES;
        while (size > 1 && first[vertex + size] - first[vertex] > STRETCH_EDGES) {
            size /= 2;
        }
        if (!(NP_HAS_WIDE_VECTORS ? pass_widely(pass, vertex, vertex + size, run)
                                  : pass_stretch(pass, vertex, vertex + size, run))) {
            status = np_run_refused(run);
        } else if (first[vertex + size] / EDGES_PER_POLL > first[vertex] / EDGES_PER_POLL) {
            status = np_run_spend(run, 0);
        }
    }
    return status;
}

nearpath_status np_tilt_forward(const np_problem *problem, const double *rates, np_run *run,
                                double *factor, np_moments *moments, np_wide *sum) {
    np_ring ring = np_ring_of(problem);
    forward pass = {.problem = problem,
                    .mask = ring.mask,
                    .sums = np_run_array(run, ring.size, sizeof(np_wide)),
                    .moments =
                        moments ? np_run_array(run, ring.size, sizeof(prefix_moments)) : NULL};
    pass.factor = factor;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        pass.slopes[i] = -rates[i] * M_LOG2E;
    }
    nearpath_status status;
    if (pass.sums && (pass.moments || !moments)) {
        uint32_t last = (problem->vertex_count - 1) & ring.mask;
        pass.sums[0] = (np_wide){1, 0};
        if (moments) {
            pass.moments[0] = (prefix_moments){0, 0};
        }
        status = pass_all(&pass, run);
        *sum = status ? (np_wide){1, 0} : pass.sums[last];
        if (!status && moments) {
            moments->mean = fmax(pass.moments[last].mean, 1e-20);
            moments->deviation = sqrt(pass.moments[last].variance);
        }
    } else {
        status = np_run_refused(run);
    }
    np_run_free(run, pass.sums);
    np_run_free(run, pass.moments);
    np_run_free(run, pass.room);
    return status;
}
