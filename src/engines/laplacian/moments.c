/* The tilted moments of the trees' lengths, by finite differences of ln Z, and the choice of the
 * rates. Any rates are valid, so nothing here is rigorous. */
#include <math.h>
#include <string.h>

#include "engines/laplacian/circuit.h"

enum {
    MOST_POINTS = 1 + NP_MAX_CRITERIA * (NP_MAX_CRITERIA + 3) / 2,
    GUESS_EDGES = 1 << 13,
    GUESS_STEPS = 12
};

/* A step of this part of a rate leaves the mean within about 10^-5 of itself. A smaller one would
 * let rounding into the variance. */
static const double step_share = 1.0 / 256;

/* Estimates can spare this much of Z. Its effect on the mean is far less than one deviation. */
static const double search_budget = 0.02;

/* From this rate * deviation on, so many edges vary that the lengths are near normal. */
static const double normal_width = 20;

/* The points are the centre, a step up and a step down in each rate, and a step up in each pair. */
static size_t place_points(size_t count, const double *rates, const double *steps, double *points) {
    size_t total = 1 + count * (count + 3) / 2;
    for (size_t point = 0; point < total; point++) {
        memcpy(points + point * count, rates, count * sizeof *rates);
    }
    double *pair = points + (1 + 2 * count) * count;
    for (size_t i = 0; i < count; i++) {
        points[(1 + 2 * i) * count + i] += steps[i];
        points[(2 + 2 * i) * count + i] -= steps[i];
        for (size_t j = 0; j < i; j++, pair += count) {
            pair[i] += steps[i];
            pair[j] += steps[j];
        }
    }
    return total;
}

static void take_differences(const np_circuit *circuit, const np_wide *sums, const double *steps,
                             np_covariance *tilted) {
    size_t count = circuit->criterion_count;
    const np_wide *pair = sums + 1 + 2 * count;
    for (size_t i = 0; i < count; i++) {
        double up = np_log_ratio(sums[1 + 2 * i], sums[0]);
        double down = np_log_ratio(sums[2 + 2 * i], sums[0]);
        tilted->mean[i] =
            (down - up) / (2 * steps[i]) - np_length_to_double(circuit->weights[i].base);
        tilted->covariance[i][i] = fmax(up + down, 1e-14) / (steps[i] * steps[i]);
        for (size_t j = 0; j < i; j++, pair++) {
            double both =
                np_log_ratio(*pair, sums[0]) - up - np_log_ratio(sums[1 + 2 * j], sums[0]);
            double most = sqrt(tilted->covariance[i][i] * tilted->covariance[j][j]);
            tilted->covariance[i][j] = tilted->covariance[j][i] =
                fmax(fmin(both / (steps[i] * steps[j]), most), -most);
        }
    }
}

static nearpath_status measure_covariance(void *context, np_covariance *tilted) {
    np_circuit *circuit = context;
    size_t count = circuit->criterion_count;
    double steps[NP_MAX_CRITERIA] = {0};
    for (size_t i = 0; i < count; i++) {
        double heaviest = np_length_to_double(circuit->weights[i].heaviest);
        steps[i] = step_share * (fabs(tilted->rates[i]) + 1 / (heaviest + 1));
    }
    double points[MOST_POINTS * NP_MAX_CRITERIA];
    np_wide sums[MOST_POINTS];
    size_t total = place_points(count, tilted->rates, steps, points);
    nearpath_status status = np_circuit_tilt(circuit, tilted->rates, search_budget);
    status = status ? status : np_circuit_determinants(circuit, points, total, sums);
    if (status) {
        return status;
    }
    if (sums[0].mantissa == 0) {
        circuit->empty = true;
        return NEARPATH_GAVE_UP;
    }
    tilted->log_sum = np_bound_log(np_circuit_partition(circuit, tilted->rates, sums[0]).upper);
    take_differences(circuit, sums, steps, tilted);
    return NEARPATH_OK;
}

/* The moments that were last measured. */
typedef struct search {
    np_circuit *circuit;
    np_moments known;
} search;

/* Where the distribution is near normal, the mean is nearly a power of the rate. A step whose
 * square is under deviation / mean then errs by a small part of a deviation, and needs no
 * elimination. */
