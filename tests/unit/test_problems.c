/* The public calls of the problems, and the rounding of logarithms and masses. */
#include "support/cases.h"

#include <math.h>
#include <mpfr.h>
#include <nearpath_problems.h>
#include <string.h>

#include "problems/common/real.h"

static int make_reader(void **state) {
    return nearpath_reader_new((nearpath_reader **)state, NULL) == NEARPATH_OK ? 0 : -1;
}

static int free_reader(void **state) {
    nearpath_reader_free(*state);
    return 0;
}

/* Checks the count, and the first fact of the best path. */
static void assert_answer(nearpath_reader *reader, const char *count, const char *best) {
    nearpath_record *record = NULL;
    nearpath_query *query = NULL;
    nearpath_count_answer *answer = NULL;
    assert_ok(nearpath_reader_next(reader, &record, NULL));
    assert_ok(nearpath_record_query(record, &query, NULL));
    assert_ok(nearpath_count(query, &answer, NULL));
    mpq_t expected;
    mpq_init(expected);
    parse_decimal(expected, count);
    assert_encloses(answer->count, expected, 0.01, 0);
    assert_true(answer->count->converged);
    mpq_clear(expected);

    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    const nearpath_fact *facts = NULL;
    assert_ok(nearpath_list(query, &paths, NULL));
    assert_ok(nearpath_paths_next(paths, &path, NULL));
    assert_ok(nearpath_record_describe(record, path, &facts, NULL));
    assert_string_equal(facts[0].value, best);
    nearpath_paths_free(paths);
    nearpath_count_free(answer);
    nearpath_query_free(query);
    nearpath_record_free(record);
}

static void aligns(void **state) {
    assert_ok(nearpath_reader_align(*state, "ac", "AC", NULL));
    assert_answer(*state, "13", "AC");
}

static void a_pruned_graph_refuses_what_it_cannot_answer(void **state) {
    nearpath_record *record = NULL;
    nearpath_query *query = NULL;
    assert_ok(nearpath_reader_align(*state, "ACGTACGTTA", "ACGTTCGTA", NULL));
    assert_ok(nearpath_reader_option(*state, "within", "4", NULL));
    assert_ok(nearpath_reader_next(*state, &record, NULL));
    assert_ok(nearpath_record_query(record, &query, NULL));
    assert_int_equal(nearpath_graph_weight_count(nearpath_record_graph(record)), 1);
    nearpath_info_answer *info = NULL;
    nearpath_threshold_answer *threshold = NULL;
    nearpath_error error;
    const nearpath_status refusals[] = {
        nearpath_query_limit(query, 0, NEARPATH_WITHIN, "5", &error),
        nearpath_query_limit(query, 0, NEARPATH_WITHIN, "3%", NULL),
        nearpath_query_end(query, NEARPATH_TARGET, 1, NULL),
        nearpath_query_set(query, NEARPATH_EFFICIENT, 1, NULL),
        nearpath_info(query, &info, NULL),
        nearpath_threshold(query, "1000", false, &threshold, NULL),
    };
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
        assert_int_equal(refusals[i], NEARPATH_BAD_ARGUMENT);
    }
    assert_non_null(strstr(error.message, "a looser limit"));
    assert_ok(nearpath_query_limit(query, 0, NEARPATH_WITHIN, "2", NULL));
    assert_ok(nearpath_query_limit(query, 0, NEARPATH_MIN, "-100", NULL));
    nearpath_query_free(query);
    nearpath_record_free(record);
}

static void decodes_states(void **state) {
    const double start[] = {0.8, 0.2};
    const double transition[] = {0.9, 0.1, 0, 1};
    const double emission[] = {0.7, 0.2, 0.1, 0.1, 0.1, 0.8};
    assert_ok(nearpath_reader_hmm(*state, 2, 3, start, transition, emission, 3,
                                  (const uint32_t[]){0, 2, 2}, NULL));
    assert_answer(*state, "4", "0 1 1");
}

static void sequences_a_peptide(void **state) {
    const double positions[] = {147.1128, 276.1554, 98.06, 227.1026};
    const double intensities[] = {4, 3, 2, 1};
    assert_ok(nearpath_reader_denovo(*state, 187.1077, 2, 4, positions, intensities, "PEK", NULL));
    assert_ok(nearpath_reader_option(*state, "within", "0", NULL));
    assert_answer(*state, "1", "PEK");
}

static void packs(void **state) {
    const nearpath_number weights[] = {nearpath_integer(2), nearpath_integer(3)};
    const nearpath_number profits[] = {nearpath_integer(5), nearpath_integer(6)};
    assert_ok(nearpath_reader_knapsack(*state, 2, weights, profits, (const uint32_t[]){3, 1},
                                       nearpath_integer(6), NULL));
    assert_ok(nearpath_reader_option(*state, "by-profit", NULL, NULL));
    assert_answer(*state, "6", "1 x3");
}

