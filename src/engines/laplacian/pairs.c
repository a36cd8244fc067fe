#include "engines/laplacian/pairs.h"

#include <math.h>

#include "engines/laplacian/costs.h"
#include "engines/spectral/turn.h"

enum { CHUNK = 32, OCTAVES = 32, FEWEST_EDGES = 8, MOST_EDGES = 256 };

/* Each vertex pairs as many of its edges as gives about this many pairs in all. */
static const double wanted_pairs = 4e6;

/* An edge's couplings sum to share * (1 - share). Under this it is not worth pairing. */
static const double least_variance = 1e-4;

/* An edge, seen from one end. */
typedef struct spoke {
    size_t cell;
    uint32_t edge, far; /* the position of its other end */
    float variance;
} spoke;

typedef struct search {
    const np_circuit *circuit;
    const np_stars *stars;
    double *shares;  /* of each edge, or its chance in an arborescence */
    uint32_t *first; /* of each position's spokes */
    spoke *spokes;
    np_pairs found;
    size_t capacity;
} search;

/* Counts the spokes of each position, or, once their ends are summed, places them. */
static void visit_spokes(const search *work, bool place) {
    const np_fronts *plan = &work->circuit->plan;
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
            np_branch branch = plan->branches[i];
            double variance = work->shares[branch.edge] * (1 - work->shares[branch.edge]);
            uint32_t ends[2] = {front->first + branch.row,
                                plan->members[front->members + branch.column]};
            for (size_t end = 0; variance >= least_variance && end < 2; end++) {
                /* An arborescence's edge is a spoke of its head alone. */
                bool own = plan->sides == 1 || end == branch.side;
                if (own && place) {
                    work->spokes[--work->first[ends[end]]] =
                        (spoke){np_branch_cell(plan, front, branch), branch.edge, ends[1 - end],
                                (float)variance};
                } else if (own) {
                    work->first[ends[end]]++;
                }
            }
        }
    }
}

/* The entry between two positions, or SIZE_MAX if the elimination never joins them. */
static size_t find_entry(const search *work, uint32_t one, uint32_t other) {
    const np_fronts *plan = &work->circuit->plan;
    uint32_t earlier = one < other ? one : other;
    const np_front *front = &plan->fronts[plan->front_of[earlier]];
    uint32_t column = np_front_find(plan, front, one < other ? other : one);
    if (column == NP_NONE) {
        return SIZE_MAX;
    }
    size_t cell = front->stars + np_cell(front->size, earlier - front->first, column);
    return work->stars->entries.mantissa[cell] > 0 ? cell : SIZE_MAX;
}

/* For edges from v to a and to b, P = sqrt(c c') (R(v, a) + R(v, b) - R(a, b)) / 2, where the
 * effective resistance R across an entry is its share over its conductance. */
static double transfer_square(const search *work, spoke one, spoke other) {
    np_wide own = work->circuit->conductances[one.edge];
    np_wide second = work->circuit->conductances[other.edge];
    int64_t apart = second.exponent - own.exponent;
    bool parallel = one.far == other.far;
    size_t cells[3] = {one.cell, other.cell, parallel ? 0 : find_entry(work, one.far, other.far)};
    if (cells[2] == SIZE_MAX || apart > OCTAVES || apart < -OCTAVES) {
        return 0;
    }
    double sum = 0;
    double error = 0;
    for (size_t i = 0; i < (parallel ? 2U : 3U); i++) {
        double part = np_part_of_entry(own, work->stars, cells[i]);
        sum += (i < 2 ? part : -part) * work->stars->shares[cells[i]];
        error += part * np_share_error(&work->circuit->plan);
    }
    double least = fmax(sum - error, 0) / 2;
    return least * least * second.mantissa / own.mantissa * np_scale_of(apart);
}

/* Parallel edges of a spanning tree meet at both ends, and must count once. */
static float coupling(const search *work, uint32_t position, spoke one, spoke other) {
    bool again = one.far == other.far && one.far < position;
    double found = work->circuit->plan.sides == 2
                       ? work->shares[one.edge] * work->shares[other.edge]
                   : again ? 0
                           : transfer_square(work, one, other);
    return (float)(0.9999 * found);
}

/* Moves the `most` spokes of the greatest variance to the front, by insertion. */
static size_t select_spokes(spoke *spokes, size_t count, size_t most) {
    for (size_t i = 1; count > most && i < count; i++) {
        spoke next = spokes[i];
        size_t at = i < most ? i : most;
        for (; at > 0 && spokes[at - 1].variance < next.variance; at--) {
            spokes[at] = spokes[at - 1];
        }
        spokes[at] = next;
    }
    return count < most ? count : most;
}

static size_t octave_of(double coupling) {
    return (size_t)-np_wide_normal((np_wide){coupling, 0}).exponent;
}

static nearpath_status pair_spokes(search *work, uint32_t position, size_t most) {
    np_run *run = work->circuit->run;
    spoke *spokes = work->spokes + work->first[position];
    size_t count = select_spokes(spokes, work->first[position + 1] - work->first[position], most);
    if (!np_run_reserve(run, (void *)&work->found.items, &work->capacity,
                        work->found.count + count * count / 2 + 1, sizeof(np_pair))) {
        return np_run_refused(run);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            float found = coupling(work, position, spokes[i], spokes[j]);
            if (found > 0x1p-30F) {
                work->found.items[work->found.count++] =
                    (np_pair){{spokes[i].edge, spokes[j].edge}, found};
            }
        }
    }
    return np_run_spend(run, NP_COST_COUPLING * (double)(count * count + 1) / 2);
}

