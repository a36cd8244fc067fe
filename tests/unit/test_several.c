/* Counts under several limits against brute force: each certified engine, and the planner. */
#include <math.h>
#include <string.h>

#include "engines/staircase/dense_pair.h"
#include "engines/staircase/row_passes.h"
#include "engines/tilt/chernoff.h"
#include "planning/planner.h"
#include "support/direct.h"

#define assert_case(holds, test)                                                                   \
    do {                                                                                           \
        if (!(holds)) {                                                                            \
            fail_msg("seed %zu: %s", (size_t)(test)->seed, #holds);                                \
        }                                                                                          \
    } while (0)

static const double precisions[] = {0.01, 0.1, 0.5, 2, 0.1};

static void assert_holds(const direct *state, const test_case *test) {
    mpq_t count;
    mpq_init(count);
    case_count(test, count);
    assert_case(direct_holds(state, count), test);
    assert_int_not_equal(state->interval.guarantee, NEARPATH_PROBABILISTIC);
    mpq_clear(count);
}

/* Runs an engine directly on random cases, and returns the share that converged. */
static double run_engine(np_count_engine *engine, case_shape shape, size_t cases, double delta,
                         double work_limit) {
    double tried = 0;
    double converged = 0;
    for (uint64_t seed = 0; seed < test_effort(cases); seed++) {
        test_case test;
        direct state;
        case_random(&test, seed + 1000000 * shape.weight_count, shape);
        if (direct_open(&state, &test)) {
            state.run.options.eps = precisions[seed % 5];
            state.run.options.delta = delta;
            state.run.work_limit = work_limit;
            converged += direct_count(&state, engine);
            tried++;
            assert_holds(&state, &test);
        }
        direct_close(&state);
    }
    print_message("%zu weights: %.0f of %.0f converged\n", shape.weight_count, converged, tried);
    return converged / tried;
}

static nearpath_status cheap_bounds(const np_problem *problem, np_run *run, np_interval *interval) {
    np_covariance tilt;
    assert_ok(np_chernoff_bounds(problem, run, &tilt, interval));
    return np_interval_converged(interval, run->options.eps) ? NEARPATH_OK : NEARPATH_GAVE_UP;
}

static void cheap_bounds_hold(void **state) {
    (void)state;
    for (size_t weights = 2; weights <= 4; weights++) {
        case_shape shape = {weights, 1000, true, true};
        assert_true(run_engine(cheap_bounds, shape, 300, 0, INFINITY) > 0.1);
    }
}

static void exact_budgets_always_converge(void **state) {
    (void)state;
    for (size_t weights = 2; weights <= 4; weights++) {
        case_shape shape = {weights, 1000, true, true};
        assert_true(run_engine(np_staircase_several, shape, 250, 0, INFINITY) == 1);
    }
}

static void spectral_pair_holds(void **state) {
    (void)state;
    case_shape shape = {2, 2000, true, false};
    assert_true(run_engine(np_spectral_pair, shape, 300, 0, 3e6) > 0.3);
}

/* The count with the limit of every weight but the last moved out by `share` of the slack. */
static void count_stretched(const test_case *test, const np_problem *problem, double share,
                            mpq_t count) {
    test_case moved = *test;
    for (size_t i = 0; i + 1 < test->weight_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        double unit = np_length_to_double(criterion->unit) * pow(10, criterion->exponent);
        int64_t shift = (int64_t)(trunc(share * np_length_to_double(criterion->slack)) * unit);
        moved.max[i] += test->max[i] == INT64_MAX ? 0 : shift;
        moved.min[i] -= test->min[i] == INT64_MIN ? 0 : shift;
    }
    case_count(&moved, count);
}

static void rounded_budgets_keep_their_promises(void **state) {
    (void)state;
    static const double deltas[] = {0.01, 0.2, 1};
    size_t unconverged = 0;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < test_effort(1000); seed++) {
        test_case test;
        direct run;
        case_random(&test, seed, (case_shape){2 + seed / 3 % 3, 1500, true, seed % 2});
        if (direct_open(&run, &test)) {
            double delta = run.run.options.delta = deltas[seed % 3];
            double eps = run.run.options.eps = precisions[seed % 5];
            unconverged += !direct_count(&run, np_staircase_several);
            assert_holds(&run, &test);
            if (run.problem.criteria[test.weight_count - 1].floor == 0) {
                count_stretched(&test, &run.problem, -delta / (1 + delta), count);
                assert_case(compare_bound(run.interval.lower, 1 + eps, count) >= 0, &test);
                count_stretched(&test, &run.problem, delta / (1 + delta), count);
                assert_case(compare_bound(run.interval.upper, 1 / (1 + eps), count) <= 0, &test);
            }
        }
        direct_close(&run);
    }
    mpq_clear(count);
    assert_true(unconverged > 0);
}

