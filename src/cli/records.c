/* Works on several records at a time, and lets their answers out in order. */
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "session.h"
#include "watch.h"

/* How far the work may run ahead of a slow record. */
enum { WINDOW = 256, MOST_WORKERS = 64 };

typedef struct crew {
    session *session;

    pthread_mutex_t reading; /* guards the reader and this group */
    nearpath_record *ahead[MOST_WORKERS];
    size_t ahead_count, taken;
    bool ended;
    nearpath_status status;
    nearpath_error error;

    pthread_mutex_t writing; /* guards the session's results and this group */
    pthread_cond_t turned;
    size_t turn; /* the job that may write */
    job *parked; /* WINDOW finished jobs, by index; a free place has no session */
} crew;

static nearpath_record *read_record(crew *team) {
    nearpath_record *record = NULL;
    if (!team->ended) {
        team->status = session_next(team->session, &record, &team->error);
        team->ended = !record;
    }
    return record;
}

/* Only the number of records tells whether threads are best spent within a record or across. */
static void read_ahead(crew *team, size_t count) {
    while (!team->ended && team->ahead_count < count) {
        team->ahead[team->ahead_count] = read_record(team);
        team->ahead_count += !team->ended;
    }
}

static bool take_job(crew *team, job *work) {
    (void)pthread_mutex_lock(&team->reading);
    nearpath_record *record;
    if (team->taken < team->ahead_count) {
        record = team->ahead[team->taken];
        team->ahead[team->taken] = NULL;
    } else {
        record = read_record(team);
    }
    if (record && team->taken && watch_stop()) {
        nearpath_record_free(record);
        record = NULL;
        team->ended = true;
        team->status = team->status ? team->status : watch_stop();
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

void answer_records(session *run) {
    crew team = {.session = run,
                 .reading = PTHREAD_MUTEX_INITIALIZER,
                 .writing = PTHREAD_MUTEX_INITIALIZER,
                 .turned = PTHREAD_COND_INITIALIZER,
                 .parked = calloc(WINDOW, sizeof(job))};
    size_t threads = run->threads ? run->threads : (size_t)omp_get_max_threads();
    size_t workers = threads < MOST_WORKERS ? threads : MOST_WORKERS;
    read_ahead(&team, workers < 2 ? 2 : workers);
    workers = workers < team.ahead_count ? workers : team.ahead_count;

    nearpath_error error;
    nearpath_status refusal = team.parked ? NEARPATH_OK : OUT_OF_MEMORY(&error);
    if (!refusal && team.ahead_count > 1) {
        refusal = session_expect_many(run, &error);
    }
    if (refusal) {
        session_fail(run, refusal, &error);
    } else {
        session_divide(run, threads, workers);
        work_through(&team, workers);
    }
    if (!refusal && team.status) {
        session_cut_short(run, team.status, &team.error);
    }
    for (size_t i = 0; i < team.ahead_count; i++) {
        nearpath_record_free(team.ahead[i]);
    }
    free(team.parked);
}
