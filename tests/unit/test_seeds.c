/* Every fuzzing seed is sound, and survives being cut short at any length. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/cases.h"
#include "support/specimen.h"

static void try_seed(const char *target, const char *path) {
    char bytes[4096];
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail_msg("%s cannot be opened", path);
        return;
    }
    size_t size = fread(bytes, 1, sizeof bytes, file);
    assert_int_equal(fclose(file), 0);
    nearpath_error error;
    if (specimen_read(target, bytes, size, &error)) {
        fail_msg("%s: %s", path, error.message);
    }
    for (size_t length = 0; length < size; length += 1 + size / test_effort(50)) {
        nearpath_status status = specimen_read(target, bytes, length, &error);
        if (status > NEARPATH_CYCLE && status != NEARPATH_MEMORY_LIMIT &&
            status != NEARPATH_TIME_LIMIT) {
            fail_msg("%s, cut to %zu bytes: %s", path, length, error.message);
        }
    }
}

static void every_target_has_sound_seeds(void **state) {
    (void)state;
    const char *source = getenv("NEARPATH_SOURCE");
    for (size_t i = 0; specimen_target(i); i++) {
        char pattern[4096];
        (void)snprintf(pattern, sizeof pattern, "%s/tests/fuzz/seeds/%s/*", source ? source : ".",
                       specimen_target(i));
        glob_t seeds;
        if (glob(pattern, 0, NULL, &seeds) != 0) {
            fail_msg("nothing matches %s", pattern);
        }
        for (size_t j = 0; j < seeds.gl_pathc; j++) {
            try_seed(specimen_target(i), seeds.gl_pathv[j]);
        }
        globfree(&seeds);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_target_has_sound_seeds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
