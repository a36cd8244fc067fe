/* Adds the terms of a panel of pivots to a front, as one dot product an entry. ROWS is the number
 * of rows in a tile of complex sums that the registers hold. */
#ifndef NP_ENGINES_LAPLACIAN_KERNEL_UPDATE_H
#define NP_ENGINES_LAPLACIAN_KERNEL_UPDATE_H

#include "engines/laplacian/kernel/machine.h"

/* So many columns of a panel, complex or real, fit the second-level cache with room to spare. */
enum { COLUMNS = 64, REAL_COLUMNS = 512 };

/* A block of one side's update. Its complex entries become entry * keep + dot product * scale. */
typedef struct block {
    const factors *left, *right;
    size_t side, row, begin, end;
    double keep[ROWS][COLUMNS + LANES], scale[ROWS][COLUMNS + LANES];
} block;

/* Adds sum * 2^power to the entries from `cell` on, in the lanes that are `present`. */
INLINE void add_sums(machine *state, size_t cell, vector sum, powers power, powers present,
                     double *keeps, double *scales) {
    present &= sum > 0;
    powers own = load_powers(state->exponent + cell);
    powers size = power + exponents_of(sum);
    powers top = choose(present & (size > own), size, own);
    vector keep = scales_of(own - top);
    vector scale = masked(present & (size - top >= -600), powers_of_two(power - top));
    store(state->mantissa + cell,
          load(state->mantissa + cell) * keep + masked(present, sum) * scale);
    store_powers(state->exponent + cell, top);
    if (keeps) {
        store(keeps, keep);
        store(scales, scale);
    }
}

INLINE void update_vectors(machine *state, block *at, size_t offset, size_t j, size_t count,
                           bool complex) {
    vector sums[4] = {0};
    size_t i = at->row + offset;
    const double *left = at->left->real + i;
    const double *right = at->right->real + j;
    for (size_t k = 0; k < state->width; k++, left += state->row, right += state->row) {
        UNROLLED for (size_t v = 0; v < count; v++) { sums[v] += load(right + v * LANES) * *left; }
    }
    size_t start = row_start(state, at->side, i) - i - 1;
    int64_t exponent = at->left->exponent[i];
    const int64_t *exponents = at->right->exponent;
    size_t end = at->end;
    UNROLLED for (size_t v = 0; v < count; v++) {
        size_t column = j + v * LANES;
        add_sums(state, start + column, sums[v], load_powers(exponents + column) + exponent,
                 first_lanes((int64_t)end - (int64_t)column),
                 complex ? &at->keep[offset][column - at->begin] : NULL,
                 complex ? &at->scale[offset][column - at->begin] : NULL);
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
    entry_lanes sums[ROWS][2];
    UNROLLED for (size_t r = 0; r < rows; r++) { sums[r][0] = sums[r][1] = (entry_lanes){0}; }
    size_t depth = state->depth;
    const panel_lanes *left = at->left->lanes + at->row * depth;
    const panel_lanes *right = at->right->lanes + j * depth;
    for (size_t k = 0; k < state->width; k++) {
        UNROLLED for (size_t r = 0; r < rows; r++) {
            panel_lanes a = left[r * depth + k];
            UNROLLED for (size_t c = 0; c < 2; c++) {
                const panel_lanes *b = &right[c * depth + k];
                entry_lanes *sum = &sums[r][c];
                sum->value = add_product(sum->value, a.entry.value, b->entry.value);
                sum->majorant = FUSED(a.entry.majorant, b->entry.majorant,
                                      FUSED(a.size, b->size, sum->majorant));
            }
        }
    }
    UNROLLED for (size_t r = 0; r < rows; r++) {
        size_t i = at->row + r;
        UNROLLED for (size_t c = 0; c < 2; c++) {
            if (j + c > i && j + c < at->end) {
                add_lanes(state->lanes + (row_start(state, at->side, i) + j + c - i - 1),
                          at->keep[r][j + c - at->begin], sums[r][c],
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

INLINE void update_sides(machine *state, size_t first, size_t last, bool complex) {
    size_t columns = complex ? COLUMNS : REAL_COLUMNS;
    block at;
    for (at.side = 0; at.side < state->plan->sides; at.side++) {
        at.left = at.side ? &state->outward : &state->inward;
        at.right = at.side ? &state->inward : &state->outward;
        for (at.begin = first + 1; at.begin < state->size; at.begin = at.end) {
            at.end = at.begin + columns < state->size ? at.begin + columns : state->size;
            size_t stop = last < at.end - 1 ? last : at.end - 1;
            for (at.row = first; ROWS > 1 && complex && at.row + ROWS <= stop; at.row += ROWS) {
                update_rows(state, &at, ROWS, complex);
            }
            for (; at.row < stop; at.row++) {
                update_rows(state, &at, 1, complex);
            }
        }
    }
}

/* Adds the panel's terms to the rows from `first` up to `last`. The copy tells the compiler that
 * stores into the front leave the state alone. */
static TARGET void update(const machine *state, size_t first, size_t last) {
    machine own = {.plan = state->plan,
                   .front = state->front,
                   .mantissa = state->mantissa,
                   .exponent = state->exponent,
                   .lanes = state->lanes,
                   .inward = state->inward,
                   .outward = state->outward,
                   .size = state->size,
                   .row = state->row,
                   .depth = state->depth,
                   .width = state->width};
    if (state->lanes) {
        update_sides(&own, first, last, true);
    } else {
        update_sides(&own, first, last, false);
    }
}

#endif
