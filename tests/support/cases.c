#include "support/cases.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WEIGHT_KINDS = 10 };

static int64_t between(np_random *random, int64_t least, int64_t most) {
    return least + (int64_t)np_random_below(random, (uint64_t)(most - least + 1));
}

static int64_t draw_weight(np_random *random, int kind) {
    static const int64_t few[] = {314159265358979, 271828182845904, 141421356237309};
    const int64_t top = 1000000000000000;
    switch (kind) {
    case 0:
        return between(random, 0, 2);
    case 1:
        return between(random, -10, 10);
    case 2:
        return between(random, 1, 1000);
    case 3:
        return between(random, 1, 1000000000);
    case 4:
        return between(random, -top, top);
    case 5:
        return between(random, 0, 1) * 1000000000000 + between(random, 0, 50);
    case 6:
        return few[between(random, 0, 2)];
    case 7:
        return between(random, 1, top) >> between(random, 0, 49);
    case 8:
        return 7000 * between(random, -5, 20);
    default:
        return between(random, 0, 9) == 0 ? top : between(random, 0, 100);
    }
}

static void draw_mass(np_random *random, int kind, case_edge *edge) {
    edge->mass_digits = kind == 0 ? 1 : between(random, kind == 1 ? 0 : 1, kind == 1 ? 5 : 999);
    edge->mass_exponent = kind == 2   ? (int)between(random, -3, 0)
                          : kind == 3 ? (int)between(random, -30, 30)
                          : kind == 4 ? (int)between(random, -300, 297)
                                      : 0;
}

static double path_count(const test_case *test) {
    double paths[CASE_MAX_VERTICES] = {1};
    for (uint32_t vertex = 1; vertex < test->vertex_count; vertex++) {
        for (uint32_t i = 0; i < test->edge_count; i++) {
            paths[vertex] += test->edges[i].to == vertex ? paths[test->edges[i].from] : 0;
        }
    }
    return paths[test->vertex_count - 1];
}

static void draw_edges(test_case *test, np_random *random, size_t most_paths) {
    uint32_t vertices = test->vertex_count =
        (uint32_t)between(random, 2, between(random, 0, 3) ? 16 : CASE_MAX_VERTICES);
    int64_t reach = between(random, 0, 3) ? between(random, 1, 3) : vertices;
    int64_t wanted = between(random, 1, 4) * vertices;
    bool spine = between(random, 0, 19) != 0;
    for (uint32_t i = 0; i < wanted; i++) {
        case_edge *edge = &test->edges[test->edge_count++];
        bool on_spine = spine && i + 1 < vertices;
        edge->from = on_spine ? i : (uint32_t)between(random, 0, vertices - 2);
        edge->to = edge->from + (on_spine ? 1 : (uint32_t)between(random, 1, reach));
        edge->to = edge->to < vertices ? edge->to : vertices - 1;
        test->edge_count -= path_count(test) > (double)most_paths;
    }
    for (uint32_t i = test->edge_count; i > 1; i--) {
        case_edge *other = &test->edges[np_random_below(random, i)];
        case_edge moved = *other;
        *other = test->edges[i - 1];
        test->edges[i - 1] = moved;
    }
}

/* Later weights are independent of the first, or the same, near it or opposed to it. */
static void draw_weights(test_case *test, np_random *random, size_t weight) {
    int kind = (int)between(random, 0, WEIGHT_KINDS - 1);
    int64_t relation = weight == 0 ? 0 : between(random, 0, 5);
    for (uint32_t i = 0; i < test->edge_count; i++) {
        int64_t *weights = test->edges[i].weights;
        weights[weight] = relation == 3   ? weights[0]
                          : relation == 4 ? weights[0] + between(random, -3, 3)
                          : relation == 5 ? -weights[0]
                                          : draw_weight(random, kind);
    }
}

enum { PICKED = 3 };

typedef struct picker {
    np_random *random;
    size_t weight_count;
    uint64_t seen;
    int64_t lengths[PICKED][CASE_MAX_WEIGHTS];
    int64_t least[CASE_MAX_WEIGHTS];
} picker;

static void pick_paths(void *context, const case_path *path) {
    picker *pick = context;
    size_t bytes = pick->weight_count * sizeof(int64_t);
    pick->seen++;
    for (int i = 0; i < PICKED; i++) {
        if (np_random_below(pick->random, pick->seen) == 0) {
            memcpy(pick->lengths[i], path->lengths, bytes);
        }
    }
    for (size_t i = 0; i < pick->weight_count; i++) {
        if (pick->seen == 1 || path->lengths[i] < pick->least[i]) {
            pick->least[i] = path->lengths[i];
        }
    }
}

