#include "support/paths.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t next_word(const char **text) {
    *text += strspn(*text, " ");
    return strcspn(*text, " ;");
}

static const char *add_edge(nearpath_builder *builder, size_t weight_count, nearpath_id from,
                            nearpath_id to, const char *text) {
    nearpath_number weights[CASE_MAX_WEIGHTS];
    for (size_t i = 0; i < weight_count; i++) {
        size_t length = next_word(&text);
        bool inexact = text[length - 1] == '~';
        assert_ok(nearpath_number_parse(text, length - inexact, &weights[i], NULL));
        weights[i].inexact = inexact;
        text += length;
    }
    assert_ok(nearpath_builder_edge(builder, from, to, weights, NULL, NULL));
    return text + strspn(text, " ;");
}

static nearpath_builder *start_builder(size_t weight_count, size_t vertex_count) {
    nearpath_builder *builder = NULL;
    nearpath_id vertex = 0;
    assert_ok(nearpath_builder_new(weight_count, &builder, NULL));
    for (size_t i = 0; i < vertex_count; i++) {
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
    }
    return builder;
}

static nearpath_graph *freeze(nearpath_builder *builder) {
    nearpath_graph *graph = NULL;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

nearpath_graph *paths_graph(size_t weight_count, const char *edges) {
    nearpath_builder *builder = start_builder(weight_count, 0);
    while (*edges) {
        nearpath_id ends[2];
        for (size_t i = 0; i < 2; i++) {
            size_t length = next_word(&edges);
            assert_ok(nearpath_builder_vertex(builder, edges, length, &ends[i], NULL));
            edges += length;
        }
        edges = add_edge(builder, weight_count, ends[0], ends[1], edges);
    }
    return freeze(builder);
}

nearpath_graph *paths_chain(size_t weight_count, size_t links, const char *choices) {
    nearpath_builder *builder = start_builder(weight_count, links + 1);
    for (nearpath_id link = 0; link < links; link++) {
        for (const char *text = choices; *text;) {
            text = add_edge(builder, weight_count, link, link + 1, text);
        }
    }
    return freeze(builder);
}

nearpath_graph *paths_grid(size_t weight_count, uint32_t side, uint64_t top) {
    nearpath_builder *builder = start_builder(weight_count, (size_t)side * side);
    np_random random = np_random_stream(side, top);
    for (uint32_t edge = 0; edge < 2 * side * side; edge++) {
        uint32_t from = edge / 2;
        uint32_t to = from + (edge % 2 ? side : 1);
        nearpath_number weights[CASE_MAX_WEIGHTS];
        for (size_t i = 0; i < weight_count; i++) {
            weights[i] = nearpath_integer(1 + (int64_t)np_random_below(&random, top));
        }
        if (edge % 2 ? to < side * side : to % side != 0) {
            assert_ok(nearpath_builder_edge(builder, from, to, weights, NULL, NULL));
        }
    }
    return freeze(builder);
}

nearpath_query *paths_query(const nearpath_graph *graph, size_t weight_count, nearpath_limit kind,
                            const char *limit) {
    nearpath_query *query = NULL;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    for (size_t i = 0; i < weight_count; i++) {
        assert_ok(nearpath_query_criterion(query, i, false, NULL));
        assert_ok(limit ? nearpath_query_limit(query, i, kind, limit, NULL) : NEARPATH_OK);
    }
    return query;
}

nearpath_query *paths_case_query(const test_case *test, const nearpath_graph *graph,
                                 bool *longest) {
    nearpath_query *query = NULL;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    for (size_t i = 0; i < test->weight_count; i++) {
        longest[i] = np_mix(test->seed * CASE_MAX_WEIGHTS + i) % 3 == 0;
        assert_ok(nearpath_query_criterion(query, i, longest[i], NULL));
        const int64_t limits[] = {[NEARPATH_MAX] = test->max[i], [NEARPATH_MIN] = test->min[i]};
        for (nearpath_limit kind = NEARPATH_MAX; kind <= NEARPATH_MIN; kind++) {
            char text[32];
            (void)snprintf(text, sizeof text, "%" PRId64, limits[kind]);
            if (limits[kind] != INT64_MIN && limits[kind] != INT64_MAX) {
                assert_ok(nearpath_query_limit(query, i, kind, text, NULL));
            }
        }
    }
    return query;
}

static uint64_t key_of(const uint32_t *edges, size_t count) {
    uint64_t key = 1;
    for (size_t i = 0; i < count; i++) {
        key = np_mix(key + edges[i]);
    }
    return key;
}

static int compare_keys(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a;
    uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static void note_path(void *context, const case_path *path) {
    path_table *table = context;
    if (path->qualifies && table->paths) {
        known_path *known = &table->paths[table->count];
        known->key = key_of(path->edges, path->edge_count);
        known->edge_count = path->edge_count;
        for (size_t i = 0; i < path->edge_count; i++) {
            known->edges[i] = (uint8_t)path->edges[i];
        }
        memcpy(known->lengths, path->lengths, table->test->weight_count * sizeof(int64_t));
        mpq_init(known->mass);
        mpq_set(known->mass, path->mass);
        mpq_add(table->mass, table->mass, path->mass);
    }
    table->count += path->qualifies;
}

void path_table_fill(path_table *table, const test_case *test) {
    *table = (path_table){.test = test};
    mpq_init(table->mass);
    case_each_path(test, note_path, table);
    table->paths = calloc(table->count + 1, sizeof *table->paths);
    if (!table->paths) {
        abort();
    }
    table->count = 0;
    case_each_path(test, note_path, table);
    qsort(table->paths, table->count, sizeof *table->paths, compare_keys);
}

void path_table_clear(path_table *table) {
    for (size_t i = 0; i < table->count; i++) {
        mpq_clear(table->paths[i].mass);
    }
    mpq_clear(table->mass);
    free(table->paths);
}

known_path *path_table_find(const path_table *table, const nearpath_path *path) {
    uint64_t key = key_of(path->edges, path->edge_count);
    known_path *known = bsearch(&key, table->paths, table->count, sizeof *known, compare_keys);
    if (!known) {
        fail_msg("seed %" PRIu64 ": a path that does not qualify", table->test->seed);
        abort();
    }
    assert_int_equal(path->vertices[0], 0);
    for (size_t i = 0; i < path->edge_count; i++) {
        assert_int_equal(path->vertices[i + 1], table->test->edges[path->edges[i]].to);
    }
    assert_int_equal(path->criterion_count, table->test->weight_count);
    for (size_t i = 0; i < path->criterion_count; i++) {
        assert_true(strtoll(path->lengths[i], NULL, 10) == known->lengths[i]);
    }
    return known;
}

double path_table_share(const path_table *table, const known_path *path) {
    long exponents[4];
    double share = mpz_get_d_2exp(&exponents[0], mpq_numref(path->mass)) /
                   mpz_get_d_2exp(&exponents[1], mpq_denref(path->mass)) /
                   mpz_get_d_2exp(&exponents[2], mpq_numref(table->mass)) *
                   mpz_get_d_2exp(&exponents[3], mpq_denref(table->mass));
    return ldexp(share, (int)(exponents[0] - exponents[1] - exponents[2] + exponents[3]));
}

int compare_decimal(const char *text, int64_t value) {
    mpq_t decimal;
    mpq_init(decimal);
    parse_decimal(decimal, text);
    int order = mpq_cmp_si(decimal, value, 1);
    mpq_clear(decimal);
    return (order > 0) - (order < 0);
}
