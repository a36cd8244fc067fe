#include "support/cyclic.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t below(np_random *random, uint64_t bound) {
    return (uint32_t)np_random_below(random, bound);
}

static int compare_paths(const void *a, const void *b) {
    return memcmp(a, b, offsetof(cyclic_path, edges) + CYCLIC_VERTICES);
}

static void extend(cyclic_case *test, const cyclic_path *path, uint32_t vertex, uint32_t visited) {
    visited |= 1U << vertex;
    if (test->targets >> vertex & 1 && (visited & test->via) == test->via) {
        if ((test->path_count & (test->path_count + 1)) == 0) {
            cyclic_path *grown = realloc(test->paths, 2 * (test->path_count + 1) * sizeof *path);
            assert_non_null(grown);
            test->paths = grown;
        }
        test->paths[test->path_count++] = *path;
    }
    for (uint32_t id = 0; id < test->edge_count; id++) {
        const cyclic_edge *edge = &test->edges[id];
        uint32_t next = edge->from == vertex ? edge->to : edge->from;
        bool leaves = edge->from == vertex || (edge->undirected && edge->to == vertex);
        if (leaves && !((visited | test->avoided) >> next & 1) && edge->mass.low > 0) {
            cyclic_path longer = *path;
            longer.edges[longer.edge_count++] = (uint8_t)id;
            longer.mass *= (double)edge->mass.low * pow(10, edge->mass.exponent);
            for (size_t w = 0; w < test->weight_count; w++) {
                longer.lengths[w] += edge->weights[w];
            }
            extend(test, &longer, next, visited);
        }
    }
}

static void find_paths_and_freeze(cyclic_case *test) {
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(test->weight_count, &builder, NULL));
    for (uint32_t vertex = 0; vertex < test->vertex_count; vertex++) {
        nearpath_id id;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &id, NULL));
        if ((test->sources & ~test->avoided) >> vertex & 1) {
            extend(test, &(cyclic_path){.start = (uint8_t)vertex, .mass = 1}, vertex, 0);
        }
    }
    if (test->path_count > 0) {
        qsort(test->paths, test->path_count, sizeof *test->paths, compare_paths);
    }
    for (const cyclic_edge *edge = test->edges; edge < test->edges + test->edge_count; edge++) {
        nearpath_number weights[CYCLIC_WEIGHTS];
        for (size_t w = 0; w < test->weight_count; w++) {
            weights[w] = nearpath_integer(edge->weights[w]);
        }
        assert_ok((edge->undirected ? nearpath_builder_undirected_edge : nearpath_builder_edge)(
            builder, edge->from, edge->to, weights, test->has_masses ? &edge->mass : NULL, NULL));
    }
    assert_ok(nearpath_builder_freeze(builder, &test->graph, NULL));
}

static void apply_limits(cyclic_case *test) {
    for (size_t i = 0; i < test->path_count; i++) {
        cyclic_path *path = &test->paths[i];
        path->qualifies = true;
        for (size_t w = 0; w < test->weight_count; w++) {
            path->qualifies &= test->min[w] <= path->lengths[w] && path->lengths[w] <= test->max[w];
        }
    }
}

static int64_t random_weight(np_random *random, uint32_t kind) {
    static const int64_t tops[] = {2, 4, 30, 1000, 1000000, 100000000000000000};
    int64_t weight = (int64_t)np_random_below(random, (uint64_t)tops[kind % 6]);
    return kind / 6 == 0   ? weight - tops[kind % 6] / 4
           : kind / 6 == 1 ? weight * (below(random, 3) > 0)
                           : weight;
}

static nearpath_number random_mass(np_random *random, uint32_t kind) {
    uint64_t digits = kind == 2 ? np_random_bits(random) >> below(random, 64) : below(random, 12);
    int32_t exponent = kind == 0   ? 0
                       : kind == 1 ? -(int32_t)below(random, 2)
                                   : -(int32_t)below(random, 30);
    return (nearpath_number){.low = digits, .exponent = exponent};
}

static uint32_t random_set(np_random *random, uint32_t vertex_count, uint32_t one_in) {
    uint32_t set = 0;
    for (bool more = below(random, one_in) == 0; more; more = below(random, 2)) {
        set |= 1U << below(random, vertex_count);
    }
    return set;
}

