/* The one source of every elimination kernel. The file that includes it first defines LANES and
 * ROWS, and gets `forward`.
 *
 * Eliminating v multiplies Z by d, the sum of its star, and adds c(i, v) * c(v, j) / d to c(i, j).
 * The two factors of several pivots are gathered in a panel before they are applied. */
#include "engines/laplacian/kernel/update.h"

/* A vertex has one exponent for all its factors in a panel. A pivot whose factor is further than
 * WINDOW from that starts a new panel, so the dot products stay within 2^+-400. */
enum { WINDOW = 150, FRONTS_PER_POLL = 256 };

/* A term under 2^-550 of its real entry is left out. That is far less than a rounding of the lanes
 * too, unless one of their factors is more than this. */
static const double largest_factor = 0x1p150;

/* Applies the panel to the rows from `first` on, and empties it. */
INLINE void flush(machine *state, size_t first) {
    update(state, first, state->size);
    if (state->size > (size_t)4 * COLUMNS) {
        state->stopped |= np_run_halted(state->pass->run);
    }
    state->width = 0;
}

/* One side of a pivot's star: the cell of its first entry, that entry's member, and how many. */
typedef struct star {
    size_t start, first, count;
} star;

INLINE powers present_at(star row, size_t j) {
    return first_lanes((int64_t)row.count - (int64_t)j);
}

INLINE bool fits(const machine *state, const factors *panel, star row, int64_t shift) {
    powers far = {0};
    for (size_t j = 0; j < row.count; j += LANES) {
        powers own = load_powers(state->exponent + row.start + j);
        powers common = load_powers(panel->exponent + row.first + j);
        powers apart = own + shift - common;
        far |= present_at(row, j) & (own != NP_ZERO_EXPONENT) & (common != NP_ZERO_EXPONENT) &
               ((apart > (int64_t)WINDOW) | (apart < -(int64_t)WINDOW));
    }
    int64_t any = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        any |= far[lane];
    }
    return !any;
}

/* `inverse` is that of the pivot's lanes for the outward factor, and NULL for the inward one, which
 * carries the error of a term. */
INLINE void gather_lanes(machine *state, panel_lanes *to, size_t cell, double scale,
                         const entry_lanes *inverse) {
    entry_lanes lanes = state->lanes[cell];
    if (inverse) {
        lanes =
            (entry_lanes){product(lanes.value, inverse->value), lanes.majorant * inverse->majorant};
    }
    vector size = size_of(lanes.value);
    state->largest = larger(state->largest, size + lanes.majorant);
    *to = (panel_lanes){{scaled(lanes.value, scale), lanes.majorant * scale},
                        size * (inverse ? scale : scale * state->plan->term_error)};
}

/* Puts the star, times `factor`, into the panel. */
INLINE void gather(machine *state, const factors *panel, star row, np_wide factor,
                   const entry_lanes *inverse, bool complex) {
    double *real = panel->real + state->width * state->row + row.first;
    int64_t *exponent = panel->exponent + row.first;
    for (size_t j = 0; j < row.count; j += LANES) {
        powers own = load_powers(state->exponent + row.start + j);
        powers zero = (powers){0} + NP_ZERO_EXPONENT;
        powers present = present_at(row, j) & (own != zero);
        own = choose(present, own + factor.exponent, zero);
        powers common = state->width ? load_powers(exponent + j) : zero;
        common = choose(common == zero, own, common);
        vector scale = masked(present, powers_of_two(own - common));
        store_powers(exponent + j, common);
        store(real + j, load(state->mantissa + row.start + j) * factor.mantissa * scale);
        for (size_t lane = 0; complex && lane < LANES && j + lane < row.count; lane++) {
            gather_lanes(state, &panel->lanes[(row.first + j + lane) * state->depth + state->width],
                         row.start + j + lane, scale[lane], inverse);
        }
    }
}

INLINE np_wide sum_star(const machine *state, star row) {
    const double *mantissa = state->mantissa + row.start;
    const int64_t *exponent = state->exponent + row.start;
    np_wide sum = {0, NP_ZERO_EXPONENT};
    for (size_t j = 0; j < row.count; j++) {
        sum.exponent = exponent[j] > sum.exponent ? exponent[j] : sum.exponent;
    }
    vector parts[PARTS] = {0};
    for (size_t first = 0; first < row.count; first += NP_MOST_LANES) {
        UNROLLED for (size_t part = 0; part < PARTS; part++) {
            size_t j = first + part * LANES;
            parts[part] +=
                load(mantissa + j) *
                masked(present_at(row, j), scales_of(load_powers(exponent + j) - sum.exponent));
        }
    }
    sum.mantissa = sum_parts(parts);
    return sum;
}

/* Takes the lanes' pivots into their determinants, and returns their inverses. */
INLINE entry_lanes take_lanes(machine *state, star outward, np_wide pivot) {
    entry_lanes sum = {0};
    for (size_t cell = outward.start; cell < outward.start + outward.count; cell++) {
        add_lanes(&sum, 1, state->lanes[cell], np_scale_of(state->exponent[cell] - pivot.exponent));
    }
    state->inflation *= sum.majorant * (1 / pivot.mantissa);
    state->most_inflation = larger(state->most_inflation, state->inflation);
    phasor ratio = product(state->ratio, scaled(sum.value, 1 / pivot.mantissa));
    powers excess = exponents_of(norm(ratio)) / 2;
    vector scale = powers_of_two(-excess);
    state->ratio = (phasor){ratio.real * scale, ratio.imaginary * scale};
    state->ratio_exponent += excess;
    vector inverse = 1 / norm(sum.value);
    state->largest = larger(state->largest, inverse);
    return (entry_lanes){{sum.value.real * inverse, -sum.value.imaginary * inverse},
                         1 / sum.majorant};
}

