/* The one source of every kernel for DAGs. The file that includes it first defines LANES, for
 * spectral/vectors.h, and TOGETHER, the edges whose factors its registers hold. It gets `tabulate`,
 * `run_pass` and `run_edge_pass`. */
#include <string.h>

#include "engines/spectral/dag/program.h"
#include "engines/spectral/vectors.h"

#include "engines/spectral/dag/edge_kernel.h"

/* Turning factors are started for BATCH edges at a time. */
enum { BATCH = 32, BATCHES_PER_POLL = 256 };

enum { GROUP_VECTORS = NP_GROUP / LANES };

/* The turning factors of some edges. At the first vector, an edge's is its fan times its start; the
 * advance takes it from one vector to the next. */
typedef struct batch {
    uint32_t begin, end;
    const phasor *fans;
    const double *advance_real, *advance_imaginary;
    const uint32_t *slot;
    double start_real[BATCH], start_imaginary[BATCH];
    /* For edges that are not tabled. */
    phasor own_fans[BATCH];
    double own_advances[2][BATCH];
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
    uint32_t count = left < BATCH ? left : BATCH;
    for (uint32_t i = 0; i < count; i += LANES) {
        turns turn = load_turns(program->turns[0] + edge + i) * (uint64_t)state->pass->first;
        if (program->turns[1]) {
            turn += load_turns(program->turns[1] + edge + i) * (uint64_t)state->pass->second;
        }
        store_parts(phasor_of(turn, splat(1)), next->start_real + i, next->start_imaginary + i);
    }
    bool tabled = edge + count <= program->tabled;
    if (!tabled) {
        spread_fans(program, edge, count, next->own_fans, next->own_advances[0],
                    next->own_advances[1]);
    }
    next->fans = tabled ? (const phasor *)program->fans + edge : next->own_fans;
    next->advance_real = tabled ? program->advances[0] + edge : next->own_advances[0];
    next->advance_imaginary = tabled ? program->advances[1] + edge : next->own_advances[1];
    next->begin = edge;
    next->end = edge + count;
    next->slot = program->slot + edge;
    if (++state->batches % BATCHES_PER_POLL == 0) {
        state->halted = np_run_halted(state->pass->run);
    }
}

/* One turned edge, moving along the vectors by t(k + 2) = 2 cos(angle) t(k + 1) - t(k). It has its
 * factor at an even vector and at an odd one, and each gives way to the next of its kind. */
typedef struct rotor {
    phasor factor[2];
    vector twice_cosine;
    const phasor *input;
} rotor;

/* Left to itself, the compiler would load the value again for each use. */
INLINE phasor in_registers(phasor value) {
#ifdef __x86_64__
    __asm__("" : "+v"(value.real), "+v"(value.imaginary));
#endif
    return value;
}

INLINE rotor take_rotor(const machine *state, size_t place) {
    const batch *from = &state->batch;
    phasor now = product(from->fans[place], (phasor){splat(from->start_real[place]),
                                                     splat(from->start_imaginary[place])});
    phasor advance = in_registers(
        (phasor){splat(from->advance_real[place]), splat(from->advance_imaginary[place])});
    return (rotor){{now, product(now, advance)},
                   advance.real + advance.real,
                   state->slots + from->slot[place] * state->stride};
}

/* out = in + some turned edges, where `in` is first multiplied by `factor` if `scaled`. */
typedef struct summing {
    phasor *out;
    const phasor *in;
    vector factor;
    bool scaled;
} summing;

/* Does the vectors k and, if `span` is 2, k + 1. Their sums take turns, since each must wait for
 * its last term. */
INLINE void sum_vectors(summing how, rotor *edges, size_t count, size_t k, size_t span) {
    phasor sums[2];
    UNROLLED for (size_t j = 0; j < span; j++) {
        phasor in = how.in[k + j];
        sums[j] = how.scaled ? (phasor){in.real * how.factor, in.imaginary * how.factor} : in;
    }
    UNROLLED for (rotor *edge = edges; edge < edges + count; edge++) {
        UNROLLED for (size_t j = 0; j < span; j++) {
            phasor value = in_registers(edge->input[k + j]);
            phasor now = edge->factor[j];
            phasor next = edge->factor[1 - j];
            phasor sum = {FUSED(now.real, value.real, sums[j].real),
                          FUSED(now.real, value.imaginary, sums[j].imaginary)};
            sums[j] = (phasor){MINUS_FUSED(now.imaginary, value.imaginary, sum.real),
                               FUSED(now.imaginary, value.real, sum.imaginary)};
            edge->factor[j] =
                (phasor){FUSED_MINUS(edge->twice_cosine, next.real, now.real),
                         FUSED_MINUS(edge->twice_cosine, next.imaginary, now.imaginary)};
        }
    }
    UNROLLED for (size_t j = 0; j < span; j++) { how.out[k + j] = sums[j]; }
}

/* The loop over the vectors stays rolled: unrolled, it outruns the processor's decoder. */
INLINE void sum_edges(machine *state, summing how, uint32_t first, uint32_t count) {
    if (first + count > state->batch.end) {
        start_batch(state, first);
    }
    rotor edges[4];
    UNROLLED for (size_t i = 0; i < count; i++) {
        edges[i] = take_rotor(state, first - state->batch.begin + i);
    }
    size_t vectors = state->vectors;
    size_t k = 0;
#pragma GCC unroll 1
    for (; k + 1 < vectors; k += 2) {
        sum_vectors(how, edges, count, k, 2);
    }
    if (k < vectors) {
        sum_vectors(how, edges, count, k, 1);
    }
}

