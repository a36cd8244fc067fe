/* The builder, the ends, cycles, decimals and what must not change an answer. */
#include <stdio.h>
#include <string.h>

#include "support/cases.h"

typedef struct setting {
    nearpath_builder *builder;
    nearpath_graph *graph;
    nearpath_query *query;
    nearpath_count_answer *answer;
    nearpath_error error;
} setting;

static nearpath_id vertex_of(setting *work, const char *name) {
    nearpath_id vertex;
    assert_ok(nearpath_builder_vertex(work->builder, name, strlen(name), &vertex, NULL));
    return vertex;
}

static nearpath_number number_of(const char *text) {
    nearpath_number number;
    assert_ok(nearpath_number_parse(text, strlen(text), &number, NULL));
    return number;
}

/* Takes "from to weight" again and again. */
static void collect(setting *work, const char *edges) {
    *work = (setting){0};
    assert_ok(nearpath_builder_new(1, &work->builder, NULL));
    char from[32], to[32], weight[64];
    for (int used; sscanf(edges, "%31s %31s %63s%n", from, to, weight, &used) == 3; edges += used) {
        nearpath_number number = number_of(weight);
        nearpath_id tail = vertex_of(work, from);
        assert_ok(
            nearpath_builder_edge(work->builder, tail, vertex_of(work, to), &number, NULL, NULL));
    }
}

static void freeze(setting *work) {
    assert_ok(nearpath_builder_freeze(work->builder, &work->graph, NULL));
    assert_ok(nearpath_query_new(work->graph, &work->query, NULL));
}

static void between(setting *work, const char *source, const char *target) {
    nearpath_id vertex;
    assert_ok(nearpath_graph_find(work->graph, source, &vertex, NULL));
    assert_ok(nearpath_query_end(work->query, NEARPATH_SOURCE, vertex, NULL));
    assert_ok(nearpath_graph_find(work->graph, target, &vertex, NULL));
    assert_ok(nearpath_query_end(work->query, NEARPATH_TARGET, vertex, NULL));
}

static void assert_count(setting *work, nearpath_limit limit, const char *value,
                         const char *count) {
    assert_ok(nearpath_query_limit(work->query, 0, limit, value, NULL));
    nearpath_count_free(work->answer);
    assert_ok(nearpath_count(work->query, &work->answer, &work->error));
    assert_string_equal(work->answer->count->lower, count);
    assert_string_equal(work->answer->count->upper, count);
}

static void finish(setting *work) {
    nearpath_count_free(work->answer);
    nearpath_query_free(work->query);
    nearpath_graph_free(work->graph);
}

static void decimals_keep_their_ties(void **state) {
    (void)state;
    setting work;
    collect(&work, "s a 0.1  a t 0.2  s t 0.3  s t 0.30000000000000004");
    freeze(&work);
    assert_count(&work, NEARPATH_MAX, "0.3", "2");
    assert_string_equal(work.answer->optimum[0], "0.3");
    assert_string_equal(work.answer->total->lower, "3");
    finish(&work);

    collect(&work,
            "s a 1.2345678901234567e-05  a t 98765.43210987654  s t 98765.432122222218901234567"
            "  s t 98765.432122222218901234568");
    freeze(&work);
    assert_count(&work, NEARPATH_WITHIN, "0", "2");
    finish(&work);
}

static void an_impossible_edge_does_not_blur_the_rest(void **state) {
    (void)state;
    setting work;
    collect(&work, "s a 0.1  a t 0.2  s t 0.3  s t 0.31  s t 3.14e100");
    freeze(&work);
    assert_count(&work, NEARPATH_WITHIN, "0", "2");
    assert_string_equal(work.answer->optimum[0], "0.3");
    finish(&work);
}

static void a_percentage_is_of_the_optimums_size(void **state) {
    (void)state;
    setting work;
    collect(&work, "s t -100  s t -90  s t -89  s t -80");
    freeze(&work);
    assert_count(&work, NEARPATH_WITHIN, "10%", "2");
    assert_string_equal(work.answer->max[0], "-90");
    assert_ok(nearpath_query_criterion(work.query, 0, true, NULL));
    assert_count(&work, NEARPATH_WITHIN, "12%", "2");
    assert_string_equal(work.answer->min[0], "-89.6");
    assert_null(work.answer->max[0]);
    finish(&work);
}

