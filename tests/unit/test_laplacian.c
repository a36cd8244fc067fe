/* Counts, shares and draws of trees and arborescences against a brute force. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/direct.h"
#include "support/multigraph.h"

#include "engines/laplacian/laplacian.h"

typedef struct fixture {
    multigraph graph;
    listed_tree *trees;
    size_t count;
} fixture;

static fixture *open_fixture(uint64_t seed, size_t criteria, uint32_t most_more) {
    fixture *self = calloc(1, sizeof *self);
    if (!self) {
        abort();
    }
    multigraph_start(&self->graph, seed, criteria);
    uint32_t vertices = 1 + (uint32_t)np_random_below(&self->graph.random, 6);
    uint32_t more = (uint32_t)np_random_below(&self->graph.random, most_more + 1);
    multigraph_grow(&self->graph, vertices, more, (weight_kind)(seed / 2 % WEIGHT_KINDS));
    self->trees = multigraph_list(&self->graph, &self->count);
    return self;
}

static void close_fixture(fixture *self) {
    assert_int_equal(self->graph.run.bytes_used, 0);
    free(self->trees);
    free(self);
}

/* The length of a random tree, more often a short one. */
static np_length some_length(fixture *self, size_t criterion) {
    double place = pow(np_random_unit(&self->graph.random), 2);
    return self->trees[(size_t)(place * (double)self->count)].lengths[criterion];
}

/* Of the qualifying trees that have all of these edges. */
static double qualifying_mass(const fixture *self, uint32_t edges, mpq_t exact) {
    mpq_t term;
    mpq_init(term);
    double sum = 0;
    for (const listed_tree *tree = self->trees; tree < self->trees + self->count; tree++) {
        if ((tree->edges & edges) == edges && tree_qualifies(&self->graph.problem, tree)) {
            sum += tree->mass;
            if (exact) {
                mpq_set_d(term, tree->mass);
                mpq_add(exact, exact, term);
            }
        }
    }
    mpq_clear(term);
    return sum;
}

static void assert_holds(const fixture *self, const np_interval *interval) {
    mpq_t count;
    mpq_init(count);
    (void)qualifying_mass(self, 0, count);
    if (compare_bound(interval->lower, 1, count) > 0 ||
        compare_bound(interval->upper, 1, count) < 0) {
        fail_msg("seed %llu: the count %g is outside the interval",
                 (unsigned long long)self->graph.run.options.seed, mpq_get_d(count));
    }
    mpq_clear(count);
}

static int by_value(const void *one, const void *other) {
    return (*(const np_length *)one > *(const np_length *)other) -
           (*(const np_length *)one < *(const np_length *)other);
}

static void curves_hold_the_count(void **state) {
    (void)state;
    enum { POINTS = 3 };
    size_t converged = 0;
    size_t cases = test_effort(200);
    for (uint64_t seed = 0; seed < cases; seed++) {
        fixture *self = open_fixture(seed, 1, 10);
        np_problem *problem = &self->graph.problem;
        np_length limits[POINTS];
        np_interval intervals[POINTS];
        for (size_t i = 0; i < POINTS; i++) {
            np_length limit = some_length(self, 0);
            limits[i] =
                np_length_min(limit + limit / 50 * (np_length)i, problem->criteria[0].longest);
            np_interval_init(&intervals[i]);
        }
        qsort(limits, POINTS, sizeof *limits, by_value);
        problem->criteria[0].slack = limits[POINTS - 1];
        self->graph.run.options.eps = seed % 3 ? 0.01 : 0.3;
        self->graph.run.work_limit = 3e7;
        nearpath_status status =
            np_laplacian_curve(problem, &self->graph.run, (np_curve){POINTS, limits, intervals});
        assert_true(status == NEARPATH_OK || status == NEARPATH_GAVE_UP);
        for (size_t i = 0; i < POINTS; i++) {
            problem->criteria[0].slack = limits[i];
            assert_holds(self, &intervals[i]);
            bool tight = np_interval_converged(&intervals[i], self->graph.run.options.eps);
            assert_true(tight || status);
            converged += tight;
            np_interval_clear(&intervals[i]);
        }
        close_fixture(self);
    }
    /* A tree exactly at a limit of many digits is a cluster that no frequencies resolve. */
    print_message("%zu of %zu points converged\n", converged, POINTS * cases);
    assert_true(converged > POINTS * cases * 2 / 3);
}

