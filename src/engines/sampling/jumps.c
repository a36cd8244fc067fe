/* Builds a walker: places the stations, and fills their tables. */
#include <math.h>
#include <string.h>

#include "engines/sampling/walker.h"

/* Stations have about this many jumps, and none of more than this many edges. */
enum { USUAL_FAN = 16, LONGEST_JUMP = 24, JUMPS_PER_POLL = 4096 };

/* Tables may hold this many jumps, or else a few for each edge. */
static const double free_jumps = 0x1p22, jumps_per_edge = 2;

static bool is_station(const np_walker *walker, uint32_t vertex) {
    return walker->fans[vertex].first != NP_NO_STATION;
}

/* Counts the jumps of a vertex, unless it has an edge from `level` or later. */
static bool count_jumps(np_walker *walker, uint32_t vertex, uint32_t level, uint8_t *reach) {
    const np_problem *problem = &walker->problem;
    uint64_t count = 0;
    uint8_t longest = 0;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        uint32_t tail = problem->tail[edge];
        if (tail >= level) {
            return false;
        }
        bool stops = is_station(walker, tail);
        walker->ranks[edge] = (uint32_t)count;
        count += stops ? 1 : walker->fans[tail].count;
        longest = !stops && reach[tail] > longest ? reach[tail] : longest;
    }
    reach[vertex] = longest + 1;
    walker->fans[vertex] = (np_fan){NP_NO_STATION, (uint32_t)(count >> 31 ? 1U << 31 : count)};
    return true;
}

/* Whole levels become stations where they can, so that no jump is cut short by the next. Returns
 * the size of the tables, or 0 if that is over `most`. With a fan of 1 every edge is a jump. */
static size_t place_stations(np_walker *walker, uint32_t fan, uint8_t *reach, double most) {
    uint32_t vertices = walker->problem.vertex_count;
    size_t total = 1;
    walker->fans[0] = (np_fan){0, 1};
    for (uint32_t level = 1, end = 1; level < vertices; level = end) {
        uint64_t jumps = 0;
        for (; end < vertices && count_jumps(walker, end, level, reach); end++) {
            jumps += walker->fans[end].count;
        }
        bool whole = 3 * jumps >= 2 * (uint64_t)fan * (end - level) || end == vertices;
        for (uint32_t vertex = level; vertex < end; vertex++) {
            np_fan *own = &walker->fans[vertex];
            if (whole || own->count >= 2 * fan || reach[vertex] == LONGEST_JUMP) {
                own->first = (uint32_t)total;
                total += np_station_of(*own).mask + (size_t)1;
            }
        }
        if (fan > 1 && (double)total > most) {
            return 0;
        }
    }
    return total;
}

/* Writes the edges of a station's jump, the last first, and returns how many. */
static uint32_t jump_edges(const np_walker *walker, uint32_t station, uint32_t rank,
                           uint32_t *edges) {
    uint32_t count = 0;
    uint32_t vertex = station;
    do {
        edges[count] = np_jump_step(walker, vertex, &rank);
        vertex = walker->problem.tail[edges[count++]];
    } while (!is_station(walker, vertex));
    return count;
}

/* Writes the record of a jump, and returns its probability. */
static double record_jump(const np_walker *walker, const double *factor, uint32_t station,
                          uint32_t rank) {
    const np_problem *problem = &walker->problem;
    uint32_t edges[LONGEST_JUMP];
    uint32_t count = jump_edges(walker, station, rank, edges);
    uint64_t *record =
        walker->records + (walker->fans[station].first + (size_t)rank) * (walker->column_count + 1);
    np_station reached = np_station_of(walker->fans[problem->tail[edges[count - 1]]]);
    memcpy(record++, &reached, sizeof reached);
    for (size_t i = 0; i < problem->criterion_count; i++) {
        np_length length = 0;
        for (uint32_t at = 0; at < count; at++) {
            length += np_problem_weight(problem, i, edges[at]);
        }
        for (size_t limb = 1; limb < walker->limbs[i]; limb++, length >>= NP_LIMB_BITS) {
            *record++ = (uint32_t)length;
        }
        *record++ = (uint64_t)length;
    }
    double probability = 1;
    for (uint32_t at = 0; at < count; at++) {
        probability *= factor[edges[at]];
    }
    return probability;
}

static uint32_t next_with(const double *shares, uint32_t from, uint32_t count, bool surplus) {
    while (from < count && (shares[from] >= 1) != surplus) {
        from++;
    }
    return from;
}

/* Walker's alias method, in one sweep. The shares have a mean of 1, and their
 * count is a power of two. */
