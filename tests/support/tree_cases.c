#include "support/tree_cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WEIGHT_STYLES = 8, MASS_STYLES = 8 };

static uint32_t below(np_random *random, uint64_t bound) {
    return (uint32_t)np_random_below(random, bound);
}

static np_length random_weight(np_random *random, uint32_t style) {
    switch (style) {
    case 0:
        return below(random, 2);
    case 1:
        return (np_length)below(random, 4) - 1;
    case 2:
        return 3 + 6 * (np_length)below(random, 12);
    case 3:
        return (np_length)below(random, 2000000000) - 1000000000;
    case 4:
        return (np_length)pow(10, 15 * np_random_unit(random));
    case 5:
        return below(random, 3) * ((np_length)1 << 85) + below(random, 50);
    case 6:
        return below(random, 3) * (np_length)1000000000000 + below(random, 2);
    default:
        return 1 + below(random, 1000);
    }
}

static void random_mass(tree_edge *edge, np_random *random, uint32_t style) {
    edge->mass_digits = style == 0   ? below(random, 5)
                        : style == 1 ? 1 + below(random, 99)
                        : style == 2 ? 1 + np_random_below(random, (uint64_t)1 << 60)
                                     : 1;
    edge->mass_exponent = style == 1 ? -(int)below(random, 3) : style == 2 ? -18 : 0;
    edge->mass_exponent -= style == 2 && below(random, 4) == 0 ? (int)below(random, 9) : 0;
}

/* Most graphs start with a tree. Arcs often come in pairs, which nests the cycles of an optimum. */
static void random_graph(tree_case *test, np_random *random, bool large) {
    uint32_t count = test->vertex_count =
        large ? 7 + below(random, TREE_MOST_VERTICES - 6) : 1 + below(random, TREE_MOST_VERTICES);
    test->directed = below(random, 2);
    uint32_t more = (large ? 10 : 2) + below(random, 8) + (test->directed ? count : count / 2);
    test->edge_count = count + more < TREE_MOST_EDGES ? count + more : TREE_MOST_EDGES;
    test->avoided = below(random, 8) == 0 ? below(random, count) : 0;
    uint32_t masses = below(random, MASS_STYLES);
    test->has_masses = masses <= 2;
    uint32_t styles[TREE_WEIGHTS];
    for (size_t c = 0; c < TREE_WEIGHTS; c++) {
        styles[c] = below(random, WEIGHT_STYLES);
    }
    bool connected = below(random, 16) > 0;
    uint32_t undirected_eighths = below(random, 2) ? 0 : below(random, 8);
    for (uint32_t e = 0; e < test->edge_count; e++) {
        tree_edge *edge = &test->edges[e];
        bool spanning = connected && e + 1 < count;
        edge->to = spanning ? e + 1 : below(random, count);
        edge->from = spanning ? e - below(random, e < 3 ? e + 1 : 3) : below(random, count);
        if (!spanning && e > 0 && below(random, 3) == 0) {
            const tree_edge *other = &test->edges[below(random, e)];
            edge->from = other->to;
            edge->to = other->from;
        }
        edge->undirected = below(random, 8) < undirected_eighths;
        random_mass(edge, random, masses);
        for (size_t c = 0; c < TREE_WEIGHTS; c++) {
            edge->weights[c] = random_weight(random, styles[c]);
        }
    }
}

static void record(tree_case *test, uint32_t edges) {
    known_tree *tree = &test->trees[test->tree_count++];
    *tree = (known_tree){.edges = edges, .mass = 1};
    for (uint32_t rest = edges; rest; rest &= rest - 1) {
        const tree_edge *edge = &test->edges[__builtin_ctz(rest)];
        tree->mass *= (double)edge->mass_digits * pow(10, edge->mass_exponent);
        for (size_t c = 0; c < TREE_WEIGHTS; c++) {
            tree->lengths[c] += edge->weights[c];
        }
    }
}

/* Each vertex from this one on chooses the edge to its parent, in every way that closes no cycle.
 */
