/* Tilted trees at random, by undoing the elimination. Unlike a random walk on the graph, this takes
 * the same time however far apart the conductances are. */
#ifndef NP_ENGINES_LAPLACIAN_UNDO_H
#define NP_ENGINES_LAPLACIAN_UNDO_H

#include "engines/laplacian/circuit.h"

typedef struct np_tree_drawer {
    np_problem problem;
    np_circuit circuit;
    np_stars stars;
    np_partition partition; /* for probabilities that sum to 1 over the kept edges */
    /* The branches in each entry of the stars, as a list. */
    uint32_t *first_branch, *next_branch;
    double bias; /* bounds the error in the mean of any function of a tree, from 0 to 1 */
    double work; /* of one draw */
    /* Scratch for each thread that draws at the same time. */
    uint32_t *scratch;
    atomic_bool *busy;
    size_t scratch_count;
} np_tree_drawer;

/* Chooses the rates, and drops about `budget` of the tilted mass. It must stay where it is, and is
 * of no use if its circuit is empty. Release it whatever the status. */
nearpath_status np_tree_drawer_make(const np_problem *problem, double budget, np_run *run,
                                    np_tree_drawer *drawer);
void np_tree_drawer_release(np_tree_drawer *drawer, np_run *run);

/* Draws a tilted tree, and returns its g: 0 unless it qualifies. Unless `edges` is NULL, it gets
 * the tree, with edge 0 first. Several threads may call this at once. */
double np_tree_draw(const np_tree_drawer *drawer, np_random *random, uint32_t *edges);

#endif