static void assert_shares_hold(const fixture *self, const double *lower, const double *upper,
                               double width) {
    double total = qualifying_mass(self, 0, NULL);
    for (uint32_t edge = 0; edge < self->graph.problem.edge_count; edge++) {
        double share = qualifying_mass(self, 1U << edge, NULL) / total;
        if (lower[edge] > share + 1e-13 || upper[edge] < share - 1e-13 ||
            upper[edge] - lower[edge] > width) {
            fail_msg("seed %llu: edge %u has the share %g, not %g to %g",
                     (unsigned long long)self->graph.run.options.seed, edge, share, lower[edge],
                     upper[edge]);
        }
    }
}

static void all_trees_and_their_shares_are_tight(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(200); seed++) {
        fixture *self = open_fixture(seed, 1, 10);
        np_interval total;
        np_interval_init(&total);
        assert_ok(np_laplacian_total(&self->graph.problem, &self->graph.run, &total));
        assert_holds(self, &total);
        assert_true(np_interval_converged(&total, 1e-11));
        np_interval_clear(&total);
        double lower[LISTED_EDGES];
        double upper[LISTED_EDGES];
        assert_ok(np_laplacian_shares(&self->graph.problem, &self->graph.run, lower, upper));
        assert_shares_hold(self, lower, upper, 1e-10);
        close_fixture(self);
    }
}

static void shares_under_a_limit_hold(void **state) {
    (void)state;
    size_t certified = 0;
    size_t cases = test_effort(150);
    for (uint64_t seed = 0; seed < cases; seed++) {
        fixture *self = open_fixture(seed, 1, 10);
        np_criterion *criterion = &self->graph.problem.criteria[0];
        np_length limit = some_length(self, 0);
        criterion->slack = np_length_min(limit + limit / 30, criterion->longest);
        double eps = self->graph.run.options.eps = seed % 3 ? 0.01 : 0.3;
        self->graph.run.work_limit = 5e7;
        double lower[LISTED_EDGES];
        double upper[LISTED_EDGES];
        nearpath_status status =
            np_laplacian_shares(&self->graph.problem, &self->graph.run, lower, upper);
        assert_true(status == NEARPATH_OK || status == NEARPATH_GAVE_UP);
        if (!status) {
            assert_shares_hold(self, lower, upper, eps);
            certified++;
        }
        close_fixture(self);
    }
    print_message("%zu of %zu certified\n", certified, cases);
    assert_true(certified > cases * 2 / 3);
}

/* Limits around one tree, so that some tree qualifies. */
static void place_limits(fixture *self, bool floors) {
    const listed_tree *inside = &self->trees[np_random_below(&self->graph.random, self->count)];
    for (size_t i = 0; i < self->graph.problem.criterion_count; i++) {
        np_criterion *criterion = &self->graph.problem.criteria[i];
        criterion->slack = np_length_max(inside->lengths[i], some_length(self, i));
        criterion->floor = floors ? np_length_min(inside->lengths[i], some_length(self, i)) : 0;
    }
}

static void sampled_counts_hold(void **state) {
    (void)state;
    size_t converged = 0;
    size_t cases = test_effort(60);
    for (uint64_t seed = 0; seed < cases; seed++) {
        fixture *self = open_fixture(seed, 1 + seed % 3, 8);
        place_limits(self, seed % 7 < 3);
        self->graph.run.options.eps = 0.1;
        self->graph.run.options.confidence = 1 - 1e-7;
        self->graph.run.work_limit = 1e8;
        np_interval interval;
        np_interval_init(&interval);
        nearpath_status status =
            np_laplacian_sampling_count(&self->graph.problem, &self->graph.run, &interval);
        assert_int_equal(status,
                         np_interval_converged(&interval, 0.1) ? NEARPATH_OK : NEARPATH_GAVE_UP);
        assert_holds(self, &interval);
        converged += status == NEARPATH_OK;
        np_interval_clear(&interval);
        close_fixture(self);
    }
    print_message("%zu of %zu converged\n", converged, cases);
    assert_true(converged > cases * 2 / 3);
}

static size_t find_tree(const fixture *self, const uint32_t *edges, uint32_t count) {
    uint32_t set = 0;
    for (uint32_t i = 0; i < count; i++) {
        set |= 1U << edges[i];
    }
    size_t index = 0;
    while (index < self->count && self->trees[index].edges != set) {
        index++;
    }
    assert_true(edges[0] == 0 && index < self->count);
    assert_true(tree_qualifies(&self->graph.problem, &self->trees[index]));
    return index;
}

