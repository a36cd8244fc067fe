#include "support/seeds.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/cases.h"
#include "support/specimen.h"

static void visit_file(const char *target, const char *path, void (*visit)(const seed_file *)) {
    seed_file seed = {.target = target, .path = path};
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail_msg("%s cannot be opened", path);
        return;
    }
    seed.size = fread(seed.bytes, 1, sizeof seed.bytes, file);
    assert_int_equal(fclose(file), 0);
    visit(&seed);
}

void for_each_seed(void (*visit)(const seed_file *seed)) {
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
            visit_file(specimen_target(i), seeds.gl_pathv[j], visit);
        }
        globfree(&seeds);
    }
}
