/* Efficient paths and default ends on random graphs with cycles, against a brute force. */
#include <stdlib.h>
#include <string.h>

#include "support/cases.h"

enum { MOST_VERTICES = 7, MOST_EDGES = 16, FAR = 1000 };

typedef struct network {
    uint32_t vertex_count, edge_count;
    uint32_t from[MOST_EDGES], to[MOST_EDGES];
    int weight[MOST_EDGES]; /* FAR stands for a huge one */
    bool closed[MOST_EDGES];
} network;

typedef int distances[MOST_VERTICES][MOST_VERTICES];

/* A small generator of its own, so that the cases stay the same. */
static uint32_t draw(uint64_t *state, uint32_t count) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33) % count;
}

static network random_network(uint64_t seed, bool acyclic) {
    network net = {.vertex_count = 2 + draw(&seed, MOST_VERTICES - 1)};
    for (uint32_t left = 1 + draw(&seed, MOST_EDGES); left > 0; left--) {
        uint32_t from = draw(&seed, net.vertex_count);
        uint32_t to = draw(&seed, net.vertex_count);
        if (from < to || (!acyclic && draw(&seed, 2))) {
            net.from[net.edge_count] = from;
            net.to[net.edge_count] = to;
            net.weight[net.edge_count] = draw(&seed, 2) ? 0 : (int)draw(&seed, 3);
            net.closed[net.edge_count++] = draw(&seed, 12) == 0;
        }
    }
    return net;
}

static nearpath_graph *graph_of(const network *net) {
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(1, &builder, NULL));
    for (nearpath_id i = 0, vertex; i < net->vertex_count; i++) {
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
    }
    for (uint32_t i = 0; i < net->edge_count; i++) {
        nearpath_number weight = nearpath_integer(net->weight[i]);
        weight.exponent = net->weight[i] == FAR ? 300 : 0;
        nearpath_number mass = nearpath_integer(!net->closed[i]);
        assert_ok(nearpath_builder_edge(builder, net->from[i], net->to[i], &weight, &mass, NULL));
    }
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

/* Floyd and Warshall's method over the edges in the set. */
static void find_distances(const network *net, uint32_t edges, distances between) {
    uint32_t count = net->vertex_count;
    for (uint32_t i = 0; i < count * count; i++) {
        between[i / count][i % count] = i / count == i % count ? 0 : FAR;
    }
    for (uint32_t i = 0; i < net->edge_count; i++) {
        int *known = &between[net->from[i]][net->to[i]];
        *known = (edges >> i & 1) && net->weight[i] < *known ? net->weight[i] : *known;
    }
    for (uint32_t i = 0; i < count * count * count; i++) {
        uint32_t via = i / count / count, from = i / count % count, to = i % count;
        if (between[from][via] + between[via][to] < between[from][to]) {
            between[from][to] = between[from][via] + between[via][to];
        }
    }
}

static uint32_t open_edges(const network *net, int heaviest) {
    uint32_t edges = 0;
    for (uint32_t i = 0; i < net->edge_count; i++) {
        edges |= (uint32_t)(!net->closed[i] && net->weight[i] <= heaviest) << i;
    }
    return edges;
}

/* The paths to the last vertex that repeat no vertex and have at most that length. */
// NOLINTNEXTLINE(misc-no-recursion): at most MOST_VERTICES deep
static long count_paths(const network *net, uint32_t edges, uint32_t vertex, uint32_t visited,
                        int length) {
    long count = vertex == net->vertex_count - 1;
    visited |= 1U << vertex;
    for (uint32_t i = 0; i < net->edge_count; i++) {
        if ((edges >> i & 1) && net->from[i] == vertex && !(visited >> net->to[i] & 1) &&
            net->weight[i] <= length) {
            count += count_paths(net, edges, net->to[i], visited, length - net->weight[i]);
        }
    }
    return count;
}

/* The shortest efficient paths from the first vertex to the last, whose length must be `optimum`.
 */
static long count_efficient(const network *net, int optimum) {
    nearpath_graph *graph = graph_of(net);
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    assert_ok(nearpath_query_end(query, NEARPATH_SOURCE, 0, NULL));
    assert_ok(nearpath_query_end(query, NEARPATH_TARGET, net->vertex_count - 1, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_EFFICIENT, 1, NULL));
    assert_ok(nearpath_query_limit(query, 0, NEARPATH_WITHIN, "0", NULL));
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_string_equal(answer->count->lower, answer->count->upper);
    long count = strtol(answer->count->lower, NULL, 10);
    if (optimum < FAR) {
        assert_non_null(answer->optimum[0]);
        assert_int_equal(strtol(answer->optimum[0], NULL, 10), optimum);
    }
    nearpath_count_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    return count;
}

