#include "session.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "text/escape.h"
#include "watch.h"

void session_tell(session *run, const buffer *lines) {
    static const char last_resort[] = "nearpath: out of memory\n";
    output_write(&run->messages, lines->failed ? last_resort : lines->bytes,
                 lines->failed ? sizeof last_resort - 1 : lines->size);
}

static void say(session *run, const char *message) {
    buffer line = {0};
    put(&line, "nearpath: ");
    put_visible(&line, message);
    put(&line, "\n");
    session_tell(run, &line);
    buffer_free(&line);
}

void session_fail(session *run, nearpath_status status, const nearpath_error *error) {
    say(run, error->message);
    run->exit = graver(run->exit, exit_code_of(status));
    run->broken = true;
}

static bool reading_goes_on(void *context, const char *stage, double fraction) {
    const session *run = context;
    if (!run->many) {
        watch_show(stage, fraction);
    }
    return !watch_stop() && !run->abandoned;
}

static void budget_reader(session *run) {
    nearpath_reader_budget(run->reader, run->threads, watch_seconds_left(), run->bytes,
                           reading_goes_on, run);
}

void session_divide(session *run, size_t threads, size_t workers) {
    if (workers > 1) {
        size_t bytes = run->bytes ? run->bytes : nearpath_available_memory() / 10 * 8;
        run->bytes = bytes / workers + 1;
        run->threads = threads / workers;
        budget_reader(run);
    }
}

/* A problem may build only the part of its graph that can meet the limits, so a verb that speaks
 * of all paths must not pass them on. */
static nearpath_status pass_settings(session *run, nearpath_error *error) {
    const command *asked = &run->command;
    nearpath_status status = NEARPATH_OK;
    if (asked->problem) {
        status = nearpath_reader_option(run->reader, "as", asked->problem, error);
    }
    for (size_t i = 0; !status && i < asked->setting_count; i++) {
        const setting *given = &asked->settings[i];
        if (is_limit(given->name) && !(asked->verb->traits & TAKES_LIMITS)) {
            explain(error, "%s concerns all paths, so --%s is ignored", asked->verb->name,
                    given->name);
            say(run, error->message);
        } else {
            status = nearpath_reader_option(run->reader, given->name, given->value, error);
        }
    }
    return status;
}

static nearpath_status open_reader(session *run, nearpath_error *error) {
    const command *asked = &run->command;
    double bytes = asked->value[NEARPATH_BYTES];
    run->bytes = bytes < 0x1p62 ? (size_t)bytes + (bytes > 0 && bytes < 1) : (size_t)1 << 62;
    run->threads = (size_t)asked->value[NEARPATH_THREADS];
    watch_limit(asked->value[NEARPATH_SECONDS]);
    nearpath_status status = nearpath_reader_new(&run->reader, error);
    if (status) {
        return status;
    }
    budget_reader(run);
    status = pass_settings(run, error);
    for (size_t i = 0; !status && i < asked->file_count; i++) {
        status = nearpath_reader_file(run->reader, asked->files[i], error);
    }
    return status;
}

static nearpath_status print_help(session *run, nearpath_error *error) {
    buffer text = {0};
    nearpath_status status = put_help(&text, &run->command, error);
    if (!status && text.failed) {
        status = OUT_OF_MEMORY(error);
    }
    if (!status) {
        output_write(&run->answers, text.bytes, text.size);
        run->answered = true;
    }
    buffer_free(&text);
    return status;
}

nearpath_status session_open(session *run, int count, char **arguments, bool silent,
                             nearpath_error *error) {
    *run = (session){.messages = {.descriptor = STDERR_FILENO, .open = !silent}};
    const command *asked = &run->command;
    nearpath_status status = command_parse(&run->command, count, arguments, error);
    if (!status && !silent) {
        status = output_open(&run->answers, asked->output, error);
    }
    if (status || asked->help || asked->version) {
        return status ? status : print_help(run, error);
    }
    if (asked->plot && !silent) {
        status = output_open(&run->plot, asked->plot, error);
    }
    return status ? status : open_reader(run, error);
}

static void close_output(session *run, output *destination, bool keep) {
    nearpath_error error;
    if (destination->draft && !keep && run->exit != EXIT_BAD_USAGE && !destination->failure) {
        explain(&error, "%s was not written", destination->name);
        say(run, error.message);
    }
    nearpath_status status = output_close(destination, keep, &error);
    if (status) {
        session_fail(run, status, &error);
    }
}

exit_code session_close(session *run) {
    watch_hide();
    close_output(run, &run->answers, run->answered && !run->broken);
    close_output(run, &run->plot, run->plotted && !run->broken);
    nearpath_reader_free(run->reader);
    command_free(&run->command);
    return run->exit;
}

/* "#3" is always a position. A bare number is one only among records whose names are words, so
 * that it never stands for two records. */
static bool is_chosen(const session *run, const nearpath_record *record) {
    const char *wanted = run->command.record, *name = nearpath_record_name(record);
    if (name && strcmp(name, wanted) == 0) {
        return true;
    }
    bool numeric_name = name && name[strspn(name, "0123456789")] == '\0';
    if (*wanted != '#' && numeric_name) {
        return false;
    }
    char *end;
    return strtoull(wanted + (*wanted == '#'), &end, 10) == run->records_read && !*end;
}

nearpath_status session_next(session *run, nearpath_record **record, nearpath_error *error) {
    *record = NULL;
    while (!run->record_chosen && !run->abandoned) {
        nearpath_status status = nearpath_reader_next(run->reader, record, error);
        if (!status && !*record && run->command.record) {
            return FAIL(error, NEARPATH_BAD_INPUT, "there is no record '%s' among the %zu",
                        run->command.record, run->records_read);
        }
        if (status || !*record) {
            return status;
        }
        run->records_read++;
        run->record_chosen = run->command.record && is_chosen(run, *record);
        if (run->record_chosen || !run->command.record) {
            break;
        }
        nearpath_record_free(*record);
        *record = NULL;
    }
    return NEARPATH_OK;
}

nearpath_status session_expect_many(session *run, nearpath_error *error) {
    const command *asked = &run->command;
    run->many = true;
    if (asked->plot || (asked->verb->traits & ONE_RECORD)) {
        return MISUSE(error,
                      "the input has several records and %s is for one: choose it with "
                      "--record NAME, or by position as in --record 1",
                      asked->plot ? "--plot" : asked->verb->name);
    }
    return NEARPATH_OK;
}

void session_cut_short(session *run, nearpath_status status, const nearpath_error *error) {
    if (run->abandoned) {
        return;
    }
    if (exit_code_of(status) != EXIT_STOPPED || !run->reader) {
        session_fail(run, status, error);
        return;
    }
    job unread = job_new(run, NULL, 0);
    unread.error = *error;
    if (run->closed) {
        job_note_shortfall(&unread, false, status);
        job_note(&unread, "the records after the first %zu were not answered", (size_t)run->closed);
        unread.broken = true;
    } else {
        job_conclude(&unread, status);
    }
    job_close(&unread);
}
