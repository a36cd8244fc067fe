/* One input, unzipped and decoded to UTF-8, read line by line. */
#ifndef NP_FORMATS_TEXT_TEXT_H
#define NP_FORMATS_TEXT_TEXT_H

#include "base/words.h"
#include "formats/bytes/source.h"
#include "formats/common/record.h"

/* For a file that an option names; the reader opens and closes its own inputs. */
nearpath_status np_text_open(const char *path, const np_settings *settings, np_run *run,
                             np_text **text);
void np_text_close(np_text *text);

/* The next line, terminated and without its line end, or NULL at the end. The caller may write in
 * it. It is valid until the next call. Failures are explained in the run's error. */
nearpath_status np_text_line(np_text *text, char **line, size_t *length);
/* All that is left, terminated, valid until the text is closed. */
nearpath_status np_text_rest(np_text *text, char **rest, size_t *length);
const char *np_text_name(const np_text *text);
size_t np_text_line_number(const np_text *text); /* of the line handed out last */

/* Explains "name:line: message" in the run's error, and yields NEARPATH_BAD_INPUT. */
void np_text_explain(const np_text *text, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
#define NP_TEXT_FAIL(text, ...)                                                                    \
    (np_text_explain((text), __VA_ARGS__), (nearpath_status)NEARPATH_BAD_INPUT)

/* Parses a decimal of that line; a failure names the file, the line and `what` it should be. */
nearpath_status np_text_number(const np_text *text, const char *word, size_t length,
                               const char *what, nearpath_number *number);

nearpath_status np_text_start(const np_input *input, const np_settings *settings, np_run *run,
                              np_text **text);

/* The start of what is left, in whole lines unless the first is very long. */
typedef struct np_sample {
    np_span text;
    bool whole;
} np_sample;

/* NP_TEXT_SLACK bytes may be read past the end of any line or sample. */
enum { NP_SAMPLE_BYTES = 1 << 18, NP_TEXT_SLACK = 32 };

/* Looks at about `wanted` bytes without using them up. Valid until the next call on the text. */
nearpath_status np_text_peek(np_text *text, size_t wanted, np_sample *sample);

/* The next piece, whatever its lines; empty at the end. Lines are not counted. */
nearpath_status np_text_chunk(np_text *text, np_span *chunk);

/* The next line, trimmed, that is not empty and starts with none of the characters `comments`;
 * its `at` is NULL at the end. */
nearpath_status np_text_content(np_text *text, const char *comments, np_span *line);

/* The next word, on whatever line; empty at the end. `rest` is what remains of the current line. */
nearpath_status np_text_word(np_text *text, np_span *rest, np_span *word);

/* For a reader that finds and counts its own lines. Reading ahead brings `wanted` bytes into the
 * buffer, or all that are sound; it leaves a fault in them to be reported when it is reached. What
 * is ahead ends in zeros, and stays in place until more is read. */
nearpath_status np_text_read_ahead(np_text *text, size_t wanted);
np_span np_text_ahead(const np_text *text);
void np_text_pass(np_text *text, size_t bytes);

/* Makes the next np_text_line give the last line again. */
void np_text_unread(np_text *text);

/* The line end that followed the last line. */
const char *np_text_ending(const np_text *text);

/* Sets the line that messages name; 0 for none. */
void np_text_point_at(np_text *text, size_t line);

/* Puts the file and line before the message of NEARPATH_BAD_INPUT. */
void np_text_place(const np_text *text);
static inline nearpath_status np_text_locate(const np_text *text, nearpath_status status) {
    if (status == NEARPATH_BAD_INPUT) {
        np_text_place(text);
    }
    return status;
}

/* Parses a whole number from `least` to `most`; a failure says `what` it should be. */
nearpath_status np_text_whole(const np_text *text, np_span word, const char *what, uint64_t least,
                              uint64_t most, uint64_t *value);

/* NULL for UTF-8. */
const char *np_text_encoding(const np_text *text);

#endif
