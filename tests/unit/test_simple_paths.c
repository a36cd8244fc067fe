/* Every verb and method for simple paths, against a plain search on random graphs with cycles. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "support/cyclic.h"

#define assert_case(test, condition)                                                               \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("seed %" PRIu64 ": %s", (test)->seed, #condition);                            \
        }                                                                                          \
    } while (0)

static const double coarse_eps = 0.3;

static void for_cases(size_t cases, size_t most_weights, void (*check)(cyclic_case *test)) {
    for (uint64_t seed = 0; seed < test_effort(cases); seed++) {
        cyclic_case test;
        cyclic_random(&test, seed, seed % 3 ? 1 : 1 + seed / 3 % most_weights);
        check(&test);
        cyclic_clear(&test);
    }
}

static nearpath_query *coarse_query(const cyclic_case *test, nearpath_method method, bool limits) {
    nearpath_query *query = cyclic_query(test, method, limits);
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, coarse_eps, NULL));
    return query;
}

static int64_t whole(const char *text) { return text ? strtoll(text, NULL, 10) : INT64_MIN; }

static int64_t extreme(const cyclic_case *test, size_t weight, bool greatest) {
    int64_t found = INT64_MIN;
    for (size_t i = 0; i < test->path_count; i++) {
        int64_t length = test->paths[i].lengths[weight];
        found = i == 0 || (length > found) == greatest ? length : found;
    }
    return found;
}

/* The part of the mass of all paths that qualifies. */
static double qualifying_part(const cyclic_case *test) {
    double sums[2] = {0, 0};
    for (size_t i = 0; test->paths && i < test->path_count; i++) {
        sums[test->paths[i].qualifies] += test->paths[i].mass;
    }
    return sums[1] > 0 ? sums[1] / (sums[0] + sums[1]) : 0;
}

static bool has_negative_weight(const cyclic_case *test) {
    bool negative = test->longest;
    for (uint32_t id = 0; id < test->edge_count; id++) {
        negative |= test->edges[id].weights[0] < 0;
    }
    return negative;
}

/* Rejection may rightly take long where it alone meets a limit and the qualifying mass is tiny. */
static bool suits_sampling(const cyclic_case *test) {
    bool plain = test->weight_count == 1 && test->min[0] == INT64_MIN && !test->has_masses &&
                 !has_negative_weight(test);
    return plain || qualifying_part(test) > 0.02;
}

static nearpath_method method_of(const cyclic_case *test) {
    static const nearpath_method methods[] = {NEARPATH_METHOD_AUTO, NEARPATH_METHOD_EXACT,
                                              NEARPATH_METHOD_SAMPLING, NEARPATH_METHOD_SAMPLING};
    nearpath_method method = methods[test->seed % 4];
    return method != NEARPATH_METHOD_SAMPLING || suits_sampling(test) ? method
                                                                      : NEARPATH_METHOD_AUTO;
}

static void count_by(const cyclic_case *test, nearpath_method method, const mpq_t count) {
    nearpath_query *query = coarse_query(test, method, true);
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_encloses(answer->count, count, coarse_eps, test->seed);
    assert_case(test, answer->count->converged || method == NEARPATH_METHOD_SPECTRAL);
    assert_case(test,
                answer->count->guarantee == NEARPATH_EXACT || method != NEARPATH_METHOD_EXACT);
    for (size_t w = 0; w < test->weight_count; w++) {
        assert_case(test, whole(answer->optimum[w]) == extreme(test, w, w == 0 && test->longest));
    }
    mpq_t total;
    mpq_init(total);
    cyclic_count(test, &(int64_t){test->longest ? INT64_MIN : INT64_MAX}, total);
    assert_encloses(answer->total, total, coarse_eps, test->seed);
    mpq_clear(total);
    nearpath_count_free(answer);
    nearpath_query_free(query);
}

static void check_count(cyclic_case *test) {
    mpq_t count;
    mpq_init(count);
    cyclic_count(test, NULL, count);
    count_by(test, NEARPATH_METHOD_AUTO, count);
    count_by(test, NEARPATH_METHOD_EXACT, count);
    if (suits_sampling(test)) {
        count_by(test, NEARPATH_METHOD_SAMPLING, count);
    }
    if (test->weight_count == 1 &&
        (test->longest ? test->max[0] == INT64_MAX : test->min[0] == INT64_MIN)) {
        count_by(test, test->seed % 8 ? NEARPATH_METHOD_STAIRCASE : NEARPATH_METHOD_SPECTRAL,
                 count);
    }
    mpq_clear(count);
}

