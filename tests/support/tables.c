#include "support/tables.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "support/paths.h"

static np_length random_length(const np_problem *problem, np_random *random) {
    np_length length = 0;
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0;) {
        uint32_t first = problem->first[vertex];
        uint32_t edge =
            first + (uint32_t)np_random_below(random, problem->first[vertex + 1] - first);
        length += np_problem_weight(problem, 0, edge);
        vertex = problem->tail[edge];
    }
    return length;
}

static int compare_lengths(const void *a, const void *b) {
    np_length gap = *(const np_length *)a - *(const np_length *)b;
    return (gap > 0) - (gap < 0);
}

/* Adds the paths from the source to the vertex to the count of the first limit that admits them. */
static void list_paths(known_curve *known, const np_problem *problem, uint32_t vertex,
                       np_length length, const mpq_t mass) {
    if (vertex == 0) {
        size_t point = 0;
        while (known->limits[point] < length) {
            point++;
        }
        mpq_add(known->counts[point], known->counts[point], mass);
        return;
    }
    mpq_t product;
    mpq_init(product);
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        np_length longer = length + np_problem_weight(problem, 0, edge);
        if (longer <= problem->criteria[0].slack) {
            if (problem->mass) {
                np_number_to_mpq(product, np_problem_mass(problem, edge));
                mpq_mul(product, product, mass);
            }
            list_paths(known, problem, problem->tail[edge], longer, problem->mass ? product : mass);
        }
    }
    mpq_clear(product);
}

void known_curve_open(known_curve *known, const np_problem *problem, size_t points, uint64_t seed) {
    np_random random = np_random_stream(seed, 7);
    np_length slack = problem->criteria[0].slack;
    known->curve = (np_curve){points, known->limits, known->intervals};
    for (size_t i = 0; i < points; i++) {
        np_length length = random_length(problem, &random) - np_random_below(&random, 2);
        known->limits[i] = i == 0 ? slack : np_length_max(length % (slack + 1), 0);
        np_interval_init(&known->intervals[i]);
        mpq_init(known->counts[i]);
    }
    qsort(known->limits, points, sizeof(np_length), compare_lengths);
    mpq_t one;
    mpq_init(one);
    mpq_set_ui(one, 1, 1);
    list_paths(known, problem, problem->vertex_count - 1, 0, one);
    mpq_clear(one);
    for (size_t i = 1; i < points; i++) {
        mpq_add(known->counts[i], known->counts[i], known->counts[i - 1]);
    }
}

void known_curve_close(known_curve *known) {
    for (size_t i = 0; i < known->curve.count; i++) {
        np_interval_clear(&known->intervals[i]);
        mpq_clear(known->counts[i]);
    }
}

void assert_curve_holds(const known_curve *known, uint64_t seed) {
    for (size_t i = 0; i < known->curve.count; i++) {
        if (compare_bound(known->intervals[i].lower, 1, known->counts[i]) > 0 ||
            compare_bound(known->intervals[i].upper, 1, known->counts[i]) < 0) {
            fail_msg("seed %" PRIu64 ": point %zu excludes its count", seed, i);
        }
    }
}

void widen_lengths(direct *state) {
    const np_length stretch = ((np_length)1 << 62) + 12345;
    np_problem *problem = &state->problem;
    np_criterion *criterion = &problem->criteria[0];
    np_column wide = {np_run_array(&state->run, problem->edge_count, sizeof(np_length)), true};
    assert_non_null(wide.items);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        np_column_set(wide, edge, np_problem_weight(problem, 0, edge) * stretch);
    }
    np_run_free(&state->run, criterion->weight.items);
    criterion->weight = wide;
    criterion->floor *= stretch;
    criterion->slack *= stretch;
    criterion->longest *= stretch;
}

/* Fails unless the edges, less the added first and last one, are those of a qualifying path. */
static known_path *find_drawn(const path_table *table, const np_problem *problem,
                              const uint32_t *edges, uint32_t count) {
    for (known_path *path = table->paths; path < table->paths + table->count; path++) {
        bool same = path->edge_count + 2 == count;
        for (size_t i = 0; same && i < path->edge_count; i++) {
            same = problem->origin[edges[i + 1]] == path->edges[i];
        }
        if (same) {
            return path;
        }
    }
    fail_msg("seed %" PRIu64 ": drew a path that does not qualify", table->test->seed);
    abort();
}

typedef struct fairness {
    double statistic, freedom;
} fairness;

static void judge_draws(const np_sampler *sampler, const np_problem *problem,
                        const path_table *table, fairness *verdict) {
    np_random random = np_random_stream(table->test->seed, 3);
    double drawn = 0;
    for (int tries = 0; tries < 1500; tries++) {
        uint32_t edges[CASE_MAX_VERTICES + 2];
        uint32_t count = sampler->draw(sampler, &random, edges);
        if (count > 0) {
            find_drawn(table, problem, edges, count)->seen++;
            drawn++;
        }
    }
    assert_true(problem->criteria[0].floor > 0 || (drawn > 450 && sampler->bias < 1e-9));
    for (const known_path *path = table->paths; path < table->paths + table->count; path++) {
        double share = path_table_share(table, path);
        double variance = drawn * share * (1 - share);
        double square = pow((double)path->seen - drawn * share, 2);
        assert_true(square <= 49 * (variance + 1));
        verdict->statistic += variance > 5 ? square / variance : 0;
        verdict->freedom += variance > 5;
    }
}

void assert_draws_fairly(np_sampler_maker *maker, case_shape shape, size_t cases) {
    fairness verdict = {0};
    for (uint64_t seed = 0; seed < cases; seed++) {
        test_case test;
        case_random(&test, seed, shape);
        direct state;
        if (direct_open(&state, &test)) {
            path_table table;
            path_table_fill(&table, &test);
            if (seed % 4 == 0) {
                widen_lengths(&state);
            }
            np_sampler *sampler;
            assert_ok(maker(&state.problem, &state.run, &sampler));
            assert_true(sampler || table.count == 0);
            if (sampler) {
                judge_draws(sampler, &state.problem, &table, &verdict);
                sampler->release(sampler, &state.run);
            }
            path_table_clear(&table);
        }
        direct_close(&state);
    }
    assert_true(verdict.freedom > 0);
    assert_true(fabs(verdict.statistic - verdict.freedom) < 7 * sqrt(2 * verdict.freedom));
}
