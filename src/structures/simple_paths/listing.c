/* Lawler's partition, as in Yen's algorithm: a class holds the paths that start with a given
 * prefix. Once its best path is out, the rest of it splits into one class for each deviation from
 * that path. The best path of a class is nearly always its prefix followed by the tree of shortest
 * paths, which costs no search. Only if that repeats a vertex, and only once the class has come to
 * the front of the queue, is a shortest path sought that avoids the prefix.
 *
 * A path is stored as its sidetracks, the arcs outside the tree, and shares the earlier ones with
 * its parent. The queue holds only the next deviation of each path. */
#include "structures/simple_paths/listing.h"

#include "base/attempt.h"
#include "base/error.h"
#include "engines/ranking/queue.h"
#include "structures/simple_paths/costs.h"

#define NO_SIDETRACK SIZE_MAX

/* A candidate is the deviation of the record `parent` by the arc `index` after `place` arcs. This
 * flag in `place` marks one that has been in the queue before. If `index` is NP_NOWHERE, the
 * candidate is the record itself. */
#define POSTPONED 0x80000000U

/* A search is not postponed before it has settled this many nodes. */
enum { LEAST_SETTLED = 64 };

typedef struct sidetrack {
    size_t before;
    uint32_t arc, place;
} sidetrack;

/* The best walk of a class. It repeats a vertex only to reach a via vertex. */
typedef struct record {
    np_length excess;
    size_t last;    /* sidetrack */
    uint32_t fixed; /* the arcs of the class's prefix */
} record;

typedef struct label {
    np_length excess;
    uint64_t search; /* the label is valid during this one */
    uint32_t arc, before;
} label;

typedef struct listing {
    np_ranking base;
    np_corridor corridor;
    np_queue queue, frontier;
    record *records;
    sidetrack *sidetracks;
    size_t record_count, record_capacity, sidetrack_count, sidetrack_capacity;
    /* The walk at hand, of which the first `simple` arcs repeat no vertex. */
    uint32_t *arcs, *edges, count, simple;
    uint32_t *entered; /* by vertex: the number of those arcs up to it, or 0 */
    label *labels;
    uint64_t searches;
    double work;
} listing;

static uint32_t node_after(const listing *self, uint32_t count) {
    return count > 0 ? self->corridor.head[self->arcs[count - 1]] : 0;
}

static void cut_walk(listing *self, uint32_t count) {
    for (; self->simple > count; self->simple--) {
        self->entered[np_corridor_vertex_after(&self->corridor, self->arcs[self->simple - 1])] = 0;
    }
    self->count = count;
}

static inline void append(listing *self, uint32_t arc) {
    uint32_t *entered = &self->entered[np_corridor_vertex_after(&self->corridor, arc)];
    if (self->simple == self->count && *entered == 0) {
        *entered = ++self->simple;
    }
    self->arcs[self->count++] = arc;
}

/* Follows the tree until the walk has `count` arcs, or ends at the target. */
static void follow_tree(listing *self, uint32_t count) {
    const np_corridor *corridor = &self->corridor;
    for (uint32_t node = node_after(self, self->count);
         self->count < count && node != corridor->target;) {
        append(self, corridor->first[node]);
        node = corridor->head[corridor->first[node]];
    }
}

static void load_walk(listing *self, size_t last) {
    uint32_t *places = self->edges; /* free until a path is handed out */
    uint32_t count = 0;
    cut_walk(self, 0);
    for (size_t i = last; i != NO_SIDETRACK; i = self->sidetracks[i].before) {
        places[count++] = self->sidetracks[i].place;
        self->arcs[self->sidetracks[i].place] = self->sidetracks[i].arc;
    }
    while (count-- > 0) {
        follow_tree(self, places[count]);
        append(self, self->arcs[self->count]);
    }
    follow_tree(self, UINT32_MAX);
    self->work += NP_COST_SCAN_ARC * self->count;
}

static np_length excess_of(const listing *self, size_t criterion, uint32_t count) {
    np_length sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        sum += self->corridor.excess[criterion].of[self->arcs[i]];
    }
    return sum;
}

/* Whether the other criteria allow a deviation, given their sums before it. */
static bool others_allow(const np_corridor *corridor, const np_length *sums, uint32_t arc) {
    for (size_t c = 1; c < corridor->problem.criterion_count; c++) {
        const np_excess *excess = &corridor->excess[c];
        if (excess->cuts && sums[c] + excess->of[arc] > excess->slack) {
            return false;
        }
    }
    return true;
}

/* Queues the first deviation of the walk at hand that comes after `done`, in the order of excess,
 * place and arc. No path of a class beats the class's record. */
