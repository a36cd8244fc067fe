/* Each error term of the determinants against an elimination in MPFR. */
#include <math.h>
#include <stdlib.h>

#include "support/multigraph.h"

#include <mpfr.h>

#include "engines/laplacian/trees.h"

enum { BITS = 256, MOST_VERTICES = 100 };

typedef struct precise {
    mpfr_t real, imaginary;
} precise;

static void init_precise(precise *value, unsigned long real) {
    mpfr_inits2(BITS, value->real, value->imaginary, NULL);
    mpfr_set_ui(value->real, real, MPFR_RNDN);
    mpfr_set_zero(value->imaginary, 1);
}

static void clear_precise(precise *value) { mpfr_clears(value->real, value->imaginary, NULL); }

static bool is_zero(const precise *value) {
    return mpfr_zero_p(value->real) && mpfr_zero_p(value->imaginary);
}

static void add(precise *sum, const precise *term) {
    mpfr_add(sum->real, sum->real, term->real, MPFR_RNDN);
    mpfr_add(sum->imaginary, sum->imaginary, term->imaginary, MPFR_RNDN);
}

static void multiply(precise *result, const precise *a, const precise *b) {
    MPFR_DECL_INIT(real, BITS);
    MPFR_DECL_INIT(part, BITS);
    mpfr_mul(real, a->real, b->real, MPFR_RNDN);
    mpfr_mul(part, a->imaginary, b->imaginary, MPFR_RNDN);
    mpfr_sub(real, real, part, MPFR_RNDN);
    mpfr_mul(part, a->real, b->imaginary, MPFR_RNDN);
    mpfr_fma(result->imaginary, a->imaginary, b->real, part, MPFR_RNDN);
    mpfr_set(result->real, real, MPFR_RNDN);
}

static void invert(precise *value) {
    MPFR_DECL_INIT(norm, BITS);
    mpfr_sqr(norm, value->real, MPFR_RNDN);
    mpfr_fma(norm, value->imaginary, value->imaginary, norm, MPFR_RNDN);
    mpfr_div(value->real, value->real, norm, MPFR_RNDN);
    mpfr_div(value->imaginary, value->imaginary, norm, MPFR_RNDN);
    mpfr_neg(value->imaginary, value->imaginary, MPFR_RNDN);
}

static void set_length(mpfr_t result, np_length value) {
    mpz_t whole;
    mpz_init(whole);
    np_length_to_mpz(whole, value);
    mpfr_set_z(result, whole, MPFR_RNDN);
    mpz_clear(whole);
}

static void set_wide(mpfr_t result, double mantissa, int64_t exponent) {
    mpfr_set_d(result, mantissa, MPFR_RNDN);
    mpfr_mul_2si(result, result, exponent, MPFR_RNDN);
}

/* A determinant over the edges of a circuit. */
typedef struct question {
    const np_circuit *circuit;
    bool exact_tilt; /* true conductances of all edges, in place of the stored ones of those kept */
    int64_t frequency;
    np_length period;
    uint32_t without[2]; /* edges that are left out; 0 is none */
} question;

/* e^(2 pi i frequency length / period) */
static void set_turn(precise *value, const question *asked, np_length length) {
    MPFR_DECL_INIT(angle, BITS);
    MPFR_DECL_INIT(part, BITS);
    set_length(angle, length % asked->period * asked->frequency % asked->period);
    set_length(part, asked->period);
    mpfr_div(angle, angle, part, MPFR_RNDN);
    mpfr_const_pi(part, MPFR_RNDN);
    mpfr_mul(angle, angle, part, MPFR_RNDN);
    mpfr_mul_2ui(angle, angle, 1, MPFR_RNDN);
    mpfr_sin_cos(value->imaginary, value->real, angle, MPFR_RNDN);
}

/* e^(rate * length) */
static void set_power(mpfr_t result, const np_circuit *circuit, np_length length) {
    set_length(result, length);
    mpfr_mul_d(result, result, circuit->rates[0], MPFR_RNDN);
    mpfr_exp(result, result, MPFR_RNDN);
}

static void set_conductance(precise *value, const question *asked, uint32_t edge) {
    const np_circuit *circuit = asked->circuit;
    np_length weight = circuit->weights[0].weight[edge];
    MPFR_DECL_INIT(size, BITS);
    set_wide(size, circuit->conductances[edge].mantissa, circuit->conductances[edge].exponent);
    if (asked->exact_tilt) {
        set_power(size, circuit, -weight);
        mpfr_mul_d(size, size, circuit->problem->mass ? circuit->problem->mass[edge] : 1,
                   MPFR_RNDN);
    }
    set_turn(value, asked, -weight);
    mpfr_mul(value->real, value->real, size, MPFR_RNDN);
    mpfr_mul(value->imaginary, value->imaginary, size, MPFR_RNDN);
}

