/* Masses as wide numbers. */
#ifndef NP_GRAPH_WIDE_MASS_H
#define NP_GRAPH_WIDE_MASS_H

#include "graph/problem.h"
#include "number/wide.h"

/* With a mantissa in [1, 2), and within two roundings of the exact mass. */
static inline np_wide np_wide_mass(const np_problem *problem, uint32_t edge) {
    return problem->mass ? np_wide_normal((np_wide){problem->mass[edge], 0}) : (np_wide){1, 0};
}

/* number / 2^exponent, for a number that is not far above that power. */
static inline double np_wide_in_units(np_wide number, int64_t exponent) {
    return number.mantissa * np_power_of_two(number.exponent - exponent);
}

#endif
