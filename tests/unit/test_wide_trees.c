/* Trees of graphs too wide for a frontier and too large for a brute force, against Kirchhoff's
 * determinant in whole numbers and against Pruefer's code. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/cases.h"
#include "support/verbs.h"

static uint32_t below(np_random *random, uint64_t bound) {
    return (uint32_t)np_random_below(random, bound);
}

static nearpath_builder *start_graph(uint32_t vertex_count, size_t weight_count) {
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(weight_count, &builder, NULL));
    for (nearpath_id vertex = 0, id; vertex < vertex_count; vertex++) {
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &id, NULL));
    }
    return builder;
}

static nearpath_query *ask_of(const nearpath_graph *graph, bool directed, double eps) {
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    assert_ok(nearpath_query_of(query, directed ? NEARPATH_ARBORESCENCES : NEARPATH_TREES, NULL));
    assert_false(directed && nearpath_query_end(query, NEARPATH_SOURCE, 0, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_CONFIDENCE, 1 - 1e-9, NULL));
    return query;
}

static void set_limit(nearpath_query *query, size_t criterion, nearpath_limit kind, int64_t value) {
    char text[24];
    (void)snprintf(text, sizeof text, "%lld", (long long)value);
    assert_ok(nearpath_query_limit(query, criterion, kind, text, NULL));
}

/* Fails unless the count is held within eps, with this guarantee or a better one. */
static void assert_count(const nearpath_query *query, const mpz_t count, double eps,
                         nearpath_guarantee guarantee, uint64_t seed) {
    nearpath_count_answer *answer;
    nearpath_error error = {""};
    assert_ok(nearpath_count(query, &answer, &error));
    mpq_t rational;
    mpq_init(rational);
    mpq_set_z(rational, count);
    assert_encloses(answer->count, rational, eps, seed);
    if (!answer->count->converged || answer->count->guarantee > guarantee) {
        fail_msg("seed %llu: %s to %s, guarantee %d: %s", (unsigned long long)seed,
                 answer->count->lower, answer->count->upper, answer->count->guarantee,
                 error.message);
    }
    mpq_clear(rational);
    nearpath_count_free(answer);
}

/* ---- Small whole weights ----
 *
 * With the conductances mass * 2^(DIGIT * weight), the digits of the determinant are the masses of
 * the trees of each length. */

enum { MOST_VERTICES = 20, MOST_EDGES = 100, DIGIT = 128 };

typedef struct dense_case {
    uint64_t seed;
    bool directed, has_masses;
    uint32_t vertex_count, edge_count;
    struct {
        uint32_t from, to, weight, mass;
    } edges[MOST_EDGES];
    mpz_t digits;
    uint32_t least;
    nearpath_graph *graph;
} dense_case;

/* By Bareiss's elimination. A leading minor is 0 only if there is no tree. */
static void eliminate(mpz_t matrix[MOST_VERTICES][MOST_VERTICES], uint32_t size, mpz_t result) {
    mpz_set_ui(result, 1);
    for (uint32_t k = 1; k < size && mpz_sgn(result) != 0; k++) {
        for (uint32_t i = k + 1; i < size; i++) {
            for (uint32_t j = k + 1; j < size; j++) {
                mpz_mul(matrix[i][j], matrix[i][j], matrix[k][k]);
                mpz_submul(matrix[i][j], matrix[i][k], matrix[k][j]);
                mpz_divexact(matrix[i][j], matrix[i][j], result);
            }
        }
        mpz_set(result, matrix[k][k]);
    }
}

static void kirchhoff(const dense_case *test, uint32_t left_out, mpz_t result) {
    mpz_t matrix[MOST_VERTICES][MOST_VERTICES];
    for (int i = 0; i < MOST_VERTICES * MOST_VERTICES; i++) {
        mpz_init(matrix[i / MOST_VERTICES][i % MOST_VERTICES]);
    }
    for (uint32_t e = 0; e < test->edge_count; e++) {
        uint32_t ends[2] = {test->edges[e].to, test->edges[e].from};
        mpz_set_ui(result, e == left_out ? 0 : test->edges[e].mass);
        mpz_mul_2exp(result, result, (mp_bitcnt_t)DIGIT * test->edges[e].weight);
        for (int i = 0; i < (test->directed ? 1 : 2); i++) {
            mpz_add(matrix[ends[i]][ends[i]], matrix[ends[i]][ends[i]], result);
            mpz_sub(matrix[ends[i]][ends[1 - i]], matrix[ends[i]][ends[1 - i]], result);
        }
    }
    eliminate(matrix, test->vertex_count, result);
    for (int i = 0; i < MOST_VERTICES * MOST_VERTICES; i++) {
        mpz_clear(matrix[i / MOST_VERTICES][i % MOST_VERTICES]);
    }
}