/* Row v holds the conductances from v to its possible parents. */
typedef precise matrix[MOST_VERTICES][MOST_VERTICES];

static void eliminate_last(matrix entries, uint32_t last, precise *determinant) {
    precise pivot;
    precise term;
    init_precise(&pivot, 0);
    init_precise(&term, 0);
    for (uint32_t j = 0; j < last; j++) {
        add(&pivot, &entries[last][j]);
    }
    multiply(determinant, determinant, &pivot);
    invert(&pivot);
    for (uint32_t i = 1; i < last && !is_zero(determinant); i++) {
        if (is_zero(&entries[i][last])) {
            continue;
        }
        multiply(&entries[i][last], &entries[i][last], &pivot);
        for (uint32_t j = 0; j < last; j++) {
            if (j != i && !is_zero(&entries[last][j])) {
                multiply(&term, &entries[i][last], &entries[last][j]);
                add(&entries[i][j], &term);
            }
        }
    }
    clear_precise(&pivot);
    clear_precise(&term);
}

/* The sum over the trees, turned by the limit as phi is. Clear it afterwards. */
static void find_determinant(const question *asked, precise *determinant) {
    static matrix entries;
    const np_problem *problem = asked->circuit->problem;
    uint32_t count = problem->vertex_count;
    precise term;
    init_precise(&term, 0);
    for (uint32_t cell = 0; cell < count * count; cell++) {
        init_precise(&entries[cell / count][cell % count], 0);
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        bool absent = edge > 0 && (edge == asked->without[0] || edge == asked->without[1]);
        if (!absent && (asked->exact_tilt || asked->circuit->kept[edge])) {
            set_conductance(&term, asked, edge);
            add(&entries[problem->head[edge]][problem->tail[edge]], &term);
            if (problem->structure == NEARPATH_TREES) {
                add(&entries[problem->tail[edge]][problem->head[edge]], &term);
            }
        }
    }
    init_precise(determinant, 1);
    set_turn(determinant, asked, problem->criteria[0].slack + asked->circuit->weights[0].base);
    for (uint32_t last = count - 1; last > 0 && !is_zero(determinant); last--) {
        eliminate_last(entries, last, determinant);
    }
    for (uint32_t cell = 0; cell < count * count; cell++) {
        clear_precise(&entries[cell / count][cell % count]);
    }
    clear_precise(&term);
}

/* How far that sum, over `unit`, is from a given value. */
static double distance(question asked, np_wide unit, double real, double imaginary) {
    precise found;
    find_determinant(&asked, &found);
    MPFR_DECL_INIT(divisor, BITS);
    set_wide(divisor, unit.mantissa, unit.exponent);
    mpfr_div(found.real, found.real, divisor, MPFR_RNDN);
    mpfr_div(found.imaginary, found.imaginary, divisor, MPFR_RNDN);
    mpfr_sub_d(found.real, found.real, real, MPFR_RNDN);
    mpfr_sub_d(found.imaginary, found.imaginary, imaginary, MPFR_RNDN);
    double apart = hypot(mpfr_get_d(found.real, MPFR_RNDN), mpfr_get_d(found.imaginary, MPFR_RNDN));
    clear_precise(&found);
    return apart;
}

/* A circuit that is tilted and compiled. */
typedef struct fixture {
    multigraph graph;
    np_trees trees;
    np_partition partition;
    np_stars stars;
    np_wide determinant;
    question asked; /* at frequency 0 */
} fixture;

/* Some graphs have fronts wider than a block of columns, and some tilts span thousands of octaves.
 * With tied weights, a slight tilt and a short period, pivots all but vanish. */
