/* Threads, cancellation and memory limits, for every verb. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/attempt.h"
#include "base/memory.h"
#include "support/cases.h"
#include "support/verbs.h"

enum { ASKERS = 3 };

typedef struct asker {
    const nearpath_query *query;
    verb which;
    nearpath_status status;
    char digest[VERB_DIGEST];
} asker;

static void *ask(void *context) {
    asker *self = context;
    self->status = verb_ask(self->which, self->query, self->digest, NULL);
    return NULL;
}

static void ask_together(nearpath_query *query, verb which) {
    asker alone = {.query = query, .which = which};
    assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 3, NULL));
    (void)ask(&alone);
    assert_ok(alone.status);
    assert_ok(nearpath_query_set(query, NEARPATH_THREADS, 1, NULL));
    asker askers[ASKERS];
    pthread_t threads[ASKERS];
    for (int i = 0; i < ASKERS; i++) {
        askers[i] = (asker){.query = query, .which = which};
        assert_int_equal(pthread_create(&threads[i], NULL, ask, &askers[i]), 0);
    }
    for (int i = 0; i < ASKERS; i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    }
    for (int i = 0; i < ASKERS; i++) {
        assert_ok(askers[i].status);
        assert_string_equal(askers[i].digest, alone.digest);
    }
}

static void threads_share_a_query_and_change_no_answer(void **state) {
    (void)state;
    for (size_t criteria = 1; criteria <= 2; criteria++) {
        nearpath_graph *graph;
        nearpath_query *query;
        assert_ok(verb_grid(criteria == 1 ? 30 : 9, criteria, 1000000, false, &graph, NULL));
        assert_ok(verb_query(graph, criteria, "25%", &query, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.1, NULL));
        for (verb which = 0; which < VERB_KINDS; which++) {
            if (verb_takes(which, criteria)) {
                ask_together(query, which);
            }
        }
        for (int method = NEARPATH_METHOD_STAIRCASE; method <= NEARPATH_METHOD_SAMPLING; method++) {
            assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
            ask_together(query, VERB_COUNT);
        }
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
}

static bool go_on(void *context, const char *stage, double fraction) {
    assert_true(strlen(stage) > 0 && fraction >= 0 && fraction <= 1);
    return --*(int *)context > 0;
}

static void assert_stopped_with(const nearpath_query *query, nearpath_status reason, mpq_t count) {
    nearpath_count_answer *answer;
    assert_ok(nearpath_count(query, &answer, NULL));
    assert_encloses(answer->count, count, 1e-7, 0);
    assert_true(answer->stopped == reason || answer->count->converged);
    nearpath_count_free(answer);
}

/* Wherever an engine is stopped, what it has is true. */
static void a_stopped_count_still_holds(void **state) {
    (void)state;
    nearpath_graph *graph;
    nearpath_query *query;
    assert_ok(verb_grid(17, 1, 1000000000, false, &graph, NULL));
    assert_ok(verb_query(graph, 1, "30%", &query, NULL));
    assert_ok(nearpath_query_set(query, NEARPATH_METHOD, NEARPATH_METHOD_EXACT, NULL));
    nearpath_count_answer *exact;
    assert_ok(nearpath_count(query, &exact, NULL));
    assert_int_equal(exact->count->guarantee, NEARPATH_EXACT);
    mpq_t count;
    mpq_init(count);
    parse_decimal(count, exact->count->lower);
    assert_ok(nearpath_query_set(query, NEARPATH_EPS, 1e-7, NULL));
    for (int method = 0; method <= NEARPATH_METHOD_SAMPLING; method++) {
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, method, NULL));
        for (int allowed = 1; allowed <= 2; allowed++) {
            int calls = allowed;
            nearpath_query_progress(query, go_on, &calls);
            assert_stopped_with(query, NEARPATH_CANCELLED, count);
        }
        nearpath_query_progress(query, NULL, NULL);
        assert_ok(nearpath_query_set(query, NEARPATH_SECONDS, 0.002, NULL));
        assert_stopped_with(query, NEARPATH_TIME_LIMIT, count);
        assert_ok(nearpath_query_set(query, NEARPATH_SECONDS, 0, NULL));
        for (int bytes = 1000; method != NEARPATH_METHOD_SAMPLING && bytes < 300000;
             bytes += bytes / 4) {
            assert_ok(nearpath_query_set(query, NEARPATH_BYTES, bytes, NULL));
            assert_stopped_with(query, NEARPATH_MEMORY_LIMIT, count);
        }
        assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 0, NULL));
    }
    mpq_clear(count);
    nearpath_count_free(exact);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void a_memory_limit_keeps_room_for_the_program(void **state) {
    (void)state;
    static const size_t mebibytes[][2] = {{1, 1}, {8, 8}, {16, 14}, {64, 56}, {4096, 4088}};
    for (size_t i = 0; i < sizeof mebibytes / sizeof *mebibytes; i++) {
        np_options options = np_default_options();
        options.bytes = mebibytes[i][0] << 20;
        np_run run;
        np_run_start(&run, &options, 0, NULL);
        assert_int_equal(np_run_bytes_left(&run), mebibytes[i][1] << 20);
        assert_true(np_run_claim(&run, mebibytes[i][1] << 20));
        assert_false(np_run_claim(&run, 1));
    }
}

