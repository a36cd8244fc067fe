/* Shortest and longest paths through a problem. */
#include "graph/problem.h"

/* Where `narrow`, no sum outgrows 64 bits. Neither form has a branch, which random weights would
 * mispredict half of the time. */
typedef struct measuring {
    bool greatest, narrow;
} measuring;

#define SPECIALISED static inline __attribute__((always_inline))

/* The better of `best` and of `before` + the edge's weight. */
SPECIALISED np_length better(np_length best, np_length before, np_column weight, uint32_t edge,
                             measuring how) {
    if (how.narrow) {
        int64_t known = (int64_t)best;
        int64_t through = (int64_t)before + ((const int64_t *)weight.items)[edge];
        return (how.greatest ? through > known : through < known) ? through : known;
    }
    np_length through = before + np_column_get(weight, edge);
    np_length gap = through - best;
    np_length below = gap & (gap >> 127);
    return how.greatest ? through - below : best + below;
}

SPECIALISED np_length worst(measuring how) {
    np_length far = how.narrow ? INT64_MAX : NP_LENGTH_FAR;
    return how.greatest ? -far : far;
}

SPECIALISED void from_source(const np_problem *problem, np_column weight, measuring how,
                             np_length *distance) {
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    distance[0] = 0;
    for (uint32_t vertex = 1, edge = 0; vertex < problem->vertex_count; vertex++) {
        np_length best = worst(how);
        for (uint32_t end = first[vertex + 1]; edge < end; edge++) {
            best = better(best, distance[tail[edge]], weight, edge, how);
        }
        distance[vertex] = best;
    }
}

SPECIALISED void to_target(const np_problem *problem, np_column weight, measuring how,
                           np_length *distance) {
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    uint32_t last = problem->vertex_count - 1;
    for (uint32_t vertex = 0; vertex < last; vertex++) {
        distance[vertex] = worst(how);
    }
    distance[last] = 0;
    for (uint32_t vertex = last; vertex > 0; vertex--) {
        np_length rest = distance[vertex];
        for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
            distance[tail[edge]] = better(distance[tail[edge]], rest, weight, edge, how);
        }
    }
}

void np_problem_distances(const np_problem *problem, size_t criterion, np_direction direction,
                          bool greatest, np_length *distance) {
    np_column weight = problem->criteria[criterion].weight;
    bool narrow = !weight.wide && problem->criteria[criterion].longest < INT64_MAX;
    if (direction == NP_FROM_SOURCE) {
        !narrow    ? from_source(problem, weight, (measuring){greatest, false}, distance)
        : greatest ? from_source(problem, weight, (measuring){true, true}, distance)
                   : from_source(problem, weight, (measuring){false, true}, distance);
    } else {
        !narrow    ? to_target(problem, weight, (measuring){greatest, false}, distance)
        : greatest ? to_target(problem, weight, (measuring){true, true}, distance)
                   : to_target(problem, weight, (measuring){false, true}, distance);
    }
}
