/* Random cases whose weights differ vastly in size, with every path's length as a rational. */
#ifndef TESTS_RANGES_H
#define TESTS_RANGES_H

#include "support/cases.h"

enum { RANGES_WEIGHTS = 3, RANGES_PATHS = 40 };
#define RANGES_EPS 1e-6

/* A cost is a length, negated if the optimum is the longest path, so that less is always better. */
typedef struct range_path {
    uint32_t edges[CASE_MAX_VERTICES];
    size_t edge_count;
    mpq_t costs[RANGES_WEIGHTS];
    bool huge[RANGES_WEIGHTS]; /* it has an edge that stands for "impossible" */
    bool qualifies, listed;
} range_path;

typedef struct range_case {
    test_case shape;
    np_random random;
    bool longest[RANGES_WEIGHTS];
    nearpath_number weights[CASE_MAX_EDGES][RANGES_WEIGHTS];
    bool huge[CASE_MAX_EDGES][RANGES_WEIGHTS];
    range_path paths[RANGES_PATHS]; /* best first by criterion 0 */
    size_t count, qualifying;
    const range_path *best[RANGES_WEIGHTS], *worst[RANGES_WEIGHTS];
    bool inexact; /* some huge weights are; their true value is taken to be the stored one */
    bool ordinary_limits; /* each limit is the length of a path that is not huge */
    bool far_limit;       /* criterion 0 is limited on the side of its optimum */
    nearpath_graph *graph;
    nearpath_query *query, *unlimited;
} range_case;

/* False, with nothing to clear, if the graph has no path. */
bool ranges_draw(range_case *test, uint64_t seed);
void ranges_clear(range_case *test);
void ranges_fail(const range_case *test, const char *claim, int line);

void ranges_read_cost(const range_case *test, size_t criterion, const char *text, mpq_t cost);

/* Whether the text is the path's length: exactly, or to 30 digits if that is inexact. */
bool ranges_is_length(const range_case *test, const range_path *path, size_t criterion,
                      const char *text);

/* Whether the text is within 1e-9 of the path's first length. Ordinary weights are about 1. */
bool ranges_is_near(const range_case *test, const range_path *path, const char *text);

/* Fails unless the path is one of the case's, with the right lengths. */
range_path *ranges_find(range_case *test, const nearpath_path *path);

/* For two criteria: whether both optima are surely positive, the least ratio or gap that admits a
 * path to both sets, and the similarity at one. */
bool ranges_has_ratios(const range_case *test);
void ranges_entry(const range_case *test, const range_path *path, bool additive, mpq_t ratio);
double ranges_similarity(const range_case *test, const mpq_t ratio, bool additive);

#endif
