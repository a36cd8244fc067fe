/* The part of a DAG on some of its edges, and its depth. */
#include <string.h>

#include "graph/ring.h"

/* The most edges on a path to a vertex, and the largest sum of in-degrees. */
typedef struct reach {
    uint32_t depth, degree;
} reach;

NP_SPECIALISED reach reach_at(const reach *best, const uint32_t *tail, uint32_t mask,
                              uint32_t degree) {
    reach most = {0, 0};
    for (size_t i = 0; i < degree; i++) {
        reach before = best[tail[i] & mask];
        most.depth = before.depth > most.depth ? before.depth : most.depth;
        most.degree = before.degree > most.degree ? before.degree : most.degree;
    }
    return (reach){most.depth + 1, most.degree + degree};
}

nearpath_status np_problem_measure(np_problem *problem, np_run *run) {
    np_ring ring = np_ring_of(problem);
    reach *best = np_run_array(run, ring.size, sizeof *best);
    if (!best) {
        return np_run_refused(run);
    }
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    reach last = best[0] = (reach){0, 0};
    for (uint32_t vertex = 1, end = problem->vertex_count; vertex < end; vertex++) {
        uint32_t edge = first[vertex];
        last = NP_BY_DEGREE(first[vertex + 1] - edge, reach_at, best, tail + edge, ring.mask);
        best[vertex & ring.mask] = last;
    }
    problem->depth = last.depth;
    problem->path_degree = last.degree;
    np_run_free(run, best);
    return NEARPATH_OK;
}

/* Clears `keep` where no kept path passes, and returns how many edges stay. */
static uint32_t trim(const np_problem *problem, bool *restrict keep, uint8_t *restrict used) {
    enum { REACHED = 2 };
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    uint32_t last = problem->vertex_count - 1;
    used[0] = REACHED;
    for (uint32_t vertex = 1; vertex <= last; vertex++) {
        bool reached = false;
        for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
            keep[edge] &= used[tail[edge]] != 0;
            reached |= keep[edge];
        }
        used[vertex] = reached ? REACHED : 0;
    }
    uint32_t kept = 0;
    used[last] = used[last] != 0;
    for (uint32_t vertex = last; vertex > 0; vertex--) {
        bool useful = used[vertex] & 1;
        for (uint32_t edge = first[vertex]; edge < first[vertex + 1]; edge++) {
            keep[edge] &= useful;
            used[tail[edge]] |= keep[edge];
            kept += keep[edge];
        }
    }
    return kept;
}

bool np_problem_allocate(const np_problem *problem, uint32_t edges, np_run *run, np_problem *part) {
    *part = *problem;
    size_t vertices = edges < problem->vertex_count ? edges + 1 : problem->vertex_count;
    part->first = np_run_array(run, vertices + 1, sizeof(uint32_t));
    part->tail = np_run_array(run, edges, sizeof(uint32_t));
    part->origin = np_run_array(run, edges, sizeof(uint32_t));
    part->mass = problem->mass ? np_run_array(run, edges, sizeof(double)) : NULL;
    bool complete = part->first && part->tail && part->origin && (part->mass || !problem->mass);
    for (size_t i = 0; i < problem->criterion_count; i++) {
        np_column *weight = &part->criteria[i].weight;
        weight->items = np_run_array(run, edges, np_column_item_size(weight->wide));
        complete = complete && weight->items;
    }
    return complete;
}

void np_problem_copy_edge(const np_problem *problem, uint32_t edge, np_problem *part,
                          uint32_t place) {
    part->origin[place] = problem->origin[edge];
    if (part->mass) {
        part->mass[place] = problem->mass[edge];
    }
    for (size_t i = 0; i < problem->criterion_count; i++) {
        np_column_set(part->criteria[i].weight, place, np_problem_weight(problem, i, edge));
    }
}

/* Without a branch, so each item is written whether or not it stays. The arrays may be one. */
static inline void copy_kept(void *to, const void *from, size_t size, const bool *keep,
                             uint32_t kept) {
    for (size_t edge = 0, place = 0; place < kept; place += keep[edge++]) {
        memmove((char *)to + place * size, (const char *)from + edge * size, size);
    }
}