/* Adds to Pearson's statistic and its degrees of freedom, over the trees that are not rare. */
static void tally_draws(fixture *self, const np_sampler *sampler, double *statistic,
                        double *freedom) {
    double *seen = calloc(self->count, sizeof *seen);
    if (!seen) {
        abort();
    }
    double kept = 0;
    for (int try = 0; try < 20000; try++) {
        uint32_t edges[LISTED_EDGES];
        uint32_t count = sampler->draw(sampler, &self->graph.random, edges);
        if (count) {
            seen[find_tree(self, edges, count)]++;
            kept++;
        }
    }
    double total = qualifying_mass(self, 0, NULL);
    for (size_t i = 0; i < self->count; i++) {
        double share = self->trees[i].mass / total;
        if (tree_qualifies(&self->graph.problem, &self->trees[i]) && kept * share > 5 &&
            share < 0.9) {
            double square = pow(seen[i] - kept * share, 2) / (kept * share * (1 - share));
            assert_true(square < 60);
            *statistic += square;
            ++*freedom;
        }
    }
    free(seen);
}

static void draws_follow_the_masses(void **state) {
    (void)state;
    double statistic = 0;
    double freedom = 0;
    for (uint64_t seed = 0; seed < test_effort(60); seed++) {
        fixture *self = open_fixture(seed, 1 + seed % 3 / 2, 8);
        if (seed % 7 > 1) {
            place_limits(self, seed % 7 > 4);
        }
        np_sampler *sampler;
        assert_ok(np_laplacian_sampler(&self->graph.problem, &self->graph.run, &sampler));
        assert_non_null(sampler);
        tally_draws(self, sampler, &statistic, &freedom);
        sampler->release(sampler, &self->graph.run);
        close_fixture(self);
    }
    print_message("chi-square %.0f on %.0f\n", statistic, freedom);
    assert_true(freedom > 0 && statistic < freedom + 7 * sqrt(2 * freedom));
}

enum { BLOCKS = 80, LONGEST = 1 << 16 };

/* Blocks that share single vertices are independent, so their lengths convolve. Only lengths up to
 * `most` are kept. */
static void chain_blocks(multigraph *chain, uint64_t seed, size_t most, long double *masses) {
    fixture *block = calloc(1, sizeof *block);
    long double *next = calloc(most + 1, sizeof *next);
    if (!block || !next) {
        abort();
    }
    multigraph_start(chain, seed, 1);
    np_problem *problem = &chain->problem;
    problem->criteria[0].base = chain->weights[0][0];
    masses[0] = chain->mass[0];
    for (size_t i = 0; i < BLOCKS; i++) {
        multigraph_start(&block->graph, seed, 1);
        block->graph.random = chain->random;
        multigraph_grow(chain, 3, 3, SMALL_WEIGHTS);
        multigraph_grow(&block->graph, 3, 3, SMALL_WEIGHTS);
        listed_tree *trees = multigraph_list(&block->graph, &block->count);
        problem->criteria[0].base += block->graph.problem.criteria[0].base - chain->weights[0][0];
        memset(next, 0, (most + 1) * sizeof *next);
        for (const listed_tree *tree = trees; tree < trees + block->count; tree++) {
            for (size_t length = (size_t)tree->lengths[0]; length <= most; length++) {
                next[length] +=
                    masses[length - (size_t)tree->lengths[0]] * tree->mass / chain->mass[0];
            }
        }
        memcpy(masses, next, (most + 1) * sizeof *next);
        free(trees);
    }
    problem->criteria[0].longest = LONGEST;
    problem->criteria[0].slack = (np_length)most;
    free(next);
    free(block);
}

static np_interval count_within(multigraph *graph, int threads) {
    np_interval interval;
    np_interval_init(&interval);
    graph->run.options.threads = threads;
    np_curve curve = {1, &graph->problem.criteria[0].slack, &interval};
    assert_ok(np_laplacian_curve(&graph->problem, &graph->run, curve));
    assert_true(np_interval_converged(&interval, graph->run.options.eps));
    return interval;
}

static void long_chains_converge_to_their_convolution(void **state) {
    (void)state;
    static multigraph chain;
    for (uint64_t seed = 0; seed < test_effort(16); seed++) {
        size_t most = 150 << seed / 2 % 6;
        long double *masses = calloc(most + 1, sizeof *masses);
        if (!masses) {
            abort();
        }
        chain_blocks(&chain, seed, most, masses);
        long double count = 0;
        for (size_t length = 0; length <= most; length++) {
            count += masses[length];
        }
        free(masses);
        chain.run.options.eps = seed % 3 ? 0.01 : 1e-5;
        np_interval alone = count_within(&chain, 1);
        np_interval shared = count_within(&chain, 3);
        assert_true(np_bound_log(alone.lower) <= logl(count) + 1e-11);
        assert_true(np_bound_log(alone.upper) >= logl(count) - 1e-11);
        assert_int_equal(np_bound_compare(alone.lower, shared.lower), 0);
        assert_int_equal(np_bound_compare(alone.upper, shared.upper), 0);
        double estimate;
        double slope;
        assert_ok(np_laplacian_estimate(&chain.problem, &chain.run, &estimate, &slope));
        assert_true(fabsl(estimate - logl(count)) < 1 && slope > 0);
        np_interval_clear(&alone);
        np_interval_clear(&shared);
    }
}

