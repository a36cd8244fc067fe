/* Spanning trees and arborescences. docs/trees.md describes the methods and the plan. */
#include "engines/laplacian/laplacian.h"
#include "structures/structures.h"
#include "structures/trees/extremes.h"
#include "structures/trees/plan.h"

const np_family np_trees_family = {.has_mirror = true,
                                   .extremes = np_trees_extremes,
                                   .prune = np_trees_prune,
                                   .bound_total = np_trees_bound_total,
                                   .total = np_trees_total,
                                   .curve = np_trees_curve,
                                   .count = np_trees_count,
                                   .estimate = np_laplacian_estimate,
                                   .rank = np_trees_ranking,
                                   .sampler = np_trees_sampler,
                                   .shares = np_trees_shares};
