/* The libFuzzer entry of every reader. NEARPATH_FUZZ_TARGET says which; without it, the program
 * lists them. */
#include <stdio.h>
#include <stdlib.h>

#include "support/specimen.h"

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const char *target;

int LLVMFuzzerInitialize(int *count, char ***arguments) {
    (void)count;
    (void)arguments;
    target = getenv("NEARPATH_FUZZ_TARGET");
    if (!target) {
        for (size_t i = 0; specimen_target(i); i++) {
            (void)puts(specimen_target(i));
        }
        exit(0);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    nearpath_error error;
    (void)specimen_read(target, (const char *)bytes, size, &error);
    return 0;
}
