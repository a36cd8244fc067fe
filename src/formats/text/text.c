/* Lines of decoded text, through a buffer that stays small unless a caller wants it all. */
#include "formats/text/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "formats/bytes/decoder.h"
#include "formats/common/limits.h"
#include "formats/text/excerpt.h"

struct np_text {
    np_run *run;
    char *name;
    np_source *source;
    char *buffer; /* from `start` to `end` is still to be handed out; a zero follows */
    size_t start, end, capacity;
    bool has_returns; /* whether a carriage return has been seen */
    size_t line_number;
    char *last_line;
    size_t last_length;
    bool repeat;
    const char *ending;
    /* What is wrong with the input at the end of the buffer. It waits until it is reached, so that
     * the first fault of a file is reported however far ahead it was read. */
    nearpath_status fault;
    nearpath_error fault_message;
    np_decoder decoder;
};

const char *np_text_name(const np_text *text) { return text->name; }
size_t np_text_line_number(const np_text *text) { return text->line_number; }
const char *np_text_ending(const np_text *text) { return text->ending; }
void np_text_point_at(np_text *text, size_t line) { text->line_number = line; }

const char *np_text_encoding(const np_text *text) {
    return text->decoder.converts ? text->decoder.encoding : NULL;
}

void np_text_place(const np_text *text) {
    if (text->line_number > 0) {
        np_prefix(text->run->error, "%s:%zu: ", text->name, text->line_number);
    } else {
        np_prefix(text->run->error, "%s: ", text->name);
    }
}

void np_text_explain(const np_text *text, const char *format, ...) {
    nearpath_error *error = text->run->error;
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
        np_text_place(text);
    }
}

static np_span unread_part(const np_text *text) {
    return (np_span){text->buffer + text->start, text->end - text->start};
}

/* Names the line in which the buffer ends. */
static nearpath_status report_fault(np_text *text) {
    np_explain(text->run->error, "%s", text->fault_message.message);
    np_span rest = unread_part(text);
    text->line_number += rest.length == 0 || strchr("\r\n", rest.at[rest.length - 1]);
    for (np_span line; np_next_line(&rest, &line);) {
        text->line_number++;
    }
    np_text_place(text);
    return text->fault;
}

static nearpath_status fill(np_text *text) {
    if (text->fault) {
        return report_fault(text);
    }
    size_t kept = text->end - text->start;
    if (text->start > 0) {
        memmove(text->buffer, text->buffer + text->start, kept + NP_TEXT_SLACK);
    }
    text->start = 0;
    text->end = kept;
    if (!np_run_reserve(text->run, (void *)&text->buffer, &text->capacity,
                        kept + NP_DECODED_CHUNK + NP_TEXT_SLACK, 1)) {
        return np_run_refused(text->run);
    }
    char *fresh = text->buffer + kept;
    size_t count = 0;
    nearpath_status status =
        np_decode(&text->decoder, text->source, fresh, &count, text->run->error);
    /* DOS ends a file with Ctrl-Z. */
    count -= text->decoder.ended && count > 0 && fresh[count - 1] == '\x1a';
    memset(fresh + count, 0, NP_TEXT_SLACK);
    text->end += count;
    text->has_returns = text->has_returns || memchr(fresh, '\r', count);
    if (status != NEARPATH_BAD_INPUT && status != NEARPATH_IO) {
        return status;
    }
    text->fault = status;
    text->fault_message = text->run->error ? *text->run->error : text->fault_message;
    text->decoder.ended = false;
    return NEARPATH_OK;
}

/* NULL if memory is short. */
static np_text *new_text(const char *name, np_run *run) {
    np_text *made = np_allocate_zeroed(1, sizeof *made);
    if (!made || !(made->name = np_copy_text(name, strlen(name)))) { // NOLINT(*-in-if-condition)
        free(made);
        return NULL;
    }
    made->run = run;
    return made;
}

nearpath_status np_text_of_excerpt(const np_excerpt *excerpt, np_run *run, np_text **text) {
    np_text *made = *text = new_text(excerpt->origin, run);
    if (!made) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    made->buffer = np_run_zeroed(run, excerpt->text.length + NP_TEXT_SLACK, 1);
    if (!made->buffer) {
        return np_run_refused(run);
    }
    memcpy(made->buffer, excerpt->text.at, excerpt->text.length);
    made->end = excerpt->text.length;
    made->line_number = excerpt->line - 1;
    made->decoder.ended = true;
    return NEARPATH_OK;
}

nearpath_status np_text_start(const np_input *input, const np_settings *settings, np_run *run,
                              np_text **text) {
    *text = NULL;
    bool piped = !input->bytes && strcmp(input->name, "-") == 0;
    np_text *made = new_text(piped ? "standard input" : input->name, run);
    if (!made) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    const char *encoding = np_setting(settings, "encoding");
    nearpath_status status = np_source_open(input, run, &made->source);
    if (!status && encoding) {
        status = np_decoder_use(&made->decoder, encoding, run->error);
    }
    if (status == NEARPATH_BAD_INPUT || status == NEARPATH_IO) {
        np_text_place(made);
    }
    status = status ? status : fill(made);
    status = status || !made->fault ? status : report_fault(made);
    if (status) {
        np_text_close(made);
        return status;
    }
    while (np_span_starts(unread_part(made), "\ufeff")) {
        made->start += strlen("\ufeff");
    }
    *text = made;
    return NEARPATH_OK;
}

