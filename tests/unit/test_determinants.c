/* Each error term of the determinants against an elimination in MPFR. */
#include <math.h>
#include <stdlib.h>

#include "support/multigraph.h"
#include "support/star_mesh.h"

#include "engines/laplacian/trees.h"

/* A circuit that is tilted and compiled. */
typedef struct fixture {
    multigraph graph;
    np_trees trees;
    np_partition partition;
    np_stars stars;
    np_wide determinant;
    question asked; /* at frequency 0 */
} fixture;

static fixture *new_fixture(void) {
    fixture *self = calloc(1, sizeof *self);
    if (!self) {
        abort();
    }
    return self;
}

static void compile_fixture(fixture *self, double rate, double budget, np_length period) {
    np_generating *function = &self->trees.base;
    np_circuit *circuit = &self->trees.circuit;
    assert_ok(np_trees_make(&self->graph.problem, &self->graph.run, &self->trees));
    /* Any base will do, and a small one keeps the partition function within MPFR's exponents. */
    circuit->weights[0].base = self->graph.problem.criteria[0].slack / 3;
    assert_ok(function->tilt(function, &rate, budget, &self->partition));
    assert_ok(function->compile(function, &period));
    assert_ok(np_stars_make(&circuit->plan, circuit->conductances, true, function->run,
                            &self->stars, &self->determinant));
    self->asked = (question){.circuit = circuit, .period = period};
}

/* Some graphs have fronts wider than a block of columns, and some tilts span thousands of octaves.
 * With tied weights, a slight tilt and a short period, pivots all but vanish. */
static fixture *open_fixture(uint64_t seed, double budget) {
    fixture *self = new_fixture();
    np_random *random = &self->graph.random;
    multigraph_start(&self->graph, seed, 1);
    weight_kind kind = (weight_kind)(seed / 2 % WEIGHT_KINDS);
    uint32_t vertices = seed % 37 / 2 == 2 ? 72 : 2 + (uint32_t)np_random_below(random, 16);
    multigraph_grow(&self->graph, vertices,
                    vertices * (vertices > 50 ? 30 : 1 + (uint32_t)(seed % 3)), kind);
    np_length scale = kind == TIED_WEIGHTS     ? 2
                      : kind == FINE_WEIGHTS   ? 1000000000
                      : kind == SCALED_WEIGHTS ? 100000000000000
                                               : 200;
    self->graph.problem.criteria[0].slack = scale;
    static const double steepness[] = {1e-9, 1e-5, 1, 10, 40, 3000};
    double rate = steepness[np_random_below(random, kind == TIED_WEIGHTS ? 3 : 6)] /
                  np_length_to_double(scale);
    np_length period = kind == TIED_WEIGHTS ? 2 + (np_length)(seed % 3) : scale * 7 + 3;
    compile_fixture(self, rate, budget, period);
    return self;
}

static void close_fixture(fixture *self) {
    np_stars_release(&self->stars, &self->graph.run);
    np_trees_release(&self->trees);
    assert_int_equal(self->graph.run.bytes_used, 0);
    free(self);
    mpfr_free_cache();
}

static int compare_to_bound(const mpfr_t value, np_bound bound) {
    MPFR_DECL_INIT(other, PRECISE_BITS);
    precise_wide(other, bound.mantissa, bound.exponent);
    return mpfr_cmp(value, other);
}

static void the_partition_function_is_within_its_bounds(void **state) {
    (void)state;
    size_t pruned = 0;
    for (uint64_t seed = 0; seed < test_effort(100); seed++) {
        fixture *self = open_fixture(seed, seed % 3 ? 0.1 : 0);
        const np_circuit *circuit = &self->trees.circuit;
        double error = circuit->plan.real_error;
        assert_true(precise_distance(self->asked, self->determinant, 1, 0) <= error &&
                    error < 1e-9);
        precise sum;
        self->asked.exact_tilt = true;
        precise_determinant(&self->asked, &sum);
        MPFR_DECL_INIT(power, PRECISE_BITS);
        precise_power(power, circuit,
                      circuit->problem->criteria[0].slack + circuit->weights[0].base);
        mpfr_mul(sum.real, sum.real, power, MPFR_RNDN);
        np_bound least = np_bound_scale(self->partition.lower, 1 - error, NP_DOWN);
        assert_true(compare_to_bound(sum.real, least) >= 0);
        assert_true(compare_to_bound(sum.real, self->partition.chernoff) <= 0);
        assert_true(
            compare_to_bound(sum.real, np_bound_scale(self->partition.chernoff, 0.9, NP_UP)) > 0);
        pruned += circuit->plan.branch_count < circuit->problem->edge_count;
        precise_clear(&sum);
        close_fixture(self);
    }
    assert_true(pruned > 0);
}

