#include "support/edge_sets.h"

static uint32_t below(np_random *random, uint64_t bound) {
    return (uint32_t)np_random_below(random, bound);
}

static bool has(uint32_t set, uint32_t member) { return set >> member & 1; }

static bool is_spanning(const set_case *test) {
    return test->structure == NEARPATH_TREES || test->structure == NEARPATH_ARBORESCENCES;
}

static np_length random_weight(np_random *random, uint32_t kind) {
    switch (kind) {
    case 0:
        return below(random, 3);
    case 1:
        return (np_length)below(random, 21) - 7;
    case 2:
        return ((np_length)below(random, 5) - 1) * ((np_length)1 << 80) + below(random, 1000);
    case 3:
        return 6 * (np_length)below(random, 50);
    default:
        return 1 + below(random, 1000000);
    }
}

static uint32_t random_vertices(np_random *random, const set_case *test, uint32_t most) {
    uint32_t set = 0;
    for (uint32_t count = 1 + below(random, most); count > 0; count--) {
        set |= 1U << below(random, test->vertex_count);
    }
    return set;
}

static void random_graph(set_case *test, np_random *random) {
    uint32_t count = 1 + below(random, SET_MOST_VERTICES);
    count += test->structure == NEARPATH_PERFECT_MATCHINGS && count % 2 && count < 8;
    test->vertex_count = count;
    test->edge_count = below(random, 4) ? SET_MOST_EDGES - below(random, 5) : below(random, 10);
    uint32_t kinds[SET_WEIGHTS] = {below(random, 6), below(random, 6)};
    uint32_t undirected_thirds = below(random, 4);
    uint32_t masses = below(random, 5);
    bool upward = below(random, 5) == 0;
    for (set_edge *edge = test->edges; edge < test->edges + test->edge_count; edge++) {
        uint32_t from = below(random, count);
        uint32_t to = below(random, count);
        edge->from = upward && to < from ? to : from;
        edge->to = from ^ to ^ edge->from;
        edge->undirected = below(random, 3) < undirected_thirds;
        edge->tenths = masses == 0   ? 10 * below(random, 4)
                       : masses == 1 ? 5 + below(random, 15)
                                     : 10;
        for (size_t c = 0; c < SET_WEIGHTS; c++) {
            edge->weights[c] = random_weight(random, kinds[c]);
        }
    }
    test->has_visits = test->structure != NEARPATH_TREES && below(random, 3) == 0;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        for (size_t c = 0; c < SET_WEIGHTS; c++) {
            test->visits[vertex][c] = test->has_visits ? random_weight(random, kinds[c]) : 0;
        }
    }
    bool paths = test->structure == NEARPATH_SIMPLE_PATHS;
    bool rooted = test->structure == NEARPATH_ARBORESCENCES;
    test->sources = paths || rooted ? random_vertices(random, test, rooted ? 1 : 2) : 0;
    test->targets = paths ? random_vertices(random, test, 2) : 0;
    test->via = below(random, 4) == 0 ? random_vertices(random, test, 2) : 0;
    test->avoided = count > 1 && below(random, 6) == 0 ? random_vertices(random, test, 1) : 0;
}

static void record(set_case *test, uint32_t edges, uint32_t touched, uint32_t start) {
    if ((touched & test->avoided) || (test->via & ~touched)) {
        return;
    }
    set_solution solution = {.edges = edges, .start = start};
    for (size_t c = 0; c < SET_WEIGHTS; c++) {
        for (uint32_t e = 0; e < test->edge_count; e++) {
            if (has(edges, e) && test->edges[e].tenths == 0) {
                return;
            }
            solution.lengths[c] += has(edges, e) ? test->edges[e].weights[c] : 0;
        }
        for (uint32_t vertex = 0; vertex < test->vertex_count; vertex++) {
            solution.lengths[c] += has(touched, vertex) ? test->visits[vertex][c] : 0;
        }
    }
    assert_true(test->solution_count < SET_MOST_SOLUTIONS);
    test->solutions[test->solution_count++] = solution;
}

/* The vertex to which an edge leads from this one, or the same vertex. */
static uint32_t follow(const set_edge *edge, uint32_t vertex, bool any_way) {
    return edge->from == vertex                                  ? edge->to
           : edge->to == vertex && (edge->undirected || any_way) ? edge->from
                                                                 : vertex;
}

