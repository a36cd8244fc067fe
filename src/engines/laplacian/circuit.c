#include "engines/laplacian/circuit.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "engines/laplacian/costs.h"

enum { OCTAVES = 256 };

/* A count takes about this many real eliminations, or their worth in complex ones. */
static const double count_passes = 30;

/* A new plan drops this part of the budget only, so that it also serves somewhat lower rates. One
 * with up to `spare_edges` times the edges that it needs is not worth replacing. */
static const double fresh_share = 1.0 / 16, spare_edges = 1.4;

nearpath_status np_circuit_make(const np_problem *problem, size_t criterion_count, size_t lanes,
                                np_run *run, np_circuit *circuit) {
    *circuit = (np_circuit){.problem = problem,
                            .run = run,
                            .criterion_count = criterion_count,
                            .lanes = lanes,
                            .conductances = np_run_array(run, problem->edge_count, sizeof(np_wide)),
                            .kept = np_run_array(run, problem->edge_count, sizeof(bool))};
    nearpath_status status =
        circuit->conductances && circuit->kept ? NEARPATH_OK : np_run_refused(run);
    if (!status && np_is_directed(problem->structure)) {
        circuit->tail = np_run_array(run, problem->edge_count, sizeof(uint32_t));
        status =
            circuit->tail ? np_detach_components(problem, run, circuit->tail) : np_run_refused(run);
    }
    for (size_t i = 0; !status && !circuit->empty && i < criterion_count; i++) {
        bool spanned = true;
        status = np_tree_weights_make(problem, i, run, &circuit->weights[i],
                                      i == 0 ? &circuit->merges : NULL, &spanned);
        circuit->empty = !spanned;
    }
    return status;
}

void np_circuit_release(np_circuit *circuit) {
    np_run *run = circuit->run;
    for (size_t i = 0; i < circuit->criterion_count; i++) {
        np_run_free(run, circuit->weights[i].weight);
    }
    np_merges_release(&circuit->merges, run);
    np_fronts_release(&circuit->plan, run);
    np_run_free(run, circuit->conductances);
    np_run_free(run, circuit->kept);
    np_run_free(run, circuit->tail);
    *circuit = (np_circuit){.run = run};
}

/* For the edges with keep[edge], or for all if it is NULL. */
static void conduct(const np_circuit *circuit, const double *rates, const bool *keep,
                    np_wide *conductances) {
    const np_problem *problem = circuit->problem;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        if (keep && !keep[edge]) {
            continue;
        }
        double power = 0;
        for (size_t i = 0; i < circuit->criterion_count; i++) {
            power -= rates[i] * M_LOG2E * np_length_to_double(circuit->weights[i].weight[edge]);
        }
        int64_t whole = (int64_t)power;
        np_wide value = {exp2(power - (double)whole), whole};
        if (problem->mass) {
            value = np_wide_multiply(value, np_wide_normal((np_wide){problem->mass[edge], 0}));
        }
        conductances[edge] = np_wide_normal(value);
    }
}

/* A conductance is off by 2 roundings in the mass, 4 in exp2 and 1 in their product, and through
 * the exponent by k + 4 roundings of the sum of |rate| * weight. */
double np_circuit_error(const np_circuit *circuit, const double *rates) {
    double exponent = 0;
    for (size_t i = 0; i < circuit->criterion_count; i++) {
        exponent += fabs(rates[i]) * circuit->weights[i].span;
    }
    double each = circuit->criterion_count || circuit->problem->mass ? 7 : 0;
    double roundings =
        each * circuit->problem->vertex_count + (double)(circuit->criterion_count + 4) * exponent;
    return 1.02 * (roundings + 4) * NP_ROUNDOFF;
}

static nearpath_status check_rates(const np_circuit *circuit, const double *rates) {
    return np_circuit_error(circuit, rates) < 0.01
               ? NEARPATH_OK
               : NP_FAIL(circuit->run->error, NEARPATH_GAVE_UP,
                         "the tilt is too steep for double precision");
}

/* For each merge, the sum of the resistances of the minimum tree's edges in its component. That is
 * at least the effective resistance between any two vertices of it. */
