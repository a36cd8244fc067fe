/* A part of a file, or the value of an option, that is parsed away from its reader. It is taken
 * apart as any span is, and a message finds its line from where the faulty span lies. */
#ifndef NP_FORMATS_TEXT_EXCERPT_H
#define NP_FORMATS_TEXT_EXCERPT_H

#include "base/error.h"
#include "base/words.h"
#include "formats/common/record.h"
#include "number/decimal.h"

typedef struct np_excerpt {
    np_span text;
    const char *origin; /* the name of the file or of the option */
    size_t line;        /* on which the text starts; 0 for an option */
    nearpath_error *error;
} np_excerpt;

/* The value given last to an option, trimmed. Its `text.at` is NULL if there is none. */
np_excerpt np_option(const np_settings *settings, const char *name, nearpath_error *error);

/* The line on which `place` starts, or the first line if it lies outside the excerpt. */
size_t np_excerpt_line(const np_excerpt *excerpt, np_span place);

/* Explains "file:line: message" or "--option: message", and yields the status that goes with it. */
void np_excerpt_explain(const np_excerpt *excerpt, np_span place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define NP_FAIL_AT(excerpt, place, ...)                                                            \
    (np_excerpt_explain((excerpt), (place), __VA_ARGS__),                                          \
     (nearpath_status)((excerpt)->line ? NEARPATH_BAD_INPUT : NEARPATH_BAD_ARGUMENT))
#define NP_EXCERPT_FAIL(excerpt, ...) NP_FAIL_AT(excerpt, (excerpt)->text, __VA_ARGS__)

/* Parses a word as an exact decimal; a failure says that it should be `what`. */
nearpath_status np_excerpt_number(const np_excerpt *excerpt, np_span word, const char *what,
                                  nearpath_number *number);
/* The same for a whole number from `least` to `most`. */
nearpath_status np_excerpt_whole(const np_excerpt *excerpt, np_span word, const char *what,
                                 int64_t least, int64_t most, int64_t *value);

/* Leaves `number` as it is if the option was not given. */
nearpath_status np_option_number(const np_settings *settings, const char *name,
                                 nearpath_error *error, nearpath_number *number);

/* The rank of the option's value among `choices`, as np_span_rank has it; 0 if it was not given. */
nearpath_status np_option_choice(const np_settings *settings, const char *name, const char *choices,
                                 nearpath_error *error, size_t *rank);

/* A text that reads a copy of the excerpt, and numbers its lines as the file does. Close it
 * whatever the status. */
nearpath_status np_text_of_excerpt(const np_excerpt *excerpt, np_run *run, np_text **text);

#endif
