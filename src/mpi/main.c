/* nearpath-mpi: the ranks divide the records of a file of many, or else the work on each record.
 * Rank 0 prints. */
#include <mpi.h>
#include <omp.h>

#include "cluster.h"
#include "fingerprint.h"
#include "records.h"
#include "session.h"
#include "watch.h"

static nearpath_status called_off(const job *work) { return cluster_alarm(work->owner); }

static nearpath_status prepare_together(job *work, cluster *ranks) {
    nearpath_status status = job_prepare(work);
    if (!status) {
        status = nearpath_query_cluster(work->query, (size_t)ranks->rank, (size_t)ranks->size,
                                        cluster_sum, ranks, &work->error);
    }
    standing own = {.status = status, .error = work->error};
    cluster_meet(ranks, &own);
    work->error = own.error;
    return own.status;
}

static nearpath_status answer_together(job *work, cluster *ranks) {
    nearpath_status status = work->command->verb->answer(work);
    /* All ranks give up at the same step, and the slower ones must be left to get there. */
    bool stopped = exit_code_of(work->stopped) == EXIT_STOPPED && work->stopped != NEARPATH_GAVE_UP;
    standing own = {.status = status, .error = work->error};
    if (!status && work->stopped) {
        own.status = stopped ? work->stopped : NEARPATH_OK;
    }
    cluster_meet(ranks, &own);
    /* A stop elsewhere leaves this rank's interval true. After an error nothing is printed. */
    if (!status && (!own.status || exit_code_of(own.status) == EXIT_STOPPED)) {
        return NEARPATH_OK;
    }
    work->text.size = work->notes.size = 0;
    work->session->plotted = false;
    work->error = own.error;
    return own.status;
}

static void answer_record(session *run, cluster *ranks, nearpath_record *record) {
    job work = job_new(run, record, run->closed);
    work.owner = ranks;
    work.called_off = called_off;
    nearpath_status status = prepare_together(&work, ranks);
    job_conclude(&work, status ? status : answer_together(&work, ranks));
    job_close(&work);
}

static void answer_in_step(record_queue *queue, cluster *ranks) {
    session *run = queue->session;
    nearpath_record *record = NULL;
    standing own;
    do {
        record = queue_next(queue);
        own = (standing){.status = record ? NEARPATH_OK : queue->status,
                         .fingerprint = record ? UINT64_MAX : 0,
                         .error = queue->error};
        if (queue->ahead_count > 1 && !run->many) {
            own.status = session_expect_many(run, &own.error);
        }
        if (run->abandoned || (record && run->closed && watch_stop())) {
            own.status = run->abandoned ? NEARPATH_CANCELLED : watch_stop();
        }
        cluster_meet(ranks, &own);
        if (record && !own.status) {
            answer_record(run, ranks, record);
        }
    } while (record && !own.status);
    nearpath_record_free(record);
    if (own.status) {
        session_cut_short(run, own.status, &own.error);
    }
}

/* Records are divided when there is one for each rank, since that repeats the least work. */
static void answer_together_or_apart(session *run, cluster *ranks) {
    record_queue queue = {.session = run};
    int plenty = queue_read_ahead(&queue, (size_t)ranks->size);
    /* A rank whose reading failed finds fewer, and tells the others when they are in step. */
    MPI_Allreduce(MPI_IN_PLACE, &plenty, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (plenty) {
        divide_records(&queue, ranks);
    } else if (run->command.verb->traits & COUNTS) {
        answer_in_step(&queue, ranks);
    } else if (ranks->rank == 0) {
        answer_queue(&queue);
    }
    queue_free(&queue);
}

/* Only the main thread ever calls MPI, which is MPI_THREAD_FUNNELED. A library that grants less may
 * not share its process with a second thread at all. Answers do not depend on the threads, so such
 * a rank goes on with one. */
static void keep_to_thread_level(session *run, int granted) {
    if (granted < MPI_THREAD_FUNNELED) {
        /* This overrides any num_threads clause, and so also holds for the reader's own budget. */
        omp_set_max_active_levels(0);
        run->threads = 1;
    }
    int least = granted;
    MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (least < MPI_THREAD_FUNNELED && run->reader && run->command.value[NEARPATH_THREADS] != 1) {
        buffer line = {0};
        put(&line, "nearpath: warning: MPI grants only MPI_THREAD_SINGLE, so such a rank works on "
                   "one thread; start a rank for each core, with --threads 1\n");
        session_tell(run, &line);
        buffer_free(&line);
    }
}

/* An answer that waits for its turn is held in memory, so a listing must have an end. A pipe can be
 * read by rank 0 alone, which is enough for a verb that does not count. */
static bool is_divisible(const command *asked) {
    return (asked->verb->traits & COUNTS) || (asked->numbered && all_ranks_can_read(asked));
}

static exit_code run_rank(cluster *ranks, int thread_level, int count, char **arguments) {
    session run;
    standing own = {0};
    own.status = session_open(&run, count, arguments, ranks->rank != 0, &own.error);
    /* A launcher may give its ranks a terminal even when the job's output goes to a file. */
    run.answers.terminal = false;
    keep_to_thread_level(&run, thread_level);
    bool divided = !own.status && run.reader && ranks->size > 1 && is_divisible(&run.command);
    if (divided) {
        own.status = fingerprint_command(&run.command, &own.fingerprint, &own.error);
    }
    cluster_meet(ranks, &own);
    if (own.status) {
        session_cut_short(&run, own.status, &own.error);
    } else if (divided) {
        answer_together_or_apart(&run, ranks);
    } else if (run.reader && ranks->rank == 0) {
        answer_records(&run);
    }
    exit_code code = session_close(&run);
    /* A launcher may kill all ranks when one exits with an error, so none leaves before the
     * output is complete, and rank 0 speaks for all. */
    cluster_meet(ranks, &(standing){0});
    return ranks->rank == 0 ? code : EXIT_ANSWERED;
}

int main(int count, char **arguments) {
    watch_start();
    int thread_level = MPI_THREAD_SINGLE;
    cluster ranks = {0};
    MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &thread_level);
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks.size);
    exit_code code = run_rank(&ranks, thread_level, count, arguments);
    MPI_Finalize();
    return (int)code;
}