static void add_digits(const mpz_t digits, uint32_t first, uint32_t last, mpz_t sum) {
    mpz_t digit;
    mpz_init(digit);
    mpz_set_ui(sum, 0);
    for (uint32_t length = first; length <= last; length++) {
        mpz_fdiv_q_2exp(digit, digits, (mp_bitcnt_t)DIGIT * length);
        mpz_fdiv_r_2exp(digit, digit, DIGIT);
        mpz_add(sum, sum, digit);
    }
    mpz_clear(digit);
}

/* In half of the cases, an edge weighs more the further apart its ends are in a binary hierarchy,
 * which nests the classes and the cycles of an optimum. */
static void dense_case_make(dense_case *test, uint64_t seed, np_random *random) {
    uint32_t count = 10 + below(random, MOST_VERTICES - 9);
    *test = (dense_case){seed, seed % 2, below(random, 3) == 0, count,
                         .edge_count = count * (3 + below(random, 3))};
    bool nested = below(random, 2);
    nearpath_builder *builder = start_graph(count, 1);
    for (uint32_t e = 0; e < test->edge_count; e++) {
        uint32_t to = e + 1 < count ? e + 1 : below(random, count);
        uint32_t from = e + 1 < count ? below(random, to) : (to ^ (1 + below(random, 7))) % count;
        from = below(random, 4) == 0 && e >= count ? below(random, count) : from;
        uint32_t distance = (from ^ to) < 4 ? 0 : (from ^ to) < 8 ? 1 : 2;
        test->edges[e].from = from;
        test->edges[e].to = to;
        test->edges[e].weight = nested ? distance + (below(random, 4) == 0) : below(random, 4);
        test->edges[e].mass = test->has_masses ? 1 + below(random, 3) : 1;
        nearpath_number weight = nearpath_integer(test->edges[e].weight);
        nearpath_number mass = nearpath_integer(test->edges[e].mass);
        assert_ok(nearpath_builder_edge(builder, from, to, &weight, test->has_masses ? &mass : NULL,
                                        NULL));
    }
    assert_ok(nearpath_builder_freeze(builder, &test->graph, NULL));
    mpz_init(test->digits);
    kirchhoff(test, MOST_EDGES, test->digits);
    test->least = (uint32_t)(mpz_scan1(test->digits, 0) / DIGIT);
}

/* The shares of one edge among the trees up to a length. */
static void check_share(const dense_case *test, const nearpath_query *query, uint32_t edge,
                        uint32_t limit, bool exact) {
    mpq_t share;
    mpq_init(share);
    kirchhoff(test, edge, mpq_denref(share));
    mpz_sub(mpq_denref(share), test->digits, mpq_denref(share));
    add_digits(mpq_denref(share), 0, limit, mpq_numref(share));
    add_digits(test->digits, 0, limit, mpq_denref(share));
    double truth = mpq_get_d(share);
    mpq_clear(share);
    nearpath_edges_answer *answer;
    assert_ok(nearpath_edges(query, &answer, NULL));
    assert_true(answer->converged && (!exact || answer->guarantee == NEARPATH_EXACT));
    double lower = 0;
    double upper = 0;
    for (size_t i = 0; i < answer->edge_count; i++) {
        lower = answer->edges[i] == edge ? answer->lower[i] : lower;
        upper = answer->edges[i] == edge ? answer->upper[i] : upper;
    }
    if (lower > truth || upper < truth || (exact && upper - lower > 1e-14 * truth)) {
        fail_msg("seed %llu: %g is not from %g to %g", (unsigned long long)test->seed, truth, lower,
                 upper);
    }
    nearpath_edges_free(answer);
}

static int compare_words(const void *a, const void *b) { return memcmp(a, b, sizeof(uint64_t)); }

