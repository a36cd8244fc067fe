#include "support/ranges.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "number/decimal.h"

/* Every weight is a whole multiple of 10^-PLACES. */
enum { PLACES = 17, TEXT = 800 };

typedef enum range_kind { ORDINARY, SENTINELS, MANY_SCALES, CANCELLING, KIND_COUNT } range_kind;

static unsigned below(range_case *test, size_t bound) {
    return (unsigned)np_random_below(&test->random, bound);
}

void ranges_fail(const range_case *test, const char *claim, int line) {
    for (uint32_t id = 0; id < test->shape.edge_count; id++) {
        print_message("%u %u", test->shape.edges[id].from, test->shape.edges[id].to);
        for (size_t c = 0; c < test->shape.weight_count; c++) {
            char text[NP_NUMBER_TEXT];
            (void)np_number_format(test->weights[id][c], text);
            print_message(" %s%s", text, test->weights[id][c].inexact ? "~" : "");
        }
        print_message("\n");
    }
    fail_msg("seed %zu, line %d: %s", (size_t)test->shape.seed, line, claim);
}

/* The last is DBL_MAX written out, which has more digits than a weight keeps. */
static const char *const sentinels[] = {"1e30", "3.4028235e38", "1.7976931348623157e308", "9e99",
                                        "1.797693134862315708145274237317043567980705675e308"};

/* Cancelling weights differ from ordinary ones by 1e35 times the difference of two potentials. */
static void draw_weights(range_case *test, size_t c) {
    range_kind kind = (range_kind)below(test, KIND_COUNT);
    bool floats = kind != CANCELLING && below(test, 2);
    unsigned sentinel = below(test, 6);
    uint64_t potentials = np_random_below(&test->random, UINT64_MAX);
    for (uint32_t id = 0; id < test->shape.edge_count; id++) {
        const case_edge *edge = &test->shape.edges[id];
        int rise = (int)(potentials >> edge->to & 1) - (int)(potentials >> edge->from & 1);
        bool huge = test->huge[id][c] =
            (kind == SENTINELS || kind == MANY_SCALES) && !below(test, 5);
        char text[TEXT];
        if (huge && kind == SENTINELS) {
            (void)snprintf(text, TEXT, "%s", sentinels[sentinel < 5 ? sentinel : below(test, 4)]);
        } else if (huge) {
            (void)snprintf(text, TEXT, "%ue%u", 1 + below(test, 3), 40 * (1 + below(test, 12)));
        } else if (floats) {
            (void)snprintf(text, TEXT, "%.17f", np_random_unit(&test->random));
        } else {
            const char *start = kind != CANCELLING || !rise ? ""
                                : rise > 0                  ? "10000000000000000000000000000000000"
                                                            : "-9999999999999999999999999999999999";
            (void)snprintf(text, TEXT, "%s%u.%u", start, below(test, 10), below(test, 2) * 5);
        }
        nearpath_number *weight = &test->weights[id][c];
        assert_ok(nearpath_number_parse(text, strlen(text), weight, NULL));
        weight->negative ^= huge && test->longest[c];
        test->inexact |= weight->inexact;
    }
}

static void add_cost(mpq_t cost, nearpath_number weight, bool longest) {
    char text[TEXT];
    mpq_t value;
    mpq_init(value);
    mpz_import(mpq_numref(value), 2, -1, sizeof(uint64_t), 0, 0,
               (uint64_t[]){weight.low, weight.high});
    (void)gmp_snprintf(text, TEXT, "%Zde%d", mpq_numref(value), weight.exponent);
    parse_decimal(value, text);
    (weight.negative == longest ? mpq_add : mpq_sub)(cost, cost, value);
    mpq_clear(value);
}

static void note_path(void *context, const case_path *path) {
    range_case *test = context;
    range_path *known = &test->paths[test->count++];
    *known = (range_path){.edge_count = path->edge_count, .qualifies = true};
    memcpy(known->edges, path->edges, path->edge_count * sizeof *path->edges);
    for (size_t c = 0; c < test->shape.weight_count; c++) {
        mpq_init(known->costs[c]);
        for (size_t i = 0; i < path->edge_count; i++) {
            add_cost(known->costs[c], test->weights[path->edges[i]][c], test->longest[c]);
            known->huge[c] |= test->huge[path->edges[i]][c];
        }
    }
}

