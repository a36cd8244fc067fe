#include "structures/trees/amount.h"

#include <math.h>

void np_amount_init(np_amount *amount, unsigned long value) {
    mpz_init_set_ui(amount->digits, value);
    amount->exponent = 0;
}

void np_amount_clear(np_amount *amount) { mpz_clear(amount->digits); }

void np_amount_set_mass(np_amount *amount, const np_problem *problem, uint32_t edge) {
    nearpath_number mass = problem->mass ? np_problem_mass(problem, edge) : nearpath_integer(1);
    np_length_to_mpz(amount->digits, np_number_digits(mass));
    amount->exponent = mass.exponent;
}

void np_amount_add(np_amount *sum, const np_amount *term) {
    sum->exponent = mpz_sgn(sum->digits) == 0 ? term->exponent : sum->exponent;
    if (sum->exponent == term->exponent || mpz_sgn(term->digits) == 0) {
        mpz_add(sum->digits, sum->digits, term->digits);
        return;
    }
    mpz_t scale;
    mpz_init(scale);
    if (sum->exponent < term->exponent) {
        mpz_ui_pow_ui(scale, 10, (unsigned long)(term->exponent - sum->exponent));
        mpz_addmul(sum->digits, term->digits, scale);
    } else {
        mpz_ui_pow_ui(scale, 10, (unsigned long)(sum->exponent - term->exponent));
        mpz_mul(sum->digits, sum->digits, scale);
        mpz_add(sum->digits, sum->digits, term->digits);
        sum->exponent = term->exponent;
    }
    mpz_clear(scale);
}

void np_amount_multiply(np_amount *product, const np_amount *factor) {
    mpz_mul(product->digits, product->digits, factor->digits);
    product->exponent += factor->exponent;
}

void np_amount_report(np_amount *amount, np_interval *interval) {
    if (mpz_sgn(amount->digits) == 0) {
        amount->exponent = 0;
    } else if (amount->exponent < 0) {
        mpz_t factor;
        mpz_init_set_ui(factor, 10);
        amount->exponent += (int64_t)mpz_remove(amount->digits, amount->digits, factor);
        if (amount->exponent > 0) {
            mpz_ui_pow_ui(factor, 10, (unsigned long)amount->exponent);
            mpz_mul(amount->digits, amount->digits, factor);
            amount->exponent = 0;
        }
        mpz_clear(factor);
    }
    np_interval_set_exact(interval, amount->digits, amount->exponent, NEARPATH_METHOD_EXACT);
}

/* There are fewer than edge_count^depth trees. */
double np_amount_bytes(const np_problem *problem) {
    double largest = 1;
    int least_exponent = 0;
    for (uint32_t edge = 0; problem->mass && edge < problem->edge_count; edge++) {
        int exponent = np_problem_mass(problem, edge).exponent;
        least_exponent = exponent < least_exponent ? exponent : least_exponent;
        largest = fmax(largest, problem->mass[edge]);
    }
    double bits = log2(largest) + log2(problem->edge_count) - least_exponent * (M_LN10 / M_LN2);
    return 32 + problem->depth * bits / 8;
}

void np_product_init(np_product *product) { product->count = 0; }

/* partial[k] is present if bit k of the count is set, and is then a product of 2^k factors. */
void np_product_include(np_product *product, np_amount *factor) {
    int level = 0;
    for (; product->count >> level & 1; level++) {
        np_amount_multiply(factor, &product->partial[level]);
        np_amount_clear(&product->partial[level]);
    }
    mpz_init_set(product->partial[level].digits, factor->digits);
    product->partial[level].exponent = factor->exponent;
    product->count++;
}

void np_product_finish(np_product *product, np_amount *result) {
    for (int level = 0; product->count != 0; level++, product->count >>= 1) {
        if (product->count & 1) {
            np_amount_multiply(result, &product->partial[level]);
            np_amount_clear(&product->partial[level]);
        }
    }
}
