/* The count is the table's total times the mean weight of a walk, and a confidence sequence bounds
 * that mean. Where the weights are tiny, such bounds take more walks than there is time for. A
 * second sequence therefore follows the weights capped near their mean. Capping only lowers the
 * mean, so that one gives a lower bound, and a close one. */
#include "structures/simple_paths/estimator.h"

#include <math.h>
#include <omp.h>

#include "base/costs.h"
#include "base/error.h"
#include "engines/sampling/betting.h"
#include "engines/tilt/chernoff.h"
#include "structures/simple_paths/costs.h"

/* A round is made of units, each with a random stream of its own. Their sizes depend on the problem
 * alone, and their sums are added in order, so threads and ranks change nothing. */
enum { FEWEST_WALKS = 256, MOST_UNITS = 512, UNITS_FOR_THREADS = 4 };
enum { PLAIN, CAPPED, SEQUENCES };

static const double capped_risk_share = 1.0 / 16, cap_over_mean = 64;

/* Sent between ranks as doubles. */
typedef struct unit {
    double sum[SEQUENCES], squares[SEQUENCES], work;
} unit;

typedef struct estimator {
    const np_walk_table *table;
    np_betting betting[SEQUENCES];
    double cap[SEQUENCES], cutoff;
    double walk_work, work;
    uint64_t stream;
    uint32_t *arcs; /* for each thread */
} estimator;

np_walk_goal np_count_goal(const np_run *run, double risk) {
    return (np_walk_goal){.width = 0.995 * run->options.eps / (2 + run->options.eps), .risk = risk};
}

/* Whole cache lines. */
static size_t arcs_per_thread(const np_walk_table *table) {
    return ((size_t)table->corridor->node_count + 15) / 16 * 16;
}

static unit walk_unit(const estimator *self, np_random random, size_t walks) {
    np_table_walk walk = {.arcs = self->arcs +
                                  (size_t)omp_get_thread_num() * arcs_per_thread(self->table)};
    double centres[SEQUENCES] = {np_betting_centre(&self->betting[PLAIN]),
                                 np_betting_centre(&self->betting[CAPPED])};
    unit result = {0};
    for (size_t i = 0; i < walks; i++) {
        np_walk_through(self->table, self->cutoff, &random, NULL, &walk);
        for (int s = 0; s < SEQUENCES; s++) {
            double value = fmin(walk.weight / self->cap[s], 1);
            result.sum[s] += value;
            result.squares[s] += (value - centres[s]) * (value - centres[s]);
        }
        result.work += NP_COST_WALK_STEP * (walk.count + 1);
    }
    return result;
}

static int team_size(const np_run *run, size_t units) {
    return units < UNITS_FOR_THREADS ? 1 : (int)fmin(run->options.threads, (double)units);
}

/* About `wanted` more walks, but no more than so far. A round that is cut short counts for nothing.
 */
static nearpath_status run_round(estimator *self, double wanted, np_run *run) {
    double walks = fmin(wanted, fmax(self->betting[PLAIN].total.count, FEWEST_WALKS));
    size_t each = (size_t)ceil(fmin(walks, NP_WORK_DRAW / self->walk_work));
    size_t count = (size_t)fmin(ceil(walks / (double)each), MOST_UNITS);
    unit units[MOST_UNITS];
#pragma omp parallel for schedule(dynamic) num_threads(team_size(run, count))
    for (size_t i = 0; i < count; i++) {
        units[i] = (unit){0};
        if (np_run_owns(run, i) && !np_run_halted(run)) {
            units[i] = walk_unit(self, np_random_stream(run->options.seed, self->stream + i), each);
        }
    }
    nearpath_status status = np_run_spend(run, 0);
    status = status ? status
                    : np_run_share(run, (double *)units, count * (sizeof(unit) / sizeof(double)));
    for (int s = 0; !status && s < SEQUENCES; s++) {
        np_sample_sums batch = {.count = (double)(count * each)};
        for (size_t i = 0; i < count; i++) {
            batch.sum += units[i].sum[s];
            batch.squares += units[i].squares[s];
            self->work += s == PLAIN ? units[i].work : 0;
            run->work += s == PLAIN ? units[i].work : 0;
        }
        np_betting_add(&self->betting[s], batch);
    }
    self->stream += count;
    self->walk_work = status ? self->walk_work : self->work / self->betting[PLAIN].total.count;
    return status;
}