/* The lengths are right if the trees are distinct and their masses fill each digit in turn. */
static void check_first_trees(const dense_case *test, const nearpath_query *query) {
    enum { TREES = 300 };
    uint64_t hashes[TREES] = {0};
    mpz_t left;
    mpz_init(left);
    nearpath_paths *paths;
    assert_ok(nearpath_list(query, &paths, NULL));
    const nearpath_path *path = NULL;
    size_t count = 0;
    for (uint32_t next = test->least; count < TREES; count++) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        for (; path && mpz_sgn(left) == 0; next++) {
            add_digits(test->digits, next, next, left);
        }
        if (!path) {
            break;
        }
        unsigned long mass = 1;
        uint32_t length = 0;
        for (size_t i = 0; i < path->edge_count; i++) {
            mass *= test->edges[path->edges[i]].mass;
            length += test->edges[path->edges[i]].weight;
            hashes[count] = np_mix(hashes[count] + 1 + path->edges[i]);
        }
        mpz_sub_ui(left, left, mass);
        assert_true(length == next - 1 && mpz_sgn(left) >= 0);
    }
    qsort(hashes, count, sizeof *hashes, compare_words);
    for (size_t i = 1; i < count; i++) {
        assert_true(hashes[i - 1] != hashes[i]);
    }
    nearpath_paths_free(paths);
    mpz_clear(left);
}

static void check_dense_case(const dense_case *test, np_random *random) {
    nearpath_query *query = ask_of(test->graph, test->directed, 0.1);
    uint32_t most = 3 * test->vertex_count;
    mpz_t count;
    mpz_init(count);
    check_first_trees(test, query);
    const uint32_t limits[] = {most, test->least, test->least + 1 + below(random, 8)};
    for (int i = 0; i < 3; i++) {
        set_limit(query, 0, NEARPATH_MAX, limits[i]);
        add_digits(test->digits, 0, limits[i], count);
        assert_count(query, count, 0.1, i < 2 ? NEARPATH_EXACT : NEARPATH_CERTIFIED, test->seed);
        check_share(test, query, below(random, test->edge_count), limits[i], i < 2);
    }
    uint32_t floor = limits[2] - below(random, 2);
    set_limit(query, 0, NEARPATH_MIN, floor);
    add_digits(test->digits, floor, limits[2], count);
    assert_count(query, count, 0.1, NEARPATH_CERTIFIED, test->seed);
    mpz_clear(count);
    nearpath_query_free(query);
}

static void ties_agree_with_kirchhoff(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= test_effort(12); seed++) {
        np_random random = np_random_stream(seed, 0);
        dense_case test;
        dense_case_make(&test, seed, &random);
        check_dense_case(&test, &random);
        mpz_clear(test.digits);
        nearpath_graph_free(test.graph);
    }
}

/* ---- Complete graphs ----
 *
 * If an edge weighs a value of its one end plus that of the other, or an arc that of its tail, the
 * length of a tree is a constant plus the values of the n - 2 vertices in its code. Few values put
 * large clusters at every length. */

enum { VALUES = 4, CRITERIA = 2 };

typedef struct complete_case {
    uint32_t size, members[VALUES]; /* vertex v has the values v % VALUES */
    bool directed;
    size_t criteria;
    int64_t values[VALUES][CRITERIA];
    int64_t constant[CRITERIA], min[CRITERIA], max[CRITERIA];
} complete_case;

