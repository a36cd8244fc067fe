/* Seeded random graphs, and a brute force that shares no code with the library. */
#ifndef TESTS_CASES_H
#define TESTS_CASES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <gmp.h>
#include <nearpath.h>

#include "base/random.h"

enum { CASE_MAX_VERTICES = 40, CASE_MAX_EDGES = 160, CASE_MAX_WEIGHTS = 4 };

typedef struct case_edge {
    uint32_t from, to; /* from < to */
    int64_t weights[CASE_MAX_WEIGHTS];
    int64_t mass_digits; /* the mass is mass_digits * 10^mass_exponent */
    int mass_exponent;
} case_edge;

/* Paths run from vertex 0 to the last one. Limits are inclusive; INT64_MIN or INT64_MAX is none. */
typedef struct test_case {
    uint64_t seed;
    uint32_t vertex_count, edge_count;
    size_t weight_count;
    case_edge edges[CASE_MAX_EDGES];
    int64_t min[CASE_MAX_WEIGHTS], max[CASE_MAX_WEIGHTS];
} test_case;

typedef struct case_shape {
    size_t weight_count;
    size_t most_paths;
    bool masses;  /* on some of the cases */
    bool windows; /* on some; otherwise a weight has one limit, upper or lower */
} case_shape;

/* A multigraph with weights of one of many kinds (ties, negative, clustered, up to 10^15), and
 * limits that often equal the length of a path. */
void case_random(test_case *test, uint64_t seed, case_shape shape);

/* Calls `visit` for every path, with its edge ids, lengths and mass. */
typedef struct case_path {
    const uint32_t *edges;
    size_t edge_count;
    const int64_t *lengths;
    mpq_srcptr mass;
    bool qualifies;
} case_path;
void case_each_path(const test_case *test, void (*visit)(void *context, const case_path *path),
                    void *context);

/* The mass of the qualifying paths. */
void case_count(const test_case *test, mpq_t count);

/* The case for the library, with the same edge and vertex ids, every criterion shortest. */
nearpath_graph *case_graph(const test_case *test);
nearpath_query *case_query(const test_case *test, const nearpath_graph *graph);

/* Reads a decimal in any form that the library prints. */
void parse_decimal(mpq_t value, const char *text);

/* Fails, naming the seed, unless the interval holds the count, is equal to it if it says exact, and
 * is within eps if it says converged. */
void assert_encloses(const nearpath_interval *interval, const mpq_t count, double eps,
                     uint64_t seed);

/* `cases` times the environment's NEARPATH_TEST_EFFORT (default 1), and at least 1. */
size_t test_effort(size_t cases);

#define assert_ok(call) assert_int_equal((call), NEARPATH_OK)

#endif
