/* Meeting in the middle: every path has one edge that crosses the cut between the two sweeps. */
#include "engines/exact/table.h"

enum { ENTRIES_PER_POLL = 1 << 14, SMALL_TABLE = 256 };

/* Each limit costs a join of its own, and a join costs about as much as eight levels of dense
 * tables. Sparse ones tend to double with each level, so that far more joins pay. */
static bool meeting_pays(const np_sweep *forward, size_t points) {
    const np_table *latest = forward->tables[forward->next - 1];
    if (!latest || latest->size < SMALL_TABLE) {
        return false;
    }
    return points <= 1 + forward->side.problem.depth / 16 ||
           (latest->keys.items && latest->size / SMALL_TABLE > points * points);
}

/* Tables tend to grow toward the middle, so the edges to come will hardly be cheaper than half of
 * the average so far. */
static nearpath_status look_ahead(const np_problem *problem, const np_sweep sweeps[2]) {
    double done = problem->first[sweeps[0].next];
    done += sweeps[1].next ? sweeps[1].side.problem.first[sweeps[1].next] : 0;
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

/* Pairs the entries of `before`, last to first, with the sum of those of `after` that bring the
 * total length within floor .. limit. */
typedef struct entry_pairing {
    const np_table *before, *after;
    np_length floor, limit;
    size_t index;      /* in `before`; starts at its size */
    size_t begin, end; /* in `after`; start at 0 */
    mp_limb_t *sum;    /* one limb wider than a cell of `after`; starts at 0 */
} entry_pairing;

/* Moves on by one entry, of which there must be one, and says whether it has partners. */
static inline bool step_pairing(entry_pairing *pairing) {
    const np_table *after = pairing->after;
    mp_size_t width = (mp_size_t)after->format.width;
    mp_limb_t *sum = pairing->sum;
    np_length length = np_table_key(pairing->before, --pairing->index);
    while (pairing->end < after->size &&
           np_table_key(after, pairing->end) + length <= pairing->limit) {
        sum[width] += mpn_add_n(sum, sum, np_table_cell(after, pairing->end++), width);
    }
    while (pairing->begin < pairing->end &&
           np_table_key(after, pairing->begin) + length < pairing->floor) {
        sum[width] -= mpn_sub_n(sum, sum, np_table_cell(after, pairing->begin++), width);
    }
    return pairing->begin < pairing->end;
}

static nearpath_status join_edge(entry_pairing pairing, nearpath_number mass, np_run *run,
                                 np_tally *tally) {
    const np_format *before = &pairing.before->format;
    const np_format *after = &pairing.after->format;
    size_t sum_width = after->width + 1;
    size_t width = before->width + sum_width + 1;
    mp_limb_t *total = np_run_zeroed(run, width + sum_width, sizeof *total);
    if (!total) {
        return np_run_refused(run);
    }
    pairing.sum = total + width;
    pairing.index = pairing.before->size;
    double each = 20 + (double)(before->width * sum_width);
    nearpath_status status = NEARPATH_OK;
    while (!status && pairing.index > 0) {
        size_t steps = pairing.index < ENTRIES_PER_POLL ? pairing.index : ENTRIES_PER_POLL;
        for (size_t step = 0; step < steps; step++) {
            if (step_pairing(&pairing)) {
                np_add_product(total, width, pairing.sum, sum_width,
                               np_table_cell(pairing.before, pairing.index), before->width);
            }
        }
        status = np_run_spend(run, each * (double)steps);
    }
    if (!status) {
        status = np_tally_add(tally, total, width, before->exponent + after->exponent, mass, run);
    }
    np_run_free(run, total);
    return status;
}

static nearpath_status join_cut(np_sweep sweeps[2], np_length limit, np_tally *tally) {
    const np_problem *problem = &sweeps[0].side.problem;
    uint32_t cut = sweeps[0].next;
    nearpath_status status = np_run_spend(sweeps[0].run, problem->vertex_count - cut);
    for (uint32_t head = cut; !status && head < problem->vertex_count; head++) {
        const np_table *after = sweeps[1].tables[np_mirror(problem, head)];
        for (uint32_t edge = problem->first[head];
             !status && after && edge < problem->first[head + 1]; edge++) {
            np_length weight = np_problem_weight(problem, 0, edge);
            entry_pairing pairing = {.before = sweeps[0].tables[problem->tail[edge]],
                                     .after = after,
                                     .floor = problem->criteria[0].floor - weight,
                                     .limit = limit - weight};
            if (pairing.before) {
                status = join_edge(pairing, np_problem_mass(problem, edge), sweeps[0].run, tally);
            }
        }
    }
    return status;
}

/* Without a second sweep, the counts are running sums of the target's table. */
static nearpath_status read_target(const np_table *table, size_t count, const np_length *limits,
                                   np_run *run, np_tally *tally, np_interval *intervals) {
    np_format format = table ? table->format : NP_UNIT_FORMAT;
    mp_limb_t *sum = np_run_zeroed(run, format.width + 1, sizeof *sum);
    nearpath_status status = sum ? NEARPATH_OK : np_run_refused(run);
    size_t next = 0;
    for (size_t i = 0; !status && i < count; i++) {
        for (size_t end = table ? np_table_rank(table, limits[i]) : 0; next < end; next++) {
            sum[format.width] +=
                mpn_add_n(sum, sum, np_table_cell(table, next), (mp_size_t)format.width);
        }
        status = np_tally_add(tally, sum, format.width + 1, format.exponent,
                              np_number_make(1, 0, false), run);
        status = status ? status : np_tally_finish(tally, run, &intervals[i]);
    }
    np_run_free(run, sum);
    return status;
}

nearpath_status np_join_sweeps(np_sweep sweeps[2], size_t count, const np_length *limits,
                               np_interval *intervals) {
    np_run *run = sweeps[0].run;
    np_tally tally;
    np_tally_init(&tally);
    nearpath_status status = NEARPATH_OK;
    if (!sweeps[1].next) {
        const np_table *table = sweeps[0].tables[sweeps[0].next - 1];
        status = read_target(table, count, limits, run, &tally, intervals);
    }
    for (size_t i = 0; !status && sweeps[1].next && i < count; i++) {
        if (intervals[i].guarantee != NEARPATH_EXACT) {
            status = join_cut(sweeps, limits[i], &tally);
            status = status ? status : np_tally_finish(&tally, run, &intervals[i]);
        }
    }
    np_tally_clear(&tally);
    return status;
}