static nearpath_graph *complete_graph(const complete_case *test, const nearpath_number *mass) {
    nearpath_builder *builder = start_graph(test->size, CRITERIA);
    for (uint32_t from = 0; from < test->size; from++) {
        for (uint32_t to = test->directed ? 0 : from + 1; to < test->size; to++) {
            nearpath_number weights[CRITERIA];
            for (size_t c = 0; c < CRITERIA; c++) {
                weights[c] = nearpath_integer(test->values[from % VALUES][c] +
                                              (test->directed ? 0 : test->values[to % VALUES][c]));
            }
            assert_ok(nearpath_builder_edge(builder, from, to, weights, mass, NULL));
        }
    }
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

/* Adds the codes with so many vertices of each kind, if they qualify. */
static void add_codes(const complete_case *test, const uint32_t *taken, mpz_t count) {
    for (size_t c = 0; c < test->criteria; c++) {
        int64_t length = test->constant[c];
        for (int kind = 0; kind < VALUES; kind++) {
            length += taken[kind] * test->values[kind][c];
        }
        if (length < test->min[c] || length > test->max[c]) {
            return;
        }
    }
    mpz_t codes;
    mpz_init_set_ui(codes, 1);
    for (uint32_t kind = 0, place = 0; kind < VALUES; kind++) {
        for (uint32_t i = 1; i <= taken[kind]; i++) {
            mpz_mul_ui(codes, codes, (unsigned long)++place * test->members[kind]);
            mpz_divexact_ui(codes, codes, i);
        }
    }
    mpz_add(count, count, codes);
    mpz_clear(codes);
}

static void count_codes(const complete_case *test, mpz_t count) {
    uint32_t places = test->size - 2;
    for (uint32_t a = 0; a <= places; a++) {
        for (uint32_t b = 0; a + b <= places; b++) {
            for (uint32_t c = 0; a + b + c <= places; c++) {
                add_codes(test, (uint32_t[VALUES]){a, b, c, places - a - b - c}, count);
            }
        }
    }
}

/* The limits are the lengths of one random code, which therefore qualifies. */
static void complete_case_make(complete_case *test, uint64_t seed) {
    np_random random = np_random_stream(seed, 1);
    *test = (complete_case){.size = 17 + below(&random, 5),
                            .directed = seed % 2,
                            .criteria = seed / 2 % 3 == 2 ? 2 : 1};
    int64_t far = below(&random, 2) ? 1000000000000000 : 100;
    for (int i = 0; i < VALUES * CRITERIA; i++) {
        test->values[i % VALUES][i / VALUES] = far * below(&random, 3) - below(&random, 20);
    }
    for (uint32_t vertex = 0; vertex < test->size; vertex++) {
        test->members[vertex % VALUES]++;
        uint32_t coded = below(&random, VALUES);
        for (size_t c = 0; c < CRITERIA; c++) {
            int64_t own = test->directed && vertex > 0 ? 0 : test->values[vertex % VALUES][c];
            test->constant[c] += own;
            test->max[c] += own + (vertex < 2 ? 0 : test->values[coded][c]);
        }
    }
    test->min[0] = seed / 2 % 3 == 1 ? test->max[0] - far : INT64_MIN;
    test->min[1] = INT64_MIN;
}

static void clusters_agree_with_pruefer(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= test_effort(6); seed++) {
        complete_case test;
        complete_case_make(&test, seed);
        nearpath_graph *graph = complete_graph(&test, NULL);
        nearpath_query *query = ask_of(graph, test.directed, 0.3);
        for (size_t c = 0; c < test.criteria; c++) {
            assert_ok(nearpath_query_criterion(query, c, false, NULL));
            set_limit(query, c, NEARPATH_MAX, test.max[c]);
            if (test.min[c] != INT64_MIN) {
                set_limit(query, c, NEARPATH_MIN, test.min[c]);
            }
        }
        mpz_t count;
        mpz_init(count);
        count_codes(&test, count);
        assert_count(query, count, 0.3, NEARPATH_PROBABILISTIC, seed);
        mpz_clear(count);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
}

/* More pivots than a sum of products holds, and more primes than a batch. The mass is the first
 * prime that is tried, which therefore divides every pivot. */
static void large_totals_are_exact_on_any_threads(void **state) {
    (void)state;
    mpz_t count;
    mpz_init(count);
    mpz_setbit(count, 57);
    mpz_nextprime(count, count);
    nearpath_number mass = {.low = mpz_get_ui(count)};
    for (int i = 0; i < 2; i++) {
        complete_case test = {.size = 75, .directed = i};
        nearpath_graph *graph = complete_graph(&test, &mass);
        nearpath_query *query = ask_of(graph, test.directed, 0.01);
        assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 1 + 2 * i, NULL));
        mpz_ui_pow_ui(count, test.size * mass.low, test.size - 1);
        mpz_divexact_ui(count, count, test.size);
        assert_count(query, count, 0.01, NEARPATH_EXACT, 0);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
    mpz_clear(count);
}

static void answers_do_not_depend_on_the_threads(void **state) {
    (void)state;
    for (int i = 0; i < 2 * VERB_KINDS; i++) {
        verb which = (verb)(i / 2);
        size_t criteria = which == VERB_ROBUST ? 2 : 1;
        nearpath_graph *graph;
        nearpath_query *query;
        assert_ok(verb_grid(which == VERB_ROBUST ? 3 : 10, criteria, 1000000, i % 2, &graph, NULL));
        assert_ok(verb_query(graph, criteria, "5%", &query, NULL));
        assert_ok(nearpath_query_of(query, i % 2 ? NEARPATH_ARBORESCENCES : NEARPATH_TREES, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.1, NULL));
        char digests[2][VERB_DIGEST];
        for (int threads = 1; threads <= 2; threads++) {
            assert_ok(nearpath_query_set(query, NEARPATH_THREADS, threads, NULL));
            assert_ok(verb_ask(which, query, digests[threads - 1], NULL));
        }
        assert_string_equal(digests[0], digests[1]);
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(ties_agree_with_kirchhoff),
                                       cmocka_unit_test(clusters_agree_with_pruefer),
                                       cmocka_unit_test(large_totals_are_exact_on_any_threads),
                                       cmocka_unit_test(answers_do_not_depend_on_the_threads)};
    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
