/* The first paths that both sets share. Where the sets first meet their intersection is too small a
 * part of either to count by sampling or by frequencies, and small enough to list. */
#ifndef NP_QUERIES_ROBUST_MEETING_H
#define NP_QUERIES_ROBUST_MEETING_H

#include "queries/robust/tolerance.h"

typedef struct np_member {
    np_length lengths[2];
    np_bound mass;   /* as np_route_mass gives it */
    mpq_t tolerance; /* the least that admits it to both sets, blur aside */
} np_member;

/* By tolerance. */
void np_sort_members(np_member *members, size_t count);

typedef struct np_meeting {
    /* Every path that both sets hold at the tolerance `complete`, in the order of their entry. */
    np_member *members;
    size_t count;
    mpq_t complete; /* below 0 if nothing is known */
    mpq_t met;      /* the least tolerance at which a shared path was seen, or the widest */
} np_meeting;

/* Lists as far as a bounded effort goes. Release the meeting whatever the status; it is true
 * whenever work stops. */
nearpath_status np_meeting_find(np_meeting *meeting, const np_tolerance *scale, np_run *run);
void np_meeting_release(np_meeting *meeting, np_run *run);

/* Whether the members are all that the widest tolerance admits. */
static inline bool np_meeting_is_whole(const np_meeting *meeting, const np_tolerance *scale) {
    return mpq_cmp(meeting->complete, scale->widest) >= 0;
}

#endif
