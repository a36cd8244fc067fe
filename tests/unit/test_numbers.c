/* Decimals and directed bounds against rational arithmetic. */
#include <math.h>
#include <mpfr.h>
#include <stdlib.h>
#include <string.h>

#include "number/decimal.h"
#include "number/interval.h"
#include "support/cases.h"

static nearpath_number parsed(const char *text) {
    nearpath_number number;
    assert_ok(nearpath_number_parse(text, strlen(text), &number, NULL));
    return number;
}

static void decimals_read_and_print_exactly(void **state) {
    (void)state;
    static const char *const pairs[][2] = {
        {"0", "0"},
        {"-0.00", "0"},
        {"+5", "5"},
        {"1e3", "1000"},
        {"1.50", "1.5"},
        {".5", "0.5"},
        {"5.", "5"},
        {"-1.25E-3", "-0.00125"},
        {"9999999999999999999", "9999999999999999999"},
        {"18446744073709551616", "18446744073709551616"},
        {"1.234567890123456789e-05", "0.00001234567890123456789"},
        {"99999999999999999999999999999999999999", "99999999999999999999999999999999999999"},
        {"-3.14e+100", "-3.14e+100"},
        {"1e-300", "1e-300"},
        {"0e999999999999", "0"},
        {"0.000000000000000000000000000000000000000000000000012", "1.2e-50"},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        char text[NP_NUMBER_TEXT];
        nearpath_number number = parsed(pairs[i][0]);
        assert_false(number.inexact);
        assert_int_equal(np_number_format(number, text), strlen(pairs[i][1]));
        assert_string_equal(text, pairs[i][1]);
    }
    assert_true(parsed("0.1000000000000000055511151231257827021181583404541015625").inexact);
}

static void other_text_is_refused(void **state) {
    (void)state;
    static const char *const words[] = {"",    "-",           ".",     "nan",    "inf",
                                        "1e",  "e5",          "1,5",   "1 2",    "0x1",
                                        "--1", "1e999999999", "1.2.3", "1e-4001"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        nearpath_number number;
        nearpath_error error;
        assert_int_equal(nearpath_number_parse(words[i], strlen(words[i]), &number, &error),
                         NEARPATH_BAD_INPUT);
        assert_non_null(strstr(error.message, words[i]));
    }
}

/* A number, and in `truth` a value that it stands for, at the very edge if it is inexact. */
static nearpath_number random_number(np_random *random, mpq_t truth) {
    np_uint128 bits = (np_uint128)np_random_bits(random) << 64 | np_random_bits(random);
    np_length digits = (np_length)(bits >> (2 + np_random_below(random, 126)));
    digits = np_random_below(random, 2) ? digits : -digits;
    int exponent = (int)np_random_below(random, 60) - 30;
    bool inexact = np_random_below(random, 3) == 0;
    int side = np_random_below(random, 2) ? 1 : -1;
    np_number_to_mpq(truth, np_number_make(digits + (inexact ? side : 0), exponent, false));
    return np_number_make(digits, exponent, inexact);
}

static void assert_stands_for(nearpath_number number, const mpq_t truth) {
    assert_true(np_number_valid(number));
    mpq_t edge;
    mpq_init(edge);
    for (int side = -1; side <= 1; side += 2) {
        np_length digits = np_number_digits(number) + (number.inexact ? side : 0);
        np_number_to_mpq(edge, np_number_make(digits, number.exponent, false));
        assert_true(side < 0 ? mpq_cmp(edge, truth) <= 0 : mpq_cmp(edge, truth) >= 0);
    }
    mpq_clear(edge);
}

static int sign(int value) { return (value > 0) - (value < 0); }

static void decimal_arithmetic_covers_its_errors(void **state) {
    (void)state;
    np_random random = np_random_stream(1, 0);
    mpq_t x, y, result;
    mpq_inits(x, y, result, NULL);
    for (size_t i = test_effort(20000); i > 0; i--) {
        nearpath_number a = random_number(&random, x);
        nearpath_number b = random_number(&random, y);
        mpq_add(result, x, y);
        assert_stands_for(np_number_add(a, b), result);
        mpq_mul(result, x, y);
        assert_stands_for(np_number_multiply(a, b), result);
        np_number_to_mpq(x, a);
        np_number_to_mpq(y, b);
        assert_int_equal(np_number_compare(a, b), sign(mpq_cmp(x, y)));
        assert_true(fabs(np_number_to_double(a) - mpq_get_d(x)) <= 0x1p-52 * fabs(mpq_get_d(x)));
    }
    mpq_clears(x, y, result, NULL);
}

