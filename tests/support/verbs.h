/* Every verb of the library behind one call, for tests that treat them all alike. */
#ifndef TESTS_VERBS_H
#define TESTS_VERBS_H

#include <nearpath.h>

typedef enum verb {
    VERB_COUNT,
    VERB_INFO,
    VERB_LIST,
    VERB_SAMPLE,
    VERB_EDGES,
    VERB_PROFILE,
    VERB_THRESHOLD,
    VERB_ROBUST,
    VERB_KINDS
} verb;

enum { VERB_DIGEST = 256 };

/* Whether the verb makes sense with so many criteria. */
bool verb_takes(verb which, size_t criteria);

/* Asks, frees the answer, and leaves a few of its figures in `digest`. Safe in any thread. */
nearpath_status verb_ask(verb which, const nearpath_query *query, char digest[VERB_DIGEST],
                         nearpath_error *error);

/* A grid of side * side vertices with seeded weights from 1 to `top`, and, if asked, masses. */
nearpath_status verb_grid(uint32_t side, size_t weight_count, uint64_t top, bool masses,
                          nearpath_graph **graph, nearpath_error *error);

/* A query that holds each weight within `gap` of its optimum. */
nearpath_status verb_query(const nearpath_graph *graph, size_t weight_count, const char *gap,
                           nearpath_query **query, nearpath_error *error);

#endif
