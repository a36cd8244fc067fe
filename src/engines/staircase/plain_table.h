/* The textbook table: the number of paths of each length to each vertex, in doubles. Where there
 * are few lengths, a sweep of it is cheaper than finding a tilt. */
#ifndef NP_ENGINES_STAIRCASE_PLAIN_TABLE_H
#define NP_ENGINES_STAIRCASE_PLAIN_TABLE_H

#include "engines/engine.h"

/* From the sizes alone. INFINITY if there are masses, which could underflow, or if the last
 * interval allows a count that could overflow. */
double np_plain_table_cost(const np_problem *problem, np_curve curve);

/* For a curve whose cost is finite. Leaves only rounding errors in the intervals; whether those are
 * within eps is for the caller to see. */
np_curve_engine np_plain_table;

#endif
