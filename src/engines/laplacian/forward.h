/* The one source of every elimination kernel. The file that includes it first defines LANES, and
 * ROWS, the rows of a tile of complex sums that its registers hold. It gets `forward`.
 *
 * Each entry is a real number with a wide exponent. Its complex values, one a lane, are scaled by
 * that same exponent. Eliminating v adds c(i, v) * c(v, j) / d to c(i, j), and the two factors of
 * several pivots are gathered in a panel, so that each entry gets their terms as one dot product.
 */
#include "engines/laplacian/wide_vectors.h"

/* A vertex has one exponent for all its factors in a panel. A pivot whose factor is further than
 * WINDOW from that starts a new panel, so the dot products stay far from underflow. COLUMNS complex
 * columns of a panel fit the second-level cache. */
enum { WINDOW = 150, COLUMNS = 64, FRONTS_PER_POLL = 256 };

/* c(i, v), or c(v, j) / d, for the pivots of a panel. */
typedef struct factors {
    double *real;      /* by pivot, then by member */
    int64_t *exponent; /* by member */
    phasor *lanes;     /* by member, then by pivot */
} factors;

typedef struct machine {
    np_elimination *pass;
    const np_fronts *plan;
    const np_front *front;
    double *mantissa; /* the stack */
    int64_t *exponent;
    phasor *lanes;
    factors inward, outward;
    size_t size, row, depth; /* the front's size, and the strides of the real and complex factors */
    size_t width;            /* of the panel so far */
    np_wide determinant;
    phasor ratio; /* of the complex determinant to the real one, times 2^ratio_exponent */
    powers ratio_exponent;
    vector growth; /* squared */
    bool stopped;
} machine;

INLINE size_t row_start(const machine *state, size_t side, size_t row) {
    return side * state->plan->stack_cells + state->front->stack + np_rows_size(state->size, row);
}

INLINE void add_to_entry(machine *state, size_t cell, np_wide term, const phasor *lanes) {
    int64_t own = state->exponent[cell];
    int64_t top = own > term.exponent ? own : term.exponent;
    double keep = np_scale_of(own - top);
    double scale = np_scale_of(term.exponent - top);
    state->mantissa[cell] = state->mantissa[cell] * keep + term.mantissa * scale;
    state->exponent[cell] = top;
    if (lanes) {
        state->lanes[cell] = combined(state->lanes[cell], keep, *lanes, scale);
    }
}

INLINE void add_child(machine *state, const np_front *child, size_t side, bool complex) {
    const uint32_t *places = state->plan->places + child->members;
    size_t from =
        side * state->plan->stack_cells + child->stack + np_rows_size(child->size, child->pivots);
    for (size_t i = child->pivots; i + 1 < child->size; i++) {
        size_t start = row_start(state, side, places[i]) - places[i] - 1;
        for (size_t j = i + 1; j < child->size; j++, from++) {
            add_to_entry(state, start + places[j],
                         (np_wide){state->mantissa[from], state->exponent[from]},
                         complex ? &state->lanes[from] : NULL);
        }
    }
}

INLINE void assemble(machine *state, bool complex) {
    const np_fronts *plan = state->plan;
    const np_front *front = state->front;
    size_t cells = np_rows_size(state->size, state->size);
    for (size_t side = 0; side < plan->sides; side++) {
        size_t start = row_start(state, side, 0);
        for (size_t cell = start; cell < start + cells; cell++) {
            state->mantissa[cell] = 0;
            state->exponent[cell] = NP_ZERO_EXPONENT;
        }
        if (complex) {
            memset(state->lanes + start, 0, cells * sizeof(phasor));
        }
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            add_child(state, &plan->fronts[child], side, complex);
        }
    }
    turns frequencies;
    memcpy(&frequencies, state->pass->frequencies, sizeof frequencies);
    for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
        np_branch branch = plan->branches[i];
        np_wide term = state->pass->conductances[branch.edge];
        phasor lanes;
        if (complex) {
            lanes = phasor_of(frequencies * state->pass->turns[branch.edge], splat(term.mantissa));
        }
        add_to_entry(state,
                     row_start(state, branch.side, branch.row) + branch.column - branch.row - 1,
                     term, complex ? &lanes : NULL);
    }
}

/* A block of one side's update. Its complex entries become entry * keep + dot product * scale. */
typedef struct block {
    const factors *left, *right;
    size_t side, row, begin, end;
    double keep[ROWS][COLUMNS + LANES], scale[ROWS][COLUMNS + LANES];
} block;

