/* The work on one record: its query, its text and its messages. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "session.h"
#include "text/escape.h"
#include "watch.h"

/* What a pipe holds. */
enum { FLOW_BYTES = 1 << 16 };
static const double flush_seconds = 0.05;

job job_new(session *run, nearpath_record *record, size_t index) {
    return (job){.session = run,
                 .command = &run->command,
                 .index = index,
                 .record = record,
                 .name = record ? nearpath_record_name(record) : NULL};
}

static void write_text(job *work) {
    session *run = work->session;
    if ((work->text.size || work->heading) && !work->text.failed) {
        const char *opening = run->started ? work->separator : work->heading;
        if (!work->started && opening) {
            output_write(&run->answers, opening, strlen(opening));
        }
        run->started = work->started = true;
        output_write(&run->answers, work->text.bytes, work->text.size);
    }
    buffer_drain(&work->text);
    if (run->answers.failure) {
        run->abandoned = true;
    }
}

void job_flush(job *work) {
    if (!work->has_turn || work->has_turn(work, work->text.size >= FLOW_BYTES)) {
        write_text(work);
    }
    work->next_flush = watch_elapsed() + flush_seconds;
}

bool job_flow(job *work) {
    if (work->text.size >= FLOW_BYTES || (work->streaming && watch_elapsed() >= work->next_flush)) {
        job_flush(work);
    }
    return !work->session->abandoned && !work->text.failed;
}

static nearpath_status reason_to_stop(const job *work) {
    nearpath_status reason = watch_stop();
    return reason || !work->called_off ? reason : work->called_off(work);
}

static bool work_goes_on(void *context, const char *stage, double fraction) {
    job *work = context;
    const session *run = work->session;
    if (work->streaming) {
        job_flush(work);
    }
    if (run->many) {
        char done[64];
        (void)snprintf(done, sizeof done, "%zu records done", (size_t)run->closed);
        watch_show(done, -1);
    } else {
        watch_show(stage, fraction);
    }
    if (work->patience > 0 && watch_elapsed() >= work->patience) {
        return false;
    }
    return !reason_to_stop(work) && !run->abandoned;
}

nearpath_status job_prepare(job *work) {
    const command *asked = work->command;
    nearpath_error *error = &work->error;
    nearpath_status status = nearpath_record_query(work->record, &work->query, error);
    for (size_t i = 0; nearpath_record_warning(work->record, i); i++) {
        job_note(work, "warning: %s", nearpath_record_warning(work->record, i));
    }
    for (int which = 0; !status && which < QUERY_OPTIONS; which++) {
        nearpath_option name = (nearpath_option)which;
        if (name == NEARPATH_THREADS || name == NEARPATH_BYTES) {
            size_t share = name == NEARPATH_BYTES ? work->session->bytes : work->session->threads;
            status = nearpath_query_set(work->query, name, (double)share, error);
        } else if (asked->given[which]) {
            status = nearpath_query_set(work->query, name, asked->value[which], error);
        }
    }
    if (!status) {
        nearpath_query_progress(work->query, work_goes_on, work);
    }
    return status;
}

const nearpath_query *job_query(job *work) {
    (void)nearpath_query_set(work->query, NEARPATH_SECONDS, watch_seconds_left(), NULL);
    return work->query;
}

const char *job_fact(const job *work, const char *key) {
    const nearpath_fact *fact;
    for (size_t i = 0; work->query && (fact = nearpath_record_fact(work->record, i)); i++) {
        if (strcmp(fact->key, key) == 0) {
            return fact->value;
        }
    }
    return NULL;
}