static void copy_kept_edges(const np_problem *problem, const bool *keep, np_problem *part) {
    uint32_t kept = part->edge_count;
    copy_kept(part->origin, problem->origin, sizeof(uint32_t), keep, kept);
    if (part->mass) {
        copy_kept(part->mass, problem->mass, sizeof(double), keep, kept);
    }
    /* Normalisation drops some edges before it has loaded any weight. */
    for (size_t i = 0; i < problem->criterion_count && problem->criteria[i].weight.items; i++) {
        np_column from = problem->criteria[i].weight;
        void *to = part->criteria[i].weight.items;
        from.wide ? copy_kept(to, from.items, sizeof(np_length), keep, kept)
                  : copy_kept(to, from.items, sizeof(int64_t), keep, kept);
    }
}

/* Writes never pass reads, so the two problems may be one. A vertex stays if an edge into it does.
 */
static nearpath_status compact(const np_problem *problem, const bool *keep, np_run *run,
                               np_problem *part) {
    np_ring ring = np_ring_of(problem);
    uint32_t *number = np_run_array(run, ring.size, sizeof *number);
    if (!number) {
        return np_run_refused(run);
    }
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    uint32_t *new_first = part->first;
    uint32_t *new_tail = part->tail;
    uint32_t vertices = 0;
    uint32_t edges = number[0] = new_first[0] = 0;
    for (uint32_t vertex = 1, count = problem->vertex_count, edge = 0; vertex < count; vertex++) {
        uint32_t begin = edges;
        for (uint32_t end = first[vertex + 1]; edge < end; edge++) {
            if (keep[edge]) {
                new_tail[edges++] = number[tail[edge] & ring.mask];
            }
        }
        if (edges > begin) {
            new_first[number[vertex & ring.mask] = ++vertices] = begin;
        }
    }
    np_run_free(run, number);
    part->vertex_count = edges ? vertices + 1 : 0;
    part->edge_count = new_first[part->vertex_count] = edges;
    copy_kept_edges(problem, keep, part);
    return edges ? np_problem_measure(part, run) : NEARPATH_OK;
}

nearpath_status np_problem_compact(np_problem *problem, const bool *keep, np_run *run) {
    return compact(problem, keep, run, problem);
}

nearpath_status np_problem_keep(const np_problem *problem, bool *keep, np_run *run,
                                np_problem *part) {
    if (part != problem) {
        *part = (np_problem){0};
    }
    uint8_t *used = np_run_array(run, problem->vertex_count, sizeof *used);
    if (!used) {
        return np_run_refused(run);
    }
    uint32_t kept = trim(problem, keep, used);
    np_run_free(run, used);
    nearpath_status status = part == problem || np_problem_allocate(problem, kept, run, part)
                                 ? compact(problem, keep, run, part)
                                 : np_run_refused(run);
    if (status && part != problem) {
        np_problem_release(part, run);
    }
    return status;
}

static void gather(void *to, const void *from, size_t size, const uint32_t *edges, uint32_t count) {
    for (size_t i = 0; i < count; i++) {
        memcpy((char *)to + i * size, (const char *)from + edges[i] * size, size);
    }
}

static void gather_edges(const np_problem *problem, const uint32_t *edges, np_problem *part) {
    uint32_t count = part->edge_count;
    gather(part->origin, problem->origin, sizeof(uint32_t), edges, count);
    if (part->mass) {
        gather(part->mass, problem->mass, sizeof(double), edges, count);
    }
    for (size_t i = 0; i < problem->criterion_count; i++) {
        np_column from = problem->criteria[i].weight;
        void *to = part->criteria[i].weight.items;
        from.wide ? gather(to, from.items, sizeof(np_length), edges, count)
                  : gather(to, from.items, sizeof(int64_t), edges, count);
    }
}

nearpath_status np_problem_select(const np_problem *problem, const uint32_t *edges,
                                  const uint32_t *heads, uint32_t count, np_run *run,
                                  np_problem *part) {
    bool complete = np_problem_allocate(problem, count, run, part);
    uint32_t *number = np_run_array(run, problem->vertex_count, sizeof *number);
    if (complete && number) {
        uint32_t *first = part->first;
        uint32_t vertex = number[0] = first[0] = first[1] = 0;
        for (uint32_t i = 0, head = 0; i < count; head = heads[i++]) {
            vertex += heads[i] != head;
            number[heads[i]] = vertex;
            first[vertex + 1] = i + 1;
            part->tail[i] = number[problem->tail[edges[i]]];
        }
        part->vertex_count = vertex + 1;
        part->edge_count = count;
        gather_edges(problem, edges, part);
    }
    np_run_free(run, number);
    return complete && number ? np_problem_measure(part, run) : np_run_refused(run);
}