/* Lanes past the end add 0, and so store what they loaded. */
INLINE void add_sums(machine *state, block *at, size_t offset, size_t j, vector sum, bool complex) {
    size_t i = at->row + offset;
    size_t cell = row_start(state, at->side, i) + j - i - 1;
    powers present = first_lanes((int64_t)at->end - (int64_t)j) & (sum > 0);
    powers power = load_powers(at->right->exponent + j) + at->left->exponent[i];
    powers own = load_powers(state->exponent + cell);
    powers size = power + exponents_of(sum);
    powers top = choose(present & (size > own), size, own);
    vector keep = scales_of(own - top);
    vector scale = masked(present, scales_of(power - top));
    store(state->mantissa + cell,
          load(state->mantissa + cell) * keep + masked(present, sum) * scale);
    store_powers(state->exponent + cell, top);
    if (complex) {
        store(&at->keep[offset][j - at->begin], keep);
        store(&at->scale[offset][j - at->begin], scale);
    }
}

INLINE void update_vectors(machine *state, block *at, size_t offset, size_t j, size_t count,
                           bool complex) {
    vector sums[4] = {0};
    const double *left = at->left->real + at->row + offset;
    const double *right = at->right->real + j;
    for (size_t k = 0; k < state->width; k++, left += state->row, right += state->row) {
        UNROLLED for (size_t v = 0; v < count; v++) { sums[v] += load(right + v * LANES) * *left; }
    }
    UNROLLED for (size_t v = 0; v < count; v++) {
        add_sums(state, at, offset, j + v * LANES, sums[v], complex);
    }
}

INLINE void update_real(machine *state, block *at, size_t offset, bool complex) {
    size_t j = at->row + offset + 1 > at->begin ? at->row + offset + 1 : at->begin;
    for (; j + (size_t)3 * LANES < at->end; j += (size_t)4 * LANES) {
        update_vectors(state, at, offset, j, 4, complex);
    }
    for (; j < at->end; j += LANES) {
        update_vectors(state, at, offset, j, 1, complex);
    }
}

/* The complex sums of `rows` rows and two columns. Those outside the triangle are thrown away. */
INLINE void update_tile(machine *state, const block *at, size_t rows, size_t j) {
    phasor sums[ROWS][2] = {0};
    size_t depth = state->depth;
    const phasor *left = at->left->lanes + at->row * depth;
    const phasor *right = at->right->lanes + j * depth;
    for (size_t k = 0; k < state->width; k++) {
        UNROLLED for (size_t r = 0; r < rows; r++) {
            phasor a = left[r * depth + k];
            UNROLLED for (size_t c = 0; c < 2; c++) {
                phasor b = right[c * depth + k];
                phasor *sum = &sums[r][c];
                sum->real = MINUS_FUSED(a.imaginary, b.imaginary, FUSED(a.real, b.real, sum->real));
                sum->imaginary =
                    FUSED(a.imaginary, b.real, FUSED(a.real, b.imaginary, sum->imaginary));
            }
        }
    }
    UNROLLED for (size_t r = 0; r < rows; r++) {
        size_t i = at->row + r;
        UNROLLED for (size_t c = 0; c < 2; c++) {
            if (j + c > i && j + c < at->end) {
                phasor *entry = state->lanes + (row_start(state, at->side, i) + j + c - i - 1);
                *entry = combined(*entry, at->keep[r][j + c - at->begin], sums[r][c],
                                  at->scale[r][j + c - at->begin]);
            }
        }
    }
}

INLINE void update_rows(machine *state, block *at, size_t rows, bool complex) {
    for (size_t offset = 0; offset < rows; offset++) {
        update_real(state, at, offset, complex);
    }
    size_t j = at->row + 1 > at->begin ? at->row + 1 : at->begin;
    for (; complex && j < at->end; j += 2) {
        update_tile(state, at, rows, j);
    }
}

/* Adds the panel's terms to the rows from `first` up to `last`. */
INLINE void update(machine *state, size_t first, size_t last, bool complex) {
    block at;
    for (at.side = 0; state->width && at.side < state->plan->sides; at.side++) {
        at.left = at.side ? &state->outward : &state->inward;
        at.right = at.side ? &state->inward : &state->outward;
        for (at.begin = first + 1; at.begin < state->size; at.begin = at.end) {
            at.end = at.begin + COLUMNS < state->size ? at.begin + COLUMNS : state->size;
            size_t stop = last < at.end - 1 ? last : at.end - 1;
            for (at.row = first; complex && at.row + ROWS <= stop; at.row += ROWS) {
                update_rows(state, &at, ROWS, complex);
            }
            for (; at.row < stop; at.row++) {
                update_rows(state, &at, 1, complex);
            }
        }
    }
}

static TARGET void update_both(machine *state, size_t first, size_t last) {
    if (state->lanes) {
        update(state, first, last, true);
    } else {
        update(state, first, last, false);
    }
}

/* Applies the panel to the rows from `first` on, and empties it. */
INLINE void flush(machine *state, size_t first) {
    update_both(state, first, state->size);
    if (state->width && state->size > COLUMNS) {
        state->stopped |= np_run_halted(state->pass->run);
    }
    state->width = 0;
}

