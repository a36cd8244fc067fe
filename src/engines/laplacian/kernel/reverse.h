/* The reverse pass over an elimination, built like forward.h. Its includer gets `reverse` and
 * `weigh`.
 *
 * The fronts lie where they did, and hold the derivatives of ln Z by their entries. Let u(i, j) be
 * the derivative at (i, j) times the term that the pivot v added there, U the sum of them all, and
 * p(j) = c(v, j) / d. Then the share of (i, v) is the sum of u(i, j) over j, and that of (v, j) is
 * p(j) (1 - U) plus the sum of u(i, j) over i. All of these are probabilities, or sums of them.
 *
 * Complex shares could be 0 over 0. So in a complex pass the lanes hold each derivative times the
 * real entry, and the wide numbers hold 1 over that entry. */
#include "engines/laplacian/kernel/wide_vectors.h"

/* Each row of derivatives is read once for this many pivots. */
enum { REVERSE_PANEL = 16, REVERSE_POLL = 256, STRETCH = 256 };

typedef struct adjoint {
    const np_fronts *plan;
    const np_front *front;
    const np_stars *stars;
    np_wides derivatives;
    double *sums; /* of u, by pivot of the panel, side and member */
    size_t row;   /* the stride of those */
    double totals[REVERSE_PANEL], inverses[REVERSE_PANEL];
    phasor *derivative_lanes, *sum_lanes; /* NULL in a real pass */
    phasor total_lanes[REVERSE_PANEL];
    /* For the rounding bound, with m the stars' majorants: the sum of m(i) m(j) |term| for each
     * pivot, and that of p(j) m(j) for this one. */
    vector term_sizes[REVERSE_PANEL], star_size;
    vector remaining;   /* the square of the product of the later pivots, over the real ones */
    vector sensitivity; /* squared */
    vector error;
} adjoint;

INLINE size_t star_cell(const adjoint *state, size_t side, size_t row, size_t column) {
    const np_front *front = state->front;
    return side * state->plan->star_cells + front->stars + np_cell(front->size, row, column);
}

INLINE size_t stack_cell(const np_fronts *plan, const np_front *front, size_t side, size_t row) {
    return side * plan->stack_cells + front->stack + np_rows_size(front->size, row);
}

INLINE vector products_at(np_wide factor, np_wides entries, np_wides derivative, size_t j,
                          size_t count) {
    powers power = load_powers(entries.exponent + j) + load_powers(derivative.exponent + j);
    vector scale =
        masked(first_lanes((int64_t)count - (int64_t)j), scales_of(power + factor.exponent));
    return load(entries.mantissa + j) * load(derivative.mantissa + j) * scale * factor.mantissa;
}

/* Adds factor * entry * derivative to `sums`, item by item, and returns the sum of those. */
INLINE double add_products(np_wide factor, np_wides entries, np_wides derivative, size_t count,
                           double *sums) {
    vector parts[PARTS] = {0};
    for (size_t first = 0; first < count; first += NP_MOST_LANES) {
        UNROLLED for (size_t part = 0; part < PARTS; part++) {
            size_t j = first + part * LANES;
            vector term = products_at(factor, entries, derivative, j, count);
            store(sums + j, load(sums + j) + term);
            parts[part] += term;
        }
    }
    return sum_parts(parts);
}

INLINE np_wides wides_at(np_wides wides, size_t cell) {
    return (np_wides){wides.mantissa + cell, wides.exponent + cell};
}

/* Where row i of one side meets the star of a pivot. */
typedef struct meeting {
    np_wide factor;                  /* the pivot's entry at i, over the pivot */
    size_t at, entries, derivatives; /* the cells of that entry, of those after it, and of row i */
    size_t count;
    size_t sum, sums; /* the places of the sums at i and after it */
} meeting;

INLINE void pull_lanes(adjoint *state, meeting row, size_t slot) {
    const entry_lanes *entries = (const entry_lanes *)state->stars->entry_lanes + row.entries;
    const phasor *derivatives = state->derivative_lanes + row.derivatives;
    phasor *sums = state->sum_lanes + row.sums;
    entry_lanes own = ((const entry_lanes *)state->stars->entry_lanes)[row.at];
    phasor sum = {0};
    vector size = {0};
    for (size_t first = 0; first < row.count; first += STRETCH) {
        size_t end = first + STRETCH < row.count ? first + STRETCH : row.count;
        double weights[STRETCH];
        for (size_t j = first; j < end; j += LANES) {
            store(weights + (j - first),
                  products_at(row.factor, wides_at(state->stars->entries, row.entries),
                              wides_at(state->derivatives, row.derivatives), j, end));
        }
        for (size_t j = first; j < end; j++) {
            phasor term = scaled(derivatives[j], weights[j - first]);
            size = FUSED(entries[j].majorant, size_of(term), size);
            sums[j] = add_product(sums[j], own.value, term);
            sum = add_product(sum, entries[j].value, term);
        }
    }
    state->sum_lanes[row.sum] = combined(state->sum_lanes[row.sum], 1, sum, 1);
    state->term_sizes[slot] += own.majorant * size;
    state->total_lanes[slot] = add_product(state->total_lanes[slot], own.value, sum);
}