static void ends_and_vertices_carry_weights(void **state) {
    (void)state;
    setting work;
    collect(&work, "a b 1  b c 1");
    nearpath_number ten = number_of("10");
    nearpath_number half = number_of("0.5");
    assert_ok(nearpath_builder_mark(work.builder, 0, NEARPATH_VISIT, &ten, NULL));
    assert_ok(nearpath_builder_mark(work.builder, 2, NEARPATH_VISIT, &ten, NULL));
    assert_ok(nearpath_builder_mark(work.builder, 0, NEARPATH_TARGET, NULL, NULL));
    assert_ok(nearpath_builder_mark(work.builder, 1, NEARPATH_TARGET, &half, NULL));
    assert_ok(nearpath_builder_mark(work.builder, 2, NEARPATH_TARGET, NULL, NULL));
    freeze(&work);
    assert_count(&work, NEARPATH_MAX, "11.4", "1");
    assert_count(&work, NEARPATH_MAX, "11.5", "2");
    nearpath_info_answer *info;
    assert_ok(nearpath_info(work.query, &info, NULL));
    assert_string_equal(info->shortest[0], "10");
    assert_string_equal(info->longest[0], "22");
    assert_string_equal(info->total->lower, "3");
    assert_int_equal(info->depth, 2);
    assert_int_equal(info->source_count, 1);
    assert_int_equal(info->target_count, 3);
    nearpath_info_free(info);
    finish(&work);
}

static void only_a_cycle_between_the_ends_is_refused(void **state) {
    (void)state;
    const char *edges = "s a 1  a b 1  b c 1  c a 1  c t 1  s u 1  u u 1  s v 1";
    setting work;
    collect(&work, edges);
    freeze(&work);
    between(&work, "s", "t");
    assert_int_equal(nearpath_count(work.query, &work.answer, &work.error), NEARPATH_CYCLE);
    assert_non_null(strstr(work.error.message, "a -> b -> c -> a"));
    finish(&work);

    const char *const harmless[][3] = {{"s", "v", "1"}, {"v", "s", "0"}, {"t", "t", "1"}};
    for (size_t i = 0; i < 3; i++) {
        collect(&work, edges);
        freeze(&work);
        between(&work, harmless[i][0], harmless[i][1]);
        assert_count(&work, NEARPATH_MAX, "9", harmless[i][2]);
        finish(&work);
    }

    collect(&work, "s a 1  a b 1  b a 1");
    freeze(&work);
    assert_int_equal(nearpath_count(work.query, &work.answer, &work.error), NEARPATH_CYCLE);
    finish(&work);
}

/* From s: directly by a, or over the free edge to b and on to a. The way back over it must go. */
static void efficient_paths_survive_ties_of_zero(void **state) {
    (void)state;
    setting work;
    collect(&work, "s a 2  a s 2  s b 1  b s 1  a b 0  b a 0  a t 1  t a 1  b x 5  x t 9");
    freeze(&work);
    between(&work, "s", "t");
    assert_ok(nearpath_query_set(work.query, NEARPATH_EFFICIENT, 1, NULL));
    assert_count(&work, NEARPATH_MAX, "100", "2");
    assert_string_equal(work.answer->optimum[0], "2");
    finish(&work);
}

static void names_are_told_apart_and_suggested(void **state) {
    (void)state;
    setting work;
    collect(&work, "7 07 1  07 7.0 1  7.0 Zurich 1");
    for (int round = 0; round < 2; round++) {
        for (nearpath_id i = 0; i < 5000; i++) {
            char name[32];
            (void)snprintf(name, sizeof name, i % 2 ? "%u" : "vertex %u", (i + 1) * 65536);
            assert_int_equal(vertex_of(&work, name), 4 + i);
        }
    }
    freeze(&work);
    nearpath_id vertex;
    assert_int_equal(nearpath_graph_find(work.graph, "zurick", &vertex, &work.error),
                     NEARPATH_BAD_INPUT);
    assert_non_null(strstr(work.error.message, "the nearest is 'Zurich'"));
    assert_string_equal(nearpath_graph_name(work.graph, 1), "07");
    finish(&work);
}

