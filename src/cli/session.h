/* One run of the command, and its work on each record of the input. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "command.h"
#include "output.h"

typedef struct session {
    command command;
    nearpath_reader *reader;
    output answers, plot, messages;
    bool many;            /* several records are being answered */
    size_t threads;       /* for each job; 0 is all */
    size_t bytes;         /* likewise; 0 is what is available */
    size_t records_read;  /* those that --record passed over included */
    bool record_chosen;   /* --record has found its record */
    atomic_size_t closed; /* the jobs that are over */
    bool started;         /* an answer has been written */
    bool answered, plotted;
    bool broken;           /* some of the output is missing, so no file is written */
    atomic_bool abandoned; /* nobody wants the rest */
    exit_code exit;
} session;

/* Takes the command line and opens the outputs, or with `silent`, none. Close the session whether
 * or not this succeeds. `reader` stays NULL if help was all that was asked for. */
nearpath_status session_open(session *run, int count, char **arguments, bool silent,
                             nearpath_error *error);
/* Writes lines to standard error, or if they could not be composed, says that. */
void session_tell(session *run, const buffer *lines);
/* Prints a failure that concerns no one record, and lets it decide the exit status. */
void session_fail(session *run, nearpath_status status, const nearpath_error *error);
exit_code session_close(session *run);

/* The next record that is to be answered, or NULL at the end. */
nearpath_status session_next(session *run, nearpath_record **record, nearpath_error *error);
/* Refuses what cannot be done for several records at once. */
nearpath_status session_expect_many(session *run, nearpath_error *error);
/* Reports the failure or the stop that ended the reading. */
void session_cut_short(session *run, nearpath_status status, const nearpath_error *error);
/* Shares threads and memory among so many jobs at a time. */
void session_divide(session *run, size_t threads, size_t workers);

enum { MOST_AHEAD = 64 };

/* The session's records, some of which have been read ahead. Starts as {0} but for the session. */
typedef struct record_queue {
    session *session;
    nearpath_record *ahead[MOST_AHEAD];
    size_t ahead_count, taken;
    bool ended;
    nearpath_status status; /* why the reading ended */
    nearpath_error error;
} record_queue;

/* Reads until `count` records wait, or MOST_AHEAD; false if the input has fewer. */
bool queue_read_ahead(record_queue *queue, size_t count);
/* NULL at the end. */
nearpath_record *queue_next(record_queue *queue);
void queue_free(record_queue *queue);

/* Answers every record, several at a time, in order. The second goes on from a queue. */
void answer_records(session *run);
void answer_queue(record_queue *queue);

struct job {
    session *session;
    const command *command;
    size_t index; /* among the jobs */
    nearpath_record *record;
    nearpath_query *query;
    const char *name; /* the record's, or NULL */

    /* Held until the jobs before this one are over. */
    buffer text, notes;
    const char *heading;   /* goes in front of the first answer of all */
    const char *separator; /* goes in front of any other */
    bool started;
    /* Whether the job may write now; it waits for that if `wait`. NULL is always. */
    bool (*has_turn)(job *work, bool wait);
    /* A reason to stop, beyond those of the process; may be NULL. */
    nearpath_status (*called_off)(const job *work);
    void *owner; /* for these two */

    bool streaming; /* the text is whole lines, which may be written at any time */
    double next_flush;
    double patience; /* if not 0, the time at which a call is cancelled without complaint */

    nearpath_error error;
    exit_code exit;
    nearpath_status stopped; /* what kept the answer from converging */
    bool answered, broken;
};

/* The job takes the record over. */
job job_new(session *run, nearpath_record *record, size_t index);
/* Builds the graph and the query. */
nearpath_status job_prepare(job *work);
/* Ends the work with the status of job_prepare or of the verb, and frees the record. */
void job_conclude(job *work, nearpath_status status);
/* Writes what is still held, and frees it. The jobs before this one must be over. */
void job_close(job *work);

/* The query, with the time that is left as its limit. */
const nearpath_query *job_query(job *work);
/* Writes the text so far if there is much of it. False if nobody wants more. */
bool job_flow(job *work);
/* Writes the text so far if it is the job's turn. */
void job_flush(job *work);

/* A line for standard error. */
void job_note(job *work, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Notes an answer that falls short of what was asked for, which makes the exit status 3. */
void job_note_shortfall(job *work, bool converged, nearpath_status stopped);

/* A word for JSON that says why work stopped, or NULL if it did not. */
const char *stop_name(const job *work, nearpath_status stopped);

/* The value of one of the record's facts, or NULL. */
const char *job_fact(const job *work, const char *key);

#endif
