#include "queries/robust/meeting.h"

#include <stdlib.h>

#include "base/attempt.h"
#include "engines/ranking/ranking.h"

enum { FEWEST_MEMBERS = 64, MOST_MEMBERS = 4096, MEMBER_EDGES = 1 << 18, MOST_ATTEMPTS = 256 };

typedef struct meeting_search {
    np_meeting *meeting;
    const np_tolerance *scale;
    np_run *run;
    np_member *found; /* by the attempt in hand; all `room` of them are initialised */
    size_t count, room;
    mpq_t crowded; /* a tolerance at which listing everything was too much */
} meeting_search;

static np_member *new_members(np_run *run, size_t count) {
    np_member *members = np_run_array(run, count, sizeof *members);
    for (size_t i = 0; members && i < count; i++) {
        mpq_init(members[i].tolerance);
    }
    return members;
}

static void free_members(np_run *run, np_member *members, size_t count) {
    for (size_t i = 0; members && i < count; i++) {
        mpq_clear(members[i].tolerance);
    }
    np_run_free(run, members);
}

static int compare_entry(const void *a, const void *b) {
    return mpq_cmp(((const np_member *)a)->tolerance, ((const np_member *)b)->tolerance);
}

void np_sort_members(np_member *members, size_t count) {
    qsort(members, count, sizeof *members, compare_entry);
}

/* Lists the intersection until there is no more room. */
static nearpath_status list_members(meeting_search *self, const mpq_t tolerance) {
    np_length slacks[2];
    np_tolerance_slacks(self->scale, tolerance, slacks);
    np_blurred_limit limits[2] = {{slacks[0], slacks[0]}, {slacks[1], slacks[1]}};
    np_problem view = np_tolerance_view(self->scale, limits);
    np_ranking *ranking = NULL;
    np_route route = {0};
    self->count = 0;
    nearpath_status status = np_ranking_new(&view, self->run, &ranking);
    while (!status && self->count < self->room &&
           !(status = ranking->next(ranking, self->run, &route)) && route.count > 0) {
        np_member *member = &self->found[self->count++];
        member->lengths[0] = np_route_length(&view, 0, route);
        member->lengths[1] = np_route_length(&view, 1, route);
        member->mass = np_route_mass(&view, route);
        np_tolerance_needed(self->scale, member->lengths, member->tolerance);
    }
    np_ranking_free(ranking, self->run);
    np_sort_members(self->found, self->count);
    return status;
}

static nearpath_status keep_members(meeting_search *self, const mpq_t tolerance) {
    np_meeting *meeting = self->meeting;
    np_member *members = new_members(self->run, self->count);
    if (!members) {
        return np_run_refused(self->run);
    }
    for (size_t i = 0; i < self->count; i++) {
        np_member blank = members[i];
        members[i] = self->found[i];
        self->found[i] = blank;
    }
    free_members(self->run, meeting->members, meeting->count);
    meeting->members = members;
    meeting->count = self->count;
    mpq_set(meeting->complete, tolerance);
    return NEARPATH_OK;
}

static nearpath_status attempt(meeting_search *self, const mpq_t tolerance) {
    np_attempt listing = np_attempt_within(self->run, NP_WORK_ROBUST_LISTING);
    nearpath_status status = NP_ATTEMPT(&listing, list_members(self, tolerance));
    if (self->count > 0 && mpq_cmp(self->found[0].tolerance, self->meeting->met) < 0) {
        mpq_set(self->meeting->met, self->found[0].tolerance);
    }
    if (!status && self->count < self->room) {
        return keep_members(self, tolerance);
    }
    mpq_set(self->crowded, status ? tolerance : self->found[self->count - 1].tolerance);
    return np_optional(self->run, status);
}

/* Closes in on a tolerance that admits a good many shared paths, but no more than there is room
 * for. A lower one is cheaper to try, so the split leans that way. */
static nearpath_status close_in(meeting_search *self) {
    np_meeting *meeting = self->meeting;
    double last_work = self->run->work + NP_WORK_ROBUST_LISTINGS;
    mpq_t tolerance;
    mpq_init(tolerance);
    nearpath_status status = attempt(self, self->scale->widest);
    if (!status && mpq_sgn(meeting->complete) < 0) {
        status = attempt(self, tolerance);
    }
    for (int i = 0; !status && i < MOST_ATTEMPTS && self->run->work < last_work; i++) {
        if (meeting->count >= self->room / 16 || mpq_sgn(meeting->complete) < 0 ||
            !np_tolerance_split(self->scale, meeting->complete, self->crowded, 1, 3, tolerance)) {
            break;
        }
        status = attempt(self, tolerance);
    }
    mpq_clear(tolerance);
    return status;
}

nearpath_status np_meeting_find(np_meeting *meeting, const np_tolerance *scale, np_run *run) {
    *meeting = (np_meeting){0};
    mpq_inits(meeting->complete, meeting->met, NULL);
    mpq_set_si(meeting->complete, -1, 1);
    mpq_set(meeting->met, scale->widest);
    size_t room = MEMBER_EDGES / scale->problem->depth + FEWEST_MEMBERS;
    meeting_search self = {.meeting = meeting, .scale = scale, .run = run};
    self.room = (room < MOST_MEMBERS ? room : MOST_MEMBERS) + 1;
    bool claimed = np_run_claim(run, self.room * np_tolerance_bytes(scale));
    self.found = claimed ? new_members(run, self.room) : NULL;
    if (!self.found) {
        return np_run_refused(run);
    }
    mpq_init(self.crowded);
    np_run_report(run, "finding where the sets meet", 0);
    nearpath_status status = close_in(&self);
    mpq_clear(self.crowded);
    free_members(run, self.found, self.room);
    return status;
}

void np_meeting_release(np_meeting *meeting, np_run *run) {
    free_members(run, meeting->members, meeting->count);
    mpq_clears(meeting->complete, meeting->met, NULL);
}