static void check_list(cyclic_case *test) {
    nearpath_query *query = cyclic_query(test, NEARPATH_METHOD_AUTO, true);
    nearpath_paths *paths;
    const nearpath_path *path;
    const cyclic_path *before = NULL;
    assert_ok(nearpath_list(query, &paths, NULL));
    for (assert_ok(nearpath_paths_next(paths, &path, NULL)); path;
         assert_ok(nearpath_paths_next(paths, &path, NULL))) {
        cyclic_path *known = cyclic_find(test, path);
        int64_t rise = before ? known->lengths[0] - before->lengths[0] : 0;
        assert_case(test, test->longest ? rise <= 0 : rise >= 0);
        known->seen++;
        before = known;
    }
    for (size_t i = 0; i < test->path_count; i++) {
        assert_case(test, test->paths[i].seen == test->paths[i].qualifies);
    }
    nearpath_paths_free(paths);
    nearpath_query_free(query);
}

static void check_sample(cyclic_case *test) {
    nearpath_query *query = cyclic_query(test, method_of(test), true);
    nearpath_paths *paths;
    assert_case(test, nearpath_sample(query, &paths, NULL) == NEARPATH_OK);
    for (int i = 0; i < 20; i++) {
        const nearpath_path *path;
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        assert_case(test, (path && cyclic_find(test, path)) == (qualifying_part(test) > 0));
    }
    nearpath_paths_free(paths);
    nearpath_query_free(query);
}

static void check_edges(cyclic_case *test) {
    double through[CYCLIC_EDGES] = {0};
    double all = 0;
    for (const cyclic_path *path = test->paths; path && path < test->paths + test->path_count;
         path++) {
        all += path->qualifies ? path->mass : 0;
        for (size_t i = 0; path->qualifies && i < path->edge_count; i++) {
            through[path->edges[i]] += path->mass;
        }
    }
    nearpath_query *query = coarse_query(test, method_of(test), true);
    nearpath_edges_answer *answer;
    assert_case(test, nearpath_edges(query, &answer, NULL) == NEARPATH_OK);
    assert_case(test, answer->converged);
    assert_case(test,
                answer->guarantee == NEARPATH_EXACT || method_of(test) == NEARPATH_METHOD_SAMPLING);
    for (size_t i = 0; i < answer->edge_count; i++) {
        double share = through[answer->edges[i]] / all;
        assert_case(test, answer->lower[i] <= share * (1 + 1e-12) &&
                              share <= answer->upper[i] * (1 + 1e-12));
        assert_case(test,
                    answer->guarantee != NEARPATH_EXACT || fabs(answer->share[i] - share) < 1e-9);
        through[answer->edges[i]] = 0;
    }
    for (uint32_t id = 0; id < test->edge_count; id++) {
        assert_case(test, through[id] == 0);
    }
    nearpath_edges_free(answer);
    nearpath_query_free(query);
}

static void check_info(cyclic_case *test) {
    nearpath_query *query = cyclic_query(test, NEARPATH_METHOD_AUTO, false);
    nearpath_info_answer *answer;
    assert_ok(nearpath_info(query, &answer, NULL));
    mpq_t total;
    mpq_init(total);
    cyclic_count(test, &(int64_t){test->longest ? INT64_MIN : INT64_MAX}, total);
    assert_encloses(answer->total, total, 0.01, test->seed);
    assert_case(test, answer->total->converged);
    for (size_t w = 0; w < test->weight_count; w++) {
        assert_case(test, whole(answer->shortest[w]) == extreme(test, w, false));
        assert_case(test, whole(answer->longest[w]) == extreme(test, w, true));
    }
    mpq_clear(total);
    nearpath_info_free(answer);
    nearpath_query_free(query);
}

static nearpath_method curve_method_of(const cyclic_case *test) {
    bool samples = test->seed % 2 && !test->has_masses && !has_negative_weight(test);
    return samples          ? NEARPATH_METHOD_SAMPLING
           : test->seed % 3 ? NEARPATH_METHOD_AUTO
                            : NEARPATH_METHOD_EXACT;
}

