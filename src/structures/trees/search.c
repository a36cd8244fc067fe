#include "structures/trees/search.h"

#include <string.h>

#define NO_PART SIZE_MAX

/* ---- The minor ---- */

/* Contracts the optimum's edges that are out of reach, and numbers what is left from the root. */
static void contract(np_tree_search *self, np_link *links, uint32_t *number) {
    const np_surrogate *surrogate = self->surrogate;
    const np_problem *problem = surrogate->problem;
    np_links_reset(links, problem->vertex_count);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        if (surrogate->optimum.chosen[edge] && surrogate->margin[edge] > self->reach) {
            (void)np_join_sets(links, problem->tail[edge], problem->head[edge], 0);
            self->route[self->fixed_count++] = edge;
        }
    }
    memset(number, 0xff, problem->vertex_count * sizeof *number);
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        uint32_t *first = &number[np_set_of(links, vertex)];
        number[vertex] = *first = *first == NP_NO_INDEX ? self->minor.vertex_count++ : *first;
    }
}

/* Counts the minor's edges, and once their arrays exist it places them. Every other arc into the
 * head of a contracted arc is out of reach, so none enters the root. */
static void keep_edges(np_tree_search *self, const uint32_t *number) {
    const np_problem *problem = self->surrogate->problem;
    self->minor.edge_count = 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        if (self->surrogate->margin[edge] > self->reach ||
            number[problem->tail[edge]] == number[problem->head[edge]]) {
            continue;
        }
        uint32_t place = self->minor.edge_count++;
        if (self->origin) {
            self->minor.tail[place] = number[problem->tail[edge]];
            self->minor.head[place] = number[problem->head[edge]];
            self->origin[place] = edge;
            self->reduced[place] =
                self->surrogate->optimum.chosen[edge] ? 0 : self->surrogate->margin[edge];
        }
    }
}

static nearpath_status make_minor(np_tree_search *self, np_run *run) {
    const np_problem *problem = self->surrogate->problem;
    np_scratch *kept = &self->scratch;
    np_scratch scratch = {.run = run};
    np_link *links = np_scratch_array(&scratch, problem->vertex_count, sizeof *links);
    uint32_t *number = np_scratch_array(&scratch, problem->vertex_count, sizeof *number);
    self->route = np_scratch_array(kept, problem->depth, sizeof(uint32_t));
    self->minor.directed = np_is_directed(problem->structure);
    if (number && self->route) {
        contract(self, links, number);
        keep_edges(self, number);
        uint32_t edges = self->minor.edge_count;
        self->marks = np_scratch_array(kept, edges, sizeof(np_mark));
        self->chosen = np_scratch_array(kept, edges, sizeof(bool));
        self->spare = np_scratch_array(kept, edges, sizeof(bool));
        self->tree = np_scratch_array(kept, self->minor.vertex_count, sizeof(uint32_t));
        self->minor.tail = np_scratch_array(kept, edges, sizeof(uint32_t));
        self->minor.head = np_scratch_array(kept, edges, sizeof(uint32_t));
        self->reduced = np_scratch_array(kept, edges, sizeof(np_length));
        self->origin = np_scratch_array(kept, edges, sizeof(uint32_t));
        keep_edges(self, number);
    }
    np_scratch_release(&scratch);
    return self->origin ? np_run_spend(run, NP_COST_TREE_PASS * problem->edge_count)
                        : np_run_refused(run);
}

/* Takes the network's weights times `sign`, with `bound` taken off a tree's sum. */
static nearpath_status restrict_weight(np_tree_search *self, np_column weight, int sign,
                                       np_length bound, np_minor_weight *restricted) {
    restricted->of_edge = np_scratch_array(&self->scratch, self->minor.edge_count, sizeof bound);
    if (!restricted->of_edge) {
        return np_run_refused(self->scratch.run);
    }
    for (uint32_t edge = 0; edge < self->minor.edge_count; edge++) {
        restricted->of_edge[edge] = sign * np_column_get(weight, self->origin[edge]);
    }
    restricted->fixed = -bound;
    for (uint32_t i = 0; i < self->fixed_count; i++) {
        restricted->fixed += sign * np_column_get(weight, self->route[i]);
    }
    return restricted == &self->length ? NEARPATH_OK
                                       : np_optimiser_start(&restricted->optimiser, self->minor,
                                                            restricted->of_edge, &self->scratch);
}

