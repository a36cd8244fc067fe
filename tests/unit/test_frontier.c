/* The builders of diagrams, on networks too large for a search of all sets of edges. */
#include <string.h>

#include "base/attempt.h"
#include "structures/diagram/parts.h"
#include "support/cases.h"

enum { MOST_EDGES = 1 << 13, MOST_VERTICES = 1 << 12, NO_LIMIT = 1 << 30 };

/* A network as graph/family.h describes it, but with lengths that count from 0. */
static struct {
    np_problem problem;
    uint32_t tail[MOST_EDGES], head[MOST_EDGES], origin[MOST_EDGES];
    int64_t weight[MOST_EDGES], visit[MOST_VERTICES];
    np_random random;
    np_run run;
    nearpath_error error;
    np_diagram *diagram;
} net;

static void add_arc(uint32_t tail, uint32_t head, uint32_t origin, int64_t weight) {
    uint32_t edge = net.problem.edge_count++;
    assert_true(edge < MOST_EDGES);
    net.tail[edge] = tail;
    net.head[edge] = head;
    net.origin[edge] = origin;
    net.weight[edge] = weight + net.visit[head];
}

/* The graph's vertices are 1 .. count, and simple paths run from the first to the last. */
static void start(nearpath_structure structure, uint32_t count, uint64_t seed) {
    memset(&net, 0, sizeof net);
    np_options options = np_default_options();
    options.method = NEARPATH_METHOD_EXACT;
    np_run_start(&net.run, &options, 0, &net.error);
    net.random = np_random_stream(seed, 0);
    net.problem = (np_problem){
        .vertex_count = count + (np_is_spanning(structure) ? 1 : 2),
        .tail = net.tail,
        .head = net.head,
        .origin = net.origin,
        .depth = count + 1,
        .structure = structure,
        .whole_masses = true,
        .criterion_count = 1,
        .criteria = {{.weight.items = net.weight, .slack = NO_LIMIT, .longest = NO_LIMIT}}};
    bool rooted = np_is_spanning(structure) || structure == NEARPATH_SIMPLE_PATHS;
    add_arc(0, rooted ? 1 : count + 1, NP_NO_ORIGIN, 0);
    if (structure == NEARPATH_SIMPLE_PATHS) {
        add_arc(count, count + 1, NP_NO_ORIGIN, 0);
    }
}

static void finish(void) {
    np_diagram_free(net.diagram, &net.run);
    assert_int_equal(net.run.bytes_used, 0);
}

typedef enum direction { ONE_WAY, UNDIRECTED, TWO_ARCS } direction;

static void add_edge(uint32_t tail, uint32_t head, direction kind) {
    uint32_t id = net.problem.edge_count;
    int64_t weight = 1 + (int64_t)np_random_below(&net.random, 1000);
    add_arc(tail, head, id, weight);
    if (kind != ONE_WAY) {
        add_arc(head, tail, kind == UNDIRECTED ? id | NP_REVERSED : id + 1, weight);
    }
}

static void add_grid(uint32_t side, direction kind) {
    for (uint32_t vertex = 1; vertex <= side * side; vertex++) {
        if (vertex % side != 0) {
            add_edge(vertex, vertex + 1, kind);
        }
        if (vertex + side <= side * side) {
            add_edge(vertex, vertex + side, kind);
        }
    }
}

/* No arc enters vertex 1, which may be a root. */
static void add_complete_graph(uint32_t count, direction kind) {
    for (uint32_t head = 2; head <= count; head++) {
        for (uint32_t tail = 1; tail < head; tail++) {
            add_edge(tail, head, tail == 1 ? ONE_WAY : kind);
        }
    }
}

static void assert_count(const char *expected) {
    np_interval interval;
    np_interval_init(&interval);
    assert_ok(np_diagram_search(&net.problem, NP_WITHIN_SLACKS, &net.run, &net.diagram));
    assert_ok(np_diagram_count(net.diagram, &net.problem, &net.run, &interval));
    char text[128];
    assert_true(interval.guarantee == NEARPATH_EXACT && interval.exponent == 0);
    (void)gmp_snprintf(text, sizeof text, "%Zd", interval.digits);
    assert_string_equal(text, expected);
    np_interval_clear(&interval);
}