static void sum_resistances(const np_circuit *circuit, np_wide *sums) {
    uint32_t count = circuit->problem->vertex_count - 1;
    for (uint32_t merge = 0; merge < count; merge++) {
        np_wide own = circuit->conductances[circuit->merges.edge[merge]];
        sums[merge] = (np_wide){1 / own.mantissa, -own.exponent};
    }
    for (uint32_t merge = 0; merge < count; merge++) {
        uint32_t next = circuit->merges.next[merge];
        if (next != NP_NONE) {
            sums[next] = np_wide_normal(np_wide_add(sums[next], sums[merge]));
        }
    }
}

/* Adding an edge multiplies Z by 1 + conductance * effective resistance. This bounds that product,
 * unless it is 1 or more, as it is for the edges of the minimum tree. */
static double leverage(const np_circuit *circuit, const np_wide *resistances, uint32_t edge) {
    np_wide product =
        np_wide_multiply(circuit->conductances[edge], resistances[circuit->merges.joining[edge]]);
    return 1.001 * product.mantissa * np_power_of_two(product.exponent < 4 ? product.exponent : 4);
}

static size_t octave_of(double value) {
    int64_t below = -np_wide_normal((np_wide){value, 0}).exponent;
    return below < 0 ? 0 : below < OCTAVES ? (size_t)below : OCTAVES - 1;
}

typedef struct histogram {
    double sums[OCTAVES], counts[OCTAVES];
} histogram;

/* The first octave that can go, with all after it, and how many edges would be left. */
static size_t first_to_drop(const histogram *bins, double budget, double *left) {
    size_t octave = OCTAVES;
    for (double sum = 0; octave > 2 && sum + bins->sums[octave - 1] <= budget; octave--) {
        sum += bins->sums[octave - 1];
        *left -= bins->counts[octave - 1];
    }
    return octave;
}

/* Chooses the edges to keep, and says whether the plan that there is still serves. */
static bool choose_edges(np_circuit *circuit, const np_wide *resistances, double budget) {
    uint32_t count = circuit->problem->edge_count;
    bool planned = circuit->plan.fronts != NULL;
    histogram bins = {0};
    circuit->dropped = 0;
    for (uint32_t edge = 0; edge < count; edge++) {
        double value = leverage(circuit, resistances, edge);
        bins.sums[octave_of(value)] += value;
        bins.counts[octave_of(value)]++;
        circuit->dropped += planned && !circuit->kept[edge] ? value : 0;
    }
    double left = count;
    size_t first = first_to_drop(&bins, fresh_share * budget, &left);
    if (planned && circuit->dropped <= budget && circuit->plan.branch_count <= spare_edges * left) {
        return true;
    }
    first = count <= spare_edges * left ? OCTAVES : first;
    circuit->dropped = 0;
    for (uint32_t edge = 0; edge < count; edge++) {
        double value = leverage(circuit, resistances, edge);
        circuit->kept[edge] = octave_of(value) < first;
        circuit->dropped += circuit->kept[edge] ? 0 : value;
    }
    return false;
}

/* A count or a sampler keeps the stars, which must fit too. */
static nearpath_status plan_elimination(np_circuit *circuit) {
    np_run *run = circuit->run;
    np_fronts *plan = &circuit->plan;
    np_problem view = *circuit->problem;
    view.tail = circuit->tail ? circuit->tail : view.tail;
    np_fronts_release(plan, run);
    nearpath_status status = np_fronts_make(&view, circuit->kept, np_cell_bytes(circuit->lanes),
                                            circuit->criterion_count ? count_passes : 1, run, plan);
    if (!status && circuit->criterion_count) {
        double real = (double)(np_stars_bytes(plan, 0) + np_workspace_bytes(plan, 0));
        status = np_elimination_room(
            run, fmax(real, (double)np_workspace_bytes(plan, circuit->lanes)), plan->largest);
    }
    if (status) {
        np_fronts_release(plan, run);
    }
    return status;
}

