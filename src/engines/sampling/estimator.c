#include "engines/sampling/estimator.h"

#include <math.h>

#include "base/random.h"

/* A round is made of units, each with a random stream of its own. Their sizes depend on the problem
 * alone, and their sums are added in order, so threads and ranks change nothing. */
enum { FEWEST_WALKS = 256, MOST_UNITS = 1024, UNITS_FOR_THREADS = 4 };

static const double work_per_unit = 2e5, work_per_round = 4e8;

/* Sent between ranks as three doubles. */
typedef struct unit {
    double sum, squares, work;
} unit;

static unit walk_unit(const np_walker *walker, np_random random, size_t sets, double centre) {
    unit result = {0};
    for (size_t set = 0; set < sets; set++) {
        uint64_t keys[NP_LANES];
        double values[NP_LANES];
        for (size_t lane = 0; lane < NP_LANES; lane++) {
            keys[lane] = np_random_bits(&random);
        }
        result.work += np_walk_lanes(walker, keys, values);
        for (size_t lane = 0; lane < NP_LANES; lane++) {
            result.sum += values[lane];
            result.squares += (values[lane] - centre) * (values[lane] - centre);
        }
    }
    return result;
}

static int team_size(const np_run *run, size_t units) {
    return units < UNITS_FOR_THREADS ? 1 : (int)fmin(run->options.threads, (double)units);
}

static nearpath_status walk_units(const np_estimator *survey, size_t count, size_t sets,
                                  np_run *run, unit *units) {
    double centre = np_betting_centre(&survey->betting);
#pragma omp parallel for schedule(dynamic) num_threads(team_size(run, count))
    for (size_t i = 0; i < count; i++) {
        units[i] = (unit){0};
        if (np_run_owns(run, i) && !np_run_halted(run)) {
            np_random random = np_random_stream(run->options.seed, survey->stream + i);
            units[i] = walk_unit(survey->walker, random, sets, centre);
        }
    }
    nearpath_status status = np_run_spend(run, 0);
    return status ? status
                  : np_run_share(run, (double *)units, count * (sizeof(unit) / sizeof(double)));
}

nearpath_status np_estimator_round(np_estimator *survey, double wanted, np_run *run) {
    double each = survey->walker->work;
    double walks = fmin(wanted, fmax(survey->betting.total.count, FEWEST_WALKS));
    walks = fmax(fmin(walks, work_per_round / each), NP_LANES);
    size_t sets = (size_t)ceil(fmin(walks, work_per_unit / each) / (double)NP_LANES);
    size_t count = (size_t)fmin(ceil(walks / (double)(sets * NP_LANES)), MOST_UNITS);
    unit units[MOST_UNITS];
    nearpath_status status = walk_units(survey, count, sets, run, units);
    if (status) {
        return status;
    }
    np_tally batch = {.count = (double)(count * sets * NP_LANES)};
    for (size_t i = 0; i < count; i++) {
        batch.sum += units[i].sum;
        batch.squares += units[i].squares;
        survey->work += units[i].work;
        run->work += units[i].work;
    }
    survey->stream += count;
    np_betting_add(&survey->betting, batch);
    return NEARPATH_OK;
}
