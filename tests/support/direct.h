/* A case as a Problem, for tests that call an engine directly. */
#ifndef TESTS_DIRECT_H
#define TESTS_DIRECT_H

#include "engines/engine.h"
#include "graph/question.h"
#include "support/cases.h"

typedef struct direct {
    nearpath_graph *graph;
    nearpath_query *query;
    np_run run;
    np_problem problem;
    np_interval interval;
} direct;

/* False if the problem has no path, or an empty range, and so is for no engine. Close it anyway. */
bool direct_open(direct *state, const test_case *test);

/* Fails if the run still holds memory. */
void direct_close(direct *state);

/* Runs the engine on a fresh interval. Fails unless the status says truly whether it converged. */
bool direct_count(direct *state, np_count_engine *engine);

/* The sign of bound * factor - value. */
int compare_bound(np_bound bound, double factor, const mpq_t value);

bool direct_holds(const direct *state, const mpq_t count);

#endif