static int compare_costs(const void *a, const void *b) {
    return mpq_cmp(((const range_path *)a)->costs[0], ((const range_path *)b)->costs[0]);
}

static void build(range_case *test) {
    const test_case *shape = &test->shape;
    nearpath_builder *builder;
    nearpath_id vertex;
    assert_ok(nearpath_builder_new(shape->weight_count, &builder, NULL));
    for (uint32_t i = 0; i < shape->vertex_count; i++) {
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
    }
    for (uint32_t id = 0; id < shape->edge_count; id++) {
        assert_ok(nearpath_builder_edge(builder, shape->edges[id].from, shape->edges[id].to,
                                        test->weights[id], NULL, NULL));
    }
    assert_ok(nearpath_builder_mark(builder, 0, NEARPATH_SOURCE, NULL, NULL));
    assert_ok(nearpath_builder_mark(builder, shape->vertex_count - 1, NEARPATH_TARGET, NULL, NULL));
    assert_ok(nearpath_builder_freeze(builder, &test->graph, NULL));
    nearpath_query **queries[] = {&test->query, &test->unlimited};
    for (size_t i = 0; i < 2; i++) {
        assert_ok(nearpath_query_new(test->graph, queries[i], NULL));
        assert_ok(nearpath_query_set(*queries[i], NEARPATH_EPS, RANGES_EPS, NULL));
        assert_ok(nearpath_query_set(*queries[i], NEARPATH_THREADS, 1, NULL));
        for (size_t c = 0; c < shape->weight_count; c++) {
            assert_ok(nearpath_query_criterion(*queries[i], c, test->longest[c], NULL));
        }
    }
}

/* The limit ties with a path: as a length on either side, or as a gap to the optimum. */
static void draw_limit(range_case *test, size_t c) {
    enum { NONE, GAP, FAR };
    unsigned style = below(test, 5);
    const range_path *picked = &test->paths[below(test, test->count)];
    for (int tries = 0; tries < 2 && picked->huge[c]; tries++) {
        picked = &test->paths[below(test, test->count)];
    }
    if (style == NONE) {
        return;
    }
    test->ordinary_limits &= !picked->huge[c];
    test->far_limit |= c == 0 && style == FAR;
    for (range_path *path = test->paths; path < test->paths + test->count; path++) {
        int order = mpq_cmp(path->costs[c], picked->costs[c]);
        path->qualifies &= style == FAR ? order >= 0 : order <= 0;
    }
    mpq_t limit, power;
    mpq_inits(limit, power, NULL);
    mpq_sub(limit, picked->costs[c], style == GAP ? test->best[c]->costs[c] : power);
    mpz_ui_pow_ui(mpq_numref(power), 10, PLACES);
    mpq_mul(limit, limit, power);
    mpz_mul_si(mpq_numref(limit), mpq_numref(limit), style != GAP && test->longest[c] ? -1 : 1);
    char text[TEXT];
    (void)gmp_snprintf(text, TEXT, "%Zde-%d", mpq_numref(limit), PLACES);
    nearpath_limit side = test->longest[c] == (style == FAR) ? NEARPATH_MAX : NEARPATH_MIN;
    assert_ok(
        nearpath_query_limit(test->query, c, style == GAP ? NEARPATH_WITHIN : side, text, NULL));
    mpq_clears(limit, power, NULL);
}

bool ranges_draw(range_case *test, uint64_t seed) {
    *test = (range_case){.random = np_random_stream(seed, 2), .ordinary_limits = true};
    size_t weight_count = 1 + below(test, 5) / 2;
    case_random(&test->shape, seed,
                (case_shape){.weight_count = weight_count, .most_paths = RANGES_PATHS});
    for (size_t c = 0; c < weight_count; c++) {
        test->longest[c] = below(test, 3) == 0;
        draw_weights(test, c);
    }
    case_each_path(&test->shape, note_path, test);
    if (test->count == 0) {
        return false;
    }
    qsort(test->paths, test->count, sizeof *test->paths, compare_costs);
    build(test);
    for (size_t c = 0; c < weight_count; c++) {
        test->best[c] = test->worst[c] = test->paths;
        for (const range_path *path = test->paths; path < test->paths + test->count; path++) {
            test->best[c] =
                mpq_cmp(path->costs[c], test->best[c]->costs[c]) < 0 ? path : test->best[c];
            test->worst[c] =
                mpq_cmp(path->costs[c], test->worst[c]->costs[c]) > 0 ? path : test->worst[c];
        }
        draw_limit(test, c);
    }
    for (size_t i = 0; i < test->count; i++) {
        test->qualifying += test->paths[i].qualifies;
    }
    return true;
}