static bool queue_deviation(listing *self, size_t parent, np_candidate done, np_run *run) {
    const np_corridor *corridor = &self->corridor;
    const np_length *excess = corridor->excess[0].of;
    const record *own = &self->records[parent];
    np_candidate best = {corridor->excess[0].slack + 1, parent, 0, NP_NOWHERE};
    np_length sums[NP_MAX_CRITERIA];
    for (size_t c = 0; c < corridor->problem.criterion_count; c++) {
        sums[c] = excess_of(self, c, own->fixed);
    }
    for (uint32_t place = own->fixed; place < self->count && place <= self->simple; place++) {
        uint32_t node = node_after(self, place);
        for (uint32_t arc = corridor->first[node];
             arc < corridor->first[node + 1] && sums[0] + excess[arc] < best.length; arc++) {
            np_length length = sums[0] + excess[arc];
            bool later = length > done.length ||
                         (length == done.length &&
                          (place > done.place || (place == done.place && arc > done.index)));
            if (later && arc != self->arcs[place] &&
                self->entered[np_corridor_vertex_after(corridor, arc)] - 1 >= place &&
                others_allow(corridor, sums, arc)) {
                best = (np_candidate){length, parent, place, arc};
            }
        }
        for (size_t c = 0; c < corridor->problem.criterion_count; c++) {
            sums[c] += corridor->excess[c].of[self->arcs[place]];
        }
    }
    self->work += 2 * NP_COST_SCAN_ARC * self->count;
    best.length = np_length_max(best.length, own->excess);
    return best.index == NP_NOWHERE || np_queue_push(&self->queue, run, best);
}

/* Records the walk at hand, which deviates after `place` arcs from the one with sidetrack `last`.
 */
static bool record_walk(listing *self, size_t last, uint32_t place, np_length excess, np_run *run) {
    while (last != NO_SIDETRACK && self->sidetracks[last].place >= place) {
        last = self->sidetracks[last].before;
    }
    for (uint32_t i = place; i < self->count; i++) {
        if (self->arcs[i] == self->corridor.first[node_after(self, i)]) {
            continue;
        }
        if (!np_run_reserve(run, &self->sidetracks, &self->sidetrack_capacity,
                            self->sidetrack_count + 1, sizeof *self->sidetracks)) {
            return false;
        }
        self->sidetracks[self->sidetrack_count] = (sidetrack){last, self->arcs[i], i};
        last = self->sidetrack_count++;
    }
    if (!np_run_reserve(run, &self->records, &self->record_capacity, self->record_count + 1,
                        sizeof *self->records)) {
        return false;
    }
    self->records[self->record_count++] = (record){excess, last, place + 1};
    return true;
}

static bool relax(listing *self, uint32_t node, size_t *pushed, np_run *run) {
    const np_corridor *corridor = &self->corridor;
    bool room = true;
    for (uint32_t arc = corridor->first[node]; room && arc < corridor->first[node + 1]; arc++) {
        np_length excess = self->labels[node].excess + corridor->excess[0].of[arc];
        uint32_t next = corridor->head[arc];
        label *known = &self->labels[next];
        if (excess > corridor->excess[0].slack) {
            break;
        }
        if (!self->entered[corridor->vertex[next]] &&
            (known->search != self->searches || excess < known->excess)) {
            *known = (label){excess, self->searches, arc, node};
            room = np_queue_push(&self->frontier, run, (np_candidate){excess, ++*pushed, next, 0});
        }
        self->work += NP_COST_HEAP_NODE / 2;
    }
    return room;
}

static void append_labels(listing *self, uint32_t start) {
    uint32_t count = 0;
    for (uint32_t node = self->corridor.target; node != start; node = self->labels[node].before) {
        self->edges[count++] = self->labels[node].arc;
    }
    while (count > 0) {
        append(self, self->edges[--count]);
    }
}

/* Dijkstra's search from the end of the walk at hand, around its vertices. Excesses make it A*. It
 * completes the walk, or, beyond the horizon, leaves it and gives only a lower bound in `excess`.
 * That is NP_LENGTH_FAR if the target is cut off. */
static bool complete_walk(listing *self, np_length horizon, np_run *run, np_length *excess) {
    uint32_t start = node_after(self, self->count);
    size_t pushed = 0;
    self->labels[start] = (label){excess_of(self, 0, self->count), ++self->searches, 0, 0};
    self->frontier.count = 0;
    bool room = relax(self, start, &pushed, run);
    for (size_t settled = 0; room && self->frontier.count > 0; settled++) {
        np_candidate nearest = np_queue_pop(&self->frontier);
        *excess = nearest.length;
        if (nearest.length > self->labels[nearest.place].excess) {
            continue;
        }
        if (nearest.place == self->corridor.target) {
            append_labels(self, start);
            return true;
        }
        if (nearest.length > horizon && settled >= LEAST_SETTLED) {
            return true;
        }
        room = relax(self, nearest.place, &pushed, run);
    }
    *excess = NP_LENGTH_FAR;
    return room;
}

