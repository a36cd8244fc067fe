/* Text in memory, taken apart into lines, words and numbers that remember where they stood. */
#ifndef NP_PROBLEMS_COMMON_SCAN_H
#define NP_PROBLEMS_COMMON_SCAN_H

#include "base/error.h"
#include "formats/record.h"
#include "number/decimal.h"

/* The bytes from `at` up to `end`. */
typedef struct np_scan {
    const char *at, *end;
    const char *origin;   /* a file, or an option */
    size_t line;          /* of `at`; 0 in the value of an option */
    const char *comments; /* a line that starts with one of these is skipped */
    nearpath_error *error;
} np_scan;

static inline size_t np_scan_length(np_scan scan) { return (size_t)(scan.end - scan.at); }

/* The arguments of "%.*s" that quote it in a message, cut short if it is long. */
#define NP_QUOTED(scan) np_scan_quoted_length(scan), (scan).at
int np_scan_quoted_length(np_scan scan);

/* Explains "file:line: message" or "--option: message", and yields the status that goes with it. */
void np_scan_explain(np_scan scan, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define NP_SCAN_FAIL(scan, ...)                                                                    \
    (np_scan_explain((scan), __VA_ARGS__), (scan).line ? NEARPATH_BAD_INPUT : NEARPATH_BAD_ARGUMENT)

/* These cut the next piece off `rest`, or return false if there is none. A line is trimmed, and is
 * neither blank nor a comment. Words lie between blanks, line ends and `separators`. */
bool np_scan_line(np_scan *rest, np_scan *line);
bool np_scan_word(np_scan *rest, const char *separators, np_scan *word);
/* One UTF-8 character. */
bool np_scan_character(np_scan *rest, np_scan *character);

/* What stands before the first `mark`, trimmed, or all if there is none. `rest` moves past it. */
np_scan np_scan_until(np_scan *rest, char mark);
np_scan np_scan_trimmed(np_scan scan);
size_t np_scan_word_count(np_scan scan, const char *separators);
size_t np_scan_line_count(np_scan scan); /* blank ones too */

/* Moves past blanks and then `prefix`, if that is next. These two ignore the case of letters. */
bool np_scan_skip(np_scan *rest, const char *prefix);
bool np_scan_is(np_scan scan, const char *text);

/* The whole word as a decimal; a failure says that it should be `what`. */
nearpath_status np_scan_number(np_scan word, const char *what, nearpath_number *number);
/* The same for a whole number from `least` to `most`. */
nearpath_status np_scan_whole(np_scan word, const char *what, int64_t least, int64_t most,
                              int64_t *value);

/* A terminated copy, or NULL if memory is short. */
const char *np_scan_keep(np_scan scan, np_pool *pool);

/* The value given last to an option; false if there is none. */
bool np_scan_option(const np_settings *settings, const char *name, nearpath_error *error,
                    np_scan *value);
np_scan np_scan_value(const char *name, const char *text, nearpath_error *error);

/* Leaves `number` as it is if the option was not given. */
nearpath_status np_scan_option_number(const np_settings *settings, const char *name,
                                      nearpath_error *error, nearpath_number *number);

/* These take bytes of ASCII only, whatever the locale. */
static inline bool np_ascii_digit(char byte) { return byte >= '0' && byte <= '9'; }
static inline bool np_ascii_blank(char byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}
static inline char np_ascii_upper(char byte) {
    return (char)(byte >= 'a' && byte <= 'z' ? byte - 'a' + 'A' : byte);
}
static inline bool np_ascii_letter(char byte) {
    return np_ascii_upper(byte) >= 'A' && np_ascii_upper(byte) <= 'Z';
}

#endif
