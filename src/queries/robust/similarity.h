/* The similarity S = |X| |A1 and A2| / (|A1| |A2|) at a growing set of tolerances. */
#ifndef NP_QUERIES_ROBUST_SIMILARITY_H
#define NP_QUERIES_ROBUST_SIMILARITY_H

#include <math.h>

#include "base/attempt.h"
#include "queries/robust/meeting.h"

/* Of the similarity at a point that is not a contender for the best. */
#define NP_COARSE_EPS 0.25

/* Similarities that differ by less than this part may differ by rounding error alone. */
#define NP_SAME_SIMILARITY 1e-11

/* Of the listed breakpoints, the answer shows about this many for each point of the scan. */
enum { NP_SHOWN_PER_POINT = 4 };

/* The masses of A1, of A2 and of their intersection. */
enum { NP_FIRST_SET, NP_SECOND_SET, NP_BOTH_SETS, NP_SET_COUNT };

typedef struct np_point {
    mpq_t tolerance; /* a decimal */
    np_blurred_limit limits[2];
    np_interval sets[NP_SET_COUNT];
    np_bound lower, upper; /* on the similarity */
    bool listed;           /* the intersection is known path by path */
    bool counted;          /* it has had its turn to be counted */
    bool tightened;        /* it has been counted as finely as it will be */
    bool settled;          /* the similarity takes no new maximum before the next point */
} np_point;

/* Set the first four fields and zero the rest. */
typedef struct np_similarity {
    const np_tolerance *scale;
    const np_interval *total;
    np_run *run;
    double confidence; /* with which all the bounds are to hold at once */
    np_point *points;  /* ascending */
    size_t count, capacity;
    double each_confidence; /* of one count, as np_similarity_share_risk last set it */
    uint64_t attempts;      /* at counting, so far */
    bool sampled;           /* the planner has turned to sampling for an intersection */
} np_similarity;

void np_point_clear(np_point *point);
void np_similarity_release(np_similarity *curve);

/* Adds the breakpoints that the meeting has listed, and counts them coarsely. Of more than a scan
 * of so many points shows, it keeps an even selection and all that may be the best. */
nearpath_status np_similarity_add_listed(np_similarity *curve, const np_meeting *meeting,
                                         size_t points);

/* Adds points from there to the widest tolerance, about `points` of them and then half as many
 * where the similarity may be highest, or more while they are cheap. */
nearpath_status np_similarity_scan(np_similarity *curve, const np_meeting *meeting, size_t points);

/* Counts the best point, and its rivals while that is cheap, to within the run's eps. */
nearpath_status np_similarity_tighten(np_similarity *curve);

/* Lets the next `points` points that are counted share a third of the risk of sampling: one for
 * each of the three calls above. */
void np_similarity_share_risk(np_similarity *curve, size_t points);

/* The first point of the highest lower bound. There must be one. */
size_t np_similarity_best(const np_similarity *curve);

/* Finds or adds the point that stands for a tolerance, which it rounds. */
nearpath_status np_similarity_place(np_similarity *curve, mpq_t tolerance, size_t *index);

/* Sets the bounds on the similarity from those on the point's sets. */
void np_similarity_update(const np_similarity *curve, np_point *point);

/* The terms of one count, with its share of the risk and a seed of its own. */
np_attempt np_similarity_attempt(np_similarity *curve, double eps, double budget);

/* Counts one measurement's set at several points, sharing the work among them. */
nearpath_status np_similarity_count_set(np_similarity *curve, size_t set, const size_t *indices,
                                        size_t count, np_attempt attempt);

/* Narrows the similarity at a point to `eps`, with at most `budget` work for each set. */
nearpath_status np_similarity_count(np_similarity *curve, np_point *point, double eps,
                                    double budget);

/* What each measurement's own set may take of an eps. The intersection, which is far dearer to
 * count, has the rest. */
static inline double np_single_eps(double eps) { return expm1(log1p(eps) / 16); }

#endif
