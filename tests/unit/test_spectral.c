/* Each part of the spectral certificate against an evaluation in MPFR. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/cases.h"

#include <mpfr.h>

#include "engines/spectral/alias.h"
#include "engines/spectral/dag/transform.h"
#include "engines/spectral/sandwich.h"
#include "graph/question.h"

enum { BITS = 200 };

static void set_length(mpfr_t result, np_length value) {
    mpz_t whole;
    mpz_init(whole);
    np_length_to_mpz(whole, value);
    mpfr_set_z(result, whole, MPFR_RNDN);
    mpz_clear(whole);
}

typedef struct precise {
    mpfr_t real, imaginary;
} precise;

static void init_precise(precise *value) {
    mpfr_inits2(BITS, value->real, value->imaginary, NULL);
    mpfr_set_zero(value->real, 1);
    mpfr_set_zero(value->imaginary, 1);
}

static void clear_precise(precise *value) { mpfr_clears(value->real, value->imaginary, NULL); }

/* sum += value * size * e^(2 pi i turns) */
static void add_turned(precise *sum, const precise *value, double size, const mpfr_t turns) {
    MPFR_DECL_INIT(sine, BITS);
    MPFR_DECL_INIT(cosine, BITS);
    MPFR_DECL_INIT(part, BITS);
    mpfr_const_pi(part, MPFR_RNDN);
    mpfr_mul(part, part, turns, MPFR_RNDN);
    mpfr_mul_2ui(part, part, 1, MPFR_RNDN);
    mpfr_sin_cos(sine, cosine, part, MPFR_RNDN);
    mpfr_fmms(part, value->real, cosine, value->imaginary, sine, MPFR_RNDN);
    mpfr_mul_d(part, part, size, MPFR_RNDN);
    mpfr_add(sum->real, sum->real, part, MPFR_RNDN);
    mpfr_fmma(part, value->real, sine, value->imaginary, cosine, MPFR_RNDN);
    mpfr_mul_d(part, part, size, MPFR_RNDN);
    mpfr_add(sum->imaginary, sum->imaginary, part, MPFR_RNDN);
}

static double distance(const precise *value, double real, double imaginary) {
    MPFR_DECL_INIT(across, BITS);
    MPFR_DECL_INIT(up, BITS);
    mpfr_sub_d(across, value->real, real, MPFR_RNDN);
    mpfr_sub_d(up, value->imaginary, imaginary, MPFR_RNDN);
    return hypot(mpfr_get_d(across, MPFR_RNDN), mpfr_get_d(up, MPFR_RNDN));
}

/* turns += frequency * length / period */
static void add_turns(mpfr_t turns, int64_t frequency, np_length length, np_length period) {
    MPFR_DECL_INIT(part, BITS);
    MPFR_DECL_INIT(divisor, BITS);
    set_length(part, length);
    set_length(divisor, period);
    mpfr_div(part, part, divisor, MPFR_RNDN);
    mpfr_mul_si(part, part, frequency, MPFR_RNDN);
    mpfr_add(turns, turns, part, MPFR_RNDN);
}

typedef struct fixture {
    nearpath_graph *graph;
    nearpath_query *query;
    np_run run;
    np_problem problem;
} fixture;

/* Layers of the given width, each joined to the last by two edges a vertex, with no limit. */
static void open_fixture(fixture *setting, uint64_t seed, uint32_t width, uint32_t layers) {
    np_random random = np_random_stream(seed, 0);
    size_t weight_count = 1 + seed % 2;
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(weight_count, &builder, NULL));
    for (uint32_t i = 0; i < width * layers; i++) {
        nearpath_id vertex;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
        for (uint32_t k = 0; i >= width && k < 2 + i % 3 * (seed % 3); k++) {
            nearpath_number weights[2];
            for (size_t w = 0; w < 2; w++) {
                weights[w] = nearpath_integer((int64_t)np_random_below(&random, 1000000000));
                weights[w].exponent = seed % 5 == 0 && k == 0 ? -17 : 0;
            }
            nearpath_id tail = (i / width - 1) * width + (uint32_t)np_random_below(&random, width);
            assert_ok(nearpath_builder_edge(builder, k ? tail : i - width, i, weights, NULL, NULL));
        }
    }
    assert_ok(nearpath_builder_freeze(builder, &setting->graph, NULL));
    assert_ok(nearpath_query_new(setting->graph, &setting->query, NULL));
    for (size_t w = 0; w < weight_count; w++) {
        assert_ok(nearpath_query_criterion(setting->query, w, false, NULL));
    }
    np_query_start(setting->query, &setting->run, NULL);
    assert_ok(
        np_normalise(setting->query, NP_FOR_COUNTING, &setting->run, &setting->problem, NULL));
}

