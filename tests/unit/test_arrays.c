/* Numbers from binary floats, and edges from arrays. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "number/decimal.h"
#include "number/shortest.h"
#include "support/cases.h"

static nearpath_number number_of(const char *text) {
    nearpath_number number;
    assert_ok(nearpath_number_parse(text, strlen(text), &number, NULL));
    return number;
}

static bool gives_back(const char *text, double value, bool narrow) {
    return (narrow ? strtof(text, NULL) : strtod(text, NULL)) == value;
}

/* The nearest decimal of the fewest digits that the C library reads back. Next to a power of two it
 * may be the neighbour of the nearest, so both are tried. */
static nearpath_number by_search(double value, bool narrow) {
    for (int precision = 0;; precision++) {
        char text[NP_NUMBER_TEXT];
        (void)snprintf(text, sizeof text, "%.*e", precision, value);
        if (gives_back(text, value, narrow)) {
            return number_of(text);
        }
        int last = (int)strtol(strchr(text, 'e') + 1, NULL, 10) - precision;
        nearpath_number next =
            np_number_add(number_of(text), np_number_make(value < 0 ? -1 : 1, last, false));
        (void)np_number_format(next, text);
        if (gives_back(text, value, narrow)) {
            return next;
        }
    }
}

static void check(double value, bool narrow) {
    nearpath_number found;
    nearpath_status status = narrow ? np_number_from_float((float)value, &found, NULL)
                                    : nearpath_number_from_double(value, &found, NULL);
    assert_int_equal(status, isfinite(value) ? NEARPATH_OK : NEARPATH_BAD_INPUT);
    if (!status && (found.inexact || np_number_compare(found, by_search(value, narrow)) != 0)) {
        fail_msg("%a as a %s", value, narrow ? "float" : "double");
    }
}

static void every_exponent_has_its_shortest_decimals(void **state) {
    (void)state;
    for (int exponent = DBL_MIN_EXP - DBL_MANT_DIG; exponent <= DBL_MAX_EXP; exponent++) {
        double power = ldexp(1, exponent);
        check(power, false);
        check(nextafter(power, 0), false);
        check(-nextafter(power, INFINITY), false);
    }
    for (int exponent = FLT_MIN_EXP - FLT_MANT_DIG; exponent <= FLT_MAX_EXP; exponent++) {
        float power = ldexpf(1, exponent);
        check(power, true);
        check(nextafterf(power, 0), true);
        check(-nextafterf(power, INFINITY), true);
    }
    const double others[] = {-0.0, 0.1, 0.1 + 0.2, 1e22, 1e23, 0x1p50 + 0.25, 0x1p50 + 0.75, NAN};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        check(others[i], false);
    }
}

static void random_floats_have_their_shortest_decimals(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= test_effort(4000); seed++) {
        uint64_t bits = np_mix(seed);
        double any;
        memcpy(&any, &bits, sizeof any);
        double usual = ldexp((double)(bits >> 11), (int)(bits % 110) - 100);
        check(any, false);
        check(usual, false);
        check((float)usual, true);
        check((double)(bits % 100000) / 1000, false);
    }
}

static void arrays_of_every_type_give_the_same_decimals(void **state) {
    (void)state;
    const nearpath_id from[] = {0, 3, 0}, to[] = {3, 1, 1};
    const nearpath_number decimals[] = {number_of("0.1"), number_of("-7"), number_of("1e30")};
    const int64_t masses[] = {1, 0, INT64_MAX};
    const nearpath_array weights[] = {{NEARPATH_NUMBERS, decimals},
                                      {NEARPATH_DOUBLES, (const double[]){0.1, -7, 1e30}},
                                      {NEARPATH_FLOATS, (const float[]){0.1F, -7, 1e30F}}};
    nearpath_builder *builder;
    nearpath_graph *graph;
    nearpath_id tail, head;
    assert_ok(nearpath_builder_new(3, &builder, NULL));
    assert_ok(nearpath_builder_edges(builder, 3, from, to, weights,
                                     &(nearpath_array){NEARPATH_INT64S, masses}, false, NULL));
    assert_ok(nearpath_builder_edges(builder, 1, from, to, weights, NULL, true, NULL));
    assert_ok(nearpath_builder_vertex(builder, "late", 4, &tail, NULL));
    assert_int_equal(tail, 4);
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    for (nearpath_id edge = 0; edge < 4; edge++) {
        nearpath_number stored[3], mass;
        assert_true(nearpath_graph_edge(graph, edge, &tail, &head));
        assert_true(tail == from[edge % 3] && head == to[edge % 3]);
        assert_int_equal(nearpath_graph_undirected(graph, edge), edge == 3);
        assert_true(nearpath_graph_weights(graph, edge, stored, &mass));
        assert_int_equal(np_number_compare(mass, nearpath_integer(masses[edge % 3])), 0);
        for (size_t i = 0; i < 3; i++) {
            assert_int_equal(np_number_compare(stored[i], decimals[edge % 3]), 0);
        }
    }
    nearpath_graph_free(graph);
}

static void a_refused_edge_is_named_and_adds_nothing(void **state) {
    (void)state;
    const nearpath_id from[] = {0, 1}, to[] = {1, 9}, far[] = {UINT32_MAX};
    const nearpath_array signs = {NEARPATH_DOUBLES, (const double[]){1, -1}};
    const nearpath_array undefined = {NEARPATH_DOUBLES, (const double[]){1, NAN}};
    const nearpath_array unknown = {(nearpath_type)99, from};
    nearpath_builder *builder;
    nearpath_graph *graph;
    nearpath_error error;
    assert_ok(nearpath_builder_new(1, &builder, NULL));
    assert_int_equal(nearpath_builder_edges(builder, 2, from, to, &undefined, NULL, false, &error),
                     NEARPATH_BAD_INPUT);
    assert_string_equal(error.message, "edge 1: 'nan' is not a number");
    assert_int_equal(nearpath_builder_edges(builder, 2, from, to, &signs, &signs, false, &error),
                     NEARPATH_BAD_INPUT);
    assert_string_equal(error.message, "edge 1: the mass -1 is negative");
    assert_int_equal(nearpath_builder_edges(builder, 1, from, far, &signs, NULL, false, NULL),
                     NEARPATH_BAD_INPUT);
    assert_int_equal(nearpath_builder_edges(builder, 1, from, to, &unknown, NULL, false, NULL),
                     NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_builder_edges(builder, 1, from, to, NULL, NULL, false, NULL),
                     NEARPATH_BAD_ARGUMENT);
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    assert_int_equal(nearpath_graph_vertex_count(graph), 2);
    assert_int_equal(nearpath_graph_edge_count(graph), 2);
    nearpath_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_exponent_has_its_shortest_decimals),
        cmocka_unit_test(random_floats_have_their_shortest_decimals),
        cmocka_unit_test(arrays_of_every_type_give_the_same_decimals),
        cmocka_unit_test(a_refused_edge_is_named_and_adds_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