static void draw_limits(cyclic_case *test, np_random *random) {
    for (size_t w = 0; w < test->weight_count; w++) {
        int64_t ends[2] = {0, 0};
        for (int i = 0; i < 2 && test->path_count > 0; i++) {
            ends[i] =
                test->paths[below(random, test->path_count)].lengths[w] - (below(random, 4) == 0);
        }
        uint32_t kind = below(random, 10);
        bool reversed = w == 0 && test->longest;
        bool has_near = kind > 1;
        bool has_far = kind == 1 || kind == 2 || kind == 3;
        test->min[w] = (reversed ? has_near : has_far) ? ends[ends[1] < ends[0]] : INT64_MIN;
        test->max[w] = (reversed ? has_far : has_near) ? ends[ends[1] > ends[0]] : INT64_MAX;
    }
    apply_limits(test);
}

void cyclic_random(cyclic_case *test, uint64_t seed, size_t weight_count) {
    np_random random = np_random_stream(seed, weight_count);
    uint32_t count = 2 + below(&random, 9);
    *test = (cyclic_case){.seed = seed, .vertex_count = count, .weight_count = weight_count};
    test->edge_count = count + below(&random, 2 * count);
    test->has_masses = below(&random, 3) == 0;
    test->longest = below(&random, 8) == 0;
    test->sources = 1 | random_set(&random, count, 4);
    test->targets = 1U << (count - 1) | random_set(&random, count, 4);
    test->via = random_set(&random, count, 4);
    test->avoided = random_set(&random, count, 8);
    uint32_t undirected_thirds = below(&random, 4);
    uint32_t mass_kind = below(&random, 3);
    uint32_t kinds[CYCLIC_WEIGHTS];
    for (size_t w = 0; w < weight_count; w++) {
        kinds[w] = below(&random, 30);
    }
    for (uint32_t id = 0; id < test->edge_count; id++) {
        cyclic_edge *edge = &test->edges[id];
        bool on_spine = id + 1 < count && below(&random, 8) > 0;
        edge->from = on_spine ? id : below(&random, count);
        edge->to = on_spine ? id + 1 : below(&random, count);
        edge->undirected = below(&random, 3) < undirected_thirds;
        edge->mass = test->has_masses ? random_mass(&random, mass_kind) : nearpath_integer(1);
        for (size_t w = 0; w < weight_count; w++) {
            edge->weights[w] = random_weight(&random, kinds[w]);
        }
    }
    find_paths_and_freeze(test);
    draw_limits(test, &random);
}

