/* The one source of every kernel. The file that includes it first defines LANES, the doubles in a
 * vector; TARGET, the attribute that enables its instructions; and, with one rounding or two,
 * FUSED(a, b, c) = a b + c, FUSED_MINUS = a b - c and MINUS_FUSED = c - a b. It gets `run_pass`. */
#include <math.h>
#include <string.h>

#include "engines/spectral/program.h"

typedef double vector __attribute__((vector_size(8 * LANES)));
typedef uint64_t turns __attribute__((vector_size(8 * LANES)));

typedef struct phasor {
    vector real, imaginary;
} phasor;

#define INLINE static inline __attribute__((always_inline)) TARGET

/* Turning factors are started for this many edges at a time, so that the long chains of operations
 * in their sines overlap. */
enum { BATCH = 32, BATCHES_PER_POLL = 256 };

typedef struct machine {
    const np_transform *program;
    np_pass *pass;
    phasor *slots;
    size_t stride, vectors;
    uint32_t step, edge, batch_begin, batch_end, batches;
    bool halted;
    turns frequencies;
    /* For each edge of the batch: its factor at the first vector, and its turn from one to the
     * next. */
    phasor start[BATCH];
    double advance_real[BATCH], advance_imaginary[BATCH];
} machine;

INLINE vector splat(double value) { return value - (vector){0}; }

/* size * e^(2 pi i turn), each part within 16 roundings of size. The turn is reduced, exactly, to
 * within a quarter of 0, where the Taylor series leave out less than 2^-59. */
INLINE phasor phasor_of(turns turn, vector size) {
    static const double sines[] = {1.0 / 51090942171709440000.0,
                                   -1.0 / 121645100408832000.0,
                                   1.0 / 355687428096000.0,
                                   -1.0 / 1307674368000.0,
                                   1.0 / 6227020800.0,
                                   -1.0 / 39916800.0,
                                   1.0 / 362880.0,
                                   -1.0 / 5040.0,
                                   1.0 / 120.0,
                                   -1.0 / 6.0,
                                   1.0};
    static const double cosines[] = {1.0 / 2432902008176640000.0,
                                     -1.0 / 6402373705728000.0,
                                     1.0 / 20922789888000.0,
                                     -1.0 / 87178291200.0,
                                     1.0 / 479001600.0,
                                     -1.0 / 3628800.0,
                                     1.0 / 40320.0,
                                     -1.0 / 720.0,
                                     1.0 / 24.0,
                                     -1.0 / 2.0,
                                     1.0};
    turns shifted = turn + (((uint64_t)1 << 62) + ((uint64_t)1 << 10));
    size = (vector)((turns)size ^ (shifted & (uint64_t)1 << 63));
    vector angle = ((vector)(shifted << 1 >> 12 | (uint64_t)1023 << 52) - 1.5) * M_PI;
    vector square = angle * angle;
    vector sine = splat(sines[0]);
    vector cosine = splat(cosines[0]);
#pragma GCC unroll 10
    for (int i = 1; i < 11; i++) {
        sine = FUSED(sine, square, splat(sines[i]));
        cosine = FUSED(cosine, square, splat(cosines[i]));
    }
    return (phasor){cosine * size, sine * angle * size};
}

static TARGET void start_batch(machine *state) {
    const np_transform *program = state->program;
    uint32_t left = program->cuts[program->cut_count - 1].turned_edges - state->edge;
    uint32_t count = left < BATCH ? left : BATCH;
    const uint64_t *turn = program->turns[0] + state->edge;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t offset = program->turns[1]
                              ? program->turns[1][state->edge + i] * (uint64_t)state->pass->second
                              : 0;
        state->start[i] = phasor_of(state->frequencies * turn[i] + offset,
                                    splat(program->factor[state->edge + i]));
    }
    for (uint32_t i = 0; i < count; i += LANES) {
        turns several;
        memcpy(&several, turn + i, sizeof several);
        phasor advance = phasor_of(several * LANES, splat(1));
        memcpy(state->advance_real + i, &advance.real, sizeof(vector));
        memcpy(state->advance_imaginary + i, &advance.imaginary, sizeof(vector));
    }
    state->batch_begin = state->edge;
    state->batch_end = state->edge + count;
    if (++state->batches % BATCHES_PER_POLL == 0) {
        state->halted = np_run_halted(state->pass->run);
    }
}

/* One turned edge, moving along the vectors by t(k + 1) = 2 cos(angle) t(k) - t(k - 1). */
typedef struct rotor {
    phasor now, next;
    vector twice_cosine;
    const phasor *input;
} rotor;

INLINE rotor take_rotor(machine *state) {
    if (state->edge == state->batch_end) {
        start_batch(state);
    }
    uint32_t place = state->edge - state->batch_begin;
    phasor now = state->start[place];
    vector cosine = splat(state->advance_real[place]);
    vector sine = splat(state->advance_imaginary[place]);
    return (rotor){now,
                   {FUSED_MINUS(now.real, cosine, now.imaginary * sine),
                    FUSED(now.real, sine, now.imaginary * cosine)},
                   cosine + cosine,
                   state->slots + state->program->slot[state->edge++] * state->stride};
}