static void choose_parents(tree_case *test, uint32_t vertex, uint32_t edges, uint32_t *parent,
                           size_t room) {
    vertex += vertex == test->avoided;
    if (vertex >= test->vertex_count) {
        record(test, edges);
        return;
    }
    for (uint32_t e = 0; e < test->edge_count && test->tree_count < room; e++) {
        const tree_edge *edge = &test->edges[e];
        bool backward = edge->from == vertex && (edge->undirected || !test->directed);
        uint32_t other = edge->from ^ edge->to ^ vertex;
        if ((edge->to != vertex && !backward) || edge->mass_digits == 0 ||
            (other != 0 && other == test->avoided)) {
            continue;
        }
        uint32_t above = parent[vertex] = other;
        while (above != 0 && above < vertex) {
            above = parent[above];
        }
        if (above != vertex) {
            choose_parents(test, vertex + 1, edges | 1U << e, parent, room);
        }
    }
}

static int compare_trees(const void *a, const void *b) {
    const known_tree *first = a;
    const known_tree *second = b;
    return first->lengths[0] != second->lengths[0]
               ? (first->lengths[0] > second->lengths[0] ? 1 : -1)
               : (first->edges > second->edges) - (first->edges < second->edges);
}

static int compare_trees_backward(const void *a, const void *b) { return compare_trees(b, a); }

/* Half of the time it is one of the first few. */
static np_length some_length(const tree_case *test, np_random *random, size_t criterion) {
    size_t among = test->tree_count >> (below(random, 2) ? 0 : below(random, 8));
    return among == 0 ? 0 : test->trees[below(random, among)].lengths[criterion];
}

static void limit_criterion(tree_case *test, np_random *random, size_t c) {
    np_length one = some_length(test, random, c);
    np_length other = below(random, 6) == 0 ? one : some_length(test, random, c);
    bool *has = test->has[c];
    np_length *limits = test->limits[c];
    limits[NEARPATH_MAX] = np_length_max(one, other) - (one != other && below(random, 6) == 0);
    limits[NEARPATH_MIN] = np_length_min(one, other);
    limits[NEARPATH_WITHIN] = 0;
    uint32_t kind = below(random, 10);
    has[NEARPATH_WITHIN] = test->criterion_count == 1 ? kind < 2 : below(random, 16) == 0;
    has[test->longest[c] ? NEARPATH_MIN : NEARPATH_MAX] = kind >= 4;
    has[test->longest[c] ? NEARPATH_MAX : NEARPATH_MIN] = kind == 3 || kind >= 8;
    np_length sign = test->longest[c] ? -1 : 1;
    np_length best = NP_LENGTH_FAR;
    for (size_t i = 0; i < test->tree_count; i++) {
        best = np_length_min(best, sign * test->trees[i].lengths[c]);
    }
    for (known_tree *tree = test->trees; tree < test->trees + test->tree_count; tree++) {
        np_length length = tree->lengths[c];
        tree->qualifies = (c == 0 || tree->qualifies) &&
                          !(has[NEARPATH_MAX] && length > limits[NEARPATH_MAX]) &&
                          !(has[NEARPATH_MIN] && length < limits[NEARPATH_MIN]) &&
                          !(has[NEARPATH_WITHIN] && sign * length > best);
    }
}

void tree_case_random(tree_case *test, uint64_t seed, size_t most_trees, size_t criterion_count) {
    np_random random = np_random_stream(seed, criterion_count);
    free(test->trees);
    *test = (tree_case){.seed = seed,
                        .criterion_count = criterion_count,
                        .trees = malloc((most_trees + 1) * sizeof(known_tree))};
    assert_non_null(test->trees);
    random_graph(test, &random, most_trees > 1000);
    uint32_t parent[TREE_MOST_VERTICES] = {0};
    for (choose_parents(test, 1, 0, parent, most_trees + 1); test->tree_count > most_trees;
         choose_parents(test, 1, 0, parent, most_trees + 1)) {
        test->edge_count--;
        test->tree_count = 0;
    }
    for (size_t c = 0; c < criterion_count; c++) {
        test->longest[c] = below(&random, 4) == 0;
    }
    qsort(test->trees, test->tree_count, sizeof(known_tree),
          test->longest[0] ? compare_trees_backward : compare_trees);
    for (size_t c = 0; c < criterion_count; c++) {
        limit_criterion(test, &random, c);
    }
    for (size_t i = 0; i < test->tree_count; i++) {
        test->qualifying += test->trees[i].qualifies;
    }
}

static nearpath_number number_of(np_length value) {
    np_uint128 size = (np_uint128)(value < 0 ? -value : value);
    return (nearpath_number){(uint64_t)size, (uint64_t)(size >> 64), .negative = value < 0};
}