static void draw_limits(test_case *test, np_random *random, bool windows) {
    picker pick = {.random = random, .weight_count = test->weight_count};
    case_each_path(test, pick_paths, &pick);
    for (size_t i = 0; i < test->weight_count; i++) {
        int64_t limit = pick.lengths[between(random, 0, 3) ? 0 : 1][i];
        int64_t other = pick.lengths[between(random, 0, 3) ? 2 : 0][i];
        int64_t style = between(random, 0, 9);
        limit = style == 0   ? pick.least[i]
                : style == 1 ? pick.least[i] + (limit - pick.least[i]) / 3
                : style == 2 ? limit + between(random, -1, 1)
                             : limit;
        if (windows && between(random, 0, 1)) {
            test->min[i] = limit < other ? limit : other;
            test->max[i] = limit < other ? other : limit;
        } else if (between(random, 0, 3) == 0) {
            test->min[i] = limit;
        } else {
            test->max[i] = limit;
        }
    }
}

void case_random(test_case *test, uint64_t seed, case_shape shape) {
    np_random random = np_random_stream(seed, 0);
    *test = (test_case){.seed = seed, .weight_count = shape.weight_count};
    draw_edges(test, &random, shape.most_paths);
    for (size_t i = 0; i < CASE_MAX_WEIGHTS; i++) {
        test->min[i] = INT64_MIN;
        test->max[i] = INT64_MAX;
    }
    for (size_t i = 0; i < shape.weight_count; i++) {
        draw_weights(test, &random, i);
    }
    for (uint32_t i = 0; i < test->edge_count; i++) {
        draw_mass(&random, 0, &test->edges[i]);
    }
    draw_limits(test, &random, shape.windows);
    static const int mass_kinds[] = {0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4};
    int kind = shape.masses ? mass_kinds[between(&random, 0, 14)] : 0;
    for (uint32_t i = 0; i < test->edge_count; i++) {
        draw_mass(&random, kind, &test->edges[i]);
    }
}

static void times_power_of_ten(mpq_t value, long exponent) {
    mpq_t power;
    mpq_init(power);
    mpz_ui_pow_ui(mpq_numref(power), 10, (unsigned long)labs(exponent));
    (exponent < 0 ? mpq_div : mpq_mul)(value, value, power);
    mpq_clear(power);
}

typedef struct walk {
    const test_case *test;
    void (*visit)(void *context, const case_path *path);
    void *context;
    uint32_t out[CASE_MAX_VERTICES][CASE_MAX_EDGES], degree[CASE_MAX_VERTICES];
    bool leads_on[CASE_MAX_VERTICES];
    uint32_t edges[CASE_MAX_VERTICES];
    int64_t lengths[CASE_MAX_VERTICES][CASE_MAX_WEIGHTS];
    mpq_t edge_mass[CASE_MAX_EDGES], mass[CASE_MAX_VERTICES];
    bool unit_masses;
} walk;

static void walk_from(walk *state, uint32_t vertex, size_t depth) {
    const test_case *test = state->test;
    if (vertex == test->vertex_count - 1) {
        case_path path = {state->edges, depth, state->lengths[depth],
                          state->mass[state->unit_masses ? 0 : depth], true};
        for (size_t i = 0; i < test->weight_count; i++) {
            path.qualifies &= path.lengths[i] >= test->min[i] && path.lengths[i] <= test->max[i];
        }
        state->visit(state->context, &path);
    }
    for (uint32_t at = 0; at < state->degree[vertex]; at++) {
        uint32_t id = state->edges[depth] = state->out[vertex][at];
        for (size_t i = 0; i < test->weight_count; i++) {
            state->lengths[depth + 1][i] = state->lengths[depth][i] + test->edges[id].weights[i];
        }
        if (!state->unit_masses) {
            mpq_mul(state->mass[depth + 1], state->mass[depth], state->edge_mass[id]);
        }
        walk_from(state, test->edges[id].to, depth + 1);
    }
}

/* An edge of mass 0 is on no path. */
static void link_edges(walk *state) {
    const test_case *test = state->test;
    state->leads_on[test->vertex_count - 1] = true;
    for (uint32_t vertex = test->vertex_count - 1; vertex-- > 0;) {
        for (uint32_t id = 0; id < test->edge_count; id++) {
            const case_edge *edge = &test->edges[id];
            if (edge->from == vertex && edge->mass_digits != 0 && state->leads_on[edge->to]) {
                state->out[vertex][state->degree[vertex]++] = id;
                state->leads_on[vertex] = true;
                state->unit_masses &= edge->mass_digits == 1 && edge->mass_exponent == 0;
            }
        }
    }
}

void case_each_path(const test_case *test, void (*visit)(void *context, const case_path *path),
                    void *context) {
    walk state = {.test = test, .visit = visit, .context = context, .unit_masses = true};
    link_edges(&state);
    uint32_t weighed = state.unit_masses ? 0 : test->edge_count;
    for (uint32_t id = 0; id < weighed; id++) {
        mpq_init(state.edge_mass[id]);
        mpq_set_si(state.edge_mass[id], test->edges[id].mass_digits, 1);
        times_power_of_ten(state.edge_mass[id], test->edges[id].mass_exponent);
    }
    for (uint32_t i = 0; i < test->vertex_count; i++) {
        mpq_init(state.mass[i]);
    }
    mpq_set_ui(state.mass[0], 1, 1);
    walk_from(&state, 0, 0);
    for (uint32_t i = 0; i < test->vertex_count; i++) {
        mpq_clear(state.mass[i]);
    }
    for (uint32_t id = 0; id < weighed; id++) {
        mpq_clear(state.edge_mass[id]);
    }
}

