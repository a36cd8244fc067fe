/* Tells the states of a search that cannot meet a slack. Each state carries, for each slack that
 * binds, the least weight of the edges taken on any way to it. */
#ifndef NP_STRUCTURES_DIAGRAM_PRUNING_H
#define NP_STRUCTURES_DIAGRAM_PRUNING_H

#include "structures/diagram/rule.h"

/* Weights and ceiling are divided by one power of two and rounded down, so that they fit 64 bits.
 * A solution within the true ceiling is then within this one. */
typedef struct np_pruning_limit {
    int64_t *weights; /* by step */
    int64_t ceiling;
    int64_t *remainders; /* an np_remainder for each step */
} np_pruning_limit;

/* Starts as {0}, which prunes nothing. */
typedef struct np_pruning {
    const np_rule *rule;
    uint32_t width;
    size_t count;
    np_pruning_limit limits[NP_MAX_CRITERIA];
} np_pruning;

/* Release it whatever the status. */
nearpath_status np_pruning_start(np_pruning *pruning, const np_problem *view,
                                 const np_arc_pairs *pairs, const np_rule *rule,
                                 const np_steps *steps, np_run *run);
void np_pruning_release(np_pruning *pruning, np_run *run);

/* Whether a state before this step, reached with these weights, may be part of a solution within
 * the slacks. */
bool np_pruning_admits(const np_pruning *pruning, uint32_t step, const uint8_t *state,
                       const int64_t *weights);

#endif