static void extend(set_case *test, uint32_t start, uint32_t end, uint32_t edges, uint32_t touched) {
    if (has(test->targets, end)) {
        record(test, edges, touched, start);
    }
    for (uint32_t e = 0; e < test->edge_count; e++) {
        uint32_t next = follow(&test->edges[e], end, false);
        if (!has(touched, next)) {
            extend(test, start, next, edges | 1U << e, touched | 1U << next);
        }
    }
}

static void try_tree(set_case *test, uint32_t edges, uint32_t wanted) {
    if (__builtin_popcount(edges) + 1 != __builtin_popcount(wanted)) {
        return;
    }
    uint32_t reached = test->sources ? test->sources : wanted & (0 - wanted);
    for (uint32_t before = 0; before != reached;) {
        before = reached;
        for (uint32_t e = 0; e < test->edge_count; e++) {
            for (uint32_t vertex = 0; has(edges, e) && vertex < test->vertex_count; vertex++) {
                reached |= (uint32_t)has(reached, vertex)
                           << follow(&test->edges[e], vertex, !test->sources);
            }
        }
    }
    if (reached == wanted) {
        record(test, edges, reached, 0);
    }
}

static void try_matching(set_case *test, uint32_t edges, uint32_t wanted) {
    uint32_t touched = 0;
    for (uint32_t rest = edges; rest; rest &= rest - 1) {
        const set_edge *edge = &test->edges[__builtin_ctz(rest)];
        if (edge->from == edge->to || has(touched, edge->from) || has(touched, edge->to)) {
            return;
        }
        touched |= 1U << edge->from | 1U << edge->to;
    }
    if (test->structure == NEARPATH_MATCHINGS || touched == wanted) {
        record(test, edges, touched, 0);
    }
}

static void search(set_case *test) {
    test->solution_count = 0;
    if (test->structure == NEARPATH_SIMPLE_PATHS) {
        for (uint32_t start = 0; start < test->vertex_count; start++) {
            if (has(test->sources, start)) {
                extend(test, start, start, 0, 1U << start);
            }
        }
        return;
    }
    uint32_t wanted = ((1U << test->vertex_count) - 1) & ~test->avoided;
    for (uint32_t edges = 0; edges < 1U << test->edge_count; edges++) {
        (is_spanning(test) ? try_tree : try_matching)(test, edges, wanted);
    }
}

static void random_limits(set_case *test, np_random *random) {
    test->criterion_count = 1 + (below(random, 3) == 0);
    for (size_t c = 0; c < test->criterion_count; c++) {
        test->longest[c] = below(random, 3) == 0;
        np_length ends[2] = {0, 0};
        for (int i = 0; test->solution_count > 0 && i < 2; i++) {
            ends[i] = test->solutions[below(random, test->solution_count)].lengths[c];
        }
        test->limits[c][NEARPATH_MAX] = np_length_max(ends[0], ends[1]) - (below(random, 8) == 0);
        test->limits[c][NEARPATH_MIN] = np_length_min(ends[0], ends[1]);
        test->limits[c][NEARPATH_MIN] -=
            test->limits[c][NEARPATH_MIN] > test->limits[c][NEARPATH_MAX];
        test->has[c][test->longest[c] ? NEARPATH_MIN : NEARPATH_MAX] = below(random, 8) > 0;
        test->has[c][test->longest[c] ? NEARPATH_MAX : NEARPATH_MIN] = below(random, 4) == 0;
    }
    for (set_solution *one = test->solutions; one < test->solutions + test->solution_count; one++) {
        one->qualifies = true;
        for (size_t c = 0; c < test->criterion_count; c++) {
            const np_length *limits = test->limits[c];
            one->qualifies &=
                !(test->has[c][NEARPATH_MAX] && one->lengths[c] > limits[NEARPATH_MAX]);
            one->qualifies &=
                !(test->has[c][NEARPATH_MIN] && one->lengths[c] < limits[NEARPATH_MIN]);
        }
    }
}

void set_case_random(set_case *test, nearpath_structure structure, uint64_t seed) {
    np_random random = np_random_stream(seed, structure);
    test->seed = seed;
    test->structure = structure;
    random_graph(test, &random);
    search(test);
    random_limits(test, &random);
}

static void to_numbers(const np_length *lengths, nearpath_number *numbers) {
    for (size_t c = 0; c < SET_WEIGHTS; c++) {
        np_uint128 size = (np_uint128)(lengths[c] < 0 ? -lengths[c] : lengths[c]);
        numbers[c] = (nearpath_number){
            .low = (uint64_t)size, .high = (uint64_t)(size >> 64), .negative = lengths[c] < 0};
    }
}