nearpath_status np_tree_search_start(np_tree_search *self, const np_surrogate *surrogate,
                                     np_length reach, np_visit_order order, np_run *run) {
    const np_criterion *criteria = surrogate->problem->criteria;
    *self = (np_tree_search){.surrogate = surrogate,
                             .reach = reach,
                             .order = order,
                             .scratch = {.run = run},
                             .loaded = NO_PART};
    nearpath_status status = make_minor(self, run);
    status = status ? status
                    : restrict_weight(self, (np_column){surrogate->weight, true}, 1,
                                      surrogate->optimum.sum, &self->excess);
    status =
        status ? status : restrict_weight(self, criteria->weight, 1, criteria->base, &self->length);
    for (size_t i = 0; !status && i < surrogate->limit_count; i++) {
        const np_tree_limit *limit = &surrogate->limits[i];
        status = restrict_weight(self, criteria[limit->criterion].weight, limit->sign, limit->bound,
                                 &self->limits[i]);
    }
    if (!status && !np_queue_push(&self->open, run, (np_candidate){.parent = NO_PART})) {
        status = np_run_refused(run);
    }
    return status;
}

void np_tree_search_release(np_tree_search *self) {
    np_run *run = self->scratch.run;
    np_run_free(run, self->open.items);
    np_run_free(run, self->parts);
    np_run_free(run, self->toggles);
    np_scratch_release(&self->scratch);
    *self = (np_tree_search){0};
}

/* ---- The parts ---- */

static size_t toggles_before(const np_tree_search *self, size_t part) {
    return part > 0 ? self->parts[part - 1].toggles_end : 0;
}

static void list_chosen(np_tree_search *self) {
    for (uint32_t edge = 0, count = 0; edge < self->minor.edge_count; edge++) {
        self->tree[count] = edge;
        count += self->chosen[edge];
    }
}

/* Part 0 is all trees, and its toggles make the first tree out of nothing. */
void np_tree_search_load(np_tree_search *self, size_t part) {
    if (part == self->loaded) {
        return;
    }
    memset(self->marks, NP_FREE, self->minor.edge_count * sizeof(np_mark));
    memset(self->chosen, false, self->minor.edge_count);
    for (size_t at = part; at != NO_PART; at = self->parts[at].parent) {
        for (size_t i = toggles_before(self, at); i < self->parts[at].toggles_end; i++) {
            self->chosen[self->toggles[i]] ^= true;
        }
        if (at > 0) {
            self->marks[self->parts[at].edge] = self->parts[at].mark;
        }
    }
    list_chosen(self);
    self->loaded = part;
}

/* Adds the part that the marks now describe, whose best tree is `best`, and loads it. */
static bool add_part(np_tree_search *self, size_t parent, uint32_t edge, const bool *best,
                     np_run *run) {
    size_t end = toggles_before(self, self->part_count);
    if (!np_run_reserve(run, &self->parts, &self->part_capacity, self->part_count + 1,
                        sizeof *self->parts) ||
        !np_run_reserve(run, &self->toggles, &self->toggle_capacity,
                        end + 2 * (size_t)self->minor.vertex_count, sizeof *self->toggles)) {
        return false;
    }
    if (best != self->chosen) {
        for (uint32_t other = 0; other < self->minor.edge_count; other++) {
            self->toggles[end] = other;
            end += best[other] != self->chosen[other];
        }
        memcpy(self->chosen, best, self->minor.edge_count);
        list_chosen(self);
    }
    self->loaded = self->part_count++;
    self->parts[self->loaded] =
        (np_part){parent, end, edge, parent == NO_PART ? NP_FREE : self->marks[edge]};
    return true;
}

static np_length tree_sum(const np_tree_search *self, const np_minor_weight *weight) {
    np_length sum = weight->fixed;
    for (uint32_t i = 0; i + 1 < self->minor.vertex_count; i++) {
        sum += weight->of_edge[self->tree[i]];
    }
    return sum;
}

