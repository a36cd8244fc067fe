#include "structures/simple_paths/walk.h"

#include <math.h>

/* The visited vertices are bits on the stack. In a larger network, vertices share bits, and a set
 * bit only says that the path is worth looking through. */
enum { MARKS = 1 << 16, MOST_KEPT = 32 };

typedef struct walker {
    const np_walk_table *table;
    np_table_walk *walk;
    uint32_t left; /* of the budget */
    bool shared;
    uint64_t marks[MARKS / 64];
} walker;

static inline bool is_visited(const walker *self, uint32_t vertex) {
    if (!(self->marks[vertex % MARKS / 64] >> vertex % 64 & 1)) {
        return false;
    }
    for (uint32_t i = self->walk->count; self->shared && i-- > 0;) {
        if (np_corridor_vertex_after(self->table->corridor, self->walk->arcs[i]) == vertex) {
            return true;
        }
    }
    return !self->shared;
}

static inline np_entry entry_after(const walker *self, const np_walk_step *step) {
    const np_walk_table *table = self->table;
    return step->weight <= self->left
               ? table->entries[step->row + ((self->left - step->weight) >> table->shift)]
               : 0;
}

static inline double term_of(const walker *self, const np_walk_step *step, int64_t exponent) {
    return np_term_over(self->table->mass, step->arc, entry_after(self, step), exponent);
}

static void note_losses(const walker *self, const np_walk_step *step, np_entry entry,
                        np_walk_losses *losses) {
    int64_t exponent = np_entry_exponent(entry);
    losses->to_rounding += 1;
    do {
        double chance = term_of(self, step, exponent) / np_entry_over(entry, exponent);
        losses->to_rounding -= chance;
        if (chance > 0 && is_visited(self, step->vertex)) {
            losses->to_cycles += chance;
            if (losses->count < losses->capacity) {
                losses->closures[losses->count++] =
                    (np_closure){self->walk->count, step->vertex, chance};
            }
        }
    } while (!step++->last);
}

/* The step to take from a state with this entry, or NULL if the walk ends. Entries grow with the
 * cells left, and the true budget leaves no more cells than the rounded one, so the steps sum to no
 * more than the entry. */
static inline const np_walk_step *choose(const walker *self, const np_walk_step *first,
                                         np_entry entry, double cutoff, np_random *random) {
    int64_t exponent = np_entry_exponent(entry);
    double sums[MOST_KEPT];
    double sum = 0;
    size_t count = 0;
    do {
        const np_walk_step *step = &first[count];
        sum += is_visited(self, step->vertex) ? 0 : term_of(self, step, exponent);
        sums[count < MOST_KEPT ? count : MOST_KEPT - 1] = sum;
    } while (!first[count++].last);
    double whole = np_entry_over(entry, exponent);
    double before = self->walk->weight;
    double after = before * (sum / whole);
    double mark = np_random_unit(random) * (after < cutoff ? whole * (cutoff / before) : sum);
    if (mark >= sum) {
        return NULL;
    }
    self->walk->weight = after < cutoff ? cutoff : after;
    size_t chosen = 0;
    for (size_t i = 0; i + 1 < count && i + 1 < MOST_KEPT; i++) {
        chosen += sums[i] <= mark;
    }
    for (sum = chosen > 0 ? sums[chosen - 1] : 0; chosen + 1 >= MOST_KEPT; chosen++) {
        const np_walk_step *step = &first[chosen];
        sum += is_visited(self, step->vertex) ? 0 : term_of(self, step, exponent);
        if (sum > mark) {
            break;
        }
    }
    return &first[chosen];
}

void np_walk_through(const np_walk_table *table, double cutoff, np_random *random,
                     np_walk_losses *losses, np_table_walk *walk) {
    uint32_t vertices = table->corridor->problem.vertex_count;
    walker self;
    self.table = table;
    self.walk = walk;
    self.left = table->budget;
    self.shared = vertices > MARKS;
    memset(self.marks, 0,
           self.shared ? sizeof self.marks : (vertices + 63) / 64 * sizeof(uint64_t));
    walk->count = 0;
    walk->weight = 1;
    /* Only a step to a positive entry is taken, so a state without steps is the target. */
    for (const np_walk_step *step = &table->start; step->next != NP_NOWHERE;) {
        np_entry entry = entry_after(&self, step);
        self.left -= step->weight;
        if (losses) {
            note_losses(&self, &table->steps[step->next], entry, losses);
        }
        step = choose(&self, &table->steps[step->next], entry, cutoff, random);
        if (!step) {
            walk->weight = 0;
            return;
        }
        walk->arcs[walk->count++] = step->arc;
        self.marks[step->vertex % MARKS / 64] |= (uint64_t)1 << step->vertex % 64;
    }
    bool qualifies = table->exact || np_corridor_admits(table->corridor, walk->arcs, walk->count);
    walk->weight = qualifies ? fmin(walk->weight, 1) : 0;
}
