#include "structures/simple_paths/table.h"

#include "base/error.h"
#include "structures/simple_paths/costs.h"

/* Row 0 is that of the states without a transition, and the target's follows it. */
typedef struct row {
    uint32_t start, top; /* the most cells that can be left */
    uint32_t step;
} row;

typedef struct filler {
    const np_walk_states *states;
    np_walk_table *table;
    uint32_t cells;
    row *rows;   /* by state */
    row *active; /* those that have to be filled, in the order of the states */
    size_t active_count;
    double work;
} filler;

/* A state whose one transition is free has the entries of the next, and shares its row. */
static void place_row(filler *self, uint32_t index) {
    const np_walk_states *states = self->states;
    const np_walk_state *state = &states->states[index];
    np_walk_table *table = self->table;
    row *own = &self->rows[index];
    *own = (row){0, self->cells - 1 - state->spent, NP_NOWHERE};
    if (state->count == 0) {
        own->start = state->node == states->corridor->target ? self->cells : 0;
        return;
    }
    own->step = (uint32_t)table->step_count;
    table->step_count += state->count;
    np_state_transition first = states->transitions[state->first];
    if (state->count == 1 && !states->corridor->problem.mass &&
        np_cells_of(states, first.arc) == 0) {
        own->start = self->rows[first.next].start;
        return;
    }
    own->start = (uint32_t)table->entry_count;
    table->entry_count += own->top + 1;
    self->work += NP_COST_ENTRY * (own->top + 1.0) * (state->count + 1.0);
    self->active[self->active_count++] = *own;
}

static void write_steps(const filler *self) {
    const np_walk_states *states = self->states;
    for (size_t index = 0; index < states->count; index++) {
        const np_walk_state *state = &states->states[index];
        for (uint32_t i = 0; i < state->count; i++) {
            np_state_transition transition = states->transitions[state->first + i];
            const row *next = &self->rows[transition.next];
            self->table->steps[self->rows[index].step + i] =
                (np_walk_step){.weight = states->surrogate->weight[transition.arc] & INT32_MAX,
                               .last = i + 1 == state->count,
                               .row = next->start,
                               .next = next->step,
                               .vertex = np_corridor_vertex_after(states->corridor, transition.arc),
                               .arc = transition.arc};
        }
    }
    self->table->start = (np_walk_step){.row = self->rows[0].start, .next = self->rows[0].step};
}

/* sum * 2^exponent, rounded up; above UINT32_MAX if it is out of range. */
static inline int64_t encode(double sum, int64_t exponent) {
    enum { DROPPED = 52 - NP_ENTRY_FRACTION };
    uint64_t bits;
    memcpy(&bits, &sum, sizeof bits);
    int64_t code = (int64_t)((bits + ((uint64_t)1 << DROPPED) - 1) >> DROPPED) +
                   (exponent + NP_ENTRY_BIAS - 1023) * (1 << NP_ENTRY_FRACTION);
    return sum == 0 ? 0 : code < 1 ? 1 : code;
}

static inline np_entry entry_after(const np_walk_table *table, const np_walk_step *step,
                                   uint32_t left) {
    uint32_t cost = (uint32_t)step->weight >> table->shift;
    return cost <= left ? table->entries[step->row + left - cost] : 0;
}

/* The terms are scaled by the largest, so those that vanish are far below a roundoff. */
static inline int64_t sum_steps(const np_walk_table *table, const np_wide *mass,
                                const np_walk_step *first, uint32_t left) {
    int64_t top = -2 * (int64_t)NP_ENTRY_BIAS;
    const np_walk_step *step = first;
    do {
        np_entry entry = entry_after(table, step, left);
        int64_t exponent = np_entry_exponent(entry) + (mass ? mass[step->arc].exponent : 0);
        top = entry && exponent > top ? exponent : top;
    } while (!step++->last);
    double sum = 0;
    step = first;
    do {
        sum += np_term_over(mass, step->arc, entry_after(table, step, left), top);
    } while (!step++->last);
    return encode(sum, top);
}