static double log_uniform(np_random *random, double least, double most) {
    return least * pow(most / least, np_random_unit(random));
}

typedef void careless_pass(direct *run, double delta, np_random *random, np_promise *found);

/* Checks all four bounds of passes with arbitrary settings. Returns the share that were narrow. */
static double check_passes(careless_pass *pass, size_t most_weights, bool windows, size_t cases) {
    double tried = 0;
    double narrow = 0;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < test_effort(cases); seed++) {
        test_case test;
        direct run;
        size_t weights = 2 + seed / 4 % (most_weights - 1);
        case_random(&test, seed + 7000000, (case_shape){weights, 1500, true, windows && seed % 2});
        if (direct_open(&run, &test)) {
            np_random random = np_random_stream(seed, 1);
            bool movable = run.problem.criteria[weights - 1].floor == 0 && seed % 3;
            for (size_t i = 0; i + 1 < weights; i++) {
                movable &= run.problem.criteria[i].slack < run.problem.criteria[i].longest;
            }
            double delta = movable ? log_uniform(&random, 0.01, 1) : 0;
            np_promise found;
            pass(&run, delta, &random, &found);
            case_count(&test, count);
            assert_case(compare_bound(found.lower, 1, count) <= 0, &test);
            assert_case(compare_bound(found.upper, 1, count) >= 0, &test);
            narrow += compare_bound(found.lower, 1.1, count) > 0 &&
                      compare_bound(found.upper, 0.9, count) < 0;
            tried++;
            count_stretched(&test, &run.problem, -delta / (1 + delta), count);
            assert_case(compare_bound(found.inner_upper, 1, count) >= 0, &test);
            count_stretched(&test, &run.problem, delta / (1 + delta), count);
            assert_case(compare_bound(found.outer_lower, 1, count) <= 0, &test);
        }
        direct_close(&run);
    }
    mpq_clear(count);
    return narrow / tried;
}

static void tabulate_carelessly(direct *run, double delta, np_random *random, np_promise *found) {
    np_pair_grid grid = {.stretch = np_stretch(run->problem.criteria[0].slack, delta),
                         .loss = np_random_below(random, 4) ? log_uniform(random, 1e-6, 1) : 0};
    for (size_t i = 0; i < 2; i++) {
        np_length slack = run->problem.criteria[i].slack;
        grid.units[i] = 1 + slack / (np_length)log_uniform(random, 2, 300);
        grid.rates[i] = log_uniform(random, 0.01, 50) / (np_length_to_double(slack) + 1);
    }
    double smooth = 0;
    assert_ok(np_dense_pair_pass(&run->problem, &grid, &run->run, found, &smooth));
}

static void any_pair_of_units_gives_true_bounds(void **state) {
    (void)state;
    assert_true(check_passes(tabulate_carelessly, 2, false, 1200) > 0.05);
}

static size_t joins_of_many, joins_of_windows;

