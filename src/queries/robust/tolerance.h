/* The one scale on which both measurements' sets grow.
 *
 * A tolerance t admits the paths no worse than the optimum by t * |optimum|, so that the ratio is
 * 1 + t, or, in the additive form, by t itself. Tolerances are exact rationals. */
#ifndef NP_QUERIES_ROBUST_TOLERANCE_H
#define NP_QUERIES_ROBUST_TOLERANCE_H

#include "graph/question.h"
#include "planning/curve.h"

typedef struct np_tolerance {
    const nearpath_query *query;
    const np_problem *problem; /* two criteria, and no limits */
    bool additive;
    /* For each unit of tolerance: the gap in the user's terms, and the length in the problem's. */
    mpq_t gaps_per_unit[2], lengths_per_unit[2];
    mpq_t widest;       /* admits every path, unless there is a horizon */
    mpq_srcptr horizon; /* NULL, or the tolerance up to which the problem's lengths are true */
    mpq_t blur;         /* the most by which rounded weights move the tolerance that a path needs */
} np_tolerance;

void np_tolerance_init(np_tolerance *scale, const nearpath_query *query, const np_problem *problem,
                       bool additive);
/* Fits the scale to the problem as it now stands. `widest` is NULL for one that admits every path.
 */
nearpath_status np_tolerance_set(np_tolerance *scale, const np_summary *summary, const mpq_t widest,
                                 nearpath_error *error);
void np_tolerance_clear(np_tolerance *scale);

/* Roughly the memory that a tolerance takes. */
size_t np_tolerance_bytes(const np_tolerance *scale);

/* The least tolerance that admits these two lengths, blur aside. */
void np_tolerance_needed(const np_tolerance *scale, const np_length lengths[2], mpq_t tolerance);

/* The lengths that a tolerance admits, blur aside. */
void np_tolerance_slacks(const np_tolerance *scale, const mpq_t tolerance, np_length slacks[2]);
void np_tolerance_limits(const np_tolerance *scale, const mpq_t tolerance,
                         np_blurred_limit limits[2]);

/* The least tolerance above `from` at which a slack grows; above `widest` if there is none. */
void np_tolerance_next(const np_tolerance *scale, const mpq_t from, mpq_t next);

/* A tolerance at which a slack grows, about `step` / `steps` of the way from low to high. False if
 * there is none strictly between them. */
bool np_tolerance_split(const np_tolerance *scale, const mpq_t low, const mpq_t high, size_t step,
                        size_t steps, mpq_t split);

/* Moves a tolerance outward by the blur and on to a decimal: itself if that is short enough, else
 * a short one that, going up, admits the same lengths. */
void np_tolerance_round(const np_tolerance *scale, mpq_t tolerance, np_rounding rounding);

/* The ratio or the gap of a rounded tolerance, from malloc; NULL if memory is short. */
char *np_tolerance_text(const np_tolerance *scale, const mpq_t tolerance);

/* The view of the problem within these slacks. */
np_problem np_tolerance_view(const np_tolerance *scale, const np_blurred_limit limits[2]);

#endif
