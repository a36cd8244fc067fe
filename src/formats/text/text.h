/* What the formats need of a text beyond record.h. */
#ifndef NP_FORMATS_TEXT_TEXT_H
#define NP_FORMATS_TEXT_TEXT_H

#include "formats/bytes/source.h"
#include "formats/record.h"
#include "formats/text/words.h"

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

/* For a reader that finds its own line ends: what is in the buffer, which zeros follow, and the
 * step over one whole line of that, to `next`. */
const char *np_text_ahead(const np_text *text);
void np_text_pass_line(np_text *text, const char *next);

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
