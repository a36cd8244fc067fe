/* What only a client of the library sees of the reader. */
#include <nearpath_formats.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "support/cases.h"

static nearpath_reader *reader_of(const char *name, const char *text) {
    nearpath_reader *reader = NULL;
    assert_ok(nearpath_reader_new(&reader, NULL));
    assert_ok(nearpath_reader_bytes(reader, name, text, strlen(text), NULL));
    return reader;
}

/* The edges of a text's first record, or SIZE_MAX if it is refused. */
static size_t edges_of(const char *name, const char *text) {
    nearpath_reader *reader = NULL;
    nearpath_record *record = NULL;
    nearpath_query *query = NULL;
    bool read = !nearpath_reader_new(&reader, NULL) &&
                !nearpath_reader_bytes(reader, name, text, strlen(text), NULL) &&
                !nearpath_reader_next(reader, &record, NULL) &&
                !nearpath_record_query(record, &query, NULL);
    size_t count = read ? nearpath_graph_edge_count(nearpath_record_graph(record)) : SIZE_MAX;
    nearpath_query_free(query);
    nearpath_record_free(record);
    nearpath_reader_free(reader);
    return count;
}

static void options_are_checked_as_they_come(void **state) {
    (void)state;
    nearpath_reader *reader = reader_of("g", "a b 1\n");
    nearpath_error error;
    assert_int_equal(nearpath_reader_option(reader, "wieght", "1", &error), NEARPATH_BAD_ARGUMENT);
    assert_non_null(strstr(error.message, "--weight"));
    assert_int_equal(nearpath_reader_option(reader, "longest", "1", NULL), NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_reader_option(reader, "max", NULL, NULL), NEARPATH_BAD_ARGUMENT);
    assert_ok(nearpath_reader_option(reader, "max", "10", NULL));
    nearpath_record *record = NULL;
    assert_ok(nearpath_reader_next(reader, &record, NULL));
    assert_int_equal(nearpath_reader_option(reader, "max", "1", NULL), NEARPATH_BAD_ARGUMENT);
    nearpath_record_free(record);
    assert_ok(nearpath_reader_next(reader, &record, NULL));
    assert_null(record);
    nearpath_reader_free(reader);
}

static void a_record_gives_the_same_query_twice(void **state) {
    (void)state;
    nearpath_reader *reader = reader_of("g", "from,to,toll,label\na,b,1,bridge\n");
    assert_ok(nearpath_reader_option(reader, "efficient", NULL, NULL));
    assert_ok(nearpath_reader_option(reader, "within", "5%", NULL));
    nearpath_record *record = NULL;
    assert_ok(nearpath_reader_next(reader, &record, NULL));
    for (int i = 0; i < 2; i++) {
        nearpath_query *query = NULL;
        nearpath_number limit;
        bool percent = false;
        assert_ok(nearpath_record_query(record, &query, NULL));
        assert_true(nearpath_query_get_limit(query, 0, NEARPATH_WITHIN, &limit, &percent));
        assert_true(limit.low == 5 && percent);
        assert_false(nearpath_query_get_limit(query, 0, NEARPATH_MAX, &limit, &percent));
        assert_string_equal(nearpath_record_criterion(record, 0), "toll");
        assert_null(nearpath_record_criterion(record, 1));
        assert_string_equal(nearpath_record_fact(record, 2)->key, "subset");
        assert_null(nearpath_record_fact(record, 3));
        assert_string_equal(nearpath_record_label(record, 0), "bridge");
        nearpath_query_free(query);
    }
    nearpath_record_free(record);
    nearpath_reader_free(reader);
}

static bool refuse_progress(void *context, const char *stage, double fraction) {
    (void)stage;
    (void)fraction;
    ++*(int *)context;
    return false;
}

static bool refuse_bytes(void *context, const char *bytes, size_t size) {
    (void)context;
    (void)bytes;
    (void)size;
    return false;
}

static void callbacks_can_stop_the_work(void **state) {
    (void)state;
    nearpath_reader *reader = reader_of("g", "a b 1\n");
    nearpath_record *record = NULL;
    int calls = 0;
    nearpath_reader_budget(reader, 0, 0, 0, refuse_progress, &calls);
    assert_int_equal(nearpath_reader_next(reader, &record, NULL), NEARPATH_CANCELLED);
    assert_int_equal(calls, 1);
    nearpath_reader_free(reader);

    reader = reader_of("g", "a b 1\n");
    assert_ok(nearpath_reader_next(reader, &record, NULL));
    assert_int_equal(nearpath_record_export(record, refuse_bytes, NULL, NULL), NEARPATH_IO);
    nearpath_record_free(record);
    nearpath_reader_free(reader);
}

static void one_dot_file_leaves_nothing_to_the_next(void **state) {
    (void)state;
    static const char *const open_ended[] = {
        "digraph { a -> b } /* open", "digraph { a -> b } \"open", "digraph { a -> b } <<open",
        "digraph { a -> ; } digraph { x -> y }", "digraph { a -> { b /*"};
    for (size_t i = 0; i < sizeof open_ended / sizeof *open_ended; i++) {
        (void)edges_of("g.dot", open_ended[i]);
        assert_int_equal(edges_of("g.dot", "digraph { a -> b -> c }"), 2);
    }
}

static void *read_dot_often(void *wrong) {
    for (int i = 0; i < 100; i++) {
        *(int *)wrong += edges_of("g.dot", "digraph { {a b} -> {c d e} }") != 6;
    }
    return NULL;
}

static void threads_may_read_dot_at_once(void **state) {
    (void)state;
    pthread_t threads[3];
    int wrong[3] = {0};
    for (int i = 0; i < 3; i++) {
        assert_ok(pthread_create(&threads[i], NULL, read_dot_often, &wrong[i]));
    }
    for (int i = 0; i < 3; i++) {
        assert_ok(pthread_join(threads[i], NULL));
        assert_int_equal(wrong[i], 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_are_checked_as_they_come),
        cmocka_unit_test(a_record_gives_the_same_query_twice),
        cmocka_unit_test(callbacks_can_stop_the_work),
        cmocka_unit_test(one_dot_file_leaves_nothing_to_the_next),
        cmocka_unit_test(threads_may_read_dot_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
