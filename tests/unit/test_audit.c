/* Hostile weights, limits and precisions through every engine and kernel, against a brute force in
 * big integers; then weights of vastly different sizes through every verb. `make audit` runs a
 * million cases; the default is a slice of them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "graph/question.h"
#include "support/ranges.h"

/* Every weight is a whole multiple of 10^-SCALE. */
enum { SCALE = 320, TEXT = 800 };

/* A case for all verbs costs as much as a hundred counts. */
enum { MOST_RANGE_CASES = 10000 };

typedef enum weight_kind {
    AS_DRAWN,
    SMALL,
    NEAR_64_BITS,
    PRINTED_FLOATS,
    /* From here on the library has to round, and ties need not converge. */
    NEAR_38_DIGITS,
    WITH_IMPOSSIBLE,
    ANY_EXPONENT,
    INEXACT,
    KIND_COUNT
} weight_kind;

typedef struct audit {
    test_case shape;
    np_random random;
    weight_kind kind;
    mpz_t truths[CASE_MAX_EDGES];
    bool longest;
    size_t paths;
    mpz_t length, optimum, picked, limit;
    mpq_t count;
} audit;

static int64_t below(audit *work, uint64_t bound) {
    return (int64_t)np_random_below(&work->random, bound);
}

static nearpath_number hostile_weight(audit *work, int64_t drawn) {
    int sign = below(work, 4) ? 1 : -1;
    np_length digits17 = below(work, 100000000000000000);
    switch (work->kind) {
    case AS_DRAWN:
        return nearpath_integer(drawn);
    case SMALL:
        return nearpath_integer(below(work, 40));
    case NEAR_64_BITS:
        return np_number_make(sign * (((np_length)1 << (60 + below(work, 5))) - below(work, 3)), 0,
                              false);
    case PRINTED_FLOATS:
        return np_number_make(sign * digits17, -15 - (int)below(work, 9), false);
    case NEAR_38_DIGITS:
        return np_number_make(sign * (np_power_of_ten(38) - 1 - digits17 * below(work, 2)), 0,
                              false);
    case WITH_IMPOSSIBLE:
        return below(work, 6) ? np_number_make(below(work, 30), -1, false)
                              : np_number_make(work->longest ? -314 : 314, 98, false);
    case ANY_EXPONENT:
        return np_number_make(sign * below(work, 1000), (int)below(work, 601) - 300, false);
    default:
        return np_number_make(sign * below(work, 300), -(int)below(work, 3), below(work, 2));
    }
}

static nearpath_graph *hostile_graph(audit *work) {
    const test_case *shape = &work->shape;
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(1, &builder, NULL));
    for (uint32_t i = 0; i < shape->vertex_count; i++) {
        nearpath_id vertex;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
    }
    for (uint32_t id = 0; id < shape->edge_count; id++) {
        const case_edge *edge = &shape->edges[id];
        nearpath_number weight = hostile_weight(work, edge->weights[0]);
        nearpath_number mass = np_number_make(edge->mass_digits, edge->mass_exponent, false);
        assert_ok(nearpath_builder_edge(builder, edge->from, edge->to, &weight, &mass, NULL));
        np_length_to_mpz(work->length,
                         np_number_digits(weight) + (weight.inexact ? below(work, 3) - 1 : 0));
        mpz_ui_pow_ui(work->truths[id], 10, SCALE + weight.exponent);
        mpz_mul(work->truths[id], work->truths[id], work->length);
    }
    assert_ok(nearpath_builder_mark(builder, 0, NEARPATH_SOURCE, NULL, NULL));
    assert_ok(nearpath_builder_mark(builder, shape->vertex_count - 1, NEARPATH_TARGET, NULL, NULL));
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

/* Lengths are negated for longest paths, so that less is always better. */
static void measure(audit *work, const case_path *path) {
    mpz_set_ui(work->length, 0);
    for (size_t i = 0; i < path->edge_count; i++) {
        (work->longest ? mpz_sub : mpz_add)(work->length, work->length,
                                            work->truths[path->edges[i]]);
    }
}

static void pick_paths(void *context, const case_path *path) {
    audit *work = context;
    measure(work, path);
    if (work->paths++ == 0 || mpz_cmp(work->length, work->optimum) < 0) {
        mpz_set(work->optimum, work->length);
    }
    if (below(work, work->paths) == 0) {
        mpz_set(work->picked, work->length);
    }
}

