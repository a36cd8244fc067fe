/* The sums of the sandwich over the tilted paths through each edge. */
#ifndef NP_ENGINES_SPECTRAL_DAG_EDGE_SUMS_H
#define NP_ENGINES_SPECTRAL_DAG_EDGE_SUMS_H

#include "engines/spectral/dag/transform.h"
#include "engines/spectral/sandwich.h"

/* A tilted problem, with its probabilities from np_tilt_visits and its compiled transform. */
typedef struct np_tilted_dag {
    const np_problem *problem;
    const np_tilt *tilt;
    const double *visits;
    const np_transform *transform;
    np_length period;
} np_tilted_dag;

/* Fills `sums` for each edge, and last for all paths. Each is within `*error` of the sum of P times
 * the sandwich's lower or upper polynomial over those paths. Frequencies whose size is proved to be
 * at most `tolerance` for every edge are left out. */
nearpath_status np_sum_by_edge(const np_tilted_dag *dag, const np_sandwich *sandwich,
                               double tolerance, np_run *run, np_edge_sums *sums, double *error);

#endif
