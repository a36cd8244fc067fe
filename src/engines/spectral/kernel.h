/* The one source of every kernel. The file that includes it first defines LANES, the doubles in a
 * vector; TARGET, the attribute that enables its instructions; and, with one rounding or two,
 * FUSED(a, b, c) = a b + c, FUSED_MINUS = a b - c and MINUS_FUSED = c - a b. It gets `tabulate` and
 * `run_pass`. */
#include <math.h>
#include <string.h>

#include "engines/spectral/program.h"

typedef double vector __attribute__((vector_size(8 * LANES)));
typedef uint64_t turns __attribute__((vector_size(8 * LANES)));

typedef struct phasor {
    vector real, imaginary;
} phasor;

#define INLINE static inline __attribute__((always_inline)) TARGET

enum { BATCHES_PER_POLL = 256 };

/* The turning factors of some edges. At the first vector, an edge's is its fan times its start; the
 * advance takes it from one vector to the next. */
typedef struct batch {
    const phasor *fans;
    const double *advance_real, *advance_imaginary;
    const uint32_t *slot;
    double start_real[NP_TURN_BATCH], start_imaginary[NP_TURN_BATCH];
    /* For edges that are not tabled. */
    phasor own_fans[NP_TURN_BATCH];
    double own_advances[2][NP_TURN_BATCH];
} batch;

typedef struct machine {
    const np_transform *program;
    np_pass *pass;
    phasor *slots;
    size_t stride, vectors;
    uint32_t step, edge, batches;
    bool halted;
    batch batch;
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

INLINE turns load_turns(const uint64_t *from) {
    turns several;
    memcpy(&several, from, sizeof several);
    return several;
}

INLINE void store_parts(phasor value, double *real, double *imaginary) {
    memcpy(real, &value.real, sizeof(vector));
    memcpy(imaginary, &value.imaginary, sizeof(vector));
}

/* An edge's fan is its factor at the frequencies 0 .. LANES - 1. */
static TARGET void spread_fans(const np_transform *program, uint32_t first, uint32_t count,
                               phasor *fans, double *advance_real, double *advance_imaginary) {
    const uint64_t *turn = program->turns[0] + first;
    turns frequencies;
    for (size_t lane = 0; lane < LANES; lane++) {
        frequencies[lane] = lane;
    }
    for (uint32_t i = 0; i < count; i++) {
        fans[i] = phasor_of(frequencies * turn[i], splat(program->factor[first + i]));
    }
    for (uint32_t i = 0; i < count; i += LANES) {
        store_parts(phasor_of(load_turns(turn + i) * LANES, splat(1)), advance_real + i,
                    advance_imaginary + i);
    }
}

static TARGET void tabulate(np_transform *program) {
    spread_fans(program, 0, program->tabled, program->fans, program->advances[0],
                program->advances[1]);
}

/* The starts take a lane each, so that one sine serves many edges. */
static TARGET void start_batch(machine *state, uint32_t edge) {
    const np_transform *program = state->program;
    batch *next = &state->batch;
    uint32_t left = program->cuts[program->cut_count - 1].turned_edges - edge;
    uint32_t count = left < NP_TURN_BATCH ? left : NP_TURN_BATCH;
    for (uint32_t i = 0; i < count; i += LANES) {
        turns turn = load_turns(program->turns[0] + edge + i) * (uint64_t)state->pass->first;
        if (program->turns[1]) {
            turn += load_turns(program->turns[1] + edge + i) * (uint64_t)state->pass->second;
        }
        store_parts(phasor_of(turn, splat(1)), next->start_real + i, next->start_imaginary + i);
    }
    bool tabled = edge < program->tabled;
    if (!tabled) {
        spread_fans(program, edge, count, next->own_fans, next->own_advances[0],
                    next->own_advances[1]);
    }
    next->fans = tabled ? (const phasor *)program->fans + edge : next->own_fans;
    next->advance_real = tabled ? program->advances[0] + edge : next->own_advances[0];
    next->advance_imaginary = tabled ? program->advances[1] + edge : next->own_advances[1];
    next->slot = program->slot + edge;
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

INLINE phasor rotated(phasor value, vector cosine, vector sine) {
    return (phasor){FUSED_MINUS(value.real, cosine, value.imaginary * sine),
                    FUSED(value.real, sine, value.imaginary * cosine)};
}

INLINE rotor take_rotor(machine *state, uint32_t edge) {
    uint32_t place = edge % NP_TURN_BATCH;
    if (place == 0) {
        start_batch(state, edge);
    }
    const batch *from = &state->batch;
    phasor now = rotated(from->fans[place], splat(from->start_real[place]),
                         splat(from->start_imaginary[place]));
    vector cosine = splat(from->advance_real[place]);
    return (rotor){now, rotated(now, cosine, splat(from->advance_imaginary[place])),
                   cosine + cosine, state->slots + from->slot[place] * state->stride};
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
    uint32_t edge = state->edge;
    state->edge += step.turned;
    if (step.turned % 2) {
        rotor only = take_rotor(state, edge++);
#pragma GCC unroll 16
        for (size_t k = 0; k < vectors; k++) {
            out[k] = add_turned(scaled(in[k], factor), &only, k);
        }
    } else if (step.turned) {
        rotor one = take_rotor(state, edge++);
        rotor other = take_rotor(state, edge++);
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
        rotor one = take_rotor(state, edge++);
        rotor other = take_rotor(state, edge++);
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
