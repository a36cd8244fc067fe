/* The plot writer as a client calls it. The command's tests look at the pictures themselves. */
#include <math.h>
#include <nearpath_formats.h>
#include <stdlib.h>
#include <string.h>

#include "support/cases.h"

static const nearpath_point points[] = {
    {"1.5", NAN, -INFINITY, 0}, {"2", 1, 0.9, 1.1}, {"4e0", NAN, 2, INFINITY}};

static bool keep(void *picture, const char *bytes, size_t size) {
    *(char **)picture = strndup(bytes, size);
    return true;
}

static bool refuse(void *context, const char *bytes, size_t size) {
    (void)context, (void)bytes, (void)size;
    return false;
}

static void any_text_stays_text(void **state) {
    (void)state;
    const nearpath_fact options[] = {{"title", "<é&\x1b\xef\xbf\xbf\xc3"},
                                     {"subtitle", NULL},
                                     {"mark", "the best 2"},
                                     {"style", "bars"},
                                     {NULL, NULL}};
    char *picture = NULL;
    assert_ok(nearpath_plot(points, 3, options, keep, (void *)&picture, NULL));
    assert_non_null(strstr(picture, "<title>&lt;é&amp;\\x1b\\xef\\xbf\\xbf\\xc3</title>"));
    assert_non_null(strstr(picture, ">the best 2</text>"));
    assert_non_null(strstr(picture, "class=\"bar\""));
    assert_null(strstr(picture, "nan"));
    free(picture);
    assert_ok(nearpath_plot(NULL, 0, NULL, keep, (void *)&picture, NULL));
    assert_non_null(strstr(picture, "nothing to draw"));
    free(picture);
}

static void what_is_refused_writes_nothing(void **state) {
    (void)state;
    const nearpath_fact wrong[] = {{"colour", "band"}, {"style", "pie"}, {"mark", "best"}};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        const nearpath_fact options[] = {wrong[i], {NULL, NULL}};
        assert_int_equal(nearpath_plot(points, 3, options, refuse, NULL, NULL),
                         NEARPATH_BAD_ARGUMENT);
    }
    assert_int_equal(nearpath_plot(&(nearpath_point){.x = "1,5"}, 1, NULL, refuse, NULL, NULL),
                     NEARPATH_BAD_ARGUMENT);
    assert_int_equal(nearpath_plot(points, 3, NULL, refuse, NULL, NULL), NEARPATH_IO);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_text_stays_text),
        cmocka_unit_test(what_is_refused_writes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
