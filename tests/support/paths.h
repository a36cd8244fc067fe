/* For tests of the queries that return paths: graphs from text, and a case's paths in a table. */
#ifndef TESTS_PATHS_H
#define TESTS_PATHS_H

#include "support/cases.h"

/* Edges "from to weight..." separated by semicolons. A weight that ends in ~ is inexact. */
nearpath_graph *paths_graph(size_t weight_count, const char *edges);

/* A chain of `links` equal sets of parallel edges, given as "weight...;weight...". */
nearpath_graph *paths_chain(size_t weight_count, size_t links, const char *choices);

/* A query on the graph's first weights, all shortest, with one limit on each or none (NULL). */
nearpath_query *paths_query(const nearpath_graph *graph, size_t weight_count, nearpath_limit kind,
                            const char *limit);

/* A `side` x `side` lattice with edges right and down, and random weights from 1 to `top`. */
nearpath_graph *paths_grid(size_t weight_count, uint32_t side, uint64_t top);

/* The case's query with a random sense for each criterion. */
nearpath_query *paths_case_query(const test_case *test, const nearpath_graph *graph, bool *longest);

typedef struct known_path {
    uint64_t key; /* a hash of its edges */
    uint8_t edges[CASE_MAX_VERTICES];
    size_t edge_count;
    int64_t lengths[CASE_MAX_WEIGHTS];
    mpq_t mass;
    size_t seen; /* for the test's own use */
} known_path;

/* The qualifying paths, by brute force. */
typedef struct path_table {
    const test_case *test;
    known_path *paths;
    size_t count;
    mpq_t mass;
} path_table;

void path_table_fill(path_table *table, const test_case *test);
void path_table_clear(path_table *table);

/* Fails unless the path is in the table, with the right vertices and lengths. */
known_path *path_table_find(const path_table *table, const nearpath_path *path);

/* The path's part of the table's mass. */
double path_table_share(const path_table *table, const known_path *path);

/* The sign of the decimal minus the integer. */
int compare_decimal(const char *text, int64_t value);

#endif