static void totals_are_the_known_ones(void **state) {
    (void)state;
    static const struct {
        nearpath_structure structure;
        bool is_grid;
        uint32_t size;
        direction kind;
        const char *count;
    } known[] = {{NEARPATH_SIMPLE_PATHS, true, 8, UNDIRECTED, "789360053252"},
                 {NEARPATH_SIMPLE_PATHS, true, 7, TWO_ARCS, "575780564"},
                 {NEARPATH_SIMPLE_PATHS, true, 9, ONE_WAY, "12870"},       /* C(16, 8) */
                 {NEARPATH_SIMPLE_PATHS, false, 10, UNDIRECTED, "109601"}, /* floor(8! e) */
                 {NEARPATH_TREES, true, 6, ONE_WAY, "32565539635200"},
                 {NEARPATH_TREES, false, 9, ONE_WAY, "4782969"},                /* 9^7 */
                 {NEARPATH_ARBORESCENCES, false, 8, UNDIRECTED, "262144"},      /* 8^6 */
                 {NEARPATH_PERFECT_MATCHINGS, false, 20, ONE_WAY, "654729075"}, /* 19!! */
                 {NEARPATH_PERFECT_MATCHINGS, false, 101, ONE_WAY, "0"},
                 {NEARPATH_MATCHINGS, false, 16, ONE_WAY, "46206736"}}; /* involutions */
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        start(known[i].structure, known[i].size * (known[i].is_grid ? known[i].size : 1), i);
        (known[i].is_grid ? add_grid : add_complete_graph)(known[i].size, known[i].kind);
        assert_count(known[i].count);
        finish();
    }
}

static int64_t to_end[MOST_VERTICES];

static void measure_to_end(void) {
    for (uint32_t vertex = 0; vertex < net.problem.vertex_count; vertex++) {
        to_end[vertex] = vertex + 1 < net.problem.vertex_count ? NO_LIMIT : 0;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t edge = 0; edge < net.problem.edge_count; edge++) {
            int64_t through = net.weight[edge] + to_end[net.head[edge]];
            if (through < to_end[net.tail[edge]]) {
                to_end[net.tail[edge]] = through;
                changed = true;
            }
        }
    }
}

static unsigned long walk(uint32_t vertex, int64_t room, bool *visited) {
    unsigned long count = vertex + 1 == net.problem.vertex_count;
    visited[vertex] = true;
    for (uint32_t edge = 0; edge < net.problem.edge_count; edge++) {
        uint32_t head = net.head[edge];
        if (net.tail[edge] == vertex && !visited[head] && net.weight[edge] + to_end[head] <= room) {
            count += walk(head, room - net.weight[edge], visited);
        }
    }
    visited[vertex] = false;
    return count;
}

static void assert_paths_within(int64_t gap) {
    static bool visited[MOST_VERTICES];
    measure_to_end();
    net.problem.criteria[0].slack = to_end[0] + gap;
    char expected[32];
    (void)gmp_snprintf(expected, sizeof expected, "%lu", walk(0, to_end[0] + gap, visited));
    assert_count(expected);
}

static void limits_reach_grids_that_are_too_wide_without_them(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < test_effort(12); seed++) {
        uint32_t side = 14 + (uint32_t)(seed % 7);
        start(NEARPATH_SIMPLE_PATHS, side * side, seed);
        for (uint32_t vertex = 2; seed % 3 == 0 && vertex <= side * side; vertex++) {
            net.visit[vertex] = (int64_t)np_random_below(&net.random, 300);
        }
        add_grid(side, seed % 2 ? TWO_ARCS : UNDIRECTED);
        assert_paths_within(700);
        assert_true(seed % 2 || net.diagram->pairs.two_way[2]);
        finish();
    }
}

static void a_diagram_serves_only_what_it_holds(void **state) {
    (void)state;
    start(NEARPATH_SIMPLE_PATHS, 36, 1);
    add_grid(6, UNDIRECTED);
    assert_false(np_diagram_serves(NULL, &net.problem, NP_WITHIN_SLACKS));
    assert_paths_within(1500);
    const np_diagram *first = net.diagram;
    assert_false(np_diagram_serves(first, &net.problem, NP_ALL_SOLUTIONS));
    assert_paths_within(800);
    assert_ptr_equal(net.diagram, first);
    assert_paths_within(2500);
    net.weight[10] = net.weight[11] = 1;
    assert_false(np_diagram_serves(net.diagram, &net.problem, NP_WITHIN_SLACKS));

    assert_ok(np_diagram_search(&net.problem, NP_ALL_SOLUTIONS, &net.run, &net.diagram));
    net.weight[10] = net.weight[11] = 2;
    assert_true(np_diagram_serves(net.diagram, &net.problem, NP_WITHIN_SLACKS));
    /* No potential explains two arcs that differ on a cycle of arcs that do not. */
    net.weight[10] = 700;
    assert_false(np_diagram_serves(net.diagram, &net.problem, NP_ALL_SOLUTIONS));
    assert_paths_within(2500);
    finish();
}