INLINE void eliminate(machine *state, size_t row, bool complex) {
    if (state->width) {
        update(state, row, row + 1);
    }
    star outward = {row_start(state, 0, row), row + 1, state->size - row - 1};
    star inward = {row_start(state, state->plan->sides - 1, row), row + 1, outward.count};
    np_wide pivot = sum_star(state, outward);
    if (pivot.mantissa == 0) {
        state->determinant.mantissa = 0;
        state->stopped = true;
        return;
    }
    state->determinant = np_wide_normal(np_wide_multiply(state->determinant, pivot));
    entry_lanes inverse = complex ? take_lanes(state, outward, pivot) : (entry_lanes){0};
    const np_stars *stars = state->pass->stars;
    if (stars) {
        stars->pivots[state->front->first + row] = pivot;
    }
    if (stars && complex) {
        ((phasor *)stars->pivot_lanes)[state->front->first + row] =
            scaled(inverse.value, pivot.mantissa);
    }
    if (state->width && !(fits(state, &state->inward, inward, 0) &&
                          fits(state, &state->outward, outward, -pivot.exponent))) {
        flush(state, row + 1);
    }
    gather(state, &state->inward, inward, (np_wide){1, 0}, NULL, complex);
    gather(state, &state->outward, outward, (np_wide){1 / pivot.mantissa, -pivot.exponent},
           &inverse, complex);
    if (++state->width == state->depth || row + 1 == state->front->pivots) {
        flush(state, row + 1);
    }
}

INLINE void keep_stars(const machine *state, const np_stars *stars) {
    size_t cells = np_rows_size(state->size, state->front->pivots);
    for (size_t side = 0; side < state->plan->sides; side++) {
        size_t from = row_start(state, side, 0);
        size_t to = side * state->plan->star_cells + state->front->stars;
        memcpy(stars->entries.mantissa + to, state->mantissa + from, cells * sizeof(double));
        memcpy(stars->entries.exponent + to, state->exponent + from, cells * sizeof(int64_t));
        for (size_t i = 0; state->lanes && i < cells; i++) {
            double inverse = state->mantissa[from + i] > 0 ? 1 / state->mantissa[from + i] : 0;
            entry_lanes lanes = state->lanes[from + i];
            ((entry_lanes *)stars->entry_lanes)[to + i] = (entry_lanes){
                scaled(lanes.value, inverse), (lanes.majorant + size_of(lanes.value)) * inverse};
        }
    }
}

INLINE void run_fronts(machine *state, bool complex) {
    for (uint32_t index = 0; index < state->plan->front_count && !state->stopped; index++) {
        const np_front *front = state->front = &state->plan->fronts[index];
        state->size = front->size;
        state->row = np_panel_row(front->size);
        /* Panels of equal width. */
        size_t panels = (front->pivots + NP_PANEL - 1) / NP_PANEL;
        state->depth = panels == 1 ? front->pivots : (front->pivots + panels - 1) / panels;
        assemble(state, complex);
        for (size_t row = 0; row < front->pivots && !state->stopped; row++) {
            eliminate(state, row, complex);
        }
        if (state->pass->stars) {
            keep_stars(state, state->pass->stars);
        }
        if (index % FRONTS_PER_POLL == FRONTS_PER_POLL - 1) {
            state->stopped |= np_run_halted(state->pass->run);
        }
    }
}

static TARGET void forward(np_elimination *pass) {
    np_workspace space = pass->space;
    size_t half = NP_PANEL * np_panel_row(pass->plan->largest);
    machine state = {.pass = pass,
                     .plan = pass->plan,
                     .mantissa = space.stack.mantissa,
                     .exponent = space.stack.exponent,
                     .inward = {space.panel.mantissa, space.panel.exponent, NULL},
                     .outward = {space.panel.mantissa + half, space.panel.exponent + half, NULL},
                     .determinant = {1, 0},
                     .ratio = {splat(1), splat(0)},
                     .inflation = splat(1),
                     .most_inflation = splat(1)};
    if (pass->turns) {
        state.lanes = space.stack_lanes;
        state.inward.lanes = space.panel_lanes;
        state.outward.lanes = state.inward.lanes + half;
        run_fronts(&state, true);
    } else {
        run_fronts(&state, false);
    }
    pass->determinant = state.determinant;
    for (size_t lane = 0; pass->turns && lane < LANES; lane++) {
        double scale = exp2((double)state.ratio_exponent[lane]);
        pass->real[lane] = state.ratio.real[lane] * scale;
        pass->imaginary[lane] = state.ratio.imaginary[lane] * scale;
        pass->inflation[lane] =
            state.largest[lane] < largest_factor ? state.inflation[lane] : INFINITY;
        pass->most_inflation[lane] = state.most_inflation[lane];
    }
}
