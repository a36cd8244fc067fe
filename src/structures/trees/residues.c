#include "structures/trees/residues.h"

#include <string.h>

#include "structures/trees/costs.h"

/* The grade of an entry that no term has reached. */
#define ABSENT INT64_MAX

enum { COLUMNS = 4 };

typedef struct term {
    uint64_t residue;
    int64_t grade;
} term;

static term term_at(np_terms terms, size_t cell) {
    return (term){terms.residues[cell], terms.grades ? terms.grades[cell] : 0};
}

static void set_term(np_terms terms, size_t cell, term value) {
    terms.residues[cell] = value.residue;
    if (terms.grades) {
        terms.grades[cell] = value.grade;
    }
}

static term term_sum(const np_modulus *modulus, term a, term b) {
    return a.grade == b.grade  ? (term){np_modular_add(modulus, a.residue, b.residue), a.grade}
           : a.grade < b.grade ? a
                               : b;
}

static term term_product(const np_modulus *modulus, term a, term b) {
    bool absent = a.grade == ABSENT || b.grade == ABSENT;
    return (term){np_modular_multiply(modulus, a.residue, b.residue),
                  absent ? ABSENT : a.grade + b.grade};
}

static void add_to_stack(np_residues *self, size_t cell, term value) {
    set_term(self->stack, cell, term_sum(&self->modulus, term_at(self->stack, cell), value));
}

/* The entry of the row in column j is at this cell plus j. The sum wraps round for row 0. */
static size_t stack_row(const np_residues *self, const np_front *front, size_t side, size_t row) {
    return side * self->plan->stack_cells + front->stack + np_rows_size(front->size, row) - row - 1;
}

static size_t star_row(const np_residues *self, const np_front *front, size_t side, size_t row) {
    return side * self->plan->star_cells + front->stars + np_rows_size(front->size, row) - row - 1;
}

static bool has_halted(np_residues *self, size_t terms) {
    self->unpolled += (double)terms;
    if (self->unpolled < NP_WORK_POLL) {
        return false;
    }
    self->unpolled = 0;
    return np_run_halted(self->run);
}

/* Adds a child's last rows to its parent's entries, or copies those back to them. */
static void pass_on(np_residues *self, const np_front *front, const np_front *child, bool back) {
    const uint32_t *places = self->plan->places + child->members;
    for (size_t side = 0; side < self->plan->sides; side++) {
        for (size_t i = child->pivots; i + 1 < child->size; i++) {
            size_t own = stack_row(self, child, side, i);
            size_t parent = stack_row(self, front, side, places[i]);
            for (size_t j = i + 1; j < child->size; j++) {
                if (back) {
                    set_term(self->stack, own + j, term_at(self->stack, parent + places[j]));
                } else {
                    add_to_stack(self, parent + places[j], term_at(self->stack, own + j));
                }
            }
        }
    }
}

/* ---- The determinant ---- */

static void assemble(np_residues *self, const np_front *front) {
    const np_fronts *plan = self->plan;
    size_t cells = np_rows_size(front->size, front->size);
    for (size_t side = 0; side < plan->sides; side++) {
        size_t start = side * plan->stack_cells + front->stack;
        memset(self->stack.residues + start, 0, cells * sizeof(uint64_t));
        for (size_t cell = start; self->stack.grades && cell < start + cells; cell++) {
            self->stack.grades[cell] = ABSENT;
        }
    }
    for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
        pass_on(self, front, &plan->fronts[child], false);
    }
    for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
        np_branch branch = plan->branches[i];
        add_to_stack(self, stack_row(self, front, branch.side, branch.row) + branch.column,
                     term_at(self->edges, branch.edge));
    }
}

/* What the star of pivot k is multiplied by before it is added to row i. */
static term row_factor(const np_residues *self, const np_front *front, size_t side, size_t k,
                       size_t i) {
    size_t cell = stack_row(self, front, self->plan->sides - 1 - side, k) + i;
    return term_product(&self->modulus, term_at(self->stack, cell),
                        term_at(self->inverses, front->first + k));
}

static void add_graded_stars(np_residues *self, const np_front *front, size_t side, size_t i,
                             size_t pivots) {
    size_t row = stack_row(self, front, side, i);
    for (size_t k = 0; k < pivots; k++) {
        term factor = row_factor(self, front, side, k, i);
        size_t star = stack_row(self, front, side, k);
        for (size_t j = i + 1; factor.grade != ABSENT && j < front->size; j++) {
            add_to_stack(self, row + j,
                         term_product(&self->modulus, factor, term_at(self->stack, star + j)));
        }
    }
}

/* Several stars, each with its factor, from the first column of a row on. */
typedef struct panel {
    size_t count;
    uint64_t factors[NP_MOST_PRODUCTS];
    const uint64_t *stars[NP_MOST_PRODUCTS];
} panel;

