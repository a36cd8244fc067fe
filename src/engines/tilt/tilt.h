/* The tilt: a probability on paths that favours those near the limits.
 *
 * With y = slack - length for each criterion and rates lambda, let M, the partition
 * function, be the sum of mass * e^(lambda.y) over all paths. A path gets the probability mass *
 * e^(lambda.y) / M, which is a product of one factor an edge. For rates >= 0 the count is M * E[g],
 * with g = e^(-lambda.y) on the qualifying paths and 0 elsewhere, so M itself is an upper bound
 * (Chernoff's). */
#ifndef NP_ENGINES_TILT_TILT_H
#define NP_ENGINES_TILT_TILT_H

#include "graph/problem.h"

/* Factors below this are stored as 0. */
#define NP_LEAST_FACTOR 0x1p-800

/* For every path with no factor of 0, the product P of its stored factors satisfies
 *     P * sum_lower <= mass * e^(lambda.y) <= P * sum_upper.
 * The other paths have a mass * e^(lambda.y) of at most sum_upper * edge_count * 2 *
 * NP_LEAST_FACTOR in all. The factors into a vertex sum to 1 within (in-degree + 4) roundoffs, and
 * so the P of all paths sum to 1 within `excess`. */
typedef struct np_tilt {
    double rates[NP_MAX_CRITERIA];
    double *factor; /* of each edge */
    np_bound sum_lower, sum_upper;
    double excess;
} np_tilt;

/* Rates may have either sign. NEARPATH_GAVE_UP if they are so large that rounding swamps the
 * bounds. Release the tilt whatever the status. */
nearpath_status np_tilt_make(const np_problem *problem, const double *rates, np_run *run,
                             np_tilt *tilt);
void np_tilt_release(np_tilt *tilt, np_run *run);

/* An upper bound on M. */
np_bound np_tilt_upper(const np_tilt *tilt);

/* That bound alone, perhaps infinite: one pass, and no memory for the edges. */
nearpath_status np_tilt_sum(const np_problem *problem, const double *rates, np_run *run,
                            np_bound *upper);

/* For each vertex, the sum over its paths to the target of the products of their factors, rounded
 * up: the probability that a tilted path visits it. Times an in-edge's factor, that of the edge. */
void np_tilt_visits(const np_problem *problem, const np_tilt *tilt, double *visits);

/* Drops the edges that tilted paths use least, up to a probability of `budget`. `*lost` bounds the
 * mass * e^(lambda.y) of the paths that go, factors of 0 included, and so, for rates >= 0, the mass
 * of the qualifying ones among them. `part_tilt` is the tilt on `part`, with the same factors and
 * sums, whose P then sum to less than 1. Release both whatever the status. */
typedef struct np_pruned {
    np_problem part;
    np_tilt part_tilt;
    np_bound lost;
    uint32_t *edges; /* the problem's edge for each of the part's */
} np_pruned;

nearpath_status np_tilt_prune(const np_problem *problem, const np_tilt *tilt, double budget,
                              np_run *run, np_pruned *pruned);
void np_pruned_release(np_pruned *pruned, np_run *run);

/* The tilted distribution of the length of a problem with one criterion. Estimates only. */
typedef struct np_moments {
    double rate, mean, deviation;
    double log_sum; /* ln M */
} np_moments;

/* Fills in the rest of the moments from their rate. */
typedef nearpath_status np_moments_function(void *context, np_moments *moments);

/* Finds a rate > 0 near the saddle point, the minimum of M / rate, starting from moments->rate if
 * that is above 0. No length is above `longest`, and the shortest is 0. */
nearpath_status np_saddle_point(np_moments_function *measure, void *context, np_length slack,
                                np_length longest, np_moments *moments);

/* np_saddle_point for the paths of a DAG. */
nearpath_status np_tilt_choose(const np_problem *problem, np_run *run, np_moments *moments);

/* The same, with the tilt at that rate, which the search's last pass leaves. It has no factors if
 * np_tilt_make would give up. */
nearpath_status np_tilt_at_saddle(const np_problem *problem, np_run *run, np_moments *moments,
                                  np_tilt *tilt);

/* The saddle-point estimate of ln N(slack), from the moments that were found for that slack. */
double np_saddle_log_count(const np_moments *moments, np_length slack);

/* The rate that these moments suggest for another slack. */
double np_predict_rate(const np_moments *moments, double slack);

#endif
