/* nearpath_edges against brute force, exactly, certified and by sampling. */
#include <inttypes.h>
#include <math.h>

#include "support/paths.h"

static void check_answer(const nearpath_edges_answer *answer, const path_table *table, double eps) {
    double truth[CASE_MAX_EDGES] = {0};
    bool unlisted[CASE_MAX_EDGES] = {0};
    for (size_t i = 0; i < table->count; i++) {
        double share = path_table_share(table, &table->paths[i]);
        for (size_t e = 0; e < table->paths[i].edge_count; e++) {
            truth[table->paths[i].edges[e]] += share;
            unlisted[table->paths[i].edges[e]] = true;
        }
    }
    double allowed = answer->guarantee == NEARPATH_EXACT ? 1e-9 : answer->converged ? eps : 1;
    for (size_t i = 0; i < answer->edge_count; i++) {
        double share = truth[answer->edges[i]];
        if (share < answer->lower[i] - 1e-12 || share > answer->upper[i] + 1e-12 ||
            answer->share[i] - answer->lower[i] > allowed ||
            answer->upper[i] - answer->share[i] > allowed) {
            fail_msg("seed %" PRIu64 ": edge %u has %g, not %g in [%g, %g]", table->test->seed,
                     answer->edges[i], share, answer->share[i], answer->lower[i], answer->upper[i]);
        }
        assert_true(i == 0 || answer->share[i] <= answer->share[i - 1]);
        unlisted[answer->edges[i]] = false;
    }
    for (size_t e = 0; e < CASE_MAX_EDGES; e++) {
        if (unlisted[e]) {
            fail_msg("seed %" PRIu64 ": edge %zu is left out", table->test->seed, e);
        }
    }
}

/* Returns whether the answer converged. */
static bool check_case(uint64_t seed, case_shape shape, nearpath_method method, double eps) {
    test_case test;
    case_random(&test, seed, shape);
    path_table table;
    path_table_fill(&table, &test);
    bool longest[CASE_MAX_WEIGHTS];
    nearpath_graph *graph = case_graph(&test);
    nearpath_query *query = paths_case_query(&test, graph, longest);
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    /* The spectral engine would spend long on ties, and what it has when stopped must hold too. */
    if (method == NEARPATH_METHOD_SPECTRAL) {
        assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 2e6, NULL));
    }
    nearpath_edges_answer *answer = NULL;
    assert_ok(nearpath_edges(query, &answer, NULL));
    check_answer(answer, &table, eps);
    bool sampled = method != NEARPATH_METHOD_AUTO && table.count > 0;
    bool converged = answer->converged;
    if (sampled && method == NEARPATH_METHOD_SPECTRAL) {
        assert_int_equal(answer->guarantee, NEARPATH_CERTIFIED);
    } else {
        assert_int_equal(answer->guarantee, sampled ? NEARPATH_PROBABILISTIC : NEARPATH_EXACT);
        assert_true(converged);
    }
    nearpath_edges_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    path_table_clear(&table);
    return converged;
}

static void small_graphs_have_exact_shares(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(300); seed++) {
        check_case(seed, (case_shape){1 + seed % 3, 400, true, true}, NEARPATH_METHOD_AUTO, 0.01);
    }
}

static void sampled_bounds_hold_for_all_edges_at_once(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(60); seed++) {
        check_case(seed, (case_shape){1, 400, seed % 2, false},
                   seed % 2 ? NEARPATH_METHOD_STAIRCASE : NEARPATH_METHOD_SAMPLING, 0.05);
    }
}

/* A path next to the limit may defeat the method, but most cases have none. */
static void certified_bounds_hold(void **state) {
    (void)state;
    size_t cases = test_effort(200);
    size_t converged = 0;
    for (uint64_t seed = 0; seed < cases; seed++) {
        converged += check_case(seed, (case_shape){1, 400, true, false}, NEARPATH_METHOD_SPECTRAL,
                                seed % 2 ? 0.05 : 0.01);
    }
    print_message("%zu of %zu converged\n", converged, cases);
    assert_true(2 * converged >= cases);
}