static void every_verb_heeds_a_memory_limit(void **state) {
    (void)state;
    for (size_t criteria = 1; criteria <= 2; criteria++) {
        nearpath_graph *graph;
        nearpath_query *query;
        assert_ok(verb_grid(7, criteria, 1000, true, &graph, NULL));
        assert_ok(verb_query(graph, criteria, "30%", &query, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.5, NULL));
        for (int bytes = 1000; bytes < 400000; bytes += bytes / 3) {
            assert_ok(nearpath_query_set(query, NEARPATH_BYTES, bytes, NULL));
            for (verb which = 0; which < VERB_KINDS; which++) {
                char digest[VERB_DIGEST];
                nearpath_error error;
                nearpath_status status = verb_takes(which, criteria)
                                             ? verb_ask(which, query, digest, &error)
                                             : NEARPATH_OK;
                if (status && status != NEARPATH_MEMORY_LIMIT) {
                    fail_msg("verb %d in %d bytes: %s", which, bytes, error.message);
                }
            }
        }
        nearpath_query_free(query);
        nearpath_graph_free(graph);
    }
}

static nearpath_status ask_for_more(np_run *run, double budget, double work) {
    assert_true(run->options.eps == 0.5);
    np_attempt inner = np_attempt_within(run, budget);
    assert_ok(np_run_spend(run, 10));
    return NP_ATTEMPT(&inner, np_run_afford(run, work));
}

static void attempts_nest_and_restore_the_run(void **state) {
    (void)state;
    np_options options = np_default_options();
    np_run run;
    np_run_start(&run, &options, 0, NULL);
    np_attempt outer = np_attempt_within(&run, 100);
    outer.options.eps = 0.5;
    assert_ok(NP_ATTEMPT(&outer, ask_for_more(&run, 50, 50)));
    assert_true(outer.spent == 10 && outer.wanted == 0);
    /* More budget would not help against the inner one, so nothing is wanted. */
    assert_int_equal(NP_ATTEMPT(&outer, ask_for_more(&run, 50, 51)), NEARPATH_GAVE_UP);
    assert_true(outer.wanted == 0);
    assert_int_equal(NP_ATTEMPT(&outer, ask_for_more(&run, 1000, 91)), NEARPATH_GAVE_UP);
    assert_true(outer.wanted == 101);
    assert_true(run.options.eps == options.eps && isinf(run.work_limit) && run.work == 30);
}