nearpath_status np_circuit_tilt(np_circuit *circuit, const double *rates, double budget) {
    const np_problem *problem = circuit->problem;
    np_run *run = circuit->run;
    nearpath_status status = check_rates(circuit, rates);
    if (status) {
        return status;
    }
    for (size_t i = 0; i < circuit->criterion_count; i++) {
        circuit->rates[i] = rates[i];
    }
    conduct(circuit, rates, NULL, circuit->conductances);
    bool planned = circuit->plan.fronts != NULL;
    if (circuit->merges.edge) {
        np_wide *resistances = np_run_array(run, problem->vertex_count, sizeof *resistances);
        if (!resistances) {
            return np_run_refused(run);
        }
        sum_resistances(circuit, resistances);
        planned = choose_edges(circuit, resistances, fmin(budget, 0.1));
        np_run_free(run, resistances);
    } else {
        memset(circuit->kept, true, problem->edge_count);
    }
    status = planned ? NEARPATH_OK : plan_elimination(circuit);
    return status ? status : np_run_spend(run, NP_COST_CONDUCTANCE * problem->edge_count);
}

static bool eliminate_at(const np_circuit *circuit, const double *rates, np_wide *determinant) {
    np_run *run = circuit->run;
    np_wide *conductances = np_run_array(run, circuit->problem->edge_count, sizeof(np_wide));
    np_elimination pass = {.plan = &circuit->plan, .run = run, .conductances = conductances};
    bool ready = conductances && np_workspace_make(pass.plan, 0, run, &pass.space);
    if (ready) {
        conduct(circuit, rates, circuit->kept, conductances);
        np_eliminator_for(run).forward(&pass);
        *determinant = pass.determinant;
    }
    np_workspace_release(&pass.space, run);
    np_run_free(run, conductances);
    return ready;
}

static int real_team(const np_circuit *circuit, size_t count) {
    size_t bytes =
        np_workspace_bytes(&circuit->plan, 0) + circuit->problem->edge_count * sizeof(np_wide);
    return np_team_size(circuit->run, count, circuit->plan.real_work, bytes);
}

nearpath_status np_circuit_determinants(const np_circuit *circuit, const double *rates,
                                        size_t count, np_wide *determinants) {
    np_run *run = circuit->run;
    const np_fronts *plan = &circuit->plan;
    nearpath_status status = np_elimination_afford(run, (double)count * plan->real_work);
    for (size_t i = 0; !status && i < count; i++) {
        status = check_rates(circuit, rates + i * circuit->criterion_count);
    }
    if (status) {
        return status;
    }
    bool ready = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : ready)                                   \
    num_threads(real_team(circuit, count))
    for (size_t i = 0; i < count; i++) {
        ready =
            ready && eliminate_at(circuit, rates + i * circuit->criterion_count, &determinants[i]);
    }
    run->work += (double)count * plan->real_work;
    return ready ? np_run_spend(run, 0) : np_run_refused(run);
}

np_partition np_circuit_partition(const np_circuit *circuit, const double *rates,
                                  np_wide determinant) {
    double power = 0;
    double size = 0;
    for (size_t i = 0; i < circuit->criterion_count; i++) {
        np_length anchor = np_anchor(&circuit->problem->criteria[i], rates[i]);
        double term = rates[i] * np_length_to_double(anchor + circuit->weights[i].base);
        /* The floor only meets a limit that is far under every tree, and errs upward. */
        power += fmax(term, -0x1p50);
        size += fabs(fmax(term, -0x1p50));
    }
    double error = np_circuit_error(circuit, rates) +
                   size * (double)(circuit->criterion_count + 4) * NP_ROUNDOFF;
    np_bound sum = np_bound_make(determinant.mantissa, determinant.exponent);
    np_partition partition = {
        np_bound_multiply(sum, np_bound_exp(power - error, NP_DOWN), NP_DOWN),
        .upper = np_bound_multiply(sum, np_bound_exp(power + error, NP_UP), NP_UP)};
    np_bound kept =
        np_bound_multiply(partition.upper, np_bound_exp(circuit->plan.real_error, NP_UP), NP_UP);
    partition.lost = np_bound_scale(kept, 1.001 * expm1(circuit->dropped), NP_UP);
    partition.chernoff = np_bound_add(kept, partition.lost, NP_UP);
    return partition;
}
