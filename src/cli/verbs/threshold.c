/* threshold: the tightest limit that admits so many paths. */
#include <string.h>

#include "verbs/report.h"

/* The amount as a decimal; a percentage moves the exponent, so that nothing is rounded. */
static void put_amount(buffer *decimal, const command *asked) {
    const char *amount = asked->amount;
    size_t length = strlen(amount);
    if (!asked->fraction || !length || amount[length - 1] != '%' || strpbrk(amount, "eE")) {
        put(decimal, amount);
        return;
    }
    put_bytes(decimal, amount, length - 1);
    put(decimal, "e-2");
}

static void print_threshold(job *work, const nearpath_threshold_answer *answer) {
    const command *asked = work->command;
    buffer *text = &work->text;
    report_row(work, "threshold");
    if (answer->lower || answer->upper) {
        put_enclosure(text, answer->lower, answer->upper);
    } else {
        put(text, answer->converged ? "none: all paths together are too few" : "unknown");
    }
    put(text, "\n");
    report_guarantee(work, answer->guarantee, answer->converged, answer->stopped);
    put(text, "\n");
    report_row(work, asked->fraction ? "fraction" : "count");
    put_visible(text, asked->amount);
    put(text, "\n");
    report_lengths(work, "optimum", &answer->optimum, 1);
}

nearpath_status answer_threshold(job *work) {
    const command *asked = work->command;
    nearpath_threshold_answer *answer = NULL;
    buffer amount = {0};
    put_amount(&amount, asked);
    const char *decimal = buffer_string(&amount);
    nearpath_status status =
        amount.failed
            ? OUT_OF_MEMORY(&work->error)
            : nearpath_threshold(job_query(work), decimal, asked->fraction, &answer, &work->error);
    buffer_free(&amount);
    if (status) {
        return status;
    }
    report_open(work);
    if (asked->style == STYLE_JSON) {
        json_string(&work->text, "lower", answer->lower);
        json_string(&work->text, "upper", answer->upper);
        report_guarantee(work, answer->guarantee, answer->converged, answer->stopped);
        json_string(&work->text, "optimum", answer->optimum);
    } else {
        print_threshold(work, answer);
    }
    report_close(work);
    job_note_shortfall(work, answer->converged, answer->stopped);
    nearpath_threshold_free(answer);
    return NEARPATH_OK;
}