nearpath_graph *tree_case_graph(const tree_case *test) {
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(TREE_WEIGHTS, &builder, NULL));
    for (nearpath_id vertex = 0, id; vertex < test->vertex_count; vertex++) {
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &id, NULL));
    }
    for (const tree_edge *edge = test->edges; edge < test->edges + test->edge_count; edge++) {
        nearpath_number mass = {.low = edge->mass_digits, .exponent = edge->mass_exponent};
        nearpath_number weights[TREE_WEIGHTS];
        for (size_t c = 0; c < TREE_WEIGHTS; c++) {
            weights[c] = number_of(edge->weights[c]);
        }
        assert_ok((edge->undirected ? nearpath_builder_undirected_edge : nearpath_builder_edge)(
            builder, edge->from, edge->to, weights, test->has_masses ? &mass : NULL, NULL));
    }
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

nearpath_query *tree_case_query(const tree_case *test, const nearpath_graph *graph, bool limited) {
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    assert_ok(
        nearpath_query_of(query, test->directed ? NEARPATH_ARBORESCENCES : NEARPATH_TREES, NULL));
    assert_false(test->directed && nearpath_query_end(query, NEARPATH_SOURCE, 0, NULL));
    assert_false(test->avoided && nearpath_query_avoid(query, test->avoided, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_SEED, (double)test->seed, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 2e9, NULL));
    /* A long audit draws so many intervals that the default would let one fail by chance. */
    assert_ok(nearpath_query_set(query, NEARPATH_CONFIDENCE, 1 - 1e-9, NULL));
    mpz_t limit;
    mpz_init(limit);
    for (size_t c = 0; c < test->criterion_count; c++) {
        assert_ok(nearpath_query_criterion(query, c, test->longest[c], NULL));
        for (int kind = NEARPATH_MAX; limited && kind <= NEARPATH_WITHIN; kind++) {
            char text[48];
            np_length_to_mpz(limit, test->limits[c][kind]);
            assert_false(test->has[c][kind] &&
                         nearpath_query_limit(query, c, (nearpath_limit)kind,
                                              mpz_get_str(text, 10, limit), NULL));
        }
    }
    mpz_clear(limit);
    return query;
}

void tree_add_mass(const tree_case *test, const known_tree *tree, mpq_t sum) {
    if (!test->has_masses) {
        mpz_add(mpq_numref(sum), mpq_numref(sum), mpq_denref(sum));
        return;
    }
    mpq_t mass;
    mpq_init(mass);
    mpq_set_ui(mass, 1, 1);
    unsigned long places = 0;
    for (uint32_t rest = tree->edges; rest; rest &= rest - 1) {
        const tree_edge *edge = &test->edges[__builtin_ctz(rest)];
        mpz_mul_ui(mpq_numref(mass), mpq_numref(mass), edge->mass_digits);
        places += (unsigned long)-edge->mass_exponent;
    }
    mpz_ui_pow_ui(mpq_denref(mass), 10, places);
    mpq_canonicalize(mass);
    mpq_add(sum, sum, mass);
    mpq_clear(mass);
}

size_t tree_case_find(const tree_case *test, const nearpath_path *path) {
    known_tree key = {.lengths = {set_parse_length(path->lengths[0])}};
    assert_null(path->vertices);
    for (size_t i = 0; i < path->edge_count; i++) {
        assert_true(path->edges[i] < test->edge_count);
        assert_true(i == 0 || path->edges[i - 1] < path->edges[i]);
        key.edges |= 1U << path->edges[i];
    }
    const known_tree *tree = bsearch(&key, test->trees, test->tree_count, sizeof key,
                                     test->longest[0] ? compare_trees_backward : compare_trees);
    if (!tree) {
        fail_msg("seed %llu: the edges %x are no tree of that length",
                 (unsigned long long)test->seed, key.edges);
        return 0;
    }
    for (size_t c = 1; c < test->criterion_count; c++) {
        assert_true(set_parse_length(path->lengths[c]) == tree->lengths[c]);
    }
    return (size_t)(tree - test->trees);
}

int tree_case_compare(const tree_case *test, np_length a, np_length b) {
    return ((a > b) - (a < b)) * (test->longest[0] ? -1 : 1);
}
