/* The parts of the routes for simple paths that small random graphs do not reach by themselves. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "graph/question.h"
#include "planning/curve.h"
#include "structures/simple_paths/estimator.h"
#include "structures/simple_paths/listing.h"
#include "structures/simple_paths/reduction.h"
#include "structures/simple_paths/search.h"
#include "support/cyclic.h"
#include "support/direct.h"

typedef struct opened {
    nearpath_query *query;
    np_run run;
    np_problem problem;
    np_corridor corridor;
    size_t bytes;
} opened;

/* False if no walk is within the limits. Close it anyway. */
static bool open_corridor(opened *self, const cyclic_case *test) {
    *self = (opened){.query = cyclic_query(test, NEARPATH_METHOD_AUTO, true)};
    np_query_start(self->query, &self->run, NULL);
    self->bytes = self->run.bytes_used;
    assert_ok(np_normalise(self->query, NP_BEST_FIRST, &self->run, &self->problem, NULL));
    if (self->problem.vertex_count > 0) {
        assert_ok(np_corridor_make(&self->problem, &self->run, &self->corridor));
    }
    return self->corridor.node_count > 0;
}

static void close_corridor(opened *self) {
    np_corridor_release(&self->corridor, &self->run);
    np_problem_release(&self->problem, &self->run);
    assert_int_equal(self->run.bytes_used, self->bytes);
    nearpath_query_free(self->query);
}

static size_t qualifying(const cyclic_case *test) {
    size_t count = 0;
    for (size_t i = 0; i < test->path_count; i++) {
        count += test->paths[i].qualifies;
    }
    return count;
}

/* The planner would list most of these cases from a diagram. */
static void sidetracks_list_under_any_conditions(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(1000); seed++) {
        cyclic_case test;
        opened own;
        cyclic_random(&test, seed, 1 + seed % CYCLIC_WEIGHTS);
        if (open_corridor(&own, &test) && own.corridor.excess[0].cuts) {
            np_ranking *ranking;
            np_route route;
            np_length before = 0;
            size_t count = 0;
            assert_ok(np_rank_simple_paths(&own.corridor, &own.run, &ranking));
            for (; !ranking->next(ranking, &own.run, &route) && route.count > 0; count++) {
                assert_true(np_route_length(&own.problem, 0, route) >= before);
                before = np_route_length(&own.problem, 0, route);
            }
            assert_int_equal(count, qualifying(&test));
            np_ranking_free(ranking, &own.run);
        }
        close_corridor(&own);
        cyclic_clear(&test);
    }
}

/* The first tables remember little, and the planner would not stop at them. */
static void check_tables(opened *own, const mpq_t count) {
    np_walk_memory memory = {0};
    np_refinement refinement = {.corridor = &own->corridor, .memory = &memory};
    own->run.options.eps = 0.1;
    for (int round = 0; round < 3 && !refinement.finished; round++) {
        np_walk_goal goal = np_count_goal(&own->run, 1e-10);
        double budget = refinement.work + refinement.round_work + 1;
        assert_ok(
            np_refine(&refinement, (np_walk_goal){.draws = 1e12}, budget, INFINITY, &own->run));
        assert_non_null(refinement.table.entries);
        assert_true(compare_bound(np_walk_table_upper(&refinement.table), 1, count) >= 0);
        np_interval interval;
        np_interval_init(&interval);
        if (refinement.table.total.mantissa > 0) {
            assert_ok(np_count_by_walks(&refinement, goal, 1e6, &own->run,
                                        (np_curve){1, NULL, &interval}));
        }
        assert_true(compare_bound(interval.lower, 1, count) <= 0);
        assert_true(isinf(interval.upper.mantissa) || compare_bound(interval.upper, 1, count) >= 0);
        np_interval_clear(&interval);
    }
    np_refinement_release(&refinement, &own->run);
    np_walk_memory_release(&memory, &own->run);
}

static void every_table_bounds_the_count(void **state) {
    (void)state;
    mpq_t count;
    mpq_init(count);
    for (uint64_t seed = 0; seed < test_effort(200); seed++) {
        cyclic_case test;
        opened own;
        if (seed % 50 == 0) {
            cyclic_grid(&test, 5, 1 + seed / 50 % 2, 1 + seed * seed, seed % 3, 0.2);
        } else {
            cyclic_random(&test, seed, 1 + seed % CYCLIC_WEIGHTS);
        }
        cyclic_count(&test, NULL, count);
        if (open_corridor(&own, &test)) {
            check_tables(&own, count);
        }
        close_corridor(&own);
        cyclic_clear(&test);
    }
    mpq_clear(count);
}