static void close_fixture(fixture *setting) {
    np_problem_release(&setting->problem, &setting->run);
    nearpath_query_free(setting->query);
    nearpath_graph_free(setting->graph);
}

static void precise_transform(const np_problem *problem, const np_tilt *tilt,
                              const np_length *periods, const int64_t *frequencies, precise *phi) {
    precise *values = calloc(problem->vertex_count, sizeof *values);
    if (!values) {
        abort();
    }
    MPFR_DECL_INIT(turns, BITS);
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        init_precise(&values[vertex]);
        mpfr_set_ui(values[vertex].real, vertex == 0, MPFR_RNDN);
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            mpfr_set_zero(turns, 1);
            for (size_t i = 0; i < problem->criterion_count && i < 2; i++) {
                add_turns(turns, -frequencies[i], np_problem_weight(problem, i, edge), periods[i]);
            }
            add_turned(&values[vertex], &values[problem->tail[edge]], tilt->factor[edge], turns);
        }
    }
    mpfr_set_zero(turns, 1);
    for (size_t i = 0; i < problem->criterion_count && i < 2; i++) {
        add_turns(turns, frequencies[i], problem->criteria[i].slack, periods[i]);
    }
    add_turned(phi, &values[problem->vertex_count - 1], 1, turns);
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        clear_precise(&values[vertex]);
    }
    free(values);
}

typedef struct tally {
    size_t faded, computed;
    double worst; /* error over radius, among the computed */
} tally;

/* The same frequencies fade at the same cuts, so an answer does not depend on the processor. */
static void assert_kernels_agree(const np_phasors *one, const np_phasors *other, uint32_t count) {
    assert_true(one->work == other->work);
    for (uint32_t i = 0; i < count; i++) {
        assert_true(fabs(one->real[i] - other->real[i]) < 1e-11);
        assert_true(fabs(one->imaginary[i] - other->imaginary[i]) < 1e-11);
        assert_true(fabs(one->radius[i] - other->radius[i]) < 1e-11);
    }
}

static void check_block(fixture *setting, const np_tilt *tilt, const np_length *periods,
                        np_block block, tally *seen) {
    enum { KERNELS = 3 };
    np_phasors phasors[KERNELS];
    for (size_t kernel = 0; kernel < KERNELS; kernel++) {
        setting->run.options.kernel = kernel;
        np_transform *transform;
        assert_ok(np_transform_new(&setting->problem, tilt, periods, &setting->run, &transform));
        assert_ok(np_transform_evaluate(transform, &setting->run, &block, 1, &phasors[kernel]));
        np_transform_free(transform, &setting->run);
    }
    for (const np_phasors *found = phasors + 1; found < phasors + KERNELS; found++) {
        assert_kernels_agree(phasors, found, block.count);
    }
    for (uint32_t i = (block.count - 1) % 31; i < block.count; i += 31) {
        precise phi;
        init_precise(&phi);
        int64_t frequencies[2] = {block.first + i, block.second};
        precise_transform(&setting->problem, tilt, periods, frequencies, &phi);
        for (const np_phasors *found = phasors; found < phasors + KERNELS; found++) {
            double error = distance(&phi, found->real[i], found->imaginary[i]);
            assert_true(error <= found->radius[i]);
            bool faded = found->real[i] == 0 && found->imaginary[i] == 0;
            assert_true(found->radius[i] < (faded ? block.tolerance : 0) + 1e-5);
            seen->faded += faded;
            seen->computed += !faded;
            seen->worst = faded ? seen->worst : fmax(seen->worst, error / found->radius[i]);
        }
        clear_precise(&phi);
    }
}