static int compare_lengths(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

void cyclic_grid(cyclic_case *test, uint32_t side, size_t weight_count, uint64_t top, bool masses,
                 double admitted) {
    np_random random = np_random_stream(side, top);
    *test = (cyclic_case){.seed = top,
                          .vertex_count = side * side,
                          .sources = 1,
                          .targets = 1U << (side * side - 1),
                          .weight_count = weight_count,
                          .has_masses = masses};
    for (uint32_t i = 0; i < 2 * side * side; i++) {
        uint32_t from = i / 2;
        if ((i % 2 ? from / side : from % side) + 1 < side) {
            cyclic_edge *edge = &test->edges[test->edge_count++];
            *edge = (cyclic_edge){from, from + (i % 2 ? side : 1), true, {0}, nearpath_integer(1)};
            if (masses) {
                edge->mass = (nearpath_number){.low = 7 + below(&random, 7), .exponent = -1};
            }
            for (size_t w = 0; w < weight_count; w++) {
                edge->weights[w] = below(&random, top + 1);
            }
        }
    }
    find_paths_and_freeze(test);
    int64_t *lengths = calloc(test->path_count + 1, sizeof *lengths);
    assert_non_null(lengths);
    for (size_t w = 0; w < weight_count; w++) {
        for (size_t i = 0; i < test->path_count; i++) {
            lengths[i] = test->paths[i].lengths[w];
        }
        qsort(lengths, test->path_count, sizeof *lengths, compare_lengths);
        test->min[w] = INT64_MIN;
        test->max[w] = lengths[(size_t)(admitted * (double)(test->path_count - 1))];
    }
    free(lengths);
    apply_limits(test);
}

void cyclic_clear(cyclic_case *test) {
    free(test->paths);
    nearpath_graph_free(test->graph);
}

static void set_limit(nearpath_query *query, size_t criterion, nearpath_limit kind, int64_t value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%" PRId64, value);
    if (value != INT64_MIN && value != INT64_MAX) {
        assert_ok(nearpath_query_limit(query, criterion, kind, text, NULL));
    }
}

nearpath_query *cyclic_query(const cyclic_case *test, nearpath_method method, bool with_limits) {
    nearpath_query *query;
    assert_ok(nearpath_query_new(test->graph, &query, NULL));
    assert_ok(nearpath_query_of(query, NEARPATH_SIMPLE_PATHS, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_SEED, (double)(test->seed % 1000003), NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_CONFIDENCE, 1 - 1e-10, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 1, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 1e9, NULL));
    for (uint32_t vertex = 0; vertex < test->vertex_count; vertex++) {
        assert_ok(test->sources >> vertex & 1
                      ? nearpath_query_end(query, NEARPATH_SOURCE, vertex, NULL)
                      : 0);
        assert_ok(test->targets >> vertex & 1
                      ? nearpath_query_end(query, NEARPATH_TARGET, vertex, NULL)
                      : 0);
        assert_ok(test->via >> vertex & 1 ? nearpath_query_via(query, vertex, NULL) : 0);
        assert_ok(test->avoided >> vertex & 1 ? nearpath_query_avoid(query, vertex, NULL) : 0);
    }
    for (size_t w = 0; w < test->weight_count; w++) {
        assert_ok(nearpath_query_criterion(query, w, w == 0 && test->longest, NULL));
        set_limit(query, w, NEARPATH_MIN, with_limits ? test->min[w] : INT64_MIN);
        set_limit(query, w, NEARPATH_MAX, with_limits ? test->max[w] : INT64_MAX);
    }
    return query;
}

static void add_mass(const cyclic_case *test, const cyclic_path *path, mpq_t sum) {
    mpq_t mass;
    mpq_init(mass);
    mpq_set_ui(mass, 1, 1);
    unsigned long tens = 0;
    for (size_t i = 0; test->has_masses && i < path->edge_count; i++) {
        mpz_mul_ui(mpq_numref(mass), mpq_numref(mass), test->edges[path->edges[i]].mass.low);
        tens += (unsigned long)-test->edges[path->edges[i]].mass.exponent;
    }
    mpz_ui_pow_ui(mpq_denref(mass), 10, tens);
    mpq_canonicalize(mass);
    mpq_add(sum, sum, mass);
    mpq_clear(mass);
}

void cyclic_count(const cyclic_case *test, const int64_t *up_to, mpq_t count) {
    mpq_set_ui(count, 0, 1);
    for (size_t i = 0; i < test->path_count; i++) {
        const cyclic_path *path = &test->paths[i];
        if (!up_to          ? path->qualifies
            : test->longest ? path->lengths[0] >= *up_to
                            : path->lengths[0] <= *up_to) {
            add_mass(test, path, count);
        }
    }
}

cyclic_path *cyclic_find(const cyclic_case *test, const nearpath_path *path) {
    cyclic_path key = {.start = (uint8_t)path->vertices[0],
                       .edge_count = (uint8_t)path->edge_count};
    assert_true(path->edge_count < CYCLIC_VERTICES);
    for (size_t i = 0; i < path->edge_count; i++) {
        const cyclic_edge *edge = &test->edges[key.edges[i] = (uint8_t)path->edges[i]];
        assert_int_equal(path->vertices[i] + path->vertices[i + 1], edge->from + edge->to);
    }
    cyclic_path *known = bsearch(&key, test->paths, test->path_count, sizeof key, compare_paths);
    if (!known || !known->qualifies) {
        fail_msg("seed %" PRIu64 ": a path that is not simple or does not qualify", test->seed);
        abort();
    }
    for (size_t w = 0; w < test->weight_count; w++) {
        assert_int_equal(strtoll(path->lengths[w], NULL, 10), known->lengths[w]);
    }
    return known;
}
