#include "base/run.h"

#include <malloc.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/error.h"
#include "base/memory.h"

static const double report_seconds = 0.05;
static const double work_between_polls = 1e5;
static const size_t least_idle = 1 << 20, least_idle_array = 1 << 12, most_spare = 8 << 20;

np_options np_default_options(void) {
    return (np_options){.eps = 0.01, .delta = 0.01, .confidence = 0.999999, .seed = 1, .ranks = 1};
}

static double now(void) {
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void np_run_start(np_run *run, const np_options *options, size_t bytes_held,
                  nearpath_error *error) {
    double start = now();
    *run = (np_run){.options = *options,
                    .error = error,
                    .work_limit = INFINITY,
                    .stage = "preparing",
                    .deadline = options->seconds > 0 ? start + options->seconds : INFINITY,
                    .next_report = start,
                    .caller = pthread_self()};
    atomic_init(&run->bytes_used, bytes_held);
    if (options->threads <= 0) {
        run->options.threads = omp_in_parallel() ? 1 : omp_get_max_threads();
    }
    if (options->bytes == 0) {
        run->options.bytes = bytes_held + np_available_memory() / 10 * 8;
    }
}

bool np_run_halted(np_run *run) {
    if (run->halted) {
        return true;
    }
    double time = now();
    if (time >= run->deadline) {
        run->halted = NEARPATH_TIME_LIMIT;
    } else if (run->options.progress && pthread_equal(pthread_self(), run->caller) &&
               time >= run->next_report) {
        run->next_report = time + report_seconds;
        double fraction = fmin(fmax(run->fraction, 0), 1);
        if (!run->options.progress(run->options.progress_context, run->stage, fraction)) {
            run->halted = NEARPATH_CANCELLED;
        }
    }
    return run->halted != NEARPATH_OK;
}

double np_run_hasten(np_run *run, double share) {
    double deadline = run->deadline;
    double time = now();
    run->deadline = time + share * (deadline - time);
    return deadline;
}

nearpath_status np_run_afford(np_run *run, double work) {
    if (run->work + work > run->work_limit) {
        run->work_wanted = run->work + work;
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "this method would take too long");
    }
    return NEARPATH_OK;
}

nearpath_status np_run_spend(np_run *run, double work) {
    run->work += work;
    run->unpolled += work;
    if (work == 0 || run->unpolled >= work_between_polls) {
        run->unpolled = 0;
        (void)np_run_halted(run);
    }
    switch (atomic_load(&run->halted)) {
    case NEARPATH_OK:
        return np_run_afford(run, 0);
    case NEARPATH_TIME_LIMIT:
        return NP_FAIL(run->error, NEARPATH_TIME_LIMIT, "stopped at the time limit");
    default:
        return NP_FAIL(run->error, NEARPATH_CANCELLED, "cancelled");
    }
}

nearpath_status np_run_share(np_run *run, double *values, size_t count) {
    if (run->options.ranks > 1 && !run->options.sum(run->options.sum_context, values, count)) {
        run->halted = NEARPATH_CANCELLED;
        return NP_FAIL(run->error, NEARPATH_CANCELLED, "another process of the cluster stopped");
    }
    return NEARPATH_OK;
}

/* Part of any but a tiny limit is kept for the program itself and for the allocator's waste. */
static size_t usable_bytes(const np_run *run) {
    size_t bytes = run->options.bytes;
    size_t spare = bytes > most_spare ? (bytes - most_spare) / 4 : 0;
    return bytes - (spare < most_spare ? spare : most_spare);
}

/* The allocator holds on to freed memory, so near the limit it is asked to give that back. */
static void return_idle(np_run *run, size_t used) {
    size_t idle = run->bytes_idle;
    if (idle > usable_bytes(run) - used + least_idle + run->options.bytes / 32) {
        run->bytes_idle = 0;
#ifdef __GLIBC__
        (void)malloc_trim(0);
#endif
    }
}

bool np_run_claim(np_run *run, size_t bytes) {
    size_t usable = usable_bytes(run);
    size_t used = run->bytes_used;
    do {
        if (used > usable || bytes > usable - used) {
            run->refusal = NEARPATH_MEMORY_LIMIT;
            return false;
        }
    } while (!atomic_compare_exchange_weak(&run->bytes_used, &used, used + bytes));
    return_idle(run, used + bytes);
    return true;
}

void np_run_unclaim(np_run *run, size_t bytes) { run->bytes_used -= bytes; }

size_t np_run_bytes_left(const np_run *run) {
    size_t usable = usable_bytes(run);
    size_t used = run->bytes_used;
    return used < usable ? usable - used : 0;
}

void np_run_explain_refusal(np_run *run) {
    if (run->refusal == NEARPATH_MEMORY_LIMIT) {
        np_explain(run->error, "stopped at the memory limit of %.4g MB",
                   (double)run->options.bytes / 0x1p20);
    } else {
        np_explain(run->error, "out of memory");
    }
}

/* Stands just before each array of a run. */
typedef struct header {
    size_t bytes, offset;
} header;

enum { ALIGNMENT = 64, OVERHEAD = ALIGNMENT + sizeof(header) };

static size_t block_bytes(size_t count, size_t size) {
    size_t bytes;
    bool overflow = __builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2;
    return overflow ? SIZE_MAX : bytes + OVERHEAD;
}

static void give_back(np_run *run, size_t bytes) {
    np_run_unclaim(run, bytes);
    run->refusal = NEARPATH_NO_MEMORY;
}

static void *new_array(np_run *run, size_t bytes, bool zeroed) {
    if (!np_run_claim(run, bytes)) {
        return NULL;
    }
    char *block = zeroed ? np_allocate_zeroed(bytes, 1) : np_allocate(bytes, 1);
    if (!block) {
        give_back(run, bytes);
        return NULL;
    }
    size_t offset = OVERHEAD - (uintptr_t)(block + sizeof(header)) % ALIGNMENT;
    ((header *)(block + offset))[-1] = (header){bytes, offset};
    return block + offset;
}

void *np_run_array(np_run *run, size_t count, size_t size) {
    return new_array(run, block_bytes(count, size), false);
}

void *np_run_zeroed(np_run *run, size_t count, size_t size) {
    return new_array(run, block_bytes(count, size), true);
}

static void *grow_array(np_run *run, char *items, size_t bytes) {
    header old = ((header *)items)[-1];
    if (bytes <= old.bytes) {
        return items;
    }
    if (!np_run_claim(run, bytes - old.bytes)) {
        return NULL;
    }
    char *block = items - old.offset;
    if (!np_resize((void *)&block, bytes, 1)) {
        give_back(run, bytes - old.bytes);
        return NULL;
    }
    ((header *)(block + old.offset))[-1].bytes = bytes;
    return block + old.offset;
}

bool np_run_reserve(np_run *run, void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity) {
        return true;
    }
    size_t count = np_grown(*capacity, needed);
    size_t bytes = block_bytes(count, size);
    void *items;
    memcpy((void *)&items, array, sizeof items);
    items = items ? grow_array(run, items, bytes) : new_array(run, bytes, false);
    if (items) {
        memcpy(array, (void *)&items, sizeof items);
        *capacity = count;
    }
    return items != NULL;
}

size_t np_run_array_bytes(const void *array) {
    return ((const header *)array)[-1].bytes - OVERHEAD;
}

void np_run_free(np_run *run, void *array) {
    if (array) {
        header old = ((header *)array)[-1];
        np_run_unclaim(run, old.bytes);
        run->bytes_idle += old.bytes >= least_idle_array ? old.bytes : 0;
        free((char *)array - old.offset);
    }
}
