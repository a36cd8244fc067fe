/* A tree of partial sums. It adds up a range without subtracting, so that a light range beside
 * heavy ones keeps its relative precision. */
#ifndef NP_ENGINES_EXACT_SUMS_H
#define NP_ENGINES_EXACT_SUMS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/random.h"
#include "number/wide.h"

/* A tree of `size` terms has 2 * size nodes. The caller puts the terms into the second half, with
 * mantissas in [1, 2) or as NP_WIDE_ZERO, and this fills in the first. Node 1 is the total. */
static inline void np_sums_build(np_wide *nodes, size_t size) {
    for (size_t node = size - 1; node > 0; node--) {
        nodes[node] = np_wide_add(nodes[2 * node], nodes[2 * node + 1]);
    }
}

/* Of the terms begin .. end - 1. */
static inline np_wide np_sums_range(const np_wide *nodes, size_t size, size_t begin, size_t end) {
    np_wide sum = NP_WIDE_ZERO;
    for (begin += size, end += size; begin < end; begin /= 2, end /= 2) {
        sum = begin % 2 ? np_wide_add(sum, nodes[begin++]) : sum;
        sum = end % 2 ? np_wide_add(sum, nodes[--end]) : sum;
    }
    return sum;
}

/* True with the probability part / whole, for a part that was added into the whole. */
static inline bool np_chance(np_wide part, np_wide whole, np_random *random) {
    return np_random_unit(random) * whole.mantissa <
           part.mantissa * np_power_of_two(part.exponent - whole.exponent);
}

/* A term, in proportion to its value. None is 0. */
static inline size_t np_sums_draw(const np_wide *nodes, size_t size, np_random *random) {
    size_t node = 1;
    while (node < size) {
        node = 2 * node + !np_chance(nodes[2 * node], nodes[node], random);
    }
    return node - size;
}

#endif
