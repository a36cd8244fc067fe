/* A tree's length is a sum of costs, each times a whole number that is 0 at the optimum: the gaps
 * between consecutive weights for a spanning tree, and the duals and reduced weights of Edmonds's
 * algorithm for an arborescence. A cost above the slack can be lowered to any other such value. */
#include "engines/laplacian/weights.h"

#include <math.h>
#include <string.h>

#include "engines/laplacian/costs.h"
#include "engines/laplacian/fronts.h"

/* The rate is at least 1 over the slack, so a cost of this many slacks leaves no tilted mass. */
enum { MOST_SLACKS = 64 };

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

typedef struct reduction {
    const np_problem *problem;
    const np_criterion *criterion;
    np_tree_weights *out;
    np_length most; /* for one cost */
    np_run *run;
} reduction;

/* Radix sort, by weights that are not negative. Returns whichever array holds the order. */
static uint32_t *sort_edges(const np_length *weight, np_length heaviest, uint32_t count,
                            uint32_t *order, uint32_t *spare) {
    for (uint32_t edge = 0; edge < count; edge++) {
        order[edge] = edge;
    }
    for (int shift = 0; shift < 127 && heaviest >> shift; shift += DIGIT_BITS) {
        uint32_t next[DIGITS + 1] = {0};
        for (uint32_t edge = 0; edge < count; edge++) {
            next[(size_t)(weight[edge] >> shift) % DIGITS + 1]++;
        }
        for (size_t digit = 0; digit < DIGITS; digit++) {
            next[digit + 1] += next[digit];
        }
        for (uint32_t i = 0; i < count; i++) {
            spare[next[(size_t)(weight[order[i]] >> shift) % DIGITS]++] = order[i];
        }
        uint32_t *sorted = spare;
        spare = order;
        order = sorted;
    }
    return order;
}

/* Union by size, with no compression, so that each link still shows when it was made. */
typedef struct component {
    uint32_t link, merge; /* a root has NP_NONE in both */
    uint32_t size, latest;
} component;

/* The merge that connected two vertices, or NP_NONE with their roots left in their place. */
static uint32_t find_merge(const component *components, uint32_t *one, uint32_t *other) {
    uint32_t merge = NP_NONE;
    while (*one != *other) {
        uint32_t *earlier = components[*one].merge < components[*other].merge ? one : other;
        merge = components[*earlier].merge;
        if (merge == NP_NONE) {
            break;
        }
        *earlier = components[*earlier].link;
    }
    return merge;
}

static void unite(component *components, uint32_t one, uint32_t other, uint32_t merge,
                  np_merges *merges) {
    uint32_t root = components[one].size < components[other].size ? other : one;
    component *ends[2] = {&components[root], &components[root == one ? other : one]};
    for (size_t i = 0; i < 2; i++) {
        if (ends[i]->latest != NP_NONE) {
            merges->next[ends[i]->latest] = merge;
        }
    }
    merges->next[merge] = NP_NONE;
    ends[0]->size += ends[1]->size;
    ends[0]->latest = ends[1]->merge = merge;
    ends[1]->link = root;
}

static bool run_kruskal(const reduction *work, const uint32_t *order, component *components,
                        np_merges *merges) {
    const np_problem *problem = work->problem;
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        components[vertex] = (component){NP_NONE, NP_NONE, 1, NP_NONE};
    }
    np_length *weight = work->out->weight;
    np_length last = 0;
    np_length level = 0;
    uint32_t count = 0;
    for (uint32_t i = 0; i < problem->edge_count; i++) {
        uint32_t edge = order[i];
        level += np_length_min(weight[edge] - last, work->most);
        last = weight[edge];
        weight[edge] = level;
        uint32_t tail = problem->tail[edge];
        uint32_t head = problem->head[edge];
        merges->joining[edge] = find_merge(components, &tail, &head);
        if (merges->joining[edge] == NP_NONE) {
            work->out->base -= np_column_get(work->criterion->weight, edge) - level;
            merges->edge[count] = edge;
            merges->joining[edge] = count;
            unite(components, tail, head, count++, merges);
        }
    }
    return count + 1 == problem->vertex_count;
}

static nearpath_status reduce_tree(const reduction *work, np_merges *merges, bool *spanned) {
    const np_problem *problem = work->problem;
    np_run *run = work->run;
    np_length *weight = work->out->weight;
    /* Edge 0 is in every tree, so its weight is free to be the least of the others. */
    np_length least = weight[problem->edge_count - 1];
    np_length most = least;
    for (uint32_t edge = 1; edge < problem->edge_count; edge++) {
        least = np_length_min(least, weight[edge]);
        most = np_length_max(most, weight[edge]);
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        weight[edge] = edge ? weight[edge] - least : 0;
    }
    *merges = (np_merges){np_run_array(run, problem->vertex_count, sizeof(uint32_t)),
                          np_run_array(run, problem->vertex_count, sizeof(uint32_t)),
                          np_run_array(run, problem->edge_count, sizeof(uint32_t))};
    uint32_t *orders = np_run_array(run, problem->edge_count, 2 * sizeof(uint32_t));
    component *components = np_run_array(run, problem->vertex_count, sizeof *components);
    bool ready = merges->edge && merges->next && merges->joining && orders && components;
    if (ready) {
        const uint32_t *order = sort_edges(weight, most - least, problem->edge_count, orders,
                                           orders + problem->edge_count);
        *spanned = run_kruskal(work, order, components, merges);
    }
    np_run_free(run, orders);
    np_run_free(run, components);
    return ready ? np_run_spend(run, NP_COST_REDUCE * problem->edge_count) : np_run_refused(run);
}