static void every_frequency_is_within_its_radius(void **state) {
    (void)state;
    size_t dismissed = 0;
    size_t tight = 0;
    size_t checked = 0;
    double worst = 0;
    for (uint64_t seed = 0; seed < test_effort(100); seed++) {
        fixture *self = open_fixture(seed, 0);
        /* Far out, the error of the stored turns shows. */
        np_length period = self->asked.period;
        int64_t far = seed % 3 ? (int64_t)(((np_length)1 << 62) / period * period) : 1000000000000;
        np_block blocks[] = {{0, 0, 11, 0}, {77, 0, 9, 0.7}, {far, 0, 3, seed % 2 ? 0 : 0.9}};
        np_phasors found[3];
        assert_ok(np_trees_evaluate(&self->trees.base, blocks, 3, found));
        for (size_t k = 0; k < 3; k++) {
            uint32_t i = (uint32_t)np_random_below(&self->graph.random, blocks[k].count);
            self->asked.frequency = blocks[k].first + i;
            double error = precise_distance(self->asked, self->determinant, found[k].real[i],
                                            found[k].imaginary[i]);
            assert_true(error <= found[k].radius[i]);
            bool computed = found[k].real[i] != 0 || found[k].imaginary[i] != 0;
            dismissed += !computed && found[k].radius[i] < 0.7;
            tight += k == 0 && found[k].radius[i] < 1e-7;
            checked += k == 0;
            worst = computed ? fmax(worst, error / found[k].radius[i]) : worst;
        }
        close_fixture(self);
    }
    print_message("%zu dismissed, %zu of %zu tight, worst error %.2g of its radius\n", dismissed,
                  tight, checked, worst);
    assert_true(dismissed > 0 && tight > checked * 3 / 4 && worst > 0);
}

static uint32_t some_edge(fixture *self) {
    return 1 + (uint32_t)np_random_below(&self->graph.random, self->graph.problem.edge_count - 1);
}

static double real_share(const fixture *self, uint32_t edge) {
    static double shares[MULTIGRAPH_EDGES];
    const np_circuit *circuit = &self->trees.circuit;
    shares[edge] = 0;
    np_edge_shares(&circuit->plan, &self->stars, circuit->conductances, shares);
    return shares[edge];
}

/* The sum over the trees with none of these edges, over the computed determinant. */
static void find_without(const fixture *self, uint32_t one, uint32_t other, precise *sum) {
    question asked = self->asked;
    asked.without[0] = one;
    asked.without[1] = other;
    precise_determinant(&asked, sum);
    MPFR_DECL_INIT(unit, PRECISE_BITS);
    precise_wide(unit, self->determinant.mantissa, self->determinant.exponent);
    mpfr_div(sum->real, sum->real, unit, MPFR_RNDN);
    mpfr_div(sum->imaginary, sum->imaginary, unit, MPFR_RNDN);
}

/* The probability that a tilted tree has neither edge. */
static double chance_without(const fixture *self, uint32_t one, uint32_t other) {
    precise sum;
    find_without(self, one, other, &sum);
    double chance = mpfr_get_d(sum.real, MPFR_RNDN);
    precise_clear(&sum);
    return chance;
}

/* In a spanning tree, a coupling is minus the covariance of its two edges. */
static void shares_and_couplings_are_within_their_bounds(void **state) {
    (void)state;
    double found = 0;
    double exact = 0;
    for (uint64_t seed = 6; seed < 6 + test_effort(70); seed++) {
        fixture *self = open_fixture(seed, 0);
        const np_pairs *pairs = &self->trees.pairs;
        uint32_t edge = some_edge(self);
        double whole = chance_without(self, 0, 0);
        double error = np_share_error(&self->trees.circuit.plan);
        assert_true(fabs(1 - chance_without(self, edge, 0) / whole - real_share(self, edge)) <=
                    error);
        assert_true(error < 1e-7);
        if (pairs->count > 0 && self->graph.problem.structure == NEARPATH_TREES) {
            np_pair pair = pairs->items[np_random_below(&self->graph.random, pairs->count)];
            double square =
                chance_without(self, pair.edges[0], 0) * chance_without(self, pair.edges[1], 0) -
                chance_without(self, pair.edges[0], pair.edges[1]) * whole;
            assert_true(pair.coupling <= square);
            found += pair.coupling;
            exact += square;
        }
        close_fixture(self);
    }
    assert_true(found > 0.99 * exact);
}

