#include "engines/sampling/estimator.h"

#include <math.h>

#include "base/random.h"

/* A round is made of units, each with a random stream of its own. Their sizes depend on the problem
 * alone, and their sums are added in order, so threads and ranks change nothing. */
enum { FEWEST_WALKS = 256, MOST_UNITS = 1024, UNITS_FOR_THREADS = 4 };

/* Sent between ranks as three doubles. */
typedef struct unit {
    double sum, squares, work;
} unit;

static unit walk_unit(const np_walker *walker, np_random random, size_t sets, double centre) {
    unit result = {0};
    for (size_t set = 0; set < sets; set++) {
        uint64_t keys[NP_WALK_GROUP];
        double values[NP_WALK_GROUP];
        for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
            keys[walk] = np_random_bits(&random);
        }
        result.work += np_walk_group(walker, keys, values);
        for (size_t walk = 0; walk < NP_WALK_GROUP; walk++) {
            result.sum += values[walk];
            result.squares += (values[walk] - centre) * (values[walk] - centre);
        }
    }
    return result;
}

static int team_size(const np_run *run, size_t units) {
    return units < UNITS_FOR_THREADS ? 1 : (int)fmin(run->options.threads, (double)units);
}

static nearpath_status walk_units(const np_estimator *estimator, size_t count, size_t sets,
                                  np_run *run, unit *units) {
    double centre = np_betting_centre(&estimator->betting);
#pragma omp parallel for schedule(dynamic) num_threads(team_size(run, count))
    for (size_t i = 0; i < count; i++) {
        units[i] = (unit){0};
        if (np_run_owns(run, i) && !np_run_halted(run)) {
            np_random random = np_random_stream(run->options.seed, estimator->stream + i);
            units[i] = walk_unit(estimator->walker, random, sets, centre);
        }
    }
    nearpath_status status = np_run_spend(run, 0);
    return status ? status
                  : np_run_share(run, (double *)units, count * (sizeof(unit) / sizeof(double)));
}

nearpath_status np_estimator_round(np_estimator *estimator, double wanted, np_run *run) {
    double each = estimator->walker->work;
    double walks = fmin(wanted, fmax(estimator->betting.total.count, FEWEST_WALKS));
    walks = fmax(fmin(walks, NP_WORK_SAMPLING_ROUND / each), NP_WALK_GROUP);
    size_t sets = (size_t)ceil(fmin(walks, NP_WORK_DRAW / each) / (double)NP_WALK_GROUP);
    size_t count = (size_t)fmin(ceil(walks / (double)(sets * NP_WALK_GROUP)), MOST_UNITS);
    unit units[MOST_UNITS];
    nearpath_status status = walk_units(estimator, count, sets, run, units);
    if (status) {
        return status;
    }
    np_sample_sums batch = {.count = (double)(count * sets * NP_WALK_GROUP)};
    for (size_t i = 0; i < count; i++) {
        batch.sum += units[i].sum;
        batch.squares += units[i].squares;
        estimator->work += units[i].work;
        run->work += units[i].work;
    }
    estimator->stream += count;
    np_betting_add(&estimator->betting, batch);
    return NEARPATH_OK;
}