/* Finds the best walk of a deviation's class. It is `ready` if it is as good as the deviation
 * promised, and is then the last record and the walk at hand. Otherwise it goes back to the queue.
 */
static bool open_deviation(listing *self, np_candidate deviation, np_run *run, bool *ready) {
    size_t last = self->records[deviation.parent].last;
    uint32_t place = deviation.place & ~POSTPONED;
    load_walk(self, last);
    np_candidate done = deviation;
    done.length = excess_of(self, 0, place) + self->corridor.excess[0].of[deviation.index];
    if (place == deviation.place && !queue_deviation(self, deviation.parent, done, run)) {
        return false;
    }
    cut_walk(self, place);
    append(self, deviation.index);
    follow_tree(self, UINT32_MAX);
    np_length excess = done.length;
    if (self->simple < self->count) {
        cut_walk(self, place + 1);
        if (!complete_walk(self, deviation.length + deviation.length / 8, run, &excess)) {
            return false;
        }
    }
    np_candidate again = {excess, deviation.parent, place | POSTPONED, deviation.index};
    if (node_after(self, self->count) == self->corridor.target) {
        if (!record_walk(self, last, place, excess, run)) {
            return false;
        }
        *ready = excess <= deviation.length;
        again = (np_candidate){excess, self->record_count - 1, 0, NP_NOWHERE};
    }
    return *ready || excess == NP_LENGTH_FAR || np_queue_push(&self->queue, run, again);
}

/* Takes one candidate, and sets the route if that gave a qualifying path. */
static bool take_candidate(listing *self, np_run *run, np_route *route) {
    np_candidate best = np_queue_pop(&self->queue);
    bool ready = best.index == NP_NOWHERE;
    size_t own = best.parent;
    if (ready) {
        load_walk(self, self->records[own].last);
    } else if (open_deviation(self, best, run, &ready)) {
        own = self->record_count - 1;
    } else {
        return false;
    }
    if (ready && self->simple == self->count &&
        np_corridor_admits(&self->corridor, self->arcs, self->count)) {
        for (uint32_t i = 0; i < self->count; i++) {
            self->edges[i] = self->corridor.edge[self->arcs[i]];
        }
        *route = (np_route){self->edges, self->count};
    }
    return !ready || queue_deviation(self, own, (np_candidate){.length = -1}, run);
}

static nearpath_status next(np_ranking *ranking, np_run *run, np_route *route) {
    listing *self = (listing *)ranking;
    double end = run->work + np_patience(run, NP_WORK_SIMPLE_PATIENCE);
    nearpath_status status = NEARPATH_OK;
    *route = (np_route){0};
    while (!status && route->count == 0 && self->queue.count > 0) {
        if (run->work > end) {
            return NP_FAIL(
                run->error, NEARPATH_GAVE_UP,
                "too many better paths fail the other conditions to find the next simple "
                "path; relax a limit, or set a time limit to search for longer");
        }
        self->work = NP_COST_RANKED_PATH;
        status =
            take_candidate(self, run, route) ? np_run_spend(run, self->work) : np_run_refused(run);
    }
    return status;
}

static void release(np_ranking *ranking, np_run *run) {
    listing *self = (listing *)ranking;
    np_corridor_release(&self->corridor, run);
    void *arrays[] = {self->queue.items, self->frontier.items, self->records,
                      self->sidetracks,  self->arcs,           self->edges,
                      self->entered,     self->labels,         self};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        np_run_free(run, arrays[i]);
    }
}

nearpath_status np_rank_simple_paths(np_corridor *corridor, np_run *run, np_ranking **ranking) {
    listing *self = np_run_zeroed(run, 1, sizeof *self);
    *ranking = (np_ranking *)self;
    if (!self) {
        return np_run_refused(run);
    }
    self->base = (np_ranking){next, release};
    self->corridor = *corridor;
    *corridor = (np_corridor){.problem = corridor->problem};
    size_t nodes = self->corridor.node_count;
    if (nodes == 0) {
        return NEARPATH_OK;
    }
    /* A prefix, and a path of the tree that may meet it again. */
    self->arcs = np_run_array(run, nodes, 2 * sizeof *self->arcs);
    self->edges = np_run_array(run, nodes, sizeof *self->edges);
    self->entered = np_run_zeroed(run, corridor->problem.vertex_count, sizeof *self->entered);
    self->labels = np_run_zeroed(run, nodes, sizeof *self->labels);
    if (!self->arcs || !self->edges || !self->entered || !self->labels ||
        !np_run_reserve(run, &self->records, &self->record_capacity, 1, sizeof *self->records) ||
        !np_queue_push(&self->queue, run, (np_candidate){.index = NP_NOWHERE})) {
        return np_run_refused(run);
    }
    self->records[self->record_count++] = (record){.last = NO_SIDETRACK};
    return NEARPATH_OK;
}