static void a_share_of_the_time_ends_only_the_attempt(void **state) {
    (void)state;
    for (size_t ranks = 1; ranks <= 2; ranks++) {
        np_options options = np_default_options();
        options.seconds = 1e6;
        options.ranks = ranks;
        np_run run;
        np_run_start(&run, &options, 0, NULL);
        np_attempt attempt = np_attempt_within(&run, INFINITY);
        attempt.time_share = 0;
        nearpath_status status = NP_ATTEMPT(&attempt, np_run_spend(&run, 0));
        assert_int_equal(status, ranks == 1 ? NEARPATH_TIME_LIMIT : NEARPATH_OK);
        assert_ok(np_optional(&run, status));
        assert_ok(np_run_spend(&run, 0));
        run.deadline = 0;
        attempt.time_share = 0.5;
        status = NP_ATTEMPT(&attempt, np_run_spend(&run, 0));
        assert_int_equal(np_optional(&run, status), NEARPATH_TIME_LIMIT);
    }
}

static bool note_exchange(void *context, double *values, size_t count) {
    memset(values, 0, count * sizeof *values);
    ++*(int *)context;
    return false;
}

/* With enough memory these answers are exact, and ranks exchange nothing. A rank that has less must
 * not turn to a method in which it would wait for the others. */
static void a_rank_that_is_refused_memory_stops(void **state) {
    (void)state;
    static const verb verbs[] = {VERB_COUNT, VERB_EDGES};
    nearpath_graph *graph;
    nearpath_query *query;
    int exchanges = 0;
    assert_ok(verb_grid(9, 1, 1000000, false, &graph, NULL));
    assert_ok(verb_query(graph, 1, "100%", &query, NULL));
    assert_ok(nearpath_query_cluster(query, 0, 2, note_exchange, &exchanges, NULL));
    for (size_t i = 0; i < sizeof verbs / sizeof *verbs; i++) {
        char digest[VERB_DIGEST];
        for (int bytes = 10000; bytes < 10000000; bytes += bytes / 4) {
            assert_ok(nearpath_query_set(query, NEARPATH_BYTES, bytes, NULL));
            nearpath_status status = verb_ask(verbs[i], query, digest, NULL);
            assert_true(!status || status == NEARPATH_MEMORY_LIMIT);
            assert_int_equal(exchanges, 0);
        }
    }
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

static void the_tightest_control_group_counts(void **state) {
    (void)state;
    static const char *const tree[][2] = {
        {"jobs", NULL},       {"jobs/memory.max", "5000\n"},
        {"jobs/7", NULL},     {"jobs/7/memory.max", "max\n"},
        {"memory", NULL},     {"memory/memory.limit_in_bytes", "900\n"},
        {"memory/old", NULL}, {"memory/old/memory.limit_in_bytes", "700\n"},
    };
    enum { ENTRIES = sizeof tree / sizeof *tree };
    char root[] = "/tmp/nearpath-groups-XXXXXX";
    char paths[ENTRIES][100];
    assert_non_null(mkdtemp(root));
    for (size_t i = 0; i < ENTRIES; i++) {
        (void)snprintf(paths[i], sizeof paths[i], "%s/%s", root, tree[i][0]);
        FILE *file = tree[i][1] ? fopen(paths[i], "w") : NULL;
        assert_true(file ? fputs(tree[i][1], file) >= 0 && fclose(file) == 0
                         : mkdir(paths[i], 0700) == 0);
    }
    assert_int_equal(np_group_limit("0::/jobs/7\n", root), 5000);
    assert_int_equal(np_group_limit("0::/\n", root), SIZE_MAX);
    assert_int_equal(np_group_limit("", root), SIZE_MAX);
    assert_int_equal(np_group_limit("5:cpu:/jobs\n4:memory:/old\n0::/\n", root), 700);
    assert_int_equal(np_group_limit("4:memory:/outside/this/container\n", root), 900);
    for (size_t i = ENTRIES; i-- > 0;) {
        assert_int_equal(remove(paths[i]), 0);
    }
    assert_int_equal(remove(root), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_share_a_query_and_change_no_answer),
        cmocka_unit_test(a_stopped_count_still_holds),
        cmocka_unit_test(a_memory_limit_keeps_room_for_the_program),
        cmocka_unit_test(every_verb_heeds_a_memory_limit),
        cmocka_unit_test(attempts_nest_and_restore_the_run),
        cmocka_unit_test(a_share_of_the_time_ends_only_the_attempt),
        cmocka_unit_test(a_rank_that_is_refused_memory_stops),
        cmocka_unit_test(the_tightest_control_group_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