static void tally(void *context, const case_path *path) {
    audit *work = context;
    measure(work, path);
    if (mpz_cmp(work->length, work->limit) <= 0) {
        mpq_add(work->count, work->count, path->mass);
    }
}

/* A percentage, or a limit or a gap that ties with a path or just misses it. */
static void choose_limit(audit *work, nearpath_query *query) {
    char text[TEXT];
    int64_t style = below(work, 4);
    mpz_sub_ui(work->limit, work->picked,
               below(work, 3) == 0 && mpz_cmp(work->picked, work->optimum) > 0);
    if (style == 0) {
        unsigned long percent = below(work, 300);
        mpz_abs(work->limit, work->optimum);
        mpz_mul_ui(work->limit, work->limit, percent);
        mpz_fdiv_q_ui(work->limit, work->limit, 100);
        mpz_add(work->limit, work->limit, work->optimum);
        (void)snprintf(text, sizeof text, "%lu%%", percent);
    } else {
        mpz_mul_si(work->length, work->limit, style > 1 && work->longest ? -1 : 1);
        mpz_submul_ui(work->length, work->optimum, style == 1);
        (void)gmp_snprintf(text, sizeof text, "%Zde-%d", work->length, SCALE);
    }
    nearpath_limit kind = style < 2 ? NEARPATH_WITHIN : work->longest ? NEARPATH_MIN : NEARPATH_MAX;
    assert_ok(nearpath_query_limit(query, 0, kind, text, NULL));
}

/* Returns whether the answer converged. */
static bool check(audit *work, nearpath_query *query, uint64_t seed) {
    static const nearpath_method methods[] = {NEARPATH_METHOD_SPECTRAL,  NEARPATH_METHOD_SPECTRAL,
                                              NEARPATH_METHOD_SPECTRAL,  NEARPATH_METHOD_AUTO,
                                              NEARPATH_METHOD_STAIRCASE, NEARPATH_METHOD_EXACT};
    nearpath_method method = methods[seed % 6];
    double eps = pow(10, 1 - 10 * pow(np_random_unit(&work->random), 2));
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    /* The spectral engine would spend long on ties, and what it has when stopped must hold too. */
    if (method == NEARPATH_METHOD_SPECTRAL) {
        assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 200e3, NULL));
    }
    query->options.kernel = seed % 6;
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_encloses(answer->count, work->count, eps, seed);
    bool converged = answer->count->converged;
    nearpath_count_free(answer);
    return converged || method == NEARPATH_METHOD_SPECTRAL;
}

static void audit_case(audit *work, uint64_t seed) {
    case_random(&work->shape, seed, (case_shape){1, seed % 50 ? 150 : 3000, .masses = true});
    work->random = np_random_stream(seed, 1);
    work->kind = (weight_kind)below(work, KIND_COUNT);
    work->longest = below(work, 3) == 0;
    work->paths = 0;
    nearpath_graph *graph = hostile_graph(work);
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    assert_ok(nearpath_query_criterion(query, 0, work->longest, NULL));
    case_each_path(&work->shape, pick_paths, work);
    choose_limit(work, query);
    mpq_set_ui(work->count, 0, 1);
    case_each_path(&work->shape, tally, work);
    bool known_exactly =
        work->kind < NEAR_38_DIGITS ||
        (work->kind == WITH_IMPOSSIBLE && mpz_sizeinbase(work->limit, 10) < SCALE + 10);
    if (!check(work, query, seed) && known_exactly) {
        fail_msg("seed %zu has not converged", (size_t)seed);
    }
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void every_interval_holds_the_count(void **state) {
    (void)state;
    static audit work;
    mpz_inits(work.length, work.optimum, work.picked, work.limit, NULL);
    mpq_init(work.count);
    for (size_t i = 0; i < CASE_MAX_EDGES; i++) {
        mpz_init(work.truths[i]);
    }
    const char *first = getenv("NEARPATH_TEST_SEED");
    uint64_t seed = first ? strtoull(first, NULL, 10) : 0;
    size_t cases = test_effort(4000);
    for (size_t i = 0; i < cases; i++) {
        audit_case(&work, seed + i);
    }
    print_message("%zu cases from seed %zu\n", cases, (size_t)seed);
    for (size_t i = 0; i < CASE_MAX_EDGES; i++) {
        mpz_clear(work.truths[i]);
    }
    mpz_clears(work.length, work.optimum, work.picked, work.limit, NULL);
    mpq_clear(work.count);
}

#define REQUIRE(test, claim) ((claim) ? (void)0 : ranges_fail((test), #claim, __LINE__))

static void check_count(const range_case *test) {
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(test->query, &answer, NULL));
    mpq_t count;
    mpq_init(count);
    mpq_set_ui(count, test->qualifying, 1);
    assert_encloses(answer->count, count, RANGES_EPS, test->shape.seed);
    REQUIRE(test, answer->count->converged || !test->ordinary_limits);
    for (size_t c = 0; c < test->shape.weight_count; c++) {
        REQUIRE(test, ranges_is_length(test, test->best[c], c, answer->optimum[c]));
    }
    mpq_clear(count);
    nearpath_count_free(answer);
}