static void add_mass(void *context, const case_path *path) {
    if (path->qualifies) {
        mpq_add(context, context, path->mass);
    }
}

void case_count(const test_case *test, mpq_t count) {
    mpq_set_ui(count, 0, 1);
    case_each_path(test, add_mass, count);
}

nearpath_graph *case_graph(const test_case *test) {
    nearpath_builder *builder;
    assert_ok(nearpath_builder_new(test->weight_count, &builder, NULL));
    for (uint32_t i = 0; i < test->vertex_count; i++) {
        nearpath_id vertex;
        assert_ok(nearpath_builder_vertex(builder, NULL, 0, &vertex, NULL));
    }
    for (uint32_t id = 0; id < test->edge_count; id++) {
        const case_edge *edge = &test->edges[id];
        nearpath_number weights[CASE_MAX_WEIGHTS];
        for (size_t i = 0; i < test->weight_count; i++) {
            weights[i] = nearpath_integer(edge->weights[i]);
        }
        nearpath_number mass = nearpath_integer(edge->mass_digits);
        mass.exponent = edge->mass_exponent;
        assert_ok(nearpath_builder_edge(builder, edge->from, edge->to, weights, &mass, NULL));
    }
    assert_ok(nearpath_builder_mark(builder, 0, NEARPATH_SOURCE, NULL, NULL));
    assert_ok(nearpath_builder_mark(builder, test->vertex_count - 1, NEARPATH_TARGET, NULL, NULL));
    nearpath_graph *graph;
    assert_ok(nearpath_builder_freeze(builder, &graph, NULL));
    return graph;
}

static void set_limit(nearpath_query *query, size_t criterion, nearpath_limit kind, int64_t value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%" PRId64, value);
    if (value != INT64_MIN && value != INT64_MAX) {
        assert_ok(nearpath_query_limit(query, criterion, kind, text, NULL));
    }
}

nearpath_query *case_query(const test_case *test, const nearpath_graph *graph) {
    nearpath_query *query;
    assert_ok(nearpath_query_new(graph, &query, NULL));
    for (size_t i = 0; i < test->weight_count; i++) {
        assert_ok(nearpath_query_criterion(query, i, false, NULL));
        set_limit(query, i, NEARPATH_MIN, test->min[i]);
        set_limit(query, i, NEARPATH_MAX, test->max[i]);
    }
    return query;
}

void parse_decimal(mpq_t value, const char *text) {
    size_t length = strcspn(text, "eE");
    long exponent = text[length] ? strtol(text + length + 1, NULL, 10) : 0;
    char *digits = strndup(text, length);
    if (!digits) {
        abort();
    }
    char *point = strchr(digits, '.');
    if (point) {
        exponent -= (long)strlen(point + 1);
        memmove(point, point + 1, strlen(point));
    }
    int failed = mpq_set_str(value, digits, 10);
    free(digits);
    if (failed) {
        fail_msg("'%s' is not a decimal", text);
    }
    times_power_of_ten(value, exponent);
}

static const char *interval_fault(const nearpath_interval *interval, const mpq_t count,
                                  double eps) {
    bool bounded = strcmp(interval->upper, "inf") != 0;
    mpq_t lower, upper, estimate, allowed;
    mpq_inits(lower, upper, estimate, allowed, NULL);
    parse_decimal(lower, interval->lower);
    parse_decimal(upper, bounded ? interval->upper : "0");
    parse_decimal(estimate, interval->estimate);
    mpq_set_d(allowed, eps);
    mpq_mul(allowed, allowed, lower);
    mpq_add(allowed, allowed, lower);
    const char *fault = NULL;
    if (mpq_cmp(lower, count) > 0 || (bounded && mpq_cmp(upper, count) < 0)) {
        fault = "excludes the count";
    } else if (interval->guarantee == NEARPATH_EXACT && !mpq_equal(lower, upper)) {
        fault = "is not exact";
    } else if (interval->converged && (!bounded || mpq_cmp(upper, allowed) > 0)) {
        fault = "has not converged";
    } else if (mpq_cmp(lower, estimate) > 0 || (bounded && mpq_cmp(upper, estimate) < 0)) {
        fault = "excludes its own estimate";
    }
    mpq_clears(lower, upper, estimate, allowed, NULL);
    return fault;
}

void assert_encloses(const nearpath_interval *interval, const mpq_t count, double eps,
                     uint64_t seed) {
    const char *fault = interval_fault(interval, count, eps);
    if (fault) {
        fail_msg("seed %" PRIu64 ": [%.60s, %.60s] from method %d %s; the count is %.17g", seed,
                 interval->lower, interval->upper, (int)interval->method, fault, mpq_get_d(count));
    }
}

size_t test_effort(size_t cases) {
    const char *setting = getenv("NEARPATH_TEST_EFFORT");
    return (size_t)fmax(1, (double)cases * (setting ? strtod(setting, NULL) : 1));
}