static void cycles_beyond_the_slack_need_no_search(void **state) {
    (void)state;
    start(NEARPATH_SIMPLE_PATHS, 64, 2);
    add_grid(8, UNDIRECTED);
    assert_int_equal(np_diagram_if_acyclic(&net.problem, NULL, &net.run, &net.diagram),
                     NEARPATH_GAVE_UP);
    assert_null(net.diagram);
    static bool keep[MOST_EDGES];
    for (uint32_t edge = 0; edge < net.problem.edge_count; edge++) {
        keep[edge] = net.tail[edge] < net.head[edge];
        net.weight[edge] += keep[edge] ? 0 : 20000;
    }
    measure_to_end();
    net.problem.criteria[0].slack = to_end[0] + 2000;
    assert_ok(np_diagram_if_acyclic(&net.problem, keep, &net.run, &net.diagram));
    const np_diagram *sorted = net.diagram;
    assert_false(np_diagram_serves(sorted, &net.problem, NP_ALL_SOLUTIONS));
    assert_paths_within(2000);
    assert_ptr_equal(net.diagram, sorted);
    finish();
}

static uint32_t width(void) {
    uint32_t found;
    assert_ok(np_frontier_width(&net.problem, &net.run, &found));
    finish();
    return found;
}

static void narrow_orders_are_found(void **state) {
    (void)state;
    start(NEARPATH_MATCHINGS, 400, 0);
    add_grid(20, ONE_WAY);
    assert_in_range(width(), 20, 21);

    start(NEARPATH_MATCHINGS, 4000, 0);
    for (uint32_t vertex = 2; vertex <= 4000; vertex++) {
        add_edge(1 + (uint32_t)np_random_below(&net.random, vertex - 1), vertex, ONE_WAY);
    }
    assert_in_range(width(), 2, 13);

    start(NEARPATH_MATCHINGS, 503, 0);
    for (uint32_t pair = 0; pair < 1500; pair++) {
        add_edge(1 + pair / 500, 4 + pair % 500, ONE_WAY);
    }
    assert_int_equal(width(), 4);
}

static void a_wide_frontier_is_given_up_early(void **state) {
    (void)state;
    for (int structure = NEARPATH_SIMPLE_PATHS; structure <= NEARPATH_MATCHINGS; structure++) {
        start((nearpath_structure)structure, 1600, 0);
        add_grid(40, np_is_directed((nearpath_structure)structure) ? UNDIRECTED : ONE_WAY);
        np_attempt attempt = np_attempt_within(&net.run, 2e8);
        assert_int_equal(NP_ATTEMPT(&attempt, np_diagram_search(&net.problem, NP_ALL_SOLUTIONS,
                                                                &net.run, &net.diagram)),
                         NEARPATH_GAVE_UP);
        assert_true(attempt.spent < attempt.budget / 4 && !net.diagram);
        assert_non_null(strstr(net.error.message, "frontier"));
        finish();
    }
}

static nearpath_status use_every_call(void) {
    static double lower[MOST_EDGES];
    static double upper[MOST_EDGES];
    const np_problem *view = &net.problem;
    np_run *run = &net.run;
    np_ranking *ranking = NULL;
    np_sampler *sampler = NULL;
    nearpath_guarantee guarantee;
    nearpath_status status = np_diagram_search(view, NP_WITHIN_SLACKS, run, &net.diagram);
    status = status ? status : np_diagram_rank(net.diagram, view, run, &ranking);
    status = status ? status : np_diagram_sampler(net.diagram, view, 1, run, &sampler);
    status = status ? status : np_diagram_shares(net.diagram, view, run, lower, upper, &guarantee);
    np_ranking_free(ranking, run);
    if (sampler) {
        sampler->release(sampler, run);
    }
    return status;
}

static void any_memory_limit_leaves_nothing_behind(void **state) {
    (void)state;
    size_t refusals = 0;
    nearpath_status status = NEARPATH_MEMORY_LIMIT;
    for (size_t bytes = 64; status; bytes += 64 + bytes / 64) {
        start(NEARPATH_SIMPLE_PATHS, 16, 3);
        add_grid(4, UNDIRECTED);
        net.problem.criteria[0].slack = 4000;
        net.run.options.bytes = bytes;
        status = use_every_call();
        assert_true(!status || status == NEARPATH_MEMORY_LIMIT);
        refusals += status != NEARPATH_OK;
        finish();
    }
    assert_true(refusals > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(totals_are_the_known_ones),
        cmocka_unit_test(limits_reach_grids_that_are_too_wide_without_them),
        cmocka_unit_test(a_diagram_serves_only_what_it_holds),
        cmocka_unit_test(cycles_beyond_the_slack_need_no_search),
        cmocka_unit_test(narrow_orders_are_found),
        cmocka_unit_test(a_wide_frontier_is_given_up_early),
        cmocka_unit_test(any_memory_limit_leaves_nothing_behind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
