/* Works on several records at a time, and lets their answers out in order. */
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "session.h"
#include "watch.h"

/* How far the work may run ahead of a slow record. */
enum { WINDOW = 256, MOST_WORKERS = MOST_AHEAD };

typedef struct crew {
    session *session;

    pthread_mutex_t reading; /* guards the reader and this group */
    record_queue *queue;
    size_t taken;

    pthread_mutex_t writing; /* guards the session's results and this group */
    pthread_cond_t turned;
    size_t turn; /* the job that may write */
    job *parked; /* WINDOW finished jobs, by index; a free place has no session */
} crew;

static nearpath_record *read_record(record_queue *queue) {
    nearpath_record *record = NULL;
    if (!queue->ended) {
        queue->status = session_next(queue->session, &record, &queue->error);
        queue->ended = !record;
    }
    return record;
}

bool queue_read_ahead(record_queue *queue, size_t count) {
    count = count < MOST_AHEAD ? count : MOST_AHEAD;
    while (!queue->ended && queue->ahead_count < count) {
        queue->ahead[queue->ahead_count] = read_record(queue);
        queue->ahead_count += !queue->ended;
    }
    return queue->ahead_count >= count;
}

nearpath_record *queue_next(record_queue *queue) {
    return queue->taken < queue->ahead_count ? queue->ahead[queue->taken++] : read_record(queue);
}

void queue_free(record_queue *queue) {
    while (queue->taken < queue->ahead_count) {
        nearpath_record_free(queue_next(queue));
    }
}

static bool take_job(crew *team, job *work) {
    (void)pthread_mutex_lock(&team->reading);
    record_queue *queue = team->queue;
    nearpath_record *record = queue_next(queue);
    if (record && team->taken && watch_stop()) {
        nearpath_record_free(record);
        record = NULL;
        queue_free(queue);
        queue->ended = true;
        queue->status = queue->status ? queue->status : watch_stop();
    }
    if (record) {
        *work = job_new(team->session, record, team->taken++);
    }
    (void)pthread_mutex_unlock(&team->reading);
    return record != NULL;
}

static bool has_turn(job *work, bool wait) {
    crew *team = work->owner;
    (void)pthread_mutex_lock(&team->writing);
    while (wait && team->turn != work->index) {
        (void)pthread_cond_wait(&team->turned, &team->writing);
    }
    bool its_turn = team->turn == work->index;
    (void)pthread_mutex_unlock(&team->writing);
    return its_turn;
}

static void hand_in(crew *team, const job *work) {
    (void)pthread_mutex_lock(&team->writing);
    while (work->index >= team->turn + WINDOW) {
        (void)pthread_cond_wait(&team->turned, &team->writing);
    }
    team->parked[work->index % WINDOW] = *work;
    for (job *next; (next = &team->parked[team->turn % WINDOW])->session; team->turn++) {
        job_close(next);
        next->session = NULL;
    }
    (void)pthread_cond_broadcast(&team->turned);
    (void)pthread_mutex_unlock(&team->writing);
}

static void *labour(void *context) {
    crew *team = context;
    job work;
    while (take_job(team, &work)) {
        work.owner = team;
        work.has_turn = has_turn;
        nearpath_status status = job_prepare(&work);
        job_conclude(&work, status ? status : work.command->verb->answer(&work));
        hand_in(team, &work);
    }
    return NULL;
}

/* A thread that cannot be started only makes the work slower. */
static void work_through(crew *team, size_t workers) {
    pthread_t helpers[MOST_WORKERS];
    size_t started = 0;
    while (started + 1 < workers && pthread_create(&helpers[started], NULL, labour, team) == 0) {
        started++;
    }
    (void)labour(team);
    while (started) {
        (void)pthread_join(helpers[--started], NULL);
    }
}

void answer_queue(record_queue *queue) {
    session *run = queue->session;
    crew team = {.session = run,
                 .queue = queue,
                 .reading = PTHREAD_MUTEX_INITIALIZER,
                 .writing = PTHREAD_MUTEX_INITIALIZER,
                 .turned = PTHREAD_COND_INITIALIZER,
                 .parked = calloc(WINDOW, sizeof(job))};
    size_t threads = run->threads ? run->threads : (size_t)omp_get_max_threads();
    size_t workers = threads < MOST_WORKERS ? threads : MOST_WORKERS;
    /* Only the number of records tells whether threads are best spent within a record or across. */
    (void)queue_read_ahead(queue, workers < 2 ? 2 : workers);
    workers = workers < queue->ahead_count ? workers : queue->ahead_count;

    nearpath_error error;
    nearpath_status refusal = team.parked ? NEARPATH_OK : OUT_OF_MEMORY(&error);
    if (!refusal && queue->ahead_count > 1) {
        refusal = session_expect_many(run, &error);
    }
    if (refusal) {
        session_fail(run, refusal, &error);
    } else {
        session_divide(run, threads, workers);
        work_through(&team, workers);
    }
    if (!refusal && queue->status) {
        session_cut_short(run, queue->status, &queue->error);
    }
    free(team.parked);
}

void answer_records(session *run) {
    record_queue queue = {.session = run};
    answer_queue(&queue);
    queue_free(&queue);
}