static void a_short_search_finishes_the_tight_limits(void **state) {
    (void)state;
    enum { POINTS = 16 };
    cyclic_case test;
    opened own;
    cyclic_grid(&test, 5, 1, 1000, true, 1);
    assert_true(open_corridor(&own, &test));
    const np_criterion *criterion = &own.problem.criteria[0];
    np_length limits[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        limits[i] = np_length_part(criterion->slack, i + 1, POINTS);
    }
    np_curve curve = {POINTS, limits, np_intervals_new(&own.run, POINTS)};
    own.run.work_limit = own.run.work + 2e6;
    assert_int_equal(np_search_curve(&own.corridor, &own.run, curve), NEARPATH_GAVE_UP);
    assert_int_equal(curve.intervals[0].guarantee, NEARPATH_EXACT);
    assert_true(isinf(curve.intervals[POINTS - 1].upper.mantissa));
    mpq_t count;
    mpq_init(count);
    for (size_t i = 0; i < POINTS; i++) {
        cyclic_count(&test, &(int64_t){(int64_t)(criterion->offset + limits[i])}, count);
        const np_interval *interval = &curve.intervals[i];
        assert_true(interval->lower.mantissa > 0 && compare_bound(interval->lower, 1, count) <= 0);
        assert_true(isinf(interval->upper.mantissa) ||
                    compare_bound(interval->upper, 1, count) >= 0);
    }
    mpq_clear(count);
    np_intervals_free(&own.run, curve.intervals, POINTS);
    close_corridor(&own);
    cyclic_clear(&test);
}

/* The statistic has a mean of its degrees of freedom, and twice that variance. */
static void assert_fair(cyclic_case *test, nearpath_method method) {
    size_t draws = 40 * qualifying(test);
    nearpath_query *query = cyclic_query(test, method, true);
    nearpath_paths *paths;
    assert_ok(nearpath_sample(query, &paths, NULL));
    for (size_t i = 0; i < draws; i++) {
        const nearpath_path *path;
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        cyclic_find(test, path)->seen++;
    }
    double mass = 0;
    for (size_t i = 0; i < test->path_count; i++) {
        mass += test->paths[i].qualifies ? test->paths[i].mass : 0;
    }
    double statistic = 0;
    for (size_t i = 0; i < test->path_count; i++) {
        cyclic_path *path = &test->paths[i];
        double expected = (double)draws * path->mass / mass;
        statistic += path->qualifies ? pow((double)path->seen - expected, 2) / expected : 0;
        path->seen = 0;
    }
    double freedom = (double)qualifying(test) - 1;
    assert_true(freedom > 50 && fabs(statistic - freedom) < 6 * sqrt(2 * freedom));
    nearpath_paths_free(paths);
    nearpath_query_free(query);
}

/* By the table, from a list of all paths, and from the diagram, which alone serves `longest`. */
static void every_sampler_is_fair(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 4 * test_effort(1); seed++) {
        cyclic_case test;
        cyclic_grid(&test, 5, 1 + seed % 2, seed % 4 ? 100000 + seed : 3, seed / 2 % 2,
                    seed % 2 ? 0.12 : 0.06);
        assert_fair(&test, NEARPATH_METHOD_SAMPLING);
        assert_fair(&test, NEARPATH_METHOD_EXACT);
        test.longest = true;
        assert_fair(&test, NEARPATH_METHOD_AUTO);
        cyclic_clear(&test);
    }
}

typedef struct cluster {
    pthread_barrier_t barrier;
    double *values[2];
} cluster;

typedef struct member {
    cluster *all;
    size_t rank;
    nearpath_query *query;
    nearpath_count_answer *answer;
} member;

static bool sum_ranks(void *context, double *values, size_t count) {
    member *self = context;
    self->all->values[self->rank] = values;
    pthread_barrier_wait(&self->all->barrier);
    for (size_t i = 0; self->rank == 0 && i < count; i++) {
        values[i] = self->all->values[1][i] += values[i];
    }
    pthread_barrier_wait(&self->all->barrier);
    return true;
}

static void *count_as_member(void *context) {
    member *self = context;
    return nearpath_count(self->query, &self->answer, NULL) ? NULL : context;
}

/* Two ranks of one cluster, and then one process with one thread and one with two. */
static void threads_and_ranks_change_nothing(void **state) {
    (void)state;
    enum { MEMBERS = 4 };
    cyclic_case test;
    cyclic_grid(&test, 5, 1, 1000000, false, 0.3);
    cluster all;
    member members[MEMBERS];
    pthread_t threads[MEMBERS];
    pthread_barrier_init(&all.barrier, NULL, 2);
    for (size_t i = 0; i < MEMBERS; i++) {
        nearpath_query *query = cyclic_query(&test, NEARPATH_METHOD_SAMPLING, true);
        members[i] = (member){&all, i, query, NULL};
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.05, NULL));
        assert_ok(i < 2 ? nearpath_query_cluster(query, i, 2, sum_ranks, &members[i], NULL)
                        : nearpath_query_set(query, NEARPATH_THREADS, (double)i - 1, NULL));
        assert_int_equal(pthread_create(&threads[i], NULL, count_as_member, &members[i]), 0);
    }
    for (size_t i = 0; i < MEMBERS; i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        assert_non_null(result);
        const nearpath_interval *count = members[i].answer->count;
        assert_true(count->converged && count->guarantee == NEARPATH_PROBABILISTIC);
        assert_true(count->log10_lower == members[0].answer->count->log10_lower);
        assert_true(count->log10_upper == members[0].answer->count->log10_upper);
    }
    for (size_t i = 0; i < MEMBERS; i++) {
        nearpath_count_free(members[i].answer);
        nearpath_query_free(members[i].query);
    }
    pthread_barrier_destroy(&all.barrier);
    cyclic_clear(&test);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sidetracks_list_under_any_conditions),
        cmocka_unit_test(every_table_bounds_the_count),
        cmocka_unit_test(a_short_search_finishes_the_tight_limits),
        cmocka_unit_test(every_sampler_is_fair),
        cmocka_unit_test(threads_and_ranks_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
