/* The reverse pass over an elimination, built like forward.h. Its includer gets `reverse`.
 *
 * The fronts lie where they did, and hold the derivatives of ln Z by their entries. Let u(i, j) be
 * the derivative at (i, j) times the term that the pivot v added there, U the sum of them all, and
 * p(j) = c(v, j) / d. Then the share of (i, v) is the sum of u(i, j) over j, and that of (v, j) is
 * p(j) (1 - U) plus the sum of u(i, j) over i. All of these are probabilities, or sums of them. */
#include "engines/laplacian/wide_vectors.h"

/* Each row of derivatives is read once for this many pivots. */
enum { REVERSE_PANEL = 16, REVERSE_POLL = 256, PARTS = NP_MOST_LANES / LANES };

typedef struct adjoint {
    const np_fronts *plan;
    const np_front *front;
    const np_stars *stars;
    np_wides derivatives;
    double *sums; /* of u, by pivot of the panel, side and member */
    size_t row;   /* the stride of those */
    double totals[REVERSE_PANEL], inverses[REVERSE_PANEL];
} adjoint;

INLINE size_t star_cell(const adjoint *state, size_t side, size_t row, size_t column) {
    const np_front *front = state->front;
    return side * state->plan->star_cells + front->stars + np_cell(front->size, row, column);
}

INLINE size_t stack_cell(const np_fronts *plan, const np_front *front, size_t side, size_t row) {
    return side * plan->stack_cells + front->stack + np_rows_size(front->size, row);
}

/* Adds factor * star * derivative to `sums`, item by item, and returns the sum of those. It is
 * taken in eight parts, whatever the lanes, so that all kernels agree. */
INLINE double add_products(np_wide factor, np_wides entries, np_wides derivative, size_t count,
                           double *sums) {
    vector parts[PARTS] = {0};
    for (size_t first = 0; first < count; first += NP_MOST_LANES) {
        UNROLLED for (size_t part = 0; part < PARTS; part++) {
            size_t j = first + part * LANES;
            powers present = first_lanes((int64_t)count - (int64_t)j);
            powers power = load_powers(entries.exponent + j) + load_powers(derivative.exponent + j);
            vector scale = masked(present, scales_of(power + factor.exponent));
            vector term = load(entries.mantissa + j) * load(derivative.mantissa + j) * scale;
            term *= factor.mantissa;
            store(sums + j, load(sums + j) + term);
            parts[part] += term;
        }
    }
    double lanes[NP_MOST_LANES];
    memcpy(lanes, parts, sizeof lanes);
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
           ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

INLINE np_wides wides_at(np_wides wides, size_t cell) {
    return (np_wides){wides.mantissa + cell, wides.exponent + cell};
}

/* Takes the derivatives of row i to the pivot k, which is in this slot of the panel. */
INLINE void pull_row(adjoint *state, size_t i, size_t k, size_t slot) {
    size_t sides = state->plan->sides;
    np_wides entries = state->stars->entries;
    double *sums = state->sums + slot * sides * state->row;
    int64_t pivot = state->stars->pivots[state->front->first + k].exponent;
    for (size_t side = 0; side < sides; side++) {
        size_t other = sides - 1 - side;
        size_t cell = star_cell(state, other, k, i);
        if (entries.mantissa[cell] == 0) {
            continue;
        }
        np_wide factor = {entries.mantissa[cell] * state->inverses[slot],
                          entries.exponent[cell] - pivot};
        double sum = add_products(
            factor, wides_at(entries, star_cell(state, side, k, i + 1)),
            wides_at(state->derivatives, stack_cell(state->plan, state->front, side, i)),
            state->front->size - i - 1, sums + side * state->row + i + 1);
        sums[other * state->row + i] += sum;
        state->totals[slot] += sum;
    }
}

INLINE void finish_star(adjoint *state, size_t k, size_t slot) {
    const np_stars *stars = state->stars;
    int64_t pivot = stars->pivots[state->front->first + k].exponent;
    double alone = (1 - state->totals[slot]) * state->inverses[slot];
    for (size_t side = 0; side < state->plan->sides; side++) {
        const double *sums = state->sums + (slot * state->plan->sides + side) * state->row;
        size_t cell = star_cell(state, side, k, k + 1);
        size_t to = stack_cell(state->plan, state->front, side, k);
        for (size_t j = k + 1; j < state->front->size; j++, cell++, to++) {
            np_wide entry = {stars->entries.mantissa[cell], stars->entries.exponent[cell]};
            double own = side ? 0 : alone * entry.mantissa * np_scale_of(entry.exponent - pivot);
            double share = own + sums[j];
            /* Dropping what is far under the error keeps products clear of underflow. */
            stars->shares[cell] = share = fabs(share) < 0x1p-200 ? 0 : share;
            state->derivatives.mantissa[to] = share == 0 ? 0 : share / entry.mantissa;
            state->derivatives.exponent[to] = share == 0 ? NP_ZERO_EXPONENT : -entry.exponent;
        }
    }
}

INLINE void reverse_panel(adjoint *state, size_t first, size_t end) {
    memset(state->sums, 0, (end - first) * state->plan->sides * state->row * sizeof(double));
    for (size_t k = first; k < end; k++) {
        state->totals[k - first] = 0;
        state->inverses[k - first] = 1 / state->stars->pivots[state->front->first + k].mantissa;
    }
    for (size_t i = state->front->size - 1; i-- > first;) {
        if (i < end) {
            finish_star(state, i, i - first);
        }
        for (size_t k = first; k < end && k < i; k++) {
            pull_row(state, i, k, k - first);
        }
    }
}

INLINE void hand_down(const adjoint *state, const np_front *child, size_t side) {
    const uint32_t *places = state->plan->places + child->members;
    size_t to = stack_cell(state->plan, child, side, child->pivots);
    for (size_t i = child->pivots; i + 1 < child->size; i++) {
        size_t start = stack_cell(state->plan, state->front, side, places[i]) - places[i] - 1;
        for (size_t j = i + 1; j < child->size; j++, to++) {
            state->derivatives.mantissa[to] = state->derivatives.mantissa[start + places[j]];
            state->derivatives.exponent[to] = state->derivatives.exponent[start + places[j]];
        }
    }
}

static TARGET void reverse(np_elimination *pass) {
    const np_fronts *plan = pass->plan;
    adjoint state = {.plan = plan,
                     .stars = pass->stars,
                     .derivatives = pass->space.stack,
                     .sums = pass->space.panel.mantissa};
    for (uint32_t index = plan->front_count; index-- > 0;) {
        const np_front *front = state.front = &plan->fronts[index];
        state.row = np_panel_row(front->size);
        for (size_t end = front->pivots; end > 0;) {
            size_t first = end > REVERSE_PANEL ? end - REVERSE_PANEL : 0;
            reverse_panel(&state, first, end);
            end = first;
            if ((end > 0 || index % REVERSE_POLL == 0) && np_run_halted(pass->run)) {
                return;
            }
        }
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            for (size_t side = 0; side < plan->sides; side++) {
                hand_down(&state, &plan->fronts[child], side);
            }
        }
    }
}