static void splits(void **state) {
    assert_ok(nearpath_reader_partition(*state, 3, (const int64_t[]){1, 2, 4}, NULL));
    assert_ok(nearpath_reader_option(*state, "within", "1", NULL));
    assert_answer(*state, "2", "1 2");
}

static void multiplies(void **state) {
    const nearpath_number coefficients[] = {nearpath_integer(1), nearpath_integer(3),
                                            nearpath_integer(2)};
    assert_ok(nearpath_reader_polynomial(*state, 2, (const size_t[]){2, 1}, coefficients,
                                         (const int64_t[]){5, -1, 0}, NULL));
    assert_ok(nearpath_reader_option(*state, "max", "0", NULL));
    assert_answer(*state, "6", "3x^-1 * 2x^0");
}

static void scores_words(void **state) {
    assert_ok(nearpath_reader_motif(*state, 2,
                                    (const double[]){9, 0, 0, 1e-7, 0, 0, 0, 1.0 / 3 + 8}, NULL));
    assert_ok(nearpath_reader_option(*state, "min", "3", NULL));
    assert_answer(*state, "0.0625", "AT");
}

static void refuses_what_text_cannot_hold(void **state) {
    nearpath_number inexact = {.low = 1, .inexact = true};
    assert_int_equal(nearpath_reader_motif(*state, 1, (const double[]){1, NAN, 1, 1}, NULL),
                     NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_reader_align(*state, "A\n>b\nC", "A", NULL), NEARPATH_BAD_ARGUMENT);
    assert_int_equal(
        nearpath_reader_knapsack(*state, 1, &inexact, NULL, NULL, nearpath_integer(1), NULL),
        NEARPATH_BAD_ARGUMENT);
}

static void random_fraction(np_random *random, mpq_t value) {
    uint64_t most = UINT64_MAX >> np_random_below(random, 63);
    mpq_set_ui(value, 1 + np_random_below(random, most), 1 + np_random_below(random, most));
    mpq_canonicalize(value);
    np_mpq_shift(value,
                 np_random_below(random, 2) ? 0 : (int64_t)np_random_below(random, 600) - 300);
}

static void logarithms_are_off_by_half_a_unit_at_most(void **state) {
    (void)state;
    mpq_t value;
    mpfr_t error;
    mpq_init(value);
    mpfr_init2(error, 512);
    for (uint64_t seed = 0; seed < test_effort(2000); seed++) {
        np_random random = np_random_stream(seed, 0);
        random_fraction(&random, value);
        nearpath_number logarithm = np_real_log(value, seed % 2 ? NP_LOG_BINARY : NP_LOG_NATURAL);
        mpfr_set_q(error, value, MPFR_RNDN);
        (seed % 2 ? mpfr_log2 : mpfr_log)(error, error, MPFR_RNDN);
        mpfr_mul_d(error, error, 1e12, MPFR_RNDN);
        mpfr_sub_si(error, error, (long)np_number_digits(logarithm), MPFR_RNDN);
        assert_int_equal(logarithm.exponent, -12);
        assert_true(fabs(mpfr_get_d(error, MPFR_RNDA)) <= 0.5);
        assert_int_equal(logarithm.inexact, !mpfr_zero_p(error));
    }
    mpq_clear(value);
    mpfr_clear(error);
    np_real_rest();
}

static void masses_are_off_by_less_than_a_unit(void **state) {
    (void)state;
    mpq_t value;
    mpq_t stored;
    mpq_inits(value, stored, NULL);
    for (uint64_t seed = 0; seed < test_effort(2000); seed++) {
        np_random random = np_random_stream(seed, 1);
        random_fraction(&random, value);
        nearpath_number mass = np_real_decimal(value);
        np_number_to_mpq(stored, mass);
        mpq_sub(value, value, stored);
        np_mpq_shift(value, -mass.exponent);
        assert_int_equal(mpq_sgn(value), mass.inexact);
        assert_true(mpq_cmp_ui(value, 1, 1) < 0);
        assert_true(!mass.inexact || np_number_digits(mass) >= np_power_of_ten(24));
    }
    mpq_clears(value, stored, NULL);
}

#define WITH_READER(test) cmocka_unit_test_setup_teardown(test, make_reader, free_reader)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_READER(aligns),
        WITH_READER(a_pruned_graph_refuses_what_it_cannot_answer),
        WITH_READER(decodes_states),
        WITH_READER(sequences_a_peptide),
        WITH_READER(packs),
        WITH_READER(splits),
        WITH_READER(multiplies),
        WITH_READER(scores_words),
        WITH_READER(refuses_what_text_cannot_hold),
        cmocka_unit_test(logarithms_are_off_by_half_a_unit_at_most),
        cmocka_unit_test(masses_are_off_by_less_than_a_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
