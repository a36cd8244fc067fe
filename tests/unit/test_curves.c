/* Profiles, thresholds and windows against brute force. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/paths.h"

#define EPS 0.05

static const nearpath_method methods[] = {NEARPATH_METHOD_AUTO, NEARPATH_METHOD_STAIRCASE,
                                          NEARPATH_METHOD_AUTO, NEARPATH_METHOD_SPECTRAL,
                                          NEARPATH_METHOD_EXACT};

typedef struct fixture {
    test_case test;
    path_table table;
    nearpath_graph *graph;
    nearpath_query *query;
    nearpath_method method;
    bool longest;
} fixture;

static void open_fixture(fixture *self) {
    self->method = methods[self->test.seed % 5];
    /* Among few paths and large weights the spectral method can only give up, and slowly. */
    for (uint32_t e = 0; self->method == NEARPATH_METHOD_SPECTRAL && e < self->test.edge_count;
         e++) {
        if (llabs(self->test.edges[e].weights[0]) > 200000) {
            self->method = NEARPATH_METHOD_STAIRCASE;
        }
    }
    path_table_fill(&self->table, &self->test);
    self->graph = case_graph(&self->test);
    self->query = paths_case_query(&self->test, self->graph, &self->longest);
    assert_ok(nearpath_query_set(self->query, NEARPATH_METHOD, self->method, NULL));
    assert_ok(nearpath_query_set(self->query, NEARPATH_EPS, EPS, NULL));
}

static void open_unlimited(fixture *self, uint64_t seed) {
    case_random(&self->test, seed, (case_shape){1, seed % 2 ? 300 : 3000, seed % 2, false});
    self->test.min[0] = INT64_MIN;
    self->test.max[0] = INT64_MAX;
    open_fixture(self);
}

static void close_fixture(fixture *self) {
    nearpath_query_free(self->query);
    nearpath_graph_free(self->graph);
    path_table_clear(&self->table);
}

/* The mass of the paths no worse than the limit, or better than it if `strictly`. */
static void mass_within(const fixture *self, const char *limit, bool strictly, mpq_t mass) {
    int64_t bound = strtoll(limit, NULL, 10);
    mpq_set_ui(mass, 0, 1);
    for (const known_path *path = self->table.paths; path < self->table.paths + self->table.count;
         path++) {
        int64_t excess = self->longest ? bound - path->lengths[0] : path->lengths[0] - bound;
        if (excess < !strictly) {
            mpq_add(mass, mass, path->mass);
        }
    }
}

static void check_profile(const fixture *self, size_t points) {
    nearpath_profile_answer *answer = NULL;
    assert_ok(nearpath_profile(self->query, points, &answer, NULL));
    assert_true(answer->point_count <= points);
    assert_int_equal(answer->point_count > 0, self->table.count > 0);
    mpq_t mass;
    mpq_init(mass);
    for (size_t i = 0; i < answer->point_count; i++) {
        mass_within(self, answer->limits[i], false, mass);
        assert_encloses(answer->counts[i], mass, EPS, self->test.seed);
        assert_true(answer->counts[i]->converged || self->method == NEARPATH_METHOD_SPECTRAL);
        assert_true(i == 0 ||
                    compare_decimal(answer->limits[i], strtoll(answer->limits[i - 1], NULL, 10)) ==
                        (self->longest ? -1 : 1));
    }
    assert_true(mpq_equal(mass, self->table.mass));
    if (answer->point_count > 1) {
        assert_string_equal(answer->limits[0], answer->optimum);
    }
    mpq_clear(mass);
    nearpath_profile_free(answer);
}

static void every_point_of_a_profile_is_an_enclosure(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(150); seed++) {
        fixture self;
        open_unlimited(&self, seed);
        check_profile(&self, 1 + seed % 13);
        close_fixture(&self);
    }
}

/* The sign of the mass within a limit, times `factor`, minus the amount. */
static int weigh(const fixture *self, const char *limit, bool strictly, double factor,
                 const mpq_t amount) {
    mpq_t mass;
    mpq_t scale;
    mpq_inits(mass, scale, NULL);
    mass_within(self, limit, strictly, mass);
    mpq_set_d(scale, factor);
    mpq_mul(mass, mass, scale);
    int order = mpq_cmp(mass, amount);
    mpq_clears(mass, scale, NULL);
    return order;
}

