/* The inside of a diagram, for the files of this folder. */
#ifndef NP_STRUCTURES_DIAGRAM_PARTS_H
#define NP_STRUCTURES_DIAGRAM_PARTS_H

#include "structures/diagram/arc_pairs.h"
#include "structures/diagram/diagram.h"

#define NP_NO_LABEL UINT32_MAX

/* A limit beyond which solutions may be missing. Views reorder their criteria and weights may be
 * loaded anew, so the criterion is known by a copy of its weights. */
typedef struct np_diagram_limit {
    np_length *weights;
    np_length ceiling; /* on their sum */
} np_diagram_limit;

struct np_diagram {
    /* Without criteria or masses; `origin` holds the labels. No vertices if there is no solution.
     */
    np_problem dag;
    np_arc_pairs pairs;
    size_t limit_count;
    np_diagram_limit limits[NP_MAX_CRITERIA];
};

static inline bool np_slack_binds(const np_criterion *criterion) {
    return criterion->slack < criterion->longest;
}

/* Ends a builder. If the status is NEARPATH_OK, notes the limits of the scope and puts `built` in
 * the place of `*diagram`. Otherwise frees `built`, which may be NULL. */
nearpath_status np_diagram_finish(np_diagram *built, nearpath_status status, const np_problem *view,
                                  np_diagram_scope scope, np_run *run, np_diagram **diagram);

/* Arcs are given to a DAG twice in the same order: first to count them, then to place them. */
nearpath_status np_arcs_start(np_problem *dag, uint32_t vertex_count, np_run *run);
nearpath_status np_arcs_make_room(np_problem *dag, np_run *run);

static inline void np_arcs_add(np_problem *dag, uint32_t tail, uint32_t head, uint32_t label) {
    if (dag->origin) {
        uint32_t place = dag->first[head + 1]++;
        dag->tail[place] = tail;
        dag->origin[place] = label;
    } else {
        dag->first[head + 1]++;
    }
}

/* A view of the network as a problem on the paths of its diagram, with the same lengths. */
typedef struct np_weighed {
    np_problem dag; /* no vertices if it is plain that no solution qualifies */
    uint32_t *labels;
} np_weighed;

/* Release it whatever the status. A view without criteria gives all solutions. */
nearpath_status np_diagram_weigh(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_weighed *weighed);
void np_weighed_release(np_weighed *weighed, np_run *run);

#endif
