/* A cycle is gone once all of its vertices remember the one that it repeats. Each pair of vertices
 * that this still takes is credited with the cycle's chance over the price of them all. The pairs
 * above any score then make up whole cycles, the likely and cheap ones. */
#include "structures/simple_paths/pilot.h"

#include <math.h>
#include <stdlib.h>

#include "structures/simple_paths/costs.h"

enum { FEWEST_WALKS = 256, MOST_WALKS = 1 << 16, LONGEST_CYCLE = 256 };

/* Pilots go on where a count would have stopped, since the later cycles need learning too. */
static const double cutoff = 1e-100;
/* A closure that is less likely is credited with this chance, that much more seldom. */
static const double least_chance = 1.0 / 16;

/* A hash table, in which a score of 0 marks a free slot. */
typedef struct scores {
    np_lesson *slots;
    size_t count, capacity;
    const np_walk_memory *memory;
    double *price; /* by vertex: of remembering one more there */
} scores;

static np_lesson *slot_of(const scores *self, uint32_t at, uint32_t vertex) {
    for (size_t place = np_mix((uint64_t)at << 32 | vertex);; place++) {
        np_lesson *slot = &self->slots[place & (self->capacity - 1)];
        if (slot->score == 0 || (slot->at == at && slot->vertex == vertex)) {
            return slot;
        }
    }
}

static bool make_room(scores *self, size_t more, np_run *run) {
    if (2 * (self->count + more) <= self->capacity) {
        return true;
    }
    scores grown = *self;
    grown.capacity = self->capacity ? 4 * self->capacity : 4 * LONGEST_CYCLE;
    grown.slots = np_run_zeroed(run, grown.capacity, sizeof *grown.slots);
    if (!grown.slots) {
        return false;
    }
    for (const np_lesson *old = self->slots; old && old < self->slots + self->capacity; old++) {
        if (old->score > 0) {
            *slot_of(&grown, old->at, old->vertex) = *old;
        }
    }
    np_run_free(run, self->slots);
    *self = grown;
    return true;
}

/* Returns the vertices looked at. */
static uint32_t credit(scores *self, const np_corridor *corridor, const uint32_t *arcs,
                       np_closure closure) {
    uint32_t missing[LONGEST_CYCLE];
    uint32_t count = 0;
    uint32_t length = 0;
    double price = 0;
    for (uint32_t at; (at = np_corridor_vertex_after(corridor, arcs[closure.place - 1 - length])) !=
                      closure.vertex;) {
        const np_neighbourhood *known = np_neighbourhood_of(self->memory, at);
        if (!np_neighbourhood_bit(known, closure.vertex)) {
            missing[count++] = at;
            price += known->count < NP_MEMORY_WIDTH ? self->price[at] : INFINITY;
        }
        if (++length == LONGEST_CYCLE || isinf(price)) {
            return length;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        np_lesson *slot = slot_of(self, missing[i], closure.vertex);
        self->count += slot->score == 0;
        *slot = (np_lesson){missing[i], closure.vertex, slot->score + closure.chance / price,
                            self->price[missing[i]]};
    }
    return length;
}

static int compare_lessons(const void *left, const void *right) {
    const np_lesson *a = left;
    const np_lesson *b = right;
    return a->score != b->score     ? (a->score > b->score ? -1 : 1)
           : a->vertex != b->vertex ? (a->vertex < b->vertex ? -1 : 1)
                                    : (a->at > b->at) - (a->at < b->at);
}

static void rank_lessons(scores *self, np_pilot *pilot) {
    pilot->lessons = self->slots;
    for (size_t i = 0; i < self->capacity; i++) {
        if (self->slots[i].score > 0) {
            pilot->lessons[pilot->lesson_count++] = self->slots[i];
        }
    }
    if (pilot->lesson_count > 0) {
        qsort(pilot->lessons, pilot->lesson_count, sizeof *pilot->lessons, compare_lessons);
    }
}

static nearpath_status walk_once(const np_walk_table *table, np_table_walk *walk,
                                 np_walk_losses *losses, scores *found, np_random *random,
                                 np_run *run) {
    losses->count = 0;
    np_walk_through(table, cutoff, random, losses, walk);
    double work = 2 * NP_COST_WALK_STEP * (walk->count + 1);
    for (size_t i = 0; i < losses->count; i++) {
        np_closure closure = losses->closures[i];
        if (closure.chance < least_chance &&
            np_random_unit(random) * least_chance >= closure.chance) {
            continue;
        }
        closure.chance = closure.chance < least_chance ? least_chance : closure.chance;
        if (!make_room(found, LONGEST_CYCLE, run)) {
            return np_run_refused(run);
        }
        work += NP_COST_SCORE * credit(found, table->corridor, walk->arcs, closure);
    }
    return np_run_spend(run, work);
}

/* One more remembered vertex may double the states at a vertex. Their number goes with the steps.
 */
static double *price_vertices(const np_walk_table *table, np_run *run) {
    double *price = np_run_zeroed(run, table->corridor->problem.vertex_count, sizeof *price);
    for (size_t i = 0; price && i < table->step_count; i++) {
        price[table->steps[i].vertex]++;
    }
    return price;
}

nearpath_status np_pilot_run(const np_walk_table *table, const np_walk_memory *memory, double work,
                             np_random random, np_run *run, np_pilot *pilot) {
    size_t depth = table->corridor->node_count;
    uint32_t *room = np_run_zeroed(run, np_walk_room(table->corridor), sizeof *room);
    np_walk_losses losses = {.closures = np_run_array(run, depth, 2 * sizeof *losses.closures),
                             .capacity = 2 * depth};
    scores found = {.memory = memory, .price = price_vertices(table, run)};
    np_pilot sums = {0};
    double end = run->work + work;
    nearpath_status status =
        room && losses.closures && found.price ? NEARPATH_OK : np_run_refused(run);
    while (!status && (sums.walks < FEWEST_WALKS || (run->work < end && sums.walks < MOST_WALKS))) {
        np_table_walk walk = np_walk_in(table->corridor, room, 0);
        status = walk_once(table, &walk, &losses, &found, &random, run);
        sums.walks++;
        sums.weight += walk.weight;
        sums.square += walk.weight * walk.weight;
        sums.work += NP_COST_WALK_STEP * (walk.count + 1);
    }
    double part = sums.walks > 0 ? 1 / sums.walks : 0;
    *pilot = (np_pilot){.walks = sums.walks,
                        .weight = sums.weight * part,
                        .square = sums.square * part,
                        .work = sums.work * part,
                        .to_cycles = losses.to_cycles * part,
                        .to_rounding = losses.to_rounding * part};
    rank_lessons(&found, pilot);
    np_run_free(run, found.price);
    np_run_free(run, room);
    np_run_free(run, losses.closures);
    return status ? status : np_run_spend(run, 4 * NP_COST_SCORE * (double)found.count);
}

void np_pilot_release(np_pilot *pilot, np_run *run) {
    np_run_free(run, pilot->lessons);
    *pilot = (np_pilot){0};
}
