/* Graphs of extreme shape whose counts have closed forms, and extreme limits. */
#include <math.h>
#include <stdio.h>

#include "support/paths.h"

typedef struct fan {
    uint32_t stages; /* in a row */
    uint32_t width;  /* parallel edges of each, weighing 0, 1, 2 ... */
    uint32_t plain;  /* single edges after each stage */
    int mass_exponent;
} fan;

static nearpath_graph *fan_graph(fan shape) {
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(1, &builder, NULL));
    nearpath_id head;
    assert_ok(nearpath_builder_vertex(builder, NULL, 0, &head, NULL));
    nearpath_number mass = {.low = 1, .exponent = shape.mass_exponent};
    for (uint32_t step = 0; step < shape.stages * (1 + shape.plain); step++) {
        bool fans = step % (1 + shape.plain) == 0;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &head, NULL));
        for (uint32_t k = 0; k < (fans ? shape.width : 1); k++) {
            nearpath_number weight = nearpath_integer(k);
            assert_ok(
                nearpath_builder_edge(builder, head - 1, head, &weight, fans ? &mass : NULL, NULL));
        }
    }
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

/* By inclusion and exclusion over the stages whose weight would reach the width. */
static void fan_count(fan shape, unsigned long limit, mpq_t count) {
    mpz_t chosen, ways;
    mpz_inits(chosen, ways, NULL);
    mpq_set_ui(count, 0, 1);
    for (unsigned long over = 0; over * shape.width <= limit && over <= shape.stages; over++) {
        mpz_bin_uiui(chosen, shape.stages, over);
        mpz_bin_uiui(ways, limit - over * shape.width + shape.stages, shape.stages);
        (over % 2 ? mpz_submul : mpz_addmul)(mpq_numref(count), chosen, ways);
    }
    char text[32];
    (void)snprintf(text, sizeof text, "1e%d", shape.mass_exponent * (int)shape.stages);
    mpq_t mass;
    mpq_init(mass);
    parse_decimal(mass, text);
    mpq_mul(count, count, mass);
    mpq_clear(mass);
    mpz_clears(chosen, ways, NULL);
}

static void check_fan(fan shape, unsigned long limit, double eps) {
    nearpath_graph *graph = fan_graph(shape);
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    char text[32];
    (void)snprintf(text, sizeof text, "%lu", limit);
    assert_ok(nearpath_query_limit(query, 0, NEARPATH_MAX, text, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    mpq_t count;
    mpq_init(count);
    fan_count(shape, limit, count);
    for (int method = NEARPATH_METHOD_AUTO; method <= NEARPATH_METHOD_SPECTRAL; method++) {
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
        nearpath_count_answer *answer;
        assert_ok(nearpath_count(query, &answer, NULL));
        assert_encloses(answer->count, count, eps, (uint64_t)method);
        assert_true(answer->count->converged || (method == NEARPATH_METHOD_SPECTRAL && eps < 1e-6));
        nearpath_count_free(answer);
    }
    mpq_clear(count);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void depth_in_the_millions(void **state) {
    (void)state;
    check_fan((fan){(uint32_t)fmin(2e6, (double)test_effort(2000000)), 2, 0, 0}, 3, 0.01);
}

static void long_runs_without_a_choice(void **state) {
    (void)state;
    check_fan((fan){20, 3, 10000, 0}, 11, 0.01);
}

static void in_degree_in_the_hundreds_of_thousands(void **state) {
    (void)state;
    check_fan((fan){2, 300000, 0, 0}, 350000, 0.01);
}

static void counts_far_past_a_double(void **state) {
    (void)state;
    check_fan((fan){3000, 3, 0, 0}, 1000, 0.001);
    check_fan((fan){200, 5, 0, 300}, 150, 0.01);
    check_fan((fan){200, 5, 0, -300}, 150, 0.01);
}

static void the_steepest_tilts(void **state) {
    (void)state;
    check_fan((fan){50000, 2, 0, 0}, 1, 0.01);
}

static void precision_from_coarse_to_fine(void **state) {
    (void)state;
    static const double precisions[] = {10, 1, 1e-3, 1e-6, 1e-9};
    for (size_t i = 0; i < sizeof precisions / sizeof *precisions; i++) {
        check_fan((fan){60, 40, 0, 0}, 700, precisions[i]);
    }
}

/* Frees nothing. `shown` is the limit in force on that side, or NULL for none. */
static void assert_limit(nearpath_query *query, nearpath_limit kind, const char *limit,
                         const char *count, const char *shown) {
    nearpath_count_answer *answer;
    assert_ok(nearpath_query_limit(query, 0, kind, limit, NULL));
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_int_equal(answer->count->guarantee, NEARPATH_EXACT);
    assert_string_equal(answer->count->lower, count);
    const char *held = (kind == NEARPATH_MIN ? answer->min : answer->max)[0];
    assert_string_equal(held ? held : "none", shown ? shown : "none");
    nearpath_count_free(answer);
}

static void infinite_limits_admit_all_or_nothing(void **state) {
    (void)state;
    static const char *const graphs[] = {"s t 1; s t 2; s t 3", "s t -9e4000; s t 0.5; s t 9e4000"};
    for (size_t i = 0; i < 2; i++) {
        nearpath_graph *graph = paths_graph(1, graphs[i]);
        nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, "1");
        assert_limit(query, NEARPATH_MAX, "-Infinity", "0", "-inf");
        assert_limit(query, NEARPATH_MAX, "inf", "3", NULL);
        assert_limit(query, NEARPATH_MIN, "+INF", "0", "inf");
        assert_limit(query, NEARPATH_MIN, "-inf", "3", NULL);
        assert_limit(query, NEARPATH_WITHIN, "-inf", "0", "-inf");
        assert_limit(query, NEARPATH_WITHIN, "Infinity%", "3", NULL);
        assert_int_equal(nearpath_query_limit(query, 0, NEARPATH_MAX, "infinite", NULL),
                         NEARPATH_BAD_ARGUMENT);
        assert_ok(nearpath_query_limit(query, 0, NEARPATH_MAX, "2", NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_PRUNED, 1, NULL));
        assert_int_equal(nearpath_query_limit(query, 0, NEARPATH_MAX, "inf", NULL),
                         NEARPATH_BAD_ARGUMENT);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
}

static void long_limits_are_compared_exactly(void **state) {
    (void)state;
    const char *below = "0.29999999999999999999999999999999999999999999999999";
    const char *above = "0.30000000000000000000000000000000000000000000000001";
    nearpath_graph *graph = paths_graph(1, "s t 0; s t 0.3; s t 0.4");
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, NULL);
    assert_limit(query, NEARPATH_MAX, below, "1", below);
    assert_limit(query, NEARPATH_MAX, above, "2", above);
    assert_limit(query, NEARPATH_WITHIN, below, "1", below);
    assert_limit(query, NEARPATH_WITHIN, "1", "2", above);
    assert_limit(query, NEARPATH_MIN, above, "0", above);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(infinite_limits_admit_all_or_nothing),
        cmocka_unit_test(long_limits_are_compared_exactly),
        cmocka_unit_test(depth_in_the_millions),
        cmocka_unit_test(long_runs_without_a_choice),
        cmocka_unit_test(in_degree_in_the_hundreds_of_thousands),
        cmocka_unit_test(counts_far_past_a_double),
        cmocka_unit_test(the_steepest_tilts),
        cmocka_unit_test(precision_from_coarse_to_fine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
