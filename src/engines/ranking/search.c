/* Best-first search for the paths that meet floors or several limits.
 *
 * Paths grow backward from the target, in the order of a lower bound on the best way to complete
 * them. Even the first path is NP-hard to find, so the bounds start cheap, and are rebuilt with
 * more room whenever the search has wasted about as much work as that will take. */
#include "base/attempt.h"
#include "engines/ranking/lagrangian.h"
#include "engines/ranking/queue.h"
#include "engines/ranking/ranking.h"
#include "engines/ranking/reach.h"

#include <math.h>

/* The end of a path, from `edge` to the target. Suffix 0 is the empty one. */
typedef struct suffix {
    size_t parent;
    uint32_t edge, size;
} suffix;

typedef struct search {
    np_ranking base;
    const np_problem *problem;
    np_reach reaches[2 * NP_MAX_CRITERIA];
    size_t reach_count, room;
    np_lagrangian multipliers;
    double wasted; /* steps since the last rebuild that are on no listed path, by their cost */
    bool has_multipliers;
    bool settled;                  /* the bounds will get no better */
    np_length *shortest, *longest; /* from the source, by criterion 0 */
    suffix *suffixes;
    size_t suffix_count, suffix_capacity;
    np_queue queue; /* a candidate's `place` is the edge that it puts before its parent */
    /* The suffix in hand has `size` edges. For each size up to that: the suffix, its lengths and,
     * counted from the end of `edges`, its first edge. */
    uint32_t size;
    size_t *trail;
    np_length *lengths;
    uint32_t *edges;
} search;

static np_length *lengths_at(const search *self, uint32_t size) {
    return self->lengths + (size_t)size * self->problem->criterion_count;
}

/* Takes up another suffix, working only on the part that it does not share with the one in hand. */
static void move_to(search *self, size_t index) {
    const np_problem *problem = self->problem;
    uint32_t size = self->suffixes[index].size;
    uint32_t shared = size;
    for (; shared > self->size || self->trail[shared] != index; shared--) {
        self->trail[shared] = index;
        self->edges[problem->depth - shared] = self->suffixes[index].edge;
        index = self->suffixes[index].parent;
    }
    for (; shared < size; shared++) {
        uint32_t edge = self->edges[problem->depth - shared - 1];
        for (size_t c = 0; c < problem->criterion_count; c++) {
            lengths_at(self, shared + 1)[c] =
                lengths_at(self, shared)[c] + np_problem_weight(problem, c, edge);
        }
    }
    self->size = size;
}

/* A lower bound on the qualifying paths that end with `edge` and the suffix in hand. At the source
 * the tables are exact, so for a whole path it is its length if it qualifies, and far otherwise. */
static np_length bound_through(const search *self, uint32_t edge) {
    const np_problem *problem = self->problem;
    const np_length *lengths = lengths_at(self, self->size);
    uint32_t tail = problem->tail[edge];
    np_length rest[NP_MAX_CRITERIA] = {0};
    for (size_t c = 0; c < problem->criterion_count; c++) {
        rest[c] = lengths[c] + np_problem_weight(problem, c, edge);
    }
    np_length before = self->shortest[tail];
    if (self->multipliers.cheapest) {
        before =
            np_length_max(before, np_lagrangian_bound(&self->multipliers, problem, tail, rest));
    }
    for (size_t i = 0; i < self->reach_count && before < NP_LENGTH_FAR; i++) {
        const np_reach *reach = &self->reaches[i];
        before =
            np_length_max(before, np_reach_bound(reach, problem, tail, rest[reach->criterion]));
    }
    return before + rest[0];
}

/* How far the length still wanted is from the middle of its range, where paths are densest. */
static double eccentricity(const search *self, np_candidate candidate) {
    uint32_t tail = self->problem->tail[candidate.place];
    np_length wanted = candidate.length - lengths_at(self, self->size)[0] -
                       np_problem_weight(self->problem, 0, candidate.place);
    return fabs(np_length_to_double(2 * wanted - self->shortest[tail] - self->longest[tail])) /
           np_length_to_double(self->longest[tail] - self->shortest[tail] + 1);
}

/* Queues the ways to extend the suffix in hand, but for the best, which is left in `*best`. */
static nearpath_status expand(search *self, uint32_t v, np_run *run, np_candidate *best) {
    const np_problem *problem = self->problem;
    best->length = NP_LENGTH_FAR;
    for (uint32_t e = problem->first[v]; e < problem->first[v + 1]; e++) {
        np_candidate other = {bound_through(self, e), self->trail[self->size], e, 0};
        if (other.length > problem->criteria[0].slack) {
            continue;
        }
        if (other.length < best->length ||
            (other.length == best->length &&
             eccentricity(self, other) < eccentricity(self, *best))) {
            np_candidate beaten = *best;
            *best = other;
            other = beaten;
        }
        if (other.length < NP_LENGTH_FAR && !np_queue_push(&self->queue, run, other)) {
            return np_run_refused(run);
        }
    }
    uint32_t degree = problem->first[v + 1] - problem->first[v];
    self->wasted += (degree + 1.0) / 3;
    return np_run_spend(run, 100 + 40.0 * degree * (double)(self->reach_count + 1));
}

/* Follows the best edges for as long as nothing in the queue is better. Sets the route if that
 * leads to the source. */
