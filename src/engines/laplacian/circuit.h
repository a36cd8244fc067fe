/* A tilted graph as an electrical circuit. An edge has the conductance mass * e^(-rates.weights),
 * and the partition function of the trees is the determinant of the Laplacian. */
#ifndef NP_ENGINES_LAPLACIAN_CIRCUIT_H
#define NP_ENGINES_LAPLACIAN_CIRCUIT_H

#include "engines/laplacian/elimination.h"
#include "engines/laplacian/weights.h"
#include "engines/spectral/generating.h"

typedef struct np_circuit {
    const np_problem *problem;
    np_run *run;
    size_t criterion_count; /* 0 if weights play no part */
    np_tree_weights weights[NP_MAX_CRITERIA];
    uint32_t *tail;   /* of an arborescence's edges, with its strong components detached */
    np_merges merges; /* of the first criterion */
    bool empty;       /* it is known that there is no tree */
    size_t lanes;     /* of the eliminations to come */

    /* These belong to the last call of np_circuit_tilt. */
    double rates[NP_MAX_CRITERIA];
    np_wide *conductances;
    bool *kept;
    np_fronts plan; /* for the kept edges */
    double dropped; /* the others would multiply Z by e^dropped at most */
} np_circuit;

/* Takes the first `criterion_count` criteria. `lanes` is that of the eliminations to come, 0 for
 * real ones. The problem outlives the circuit, and its slacks may fall but not rise. Release the
 * circuit whatever the status. */
nearpath_status np_circuit_make(const np_problem *problem, size_t criterion_count, size_t lanes,
                                np_run *run, np_circuit *circuit);
void np_circuit_release(np_circuit *circuit);

/* Sets the conductances, and plans an elimination that leaves out at most about `budget` of Z. */
nearpath_status np_circuit_tilt(np_circuit *circuit, const double *rates, double budget);

/* Z over the kept edges at each of `count` vectors of rates, which follow each other. Gives up if
 * some are too steep. */
nearpath_status np_circuit_determinants(const np_circuit *circuit, const double *rates,
                                        size_t count, np_wide *determinants);

/* Bounds the relative error of the product of a tree's conductances. Over 0.01 is too steep. */
double np_circuit_error(const np_circuit *circuit, const double *rates);

/* The partition function about the anchors, from a determinant at these rates. The probability P
 * of a tree is the product of its conductances over that determinant. `chernoff` and `lost` hold
 * at the circuit's own rates only. */
np_partition np_circuit_partition(const np_circuit *circuit, const double *rates,
                                  np_wide determinant);

/* As np_tilt_choose and np_rates_choose. Both leave the circuit tilted somehow. */
nearpath_status np_circuit_saddle_point(np_circuit *circuit, np_moments *moments);
nearpath_status np_circuit_rates(np_circuit *circuit, double *rates);

#endif