static void thin_carelessly(direct *run, double delta, np_random *random, np_promise *found) {
    const np_problem *problem = &run->problem;
    double rates[NP_MAX_CRITERIA];
    for (size_t i = 0; i < problem->criterion_count; i++) {
        double sign = problem->criteria[i].floor > 0 && np_random_below(random, 2) ? -1 : 1;
        rates[i] = sign * log_uniform(random, 0.01, 100) /
                   (np_length_to_double(problem->criteria[i].slack) + 1);
    }
    run->run.options.delta = delta;
    np_row_passes passes;
    assert_ok(np_row_passes_open(problem, rates, &run->run, &passes));
    if (passes.sweeps[1].end > 0) {
        joins_of_many += problem->criterion_count > 2;
        joins_of_windows += passes.budgets[0].sure.low > 0;
        passes.sweeps[0].end = 1 + (uint32_t)np_random_below(random, problem->vertex_count - 1);
        passes.sweeps[1].end = problem->vertex_count - passes.sweeps[0].end;
    }
    passes.coarseness = log_uniform(random, 0.01, 30);
    passes.boost = log_uniform(random, 1, 100);
    passes.guess = np_bound_make(np_random_below(random, 4) ? log_uniform(random, 0.1, 1e4) : 0, 0);
    double rounding = 0;
    assert_ok(np_row_passes_run(&passes, found, &rounding));
    np_row_passes_close(&passes);
}

static void any_thinning_gives_true_bounds(void **state) {
    (void)state;
    assert_true(check_passes(thin_carelessly, 4, true, 1500) > 0.05);
    assert_true(joins_of_many > 0 && joins_of_windows > 0);
}

/* With enough work the list ends, and with less its paths are still a lower bound. */
static void listed_paths_bound_the_count(void **state) {
    (void)state;
    size_t partial = 0;
    for (uint64_t seed = 0; seed < test_effort(600); seed++) {
        test_case test;
        direct run;
        case_random(&test, seed + 8000000, (case_shape){1 + seed % 3, 500, true, true});
        if (direct_open(&run, &test)) {
            bool hurried = seed % 2;
            run.run.work_limit = hurried ? run.run.work + 1e5 : INFINITY;
            assert_ok(np_count_by_listing(&run.problem, &run.run, &run.interval));
            assert_holds(&run, &test);
            bool exact = run.interval.guarantee == NEARPATH_EXACT;
            assert_case(hurried || exact, &test);
            partial += !exact && run.interval.lower.mantissa > 0;
        }
        direct_close(&run);
    }
    assert_true(partial > 0);
}

static void planner_converges_on_small_graphs(void **state) {
    (void)state;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < test_effort(800); seed++) {
        test_case test;
        case_random(&test, seed + 5000000, (case_shape){2 + seed % 3, 1000, true, true});
        case_count(&test, count);
        nearpath_graph *graph = case_graph(&test);
        nearpath_query *query = case_query(&test, graph);
        query->options.method = seed % 2 ? NEARPATH_METHOD_AUTO : NEARPATH_METHOD_EXACT;
        nearpath_count_answer *answer;
        assert_ok(nearpath_count(query, &answer, NULL));
        assert_encloses(answer->count, count, 0.01, test.seed);
        assert_case(answer->count->converged, &test);
        assert_int_not_equal(answer->count->guarantee, NEARPATH_PROBABILISTIC);
        nearpath_count_free(answer);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
    mpq_clear(count);
}

enum { LINKS = 39, TOP = 60, SIDE = 900 };

/* A chain with 3^39 paths, whose second weight is `slope` times the first plus noise. */
static void make_chain(test_case *test, uint64_t seed, int slope) {
    np_random random = np_random_stream(seed, 0);
    *test = (test_case){seed, LINKS + 1, 3 * LINKS, 2, .min = {INT64_MIN, INT64_MIN}};
    for (uint32_t i = 0; i < test->edge_count; i++) {
        int64_t first = (int64_t)np_random_below(&random, TOP);
        int64_t noise = (int64_t)np_random_below(&random, slope ? TOP / 4 : TOP);
        int64_t second = noise + (slope < 0 ? TOP - first : slope * first) * 3 / 4;
        test->edges[i] = (case_edge){i / 3, i / 3 + 1, {first, second}, 1, 0};
    }
}