static inline __attribute__((always_inline)) void
add_columns(const np_modulus *modulus, const panel *from, size_t j, size_t count, uint64_t *row) {
    np_uint128 sums[COLUMNS] = {0};
    for (size_t k = 0; k < from->count; k++) {
#pragma GCC unroll 4
        for (size_t c = 0; c < count; c++) {
            sums[c] += (np_uint128)from->factors[k] * from->stars[k][j + c];
        }
    }
#pragma GCC unroll 4
    for (size_t c = 0; c < count; c++) {
        row[j + c] = np_modular_add(modulus, row[j + c], np_modular_reduce(modulus, sums[c]));
    }
}

static void add_stars(np_residues *self, const np_front *front, size_t side, size_t i,
                      size_t pivots) {
    np_modulus modulus = self->modulus;
    uint64_t *row = self->stack.residues + (stack_row(self, front, side, i) + i + 1);
    size_t columns = front->size - i - 1;
    for (size_t k = 0; k < pivots;) {
        panel from;
        for (from.count = 0; k < pivots && from.count < NP_MOST_PRODUCTS; k++) {
            from.factors[from.count] = row_factor(self, front, side, k, i).residue;
            from.stars[from.count] =
                self->stack.residues + (stack_row(self, front, side, k) + i + 1);
            from.count += from.factors[from.count] != 0;
        }
        size_t j = 0;
        for (; j + COLUMNS <= columns; j += COLUMNS) {
            add_columns(&modulus, &from, j, COLUMNS, row);
        }
        for (; j < columns; j++) {
            add_columns(&modulus, &from, j, 1, row);
        }
    }
}

/* Row k is complete. Keeps what later steps need, and returns the pivot, or 0 if it is no use. */
static uint64_t take_pivot(np_residues *self, const np_front *front, size_t k) {
    term pivot = {0, ABSENT};
    size_t row = stack_row(self, front, 0, k);
    for (size_t j = k + 1; j < front->size; j++) {
        pivot = term_sum(&self->modulus, pivot, term_at(self->stack, row + j));
    }
    uint64_t inverse = np_modular_invert(&self->modulus, pivot.residue);
    set_term(self->inverses, front->first + k, (term){inverse, -pivot.grade});
    for (size_t side = 0; self->stars.residues && side < self->plan->sides; side++) {
        size_t from = stack_row(self, front, side, k);
        size_t to = star_row(self, front, side, k);
        for (size_t j = k + 1; j < front->size; j++) {
            set_term(self->stars, to + j, term_at(self->stack, from + j));
        }
    }
    return inverse == 0 ? 0 : pivot.residue;
}

uint64_t np_residues_determinant(np_residues *self) {
    const np_fronts *plan = self->plan;
    uint64_t determinant = self->modulus.one;
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        assemble(self, front);
        for (size_t i = 0; i + 1 < front->size; i++) {
            size_t pivots = i < front->pivots ? i : front->pivots;
            for (size_t side = 0; side < plan->sides; side++) {
                (self->stack.grades ? add_graded_stars : add_stars)(self, front, side, i, pivots);
            }
            if (i < front->pivots) {
                determinant =
                    np_modular_multiply(&self->modulus, determinant, take_pivot(self, front, i));
            }
            if (determinant == 0 || has_halted(self, (pivots + 8) * (front->size - i + 8))) {
                return 0;
            }
        }
    }
    return determinant;
}

/* ---- The shares ----
 *
 * The share of an edge is its mass times the derivative of ln Z by that mass. Going through the
 * elimination backward, a cell of the stack holds the derivative by its entry, and the grade that
 * the entry had in the end. Terms of any other grade had no effect. */

static void add_derivative(np_residues *self, size_t cell, uint64_t amount) {
    uint64_t *derivative = &self->stack.residues[cell];
    *derivative = np_modular_add(&self->modulus, *derivative, amount);
}

/* Takes the derivatives of one side of row i to the star of pivot k, and returns the sum of the
 * terms that this star gave the row, each times its derivative. */
