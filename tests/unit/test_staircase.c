/* The staircase engine for one limit against brute force, and against the exact engine beyond. */
#include <math.h>

#include "engines/staircase/dense.h"
#include "engines/staircase/passes.h"
#include "engines/staircase/plain_table.h"
#include "support/paths.h"
#include "support/tables.h"

typedef void curve_check(direct *state, known_curve *known, np_random *random);

static void check_curves(curve_check *check, size_t cases) {
    for (uint64_t seed = 0; seed < test_effort(cases); seed++) {
        test_case test;
        bool large = seed % 10 == 0;
        case_random(&test, seed, (case_shape){1, large ? 10000 : 400, !large, false});
        direct state;
        if (direct_open(&state, &test)) {
            np_random random = np_random_stream(seed, 1);
            if (seed % 7 == 0) {
                widen_lengths(&state);
            }
            /* A view with a lower slack has weights above it. */
            state.problem.criteria[0].slack /= 1 + (seed % 11 == 0);
            known_curve known;
            known_curve_open(&known, &state.problem,
                             seed % 3 ? 1 : 1 + np_random_below(&random, CURVE_POINTS), seed);
            check(&state, &known, &random);
            assert_curve_holds(&known, seed);
            known_curve_close(&known);
        }
        direct_close(&state);
    }
}

static double log_uniform(np_random *random, double least, double most) {
    return least * pow(most / least, np_random_unit(random));
}

static void converge(direct *state, known_curve *known, np_random *random) {
    double eps = state->run.options.eps =
        log_uniform(random, np_random_below(random, 3) ? 0.01 : 1e-9, 10);
    assert_ok(np_staircase_curve(&state->problem, &state->run, known->curve));
    for (size_t i = 0; i < known->curve.count; i++) {
        assert_true(np_interval_converged(&known->intervals[i], eps));
        assert_int_equal(known->intervals[i].method, NEARPATH_METHOD_STAIRCASE);
    }
}

static void every_point_converges(void **unused) {
    (void)unused;
    check_curves(converge, 2000);
}

/* Any cut, tilt and guess give true bounds; without a guess they are as narrow as promised. */
static void thin_carelessly(direct *state, known_curve *known, np_random *random) {
    const np_problem *problem = &state->problem;
    double slack = np_length_to_double(problem->criteria[0].slack) + 1;
    np_moments moments = {.rate = log_uniform(random, 0.1, 1000) / slack};
    bool guided = np_random_below(random, 2);
    uint32_t cut = 1 + (uint32_t)np_random_below(random, problem->vertex_count - 1);
    np_passes passes;
    assert_ok(np_passes_open(problem, known->limits[0], cut, guided ? &moments : NULL, &state->run,
                             &passes));
    passes.coarseness = log_uniform(random, 0.1, 100);
    passes.log_guess = guided ? log(log_uniform(random, 1e-3, 1e9)) : -INFINITY;
    assert_ok(np_passes_run(&passes));
    for (size_t i = 0; i < known->curve.count; i++) {
        np_stair_bounds bounds;
        assert_ok(np_passes_read(&passes, known->limits[i], &bounds));
        np_interval_narrow(&known->intervals[i], bounds.lower, bounds.upper,
                           NEARPATH_METHOD_STAIRCASE);
        assert_true(guided || compare_bound(bounds.upper, exp(-2 * passes.coarseness),
                                            known->counts[i]) <= 0);
    }
    np_passes_close(&passes);
}

static void any_thinning_gives_true_bounds(void **unused) {
    (void)unused;
    check_curves(thin_carelessly, 2000);
}

static size_t tight_grids;

static void tabulate_carelessly(direct *state, known_curve *known, np_random *random) {
    np_length slack = state->problem.criteria[0].slack;
    np_grid grid = {.unit = 1 + slack / (np_length)log_uniform(random, 2, 3000),
                    .rate = log_uniform(random, 0.01, 300) / (np_length_to_double(slack) + 1),
                    .loss = np_random_below(random, 4) ? log_uniform(random, 1e-6, 1) : 0};
    np_gaps gaps;
    assert_ok(np_dense_pass(&state->problem, grid, &state->run, known->curve, &gaps));
    tight_grids += gaps.found < 0.1;
}

static void any_grid_gives_true_bounds(void **unused) {
    (void)unused;
    check_curves(tabulate_carelessly, 2500);
    assert_true(tight_grids > test_effort(2500) / 10);
}

static size_t plain_tables;

static void tabulate_plainly(direct *state, known_curve *known, np_random *random) {
    (void)random;
    np_interval *last = &known->intervals[known->curve.count - 1];
    assert_true(isinf(np_plain_table_cost(&state->problem, known->curve)));
    np_interval_cap(last, np_bound_make(state->problem.mass ? INFINITY : 1e9, 0));
    if (isfinite(np_plain_table_cost(&state->problem, known->curve))) {
        assert_ok(np_plain_table(&state->problem, &state->run, known->curve));
        assert_int_equal(np_bound_compare(last->lower, last->upper), 0);
        plain_tables++;
    }
}