static fixture *open_fixture(uint64_t seed, double budget) {
    fixture *self = calloc(1, sizeof *self);
    if (!self) {
        abort();
    }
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
    assert_ok(np_trees_make(&self->graph.problem, &self->graph.run, &self->trees));
    np_circuit *circuit = &self->trees.circuit;
    /* Any base will do, and a small one keeps the partition function within MPFR's exponents. */
    circuit->weights[0].base = scale / 3;
    static const double steepness[] = {1e-9, 1e-5, 1, 10, 40, 3000};
    double rate = steepness[np_random_below(random, kind == TIED_WEIGHTS ? 3 : 6)] /
                  np_length_to_double(scale);
    np_length period = kind == TIED_WEIGHTS ? 2 + (np_length)(seed % 3) : scale * 7 + 3;
    np_generating *function = &self->trees.base;
    assert_ok(function->tilt(function, &rate, budget, &self->partition));
    assert_ok(function->compile(function, &period));
    assert_ok(np_stars_make(&circuit->plan, circuit->conductances, true, function->run,
                            &self->stars, &self->determinant));
    self->asked = (question){.circuit = circuit, .period = period};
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
    MPFR_DECL_INIT(other, BITS);
    set_wide(other, bound.mantissa, bound.exponent);
    return mpfr_cmp(value, other);
}

