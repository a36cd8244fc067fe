/* Certified shares on deep random DAGs: the bounds against exact flows, and the sums behind them
 * against passes in higher precision. `make audit` runs many more cases. */
#include <complex.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "engines/spectral/dag/edge_sums.h"
#include "engines/spectral/dag/share_bounds.h"
#include "engines/spectral/dag/shares.h"
#include "graph/question.h"
#include "support/cases.h"

typedef struct fixture {
    uint64_t seed;
    nearpath_graph *graph;
    nearpath_query *query;
    np_run run;
    np_problem problem;
} fixture;

/* Only the levels from `loud` to `quiet` have weights above 0. */
typedef struct dag_shape {
    uint32_t width, levels, loud, quiet;
    uint64_t top;
} dag_shape;

static void add_edge(nearpath_builder *builder, np_random *random, nearpath_id from, nearpath_id to,
                     uint64_t top, bool masses) {
    nearpath_number weight = nearpath_integer((int64_t)np_random_below(random, top + 1));
    nearpath_number mass = nearpath_integer(1 + (int64_t)np_random_below(random, 50));
    mass.exponent = -1;
    assert_ok(nearpath_builder_edge(builder, from, to, &weight, masses ? &mass : NULL, NULL));
}

/* The limit is a part of the way to the longest path. */
static void finish_fixture(fixture *setting, uint64_t seed, nearpath_builder *builder,
                           uint64_t percent) {
    setting->seed = seed;
    assert_ok(nearpath_builder_freeze(builder, &setting->graph, NULL));
    assert_ok(nearpath_query_new(setting->graph, &setting->query, NULL));
    np_query_start(setting->query, &setting->run, NULL);
    setting->run.options.kernel = seed / 3 % 3;
    assert_ok(
        np_normalise(setting->query, NP_FOR_COUNTING, &setting->run, &setting->problem, NULL));
    np_criterion *limit = &setting->problem.criteria[0];
    limit->sure_slack = limit->slack = limit->longest * (np_length)percent / 100;
}

/* Some edges skip many levels. */
static void open_fixture(fixture *setting, uint64_t seed, dag_shape shape) {
    np_random random = np_random_stream(seed, 0);
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(1, &builder, NULL));
    for (uint32_t i = 0; i < shape.width * shape.levels; i++) {
        nearpath_id vertex;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
        uint32_t level = i / shape.width;
        uint64_t top = level >= shape.loud && level < shape.quiet ? shape.top : 0;
        for (uint64_t edges = 2 + np_random_below(&random, 2); level > 0 && edges > 0; edges--) {
            uint64_t back = np_random_below(&random, 20) ? 0 : np_random_below(&random, level) % 9;
            uint64_t from = (level - 1 - back) * shape.width +
                            (edges == 1 ? i % shape.width : np_random_below(&random, shape.width));
            add_edge(builder, &random, (nearpath_id)from, vertex, top, seed % 3 == 0);
        }
    }
    finish_fixture(setting, seed, builder, 5 + np_random_below(&random, 55));
}

static void close_fixture(fixture *setting) {
    np_problem_release(&setting->problem, &setting->run);
    nearpath_query_free(setting->query);
    nearpath_graph_free(setting->graph);
}

static void check_shares(fixture *setting, double eps) {
    size_t count = setting->problem.edge_count;
    double *least = malloc(5 * count * sizeof *least);
    assert_non_null(least);
    double *most = least + count, *estimate = most + count;
    double *lower = estimate + count, *upper = lower + count;
    setting->run.options.eps = eps;
    assert_ok(np_exact_shares(&setting->problem, &setting->run, least, most));
    assert_ok(np_spectral_shares(&setting->problem, &setting->run, estimate, lower, upper));
    for (size_t e = 0; e < count; e++) {
        if (!(lower[e] <= most[e] && least[e] <= upper[e] && upper[e] - lower[e] <= 1.6 * eps &&
              lower[e] <= estimate[e] && estimate[e] <= upper[e])) {
            fail_msg("seed %" PRIu64 ": edge %zu has %.12g, not %.12g in [%.12g, %.12g]",
                     setting->seed, e, least[e], estimate[e], lower[e], upper[e]);
        }
    }
    free(least);
}