static void plain_tables_count_few_paths_without_error(void **unused) {
    (void)unused;
    check_curves(tabulate_plainly, 1000);
    assert_true(plain_tables > test_effort(1000) / 20);
}

static void draws_are_fair(void **unused) {
    (void)unused;
    assert_draws_fairly(np_staircase_sampler, (case_shape){1, 250, true, true}, test_effort(600));
}

static nearpath_count_answer *count_by(nearpath_query *query, nearpath_method method, int threads) {
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_THREADS, threads, NULL));
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_true(answer->count->converged);
    return answer;
}

static void assert_agrees_with_exact(nearpath_graph *graph, nearpath_limit kind, const char *limit,
                                     double eps) {
    nearpath_query *query = paths_query(graph, 1, kind, limit);
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    nearpath_count_answer *exact = count_by(query, NEARPATH_METHOD_EXACT, 1);
    nearpath_count_answer *alone = count_by(query, NEARPATH_METHOD_STAIRCASE, 1);
    nearpath_count_answer *paired = count_by(query, NEARPATH_METHOD_STAIRCASE, 2);
    mpq_t count;
    mpq_init(count);
    parse_decimal(count, exact->count->lower);
    assert_encloses(alone->count, count, eps, 0);
    assert_string_equal(alone->count->lower, paired->count->lower);
    assert_string_equal(alone->count->upper, paired->count->upper);
    mpq_clear(count);
    nearpath_count_free(exact);
    nearpath_count_free(alone);
    nearpath_count_free(paired);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void hard_shapes_agree_with_the_exact_engine(void **unused) {
    (void)unused;
    static const struct {
        size_t links;
        const char *choices, *limit;
        double eps;
    } chains[] = {
        {1500, "0;1;2", "1200", 1e-9},                        /* a count far past 1e308 */
        {1500, "0;1e15;2e15;1e30", "1200e15", 0.01},          /* the same, past 64 bits */
        {60, "0;1;1e6;1000001;1e12", "12000022500020", 0.01}, /* clusters within clusters */
        {150, "0;1000000000000;1000000000001", "90000000000045", 1e-9}, /* a tie at the limit */
        {50, "0;0.31415926535897931;0.27182818284590451;1.4142135623730951", "20", 0.003},
    };
    for (size_t i = 0; i < sizeof chains / sizeof *chains; i++) {
        assert_agrees_with_exact(paths_chain(1, chains[i].links, chains[i].choices), NEARPATH_MAX,
                                 chains[i].limit, chains[i].eps);
    }
    assert_agrees_with_exact(paths_grid(1, 18, 1000000000), NEARPATH_WITHIN, "60%", 0.02);
    assert_agrees_with_exact(paths_grid(1, 30, 10000), NEARPATH_WITHIN, "40%", 0.03);
    assert_agrees_with_exact(paths_grid(1, 30, 10000), NEARPATH_WITHIN, "40%", 10);
}

/* No double can meet this eps, so the engine must hand over rather than refine for ever. */
static void an_eps_below_rounding_error_is_met_exactly(void **unused) {
    (void)unused;
    test_case test;
    case_random(&test, 5, (case_shape){1, 400, false, false});
    direct state;
    assert_true(direct_open(&state, &test));
    state.run.options.eps = 1e-16;
    np_curve curve = {1, &state.problem.criteria[0].slack, &state.interval};
    assert_ok(np_staircase_curve(&state.problem, &state.run, curve));
    assert_int_equal(state.interval.guarantee, NEARPATH_EXACT);
    direct_close(&state);
}

static void stop_early(direct *state, known_curve *known, np_random *random) {
    np_run *run = &state->run;
    bool by_work = np_random_below(random, 2);
    run->work_limit = by_work ? run->work + log_uniform(random, 100, 1e5) : INFINITY;
    run->options.bytes =
        by_work ? SIZE_MAX / 2 : run->bytes_used + (size_t)log_uniform(random, 100, 3e4);
    nearpath_status status = np_staircase_curve(&state->problem, run, known->curve);
    if (status) {
        assert_int_equal(status, by_work ? NEARPATH_GAVE_UP : NEARPATH_MEMORY_LIMIT);
        assert_true(!by_work || run->work_wanted > run->work_limit);
    }
}

static void limits_leave_true_bounds_and_no_memory(void **unused) {
    (void)unused;
    check_curves(stop_early, 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_point_converges),
        cmocka_unit_test(any_thinning_gives_true_bounds),
        cmocka_unit_test(any_grid_gives_true_bounds),
        cmocka_unit_test(plain_tables_count_few_paths_without_error),
        cmocka_unit_test(draws_are_fair),
        cmocka_unit_test(hard_shapes_agree_with_the_exact_engine),
        cmocka_unit_test(an_eps_below_rounding_error_is_met_exactly),
        cmocka_unit_test(limits_leave_true_bounds_and_no_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
