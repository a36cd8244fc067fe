/* The generating function of the paths of a DAG. */
#ifndef NP_ENGINES_SPECTRAL_DAG_PATHS_H
#define NP_ENGINES_SPECTRAL_DAG_PATHS_H

#include "engines/spectral/dag/transform.h"

typedef struct np_dag_function {
    np_generating base;
    /* If set, the view keeps the problem's edges, and `pruned` lasts as long as the transform. */
    bool by_edge;
    np_problem light; /* the edges within the slack, where the others had to go */
    np_tilt tilt;     /* from the search for the saddle point, until it is pruned */
    np_pruned pruned;
    np_transform *transform;
    np_length period; /* of the first criterion */
} np_dag_function;

np_dag_function np_dag_function_of(const np_problem *problem, np_run *run);

#endif
