#include "engines/sampling/control.h"

#include <math.h>

#include "base/costs.h"
#include "engines/spectral/dag/transform.h"

enum { CELLS_PER_TERM = 8, BATCH = 256 };

static np_complex times(np_complex a, np_complex b) {
    return (np_complex){a.real * b.real - a.imaginary * b.imaginary,
                        a.real * b.imaginary + a.imaginary * b.real};
}

static double modulus(np_complex a) { return hypot(a.real, a.imaginary); }

/* A frequency above 0 stands for its conjugate too. */
static np_complex folded(const np_control *control, size_t j) {
    return times(control->coefficients[j], (np_complex){j > 0 ? 2 : 1, 0});
}

/* The discrete Fourier transform of e^(-rate y) on 0 <= y < period. */
static np_complex coefficient(double rate, double period, size_t j) {
    double angle = 2 * M_PI * (double)j / period;
    double half_sine = sin(angle / 2);
    double real = period * (2 * exp(-rate) * half_sine * half_sine - expm1(-rate));
    double imaginary = period * exp(-rate) * sin(angle);
    double scale = -expm1(-rate * period) / (real * real + imaginary * imaginary);
    return (np_complex){scale * real, -scale * imaginary};
}

/* The offset within a cell is in cells, so each derivative multiplies a term by i times `step`. */
static void fill_cell(np_control *control, const np_complex *roots, size_t cell) {
    static const double signed_factorials[NP_TAYLOR_TERMS] = {1, -1, -2, 6, 24, -120, -720, 5040};
    size_t cells = (size_t)1 << control->bits;
    double sums[NP_TAYLOR_TERMS] = {0};
    for (size_t j = 0; j < control->terms; j++) {
        np_complex term = times(folded(control, j), roots[j * cell & (cells - 1)]);
        double step = 2 * M_PI / (double)cells * (double)j;
        term.imaginary *= step;
        for (size_t k = 0; k < NP_TAYLOR_TERMS; k += 2) {
            sums[k] += term.real;
            sums[k + 1] += term.imaginary;
            term.real *= step * step;
            term.imaginary *= step * step;
        }
    }
    double *taylor = control->taylor + cell * NP_TAYLOR_TERMS;
    double reach = 0;
    for (int k = 0; k < NP_TAYLOR_TERMS; k++) {
        taylor[k] = sums[k] / signed_factorials[k];
        reach += k > 0 ? ldexp(fabs(taylor[k]), -k) : 0;
    }
    reach += 64 * NP_ROUNDOFF * (reach + fabs(taylor[0]));
    control->least = fmin(control->least, taylor[0] - reach);
    control->most = fmax(control->most, taylor[0] + reach);
}

/* Taylor's remainder, and the roundings: those of the sum over j, a few dozen in each term, and the
 * error of the turn, which is below j of them. No term turns by more than pi / 8 within half a
 * cell, so all its derivatives together weigh less than twice its modulus. */
static double table_error(const np_control *control) {
    double error = 0;
    for (size_t j = 0; j < control->terms; j++) {
        double angle = ldexp(M_PI * (double)j, -control->bits);
        double roundings = 4 * ((double)control->terms + 64) * NP_ROUNDOFF;
        error += modulus(folded(control, j)) * (pow(angle, NP_TAYLOR_TERMS) / 40320 + roundings);
    }
    return 1.01 * error;
}

nearpath_status np_control_make(double rate, np_length period, size_t terms, np_run *run,
                                np_control *control) {
    *control = (np_control){.period = np_period_make(period), .terms = terms, .bits = 1};
    while ((size_t)1 << control->bits < CELLS_PER_TERM * terms) {
        control->bits++;
    }
    size_t cells = (size_t)1 << control->bits;
    control->coefficients = np_run_array(run, terms, sizeof(np_complex));
    control->taylor = np_run_array(run, cells, NP_TAYLOR_TERMS * sizeof(double));
    np_complex *roots = np_run_array(run, cells, sizeof *roots);
    if (!control->coefficients || !control->taylor || !roots) {
        np_run_free(run, roots);
        return np_run_refused(run);
    }
    for (size_t j = 0; j < terms; j++) {
        control->coefficients[j] = coefficient(rate, np_length_to_double(period), j);
    }
    for (size_t cell = 0; cell < cells; cell++) {
        double angle = 2 * M_PI * (double)cell / (double)cells;
        roots[cell] = (np_complex){cos(angle), sin(angle)};
    }
    control->error = table_error(control);
    nearpath_status status = NEARPATH_OK;
    for (size_t cell = 0; !status && cell < cells; cell++) {
        fill_cell(control, roots, cell);
        status = np_run_spend(run, 100 + 5.0 * (double)terms);
    }
    np_run_free(run, roots);
    return status;
}

