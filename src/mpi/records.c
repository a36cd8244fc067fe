/* The ranks work through a round of records without a word, and then send rank 0 their answers.
 * Rounds start short, so that the first answers come early, and grow, so that slow and quick
 * records even out within each. Every rank reads every record, but builds only its own. */
#include "records.h"

#include <limits.h>
#include <mpi.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "watch.h"

/* Records for each rank in a round. */
enum { FIRST_SHARE = 8, GROWTH = 4, MOST_SHARE = 2048 };

typedef struct division {
    record_queue *queue;
    cluster *ranks;
    pthread_t main_thread; /* the only one that may call MPI */
    atomic_int alarm;      /* why another rank has stopped */
    size_t read, end;      /* the records read so far, and at the end of this round */
    bool exhausted;        /* there are no more */
    job *jobs;             /* this rank's in this round */
    size_t job_count;
} division;

static nearpath_status called_off(const job *work) {
    division *self = work->owner;
    if (!self->alarm && pthread_equal(pthread_self(), self->main_thread)) {
        self->alarm = (int)cluster_alarm(self->ranks);
    }
    return (nearpath_status)self->alarm;
}

static bool never_its_turn(job *work, bool wait) {
    (void)work;
    (void)wait;
    return false;
}

/* NULL at the end of the round. A stop leaves the first record of all to be answered still. */
static job *take_job(division *self) {
    job *work = NULL;
    while (!work && !self->exhausted && self->read < self->end &&
           !(self->read > 0 && (watch_stop() || self->alarm))) {
        nearpath_record *record = queue_next(self->queue);
        self->exhausted = !record;
        if (record && self->read % (size_t)self->ranks->size == (size_t)self->ranks->rank) {
            work = &self->jobs[self->job_count++];
            *work = job_new(self->queue->session, record, self->read);
        } else {
            nearpath_record_free(record);
        }
        self->read += !self->exhausted;
    }
    return work;
}

static void work_through_round(division *self, size_t workers) {
#pragma omp parallel num_threads((int)workers) if (workers > 1)
    for (;;) {
        job *work = NULL;
#pragma omp critical(reading)
        work = take_job(self);
        if (!work) {
            break;
        }
        work->owner = self;
        work->has_turn = never_its_turn;
        work->called_off = called_off;
        nearpath_status status = job_prepare(work);
        job_conclude(work, status ? status : work->command->verb->answer(work));
    }
}

enum { TEXT, NOTES, HEADING, SEPARATOR, PART_COUNT };

/* A finished job on its way to rank 0. Its parts follow it, the last two with their zero bytes. */
typedef struct parcel {
    size_t sizes[PART_COUNT];
    exit_code exit;
    bool answered, broken;
} parcel;

static size_t string_size(const char *string) { return string ? strlen(string) + 1 : 0; }

static void pack(job *work, buffer *packed) {
    const char *parts[] = {work->text.bytes, work->notes.bytes, work->heading, work->separator};
    parcel head;
    memset(&head, 0, sizeof head);
    head.sizes[TEXT] = work->text.failed ? 0 : work->text.size;
    head.sizes[NOTES] = work->notes.size;
    head.sizes[HEADING] = string_size(work->heading);
    head.sizes[SEPARATOR] = string_size(work->separator);
    head.exit = work->exit;
    head.answered = work->answered;
    head.broken = work->broken;
    put_bytes(packed, (const char *)&head, sizeof head);
    for (size_t i = 0; i < PART_COUNT; i++) {
        put_bytes(packed, head.sizes[i] ? parts[i] : "", head.sizes[i]);
    }
    buffer_free(&work->text);
    buffer_free(&work->notes);
}

/* Prints the parcel at `at`, and returns what follows it. */
static const char *deliver(session *run, const char *at) {
    parcel head;
    memcpy(&head, at, sizeof head);
    const char *parts[PART_COUNT];
    at += sizeof head;
    for (size_t i = 0; i < PART_COUNT; at += head.sizes[i++]) {
        parts[i] = at;
    }
    job work = job_new(run, NULL, run->closed);
    put_bytes(&work.text, parts[TEXT], head.sizes[TEXT]);
    put_bytes(&work.notes, parts[NOTES], head.sizes[NOTES]);
    work.heading = head.sizes[HEADING] ? parts[HEADING] : NULL;
    work.separator = head.sizes[SEPARATOR] ? parts[SEPARATOR] : NULL;
    work.exit = work.text.failed ? graver(head.exit, exit_code_of(NEARPATH_NO_MEMORY)) : head.exit;
    work.answered = head.answered;
    work.broken = head.broken || work.text.failed;
    job_close(&work);
    return at;
}