static void only_cycles_of_weight_zero_cost_shortest_paths(void **state) {
    (void)state;
    size_t with_cycles = 0;
    for (uint64_t seed = 0; seed < test_effort(4000); seed++) {
        network net = random_network(seed, seed % 3 == 0);
        distances between, for_free;
        uint32_t edges = open_edges(&net, FAR);
        find_distances(&net, edges, between);
        find_distances(&net, open_edges(&net, 0), for_free);
        uint32_t safe = edges;
        for (uint32_t i = 0; i < net.edge_count; i++) {
            safe &= ~((uint32_t)(net.weight[i] == 0 && for_free[net.to[i]][net.from[i]] == 0) << i);
        }
        int optimum = between[0][net.vertex_count - 1];
        long all = count_paths(&net, edges, 0, 0, optimum);
        long sure = count_paths(&net, safe, 0, 0, optimum);
        with_cycles += sure < all;
        assert_in_range(count_efficient(&net, optimum), sure || !all ? sure : 1, all);
    }
    assert_true(with_cycles > 0);
}

/* Where the free roads that run both ways form a tree, each has one useful direction. */
static void free_roads_both_ways_lose_nothing_from_one_entry(void **state) {
    (void)state;
    for (uint64_t round = 0; round < test_effort(1000); round++) {
        uint64_t seed = round;
        network net = {.vertex_count = 6};
        for (uint32_t vertex = 1; vertex < 5; vertex++) {
            uint32_t parent = draw(&seed, vertex);
            uint32_t first = draw(&seed, 2);
            net.from[net.edge_count + first] = net.to[net.edge_count + !first] = parent;
            net.to[net.edge_count + first] = net.from[net.edge_count + !first] = vertex;
            net.edge_count += 2;
        }
        for (uint32_t left = 1 + draw(&seed, 6); left > 0; left--) {
            net.from[net.edge_count] = draw(&seed, 5);
            net.to[net.edge_count] = 5;
            net.weight[net.edge_count++] = 1;
        }
        assert_int_equal(count_efficient(&net, 1), net.edge_count - 8);
    }
}

static void a_huge_weight_changes_no_efficient_path(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(1000); seed++) {
        network net = random_network(seed, false);
        net.closed[0] = true;
        distances between;
        find_distances(&net, open_edges(&net, FAR), between);
        int optimum = between[0][net.vertex_count - 1];
        long count = count_efficient(&net, optimum);
        net.closed[0] = false;
        net.weight[0] = FAR;
        if (optimum < FAR) {
            assert_int_equal(count_efficient(&net, optimum), count);
        }
    }
}

static bool is_bare(const network *net, const uint32_t *ends, uint32_t vertex) {
    bool bare = true;
    for (uint32_t i = 0; i < net->edge_count; i++) {
        bare &= ends[i] != vertex;
    }
    return bare;
}

/* Whether a vertex of the graph as written is on no walk between default ends, or else an open
 * cycle lies on an open walk between them. */
static bool must_be_refused(const network *net) {
    distances written = {0}, open = {0};
    find_distances(net, UINT32_MAX, written);
    find_distances(net, open_edges(net, FAR), open);
    bool refused = false;
    for (uint32_t vertex = 0; vertex < net->vertex_count; vertex++) {
        bool joined[4] = {0};
        for (uint32_t end = 0; end < net->vertex_count; end++) {
            joined[0] |= is_bare(net, net->to, end) && written[end][vertex] < FAR;
            joined[1] |= is_bare(net, net->from, end) && written[vertex][end] < FAR;
            joined[2] |= is_bare(net, net->to, end) && open[end][vertex] < FAR;
            joined[3] |= is_bare(net, net->from, end) && open[vertex][end] < FAR;
        }
        refused |= !joined[0] || !joined[1];
        for (uint32_t i = 0; joined[2] && joined[3] && i < net->edge_count; i++) {
            refused |= !net->closed[i] && net->from[i] == vertex && open[net->to[i]][vertex] < FAR;
        }
    }
    return refused;
}

/* The message spells a cycle as "#1 -> #2 -> #1". */
static void assert_spells_cycle(const network *net, const char *message) {
    const char *at = strchr(message, '#');
    assert_non_null(at);
    uint32_t first = (uint32_t)(at[1] - '0');
    uint32_t vertex = first;
    while ((at = strchr(at + 1, '#'))) {
        bool found = false;
        for (uint32_t i = 0; i < net->edge_count; i++) {
            found |= net->from[i] == vertex && net->to[i] == (uint32_t)(at[1] - '0');
        }
        assert_true(found);
        vertex = (uint32_t)(at[1] - '0');
    }
    assert_int_equal(vertex, first);
}

static void default_ends_hide_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(4000); seed++) {
        network net = random_network(seed, seed % 5 == 0);
        nearpath_graph *graph = graph_of(&net);
        nearpath_query *query;
        assert_ok(nearpath_query_new(graph, &query, NULL));
        nearpath_count_answer *answer = NULL;
        nearpath_error error;
        nearpath_status status = nearpath_count(query, &answer, &error);
        assert_int_equal(status, must_be_refused(&net) ? NEARPATH_CYCLE : NEARPATH_OK);
        if (status) {
            assert_spells_cycle(&net, error.message);
        }
        nearpath_count_free(answer);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_cycles_of_weight_zero_cost_shortest_paths),
        cmocka_unit_test(free_roads_both_ways_lose_nothing_from_one_entry),
        cmocka_unit_test(a_huge_weight_changes_no_efficient_path),
        cmocka_unit_test(default_ends_hide_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
