/* The state of an elimination, and the assembly of a front.
 *
 * Each entry is a real number with a wide exponent. Its values in the lanes are scaled by that same
 * exponent. The loops over real numbers run along a row in whole vectors, whose lanes past the end
 * store what they loaded. */
#ifndef NP_ENGINES_LAPLACIAN_KERNEL_MACHINE_H
#define NP_ENGINES_LAPLACIAN_KERNEL_MACHINE_H

#include "engines/laplacian/kernel/wide_vectors.h"

/* An entry in a panel. Its size times that of another bounds the error of their term. */
typedef struct panel_lanes {
    entry_lanes entry;
    vector size;
} panel_lanes;

/* c(i, v), or c(v, j) / d, for the pivots of a panel. */
typedef struct factors {
    double *real;       /* by pivot, then by member */
    int64_t *exponent;  /* by member */
    panel_lanes *lanes; /* by member, then by pivot */
} factors;

typedef struct machine {
    np_elimination *pass;
    const np_fronts *plan;
    const np_front *front;
    double *mantissa; /* the stack */
    int64_t *exponent;
    entry_lanes *lanes; /* NULL in a real elimination */
    factors inward, outward;
    size_t size, row, depth; /* the front's size, and the strides of the real and complex factors */
    size_t width;            /* of the panel so far */
    np_wide determinant;
    phasor ratio; /* of the complex determinant to the real one, times 2^ratio_exponent */
    powers ratio_exponent;
    vector inflation, most_inflation;
    vector largest; /* of all that went into a panel, in units of its own exponent */
    bool stopped;
} machine;

INLINE size_t row_start(const machine *state, size_t side, size_t row) {
    return side * state->plan->stack_cells + state->front->stack + np_rows_size(state->size, row);
}

/* entry * keep + term * scale */
INLINE void add_lanes(entry_lanes *entry, double keep, entry_lanes term, double scale) {
    *entry = (entry_lanes){combined(entry->value, keep, term.value, scale),
                           FUSED(entry->majorant, splat(keep), term.majorant * scale)};
}

INLINE void add_to_entry(machine *state, size_t cell, np_wide term, const entry_lanes *lanes) {
    int64_t own = state->exponent[cell];
    int64_t top = own > term.exponent ? own : term.exponent;
    double keep = np_scale_of(own - top);
    double scale = np_scale_of(term.exponent - top);
    state->mantissa[cell] = state->mantissa[cell] * keep + term.mantissa * scale;
    state->exponent[cell] = top;
    if (lanes) {
        add_lanes(&state->lanes[cell], keep, *lanes, scale);
    }
}

/* add_to_entry for a vector of consecutive entries and terms. */
INLINE void add_to_entries(machine *state, size_t cell, size_t from, bool complex) {
    powers own = load_powers(state->exponent + cell);
    powers other = load_powers(state->exponent + from);
    powers top = choose(own > other, own, other);
    vector keep = scales_of(own - top);
    vector scale = scales_of(other - top);
    store(state->mantissa + cell,
          load(state->mantissa + cell) * keep + load(state->mantissa + from) * scale);
    store_powers(state->exponent + cell, top);
    for (size_t lane = 0; complex && lane < LANES; lane++) {
        add_lanes(&state->lanes[cell + lane], keep[lane], state->lanes[from + lane], scale[lane]);
    }
}

/* A front's first child finds all entries 0, and is copied. */
INLINE void add_child(machine *state, const np_front *child, size_t side, bool first,
                      bool complex) {
    const uint32_t *places = state->plan->places + child->members;
    size_t from =
        side * state->plan->stack_cells + child->stack + np_rows_size(child->size, child->pivots);
    for (size_t i = child->pivots; i + 1 < child->size; i++) {
        size_t start = row_start(state, side, places[i]) - places[i] - 1;
        for (size_t j = i + 1, step = 1; j < child->size; j += step, from += step) {
            size_t cell = start + places[j];
            bool run = j + LANES <= child->size && places[j + LANES - 1] - places[j] == LANES - 1;
            step = run ? LANES : 1;
            if (run) {
                add_to_entries(state, cell, from, complex);
            } else if (!first) {
                add_to_entry(state, cell, (np_wide){state->mantissa[from], state->exponent[from]},
                             complex ? &state->lanes[from] : NULL);
            } else {
                state->mantissa[cell] = state->mantissa[from];
                state->exponent[cell] = state->exponent[from];
                if (complex) {
                    state->lanes[cell] = state->lanes[from];
                }
            }
        }
    }
}

INLINE void add_branches(machine *state, bool complex) {
    const np_elimination *pass = state->pass;
    turns frequencies;
    memcpy(&frequencies, pass->frequencies, sizeof frequencies);
    for (uint32_t i = state->front->first_branch; i < state->front[1].first_branch; i++) {
        np_branch branch = state->plan->branches[i];
        np_wide term = pass->conductances[branch.edge];
        entry_lanes lanes;
        if (complex) {
            lanes.value = phasor_of(frequencies * pass->turns[branch.edge], splat(term.mantissa));
            lanes.majorant = splat(term.mantissa * (1 + state->plan->term_error));
        }
        size_t cell = row_start(state, branch.side, branch.row) + branch.column - branch.row - 1;
        add_to_entry(state, cell, term, complex ? &lanes : NULL);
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
            memset(state->lanes + start, 0, cells * sizeof *state->lanes);
        }
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            add_child(state, &plan->fronts[child], side, child == front->child, complex);
        }
    }
    add_branches(state, complex);
}

#endif