/* By a plain table of both lengths. */
static double count_chain(const test_case *test) {
    static double tables[2][SIDE + 1][2 * SIDE + 1];
    memset(tables[0], 0, sizeof tables[0]);
    tables[0][0][0] = 1;
    double count = 0;
    for (uint32_t link = 0; link < LINKS; link++) {
        count = 0;
        for (int64_t x = 0; x <= test->max[0]; x++) {
            double *row = tables[1 - link % 2][x];
            memset(row, 0, (size_t)(test->max[1] + 1) * sizeof *row);
            for (uint32_t i = 3 * link; i < 3 * link + 3; i++) {
                const int64_t *weights = test->edges[i].weights;
                for (int64_t y = weights[1]; x >= weights[0] && y <= test->max[1]; y++) {
                    row[y] += tables[link % 2][x - weights[0]][y - weights[1]];
                }
            }
            for (int64_t y = 0; link == LINKS - 1 && y <= test->max[1]; y++) {
                count += row[y];
            }
        }
    }
    return count;
}

/* Here the tilt is steep, the period is far below the slack, and most frequencies fade. */
static void engines_converge_on_many_paths(void **state) {
    (void)state;
    np_count_engine *engines[] = {np_spectral_pair, np_plan_several, np_staircase_several};
    mpq_t count;
    mpq_init(count);
    /* In the last, the second limit rules out only a sliver of what the first admits. */
    static const int slopes[] = {-1, 0, 1, 0};
    static const int64_t limits[] = {1380, 940, 940, 1500};
    for (size_t kind = 0; kind < 4; kind++) {
        test_case test;
        make_chain(&test, 7, slopes[kind]);
        test.max[0] = SIDE;
        test.max[1] = limits[kind];
        mpq_set_d(count, count_chain(&test));
        assert_true(mpq_get_d(count) > 1e6);
        for (size_t i = 0; i < 3; i++) {
            direct run;
            assert_true(direct_open(&run, &test));
            run.run.options.eps = 0.1;
            run.run.options.delta = 0;
            assert_true(direct_count(&run, engines[i]));
            assert_true(compare_bound(run.interval.lower, 1 - 1e-12, count) <= 0);
            assert_true(compare_bound(run.interval.upper, 1 + 1e-12, count) >= 0);
            direct_close(&run);
        }
    }
    mpq_clear(count);
}

static double count_chain_up_to(test_case test, double limit) {
    test.max[0] = (int64_t)limit;
    return count_chain(&test);
}

/* Fails unless the bounds are the same on one thread and on two. */
static void run_scheme(const test_case *test, double delta, double eps, double bounds[2]) {
    for (int threads = 1; threads <= 2; threads++) {
        direct run;
        assert_true(direct_open(&run, test));
        assert_true((run.problem.criteria[0].floor > 0) == (test->min[0] > 0));
        run.run.options.eps = eps;
        run.run.options.delta = delta;
        run.run.options.threads = threads;
        (void)direct_count(&run, np_staircase_several);
        double lower = np_bound_to_double(run.interval.lower, NP_DOWN);
        double upper = np_bound_to_double(run.interval.upper, NP_UP);
        assert_true(threads == 1 || (lower == bounds[0] && upper == bounds[1]));
        bounds[0] = lower;
        bounds[1] = upper;
        direct_close(&run);
    }
}

/* The paper's promise in its own terms where dense tables round both weights, and true bounds under
 * a window, where staircases are thinned. */
static void the_promise_holds_on_many_paths(void **state) {
    (void)state;
    const double delta = 0.15;
    const double eps = 0.2;
    test_case test;
    make_chain(&test, 11, 0);
    test.max[0] = 780;
    test.max[1] = 940;
    double count = count_chain(&test);
    double bounds[2] = {0};
    run_scheme(&test, delta, eps, bounds);
    assert_true(bounds[0] <= count && count <= bounds[1] && bounds[1] > (1 + eps) * bounds[0]);
    assert_true(bounds[0] >= count_chain_up_to(test, 780 / (1 + delta)) / (1 + eps));
    assert_true(bounds[1] <= count_chain_up_to(test, 780 * (1 + delta)) * (1 + eps));
    count -= count_chain_up_to(test, 749);
    test.min[0] = 750;
    run_scheme(&test, 0, eps, bounds);
    assert_true(bounds[0] <= count && count <= bounds[1] && bounds[1] <= (1 + eps) * bounds[0]);
}

/* Every weight rounds to 0, so only the allowance for drift keeps out the 211 paths that take 18 or
 * more of the 20 items. */
