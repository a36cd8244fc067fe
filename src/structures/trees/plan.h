/* Chooses among the methods for trees. A task says how each method would do it, and the plan tries
 * them under growing budgets, as run->options.method allows. See docs/trees.md. */
#ifndef NP_STRUCTURES_TREES_PLAN_H
#define NP_STRUCTURES_TREES_PLAN_H

#include "structures/diagram/diagram.h"

typedef enum np_tree_method {
    NP_BY_LISTING,
    NP_BY_FRONTIER,
    NP_BY_SPECTRUM,
    NP_BY_SAMPLING,
    NP_TREE_METHODS
} np_tree_method;

/* Each kind of task embeds this as its first member. */
typedef struct np_tree_task np_tree_task;
struct np_tree_task {
    const np_problem *problem;
    np_run *run;
    /* NULL where a method does not apply. NEARPATH_OK means that the task is done. */
    nearpath_status (*by[NP_TREE_METHODS])(np_tree_task *task);
    /* The work that listing and the frontier are each worth: before any other method, before
     * sampling, and once all else has failed. */
    double first, before_sampling, last;
};

nearpath_status np_plan_tree_task(np_tree_task *task);

/* The diagram of the trees within a view's slacks, which the problem's cache holds. */
nearpath_status np_trees_diagram(const np_problem *view, np_run *run, const np_diagram **diagram);

/* ---- The calls of the family that plan (graph/family.h) ---- */

nearpath_status np_trees_bound_total(const np_problem *problem, np_run *run, np_interval *total);
np_count_engine np_trees_total;
np_curve_engine np_trees_curve;
np_count_engine np_trees_count;
np_ranking_maker np_trees_ranking;
nearpath_status np_trees_sampler(const np_problem *problem, double wanted, np_run *run,
                                 np_sampler **sampler);
nearpath_status np_trees_shares(const np_problem *problem, np_run *run, double *lower,
                                double *upper, nearpath_guarantee *guarantee);

/* ---- Where determinants are exact ---- */

/* Whether no limit rules a tree out. */
bool np_is_unlimited(const np_problem *problem);
/* Whether the one limit admits just the best trees. */
bool np_admits_only_best(const np_problem *problem);

/* The mass of the trees of length 0 by criterion 0. It may give up and leave them to the plan. */
np_count_engine np_trees_best_count;

/* The shares, for a problem of one of those two kinds. Likewise. */
nearpath_status np_trees_unweighted_shares(const np_problem *problem, np_run *run, double *lower,
                                           double *upper, nearpath_guarantee *guarantee);

#endif