static void the_spectral_method_refuses_several_limits(void **state) {
    (void)state;
    nearpath_graph *graph = paths_grid(2, 12, 1000);
    nearpath_query *query = paths_query(graph, 2, NEARPATH_WITHIN, "50%");
    nearpath_edges_answer *answer = NULL;
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, NEARPATH_METHOD_SPECTRAL, NULL));
    assert_int_equal(nearpath_edges(query, &answer, NULL), NEARPATH_BAD_ARGUMENT);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void compare_threads(size_t weights, uint32_t side, double eps,
                            nearpath_guarantee guarantee) {
    nearpath_graph *graph = paths_grid(weights, side, 1000000000);
    nearpath_query *query = paths_query(graph, weights, NEARPATH_WITHIN, "70%");
    nearpath_edges_answer *answers[2];
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    for (int i = 0; i < 2; i++) {
        assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 1 + 2 * i, NULL));
        assert_ok(nearpath_edges(query, &answers[i], NULL));
        assert_int_equal(answers[i]->guarantee, guarantee);
        assert_true(answers[i]->converged);
    }
    assert_int_equal(answers[0]->edge_count, answers[1]->edge_count);
    assert_memory_equal(answers[0]->share, answers[1]->share,
                        answers[0]->edge_count * sizeof(double));
    nearpath_edges_free(answers[0]);
    nearpath_edges_free(answers[1]);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void shares_do_not_depend_on_the_threads(void **state) {
    (void)state;
    compare_threads(2, 24, 0.1, NEARPATH_PROBABILISTIC);
    compare_threads(1, 30, 0.01, NEARPATH_CERTIFIED);
    compare_threads(1, 240, 0.01, NEARPATH_CERTIFIED);
}

/* The share of edge 0 at a maximum of 1 must be within the bounds given, and these within ours. */
static void assert_first_share(nearpath_method method, const char *edges, double lower,
                               double upper, bool converged) {
    nearpath_graph *graph = paths_graph(1, edges);
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, "1");
    nearpath_edges_answer *answer = NULL;
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.05, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_edges(query, &answer, NULL));
    size_t i = 0;
    while (answer->edges[i] != 0) {
        assert_true(++i < answer->edge_count);
    }
    assert_true(answer->lower[i] <= lower && upper <= answer->upper[i]);
    assert_int_equal(answer->converged, converged);
    nearpath_edges_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void paths_near_the_limit_are_decided_or_allowed_for(void **state) {
    (void)state;
    assert_first_share(NEARPATH_METHOD_AUTO, "s t 1; s a 1; a t -1e-60; a t 1e-60; a t 2e-60", 0.5,
                       0.5, true);
    assert_first_share(NEARPATH_METHOD_AUTO, "s t 0.50001~; s t 0.70001~; s t 1.10001~", 0.5, 0.5,
                       true);
    assert_first_share(NEARPATH_METHOD_AUTO, "s t 0.50001~; s t 1.00001~", 0.5, 1, false);
    assert_first_share(NEARPATH_METHOD_SPECTRAL, "s t 0.501~; s t 0.701~; s t 1.101~", 0.5, 0.5,
                       true);
    assert_first_share(NEARPATH_METHOD_SPECTRAL, "s t 0.501~; s t 1.001~", 0.5, 1, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_graphs_have_exact_shares),
        cmocka_unit_test(sampled_bounds_hold_for_all_edges_at_once),
        cmocka_unit_test(certified_bounds_hold),
        cmocka_unit_test(the_spectral_method_refuses_several_limits),
        cmocka_unit_test(shares_do_not_depend_on_the_threads),
        cmocka_unit_test(paths_near_the_limit_are_decided_or_allowed_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