static nearpath_status sort_pairs(const np_pairs *found, np_run *run, np_pairs *pairs) {
    pairs->items = np_run_array(run, found->count, sizeof(np_pair));
    if (!pairs->items) {
        return np_run_refused(run);
    }
    size_t next[OCTAVES + 1] = {0};
    for (size_t i = 0; i < found->count; i++) {
        next[octave_of(found->items[i].coupling) + 1]++;
    }
    for (size_t octave = 0; octave < OCTAVES; octave++) {
        next[octave + 1] += next[octave];
    }
    for (size_t i = 0; i < found->count; i++) {
        pairs->items[next[octave_of(found->items[i].coupling)]++] = found->items[i];
    }
    pairs->count = found->count;
    return NEARPATH_OK;
}

static nearpath_status list_spokes(search *work, np_wide determinant, double *penalty) {
    const np_circuit *circuit = work->circuit;
    uint32_t count = circuit->plan.vertex_count;
    np_edge_shares(&circuit->plan, work->stars, circuit->conductances, work->shares);
    nearpath_status status = circuit->plan.sides == 2
                                 ? np_choose_leaves(circuit, determinant, work->shares, penalty)
                                 : NEARPATH_OK;
    if (status) {
        return status;
    }
    visit_spokes(work, false);
    for (uint32_t position = 0; position < count; position++) {
        work->first[position + 1] += work->first[position];
    }
    work->spokes = np_run_array(circuit->run, work->first[count], sizeof(spoke));
    if (!work->spokes) {
        return np_run_refused(circuit->run);
    }
    visit_spokes(work, true);
    return NEARPATH_OK;
}

nearpath_status np_pairs_find(const np_circuit *circuit, const np_stars *stars, np_wide determinant,
                              np_pairs *pairs) {
    np_run *run = circuit->run;
    uint32_t count = circuit->plan.vertex_count;
    search work = {.circuit = circuit,
                   .stars = stars,
                   .shares = np_run_array(run, circuit->problem->edge_count, sizeof(double)),
                   .first = np_run_zeroed(run, (size_t)count + 1, sizeof(uint32_t))};
    nearpath_status status = work.shares && work.first
                                 ? list_spokes(&work, determinant, &pairs->penalty)
                                 : np_run_refused(run);
    size_t most = (size_t)fmin(fmax(sqrt(2 * wanted_pairs / count), FEWEST_EDGES), MOST_EDGES);
    for (uint32_t position = 0; !status && position < count; position++) {
        status = pair_spokes(&work, position, most);
    }
    np_run_free(run, work.shares);
    np_run_free(run, work.first);
    np_run_free(run, work.spokes);
    status = status ? status : sort_pairs(&work.found, run, pairs);
    np_run_free(run, work.found.items);
    return status;
}

typedef float floats __attribute__((vector_size(16)));
typedef int32_t angles __attribute__((vector_size(16)));
typedef uint32_t unsigned_angles __attribute__((vector_size(16)));

/* For |x| <= 1/2 of a turn, sin(pi x) >= 3 x - 4 x^3 in size, and 1 - cos is twice its square. */
static inline floats half_versine(unsigned_angles turn) {
    floats x = __builtin_convertvector((angles)turn, floats) * 0x1p-32F;
    floats sine = x * (3 - 4 * x * x);
    return sine * sine;
}

/* Single precision costs under a thousandth of each term. Its angles are off by 2^-29 of a turn, on
 * top of the error of the stored turns, and a term changes by at most its coupling a radian. */
size_t np_pairs_decay(const np_pairs *pairs, const uint64_t *turns, int64_t first, double enough,
                      double decays[NP_PAIR_GROUP]) {
    double blur = 0x1p-26 + 2 * NP_TURN_ERROR * (fabs((double)first) + NP_PAIR_GROUP);
    for (size_t i = 0; i < NP_PAIR_GROUP; i++) {
        decays[i] = -pairs->penalty;
    }
    size_t done = 0;
    for (double least = 0; done < pairs->count && least < enough;) {
        floats sums[2] = {0};
        float couplings = 0;
        for (size_t end = done + CHUNK; done < end && done < pairs->count; done++) {
            np_pair pair = pairs->items[done];
            uint64_t turn = turns[pair.edges[0]] - turns[pair.edges[1]];
            uint32_t step = (uint32_t)(turn >> 32);
            unsigned_angles low = (unsigned_angles){0, step, 2 * step, 3 * step} +
                                  (uint32_t)(turn * (uint64_t)first >> 32);
            sums[0] += half_versine(low) * pair.coupling;
            sums[1] += half_versine(low + 4 * step) * pair.coupling;
            couplings += pair.coupling;
        }
        least = INFINITY;
        for (size_t i = 0; i < NP_PAIR_GROUP; i++) {
            decays[i] += fmax(1.998 * sums[i / 4][i % 4] - 1.01 * blur * couplings, 0);
            least = decays[i] < least ? decays[i] : least;
        }
    }
    return done;
}