static void every_kernel_is_within_its_radius(void **state) {
    (void)state;
    tally seen = {0};
    for (uint64_t seed = 0; seed < test_effort(30); seed++) {
        fixture setting;
        open_fixture(&setting, seed, 1 + (uint32_t)(seed % 4), 3 + (uint32_t)(seed * 7 % 40));
        np_random random = np_random_stream(seed, 1);
        double rates[2];
        np_length periods[2] = {1, 1};
        for (size_t i = 0; i < setting.problem.criterion_count; i++) {
            np_length slack = setting.problem.criteria[i].slack;
            rates[i] = 20 * np_random_unit(&random) / np_length_to_double(slack + 1);
            /* A long period keeps the values large, and so their rounding errors too. */
            periods[i] = 2 + (seed % 3 ? slack * 300 : slack / 7);
        }
        np_tilt tilt;
        assert_ok(np_tilt_make(&setting.problem, rates, &setting.run, &tilt));
        int64_t second = setting.problem.criterion_count > 1 ? -3 : 0;
        np_block blocks[] = {{0, 0, NP_BLOCK, 0},
                             {-37, second, 1 + (uint32_t)(seed * 13 % NP_BLOCK), 1e-6},
                             {1000000007, second, NP_BLOCK, 0.05}};
        for (size_t i = 0; i < 3; i++) {
            check_block(&setting, &tilt, periods, blocks[i], &seen);
        }
        np_tilt_release(&tilt, &setting.run);
        close_fixture(&setting);
    }
    print_message("%zu faded, %zu computed, worst error %.2g of its radius\n", seen.faded,
                  seen.computed, seen.worst);
    assert_true(seen.faded > 0 && seen.computed > 0 && seen.worst > 0);
    mpfr_free_cache();
}

/* G(y) = e^(-rate y) / (1 - e^(-rate W)) for 0 <= y < W. */
static void check_sandwich_at(const np_sandwich *sandwich, double rate, int64_t period, int64_t y) {
    const long double turn = 2 * acosl(-1);
    long double low = 0;
    long double high = 0;
    long double error = 0;
    for (int64_t j = 0; j < sandwich->terms; j++) {
        np_coefficient c = np_sandwich_coefficient(sandwich, j);
        long double angle = turn * (long double)(j * y % period) / (long double)period;
        low += (j ? 2 : 1) * (c.low_real * cosl(angle) - c.imaginary * sinl(angle));
        high += (j ? 2 : 1) * (c.high_real * cosl(angle) - c.imaginary * sinl(angle));
        error += 2 * c.error;
    }
    long double truth = expl(-(long double)rate * y) / -expm1l(-(long double)rate * period);
    assert_true(low - error <= truth && truth <= high + error);
    /* The two differ by Fejer's kernel. */
    long double reach = (long double)sandwich->terms * fabsl(sinl(turn / 2 * y / period));
    long double gap = sandwich->exact ? 0 : y == 0 ? 1 : 1 / (reach * reach);
    assert_true(high - low <= gap + 1e-12L);
    assert_true(error < 1e-7L);
}

static void the_sandwich_holds_at_every_length(void **state) {
    (void)state;
    np_random random = np_random_stream(3, 0);
    for (size_t i = test_effort(300); i > 0; i--) {
        int64_t period = 2 + (int64_t)np_random_below(&random, i % 2 ? 60 : 1000000000);
        double rate = exp(6 * np_random_unit(&random)) / (double)period;
        np_sandwich sandwich =
            np_sandwich_make(rate, period, 1 + (int64_t)np_random_below(&random, 100));
        for (int64_t k = 0; k < 30; k++) {
            int64_t anywhere = (int64_t)np_random_below(&random, (uint64_t)period);
            int64_t y = k < 2 ? k : k == 2 ? period - 1 : anywhere;
            check_sandwich_at(&sandwich, rate, period, y);
        }
    }
}

