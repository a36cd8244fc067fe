/* nearpath_robust against the similarity worked out path by path. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "number/decimal.h"
#include "support/edge_sets.h"
#include "support/paths.h"

/* The least ratio, or gap, that admits a path to the first set, the second, and both. */
typedef struct entry {
    mpq_t needs[3];
    np_length lengths[2];
    double share;
} entry;

typedef struct oracle {
    uint64_t seed;
    entry *entries;
    size_t count;
    bool additive, has_ratios;
} oracle;

static void set_needs(oracle *self, size_t weight, bool longest) {
    np_length optimum = self->entries[0].lengths[weight];
    for (size_t i = 0; i < self->count; i++) {
        np_length length = self->entries[i].lengths[weight];
        optimum = (length > optimum) == longest ? length : optimum;
    }
    self->has_ratios = self->has_ratios && optimum > 0;
    bool ratio = !self->additive && optimum > 0;
    mpq_t divisor;
    mpq_init(divisor);
    np_number_to_mpq(divisor, np_number_make(ratio ? optimum : 1, 0, false));
    for (size_t i = 0; i < self->count; i++) {
        np_length gap = (self->entries[i].lengths[weight] - optimum) * (longest ? -1 : 1);
        mpq_t *needs = self->entries[i].needs;
        np_number_to_mpq(needs[weight], np_number_make(ratio ? optimum + gap : gap, 0, false));
        mpq_div(needs[weight], needs[weight], divisor);
        mpq_set(needs[2], needs[mpq_cmp(needs[0], needs[1]) < 0]);
    }
    mpq_clear(divisor);
}

static int compare_entries(const void *a, const void *b) {
    return mpq_cmp(((const entry *)a)->needs[2], ((const entry *)b)->needs[2]);
}

static void start_oracle(oracle *self, size_t count) {
    self->count = count;
    self->entries = calloc(count + 1, sizeof *self->entries);
    for (size_t i = 0; i < count; i++) {
        mpq_t *needs = self->entries[i].needs;
        mpq_inits(needs[0], needs[1], needs[2], NULL);
    }
}

static void finish_oracle(oracle *self, const bool *longest) {
    self->has_ratios = true;
    set_needs(self, 0, longest[0]);
    set_needs(self, 1, longest[1]);
}

static void clear_oracle(oracle *self) {
    for (size_t i = 0; i < self->count; i++) {
        mpq_t *needs = self->entries[i].needs;
        mpq_clears(needs[0], needs[1], needs[2], NULL);
    }
    free(self->entries);
}

static double similarity_at(const oracle *self, const mpq_t ratio) {
    double shares[3] = {0};
    for (size_t i = 0; i < self->count; i++) {
        for (size_t set = 0; set < 3; set++) {
            shares[set] +=
                mpq_cmp(self->entries[i].needs[set], ratio) <= 0 ? self->entries[i].share : 0;
        }
    }
    return shares[2] / shares[0] / shares[1];
}

/* The entries must be sorted. */
static double highest_similarity(const oracle *self) {
    double highest = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (i == 0 || compare_entries(&self->entries[i - 1], &self->entries[i]) != 0) {
            highest = fmax(highest, similarity_at(self, self->entries[i].needs[2]));
        }
    }
    return highest;
}

static void check_answer(oracle *self, const nearpath_robust_answer *answer, size_t drawn) {
    uint64_t seed = self->seed;
    mpq_t ratio;
    mpq_init(ratio);
    for (size_t i = 0; i < answer->point_count; i++) {
        parse_decimal(ratio, answer->ratios[i]);
        double truth = similarity_at(self, ratio);
        if (answer->lower[i] > truth * (1 + 1e-9) || answer->upper[i] < truth * (1 - 1e-9)) {
            fail_msg("seed %" PRIu64 ": %g at %s is outside [%g, %g]", seed, truth,
                     answer->ratios[i], answer->lower[i], answer->upper[i]);
        }
    }
    assert_true(answer->converged);
    parse_decimal(ratio, answer->ratios[answer->best]);
    assert_true(mpq_cmp(self->entries[drawn].needs[2], ratio) <= 0);
    qsort(self->entries, self->count, sizeof *self->entries, compare_entries);
    if (similarity_at(self, ratio) < highest_similarity(self) * (1 - 1e-9)) {
        fail_msg("seed %" PRIu64 ": %s is not the best ratio", seed, answer->ratios[answer->best]);
    }
    parse_decimal(ratio, answer->meet_lower);
    assert_true(mpq_cmp(ratio, self->entries[0].needs[2]) <= 0);
    double lower = mpq_get_d(ratio);
    parse_decimal(ratio, answer->meet_upper);
    assert_true(mpq_cmp(ratio, self->entries[0].needs[2]) >= 0);
    assert_true(mpq_get_d(ratio) <= lower * (1 + 1e-4));
    mpq_clear(ratio);
}

