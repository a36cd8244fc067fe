/* Exact masses of trees and of sets of trees: decimals of any size. */
#ifndef NP_STRUCTURES_TREES_AMOUNT_H
#define NP_STRUCTURES_TREES_AMOUNT_H

#include "graph/problem.h"

/* digits * 10^exponent */
typedef struct np_amount {
    mpz_t digits;
    int64_t exponent;
} np_amount;

void np_amount_init(np_amount *amount, unsigned long value);
void np_amount_clear(np_amount *amount);
void np_amount_set_mass(np_amount *amount, const np_problem *problem, uint32_t edge);
void np_amount_add(np_amount *sum, const np_amount *term);
void np_amount_multiply(np_amount *product, const np_amount *factor);

/* Sets an interval to the amount, written with no zeros at the end of a fraction. */
void np_amount_report(np_amount *amount, np_interval *interval);

/* Bounds the bytes of the mass of any set of trees, whose sum is then safe to hand to GMP. */
double np_amount_bytes(const np_problem *problem);

/* A product of many factors, taken in a balanced order so that it costs little more than its last
 * multiplication. */
typedef struct np_product {
    np_amount partial[64];
    uint64_t count;
} np_product;

void np_product_init(np_product *product);
/* The factor is overwritten. */
void np_product_include(np_product *product, np_amount *factor);
/* Multiplies `result` by the product, and clears that. */
void np_product_finish(np_product *product, np_amount *result);

#endif