/* The paths of a problem, one by one. */
typedef struct census {
    const np_problem *problem;
    const np_tilt *tilt;
    const np_aliases *aliases;
    np_length shift;
    mpfr_t sum, folded; /* of mass * e^(rate y), and of the aliases */
} census;

static int compare_to_bound(const mpfr_t value, np_bound bound) {
    MPFR_DECL_INIT(other, BITS);
    mpfr_set_d(other, bound.mantissa, MPFR_RNDN);
    mpfr_mul_2si(other, other, bound.exponent, MPFR_RNDN);
    return mpfr_cmp(value, other);
}

static void add_weighed(mpfr_t sum, const mpfr_t mass, double rate, np_length y) {
    MPFR_DECL_INIT(term, BITS);
    set_length(term, y);
    mpfr_mul_d(term, term, rate, MPFR_RNDN);
    mpfr_exp(term, term, MPFR_RNDN);
    mpfr_fma(sum, term, mass, sum, MPFR_RNDN);
}

static void count_path(census *all, np_length y, const mpfr_t mass, const mpfr_t product) {
    double rate = all->tilt->rates[0];
    MPFR_DECL_INIT(ratio, BITS);
    mpfr_set_zero(ratio, 1);
    add_weighed(ratio, mass, rate, y);
    mpfr_add(all->sum, all->sum, ratio, MPFR_RNDN);
    if (!mpfr_zero_p(product)) {
        mpfr_div(ratio, ratio, product, MPFR_RNDN);
        assert_true(compare_to_bound(ratio, all->tilt->sum_lower) >= 0);
        assert_true(compare_to_bound(ratio, all->tilt->sum_upper) <= 0);
    }
    for (int k = -3; all->aliases && k <= 3; k++) {
        if (k != 0 && y - all->shift + k * all->aliases->period >= 0) {
            add_weighed(all->folded, mass, rate, -k * all->aliases->period);
        }
    }
}

static void walk_back(census *all, uint32_t vertex, np_length y, const mpfr_t mass,
                      const mpfr_t product) {
    const np_problem *problem = all->problem;
    if (vertex == 0) {
        count_path(all, y, mass, product);
    }
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        MPFR_DECL_INIT(next_mass, BITS);
        MPFR_DECL_INIT(next_product, BITS);
        mpq_t exact;
        mpq_init(exact);
        np_number_to_mpq(exact, np_problem_mass(problem, edge));
        mpfr_mul_q(next_mass, mass, exact, MPFR_RNDN);
        mpq_clear(exact);
        mpfr_mul_d(next_product, product, all->tilt->factor[edge], MPFR_RNDN);
        walk_back(all, problem->tail[edge], y - np_problem_weight(problem, 0, edge), next_mass,
                  next_product);
    }
}

static void take_census(census *all) {
    MPFR_DECL_INIT(one, BITS);
    mpfr_set_ui(one, 1, MPFR_RNDN);
    mpfr_inits2(BITS, all->sum, all->folded, NULL);
    mpfr_set_zero(all->sum, 1);
    mpfr_set_zero(all->folded, 1);
    walk_back(all, all->problem->vertex_count - 1, all->problem->criteria[0].slack, one, one);
}

static nearpath_status bound_paths(np_generating *function, const double *rates, np_bound *upper) {
    return np_tilt_sum(&function->problem, rates, function->run, upper);
}

