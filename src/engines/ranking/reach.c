#include "engines/ranking/reach.h"

#include <string.h>

typedef struct entry_list {
    np_reach_entry *items;
    size_t count, capacity;
} entry_list;

typedef struct builder {
    np_reach *reach;
    const np_problem *problem;
    np_run *run;
    /* To the target: the least length by criterion 0, and the extremes by the table's criterion. */
    np_length *shortest, *least, *greatest;
    entry_list list, spare;
    size_t allowance; /* of the vertex in hand */
} builder;

static np_length gain_of(const np_reach *reach, np_length length) {
    return reach->is_floor ? length : -length;
}

/* The gain that a path needs if the rest of it has the length `rest`. */
static np_length need_of(const np_reach *reach, const np_problem *problem, np_length rest) {
    const np_criterion *criterion = &problem->criteria[reach->criterion];
    return reach->is_floor ? criterion->floor - rest : rest - criterion->slack;
}

static size_t run_end(const entry_list *list, size_t start) {
    size_t end = start + (start < list->count);
    while (end < list->count && list->items[end - 1].length <= list->items[end].length) {
        end++;
    }
    return end;
}

/* Merges neighbouring sorted runs until there is one. */
static void sort_by_length(entry_list *list, entry_list *spare) {
    while (run_end(list, 0) < list->count) {
        const np_reach_entry *items = list->items;
        for (size_t out = 0; out < list->count;) {
            size_t middle = run_end(list, out);
            size_t end = run_end(list, middle);
            for (size_t a = out, b = middle; out < end; out++) {
                bool from_a = b == end || (a < middle && items[a].length <= items[b].length);
                spare->items[out] = items[from_a ? a++ : b++];
            }
        }
        entry_list merged = {spare->items, list->count, spare->capacity};
        *spare = *list;
        *list = merged;
    }
}

/* Joins entries whose lengths are within `resolution`, and drops those that an earlier one beats or
 * makes needless by having a gain that is `enough` whatever follows. */
static void join_entries(entry_list *list, bool own, np_length resolution, np_length enough) {
    size_t kept = list->count > 0;
    for (size_t i = 1; i < list->count && list->items[kept - 1].gain < enough; i++) {
        np_reach_entry entry = list->items[i];
        np_reach_entry *last = &list->items[kept - 1];
        if (entry.gain <= last->gain) {
            continue;
        }
        /* Where the gain is the length itself, an entry is a range of lengths. */
        if (entry.length - last->length <= resolution || (own && entry.length <= last->gain + 1)) {
            last->gain = entry.gain;
        } else {
            list->items[kept++] = entry;
        }
    }
    list->count = kept;
}

static nearpath_status compact(builder *self, uint32_t v) {
    entry_list *list = &self->list;
    np_reach *reach = self->reach;
    size_t size = list->count;
    if (!np_run_reserve(self->run, &self->spare.items, &self->spare.capacity, size + 1,
                        sizeof *list->items)) {
        return np_run_refused(self->run);
    }
    np_length enough =
        need_of(reach, self->problem, reach->is_floor ? self->least[v] : self->greatest[v]);
    sort_by_length(list, &self->spare);
    join_entries(list, reach->criterion == 0, 0, enough);
    if (list->count > self->allowance) {
        np_length span = list->items[list->count - 1].length - list->items[0].length;
        np_length parts = np_length_max((np_length)self->allowance, 1);
        join_entries(list, reach->criterion == 0, span / parts, enough);
        reach->exact = false;
    }
    return np_run_spend(self->run, 30 + 20.0 * (double)size);
}

