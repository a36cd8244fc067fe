/* The count is the table's total times the mean weight of a walk, and a confidence sequence bounds
 * that mean. Where the weights are tiny, such bounds take more walks than there is time for. A
 * second sequence therefore follows the weights capped near their mean. Capping only lowers the
 * mean, so that one gives a lower bound, and a close one. */
#include "structures/simple_paths/estimator.h"

#include <math.h>
#include <omp.h>

#include "base/costs.h"
#include "engines/sampling/betting.h"
#include "engines/tilt/chernoff.h"
#include "structures/simple_paths/costs.h"

/* A round is made of units, each with a random stream of its own. Their sizes depend on the problem
 * alone, and their sums are added in order, so threads and ranks change nothing. */
enum { FEWEST_WALKS = 256, MOST_UNITS = 256, UNITS_FOR_THREADS = 4, LEAST_UNIT = 64 };

static const double capped_risk_share = 1.0 / 16, cap_over_mean = 64;
/* The other points are waited for until the walks have grown by this factor since the last one
 * converged. */
static const double wait_for_others = 4;

/* The capped sequence follows the first point, and comes after those of the points. */
typedef struct estimator {
    const np_walk_table *table;
    size_t points;
    const np_length *limits; /* NULL if the one point is at the corridor's own limits */
    np_betting betting[NP_MOST_SHARING + 1];
    double cap, cutoff;
    double walks, walk_work, work;
    uint64_t stream;
    uint32_t *room; /* for the walks of each thread */
    double *units;  /* for each: its work, and then a sum and squares for each sequence */
} estimator;

typedef struct unit {
    const estimator *all;
    double centres[NP_MOST_SHARING + 1];
    double work;
    np_sample_sums sums[NP_MOST_SHARING + 1];
} unit;

np_walk_goal np_count_goal(const np_run *run, double risk) {
    return (np_walk_goal){.width = 0.995 * run->options.eps / (2 + run->options.eps), .risk = risk};
}

static size_t unit_size(const estimator *self) { return 1 + 2 * (self->points + 1); }

static void add_walk(void *context, const np_table_walk *walk) {
    unit *self = context;
    const estimator *all = self->all;
    const np_excess *excess = &all->table->corridor->excess[0];
    np_length length = excess->shift;
    for (uint32_t i = 0; all->limits && walk->weight > 0 && i < walk->count; i++) {
        length += excess->of[walk->arcs[i]];
    }
    for (size_t s = 0; s <= all->points; s++) {
        double value = !all->limits || length <= all->limits[s % all->points] ? walk->weight : 0;
        value = s < all->points ? value : fmin(value / all->cap, 1);
        self->sums[s].sum += value;
        self->sums[s].squares += (value - self->centres[s]) * (value - self->centres[s]);
    }
    self->work += NP_COST_WALK_STEP * (walk->count + 1);
}

static void walk_unit(const estimator *self, np_random random, size_t walks, double *result) {
    unit own = {.all = self};
    for (size_t s = 0; s <= self->points; s++) {
        own.centres[s] = np_betting_centre(&self->betting[s]);
    }
    uint32_t *room = self->room + (size_t)omp_get_thread_num() * NP_WALKS_AT_ONCE *
                                      np_walk_room(self->table->corridor);
    np_walk_many(self->table, self->cutoff, &random, walks, room, add_walk, &own);
    result[0] = own.work;
    for (size_t s = 0; s <= self->points; s++) {
        result[1 + 2 * s] = own.sums[s].sum;
        result[2 + 2 * s] = own.sums[s].squares;
    }
}

static int team_size(const np_run *run, size_t units) {
    return units < UNITS_FOR_THREADS ? 1 : (int)fmin(run->options.threads, (double)units);
}

static void add_units(estimator *self, size_t count, size_t each, np_run *run) {
    const double *end = self->units + count * unit_size(self);
    for (size_t s = 0; s <= self->points; s++) {
        np_sample_sums batch = {.count = (double)(count * each)};
        for (const double *own = self->units; own < end; own += unit_size(self)) {
            batch.sum += own[1 + 2 * s];
            batch.squares += own[2 + 2 * s];
        }
        np_betting_add(&self->betting[s], batch);
    }
    for (const double *own = self->units; own < end; own += unit_size(self)) {
        self->work += own[0];
        run->work += own[0];
    }
    self->stream += count;
    self->walks += (double)(count * each);
    self->walk_work = self->work / self->walks;
}

/* About `wanted` more walks, but no more than so far. A round that is cut short counts for nothing.
 */
static nearpath_status run_round(estimator *self, double wanted, np_run *run) {
    double walks = fmin(wanted, fmax(self->walks, FEWEST_WALKS));
    size_t each = (size_t)ceil(fmin(walks, fmax(NP_WORK_DRAW / self->walk_work, LEAST_UNIT)));
    size_t count = (size_t)fmin(ceil(walks / (double)each), MOST_UNITS);
    memset(self->units, 0, count * unit_size(self) * sizeof *self->units);
#pragma omp parallel for schedule(dynamic) num_threads(team_size(run, count))
    for (size_t i = 0; i < count; i++) {
        if (np_run_owns(run, i) && !np_run_halted(run)) {
            walk_unit(self, np_random_stream(run->options.seed, self->stream + i), each,
                      self->units + i * unit_size(self));
        }
    }
    nearpath_status status = np_run_spend(run, 0);
    status = status ? status : np_run_share(run, self->units, count * unit_size(self));
    if (!status) {
        add_units(self, count, each, run);
    }
    return status;
}