static void check_profile(cyclic_case *test) {
    nearpath_query *query = coarse_query(test, curve_method_of(test), false);
    nearpath_profile_answer *answer;
    assert_ok(nearpath_profile(query, 6, &answer, NULL));
    assert_case(test, (answer->point_count > 0) == (test->path_count > 0));
    mpq_t count;
    mpq_init(count);
    for (size_t i = 0; i < answer->point_count; i++) {
        cyclic_count(test, &(int64_t){whole(answer->limits[i])}, count);
        assert_encloses(answer->counts[i], count, coarse_eps, test->seed);
        assert_case(test, answer->counts[i]->converged);
    }
    mpq_clear(count);
    nearpath_profile_free(answer);
    nearpath_query_free(query);
}

static void check_threshold(cyclic_case *test) {
    nearpath_method method = curve_method_of(test);
    nearpath_query *query = coarse_query(test, method, false);
    nearpath_threshold_answer *answer;
    /* No whole count is exactly this part of a small one. */
    assert_case(test, nearpath_threshold(query, "0.400001", true, &answer, NULL) == NEARPATH_OK);
    assert_case(test, (answer->lower != NULL) == (test->path_count > 0));
    mpq_t amount;
    mpq_t count;
    mpq_inits(amount, count, NULL);
    cyclic_count(test, &(int64_t){test->longest ? INT64_MIN : INT64_MAX}, amount);
    mpq_set_ui(count, 400001, 1000000);
    mpq_mul(amount, amount, count);
    if (answer->lower) {
        int64_t best = test->longest ? whole(answer->upper) + 1 : whole(answer->lower) - 1;
        cyclic_count(test, &best, count);
        assert_case(test, mpq_cmp(count, amount) < 0);
        cyclic_count(test, &(int64_t){whole(test->longest ? answer->lower : answer->upper)}, count);
        assert_case(test, mpq_cmp(count, amount) >= 0);
        assert_case(test, answer->converged || method == NEARPATH_METHOD_SAMPLING);
    }
    mpq_clears(amount, count, NULL);
    nearpath_threshold_free(answer);
    nearpath_query_free(query);
}

/* The sets first meet at the least gap within which some path is by both weights. */
static void check_robust(cyclic_case *test) {
    if (test->weight_count != 2 || test->longest || test->path_count == 0) {
        return;
    }
    int64_t optima[2] = {extreme(test, 0, false), extreme(test, 1, false)};
    int64_t meeting = INT64_MAX;
    for (size_t i = 0; i < test->path_count; i++) {
        cyclic_path *path = &test->paths[i];
        int64_t gaps[2] = {path->lengths[0] - optima[0], path->lengths[1] - optima[1]};
        int64_t gap = gaps[gaps[1] > gaps[0]];
        meeting = gap < meeting ? gap : meeting;
        path->qualifies = true;
    }
    nearpath_query *query = coarse_query(test, NEARPATH_METHOD_AUTO, false);
    nearpath_robust_answer *answer;
    assert_case(test, nearpath_robust(query, 4, true, &answer, NULL) == NEARPATH_OK);
    assert_case(test, strtold(answer->meet_lower, NULL) <= meeting &&
                          meeting <= strtold(answer->meet_upper, NULL));
    assert_case(test, answer->converged && answer->path && cyclic_find(test, answer->path));
    nearpath_robust_free(answer);
    nearpath_query_free(query);
}

#define RANDOM_TEST(name, cases, most_weights, check)                                              \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        for_cases(cases, most_weights, check);                                                     \
    }

RANDOM_TEST(every_method_counts, 400, CYCLIC_WEIGHTS, check_count)
RANDOM_TEST(lists_each_path_once_and_best_first, 1000, CYCLIC_WEIGHTS, check_list)
RANDOM_TEST(draws_qualify, 200, CYCLIC_WEIGHTS, check_sample)
RANDOM_TEST(shares_are_those_of_the_users_edges, 200, CYCLIC_WEIGHTS, check_edges)
RANDOM_TEST(info_has_the_extremes_and_the_total, 300, CYCLIC_WEIGHTS, check_info)
RANDOM_TEST(profiles_hold_at_every_point, 100, 1, check_profile)
RANDOM_TEST(thresholds_are_enclosed, 60, 1, check_threshold)
RANDOM_TEST(robust_finds_where_the_sets_meet, 200, 2, check_robust)

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_counts),
        cmocka_unit_test(lists_each_path_once_and_best_first),
        cmocka_unit_test(draws_qualify),
        cmocka_unit_test(shares_are_those_of_the_users_edges),
        cmocka_unit_test(info_has_the_extremes_and_the_total),
        cmocka_unit_test(profiles_hold_at_every_point),
        cmocka_unit_test(thresholds_are_enclosed),
        cmocka_unit_test(robust_finds_where_the_sets_meet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