/* One side of a pivot's star. Index it by member. */
typedef struct star {
    size_t start, first;
} star;

INLINE size_t cell_of(star row, size_t member) { return row.start + member - row.first; }

INLINE bool fits(const machine *state, const factors *panel, star row, int64_t shift) {
    bool far = false;
    for (size_t j = row.first; j < state->size; j++) {
        int64_t own = state->exponent[cell_of(row, j)];
        far |= (own != NP_ZERO_EXPONENT) & (panel->exponent[j] != NP_ZERO_EXPONENT) &
               ((uint64_t)(own + shift - panel->exponent[j] + WINDOW) > (uint64_t)2 * WINDOW);
    }
    return !far;
}

/* Puts the star, times `factor`, into the panel. Its lanes get `turned` in place of the mantissa.
 */
INLINE void gather(machine *state, const factors *panel, star row, np_wide factor,
                   const phasor *turned, bool complex) {
    double *real = panel->real + state->width * state->row;
    for (size_t j = row.first; j < state->size; j++) {
        size_t cell = cell_of(row, j);
        int64_t own = state->exponent[cell];
        own += own == NP_ZERO_EXPONENT ? 0 : factor.exponent;
        int64_t common = state->width ? panel->exponent[j] : NP_ZERO_EXPONENT;
        panel->exponent[j] = common = common == NP_ZERO_EXPONENT ? own : common;
        double scale = np_scale_of(own - common);
        real[j] = state->mantissa[cell] * factor.mantissa * scale;
        if (complex) {
            phasor lanes = turned ? product(state->lanes[cell], *turned) : state->lanes[cell];
            panel->lanes[j * state->depth + state->width] = scaled(lanes, scale);
        }
    }
}

INLINE np_wide sum_star(const machine *state, star row) {
    np_wide sum = {0, NP_ZERO_EXPONENT};
    size_t end = cell_of(row, state->size);
    for (size_t cell = row.start; cell < end; cell++) {
        sum.exponent = state->exponent[cell] > sum.exponent ? state->exponent[cell] : sum.exponent;
    }
    for (size_t cell = row.start; cell < end; cell++) {
        sum.mantissa += state->mantissa[cell] * np_scale_of(state->exponent[cell] - sum.exponent);
    }
    return sum;
}

/* The square of the growth of the star's entries, and at least 1. */
INLINE vector star_growth(const machine *state, star row) {
    vector most = splat(1);
    for (size_t cell = row.start; cell < cell_of(row, state->size); cell++) {
        double real = state->mantissa[cell];
        most = larger(most, norm(state->lanes[cell]) * (real > 0 ? 1 / (real * real) : 0));
    }
    return most;
}

/* Takes the complex pivot into the determinant and the growth, and returns its inverse. */
INLINE phasor take_complex_pivot(machine *state, star inward, star outward, np_wide pivot) {
    phasor sum = {0};
    for (size_t cell = outward.start; cell < cell_of(outward, state->size); cell++) {
        sum = combined(state->lanes[cell], np_scale_of(state->exponent[cell] - pivot.exponent), sum,
                       1);
    }
    vector inverse = 1 / norm(sum);
    vector out = star_growth(state, outward);
    vector both = out * (inward.start == outward.start ? out : star_growth(state, inward));
    state->growth =
        larger(larger(state->growth, both), both * inverse * (pivot.mantissa * pivot.mantissa));
    phasor ratio = product(state->ratio, scaled(sum, 1 / pivot.mantissa));
    powers excess = exponents_of(norm(ratio)) / 2;
    vector scale = (vector)((turns)(1023 - excess) << 52);
    state->ratio = (phasor){ratio.real * scale, ratio.imaginary * scale};
    state->ratio_exponent += excess;
    return (phasor){sum.real * inverse, -sum.imaginary * inverse};
}

INLINE void eliminate(machine *state, size_t row, bool complex) {
    if (state->width) {
        update_both(state, row, row + 1);
    }
    star outward = {row_start(state, 0, row), row + 1};
    star inward = {row_start(state, state->plan->sides - 1, row), row + 1};
    np_wide pivot = sum_star(state, outward);
    if (pivot.mantissa == 0) {
        state->determinant.mantissa = 0;
        state->stopped = true;
        return;
    }
    state->determinant = np_wide_normal(np_wide_multiply(state->determinant, pivot));
    if (state->pass->stars) {
        state->pass->stars->pivots[state->front->first + row] = pivot;
    }
    phasor inverse;
    if (complex) {
        inverse = take_complex_pivot(state, inward, outward, pivot);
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
                     .growth = splat(1)};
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
        pass->growth[lane] = sqrt(state.growth[lane]);
    }
}
