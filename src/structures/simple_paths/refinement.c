#include "structures/simple_paths/refinement.h"

#include <math.h>

#include "base/attempt.h"
#include "structures/simple_paths/costs.h"

enum {
    FIRST_CELLS = 128,
    MOST_FIRST_CELLS = 2048,
    MOST_CELLS = 1 << 16,
    MOST_ENTRIES = 1 << 27,
    MOST_TRANSITIONS = 1 << 23,
    FIRST_TRANSITIONS = 1 << 18
};

static const double first_growth = 1.5, most_growth = 4, least_growth = 0.05;

void np_refinement_release(np_refinement *refinement, np_run *run) {
    np_run_free(run, refinement->surrogate.weight);
    np_walk_table_release(&refinement->table, run);
    np_pilot_release(&refinement->pilot, run);
}

/* A confidence sequence for values from 0 to 1 pays for their variance, and also for the chance
 * that a value near 1 has not been seen yet. */
double np_goal_work(const np_refinement *refinement, np_walk_goal goal) {
    const np_pilot *pilot = &refinement->pilot;
    if (!refinement->table.entries || pilot->weight == 0) {
        return refinement->table.entries && refinement->table.total.mantissa == 0 ? 0 : INFINITY;
    }
    double walks = goal.draws / pilot->weight;
    if (goal.width > 0) {
        double variance = fmax(pilot->square / pilot->weight / pilot->weight - 1, 0);
        walks +=
            log(4 / goal.risk) * (2 * variance / goal.width + 1.5 / pilot->weight) / goal.width;
    }
    return walks * pilot->work;
}

/* Arcs that round to no cell make free cycles, which only memory can break, so few may. */
static unsigned first_shift(const np_walk_limit *surrogate, uint32_t arc_count) {
    unsigned shift = 0;
    while (surrogate->budget >> shift >= 2 * FIRST_CELLS) {
        shift++;
    }
    for (; shift > 0 && surrogate->budget >> shift < MOST_FIRST_CELLS; shift--) {
        size_t positive = 0;
        size_t lost = 0;
        for (uint32_t arc = 0; arc < arc_count; arc++) {
            positive += surrogate->weight[arc] > 0;
            lost += surrogate->weight[arc] > 0 && surrogate->weight[arc] >> shift == 0;
        }
        if (lost <= positive / 8) {
            break;
        }
    }
    return shift;
}

/* The memory keeps what the states add to it only if the table is made. */
static nearpath_status make_table(np_refinement *self, const np_walk_limit *surrogate,
                                  unsigned shift, size_t lessons, np_run *run,
                                  np_walk_table *table) {
    size_t most = FIRST_TRANSITIONS + 8 * (self->table.step_count + self->corridor->arc_count) +
                  4 * self->memory->size;
    np_walk_states states = {.corridor = self->corridor,
                             .surrogate = surrogate,
                             .shift = shift,
                             .most = most < MOST_TRANSITIONS ? most : MOST_TRANSITIONS};
    np_walk_memory memory;
    bool room = np_walk_memory_copy(&memory, self->memory, run);
    for (size_t i = 0; room && i < lessons; i++) {
        const np_lesson *lesson = &self->pilot.lessons[i];
        room = np_walk_memory_add(&memory, lesson->at, lesson->vertex, run);
    }
    *table = (np_walk_table){0};
    nearpath_status status =
        room ? np_walk_states_make(&states, &memory, run) : np_run_refused(run);
    status = status ? status : np_walk_table_make(&states, MOST_ENTRIES, run, table);
    np_walk_states_release(&states, run);
    if (status) {
        np_walk_table_release(table, run);
        np_walk_memory_release(&memory, run);
    } else {
        np_walk_memory_release(self->memory, run);
        *self->memory = memory;
    }
    return status;
}

static void adopt(np_refinement *self, np_walk_table table, np_run *run) {
    np_walk_table_release(&self->table, run);
    self->table = table;
}

/* Keeps the table for these multipliers if it is the first or the smallest. */
static nearpath_status try_multipliers(np_refinement *self, const double *multipliers, np_run *run,
                                       bool *better) {
    np_walk_limit surrogate;
    np_walk_table table = {0};
    nearpath_status status = np_walk_limit_make(self->corridor, multipliers, run, &surrogate);
    if (!status) {
        unsigned shift = first_shift(&surrogate, self->corridor->arc_count);
        status = make_table(self, &surrogate, shift, 0, run, &table);
    }
    *better = !status && (!self->table.entries ||
                          np_bound_log(table.total) < np_bound_log(self->table.total) - 0.02);
    if (*better) {
        np_run_free(run, self->surrogate.weight);
        self->surrogate = surrogate;
        adopt(self, table, run);
    } else {
        np_run_free(run, surrogate.weight);
        np_walk_table_release(&table, run);
    }
    return status;
}

