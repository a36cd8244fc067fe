#include "graph/ring.h"

enum { STRETCH = 64, LEAST_VERTICES = 2048 };

np_ring np_ring_of(const np_problem *problem) {
    uint32_t count = problem->vertex_count;
    np_ring whole = {UINT32_MAX, count};
    if (count < LEAST_VERTICES) {
        return whole;
    }
    uint32_t size = STRETCH;
    for (uint32_t begin = 0; begin < count && size < count; begin += STRETCH) {
        uint32_t end = count - begin < STRETCH ? count : begin + STRETCH;
        /* A sum of flags vectorises on every processor, and a minimum does not. */
        for (uint32_t far = 1; far && size < end;) {
            int32_t oldest = (int32_t)(end - size);
            far = 0;
            for (size_t edge = problem->first[begin]; edge < problem->first[end]; edge++) {
                far |= (int32_t)problem->tail[edge] < oldest;
            }
            size <<= far;
        }
    }
    return size < count ? (np_ring){size - 1, size} : whole;
}