static void check_case(test_case *test, bool additive) {
    for (size_t i = 0; i < 2; i++) {
        test->min[i] = INT64_MIN;
        test->max[i] = INT64_MAX;
    }
    oracle self = {.seed = test->seed, .additive = additive};
    path_table table;
    path_table_fill(&table, test);
    start_oracle(&self, table.count);
    for (size_t i = 0; i < table.count; i++) {
        self.entries[i].share = path_table_share(&table, &table.paths[i]);
        self.entries[i].lengths[0] = table.paths[i].lengths[0];
        self.entries[i].lengths[1] = table.paths[i].lengths[1];
    }
    bool longest[2];
    nearpath_graph *graph = case_graph(test);
    nearpath_query *query = paths_case_query(test, graph, longest);
    finish_oracle(&self, longest);
    nearpath_robust_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status = nearpath_robust(query, 0, additive, &answer, &error);
    if (table.count == 0) {
        assert_true(!status && answer->point_count == 0 && !answer->path);
    } else if (additive || self.has_ratios) {
        assert_ok(status);
        check_answer(&self, answer, (size_t)(path_table_find(&table, answer->path) - table.paths));
    } else {
        assert_int_equal(status, NEARPATH_BAD_ARGUMENT);
        assert_non_null(strstr(error.message, "additive"));
    }
    nearpath_robust_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    clear_oracle(&self);
    path_table_clear(&table);
}

static void small_graphs_get_the_true_maximum(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(200); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){2, 200, true, false});
        for (uint32_t e = 0; e < test.edge_count; e++) {
            test.edges[e].mass_exponent %= 2; /* the oracle works in doubles */
        }
        check_case(&test, seed % 2);
    }
}

/* Chains with too many paths to list, whose few lengths leave few breakpoints to find. */
static void the_scan_finds_the_true_maximum_among_few_breakpoints(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(6); seed++) {
        test_case test = {.seed = seed, .vertex_count = 14, .edge_count = 26, .weight_count = 2};
        np_random random = np_random_stream(seed, 1);
        for (uint32_t e = 0; e < test.edge_count; e++) {
            int64_t first = 1 + (int64_t)np_random_below(&random, 4);
            int64_t second = 1 + (int64_t)np_random_below(&random, 4);
            test.edges[e] = (case_edge){e / 2, e / 2 + 1, {first, second}, 1, 0};
        }
        check_case(&test, seed % 2);
    }
}

static void check_structure(set_case *test) {
    test->criterion_count = 2;
    memset(test->has, 0, sizeof test->has);
    oracle self = {.seed = test->seed, .additive = true};
    start_oracle(&self, test->solution_count);
    double total = 0;
    for (size_t i = 0; i < self.count; i++) {
        entry *solution = &self.entries[i];
        set_solution_mass(test, &test->solutions[i], solution->needs[0]);
        total += solution->share = mpq_get_d(solution->needs[0]);
        memcpy(solution->lengths, test->solutions[i].lengths, sizeof solution->lengths);
    }
    for (size_t i = 0; i < self.count; i++) {
        self.entries[i].share /= total;
    }
    finish_oracle(&self, test->longest);
    nearpath_graph *graph = set_case_graph(test);
    nearpath_query *query = set_case_query(test, graph);
    assert_ok(nearpath_query_of(query, test->structure, NULL));
    nearpath_robust_answer *answer = NULL;
    assert_ok(nearpath_robust(query, 0, true, &answer, NULL));
    if (self.count == 0) {
        assert_true(answer->point_count == 0 && !answer->path);
    } else {
        check_answer(&self, answer, (size_t)(set_case_find(test, answer->path) - test->solutions));
    }
    nearpath_robust_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    clear_oracle(&self);
}

