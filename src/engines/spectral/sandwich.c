/* Graham and Vaaler's extremal polynomials for the truncated exponential.
 *
 * With a = decay, t = j / K, zeta = e^(-a - 2 pi i t) and S = zeta / (1 - zeta):
 *     low_j  = ((1 - t) S + sgn(t) (a / (e^a - 1) - a S) / (2 pi i)) / K
 *     high_j = low_j + (1 - t) / K
 * and at K = W the discrete Fourier coefficient of G itself is (1 + S) / W. */
#include "engines/spectral/sandwich.h"

#include <math.h>

#include "number/bound.h"

np_sandwich np_sandwich_make(double rate, np_length period, int64_t terms) {
    bool exact = terms > period / 2;
    np_sandwich sandwich = {.terms = exact ? (int64_t)(period / 2 + 1) : terms,
                            .exact = exact,
                            .degree = exact ? (int64_t)period : terms};
    sandwich.decay = rate * np_length_to_double(period) / (double)sandwich.degree;
    sandwich.keep = exp(-sandwich.decay);
    sandwich.lose = -expm1(-sandwich.decay);
    sandwich.at_zero = sandwich.decay * sandwich.keep / sandwich.lose;
    return sandwich;
}

np_coefficient np_sandwich_coefficient(const np_sandwich *sandwich, int64_t j) {
    double share = 1 / (double)sandwich->degree;
    double decay = sandwich->decay;
    /* Half angles, from the nearer end, leave |1 - zeta|^2 a sum of positive terms. */
    double half = M_PI * share * (double)(2 * j > sandwich->degree ? j - sandwich->degree : j);
    double sine = sin(half);
    double versine = 2 * sine * sine;
    double scale =
        sandwich->keep / (sandwich->lose * sandwich->lose + 2 * sandwich->keep * versine);
    double real = scale * (sandwich->lose - versine);
    double imaginary = -scale * 2 * sine * cos(half);
    /* S is off by under 100 roundings of itself, and by 4 (1 + a) more through those of a. The
     * formulas multiply it by at most 1 + a. */
    double size = (1 + decay) * (fabs(real) + fabs(imaginary)) + 2;
    double error = 128 * NP_ROUNDOFF * (1 + fmin(decay, 800)) * size * share;
    if (sandwich->exact) {
        /* The frequency W / 2 is its own mirror image, and must count once. */
        share /= 2 * j == sandwich->degree ? 2 : 1;
        return (np_coefficient){(1 + real) * share, (1 + real) * share, imaginary * share, error};
    }
    double rest = (double)(sandwich->degree - j) * share;
    double turn = j == 0 ? 0 : 1 / (2 * M_PI);
    double low = (rest * real - turn * decay * imaginary) * share;
    return (np_coefficient){low, low + rest * share,
                            (rest * imaginary - turn * (sandwich->at_zero - decay * real)) * share,
                            error};
}
