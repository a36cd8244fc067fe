/* Sampling with a control variate, against sums over every path. */
#include <inttypes.h>
#include <math.h>

#include "engines/sampling/control.h"
#include "engines/sampling/controlled.h"
#include "support/direct.h"

/* Links of two parallel edges, and a few that skip a vertex. The limits lie `depth` deviations
 * below the mean lengths, and on some seeds the two weights are correlated. */
static void random_chain(test_case *test, uint64_t seed, uint32_t links, double depth) {
    static const uint64_t tops[] = {6, 100, 1000000000, 1000000000000000};
    np_random random = np_random_stream(seed, 2);
    uint64_t top = tops[seed % 4];
    *test = (test_case){
        .seed = seed, .vertex_count = links + 1, .edge_count = 2 * links + 2, .weight_count = 2};
    double sums[2] = {0};
    for (uint32_t e = 0; e < test->edge_count; e++) {
        bool skips = e >= 2 * links;
        uint32_t from = skips ? (uint32_t)np_random_below(&random, links - 1) : e / 2;
        case_edge *edge = &test->edges[e];
        int64_t mass = seed % 5 == 0 ? 5 + (int64_t)np_random_below(&random, 10) : 10;
        *edge = (case_edge){from, from + 1 + skips, {0}, mass, -1};
        for (size_t c = 0; c < 2; c++) {
            edge->weights[c] = (int64_t)np_random_below(&random, top) * (1 + skips);
            edge->weights[c] =
                c && seed % 3 == 0 ? (edge->weights[0] + edge->weights[1]) / 2 : edge->weights[c];
            sums[c] += skips ? 0 : (double)edge->weights[c] / 2;
        }
    }
    for (size_t c = 0; c < 2; c++) {
        test->min[c] = INT64_MIN;
        test->max[c] = (int64_t)(sums[c] - depth * 0.2 * (double)top * sqrt(links));
    }
}

static bool has_two_slacks(const np_problem *problem) {
    return problem->criterion_count == 2 && problem->criteria[0].floor == 0 &&
           problem->criteria[1].floor == 0;
}

typedef struct tally {
    double tried, converged, missed;
} tally;

static void count_case(const test_case *test, double eps, double confidence, tally *seen) {
    direct run;
    if (direct_open(&run, test) && has_two_slacks(&run.problem)) {
        run.run.options.eps = eps;
        run.run.options.confidence = confidence;
        run.run.work_limit = 3e7;
        seen->converged += direct_count(&run, np_controlled_count);
        seen->tried++;
        mpq_t count;
        mpq_init(count);
        case_count(test, count);
        if (!direct_holds(&run, count)) {
            assert_int_equal(run.interval.guarantee, NEARPATH_PROBABILISTIC);
            seen->missed++;
        }
        mpq_clear(count);
    }
    direct_close(&run);
}

static void intervals_are_true_and_tight_on_chains(void **state) {
    (void)state;
    tally seen = {0};
    for (uint64_t seed = 0; seed < 10 + test_effort(50); seed++) {
        test_case test;
        random_chain(&test, seed, 12, 1);
        count_case(&test, 0.03, 1 - 1e-9, &seen);
    }
    print_message("%.0f of %.0f converged\n", seen.converged, seen.tried);
    assert_true(seen.missed == 0 && seen.converged >= 0.6 * seen.tried);
}

static void intervals_are_true_on_odd_graphs(void **state) {
    (void)state;
    tally seen = {0};
    for (uint64_t seed = 0; seed < 100 + test_effort(500); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){2, 1000, true, false});
        count_case(&test, 0.1, 1 - 1e-9, &seen);
    }
    print_message("%.0f of %.0f converged\n", seen.converged, seen.tried);
    assert_true(seen.missed == 0 && seen.converged > 0);
}

static void misses_are_no_commoner_than_the_risk(void **state) {
    (void)state;
    tally seen = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        test_case test;
        random_chain(&test, seed, 9, 1);
        count_case(&test, 0.03, 0.8, &seen);
    }
    print_message("%.0f of %.0f converged, %.0f missed\n", seen.converged, seen.tried, seen.missed);
    assert_true(seen.converged >= 0.4 * seen.tried && seen.missed < 0.2 * seen.converged);
}