void np_control_release(np_control *control, np_run *run) {
    np_run_free(run, control->coefficients);
    np_run_free(run, control->taylor);
    *control = (np_control){0};
}

double np_control_range(const np_control controls[2]) {
    const np_control *first = &controls[0];
    const np_control *second = &controls[1];
    double highest = fmax(first->most * second->most, first->least * second->least);
    double lowest = fmin(first->least * second->most, first->most * second->least);
    return fmax(highest, 1 - lowest) * (1 + 16 * NP_ROUNDOFF);
}

/* The mean is the sum of c1[j1] c2[j2] phi(j1, j2), over j1 >= 0 only, by conjugacy. */
typedef struct plane {
    const np_control *controls;
    size_t columns, blocks; /* in a row of one j2, and in all */
    double fading;          /* of one block */
    double mean, radius, magnitude;
} plane;

static np_complex second_coefficient(const plane *self, int64_t j) {
    np_complex found = self->controls[1].coefficients[j < 0 ? -j : j];
    return (np_complex){found.real, j < 0 ? -found.imaginary : found.imaginary};
}

/* Every block may add the same error, so those with small coefficients stop soonest. The
 * coefficients fall as 1 / j, which gives the weight of a block well enough. */
static np_block block_at(const plane *self, size_t index) {
    size_t first = index % self->columns * NP_BLOCK;
    size_t left = self->controls[0].terms - first;
    size_t count = left < NP_BLOCK ? left : NP_BLOCK;
    int64_t second = (int64_t)(index / self->columns) - (int64_t)(self->controls[1].terms - 1);
    double weight = log((double)(first + count + 1) / (double)(first + 1)) / M_PI *
                    modulus(second_coefficient(self, second));
    return (np_block){(int64_t)first, second, (uint32_t)count, fmin(self->fading / weight, 2)};
}

static void add_block(plane *self, np_block block, const np_phasors *phasors) {
    np_complex second = second_coefficient(self, block.second);
    for (uint32_t i = 0; i < block.count; i++) {
        np_complex both = times(folded(&self->controls[0], (size_t)block.first + i), second);
        np_complex value = {phasors->real[i], phasors->imaginary[i]};
        double size = sqrt(both.real * both.real + both.imaginary * both.imaginary);
        self->mean += times(both, value).real;
        self->radius += size * phasors->radius[i];
        self->magnitude += size * (fabs(value.real) + fabs(value.imaginary));
    }
}

static nearpath_status sum_plane(plane *self, const np_transform *transform, np_run *run) {
    np_phasors *phasors =
        np_run_array(run, self->blocks < BATCH ? self->blocks : BATCH, sizeof *phasors);
    nearpath_status status = phasors ? NEARPATH_OK : np_run_refused(run);
    for (size_t done = 0; !status && done < self->blocks; done += BATCH) {
        size_t count = self->blocks - done < BATCH ? self->blocks - done : BATCH;
        np_block blocks[BATCH];
        for (size_t i = 0; i < count; i++) {
            blocks[i] = block_at(self, done + i);
        }
        status = np_transform_evaluate(transform, run, blocks, count, phasors);
        for (size_t i = 0; !status && i < count; i++) {
            add_block(self, blocks[i], &phasors[i]);
        }
        run->work += NP_COST_PLANE_SUM * (double)count;
    }
    np_run_free(run, phasors);
    return status;
}

nearpath_status np_control_mean(const np_control controls[2], const np_pruned *pruned,
                                double fading, np_run *run, double *mean, double *error) {
    const np_tilt *tilt = &pruned->part_tilt;
    plane self = {.controls = controls, .columns = (controls[0].terms + NP_BLOCK - 1) / NP_BLOCK};
    self.blocks = self.columns * (2 * controls[1].terms - 1);
    self.fading = fading / (double)self.blocks;
    np_length periods[2] = {controls[0].period.length, controls[1].period.length};
    np_transform *transform = NULL;
    nearpath_status status = np_transform_new(&pruned->part, tilt, periods, run, &transform);
    status = status ? status : sum_plane(&self, transform, run);
    np_transform_free(transform, run);

    /* A path's table values differ from h1 h2, and its P from its share of sum_upper. */
    double tables = 4 * NP_ROUNDOFF * np_control_range(controls);
    for (size_t i = 0; i < 2; i++) {
        const np_control *other = &controls[1 - i];
        tables += controls[i].error * (fmax(other->most, -other->least) + other->error);
    }
    double shares = np_relative_gap(tilt->sum_lower, tilt->sum_upper) * np_control_range(controls);
    double additions = (double)self.blocks * NP_BLOCK + 16;
    *mean = self.mean;
    *error = 1.01 * (self.radius + additions * NP_ROUNDOFF * self.magnitude +
                     (tables + shares) * (1 + tilt->excess));
    return status;
}