/* Small weights make the sandwich exact, which leaves the other terms nothing to hide behind. */
static void bounds_hold_and_are_tight(void **state) {
    (void)state;
    static const uint64_t tops[] = {3, 12, 40, 300};
    static const double precisions[] = {0.2, 0.05, 0.01, 1e-3, 1e-6};
    for (uint64_t seed = 0; seed < test_effort(200); seed++) {
        uint32_t levels = 3 + (uint32_t)(seed * 11 % (seed % 7 ? 17 : 71));
        fixture setting;
        open_fixture(&setting, seed,
                     (dag_shape){1 + (uint32_t)(seed / 4 % 3), levels, 0, levels, tops[seed % 4]});
        check_shares(&setting, precisions[seed % 5]);
        close_fixture(&setting);
    }
}

typedef long double complex precise;

static precise turned(np_length length, int64_t j, np_length period) {
    long double angle = 2 * acosl(-1) * (long double)(length * j % period) / (long double)period;
    return cosl(angle) + sinl(angle) * I;
}

static void add_term(const np_sandwich *sandwich, int64_t j, precise phi, long double sums[2]) {
    np_coefficient term = np_sandwich_coefficient(sandwich, j);
    sums[0] += (j ? 2 : 1) * (term.low_real * creall(phi) - term.imaginary * cimagl(phi));
    sums[1] += (j ? 2 : 1) * (term.high_real * creall(phi) - term.imaginary * cimagl(phi));
}

static void add_frequency(const np_tilted_dag *dag, const np_sandwich *sandwich, int64_t j,
                          long double (*sums)[2]) {
    const np_problem *problem = dag->problem;
    uint32_t last = problem->vertex_count - 1;
    precise *before = calloc(2 * (size_t)(last + 1) + problem->edge_count, sizeof *before);
    assert_non_null(before);
    precise *after = before + last + 1, *factor = after + last + 1;
    before[0] = 1;
    for (uint32_t vertex = 1; vertex <= last; vertex++) {
        for (uint32_t e = problem->first[vertex]; e < problem->first[vertex + 1]; e++) {
            factor[e] =
                dag->tilt->factor[e] * turned(-np_problem_weight(problem, 0, e), j, dag->period);
            before[vertex] += before[problem->tail[e]] * factor[e];
        }
    }
    after[last] = turned(problem->criteria[0].slack, j, dag->period);
    add_term(sandwich, j, before[last] * after[last], sums[problem->edge_count]);
    for (uint32_t vertex = last; vertex > 0; vertex--) {
        for (uint32_t e = problem->first[vertex]; e < problem->first[vertex + 1]; e++) {
            after[problem->tail[e]] += factor[e] * after[vertex];
            add_term(sandwich, j, before[problem->tail[e]] * factor[e] * after[vertex], sums[e]);
        }
    }
    free(before);
}

/* Returns the error that was claimed. */
static double check_sums(fixture *setting, const np_tilted_dag *dag, double tolerance) {
    size_t count = (size_t)dag->problem->edge_count + 1;
    np_sandwich sandwich = np_sandwich_make(5 / (double)dag->period, dag->period,
                                            20 + (int64_t)(setting->seed * 37 % 150));
    np_edge_sums *sums = malloc(count * sizeof *sums);
    long double(*truth)[2] = calloc(count, sizeof *truth);
    assert_true(sums && truth);
    double error = 0;
    assert_ok(np_sum_by_edge(dag, &sandwich, tolerance, &setting->run, sums, &error));
    for (int64_t j = 0; j < sandwich.terms; j++) {
        add_frequency(dag, &sandwich, j, truth);
    }
    for (size_t e = 0; e < count; e++) {
        if (!(fabsl(sums[e].low - truth[e][0]) <= error &&
              fabsl(sums[e].high - truth[e][1]) <= error)) {
            fail_msg("seed %" PRIu64 ": edge %zu is off by %Lg, not %g", setting->seed, e,
                     fabsl(sums[e].low - truth[e][0]), error);
        }
    }
    free(sums);
    free((void *)truth);
    return error;
}

