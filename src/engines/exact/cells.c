#include "engines/exact/cells.h"

#include <math.h>

_Static_assert(GMP_NUMB_BITS == 64, "cells are made of 64-bit limbs");

enum { SMALL_TENS = 19 };

/* Enough for 10^tens. */
static size_t bits_of_tens(int64_t tens) {
    return tens ? (size_t)((double)tens * 3.3219281) + 1 : 0;
}

void np_cell_format_admit(np_cell_format *sum, const np_cell_format *source,
                          const np_problem *problem, uint32_t edge) {
    size_t bits = source->bits;
    int64_t exponent = source->exponent;
    if (problem->mass) {
        nearpath_number mass = np_problem_mass(problem, edge);
        bits += mass.high ? 64 + np_bit_length(mass.high) : np_bit_length(mass.low - 1);
        exponent += mass.exponent;
    }
    if (exponent < sum->exponent) {
        sum->bits = sum->bits ? sum->bits + bits_of_tens(sum->exponent - exponent) : 0;
        sum->exponent = exponent;
    }
    bits += bits_of_tens(exponent - sum->exponent);
    sum->bits = bits > sum->bits ? bits : sum->bits;
}

void np_cell_format_close(np_cell_format *sum, size_t terms) {
    sum->bits += np_bit_length(terms - 1);
    sum->width = np_limbs_for(sum->bits);
}

/* The bits that are set in any of `count` limbs, `stride` apart. The plain loop is the one that
 * vectorises. */
static mp_limb_t bits_in(const mp_limb_t *limbs, size_t count, size_t stride) {
    mp_limb_t any = 0;
    if (stride == 1) {
        for (size_t i = 0; i < count; i++) {
            any |= limbs[i];
        }
        return any;
    }
    for (size_t i = 0; i < count; i++) {
        any |= limbs[i * stride];
    }
    return any;
}

void np_cell_format_tighten(np_cell_format *format, const mp_limb_t *cells, size_t count) {
    for (size_t limb = np_limbs_for(format->bits); limb-- > 0;) {
        mp_limb_t any = bits_in(cells + limb, count, format->width);
        if (any) {
            format->bits = 64 * limb + np_bit_length(any);
            return;
        }
    }
    format->bits = 1;
}

/* GMP aborts when memory runs out, so this must agree before it handles a number of `bits`. */
static nearpath_status allow(size_t bits, np_run *run) {
    size_t limbs = np_limbs_for(bits);
    size_t bytes = 8 * limbs * sizeof(mp_limb_t);
    if (!np_run_claim(run, bytes)) {
        return np_run_refused(run);
    }
    np_run_unclaim(run, bytes);
    double work = 100 + 2 * (double)limbs * fmin(sqrt((double)limbs), 300);
    nearpath_status status = np_run_afford(run, work);
    return status ? status : np_run_spend(run, work);
}

void np_carrier_init(np_carrier *carrier) { mpz_init(carrier->large); }
void np_carrier_clear(np_carrier *carrier) { mpz_clear(carrier->large); }

static nearpath_status set_factor(np_carrier *carrier, nearpath_number mass, int64_t tens,
                                  np_run *run) {
    if (tens == 0 || (tens <= SMALL_TENS && !mass.high)) {
        np_uint128 factor = (np_uint128)np_number_digits(mass);
        factor *= (np_uint128)np_power_of_ten((int)tens);
        carrier->small[0] = (mp_limb_t)factor;
        carrier->small[1] = (mp_limb_t)(factor >> 64);
        carrier->factor_size = carrier->small[1] ? 2 : 1;
        return NEARPATH_OK;
    }
    nearpath_status status = allow(bits_of_tens(tens) + 128, run);
    if (!status) {
        mp_limb_t limbs[2] = {mass.low, mass.high};
        mpz_t digits;
        mpz_ui_pow_ui(carrier->large, 10, (unsigned long)tens);
        mpz_mul(carrier->large, carrier->large, mpz_roinit_n(digits, limbs, 2));
        carrier->factor = mpz_limbs_read(carrier->large);
        carrier->factor_size = mpz_size(carrier->large);
    }
    return status;
}

nearpath_status np_carrier_set(np_carrier *carrier, const np_cell_format *from,
                               const np_cell_format *to, const np_problem *problem, uint32_t edge,
                               np_run *run) {
    carrier->factor = carrier->small;
    carrier->factor_size = 1;
    carrier->small[0] = 1;
    nearpath_status status = NEARPATH_OK;
    if (problem->mass) {
        nearpath_number mass = np_problem_mass(problem, edge);
        status = set_factor(carrier, mass, from->exponent + mass.exponent - to->exponent, run);
    }
    carrier->from_width = from->width;
    carrier->from_used = np_limbs_for(from->bits);
    carrier->to_width = to->width;
    carrier->plain =
        from->width == to->width && carrier->factor_size == 1 && carrier->factor[0] == 1;
    carrier->work = carrier->plain ? 1 + (double)to->width
                                   : 6 + (double)(carrier->from_used * carrier->factor_size) +
                                         (double)to->width / 2;
    return status;
}

