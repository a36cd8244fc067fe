/* One call's settings and budget: time, memory, work, progress and cancellation. */
#ifndef NP_BASE_RUN_H
#define NP_BASE_RUN_H

#include <nearpath.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct np_options {
    double eps, delta, confidence, seconds;
    size_t bytes;
    int threads;
    uint64_t seed;
    nearpath_method method;
    size_t kernel; /* how many of the fastest spectral kernels to pass over, for tests */
    nearpath_progress *progress;
    void *progress_context;
    size_t rank, ranks; /* ranks is 1 outside a cluster */
    nearpath_sum *sum;
    void *sum_context;
} np_options;

np_options np_default_options(void);

typedef struct np_run {
    np_options options; /* with `threads` and `bytes` resolved; an attempt may replace them */
    nearpath_error *error;
    /* Work is estimated, not timed, in about nanoseconds of one core, so that the planner decides
     * alike on every machine, thread count and rank. Only the calling thread touches these. */
    double work, work_limit;
    double work_wanted; /* the total at which the limit last said no */
    const char *stage;  /* for the progress callback */
    double fraction;
    double deadline, next_report, unpolled;
    pthread_t caller;
    atomic_size_t bytes_used;
    atomic_size_t bytes_idle; /* freed, and perhaps still held by the allocator */
    atomic_int halted;        /* time or cancellation: final */
    atomic_int refusal;       /* why the last allocation failed */
} np_run;

/* `bytes_held` is memory that the caller already has, such as the graph. A run needs no clean-up.
 * Several threads may allocate, free and call np_run_halted. */
void np_run_start(np_run *run, const np_options *options, size_t bytes_held, nearpath_error *error);

/* Whether time is up or the caller cancelled. Reads the clock, so call it about once in 100
 * microseconds to 10 milliseconds of work. On the calling thread it also reports progress. */
bool np_run_halted(np_run *run);

/* Leaves only `share` of the time that is left, and returns the deadline for the caller to put
 * back. */
double np_run_hasten(np_run *run, double share);

/* Books `work` and says whether to go on: NEARPATH_OK, or the reason not to, explained. Past
 * `work_limit` that is NEARPATH_GAVE_UP. Cheap when `work` is small: the clock is read only every
 * 100,000 units, and whenever `work` is 0. */
nearpath_status np_run_spend(np_run *run, double work);

/* NEARPATH_GAVE_UP, explained, unless `work` more would stay within the limit. Books nothing. */
nearpath_status np_run_afford(np_run *run, double work);

static inline void np_run_report(np_run *run, const char *stage, double fraction) {
    run->stage = stage;
    run->fraction = fraction;
}

/* Whether a status ends work early while what was found so far stays true. */
static inline bool np_is_stop(nearpath_status status) {
    return status == NEARPATH_MEMORY_LIMIT || status == NEARPATH_TIME_LIMIT ||
           status == NEARPATH_CANCELLED || status == NEARPATH_GAVE_UP;
}

/* Arrays counted against the memory limit; NULL if refused. New ones are aligned to 64 bytes. */
void *np_run_array(np_run *run, size_t count, size_t size);
void *np_run_zeroed(np_run *run, size_t count, size_t size);
/* As np_reserve, for such an array or NULL. A grown array is aligned to 16 bytes only. */
bool np_run_reserve(np_run *run, void *array, size_t *capacity, size_t needed, size_t size);
void np_run_free(np_run *run, void *array);
/* The room in such an array. */
size_t np_run_array_bytes(const void *array);

/* Counts memory taken by other means. GMP aborts when it runs out, so claim before using it. */
bool np_run_claim(np_run *run, size_t bytes);
void np_run_unclaim(np_run *run, size_t bytes);
size_t np_run_bytes_left(const np_run *run);

void np_run_explain_refusal(np_run *run);

/* The status, explained, for an array or claim that was just refused. */
static inline nearpath_status np_run_refused(np_run *run) {
    np_run_explain_refusal(run);
    return run->refusal == NEARPATH_MEMORY_LIMIT ? NEARPATH_MEMORY_LIMIT : NEARPATH_NO_MEMORY;
}

/* In a cluster, unit `index` of some work is done by one rank; the others leave zeros in its place,
 * and np_run_share then gives every rank every result, bit for bit. */
static inline bool np_run_owns(const np_run *run, size_t index) {
    return index % run->options.ranks == run->options.rank;
}
nearpath_status np_run_share(np_run *run, double *values, size_t count);

#endif