nearpath_graph *set_case_graph(const set_case *test) {
    nearpath_builder *builder;
    nearpath_number weights[SET_WEIGHTS];
    assert_ok(nearpath_builder_new(SET_WEIGHTS, &builder, NULL));
    for (uint32_t vertex = 0; vertex < test->vertex_count; vertex++) {
        nearpath_id id;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &id, NULL));
        if (test->has_visits) {
            to_numbers(test->visits[vertex], weights);
            assert_ok(nearpath_builder_mark(builder, id, NEARPATH_VISIT, weights, NULL));
        }
    }
    for (const set_edge *edge = test->edges; edge < test->edges + test->edge_count; edge++) {
        bool whole = edge->tenths % 10 == 0;
        nearpath_number mass = {.low = edge->tenths / (whole ? 10 : 1), .exponent = whole ? 0 : -1};
        to_numbers(edge->weights, weights);
        assert_ok((edge->undirected ? nearpath_builder_undirected_edge : nearpath_builder_edge)(
            builder, edge->from, edge->to, weights, edge->tenths == 10 ? NULL : &mass, NULL));
    }
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

static void add_limit(nearpath_query *query, size_t criterion, nearpath_limit kind,
                      np_length limit) {
    char text[48] = "";
    char *first = text + sizeof text - 1;
    np_length rest = limit < 0 ? -limit : limit;
    do {
        *--first = (char)('0' + (int)(rest % 10));
    } while ((rest /= 10) > 0);
    *--first = limit < 0 ? '-' : '+';
    assert_ok(nearpath_query_limit(query, criterion, kind, first, NULL));
}

nearpath_query *set_case_query(const set_case *test, const nearpath_graph *graph) {
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    for (uint32_t v = 0; v < test->vertex_count; v++) {
        assert_false(has(test->sources, v) && nearpath_query_end(query, NEARPATH_SOURCE, v, NULL));
        assert_false(has(test->targets, v) && nearpath_query_end(query, NEARPATH_TARGET, v, NULL));
        assert_false(has(test->via, v) && nearpath_query_via(query, v, NULL));
        assert_false(has(test->avoided, v) && nearpath_query_avoid(query, v, NULL));
    }
    for (size_t c = 0; c < test->criterion_count; c++) {
        assert_ok(nearpath_query_criterion(query, c, test->longest[c], NULL));
        for (int kind = NEARPATH_MAX; kind <= NEARPATH_MIN; kind++) {
            if (test->has[c][kind]) {
                add_limit(query, c, (nearpath_limit)kind, test->limits[c][kind]);
            }
        }
    }
    return query;
}

void set_solution_mass(const set_case *test, const set_solution *solution, mpq_t mass) {
    unsigned long numerator = 1;
    unsigned long denominator = 1;
    for (uint32_t rest = solution->edges; rest; rest &= rest - 1) {
        numerator *= test->edges[__builtin_ctz(rest)].tenths;
        denominator *= 10;
    }
    mpq_set_ui(mass, numerator, denominator);
    mpq_canonicalize(mass);
}

np_length set_parse_length(const char *text) {
    mpq_t value;
    mpq_init(value);
    parse_decimal(value, text);
    assert_int_equal(mpz_cmp_ui(mpq_denref(value), 1), 0);
    np_length length = np_length_from_mpz_exact(mpq_numref(value));
    mpq_clear(value);
    return length;
}

const set_solution *set_case_find(const set_case *test, const nearpath_path *path) {
    uint32_t edges = 0;
    assert_int_equal(path->vertices != NULL, test->structure == NEARPATH_SIMPLE_PATHS);
    for (size_t i = 0; i < path->edge_count; i++) {
        assert_true(path->edges[i] < test->edge_count && !has(edges, path->edges[i]));
        edges |= 1U << path->edges[i];
        assert_true(!path->vertices || follow(&test->edges[path->edges[i]], path->vertices[i],
                                              false) == path->vertices[i + 1]);
    }
    uint32_t start = path->vertices ? path->vertices[0] : 0;
    for (size_t i = 0; i < test->solution_count; i++) {
        const set_solution *solution = &test->solutions[i];
        if (solution->edges == edges && solution->start == start) {
            for (size_t c = 0; c < test->criterion_count; c++) {
                assert_true(set_parse_length(path->lengths[c]) == solution->lengths[c]);
            }
            return solution;
        }
    }
    fail_msg("seed %llu: the edges %x are no solution", (unsigned long long)test->seed, edges);
    return NULL;
}
