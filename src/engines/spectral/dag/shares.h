/* Certified shares of the edges of a DAG. docs/edge-shares.md has the proof. */
#ifndef NP_ENGINES_SPECTRAL_DAG_SHARES_H
#define NP_ENGINES_SPECTRAL_DAG_SHARES_H

#include "graph/problem.h"

/* For a problem with one criterion, whose floor plays no part: bounds on each edge's share of the
 * qualifying mass, and an estimate between them. They are nearly always within 1.6 eps of each
 * other, which the caller checks. The arrays are of no use unless the status is NEARPATH_OK. */
nearpath_status np_spectral_shares(const np_problem *problem, np_run *run, double *estimate,
                                   double *lower, double *upper);

#endif