/* The sum of mass * e^(rates.y) * h1 * h2 over the paths to a vertex, which leave y after them. */
static double sum_paths(const np_problem *problem, const double *rates, const np_control *controls,
                        uint32_t vertex, const np_length y[2]) {
    double sum = vertex == 0;
    for (size_t c = 0; vertex == 0 && c < 2; c++) {
        double value = np_control_at(&controls[c], y[c]);
        assert_true(controls[c].least <= value && value <= controls[c].most);
        sum *= exp(rates[c] * np_length_to_double(y[c])) * value;
    }
    for (uint32_t e = problem->first[vertex]; e < problem->first[vertex + 1]; e++) {
        np_length left[2] = {y[0] - np_problem_weight(problem, 0, e),
                             y[1] - np_problem_weight(problem, 1, e)};
        sum += (problem->mass ? problem->mass[e] : 1) *
               sum_paths(problem, rates, controls, problem->tail[e], left);
    }
    return sum;
}

static void check_mean(direct *state, uint64_t seed) {
    np_run *run = &state->run;
    np_random random = np_random_stream(seed, 3);
    double rates[2];
    np_length slacks[2];
    np_control controls[2];
    for (size_t c = 0; c < 2; c++) {
        slacks[c] = state->problem.criteria[c].slack;
        rates[c] = (1 + 5 * np_random_unit(&random)) / np_length_to_double(slacks[c] + 1);
        size_t terms = 1 + np_random_below(&random, c ? 20 : 300);
        np_length period = slacks[c] / 2 + 2 * (np_length)terms;
        assert_ok(np_control_make(rates[c], period, terms, run, &controls[c]));
    }
    np_tilt tilt;
    np_pruned pruned;
    double mean;
    double error;
    assert_ok(np_tilt_make(&state->problem, rates, run, &tilt));
    assert_ok(np_tilt_prune(&state->problem, &tilt, seed % 2 ? 0.1 : 0, run, &pruned));
    assert_ok(np_control_mean(controls, &pruned, 1e-8, run, &mean, &error));
    double truth = sum_paths(&pruned.part, rates, controls, pruned.part.vertex_count - 1, slacks) /
                   np_bound_to_double(tilt.sum_upper, NP_UP);
    if (!(fabs(mean - truth) <= error && error < 1e-7)) {
        fail_msg("seed %" PRIu64 ": %.12g is not %.12g +- %g", seed, truth, mean, error);
    }
    np_pruned_release(&pruned, run);
    np_tilt_release(&tilt, run);
    np_control_release(&controls[0], run);
    np_control_release(&controls[1], run);
}

static void the_mean_of_any_control_is_enclosed(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(60); seed++) {
        test_case test;
        direct run;
        random_chain(&test, seed, 10, 0.5);
        if (direct_open(&run, &test) && has_two_slacks(&run.problem)) {
            check_mean(&run, seed);
        }
        direct_close(&run);
    }
}

static void open_steep_chain(direct *run, test_case *test) {
    random_chain(test, 2, 14, 1);
    assert_true(direct_open(run, test));
    run->run.options.eps = 0.05;
}

static void threads_change_nothing(void **state) {
    (void)state;
    test_case test;
    direct run;
    open_steep_chain(&run, &test);
    assert_true(direct_count(&run, np_controlled_count));
    np_bound alone[2] = {run.interval.lower, run.interval.upper};
    run.run.options.threads = 3;
    assert_true(direct_count(&run, np_controlled_count));
    assert_int_equal(np_bound_compare(alone[0], run.interval.lower), 0);
    assert_int_equal(np_bound_compare(alone[1], run.interval.upper), 0);
    direct_close(&run);
}

/* The strip between the limits grows until walks land in it. */
static void the_interval_holds_the_count_at_the_sure_slack_too(void **state) {
    (void)state;
    test_case test;
    direct run;
    open_steep_chain(&run, &test);
    mpq_t count;
    mpq_init(count);
    bool converged = true;
    for (int64_t step = 1; converged; step *= 16) {
        test.max[1] -= step;
        run.problem.criteria[1].sure_slack -= step / run.problem.criteria[1].unit;
        converged = direct_count(&run, np_controlled_count);
        case_count(&test, count);
        assert_true(direct_holds(&run, count) && (converged || step > 1));
    }
    mpq_clear(count);
    direct_close(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_are_true_and_tight_on_chains),
        cmocka_unit_test(intervals_are_true_on_odd_graphs),
        cmocka_unit_test(misses_are_no_commoner_than_the_risk),
        cmocka_unit_test(the_mean_of_any_control_is_enclosed),
        cmocka_unit_test(threads_change_nothing),
        cmocka_unit_test(the_interval_holds_the_count_at_the_sure_slack_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