static void dense_tables_allow_for_drift(void **state) {
    (void)state;
    enum { ITEMS = 20 };
    test_case test = {0, ITEMS + 1, 2 * ITEMS, 2, .min = {INT64_MIN, INT64_MIN}, .max = {17, 19}};
    for (uint32_t i = 0; i < test.edge_count; i++) {
        test.edges[i] = (case_edge){i / 2, i / 2 + 1, {i % 2, i % 2}, 1, 0};
    }
    direct run;
    assert_true(direct_open(&run, &test));
    np_pair_grid grid = {.units = {3, 3}, .loss = 1};
    np_promise found;
    double smooth = 0;
    assert_ok(np_dense_pair_pass(&run.problem, &grid, &run.run, &found, &smooth));
    double lower = np_bound_to_double(found.lower, NP_DOWN);
    assert_true(lower > 0 && lower <= (1 << ITEMS) - 211);
    direct_close(&run);
}

/* All but a few paths qualify and the tilt is flat, so the upper bound has nothing to spare. The
 * links that make the tables wide lie at either end in turn. */
static void dense_tables_allow_for_both_sweeps(void **state) {
    (void)state;
    enum { WIDE = 12 };
    for (uint32_t wide_end = 0; wide_end < 2; wide_end++) {
        test_case test = {0,
                          2 * WIDE + 1,
                          4 * WIDE,
                          2,
                          .min = {INT64_MIN, INT64_MIN},
                          .max = {WIDE - 1, WIDE - 1}};
        for (uint32_t i = 0; i < test.edge_count; i++) {
            int64_t weight = i / 2 / WIDE == wide_end ? i % 2 : 0;
            test.edges[i] = (case_edge){i / 2, i / 2 + 1, {weight, weight}, 1, 0};
        }
        direct run;
        assert_true(direct_open(&run, &test));
        np_pair_grid grid = {.units = {1, 1}, .loss = 4};
        np_promise found;
        double smooth = 0;
        assert_ok(np_dense_pair_pass(&run.problem, &grid, &run.run, &found, &smooth));
        double count = ldexp((1 << WIDE) - 1, WIDE);
        assert_true(np_bound_to_double(found.lower, NP_UP) < 0.999 * count);
        assert_true(np_bound_to_double(found.upper, NP_UP) >= count);
        direct_close(&run);
    }
}

/* Raises the memory limit until the engine gets through, so that its allocations fail in turn. */
static void engines_survive_any_memory_limit(void **state) {
    (void)state;
    np_count_engine *engines[] = {np_spectral_pair, np_staircase_several, np_sampling_count};
    test_case test;
    make_chain(&test, 7, 0);
    test.max[0] = test.max[1] = SIDE;
    for (size_t i = 0; i < sizeof engines / sizeof *engines; i++) {
        direct run;
        assert_true(direct_open(&run, &test));
        size_t held = run.run.bytes_used;
        run.run.options.eps = 1;
        run.run.options.delta = 0.3;
        nearpath_status status = NEARPATH_MEMORY_LIMIT;
        for (size_t room = 0; status == NEARPATH_MEMORY_LIMIT; room += 64 + room / 16) {
            run.run.options.bytes = held + room;
            status = engines[i](&run.problem, &run.run, &run.interval);
            assert_int_equal(run.run.bytes_used, held);
        }
        assert_true(status == NEARPATH_OK || status == NEARPATH_GAVE_UP);
        assert_true(run.interval.lower.mantissa > 0);
        direct_close(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cheap_bounds_hold),
        cmocka_unit_test(exact_budgets_always_converge),
        cmocka_unit_test(rounded_budgets_keep_their_promises),
        cmocka_unit_test(any_pair_of_units_gives_true_bounds),
        cmocka_unit_test(dense_tables_allow_for_drift),
        cmocka_unit_test(dense_tables_allow_for_both_sweeps),
        cmocka_unit_test(any_thinning_gives_true_bounds),
        cmocka_unit_test(the_promise_holds_on_many_paths),
        cmocka_unit_test(listed_paths_bound_the_count),
        cmocka_unit_test(spectral_pair_holds),
        cmocka_unit_test(engines_survive_any_memory_limit),
        cmocka_unit_test(engines_converge_on_many_paths),
        cmocka_unit_test(planner_converges_on_small_graphs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