/* Under several limits, a coordinate search looks for the multipliers with the least total. */
static nearpath_status make_first_table(np_refinement *self, np_run *run) {
    static const double factors[] = {3, 1.0 / 3, 1.5, 1 / 1.5};
    enum { MOST_MOVES = 3 };
    double multipliers[NP_MAX_CRITERIA];
    size_t limiting[NP_MAX_CRITERIA];
    size_t count = 0;
    for (size_t c = 0; c < self->corridor->problem.criterion_count; c++) {
        multipliers[c] = 1;
        limiting[count] = c;
        count += np_limits_walks(self->corridor, c);
    }
    bool better = false;
    nearpath_status status = np_walk_memory_start(self->memory, self->corridor, run)
                                 ? try_multipliers(self, multipliers, run, &better)
                                 : np_run_refused(run);
    size_t free_count = count > 2 ? count : count / 2;
    for (size_t i = 0; !status && i < free_count * sizeof factors / sizeof *factors; i++) {
        double *own = &multipliers[limiting[i % free_count]];
        double factor = factors[i / free_count];
        better = true;
        for (int move = 0; !status && better && move < MOST_MOVES; move++) {
            *own *= factor;
            status = np_optional(run, try_multipliers(self, multipliers, run, &better));
            *own /= better ? 1 : factor;
        }
    }
    return status;
}

/* The best lessons, up to the growth allowed, but not the long tail of those that help little. */
static size_t lessons_to_take(const np_refinement *self) {
    const np_pilot *pilot = &self->pilot;
    double all = 0;
    for (size_t i = 0; i < pilot->lesson_count; i++) {
        all += pilot->lessons[i].score * pilot->lessons[i].price;
    }
    double most = self->growth * (256 + (double)self->table.step_count);
    double price = 0;
    size_t count = 0;
    for (double taken = 0; count < pilot->lesson_count && price < most && taken < 0.8 * all;) {
        price += pilot->lessons[count].price;
        taken += pilot->lessons[count].score * pilot->lessons[count].price;
        count++;
    }
    return count;
}

/* Rounding lowers all weights alike, which costs fewer walks than the same loss to cycles does. */
static nearpath_status make_next_table(np_refinement *self, np_run *run) {
    const np_pilot *pilot = &self->pilot;
    unsigned shift = self->table.shift;
    bool can_halve = shift > 0 && self->surrogate.budget >> shift < MOST_CELLS / 2 &&
                     self->table.entry_count < MOST_ENTRIES / 2;
    size_t lessons = lessons_to_take(self);
    bool halve =
        can_halve && pilot->to_rounding > (lessons > 0 ? 0.5 + 0.5 * pilot->to_cycles : 0.05);
    if (!halve && lessons == 0) {
        self->finished = true;
        return NEARPATH_OK;
    }
    np_walk_table table;
    size_t steps = self->table.step_count;
    nearpath_status status = make_table(self, &self->surrogate, shift - halve,
                                        halve ? lessons / 4 : lessons, run, &table);
    if (status) {
        self->growth /= 4;
        self->finished = halve || self->growth < least_growth;
        return status;
    }
    double gain = np_bound_log(self->table.total) - np_bound_log(table.total);
    self->gain = fmax(gain, self->gain / 2);
    /* The states grow faster than the memory, and the aim is to double them. */
    double rise = log((double)(table.step_count + 1) / (double)(steps + 1));
    self->growth =
        halve ? self->growth : fmin(self->growth * fmin(0.6 / fmax(rise, 0.1), 1.5), most_growth);
    adopt(self, table, run);
    return NEARPATH_OK;
}

static nearpath_status run_round(np_refinement *self, np_run *run) {
    double start = run->work;
    bool first = self->rounds++ == 0;
    self->growth = first ? first_growth : self->growth;
    np_run_report(run, "tabulating walks", 0);
    nearpath_status status = (first ? make_first_table : make_next_table)(self, run);
    self->finished |= !self->table.entries || self->table.total.mantissa == 0;
    if (!status && !self->finished) {
        np_pilot_release(&self->pilot, run);
        np_random random = np_random_stream(run->options.seed, NP_PILOT_STREAMS + self->rounds);
        double work = 0.5 * (run->work - start);
        status = np_pilot_run(&self->table, self->memory, work, random, run, &self->pilot);
    }
    self->round_work = run->work - start;
    self->work += self->round_work;
    return np_optional(run, status);
}

/* Each round costs about twice the last, and gains no more than those before it did. */
static bool is_hopeless(const np_refinement *self, np_walk_goal goal, double patience) {
    double work = np_goal_work(self, goal);
    double gap = isfinite(work) ? log(work / patience) : self->pilot.to_cycles - 10;
    double rounds_left = fmax(log2(patience / self->round_work), 0);
    return self->rounds > 3 && gap > 2 * rounds_left * self->gain;
}

nearpath_status np_refine(np_refinement *refinement, np_walk_goal goal, double budget,
                          double patience, np_run *run) {
    nearpath_status status = refinement->rounds == 0 ? run_round(refinement, run) : NEARPATH_OK;
    while (!status && !refinement->finished && refinement->work + refinement->round_work < budget &&
           np_goal_work(refinement, goal) > 4 * refinement->round_work) {
        status = run_round(refinement, run);
        refinement->finished |= !status && is_hopeless(refinement, goal, patience);
    }
    return status;
}
