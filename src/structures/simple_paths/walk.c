#include "structures/simple_paths/walk.h"

#include <math.h>

/* The partial sums of a state's further steps are worked out again if one of them is chosen. */
enum { MOST_KEPT = 32 };

typedef struct walker {
    np_table_walk walk;
    const np_walk_step *steps; /* of the present state; NULL once the walk has ended */
    np_entry entry;            /* likewise */
    uint32_t left;             /* of the budget */
} walker;

static inline bool is_visited(const walker *self, uint32_t vertex) {
    return self->walk.visited[vertex / 32] >> vertex % 32 & 1;
}

/* The first entry of a table is 0, and stands for the steps that are beyond the budget. */
static inline const np_entry *entry_after(const np_walk_table *table, const walker *self,
                                          const np_walk_step *step) {
    uint32_t affordable = 0 - (uint32_t)(step->weight <= self->left);
    uint32_t cells = ((self->left - step->weight) & affordable) >> table->shift;
    return &table->entries[(table->columns[cells] + step->row) & affordable];
}

static inline double term_of(const np_walk_table *table, const walker *self,
                             const np_walk_step *step) {
    np_entry entry =
        *entry_after(table, self, step) & ((np_entry)is_visited(self, step->vertex) - 1);
    return np_term_over(table->mass, step->arc, entry, np_entry_exponent(self->entry));
}

static void note_losses(const np_walk_table *table, const walker *self, np_walk_losses *losses) {
    int64_t exponent = np_entry_exponent(self->entry);
    const np_walk_step *step = self->steps;
    losses->to_rounding += 1;
    do {
        double chance =
            np_term_over(table->mass, step->arc, *entry_after(table, self, step), exponent) /
            np_entry_over(self->entry, exponent);
        losses->to_rounding -= chance;
        if (chance > 0 && is_visited(self, step->vertex)) {
            losses->to_cycles += chance;
            if (losses->count < losses->capacity) {
                losses->closures[losses->count++] =
                    (np_closure){self->walk.count, step->vertex, chance};
            }
        }
    } while (!step++->last);
}

/* The step to take, or NULL if the walk ends. Entries grow with the cells left, and the true budget
 * leaves no more cells than the rounded one, so the steps sum to no more than the present entry. */
static inline const np_walk_step *choose(const np_walk_table *table, walker *self, double cutoff,
                                         np_random *random) {
    const np_walk_step *steps = self->steps;
    double sums[MOST_KEPT];
    double sum = 0;
    size_t count = 0;
    do {
        sum += term_of(table, self, &steps[count]);
        sums[count < MOST_KEPT ? count : MOST_KEPT - 1] = sum;
    } while (!steps[count++].last);
    double whole = np_entry_over(self->entry, np_entry_exponent(self->entry));
    double before = self->walk.weight;
    double after = before * (sum / whole);
    double mark = np_random_unit(random) * (after < cutoff ? whole * (cutoff / before) : sum);
    if (mark >= sum) {
        return NULL;
    }
    self->walk.weight = after < cutoff ? cutoff : after;
    size_t chosen = 0;
    for (size_t i = 0; i + 1 < count && i + 1 < MOST_KEPT; i++) {
        chosen += sums[i] <= mark;
    }
    if (chosen + 1 == MOST_KEPT) {
        for (sum = sums[chosen - 1]; (sum += term_of(table, self, &steps[chosen])) <= mark;) {
            chosen++;
        }
    }
    return &steps[chosen];
}

static void begin(const np_walk_table *table, walker *self, np_table_walk walk) {
    self->walk = (np_table_walk){walk.arcs, walk.visited, 0, 1};
    self->left = table->budget;
    self->steps = &table->steps[table->start.next];
    self->entry = *entry_after(table, self, &table->start);
}

static void end(const np_walk_table *table, walker *self, bool at_target) {
    np_table_walk *walk = &self->walk;
    bool qualifies =
        at_target && (table->exact || np_corridor_admits(table->corridor, walk->arcs, walk->count));
    walk->weight = qualifies ? fmin(walk->weight, 1) : 0;
    self->steps = NULL;
    size_t words = table->corridor->problem.vertex_count / 32 + 1;
    if (words < 16 * (size_t)walk->count) {
        memset(walk->visited, 0, words * sizeof *walk->visited);
        return;
    }
    for (uint32_t i = 0; i < walk->count; i++) {
        walk->visited[np_corridor_vertex_after(table->corridor, walk->arcs[i]) / 32] = 0;
    }
}

/* Only a step to a positive entry is taken, so a state without steps is the target. */
static inline void advance(const np_walk_table *table, walker *self, double cutoff,
                           np_random *random) {
    const np_walk_step *step = choose(table, self, cutoff, random);
    if (step) {
        self->walk.arcs[self->walk.count++] = step->arc;
        self->walk.visited[step->vertex / 32] |= 1U << step->vertex % 32;
        self->entry = *entry_after(table, self, step);
        self->left -= step->weight;
    }
    if (step && step->next != NP_NOWHERE) {
        self->steps = &table->steps[step->next];
    } else {
        end(table, self, step != NULL);
    }
}

void np_walk_through(const np_walk_table *table, double cutoff, np_random *random,
                     np_walk_losses *losses, np_table_walk *walk) {
    walker self;
    for (begin(table, &self, *walk); self.steps; advance(table, &self, cutoff, random)) {
        if (losses) {
            note_losses(table, &self, losses);
        }
    }
    *walk = self.walk;
}

/* Most states have few steps. Those that follow theirs may be fetched in vain. A compiler may
 * drop a call that only fetches, unless it is inlined. */
static inline __attribute__((always_inline)) void fetch_entries(const np_walk_table *table,
                                                                const walker *self) {
    for (const np_walk_step *step = self->steps; step < self->steps + NP_SPARE_STEPS; step++) {
        uint32_t cells =
            (self->left - (step->weight <= self->left ? step->weight : 0)) >> table->shift;
        uint32_t place = table->columns[cells] + step->row;
        __builtin_prefetch(&table->entries[place < table->entry_count ? place : 0]);
    }
}

void np_walk_many(const np_walk_table *table, double cutoff, np_random *random, size_t count,
                  uint32_t *room, void (*report)(void *context, const np_table_walk *walk),
                  void *context) {
    walker walkers[NP_WALKS_AT_ONCE];
    size_t begun = 0;
    for (size_t i = 0; i < NP_WALKS_AT_ONCE; i++) {
        walkers[i].steps = NULL;
    }
    for (size_t turn = 0, ended = 0; ended < count; turn++) {
        const walker *later = &walkers[(turn + NP_WALKS_AT_ONCE / 2) % NP_WALKS_AT_ONCE];
        walker *self = &walkers[turn % NP_WALKS_AT_ONCE];
        if (later->steps) {
            fetch_entries(table, later);
        }
        if (self->steps) {
            advance(table, self, cutoff, random);
            if (self->steps) {
                __builtin_prefetch(self->steps);
                __builtin_prefetch(&self->steps[NP_SPARE_STEPS - 1].row);
            } else {
                report(context, &self->walk);
                ended++;
            }
        } else if (begun < count) {
            begin(table, self, np_walk_in(table->corridor, room, turn % NP_WALKS_AT_ONCE));
            begun++;
        }
    }
}