/* Bounds on a point's count over the table's total. */
static void bound_ratio(const estimator *self, size_t point, double *lower, double *upper) {
    double error = self->table->error;
    double capped;
    np_betting_bounds(&self->betting[self->points], &capped, upper);
    np_betting_bounds(&self->betting[point], lower, upper);
    *lower = fmax(*lower - error, (capped - error) * self->cap) * (1 - error);
    *upper = (*upper + error) * (1 + error);
}

/* The streams differ from those of any walks that led to this table, limit or risk. */
static uint64_t first_stream(const np_refinement *refinement, np_walk_goal goal) {
    uint64_t key = refinement->rounds;
    double figures[] = {goal.width, goal.risk, refinement->work, refinement->table.budget};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        uint64_t bits;
        memcpy(&bits, &figures[i], sizeof bits);
        key = np_mix(key + bits);
    }
    return NP_COUNT_STREAMS + (key >> 3);
}

/* Roulette below a quarter of the width adds less variance than the sequence has to allow for
 * anyway. Where only a lower bound is in reach, the cutoff has to be near the mean. */
static nearpath_status start(estimator *self, const np_refinement *refinement, np_walk_goal goal,
                             bool in_reach, np_run *run) {
    const np_pilot *pilot = &refinement->pilot;
    self->table = &refinement->table;
    for (size_t point = 0; point < self->points; point++) {
        self->betting[point] =
            (np_betting){.risk = (1 - capped_risk_share) * goal.risk, .width = goal.width};
    }
    self->betting[self->points] = (np_betting){.risk = capped_risk_share * goal.risk, .width = 0.1};
    self->cap = pilot->weight > 0 ? fmin(cap_over_mean * pilot->weight, 1) : 1;
    self->cutoff = fmin(goal.width / 4, in_reach ? 1 : self->cap / cap_over_mean);
    self->walk_work = fmax(pilot->work, NP_COST_WALK_STEP);
    self->stream = first_stream(refinement, goal);
    self->room = np_run_zeroed(run, (size_t)team_size(run, MOST_UNITS) * NP_WALKS_AT_ONCE,
                               np_walk_room(refinement->corridor) * sizeof *self->room);
    self->units = np_run_array(run, MOST_UNITS, unit_size(self) * sizeof *self->units);
    return self->room && self->units ? NEARPATH_OK : np_run_refused(run);
}

static void finish(estimator *self, np_run *run) {
    np_run_free(run, self->room);
    np_run_free(run, self->units);
}

static void narrow(const estimator *self, size_t point, np_interval *interval) {
    const np_problem *problem = &self->table->corridor->problem;
    if (problem->whole_masses && self->betting[point].total.sum > 0) {
        /* A qualifying path was seen, so this much is certain. */
        np_narrow_count(problem, np_bound_make(1, 0), np_bound_make(INFINITY, 0),
                        NEARPATH_METHOD_AUTO, interval);
    }
    double lower;
    double upper;
    bound_ratio(self, point, &lower, &upper);
    np_narrow_count(problem, np_bound_scale(self->table->total, lower, NP_DOWN),
                    np_bound_scale(self->table->total, upper, NP_UP), NEARPATH_METHOD_SAMPLING,
                    interval);
}

/* The loosest point that has not converged; their number if there is none. */
static size_t last_open(np_curve curve, double eps) {
    for (size_t point = curve.count; point-- > 0;) {
        if (!np_interval_converged(&curve.intervals[point], eps)) {
            return point;
        }
    }
    return curve.count;
}

nearpath_status np_count_by_walks(const np_refinement *refinement, np_walk_goal goal, double budget,
                                  np_run *run, np_curve curve) {
    estimator self = {.points = curve.count, .limits = curve.count > 1 ? curve.limits : NULL};
    nearpath_status status =
        start(&self, refinement, goal, np_goal_work(refinement, goal) <= 4 * budget, run);
    double most_walks = INFINITY;
    for (size_t point; !status && self.work < budget &&
                       (point = last_open(curve, run->options.eps)) < curve.count;) {
        double need = fmax(np_betting_need(&self.betting[point]), self.walks + self.walks / 32);
        most_walks =
            point + 1 < curve.count ? fmin(most_walks, wait_for_others * self.walks) : most_walks;
        if (need > most_walks) {
            break;
        }
        np_run_report(run, "sampling", self.walks / need);
        status = run_round(
            &self, ceil(fmin(need - self.walks, (budget - self.work) / self.walk_work)), run);
        for (size_t i = 0; !status && i <= point; i++) {
            narrow(&self, i, &curve.intervals[i]);
        }
    }
    finish(&self, run);
    return status;
}

nearpath_status np_bound_acceptance(const np_refinement *refinement, double budget, np_run *run,
                                    double *lower) {
    np_walk_goal goal = {.width = 0.5, .risk = (1 - run->options.confidence) / 1024};
    estimator self = {.points = 1};
    nearpath_status status = start(&self, refinement, goal, false, run);
    *lower = 0;
    while (!status && self.work < budget && *lower <= np_betting_centre(&self.betting[0]) / 8) {
        double upper;
        status = run_round(&self, INFINITY, run);
        bound_ratio(&self, 0, lower, &upper);
    }
    finish(&self, run);
    return status;
}
