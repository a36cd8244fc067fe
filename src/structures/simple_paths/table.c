/* The table is filled column by column, a column for each number of cells left. A state that takes
 * many cells to reach needs only the first columns, so the rows are sorted by that, in bands, and a
 * column holds a prefix of them. Within a band the states of one node are neighbours. Their terms
 * then come from neighbouring entries too, which is what makes the table fast. */
#include "structures/simple_paths/table.h"

#include "base/error.h"
#include "structures/simple_paths/costs.h"

enum { BANDS = 16, LOOK_AHEAD = 32 };
enum { DEAD_ROW, TARGET_ROW, FIXED_ROWS };

/* A transition, from one row to another. */
typedef struct term {
    uint32_t from, to, cells, arc;
} term;

typedef struct filler {
    const np_walk_states *states;
    np_walk_table *table;
    uint32_t cells;
    uint32_t *row, *first_step; /* by state */
    uint32_t *owner;            /* by row: a state */
    uint32_t row_count;
    uint32_t *heights; /* by cells left: the rows of that column */
    /* Those that cost cells by row, and the free ones in the order of the states. */
    term *paid, *free;
    size_t paid_count, free_count;
    np_wide *sums; /* by row */
} filler;

/* A state whose one transition is free has the entries of the next, and shares its row. */
static bool owns_row(const np_walk_states *states, const np_walk_state *state) {
    return state->count > 1 ||
           (state->count == 1 && (states->corridor->problem.mass ||
                                  np_cells_of(states, states->transitions[state->first].arc) > 0));
}

static uint32_t band_width(const filler *self) { return (self->cells - 1) / BANDS + 1; }

static size_t group_of(const filler *self, const np_walk_state *state) {
    return (size_t)(state->spent / band_width(self)) * self->states->corridor->node_count +
           state->node;
}

/* A counting sort by band and node. `next` has a zero for each of those groups, and one more. */
static void place_rows(filler *self, uint32_t *next) {
    const np_walk_states *states = self->states;
    size_t nodes = states->corridor->node_count;
    next[0] = FIXED_ROWS;
    for (const np_walk_state *state = states->states; state < states->states + states->count;
         state++) {
        next[group_of(self, state) + 1] += owns_row(states, state);
    }
    for (size_t group = 0; group < BANDS * nodes; group++) {
        next[group + 1] += next[group];
    }
    self->row_count = next[BANDS * nodes];
    for (uint32_t left = 0; left < self->cells; left++) {
        self->heights[left] = next[((self->cells - 1 - left) / band_width(self) + 1) * nodes];
        self->table->columns[left] = (uint32_t)self->table->entry_count;
        self->table->entry_count += self->heights[left];
    }
    for (size_t i = 0; i < states->count; i++) {
        uint32_t index = states->order[i];
        const np_walk_state *state = &states->states[index];
        if (owns_row(states, state)) {
            self->row[index] = next[group_of(self, state)]++;
            self->owner[self->row[index]] = index;
        } else if (state->count > 0) {
            self->row[index] = self->row[states->transitions[state->first].next];
        } else {
            self->row[index] = state->node == states->corridor->target ? TARGET_ROW : DEAD_ROW;
        }
        self->first_step[index] = state->count > 0 ? state->first : NP_NOWHERE;
    }
}

static void write_steps(const filler *self) {
    const np_walk_states *states = self->states;
    for (const np_walk_state *state = states->states; state < states->states + states->count;
         state++) {
        for (uint32_t i = state->first; i < state->first + state->count; i++) {
            np_state_transition transition = states->transitions[i];
            self->table->steps[i] =
                (np_walk_step){.weight = states->surrogate->weight[transition.arc] & INT32_MAX,
                               .last = i + 1 == state->first + state->count,
                               .row = self->row[transition.next],
                               .next = self->first_step[transition.next],
                               .vertex = np_corridor_vertex_after(states->corridor, transition.arc),
                               .arc = transition.arc};
        }
    }
    self->table->start = (np_walk_step){.row = self->row[0], .next = self->first_step[0]};
}

static size_t list_terms_of(const filler *self, uint32_t index, bool paid, term *terms) {
    const np_walk_state *state = &self->states->states[index];
    size_t count = 0;
    for (uint32_t i = state->first; i < state->first + state->count; i++) {
        const np_walk_step *step = &self->table->steps[i];
        uint32_t cells = np_cells_of(self->states, step->arc);
        if ((cells > 0) == paid && step->row != DEAD_ROW) {
            terms[count++] = (term){self->row[index], step->row, cells, step->arc};
        }
    }
    return count;
}