/* A vertex in Edmonds's algorithm. The fields after `set` are those of the set that it names. */
typedef struct cluster {
    uint32_t set;
    uint32_t parent, visitor, merged;
    np_length dual;
} cluster;

/* Takes its least entering weight off each set, and adds it back, capped, to the new weights.
 * Every arborescence enters a single vertex once, so the first round adds nothing back. */
static bool raise_duals(const reduction *work, cluster *clusters, np_length *left, bool first) {
    const np_problem *problem = work->problem;
    for (uint32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        clusters[vertex] = (cluster){clusters[vertex].set, NP_NONE, NP_NONE, vertex, NP_LENGTH_FAR};
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        uint32_t tail = clusters[problem->tail[edge]].set;
        cluster *head = &clusters[clusters[problem->head[edge]].set];
        if (tail != head->set && left[edge] < head->dual) {
            head->dual = left[edge];
            head->parent = tail;
        }
    }
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        if (clusters[vertex].set == vertex) {
            np_length dual = clusters[vertex].dual;
            if (clusters[vertex].parent == NP_NONE) {
                return false;
            }
            work->out->base -= dual - (first ? 0 : np_length_min(dual, work->most));
        }
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        const cluster *head = &clusters[clusters[problem->head[edge]].set];
        if (clusters[problem->tail[edge]].set != head->set) {
            left[edge] -= head->dual;
            work->out->weight[edge] += first ? 0 : np_length_min(head->dual, work->most);
        }
    }
    return true;
}

/* Contracts the cycles among the chosen edges, and says if there was one. */
static bool contract(cluster *clusters, uint32_t count) {
    bool any = false;
    for (uint32_t start = 1; start < count; start++) {
        uint32_t at = clusters[start].set;
        for (; at != 0 && clusters[at].visitor == NP_NONE; at = clusters[at].parent) {
            clusters[at].visitor = start;
        }
        if (at != 0 && clusters[at].visitor == start) {
            any = true;
            for (uint32_t next = clusters[at].parent; next != at; next = clusters[next].parent) {
                clusters[next].merged = at;
            }
        }
    }
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        clusters[vertex].set = clusters[clusters[vertex].set].merged;
    }
    return any;
}

/* Whether the first round left nothing to cap. The other rounds can then be spared: each takes a
 * pass over the edges, and there can be as many as vertices. A cap is valid only after all. */
static bool is_moderate(const reduction *work, const np_length *left) {
    for (uint32_t edge = 0; edge < work->problem->edge_count; edge++) {
        if (left[edge] > work->most) {
            return false;
        }
    }
    return true;
}

static nearpath_status reduce_arborescence(const reduction *work, bool *spanned) {
    const np_problem *problem = work->problem;
    np_length *left = np_run_array(work->run, problem->edge_count, sizeof *left);
    cluster *clusters = np_run_array(work->run, problem->vertex_count, sizeof *clusters);
    nearpath_status status = left && clusters ? NEARPATH_OK : np_run_refused(work->run);
    for (uint32_t vertex = 0; !status && vertex < problem->vertex_count; vertex++) {
        clusters[vertex].set = vertex;
    }
    for (uint32_t edge = 0; !status && edge < problem->edge_count; edge++) {
        left[edge] = work->out->weight[edge];
        work->out->weight[edge] = 0;
    }
    for (bool first = true, more = true; !status && more; first = false) {
        *spanned = raise_duals(work, clusters, left, first);
        more = *spanned && !(first && is_moderate(work, left)) &&
               contract(clusters, problem->vertex_count);
        status = np_run_spend(work->run, NP_COST_CONTRACT * problem->edge_count);
    }
    for (uint32_t edge = 0; !status && edge < problem->edge_count; edge++) {
        work->out->weight[edge] += np_length_min(left[edge], work->most);
    }
    np_run_free(work->run, left);
    np_run_free(work->run, clusters);
    return status;
}

nearpath_status np_tree_weights_make(const np_problem *problem, size_t criterion, np_run *run,
                                     np_tree_weights *weights, np_merges *merges, bool *spanned) {
    const np_criterion *given = &problem->criteria[criterion];
    *weights = (np_tree_weights){
        .weight = np_run_array(run, problem->edge_count, sizeof(np_length)), .base = given->base};
    if (!weights->weight) {
        return np_run_refused(run);
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        weights->weight[edge] = np_column_get(given->weight, edge);
    }
    np_length slack = np_length_max(given->slack, 0);
    np_length most =
        slack < NP_LENGTH_FAR / MOST_SLACKS ? MOST_SLACKS * (slack + 1) : NP_LENGTH_FAR;
    reduction work = {problem, given, weights, most, run};
    np_merges unwanted = {0};
    nearpath_status status = np_is_directed(problem->structure)
                                 ? reduce_arborescence(&work, spanned)
                                 : reduce_tree(&work, merges ? merges : &unwanted, spanned);
    np_merges_release(&unwanted, run);
    for (uint32_t edge = 0; !status && edge < problem->edge_count; edge++) {
        weights->heaviest = np_length_max(weights->heaviest, weights->weight[edge]);
        weights->span += np_length_to_double(weights->weight[edge]);
    }
    weights->span =
        fmin(weights->span, np_length_to_double(weights->heaviest) * problem->vertex_count);
    return status;
}

void np_merges_release(np_merges *merges, np_run *run) {
    np_run_free(run, merges->edge);
    np_run_free(run, merges->next);
    np_run_free(run, merges->joining);
    *merges = (np_merges){0};
}
