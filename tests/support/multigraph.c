#include "support/multigraph.h"

#include <stdlib.h>

static np_length draw_weight(np_random *random, weight_kind kind) {
    np_length small = (np_length)np_random_below(random, 200);
    if (kind == DISTANT_CLUSTERS) {
        return small + (np_length)np_random_below(random, 3) * 1000000000000000 * 1000000000000000;
    }
    if (kind == SCALED_WEIGHTS) {
        for (uint64_t digits = np_random_below(random, 16); digits > 0; digits--) {
            small = small * 10 + (np_length)np_random_below(random, 10);
        }
    }
    return kind == TIED_WEIGHTS   ? small % 4 - 1
           : kind == FINE_WEIGHTS ? (np_length)np_random_below(random, 1000000000) - 300000000
                                  : small;
}

void multigraph_start(multigraph *graph, uint64_t seed, size_t criteria) {
    np_options options = np_default_options();
    graph->random = np_random_stream(seed, 0);
    options.threads = 1;
    options.bytes = (size_t)1 << 30;
    options.seed = seed;
    options.kernel = np_random_below(&graph->random, 3);
    np_run_start(&graph->run, &options, 0, NULL);
    bool masses = np_random_below(&graph->random, 3) == 0;
    graph->problem = (np_problem){.vertex_count = 2,
                                  .depth = 1,
                                  .tail = graph->tail,
                                  .head = graph->head,
                                  .mass = masses ? graph->mass : NULL,
                                  .whole_masses = !masses,
                                  .criterion_count = criteria,
                                  .structure = seed % 2 ? NEARPATH_ARBORESCENCES : NEARPATH_TREES};
    for (size_t i = 0; i < criteria; i++) {
        graph->problem.criteria[i].weight = (np_column){graph->weights[i], true};
    }
    multigraph_join(graph, 0, 1, SMALL_WEIGHTS);
}

void multigraph_join(multigraph *graph, uint32_t tail, uint32_t head, weight_kind kind) {
    static const double masses[] = {1, 1, 2, 3, 0.5, 0.75, 0x1p-20, 0x1p12};
    uint32_t edge = graph->problem.edge_count++;
    assert_true(edge < MULTIGRAPH_EDGES);
    graph->tail[edge] = tail;
    graph->head[edge] = head;
    graph->mass[edge] = graph->problem.mass ? masses[np_random_below(&graph->random, 8)] : 1;
    for (size_t i = 0; i < graph->problem.criterion_count; i++) {
        graph->weights[i][edge] = draw_weight(&graph->random, kind);
    }
}

void multigraph_grow(multigraph *graph, uint32_t vertices, uint32_t more, weight_kind kind) {
    uint32_t root = graph->problem.vertex_count - 1;
    graph->problem.vertex_count += vertices;
    graph->problem.depth += vertices;
    for (uint32_t i = 1; i <= vertices; i++) {
        multigraph_join(graph, root + (uint32_t)np_random_below(&graph->random, i), root + i, kind);
    }
    for (uint32_t i = 0; vertices > 0 && i < more; i++) {
        uint32_t head = 1 + (uint32_t)np_random_below(&graph->random, vertices);
        uint32_t tail = (uint32_t)np_random_below(&graph->random, vertices);
        multigraph_join(graph, root + tail + (tail >= head), root + head, kind);
    }
}

/* Of n - 1 edges: whether they reach every vertex from vertex 0. */
static bool spans(const np_problem *problem, uint32_t edges) {
    uint32_t reached = 1;
    for (uint32_t before = 0; before != reached;) {
        before = reached;
        for (uint32_t left = edges; left; left &= left - 1) {
            uint32_t tail = 1U << problem->tail[__builtin_ctz(left)];
            uint32_t head = 1U << problem->head[__builtin_ctz(left)];
            uint32_t from = problem->structure == NEARPATH_TREES ? tail | head : tail;
            reached |= reached & from ? tail | head : 0;
        }
    }
    return reached + 1 == 1U << problem->vertex_count;
}

static int by_length(const void *one, const void *other) {
    np_length first = ((const listed_tree *)one)->lengths[0];
    np_length second = ((const listed_tree *)other)->lengths[0];
    return (first > second) - (first < second);
}

static void measure_from_optimum(np_criterion *criterion, size_t index, listed_tree *trees,
                                 size_t count) {
    np_length most = criterion->base = trees[0].lengths[index];
    for (size_t k = 0; k < count; k++) {
        criterion->base = np_length_min(criterion->base, trees[k].lengths[index]);
        most = np_length_max(most, trees[k].lengths[index]);
    }
    for (size_t k = 0; k < count; k++) {
        trees[k].lengths[index] -= criterion->base;
    }
    criterion->slack = criterion->longest = most - criterion->base;
}

listed_tree *multigraph_list(multigraph *graph, size_t *count) {
    np_problem *problem = &graph->problem;
    assert_true(problem->edge_count <= LISTED_EDGES);
    listed_tree *trees = calloc((size_t)1 << (problem->edge_count - 1), sizeof *trees);
    if (!trees) {
        abort();
    }
    *count = 0;
    for (uint32_t edges = 1; edges >> problem->edge_count == 0; edges += 2) {
        if (__builtin_popcount(edges) != (int)problem->depth || !spans(problem, edges)) {
            continue;
        }
        listed_tree *tree = &trees[(*count)++];
        *tree = (listed_tree){.edges = edges, .mass = 1};
        for (uint32_t left = edges; left; left &= left - 1) {
            tree->mass *= graph->mass[__builtin_ctz(left)];
            for (size_t i = 0; i < problem->criterion_count; i++) {
                tree->lengths[i] += graph->weights[i][__builtin_ctz(left)];
            }
        }
    }
    for (size_t i = 0; i < problem->criterion_count; i++) {
        measure_from_optimum(&problem->criteria[i], i, trees, *count);
    }
    qsort(trees, *count, sizeof *trees, by_length);
    return trees;
}

bool tree_qualifies(const np_problem *problem, const listed_tree *tree) {
    bool qualifies = true;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        qualifies &= tree->lengths[i] >= problem->criteria[i].floor &&
                     tree->lengths[i] <= problem->criteria[i].slack;
    }
    return qualifies;
}
