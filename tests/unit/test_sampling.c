/* The sampling engine: its walks, its confidence bounds and its sampler. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/sampling/betting.h"
#include "support/direct.h"

/* Values of `size` with the given chance, else 0. Says whether the bounds ever missed the mean. */
static bool betting_misses(np_random *random, double chance, double size, double risk) {
    np_betting betting = {.risk = risk, .width = 0.2};
    double lower = 0;
    double upper = 1;
    bool missed = false;
    while (upper > 1.5 * lower) {
        np_sample_sums batch = {.count = 1 + floor(betting.total.count / 20)};
        double centre = np_betting_centre(&betting);
        for (int i = 0; i < batch.count; i++) {
            double value = np_random_unit(random) < chance ? size : 0;
            batch.sum += value;
            batch.squares += (value - centre) * (value - centre);
        }
        np_betting_add(&betting, batch);
        np_betting_bounds(&betting, &lower, &upper);
        missed |= lower > chance * size || upper < chance * size;
    }
    return missed;
}

/* At so large a risk, misses are common enough to count. That there are some shows that the bounds
 * are not far too wide. */
static void betting_covers_at_every_look(void **state) {
    (void)state;
    static const double chances[] = {0.02, 0.5, 0.97};
    np_random random = np_random_stream(1, 0);
    int trials = 1500;
    int all_misses = 0;
    for (int kind = 0; kind < 6; kind++) {
        int misses = 0;
        for (int trial = 0; trial < trials; trial++) {
            misses += betting_misses(&random, chances[kind / 2], kind % 2 ? 1 : 0.3, 0.2);
        }
        assert_true(misses < 0.2 * trials);
        all_misses += misses;
    }
    assert_true(all_misses > 0.01 * 6 * trials);
}

/* Returns the share of the cases whose interval misses the count. */
static double sample_cases(size_t cases, double confidence, double least_converged) {
    double tried = 0;
    double missed = 0;
    double converged = 0;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < cases; seed++) {
        test_case test;
        direct run;
        case_random(&test, seed, (case_shape){1 + seed % 4, 1000, true, seed % 3 == 0});
        if (direct_open(&run, &test)) {
            run.run.options.eps = 0.2;
            run.run.options.confidence = confidence;
            run.run.work_limit = 6e6;
            converged += direct_count(&run, np_sampling_count);
            case_count(&test, count);
            if (!direct_holds(&run, count)) {
                assert_int_equal(run.interval.guarantee, NEARPATH_PROBABILISTIC);
                missed++;
            }
            tried++;
        }
        direct_close(&run);
    }
    mpq_clear(count);
    print_message("%.0f of %.0f converged, %.0f missed\n", converged, tried, missed);
    assert_true(converged >= least_converged * tried);
    return missed / tried;
}

static void intervals_hold_the_count(void **state) {
    (void)state;
    assert_true(sample_cases(test_effort(700), 1 - 1e-9, 0.75) == 0);
    assert_true(sample_cases(400, 0.8, 0.75) < 0.2);
}

enum { MOST_PATHS = 300 };

typedef struct census {
    size_t count;
    uint64_t keys[MOST_PATHS];
    double masses[MOST_PATHS], seen[MOST_PATHS], total;
} census;

static void enrol(void *context, const case_path *path) {
    census *paths = context;
    if (path->qualifies) {
        for (size_t i = 0; i < path->edge_count; i++) {
            paths->keys[paths->count] = np_mix(paths->keys[paths->count] + path->edges[i] + 1);
        }
        paths->total += paths->masses[paths->count++] = mpq_get_d(path->mass);
    }
}

static void note_draw(census *paths, const np_problem *problem, const uint32_t *edges,
                      uint32_t count) {
    uint64_t key = 0;
    for (uint32_t i = 1; i + 1 < count; i++) {
        key = np_mix(key + problem->origin[edges[i]] + 1);
    }
    size_t place = 0;
    while (place < paths->count && paths->keys[place] != key) {
        place++;
    }
    assert_true(place < paths->count);
    paths->seen[place]++;
}

/* Adds the chi-square statistic, and its degrees of freedom. */
static void draw_paths(const direct *run, const np_sampler *sampler, census *paths, double *chi,
                       double *freedom) {
    np_random random = np_random_stream(run->run.options.seed, 0);
    double drawn = 0;
    for (int try = 0; try < 3000; try++) {
        uint32_t edges[CASE_MAX_VERTICES + 2];
        uint32_t count = sampler->draw(sampler, &random, edges);
        if (count > 0) {
            note_draw(paths, &run->problem, edges, count);
            drawn++;
        }
    }
    for (size_t i = 0; i < paths->count; i++) {
        double share = paths->masses[i] / paths->total;
        if (drawn * share > 5 && share < 0.9) {
            *chi += pow(paths->seen[i] - drawn * share, 2) / (drawn * share * (1 - share));
            ++*freedom;
        }
    }
}

