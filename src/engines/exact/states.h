/* A problem unfolded into states: a vertex with the lengths so far under all criteria. An edge
 * leads from each state of its tail to one state of its head, or nowhere if a limit is then out of
 * reach. The qualifying paths are just the paths from the one state of the source to that of the
 * target. */
#ifndef NP_ENGINES_EXACT_STATES_H
#define NP_ENGINES_EXACT_STATES_H

#include "engines/engine.h"
#include "engines/sweep/sweep.h"

#define NP_NO_STATE UINT32_MAX

typedef struct np_layer {
    void *lengths; /* of each state, by criterion, until the last edge out has been passed */
    /* For each edge in, for each state of its tail: the state here, or NP_NO_STATE. The user may
     * free them, and leave NULL. */
    uint32_t *links;
    void *values; /* the user's; an array of the run */
    size_t link_count;
    uint32_t size;
} np_layer;

typedef struct np_states {
    np_sweep_view view;
    np_run *run;
    np_layer *layers; /* by vertex */
    bool wide;
    double began; /* the run's work at the start */
    uint32_t *slots;
    void *found;
    size_t slot_capacity, found_capacity;
} np_states;

/* Close it whatever the status. */
nearpath_status np_states_open(const np_problem *problem, np_run *run, np_states *states);
void np_states_close(np_states *states);

/* Finds the states and links of a vertex, all before it having been entered. */
nearpath_status np_states_enter(np_states *states, uint32_t vertex);

/* The two ways behind np_exact_count and np_exact_sampler. States serve any criteria; tables serve
 * one, and can meet in the middle. */
np_count_engine np_count_by_states;
np_sampler_maker np_sampler_by_states;
np_sampler_maker np_sampler_by_halves;

#endif