static void the_partition_function_is_within_its_bounds(void **state) {
    (void)state;
    size_t pruned = 0;
    for (uint64_t seed = 0; seed < test_effort(100); seed++) {
        fixture *self = open_fixture(seed, seed % 3 ? 0.1 : 0);
        const np_circuit *circuit = &self->trees.circuit;
        double error = circuit->plan.real_error;
        assert_true(distance(self->asked, self->determinant, 1, 0) <= error && error < 1e-9);
        precise sum;
        self->asked.exact_tilt = true;
        find_determinant(&self->asked, &sum);
        MPFR_DECL_INIT(power, BITS);
        set_power(power, circuit, circuit->problem->criteria[0].slack + circuit->weights[0].base);
        mpfr_mul(sum.real, sum.real, power, MPFR_RNDN);
        np_bound least = np_bound_scale(self->partition.lower, 1 - error, NP_DOWN);
        assert_true(compare_to_bound(sum.real, least) >= 0);
        assert_true(compare_to_bound(sum.real, self->partition.chernoff) <= 0);
        assert_true(
            compare_to_bound(sum.real, np_bound_scale(self->partition.chernoff, 0.9, NP_UP)) > 0);
        pruned += circuit->plan.branch_count < circuit->problem->edge_count;
        clear_precise(&sum);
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
        int64_t far =
            (int64_t)(seed % 5 == 0 ? self->asked.period << 46 & INT64_MAX >> 1 : 1000000000000);
        np_block blocks[] = {{0, 0, 11, 0}, {77, 0, 9, 0.7}, {far, 0, 3, seed % 2 ? 0 : 0.9}};
        np_phasors found[3];
        assert_ok(np_trees_evaluate(&self->trees.base, blocks, 3, found));
        for (size_t k = 0; k < 3; k++) {
            uint32_t i = (uint32_t)np_random_below(&self->graph.random, blocks[k].count);
            self->asked.frequency = blocks[k].first + i;
            double error =
                distance(self->asked, self->determinant, found[k].real[i], found[k].imaginary[i]);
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

static double real_share(const fixture *self, uint32_t edge) {
    const np_fronts *plan = &self->trees.circuit.plan;
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
            size_t cell = np_branch_cell(plan, front, plan->branches[i]);
            if (plan->branches[i].edge == edge) {
                return self->stars.shares[cell] *
                       np_part_of_entry(self->trees.circuit.conductances[edge], &self->stars, cell);
            }
        }
    }
    return 0;
}

/* The sum over the trees with none of these edges, over the computed determinant. */
static void find_without(const fixture *self, uint32_t one, uint32_t other, precise *sum) {
    question asked = self->asked;
    asked.without[0] = one;
    asked.without[1] = other;
    find_determinant(&asked, sum);
    MPFR_DECL_INIT(unit, BITS);
    set_wide(unit, self->determinant.mantissa, self->determinant.exponent);
    mpfr_div(sum->real, sum->real, unit, MPFR_RNDN);
    mpfr_div(sum->imaginary, sum->imaginary, unit, MPFR_RNDN);
}

/* The probability that a tilted tree has neither edge. */
static double chance_without(const fixture *self, uint32_t one, uint32_t other) {
    precise sum;
    find_without(self, one, other, &sum);
    double chance = mpfr_get_d(sum.real, MPFR_RNDN);
    clear_precise(&sum);
    return chance;
}

/* A coupling is minus the covariance of its two edges. */
static void shares_and_couplings_are_within_their_bounds(void **state) {
    (void)state;
    double found = 0;
    double exact = 0;
    for (uint64_t seed = 6; seed < 6 + test_effort(70); seed++) {
        fixture *self = open_fixture(seed, 0);
        const np_pairs *pairs = &self->trees.pairs;
        uint32_t edge =
            1 + (uint32_t)np_random_below(&self->graph.random, self->graph.problem.edge_count - 1);
        double whole = chance_without(self, 0, 0);
        double error = np_share_error(&self->trees.circuit.plan);
        assert_true(fabs(1 - chance_without(self, edge, 0) / whole - real_share(self, edge)) <=
                    error);
        assert_true(error < 1e-7);
        if (pairs->count > 0) {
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
static double check_edge(fixture *self, np_elimination *pass, uint32_t edge) {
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
    clear_precise(&all);
    clear_precise(&rest);
    np_phasors bound;
    assert_ok(
        np_trees_dismiss(&self->trees, &(np_block){self->asked.frequency, 0, 1, 0}, 1, &bound));
    assert_true(hypot(real, imaginary) <= NP_EDGE_FACTOR * bound.radius[0]);
    return hypot(real - sums[(size_t)2 * edge], imaginary - sums[(size_t)2 * edge + 1]) / radius;
}

static void each_edge_of_a_frequency_is_within_its_radius(void **state) {
    (void)state;
    double worst = 0;
    for (uint64_t seed = 0; seed < test_effort(100); seed++) {
        fixture *self = open_fixture(seed, 0);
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
        self->asked.frequency =
            1 + (int64_t)np_random_below(&self->graph.random, seed % 4 ? 2 : 50);
        uint32_t edge =
            1 + (uint32_t)np_random_below(&self->graph.random, self->graph.problem.edge_count - 1);
        double part = self->trees.circuit.kept[edge] ? check_edge(self, &pass, edge) : 0;
        assert_false(part > 1);
        worst = fmax(worst, part);
        np_workspace_release(&pass.space, run);
        np_stars_release(&stars, run);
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

/* Two edges of one conductance and opposite phases are all that a vertex has, so its pivot is 0 but
 * for rounding. Yet it also lies between two others, and phi is far from 0. */
static void a_vanishing_pivot_shows_in_the_radius(void **state) {
    (void)state;
    for (int digits = 2; digits <= 17; digits++) {
        fixture *self = calloc(1, sizeof *self);
        if (!self) {
            abort();
        }
        static const uint32_t edges[][3] = {{1, 2, 0}, {1, 3, 0}, {1, 4, 0}, {2, 3, 0},
                                            {2, 4, 0}, {3, 4, 0}, {3, 5, 0}, {4, 5, 1}};
        multigraph_start(&self->graph, 2 * (uint64_t)digits, 1);
        self->graph.problem.mass = NULL;
        self->graph.problem.vertex_count = 6;
        for (size_t i = 0; i < 8; i++) {
            multigraph_join(&self->graph, edges[i][0], edges[i][1], TIED_WEIGHTS);
            self->graph.weights[0][i + 1] = edges[i][2];
        }
        self->graph.problem.criteria[0] = (np_criterion){
            {self->graph.weights[0], true}, .slack = 1, .base = self->graph.weights[0][0]};
        np_generating *function = &self->trees.base;
        assert_ok(np_trees_make(&self->graph.problem, &self->graph.run, &self->trees));
        assert_ok(function->tilt(function, &(double){1.3 * pow(10, -digits)}, 0, &self->partition));
        assert_ok(function->compile(function, &(np_length){2}));
        const np_circuit *circuit = &self->trees.circuit;
        assert_ok(np_circuit_determinants(circuit, circuit->rates, 1, &self->determinant));
        np_phasors found;
        assert_ok(function->evaluate(function, &(np_block){1, 0, 1, 0}, 1, &found));
        question asked = {circuit, .frequency = 1, .period = 2};
        assert_true(distance(asked, self->determinant, found.real[0], found.imaginary[0]) <=
                    found.radius[0]);
        assert_true(found.radius[0] < fmin(1.001, 1e-12 * pow(10, digits)));
        close_fixture(self);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_partition_function_is_within_its_bounds),
        cmocka_unit_test(every_frequency_is_within_its_radius),
        cmocka_unit_test(shares_and_couplings_are_within_their_bounds),
        cmocka_unit_test(each_edge_of_a_frequency_is_within_its_radius),
        cmocka_unit_test(real_results_are_the_same_in_every_kernel),
        cmocka_unit_test(a_vanishing_pivot_shows_in_the_radius),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