void job_note(job *work, const char *format, ...) {
    char message[2 * sizeof work->error.message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    put(&work->notes, "nearpath: ");
    if (work->record && work->session->many) {
        put_format(&work->notes, "record %zu%s", work->index + 1, work->name ? " (" : "");
        put_visible(&work->notes, work->name ? work->name : "");
        put(&work->notes, work->name ? "): " : ": ");
    }
    put_visible(&work->notes, message);
    put(&work->notes, "\n");
}

/* Whatever the progress callback enforces is a cancellation to the library. */
static nearpath_status true_cause(const job *work, nearpath_status stopped) {
    nearpath_status cause = stopped == NEARPATH_CANCELLED ? reason_to_stop(work) : NEARPATH_OK;
    return cause ? cause : stopped;
}

const char *stop_name(const job *work, nearpath_status stopped) {
    switch (true_cause(work, stopped)) {
    case NEARPATH_OK:
        return NULL;
    case NEARPATH_TIME_LIMIT:
        return "time limit";
    case NEARPATH_MEMORY_LIMIT:
    case NEARPATH_NO_MEMORY:
        return "memory limit";
    case NEARPATH_CANCELLED:
        return "interrupted";
    default:
        return "gave up";
    }
}

static const char *shortfall(const job *work, nearpath_status stopped) {
    switch (true_cause(work, stopped)) {
    case NEARPATH_TIME_LIMIT:
        return "stopped at the time limit";
    case NEARPATH_MEMORY_LIMIT:
        return "stopped at the memory limit; see --max-memory";
    case NEARPATH_NO_MEMORY:
        return "out of memory";
    case NEARPATH_CANCELLED:
        return "interrupted";
    default:
        return work->command->value[NEARPATH_METHOD] != (double)NEARPATH_METHOD_AUTO
                   ? "not converged: this method gets no closer; try without --method"
                   : "not converged: no method gets within --eps on this question";
    }
}

void job_note_shortfall(job *work, bool converged, nearpath_status stopped) {
    if (!converged && work->exit != EXIT_STOPPED) {
        work->exit = EXIT_STOPPED;
        work->stopped = true_cause(work, stopped);
        job_note(work, "%s", shortfall(work, stopped));
    }
}

static void report_failure(job *work, nearpath_status status) {
    const command *asked = work->command;
    const char *message = work->error.message;
    work->exit = exit_code_of(status);
    if (status == NEARPATH_CANCELLED || status == NEARPATH_TIME_LIMIT) {
        message = shortfall(work, status);
    }
    if (status != NEARPATH_CYCLE) {
        job_note(work, "%s", message);
        return;
    }
    bool named = asked->file_count == 1 && strcmp(asked->files[0], "-") != 0;
    job_note(work, "%s%s%s", named ? asked->files[0] : "", named ? ": " : "", message);
    job_note(work,
             "--of simple-paths, with --from and --to, counts the paths that repeat no "
             "vertex; --efficient instead keeps only the edges that lead closer to the target");
}

void job_conclude(job *work, nearpath_status status) {
    const verb *asked = work->command->verb;
    if (!status && (work->text.failed || work->notes.failed)) {
        status = OUT_OF_MEMORY(&work->error);
    }
    work->answered = !status;
    if (status) {
        report_failure(work, status);
        /* One bad record leaves the answers to the others whole; half an answer does not. */
        work->broken = work->started || work->text.size || work->exit == EXIT_STOPPED;
    }
    if (status && work->exit == EXIT_STOPPED && asked->answer_unread && !work->text.size) {
        asked->answer_unread(work, status);
        work->answered = !work->text.failed;
        work->broken = work->text.failed;
    }
    nearpath_query_free(work->query);
    nearpath_record_free(work->record);
    work->query = NULL;
    work->record = NULL;
    work->name = NULL;
}

void job_close(job *work) {
    session *run = work->session;
    bool wanted = !run->abandoned;
    if (wanted) {
        write_text(work);
    }
    if (wanted && !run->abandoned) {
        session_tell(run, &work->notes);
        run->exit = graver(run->exit, work->exit);
    }
    run->answered = run->answered || work->answered;
    run->broken = run->broken || work->broken;
    run->closed++;
    buffer_free(&work->text);
    buffer_free(&work->notes);
}