static void check_info(const range_case *test) {
    nearpath_info_answer *answer;
    assert_ok(nearpath_info(test->query, &answer, NULL));
    for (size_t c = 0; c < test->shape.weight_count; c++) {
        const char *ends[2] = {answer->shortest[c], answer->longest[c]};
        REQUIRE(test, ranges_is_length(test, test->best[c], c, ends[test->longest[c]]));
        REQUIRE(test, ranges_is_length(test, test->worst[c], c, ends[!test->longest[c]]));
    }
    nearpath_info_free(answer);
}

/* An inexact weight may leave a path undecided, and such a path is given. */
static void check_stream(range_case *test, bool listing) {
    nearpath_paths *paths;
    assert_ok((listing ? nearpath_list : nearpath_sample)(test->query, &paths, NULL));
    const range_path *last = NULL;
    size_t given = 0;
    for (const nearpath_path *path; listing || given < 4;) {
        assert_ok(nearpath_paths_next(paths, &path, NULL));
        if (!path) {
            break;
        }
        range_path *known = ranges_find(test, path);
        REQUIRE(test, known->qualifies || (test->inexact && !test->ordinary_limits));
        REQUIRE(test, !listing || !known->listed);
        REQUIRE(test, !listing || !last || mpq_cmp(last->costs[0], known->costs[0]) <= 0 ||
                          (test->inexact && known->huge[0]));
        known->listed |= listing;
        given += known->qualifies || !listing;
        last = known;
    }
    REQUIRE(test, listing ? given == test->qualifying : given > 0 || test->qualifying == 0);
    nearpath_paths_free(paths);
}

static void check_edges(const range_case *test) {
    nearpath_edges_answer *answer;
    /* Blurred shares are sampled, at a cost of 1 / eps^2. */
    assert_ok(nearpath_query_set(test->query, NEARPATH_EPS,
                                 test->ordinary_limits ? RANGES_EPS : 0.3, NULL));
    assert_ok(nearpath_edges(test->query, &answer, NULL));
    assert_ok(nearpath_query_set(test->query, NEARPATH_EPS, RANGES_EPS, NULL));
    size_t uses[CASE_MAX_EDGES] = {0};
    for (const range_path *path = test->paths; path < test->paths + test->count; path++) {
        for (size_t i = 0; i < path->edge_count; i++) {
            uses[path->edges[i]] += path->qualifies;
        }
    }
    for (size_t i = 0; test->qualifying > 0 && i < answer->edge_count; i++) {
        double share = (double)uses[answer->edges[i]] / (double)test->qualifying;
        REQUIRE(test, answer->lower[i] <= share + 1e-15 && share - 1e-15 <= answer->upper[i]);
        uses[answer->edges[i]] = 0;
    }
    for (size_t id = 0; id < CASE_MAX_EDGES; id++) {
        REQUIRE(test, uses[id] == 0);
    }
    REQUIRE(test, answer->converged);
    nearpath_edges_free(answer);
}

static void check_profile(const range_case *test, const nearpath_query *query) {
    nearpath_profile_answer *answer;
    assert_ok(nearpath_profile(query, 4, &answer, NULL));
    mpq_t limit, count;
    mpq_inits(limit, count, NULL);
    for (size_t i = 0; i < answer->point_count; i++) {
        ranges_read_cost(test, 0, answer->limits[i], limit);
        mpq_set_ui(count, 0, 1);
        for (size_t k = 0; k < test->count; k++) {
            mpz_add_ui(mpq_numref(count), mpq_numref(count),
                       mpq_cmp(test->paths[k].costs[0], limit) <= 0);
        }
        /* The user's own limit is printed without the digits that an inexact optimum leaves open.
         */
        if (!test->inexact || !test->best[0]->huge[0] || i + 1 < answer->point_count) {
            assert_encloses(answer->counts[i], count, RANGES_EPS, test->shape.seed);
        }
    }
    if (!test->best[0]->huge[0]) {
        REQUIRE(test, answer->counts[0]->converged);
        REQUIRE(test, ranges_is_near(test, test->best[0], answer->limits[0]));
    }
    mpq_clears(limit, count, NULL);
    nearpath_profile_free(answer);
}

