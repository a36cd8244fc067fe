#include "graph/route.h"

#include <math.h>

np_length np_route_length(const np_problem *problem, size_t criterion, np_route route) {
    np_column weight = problem->criteria[criterion].weight;
    np_length length = -problem->criteria[criterion].base;
    for (uint32_t i = 0; i < route.count; i++) {
        length += np_column_get(weight, route.edges[i]);
    }
    return length;
}

np_bound np_route_mass(const np_problem *problem, np_route route) {
    double mantissa = 1;
    int64_t exponent = 0;
    for (uint32_t i = 0; problem->mass && i < route.count; i++) {
        mantissa *= problem->mass[route.edges[i]];
        /* Within these limits no mass can take the next product out of the normal range. */
        if (mantissa < 0x1p-20 || mantissa > 0x1p20) {
            int shift = 0;
            mantissa = frexp(mantissa, &shift);
            exponent += shift;
        }
    }
    return np_bound_make(mantissa, exponent);
}
