/* Every fuzzing seed is sound, and survives being cut short at any length. */
#include "support/cases.h"
#include "support/seeds.h"
#include "support/specimen.h"

static void try_seed(const seed_file *seed) {
    nearpath_error error;
    if (specimen_read(seed->target, seed->bytes, seed->size, &error)) {
        fail_msg("%s: %s", seed->path, error.message);
    }
    for (size_t length = 0; length < seed->size; length += 1 + seed->size / test_effort(50)) {
        nearpath_status status = specimen_read(seed->target, seed->bytes, length, &error);
        if (status > NEARPATH_CYCLE && status != NEARPATH_MEMORY_LIMIT &&
            status != NEARPATH_TIME_LIMIT) {
            fail_msg("%s, cut to %zu bytes: %s", seed->path, length, error.message);
        }
    }
}

static void every_target_has_sound_seeds(void **state) {
    (void)state;
    for_each_seed(try_seed);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_target_has_sound_seeds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