/* Takes the derivatives of row i to the pivot k, which is in this slot of the panel. */
INLINE void pull_row(adjoint *state, size_t i, size_t k, size_t slot, bool complex) {
    size_t sides = state->plan->sides;
    np_wides entries = state->stars->entries;
    int64_t pivot = state->stars->pivots[state->front->first + k].exponent;
    for (size_t side = 0; side < sides; side++) {
        size_t other = sides - 1 - side;
        size_t cell = star_cell(state, other, k, i);
        meeting row = {
            {entries.mantissa[cell] * state->inverses[slot], entries.exponent[cell] - pivot},
            cell,
            star_cell(state, side, k, i + 1),
            stack_cell(state->plan, state->front, side, i),
            state->front->size - i - 1,
            (slot * sides + other) * state->row + i,
            (slot * sides + side) * state->row + i + 1};
        if (row.factor.mantissa > 0 && complex) {
            pull_lanes(state, row, slot);
        } else if (row.factor.mantissa > 0) {
            double sum = add_products(row.factor, wides_at(entries, row.entries),
                                      wides_at(state->derivatives, row.derivatives), row.count,
                                      state->sums + row.sums);
            state->sums[row.sum] += sum;
            state->totals[slot] += sum;
        }
    }
}

INLINE double finish_lanes(adjoint *state, size_t k, size_t slot, double chance, meeting cells) {
    phasor inverse = ((const phasor *)state->stars->pivot_lanes)[state->front->first + k];
    phasor alone = product(inverse, state->total_lanes[slot]);
    alone = (phasor){1 - alone.real, -alone.imaginary};
    phasor found = product(inverse, combined(alone, chance, state->sum_lanes[cells.sum], 1));
    entry_lanes *entry = (entry_lanes *)state->stars->entry_lanes + cells.at;
    state->star_size += entry->majorant * chance;
    entry->value = found;
    state->derivative_lanes[cells.derivatives] = found;
    state->sensitivity = larger(state->sensitivity, norm(found));
    return state->stars->entries.mantissa[cells.at] > 0;
}

INLINE double finish_share(adjoint *state, size_t slot, double chance, meeting cells) {
    double share = chance * (1 - state->totals[slot]) + state->sums[cells.sum];
    /* Dropping what is far under the error keeps products clear of underflow. */
    return state->stars->shares[cells.at] = fabs(share) < 0x1p-200 ? 0 : share;
}

INLINE void finish_star(adjoint *state, size_t k, size_t slot, bool complex) {
    np_wides entries = state->stars->entries;
    int64_t pivot = state->stars->pivots[state->front->first + k].exponent;
    for (size_t side = 0; side < state->plan->sides; side++) {
        meeting cells = {.at = star_cell(state, side, k, k + 1),
                         .derivatives = stack_cell(state->plan, state->front, side, k),
                         .sum = (slot * state->plan->sides + side) * state->row + k + 1};
        for (size_t j = k + 1; j < state->front->size; j++) {
            np_wide entry = {entries.mantissa[cells.at], entries.exponent[cells.at]};
            double chance =
                side ? 0
                     : entry.mantissa * state->inverses[slot] * np_scale_of(entry.exponent - pivot);
            double held = complex ? finish_lanes(state, k, slot, chance, cells)
                                  : finish_share(state, slot, chance, cells);
            state->derivatives.mantissa[cells.derivatives] = held == 0 ? 0 : held / entry.mantissa;
            state->derivatives.exponent[cells.derivatives] =
                held == 0 ? NP_ZERO_EXPONENT : -entry.exponent;
            cells.at++;
            cells.derivatives++;
            cells.sum++;
        }
    }
}

/* An error in a derivative reaches an edge through the derivative of that entry, a ratio of two
 * polynomials whose denominator is the product of the earlier pivots. So it counts for little where
 * the later ones have a small product. */
INLINE void add_error(adjoint *state, size_t k, size_t slot) {
    vector inverse = norm(((const phasor *)state->stars->pivot_lanes)[state->front->first + k]);
    state->remaining = larger(splat(0x1p-400), state->remaining / inverse);
    double roundings = 2.02 * (3.0 * (double)(state->front->size - k) + 64) * NP_ROUNDOFF;
    for (size_t lane = 0; lane < LANES; lane++) {
        double ratio = sqrt(inverse[lane]);
        double terms = 2 * state->term_sizes[slot][lane];
        state->error[lane] += roundings * sqrt(state->remaining[lane]) * ratio *
                              (state->star_size[lane] * (1 + ratio * terms) + terms);
    }
    state->star_size = splat(0);
}