/* Returns the error of one edge's part of phi, over its radius. */
static double weigh_edge(fixture *self, np_elimination *pass, uint32_t edge) {
    np_eliminator kernel = np_eliminator_for(pass->run);
    size_t lane = kernel.lanes - 1;
    pass->frequencies[lane] = (uint64_t)self->asked.frequency;
    kernel.forward(pass);
    kernel.reverse(pass);
    double radius = np_trees_edge_radius(pass, lane);
    np_ball phi = np_trees_value(&self->trees, pass, lane);
    np_lane_factors factors[2] = {0};
    factors[0].real[lane] = phi.real;
    factors[0].imaginary[lane] = factors[1].real[lane] = phi.imaginary;
    factors[1].imaginary[lane] = -phi.real;
    static double sums[2 * MULTIGRAPH_EDGES];
    sums[(size_t)2 * edge] = sums[(size_t)2 * edge + 1] = 0;
    kernel.weigh(pass, factors, sums);
    precise all;
    precise rest;
    find_without(self, 0, 0, &all);
    find_without(self, edge, 0, &rest);
    mpfr_sub(all.real, all.real, rest.real, MPFR_RNDN);
    mpfr_sub(all.imaginary, all.imaginary, rest.imaginary, MPFR_RNDN);
    double real = mpfr_get_d(all.real, MPFR_RNDN);
    double imaginary = mpfr_get_d(all.imaginary, MPFR_RNDN);
    precise_clear(&all);
    precise_clear(&rest);
    np_phasors bound;
    assert_ok(
        np_trees_dismiss(&self->trees, &(np_block){self->asked.frequency, 0, 1, 0}, 1, &bound));
    assert_true(hypot(real, imaginary) <= NP_EDGE_FACTOR * bound.radius[0]);
    return hypot(real - sums[(size_t)2 * edge], imaginary - sums[(size_t)2 * edge + 1]) / radius;
}

static double check_edge(fixture *self, uint32_t edge) {
    np_run *run = &self->graph.run;
    np_stars stars;
    np_elimination pass = {.plan = &self->trees.circuit.plan,
                           .run = run,
                           .conductances = self->trees.circuit.conductances,
                           .stars = &stars,
                           .turns = self->trees.turns};
    size_t lanes = np_eliminator_for(run).lanes;
    assert_true(np_stars_allocate(pass.plan, lanes, run, &stars));
    assert_true(np_workspace_make(pass.plan, lanes, run, &pass.space));
    double part = self->trees.circuit.kept[edge] ? weigh_edge(self, &pass, edge) : 0;
    assert_false(part > 1);
    np_workspace_release(&pass.space, run);
    np_stars_release(&stars, run);
    return part;
}

static void each_edge_of_a_frequency_is_within_its_radius(void **state) {
    (void)state;
    double worst = 0;
    for (uint64_t seed = 0; seed < test_effort(100); seed++) {
        fixture *self = open_fixture(seed, 0);
        self->asked.frequency =
            1 + (int64_t)np_random_below(&self->graph.random, seed % 4 ? 2 : 50);
        worst = fmax(worst, check_edge(self, some_edge(self)));
        close_fixture(self);
    }
    print_message("worst error %.2g of its radius\n", worst);
    assert_true(worst > 0);
}

/* The rates, the period and every draw follow from these, so answers do not depend on the
 * processor. */
static void real_results_are_the_same_in_every_kernel(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(50); seed++) {
        fixture *self = open_fixture(seed, 0);
        const np_circuit *circuit = &self->trees.circuit;
        for (size_t kernel = 0; kernel < 3; kernel++) {
            self->graph.run.options.kernel = kernel;
            np_stars stars;
            np_wide determinant;
            assert_ok(np_stars_make(&circuit->plan, circuit->conductances, true, circuit->run,
                                    &stars, &determinant));
            assert_memory_equal(&determinant, &self->determinant, sizeof determinant);
            assert_memory_equal(stars.shares, self->stars.shares,
                                circuit->plan.sides * circuit->plan.star_cells * sizeof(double));
            np_stars_release(&stars, circuit->run);
        }
        close_fixture(self);
    }
}

/* A graph of the given tails, heads and weights, at the first frequency. */
static fixture *open_graph(const uint32_t (*edges)[3], uint32_t count, uint64_t seed, double rate,
                           np_length period) {
    fixture *self = new_fixture();
    multigraph *graph = &self->graph;
    multigraph_start(graph, seed, 1);
    graph->problem.mass = NULL;
    graph->problem.vertex_count = edges[count - 1][1] + 1;
    for (uint32_t i = 0; i < count; i++) {
        multigraph_join(graph, edges[i][0], edges[i][1], TIED_WEIGHTS);
        graph->weights[0][i + 1] = edges[i][2];
    }
    graph->problem.criteria[0].slack = 1;
    compile_fixture(self, rate, 0, period);
    self->asked.frequency = 1;
    return self;
}

