#include "engines/sampling/residuals.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/random.h"

#define INLINE static inline __attribute__((always_inline))

/* As in estimator.c, units have streams of their own and are added in order. */
enum { FEWEST_WALKS = 1024, MOST_UNITS = 1024, UNITS_FOR_THREADS = 4, MOST_COLUMNS = 6 };

/* Of a mean of values within 1 of 0: fewer than 10^8 additions lie on any route to their sum. */
static const double summing_error = 2e-8;

/* Sent between ranks as four doubles. */
typedef struct unit {
    double sum, squares, undecided, work;
} unit;

/* The walks of walk.c, of which only the lengths are wanted. Returns the number of steps. */
INLINE uint64_t walk_lengths(const np_walker *walker, uint64_t key, size_t columns,
                             uint64_t *restrict sums) {
    const uint64_t *slots = walker->slots;
    const uint64_t *records = walker->records;
    np_station stations[NP_WALK_GROUP];
    for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
        stations[walk] = np_station_of(walker->fans[walker->problem.vertex_count - 1]);
    }
    memset(sums, 0, NP_WALK_GROUP * columns * sizeof *sums);
    uint64_t steps = 0;
    for (uint32_t moving = 1; moving; steps++) {
        const uint64_t *chosen[NP_WALK_GROUP];
#pragma GCC unroll 16
        for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
            np_station station = stations[walk];
            uint64_t bits = np_mix(key += 0x9e3779b97f4a7c15U);
            uint64_t slot = slots[station.first + (bits & station.mask)];
            size_t jump = station.first + ((bits < slot ? bits : slot) & station.mask);
            chosen[walk] = records + jump * (columns + 1);
            __builtin_prefetch(chosen[walk]);
        }
        moving = 0;
#pragma GCC unroll 16
        for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
            memcpy(&stations[walk], chosen[walk], sizeof(np_station));
            moving |= stations[walk].first;
            for (size_t column = 0; column < columns; column++) {
                sums[walk * columns + column] += chosen[walk][column + 1];
            }
        }
    }
    return steps;
}

static void add_walk(const np_residuals *self, const uint64_t *sums, unit *total) {
    const np_walker *walker = self->walker;
    double control = 1;
    double power = 0;
    bool possible = true;
    bool sure = true;
    for (size_t i = 0; i < 2; i++) {
        const np_criterion *criterion = &walker->problem.criteria[i];
        np_length length = 0;
        for (size_t limb = walker->limbs[i]; limb-- > 0;) {
            length = (length << NP_LIMB_BITS) + sums[limb];
        }
        sums += walker->limbs[i];
        possible &= length <= criterion->slack;
        sure &= length <= criterion->sure_slack;
        power += walker->rates[i] * np_length_to_double(criterion->slack - length);
        control *= np_control_at(&self->controls[i], criterion->slack - length);
    }
    double value = ((possible ? exp(power < 200 ? -power : -200) : 0) - control) / self->range;
    total->sum += value;
    total->squares += value * value;
    total->undecided += possible && !sure;
}

static unit walk_unit(const np_residuals *self, np_random random, size_t groups) {
    const np_walker *walker = self->walker;
    size_t columns = walker->column_count;
    unit total = {0};
    for (size_t group = 0; group < groups; group++) {
        uint64_t sums[NP_WALK_GROUP * MOST_COLUMNS];
        uint64_t key = np_random_bits(&random);
        uint64_t steps = columns == 2 ? walk_lengths(walker, key, 2, sums)
                                      : walk_lengths(walker, key, columns, sums);
        for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
            add_walk(self, sums + walk * columns, &total);
        }
        total.work += (double)NP_WALK_GROUP * np_walk_work(walker, (double)steps);
    }
    return total;
}

static int team_size(const np_run *run, size_t units) {
    return units < UNITS_FOR_THREADS ? 1 : (int)fmin(run->options.threads, (double)units);
}

static nearpath_status walk_units(const np_residuals *self, size_t count, size_t groups,
                                  np_run *run, unit *units) {
#pragma omp parallel for schedule(dynamic) num_threads(team_size(run, count))
    for (size_t i = 0; i < count; i++) {
        units[i] = (unit){0};
        if (np_run_owns(run, i) && !np_run_halted(run)) {
            units[i] =
                walk_unit(self, np_random_stream(run->options.seed, self->stream + i), groups);
        }
    }
    nearpath_status status = np_run_spend(run, 0);
    return status ? status
                  : np_run_share(run, (double *)units, count * (sizeof(unit) / sizeof(double)));
}

double np_residuals_aim(np_residuals *residuals, double width) {
    np_betting *betting = &residuals->betting;
    betting->width = 2 * width / residuals->range;
    return fmax(np_betting_need(betting) - betting->total.count, betting->total.count / 32);
}

nearpath_status np_residuals_round(np_residuals *residuals, double wanted, np_run *run) {
    double each = residuals->walker->work;
    double walks = fmin(wanted, fmax(residuals->betting.total.count, FEWEST_WALKS));
    double most = fmin(NP_WORK_SAMPLING_ROUND, run->work_limit - run->work);
    walks = fmax(fmin(walks, most / each), NP_WALK_GROUP);
    size_t groups = (size_t)ceil(fmin(walks, NP_WORK_DRAW / each) / (double)NP_WALK_GROUP);
    size_t count = (size_t)fmin(ceil(walks / (double)(groups * NP_WALK_GROUP)), MOST_UNITS);
    unit units[MOST_UNITS];
    nearpath_status status = walk_units(residuals, count, groups, run, units);
    if (status) {
        return status;
    }
    np_sample_sums batch = {.count = (double)(count * groups * NP_WALK_GROUP)};
    double undecided = 0;
    for (size_t i = 0; i < count; i++) {
        batch.sum += units[i].sum;
        batch.squares += units[i].squares;
        undecided += units[i].undecided;
        run->work += units[i].work;
    }
    if (undecided > 0) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                       "some paths lie nearer to a limit than their weights are known");
    }
    batch.sum += batch.count / 2;
    residuals->stream += count;
    np_betting_add(&residuals->betting, batch);
    return NEARPATH_OK;
}

/* The betting needs only that every value is within 1 of the centre. It cuts its bounds to [0, 1],
 * which says nothing here. The walker's bias is for values that span 1, and these span 2. */
void np_residuals_bounds(const np_residuals *residuals, double *lower, double *upper) {
    const np_walker *walker = residuals->walker;
    double error = summing_error + 2 * walker->bias +
                   1.01 * np_relative_gap(walker->sum_lower, walker->sum_upper);
    np_betting_bounds(&residuals->betting, lower, upper);
    *lower = *lower > 0 ? (*lower - 0.5 - error) * residuals->range : -INFINITY;
    *upper = *upper < 1 ? (*upper - 0.5 + error) * residuals->range : INFINITY;
}
