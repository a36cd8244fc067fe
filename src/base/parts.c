#include "base/parts.h"

#include <time.h>

typedef struct team {
    np_run *run;
    size_t size, count;
    np_run_part *part;
    void *context;
    atomic_size_t started, finished;
    np_run runs[NP_MOST_PARTS_OF_A_RUN];
    nearpath_error errors[NP_MOST_PARTS_OF_A_RUN];
    nearpath_status statuses[NP_MOST_PARTS_OF_A_RUN];
} team;

static bool goes_on(void *context, const char *stage, double fraction) {
    team *self = context;
    if (pthread_equal(pthread_self(), self->run->caller)) {
        np_run_report(self->run, stage, ((double)self->finished + fraction) / (double)self->count);
    }
    return !np_run_halted(self->run);
}

static void run_part(team *self, size_t index) {
    const np_run *outer = self->run;
    np_options options = outer->options;
    options.threads = self->size > 1 ? 1 : options.threads;
    options.bytes -= np_run_bytes_left(outer) / self->size * (self->size - 1);
    options.progress = goes_on;
    options.progress_context = self;
    np_run *own = &self->runs[index];
    np_run_start(own, &options, outer->bytes_used, &self->errors[index]);
    own->deadline = outer->deadline;
    own->work_limit = outer->work_limit - outer->work;
    own->halted = atomic_load(&outer->halted);
    self->statuses[index] = self->part(self->context, index, own);
    self->finished++;
}

/* Only the calling thread can learn of a cancellation, so it keeps asking until the end. */
static void take_parts(team *self) {
    for (size_t index; (index = self->started++) < self->count;) {
        run_part(self, index);
    }
    while (pthread_equal(pthread_self(), self->run->caller) && self->finished < self->count) {
        (void)np_run_halted(self->run);
        (void)nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
}

static nearpath_status gather(team *self) {
    np_run *run = self->run;
    size_t worst = 0;
    double wanted = 0;
    for (size_t i = 0; i < self->count; i++) {
        const np_run *own = &self->runs[i];
        nearpath_status known = self->statuses[worst];
        worst =
            self->statuses[i] &&
                    (!known || (known == NEARPATH_GAVE_UP && self->statuses[i] != NEARPATH_GAVE_UP))
                ? i
                : worst;
        run->work += own->work;
        wanted += own->work_wanted > own->work ? own->work_wanted - own->work : 0;
        run->bytes_idle += own->bytes_idle;
        run->halted = run->halted ? atomic_load(&run->halted) : atomic_load(&own->halted);
    }
    run->work_wanted = wanted > 0 ? run->work + wanted : run->work_wanted;
    if (self->statuses[worst] == NEARPATH_MEMORY_LIMIT) {
        run->refusal = NEARPATH_MEMORY_LIMIT;
        return np_run_refused(run);
    }
    if (self->statuses[worst] && run->halted) {
        return np_run_spend(run, 0);
    }
    if (self->statuses[worst] && run->error) {
        *run->error = self->errors[worst];
    }
    return self->statuses[worst];
}

nearpath_status np_run_parts(np_run *run, size_t count, size_t bytes_each, np_run_part *part,
                             void *context) {
    size_t size = run->options.ranks > 1 ? 1 : (size_t)run->options.threads;
    size_t room = np_run_bytes_left(run) / bytes_each;
    size = size < count ? size : count;
    size = size < room ? size : room;
    team self = {
        .run = run, .size = size ? size : 1, .count = count, .part = part, .context = context};
    if (size > 1) {
#pragma omp parallel num_threads((int)size)
        take_parts(&self);
    } else {
        take_parts(&self);
    }
    return gather(&self);
}