/* Edges go TOGETHER at a time, which hides the latency of the recurrence and saves stores. */
INLINE void run_step(machine *state, np_instruction step) {
    phasor *out = state->slots + step.out * state->stride;
    summing opening = {out, state->slots + step.in * state->stride, splat(step.factor), true};
    uint32_t edge = state->edge;
    uint32_t end = state->edge += step.turned;
    uint32_t count = step.turned ? (step.turned - 1) % TOGETHER + 1 : 0;
    if (count == 1) {
        sum_edges(state, opening, edge, 1);
    } else if (count == 0) {
        sum_edges(state, opening, edge, 0);
    } else if (count == 2) {
        sum_edges(state, opening, edge, 2);
    } else if (count == 3) {
        sum_edges(state, opening, edge, 3);
    } else {
        sum_edges(state, opening, edge, 4);
    }
    for (edge += count; edge < end; edge += TOGETHER) {
        sum_edges(state, (summing){.out = out, .in = out}, edge, TOGETHER);
    }
}

static TARGET void run_to(machine *state, const np_cut *cut) {
    const np_instruction *steps = state->program->steps;
    for (; state->step < cut->steps && !state->halted; state->step++) {
        run_step(state, steps[state->step]);
    }
}

/* Every path crosses the cut once, and what follows cannot raise the size of its term. So |phi| is
 * at most the sum of probability * |value|, which Cauchy and Schwarz bound without a root each.
 * Gives the squares of those bounds at vector k, if none is over `most`. */
INLINE bool is_small(const machine *state, const np_cut *cut, size_t k, double most,
                     vector *squares) {
    const np_crossing *crossings = state->program->crossings + cut->first_crossing;
    double scale = cut->probability * (1 + 3 * ((double)cut->crossing_count + 8) * NP_ROUNDOFF);
    vector sum = {0};
    for (size_t i = 0; i < cut->crossing_count; i++) {
        phasor value = state->slots[crossings[i].slot * state->stride + k];
        vector square = FUSED(value.real, value.real, value.imaginary * value.imaginary);
        sum = FUSED(square, splat(crossings[i].probability), sum);
        if (sum[0] * scale > most) {
            return false;
        }
    }
    *squares = sum * scale;
    bool small = true;
    for (size_t lane = 0; lane < LANES; lane++) {
        small &= (*squares)[lane] <= most;
    }
    return small;
}

/* Answers 0 for the group's frequencies if the cut proves all of them small. */
INLINE bool fade_group(const machine *state, const np_cut *cut, size_t group, double error) {
    np_pass *pass = state->pass;
    /* Past the rounding error, going on would gain nothing. */
    double enough = pass->tolerance > 2 * error ? pass->tolerance - error : error;
    vector squares[GROUP_VECTORS];
    for (size_t k = 0; k < GROUP_VECTORS; k++) {
        if (!is_small(state, cut, group * GROUP_VECTORS + k, enough * enough, &squares[k])) {
            return false;
        }
    }
    for (size_t i = 0; i < NP_GROUP; i++) {
        pass->real[group * NP_GROUP + i] = pass->imaginary[group * NP_GROUP + i] = 0;
        pass->radius[group * NP_GROUP + i] = sqrt(squares[i / LANES][i % LANES]) + error;
    }
    return true;
}

INLINE void finish_group(const machine *state, size_t group, double error) {
    np_pass *pass = state->pass;
    const phasor *result = state->slots + state->program->result_slot * state->stride;
    for (size_t i = group * NP_GROUP; i < (group + 1) * NP_GROUP; i++) {
        pass->real[i] = result[i / LANES].real[i % LANES];
        pass->imaginary[i] = result[i / LANES].imaginary[i % LANES];
        pass->radius[i] = error;
    }
}

/* The highest frequencies mostly fade first, so the vectors are dropped from that end. */
static TARGET void settle_groups(machine *state, const np_cut *cut, bool last) {
    np_pass *pass = state->pass;
    double error = np_pass_error(pass, cut);
    size_t groups = state->vectors / GROUP_VECTORS;
    state->vectors = 0;
    for (size_t group = 0; group < groups; group++) {
        if (pass->ends[group]) {
            continue;
        }
        bool complete = last && !state->program->unfinished;
        bool faded = !complete && fade_group(state, cut, group, error);
        if (complete) {
            finish_group(state, group, error);
        }
        for (size_t i = 0; last && !complete && !faded && i < NP_GROUP; i++) {
            pass->radius[group * NP_GROUP + i] = INFINITY;
        }
        if (last || faded) {
            pass->ends[group] = cut;
        } else {
            state->vectors = (group + 1) * GROUP_VECTORS;
        }
    }
}

static TARGET void run_pass(np_pass *pass) {
    const np_transform *program = pass->program;
    machine state = {.program = program,
                     .pass = pass,
                     .slots = pass->slots,
                     .stride = pass->slot_stride,
                     .vectors = pass->groups * GROUP_VECTORS};
    for (size_t k = 0; k < state.vectors; k++) {
        state.slots[k] = (phasor){splat(1), splat(0)};
    }
    const np_cut *last = &program->cuts[program->cut_count - 1];
    for (const np_cut *cut = program->cuts; state.vectors; cut++) {
        run_to(&state, cut);
        if (state.halted) {
            return;
        }
        settle_groups(&state, cut, cut == last);
    }
}