static void a_graph_in_pieces_has_no_tree(void **state) {
    (void)state;
    static multigraph graph;
    for (uint64_t seed = 0; seed < 2; seed++) {
        multigraph_start(&graph, seed, 1);
        multigraph_grow(&graph, 2, 2, SMALL_WEIGHTS);
        graph.problem.vertex_count += 2;
        multigraph_join(&graph, 4, 5, SMALL_WEIGHTS);
        multigraph_join(&graph, 5, 4, SMALL_WEIGHTS);
        np_length slack = graph.problem.criteria[0].slack = graph.problem.criteria[0].longest = 999;
        np_interval counts[3];
        for (size_t i = 0; i < 3; i++) {
            np_interval_init(&counts[i]);
        }
        assert_ok(np_laplacian_total(&graph.problem, &graph.run, &counts[0]));
        assert_ok(
            np_laplacian_curve(&graph.problem, &graph.run, (np_curve){1, &slack, &counts[1]}));
        assert_ok(np_laplacian_sampling_count(&graph.problem, &graph.run, &counts[2]));
        for (size_t i = 0; i < 3; i++) {
            assert_true(counts[i].upper.mantissa == 0);
            np_interval_clear(&counts[i]);
        }
        np_sampler *sampler;
        assert_ok(np_laplacian_sampler(&graph.problem, &graph.run, &sampler));
        assert_null(sampler);
        assert_int_equal(graph.run.bytes_used, 0);
    }
}

static void too_much_fill_is_refused_before_any_elimination(void **state) {
    (void)state;
    static multigraph graph;
    multigraph_start(&graph, 0, 1);
    multigraph_grow(&graph, 1000, 3000, SMALL_WEIGHTS);
    static nearpath_error error;
    graph.run.error = &error;
    graph.run.options.bytes = 500000;
    np_interval total;
    np_interval_init(&total);
    assert_int_equal(np_laplacian_total(&graph.problem, &graph.run, &total), NEARPATH_MEMORY_LIMIT);
    assert_non_null(strstr(error.message, "fills in a block of"));
    assert_true(graph.run.work == 0);
    assert_int_equal(graph.run.bytes_used, 0);
    np_interval_clear(&total);
}

static nearpath_status call_engine(multigraph *graph, size_t which) {
    const np_problem *problem = &graph->problem;
    np_interval interval;
    np_interval_init(&interval);
    double lower[LISTED_EDGES];
    double upper[LISTED_EDGES];
    np_sampler *sampler = NULL;
    np_curve curve = {1, &problem->criteria[0].slack, &interval};
    nearpath_status status = which == 0   ? np_laplacian_curve(problem, &graph->run, curve)
                             : which == 1 ? np_laplacian_shares(problem, &graph->run, lower, upper)
                             : which == 2
                                 ? np_laplacian_total_shares(problem, &graph->run, lower, upper)
                                 : np_laplacian_sampler(problem, &graph->run, &sampler);
    if (sampler) {
        sampler->release(sampler, &graph->run);
    }
    np_interval_clear(&interval);
    return status;
}

static void every_memory_limit_ends_cleanly(void **state) {
    (void)state;
    for (size_t which = 0; which < 8; which++) {
        fixture *self = open_fixture(2 + which / 4, 1, 10);
        self->graph.problem.criteria[0].slack = self->graph.problem.criteria[0].longest / 2;
        nearpath_status status = NEARPATH_MEMORY_LIMIT;
        for (size_t bytes = 0; status == NEARPATH_MEMORY_LIMIT; bytes += 64 + bytes / 32) {
            self->graph.run.options.bytes = bytes;
            status = call_engine(&self->graph, which % 4);
            assert_int_equal(self->graph.run.bytes_used, 0);
        }
        assert_ok(status);
        close_fixture(self);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curves_hold_the_count),
        cmocka_unit_test(all_trees_and_their_shares_are_tight),
        cmocka_unit_test(shares_under_a_limit_hold),
        cmocka_unit_test(sampled_counts_hold),
        cmocka_unit_test(draws_follow_the_masses),
        cmocka_unit_test(long_chains_converge_to_their_convolution),
        cmocka_unit_test(a_graph_in_pieces_has_no_tree),
        cmocka_unit_test(too_much_fill_is_refused_before_any_elimination),
        cmocka_unit_test(every_memory_limit_ends_cleanly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