/* sum + the edge's term at vector k. */
INLINE phasor add_turned(phasor sum, rotor *edge, size_t k) {
    phasor value = edge->input[k];
    phasor now = edge->now;
    sum.real = MINUS_FUSED(now.imaginary, value.imaginary, FUSED(now.real, value.real, sum.real));
    sum.imaginary =
        FUSED(now.imaginary, value.real, FUSED(now.real, value.imaginary, sum.imaginary));
    edge->now = edge->next;
    edge->next.real = FUSED_MINUS(edge->twice_cosine, edge->next.real, now.real);
    edge->next.imaginary = FUSED_MINUS(edge->twice_cosine, edge->next.imaginary, now.imaginary);
    return sum;
}

INLINE phasor scaled(phasor value, vector factor) {
    return (phasor){value.real * factor, value.imaginary * factor};
}

/* Edges go in pairs, which hides the latency of the recurrence and halves the stores. */
INLINE void run_step(machine *state, np_step step, size_t vectors) {
    phasor *out = state->slots + step.out * state->stride;
    const phasor *in = state->slots + step.in * state->stride;
    vector factor = splat(step.factor);
    if (step.turned % 2) {
        rotor edge = take_rotor(state);
#pragma GCC unroll 16
        for (size_t k = 0; k < vectors; k++) {
            out[k] = add_turned(scaled(in[k], factor), &edge, k);
        }
    } else if (step.turned) {
        rotor one = take_rotor(state);
        rotor other = take_rotor(state);
#pragma GCC unroll 16
        for (size_t k = 0; k < vectors; k++) {
            out[k] = add_turned(add_turned(scaled(in[k], factor), &one, k), &other, k);
        }
    } else {
        for (size_t k = 0; k < vectors; k++) {
            out[k] = scaled(in[k], factor);
        }
    }
    for (uint32_t left = step.turned; left > 2; left -= 2) {
        rotor one = take_rotor(state);
        rotor other = take_rotor(state);
#pragma GCC unroll 16
        for (size_t k = 0; k < vectors; k++) {
            out[k] = add_turned(add_turned(out[k], &one, k), &other, k);
        }
    }
}

static TARGET void run_to(machine *state, const np_cut *cut) {
    const np_step *steps = state->program->steps;
    size_t vectors = state->vectors;
    double edges = cut->turned_edges - state->edge + 0.5 * (cut->steps - state->step);
    state->pass->work += edges * (8 + 2.5 * (double)vectors);
    /* The same loop twice, so that the usual one is unrolled in full. */
    for (; vectors == NP_MOST_VECTORS && state->step < cut->steps && !state->halted;
         state->step++) {
        run_step(state, steps[state->step], NP_MOST_VECTORS);
    }
    for (; state->step < cut->steps && !state->halted; state->step++) {
        run_step(state, steps[state->step], vectors);
    }
}

/* Every path crosses the cut once, and what follows cannot raise the size of its term. So |phi| is
 * at most the sum of probability * |value|, which Cauchy and Schwarz bound without a root each. */
static TARGET bool settle_last_vector(machine *state, const np_cut *cut) {
    size_t k = state->vectors - 1;
    const np_crossing *crossings = state->program->crossings + cut->first_crossing;
    vector sum = {0};
    for (size_t i = 0; i < cut->crossing_count; i++) {
        phasor value = state->slots[crossings[i].slot * state->stride + k];
        vector square = FUSED(value.real, value.real, value.imaginary * value.imaginary);
        sum = FUSED(square, splat(crossings[i].probability), sum);
    }
    np_pass *pass = state->pass;
    sum *= cut->probability * (1 + 3 * ((double)cut->crossing_count + 8) * NP_ROUNDOFF);
    double error = np_pass_error(pass, cut);
    /* Past the rounding error, going on would gain nothing. */
    double enough = pass->tolerance > 2 * error ? pass->tolerance - error : error;
    for (size_t lane = 0; lane < LANES; lane++) {
        if (!(sum[lane] <= enough * enough)) {
            return false;
        }
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        pass->real[k * LANES + lane] = pass->imaginary[k * LANES + lane] = 0;
        pass->radius[k * LANES + lane] = sqrt(sum[lane]) + error;
    }
    return true;
}

static TARGET void run_pass(np_pass *pass) {
    const np_transform *program = pass->program;
    machine state = {.program = program,
                     .pass = pass,
                     .slots = pass->slots,
                     .stride = pass->slot_stride,
                     .vectors = pass->vectors};
    for (size_t lane = 0; lane < LANES; lane++) {
        state.frequencies[lane] = (uint64_t)pass->first + lane;
    }
    for (size_t k = 0; k < state.vectors; k++) {
        state.slots[k] = (phasor){splat(1), splat(0)};
    }
    const np_cut *last = &program->cuts[program->cut_count - 1];
    for (const np_cut *cut = program->cuts; cut <= last && state.vectors && !state.halted; cut++) {
        run_to(&state, cut);
        /* The highest frequencies fade first. */
        while (cut < last && state.vectors && !state.halted && settle_last_vector(&state, cut)) {
            state.vectors--;
        }
    }
    const phasor *result = state.slots + program->result_slot * state.stride;
    double error = np_pass_error(pass, last);
    for (size_t i = 0; i < state.vectors * LANES && !state.halted; i++) {
        pass->real[i] = result[i / LANES].real[i % LANES];
        pass->imaginary[i] = result[i / LANES].imaginary[i % LANES];
        pass->radius[i] = error;
    }
}