/* Adds the entries that come in by one edge, less those that no continuation can make qualify. */
static bool gather(builder *self, uint32_t edge, uint32_t v) {
    const np_problem *problem = self->problem;
    const np_reach *reach = self->reach;
    entry_list *list = &self->list;
    size_t start = reach->first[problem->tail[edge]];
    size_t end = reach->first[problem->tail[edge] + 1];
    if (!np_run_reserve(self->run, &list->items, &list->capacity, list->count + end - start + 1,
                        sizeof *list->items)) {
        return false;
    }
    np_length length = np_problem_weight(problem, 0, edge);
    np_length gain = gain_of(reach, np_problem_weight(problem, reach->criterion, edge));
    np_length most = problem->criteria[0].slack - self->shortest[v];
    np_length need = need_of(reach, problem, reach->is_floor ? self->greatest[v] : self->least[v]);
    for (size_t i = start; i < end && reach->entries[i].length + length <= most; i++) {
        np_reach_entry entry = {reach->entries[i].length + length, reach->entries[i].gain + gain};
        list->items[list->count] = entry;
        list->count += entry.gain >= need;
    }
    return true;
}

static nearpath_status build_vertex(builder *self, uint32_t v) {
    const np_problem *problem = self->problem;
    np_reach *reach = self->reach;
    entry_list *list = &self->list;
    list->count = 0;
    for (uint32_t e = problem->first[v]; e < problem->first[v + 1]; e++) {
        if (!gather(self, e, v)) {
            return np_run_refused(self->run);
        }
        bool due = e + 1 == problem->first[v + 1] || list->count > 2 * self->allowance + 1024;
        nearpath_status status = due ? compact(self, v) : np_run_spend(self->run, 10);
        if (status) {
            return status;
        }
    }
    reach->first[v + 1] = reach->first[v] + list->count;
    if (!np_run_reserve(self->run, &reach->entries, &reach->capacity, reach->first[v + 1],
                        sizeof *list->items)) {
        return np_run_refused(self->run);
    }
    if (list->count > 0) {
        memcpy(reach->entries + reach->first[v], list->items, list->count * sizeof *list->items);
    }
    return NEARPATH_OK;
}

/* Every vertex has an equal share of the room. As much again goes to the first vertices, so that a
 * search from the target meets exact tables on its way. */
static nearpath_status build_vertices(builder *self, size_t room) {
    np_reach *reach = self->reach;
    size_t share = room / self->problem->vertex_count + 1;
    reach->entries[0] = (np_reach_entry){0, 0};
    reach->first[0] = 0;
    reach->first[1] = 1;
    reach->exact = true;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t v = 1; !status && v < self->problem->vertex_count; v++) {
        self->allowance = share + (reach->first[v] < room ? room - reach->first[v] : 0);
        status = build_vertex(self, v);
    }
    return status;
}

nearpath_status np_reach_build(np_reach *reach, const np_problem *problem, size_t room,
                               np_run *run) {
    size_t count = problem->vertex_count;
    np_length *distances = np_run_array(run, count, 3 * sizeof *distances);
    reach->first = np_run_array(run, count + 1, sizeof *reach->first);
    if (!distances || !reach->first ||
        !np_run_reserve(run, &reach->entries, &reach->capacity, 1, sizeof *reach->entries)) {
        np_run_free(run, distances);
        return np_run_refused(run);
    }
    builder self = {.reach = reach,
                    .problem = problem,
                    .run = run,
                    .shortest = distances,
                    .least = distances + count,
                    .greatest = distances + 2 * count};
    np_problem_distances(problem, 0, NP_TO_TARGET, false, self.shortest);
    np_problem_distances(problem, reach->criterion, NP_TO_TARGET, false, self.least);
    np_problem_distances(problem, reach->criterion, NP_TO_TARGET, true, self.greatest);
    nearpath_status status = build_vertices(&self, room);
    np_run_free(run, self.list.items);
    np_run_free(run, self.spare.items);
    np_run_free(run, distances);
    return status;
}

void np_reach_release(np_reach *reach, np_run *run) {
    np_run_free(run, reach->first);
    np_run_free(run, reach->entries);
}

np_length np_reach_bound(const np_reach *reach, const np_problem *problem, uint32_t vertex,
                         np_length rest) {
    np_length need = need_of(reach, problem, rest);
    size_t low = reach->first[vertex];
    size_t high = reach->first[vertex + 1];
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (reach->entries[middle].gain < need) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == reach->first[vertex + 1]) {
        return NP_LENGTH_FAR;
    }
    np_length length = reach->entries[low].length;
    return reach->criterion == 0 ? np_length_max(length, need) : length;
}