static const char *threshold_fault(const fixture *self, const nearpath_threshold_answer *answer,
                                   const mpq_t amount) {
    if (!answer->lower || self->table.count == 0 || mpq_cmp(amount, self->table.mass) > 0) {
        bool too_few = self->table.count == 0 || mpq_cmp(amount, self->table.mass) > 0;
        return too_few == !answer->lower ? NULL : "is wrong on whether the paths are too few";
    }
    const char *best = self->longest ? answer->upper : answer->lower;
    const char *worst = self->longest ? answer->lower : answer->upper;
    bool exact = strcmp(best, worst) == 0;
    if (weigh(self, best, true, 1, amount) >= 0 || weigh(self, worst, false, 1, amount) < 0) {
        return "excludes the threshold";
    }
    if (exact != (answer->guarantee == NEARPATH_EXACT)) {
        return "has the wrong guarantee";
    }
    if (answer->converged && !exact &&
        (weigh(self, best, false, 1 + EPS, amount) < 0 ||
         weigh(self, worst, true, 1 / (1 + EPS), amount) > 0)) {
        return "has not converged";
    }
    bool hard = self->method == NEARPATH_METHOD_SPECTRAL ||
                (self->method == NEARPATH_METHOD_STAIRCASE && answer->converged);
    return exact || hard ? NULL : "is not exact, though that is cheap";
}

static void check_threshold(const fixture *self, const char *text, bool fraction) {
    nearpath_threshold_answer *answer = NULL;
    assert_ok(nearpath_threshold(self->query, text, fraction, &answer, NULL));
    mpq_t amount;
    mpq_init(amount);
    parse_decimal(amount, text);
    if (fraction) {
        mpq_mul(amount, amount, self->table.mass);
    }
    const char *fault = threshold_fault(self, answer, amount);
    if (fault) {
        fail_msg("seed %" PRIu64 ", amount %s: [%s, %s] %s", self->test.seed, text, answer->lower,
                 answer->upper, fault);
    }
    mpq_clear(amount);
    nearpath_threshold_free(answer);
}

static void thresholds_are_enclosed_and_exact_when_cheap(void **state) {
    (void)state;
    static const char *const fractions[] = {"1e-4", "0.01", "0.25", "0.5", "0.9", "0.999", "1"};
    for (uint64_t seed = 0; seed < test_effort(150); seed++) {
        fixture self;
        open_unlimited(&self, seed);
        char count[32];
        (void)snprintf(count, sizeof count, "%" PRIu64, 1 + np_mix(seed) % (self.table.count + 1));
        check_threshold(&self, count, false);
        check_threshold(&self, fractions[seed % 7], true);
        close_fixture(&self);
    }
}

static void windows_are_enclosed(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(400); seed++) {
        fixture self;
        case_random(&self.test, seed, (case_shape){1, 1000, true, true});
        if (self.test.min[0] == INT64_MIN || self.test.max[0] == INT64_MAX) {
            continue;
        }
        open_fixture(&self);
        nearpath_count_answer *answer = NULL;
        assert_ok(nearpath_count(self.query, &answer, NULL));
        assert_encloses(answer->count, self.table.mass, EPS, seed);
        assert_true(answer->count->converged || self.method == NEARPATH_METHOD_SPECTRAL ||
                    self.method == NEARPATH_METHOD_STAIRCASE);
        nearpath_count_free(answer);
        close_fixture(&self);
    }
}

static nearpath_count_answer *count_window(const nearpath_graph *graph, const char *min,
                                           const char *max, nearpath_method method) {
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, max);
    nearpath_count_answer *answer = NULL;
    assert_ok(nearpath_query_limit(query, 0, NEARPATH_MIN, min, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_count(query, &answer, NULL));
    nearpath_query_free(query);
    return answer;
}

static void known_window(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(1, 2, "1; 2");
    nearpath_count_answer *answer = count_window(graph, "3", "4", NEARPATH_METHOD_AUTO);
    assert_string_equal(answer->count->lower, "3");
    assert_int_equal(answer->count->guarantee, NEARPATH_EXACT);
    nearpath_count_free(answer);
    nearpath_graph_free(graph);
}