/* Bounds on the count over the table's total. */
static void bound_ratio(const estimator *self, double *lower, double *upper) {
    double error = self->table->error;
    double capped;
    np_betting_bounds(&self->betting[CAPPED], &capped, upper);
    np_betting_bounds(&self->betting[PLAIN], lower, upper);
    *lower = fmax(*lower - error, (capped - error) * self->cap[CAPPED]) * (1 - error);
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
static bool start(estimator *self, const np_refinement *refinement, np_walk_goal goal,
                  bool in_reach, np_run *run) {
    const np_pilot *pilot = &refinement->pilot;
    double cap = pilot->weight > 0 ? fmin(cap_over_mean * pilot->weight, 1) : 1;
    *self =
        (estimator){.table = &refinement->table,
                    .betting = {{.risk = (1 - capped_risk_share) * goal.risk, .width = goal.width},
                                {.risk = capped_risk_share * goal.risk, .width = 0.1}},
                    .cap = {1, cap},
                    .cutoff = fmin(goal.width / 4, in_reach ? 1 : cap / cap_over_mean),
                    .walk_work = fmax(pilot->work, NP_COST_WALK_STEP),
                    .stream = first_stream(refinement, goal),
                    .arcs = np_run_array(run, (size_t)team_size(run, MOST_UNITS),
                                         arcs_per_thread(&refinement->table) * sizeof(uint32_t))};
    return self->arcs != NULL;
}

static double walks_wanted(const estimator *self, double budget) {
    const np_betting *plain = &self->betting[PLAIN];
    double walks = fmax(np_betting_need(plain) - plain->total.count, plain->total.count / 32);
    return ceil(fmin(walks, (budget - self->work) / self->walk_work));
}

nearpath_status np_count_by_walks(const np_refinement *refinement, np_walk_goal goal, double budget,
                                  np_run *run, np_interval *interval) {
    estimator self;
    bool in_reach = np_goal_work(refinement, goal) <= 4 * budget;
    nearpath_status status =
        start(&self, refinement, goal, in_reach, run) ? NEARPATH_OK : np_run_refused(run);
    const np_problem *problem = &refinement->corridor->problem;
    const np_betting *plain = &self.betting[PLAIN];
    while (!status && self.work < budget && !np_interval_converged(interval, run->options.eps)) {
        np_run_report(run, "sampling", plain->total.count / np_betting_need(plain));
        if ((status = run_round(&self, walks_wanted(&self, budget), run))) {
            break;
        }
        if (problem->whole_masses && plain->total.sum > 0) {
            /* A qualifying path was seen, so this much is certain. */
            np_narrow_count(problem, np_bound_make(1, 0), np_bound_make(INFINITY, 0),
                            NEARPATH_METHOD_AUTO, interval);
        }
        double lower;
        double upper;
        bound_ratio(&self, &lower, &upper);
        np_narrow_count(problem, np_bound_scale(self.table->total, lower, NP_DOWN),
                        np_bound_scale(self.table->total, upper, NP_UP), NEARPATH_METHOD_SAMPLING,
                        interval);
    }
    np_run_free(run, self.arcs);
    return status;
}

typedef struct walk_sampler {
    np_sampler base;
    np_corridor corridor;
    np_walk_table table;
} walk_sampler;

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const walk_sampler *self = (const walk_sampler *)sampler;
    np_table_walk walk = {.arcs = edges};
    np_walk_through(&self->table, 1, random, NULL, &walk);
    uint32_t count = walk.weight > 0 ? walk.count : 0;
    for (uint32_t i = 0; i < count; i++) {
        edges[i] = self->corridor.edge[edges[i]];
    }
    return count;
}

static void release(np_sampler *sampler, np_run *run) {
    walk_sampler *self = (walk_sampler *)sampler;
    np_walk_table_release(&self->table, run);
    np_corridor_release(&self->corridor, run);
    np_run_free(run, self);
}

/* A try is off by the table's error, and an accepted one by that over the chance of acceptance. */
static nearpath_status bound_acceptance(const np_refinement *refinement, double budget, np_run *run,
                                        double *lower) {
    np_walk_goal goal = {.width = 0.5, .risk = (1 - run->options.confidence) / 1024};
    estimator self;
    nearpath_status status =
        start(&self, refinement, goal, false, run) ? NEARPATH_OK : np_run_refused(run);
    *lower = 0;
    while (!status && self.work < budget && *lower <= np_betting_centre(&self.betting[PLAIN]) / 8) {
        double upper;
        status = run_round(&self, INFINITY, run);
        bound_ratio(&self, lower, &upper);
    }
    np_run_free(run, self.arcs);
    return status;
}

nearpath_status np_walk_sampler(np_refinement *refinement, np_corridor *corridor, double budget,
                                np_run *run, np_sampler **sampler) {
    double acceptance = 0;
    nearpath_status status = bound_acceptance(refinement, budget, run, &acceptance);
    double bias = 2 * refinement->table.error / acceptance;
    if (status || !(acceptance > 0 && bias < 1)) {
        return status ? status : NP_FAIL(run->error, NEARPATH_GAVE_UP, "too few walks are simple");
    }
    walk_sampler *self = np_run_array(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    *self =
        (walk_sampler){{draw, release, refinement->pilot.work, bias}, *corridor, refinement->table};
    self->table.corridor = &self->corridor;
    *corridor = (np_corridor){.problem = corridor->problem};
    refinement->table = (np_walk_table){0};
    *sampler = &self->base;
    return NEARPATH_OK;
}
