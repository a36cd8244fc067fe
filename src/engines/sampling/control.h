/* A control variate for sampling under two upper limits: h1(y1) h2(y2), where each h is a partial
 * sum of the Fourier series of that limit's factor of g. The characteristic function gives its mean
 * with certain bounds. Any coefficients and periods are valid; poor ones only cost walks. */
#ifndef NP_ENGINES_SAMPLING_CONTROL_H
#define NP_ENGINES_SAMPLING_CONTROL_H

#include "engines/spectral/turn.h"
#include "engines/tilt/tilt.h"

/* The Taylor coefficients of one cell fill a cache line. */
enum { NP_TAYLOR_TERMS = 8 };

typedef struct np_complex {
    double real, imaginary;
} np_complex;

/* h(y) is the sum of c[j] e^(2 pi i j y / period) over |j| < terms, with c[-j] the conjugate of
 * c[j]. The period is cut into 2^bits cells, each with the Taylor polynomial of h at its centre. */
typedef struct np_control {
    np_period period;
    size_t terms;
    np_complex *coefficients;
    int bits;
    double *taylor;
    double least, most; /* of np_control_at, with least <= 0 <= most */
    double error;       /* of np_control_at against h */
} np_control;

/* For e^(-rate y) on y >= 0. Release the control whatever the status. */
nearpath_status np_control_make(double rate, np_length period, size_t terms, np_run *run,
                                np_control *control);
void np_control_release(np_control *control, np_run *run);

static inline double np_control_at(const np_control *control, np_length y) {
    uint64_t turn = y < 0 ? 0 - np_turn_of(&control->period, -y) : np_turn_of(&control->period, y);
    uint64_t cell = (turn + (UINT64_C(1) << (63 - control->bits))) >> (64 - control->bits);
    double offset = (double)(int64_t)(turn << control->bits) * 0x1p-64;
    const double *taylor = control->taylor + cell * NP_TAYLOR_TERMS;
    double value = taylor[NP_TAYLOR_TERMS - 1];
    for (int k = NP_TAYLOR_TERMS - 1; k-- > 0;) {
        value = value * offset + taylor[k];
    }
    return value;
}

/* At least |g - product| and |product|, for the product of the two np_control_at and any g from 0
 * to 1. */
double np_control_range(const np_control controls[2]);

/* At least 1 - lower / upper. */
static inline double np_relative_gap(np_bound lower, np_bound upper) {
    return 1 - np_bound_to_double(np_bound_divide(lower, upper, NP_DOWN), NP_DOWN) + NP_ROUNDOFF;
}

/* The sum over the paths that were kept of mass * e^(rates.y) times that product is within `error`
 * of `mean`, in units of the tilt's sum_upper. Frequencies that are proved small, rather than
 * computed, add about `fading` at most to the error. */
nearpath_status np_control_mean(const np_control controls[2], const np_pruned *pruned,
                                double fading, np_run *run, double *mean, double *error);

#endif
