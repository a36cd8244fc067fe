/* A dense star-mesh elimination in MPFR, as a reference for the determinants. */
#ifndef TESTS_STAR_MESH_H
#define TESTS_STAR_MESH_H

#include "engines/laplacian/circuit.h"

#include <mpfr.h>

enum { PRECISE_BITS = 256 };

typedef struct precise {
    mpfr_t real, imaginary;
} precise;

/* A determinant over the edges of a circuit. */
typedef struct question {
    const np_circuit *circuit;
    bool exact_tilt; /* true conductances of all edges, in place of the stored ones of those kept */
    int64_t frequency;
    np_length period;
    uint32_t without[2]; /* edges that are left out; 0 is none */
} question;

void precise_clear(precise *value);

void precise_wide(mpfr_t result, double mantissa, int64_t exponent);

/* e^(rate * length) */
void precise_power(mpfr_t result, const np_circuit *circuit, np_length length);

/* The sum over the trees, turned by the limit as phi is. Clear it afterwards. */
void precise_determinant(const question *asked, precise *determinant);

/* How far that sum, over `unit`, is from a given value. */
double precise_distance(question asked, np_wide unit, double real, double imaginary);

#endif
