#include "precision/reorder.h"

#include <stdlib.h>
#include <string.h>

#include "base/costs.h"

/* A piece is sorted before its first path is given, so these bound that delay to about a second. */
enum { MOST_PATHS = 1 << 14, MOST_EDGES = 1 << 20 };

typedef struct held_path {
    np_enclosure length; /* negated if the optimum is the longest path */
    size_t start, bytes; /* of its edges in the buffer, and of its claim */
    uint32_t count;
} held_path;

typedef struct reordering {
    np_ranking base, *inner;
    const np_problem *problem;
    np_asked_criterion asked;
    np_route ahead; /* the inner ranking's last path, which belongs to the next piece */
    held_path *paths;
    uint32_t *edges;
    size_t count, given, path_room, edge_room;
} reordering;

static int compare_paths(const void *a, const void *b) {
    const held_path *first = a;
    const held_path *second = b;
    int order = mpq_cmp(first->length.low, second->length.low);
    return order ? order : (first->start > second->start) - (first->start < second->start);
}

static void drop_piece(reordering *self, np_run *run) {
    for (self->given = 0; self->count > 0; self->count--) {
        np_enclosure_clear(&self->paths[self->count - 1].length);
        np_run_unclaim(run, self->paths[self->count - 1].bytes);
    }
}

static nearpath_status hold(reordering *self, size_t start, np_run *run) {
    np_route route = self->ahead;
    if (!np_run_reserve(run, &self->paths, &self->path_room, self->count + 1, sizeof(held_path)) ||
        !np_run_reserve(run, &self->edges, &self->edge_room, start + route.count,
                        sizeof(uint32_t))) {
        return np_run_refused(run);
    }
    memcpy(self->edges + start, route.edges, route.count * sizeof(uint32_t));
    held_path *path = &self->paths[self->count++];
    *path = (held_path){.start = start, .count = route.count};
    np_enclosure_init(&path->length);
    np_route_enclose(self->problem, self->asked.weight, route, &path->length);
    if (self->asked.longest) {
        np_enclosure_negate(&path->length);
    }
    size_t bytes = 4 * (32 + sizeof(mp_limb_t) * mpz_size(mpq_numref(path->length.low)));
    path->bytes = np_run_claim(run, bytes) ? bytes : 0;
    return path->bytes ? np_run_spend(run, NP_COST_REJECTED_EDGE * route.count)
                       : np_run_refused(run);
}

/* Two paths whose stored lengths are over two margins apart are in their true order already. */
static nearpath_status take_piece(reordering *self, np_run *run) {
    const np_criterion *criterion = &self->problem->criteria[0];
    nearpath_status status = NEARPATH_OK;
    drop_piece(self, run);
    bool tied = self->ahead.count > 0;
    for (size_t start = 0; tied && start < MOST_EDGES && self->count < MOST_PATHS;) {
        np_length last = np_route_length(self->problem, 0, self->ahead);
        status = hold(self, start, run);
        start += self->ahead.count;
        status = status ? status : self->inner->next(self->inner, run, &self->ahead);
        tied = !status && self->ahead.count > 0 &&
               np_route_length(self->problem, 0, self->ahead) - last <=
                   2 * criterion->margin / criterion->unit;
    }
    if (self->count > 1) {
        qsort(self->paths, self->count, sizeof(held_path), compare_paths);
    }
    return status;
}

static nearpath_status next(np_ranking *ranking, np_run *run, np_route *route) {
    reordering *self = (reordering *)ranking;
    nearpath_status status = self->given < self->count ? NEARPATH_OK : take_piece(self, run);
    *route = (np_route){0};
    if (!status && self->count > 0) {
        const held_path *path = &self->paths[self->given++];
        *route = (np_route){self->edges + path->start, path->count};
    }
    return status;
}

static void release(np_ranking *ranking, np_run *run) {
    reordering *self = (reordering *)ranking;
    drop_piece(self, run);
    np_ranking_free(self->inner, run);
    np_run_free(run, self->paths);
    np_run_free(run, self->edges);
    np_run_free(run, self);
}

nearpath_status np_reorder_ties(const np_problem *problem, const np_asked_criterion *asked,
                                np_run *run, np_ranking **ranking) {
    reordering *self = np_run_array(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    *self = (reordering){.base = {.next = next, .release = release},
                         .inner = *ranking,
                         .problem = problem,
                         .asked = *asked};
    *ranking = &self->base;
    return self->inner->next(self->inner, run, &self->ahead);
}