/* Fills one cell of every row that has it. False if an entry is out of range. */
static inline bool fill_cell(filler *self, const np_wide *mass, uint32_t left) {
    const np_walk_table table = *self->table;
    int64_t all = 0;
    size_t kept = 0;
    for (size_t i = 0; i < self->active_count; i++) {
        row own = self->active[i];
        int64_t code = sum_steps(&table, mass, &table.steps[own.step], left);
        table.entries[own.start + left] = (np_entry)code;
        all |= code;
        self->active[kept] = own;
        kept += own.top > left;
    }
    self->active_count = kept;
    return all <= UINT32_MAX;
}

static nearpath_status fill(filler *self, np_run *run) {
    np_walk_table *table = self->table;
    double each = self->work / (double)table->entry_count;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t left = 0; !status && left < self->cells; left++) {
        table->entries[left] = 0;
        table->entries[self->cells + left] = (np_entry)encode(1, 0);
        double work = each * (double)self->active_count;
        bool in_range =
            table->mass ? fill_cell(self, table->mass, left) : fill_cell(self, NULL, left);
        status = in_range
                     ? np_run_spend(run, work)
                     : NP_FAIL(run->error, NEARPATH_GAVE_UP, "the walks are too many for a table");
    }
    if (!status) {
        np_entry total = table->entries[table->start.row + self->cells - 1];
        int64_t exponent = np_entry_exponent(total);
        table->total = np_bound_make(np_entry_over(total, exponent), exponent);
    }
    return status;
}

/* At each vertex a path meets an addition for each arc, the roundings of a mass and a product, and
 * in a random walk a few more for each arc. */
static double rounding_error(const np_corridor *corridor) {
    return 8 * NP_ROUNDOFF * ((double)corridor->arc_count + 2.0 * corridor->node_count);
}

static nearpath_status lay_out(filler *self, size_t most, np_run *run) {
    const np_corridor *corridor = self->states->corridor;
    const double *mass = corridor->problem.mass;
    np_walk_table *table = self->table;
    for (size_t i = 0; i < self->states->count && table->entry_count <= most; i++) {
        place_row(self, self->states->order[i]);
    }
    if (table->entry_count > most) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "the table of walks would be too large");
    }
    nearpath_status status = np_run_afford(run, self->work);
    if (status) {
        return status;
    }
    table->steps = np_run_array(run, table->step_count, sizeof *table->steps);
    table->entries = np_run_array(run, table->entry_count, sizeof *table->entries);
    table->mass = mass ? np_run_array(run, corridor->arc_count, sizeof *table->mass) : NULL;
    if (!table->steps || !table->entries || (mass && !table->mass)) {
        return np_run_refused(run);
    }
    for (uint32_t arc = 0; mass && arc < corridor->arc_count; arc++) {
        table->mass[arc] = np_wide_normal((np_wide){mass[corridor->edge[arc]], 0});
    }
    write_steps(self);
    return fill(self, run);
}

nearpath_status np_walk_table_make(const np_walk_states *states, size_t most, np_run *run,
                                   np_walk_table *table) {
    filler self = {.states = states,
                   .table = table,
                   .cells = (states->surrogate->budget >> states->shift) + 1,
                   .rows = np_run_array(run, states->count, sizeof(row)),
                   .active = np_run_array(run, states->count, sizeof(row))};
    *table = (np_walk_table){.corridor = states->corridor,
                             .budget = states->surrogate->budget,
                             .shift = states->shift,
                             .exact = states->surrogate->exact,
                             .entry_count = 2 * (size_t)self.cells,
                             .error = rounding_error(states->corridor)};
    nearpath_status status =
        self.rows && self.active ? lay_out(&self, most, run) : np_run_refused(run);
    np_run_free(run, self.rows);
    np_run_free(run, self.active);
    return status;
}

void np_walk_table_release(np_walk_table *table, np_run *run) {
    np_run_free(run, table->steps);
    np_run_free(run, table->entries);
    np_run_free(run, table->mass);
    *table = (np_walk_table){0};
}