static void fill_slots(double *shares, uint32_t count, uint64_t *slots) {
    uint64_t mask = count - 1;
    for (uint32_t i = 0; i < count; i++) {
        slots[i] = i;
    }
    uint32_t donor = next_with(shares, 0, count, true);
    uint32_t scanned = next_with(shares, 0, count, false);
    for (uint32_t taker = scanned; taker < count && donor < count;) {
        slots[taker] = ((uint64_t)(shares[taker] * 0x1p64) & ~mask) | donor;
        shares[donor] = (shares[donor] - 1) + shares[taker];
        bool passed = shares[donor] < 1 && donor < scanned;
        taker = passed ? donor : (scanned = next_with(shares, scanned + 1, count, false));
        donor = next_with(shares, donor, count, true);
    }
}

static nearpath_status fill_station(np_walker *walker, const double *factor, uint32_t station,
                                    double *shares, np_run *run) {
    np_fan fan = walker->fans[station];
    uint32_t size = np_station_of(fan).mask + 1;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t rank = 0; !status && rank < size; rank++) {
        /* Padding has all but no chance, and is a true jump in case it is ever taken. */
        double probability = record_jump(walker, factor, station, rank);
        shares[rank] = rank < fan.count ? size * probability : 0;
        status = (fan.first + rank) % JUMPS_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    if (!status) {
        fill_slots(shares, size, walker->slots + fan.first);
    }
    return status;
}

/* An alias table is off by a few roundings for each of its jumps, and a walk by the sum over the
 * stations that it visits; docs/sampling.md counts them. */
static nearpath_status fill_tables(np_walker *walker, const np_tilt *tilt, const double *visits,
                                   np_run *run) {
    const np_problem *problem = &walker->problem;
    double *shares = NULL;
    size_t capacity = 0;
    double stops = 0;
    double roundings = 0;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        if (is_station(walker, vertex)) {
            uint32_t count = np_station_of(walker->fans[vertex]).mask + 1;
            status = np_run_reserve(run, (void *)&shares, &capacity, count, sizeof *shares)
                         ? fill_station(walker, tilt->factor, vertex, shares, run)
                         : np_run_refused(run);
            stops += visits[vertex];
            roundings += visits[vertex] * 8 * count;
        }
    }
    np_run_free(run, shares);
    walker->bias = 8 * tilt->excess + (roundings + 64) * NP_ROUNDOFF;
    walker->work = np_walk_work(walker, stops);
    return status;
}

static size_t choose_layout(np_walker *walker, uint8_t *reach) {
    const np_problem *problem = &walker->problem;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        np_length longest = problem->criteria[i].longest;
        walker->limbs[i] = longest >> 64 == 0 ? 1 : longest >> 96 == 0 ? 2 : 3;
        walker->column_count += walker->limbs[i];
    }
    size_t jumps = 0;
    for (uint32_t fan = USUAL_FAN; jumps == 0; fan /= 2) {
        jumps = place_stations(walker, fan, reach,
                               fmax(free_jumps, jumps_per_edge * problem->edge_count));
    }
    return jumps;
}

static nearpath_status build(np_walker *walker, const np_tilt *tilt, np_run *run) {
    const np_problem *problem = &walker->problem;
    walker->fans = np_run_array(run, problem->vertex_count, sizeof(np_fan));
    walker->ranks = np_run_array(run, problem->edge_count, sizeof(uint32_t));
    uint8_t *reach = np_run_array(run, problem->vertex_count, sizeof *reach);
    double *visits = np_run_array(run, problem->vertex_count, sizeof *visits);
    size_t jumps = 0;
    if (walker->fans && walker->ranks && reach && visits) {
        jumps = choose_layout(walker, reach);
        walker->slots = np_run_zeroed(run, jumps, sizeof(uint64_t));
        walker->records = np_run_zeroed(run, jumps, (walker->column_count + 1) * sizeof(uint64_t));
    }
    nearpath_status status = walker->slots && walker->records ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        np_tilt_visits(problem, tilt, visits);
        status = fill_tables(walker, tilt, visits, run);
    }
    np_run_free(run, reach);
    np_run_free(run, visits);
    return status ? status : np_run_spend(run, 60.0 * (double)jumps);
}

nearpath_status np_walker_make(const np_problem *problem, const double *rates, np_run *run,
                               np_walker *walker) {
    *walker = (np_walker){.problem = *problem};
    memcpy(walker->rates, rates, problem->criterion_count * sizeof *rates);
    np_tilt tilt;
    nearpath_status status = np_anchored_tilt(problem, rates, run, &tilt);
    if (!status) {
        walker->sum_lower = tilt.sum_lower;
        walker->sum_upper = tilt.sum_upper;
        status = build(walker, &tilt, run);
    }
    np_tilt_release(&tilt, run);
    return status;
}

void np_walker_release(np_walker *walker, np_run *run) {
    np_run_free(run, walker->fans);
    np_run_free(run, walker->ranks);
    np_run_free(run, walker->slots);
    np_run_free(run, walker->records);
}
