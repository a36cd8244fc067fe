/* The recurrences tau and tau' of Mihalák, Šrámek and Widmayer, transcribed plainly, and the
 * engines against them. tau(v, a) is the least length within which a paths reach v. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "support/cases.h"

enum { MOST_PATHS = 40 };

static const int64_t never = INT64_MAX;  /* there are not so many paths */
static const int64_t always = INT64_MIN; /* none is asked for */

static int64_t extend(int64_t length, int64_t weight) {
    return length == never || length == always ? length : length + weight;
}

/* The minimum over all splits of a among the edges, which are taken in one at a time. */
static size_t count_by_tau(const test_case *test) {
    int64_t tau[CASE_MAX_VERTICES][MOST_PATHS + 1] = {{0}};
    for (uint32_t vertex = 0; vertex < test->vertex_count; vertex++) {
        int64_t *row = tau[vertex];
        for (size_t a = 0; a <= MOST_PATHS; a++) {
            row[a] = a == 0 ? always : a == 1 && vertex == 0 ? 0 : never;
        }
        for (const case_edge *edge = test->edges; edge < test->edges + test->edge_count; edge++) {
            for (size_t a = MOST_PATHS; edge->to == vertex && a > 0; a--) {
                for (size_t part = 1; part <= a; part++) {
                    int64_t through = extend(tau[edge->from][part], edge->weights[0]);
                    int64_t worst = through > row[a - part] ? through : row[a - part];
                    row[a] = worst < row[a] ? worst : row[a];
                }
            }
        }
    }
    size_t count = 0;
    while (count < MOST_PATHS && tau[test->vertex_count - 1][count + 1] <= test->max[0]) {
        count++;
    }
    return count;
}

typedef struct rounded_tau {
    const test_case *test;
    double q;
    int powers;
    int64_t *table; /* tau'(v, q^j) for 0 <= j < powers; for j < 0 it is that of j = 0 */
} rounded_tau;

/* The highest j with tau'(vertex, q^j) <= limit, or -1. */
static int highest_power(const rounded_tau *self, uint32_t vertex, int64_t limit) {
    const int64_t *row = self->table + (size_t)vertex * (size_t)self->powers;
    int power = -1;
    while (power + 1 < self->powers && row[power + 1] <= limit) {
        power++;
    }
    return power;
}

/* An edge whose tail meets the limit at q^k can take any alpha with floor(j + log alpha) <= k,
 * which is any below q^(k + 1 - j). So a split exists when those sum to more than 1. */
static bool can_split(const rounded_tau *self, uint32_t vertex, int power, int64_t limit) {
    const test_case *test = self->test;
    double room = 0;
    for (const case_edge *edge = test->edges; edge < test->edges + test->edge_count; edge++) {
        int met =
            edge->to == vertex ? highest_power(self, edge->from, limit - edge->weights[0]) : -1;
        room += met < 0 ? 0 : pow(self->q, met + 1 - power);
    }
    return room > 1;
}

static void fill_vertex(const rounded_tau *self, uint32_t vertex) {
    const int64_t far = INT64_C(1) << 58;
    for (int power = 0; power < self->powers; power++) {
        int64_t low = -far;
        int64_t high = can_split(self, vertex, power, far) ? far : -far;
        bool possible = low < high;
        while (low < high) {
            int64_t middle = low + (high - low) / 2;
            bool enough = can_split(self, vertex, power, middle);
            low = enough ? low : middle + 1;
            high = enough ? middle : high;
        }
        self->table[(size_t)vertex * (size_t)self->powers + (size_t)power] = possible ? low : never;
    }
}

/* q^k for the k with tau'(t, q^k) <= L < tau'(t, q^(k + 1)), or 0. */
static double count_by_rounded_tau(const test_case *test, double eps) {
    rounded_tau self = {test, pow(1 + eps, 1.0 / (test->vertex_count + 1)), 0, NULL};
    self.powers = (int)(log(MOST_PATHS * (1 + eps)) / log(self.q)) + 2;
    self.table = calloc((size_t)self.powers * CASE_MAX_VERTICES, sizeof *self.table);
    if (!self.table) {
        abort();
    }
    for (int power = 1; power < self.powers; power++) {
        self.table[power] = never;
    }
    for (uint32_t vertex = 1; vertex < test->vertex_count; vertex++) {
        fill_vertex(&self, vertex);
    }
    int power = highest_power(&self, test->vertex_count - 1, test->max[0]);
    free(self.table);
    return power < 0 ? 0 : pow(self.q, power);
}

static void check_case(const test_case *test, double eps) {
    size_t exact = count_by_tau(test);
    double rounded = count_by_rounded_tau(test, eps);
    assert_true(rounded <= (double)exact * (1 + eps) && rounded * (1 + eps) >= (double)exact);
    nearpath_graph *graph = case_graph(test);
    nearpath_query *query = case_query(test, graph);
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, eps, NULL));
    mpq_t count;
    mpq_init(count);
    mpq_set_ui(count, exact, 1);
    for (int method = NEARPATH_METHOD_EXACT; method <= NEARPATH_METHOD_STAIRCASE; method++) {
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
        nearpath_count_answer *answer;
        assert_ok(nearpath_count(query, &answer, NULL));
        assert_true(answer->count->converged);
        assert_encloses(answer->count, count, eps, test->seed);
        if (strtod(answer->count->lower, NULL) > rounded * (1 + eps) ||
            strtod(answer->count->upper, NULL) < rounded / (1 + eps)) {
            fail_msg("seed %" PRIu64 ": tau' gives %g", test->seed, rounded);
        }
        nearpath_count_free(answer);
    }
    mpq_clear(count);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void the_engines_agree_with_the_paper(void **unused) {
    (void)unused;
    size_t checked = 0;
    for (uint64_t seed = 0; checked < test_effort(200); seed++) {
        test_case test;
        case_random(&test, seed, (case_shape){1, MOST_PATHS, false, false});
        if (test.max[0] != INT64_MAX && test.vertex_count <= 12) {
            check_case(&test, checked++ % 2 ? 0.25 : 1);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_engines_agree_with_the_paper)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
