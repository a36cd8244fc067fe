#include "structures/trees/scratch.h"

/* Each array follows a pointer to the one before it, padded to the alignment of a length. */
enum { HEADER = 16 };

void *np_scratch_array(np_scratch *scratch, size_t count, size_t size) {
    void **block =
        scratch->refused ? NULL : (void **)np_run_zeroed(scratch->run, count + HEADER, size);
    if (!block) {
        scratch->refused = true;
        return NULL;
    }
    *block = scratch->latest;
    scratch->latest = (void *)block;
    return (char *)block + HEADER;
}

void np_scratch_release(np_scratch *scratch) {
    while (scratch->latest) {
        void *block = scratch->latest;
        scratch->latest = *(void **)block;
        np_run_free(scratch->run, block);
    }
    scratch->refused = false;
}