INLINE void reverse_panel(adjoint *state, size_t first, size_t end, bool complex) {
    size_t sums = (end - first) * state->plan->sides * state->row;
    if (complex) {
        memset(state->sum_lanes, 0, sums * sizeof(phasor));
        memset(state->total_lanes, 0, (end - first) * sizeof(phasor));
        memset(state->term_sizes, 0, (end - first) * sizeof(vector));
    } else {
        memset(state->sums, 0, sums * sizeof(double));
    }
    for (size_t k = first; k < end; k++) {
        state->totals[k - first] = 0;
        state->inverses[k - first] = 1 / state->stars->pivots[state->front->first + k].mantissa;
    }
    for (size_t i = state->front->size - 1; i-- > first;) {
        if (i < end) {
            finish_star(state, i, i - first, complex);
        }
        if (i < end && complex) {
            add_error(state, i, i - first);
        }
        for (size_t k = first; k < end && k < i; k++) {
            pull_row(state, i, k, k - first, complex);
        }
    }
}

INLINE void hand_down(const adjoint *state, const np_front *child, size_t side, bool complex) {
    const uint32_t *places = state->plan->places + child->members;
    size_t to = stack_cell(state->plan, child, side, child->pivots);
    for (size_t i = child->pivots; i + 1 < child->size; i++) {
        size_t start = stack_cell(state->plan, state->front, side, places[i]) - places[i] - 1;
        for (size_t j = i + 1; j < child->size; j++, to++) {
            state->derivatives.mantissa[to] = state->derivatives.mantissa[start + places[j]];
            state->derivatives.exponent[to] = state->derivatives.exponent[start + places[j]];
            if (complex) {
                state->derivative_lanes[to] = state->derivative_lanes[start + places[j]];
            }
        }
    }
}

INLINE void reverse_fronts(adjoint *state, np_run *run, bool complex) {
    const np_fronts *plan = state->plan;
    for (uint32_t index = plan->front_count; index-- > 0;) {
        const np_front *front = state->front = &plan->fronts[index];
        state->row = np_panel_row(front->size);
        for (size_t end = front->pivots; end > 0;) {
            size_t first = end > REVERSE_PANEL ? end - REVERSE_PANEL : 0;
            reverse_panel(state, first, end, complex);
            end = first;
            if ((end > 0 || index % REVERSE_POLL == REVERSE_POLL - 1) && np_run_halted(run)) {
                return;
            }
        }
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            for (size_t side = 0; side < plan->sides; side++) {
                hand_down(state, &plan->fronts[child], side, complex);
            }
        }
    }
}

static TARGET void reverse(np_elimination *pass) {
    adjoint state = {.plan = pass->plan,
                     .stars = pass->stars,
                     .derivatives = pass->space.stack,
                     .sums = pass->space.panel.mantissa,
                     .derivative_lanes = pass->space.stack_lanes,
                     .sum_lanes = pass->space.panel_lanes,
                     .sensitivity = splat(1),
                     .remaining = splat(1)};
    if (pass->turns) {
        reverse_fronts(&state, pass->run, true);
    } else {
        reverse_fronts(&state, pass->run, false);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        pass->sensitivity[lane] = sqrt(state.sensitivity[lane]);
        pass->reverse_error[lane] = state.error[lane];
    }
}

static TARGET void weigh(const np_elimination *pass, const np_lane_factors by[2], double *sums) {
    const np_fronts *plan = pass->plan;
    turns frequencies;
    memcpy(&frequencies, pass->frequencies, sizeof frequencies);
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (uint32_t k = front->first_branch; k < front[1].first_branch; k++) {
            size_t edge = plan->branches[k].edge;
            size_t cell = np_branch_cell(plan, front, plan->branches[k]);
            vector part = splat(np_part_of_entry(pass->conductances[edge], pass->stars, cell));
            phasor share = product(phasor_of(frequencies * pass->turns[edge], part),
                                   ((const entry_lanes *)pass->stars->entry_lanes)[cell].value);
            for (size_t i = 0; i < 2; i++) {
                phasor factor = {load(by[i].real), load(by[i].imaginary)};
                vector terms = masked((factor.real != 0) | (factor.imaginary != 0),
                                      product(factor, share).real);
                for (size_t lane = 0; lane < LANES; lane++) {
                    sums[2 * edge + i] += terms[lane];
                }
            }
        }
    }
}
