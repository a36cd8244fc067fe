/* export: the graph as a CSV edge list. */
#include <string.h>

#include "verbs/report.h"
#include "watch.h"

typedef struct exporter {
    job *work;
    buffer line; /* for a terminal: the part of a line that has come so far */
} exporter;

/* A file must read back as it is, but a terminal would obey the control characters in a name. */
static void show_lines(exporter *state, const char *bytes, size_t size) {
    for (const char *end; (end = memchr(bytes, '\n', size)); bytes = end + 1) {
        put_bytes(&state->line, bytes, (size_t)(end - bytes));
        put_visible(&state->work->text, buffer_string(&state->line));
        put(&state->work->text, "\n");
        buffer_drain(&state->line);
        size -= (size_t)(end - bytes) + 1;
    }
    put_bytes(&state->line, bytes, size);
    state->work->text.failed = state->work->text.failed || state->line.failed;
}

static bool take_piece(void *context, const char *bytes, size_t size) {
    exporter *state = context;
    if (state->work->session->answers.terminal) {
        show_lines(state, bytes, size);
    } else {
        put_bytes(&state->work->text, bytes, size);
    }
    return job_flow(state->work) && !watch_stop();
}

nearpath_status answer_export(job *work) {
    exporter state = {.work = work};
    nearpath_status status = nearpath_record_export(work->record, take_piece, &state, &work->error);
    buffer_free(&state.line);
    if (work->text.failed) {
        return OUT_OF_MEMORY(&work->error);
    }
    if (status && watch_stop()) {
        return watch_stop();
    }
    if (!status && job_fact(work, "subset")) {
        job_note(work, "subset: %s", job_fact(work, "subset"));
    }
    return status;
}