static nearpath_status dive(search *self, np_candidate best, np_run *run, np_route *route) {
    const np_problem *problem = self->problem;
    while (best.length <= problem->criteria[0].slack) {
        if (self->queue.count > 0 && best.length > self->queue.items[0].length) {
            return np_queue_push(&self->queue, run, best) ? NEARPATH_OK : np_run_refused(run);
        }
        if (!np_run_reserve(run, &self->suffixes, &self->suffix_capacity, self->suffix_count + 1,
                            sizeof(suffix))) {
            return np_run_refused(run);
        }
        self->suffixes[self->suffix_count] = (suffix){best.parent, best.place, self->size + 1};
        move_to(self, self->suffix_count++);
        if (problem->tail[best.place] == 0) {
            *route = (np_route){self->edges + problem->depth - self->size, self->size};
            self->wasted = fmax(0, self->wasted - self->size);
            break;
        }
        nearpath_status status = expand(self, problem->tail[best.place], run, &best);
        if (status) {
            return status;
        }
    }
    return NEARPATH_OK;
}

/* The old tables stay true, so a lack of memory for better ones is no failure. */
static nearpath_status improve_bounds(search *self, np_run *run) {
    self->wasted = 0;
    if (!self->has_multipliers && self->problem->criterion_count > 1) {
        self->has_multipliers = true;
        nearpath_status status = np_lagrangian_find(&self->multipliers, self->problem, run);
        return status == NEARPATH_MEMORY_LIMIT ? np_optional(run, status) : status;
    }
    self->room *= 4;
    self->settled = true;
    for (size_t i = 0; i < self->reach_count; i++) {
        np_reach *reach = &self->reaches[i];
        if (reach->exact) {
            continue;
        }
        np_reach better = {.criterion = reach->criterion, .is_floor = reach->is_floor};
        nearpath_status status = np_reach_build(&better, self->problem, self->room, run);
        np_reach_release(status ? &better : reach, run);
        if (status) {
            self->settled = true;
            return status == NEARPATH_MEMORY_LIMIT ? np_optional(run, status) : status;
        }
        *reach = better;
        self->settled = self->settled && reach->exact;
    }
    return NEARPATH_OK;
}

static nearpath_status next(np_ranking *ranking, np_run *run, np_route *route) {
    search *self = (search *)ranking;
    nearpath_status status = NEARPATH_OK;
    *route = (np_route){0};
    while (!status && route->count == 0 && self->queue.count > 0) {
        if (!self->settled && self->wasted > (double)self->room / 2) {
            status = improve_bounds(self, run);
            continue;
        }
        np_candidate best = np_queue_pop(&self->queue);
        move_to(self, best.parent);
        /* The tables may have been rebuilt since it was queued. */
        best.length = np_length_max(best.length, bound_through(self, best.place));
        status = np_run_spend(run, 200 + 2.0 * self->size);
        if (!status) {
            status = dive(self, best, run, route);
        }
    }
    return status;
}

static void release(np_ranking *ranking, np_run *run) {
    search *self = (search *)ranking;
    for (size_t i = 0; i < self->reach_count; i++) {
        np_reach_release(&self->reaches[i], run);
    }
    void *arrays[] = {self->shortest,
                      self->longest,
                      self->suffixes,
                      self->queue.items,
                      self->trail,
                      self->lengths,
                      self->edges,
                      self->multipliers.cheapest,
                      self};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        np_run_free(run, arrays[i]);
    }
}

static nearpath_status add_reach(search *self, size_t criterion, bool is_floor, np_run *run) {
    np_reach *reach = &self->reaches[self->reach_count++];
    *reach = (np_reach){.criterion = criterion, .is_floor = is_floor};
    return np_reach_build(reach, self->problem, self->room, run);
}

static nearpath_status start(search *self, np_run *run) {
    const np_problem *problem = self->problem;
    np_problem_distances(problem, 0, NP_FROM_SOURCE, false, self->shortest);
    np_problem_distances(problem, 0, NP_FROM_SOURCE, true, self->longest);
    self->suffixes[self->suffix_count++] = (suffix){0};
    self->room = problem->vertex_count;
    nearpath_status status = NEARPATH_OK;
    for (size_t c = 0; !status && c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        if (criterion->floor > 0) {
            status = add_reach(self, c, true, run);
        }
        if (!status && c > 0 && criterion->slack < criterion->longest) {
            status = add_reach(self, c, false, run);
        }
    }
    np_candidate best = {.length = NP_LENGTH_FAR};
    if (!status) {
        status = expand(self, problem->vertex_count - 1, run, &best);
    }
    if (!status && best.length < NP_LENGTH_FAR && !np_queue_push(&self->queue, run, best)) {
        status = np_run_refused(run);
    }
    return status;
}

nearpath_status np_rank_by_search(const np_problem *problem, np_run *run, np_ranking **ranking) {
    search *self = np_run_zeroed(run, 1, sizeof *self);
    *ranking = (np_ranking *)self;
    if (!self) {
        return np_run_refused(run);
    }
    size_t sizes = (size_t)problem->depth + 1;
    self->base = (np_ranking){next, release};
    self->problem = problem;
    self->shortest = np_run_array(run, problem->vertex_count, sizeof *self->shortest);
    self->longest = np_run_array(run, problem->vertex_count, sizeof *self->longest);
    self->trail = np_run_zeroed(run, sizes, sizeof *self->trail);
    self->lengths = np_run_zeroed(run, sizes, problem->criterion_count * sizeof *self->lengths);
    self->edges = np_run_array(run, sizes, sizeof *self->edges);
    if (!self->shortest || !self->longest || !self->trail || !self->lengths || !self->edges ||
        !np_run_reserve(run, &self->suffixes, &self->suffix_capacity, 1, sizeof(suffix))) {
        return np_run_refused(run);
    }
    return start(self, run);
}