static void bad_calls_are_refused(void **state) {
    (void)state;
    setting work;
    collect(&work, "s t 1");
    nearpath_number one = number_of("1");
    assert_int_equal(nearpath_builder_edge(work.builder, 0, 2, &one, NULL, NULL),
                     NEARPATH_BAD_ARGUMENT);
    const char *const masses[] = {"-1", "1e-301", "2e300"};
    for (size_t i = 0; i < 3; i++) {
        nearpath_number mass = number_of(masses[i]);
        assert_int_equal(nearpath_builder_edge(work.builder, 0, 1, &one, &mass, NULL),
                         NEARPATH_BAD_INPUT);
    }
    freeze(&work);
    assert_int_equal(nearpath_graph_edge_count(work.graph), 1);
    assert_int_equal(nearpath_query_set(work.query, NEARPATH_EPS, 0, NULL), NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_query_criterion(work.query, 1, false, NULL), NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_query_limit(work.query, 0, NEARPATH_WITHIN, "-1%", NULL),
                     NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_query_limit(work.query, 0, NEARPATH_MAX, "5%", NULL),
                     NEARPATH_BAD_ARGUMENT);
    finish(&work);
}

typedef enum change { NOTHING, SHUFFLED, RENAMED, SCALED, REVERSED, NEGATED, CHANGE_COUNT } change;

static void collect_changed(setting *work, const test_case *test, change how) {
    collect(work, "");
    for (uint32_t i = 0; i < test->edge_count; i++) {
        const case_edge *edge =
            &test->edges[how == SHUFFLED ? (i * 163 + 5) % test->edge_count : i];
        char ends[2][32];
        (void)snprintf(ends[how == REVERSED], 32, how == RENAMED ? "é %x" : "%u", edge->from);
        (void)snprintf(ends[how != REVERSED], 32, how == RENAMED ? "é %x" : "%u", edge->to);
        nearpath_number weight = nearpath_integer(edge->weights[0] * (how == NEGATED  ? -1
                                                                      : how == SCALED ? 37
                                                                                      : 1));
        weight.exponent = how == SCALED ? -9 : 0;
        nearpath_id tail = vertex_of(work, ends[0]);
        assert_ok(nearpath_builder_edge(work->builder, tail, vertex_of(work, ends[1]), &weight,
                                        NULL, NULL));
    }
    freeze(work);
    assert_ok(nearpath_query_criterion(work->query, 0, how == NEGATED, NULL));
    assert_ok(nearpath_query_limit(work->query, 0, NEARPATH_WITHIN, "60%", NULL));
}

static void the_same_question_has_the_same_answer(void **state) {
    (void)state;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < test_effort(150); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){.weight_count = 1, .most_paths = 2000});
        for (change how = NOTHING; how < CHANGE_COUNT; how++) {
            setting work;
            collect_changed(&work, &test, how);
            nearpath_method method =
                how == NOTHING ? NEARPATH_METHOD_EXACT : (nearpath_method)(seed % 4);
            assert_ok(nearpath_query_set(work.query, NEARPATH_METHOD, method, NULL));
            assert_ok(nearpath_count(work.query, &work.answer, NULL));
            if (how == NOTHING) {
                parse_decimal(count, work.answer->count->lower);
            }
            assert_encloses(work.answer->count, count, 0.01, seed);
            assert_true(work.answer->count->converged || method == NEARPATH_METHOD_SPECTRAL);
            finish(&work);
        }
    }
    mpq_clear(count);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decimals_keep_their_ties),
        cmocka_unit_test(an_impossible_edge_does_not_blur_the_rest),
        cmocka_unit_test(a_percentage_is_of_the_optimums_size),
        cmocka_unit_test(ends_and_vertices_carry_weights),
        cmocka_unit_test(only_a_cycle_between_the_ends_is_refused),
        cmocka_unit_test(efficient_paths_survive_ties_of_zero),
        cmocka_unit_test(names_are_told_apart_and_suggested),
        cmocka_unit_test(bad_calls_are_refused),
        cmocka_unit_test(the_same_question_has_the_same_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
