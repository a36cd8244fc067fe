#include "structures/diagram/arc_pairs.h"

#include "structures/diagram/incidence.h"

static bool starts_pair(const np_problem *network, uint32_t edge) {
    return edge + 1 < network->edge_count && np_is_second_arc(network, edge + 1);
}

static void append(np_arc_pairs *pairs, uint32_t vertex, uint32_t arc, bool *seen) {
    seen[vertex] = true;
    pairs->vertices[pairs->forest_size] = vertex;
    pairs->arcs[pairs->forest_size++] = arc;
}

static void grow_forest(const np_problem *network, const np_incidence *incidence, bool *seen,
                        np_arc_pairs *pairs) {
    for (uint32_t root = 0, next = 0; root < network->vertex_count; root++) {
        if (!seen[root]) {
            append(pairs, root, UINT32_MAX, seen);
        }
        for (; next < pairs->forest_size; next++) {
            uint32_t vertex = pairs->vertices[next];
            for (size_t i = incidence->first[vertex]; i < incidence->first[vertex + 1]; i++) {
                uint32_t arc = incidence->edges[i];
                arc += network->tail[arc] != vertex;
                if (!seen[network->head[arc]]) {
                    append(pairs, network->head[arc], arc, seen);
                }
            }
        }
    }
}

/* The least potential in each tree is 0, so that weights on vertices leave no arc negative. */
static void set_potential(const np_arc_pairs *pairs, const np_problem *view, size_t criterion) {
    np_length *potential = pairs->potential;
    for (uint32_t start = 0, end = 1; start < pairs->forest_size; start = end++) {
        np_length least = potential[pairs->vertices[start]] = 0;
        for (; end < pairs->forest_size && pairs->arcs[end] != UINT32_MAX; end++) {
            uint32_t arc = pairs->arcs[end];
            uint32_t reverse = np_is_second_arc(view, arc) ? arc - 1 : arc + 1;
            potential[view->head[arc]] = potential[view->tail[arc]] +
                                         np_problem_weight(view, criterion, arc) -
                                         np_problem_weight(view, criterion, reverse);
            least = np_length_min(least, potential[view->head[arc]]);
        }
        for (uint32_t i = start; i < end; i++) {
            potential[pairs->vertices[i]] -= least;
        }
    }
}

static np_length doubled(const np_arc_pairs *pairs, const np_problem *view, size_t criterion,
                         uint32_t edge) {
    return 2 * np_problem_weight(view, criterion, edge) - pairs->potential[view->head[edge]] +
           pairs->potential[view->tail[edge]];
}

/* Whether all pairs weigh the same both ways. Those that do not are cleared in `mended`, if any. */
static bool compare_arcs(const np_arc_pairs *pairs, const np_problem *view, bool *mended) {
    bool equal = true;
    for (size_t c = 0; pairs->two_way && c < view->criterion_count; c++) {
        if (!view->criteria[c].weight.items) {
            continue;
        }
        set_potential(pairs, view, c);
        for (uint32_t edge = 0; edge < view->edge_count; edge++) {
            if (pairs->two_way[edge] &&
                doubled(pairs, view, c, edge) != doubled(pairs, view, c, edge + 1)) {
                equal = false;
                if (mended) {
                    mended[edge] = false;
                }
            }
        }
    }
    return equal;
}

nearpath_status np_arc_pairs_find(const np_problem *network, np_run *run, np_arc_pairs *pairs) {
    bool any = false;
    for (uint32_t edge = 0; !any && edge < network->edge_count; edge++) {
        any = starts_pair(network, edge);
    }
    if (!any || network->structure != NEARPATH_SIMPLE_PATHS) {
        return NEARPATH_OK;
    }
    *pairs =
        (np_arc_pairs){.two_way = np_run_array(run, network->edge_count, sizeof(bool)),
                       .vertices = np_run_array(run, network->vertex_count, sizeof(uint32_t)),
                       .arcs = np_run_array(run, network->vertex_count, sizeof(uint32_t)),
                       .potential = np_run_array(run, network->vertex_count, sizeof(np_length))};
    bool *seen = np_run_zeroed(run, network->vertex_count, sizeof *seen);
    bool complete = pairs->two_way && pairs->vertices && pairs->arcs && pairs->potential && seen;
    for (uint32_t edge = 0; complete && edge < network->edge_count; edge++) {
        pairs->two_way[edge] = starts_pair(network, edge);
    }
    np_incidence incidence = {0};
    complete = complete && np_incidence_make(network, pairs->two_way, run, &incidence);
    if (complete) {
        grow_forest(network, &incidence, seen, pairs);
        (void)compare_arcs(pairs, network, pairs->two_way);
    }
    np_incidence_release(&incidence, run);
    np_run_free(run, seen);
    return complete ? NEARPATH_OK : np_run_refused(run);
}

void np_arc_pairs_release(np_arc_pairs *pairs, np_run *run) {
    np_run_free(run, pairs->two_way);
    np_run_free(run, pairs->vertices);
    np_run_free(run, pairs->arcs);
    np_run_free(run, pairs->potential);
    *pairs = (np_arc_pairs){0};
}

bool np_arc_pairs_hold(const np_arc_pairs *pairs, const np_problem *view) {
    return compare_arcs(pairs, view, NULL);
}

int np_arc_pairs_weigh(const np_arc_pairs *pairs, const np_problem *view, size_t criterion,
                       np_length *weights) {
    if (pairs->two_way) {
        set_potential(pairs, view, criterion);
    }
    for (uint32_t edge = 0; edge < view->edge_count; edge++) {
        weights[edge] = pairs->two_way ? doubled(pairs, view, criterion, edge)
                                       : np_problem_weight(view, criterion, edge);
    }
    return pairs->two_way ? 2 : 1;
}
