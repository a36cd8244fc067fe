/* What the engines offer. Each narrows intervals that it is given, until they meet the run's eps.
 *
 * NEARPATH_OK means that they do. An engine that cannot get there, by its nature or within
 * run->work_limit, returns NEARPATH_GAVE_UP, and finds that out as early as it can; one that is
 * stopped returns the reason. Either way the intervals are true, and as narrow as it could make
 * them. Engines count by `floor` and `slack` and by the masses as stored: the queries allow for
 * rounded weights and inexact masses. */
#ifndef NP_ENGINES_ENGINE_H
#define NP_ENGINES_ENGINE_H

#include "base/random.h"
#include "graph/problem.h"

/* Counts of "length <= limit" on a problem with one criterion, whose floor plays no part. */
typedef struct np_curve {
    size_t count;
    const np_length *limits; /* ascending, from 0 to the slack */
    np_interval *intervals;  /* those that have converged already may be skipped */
} np_curve;

typedef nearpath_status np_curve_engine(const np_problem *problem, np_run *run, np_curve curve);

np_curve_engine np_exact_curve;
np_curve_engine np_staircase_curve;
np_curve_engine np_spectral_curve;

/* The count of the paths that meet every floor and slack. */
typedef nearpath_status np_count_engine(const np_problem *problem, np_run *run,
                                        np_interval *interval);

np_count_engine np_exact_count;       /* any number of criteria, with floors */
np_count_engine np_sampling_count;    /* the same */
np_count_engine np_staircase_several; /* two or more criteria, with floors */
np_count_engine np_spectral_pair;     /* two criteria, without floors */

/* Estimates from linear passes, in the units of run->work, or INFINITY, for limits from `tightest`
 * up to the first criterion's slack. The exact one errs on the high side: ties can make the engine
 * much cheaper. */
nearpath_status np_exact_cost(const np_problem *problem, np_length tightest, np_run *run,
                              double *work);
nearpath_status np_staircase_cost(const np_problem *problem, np_length tightest, np_run *run,
                                  double *work);

/* The mass of all paths, limits or no limits, exactly. */
nearpath_status np_exact_total(const np_problem *problem, np_run *run, np_interval *total);

/* For each edge of the problem, bounds on the share of the qualifying mass that uses it, apart by
 * rounding error only. All are 0 if no path qualifies. */
nearpath_status np_exact_shares(const np_problem *problem, np_run *run, double *lower,
                                double *upper);

/* A prepared way to draw qualifying paths in proportion to their mass. Each kind embeds this as its
 * first member, and the problem outlives it. */
typedef struct np_sampler np_sampler;
struct np_sampler {
    /* One try, which several threads may make at once. Writes the problem's edges from source to
     * target into `edges`, which has room for its depth, and returns how many; 0 is a rejection. */
    uint32_t (*draw)(const np_sampler *sampler, np_random *random, uint32_t *edges);
    void (*release)(np_sampler *sampler, np_run *run);
    double work; /* of one try */
    double bias; /* bounds the total variation distance of an accepted draw from the ideal */
};

/* Each leaves NULL in `*sampler` if it proves that no path qualifies. */
typedef nearpath_status np_sampler_maker(const np_problem *problem, np_run *run,
                                         np_sampler **sampler);

np_sampler_maker np_tilted_sampler;    /* rejection from the tilt; any criteria and floors */
np_sampler_maker np_exact_sampler;     /* from exact tables; any criteria and floors */
np_sampler_maker np_staircase_sampler; /* one criterion; a floor is met by rejection */

#endif
