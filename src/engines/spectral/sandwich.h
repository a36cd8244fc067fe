/* Trigonometric polynomials that bound the periodic weight function from below and above.
 *
 * G(y) = sum over k of g(y + k W), where g(y) = e^(-lambda y) for y >= 0 and 0 otherwise. For every
 * whole y,   sum low_j e^(2 pi i j y / W)  <=  G(y)  <=  sum high_j e^(2 pi i j y / W),
 * with j over -terms < j < terms, and the coefficient at -j the conjugate of that at j. */
#ifndef NP_ENGINES_SPECTRAL_SANDWICH_H
#define NP_ENGINES_SPECTRAL_SANDWICH_H

#include "number/length.h"

typedef struct np_sandwich {
    int64_t terms;
    /* Whether the polynomials both equal G at every whole y, which takes only W / 2 + 1 terms. */
    bool exact;
    int64_t degree; /* K, or W if exact */
    double decay;   /* a = lambda W / K */
    double keep, lose, at_zero;
} np_sandwich;

/* With `terms` terms, or fewer if that is enough to be exact. */
np_sandwich np_sandwich_make(double rate, np_length period, int64_t terms);

typedef struct np_coefficient {
    double low_real, high_real;
    double imaginary; /* of both */
    double error;     /* bounds the distance of either from the true coefficient */
} np_coefficient;

/* For 0 <= j < terms. */
np_coefficient np_sandwich_coefficient(const np_sandwich *sandwich, int64_t j);

#endif
