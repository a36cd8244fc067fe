/* Spanning trees and arborescences by determinants of the Laplacian. docs/determinants.md has the
 * proofs.
 *
 * Each call takes the network (graph/family.h) of a problem whose structure is NEARPATH_TREES or
 * NEARPATH_ARBORESCENCES, or a view of one, and has an engine's contract (engines/engine.h). None
 * uses the problem's cache. A graph whose fill cannot fit is refused before any elimination, with
 * NEARPATH_MEMORY_LIMIT, and one that would pass the work limit with NEARPATH_GAVE_UP. */
#ifndef NP_ENGINES_LAPLACIAN_LAPLACIAN_H
#define NP_ENGINES_LAPLACIAN_LAPLACIAN_H

#include "engines/engine.h"

/* Certified counts under one criterion. Gives up where too much of a count lies at its limit. */
np_curve_engine np_laplacian_curve;

/* Certified bounds, apart by rounding alone, on the mass of all trees. It looks at no weight. */
nearpath_status np_laplacian_total(const np_problem *problem, np_run *run, np_interval *total);

/* The saddle-point estimate of ln N(slack) under one criterion, and its slope. */
nearpath_status np_laplacian_estimate(const np_problem *problem, np_run *run, double *log_count,
                                      double *slope);

/* Certified bounds on each edge's share of the mass of all trees. It looks at no weight. */
nearpath_status np_laplacian_total_shares(const np_problem *problem, np_run *run, double *lower,
                                          double *upper);

/* Certified bounds, at most eps apart, on each edge's share of the qualifying mass. Gives up on a
 * floor, on several limits and where a count would, and the caller then samples. */
nearpath_status np_laplacian_shares(const np_problem *problem, np_run *run, double *lower,
                                    double *upper);

/* Rejection from the tilt, for any criteria and floors. A draw starts with edge 0. */
np_sampler_maker np_laplacian_sampler;

/* Importance sampling from the tilt, for any criteria and floors, at the run's confidence. */
np_count_engine np_laplacian_sampling_count;

#endif