/* Whether each limit on its own is met by some tree that obeys the marks. */
static bool may_qualify(np_tree_search *self) {
    for (size_t i = 0; i < self->surrogate->limit_count; i++) {
        np_minor_weight *limit = &self->limits[i];
        if (tree_sum(self, limit) > 0) {
            self->work += limit->optimiser.work;
            if (limit->fixed + np_optimise(&limit->optimiser, self->marks, NULL) > 0) {
                return false;
            }
        }
    }
    return true;
}

/* The second best tree under the marks. False if no other tree under them can qualify. */
static bool find_candidate(np_tree_search *self, np_candidate *candidate) {
    np_length excess = tree_sum(self, &self->excess);
    np_exchange next =
        np_best_exchange(&self->excess.optimiser, self->marks, self->chosen, excess, self->reduced);
    *candidate = (np_candidate){.length = excess + next.cost, .place = next.out, .index = next.in};
    return candidate->length <= self->reach && may_qualify(self);
}

/* The candidate is that of the loaded part. */
static bool push(np_tree_search *self, np_candidate candidate, np_run *run) {
    np_queue *open = &self->open;
    candidate.parent = self->loaded;
    if (self->order == NP_BY_EXCESS) {
        return np_queue_push(open, run, candidate);
    }
    if (!np_run_reserve(run, &open->items, &open->capacity, open->count + 1, sizeof candidate)) {
        return false;
    }
    open->items[open->count++] = candidate;
    return true;
}

/* Depth first, the parts after that of the latest candidate have all been finished. */
static np_candidate pop(np_tree_search *self) {
    if (self->order == NP_BY_EXCESS) {
        return np_queue_pop(&self->open);
    }
    np_candidate latest = self->open.items[--self->open.count];
    self->part_count = latest.parent == NO_PART ? 0 : latest.parent + 1;
    return latest;
}

/* Splits off the trees with the exchanged edge, and leaves the marks on those without it. */
static bool split(np_tree_search *self, np_candidate visited, np_run *run) {
    np_tree_search_load(self, visited.parent);
    self->marks[visited.place] = NP_REQUIRED;
    np_candidate candidate;
    bool done = !find_candidate(self, &candidate) ||
                (add_part(self, visited.parent, visited.place, self->chosen, run) &&
                 push(self, candidate, run));
    self->marks[visited.place] = NP_FORBIDDEN;
    return done;
}

static bool enter_part(np_tree_search *self, np_candidate visited, np_run *run) {
    if (visited.parent != NO_PART && !split(self, visited, run)) {
        return false;
    }
    if (visited.parent == NO_PART || self->minor.directed) {
        (void)np_optimise(&self->excess.optimiser, self->marks, self->spare);
    } else {
        memcpy(self->spare, self->chosen, self->minor.edge_count);
        self->spare[visited.place] = false;
        self->spare[visited.index] = true;
    }
    if (!add_part(self, visited.parent, visited.place, self->spare, run)) {
        return false;
    }
    np_candidate candidate;
    return !find_candidate(self, &candidate) || push(self, candidate, run);
}

nearpath_status np_tree_search_visit(np_tree_search *self, np_run *run, np_length *length) {
    double size = (double)self->minor.vertex_count + self->minor.edge_count;
    nearpath_status status =
        np_run_spend(run, self->work + np_visit_work(self->minor.directed, size));
    self->work = 0;
    if (status) {
        return status;
    }
    if (!enter_part(self, pop(self), run)) {
        return np_run_refused(run);
    }
    *length = tree_sum(self, &self->length);
    for (size_t i = 0; i < self->surrogate->limit_count; i++) {
        *length = tree_sum(self, &self->limits[i]) > 0 ? -1 : *length;
    }
    return NEARPATH_OK;
}

np_route np_tree_search_route(np_tree_search *self) {
    uint32_t count = self->fixed_count;
    for (uint32_t i = 0; i + 1 < self->minor.vertex_count; i++) {
        self->route[count++] = self->origin[self->tree[i]];
    }
    return (np_route){self->route, count};
}