void np_add_product(mp_limb_t *sum, size_t width, const mp_limb_t *a, size_t a_size,
                    const mp_limb_t *b, size_t b_size) {
    for (size_t i = 0; i < b_size && i < width; i++) {
        size_t size = a_size < width - i ? a_size : width - i;
        mp_limb_t carry = b[i] ? mpn_addmul_1(sum + i, a, (mp_size_t)size, b[i]) : 0;
        for (size_t place = i + size; carry && place < width; place++) {
            sum[place] += carry;
            carry = sum[place] < carry;
        }
    }
}

/* No cell overflows, so a row of cells can be treated as one long number. */
static void carry_row(const np_carrier *carrier, mp_limb_t *to, const mp_limb_t *from,
                      size_t count) {
    size_t limbs = count * carrier->to_width;
    if (!carrier->plain) {
        np_add_product(to, limbs, from, limbs, carrier->factor, carrier->factor_size);
    } else if (carrier->to_width > 1) {
        (void)mpn_add_n(to, to, from, (mp_size_t)limbs);
    } else {
        for (size_t i = 0; i < count; i++) {
            to[i] += from[i];
        }
    }
}

nearpath_status np_carry_cells(const np_carrier *carrier, mp_limb_t *to, const mp_limb_t *from,
                               size_t count, bool gather, np_run *run) {
    bool as_row = !gather && carrier->from_width == carrier->to_width && carrier->factor_size <= 2;
    double each = as_row ? (double)(carrier->to_width * carrier->factor_size) : carrier->work;
    size_t chunk = (size_t)(NP_WORK_POLL / each) + 1;
    size_t stride = gather ? 0 : carrier->to_width;
    nearpath_status status = NEARPATH_OK;
    for (size_t begin = 0; !status && begin < count; begin += chunk) {
        size_t end = count - begin < chunk ? count : begin + chunk;
        if (as_row) {
            carry_row(carrier, to + begin * stride, from + begin * stride, end - begin);
        }
        for (size_t i = begin; !as_row && i < end; i++) {
            np_carry_cell(carrier, to + i * stride, from + i * carrier->from_width);
        }
        status = np_run_spend(run, each * (double)(end - begin));
    }
    return status;
}

void np_cell_total_init(np_cell_total *accumulator) {
    mpz_inits(accumulator->digits, accumulator->term, accumulator->power, NULL);
    accumulator->exponent = 0;
}

void np_cell_total_clear(np_cell_total *accumulator) {
    mpz_clears(accumulator->digits, accumulator->term, accumulator->power, NULL);
}

static nearpath_status append_zeros(np_cell_total *accumulator, mpz_t number, int64_t tens,
                                    np_run *run) {
    if (tens <= 0) {
        return NEARPATH_OK;
    }
    nearpath_status status = allow(64 * mpz_size(number) + bits_of_tens(tens), run);
    if (!status) {
        mpz_ui_pow_ui(accumulator->power, 10, (unsigned long)tens);
        mpz_mul(number, number, accumulator->power);
    }
    return status;
}

nearpath_status np_cell_total_add(np_cell_total *accumulator, const mp_limb_t *cell, size_t width,
                                  int64_t exponent, nearpath_number mass, np_run *run) {
    mp_limb_t limbs[2] = {mass.low, mass.high};
    mpz_t count;
    mpz_t digits;
    nearpath_status status = allow(64 * (width + 2), run);
    if (status || mpz_sgn(mpz_roinit_n(count, cell, (mp_size_t)width)) == 0) {
        return status;
    }
    mpz_mul(accumulator->term, count, mpz_roinit_n(digits, limbs, 2));
    exponent += mass.exponent;
    if (mpz_sgn(accumulator->digits) == 0) {
        accumulator->exponent = exponent;
    }
    status =
        exponent < accumulator->exponent
            ? append_zeros(accumulator, accumulator->digits, accumulator->exponent - exponent, run)
            : append_zeros(accumulator, accumulator->term, exponent - accumulator->exponent, run);
    accumulator->exponent = exponent < accumulator->exponent ? exponent : accumulator->exponent;
    mpz_add(accumulator->digits, accumulator->digits, accumulator->term);
    return status;
}

nearpath_status np_cell_total_finish(np_cell_total *accumulator, np_run *run,
                                     np_interval *interval) {
    if (mpz_sgn(accumulator->digits) == 0) {
        accumulator->exponent = 0;
    } else if (accumulator->exponent < 0) {
        mpz_set_ui(accumulator->power, 10);
        accumulator->exponent +=
            (int64_t)mpz_remove(accumulator->digits, accumulator->digits, accumulator->power);
    }
    nearpath_status status =
        append_zeros(accumulator, accumulator->digits, accumulator->exponent, run);
    if (!status) {
        np_interval_set_exact(interval, accumulator->digits,
                              accumulator->exponent < 0 ? accumulator->exponent : 0,
                              NEARPATH_METHOD_EXACT);
    }
    mpz_set_ui(accumulator->digits, 0);
    return status;
}
