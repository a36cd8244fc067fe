#include "support/star_mesh.h"

#include <math.h>

enum { MOST_VERTICES = 100 };

static void init_precise(precise *value, unsigned long real) {
    mpfr_inits2(PRECISE_BITS, value->real, value->imaginary, NULL);
    mpfr_set_ui(value->real, real, MPFR_RNDN);
    mpfr_set_zero(value->imaginary, 1);
}

void precise_clear(precise *value) { mpfr_clears(value->real, value->imaginary, NULL); }

static bool is_zero(const precise *value) {
    return mpfr_zero_p(value->real) && mpfr_zero_p(value->imaginary);
}

static void add(precise *sum, const precise *term) {
    mpfr_add(sum->real, sum->real, term->real, MPFR_RNDN);
    mpfr_add(sum->imaginary, sum->imaginary, term->imaginary, MPFR_RNDN);
}

static void multiply(precise *result, const precise *a, const precise *b) {
    MPFR_DECL_INIT(real, PRECISE_BITS);
    MPFR_DECL_INIT(part, PRECISE_BITS);
    mpfr_mul(real, a->real, b->real, MPFR_RNDN);
    mpfr_mul(part, a->imaginary, b->imaginary, MPFR_RNDN);
    mpfr_sub(real, real, part, MPFR_RNDN);
    mpfr_mul(part, a->real, b->imaginary, MPFR_RNDN);
    mpfr_fma(result->imaginary, a->imaginary, b->real, part, MPFR_RNDN);
    mpfr_set(result->real, real, MPFR_RNDN);
}

static void invert(precise *value) {
    MPFR_DECL_INIT(norm, PRECISE_BITS);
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

void precise_wide(mpfr_t result, double mantissa, int64_t exponent) {
    mpfr_set_d(result, mantissa, MPFR_RNDN);
    mpfr_mul_2si(result, result, exponent, MPFR_RNDN);
}

/* e^(2 pi i frequency length / period) */
static void set_turn(precise *value, const question *asked, np_length length) {
    MPFR_DECL_INIT(angle, PRECISE_BITS);
    MPFR_DECL_INIT(part, PRECISE_BITS);
    set_length(angle, length % asked->period * asked->frequency % asked->period);
    set_length(part, asked->period);
    mpfr_div(angle, angle, part, MPFR_RNDN);
    mpfr_const_pi(part, MPFR_RNDN);
    mpfr_mul(angle, angle, part, MPFR_RNDN);
    mpfr_mul_2ui(angle, angle, 1, MPFR_RNDN);
    mpfr_sin_cos(value->imaginary, value->real, angle, MPFR_RNDN);
}

void precise_power(mpfr_t result, const np_circuit *circuit, np_length length) {
    set_length(result, length);
    mpfr_mul_d(result, result, circuit->rates[0], MPFR_RNDN);
    mpfr_exp(result, result, MPFR_RNDN);
}

static void set_conductance(precise *value, const question *asked, uint32_t edge) {
    const np_circuit *circuit = asked->circuit;
    np_length weight = circuit->weights[0].weight[edge];
    MPFR_DECL_INIT(size, PRECISE_BITS);
    precise_wide(size, circuit->conductances[edge].mantissa, circuit->conductances[edge].exponent);
    if (asked->exact_tilt) {
        precise_power(size, circuit, -weight);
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
    precise_clear(&pivot);
    precise_clear(&term);
}

void precise_determinant(const question *asked, precise *determinant) {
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
        precise_clear(&entries[cell / count][cell % count]);
    }
    precise_clear(&term);
}

double precise_distance(question asked, np_wide unit, double real, double imaginary) {
    precise found;
    precise_determinant(&asked, &found);
    MPFR_DECL_INIT(divisor, PRECISE_BITS);
    precise_wide(divisor, unit.mantissa, unit.exponent);
    mpfr_div(found.real, found.real, divisor, MPFR_RNDN);
    mpfr_div(found.imaginary, found.imaginary, divisor, MPFR_RNDN);
    mpfr_sub_d(found.real, found.real, real, MPFR_RNDN);
    mpfr_sub_d(found.imaginary, found.imaginary, imaginary, MPFR_RNDN);
    double apart = hypot(mpfr_get_d(found.real, MPFR_RNDN), mpfr_get_d(found.imaginary, MPFR_RNDN));
    precise_clear(&found);
    return apart;
}
