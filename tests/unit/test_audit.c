/* Hostile weights, limits and precisions through every engine and kernel, against a brute force in
 * big integers. `make audit` runs a million cases; the default is a slice of them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "graph/question.h"
#include "support/cases.h"

/* Every weight is a whole multiple of 10^-SCALE. */
enum { SCALE = 320, TEXT = 800 };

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

static void survey(void *context, const case_path *path) {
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
    case_each_path(&work->shape, survey, work);
    choose_limit(work, query);
    mpq_set_ui(work->count, 0, 1);
    case_each_path(&work->shape, tally, work);
    bool known_exactly = work->kind < NEAR_38_DIGITS && !query->criteria[0].limit[0].inexact &&
                         !query->criteria[0].limit[1].inexact &&
                         !query->criteria[0].limit[2].inexact;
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

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_interval_holds_the_count)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