/* Returns whether some frequency faded at the tolerance. */
static bool check_tilted_sums(fixture *setting, double rate, np_length period, double tolerance) {
    np_problem *problem = &setting->problem;
    np_run *run = &setting->run;
    np_tilt tilt;
    assert_ok(np_tilt_make(problem, &rate, run, &tilt));
    double *visits = malloc(problem->vertex_count * sizeof *visits);
    assert_non_null(visits);
    np_tilt_visits(problem, &tilt, visits);
    np_transform *transform;
    assert_ok(np_transform_new(problem, &tilt, &period, run, &transform));
    np_tilted_dag dag = {problem, &tilt, visits, transform, period};
    assert_true(check_sums(setting, &dag, 0) < 1e-8);
    bool faded = check_sums(setting, &dag, tolerance) > 1e-8;
    np_transform_free(transform, run);
    np_tilt_release(&tilt, run);
    free(visits);
    return faded;
}

static void sums_are_within_their_error(void **state) {
    (void)state;
    size_t faded = 0;
    for (uint64_t seed = 0; seed < test_effort(60); seed++) {
        uint32_t levels = 24 + (uint32_t)(seed * 5 % 17);
        dag_shape shape = {1 + (uint32_t)(seed / 2 % 2), levels, seed % 5 == 1 ? levels / 2 : 0,
                           seed % 5 == 2 ? levels / 2 : levels, seed % 7 < 3 ? 1000000 : 3};
        fixture setting;
        open_fixture(&setting, seed, shape);
        np_moments moments = {0};
        assert_ok(np_tilt_choose(&setting.problem, &setting.run, &moments));
        np_length period = 20 + (np_length)(moments.deviation * (double)(6 + seed % 11 * 4));
        faded += check_tilted_sums(&setting, moments.rate, period, seed % 2 ? 0.9 : 0.2);
        close_fixture(&setting);
    }
    assert_true(faded > 0);
}

/* One link of a chain has an edge of every length below the period. Their turns cancel at every
 * frequency above 0, but not among the paths through one of them. */
static void a_frequency_must_fade_from_both_ends(void **state) {
    (void)state;
    enum { LINKS = 160, PERIOD = 40 };
    for (nearpath_id wide = 1; wide <= LINKS; wide += 7) {
        nearpath_builder *builder;
        assert_ok(nearpath_builder_new(1, &builder, NULL));
        for (nearpath_id link = 0; link <= LINKS; link++) {
            nearpath_id vertex;
            assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
            for (int64_t length = 0; link > 0 && length < (link == wide ? PERIOD : 1); length++) {
                nearpath_number weight = nearpath_integer(length);
                assert_ok(nearpath_builder_edge(builder, link - 1, link, &weight, NULL, NULL));
            }
        }
        fixture setting;
        finish_fixture(&setting, wide, builder, 50);
        assert_false(check_tilted_sums(&setting, 1e-9, PERIOD, 1e-4));
        close_fixture(&setting);
    }
}

/* None or all of `most`, which is where a bound is tight. */
static double extreme(np_random *random, double most) {
    return np_random_below(random, 2) ? most : 0;
}

static void a_share_allows_for_each_margin_in_full(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(5000); seed++) {
        np_random random = np_random_stream(seed, 0);
        np_share_margins margin = {extreme(&random, 0.01), extreme(&random, 0.02),
                                   extreme(&random, 0.03), 1 + extreme(&random, 0.04)};
        double sums[2], masses[2];
        for (size_t i = 0; i < 2; i++) {
            sums[i] = 0.05 + 0.4 * np_random_unit(&random);
            masses[i] = sums[i] * (1 + extreme(&random, margin.uneven - 1)) -
                        extreme(&random, margin.aliased) + extreme(&random, margin.lost);
        }
        double own = sums[0] + extreme(&random, 2 * margin.error) - margin.error;
        double all = sums[0] + sums[1] + extreme(&random, 2 * margin.error) - margin.error;
        np_share_range range =
            np_share_bounds((np_edge_sums){own, own}, 1, (np_edge_sums){all, all}, margin);
        double share = masses[0] / (masses[0] + masses[1]);
        assert_true(range.low <= share + 1e-14 && share - 1e-14 <= range.high);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_hold_and_are_tight),
        cmocka_unit_test(sums_are_within_their_error),
        cmocka_unit_test(a_frequency_must_fade_from_both_ends),
        cmocka_unit_test(a_share_allows_for_each_margin_in_full),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
