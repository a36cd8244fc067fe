/* The exact engine against brute force: counts, curves, totals, shares and draws. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "engines/exact/states.h"
#include "engines/exact/table.h"
#include "support/paths.h"
#include "support/tables.h"

static void assert_exactly(const np_interval *interval, const mpq_t count, uint64_t seed) {
    assert_int_equal(interval->guarantee, NEARPATH_EXACT);
    char *text = np_decimal_text(interval->digits, interval->exponent);
    mpq_t found;
    mpq_init(found);
    parse_decimal(found, text);
    if (!mpq_equal(found, count)) {
        fail_msg("seed %" PRIu64 ": %.60s is not the count", seed, text);
    }
    mpq_clear(found);
    free(text);
}

/* Meets in the middle however small the tables are. */
static nearpath_status count_by_halves(const np_problem *problem, np_run *run, np_interval *count) {
    const np_length *slack = &problem->criteria[0].slack;
    np_sweep sweeps[2];
    assert_ok(np_sweep_both(problem, *slack, NP_FOR_DRAWING, run, sweeps));
    assert_true(sweeps[1].next > 0);
    nearpath_status status = np_join_sweeps(sweeps, 1, slack, count);
    np_sweep_close(&sweeps[0]);
    np_sweep_close(&sweeps[1]);
    return status;
}

static void counts_match_brute_force(void **unused) {
    (void)unused;
    np_count_engine *const ways[] = {np_exact_count, np_count_by_states, count_by_halves};
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < test_effort(3000); seed++) {
        size_t weights = seed % 3 ? 1 : 2 + seed / 3 % 3;
        test_case test;
        case_random(&test, seed,
                    (case_shape){weights, seed % 100 == 1 ? 30000 : 300, seed % 100 != 1, true});
        case_count(&test, count);
        direct state;
        bool open = direct_open(&state, &test);
        if (open && seed % 5 == 0) {
            widen_lengths(&state);
        }
        for (size_t way = 0; open && way < (weights == 1 ? 3 : 1); way++) {
            assert_true(direct_count(&state, ways[way]));
            assert_exactly(&state.interval, count, seed);
        }
        direct_close(&state);
    }
    mpq_clear(count);
}

static void curves_and_totals_match_brute_force(void **unused) {
    (void)unused;
    for (uint64_t seed = 0; seed < test_effort(1000); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){1, seed % 20 ? 300 : 20000, seed % 20 != 0, false});
        direct state;
        if (direct_open(&state, &test)) {
            np_problem view = state.problem;
            bool all = seed % 3 == 0;
            view.criteria[0].slack =
                all ? view.criteria[0].longest : view.criteria[0].slack / (1 + seed % 2);
            known_curve known;
            known_curve_open(&known, &view, 1 + seed % 7, seed);
            assert_ok(np_exact_curve(&view, &state.run, known.curve));
            for (size_t i = 0; i < known.curve.count; i++) {
                assert_exactly(&known.intervals[i], known.counts[i], seed);
            }
            if (all) {
                assert_true(direct_count(&state, np_exact_total));
                assert_exactly(&state.interval, known.counts[known.curve.count - 1], seed);
            }
            known_curve_close(&known);
        }
        direct_close(&state);
    }
}

static void assert_shares(direct *state, const path_table *table) {
    double shares[CASE_MAX_EDGES] = {0};
    for (const known_path *path = table->paths; path < table->paths + table->count; path++) {
        double share = path_table_share(table, path);
        for (size_t i = 0; i < path->edge_count; i++) {
            shares[path->edges[i]] += share;
        }
    }
    double lower[CASE_MAX_EDGES + 2];
    double upper[CASE_MAX_EDGES + 2];
    assert_ok(np_exact_shares(&state->problem, &state->run, lower, upper));
    for (uint32_t edge = 0; edge < state->problem.edge_count; edge++) {
        uint32_t id = state->problem.origin[edge];
        double share = id < table->test->edge_count ? shares[id] : table->count > 0;
        if (lower[edge] > share * (1 + 1e-13) + 1e-300 || upper[edge] < share * (1 - 1e-13) ||
            upper[edge] > lower[edge] * (1 + 1e-11) + 1e-300) {
            fail_msg("seed %" PRIu64 ": %.17g against [%.17g, %.17g]", table->test->seed, share,
                     lower[edge], upper[edge]);
        }
    }
}

static void shares_match_brute_force(void **unused) {
    (void)unused;
    for (uint64_t seed = 0; seed < test_effort(2000); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){1 + seed % 3, 150, true, true});
        direct state;
        if (direct_open(&state, &test)) {
            path_table table;
            path_table_fill(&table, &test);
            assert_shares(&state, &table);
            path_table_clear(&table);
        }
        direct_close(&state);
    }
}

static void draws_are_fair(void **unused) {
    (void)unused;
    assert_draws_fairly(np_sampler_by_states, (case_shape){1, 80, true, true}, test_effort(400));
    assert_draws_fairly(np_sampler_by_halves, (case_shape){1, 80, true, true}, test_effort(800));
    assert_draws_fairly(np_exact_sampler, (case_shape){3, 150, true, true}, test_effort(400));
}

