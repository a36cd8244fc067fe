/* Meeting in the middle: every path has one edge that crosses the cut between the two sweeps. */
#include <string.h>

#include "engines/exact/table.h"

enum { ENTRIES_PER_POLL = 1 << 14, SMALL_TABLE = 256, NEAR_ENTRIES = 8 };

/* The counts of a curve can outweigh the tables. GMP holds each twice, and then it becomes text. */
enum { COPIES_OF_A_COUNT = 5 };

/* Each limit costs a join of its own, and a join costs about as much as eight levels of dense
 * tables. Sparse ones tend to double with each level, so that far more joins pay. */
static bool meeting_pays(const np_sweep *forward, size_t points) {
    const np_length_table *latest = forward->tables[forward->next - 1];
    if (!latest || latest->size < SMALL_TABLE) {
        return false;
    }
    return points <= 1 + forward->view.problem.depth / 16 ||
           (latest->keys.items && latest->size / SMALL_TABLE > points * points);
}

/* Tables tend to grow toward the middle, so the edges to come will hardly be cheaper than half of
 * the average so far. */
static nearpath_status look_ahead(const np_problem *problem, const np_sweep sweeps[2]) {
    double done = problem->first[sweeps[0].next];
    done += sweeps[1].next ? sweeps[1].view.problem.first[sweeps[1].next] : 0;
    double fraction = done / problem->edge_count;
    np_run_report(sweeps[0].run, "counting exactly", fraction);
    double work = sweeps[0].work + sweeps[1].work;
    bool foreseeable = sweeps[1].next || fraction > 0.05;
    return np_run_afford(sweeps[0].run, foreseeable ? 0.5 * work * (1 / fraction - 1) : 0);
}

nearpath_status np_sweep_both(const np_problem *problem, np_length tightest, size_t points,
                              np_run *run, np_sweep sweeps[2]) {
    bool keep = points == NP_FOR_DRAWING;
    sweeps[1] = (np_sweep){0};
    nearpath_status status = np_sweep_open(problem, false, tightest, run, &sweeps[0]);
    sweeps[0].keep = keep;
    while (!status && sweeps[0].next + sweeps[1].next < problem->vertex_count) {
        if (!sweeps[1].next && (keep || meeting_pays(&sweeps[0], points))) {
            status = np_sweep_open(problem, true, tightest, run, &sweeps[1]);
            sweeps[1].keep = keep;
            continue;
        }
        status = np_sweep_advance(&sweeps[sweeps[1].next && sweeps[1].work < sweeps[0].work]);
        status = status ? status : look_ahead(problem, sweeps);
    }
    return status;
}

/* The entries of `few` meet those of `many` that bring the total length within floor .. limit. */
typedef struct pairing {
    const np_length_table *few, *many;
    np_length floor, limit;
} pairing;

/* np_length_table_rank for a length that has grown since the rank was `rank`. */
static inline size_t rank_onward(const np_length_table *table, size_t rank, np_length length) {
    if (!table->keys.items) {
        return (size_t)np_length_max(np_length_min(length - table->low + 1, (np_length)table->size),
                                     0);
    }
    for (size_t end = rank + NEAR_ENTRIES; rank < end; rank++) {
        if (rank == table->size || np_length_table_key(table, rank) > length) {
            return rank;
        }
    }
    return np_length_table_rank(table, length);
}

/* total += a * b, in three limbs. */
static inline void add_limb_product(mp_limb_t *total, mp_limb_t a, mp_limb_t b) {
    np_uint128 product = (np_uint128)a * b;
    np_uint128 sum = ((np_uint128)total[1] << 64 | total[0]) + product;
    total[0] = (mp_limb_t)sum;
    total[1] = (mp_limb_t)(sum >> 64);
    total[2] += sum < product;
}

/* add_pairs for dense tables whose cells and sums have one limb, under an upper limit alone. */
static nearpath_status add_dense_pairs(pairing pair, const mp_limb_t *sums, mp_limb_t *total,
                                       np_run *run) {
    const mp_limb_t *cells = pair.few->cells;
    size_t size = pair.many->size;
    np_length first_rank = pair.limit - pair.few->low - pair.many->low + 1;
    size_t rank =
        (size_t)np_length_max(np_length_min(first_rank, (np_length)size + pair.few->size), 0);
    size_t count = rank < pair.few->size ? rank : pair.few->size;
    mp_limb_t sum[3] = {0};
    for (size_t i = 0; i < count; i++) {
        add_limb_product(sum, cells[i], sums[rank - i < size ? rank - i : size]);
    }
    memcpy(total, sum, sizeof sum);
    return np_run_spend(run, 2 * (double)count);
}

