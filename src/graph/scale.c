/* Turns the decimals of one weight into integers of a common unit. */
#include <math.h>

#include "graph/layout.h"
#include "graph/ring.h"

/* A power of ten above the size of the digits plus one, at most two too high. */
static int digit_count(nearpath_number number) {
    int bits =
        number.high ? 128 - __builtin_clzll(number.high) : 64 - __builtin_clzll(number.low | 1);
    return bits * 1234 / 4096 + 1;
}

void np_scale_observe(np_scale *scale, nearpath_number number) {
    if (!number.low && !number.high && !number.inexact) {
        return;
    }
    int top = number.exponent + digit_count(number);
    scale->top = scale->seen && scale->top > top ? scale->top : top;
    scale->finest =
        scale->seen && scale->finest < number.exponent ? scale->finest : number.exponent;
    if (number.inexact && (!scale->inexact || number.exponent > scale->coarsest_error)) {
        scale->coarsest_error = number.exponent;
    }
    scale->inexact |= number.inexact;
    scale->seen = true;
}

void np_scale_settle(np_scale *scale, size_t terms) {
    double term_digits = log10((double)terms);
    int room = (int)(35.8 - term_digits); /* 10^35.8 < 2^119 */
    scale->rounded = scale->top - scale->finest > room;
    scale->exponent = scale->rounded ? scale->top - room : scale->finest;
    scale->wide = scale->top - scale->exponent + term_digits > 18.3; /* 10^18.3 < 2^61 */
}

np_length np_scale_apply(const np_scale *scale, nearpath_number number, np_length *error) {
    np_length digits = np_number_digits(number);
    int shift = number.exponent - scale->exponent;
    if (!number.inexact && (shift == 0 || digits == 0)) {
        return digits;
    }
    if (shift >= 0) {
        *error += number.inexact ? np_power_of_ten(shift) : 0;
        return digits * np_power_of_ten(shift);
    }
    /* The cut loses at most 10^-shift - 1 last places, which leaves one for an inexact number. */
    np_length divisor = np_power_of_ten(-shift < NP_MAX_DIGITS ? -shift : NP_MAX_DIGITS);
    *error += number.inexact || digits % divisor != 0;
    return digits / divisor;
}

/* A directed edge pays for the vertex that it enters, and an edge of a matching for both ends. */
int np_problem_parts(const np_problem *problem, size_t weight, uint32_t edge,
                     nearpath_number parts[NP_MOST_PARTS]) {
    const nearpath_graph *graph = problem->graph;
    uint32_t origin = np_problem_graph_edge(problem, edge);
    if (origin < graph->edge_count) {
        parts[0] = np_graph_weight(graph, weight, origin);
        if (!graph->role_weights[NEARPATH_VISIT]) {
            return 1;
        }
        uint32_t ends[2] = {graph->head[origin], graph->tail[origin]};
        bool reversed = problem->origin[edge] != origin;
        parts[1] = np_graph_role_weight(graph, weight, ends[reversed], NEARPATH_VISIT);
        parts[2] = np_graph_role_weight(graph, weight, ends[!reversed], NEARPATH_VISIT);
        return np_is_directed(problem->structure) ? 2 : 3;
    }
    if (problem->origin[edge] == NP_NO_ORIGIN) {
        return 0;
    }
    bool ending = problem->tail[edge] != 0;
    uint32_t vertex = origin - graph->edge_count;
    parts[0] =
        np_graph_role_weight(graph, weight, vertex, ending ? NEARPATH_TARGET : NEARPATH_SOURCE);
    parts[1] = np_graph_role_weight(graph, weight, vertex, NEARPATH_VISIT);
    return ending ? 1 : 2;
}

/* The usual large input, 64-bit integers on edges alone, needs no decimal arithmetic. */
static const int64_t *plain_integers(const nearpath_graph *graph, size_t weight) {
    for (int role = 0; role < NP_ROLE_COUNT; role++) {
        if (graph->role_weights[role]) {
            return NULL;
        }
    }
    const np_numbers *numbers = weight == NEARPATH_HOPS ? NULL : &graph->weights[weight];
    return numbers && !numbers->scales && !numbers->digits.wide ? numbers->digits.items : NULL;
}

np_scale np_weight_scale(const np_problem *problem, size_t weight) {
    const int64_t *plain = plain_integers(problem->graph, weight);
    np_scale scale = {0};
    if (plain) {
        uint64_t bits = 0;
        for (uint32_t edge = 0; edge < problem->graph->edge_count; edge++) {
            bits |= plain[edge] < 0 ? 0 - (uint64_t)plain[edge] : (uint64_t)plain[edge];
        }
        np_scale_observe(&scale, np_number_make(bits, 0, false));
    }
    for (uint32_t edge = 0; !plain && edge < problem->edge_count; edge++) {
        nearpath_number parts[NP_MOST_PARTS];
        for (int i = np_problem_parts(problem, weight, edge, parts); i-- > 0;) {
            np_scale_observe(&scale, parts[i]);
        }
    }
    /* The engines of a network may add up all of its weights. */
    size_t edges = problem->family ? (size_t)problem->edge_count + problem->depth : problem->depth;
    np_scale_settle(&scale, (np_is_directed(problem->structure) ? 2 : 3) * edges);
    return scale;
}

nearpath_status np_start_criterion(np_problem *problem, size_t criterion, const np_scale *scale,
                                   np_run *run) {
    np_run_free(run, problem->criteria[criterion].weight.items);
    void *items = np_run_array(run, problem->edge_count, np_column_item_size(scale->wide));
    problem->criteria[criterion] =
        (np_criterion){.weight = {items, scale->wide}, .unit = 1, .exponent = scale->exponent};
    return items ? NEARPATH_OK : np_run_refused(run);
}

static void load_integers(const np_problem *problem, const int64_t *plain, np_column column,
                          const np_run *run) {
    size_t count = problem->edge_count;
    const uint32_t *origins = problem->origin;
    uint32_t real_edges = problem->graph->edge_count;
#pragma omp parallel for num_threads(np_pass_threads(run, count))                                  \
    firstprivate(origins, real_edges, plain, column)
    for (size_t edge = 0; edge < count; edge++) {
        uint32_t origin = origins[edge] & ~NP_REVERSED;
        __builtin_prefetch(plain + (origin + 8 < real_edges ? origin + 8 : 0));
        np_column_set(column, edge, origin < real_edges ? plain[origin] : 0);
    }
}

nearpath_status np_load_weights(np_problem *problem, size_t criterion, size_t weight,
                                const np_scale *scale, np_run *run) {
    nearpath_status status = np_start_criterion(problem, criterion, scale, run);
    np_column column = problem->criteria[criterion].weight;
    const int64_t *plain = plain_integers(problem->graph, weight);
    if (!status && plain) {
        load_integers(problem, plain, column, run);
    }
    np_length worst = 0;
    for (uint32_t edge = 0; !status && !plain && edge < problem->edge_count; edge++) {
        nearpath_number parts[NP_MOST_PARTS];
        np_length sum = 0;
        np_length error = 0;
        for (int i = np_problem_parts(problem, weight, edge, parts); i-- > 0;) {
            sum += np_scale_apply(scale, parts[i], &error);
        }
        np_column_set(column, edge, sum);
        worst = np_length_max(worst, error);
    }
    problem->criteria[criterion].margin = worst * problem->depth;
    return status;
}
