/* nearpath_list against brute force, and at sizes where only good bounds get anywhere. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/paths.h"

static void check_case(uint64_t seed, size_t weight_count) {
    test_case test;
    case_random(&test, seed, (case_shape){weight_count, 2000, seed % 4 == 0, true});
    path_table table;
    path_table_fill(&table, &test);
    bool longest[CASE_MAX_WEIGHTS];
    nearpath_graph *graph = case_graph(&test);
    nearpath_query *query = paths_case_query(&test, graph, longest);
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    assert_ok(nearpath_list(query, &paths, NULL));
    int64_t last = INT64_MIN;
    for (size_t i = 0; i < table.count; i++) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        if (!path) {
            fail_msg("seed %" PRIu64 ": %zu paths of %zu", seed, i, table.count);
            break;
        }
        known_path *known = path_table_find(&table, path);
        int64_t rank = longest[0] ? -known->lengths[0] : known->lengths[0];
        if (known->seen++ || rank < last) {
            fail_msg("seed %" PRIu64 ": path %zu is a repeat or out of order", seed, i);
        }
        last = rank;
    }
    for (int i = 0; i < 2; i++) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        assert_null(path);
    }
    nearpath_paths_free(paths);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    path_table_clear(&table);
}

static void lists_every_qualifying_path_once_and_in_order(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(1200); seed++) {
        check_case(seed, seed % 2 ? 1 : 2 + seed / 2 % 3);
    }
}

/* The first `most` paths as "length:edge,edge length:edge,edge". Frees the query and the graph. */
static void assert_listing(nearpath_graph *graph, nearpath_query *query, size_t most,
                           bool with_edges, const char *expected) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 1e9, NULL));
    assert_ok(nearpath_list(query, &paths, NULL));
    for (size_t i = 0; i < most; i++) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        if (!path) {
            break;
        }
        (void)fprintf(out, "%s%s", i ? " " : "", path->lengths[0]);
        for (size_t e = 0; with_edges && e < path->edge_count; e++) {
            (void)fprintf(out, "%c%u", e ? ',' : ':', path->edges[e]);
        }
    }
    assert_int_equal(fclose(out), 0);
    assert_string_equal(text, expected);
    free(text);
    nearpath_paths_free(paths);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void assert_all(const char *edges, nearpath_limit kind, const char *limit,
                       const char *expected) {
    nearpath_graph *graph = paths_graph(1, edges);
    assert_listing(graph, paths_query(graph, 1, kind, limit), SIZE_MAX, true, expected);
}

static void known_small_cases(void **state) {
    (void)state;
    assert_all("A B 3; A B 2", NEARPATH_MAX, "3", "2:1 3:0");
    assert_all("A B 3; A B 2", NEARPATH_MAX, "1", "");
    assert_all("s a 0.1; a t 0.2; s t 0.25; s t 0.31", NEARPATH_MAX, "0.3", "0.25:2 0.3:0,1");
    assert_all("a x 3; b x 5; x y 2; x z 1", NEARPATH_MIN, "5", "5:0,2 6:1,3 7:1,2");
}

static void a_source_that_is_a_target_has_the_empty_path(void **state) {
    (void)state;
    nearpath_graph *graph = paths_graph(1, "s t 4");
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, NULL);
    assert_ok(nearpath_query_end(query, NEARPATH_TARGET, 0, NULL));
    assert_ok(nearpath_query_end(query, NEARPATH_TARGET, 1, NULL));
    assert_listing(graph, query, SIZE_MAX, true, "0 4:0");
}

static void rounded_weights_are_checked_as_typed(void **state) {
    (void)state;
    const char *edges = "s a 1; a t 1e-60; s t 1; s b 1; b t -1e-60; s t 2";
    assert_all(edges, NEARPATH_MIN, "1.5", "2:5");
    assert_all(edges, NEARPATH_WITHIN, "0",
               "0.999999999999999999999999999999999999999999999999999999999999:3,4");
    assert_all("s a 1; a t 1e-60; s t 1", NEARPATH_MAX, "1", "1:2");
    assert_all("s a 1; a t -1e-60; s t 1", NEARPATH_MIN, "1", "1:2");
    assert_all("s a 1; a t 1e-60; s t 2; s b 2; b t 3e-60", NEARPATH_WITHIN, "100%",
               "1.000000000000000000000000000000000000000000000000000000000001:0,1 2:2");
}