static void list_terms(filler *self) {
    const np_walk_states *states = self->states;
    for (uint32_t row = FIXED_ROWS; row < self->row_count; row++) {
        self->paid_count +=
            list_terms_of(self, self->owner[row], true, self->paid + self->paid_count);
    }
    self->free = self->paid + self->paid_count;
    for (size_t i = 0; i < states->count; i++) {
        if (owns_row(states, &states->states[states->order[i]])) {
            self->free_count +=
                list_terms_of(self, states->order[i], false, self->free + self->free_count);
        }
    }
}

/* A free term whose row has left the column is not needed, even if the row that it adds to stays:
 * the band of that one is then wider than any walk can use. */
static void drop_terms(filler *self, uint32_t height) {
    while (self->paid_count > 0 && self->paid[self->paid_count - 1].from >= height) {
        self->paid_count--;
    }
    size_t kept = 0;
    for (size_t i = 0; i < self->free_count; i++) {
        self->free[kept] = self->free[i];
        kept += self->free[i].from < height && self->free[i].to < height;
    }
    self->free_count = kept;
}

/* A sum that is 0 has an exponent far below all others, so no sum needs a branch. */
static inline np_wide decode(np_entry entry) {
    uint64_t bits = (uint64_t)(entry % (1 << NP_ENTRY_FRACTION) + (1023 << NP_ENTRY_FRACTION))
                    << (52 - NP_ENTRY_FRACTION);
    np_wide value = {0, np_entry_exponent(entry) + (entry ? 0 : NP_WIDE_ZERO.exponent / 2)};
    memcpy(&value.mantissa, &bits, sizeof bits);
    return value;
}

/* Rounded up; above UINT32_MAX if it is out of range. */
static inline int64_t encode(np_wide sum) {
    enum { DROPPED = 52 - NP_ENTRY_FRACTION };
    uint64_t bits;
    memcpy(&bits, &sum.mantissa, sizeof bits);
    bool zero = sum.exponent < NP_WIDE_ZERO.exponent / 4;
    int64_t code = (int64_t)((bits + ((uint64_t)1 << DROPPED) - 1) >> DROPPED) +
                   ((zero ? 0 : sum.exponent) + NP_ENTRY_BIAS - 1023) * (1 << NP_ENTRY_FRACTION);
    return zero ? 0 : code < 1 ? 1 : code;
}

static inline void add_term(np_wide *sums, const np_wide *mass, const term *own, np_entry entry) {
    np_wide value = mass ? np_wide_multiply(decode(entry), mass[own->arc]) : decode(entry);
    sums[own->from] = np_wide_add(sums[own->from], value);
}

/* The first entry of the table is 0, and stands for those that no walk can use. */
static inline const np_entry *earlier_entry(const filler *self, const term *own, uint32_t left) {
    uint32_t affordable = 0 - (uint32_t)(own->cells <= left);
    uint32_t column = (left - own->cells) & affordable;
    uint32_t present = affordable & (0 - (uint32_t)(own->to < self->heights[column]));
    return &self->table->entries[(self->table->columns[column] + own->to) & present];
}

/* False if an entry is out of range. */
static inline bool fill_column(const filler *self, const np_wide *mass, uint32_t left) {
    np_entry *entries = self->table->entries;
    const uint32_t *columns = self->table->columns;
    np_wide *sums = self->sums;
    for (uint32_t row = 0; row < self->heights[left]; row++) {
        sums[row] = decode(0);
    }
    sums[TARGET_ROW] = (np_wide){1, 0};
    entries[0] = 0;
    for (size_t i = 0; i < self->paid_count; i++) {
        if (i + LOOK_AHEAD < self->paid_count) {
            __builtin_prefetch(earlier_entry(self, &self->paid[i + LOOK_AHEAD], left));
        }
        add_term(sums, mass, &self->paid[i], *earlier_entry(self, &self->paid[i], left));
    }
    for (const term *own = self->free; own < self->free + self->free_count; own++) {
        add_term(sums, mass, own, (np_entry)encode(sums[own->to]));
    }
    int64_t all = 0;
    for (uint32_t row = 0; row < self->heights[left]; row++) {
        int64_t code = encode(sums[row]);
        entries[columns[left] + row] = (np_entry)code;
        all |= code;
    }
    return all <= UINT32_MAX;
}