static void other_structures_get_the_true_maximum(void **state) {
    (void)state;
    static const nearpath_structure structures[] = {NEARPATH_SIMPLE_PATHS, NEARPATH_TREES,
                                                    NEARPATH_MATCHINGS};
    set_case *test = malloc(sizeof *test);
    for (uint64_t seed = 0; seed < test_effort(120); seed++) {
        set_case_random(test, structures[seed % 3], seed);
        if (test->solution_count <= 500) {
            check_structure(test);
        }
    }
    free(test);
}

static void ten_parallel_edges(void **state) {
    (void)state;
    nearpath_graph *graph =
        paths_chain(2, 1, "10 40; 11 40; 40 10; 40 11; 12 12; 13 13; 40 40; 40 40; 40 40; 40 40");
    nearpath_query *query = paths_query(graph, 2, NEARPATH_MAX, NULL);
    nearpath_robust_answer *answer = NULL;
    assert_ok(nearpath_robust(query, 0, false, &answer, NULL));
    static const char *const ratios[] = {"1", "1.1", "1.2", "1.3", "4"};
    assert_int_equal(answer->point_count, 5);
    for (size_t i = 0; i < 5; i++) {
        assert_string_equal(answer->ratios[i], ratios[i]);
    }
    assert_int_equal(answer->best, 3);
    assert_true(answer->similarity[3] == 1.25);
    assert_string_equal(answer->meet_lower, "1.2");
    assert_string_equal(answer->meet_upper, "1.2");
    assert_in_range(answer->path->edges[0], 4, 5);
    assert_int_equal(answer->guarantee, NEARPATH_EXACT);
    nearpath_robust_free(answer);

    assert_ok(nearpath_query_limit(query, 1, NEARPATH_MAX, "20", NULL));
    assert_int_equal(nearpath_robust(query, 0, false, &answer, NULL), NEARPATH_BAD_ARGUMENT);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void inexact_weights_move_the_ratios_outward(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(
        2, 1, "10.0000000000000001~ 40; 40 10.0000000000000001~; 12 12; 40 40; 40 40; 40 40");
    nearpath_query *query = paths_query(graph, 2, NEARPATH_MAX, NULL);
    nearpath_robust_answer *answer = NULL;
    assert_ok(nearpath_robust(query, 0, false, &answer, NULL));
    assert_string_equal(answer->ratios[answer->best], "1.200000000001");
    assert_string_equal(answer->meet_lower, "1.199999999999");
    assert_true(answer->similarity[answer->best] == 1.5);
    assert_int_equal(answer->path->edges[0], 2);
    nearpath_robust_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

/* Equal measurements share their one best path, so the similarity is the number of all paths. */
static void a_similarity_may_outgrow_a_double(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(2, 1100, "1 1; 2 2");
    nearpath_query *query = paths_query(graph, 2, NEARPATH_MAX, NULL);
    nearpath_robust_answer *answer = NULL;
    assert_ok(nearpath_robust(query, 1, false, &answer, NULL));
    assert_string_equal(answer->ratios[answer->best], "1");
    assert_true(fabs(answer->log10_similarity[answer->best] - 1100 * log10(2)) < 0.005);
    assert_string_equal(answer->path->lengths[1], "1100");
    nearpath_robust_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_graphs_get_the_true_maximum),
        cmocka_unit_test(the_scan_finds_the_true_maximum_among_few_breakpoints),
        cmocka_unit_test(other_structures_get_the_true_maximum),
        cmocka_unit_test(ten_parallel_edges),
        cmocka_unit_test(inexact_weights_move_the_ratios_outward),
        cmocka_unit_test(a_similarity_may_outgrow_a_double),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
