/* Every verb on the diagrams of every structure, against a plain search. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/diagram_family.h"
#include "support/edge_sets.h"

static set_case test;

typedef void check(nearpath_query *query);

static void for_each_case(check *verify, size_t cases, uint64_t first_seed) {
    for (int structure = NEARPATH_SIMPLE_PATHS; structure <= NEARPATH_PERFECT_MATCHINGS;
         structure++) {
        size_t count = test_effort(structure == NEARPATH_SIMPLE_PATHS ? 4 * cases : cases);
        for (uint64_t seed = first_seed; seed < first_seed + count; seed++) {
            set_case_random(&test, (nearpath_structure)structure, seed);
            nearpath_graph *graph = set_case_graph(&test);
            nearpath_query *query = set_case_query(&test, graph);
            query_by_diagram(query, test.structure);
            verify(query);
            nearpath_query_free(query);
            nearpath_graph_free(graph);
        }
    }
}

#define expect(condition)                                                                          \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("structure %d, seed %llu: %s", test.structure, (unsigned long long)test.seed, \
                     #condition);                                                                  \
        }                                                                                          \
    } while (0)

/* A length of criterion 0, turned so that less is better. */
static np_length badness(np_length length) { return test.longest[0] ? -length : length; }

/* The mass of the solutions that have all of `edges` and are no worse than `worst`. */
static void add_up(mpq_t sum, bool qualifying, uint32_t edges, np_length worst) {
    mpq_t mass;
    mpq_init(mass);
    mpq_set_ui(sum, 0, 1);
    for (const set_solution *one = test.solutions; one < test.solutions + test.solution_count;
         one++) {
        if ((one->qualifies || !qualifying) && (one->edges & edges) == edges &&
            badness(one->lengths[0]) <= worst) {
            set_solution_mass(&test, one, mass);
            mpq_add(sum, sum, mass);
        }
    }
    mpq_clear(mass);
}

static double mass_of(bool qualifying, uint32_t edges, np_length worst) {
    mpq_t sum;
    mpq_init(sum);
    add_up(sum, qualifying, edges, worst);
    double mass = mpq_get_d(sum);
    mpq_clear(sum);
    return mass;
}

static void assert_mass(const nearpath_interval *interval, bool qualifying, np_length worst) {
    mpq_t sum;
    mpq_init(sum);
    add_up(sum, qualifying, 0, worst);
    assert_encloses(interval, sum, 0.01, test.seed);
    mpq_clear(sum);
}

static np_length extreme(size_t criterion, bool longest) {
    np_length best = test.solutions[0].lengths[criterion];
    for (size_t i = 1; i < test.solution_count; i++) {
        best =
            (longest ? np_length_max : np_length_min)(best, test.solutions[i].lengths[criterion]);
    }
    return best;
}

static void check_count(nearpath_query *query) {
    static const nearpath_method methods[] = {NEARPATH_METHOD_AUTO, NEARPATH_METHOD_EXACT,
                                              NEARPATH_METHOD_STAIRCASE};
    for (size_t i = 0; i < 3; i++) {
        nearpath_count_answer *answer;
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, methods[i], NULL));
        expect(!nearpath_count(query, &answer, NULL));
        assert_mass(answer->count, true, NP_LENGTH_FAR);
        assert_mass(answer->total, false, NP_LENGTH_FAR);
        expect(methods[i] != NEARPATH_METHOD_AUTO || answer->count->converged);
        expect(methods[i] != NEARPATH_METHOD_EXACT || answer->count->guarantee == NEARPATH_EXACT);
        for (size_t c = 0; test.solution_count > 0 && c < test.criterion_count; c++) {
            expect(!answer->optimum[c] ||
                   set_parse_length(answer->optimum[c]) == extreme(c, test.longest[c]));
        }
        nearpath_count_free(answer);
    }
}

static void counts_are_those_of_a_plain_search(void **state) {
    (void)state;
    for_each_case(check_count, 250, 0);
}

static void check_info(nearpath_query *query) {
    nearpath_info_answer *answer;
    expect(!nearpath_info(query, &answer, NULL));
    assert_mass(answer->total, false, NP_LENGTH_FAR);
    expect(answer->total->guarantee == NEARPATH_EXACT);
    for (size_t c = 0; test.solution_count > 0 && c < test.criterion_count; c++) {
        expect(set_parse_length(answer->shortest[c]) == extreme(c, false));
        expect(set_parse_length(answer->longest[c]) == extreme(c, true));
    }
    nearpath_info_free(answer);
}

static void info_has_the_total_and_both_extremes(void **state) {
    (void)state;
    for_each_case(check_info, 50, 10000);
}

static void check_list(nearpath_query *query) {
    static bool seen[SET_MOST_SOLUTIONS];
    memset(seen, 0, test.solution_count);
    nearpath_paths *paths;
    expect(!nearpath_list(query, &paths, NULL));
    for (np_length previous = -NP_LENGTH_FAR;;) {
        const nearpath_path *path;
        expect(!nearpath_paths_next(paths, &path, NULL));
        if (!path) {
            break;
        }
        const set_solution *solution = set_case_find(&test, path);
        expect(!seen[solution - test.solutions] && badness(solution->lengths[0]) >= previous);
        seen[solution - test.solutions] = true;
        previous = badness(solution->lengths[0]);
    }
    for (size_t i = 0; i < test.solution_count; i++) {
        expect(seen[i] == test.solutions[i].qualifies);
    }
    nearpath_paths_free(paths);
}