void ranges_clear(range_case *test) {
    for (size_t i = 0; i < test->count; i++) {
        for (size_t c = 0; c < test->shape.weight_count; c++) {
            mpq_clear(test->paths[i].costs[c]);
        }
    }
    nearpath_query_free(test->query);
    nearpath_query_free(test->unlimited);
    nearpath_graph_free(test->graph);
}

void ranges_read_cost(const range_case *test, size_t criterion, const char *text, mpq_t cost) {
    parse_decimal(cost, text);
    if (test->longest[criterion]) {
        mpq_neg(cost, cost);
    }
}

static bool is_within(const range_case *test, const range_path *path, size_t criterion,
                      const char *text, const char *allowed) {
    mpq_t error, bound;
    mpq_inits(error, bound, NULL);
    ranges_read_cost(test, criterion, text, error);
    mpq_sub(error, error, path->costs[criterion]);
    mpq_abs(error, error);
    parse_decimal(bound, allowed);
    bool within = mpq_cmp(error, bound) <= 0;
    mpq_clears(error, bound, NULL);
    return within;
}

bool ranges_is_length(const range_case *test, const range_path *path, size_t criterion,
                      const char *text) {
    return is_within(test, path, criterion, text,
                     test->inexact && path->huge[criterion] ? "1e278" : "0");
}

bool ranges_is_near(const range_case *test, const range_path *path, const char *text) {
    return is_within(test, path, 0, text, "1e-9");
}

range_path *ranges_find(range_case *test, const nearpath_path *path) {
    for (range_path *known = test->paths; known < test->paths + test->count; known++) {
        if (known->edge_count == path->edge_count &&
            memcmp(known->edges, path->edges, path->edge_count * sizeof *path->edges) == 0) {
            for (size_t c = 0; c < path->criterion_count; c++) {
                if (!ranges_is_length(test, known, c, path->lengths[c])) {
                    ranges_fail(test, path->lengths[c], __LINE__);
                }
            }
            return known;
        }
    }
    ranges_fail(test, "there is no such path", __LINE__);
    abort();
}

bool ranges_has_ratios(const range_case *test) {
    return mpq_sgn(test->best[0]->costs[0]) == (test->longest[0] ? -1 : 1) &&
           mpq_sgn(test->best[1]->costs[1]) == (test->longest[1] ? -1 : 1);
}

/* The least gap, or 1 plus the least part of the optimum, that admits a path to one set. */
static void entry_to(const range_case *test, const range_path *path, size_t c, bool additive,
                     mpq_t ratio) {
    mpq_sub(ratio, path->costs[c], test->best[c]->costs[c]);
    if (!additive) {
        mpq_div(ratio, ratio, test->best[c]->costs[c]);
        mpq_abs(ratio, ratio);
        mpz_add(mpq_numref(ratio), mpq_numref(ratio), mpq_denref(ratio));
    }
}

void ranges_entry(const range_case *test, const range_path *path, bool additive, mpq_t ratio) {
    mpq_t other;
    mpq_init(other);
    entry_to(test, path, 0, additive, ratio);
    entry_to(test, path, 1, additive, other);
    mpq_set(ratio, mpq_cmp(other, ratio) > 0 ? other : ratio);
    mpq_clear(other);
}

double ranges_similarity(const range_case *test, const mpq_t ratio, bool additive) {
    double sizes[3] = {0};
    mpq_t entry;
    mpq_init(entry);
    for (const range_path *path = test->paths; path < test->paths + test->count; path++) {
        bool in[2];
        for (size_t c = 0; c < 2; c++) {
            entry_to(test, path, c, additive, entry);
            in[c] = mpq_cmp(entry, ratio) <= 0;
            sizes[c] += in[c];
        }
        sizes[2] += in[0] && in[1];
    }
    mpq_clear(entry);
    return (double)test->count * sizes[2] / (sizes[0] * sizes[1]);
}
