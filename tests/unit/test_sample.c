/* nearpath_sample: chi-square against brute force by every route, and the same on any threads. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "planning/draws.h"
#include "support/paths.h"

enum { SAMPLES = 3000 };

/* Paths expected under ten times are pooled. The limit is passed about once in 10^7 by chance. */
static void assert_uniform(const path_table *table) {
    double statistic = 0;
    double cells = 0;
    double pooled_seen = 0;
    double pooled_expected = 0;
    for (size_t i = 0; i < table->count; i++) {
        double expected = SAMPLES * path_table_share(table, &table->paths[i]);
        double seen = (double)table->paths[i].seen;
        if (expected < 10) {
            pooled_seen += seen;
            pooled_expected += expected;
        } else {
            statistic += (seen - expected) * (seen - expected) / expected;
            cells++;
        }
    }
    statistic += pow(pooled_seen - pooled_expected, 2) / fmax(pooled_expected, 10);
    if (statistic > cells + 8 * sqrt(cells) + 32) {
        fail_msg("seed %" PRIu64 ": chi-square %g on %g cells", table->test->seed, statistic,
                 cells);
    }
}

static void check_stream(const nearpath_query *query, path_table *table) {
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    assert_ok(nearpath_sample(query, &paths, NULL));
    for (size_t i = 0; i < (table->count ? SAMPLES : 1); i++) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        assert_true((path != NULL) == (table->count > 0));
        if (path) {
            path_table_find(table, path)->seen++;
        }
    }
    nearpath_paths_free(paths);
}

/* Small cases never need this route, so it is called directly. */
static void check_listed(const nearpath_query *query, path_table *table) {
    np_run run;
    np_problem problem;
    np_limit_check check = {0};
    np_summary summary;
    np_summary_init(&summary, query);
    np_pool pool = {0};
    np_shown_path shown = {0};
    np_query_start(query, &run, NULL);
    assert_ok(np_normalise(query, NP_FOR_COUNTING, &run, &problem, &summary));
    assert_true(np_shown_path_start(&shown, problem.depth, problem.criterion_count, &pool));
    np_draws draws = {.view = problem, .check = &check};
    assert_ok(problem.vertex_count ? np_listed_sampler(&problem, &check, &run, &draws.sampler) : 0);
    assert_true((draws.sampler != NULL) == (table->count > 0));
    for (size_t i = 0; draws.sampler && i < SAMPLES; i++) {
        np_route route;
        assert_ok(np_draws_next(&draws, &run, &route));
        np_show_path(&shown, query, &problem, &summary, route);
        path_table_find(table, &shown.path)->seen++;
    }
    np_draws_release(&draws, &run);
    np_problem_release(&problem, &run);
    np_summary_clear(&summary);
    np_pool_release(&pool);
}

static void check_cases(size_t cases, case_shape shape, nearpath_method method,
                        void (*check)(const nearpath_query *query, path_table *table)) {
    for (uint64_t seed = 0; seed < test_effort(cases); seed++) {
        test_case test;
        case_random(&test, seed + 1000 * shape.weight_count, shape);
        path_table table;
        path_table_fill(&table, &test);
        bool longest[CASE_MAX_WEIGHTS];
        nearpath_graph *graph = case_graph(&test);
        nearpath_query *query = paths_case_query(&test, graph, longest);
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_SEED, (double)seed, NULL));
        check(query, &table);
        assert_uniform(&table);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
        path_table_clear(&table);
    }
}

static void every_route_draws_in_proportion_to_mass(void **state) {
    (void)state;
    for (size_t weights = 1; weights <= 3; weights++) {
        check_cases(30, (case_shape){weights, 200, true, true}, NEARPATH_METHOD_AUTO, check_stream);
        check_cases(20, (case_shape){weights, 200, true, true}, NEARPATH_METHOD_AUTO, check_listed);
    }
    check_cases(20, (case_shape){2, 200, true, true}, NEARPATH_METHOD_EXACT, check_stream);
    check_cases(30, (case_shape){1, 200, true, false}, NEARPATH_METHOD_STAIRCASE, check_stream);
    check_cases(30, (case_shape){1, 200, false, false}, NEARPATH_METHOD_SAMPLING, check_stream);
}