static void lists_are_whole_and_best_first(void **state) {
    (void)state;
    for_each_case(check_list, 150, 20000);
}

static void check_shares(nearpath_query *query) {
    nearpath_edges_answer *answer;
    expect(!nearpath_edges(query, &answer, NULL));
    expect(answer->converged && answer->guarantee == NEARPATH_EXACT);
    double all = mass_of(true, 0, NP_LENGTH_FAR);
    uint32_t listed = 0;
    for (size_t i = 0; i < answer->edge_count; i++) {
        uint32_t edge = 1U << answer->edges[i];
        double share = mass_of(true, edge, NP_LENGTH_FAR) / all;
        expect(!(listed & edge) && share > 0 && fabs(answer->share[i] - share) < 1e-11);
        expect(answer->lower[i] <= share * (1 + 1e-15) && share * (1 - 1e-15) <= answer->upper[i]);
        listed |= edge;
    }
    for (size_t i = 0; i < test.solution_count; i++) {
        expect(!test.solutions[i].qualifies || !(test.solutions[i].edges & ~listed));
    }
    nearpath_edges_free(answer);
}

static void shares_are_exact(void **state) {
    (void)state;
    for_each_case(check_shares, 80, 30000);
}

/* Solutions are pooled in their order until each class expects ten draws. */
static void check_sample(nearpath_query *query) {
    enum { DRAWS = 1500 };
    static unsigned drawn[SET_MOST_SOLUTIONS];
    memset(drawn, 0, test.solution_count * sizeof *drawn);
    double all = mass_of(true, 0, NP_LENGTH_FAR);
    nearpath_paths *paths;
    expect(!nearpath_sample(query, &paths, NULL));
    for (int i = 0; i < DRAWS; i++) {
        const nearpath_path *path;
        expect(!nearpath_paths_next(paths, &path, NULL) && (path != NULL) == (all > 0));
        if (path) {
            drawn[set_case_find(&test, path) - test.solutions]++;
        }
    }
    nearpath_paths_free(paths);
    double statistic = 0;
    double classes = 0;
    double expected = 0;
    double observed = 0;
    mpq_t mass;
    mpq_init(mass);
    for (size_t i = 0; i < test.solution_count; i++) {
        expect(test.solutions[i].qualifies || drawn[i] == 0);
        set_solution_mass(&test, &test.solutions[i], mass);
        expected += test.solutions[i].qualifies ? DRAWS * mpq_get_d(mass) / all : 0;
        observed += drawn[i];
        if (expected >= 10) {
            statistic += (observed - expected) * (observed - expected) / expected;
            classes++;
            expected = observed = 0;
        }
    }
    mpq_clear(mass);
    /* By Laurent and Massart's bound, chi-square exceeds this with a chance below e^-16. */
    expect(statistic <= classes + 8 * sqrt(classes) + 32);
}

static void samples_pass_a_chi_square_test(void **state) {
    (void)state;
    for_each_case(check_sample, 20, 40000);
}

static void check_profile(nearpath_query *query) {
    nearpath_profile_answer *answer;
    if (test.has[0][test.longest[0] ? NEARPATH_MAX : NEARPATH_MIN]) {
        return;
    }
    expect(!nearpath_profile(query, 5, &answer, NULL));
    expect(answer->point_count > 0 || mass_of(true, 0, NP_LENGTH_FAR) == 0);
    for (size_t i = 0; i < answer->point_count; i++) {
        expect(answer->counts[i]->converged);
        assert_mass(answer->counts[i], false, badness(set_parse_length(answer->limits[i])));
    }
    nearpath_profile_free(answer);
}

static void check_threshold(nearpath_query *query) {
    /* No sum of masses is this near a whole number of thirds. */
    double amount = floor(mass_of(false, 0, NP_LENGTH_FAR) / 2) + 1.0 / 3;
    char text[32];
    (void)snprintf(text, sizeof text, "%.10f", amount);
    nearpath_threshold_answer *answer;
    expect(!nearpath_threshold(query, text, false, &answer, NULL));
    expect((answer->lower != NULL) == (mass_of(false, 0, NP_LENGTH_FAR) > amount));
    if (answer->lower) {
        np_length best = badness(set_parse_length(test.longest[0] ? answer->upper : answer->lower));
        np_length worst =
            badness(set_parse_length(test.longest[0] ? answer->lower : answer->upper));
        expect(mass_of(false, 0, best - 1) < amount && amount < mass_of(false, 0, worst));
        expect(answer->converged);
    }
    nearpath_threshold_free(answer);
}

static void check_curves(nearpath_query *query) {
    if (test.criterion_count == 1) {
        check_profile(query);
        check_threshold(query);
    }
}

static void profiles_and_thresholds_hold(void **state) {
    (void)state;
    for_each_case(check_curves, 80, 50000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(counts_are_those_of_a_plain_search),
                                       cmocka_unit_test(info_has_the_total_and_both_extremes),
                                       cmocka_unit_test(lists_are_whole_and_best_first),
                                       cmocka_unit_test(shares_are_exact),
                                       cmocka_unit_test(samples_pass_a_chi_square_test),
                                       cmocka_unit_test(profiles_and_thresholds_hold)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