static nearpath_status fill(filler *self, np_run *run) {
    np_walk_table *table = self->table;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t left = 0; !status && left < self->cells; left++) {
        if (left > 0 && self->heights[left] < self->heights[left - 1]) {
            drop_terms(self, self->heights[left]);
        }
        bool in_range =
            table->mass ? fill_column(self, table->mass, left) : fill_column(self, NULL, left);
        size_t size = self->heights[left] + self->paid_count + self->free_count;
        status = in_range
                     ? np_run_spend(run, NP_COST_ENTRY * (double)size)
                     : NP_FAIL(run->error, NEARPATH_GAVE_UP, "the walks are too many for a table");
    }
    if (!status) {
        np_entry total = np_entry_after(table, &table->start, self->cells - 1);
        int64_t exponent = np_entry_exponent(total);
        table->total = np_bound_make(np_entry_over(total, exponent), exponent);
    }
    return status;
}

static nearpath_status lay_out(filler *self, size_t most, np_run *run) {
    const np_corridor *corridor = self->states->corridor;
    const double *mass = corridor->problem.mass;
    np_walk_table *table = self->table;
    uint32_t *groups = np_run_zeroed(run, BANDS * (size_t)corridor->node_count + 1, sizeof *groups);
    if (!groups) {
        return np_run_refused(run);
    }
    place_rows(self, groups);
    np_run_free(run, groups);
    nearpath_status status =
        table->entry_count > most
            ? NP_FAIL(run->error, NEARPATH_GAVE_UP, "the table of walks would be too large")
            : np_run_afford(run, 2 * NP_COST_ENTRY * (double)table->entry_count);
    if (status) {
        return status;
    }
    table->steps = np_run_zeroed(run, table->step_count + NP_SPARE_STEPS, sizeof *table->steps);
    table->entries = np_run_array(run, table->entry_count, sizeof *table->entries);
    table->mass = mass ? np_run_array(run, corridor->arc_count, sizeof *table->mass) : NULL;
    self->paid = np_run_array(run, table->step_count, sizeof *self->paid);
    self->sums = np_run_array(run, self->row_count, sizeof *self->sums);
    if (!table->steps || !table->entries || (mass && !table->mass) || !self->paid || !self->sums) {
        return np_run_refused(run);
    }
    for (uint32_t arc = 0; mass && arc < corridor->arc_count; arc++) {
        table->mass[arc] = np_wide_normal((np_wide){mass[corridor->edge[arc]], 0});
    }
    write_steps(self);
    list_terms(self);
    return fill(self, run);
}

/* At each vertex a path meets an addition for each arc, the roundings of a mass and a product, and
 * in a random walk a few more for each arc. */
static double rounding_error(const np_corridor *corridor) {
    return 8 * NP_ROUNDOFF * ((double)corridor->arc_count + 2.0 * corridor->node_count);
}

nearpath_status np_walk_table_make(const np_walk_states *states, size_t most, np_run *run,
                                   np_walk_table *table) {
    uint32_t cells = (states->surrogate->budget >> states->shift) + 1;
    filler self = {.states = states,
                   .table = table,
                   .cells = cells,
                   .row = np_run_array(run, states->count, sizeof(uint32_t)),
                   .first_step = np_run_array(run, states->count, sizeof(uint32_t)),
                   .owner = np_run_array(run, states->count + FIXED_ROWS, sizeof(uint32_t)),
                   .heights = np_run_array(run, cells, sizeof(uint32_t))};
    *table = (np_walk_table){.corridor = states->corridor,
                             .columns = np_run_array(run, cells, sizeof(uint32_t)),
                             .budget = states->surrogate->budget,
                             .shift = states->shift,
                             .exact = states->surrogate->exact,
                             .step_count = states->transition_count,
                             .error = rounding_error(states->corridor)};
    bool room = self.row && self.first_step && self.owner && self.heights && table->columns;
    nearpath_status status = room ? lay_out(&self, most, run) : np_run_refused(run);
    void *arrays[] = {self.row, self.first_step, self.owner, self.heights, self.paid, self.sums};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        np_run_free(run, arrays[i]);
    }
    return status;
}

void np_walk_table_release(np_walk_table *table, np_run *run) {
    np_run_free(run, table->steps);
    np_run_free(run, table->entries);
    np_run_free(run, table->columns);
    np_run_free(run, table->mass);
    *table = (np_walk_table){0};
}