static void an_impossible_edge_does_not_upset_the_order(void **state) {
    (void)state;
    assert_all("s t 3; s t 1e300; s t 1.5; s t 2e100; s t 1e100; s t 2; s t -1", NEARPATH_MAX, NULL,
               "-1:6 1.5:2 2:5 3:0 1e+100:4 2e+100:3 1e+300:1");
}

static void paths_that_share_a_huge_weight_keep_their_order(void **state) {
    (void)state;
    assert_all("s a 1e41; s a 0; a t 3; a t 1; a t 2", NEARPATH_MIN, "2.5",
               "3:1,2 100000000000000000000000000000000000000001:0,3 "
               "100000000000000000000000000000000000000002:0,4 "
               "100000000000000000000000000000000000000003:0,2");
}

static void inexact_weights_show_no_false_digits(void **state) {
    (void)state;
    assert_all("s a 0.333333333~; a t 0.333333333~; s t 1.098612288~", NEARPATH_WITHIN, "1",
               "0.6666667:0,1 1.0986123:2");
    assert_all("s t 0.333333333~", NEARPATH_WITHIN, "0", "0.3333333:0");
}

static void a_floor_skips_the_short_paths(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(1, 300, "0; 1000; 1003");
    assert_listing(graph, paths_query(graph, 1, NEARPATH_MIN, "150451"), 2, false, "151000 151000");
    graph = paths_grid(1, 40, 1000000);
    assert_listing(graph, paths_query(graph, 1, NEARPATH_MIN, "39000000"), 2, false,
                   "39000000 39000000");
}

static void a_second_limit_skips_the_paths_that_break_it(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(2, 200, "1 3; 3 1");
    assert_listing(graph, paths_query(graph, 2, NEARPATH_MAX, "400"), 2, false, "400 400");
    graph = paths_chain(2, 200, "1 3; 3 1");
    assert_listing(graph, paths_query(graph, 2, NEARPATH_MAX, "399"), 2, false, "");
}

static void deep_graphs_need_no_stack(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(1, 200000, "1; 2");
    assert_listing(graph, paths_query(graph, 1, NEARPATH_MAX, NULL), 3, false,
                   "200000 200001 200001");
}

static bool refuse_when_told(void *context, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    return !*(bool *)context;
}

static void a_cancelled_listing_stays_ended(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(1, 100, "1; 2");
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, NULL);
    bool cancel = false;
    nearpath_query_progress(query, refuse_when_told, &cancel);
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    assert_ok(nearpath_list(query, &paths, NULL));
    cancel = true;
    while (nearpath_paths_next(paths, &path, NULL) == NEARPATH_OK) {
        assert_non_null(path);
    }
    nearpath_error error = {""};
    assert_int_equal(nearpath_paths_next(paths, &path, &error), NEARPATH_CANCELLED);
    assert_null(path);
    assert_true(strlen(error.message) > 0);
    nearpath_paths_free(paths);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_every_qualifying_path_once_and_in_order),
        cmocka_unit_test(known_small_cases),
        cmocka_unit_test(a_source_that_is_a_target_has_the_empty_path),
        cmocka_unit_test(rounded_weights_are_checked_as_typed),
        cmocka_unit_test(an_impossible_edge_does_not_upset_the_order),
        cmocka_unit_test(paths_that_share_a_huge_weight_keep_their_order),
        cmocka_unit_test(inexact_weights_show_no_false_digits),
        cmocka_unit_test(a_floor_skips_the_short_paths),
        cmocka_unit_test(a_second_limit_skips_the_paths_that_break_it),
        cmocka_unit_test(deep_graphs_need_no_stack),
        cmocka_unit_test(a_cancelled_listing_stays_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