static uint64_t pull_row(np_residues *self, const np_front *front, size_t side, size_t k,
                         size_t i) {
    const np_modulus *modulus = &self->modulus;
    size_t other = self->plan->sides - 1 - side;
    term inverse = term_at(self->inverses, front->first + k);
    term factor =
        term_product(modulus, term_at(self->stars, star_row(self, front, other, k) + i), inverse);
    size_t star = star_row(self, front, side, k);
    size_t from = stack_row(self, front, side, i);
    size_t to = stack_row(self, front, side, k);
    uint64_t sum = 0;
    for (size_t j = i + 1; factor.grade != ABSENT && j < front->size; j++) {
        term entry = term_at(self->stars, star + j);
        term later = term_at(self->stack, from + j);
        if (entry.grade != ABSENT && factor.grade + entry.grade == later.grade) {
            add_derivative(self, to + j,
                           np_modular_multiply(modulus, later.residue, factor.residue));
            sum = np_modular_add(modulus, sum,
                                 np_modular_multiply(modulus, later.residue, entry.residue));
        }
    }
    add_derivative(self, stack_row(self, front, other, k) + i,
                   np_modular_multiply(modulus, sum, inverse.residue));
    return np_modular_multiply(modulus, sum, factor.residue);
}

static void undo_pivot(np_residues *self, const np_front *front, size_t k) {
    const np_modulus *modulus = &self->modulus;
    for (size_t side = 0; side < self->plan->sides; side++) {
        for (size_t j = k + 1; j < front->size; j++) {
            int64_t grade = term_at(self->stars, star_row(self, front, side, k) + j).grade;
            set_term(self->stack, stack_row(self, front, side, k) + j, (term){0, grade});
        }
    }
    /* The pivot multiplies Z, and divides each term. */
    uint64_t rest = modulus->one;
    for (size_t side = 0; side < self->plan->sides; side++) {
        for (size_t i = k + 1; i + 1 < front->size; i++) {
            rest = np_modular_subtract(modulus, rest, pull_row(self, front, side, k, i));
        }
    }
    term inverse = term_at(self->inverses, front->first + k);
    uint64_t by_pivot = np_modular_multiply(modulus, rest, inverse.residue);
    for (size_t j = k + 1, row = stack_row(self, front, 0, k); j < front->size; j++) {
        bool leading = term_at(self->stack, row + j).grade == -inverse.grade;
        add_derivative(self, row + j, leading ? by_pivot : 0);
    }
}

void np_residues_shares(np_residues *self) {
    const np_fronts *plan = self->plan;
    for (uint32_t index = plan->front_count; index-- > 0;) {
        const np_front *front = &plan->fronts[index];
        for (size_t k = front->pivots; k-- > 0;) {
            undo_pivot(self, front, k);
            if (has_halted(self, 4 * (front->size - k) * (front->size - k))) {
                return;
            }
        }
        for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
            np_branch branch = plan->branches[i];
            term edge = term_at(self->edges, branch.edge);
            term entry = term_at(self->stack,
                                 stack_row(self, front, branch.side, branch.row) + branch.column);
            self->edges.residues[branch.edge] =
                edge.grade == entry.grade
                    ? np_modular_multiply(&self->modulus, edge.residue, entry.residue)
                    : 0;
        }
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            pass_on(self, front, &plan->fronts[child], true);
        }
    }
}

/* ---- Room and work ---- */

size_t np_residues_bytes(const np_fronts *plan, bool graded, bool with_shares) {
    size_t cells = plan->sides * (plan->stack_cells + (with_shares ? plan->star_cells : 0));
    return (cells + plan->vertex_count + plan->branch_count) * sizeof(uint64_t) * (graded ? 2 : 1);
}

double np_residues_work(const np_fronts *plan, bool graded, bool with_shares) {
    double entries = plan->branch_count;
    double terms = 0;
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        entries += (double)np_rows_size(front->size, front->size);
        for (uint32_t k = 1; k <= front->pivots; k++) {
            terms += (double)np_rows_size(front->size - k, front->size - k);
        }
    }
    double each = NP_COST_RESIDUE_TERM * ((graded ? 4 : 1) + (with_shares ? 6 : 0));
    return NP_COST_INVERSE * plan->vertex_count +
           (double)plan->sides * (NP_COST_RESIDUE * entries * (with_shares ? 2 : 1) + each * terms);
}

static np_terms new_terms(size_t count, bool graded, np_scratch *scratch) {
    np_terms terms = {.residues = np_scratch_array(scratch, count, sizeof(uint64_t))};
    terms.grades = graded ? np_scratch_array(scratch, count, sizeof(int64_t)) : NULL;
    return terms;
}

void np_residues_allocate(np_residues *self, const np_fronts *plan, uint32_t edge_count,
                          int64_t *grades, bool with_shares, np_scratch *scratch) {
    bool graded = grades != NULL;
    *self = (np_residues){.plan = plan, .run = scratch->run};
    self->edges = new_terms(edge_count, false, scratch);
    self->edges.grades = grades;
    self->stack = new_terms(plan->sides * plan->stack_cells, graded, scratch);
    self->inverses = new_terms(plan->vertex_count, graded, scratch);
    if (with_shares) {
        self->stars = new_terms(plan->sides * plan->star_cells, graded, scratch);
    }
}
