/* The similarity curve where paths are too many to list and intersections are sampled. */
#include <inttypes.h>
#include <stdlib.h>

#include "queries/robust/ranges.h"
#include "queries/robust/similarity.h"
#include "support/paths.h"

enum { LINKS = 17, PATHS = 1 << LINKS, POINTS = 12 };

/* For each set, the gaps at which the paths enter it, ascending. */
typedef struct oracle {
    int64_t gaps[NP_SET_COUNT][PATHS];
} oracle;

static int compare_gaps(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Two noisy measurements of a chain of pairs of parallel edges. */
static void random_chain(test_case *test, uint64_t seed) {
    *test = (test_case){
        .seed = seed, .vertex_count = LINKS + 1, .edge_count = 2 * LINKS, .weight_count = 2};
    np_random random = np_random_stream(seed, 1);
    for (uint32_t e = 0; e < test->edge_count; e++) {
        test->edges[e] = (case_edge){e / 2, e / 2 + 1, {0}, 1, 0};
        uint64_t truth = np_random_below(&random, 1000000);
        for (size_t c = 0; c < 2; c++) {
            test->edges[e].weights[c] = (int64_t)(truth + np_random_below(&random, 1000000));
        }
    }
}

static void fill_oracle(oracle *self, const test_case *test) {
    for (size_t path = 0; path < PATHS; path++) {
        int64_t gaps[2] = {0};
        for (size_t link = 0; link < LINKS; link++) {
            size_t taken = 2 * link + (path >> link & 1);
            for (size_t c = 0; c < 2; c++) {
                int64_t excess = test->edges[taken].weights[c] - test->edges[taken ^ 1].weights[c];
                gaps[c] += excess > 0 ? excess : 0;
            }
        }
        self->gaps[NP_FIRST_SET][path] = gaps[0];
        self->gaps[NP_SECOND_SET][path] = gaps[1];
        self->gaps[NP_BOTH_SETS][path] = gaps[gaps[1] > gaps[0]];
    }
    for (size_t set = 0; set < NP_SET_COUNT; set++) {
        qsort(self->gaps[set], PATHS, sizeof(int64_t), compare_gaps);
    }
}

static double similarity_at(const oracle *self, double gap) {
    double sizes[NP_SET_COUNT];
    for (size_t set = 0; set < NP_SET_COUNT; set++) {
        size_t size = 0;
        for (size_t step = PATHS; step > 0; step /= 2) {
            size +=
                size + step <= PATHS && (double)self->gaps[set][size + step - 1] <= gap ? step : 0;
        }
        sizes[set] = (double)size;
    }
    return PATHS * sizes[NP_BOTH_SETS] / (sizes[NP_FIRST_SET] * sizes[NP_SECOND_SET]);
}

/* Returns how many intersections were sampled. */
static size_t check_points(const oracle *self, const np_similarity *curve, uint64_t seed) {
    size_t sampled = 0;
    for (const np_point *point = curve->points; point < curve->points + curve->count; point++) {
        double truth = similarity_at(self, mpq_get_d(point->tolerance));
        double lower = np_bound_to_double(point->lower, NP_DOWN);
        double upper = np_bound_to_double(point->upper, NP_UP);
        if (lower > truth * (1 + 1e-9) || upper < truth * (1 - 1e-9) || upper > 1.25 * lower) {
            fail_msg("seed %" PRIu64 ": %g against [%g, %g]", seed, truth, lower, upper);
        }
        sampled += point->sets[NP_BOTH_SETS].guarantee == NEARPATH_PROBABILISTIC;
    }
    return sampled;
}

/* Few of the listed breakpoints are counted, and yet none of the others is better. */
static void check_listed(const oracle *self, const np_similarity *curve, size_t listed) {
    assert_true(curve->count < listed);
    double best = np_bound_to_double(curve->points[np_similarity_best(curve)].lower, NP_DOWN);
    for (size_t i = 0; i < listed; i++) {
        double truth = similarity_at(self, (double)self->gaps[NP_BOTH_SETS][i]);
        assert_true(truth <= best * pow(1 + np_single_eps(NP_COARSE_EPS), 2));
    }
}

static void check_curve(const oracle *self, const nearpath_query *query, uint64_t seed) {
    np_options options = np_default_options();
    options.eps = 0.05;
    options.threads = 1;
    options.bytes = (size_t)1 << 30;
    np_run run;
    np_run_start(&run, &options, 0, NULL);
    np_ranges ranges = {.query = query, .additive = true, .run = &run};
    assert_ok(np_ranges_find(&ranges));
    np_meeting meeting;
    assert_ok(np_meeting_find(&meeting, &ranges.scale, &run));
    np_similarity curve = {.scale = &ranges.scale,
                           .total = &ranges.summary.total,
                           .run = &run,
                           .confidence = 1 - 1e-9,
                           .sampled = true};
    assert_ok(np_similarity_add_listed(&curve, &meeting, POINTS));
    check_listed(self, &curve, meeting.count);
    assert_ok(np_similarity_scan(&curve, &meeting, POINTS));
    assert_ok(np_similarity_tighten(&curve));
    assert_true(check_points(self, &curve, seed) > 0);
    np_similarity_release(&curve);
    np_meeting_release(&meeting, &run);
    np_ranges_release(&ranges);
}

static void sampled_similarities_are_true_and_tight(void **state) {
    (void)state;
    oracle *self = malloc(sizeof *self);
    for (uint64_t seed = 0; seed < test_effort(2); seed++) {
        test_case test;
        random_chain(&test, seed);
        fill_oracle(self, &test);
        nearpath_graph *graph = case_graph(&test);
        nearpath_query *query = paths_query(graph, 2, NEARPATH_MAX, NULL);
        check_curve(self, query, seed);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
    free(self);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sampled_similarities_are_true_and_tight)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