/* Rank 0 prints up to the first record that a stop has left unanswered. `starts` has one more item
 * than there are ranks, and `cursors` is scratch. */
static void deliver_in_order(const division *self, const char *all, const int *starts,
                             int *cursors) {
    int size = self->ranks->size;
    memcpy(cursors, starts, (size_t)size * sizeof *cursors);
    for (int rank = 0; cursors[rank] < starts[rank + 1]; rank = (rank + 1) % size) {
        cursors[rank] = (int)(deliver(self->queue->session, all + cursors[rank]) - all);
    }
}

/* Whether `good` holds on every rank. */
static bool all_agree(bool good) {
    int all = good;
    MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    return all;
}

/* False on every rank if the answers do not fit in memory, or in one message. */
static bool gather(const division *self, const buffer *packed) {
    size_t size = (size_t)self->ranks->size;
    int *sizes = calloc(2 * size + 1, sizeof *sizes);
    bool fits = all_agree(sizes && !packed->failed && packed->size <= INT_MAX / size) && sizes;
    char *all = NULL;
    if (fits) {
        int own = (int)packed->size;
        int *starts = sizes + size;
        MPI_Gather(&own, 1, MPI_INT, sizes, 1, MPI_INT, 0, MPI_COMM_WORLD);
        for (size_t rank = 0; rank < size; rank++) {
            starts[rank + 1] = starts[rank] + sizes[rank];
        }
        all = malloc((size_t)starts[size] + 1);
        fits = all_agree(all) && all;
        if (fits) {
            MPI_Gatherv(packed->bytes, own, MPI_BYTE, all, sizes, starts, MPI_BYTE, 0,
                        MPI_COMM_WORLD);
            deliver_in_order(self, all, starts, sizes);
        }
    }
    free(sizes);
    free(all);
    return fits;
}

/* Sets the standing that all ranks share at the end of a round. */
static void finish_round(division *self, standing *own) {
    const record_queue *queue = self->queue;
    buffer packed = {0};
    for (size_t i = 0; i < self->job_count; i++) {
        pack(&self->jobs[i], &packed);
    }
    self->job_count = 0;
    *own = (standing){.fingerprint = 2 * (2 * (uint64_t)self->read + self->exhausted)};
    if (self->exhausted && queue->status) {
        *own = (standing){.status = queue->status, .error = queue->error};
    } else if (queue->session->abandoned || watch_stop() || self->alarm) {
        own->status = watch_stop() ? watch_stop() : NEARPATH_CANCELLED;
    }
    cluster_meet(self->ranks, own);
    if (!gather(self, &packed)) {
        own->status = OUT_OF_MEMORY(&own->error);
    }
    buffer_free(&packed);
}

void divide_records(record_queue *queue, cluster *ranks) {
    session *run = queue->session;
    size_t threads = run->threads ? run->threads : (size_t)omp_get_max_threads();
    division self = {.queue = queue,
                     .ranks = ranks,
                     .main_thread = pthread_self(),
                     .jobs = calloc(MOST_SHARE, sizeof(job))};
    standing own = {0};
    own.status = self.jobs ? session_expect_many(run, &own.error) : OUT_OF_MEMORY(&own.error);
    cluster_meet(ranks, &own);
    session_divide(run, threads, threads);
    for (size_t share = FIRST_SHARE; self.jobs && !own.status && !self.exhausted;) {
        self.end = self.read + share * (size_t)ranks->size;
        work_through_round(&self, threads);
        finish_round(&self, &own);
        share = share * GROWTH < MOST_SHARE ? share * GROWTH : MOST_SHARE;
    }
    if (own.status) {
        session_cut_short(run, own.status, &own.error);
    }
    free(self.jobs);
}