/* Vertex 6 goes first, and its three edges have nearly one conductance and cancelling phases. */
static void a_vanishing_pivot_shows_in_the_radius(void **state) {
    (void)state;
    static const uint32_t edges[][3] = {{1, 2, 0}, {1, 3, 0}, {1, 4, 1}, {1, 5, 0}, {2, 3, 0},
                                        {2, 4, 0}, {2, 5, 0}, {3, 4, 0}, {3, 5, 1}, {4, 5, 0},
                                        {2, 6, 0}, {3, 6, 1}, {4, 6, 2}};
    for (uint64_t digits = 2; digits <= 17; digits++) {
        double rate = 1.3 * pow(10, -(double)digits);
        fixture *self = open_graph(edges, 13, 2 * digits, rate, 3);
        np_phasors found;
        assert_ok(np_trees_evaluate(&self->trees.base, &(np_block){1, 0, 1, 0}, 1, &found));
        assert_true(precise_distance(self->asked, self->determinant, found.real[0],
                                     found.imaginary[0]) <= found.radius[0]);
        assert_true(found.radius[0] < fmin(1, 1e-12 / rate));
        for (uint32_t edge = 1; edge <= 13; edge++) {
            (void)check_edge(self, edge);
        }
        close_fixture(self);
    }
}

/* A vertex on a cycle chooses among its parents freely only while it is a leaf, so arborescences
 * fade less than their pairs say. */
static void dismissed_arborescences_are_within_their_radius(void **state) {
    (void)state;
    size_t penalised = 0;
    for (uint64_t seed = 1; seed < test_effort(400); seed += 2) {
        fixture *self = new_fixture();
        multigraph_start(&self->graph, seed, 1);
        uint32_t vertices = 2 + (uint32_t)(seed / 2 % 3);
        multigraph_grow(&self->graph, vertices, vertices, SMALL_WEIGHTS);
        self->graph.problem.criteria[0].slack = 200;
        compile_fixture(self, 0.05 * np_random_unit(&self->graph.random), 0, 1009);
        np_phasors found;
        assert_ok(np_trees_dismiss(&self->trees, &(np_block){1, 0, NP_BLOCK, 0}, 1, &found));
        size_t least = 0;
        for (size_t i = 0; i < NP_BLOCK; i++) {
            least = found.radius[i] < found.radius[least] ? i : least;
        }
        self->asked.frequency = 1 + (int64_t)least;
        assert_true(precise_distance(self->asked, self->determinant, 0, 0) <= found.radius[least]);
        penalised += self->trees.pairs.penalty > 0.01 && found.radius[least] < 0.9;
        close_fixture(self);
    }
    assert_true(penalised > 0);
    /* Vertex 3 is often the parent of 2, and the edge that it then must take is in phase. */
    static const uint32_t edges[][3] = {{1, 2, 1}, {1, 2, 1}, {3, 2, 0}, {1, 3, 1}, {2, 3, 0}};
    fixture *self = open_graph(edges, 5, 1, log(9), 2);
    np_phasors found;
    assert_ok(np_trees_dismiss(&self->trees, &(np_block){1, 0, 1, 0}, 1, &found));
    assert_true(precise_distance(self->asked, self->determinant, 0, 0) <= found.radius[0]);
    close_fixture(self);
}

/* Of two parallel edges in opposite phases, the likelier has a part of phi that is more than phi.
 */
static void an_edge_can_exceed_a_dismissed_frequency(void **state) {
    (void)state;
    static const uint32_t edges[][3] = {{1, 2, 0}, {1, 2, 1}};
    fixture *self = open_graph(edges, 2, 0, log(9), 2);
    assert_true(check_edge(self, 1) <= 1);
    close_fixture(self);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_partition_function_is_within_its_bounds),
        cmocka_unit_test(every_frequency_is_within_its_radius),
        cmocka_unit_test(shares_and_couplings_are_within_their_bounds),
        cmocka_unit_test(each_edge_of_a_frequency_is_within_its_radius),
        cmocka_unit_test(real_results_are_the_same_in_every_kernel),
        cmocka_unit_test(a_vanishing_pivot_shows_in_the_radius),
        cmocka_unit_test(dismissed_arborescences_are_within_their_radius),
        cmocka_unit_test(an_edge_can_exceed_a_dismissed_frequency),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