nearpath_status np_text_open(const char *path, const np_settings *settings, np_run *run,
                             np_text **text) {
    return np_text_start(&(np_input){.name = (char *)path}, settings, run, text);
}

void np_text_close(np_text *text) {
    if (text) {
        np_decoder_release(&text->decoder);
        np_source_close(text->source);
        np_run_free(text->run, text->buffer);
        free(text->name);
        free(text);
    }
}

/* The length of the next line, of which `known` bytes hold no line end; all that is left if the
 * buffer has no more. */
static size_t line_length(const np_text *text, size_t known) {
    const char *from = text->buffer + text->start + known;
    if (text->has_returns) {
        return known + strcspn(from, "\r\n");
    }
    size_t left = text->end - text->start;
    const char *found = memchr(from, '\n', left - known);
    return found ? known + (size_t)(found - from) : left;
}

/* Reads until the buffer has the line and two bytes more, so that no "\r\n" is cut in two. */
static nearpath_status complete_line(np_text *text, size_t *length) {
    nearpath_status status = NEARPATH_OK;
    while (!status && text->start + *length + 2 > text->end && !text->decoder.ended) {
        if (*length > NP_MAX_LINE) {
            text->line_number++;
            return NP_TEXT_FAIL(text, "the line is longer than %d MiB", NP_MAX_LINE >> 20);
        }
        status = fill(text);
        *length = status ? 0 : line_length(text, *length);
    }
    return status;
}

nearpath_status np_text_line(np_text *text, char **line, size_t *length) {
    if (!text->repeat) {
        size_t size = line_length(text, 0);
        nearpath_status status =
            text->start + size + 2 > text->end ? complete_line(text, &size) : NEARPATH_OK;
        if (status || text->start == text->end) {
            *line = NULL;
            *length = 0;
            return status;
        }
        char *end = text->buffer + text->start + size;
        bool pair = end[0] == '\r' && end[1] == '\n';
        text->ending = pair ? "\r\n" : end[0] == '\r' ? "\r" : "\n";
        text->last_line = text->buffer + text->start;
        text->last_length = size;
        text->start += size + (end[0] != '\0') + pair;
        *end = '\0';
    }
    text->repeat = false;
    text->line_number++;
    *line = text->last_line;
    *length = text->last_length;
    return NEARPATH_OK;
}

nearpath_status np_text_read_ahead(np_text *text, size_t wanted) {
    nearpath_status status = NEARPATH_OK;
    while (!status && !text->decoder.ended && !text->fault && text->end - text->start < wanted) {
        status = fill(text);
    }
    return status;
}

np_span np_text_ahead(const np_text *text) { return unread_part(text); }
void np_text_pass(np_text *text, size_t bytes) { text->start += bytes; }

void np_text_unread(np_text *text) {
    text->repeat = true;
    text->line_number--;
}

nearpath_status np_text_peek(np_text *text, size_t wanted, np_sample *sample) {
    nearpath_status status = NEARPATH_OK;
    while (!status && !text->decoder.ended && text->end - text->start < wanted) {
        status = fill(text);
    }
    *sample = (np_sample){unread_part(text), text->decoder.ended};
    size_t length = sample->text.length;
    while (!sample->whole && length > 0 && !strchr("\r\n", sample->text.at[length - 1])) {
        length--;
    }
    sample->text.length = length > 0 ? length : sample->text.length;
    return status;
}

nearpath_status np_text_rest(np_text *text, char **rest, size_t *length) {
    np_sample all;
    nearpath_status status = np_text_peek(text, SIZE_MAX, &all);
    *rest = status ? NULL : text->buffer + text->start;
    *length = status ? 0 : all.text.length;
    text->start = text->end;
    return status;
}

nearpath_status np_text_chunk(np_text *text, np_span *chunk) {
    np_sample ignored;
    nearpath_status status = np_text_peek(text, 1, &ignored);
    *chunk = unread_part(text);
    text->start = text->end;
    return status;
}

nearpath_status np_text_content(np_text *text, const char *comments, np_span *line) {
    for (;;) {
        char *at = NULL;
        size_t length = 0;
        nearpath_status status = np_text_line(text, &at, &length);
        *line = np_span_trim((np_span){at, length});
        if (!at || (line->length > 0 && !strchr(comments, line->at[0]))) {
            return status;
        }
    }
}

nearpath_status np_text_word(np_text *text, np_span *rest, np_span *word) {
    while (!np_next_word(rest, word)) {
        nearpath_status status = np_text_content(text, "#", rest);
        if (!rest->at) {
            *rest = *word = np_span_of("");
            return status;
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_text_number(const np_text *text, const char *word, size_t length,
                               const char *what, nearpath_number *number) {
    nearpath_status status = nearpath_number_parse(word, length, number, text->run->error);
    if (status) {
        np_prefix(text->run->error, "%s: ", what);
    }
    return np_text_locate(text, status);
}

nearpath_status np_text_whole(const np_text *text, np_span word, const char *what, uint64_t least,
                              uint64_t most, uint64_t *value) {
    if (np_span_whole(word, value) && *value >= least && *value <= most) {
        return NEARPATH_OK;
    }
    if (word.length == 0) {
        return NP_TEXT_FAIL(text, "%s is missing", what);
    }
    return NP_TEXT_FAIL(text,
                        "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%.*s'",
                        what, least, most, NP_SHOW(word));
}