static void check_threshold(range_case *test) {
    size_t rank = np_random_below(&test->random, test->count);
    const range_path *path = &test->paths[rank];
    char amount[24];
    (void)snprintf(amount, sizeof amount, "%zu", rank + 1);
    nearpath_threshold_answer *answer;
    assert_ok(nearpath_threshold(test->query, amount, false, &answer, NULL));
    mpq_t ends[2];
    mpq_inits(ends[0], ends[1], NULL);
    ranges_read_cost(test, 0, answer->lower, ends[test->longest[0]]);
    ranges_read_cost(test, 0, answer->upper, ends[!test->longest[0]]);
    REQUIRE(test, mpq_cmp(ends[0], path->costs[0]) <= 0 && mpq_cmp(path->costs[0], ends[1]) <= 0);
    REQUIRE(test, path->huge[0] || (ranges_is_near(test, path, answer->lower) &&
                                    ranges_is_near(test, path, answer->upper)));
    REQUIRE(test, ranges_is_length(test, test->best[0], 0, answer->optimum));
    mpq_clears(ends[0], ends[1], NULL);
    nearpath_threshold_free(answer);
}

static void check_robust(range_case *test) {
    bool additive = !ranges_has_ratios(test) || test->shape.seed % 3 == 0;
    nearpath_robust_answer *answer;
    assert_ok(nearpath_robust(test->unlimited, 4, additive, &answer, NULL));
    mpq_t tolerance, last;
    mpq_inits(tolerance, last, NULL);
    for (size_t i = 0; i < answer->point_count; i++) {
        parse_decimal(tolerance, answer->ratios[i]);
        REQUIRE(test, i == 0 || mpq_cmp(last, tolerance) < 0);
        mpq_set(last, tolerance);
        double similarity = ranges_similarity(test, tolerance, additive);
        REQUIRE(test, answer->lower[i] <= similarity * (1 + 1e-12) &&
                          similarity <= answer->upper[i] * (1 + 1e-12));
    }
    parse_decimal(last, answer->meet_upper);
    REQUIRE(test, ranges_similarity(test, last, additive) > 0);
    parse_decimal(last, answer->meet_lower);
    bool ordinary = !test->best[0]->huge[0] && !test->best[1]->huge[1];
    for (const range_path *path = test->paths; path < test->paths + test->count; path++) {
        ranges_entry(test, path, additive, tolerance);
        REQUIRE(test, mpq_cmp(last, tolerance) <= 0);
        if (ordinary && !path->huge[0] && !path->huge[1]) {
            REQUIRE(test, ranges_similarity(test, tolerance, additive) <=
                              answer->lower[answer->best] * (1 + 1e-5));
            REQUIRE(test, answer->converged && ranges_find(test, answer->path));
        }
    }
    mpq_clears(tolerance, last, NULL);
    nearpath_robust_free(answer);
}

static void every_verb_survives_vast_ranges(void **state) {
    (void)state;
    static range_case test;
    const char *first = getenv("NEARPATH_TEST_SEED");
    uint64_t seed = first ? strtoull(first, NULL, 10) : 0;
    for (uint64_t end = seed + (uint64_t)fmin(MOST_RANGE_CASES, (double)test_effort(300));
         seed < end; seed++) {
        if (!ranges_draw(&test, seed)) {
            continue;
        }
        check_count(&test);
        check_info(&test);
        check_stream(&test, true);
        if (test.ordinary_limits || !test.inexact) {
            check_stream(&test, false);
            check_edges(&test);
        }
        if (test.shape.weight_count == 1) {
            check_profile(&test, test.far_limit || seed % 2 ? test.unlimited : test.query);
            check_threshold(&test);
        } else if (test.shape.weight_count == 2) {
            check_robust(&test);
        }
        ranges_clear(&test);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_interval_holds_the_count),
                                       cmocka_unit_test(every_verb_survives_vast_ranges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
