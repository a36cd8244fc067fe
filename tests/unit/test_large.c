/* The short cuts that only large graphs take: rings, the scan for a rate, passes on several
 * threads, curves in parts, and the pruned sampler. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/tilt/forward.h"
#include "graph/question.h"
#include "graph/ring.h"
#include "support/paths.h"

enum { SIDE = 230, POINTS = 16 };

typedef struct fixture {
    nearpath_graph *graph;
    nearpath_query *query;
} fixture;

static fixture open_grid(uint32_t side, uint64_t top, const char *gap) {
    nearpath_graph *graph = paths_grid(1, side, top);
    return (fixture){graph, paths_query(graph, 1, NEARPATH_WITHIN, gap)};
}

static void close_grid(fixture grid) {
    nearpath_query_free(grid.query);
    nearpath_graph_free(grid.graph);
}

static void a_ring_outlasts_every_edge(void **state) {
    (void)state;
    enum { VERTICES = 5000 };
    static uint32_t first[VERTICES + 1], tail[VERTICES];
    np_problem chain = {
        .vertex_count = VERTICES, .edge_count = VERTICES - 1, .first = first, .tail = tail};
    for (uint64_t seed = 0; seed < test_effort(300); seed++) {
        np_random random = np_random_stream(seed, 0);
        for (uint32_t vertex = 1; vertex < VERTICES; vertex++) {
            first[vertex + 1] = vertex;
            tail[vertex - 1] = vertex - 1;
        }
        uint32_t head = 1 + (uint32_t)np_random_below(&random, VERTICES - 1);
        uint32_t span = 1 + (uint32_t)np_random_below(&random, 1U << seed % 13) % head;
        tail[head - 1] = head - span;
        np_ring ring = np_ring_of(&chain);
        assert_true(span < ring.size && ring.size <= 2 * (span + 64));
        assert_true(ring.mask == ring.size - 1 || ring.size == VERTICES);
    }
}

static void the_scan_lands_near_the_saddle_point(void **state) {
    (void)state;
    static const char *const gaps[] = {"5%", "30%", "80%"};
    for (size_t i = 0; i < 3; i++) {
        fixture grid = open_grid(100, 1000000000, gaps[i]);
        np_run run;
        np_problem problem;
        np_query_start(grid.query, &run, NULL);
        assert_ok(np_normalise(grid.query, NP_FOR_COUNTING, &run, &problem, NULL));
        double rate = 0;
        assert_ok(np_tilt_scan(&problem, &run, &rate));
        np_moments moments = {.rate = rate};
        assert_ok(np_tilt_choose(&problem, &run, &moments));
        assert_true(rate > 0 && moments.rate == rate);
        np_problem_release(&problem, &run);
        close_grid(grid);
    }
}

/* So many edges are rarer than the vertex a that the budget ends before any of them can go. */
static void a_rare_vertex_counts_as_lost(void **state) {
    (void)state;
    static const char rare[] = "; s t 7";
    char edges[2000] = "s t 0; s a 0; a t 6";
    for (size_t i = 0; i < 200; i++) {
        memcpy(edges + strlen(edges), rare, sizeof rare);
    }
    nearpath_graph *graph = paths_graph(1, edges);
    fixture fan = {graph, paths_query(graph, 1, NEARPATH_MAX, NULL)};
    np_run run;
    np_problem problem;
    np_tilt tilt;
    np_pruned pruned;
    np_query_start(fan.query, &run, NULL);
    assert_ok(np_normalise(fan.query, NP_FOR_COUNTING, &run, &problem, NULL));
    assert_ok(np_tilt_make(&problem, &(double){1}, &run, &tilt));
    assert_ok(np_tilt_prune(&problem, &tilt, 0.1, &run, &pruned));
    assert_int_equal(pruned.part.edge_count, problem.edge_count - 2);
    assert_true(np_bound_to_double(pruned.lost, NP_UP) >= exp(7 - 6));
    np_pruned_release(&pruned, &run);
    np_tilt_release(&tilt, &run);
    np_problem_release(&problem, &run);
    close_grid(fan);
}

/* The exact engine shares no tilt with the spectral one, and small weights make it affordable. */
static void a_curve_in_parts_holds_on_any_threads(void **state) {
    (void)state;
    fixture grid = open_grid(SIDE, 3, "25%");
    nearpath_profile_answer *answers[3];
    for (int i = 0; i < 3; i++) {
        nearpath_method method = i ? NEARPATH_METHOD_SPECTRAL : NEARPATH_METHOD_EXACT;
        assert_ok(nearpath_query_set(grid.query, NEARPATH_METHOD, method, NULL));
        assert_ok(nearpath_query_set(grid.query, NEARPATH_THREADS, i == 2 ? 3 : 1, NULL));
        assert_ok(nearpath_profile(grid.query, POINTS, &answers[i], NULL));
        assert_int_equal(answers[i]->point_count, POINTS);
    }
    mpq_t count;
    mpq_init(count);
    for (size_t point = 0; point < POINTS; point++) {
        const nearpath_interval *one = answers[1]->counts[point];
        parse_decimal(count, answers[0]->counts[point]->lower);
        assert_encloses(one, count, 0.01, point);
        assert_true(one->converged);
        assert_string_equal(one->lower, answers[2]->counts[point]->lower);
        assert_string_equal(one->upper, answers[2]->counts[point]->upper);
    }
    mpq_clear(count);
    for (int i = 0; i < 3; i++) {
        nearpath_profile_free(answers[i]);
    }
    close_grid(grid);
}

static void pruned_draws_have_the_certified_shares(void **state) {
    (void)state;
    enum { DRAWS = 4000 };
    fixture grid = open_grid(120, 1000000000, "60%");
    size_t edge_count = nearpath_graph_edge_count(grid.graph);
    uint32_t *hits = calloc(2 * edge_count, sizeof *hits);
    assert_non_null(hits);
    for (size_t i = 0; i < 2; i++) {
        nearpath_paths *paths;
        assert_ok(nearpath_query_set(grid.query, NEARPATH_THREADS, i ? 3 : 1, NULL));
        assert_ok(nearpath_sample(grid.query, &paths, NULL));
        for (size_t draw = 0; draw < DRAWS; draw++) {
            const nearpath_path *path;
            assert_ok(nearpath_paths_next(paths, &path, NULL));
            for (size_t step = 0; step < path->edge_count; step++) {
                hits[i * edge_count + path->edges[step]]++;
            }
        }
        nearpath_paths_free(paths);
    }
    assert_memory_equal(hits, hits + edge_count, edge_count * sizeof *hits);
    nearpath_edges_answer *answer;
    assert_ok(nearpath_edges(grid.query, &answer, NULL));
    assert_int_equal(answer->guarantee, NEARPATH_CERTIFIED);
    for (size_t i = 0; i < answer->edge_count; i++) {
        double seen = hits[answer->edges[i]];
        double noise = 5 * sqrt(DRAWS * answer->upper[i]) + 3;
        assert_true(DRAWS * answer->lower[i] - noise <= seen);
        assert_true(seen <= DRAWS * answer->upper[i] + noise);
    }
    nearpath_edges_free(answer);
    free(hits);
    close_grid(grid);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ring_outlasts_every_edge),
        cmocka_unit_test(the_scan_lands_near_the_saddle_point),
        cmocka_unit_test(a_rare_vertex_counts_as_lost),
        cmocka_unit_test(a_curve_in_parts_holds_on_any_threads),
        cmocka_unit_test(pruned_draws_have_the_certified_shares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