/* In the last one the two counts from the short end would agree to many digits. */
static void narrow_windows_converge_by_subtraction(void **state) {
    (void)state;
    static const char *const windows[][2] = {{"2000", "2010"}, {"2900", "2900"}, {"4100", "4120"}};
    nearpath_graph *graph = paths_grid(1, 30, 100);
    mpq_t count;
    mpq_init(count);
    for (size_t i = 0; i < 3; i++) {
        nearpath_count_answer *exact =
            count_window(graph, windows[i][0], windows[i][1], NEARPATH_METHOD_EXACT);
        nearpath_count_answer *answer =
            count_window(graph, windows[i][0], windows[i][1], NEARPATH_METHOD_SPECTRAL);
        parse_decimal(count, exact->count->lower);
        assert_true(mpq_sgn(count) > 0 && answer->count->converged);
        assert_encloses(answer->count, count, 0.01, i);
        nearpath_count_free(answer);
        nearpath_count_free(exact);
    }
    mpq_clear(count);
    nearpath_graph_free(graph);
}

static void assert_threshold(const char *edges, const char *amount, const char *lower,
                             const char *upper) {
    nearpath_graph *graph = paths_graph(1, edges);
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, NULL);
    nearpath_threshold_answer *answer = NULL;
    assert_ok(nearpath_threshold(query, amount, false, &answer, NULL));
    assert_string_equal(answer->lower, lower);
    assert_string_equal(answer->upper, upper);
    assert_true(answer->converged);
    nearpath_threshold_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void rounded_weights_still_enclose(void **state) {
    (void)state;
    assert_threshold("s t 0.333333333~; s t 0.666666667~; s t 1", "2", "0.6666666", "0.6666667");
    assert_threshold("s t 3; s t 1e300; s t 1.5; s t 2e100; s t 2", "2", "2", "2");

    nearpath_graph *graph = paths_chain(1, 4, "0.333333333~; 0.666666667~");
    nearpath_query *query = paths_query(graph, 1, NEARPATH_MAX, "2");
    nearpath_profile_answer *answer = NULL;
    assert_ok(nearpath_profile(query, 2, &answer, NULL));
    assert_int_equal(answer->point_count, 2);
    assert_string_equal(answer->limits[0], "1.3333334");
    assert_string_equal(answer->counts[0]->lower, "1");
    assert_string_equal(answer->limits[1], "2");
    assert_true(compare_decimal(answer->counts[1]->lower, 5) <= 0);
    assert_true(compare_decimal(answer->counts[1]->upper, 11) >= 0);
    nearpath_profile_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void senseless_questions_are_refused(void **state) {
    (void)state;
    nearpath_graph *graph = paths_chain(2, 2, "1 2; 2 1");
    nearpath_query *one = paths_query(graph, 1, NEARPATH_MIN, "3");
    nearpath_query *two = paths_query(graph, 2, NEARPATH_MAX, NULL);
    nearpath_profile_answer *profile = NULL;
    nearpath_threshold_answer *threshold = NULL;
    assert_int_equal(nearpath_profile(one, 5, &profile, NULL), NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_profile(two, 5, &profile, NULL), NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_threshold(two, "1", false, &threshold, NULL), NEARPATH_BAD_ARGUMENT);
    static const char *const amounts[] = {"0", "-0.5", "1.5", "half", ""};
    for (size_t i = 0; i < sizeof amounts / sizeof *amounts; i++) {
        assert_int_equal(nearpath_threshold(one, amounts[i], true, &threshold, NULL),
                         NEARPATH_BAD_ARGUMENT);
    }
    assert_true(!profile && !threshold);
    nearpath_query_free(one);
    nearpath_query_free(two);
    nearpath_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_point_of_a_profile_is_an_enclosure),
        cmocka_unit_test(thresholds_are_enclosed_and_exact_when_cheap),
        cmocka_unit_test(windows_are_enclosed),
        cmocka_unit_test(known_window),
        cmocka_unit_test(narrow_windows_converge_by_subtraction),
        cmocka_unit_test(rounded_weights_still_enclose),
        cmocka_unit_test(senseless_questions_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
