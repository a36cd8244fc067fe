#include "precision/route.h"

#include <stdlib.h>

#include "graph/graph.h"
#include "precision/rounding.h"

void np_route_enclose(const np_problem *problem, size_t weight, np_route route,
                      np_enclosure *length) {
    for (uint32_t i = 0; i < route.count; i++) {
        nearpath_number parts[NP_MOST_PARTS];
        for (int k = np_problem_parts(problem, weight, route.edges[i], parts); k-- > 0;) {
            np_enclosure_add(length, np_number_digits(parts[k]), parts[k].inexact,
                             parts[k].exponent);
        }
    }
}

static bool is_exact(const np_problem *problem, size_t weight, np_route route) {
    bool exact = true;
    for (uint32_t i = 0; exact && i < route.count; i++) {
        nearpath_number parts[NP_MOST_PARTS];
        for (int k = np_problem_parts(problem, weight, route.edges[i], parts); k-- > 0;) {
            exact = exact && !parts[k].inexact;
        }
    }
    return exact;
}

bool np_shown_path_start(np_shown_path *shown, size_t depth, size_t criterion_count,
                         np_pool *pool) {
    shown->edges = np_pool_array(pool, depth, sizeof *shown->edges);
    shown->vertices = np_pool_array(pool, depth, sizeof *shown->vertices);
    shown->text = np_pool_array(pool, criterion_count, sizeof *shown->text);
    if (pool->failed) {
        return false;
    }
    for (size_t c = 0; c < criterion_count; c++) {
        shown->lengths[c] = shown->text[c];
    }
    shown->path = (nearpath_path){.edges = shown->edges,
                                  .vertices = shown->vertices,
                                  .criterion_count = criterion_count,
                                  .lengths = shown->lengths};
    return true;
}

static void show_walk(np_shown_path *shown, const np_problem *problem, np_route route) {
    const nearpath_graph *graph = problem->graph;
    shown->path.edge_count = route.count - 2;
    shown->vertices[0] = problem->origin[route.edges[0]] - graph->edge_count;
    for (uint32_t i = 1; i + 1 < route.count; i++) {
        uint32_t edge = shown->edges[i - 1] = np_problem_graph_edge(problem, route.edges[i]);
        bool reversed = problem->origin[route.edges[i]] != edge;
        shown->vertices[i] = (reversed ? graph->tail : graph->head)[edge];
    }
}

static int compare_ids(const void *a, const void *b) {
    nearpath_id first = *(const nearpath_id *)a;
    nearpath_id second = *(const nearpath_id *)b;
    return (first > second) - (first < second);
}

static void show_edge_set(np_shown_path *shown, const np_problem *problem, np_route route) {
    shown->path.vertices = NULL;
    shown->path.edge_count = route.count - 1;
    for (uint32_t i = 1; i < route.count; i++) {
        shown->edges[i - 1] = np_problem_graph_edge(problem, route.edges[i]);
    }
    qsort(shown->edges, shown->path.edge_count, sizeof *shown->edges, compare_ids);
}

void np_show_path(np_shown_path *shown, const nearpath_query *query, const np_problem *problem,
                  const np_summary *summary, np_route route) {
    (np_is_path(problem->structure) ? show_walk : show_edge_set)(shown, problem, route);
    for (size_t c = 0; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        size_t weight = query->criteria[c].weight;
        if (summary->criteria[c].reweighted ||
            (criterion->margin > 0 && is_exact(problem, weight, route))) {
            np_enclosure length;
            np_enclosure_init(&length);
            np_route_enclose(problem, weight, route, &length);
            np_enclosure_format(&length, shown->text[c]);
            np_enclosure_clear(&length);
        } else {
            np_format_length(criterion, summary->criteria[c].origin,
                             np_route_length(problem, c, route), NP_NEAREST, shown->text[c]);
        }
    }
}
