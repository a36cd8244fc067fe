/* nearpath_count against brute force, through every engine and kernel. */
#include "graph/question.h"
#include "support/cases.h"

typedef struct trial {
    nearpath_method method;
    size_t kernel;
    uint64_t first_seed;
    size_t cases;
    double least_converged; /* the share of the cases */
} trial;

static void run_trial(trial plan) {
    static const double precisions[] = {0.01, 0.1, 0.001, 2};
    size_t cases = test_effort(plan.cases);
    size_t converged = 0;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = plan.first_seed; seed < plan.first_seed + cases; seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){1, 3000, .masses = true});
        case_count(&test, count);
        nearpath_graph *graph = case_graph(&test);
        nearpath_query *query = case_query(&test, graph);
        double eps = precisions[seed % 4];
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, plan.method, NULL));
        query->options.kernel = plan.kernel;
        /* Keeps the spectral engine from spending long on a tie. */
        query->options.bytes = plan.method == NEARPATH_METHOD_SPECTRAL ? 500000 : 0;
        nearpath_count_answer *answer;
        assert_ok(nearpath_count(query, &answer, NULL));
        assert_encloses(answer->count, count, eps, seed);
        assert_int_not_equal(answer->count->guarantee, NEARPATH_PROBABILISTIC);
        if (plan.least_converged == 1 && !answer->count->converged) {
            fail_msg("seed %zu has not converged", (size_t)seed);
        }
        converged += answer->count->converged;
        nearpath_count_free(answer);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
    mpq_clear(count);
    print_message("%zu of %zu converged\n", converged, cases);
    assert_true((double)converged >= plan.least_converged * (double)cases);
}

static void auto_always_converges(void **state) {
    (void)state;
    run_trial((trial){NEARPATH_METHOD_AUTO, 0, 1000000, 3000, 1});
}

static void staircase_always_converges(void **state) {
    (void)state;
    run_trial((trial){NEARPATH_METHOD_STAIRCASE, 0, 2000000, 2000, 1});
}

static void exact_always_converges(void **state) {
    (void)state;
    run_trial((trial){NEARPATH_METHOD_EXACT, 0, 3000000, 2000, 1});
}

/* Most limits here tie with one of few paths, which is the spectral engine's worst case. */
static void spectral_encloses_on_every_kernel(void **state) {
    (void)state;
    for (size_t kernel = 0; kernel < 3; kernel++) {
        run_trial((trial){NEARPATH_METHOD_SPECTRAL, kernel, 4000000 + kernel * 1000000, 700, 0.6});
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spectral_encloses_on_every_kernel),
        cmocka_unit_test(auto_always_converges),
        cmocka_unit_test(staircase_always_converges),
        cmocka_unit_test(exact_always_converges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
