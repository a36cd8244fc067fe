/* Fails each allocation in turn. The linker routes the libraries' calls through the wrappers here.
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/cases.h"
#include "support/cyclic.h"
#include "support/diagram_family.h"
#include "support/seeds.h"
#include "support/specimen.h"
#include "support/verbs.h"

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

enum { MOST_LIVE = 1 << 16 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *live[MOST_LIVE];
static size_t live_count, calls, failing_call;

static bool refuses(void) {
    pthread_mutex_lock(&lock);
    bool refused = ++calls == failing_call;
    pthread_mutex_unlock(&lock);
    return refused;
}

/* Blocks that the C library allocated itself are freed here too, and are not on the list. */
static void *track(const void *gone, void *made) {
    pthread_mutex_lock(&lock);
    for (size_t i = live_count; gone && i-- > 0;) {
        if (live[i] == gone) {
            live[i] = live[--live_count];
            break;
        }
    }
    if (made && live_count < MOST_LIVE) {
        live[live_count++] = made;
    }
    pthread_mutex_unlock(&lock);
    return made;
}

void *__wrap_malloc(size_t size) { return refuses() ? NULL : track(NULL, __real_malloc(size)); }

void *__wrap_calloc(size_t count, size_t size) {
    return refuses() ? NULL : track(NULL, __real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (refuses()) {
        return NULL;
    }
    (void)track(block, NULL);
    return track(NULL, __real_realloc(block, size));
}

void __wrap_free(void *block) {
    (void)track(block, NULL);
    __real_free(block);
}

typedef nearpath_status task(const void *context, char digest[VERB_DIGEST], nearpath_error *error);

/* A task that survives a failure must still give an answer. Long runs are thinned out past their
 * `first` allocations; a higher NEARPATH_TEST_EFFORT fails them all. */
static void fail_each_allocation(task *work, const void *context, const char *what, size_t first) {
    char digest[VERB_DIGEST];
    nearpath_error error = {""};
    calls = failing_call = 0;
    if (work(context, digest, &error)) {
        fail_msg("%s: %s", what, error.message);
    }
    size_t total = calls;
    assert_true(total > 0);
    for (size_t call = 1; call <= total; call += call < first ? 1 : 1 + total / test_effort(8)) {
        calls = live_count = 0;
        failing_call = call;
        error.message[0] = '\0';
        nearpath_status status = work(context, digest, &error);
        failing_call = 0;
        bool clean = status ? status == NEARPATH_NO_MEMORY && strstr(error.message, "memory")
                            : digest[0] != '\0';
        if (!clean || live_count > 0) {
            fail_msg("%s, allocation %zu: status %d '%s', %zu blocks left", what, call, status,
                     error.message, live_count);
        }
    }
}

typedef struct question {
    verb which;
    size_t criteria;
    nearpath_method method;
    uint64_t top;
    bool window;
} question;

static nearpath_status ask(const void *context, char digest[VERB_DIGEST], nearpath_error *error) {
    const question *asked = context;
    nearpath_graph *graph;
    nearpath_query *query = NULL;
    nearpath_status status =
        verb_grid(5, asked->criteria, asked->top, asked->top < 100, &graph, error);
    if (!status) {
        status = verb_query(graph, asked->criteria, "40%", &query, error);
    }
    if (!status) {
        assert_ok(nearpath_query_set(query, NEARPATH_METHOD, asked->method, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.5, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 1e9, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_EFFICIENT, asked->which == VERB_INFO, NULL));
        if (asked->window) {
            assert_ok(nearpath_query_limit(query, 0, NEARPATH_MIN, "72", NULL));
        }
        status = verb_ask(asked->which, query, digest, error);
    }
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    return status;
}

static void every_verb_and_engine_fails_cleanly(void **state) {
    (void)state;
    for (int i = 0; i < VERB_KINDS * 5 * 2 * 2; i++) {
        question asked = {(verb)(i / 20), 1 + (size_t)i % 2, (nearpath_method)(i / 4 % 5),
                          i / 2 % 2 ? 20 : 1000000, false};
        bool by_engine = asked.which != VERB_INFO && asked.which != VERB_LIST;
        bool draws =
            asked.which == VERB_SAMPLE || asked.which == VERB_EDGES || asked.which == VERB_ROBUST;
        by_engine &= !draws || (asked.method != NEARPATH_METHOD_SPECTRAL &&
                                (asked.method != NEARPATH_METHOD_STAIRCASE || asked.criteria == 1));
        asked.window = asked.top == 20 && asked.criteria == 1 && asked.which < VERB_PROFILE;
        if (verb_takes(asked.which, asked.criteria) && (by_engine || asked.method == 0)) {
            char what[64];
            (void)snprintf(what, sizeof what, "verb %d, method %d, %zu criteria, top %d",
                           asked.which, asked.method, asked.criteria, (int)asked.top);
            fail_each_allocation(ask, &asked, what, test_effort(60));
        }
    }
}

static nearpath_status ask_diagram(const void *context, char digest[VERB_DIGEST],
                                   nearpath_error *error) {
    const size_t *kind = context;
    size_t criteria = 1 + *kind % 2;
    nearpath_graph *graph;
    nearpath_query *query = NULL;
    nearpath_status status = verb_grid(4, criteria, 20, true, &graph, error);
    status = status ? status : verb_query(graph, criteria, "40%", &query, error);
    if (!status) {
        query_by_diagram(query, (nearpath_structure)(1 + *kind / 2 % 5));
        assert_ok(nearpath_query_set(query, NEARPATH_EPS, 0.5, NULL));
        assert_ok(nearpath_query_set(query, NEARPATH_BYTES, 1e9, NULL));
        status = verb_ask((verb)(*kind / 10), query, digest, error);
    }
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    return status;
}

static void every_verb_on_a_diagram_fails_cleanly(void **state) {
    (void)state;
    for (size_t kind = 0; kind < 10 * VERB_KINDS; kind++) {
        /* Weights of 1 and more leave only the empty matching near the optimum. */
        bool trivial = 1 + kind / 2 % 5 == NEARPATH_MATCHINGS;
        if (!trivial && verb_takes((verb)(kind / 10), 1 + kind % 2)) {
            char what[32];
            (void)snprintf(what, sizeof what, "diagram %zu", kind);
            fail_each_allocation(ask_diagram, &kind, what, test_effort(150));
        }
    }
}

static nearpath_status read_seed(const void *context, char digest[VERB_DIGEST],
                                 nearpath_error *error) {
    const seed_file *seed = context;
    (void)snprintf(digest, VERB_DIGEST, "read");
    return specimen_read(seed->target, seed->bytes, seed->size, error);
}

static void fail_reading(const seed_file *seed) {
    fail_each_allocation(read_seed, seed, seed->path, test_effort(400));
}

static void every_reader_fails_cleanly(void **state) {
    (void)state;
    for_each_seed(fail_reading);
}

typedef struct prepared {
    verb which;
    nearpath_query *query;
} prepared;

static nearpath_status ask_prepared(const void *context, char digest[VERB_DIGEST],
                                    nearpath_error *error) {
    const prepared *asked = context;
    return verb_ask(asked->which, asked->query, digest, error);
}

static void simple_paths_fail_cleanly(void **state) {
    (void)state;
    for (int i = 0; i < VERB_KINDS * 4; i++) {
        prepared asked = {.which = (verb)(i / 4)};
        size_t criteria = 1 + (size_t)i % 2;
        cyclic_case test;
        cyclic_grid(&test, 3, criteria, 1000, i % 3 == 0, 0.7);
        test.via = i % 4 == 1 ? 1 << 4 : 0;
        asked.query = cyclic_query(&test, i / 2 % 2 ? NEARPATH_METHOD_SAMPLING : 0,
                                   asked.which != VERB_ROBUST);
        assert_ok(nearpath_query_set(asked.query, NEARPATH_EPS, 0.9, NULL));
        if (verb_takes(asked.which, criteria) && (i / 2 % 2 == 0 || asked.which < VERB_THRESHOLD)) {
            fail_each_allocation(ask_prepared, &asked, "simple paths", test_effort(60));
        }
        nearpath_query_free(asked.query);
        cyclic_clear(&test);
    }
}

/* Both structures, with and without masses: all trees, the best, a limit, a window, two limits. */
static void every_verb_on_trees_fails_cleanly(void **state) {
    (void)state;
    static const char *const gaps[] = {"1000", "0", "1", "2", "1"};
    for (size_t kind = 0; kind < 10 * VERB_KINDS; kind++) {
        size_t limits = kind / 2 % 5;
        size_t criteria = 1 + (limits == 4);
        prepared asked = {(verb)(kind / 10), NULL};
        if (!verb_takes(asked.which, criteria) || (asked.which >= VERB_PROFILE && limits % 4)) {
            continue;
        }
        nearpath_graph *graph;
        assert_ok(verb_grid(3, 2, 4, kind % 4 < 2, &graph, NULL));
        assert_ok(verb_query(graph, criteria, gaps[limits], &asked.query, NULL));
        assert_ok(
            nearpath_query_of(asked.query, (nearpath_structure)(NEARPATH_TREES + kind % 2), NULL));
        assert_ok(nearpath_query_set(asked.query, NEARPATH_BYTES, 1e9, NULL));
        assert_false(limits == 3 && nearpath_query_limit(asked.query, 0, NEARPATH_MIN, "17", NULL));
        char what[32];
        (void)snprintf(what, sizeof what, "trees %zu", kind);
        fail_each_allocation(ask_prepared, &asked, what, test_effort(200));
        nearpath_query_free(asked.query);
        nearpath_graph_free(graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(simple_paths_fail_cleanly),
                                       cmocka_unit_test(every_verb_and_engine_fails_cleanly),
                                       cmocka_unit_test(every_verb_on_a_diagram_fails_cleanly),
                                       cmocka_unit_test(every_verb_on_trees_fails_cleanly),
                                       cmocka_unit_test(every_reader_fails_cleanly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