static void draws_follow_the_masses(void **state) {
    (void)state;
    double chi = 0;
    double freedom = 0;
    for (uint64_t seed = 0; seed < test_effort(200); seed++) {
        test_case test;
        direct run;
        case_random(&test, seed, (case_shape){1 + seed % 3, MOST_PATHS, false, seed % 2});
        for (uint32_t i = 0; seed % 4 == 0 && i < test.edge_count; i++) {
            test.edges[i].mass_digits = 1 + i % 3;
        }
        census paths = {0};
        case_each_path(&test, enrol, &paths);
        np_sampler *sampler = NULL;
        if (direct_open(&run, &test) && paths.count > 0) {
            assert_ok(np_tilted_sampler(&run.problem, &run.run, &sampler));
            assert_non_null(sampler);
        }
        if (sampler) {
            draw_paths(&run, sampler, &paths, &chi, &freedom);
            sampler->release(sampler, &run.run);
        }
        direct_close(&run);
    }
    print_message("chi-square %.0f on %.0f degrees of freedom\n", chi, freedom);
    assert_true(freedom > 0 && fabs(chi - freedom) < 6 * sqrt(2 * freedom));
}

/* A chain of pairs of edges, with the weights (0, 0) and (w, other w). */
static void make_items(test_case *test, int64_t unit) {
    np_random random = np_random_stream(3, 0);
    *test = (test_case){3, 40, 78, 2, .min = {INT64_MIN, INT64_MIN}};
    for (uint32_t i = 0; i < test->edge_count; i++) {
        test->edges[i] = (case_edge){i / 2, i / 2 + 1, {0}, 1, 0};
        for (size_t weight = 0; weight < 2 && i % 2; weight++) {
            test->edges[i].weights[weight] = (int64_t)np_random_below(&random, (uint64_t)unit);
        }
    }
    test->max[0] = test->max[1] = 6 * unit;
}

typedef struct cluster {
    pthread_barrier_t barrier;
    double *values[2];
} cluster;

typedef struct member {
    cluster *all;
    direct run;
} member;

static bool sum_ranks(void *context, double *values, size_t count) {
    member *self = context;
    size_t rank = self->run.run.options.rank;
    self->all->values[rank] = values;
    pthread_barrier_wait(&self->all->barrier);
    for (size_t i = 0; rank == 0 && i < count; i++) {
        values[i] = self->all->values[1][i] += values[i];
    }
    pthread_barrier_wait(&self->all->barrier);
    return true;
}

static void *count_as_member(void *context) {
    direct *run = &((member *)context)->run;
    return np_sampling_count(&run->problem, &run->run, &run->interval) ? NULL : context;
}

static void threads_and_ranks_change_nothing(void **state) {
    (void)state;
    test_case test;
    make_items(&test, 1000000);
    cluster all;
    member members[3];
    pthread_t threads[3];
    pthread_barrier_init(&all.barrier, NULL, 2);
    for (size_t i = 0; i < 3; i++) {
        members[i].all = &all;
        assert_true(direct_open(&members[i].run, &test));
        np_options *options = &members[i].run.run.options;
        options->eps = 0.05;
        options->threads = i == 2 ? 3 : 1;
        options->ranks = i == 2 ? 1 : 2;
        options->rank = i % 2;
        options->sum = sum_ranks;
        options->sum_context = &members[i];
        assert_int_equal(pthread_create(&threads[i], NULL, count_as_member, &members[i]), 0);
    }
    for (size_t i = 0; i < 3; i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        assert_non_null(result);
        const np_interval *found = &members[i].run.interval;
        assert_int_equal(found->guarantee, NEARPATH_PROBABILISTIC);
        assert_int_equal(np_bound_compare(found->lower, members[0].run.interval.lower), 0);
        assert_int_equal(np_bound_compare(found->upper, members[0].run.interval.upper), 0);
    }
    for (size_t i = 0; i < 3; i++) {
        direct_close(&members[i].run);
    }
    pthread_barrier_destroy(&all.barrier);
}

/* No sum of three of the weights lies in the window, though a mixture of paths does. */
static void gives_up_when_nothing_is_accepted(void **state) {
    (void)state;
    static const int64_t weights[] = {0, 1, 11};
    test_case test = {1, 4, 9, 1, .min = {14}, .max = {20}};
    for (uint32_t i = 0; i < test.edge_count; i++) {
        test.edges[i] = (case_edge){i / 3, i / 3 + 1, {weights[i % 3]}, 1, -1};
    }
    direct run;
    assert_true(direct_open(&run, &test));
    assert_false(direct_count(&run, np_sampling_count));
    assert_true(run.interval.lower.mantissa == 0);
    assert_true(np_bound_to_double(run.interval.upper, NP_UP) < 1e-6);
    direct_close(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(betting_covers_at_every_look),
        cmocka_unit_test(intervals_hold_the_count),
        cmocka_unit_test(draws_follow_the_masses),
        cmocka_unit_test(threads_and_ranks_change_nothing),
        cmocka_unit_test(gives_up_when_nothing_is_accepted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
