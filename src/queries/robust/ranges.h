/* Ranges of tolerances that are scanned one after another, each on a problem of its own.
 *
 * A weight that stands for "impossible" makes the widest tolerance vast. One scan would then step
 * over all the ordinary ones, and one unit might not resolve them. */
#ifndef NP_QUERIES_ROBUST_RANGES_H
#define NP_QUERIES_ROBUST_RANGES_H

#include "queries/robust/tolerance.h"

typedef struct np_range {
    mpq_t widest;  /* the last tolerance to scan */
    mpq_t end;     /* neither set grows between `widest` and this */
    mpq_t horizon; /* the problem is true up to this tolerance */
} np_range;

/* Starts as {0} but for the first three fields, and must not move. */
typedef struct np_ranges {
    const nearpath_query *query;
    bool additive;
    np_run *run;
    np_range *items; /* descending; the first holds every path, and has no horizon */
    size_t count, capacity;
    /* The range that is loaded. */
    size_t index;
    np_problem problem;
    np_summary summary;
    np_tolerance scale;
} np_ranges;

/* Finds the ranges, none if there is no path, and loads the last. Release them whatever the status.
 */
nearpath_status np_ranges_find(np_ranges *ranges);
nearpath_status np_ranges_load(np_ranges *ranges, size_t index);
void np_ranges_release(np_ranges *ranges);

#endif