static void check_tilt(const np_problem *problem, np_run *run) {
    np_moments moments = {0};
    assert_ok(np_tilt_choose(problem, run, &moments));
    np_tilt tilt;
    assert_ok(np_tilt_make(problem, &moments.rate, run, &tilt));
    np_pruned pruned;
    assert_ok(np_tilt_prune(problem, &tilt, 0.2, run, &pruned));
    np_aliases aliases;
    np_length shift = problem->criteria[0].slack / 9;
    np_generating function = {pruned.part, run, .bound = bound_paths};
    assert_ok(np_aliases_choose(&function, &moments.rate, 0, &moments, 0.1,
                                np_length_to_double(shift), &aliases));
    census whole = {.problem = problem, .tilt = &tilt};
    census part = {&pruned.part, &pruned.part_tilt, &aliases, .shift = shift};
    take_census(&whole);
    take_census(&part);
    assert_true(compare_to_bound(whole.sum, np_tilt_upper(&tilt)) <= 0);
    assert_true(compare_to_bound(part.folded, np_aliases_bound(&aliases, shift)) <= 0);
    /* The sums round differently in their last bits. */
    mpfr_mul_2si(part.folded, whole.sum, 20 - BITS, MPFR_RNDN);
    mpfr_sub(whole.sum, whole.sum, part.sum, MPFR_RNDN);
    mpfr_sub(whole.sum, whole.sum, part.folded, MPFR_RNDN);
    assert_true(compare_to_bound(whole.sum, pruned.lost) <= 0);
    assert_true(np_bound_compare(pruned.lost, np_bound_scale(tilt.sum_upper, 0.201, NP_UP)) <= 0);
    mpfr_clears(whole.sum, whole.folded, part.sum, part.folded, NULL);
    np_pruned_release(&pruned, run);
    np_tilt_release(&tilt, run);
}

static void tilt_pruning_and_aliases_hold_path_by_path(void **state) {
    (void)state;
    size_t checked = 0;
    for (uint64_t seed = 0; seed < test_effort(400); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){1, 200, .masses = true});
        fixture setting = {.graph = case_graph(&test)};
        setting.query = case_query(&test, setting.graph);
        np_query_start(setting.query, &setting.run, NULL);
        assert_ok(
            np_normalise(setting.query, NP_FOR_COUNTING, &setting.run, &setting.problem, NULL));
        if (setting.problem.vertex_count > 0) {
            check_tilt(&setting.problem, &setting.run);
            checked++;
        }
        close_fixture(&setting);
    }
    assert_true(checked > 0);
    mpfr_free_cache();
}

/* Stages of two edges whose weights have 19 digits, so that the rate for a limit of 0, times a
 * weight, is far outside 64 bits. */
static void a_limit_far_under_the_weights_converges(void **state) {
    (void)state;
    np_random random = np_random_stream(5, 0);
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(1, &builder, NULL));
    for (nearpath_id stage = 0; stage <= 100; stage++) {
        nearpath_id vertex;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
        for (int k = 0; stage > 0 && k < 2; k++) {
            nearpath_number weight = nearpath_integer((int64_t)(np_random_bits(&random) >> 1));
            weight.exponent = stage % 7 ? 0 : 3;
            assert_ok(nearpath_builder_edge(builder, stage - 1, stage, &weight, NULL, NULL));
        }
    }
    fixture setting;
    assert_ok(nearpath_builder_freeze(builder, &setting.graph, NULL));
    assert_ok(nearpath_query_new(setting.graph, &setting.query, NULL));
    np_query_start(setting.query, &setting.run, NULL);
    assert_ok(np_normalise(setting.query, NP_FOR_COUNTING, &setting.run, &setting.problem, NULL));
    np_length limits[] = {0, 1000};
    np_interval intervals[2];
    for (size_t i = 0; i < 2; i++) {
        np_interval_init(&intervals[i]);
    }
    assert_ok(np_spectral_curve(&setting.problem, &setting.run, (np_curve){2, limits, intervals}));
    for (size_t i = 0; i < 2; i++) {
        assert_int_equal(np_bound_compare(intervals[i].lower, np_bound_make(1, 0)), 0);
        assert_int_equal(np_bound_compare(intervals[i].upper, np_bound_make(1, 0)), 0);
        np_interval_clear(&intervals[i]);
    }
    np_problem view = setting.problem;
    view.criteria[0].slack = 0;
    np_moments moments = {0};
    assert_ok(np_tilt_choose(&view, &setting.run, &moments));
    assert_true(moments.rate * np_length_to_double(view.criteria[0].longest) < 0x1p60);
    close_fixture(&setting);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_is_within_its_radius),
        cmocka_unit_test(the_sandwich_holds_at_every_length),
        cmocka_unit_test(tilt_pruning_and_aliases_hold_path_by_path),
        cmocka_unit_test(a_limit_far_under_the_weights_converges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