static void assert_count(nearpath_query *query, const mpz_t expected) {
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, NEARPATH_METHOD_EXACT, NULL));
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    mpz_t found;
    assert_int_equal(mpz_init_set_str(found, answer->count->lower, 10), 0);
    assert_int_equal(answer->count->guarantee, NEARPATH_EXACT);
    assert_true(mpz_cmp(found, expected) == 0);
    mpz_clear(found);
    nearpath_count_free(answer);
    nearpath_query_free(query);
}

/* Each link adds nothing, 1 or a large unit, and the limit is UNITS units and ONES. */
static void cells_grow_to_many_limbs(void **unused) {
    (void)unused;
    enum { LINKS = 300, UNITS = 120, ONES = 90 };
    mpz_t count, ways, more;
    mpz_inits(count, ways, more, NULL);
    for (unsigned long units = 0; units <= UNITS; units++) {
        mpz_bin_uiui(ways, LINKS, units);
        for (unsigned long ones = 0; ones <= (units < UNITS ? LINKS - units : ONES); ones++) {
            mpz_bin_uiui(more, LINKS - units, ones);
            mpz_addmul(count, ways, more);
        }
    }
    static const char *const chains[][2] = {
        {"0;1;301", "36210"}, {"0;1;1e6", "120000090"}, {"0;1;1e20", "12000000000000000000090"}};
    for (size_t i = 0; i < 3; i++) {
        nearpath_graph *graph = paths_chain(1, LINKS, chains[i][0]);
        assert_count(paths_query(graph, 1, NEARPATH_MAX, chains[i][1]), count);
        nearpath_graph_free(graph);
    }
    mpz_clears(count, ways, more, NULL);
}

/* Three dice of many faces: the parallel edges of the last collapse one table again and again. */
static void many_parallel_edges_share_running_sums(void **unused) {
    (void)unused;
    static test_case test = {.vertex_count = 4, .edge_count = 120, .weight_count = 1};
    mpq_t count;
    mpq_init(count);
    for (int64_t round = 0; round < 6; round++) {
        for (uint32_t i = 0; i < test.edge_count; i++) {
            test.edges[i] = (case_edge){
                i / 40, i / 40 + 1, {i % 40 * (1 + round % 3)}, 1 + i % 7, -(int)(i % 2)};
        }
        test.min[0] = round < 3 ? INT64_MIN : 10;
        test.max[0] = 70 + 10 * round;
        case_count(&test, count);
        direct state;
        assert_true(direct_open(&state, &test));
        assert_true(direct_count(&state, np_exact_count));
        assert_exactly(&state.interval, count, (uint64_t)round);
        direct_close(&state);
    }
    mpq_clear(count);
}

/* Distinct powers of two, so that each length up to 2^38 belongs to just one path. */
static void halves_reach_what_one_sweep_cannot(void **unused) {
    (void)unused;
    static test_case test = {.vertex_count = 39, .edge_count = 76, .weight_count = 1};
    for (uint32_t i = 0; i < test.edge_count; i++) {
        int64_t weight = (int64_t)(i % 2) << (i / 2 * 11 % 38);
        test.edges[i] = (case_edge){i / 2, i / 2 + 1, {weight}, 1, 0};
    }
    test.max[0] = 123456789012;
    test.min[0] = test.max[0] - 6;
    direct state;
    assert_true(direct_open(&state, &test));
    assert_true(direct_count(&state, np_exact_count));
    assert_int_equal(mpz_get_ui(state.interval.digits), 7);
    np_sampler *sampler;
    assert_ok(np_exact_sampler(&state.problem, &state.run, &sampler));
    np_random random = np_random_stream(1, 1);
    uint32_t edges[CASE_MAX_VERTICES + 2];
    int64_t length = 0;
    for (uint32_t i = sampler->draw(sampler, &random, edges); i-- > 0;) {
        length += (int64_t)np_problem_weight(&state.problem, 0, edges[i]);
    }
    assert_in_range(length, test.min[0], test.max[0]);
    sampler->release(sampler, &state.run);
    direct_close(&state);
}

static void the_estimate_suffices_and_a_work_limit_holds(void **unused) {
    (void)unused;
    for (uint64_t seed = 0; seed < test_effort(150); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){1 + seed % 2, 5000, false, true});
        direct state;
        if (direct_open(&state, &test)) {
            double cost;
            assert_ok(
                np_exact_cost(&state.problem, state.problem.criteria[0].slack, &state.run, &cost));
            state.run.work = 0;
            state.run.work_limit = 3 * cost;
            assert_true(direct_count(&state, np_exact_count));
            state.run.work_limit = state.run.work / 2;
            state.run.work = 0;
            assert_false(direct_count(&state, np_exact_count));
            assert_true(state.run.work_wanted > state.run.work_limit);
        }
        direct_close(&state);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_match_brute_force),
        cmocka_unit_test(curves_and_totals_match_brute_force),
        cmocka_unit_test(shares_match_brute_force),
        cmocka_unit_test(draws_are_fair),
        cmocka_unit_test(cells_grow_to_many_limbs),
        cmocka_unit_test(many_parallel_edges_share_running_sums),
        cmocka_unit_test(halves_reach_what_one_sweep_cannot),
        cmocka_unit_test(the_estimate_suffices_and_a_work_limit_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