/* A hash of the first samples, and how many of them start with edge 0. */
static uint64_t draw_some(const nearpath_query *query, size_t count, size_t *by_first_edge) {
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    uint64_t hash = 0;
    *by_first_edge = 0;
    assert_ok(nearpath_sample(query, &paths, NULL));
    for (size_t i = 0; i < count; i++) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        *by_first_edge += path->edges[0] == 0;
        for (size_t e = 0; e < path->edge_count; e++) {
            hash = np_mix(hash + path->edges[e]);
        }
    }
    nearpath_paths_free(paths);
    return hash;
}

/* Frees the query and the graph. */
static void assert_first_edge_share(nearpath_graph *graph, nearpath_query *query, size_t count,
                                    double share) {
    size_t hits = 0;
    draw_some(query, count, &hits);
    double expected = (double)count * share;
    assert_true(fabs((double)hits - expected) <= 5.5 * sqrt(expected * (1 - share)));
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void paths_are_uniform_and_not_their_branches(void **state) {
    (void)state;
    nearpath_graph *graph = paths_graph(1, "s t 1; s a 1; a t 1; a t 1; a t 1");
    assert_first_edge_share(graph, paths_query(graph, 1, NEARPATH_MAX, NULL), 20000, 0.25);
}

static void rounded_weights_are_judged_as_typed(void **state) {
    (void)state;
    nearpath_graph *graph = paths_graph(1, "s a 1; a t -1e-60; a t 1e-60; a t 2e-60; s t 1");
    assert_first_edge_share(graph, paths_query(graph, 1, NEARPATH_MAX, "1"), 4000, 0.5);

    graph = paths_graph(1, "s a 1; a t 1e-60");
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, "1");
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    assert_ok(nearpath_sample(query, &paths, NULL));
    assert_ok(nearpath_paths_next(paths, &path, NULL));
    assert_null(path);
    nearpath_paths_free(paths);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

/* The window holds the paths with 10 long edges, which no tilt tells from their neighbours. */
static void a_window_of_one_length_is_sampled(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(1, 40, "1000000007; 0; 1000000000000");
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, "5010000000070");
    assert_ok(nearpath_query_limit(query, 0, NEARPATH_MIN, "5010000000070", NULL));
    assert_first_edge_share(graph, query, 2000, 0.25);
}

static void the_seed_alone_decides(void **state) {
    (void)state;
    nearpath_graph *graph = paths_grid(1, 30, 1000000000);
    nearpath_query *query = paths_query(graph, 1, NEARPATH_WITHIN, "40%");
    size_t hits = 0;
    assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 1, NULL));
    uint64_t hash = draw_some(query, 1000, &hits);
    assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 3, NULL));
    assert_true(draw_some(query, 1000, &hits) == hash);
    assert_ok(nearpath_query_set(query, NEARPATH_SEED, 2, NULL));
    assert_true(draw_some(query, 1000, &hits) != hash);

    nearpath_paths *paths = NULL;
    nearpath_error error;
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, NEARPATH_METHOD_SPECTRAL, NULL));
    assert_int_equal(nearpath_sample(query, &paths, &error), NEARPATH_BAD_ARGUMENT);
    assert_non_null(strstr(error.message, "cannot draw"));
    assert_null(paths);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_route_draws_in_proportion_to_mass),
        cmocka_unit_test(paths_are_uniform_and_not_their_branches),
        cmocka_unit_test(rounded_weights_are_judged_as_typed),
        cmocka_unit_test(a_window_of_one_length_is_sampled),
        cmocka_unit_test(the_seed_alone_decides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
