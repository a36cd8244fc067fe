/* What linear passes and single optima tell of the trees of a network. */
#ifndef NP_STRUCTURES_TREES_EXTREMES_H
#define NP_STRUCTURES_TREES_EXTREMES_H

#include "graph/family.h"
#include "structures/trees/optimiser.h"

/* A best tree of a whole network. */
typedef struct np_optimum {
    np_optimiser optimiser;
    np_length sum; /* NP_LENGTH_FAR if there is no tree */
    bool *chosen;
} np_optimum;

/* The optimum lives as long as the scratch and the weights do. */
nearpath_status np_optimum_find(const np_problem *problem, const np_length *weight,
                                np_scratch *scratch, np_optimum *optimum);

/* The same by a criterion's weights times `sign`. */
nearpath_status np_optimum_by(const np_problem *problem, size_t criterion, int sign,
                              np_scratch *scratch, np_optimum *optimum);

/* The greatest sum of a criterion's weights over a tree, of which there must be one. */
nearpath_status np_trees_greatest(const np_problem *problem, size_t criterion, np_run *run,
                                  np_length *sum);

/* As the calls of an np_family. */
nearpath_status np_trees_extremes(const np_problem *problem, size_t criterion, np_run *run,
                                  np_extremes *extremes);
nearpath_status np_trees_prune(const np_problem *problem, size_t criterion, np_run *run,
                               bool *keep);

/* Bounds the mass of all trees by products of degrees, in linear time. The lower bound is 0 only
 * if there is no tree. */
nearpath_status np_trees_bound_by_degrees(const np_problem *problem, np_run *run,
                                          np_interval *total);

#endif