static nearpath_status add_pairs(pairing pair, np_prefixes *sums, mp_limb_t *total, size_t width,
                                 np_run *run) {
    size_t used = np_limbs_for(pair.few->format.bits);
    bool one_limb = used == 1 && sums->format.width == 1;
    bool no_floor =
        pair.floor <= np_length_table_key(pair.few, 0) + np_length_table_key(pair.many, 0);
    if (one_limb && no_floor && width == 3 && !pair.few->keys.items && !pair.many->keys.items) {
        return add_dense_pairs(pair, sums->limbs, total, run);
    }
    size_t begin = 0;
    size_t end = 0;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = pair.few->size; !status && i-- > 0;) {
        np_length length = np_length_table_key(pair.few, i);
        begin = no_floor ? 0 : rank_onward(pair.many, begin, pair.floor - length - 1);
        end = rank_onward(pair.many, end, pair.limit - length);
        if (begin < end && one_limb) {
            add_limb_product(total, *np_length_table_cell(pair.few, i),
                             sums->limbs[end] - sums->limbs[begin]);
        } else if (begin < end) {
            np_add_product(total, width, np_prefixes_range(sums, begin, end), sums->format.width,
                           np_length_table_cell(pair.few, i), used);
        }
        if (i % ENTRIES_PER_POLL == 0) {
            size_t steps =
                pair.few->size - i < ENTRIES_PER_POLL ? pair.few->size - i : ENTRIES_PER_POLL;
            status = np_run_spend(
                run, (double)(steps * (one_limb ? 8 : 15 + used * sums->format.width)));
        }
    }
    return status;
}

static nearpath_status join_edge(pairing pair, nearpath_number mass, np_prefixes *sums, np_run *run,
                                 np_cell_total *accumulator) {
    if (pair.few->size > pair.many->size) {
        pair = (pairing){pair.many, pair.few, pair.floor, pair.limit};
    }
    nearpath_status status = np_prefixes_set(sums, pair.many, run);
    if (status) {
        return status;
    }
    size_t width = pair.few->format.width + sums->format.width + 1;
    mp_limb_t *total = np_run_zeroed(run, width, sizeof *total);
    status = total ? add_pairs(pair, sums, total, width, run) : np_run_refused(run);
    if (!status) {
        int64_t exponent = pair.few->format.exponent + pair.many->format.exponent;
        status = np_cell_total_add(accumulator, total, width, exponent, mass, run);
    }
    np_run_free(run, total);
    return status;
}

static nearpath_status join_cut(np_sweep sweeps[2], np_length limit, np_cell_total *accumulator) {
    const np_problem *problem = &sweeps[0].view.problem;
    uint32_t cut = sweeps[0].next;
    nearpath_status status = np_run_spend(sweeps[0].run, problem->vertex_count - cut);
    for (uint32_t head = cut; !status && head < problem->vertex_count; head++) {
        const np_length_table *after = sweeps[1].tables[np_mirror(problem, head)];
        for (uint32_t edge = problem->first[head];
             !status && after && edge < problem->first[head + 1]; edge++) {
            np_length weight = np_problem_weight(problem, 0, edge);
            pairing pair = {sweeps[0].tables[problem->tail[edge]], after,
                            problem->criteria[0].floor - weight, limit - weight};
            if (pair.few) {
                status = join_edge(pair, np_problem_mass(problem, edge), &sweeps[0].prefixes,
                                   sweeps[0].run, accumulator);
            }
        }
    }
    return status;
}

/* Without a second sweep, the counts are running sums of the target's table. */
static nearpath_status read_target(np_sweep *sweep, np_length limit, np_cell_total *accumulator) {
    const np_length_table *table = sweep->tables[sweep->next - 1];
    np_prefixes *sums = &sweep->prefixes;
    nearpath_status status = table ? np_prefixes_set(sums, table, sweep->run) : NEARPATH_OK;
    return status || !table
               ? status
               : np_cell_total_add(accumulator,
                                   np_prefixes_range(sums, 0, np_length_table_rank(table, limit)),
                                   sums->format.width, sums->format.exponent,
                                   np_number_make(1, 0, false), sweep->run);
}

nearpath_status np_join_sweeps(np_sweep sweeps[2], size_t count, const np_length *limits,
                               np_interval *intervals) {
    np_run *run = sweeps[0].run;
    np_cell_total accumulator;
    np_cell_total_init(&accumulator);
    nearpath_status status = NEARPATH_OK;
    size_t claimed = 0;
    sweeps[0].prefixes.of = NULL;
    for (size_t i = 0; !status && i < count; i++) {
        if (intervals[i].guarantee != NEARPATH_EXACT) {
            status = sweeps[1].next ? join_cut(sweeps, limits[i], &accumulator)
                                    : read_target(sweeps, limits[i], &accumulator);
            status = status ? status : np_cell_total_finish(&accumulator, run, &intervals[i]);
        }
        size_t bytes = COPIES_OF_A_COUNT * mpz_size(intervals[i].digits) * sizeof(mp_limb_t);
        if (!status && !np_run_claim(run, bytes)) {
            status = np_run_refused(run);
        }
        claimed += status ? 0 : bytes;
    }
    np_run_unclaim(run, claimed);
    np_cell_total_clear(&accumulator);
    return status;
}