static bool extrapolate(const np_moments *known, double slack, np_moments *moments) {
    double step = known->rate > 0 ? log(moments->rate / known->rate) : INFINITY;
    if (known->rate * known->deviation < normal_width ||
        !(step * step < known->deviation / known->mean)) {
        return false;
    }
    double power = known->rate * known->deviation * known->deviation / known->mean;
    moments->mean = known->mean * exp(-power * step);
    moments->deviation = known->deviation * exp(-(power + 1) / 2 * step);
    moments->log_sum = known->log_sum +
                       (moments->rate - known->rate) * (slack - (known->mean + moments->mean) / 2);
    return true;
}

static nearpath_status measure_moments(void *context, np_moments *moments) {
    search *work = context;
    if (extrapolate(&work->known, np_length_to_double(work->circuit->problem->criteria[0].slack),
                    moments)) {
        return NEARPATH_OK;
    }
    np_covariance tilted = {.rates = {moments->rate}};
    nearpath_status status = measure_covariance(work->circuit, &tilted);
    /* Under this floor the mean is noise. */
    moments->mean = fmax(tilted.mean[0], 1e-4 / moments->rate);
    moments->deviation = sqrt(tilted.covariance[0][0]);
    moments->log_sum = tilted.log_sum;
    work->known = *moments;
    return status;
}

/* What an edge would add to the optimum, or a guess at it; 0 for an edge of the optimum. */
static double excess(const np_circuit *circuit, uint32_t edge) {
    const np_merges *merges = &circuit->merges;
    const np_length *weight = circuit->weights[0].weight;
    return np_length_to_double(weight[edge] -
                               (merges->edge ? weight[merges->edge[merges->joining[edge]]] : 0));
}

/* The rate at which the mean would be the slack if edges were swapped in independently. That is
 * within a small factor of the saddle point. To start far lower would keep every edge of a dense
 * graph in the first elimination. */
static double guess_rate(const np_circuit *circuit, double slack) {
    uint32_t count = circuit->problem->edge_count;
    uint32_t stride = count / GUESS_EDGES + 1;
    double low = 1 / (slack + 0.5);
    double high = low * count;
    for (int step = 0; step < GUESS_STEPS; step++) {
        double rate = sqrt(low * high);
        double mean = 0;
        for (uint32_t i = 0; i < count / stride; i++) {
            double cost = excess(circuit, i * stride + (uint32_t)(np_mix(i) % stride));
            mean += rate * cost < 40 ? stride * cost / (1 + exp(rate * cost)) : 0;
        }
        *(mean + 1 / rate > slack ? &low : &high) = rate;
    }
    return low;
}

/* The first elimination may be what shows that there is no tree, which ends a search. */
static nearpath_status unless_empty(const np_circuit *circuit, nearpath_status status) {
    return circuit->empty ? NEARPATH_OK : status;
}

nearpath_status np_circuit_saddle_point(np_circuit *circuit, np_moments *moments) {
    np_length slack = circuit->problem->criteria[0].slack;
    if (moments->rate == 0) {
        moments->rate = guess_rate(circuit, np_length_to_double(slack));
    }
    np_length span = (np_length)fmin(circuit->weights[0].span, 0x1p124);
    return unless_empty(circuit, np_saddle_point(measure_moments, &(search){.circuit = circuit},
                                                 slack, span, moments));
}

nearpath_status np_circuit_rates(np_circuit *circuit, double *rates) {
    np_problem view = *circuit->problem;
    if (circuit->criterion_count == 1 && view.criteria[0].floor == 0) {
        np_moments moments = {0};
        nearpath_status status = np_circuit_saddle_point(circuit, &moments);
        rates[0] = moments.rate;
        return status;
    }
    for (size_t i = 0; i < circuit->criterion_count; i++) {
        view.criteria[i].longest = (np_length)fmin(circuit->weights[i].span, 0x1p124);
    }
    np_covariance tilted;
    nearpath_status status =
        np_rates_search(measure_covariance, circuit, &view, NP_LEAST_SUM, circuit->run, &tilted);
    memcpy(rates, tilted.rates, circuit->criterion_count * sizeof *rates);
    return unless_empty(circuit, status);
}
