/* Drops the edges that tilted paths hardly use, and bounds what goes with them.
 *
 * A tilted path is a walk back from the target. A walk that is lost either comes to a rare vertex,
 * or takes a rare edge before it has come to one. So the pass that sums those chances goes on from
 * no rare vertex, and on a large graph it sees few of the edges. */
#include <math.h>
#include <string.h>

#include "base/costs.h"
#include "engines/tilt/tilt.h"

/* Probabilities are sorted into bins by their leading bits: four bins an octave, up to 4. */
enum { BIN_SHIFT = 50, OCTAVES = 128, BIN_COUNT = 4 * OCTAVES, FIRST_BIN = 4 * (1025 - OCTAVES) };

/* The most of the budget that rare vertices can take. */
static const double rare_share = 0.25;

enum { UNREACHED, REACHED, USEFUL };

typedef struct pruning {
    const np_problem *problem;
    const double *factor;
    double *visits;
    double least; /* the least probability of an edge that stays */
    uint8_t *state;
    /* The edges that stay, in order, and their heads. */
    uint32_t *edges, *heads;
    uint32_t count;
} pruning;

static inline size_t bin_of(double probability) {
    uint64_t bits;
    memcpy(&bits, &probability, sizeof bits);
    return bits >> BIN_SHIFT > FIRST_BIN ? (bits >> BIN_SHIFT) - FIRST_BIN : 0;
}

static double start_of_bin(size_t bin) {
    uint64_t bits = (uint64_t)(bin + FIRST_BIN) << BIN_SHIFT;
    double probability;
    memcpy(&probability, &bits, sizeof bits);
    return probability;
}

/* Sets `least`, and `count` to a bound on the edges that stay. Returns the chance of being lost.
 * The floor of `rare` keeps every product clear of underflow. */
static double choose(pruning *work, double budget) {
    const uint32_t *first = work->problem->first;
    const uint32_t *tail = work->problem->tail;
    uint32_t last = work->problem->vertex_count - 1;
    double *visits = work->visits;
    double bins[BIN_COUNT] = {0};
    double rare = fmax(rare_share * budget / last, start_of_bin(1));
    double dropped = 0;
    uint32_t count = 0;
    visits[last] = 1;
    for (uint32_t vertex = last; vertex > 0; vertex--) {
        double visit = visits[vertex];
        if (visit < rare) {
            dropped += visit;
            visits[vertex] = 0;
            continue;
        }
        for (size_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
            double probability = work->factor[edge] * visit;
            visits[tail[edge]] += probability;
            bins[bin_of(probability)] += probability;
        }
        count += first[vertex + 1] - first[vertex];
    }
    dropped += bins[0];
    size_t cut = 1;
    for (; cut < BIN_COUNT && dropped + bins[cut] <= budget; cut++) {
        dropped += bins[cut];
    }
    work->least = start_of_bin(cut);
    work->count = count;
    return dropped;
}

/* Lists the edges that are not rare, and that such edges lead to from the source. */
static void list_reached(pruning *work) {
    const uint32_t *first = work->problem->first;
    const uint32_t *tail = work->problem->tail;
    const double *factor = work->factor;
    const double *visits = work->visits;
    uint8_t *restrict state = work->state;
    uint32_t *restrict edges = work->edges;
    uint32_t *restrict heads = work->heads;
    double least = work->least;
    uint32_t count = 0;
    state[0] = REACHED;
    for (uint32_t vertex = 1, end = work->problem->vertex_count; vertex < end; vertex++) {
        if (visits[vertex] > 0) {
            uint32_t before = count;
            for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
                edges[count] = edge;
                heads[count] = vertex;
                count += (factor[edge] * visits[vertex] >= least) & state[tail[edge]];
            }
            state[vertex] = count > before;
        }
    }
    work->count = count;
}

/* Leaves in the list only the edges from which it leads to the target. */
static void list_useful(pruning *work) {
    const uint32_t *tail = work->problem->tail;
    uint8_t *restrict state = work->state;
    uint32_t *restrict edges = work->edges;
    uint32_t *restrict heads = work->heads;
    uint32_t place = work->count;
    state[work->problem->vertex_count - 1] |= USEFUL;
    for (uint32_t i = place; i-- > 0;) {
        uint8_t useful = state[heads[i]] & USEFUL;
        state[tail[edges[i]]] |= useful;
        edges[place - 1] = edges[i];
        heads[place - 1] = heads[i];
        place -= useful / USEFUL;
    }
    work->count -= place;
    memmove(edges, edges + place, work->count * sizeof *edges);
    memmove(heads, heads + place, work->count * sizeof *heads);
}

static nearpath_status keep_part(pruning *work, const np_tilt *tilt, np_run *run,
                                 np_pruned *pruned) {
    work->edges = pruned->edges = np_run_array(run, work->count, sizeof *work->edges);
    work->heads = np_run_array(run, work->count, sizeof *work->heads);
    if (!work->edges || !work->heads) {
        return np_run_refused(run);
    }
    list_reached(work);
    list_useful(work);
    np_run_free(run, work->visits);
    work->visits = NULL;
    nearpath_status status =
        np_problem_select(work->problem, work->edges, work->heads, work->count, run, &pruned->part);
    if (status) {
        return status;
    }
    double *factor = np_run_array(run, work->count, sizeof(double));
    if (!factor) {
        return np_run_refused(run);
    }
    pruned->part_tilt = *tilt;
    pruned->part_tilt.factor = factor;
    for (uint32_t i = 0; i < work->count; i++) {
        factor[i] = tilt->factor[work->edges[i]];
    }
    return np_run_spend(run, NP_COST_PRUNE * work->problem->edge_count);
}

nearpath_status np_tilt_prune(const np_problem *problem, const np_tilt *tilt, double budget,
                              np_run *run, np_pruned *pruned) {
    *pruned = (np_pruned){0};
    pruning work = {.problem = problem,
                    .factor = tilt->factor,
                    .visits = np_run_zeroed(run, problem->vertex_count, sizeof(double)),
                    .state = np_run_zeroed(run, problem->vertex_count, sizeof(uint8_t))};
    nearpath_status status = work.visits && work.state ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        /* Under a budget below 1, some path stays. */
        double dropped = choose(&work, budget < 0.5 ? budget : 0.5);
        /* A path's term meets at most one product and two additions for each edge of the problem,
         * and one addition for each vertex and bin. */
        double edges = problem->edge_count;
        dropped = (dropped + 2 * edges * NP_LEAST_FACTOR) *
                  (1 + 1.01 * (4 * edges + (double)BIN_COUNT + 8) * NP_ROUNDOFF);
        pruned->lost = np_bound_scale(tilt->sum_upper, dropped, NP_UP);
        status = keep_part(&work, tilt, run, pruned);
    }
    np_run_free(run, work.visits);
    np_run_free(run, work.state);
    np_run_free(run, work.heads);
    return status;
}

void np_pruned_release(np_pruned *pruned, np_run *run) {
    np_problem_release(&pruned->part, run);
    np_tilt_release(&pruned->part_tilt, run);
    np_run_free(run, pruned->edges);
    pruned->edges = NULL;
}