static void bound_value(mpq_t value, np_bound bound) {
    mpq_set_d(value, bound.mantissa);
    (bound.exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(value, value,
                                                       (mp_bitcnt_t)labs(bound.exponent));
}

static void assert_brackets(np_bound lower, np_bound upper, const mpq_t truth) {
    mpq_t value;
    mpq_init(value);
    bound_value(value, lower);
    assert_true(mpq_cmp(value, truth) <= 0);
    bound_value(value, upper);
    assert_true(mpq_cmp(value, truth) >= 0);
    assert_true(np_bound_compare(upper, np_bound_scale(lower, 1 + 0x1p-50, NP_UP)) <= 0);
    mpq_clear(value);
}

static void assert_prints_outward(np_bound bound, int digits) {
    mpq_t value, printed;
    mpq_inits(value, printed, NULL);
    bound_value(value, bound);
    char text[NP_BOUND_TEXT];
    np_bound_format(bound, digits, NP_DOWN, text);
    parse_decimal(printed, text);
    assert_true(mpq_cmp(printed, value) <= 0);
    np_bound_format(bound, digits, NP_UP, text);
    parse_decimal(printed, text);
    assert_true(mpq_cmp(printed, value) >= 0);
    mpq_clears(value, printed, NULL);
}

static void bounds_round_outward_and_no_further(void **state) {
    (void)state;
    np_random random = np_random_stream(2, 0);
    mpq_t x, y, result;
    mpq_inits(x, y, result, NULL);
    for (size_t i = test_effort(10000); i > 0; i--) {
        int64_t range = i % 2 ? 60 : 3000;
        np_bound a = np_bound_make(np_random_unit(&random) + 0.1,
                                   (int64_t)np_random_below(&random, (uint64_t)range) - range / 2);
        np_bound b = np_bound_make(np_random_unit(&random) + 0.1, 0);
        bound_value(x, a);
        bound_value(y, b);
        mpq_add(result, x, y);
        assert_brackets(np_bound_add(a, b, NP_DOWN), np_bound_add(a, b, NP_UP), result);
        mpq_mul(result, x, y);
        assert_brackets(np_bound_multiply(a, b, NP_DOWN), np_bound_multiply(a, b, NP_UP), result);
        mpq_div(result, x, y);
        assert_brackets(np_bound_divide(a, b, NP_DOWN), np_bound_divide(a, b, NP_UP), result);
        mpq_sub(result, x, mpq_cmp(x, y) > 0 ? y : x);
        assert_brackets(np_bound_subtract(a, b, NP_DOWN), np_bound_subtract(a, b, NP_UP), result);
        assert_prints_outward(a, 2 + (int)(i % 17));

        mpz_set_ui(mpq_numref(x), np_random_bits(&random));
        mpz_set_ui(mpq_denref(x), 1);
        int64_t exponent = i % 3 ? a.exponent : 0;
        mpq_set(result, x);
        np_mpq_shift(result, exponent);
        assert_brackets(np_bound_from_decimal(mpq_numref(x), exponent, NP_DOWN),
                        np_bound_from_decimal(mpq_numref(x), exponent, NP_UP), result);
    }
    mpq_clears(x, y, result, NULL);
}

static void exponentials_are_bracketed(void **state) {
    (void)state;
    np_random random = np_random_stream(7, 0);
    MPFR_DECL_INIT(truth, 256);
    MPFR_DECL_INIT(shift, 256);
    for (size_t i = test_effort(5000); i > 0; i--) {
        double power = ldexp(2 * np_random_unit(&random) - 1, (int)(i % 100) - 60);
        for (int side = -1; side <= 1; side += 2) {
            np_bound bound = np_bound_exp(power, side > 0 ? NP_UP : NP_DOWN);
            mpfr_const_log2(shift, MPFR_RNDN);
            mpfr_mul_si(shift, shift, bound.exponent, MPFR_RNDN);
            mpfr_d_sub(truth, power, shift, MPFR_RNDN);
            mpfr_exp(truth, truth, MPFR_RNDN);
            mpfr_d_sub(truth, bound.mantissa, truth, MPFR_RNDN);
            double excess = side * mpfr_get_d(truth, MPFR_RNDN);
            assert_true(excess >= 0 && excess < 0x1p-49);
        }
    }
    mpfr_free_cache();
}

/* 2^(10^10) = 4.36326863455624289885829...e+3010299956, and e^(10^6) = 3.0332153968020875e+434294.
 */
static void huge_bounds_print(void **state) {
    (void)state;
    char text[NP_BOUND_TEXT];
    np_bound_format(np_bound_make(1, 10000000000), 8, NP_DOWN, text);
    assert_string_equal(text, "4.3632686e+3010299956");
    np_bound_format(np_bound_make(1, 10000000000), 8, NP_UP, text);
    assert_string_equal(text, "4.3632687e+3010299956");
    np_bound_format(np_bound_exp(1e6, NP_DOWN), 12, NP_DOWN, text);
    assert_string_equal(text, "3.03321539680e+434294");
    for (int power = -40; power <= 40; power += 5) {
        assert_true(np_bound_to_double(np_bound_exp(power, NP_DOWN), NP_DOWN) <= expl(power));
        assert_true(np_bound_to_double(np_bound_exp(power, NP_UP), NP_UP) >= expl(power));
    }
    mpz_t one;
    mpz_init_set_ui(one, 1);
    np_bound_format(np_bound_from_decimal(one, -900000000, NP_DOWN), 5, NP_DOWN, text);
    assert_string_equal(text, "9.9999e-900000001");
    np_bound_format(np_bound_from_decimal(one, -900000000, NP_UP), 5, NP_UP, text);
    assert_string_equal(text, "1.0001e-900000000");
    mpz_clear(one);
}

static void whole_bounds_that_meet_are_exact(void **state) {
    (void)state;
    np_interval interval;
    np_interval_init(&interval);
    np_interval_narrow(&interval, np_bound_make(6.2, 0), np_bound_make(8.1, 0),
                       NEARPATH_METHOD_SPECTRAL);
    np_interval_make_whole(&interval);
    assert_int_equal(interval.guarantee, NEARPATH_CERTIFIED);
    np_interval_cap(&interval, np_bound_make(7.9, 0));
    np_interval_make_whole(&interval);
    assert_int_equal(interval.guarantee, NEARPATH_EXACT);
    assert_int_equal(mpz_get_ui(interval.digits), 7);
    np_interval_clear(&interval);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decimals_read_and_print_exactly),
        cmocka_unit_test(other_text_is_refused),
        cmocka_unit_test(decimal_arithmetic_covers_its_errors),
        cmocka_unit_test(bounds_round_outward_and_no_further),
        cmocka_unit_test(exponentials_are_bracketed),
        cmocka_unit_test(huge_bounds_print),
        cmocka_unit_test(whole_bounds_that_meet_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
