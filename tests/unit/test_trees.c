/* Every verb and method for spanning trees and arborescences, against a brute force. An argument
 * such as 'lists*' chooses tests. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/tree_cases.h"

enum { FEW_TREES = 40, SOME_TREES = 400, MANY_TREES = 12000 };

#define CHECK(test, condition)                                                                     \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("seed %llu: %s", (unsigned long long)(test)->seed, #condition);               \
        }                                                                                          \
    } while (0)

typedef void check(const tree_case *test, nearpath_query *query);

/* One case in four has several criteria, if `most_criteria` allows. */
static void for_each_case(check *run, size_t cases, size_t most_trees, size_t most_criteria) {
    tree_case test = {0};
    for (uint64_t seed = 1; seed <= test_effort(cases); seed++) {
        size_t criteria = seed % 4 == 0 && most_criteria > 1 ? 2 + (seed % 12 == 0) : 1;
        tree_case_random(&test, seed + 10000000 * cases, most_trees, criteria);
        nearpath_graph *graph = tree_case_graph(&test);
        nearpath_query *query = tree_case_query(&test, graph, true);
        run(&test, query);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
    free(test.trees);
}

static void choose(nearpath_query *query, nearpath_method method, double eps) {
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
}

static void add_masses(const tree_case *test, bool all, mpq_t sum) {
    for (size_t i = 0; i < test->tree_count; i++) {
        if (all || test->trees[i].qualifies) {
            tree_add_mass(test, &test->trees[i], sum);
        }
    }
}

/* Whether the question is about all trees or the best ones. */
static bool needs_no_weights(const tree_case *test) {
    return test->criterion_count == 1 && !test->has[0][NEARPATH_MAX] && !test->has[0][NEARPATH_MIN];
}

/* ---- count and info ---- */

/* Of the counts by each method. */
static size_t asked[NEARPATH_METHOD_SAMPLING + 1], converged[NEARPATH_METHOD_SAMPLING + 1];

static void count_by(const tree_case *test, nearpath_query *query, nearpath_method method,
                     double eps, const mpq_t count) {
    nearpath_count_answer *answer;
    choose(query, method, eps);
    nearpath_status status = nearpath_count(query, &answer, NULL);
    if (status == NEARPATH_BAD_ARGUMENT) {
        CHECK(test, method == NEARPATH_METHOD_SPECTRAL && test->criterion_count > 1);
        return;
    }
    CHECK(test, status == NEARPATH_OK && answer->stopped == NEARPATH_OK);
    assert_encloses(answer->count, count, eps, test->seed);
    bool exact = answer->count->guarantee == NEARPATH_EXACT;
    CHECK(test, exact || method != NEARPATH_METHOD_EXACT);
    CHECK(test, exact || method != NEARPATH_METHOD_AUTO || !needs_no_weights(test));
    CHECK(test, answer->count->converged || method != NEARPATH_METHOD_AUTO);
    CHECK(test, answer->count->guarantee != NEARPATH_PROBABILISTIC ||
                    method == NEARPATH_METHOD_SAMPLING || test->criterion_count > 1);
    asked[method]++;
    converged[method] += answer->count->converged;
    nearpath_count_free(answer);
}

static void check_counts(const tree_case *test, nearpath_query *query) {
    mpq_t count;
    mpq_init(count);
    add_masses(test, false, count);
    count_by(test, query, NEARPATH_METHOD_AUTO, test->seed % 2 ? 0.01 : 0.1, count);
    count_by(test, query, NEARPATH_METHOD_EXACT, 0.01, count);
    mpq_clear(count);
}

static void check_named_methods(const tree_case *test, nearpath_query *query) {
    mpq_t count;
    mpq_init(count);
    add_masses(test, false, count);
    count_by(test, query, NEARPATH_METHOD_STAIRCASE, 0.05, count);
    count_by(test, query, NEARPATH_METHOD_SPECTRAL, 0.05, count);
    count_by(test, query, NEARPATH_METHOD_SAMPLING, 0.5, count);
    mpq_clear(count);
}

static void counts_are_true_and_tight(void **state) {
    (void)state;
    for_each_case(check_counts, 600, SOME_TREES, TREE_WEIGHTS);
    for_each_case(check_counts, 20, MANY_TREES, TREE_WEIGHTS);
}

static void named_methods_hold_the_count(void **state) {
    (void)state;
    for_each_case(check_named_methods, 41, MANY_TREES, TREE_WEIGHTS);
    for (int method = NEARPATH_METHOD_STAIRCASE; method <= NEARPATH_METHOD_SAMPLING; method++) {
        assert_true(2 * converged[method] >= asked[method]);
    }
}

static void check_info(const tree_case *test, nearpath_query *query) {
    nearpath_info_answer *info;
    assert_ok(nearpath_info(query, &info, NULL));
    mpq_t total;
    mpq_init(total);
    add_masses(test, true, total);
    assert_encloses(info->total, total, 0.01, test->seed);
    CHECK(test, info->total->guarantee == NEARPATH_EXACT);
    for (size_t c = 0; test->tree_count > 0 && c < test->criterion_count; c++) {
        np_length least = NP_LENGTH_FAR;
        np_length most = -NP_LENGTH_FAR;
        for (size_t i = 0; i < test->tree_count; i++) {
            least = np_length_min(least, test->trees[i].lengths[c]);
            most = np_length_max(most, test->trees[i].lengths[c]);
        }
        CHECK(test, set_parse_length(info->shortest[c]) == least);
        CHECK(test, set_parse_length(info->longest[c]) == most);
    }
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_encloses(answer->total, total, 0.01, test->seed);
    nearpath_count_free(answer);
    mpq_clear(total);
    nearpath_info_free(info);
}

static void info_gives_the_extremes_and_the_exact_total(void **state) {
    (void)state;
    for_each_case(check_info, 300, SOME_TREES, TREE_WEIGHTS);
}

/* ---- list and sample ---- */

static void check_list(const tree_case *test, nearpath_query *query) {
    nearpath_paths *paths;
    const nearpath_path *path;
    bool *seen = calloc(test->tree_count + 1, sizeof *seen);
    assert_non_null(seen);
    assert_ok(nearpath_list(query, &paths, NULL));
    for (size_t rank = 0; rank < test->tree_count; rank++) {
        if (test->trees[rank].qualifies) {
            CHECK(test, nearpath_paths_next(paths, &path, NULL) == NEARPATH_OK && path);
            size_t index = tree_case_find(test, path);
            CHECK(test, test->trees[index].qualifies && !seen[index]);
            CHECK(test, test->trees[index].lengths[0] == test->trees[rank].lengths[0]);
            seen[index] = true;
        }
    }
    CHECK(test, nearpath_paths_next(paths, &path, NULL) == NEARPATH_OK && !path);
    nearpath_paths_free(paths);
    free(seen);
}

static void lists_are_whole_and_in_order(void **state) {
    (void)state;
    for_each_case(check_list, 601, SOME_TREES, TREE_WEIGHTS);
    for_each_case(check_list, 12, MANY_TREES, TREE_WEIGHTS);
}

/* Pearson's statistic over cells that each expect 20 draws, against a bound that it passes once in
 * 10^10 times (Laurent and Massart). */
static void check_frequencies(const tree_case *test, const uint32_t *hits, double draws) {
    double total = 0;
    for (size_t i = 0; i < test->tree_count; i++) {
        total += test->trees[i].qualifies ? test->trees[i].mass : 0;
    }
    double statistic = 0;
    double cells = 0;
    double seen = 0;
    double expected = 0;
    for (size_t i = 0; i < test->tree_count; i++) {
        seen += hits[i];
        expected += test->trees[i].qualifies ? draws * test->trees[i].mass / total : 0;
        if (expected >= 20) {
            statistic += (seen - expected) * (seen - expected) / expected;
            cells++;
            seen = expected = 0;
        }
    }
    CHECK(test, statistic <= cells + 2 * sqrt(23 * cells) + 2 * 23);
}

static void check_samples(const tree_case *test, nearpath_query *query) {
    static const nearpath_method methods[] = {NEARPATH_METHOD_AUTO, NEARPATH_METHOD_SAMPLING,
                                              NEARPATH_METHOD_EXACT};
    enum { DRAWS = 1500 };
    nearpath_method method = methods[test->seed % 3];
    choose(query, method, 0.01);
    nearpath_paths *paths;
    const nearpath_path *path = NULL;
    nearpath_status status = nearpath_sample(query, &paths, NULL);
    status = status ? status : nearpath_paths_next(paths, &path, NULL);
    CHECK(test, status ? status == NEARPATH_GAVE_UP && method == NEARPATH_METHOD_SAMPLING
                       : (path != NULL) == (test->qualifying > 0));
    uint32_t *hits = calloc(test->tree_count + 1, sizeof *hits);
    assert_non_null(hits);
    for (int i = 0; path && i < DRAWS; i++) {
        size_t index = tree_case_find(test, path);
        CHECK(test, test->trees[index].qualifies);
        hits[index]++;
        assert_ok(nearpath_paths_next(paths, &path, NULL));
    }
    if (path) {
        check_frequencies(test, hits, DRAWS);
    }
    free(hits);
    nearpath_paths_free(paths);
}

static void samples_follow_the_masses(void **state) {
    (void)state;
    for_each_case(check_samples, 42, FEW_TREES, TREE_WEIGHTS);
    for_each_case(check_samples, 13, MANY_TREES, TREE_WEIGHTS);
}

/* ---- edges ---- */

static void true_shares(const tree_case *test, long double *shares) {
    long double total = 0;
    for (const known_tree *tree = test->trees; tree < test->trees + test->tree_count; tree++) {
        total += tree->qualifies ? tree->mass : 0;
        for (uint32_t rest = tree->qualifies ? tree->edges : 0; rest; rest &= rest - 1) {
            shares[__builtin_ctz(rest)] += tree->mass;
        }
    }
    for (uint32_t edge = 0; total > 0 && edge < test->edge_count; edge++) {
        shares[edge] /= total;
    }
}

static void check_edges(const tree_case *test, nearpath_query *query) {
    long double shares[TREE_MOST_EDGES] = {0};
    true_shares(test, shares);
    nearpath_method method = test->seed % 3 ? NEARPATH_METHOD_AUTO : NEARPATH_METHOD_EXACT;
    nearpath_edges_answer *answer;
    choose(query, method, 0.05);
    assert_ok(nearpath_edges(query, &answer, NULL));
    bool exact = answer->guarantee == NEARPATH_EXACT;
    CHECK(test, answer->converged);
    CHECK(test, exact || (method == NEARPATH_METHOD_AUTO && !needs_no_weights(test)));
    for (size_t i = 0; i < answer->edge_count; i++) {
        double share = (double)shares[answer->edges[i]];
        CHECK(test, answer->lower[i] <= share * (1 + 1e-14));
        CHECK(test, answer->upper[i] >= share * (1 - 1e-14));
        CHECK(test, fabs(answer->share[i] - share) <= (exact ? 1e-10 * share : 0.05));
        shares[answer->edges[i]] = 0;
    }
    for (uint32_t edge = 0; edge < test->edge_count; edge++) {
        CHECK(test, shares[edge] == 0);
    }
    nearpath_edges_free(answer);
}

static void shares_are_true_and_tight(void **state) {
    (void)state;
    for_each_case(check_edges, 602, SOME_TREES, TREE_WEIGHTS);
    for_each_case(check_edges, 14, MANY_TREES, TREE_WEIGHTS);
}

/* ---- profile, threshold and robust, which take no limits here ---- */

static void check_profile(const tree_case *test, nearpath_query *query) {
    nearpath_profile_answer *profile;
    assert_ok(nearpath_profile(query, 7, &profile, NULL));
    CHECK(test, (profile->point_count > 0) == (test->tree_count > 0));
    mpq_t count;
    mpq_init(count);
    for (size_t point = 0, next = 0; point < profile->point_count; point++) {
        np_length limit = set_parse_length(profile->limits[point]);
        for (; next < test->tree_count &&
               tree_case_compare(test, test->trees[next].lengths[0], limit) <= 0;
             next++) {
            tree_add_mass(test, &test->trees[next], count);
        }
        assert_encloses(profile->counts[point], count, 0.05, test->seed);
        CHECK(test, profile->counts[point]->converged);
    }
    mpq_clear(count);
    nearpath_profile_free(profile);
}

static void check_threshold(const tree_case *test, nearpath_query *query) {
    static const char *const fractions[] = {"0.001", "0.03", "0.5", "0.97", "1"};
    const char *fraction = fractions[test->seed % 5];
    mpq_t amount;
    mpq_t sum;
    mpq_inits(amount, sum, NULL);
    parse_decimal(amount, fraction);
    add_masses(test, true, sum);
    mpq_mul(amount, amount, sum);
    mpq_set_ui(sum, 0, 1);
    size_t needed = 0;
    while (mpq_cmp(sum, amount) < 0) {
        tree_add_mass(test, &test->trees[needed++], sum);
    }
    mpq_clears(amount, sum, NULL);
    nearpath_threshold_answer *answer;
    assert_ok(nearpath_threshold(query, fraction, true, &answer, NULL));
    CHECK(test, answer->converged && (answer->lower != NULL) == (needed > 0));
    if (needed > 0) {
        CHECK(test, set_parse_length(answer->lower) <= test->trees[needed - 1].lengths[0]);
        CHECK(test, set_parse_length(answer->upper) >= test->trees[needed - 1].lengths[0]);
    }
    nearpath_threshold_free(answer);
}

static void check_curves(const tree_case *test, nearpath_query *limited) {
    (void)limited;
    nearpath_graph *graph = tree_case_graph(test);
    nearpath_query *query = tree_case_query(test, graph, false);
    choose(query, test->seed % 4 ? NEARPATH_METHOD_AUTO : NEARPATH_METHOD_EXACT, 0.05);
    check_profile(test, query);
    check_threshold(test, query);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void profiles_and_thresholds_are_true_and_tight(void **state) {
    (void)state;
    for_each_case(check_curves, 80, SOME_TREES, 1);
    for_each_case(check_curves, 10, MANY_TREES, 1);
}

/* The similarity is |A and B| * |all| / (|A| * |B|), of the trees within a gap of each optimum. */
static double true_similarity(const tree_case *test, const np_length *optima, const char *text) {
    mpq_t gap;
    mpq_init(gap);
    parse_decimal(gap, text);
    mpz_fdiv_q(mpq_numref(gap), mpq_numref(gap), mpq_denref(gap));
    np_length most = np_length_from_mpz(mpq_numref(gap));
    mpq_clear(gap);
    double sums[4] = {0};
    for (const known_tree *tree = test->trees; tree < test->trees + test->tree_count; tree++) {
        sums[(tree->lengths[0] - optima[0] <= most) + 2 * (tree->lengths[1] - optima[1] <= most)] +=
            tree->mass;
    }
    double all = sums[0] + sums[1] + sums[2] + sums[3];
    return sums[3] / (sums[1] + sums[3]) * all / (sums[2] + sums[3]);
}

static void check_robust(const tree_case *test, const nearpath_query *query) {
    np_length optima[2] = {NP_LENGTH_FAR, NP_LENGTH_FAR};
    for (size_t i = 0; i < 2 * test->tree_count; i++) {
        optima[i % 2] = np_length_min(optima[i % 2], test->trees[i / 2].lengths[i % 2]);
    }
    nearpath_robust_answer *answer;
    assert_ok(nearpath_robust(query, 8, true, &answer, NULL));
    CHECK(test, (answer->point_count > 0) == (test->tree_count > 0));
    for (size_t i = 0; i < answer->point_count; i++) {
        double similarity = true_similarity(test, optima, answer->ratios[i]);
        CHECK(test, answer->lower[i] <= similarity * (1 + 1e-11));
        CHECK(test, answer->upper[i] >= similarity * (1 - 1e-11));
    }
    if (answer->point_count > 0) {
        CHECK(test, answer->converged && answer->path);
        (void)tree_case_find(test, answer->path);
    }
    nearpath_robust_free(answer);
}

static void robust_trees_have_true_similarities(void **state) {
    (void)state;
    tree_case test = {0};
    for (uint64_t seed = 1; seed <= test_effort(60); seed++) {
        tree_case_random(&test, seed, SOME_TREES, 2);
        if (!test.longest[0] && !test.longest[1]) {
            nearpath_graph *graph = tree_case_graph(&test);
            nearpath_query *query = tree_case_query(&test, graph, false);
            choose(query, NEARPATH_METHOD_AUTO, 0.1);
            check_robust(&test, query);
            nearpath_query_free(query);
            nearpath_graph_free(graph);
        }
    }
    free(test.trees);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_true_and_tight),
        cmocka_unit_test(named_methods_hold_the_count),
        cmocka_unit_test(info_gives_the_extremes_and_the_exact_total),
        cmocka_unit_test(lists_are_whole_and_in_order),
        cmocka_unit_test(samples_follow_the_masses),
        cmocka_unit_test(shares_are_true_and_tight),
        cmocka_unit_test(profiles_and_thresholds_are_true_and_tight),
        cmocka_unit_test(robust_trees_have_true_similarities)};
    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
